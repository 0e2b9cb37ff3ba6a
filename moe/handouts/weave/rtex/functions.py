"""The built-in functions. Each takes one number."""

from __future__ import annotations

import math
from collections.abc import Callable

from moe.diagnostics.messages import shortened
from moe.handouts.errors import error_at
from moe.handouts.weave.rtex.limits import Limit
from moe.handouts.weave.rtex.values import Scalar


def _round(number: Scalar) -> int:
    """Halves go away from zero, as they do at school. Python's go to the even neighbour."""
    whole, fraction = divmod(abs(number), 1)
    size = int(whole) + (fraction >= 0.5)
    return size if number >= 0 else -size


_FROM_MATH = "sin cos tan asin acos atan sinh cosh tanh exp log log2 log10 sqrt floor ceil"
FUNCTIONS: dict[str, Callable[[Scalar], Scalar]] = {
    "arcsin": math.asin,
    "arccos": math.acos,
    "arctan": math.atan,
    "ln": math.log,
    **{name: getattr(math, name) for name in _FROM_MATH.split()},
    "abs": abs,
    "round": _round,
}


def call(function: str, argument: Scalar) -> Scalar:
    try:
        return FUNCTIONS[function](argument)
    except ValueError:
        message = f"`{function}` is not defined at {shortened(str(argument))}"
        raise error_at(None, message) from None
    except OverflowError:
        raise Limit.REAL.exceeded() from None
