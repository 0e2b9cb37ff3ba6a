"""Moe: a small language for learning, teaching and grading macros.

>>> import moe
>>> moe.run("macro 'twice(%e)': '(%e) + (%e)'\\ntwice(3 * 7)")
[42]
"""

import sys
from typing import TYPE_CHECKING, Any

if sys.version_info < (3, 10):  # noqa: UP036 (this file is all that an older Python can read)
    sys.exit(
        f"error: Moe needs Python 3.10 or later, but this is Python {sys.version.split()[0]}\n"
        "help: install a newer one from python.org, and use that to install Moe"
    )

if TYPE_CHECKING:
    from moe.api import Printed, Session, expand, lint, run
    from moe.diagnostics.errors import MoeError
    from moe.linter.findings import Finding

__version__ = "0.3.0"
__all__ = ["Finding", "MoeError", "Printed", "Session", "expand", "lint", "run"]


def __getattr__(name: str) -> Any:
    """Load the API on first use, so that each command pays only for what it needs."""
    if name not in __all__:
        raise AttributeError(f"module 'moe' has no attribute {name!r}")
    if name == "Finding":
        from moe.linter.findings import Finding

        return Finding
    from moe import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
