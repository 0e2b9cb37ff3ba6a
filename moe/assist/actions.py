"""The changes that an editor may offer at a place. Each is tried before it is offered."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from itertools import islice
from typing import NamedTuple

from moe.assist.comparing import are_same_program
from moe.assist.fixes import fixes_for
from moe.assist.layout import realigned
from moe.assist.problems import Problem, problems_in
from moe.assist.results import result_text, use_at
from moe.diagnostics.advice import Advice, Edit
from moe.diagnostics.edits import edited
from moe.diagnostics.errors import MoeError, outcome_of
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import shortened
from moe.diagnostics.sources import with_text
from moe.diagnostics.tokens import comments_in
from moe.explain.macrofy import macrofy
from moe.names.analysis import Analysis
from moe.session.failures import Failure, Stage
from moe.session.repairs import repairs
from shrubbery import Span
from shrubbery.source import Source
from shrubbery.stack import with_deep_stack

MAX_FIXES = 3  # for one problem


class Action(NamedTuple):
    title: str
    edits: list[Edit]  # in order
    mends: Problem | None = None  # if none, it only says the same in other words
    is_sure: bool = True


class Actions:
    def __init__(self, analysis: Analysis) -> None:
        self.analysis = analysis
        self.source = analysis.source

    @with_deep_stack
    def fixes_at(self, start: int, end: int) -> list[Action]:
        fixes: dict[str, Action] = {}  # by the text that each leaves
        for problem in (each for each in self._problems if each.start <= end and start <= each.end):
            for title, advice in self._fixes_for(problem):
                action = Action(title, list(advice.edits), problem, advice.is_sure)
                if all(title != each.title for each in fixes.values()):
                    fixes.setdefault(self._after(action.edits).text, action)
        return list(fixes.values())

    @with_deep_stack
    def rewrites_at(self, start: int, end: int) -> list[Action]:
        near = [edit for edit in self._macrofied if edit.start <= end and start <= edit.end]
        uses = [Action(f"Rewrite as `{shortened(edit.text)}`", [edit]) for edit in near]
        return [*self._expansions(start), *uses]

    def _after(self, edits: Sequence[Edit]) -> Source:
        return with_text(self.source, edited(self.source.text, edits))

    # Mending

    @cached_property
    def _problems(self) -> list[Problem]:
        return problems_in(self.analysis.session, self.source)

    def _fixes_for(self, problem: Problem) -> Iterator[tuple[str, Advice]]:
        """Each after its title."""
        own = list(fixes_for(problem, self.analysis))
        proved = [advice for advice in problem.said.advice if advice.lines]
        failure, try_text = Failure(problem.said, Stage.RUNNING), partial(self._failure_of, problem)
        for advice in proved or islice(repairs(failure, self.source, try_text, own), MAX_FIXES):
            is_own = any(advice.text == each.text for each in own)
            yield advice.text if is_own else self._title_of(advice), advice

    def _title_of(self, advice: Advice) -> str:
        start, after = advice.edits[0].start, self._after(advice.edits)
        code = after.line_text(Span(after, start, start).line)
        return f"{'Write' if advice.is_sure else 'Perhaps write'} `{shortened(code.strip())}`"

    def _failure_of(self, problem: Problem, source: Source) -> Failure | None:
        """The problem must be gone, and none may be new, unless an error was hiding it."""
        before, identity = Counter(map(_identity, self._problems)), _identity(problem)
        after = problems_in(self.analysis.session, source)
        new = [each for each in after if _identity(each) not in before]
        if problem.said.severity == "error" or problem.said.kind is Kind.UNBOUND:
            new = [each for each in new if each.said.severity == "error"]
        is_gone = Counter(map(_identity, after))[identity] < before[identity]
        # Lint finds nothing in a macro that has no use left that works.
        faults = [self._faults_with(problem.example, each) for each in (self.source, source)]
        is_mended = is_gone and not new and faults[1] <= faults[0]
        return None if is_mended else Failure(problem.said, Stage.RUNNING)

    def _faults_with(self, example: str | None, source: Source) -> int:
        whole = with_text(source, f"{source.text}\n{example}")
        return len(Analysis(self.analysis.session, whole).driver.faults) if example else 0

    # Rewriting

    @cached_property
    def _macrofied(self) -> list[Edit]:
        proposals = outcome_of(lambda: macrofy(self.source, self.analysis.session))
        return [] if isinstance(proposals, MoeError) else proposals.edits

    def _expansions(self, offset: int) -> Iterator[Action]:
        use = use_at(self.analysis, offset)
        if use is None or not (text := result_text(use, self.analysis)):
            return
        name, span = use.expansion.use.key, use.expansion.use.span
        if any(each.env.phase for each in self.analysis.log.references if each.name is name):
            return  # a macro's own code is not in the program, so no comparison could prove it
        if comments_in(span):
            return  # it would drop them
        for opener, closer in ("", ""), ("(", ")"), ("(block: ", ")"):
            indented = text.replace("\n", "\n" + " " * (span.column - 1 + len(opener)))
            edits = realigned(self.source, [Edit(span.start, span.end, opener + indented + closer)])
            if are_same_program(self.analysis, Analysis(self.analysis.session, self._after(edits))):
                yield Action(f"Expand this use of `{use.expansion.name}`", edits)
                return


def _identity(problem: Problem) -> object:
    """An edit moves a problem, so its place cannot tell it from the others."""
    return problem.said.kind, problem.said.message
