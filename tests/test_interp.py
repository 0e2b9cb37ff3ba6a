"""`interp` substitutes. It and the views must agree with an evaluator that keeps an environment."""

import pytest
import reference
from conftest import new_session
from programs import (
    SPELLINGS,
    agree,
    entries,
    first_disagreement,
    generate,
    outcome_of,
    running,
    subtrees,
)

import moe
from moe.core import exp, state
from moe.core.interp import _taken_part, branch, interp
from moe.core.printing import show
from moe.core.stack import Stack
from moe.explain.stepper import Stepper
from moe.parse.kept import with_scopes_kept
from moe.parse.precedence import right_binding
from moe.parse.scope import Scope
from moe.parse.table import Table
from moe.session.driver import Driver
from moe.session.recovering import Recovering
from shrubbery.source import Source

SEEDS = range(250)


@pytest.fixture(scope="module")
def programs():
    return [generate(seed) for seed in SEEDS]


def expanding(text, write):
    return running(moe.expand(text), write)


def stepping(text, write):
    """The value of an expression is its last state."""
    stepper = Stepper(new_session(max_steps=10**6))
    stepper.session.machine.output = write
    values = []
    for shown in stepper.states(Source(text, "<text>")):
        write(shown.printed)
        if shown.after is None:
            values.append(shown.line.partition("  // ")[0])
    return values


@pytest.mark.parametrize(
    ("run", "seeds"), [(running, SEEDS), (expanding, SEEDS[:80]), (stepping, SEEDS[:60])]
)
def test_substitution_agrees_with_environments(run, seeds):
    disagreement = first_disagreement(seeds, run)
    assert disagreement is None, str(disagreement)


def typing(texts, write):
    """One session takes the texts in turn. Where one is refused, a file would print nothing."""
    session, values, output = new_session(max_steps=10**6), [], []
    session.machine.output = output.append
    for text in texts:
        driver = Driver(session)
        steps = driver.expand(Source(text, "<text>"))
        try:
            driver.perform(steps, lambda value: values.append(show(value)))
        except moe.MoeError:
            write("".join(output))
            raise
    write("".join(output))
    return values


def redefines(program):
    """In the REPL, unlike a file, that also changes the code above."""
    session = new_session()
    Recovering(session).expand(Source(program.text, "<text>"))
    names = [(key, binding.mark) for key, binding in session.table.definitions]
    return len(set(names)) < len(names)


def test_a_session_that_gets_one_group_at_a_time_agrees(programs):
    plain = [program for program in programs[:120] if not redefines(program)]
    assert len(plain) > 80
    for program in plain:
        assert agree(program.expected, outcome_of(typing, entries(program.tree))), program.text


@pytest.mark.parametrize(
    ("function", "right", "wrong"),
    [
        (Table._choose, "self.horizon is not None", "False"),
        (Scope._further_down, "body.is_finished", "False"),
        (Stepper._states, "Driver(self.session.fork(report=discard)).expand(source)", "pass"),
    ],
)
def test_the_property_catches_a_fault_planted_in_the_stepper(function, right, wrong, plant):
    plant(function, right, wrong)
    assert first_disagreement(SEEDS, stepping) is not None


SUBST = ".subst(binder, values)"
FAULTS = [
    (exp.IdE.subst, "self.variable.position", "-1"),
    (exp.FunE.subst, SUBST, ""),
    (exp.AppE.subst, "self.free ^ binder", "0"),
    (exp.AppE.subst, "self.subst_operands(binder, values)", "self.operands"),
    (exp.ListE.subst, "values), self", "values)[::-1], self"),
    (exp.QuoteE.subst, "values), self", "values)[::-1], self"),
    (exp.OpE.subst, "left, right =", "right, left ="),
    (exp.OpE.subst, "right" + SUBST, "right"),
    (exp.PrefixE.subst, SUBST, ""),
    (exp.LogicE.subst, "self.right" + SUBST, "left"),
    (exp.IfE.subst, "self.then", "self.otherwise"),
    (exp.IfE.subst, "self.otherwise", "self.then"),
    (exp.IfE.subst, "[0]" + SUBST, "[0]"),
    (exp.LetE.subst, "body" + SUBST, "body"),
    (exp.LetE.subst, "[0]" + SUBST, "[0]"),
    (exp.Clause.subst, SUBST, ""),
    (exp.MatchE.subst, "clauses, self", "clauses[::-1], self"),
    (branch, "return exp.otherwise", "return exp.then"),
    (interp, "values[0], values[1]", "values[1], values[0]"),
    (interp, "!= len(fun.params)", "< len(fun.params)"),
    (interp, "subst(fun.binder, values)", "subst(fun.binder, values[::-1])"),
    (interp, "list_of(values)", "list_of(values[::-1])"),
    (interp, "redex.operator.apply(values[0], machine)", "values[0]"),
    (interp, "is redex.operator.apply()", "is not redex.operator.apply()"),
    (interp, "stack.expect_boolean(redex)", "pass"),
    (interp, "faults.check_boolean(values[0], redex)", "pass"),
    (Stack.next_redex, "apply(left, right", "apply(right, left"),
    (Stack.next_redex, "values.append(value)", "values.insert(0, value)"),
    (_taken_part, "apply(left, right", "apply(right, left"),
    (exp.PlaceE.subst, "self.variable.position", "0"),
    (exp.AssignE.subst, "self.target" + SUBST, "self.target"),
    (exp.TryE.subst, "self.handler" + SUBST, "self.handler"),
    (exp.CellsE.subst, SUBST, ""),
    (state.enter_let, "place if place and variable.is_mutable else value", "value"),
    (state.enter_cells, "for cell in exp.cells", "for cell in exp.cells[1:]"),
    (state.assign, "machine.write(target, value)", "pass"),
    (state.assign, "return VOID", "return value"),
    (Stack.handler_for, "del frames[nearest:]", "del frames[nearest]"),
    (Scope._further_down, "mark is None or self.functions > body.functions", "mark is None"),
    (with_scopes_kept, "if expansion.is_hygienic", "if False"),
    (right_binding, "if macro.groups_right", "if False"),
    (Stack.enter_call, " and type(frames[-1]) is AppE", ""),
]


@pytest.mark.parametrize(
    ("function", "right", "wrong"), FAULTS, ids=lambda each: getattr(each, "__qualname__", None)
)
def test_the_property_catches_a_planted_fault(function, right, wrong, plant):
    plant(function, right, wrong)
    assert first_disagreement(SEEDS) is not None


def test_most_programs_run_to_a_value(programs):
    finished = [program for program in programs if program.expected.error is None]
    assert 0.8 <= len(finished) / len(programs) <= 0.97


def test_every_form_occurs(programs):
    trees = [tree for program in programs for tree in subtrees(program.tree)]
    assert {form for form, *_ in trees} == set(SPELLINGS)
    assert {tree[1] for tree in trees if tree[0] == "variable"} >= {*reference.BUILTINS, "println"}
    assert {len(tree[1]) for tree in trees if tree[0] == "fun"} == {0, 1, 2, 3}
    assert {len(tree[1]) for tree in trees if tree[0] == "together"} == {1, 2}


def test_the_common_errors_occur(programs):
    errors = {program.expected.error for program in programs}
    assert errors >= {"division by zero", "not a number", "wrong number of arguments"}


def test_tail_calls_take_no_space():
    program = """
fun loop(n): if n == 0 | "done" | (let m = n - 1: match 'x' | 'x': loop(m))
fun all(n): n == 0 || n > 0 && all(n - 1)
loop(2000)
all(2000)"""
    assert moe.Session(max_depth=3).run(program) == ["done", True]


def test_deep_recursion_through_a_builtin():
    program = "fun depth(n): if n == 0 | 0 | 1 + first(map(depth, [n - 1]))\ndepth(20000)"
    assert moe.run(program) == [20000]
