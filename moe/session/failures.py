"""Where on its way through a driver a text has failed."""

from enum import IntEnum
from typing import NamedTuple

from moe.diagnostics.messages import Diagnostic


class Stage(IntEnum):
    READING = 0
    EXPANDING = 1
    RUNNING = 2


class Failure(NamedTuple):
    """An error, and how far its text had got."""

    said: Diagnostic
    stage: Stage
