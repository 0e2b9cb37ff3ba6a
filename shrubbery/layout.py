"""Tokens to trees: how lines, columns, `:` and `|` make groups and blocks."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, TypeVar

from shrubbery.columns import Column, MixedTabsError, further, offset_of
from shrubbery.errors import (
    MAX_NESTING,
    IncompleteError,
    ReadError,
    TabWidthError,
    nested_too_deeply,
)
from shrubbery.source import Source, Span
from shrubbery.tokens import Token
from shrubbery.tree import (
    Alts,
    Block,
    Braces,
    Brackets,
    Compound,
    Group,
    Node,
    Operator,
    Parens,
    Quotes,
    new_compound,
)

Built = TypeVar("Built", bound=Node)

# Told of the start of each block or `|` that was accepted though it lacks indentation, and of the
# number of spaces that strict shrubbery wants before it. A block also has its `:`.
Forgive = Callable[[Span, int, Span | None], None]

_PAIRS = {"(": Parens, "[": Brackets, "{": Braces, "«": Parens}
_ENDS_SEQUENCE = {"close", "end", ","}
_ENDS_GROUP = {*_ENDS_SEQUENCE, ";", "|"}
_CONTINUED = re.compile(r"\\[ \t]*[\r\n]")
_new_tuple = tuple.__new__


class Layout:
    """A recursive-descent parser. `token` is the next token, not yet taken.

    The argument `after_bar` is true on a line where an alternative has begun: there, another `|`
    starts the next alternative, instead of nesting.
    """

    def __init__(self, source: Source, tokens: list[Token], forgive: Forgive | None = None) -> None:
        self.source = source
        self.forgive = forgive
        self.later = self.attach_group_comments(tokens)[::-1]  # the tokens after `token`
        self.token = self.later.pop()
        self.end = 0  # where the latest term ended
        self.depth = 0

    def take(self) -> Token:
        token = self.token
        self.token = self.later.pop()
        return token

    def node(self, kind: type[Built], items: Any, start: int) -> Built:
        """A node that reaches from `start` to the end of the latest term."""
        return new_compound(kind, items, _new_tuple(Span, (self.source, start, self.end)))

    def all_groups(self) -> list[Group]:
        groups = self.checking_tabs(lambda: self.sequence(outermost=True))
        if self.token.kind != "end":
            raise self.misplaced()
        return groups

    def only_pair(self, needs_commas: bool = True) -> list[Group]:
        """The groups inside the pair that these tokens are."""
        return self.checking_tabs(lambda: list(self.pair(needs_commas).items))

    def checking_tabs(self, parse: Callable[[], list[Group]]) -> list[Group]:
        try:
            return parse()
        except MixedTabsError:
            hint = "indent with spaces only"
            error = self.error("this line and an earlier one mix tabs and spaces", hint)
            raise TabWidthError(*error.args) from None

    def sequence(
        self,
        after_bar: bool = False,
        right_of: Column | None = None,
        outermost: bool = False,
        in_quotes: bool = False,
    ) -> list[Group]:
        """Groups that line up with the first, or are separated by `;`."""
        groups: list[Group] = []
        first = self.token
        while (token := self.token).kind not in _ENDS_SEQUENCE:
            if token.starts_line and token is not first:
                if token.column < first.column or not (right_of is None or token.column > right_of):
                    break
                if token.column > first.column:
                    raise self.misplaced()
                after_bar = False
            if token.kind == ";":
                if right_of is not None and self.seems_to_start_line(token, first, groups):
                    if not token.column > right_of:
                        break
                self.take()
                if self.token.kind == "«":
                    groups += self.armoured()
            elif token.kind == "|" and not (in_quotes and token is first):
                if after_bar:
                    break
                raise self.misplaced()
            else:
                self.group(groups, after_bar, outermost)
                if in_quotes and self.token.kind == "|" and self.token.starts_line:
                    self.unindented_alternatives(groups, token)
        return groups

    def unindented_alternatives(self, groups: list[Group], first: Token) -> None:
        """The bars of a template's group stand under its opening quote, or further left."""
        bar = self.token
        if self.forgive and groups and bar.column < first.column:
            terms = list(groups[-1].items)
            if not isinstance(terms[-1], (Block, Alts)):
                self.forgive(self.span(bar), offset_of(first.column), None)
                self.alternatives(terms, bar)
                groups[-1] = self.node(Group, terms, groups[-1].span.start)

    def armoured(self) -> list[Group]:
        self.descend(self.take())
        groups = self.sequence()
        self.close()
        return groups

    def pair(self, needs_commas: bool = True) -> Compound[Group]:
        opener = self.take()
        self.descend(opener)
        kind = _PAIRS.get(opener.value, Quotes)
        if kind is Quotes:
            groups = self.sequence(outermost=True, in_quotes=True)
        else:
            groups = self.comma_sequence(needs_commas)
        self.close()
        return self.node(kind, groups, opener.start)

    def comma_sequence(self, needs_commas: bool) -> list[Group]:
        groups: list[Group] = []
        first = self.token
        expects_group = True
        while (token := self.token).kind != "close":
            if token.starts_line and (
                _differ(token.column, first.column) or (token.kind == "|" and first.kind != "|")
            ):
                raise self.misplaced("line it up with the first group inside the brackets")
            if token.kind == ",":
                if expects_group:
                    raise self.error("expected a group before this `,`")
                self.take()
                expects_group = True
                continue
            if token.kind == ";":
                self.take()
                spliced = self.armoured() if self.token.kind == "«" else None
                if spliced is None or len(spliced) > 1 or not expects_group:
                    raise self.error("inside brackets, `,` separates groups, not `;`", at=token)
                groups += spliced
            elif expects_group or (token.starts_line and not needs_commas):
                self.group(groups, False, True, in_brackets=True)
            elif token.kind == "|":
                raise self.misplaced()
            else:
                raise self.error("expected a `,` before this group")
            expects_group = False
        return groups

    def close(self) -> None:
        if self.token.kind != "close":
            raise self.misplaced()
        self.end = self.take().end
        self.depth -= 1

    def descend(self, token: Token) -> None:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise nested_too_deeply(self.span(token))

    def group(
        self, groups: list[Group], after_bar: bool, outermost: bool, in_brackets: bool = False
    ) -> None:
        """Add the next group to `groups`, unless it is commented out."""
        first = self.token
        if first.kind == "#//":
            self.take()
        start = self.token.start
        terms: list[Node] = []
        continued_at: Column | None = None
        while True:
            token = self.token
            kind = token.kind
            if token.starts_line and terms:
                if type(token.value) is not Operator or not token.column > first.column:
                    break
                if continued_at is not None and _differ(token.column, continued_at):
                    raise self.misplaced("line it up with the operator that starts the line above")
                continued_at, after_bar = token.column, False
            if kind == "atom":
                terms.append(token.value)
                self.end = token.end
                self.token = self.later.pop()
            elif kind == "open":
                terms.append(self.pair())
            elif kind == "splice":
                if self.splice(terms):
                    break
            elif kind == ":":
                self.colon_block(terms, first, after_bar, outermost, in_brackets)
                if after_bar and self.token.kind == "|" and not self.token.starts_line:
                    # The reference parser gives this group the `|` if a `\` continued its block.
                    after_bar = not _CONTINUED.search(self.source.text, token.end, self.end)
                break
            else:
                break
        token = self.token
        if token.kind == "|" and (not terms or type(terms[-1]) is not Alts):
            if not (token.column < first.column if token.starts_line else after_bar):
                if continued_at is not None and not token.starts_line:
                    raise self.error("a `|` cannot share a line that an operator continues")
                self.alternatives(terms, first)
        token = self.token
        if not token.starts_line and token.kind not in _ENDS_GROUP:
            if token.kind == "#//":
                raise self.error("a `#//` goes at the start of a group, or before a `|`")
            raise self.error("nothing can follow a block in its group", "put it on a new line")
        if terms and first.kind != "#//":
            span = _new_tuple(Span, (self.source, start, self.end))
            groups.append(new_compound(Group, terms, span))

    def splice(self, terms: list[Node]) -> bool:
        """Add the terms of an `@` form, and tell whether they end the group."""
        token = self.take()
        if self.depth + max(term.height for term in token.value) // 3 > MAX_NESTING:
            raise nested_too_deeply(self.span(token))
        terms += token.value
        self.end = token.end
        return isinstance(terms[-1], (Block, Alts))

    def colon_block(
        self, terms: list[Node], first: Token, after_bar: bool, outermost: bool, in_brackets: bool
    ) -> None:
        colon = self.take()
        is_armoured = self.token.kind == "«"
        block = self.block(colon, first.column, after_bar)
        if block.items or is_armoured:
            terms.append(block)
        elif self.token.kind == "|" and self.token.starts_line and terms:
            if self.token.column < first.column:  # otherwise, this `:` is the optional one
                raise self.empty_block(colon)
        elif outermost and not terms:
            terms.append(block)
        else:
            terms.append(self.unindented_block(colon, first, in_brackets))

    def block(self, opener: Token, column: Column, after_bar: bool) -> Block:
        """The groups after a `:` or `|`, which must be to the right of `column`."""
        self.end = opener.end
        token = self.token
        groups: list[Group] = []
        if token.kind == "«":
            groups = self.armoured()
        elif token.kind not in _ENDS_SEQUENCE and (not token.starts_line or token.column > column):
            if opener.kind == "|" and token.starts_line:
                _differ(token.column, further(column, 1))  # a tab cannot stand for the `|`
            self.descend(opener)
            groups = self.sequence(after_bar and not token.starts_line, column)
            self.depth -= 1
        return self.node(Block, groups, opener.start)

    def unindented_block(self, colon: Token, first: Token, in_brackets: bool) -> Block:
        token, column = self.token, first.column
        if not token.starts_line or token.kind in (*_ENDS_SEQUENCE, "|"):
            raise self.empty_block(colon)
        if not (in_brackets or first.starts_line) and token.column < column:
            start = self.span(first)
            raise self.error(
                "empty block after `:`",
                f"this `:` belongs to the inner group that starts at column {start.column}: indent "
                "the block past that, or put parentheses around an earlier part that has a `:`",
                colon,
            )
        if self.forgive is None or (not in_brackets and token.column < column):
            raise self.empty_block(colon)
        self.descend(colon)
        groups = self.sequence()
        self.depth -= 1
        if not groups or (len(groups) > 1 and not in_brackets):
            raise self.empty_block(colon, may_be_incomplete=False)
        block = self.node(Block, groups, colon.start)
        self.forgive(groups[0].span, offset_of(column) + 2, self.span(colon))
        return block

    def alternatives(self, terms: list[Node], first: Token) -> None:
        first_bar = self.token
        if first_bar.column < first.column or (
            first_bar.starts_line and first_bar.column > first.column
        ):
            raise self.misplaced()
        blocks: list[Block] = []
        while (bar := self.token).kind == "|":
            if bar.starts_line and _differ(bar.column, first_bar.column):
                break
            if bar.column < first_bar.column:
                raise self.misplaced()
            if blocks and self.seems_to_start_line(bar, first_bar, blocks[-1].items):
                if bar.column > first_bar.column:
                    raise self.misplaced()
            self.take()
            is_armoured = self.token.kind == "«"
            block = self.block(bar, bar.column, after_bar=True)
            if not block.items and not is_armoured:
                raise self.empty_block(bar)
            if not bar.value:
                blocks.append(block)
        if blocks:
            terms.append(self.node(Alts, blocks, first_bar.start))

    def seems_to_start_line(self, token: Token, first: Token, before: Sequence[Group]) -> bool:
        """After a group that a `\\` continued, the reference parser minds the next token's column.

        The specification does not, so neither does a forgiving reader.
        """
        if self.forgive or token.starts_line or not before:
            return False
        if offset_of(token.column) - offset_of(first.column) == token.start - first.start:
            return False  # they share a line, as everything between « and » does
        terms, text = before[-1].items, self.source.text
        gaps = ((left.span.end, right.span.start) for left, right in pairwise(terms))
        return not isinstance(terms[-1], (Block, Alts)) and any(
            _CONTINUED.search(text, *gap) for gap in gaps
        )

    def attach_group_comments(self, tokens: list[Token]) -> list[Token]:
        """Move each `#//` to the place of the group after it, or into the `|` after it."""
        if "#//" not in self.source.text[tokens[0].start : tokens[-1].end]:
            return tokens
        comments = [index for index, token in enumerate(tokens) if token.kind == "#//"]
        for index in comments:
            comment, target = tokens[index : index + 2]
            if target.kind in (*_ENDS_SEQUENCE, "#//", ";"):
                failure = IncompleteError if target.kind == "end" else ReadError
                raise failure("this `#//` has nothing to comment out", self.span(comment))
            if target.kind == "|":
                if comment.starts_line and not target.starts_line:
                    hint = "put the `#//` on a line of its own"
                    raise self.error("a `#//` cannot start the line of its `|`", hint, comment)
                target.value = comment.value = True
            elif target.starts_line:
                if comment.starts_line:
                    comment.column, comment.start = target.column, target.start
                    comment.end = target.end
                elif _differ(offset_of(comment.column), offset_of(target.column)):
                    raise self.error("wrong indentation", "line it up with the `#//`", target)
                target.starts_line = False
        return [token for token in tokens if not (token.kind == "#//" and token.value)]

    def empty_block(self, opener: Token, may_be_incomplete: bool = True) -> ReadError:
        failure = IncompleteError if may_be_incomplete and self.token.kind == "end" else ReadError
        anchor = "the `|`" if opener.kind == "|" else "the start of the group that has the `:`"
        hint = f"indent the lines of the block further than {anchor}"
        return failure(f"empty block after `{opener.kind}`", self.span(opener), hint)

    def misplaced(self, hint: str = "") -> ReadError:
        if self.token.kind == ",":
            return self.error("misplaced `,`", hint or "commas go only inside ( ), [ ] and { }")
        if self.token.kind == "|":
            return self.error(
                "misplaced `|`",
                "line the first `|` up with the first term of its group, inside any `'` or `(`, "
                "and the others with the first",
            )
        return self.error(
            "wrong indentation",
            hint or "line it up with the group before it, or end the line above with `:`",
        )

    def error(self, message: str, hint: str = "", at: Token | None = None) -> ReadError:
        return ReadError(message, self.span(at or self.token), hint)

    def span(self, token: Token) -> Span:
        return Span(self.source, token.start, token.end)


def _differ(left: Column, right: Column) -> bool:
    return left < right or left > right
