"""Plants small faults in Moe, one at a time, and lists those that the nearest tests miss.

usage: python tests/mutants.py COUNT [SEED [PACKAGE...]]

COUNT mutants are drawn from each package. They are made by Cosmic Ray (the `mutants` extra), in a
copy of the project.
"""

import ast
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from importlib.util import cache_from_source
from itertools import islice
from pathlib import Path

from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code
from cosmic_ray.plugins import get_operator, operator_names

ROOT = Path(__file__).parent.parent
SECONDS_FOR_A_MUTANT = 90

# The quickest come first, since a run stops at its first failure.
LANGUAGE_TESTS = ["language", "test_examples.py", "test_api.py"]
MESSAGE_TESTS = ["test_diagnostics.py", "test_advice.py"]
NEAREST_TESTS = {
    "syntax": [*LANGUAGE_TESTS, *MESSAGE_TESTS],
    "parse": [*LANGUAGE_TESTS, *MESSAGE_TESTS],
    "session": [*LANGUAGE_TESTS, "test_session.py", *MESSAGE_TESTS],
    "uses": ["test_like_solution.py", "test_stated_uses.py"],
    "linter": ["test_lint.py", "test_lint_reach.py"],
}
# These few tests, which run up to a limit or verify an assignment, take longer than all the rest.
QUICK_TESTS = "not (runaway or each_limit or verify or recipe)"

# Cosmic Ray would also turn `+` into `>>` and `==` into `is`, which nobody writes by mistake.
LIKELY_SLIPS = re.compile(
    r"core/(AddNot|NumberReplacer|ZeroIterationForLoop|Replace\w+With\w+"
    r"|ReplaceUnaryOperator_Delete_(Not|USub)"
    r"|ReplaceBinaryOperator_(Add_Sub|Sub_Add|Mul_Add|FloorDiv_Mul|BitOr_BitAnd|BitAnd_BitOr)"
    r"|ReplaceComparisonOperator_(Eq_NotEq|NotEq_Eq|Is_IsNot|IsNot_Is|Lt_LtE|LtE_Lt|Gt_GtE|GtE_Gt))"
)
OPERATORS = [get_operator(n)() for n in sorted(operator_names()) if LIKELY_SLIPS.fullmatch(n)]


def exempt_parts(source):
    """The annotations, the type aliases and the tuning constants."""
    module = ast.parse(source)
    for node in ast.walk(module):
        yield from filter(None, (getattr(node, name, None) for name in ("annotation", "returns")))
    for statement in module.body:
        if isinstance(statement, ast.Assign | ast.AnnAssign):
            if isinstance(statement.value, ast.Constant | ast.BinOp):
                yield statement


def mutations_of(path):
    source = path.read_text(encoding="utf-8")
    exempt = [
        ((part.lineno, part.col_offset), (part.end_lineno, part.end_col_offset))
        for part in exempt_parts(source)
    ]
    nodes = list(ast_nodes(get_ast(source)))
    for operator in OPERATORS:
        places = (start for node in nodes for start, _ in operator.mutation_positions(node))
        for occurrence, place in enumerate(places):
            if not any(start <= place < end for start, end in exempt):
                yield path, place[0], operator, occurrence


def mutants_of(package, seed):
    """Each mutant's file, line and whole text, in an order that the seed decides."""
    mutations = [each for path in sorted(package.rglob("*.py")) for each in mutations_of(path)]
    random.Random(seed).shuffle(mutations)
    for path, line, operator, occurrence in mutations:
        mutant = mutate_code(path.read_text(encoding="utf-8"), operator, occurrence)
        try:
            ast.parse(mutant)
        except SyntaxError:
            continue
        yield path, line, mutant


def outcome_of_tests(project, tests):
    command = [sys.executable, "-m", "pytest", "-x", "-n0", "-k", QUICK_TESTS, *tests]
    variables = {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}
    try:
        done = subprocess.run(
            command, cwd=project, env=variables, capture_output=True, timeout=SECONDS_FOR_A_MUTANT
        )
    except subprocess.TimeoutExpired:
        return "timed out"
    return "killed" if done.returncode else "survived"


def rewrite(path, source):
    path.write_text(source, encoding="utf-8")
    # Python would trust the old bytecode if the size and the second were the same.
    Path(cache_from_source(path)).unlink(missing_ok=True)


def try_package(project, package, count, seed):
    tests = [f"tests/{name}" for name in (*NEAREST_TESTS[package], "test_transcripts.py")]
    if outcome_of_tests(project, tests) != "survived":
        sys.exit(f"With no mutant, these tests fail or take too long: {' '.join(tests)}")
    outcomes = Counter()
    for path, line, mutant in islice(mutants_of(project / "moe" / package, seed), count):
        original = path.read_text(encoding="utf-8")
        rewrite(path, mutant)
        outcome = outcome_of_tests(project, tests)
        rewrite(path, original)
        outcomes[outcome] += 1
        print(f"{outcome}: {path.relative_to(project)}:{line}")
        for before, after in zip(original.splitlines(), mutant.splitlines(), strict=False):
            if before != after:
                print(f"  - {before.strip()}\n  + {after.strip()}", flush=True)
                break
    return outcomes


def main(count, seed="0", *packages):
    with tempfile.TemporaryDirectory() as folder:
        project = Path(folder) / "project"
        shutil.copytree(ROOT, project, ignore=shutil.ignore_patterns(".*", "web", "node_modules"))
        for package in packages or NEAREST_TESTS:
            outcomes = try_package(project, package, int(count), int(seed))
            print(f"{package}:", ", ".join(f"{n} {word}" for word, n in sorted(outcomes.items())))


if __name__ == "__main__":
    main(*sys.argv[1:]) if sys.argv[1:] else sys.exit(__doc__)
