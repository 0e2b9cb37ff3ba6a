"""Where the manual explains a message, as an address relative to the manual's own."""

from moe.diagnostics.kinds import Kind

# A kind is here only if one section explains every message of that kind.
_PAGES = {
    Kind.NOT_AN_ESCAPE: "mistakes.html#a-dollar-sign-for-a-percent-sign",
    Kind.UNESCAPED: "mistakes.html#a-forgotten-percent-sign",
    Kind.SPLIT: "mistakes.html#an-escape-without-parentheses",
    Kind.TWICE: "mistakes.html#an-argument-that-is-evaluated-twice",
    Kind.CAPTURE: "mistakes.html#a-template-that-captures-a-variable",
    Kind.CAPTURED: "mistakes.html#a-use-that-captures-a-name-of-the-template",
    Kind.WRONG_PHASE: "mistakes.html#a-run-time-function-used-at-parse-time",
    Kind.NOT_MUTABLE: "mistakes.html#assigning-a-variable-that-is-not-mutable",
    Kind.RUNAWAY: "mistakes.html#a-macro-that-never-stops",
    Kind.ENDLESS: "mistakes.html#a-macro-that-never-stops",
    Kind.LAYOUT: "language.html#forgiven-layouts",
    Kind.BAD_TEMPLATE: "language.html#templates",
    Kind.LIMIT: "language.html#limits",
    Kind.MEMORY: "language.html#limits",
}


def manual_page(kind: Kind) -> str | None:
    return _PAGES.get(kind)
