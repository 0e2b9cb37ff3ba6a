"""`moe lint` of one text: its errors and warnings, and what trying its macros finds."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace

from moe.core.exp import Exp, GlobalE, MatchE
from moe.core.variables import Variable
from moe.diagnostics.errors import BrokenError, MoeError
from moe.diagnostics.messages import Diagnostic, Label
from moe.diagnostics.salvage import salvage
from moe.linter.findings import Finding, finding_of, shown_by, warning
from moe.linter.macros import MAX_WRITTEN_USES, MacroLint
from moe.linter.outline import Outline, allowed_at
from moe.linter.unreachable import unreachable
from moe.parse.meanings import Macro
from moe.parse.outline import head_of, kept_chains
from moe.parse.phrases import MacroP, Phrase, Terms
from moe.parse.scope import Scope
from moe.parse.watcher import Watcher
from moe.session.failures import Stage
from moe.session.recovering import Recovering
from moe.session.session import Session, discard
from moe.session.steps import Check, Define
from moe.syntax.blame import own_text
from moe.syntax.match import Match
from moe.syntax.origins import Expansion, mark_of
from moe.syntax.walks import nodes_in
from moe.uses.code import Program, spellings_in
from shrubbery import Group, Identifier, Quotes, Span, String
from shrubbery.source import Source
from shrubbery.stack import with_deep_stack

STEPS_PER_DEFINITION = 100_000


@with_deep_stack
def lint(session: Session, source: Source, macros_too: bool = False) -> list[Finding]:
    """The session stays as it is. With `macros_too`, its own macros are tried as well."""
    document = salvage(source, discard)
    plain = _Reading(session, source)
    # In the lecture's style, a macro's helpers are bound by the `let`s around it.
    whole = _Reading(session, source, keeps_chains=True) if kept_chains(document.items) else plain
    whole.driver.perform([step for step in whole.driver.steps if isinstance(step, Define)])
    plain.advise_on_first_fault()
    lints = whole.macro_lints(macros_too)
    findings = [
        *plain.messages(),
        *plain.findings,
        *(finding for each in lints for finding in whole.findings_of(each, lints)),
        *plain.unbound(lints),
    ]
    return _settled(findings, Outline(document))


@with_deep_stack
def messages_of(session: Session, source: Source) -> list[Finding]:
    """The part of `lint` that is quick: what expanding the text says, with no macro tried."""
    return _settled(list(_Reading(session, source).messages()), Outline(salvage(source, discard)))


def _settled(findings: list[Finding], outline: Outline) -> list[Finding]:
    """In the order of the text, each once and with its macro, and without those allowed."""
    kept: dict[object, Finding] = {}
    for finding in findings:
        spans = [span for span, _ in finding.diagnostic.labels if span]
        around = [each for span in spans for each in outline.around(span)[::-1]]
        if finding.macro is None and around:
            finding = replace(finding, macro=around[0].macro)
        named = [each for each in outline.macros if each.macro == finding.macro and not around]
        places = [*spans[:1], *(each.span for each in around + named)]
        if finding.severity == "error" or not any(finding.code in allowed_at(p) for p in places):
            key = _cause_of(finding, spans)
            if key not in kept or (finding.example and not kept[key].example):
                kept[key] = finding
    return sorted(kept.values(), key=lambda f: (f.file or "", f.line or 0, f.column or 0))


def _cause_of(finding: Finding, spans: list[Span]) -> object:
    """Equal for the findings that one change would mend, such as those of a template's uses."""
    if finding.code in ("split", "capture") and finding.macro:
        return finding.code, finding.diagnostic.help, spans[-1]
    if finding.code == "unbound" and finding.example:
        return finding.message, finding.macro
    return finding.code, finding.message, *spans[-1:]


class _Reading(Watcher[Scope]):
    """Expands the text on a fork, and notes what can be seen on the way."""

    def __init__(self, session: Session, source: Source, keeps_chains: bool = False) -> None:
        self.source = source
        self.warnings: list[Diagnostic] = []
        self.findings: list[Finding] = []
        self.scopes: dict[Scope, None] = {}
        self.free: list[GlobalE] = []
        self.bound: set[str] = set()  # the spellings of run-time variables
        self.used_at_parse_time: set[str] = set()
        self.written_uses: defaultdict[str, list[Program]] = defaultdict(list)
        options = session.options._replace(strict=False, max_steps=STEPS_PER_DEFINITION)
        self.session = session.fork(discard, self.warnings.append, options, self)
        self.first_new = len(session.table.definitions)
        self.driver = Recovering(self.session)
        self.driver.expand(source, keeps_chains)
        self.faults = self.driver.faults[:]

    def expanded(
        self, expansion: Expansion, use: Terms, matches: list[Match], result: tuple[Group, ...]
    ) -> None:
        uses = self.written_uses[expansion.name]
        if len(uses) < MAX_WRITTEN_USES and all(node.origin is None for node in nodes_in(use)):
            uses.append((Group(use),))

    def phrase(self, phrase: Phrase, terms: Terms, env: Scope, parse: Callable[[], Exp]) -> Exp:
        self._note_scope(env)
        if isinstance(phrase, MacroP):
            self._note_phase(phrase, env)
        exp, key = parse(), terms[phrase.key]
        if isinstance(exp, GlobalE) and exp.site.key is key and exp.definition.explain:
            self.free.append(exp)
        elif key.origin is None and key.span.source is self.source:
            if isinstance(exp, MatchE) and exp.site.key is key:
                self.findings += self._unreachable_clauses(exp)
            elif isinstance(key, Quotes) and env.phase:
                self.findings += _escapes_in_strings(key, env)
            elif key == Identifier("println") and env.phase:
                help = "to print each time that the code runs, put this inside the template"
                message = "this prints at parse time, once for each use"
                self.findings.append(
                    finding_of(Diagnostic("note", message, (Label(key.span),), help))
                )
        return exp

    def is_expression(self, use: MacroP, terms: Terms, env: Scope, is_last: bool) -> bool:
        self._note_phase(use, env)
        return False

    def _note_phase(self, use: MacroP, env: Scope) -> None:
        if env.phase:
            self.used_at_parse_time.add(use.macro.name.value)

    def _note_scope(self, env: Scope) -> None:
        scope: Scope | None = env
        while scope is not None and scope.parent is not None and scope not in self.scopes:
            self.scopes[scope] = None
            if scope.binding and 0 in scope.binding.phases:
                self.bound.add(scope.binding.name.value)
            scope = scope.parent

    def _unreachable_clauses(self, exp: MatchE) -> Iterator[Finding]:
        patterns = [clause.pattern for clause in exp.clauses if clause.pattern]
        firsts = [
            n for p in patterns for g in p.text.items if isinstance(g, Group) for n in g.items[:1]
        ]
        macro = firsts[0].value if firsts and isinstance(firsts[0], Identifier) else None
        is_use = macro and re.search(
            rf"_macro +{macro}\b", self.source.text[: exp.site.key.span.start]
        )
        return unreachable(patterns, "clause", macro if is_use else None)

    def advise_on_first_fault(self) -> None:
        """Only the first can be repaired, since a text that is tried stops at its first error."""
        if self.faults:
            error, group = min(self.faults, key=lambda fault: fault.group is not None)
            self.driver.advise_on(error, Stage.EXPANDING if group else Stage.READING)

    def messages(self) -> Iterator[Finding]:
        errors = [fault.error for fault in self.faults]
        for check in (step for step in self.driver.steps if isinstance(step, Check)):
            parts = [check.expected] + [check.subject] * (check.written.throws is None)
            errors += [part for part in parts if isinstance(part, MoeError)]
        yield from (finding_of(e.diagnostic) for e in errors if not isinstance(e, BrokenError))
        yield from map(finding_of, self.warnings)

    def macro_lints(self, earlier_too: bool) -> list[MacroLint]:
        env = self.session.scope()
        bindings = [new for _, new in env.table.definitions[self.first_new :]]
        bindings += env.table.exports().values() if earlier_too else ()
        bindings += [scope.binding for scope in self.scopes if scope.binding]
        macros: dict[object, Macro] = {}  # a `let_macro` may have been parsed several times
        for binding in bindings:
            macro = binding.meaning
            if isinstance(macro, Macro) and not binding.is_imported and binding.mark is None:
                is_own = earlier_too or macro.name.span.source is self.source
                if is_own and macro.explain is None and 0 in binding.phases:
                    rules = [rule.pattern.text.span for rule in macro.rules]
                    macros.setdefault((macro.name.span, *rules), macro)
        return [
            MacroLint(macro, env.visit(macro.home), self.written_uses[macro.name.value])
            for macro in macros.values()
        ]

    def findings_of(self, macro: MacroLint, lints: list[MacroLint]) -> list[Finding]:
        """A helper of other macros may count on plain arguments. Their own findings would tell."""
        is_helper = not self.written_uses[macro.name] and any(
            macro.name in other.words and other.name not in macro.words for other in lints
        )
        left_out = ["twice", "split"] * is_helper
        if any(macro.name in spellings_in([fault.group]) for fault in self.faults if fault.group):
            left_out.append("error")  # the file's own use has shown it
        return [finding for finding in macro.findings if finding.code not in left_out]

    def unbound(self, lints: list[MacroLint]) -> Iterator[Finding]:
        """A name may be missing only because of an error, or be meant to come from the use."""
        broken = [fault.group for fault in self.faults if fault.group]
        if any(head_of(group) == "import" for group in broken):
            return
        # A use that has failed to expand might have defined any name.
        has_failed_use = not {each.name for each in lints}.isdisjoint(map(head_of, broken))
        excused = {word for g in broken for word in re.findall(r"\w+", g.span.text)}
        throwing = [
            step.site.span
            for step in self.driver.steps
            if isinstance(step, Check) and step.written.throws is not None
        ]
        at_uses = self.bound.union(*(s.bound for each in lints for s in each.expanded))
        seen = {fault.error.diagnostic.span for fault in self.faults}
        for_run_time = [each for each in lints if each.name not in self.used_at_parse_time]
        tried = [(exp, each.name, use) for each in for_run_time for exp, _, use in each.unbound()]
        for exp, macro, use in [
            *tried,
            *((exp, "", ()) for exp in self.free * (not has_failed_use)),
        ]:
            name, explain = exp.site.key, self.session.machine.definition_of(exp).explain
            error = explain() if explain else None
            if error is None or isinstance(error, BrokenError) or name.span in seen:
                continue
            assert isinstance(name, Identifier)
            place = own_text(exp.site).span
            if name.value in excused or (use and mark_of(name) is None and name.value in at_uses):
                continue
            if any(s.source is place.source and s.start <= place.start < s.end for s in throwing):
                continue
            seen.add(name.span)
            own = [
                label for label in error.labels if label.span and label.span.source is self.source
            ]
            labels = (
                [Label(name.span), *(label for label in own if label.span != name.span)]
                if use
                else error.labels
            )
            diagnostic = warning("unbound", error.message, labels, error.help)
            if use:
                yield shown_by(diagnostic, macro, use, "the expansion of this has that name")
            else:
                yield finding_of(diagnostic)


def _escapes_in_strings(template: Quotes, env: Scope) -> Iterator[Finding]:
    for string in (node for node in nodes_in([template]) if isinstance(node, String)):
        for name in re.findall(r"%(?![sd]\b)([^\W\d]\w*)", string.value):  # not `printf`'s
            variable = env.meaning(Identifier(name))
            binder = variable.identifier.span if isinstance(variable, Variable) else None
            if binder and binder.source.text[: binder.start].endswith(("%", "%(")):
                message = f"`%{name}` is inside a string, so it is not an escape"
                escape = f"%(string_to_syntax(syntax_to_text({name})))"
                help = f"for that code's text, join `{escape}` to the string with `string_append`"
                yield finding_of(warning("escape", message, [Label(string.span)], help))
