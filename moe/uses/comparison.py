"""For `~like_solution`: the uses on which an answer does not do what is expected."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from moe.diagnostics.errors import BrokenError, LimitError, MoeError, SeriousError
from moe.diagnostics.kinds import Kind
from moe.diagnostics.messages import how_often, shortened
from moe.parse.scope import Scope
from moe.syntax.walks import each_of
from moe.uses.arguments import called
from moe.uses.code import Program, as_users, becomes, edited, program_of, size_of
from moe.uses.expectations import THROUGH_FUNCTION, Expectations, Expected, Variety
from moe.uses.picks import fewest
from moe.uses.trials import MAX_SHOWN, Budget, Comparable, Trial, attempt, comparable
from moe.uses.variants import probes_in, respelled, without_probes
from moe.uses.watching import Watched
from shrubbery import Group, Identifier, Node, Parens
from shrubbery.spelling import string_text

MAX_WORK = 1_000_000  # for all the uses of one check, besides twice the limit for one


class Task(NamedTuple):
    """What the task asks of an answer."""

    compared: Collection[str]  # the words after `~like_solution`
    never_rebound: Collection[str]
    may_rebind_helpers: bool  # whether a use may rebind a name that a template only mentions
    budget: Budget  # for each use


class Difference(NamedTuple):
    use: Expected
    how: str  # it follows the macro's name, and is the same for all that fail in this way
    example: Program
    remark: str
    bug: Kind = Kind.FAILED_CHECK  # or one of the classic ones
    label: str = ""  # of the argument that it is about
    error: MoeError | None = None
    term: Identifier | None = None  # of the expansion, that is spelled like the variable

    @property
    def kind_of_use(self) -> str:
        """The same for the answers that one sentence of the task would make right."""
        if self.term is None and self.use.variety in (Variety.SIZE, Variety.KIND, Variety.NESTED):
            return f"{self.use.variety.value} {self.use.detail}"
        return self.how

    @property
    def is_broken(self) -> bool:
        return isinstance(self.error, BrokenError)


class Comparison:
    def __init__(self, expectations: Expectations, task: Task, env: Scope) -> None:
        self.expectations = expectations
        self.task = task
        self.env = env
        self.work_left = MAX_WORK + 2 * task.budget.steps
        self.too_large = float("inf")  # the size of the smallest enlarged use that met a limit
        self.unasked = 0  # for want of time

    def smallest_difference(self) -> Difference | None:
        uses = self.expectations.uses
        found = next(self.differences(self.expectations.asked), None)
        if found is None or isinstance(found.error, SeriousError):
            return found
        smaller = [use for use in uses[: uses.index(found.use)] if use.is_spare]
        return next(self.differences(smaller), found)

    def differences(self, uses: Sequence[Expected]) -> Iterator[Difference]:
        for use in uses:
            if self.work_left < 0:
                self.unasked += 1
            elif self._enlarged_size(use) >= self.too_large:
                continue
            elif use.variety in (Variety.VARIABLE, Variety.NAME):
                yield from self._under_each_name(use)
            elif found := self._on_use(use, self._attempt(program_of(use.code))):
                yield found

    def _attempt(self, program: Program) -> Trial:
        trial = attempt(program, self.env, budget=self.task.budget)
        self.work_left -= trial.work
        return trial

    def _enlarged_size(self, use: Expected) -> int:
        """0, unless Moe made it larger than the sample. Nobody said that the task is to scale."""
        if self.expectations.is_stated or use.variety is Variety.OPERATORS:
            return 0
        size = _plain_size(use.code)
        return size if size > _plain_size(self.expectations.body) else 0

    def _on_use(self, use: Expected, trial: Trial) -> Difference | None:
        if isinstance(trial.result, LimitError) and (size := self._enlarged_size(use)):
            self.too_large = size
            return None
        return self._difference(use, program_of(use.code), trial)

    def _under_each_name(self, use: Expected) -> Iterator[Difference]:
        program, variable = program_of(use.code), self.expectations.variable
        watched = Watched(program, self.env, self.task.budget)
        self.work_left -= watched.trial.work
        if found := self._on_use(use, watched.trial):
            yield found
        if found or not watched.trial.has_value:
            return
        for term, bug in self._names_to_try(watched):
            name = term.value
            named = respelled(program, variable, name, in_part=use.variety is Variety.NAME)
            if named and (found := self._difference(use, named, self._attempt(named))):
                how = "captures a variable of the code that uses it"
                if bug is Kind.CAPTURED:
                    how = "goes wrong where a variable hides a name in its template"
                if use.detail == THROUGH_FUNCTION:
                    found = self._with_fewer_calls(found, name)
                yield found._replace(how=how, bug=bug, error=None, term=term)

    def _names_to_try(self, watched: Watched) -> list[tuple[Identifier, Kind]]:
        """Each open name of the expansion, with the bug that it would be."""
        bound = watched.made_up | watched.binders
        names = [(term, Kind.CAPTURE) for term in bound.values()]
        if self.task.may_rebind_helpers:
            helpers = {} if self.expectations.is_stated else watched.helper_macros
            mentioned = (watched.mentions | helpers).items()
            names += [(term, Kind.CAPTURED) for name, term in mentioned if name not in bound]
        left_alone = {*self.task.never_rebound, *self.expectations.open_names}
        return [
            (term, bug)
            for term, bug in names
            if term.value not in left_alone and self.expectations.variable not in term.value
        ]

    def _with_fewer_calls(self, found: Difference, name: str) -> Difference:
        """The function gives what it gets, so the same is expected without any call of it."""
        for index in reversed(range(len(_calls_of(name, found.example)))):
            function, parens = _calls_of(name, found.example)[index]
            argument = parens.items[0].items
            plain = becomes([function, parens], argument if len(argument) == 1 else [parens])
            fewer = tuple(map(as_users, edited(found.example, [plain])))
            found = self._difference(found.use, fewer, self._attempt(fewer)) or found
        return found

    def _difference(self, use: Expected, program: Program, trial: Trial) -> Difference | None:
        if self._has_wrong_result(use, trial):
            return _wrong_result(use, *self._with_fewer_probes(program, trial))
        return (
            (None if use.fails else self._wrong_evaluation(use, program, trial))
            or _wrong_text(use, program, "raises", use.error, trial.error_text)
            or _wrong_text(use, program, "prints", use.output, "".join(trial.output))
        )

    def _with_fewer_probes(self, program: Program, trial: Trial) -> tuple[Program, Trial]:
        """Only those that it needs to go wrong in the same way."""
        found = [(program, trial)]

        def fails(labels: list[str]) -> bool:
            fewer = without_probes(program, but=labels)
            other = self._attempt(fewer) if self.work_left > 0 else None
            if other and (other.outcome() == trial.outcome() or other.exp is trial.exp is None):
                found.append((fewer, other))
            return found[-1][0] is fewer

        fewest(list(probes_in(program)), fails)
        return found[-1]

    def _has_wrong_result(self, use: Expected, trial: Trial) -> bool:
        if isinstance(trial.result, MoeError):
            return not use.fails or isinstance(trial.result, SeriousError)
        if use.fails:
            return "values" in self.task.compared or use.error is not None
        return "values" in self.task.compared and not _fits(use.value, comparable(trial.result))

    def _wrong_evaluation(self, use: Expected, program: Program, trial: Trial) -> Difference | None:
        right, got = use.evaluated, trial.printed_by_user
        if got == right:
            return None
        labels = probes_in(program)
        if self.expectations.has_probes_only:
            got = [line for line in got if line in labels]
        fault = _wrong_count(right, got, labels) if "counts" in self.task.compared else None
        if fault is None and "order" in self.task.compared:
            fault = _wrong_order(right, got, each_once="counts" not in self.task.compared)
        if fault is None:
            return None
        how, bug, telling = fault
        counts = (each.evaluated.count(telling[0]) for each in self.expectations.uses)
        if bug is Kind.TWICE and max(counts) > 1:
            bug = Kind.FAILED_CHECK  # it is the body of a loop, so to bind it once would be no cure
        right, got = ([e for e in each if e in telling or e not in labels] for each in (right, got))
        remark = f"should print {_lines(right)}, but prints {_lines(got)}"
        return Difference(use, how, without_probes(program, but=telling), remark, bug, telling[0])


Misstep = tuple[str, Kind, list[str]]  # how it differs, which bug that is, and the telling lines


def _wrong_count(right: list[str], got: list[str], labels: Collection[str]) -> Misstep | None:
    should, does = Counter(right), Counter(got)
    wrong = [line for line in dict.fromkeys(got + right) if does[line] != should[line]]
    for label in (line for line in wrong if line in labels):
        name = called(label)
        if should[label] == 0:
            return f"evaluates {name} when it should not", Kind.EARLY, [label]
        if does[label] == 0:
            return f"does not evaluate {name} when it should", Kind.FAILED_CHECK, [label]
        if does[label] < should[label]:
            return f"evaluates {name} too seldom", Kind.FAILED_CHECK, [label]
        often = how_often(does[label]) if should[label] == 1 else "too often"
        return f"evaluates {name} {often}", Kind.TWICE, [label]
    return ("changes what the code of its use prints", Kind.FAILED_CHECK, wrong) if wrong else None


def _wrong_order(right: list[str], got: list[str], each_once: bool) -> Misstep | None:
    if each_once:  # then only the first evaluation of each has a place
        both = set(right) & set(got)
        right, got = ([e for e in dict.fromkeys(each) if e in both] for each in (right, got))
    for wanted, found in zip(right, got, strict=True):
        if wanted != found:
            return "evaluates its arguments in the wrong order", Kind.ORDER, [found, wanted]
    return None


def _wrong_result(use: Expected, program: Program, trial: Trial) -> Difference:
    right = "fail" if use.fails else f"give {_text(use.value)}"
    remark = f"should {right}, but {trial.outcome()}"
    error = trial.result if isinstance(trial.result, MoeError) else None
    if any(warning.kind is Kind.SPLIT for warning in trial.warnings):
        how = "splits an argument that has an operator"
        return Difference(use, how, program, remark, Kind.SPLIT)
    how = "does not fail on a use where it should" if use.fails else "gives the wrong value"
    if isinstance(error, LimitError):
        how = "does not finish on a use that it should take"
    elif error is not None:
        how = f"{'fails on' if trial.exp else 'refuses'} a use that it should take"
    return Difference(use, how, program, remark, error=error)


def _wrong_text(
    use: Expected, program: Program, verb: str, right: str | None, got: str | None
) -> Difference | None:
    if right is None or got == right:
        return None
    wanted, found = (
        "another error" if text is None else shortened(string_text(text), MAX_SHOWN)
        for text in (right, got)
    )
    remark = f"should {verb.removesuffix('s')} {wanted}, but {verb} {found}"
    return Difference(use, f"{verb} the wrong text", program, remark)


@lru_cache(5_000)
def _plain_size(code: str) -> int:
    return size_of(without_probes(program_of(code)))


def _calls_of(name: str, program: Program) -> list[tuple[Node, Parens]]:
    return [
        (function, parens)
        for group in each_of(Group, program)
        for function, parens in pairwise(group.items)
        if function == Identifier(name) and isinstance(parens, Parens) and len(parens.items) == 1
    ]


def _fits(expected: Comparable, got: Comparable) -> bool:
    if isinstance(expected, list) and isinstance(got, list):
        pairs = zip(expected, got, strict=False)
        return len(expected) == len(got) and False not in [_fits(*pair) for pair in pairs]
    return expected is None or expected == got


def _text(value: Comparable) -> str:
    if isinstance(value, list):
        return shortened(f"[{', '.join([_text(item) for item in value])}]", MAX_SHOWN)
    return "a function" if value is None else shortened(value, MAX_SHOWN)


def _lines(lines: list[str]) -> str:
    return shortened(", ".join(map(string_text, lines)), MAX_SHOWN) or "nothing"
