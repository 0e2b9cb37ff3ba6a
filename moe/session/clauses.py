"""Reads a `check`: which part is its body, and what its clauses say."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise, takewhile
from typing import TYPE_CHECKING, TypeVar

from moe.diagnostics.suggest import did_you_mean
from moe.parse.mistakes.invalid import invalid
from moe.parse.shapes import FORMS
from moe.syntax.origins import Site, site_over
from moe.syntax.walks import last_block, replaced, with_last_block
from shrubbery import (
    Atom,
    Block,
    Brackets,
    Float,
    Group,
    Integer,
    Keyword,
    Node,
    Quotes,
    String,
    write,
)

if TYPE_CHECKING:
    from decimal import Decimal

MAX_DECIMALS = 6
TESTS = ("is", "throws", "prints", "expands_to", "hygienic", "like_solution")
USUALLY_COMPARED = ("values", "counts", "order")
COMPARABLE = (*USUALLY_COMPARED, "prints", "errors")
CLAUSES = (*TESTS, "name", "points", "visibility")
VISIBILITIES = ("visible", "hidden", "after_due_date", "after_published")

Content = TypeVar("Content")
Term = TypeVar("Term", bound=Node)
Clauses = dict[str, Group]  # each starts with its keyword


class WrittenCheck:
    """A check as it stands in the text, before any of it is expanded."""

    def __init__(
        self, site: Site, body: Sequence[Group], clauses: Clauses, states_uses: bool = False
    ) -> None:
        self.site = site
        self.body = body
        self.states_uses = states_uses  # whether the body is that of a `~uses`
        self.clauses = clauses
        self.name: str = _literal(clauses, "name", String, "a string") or ""
        self.throws: str | None = _literal(clauses, "throws", String, "a string")
        self.points = _points(clauses)
        self.visibility: str = _literal(clauses, "visibility", String, "a string") or "visible"
        self.prints = _literal(clauses, "prints", String, "a string")
        self.compared = _compared(clauses)  # with the solution
        self.expands_to = _only_term(clauses, "expands_to", Quotes, "code in quotes")
        self.expected = _operand(clauses["is"]) if "is" in clauses else None

    @property
    def has_own_test(self) -> bool:
        """Whether it says more than `~like_solution`."""
        return any(test in self.clauses for test in TESTS if test != "like_solution")

    @property
    def subject_site(self) -> Site:
        """Of the last group, which gives the value."""
        return site_over(self.body[-1].items, self.site.inside)


def read_check(groups: Sequence[Group], site: Site) -> WrittenCheck:
    """Tell the body from the clauses, and make sure that the clauses make sense."""
    stated = next((group for group in takewhile(_clause_name, groups) if _is_uses(group)), None)
    if stated is not None:
        groups = [*_operand(stated), *(group for group in groups if group is not stated)]
    pieces = _pieces(groups)
    if not _has_test(pieces) or "raises" in map(_clause_name, pieces):
        pieces = _pieces([replaced(group, _raises_as_throws) for group in groups])
    body: list[Group] = []
    clauses: Clauses = {}
    for piece in pieces:
        name, first = _clause_name(piece), piece.items[0]
        if name == "uses":
            help = "write `check:`, then `~uses: body` on the next line, and then the other clauses"
            raise invalid(first, "`~uses:` stands in place of a check's expression", help)
        if name is None and clauses:
            raise invalid(first, "the clauses of a `check` come after all of its expression")
        if name is None:
            body.append(piece)
        elif name not in CLAUSES:
            known = [f"~{clause}" for clause in CLAUSES]
            help = did_you_mean(f"~{name}", known) or f"the clauses are {', '.join(known)}"
            raise invalid(first, f"`check` has no clause `~{name}`", help)
        elif name in clauses:
            raise invalid(first, f"this `check` has `~{name}` twice")
        else:
            clauses[name] = piece
    if not body or not any(test in clauses for test in TESTS):
        problem = "a `check` needs an expression, and then `~is`, `~throws`, `~prints`, "
        help = f"write {FORMS['check'].usage}"
        if re.compile(r"\s*~").match(site.last.span.source.text, site.last.span.end):
            help = "the clause below is outside the check: line it up with the expression"
        for term in (term for group in body for term in group.items if isinstance(term, Keyword)):
            help = f"there is no clause `~{term.value}`"
        raise invalid(site, problem + "`~expands_to` or `~hygienic`", help)
    check = WrittenCheck(site, body, clauses, states_uses=stated is not None)
    _validate(check)
    return check


def _is_uses(group: Group) -> bool:
    return _clause_name(group) == "uses" and [type(term) for term in group.items[1:]] == [Block]


def _pieces(groups: Sequence[Group]) -> list[Group]:
    """The groups of the body, and then a group for each clause."""
    pieces = [piece for group in groups for piece in _split_at_clauses(group)]
    if pieces and not _has_test(pieces):
        pieces[:1] = _lift_clauses(pieces[0])
    return pieces


def _has_test(pieces: Sequence[Group]) -> bool:
    return any(_clause_name(piece) in TESTS for piece in pieces)


def _raises_as_throws(node: Node) -> Node | None:
    """The course's own files spell it `~raises`. Beside another test, it may be a macro's word."""
    return Keyword("throws", node.span, node.origin) if node == Keyword("raises") else None


def _validate(check: WrittenCheck) -> None:
    clauses = check.clauses
    if "is" in clauses and "throws" in clauses:
        raise invalid(clauses["throws"].items[0], "a `check` cannot have both `~is` and `~throws`")
    if "is" in clauses and not _operand(clauses["is"]):
        raise invalid(clauses["is"].items[0], "`~is` needs an expression after it")
    if "hygienic" in clauses and len(clauses["hygienic"].items) > 1:
        raise invalid(clauses["hygienic"].items[1], "nothing follows `~hygienic`")
    if check.visibility not in VISIBILITIES:
        help = did_you_mean(check.visibility, VISIBILITIES) or f"use {', '.join(VISIBILITIES)}"
        raise invalid(clauses["visibility"].items[0], "there is no such visibility", help)


def _points(clauses: Clauses) -> int | Decimal:
    if "points" not in clauses:
        return 1
    keyword = clauses["points"].items[0]
    match [term for group in _operand(clauses["points"]) for term in group.items]:
        case [Integer(value=points) | Float(value=points)]:
            if not 0 <= points <= 1_000_000:
                raise invalid(keyword, "`~points` must be from 0 to 1,000,000")
            if round(points, MAX_DECIMALS) != points:
                raise invalid(keyword, f"`~points` may have at most {MAX_DECIMALS} decimals")
            if points == int(points):
                return int(points)
            from decimal import Decimal  # slow to load, and few programs need it

            return Decimal(str(points))
    raise invalid(keyword, "`~points` must be followed by a number, such as 2 or 0.5")


def _compared(clauses: Clauses) -> Sequence[str]:
    if "like_solution" not in clauses:
        return ()
    keyword, *rest = clauses["like_solution"].items
    match rest:
        case []:
            return USUALLY_COMPARED
        case [Brackets(items=[_, *_] as items)]:
            words = [write(item) for item in items]
            if set(words) <= set(COMPARABLE):
                return words
    help = f"write `~like_solution [values, counts]`; the words are {', '.join(COMPARABLE)}"
    raise invalid(keyword, "`~like_solution` may be followed by a list of what to compare", help)


def _clause_name(group: Group) -> str | None:
    first = group.items[0]
    return first.value if isinstance(first, Keyword) else None


def _split_at_clauses(group: Group) -> list[Group]:
    terms = group.items
    keywords = [(i, term.value) for i, term in enumerate(terms) if isinstance(term, Keyword)]
    # An unknown keyword may be part of a macro's syntax, unless the clauses have begun.
    first = next((i for i, name in keywords if name in CLAUSES), len(terms))
    if first == len(terms) and keywords and did_you_mean(f"~{keywords[-1][1]}", ["~is", "~throws"]):
        first = keywords[-1][0]
    cuts = sorted({0, len(terms), *(i for i, _ in keywords if i >= first)})
    return [Group(terms[a:b], group.span) for a, b in pairwise(cuts)]


def _lift_clauses(group: Group) -> list[Group]:
    """In `check: let x = 1: x ~is 1`, the clause is read as part of the innermost block."""
    block = last_block(group)
    if block is None or not block.items:
        return _split_at_clauses(group)
    kept, *clauses = _lift_clauses(block.items[-1])
    if _clause_name(kept) in CLAUSES or not clauses:
        return [group]
    return [with_last_block(group, (*block.items[:-1], kept)), *clauses]


def _operand(clause: Group) -> Sequence[Group]:
    """What follows the keyword: the rest of its group, or a block."""
    match clause.items:
        case [_]:
            return ()
        case [_, Block() as block]:
            return block.items
    return [Group(clause.items[1:], clause.span)]


def _only_term(clauses: Clauses, name: str, kind: type[Term], wanted: str) -> Term | None:
    if name not in clauses:
        return None
    terms = [term for group in _operand(clauses[name]) for term in group.items]
    if len(terms) != 1 or not isinstance(terms[0], kind):
        raise invalid(clauses[name].items[0], f"`~{name}` must be followed by {wanted}")
    return terms[0]


def _literal(clauses: Clauses, name: str, kind: type[Atom[Content]], wanted: str) -> Content | None:
    term = _only_term(clauses, name, kind, wanted)
    return None if term is None else term.value
