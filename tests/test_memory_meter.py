"""What a program piles up is bounded, on systems that cannot cap its memory too."""

import pytest

from moe.core import machine, memory_meter

PRELUDE = """
fun doubled(f, x, n): if n == 0 | x | doubled(f, f(x), n - 1)
def text = doubled(fun (s): string_append(s, s), "ab", 14)
def number = doubled(fun (n): n * n, 3, 17)
def items = doubled(fun (l): append(l, l), [1], 8)
def code = doubled(fun (s): '%s %s', 'x', 12)
"""
MAKERS = [
    "reverse(items)",
    'string_append(text, "!")',
    "symbol_to_syntax(string_to_symbol(to_string([text])))",
    "number + 1",
    "-number",
    "number / 3",
    "'(%code 1)'",
    "(match code | 'x %rest': rest)",
    "list_to_group_syntax([code, code])",
]


@pytest.fixture
def loop(run, monkeypatch):
    """Runs a loop under a limit that is small enough to reach at once."""
    monkeypatch.setattr(memory_meter, "MAX_OBJECTS", 40_000)
    monkeypatch.setattr(machine, "LAP", 1_000)

    def loop(step, times=300, depth=100):
        function = f"fun loop(n, kept): if n == 0 | 0 | loop(n - 1, {step})"
        return run(f"{PRELUDE}{function}\nloop({times}, [])", "--max-depth", depth)

    return loop


@pytest.mark.parametrize("maker", MAKERS)
def test_what_is_kept_counts_and_what_is_dropped_does_not(loop, maker):
    assert "memory limit" in loop(f"cons({maker}, kept)").err
    assert loop(f"[{maker}]") == (0, "0\n", "")


def test_a_chain_of_functions_counts(loop):
    assert "memory limit" in loop("fun (): [n, kept]", times=30_000).err


def test_what_is_shared_counts_once(loop):
    assert loop("cons(to_string(text), kept)") == (0, "0\n", "")


def test_a_higher_limit_on_depth_makes_room(loop):
    assert loop("cons(number + 1, kept)", depth=10_000) == (0, "0\n", "")
