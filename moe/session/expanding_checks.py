"""Expands a `check`, and judges the clauses that are about its expansion."""

from __future__ import annotations

from collections.abc import Callable

from moe.core.exp import Exp
from moe.diagnostics.errors import MoeError
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import Label
from moe.parse.meanings import Binding
from moe.parse.mistakes.captures import fresh_name_advice
from moe.parse.parser import try_parse
from moe.parse.phrases import MacroP, Phrase, Terms
from moe.parse.scope import Scope
from moe.parse.watcher import Expanded, Watcher
from moe.session.clauses import WrittenCheck
from moe.session.steps import Check
from moe.syntax.origins import writer_of
from shrubbery import Identifier, Node


def expand_check(written: WrittenCheck, env: Scope, expected_env: Scope) -> Check:
    """What the check expects may have a scope of its own, which its `~uses` body shares."""
    if written.states_uses:
        generator = try_parse(written.body, written.site, expected_env.at_parse_time())
        check = Check(written, env, expected_env, generator)
    else:
        check = _with_body_expanded(written, env, expected_env)
    if written.expected is not None:
        check.expected = try_parse(written.expected, written.site, expected_env)
    return check


def _with_body_expanded(written: WrittenCheck, env: Scope, expected_env: Scope) -> Check:
    expander = env.expander
    exposures = Exposures(expander.watcher or Watcher())
    expansions_before = expander.expansions
    with expander.watched_by(exposures if "hygienic" in written.clauses else expander.watcher):
        check = Check(written, env, expected_env, try_parse(written.body, written.site, env))
    check.uses_macro, check.exposures = expander.expansions > expansions_before, exposures.found
    if not isinstance(check.subject, MoeError):
        check.failure = _hygiene_failure(check)
        check.failure = check.failure or _expansion_failure(written, check.subject, expected_env)
    return check


class Exposures(Watcher[Scope]):
    """Records each binder that would capture a term of the check, were the term spelled so."""

    def __init__(self, other: Watcher[Scope]) -> None:
        self.found: dict[Binding, list[Node]] = {}
        self.other = other

    def phrase(self, phrase: Phrase, terms: Terms, env: Scope, parse: Callable[[], Exp]) -> Exp:
        self._note(terms[phrase.key], env)
        return self.other.phrase(phrase, terms, env, parse)

    def assigned(self, name: Identifier, env: Scope) -> None:
        self._note(name, env)
        self.other.assigned(name, env)

    def is_expression(self, use: MacroP, terms: Terms, env: Scope, is_last: bool) -> bool:
        return self.other.is_expression(use, terms, env, is_last)

    def _note(self, term: Node, env: Scope) -> None:
        for _, binding in env.local_bindings() if term.origin is None else ():
            if binding.mark is None and binding.can_capture and env.phase in binding.phases:
                self.found.setdefault(binding, []).append(term)

    def expanded(self, use: Expanded) -> None:
        self.other.expanded(use)


def _hygiene_failure(check: Check) -> MoeError | None:
    for binding, terms in check.exposures.items():
        author, spelling = writer_of(binding.name), binding.name.value
        assert author is not None
        message = f"`{author.name}` is not hygienic: it would capture a variable named `{spelling}`"
        labels = [
            Label(min(terms, key=lambda term: term.span.start).span, "this code from the use"),
            Label(binding.name.span, "is in the scope of this name from the template"),
        ]
        help = fresh_name_advice(binding.name, check.env)
        return MoeError(message, labels, help, Kind.CAPTURE, author.name)
    return None


def _expansion_failure(check: WrittenCheck, subject: Exp, env: Scope) -> MoeError | None:
    if check.expands_to is None:
        return None
    from moe.core.unparse import are_same_core, several_lines

    expected = try_parse(check.expands_to.items, check.site, env)
    if isinstance(expected, MoeError):
        return expected
    if are_same_core(subject, expected):
        return None
    labels = [Label(check.subject_site.span)]
    for title, exp in (("expected: ", expected), ("     got: ", subject)):
        labels.append(Label(None, title + several_lines(exp, 400).replace("\n", "\n" + " " * 10)))
    return MoeError("it expands to something else", labels, kind=Kind.FAILED_CHECK)
