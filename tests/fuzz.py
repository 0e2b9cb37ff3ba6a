"""Feeds mutated examples to each parser and command. Anything but a located error is a fault.

usage: python tests/fuzz.py COUNT [SEED [TARGET...]]

`test_fuzz.py` runs a few of each. From the command line, memory and each input's time are capped.
"""

import contextlib
import faulthandler
import io
import random
import re
import sys
import tempfile
import traceback
from functools import cache
from pathlib import Path
from unittest import mock

from conftest import new_session
from evaluators import assert_agree
from test_acceptance import cases

import shrubbery
from moe.assist.colours import colours_of
from moe.assist.completion import completions_at
from moe.assist.hover import hover_at
from moe.assist.occurrences import Occurrences
from moe.assist.outline import outline_of
from moe.assist.rename import CannotRenameError, rename
from moe.cli.assignment import main as assignment_command
from moe.cli.flags import parse_flags
from moe.core.printing import show
from moe.diagnostics.edits import edited
from moe.diagnostics.errors import MoeError
from moe.diagnostics.reading import read_program
from moe.diagnostics.sources import SourceFile
from moe.explain.core_program import expanded_text
from moe.explain.expansions import write_steps
from moe.explain.macrofy import macrofy
from moe.explain.stepper import Stepper
from moe.grader.assignment import Assignment
from moe.grader.generating import generated_uses
from moe.grader.release import students_copy, students_tests
from moe.grader.scoring import score
from moe.grader.settings import Limits, Settings, parse_toml, read_settings
from moe.handouts.tex.project import Project
from moe.handouts.tex.state import Options
from moe.handouts.tex.translate import translate
from moe.handouts.weave.document import weave
from moe.linter.files import lint
from moe.names.analysis import Analysis
from moe.repl.entries import is_finished, next_columns, split_entries
from moe.session.driver import Driver
from moe.session.recovering import Recovering
from moe.syntax.walks import nodes_in, replaced
from moe.uses.trials import Budget
from shrubbery.source import Source
from shrubbery.stack import with_deep_stack

ROOT = Path(__file__).parent.parent
SECONDS_PER_INPUT, MEMORY_BYTES = 30, 2 << 30

# Lower limits let more inputs through. The acceptance cases try the real ones.
SMALL_LIMITS = {
    "moe.uses.from_sample.CHOICES": 4,
    "moe.uses.from_sample.CHOICES_PER_SIZE": 2,
    "moe.linter.failures.AMPLE": Budget(),
    "moe.linter.failures.MAX_PARSE_STEPS": 5_000,
    "moe.linter.files.QUICK_PARSE_STEPS": 5_000,
    "moe.linter.effort.EFFORT": 10_000,
    "moe.linter.macros.EXTRA_EFFORT": 2_000,
    "moe.uses.stated.MAX_USES": 8,
    "moe.uses.stated.SMALL_USES": 4,
    "moe.session.driver.TRIAL_STEPS": 5_000,
    "moe.session.session.MAX_PARSE_STEPS": 5_000,
    "moe.explain.stepper.MAX_PARSE_STEPS": 5_000,
    "moe.handouts.weave.session.MAX_RUN_STEPS": 5_000,
    "moe.handouts.tex.state.MAX_WORK_PER_USE": 5_000,
}
PIECES = [
    *"'\"()[]{}:;,|%$#@\\«»\n\t -*=&`~é\r",
    *("...", "\n  ", "\n\n", "~else", "~is", "#'", "#//", "/*", "@@", "```", "##", "0", "99999999"),
    *("@@@", "\\@", "^T", "1e308", "\n> ", "\n- ", "<!--", " error", "\\ifx", "\\fi", "\\edef"),
    *("---\n", "<code ", "\\input", "\\endinput", "../"),
]

ODD_NAMES = ["#{a b}", "#{*x*}", "#{1}", "é", "_", "x_1", "first", "println", "variable", "v", "it"]


def _read_all(pattern):
    return [path.read_text(encoding="utf-8") for path in sorted(ROOT.glob(pattern))]


def _in_cases(suffix):
    sections = (case.values[1] for case in cases() if not case.id.startswith("limits"))
    return sorted(
        {text for files in sections for name, text in files.items() if name.endswith(suffix)}
    )


BLOCKS = re.findall(r"(?ms)^```moe.*?^```\n", "".join(_read_all("docs/*.md")))
PROGRAMS = [
    *_in_cases(".moe"),
    *(block.partition("\n")[2][:-4] for block in BLOCKS),
    *(re.sub("//.*", "", text) for text in _read_all("examples/*.moe") if len(text) < 1500),
]
TEX_PROJECTS = [
    f"{main}\f{part}"
    for main in (
        r"\documentclass[french]{a}\def\n{part}\input{\n} \begin{e}[x]\op\pair{a}\end{e}",
        r"\usepackage{part}\includeonly{part}\include{part}\ifx\a\b\input part \fi\item\a[b=\a]",
        r"\def\a{[1,2]}\subimport*{./}{part}\fbox{\input{part}}\foreach \a in {1}{\title{\a}}",
    )
    for part in (
        r"\newenvironment{e}[1][d]{(#1}{)}\DeclareMathOperator*{\op}{op}\renewcommand\vec{v}\vec",
        r"\NewDocumentCommand\pair{O{a}m}{#1#2}\includegraphics[a={b}]{part}\endinput" + "\n\\a",
        r"\begin{lstlisting}[a=\a]\end{lstlisting}\ExplSyntaxOn\a\ExplSyntaxOff\cite[\a]{b}",
    )
]
EXERCISES = [
    {path.name: path.read_text(encoding="utf-8") for path in sorted(folder.iterdir())}
    for folder in [
        *sorted(ROOT.glob("moe/course/exercises/*")),
        ROOT / "examples/grading/assignment",
    ]
]


@cache
def _tree_of(text):
    with contextlib.suppress(shrubbery.ReadError):
        return shrubbery.read(text)


def grafted(samples, chance):
    """A program with one part in place of another. It can be read, so it gets further."""
    tree = _tree_of(chance.choice(samples))
    nodes = list(nodes_in(tree.items)) if tree else []
    donor = _tree_of(chance.choice(samples)) if chance.random() < 0.3 else tree
    if nodes and donor:
        old = chance.choice(nodes)
        is_group, is_atom = isinstance(old, shrubbery.Group), isinstance(old, shrubbery.Atom)
        others = [
            node
            for node in nodes_in(donor.items)
            if type(node) is type(old)
            or (is_atom and not isinstance(node, shrubbery.Group) and chance.random() < 0.1)
        ]
        new = chance.choice(others or [old])
        if is_group and chance.random() < 0.3:
            new = shrubbery.Group(old.items + new.items)
        with contextlib.suppress(ValueError):
            return shrubbery.write(replaced(tree, lambda node: new if node is old else None))
    return mutated(samples, chance)


def mutated(samples, chance):
    def tokens_of(text):
        return re.findall(r"(?s)\\?\w+|\s+|.", text) or [""]

    tokens = tokens_of(chance.choice(samples))
    for _ in range(chance.choice([1, 1, 1, 2, 2, 4])):
        donor = chance.choice([PIECES, tokens, tokens, tokens_of(chance.choice(samples))]) or [""]
        start, place = chance.randrange(len(donor)), chance.randrange(len(tokens) + 1)
        new = donor[start : start + chance.choice([0, 1, 1, 1, 3, 12])]
        tokens[place : place + chance.choice([0, 1, 1, 2])] = new
    return "".join(tokens)


def oddly_named(samples, chance):
    """One of its names has another spelling, everywhere."""
    text = chance.choice(samples)
    name = chance.choice(re.findall(r"(?<=%)\w+|(?<=macro ')\w+|(?<=def )\w+", text) or ["x"])
    return re.sub(rf"\b{name}\b", chance.choice(ODD_NAMES), text)


def _session(max_steps=5_000):
    return new_session(max_steps=max_steps)


def _expanded(text):
    return expanded_text(_session(), Source(text, "a.moe"))


def reader(text):
    tree = read_program(Source(text, "a.moe"), len)
    assert shrubbery.read(shrubbery.write(tree, 40)) == tree


def expander(text):
    Driver(_session()).run(Source(text, "a.moe"), show)


def recovering(text):
    driver = Recovering(_session())
    driver.run(Source(text, "a.moe"), show)
    assert all(fault.error.line for fault in driver.faults)


def expand_command(text):
    core = _expanded(text)
    assert shrubbery.read(core) is not None
    write_steps(_session(), Source(text, "a.moe"), len, colour=True)


def stepper(text):
    for state in Stepper(_session(40)).states(Source(text, "a.moe")):
        assert state.line and state.with_redex_marked() and state.with_result_marked()


def macrofier(text):
    """Expanding a program gives code that its macros could have written."""
    text += "\n" + _expanded(text)
    new = edited(text, macrofy(Source(text, "a.moe"), _session()).edits)
    before, after = (_expanded(each) for each in (text, new))
    assert len(shrubbery.read(before).items) == len(shrubbery.read(after).items)


def linter(text):
    for finding in lint(_session(), Source(text, "a.moe")):
        assert finding.line and (finding.example is None or shrubbery.read(finding.example))


def compiler(text):
    assert_agree(text, max_steps=5_000)


def editor(text):
    """A rename must give a text that can be read, if the old one could."""
    source = Source(text, "a.moe")
    names = Occurrences(Analysis(_session(), source))
    for found in list(re.finditer(r"\w+", text))[::7][:4]:
        completions_at(_session(), source, found.end())
        hover_at(names, found.start())
        with contextlib.suppress(CannotRenameError):
            edits = rename([names], found.start(), "renamed")["a.moe"]
            assert _tree_of(edited(text, edits)) is not None or _tree_of(text) is None
    outline_of(names.analysis)
    assert all(span.source is source for span, _ in colours_of(names))


def repl_entries(text):
    scope = _session().scope()
    entry = text[: len(text) * 2 // 3]
    assert is_finished(entry, scope) in (True, False) and next_columns(entry, scope).legal
    assert "".join("".join(split_entries(text)).split()) == "".join(text.split())


def tex(text):
    translate(Project(Source(text, "a.tex")), Options())


def tex_project(text):
    """The document, and then after a form feed, its other file. TeX itself is not run."""
    main, _, part = text.partition("\f")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "part.tex").write_bytes(part.encode())
        path = str(Path(folder, "main.tex"))
        project = Project(SourceFile(main, path, path), main.encode())
        for verify in (True, False):
            options = Options(inline=True, verify=verify)
            removed = translate(project, options).removed
            kept = dict.fromkeys(removed[::2])
            assert not kept.keys() & translate(project, options._replace(already_kept=kept)).removed


def weaver(text):
    once = weave(Source(text, "a.md"), len).text
    assert weave(Source(once, "a.md"), len).text == once


def settings(text):
    source = Source(text, "assignment.toml")
    read = read_settings(
        parse_toml(source), source, ["delay waits", "first_of evaluates each once"]
    )
    again = Source(read.as_toml(), "assignment.toml")
    assert read_settings(parse_toml(again), again, read.hints) == read


def grader(text):
    """The tests, and then after a form feed, the submission."""
    tests, _, answer = text.partition("\f")
    limits = Limits(steps=3_000, parse_steps=3_000)
    assignment = Assignment({"tests.moe": tests.encode()}, Settings(limits=limits))
    if any(check.compared for check in assignment.checks.values()):
        assignment.uses = generated_uses(assignment, {"a.moe": answer.encode()}, {})
    assignment.students_copy = students_copy(assignment, students_tests(assignment, {}))
    assert len(score(assignment, "a", {"a.moe": answer.encode()}).checks) == len(assignment.checks)


def verify(text):
    """The tests, and then after a form feed, the solution."""
    tests, _, solution = text.partition("\f")
    settings = 'title = "a"\n[limits]\nsteps = 3000\nparse_steps = 3000\n'
    files = {"assignment.toml": settings, "tests.moe": tests, "solution.moe": solution}
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stderr(io.StringIO()):
        for name, content in {**files, "starter.moe": ""}.items():
            Path(folder, name).write_bytes(content.encode())
        try:
            assignment_command(parse_flags(["assignment", "verify", folder]))
        except MoeError as error:
            raise RefusedError from error


class RefusedError(Exception):
    """A whole assignment is refused, which may be for no one place in it."""


STATED = [f"{e['tests.moe']}\f{e['solution.moe']}" for e in EXERCISES if "~uses" in e["tests.moe"]]
TARGETS = {
    "reader": (reader, PROGRAMS),
    "expander": (expander, PROGRAMS),
    "recovering": (recovering, PROGRAMS),
    "expand": (expand_command, PROGRAMS),
    "stepper": (stepper, PROGRAMS),
    "macrofy": (macrofier, [program for program in PROGRAMS if "macro" in program]),
    "lint": (linter, [program for program in PROGRAMS if "macro" in program]),
    "compiler": (compiler, PROGRAMS),
    "editor": (editor, PROGRAMS),
    "repl": (repl_entries, PROGRAMS),
    "tex": (tex, _in_cases(".tex") + _read_all("examples/*.tex")),
    "inline": (tex_project, TEX_PROJECTS),
    "weave": (weaver, _in_cases("notes.md") + _read_all("examples/*.md") + BLOCKS[:10]),
    "settings": (settings, [files["assignment.toml"] for files in EXERCISES]),
    "grader": (grader, [f"{files['tests.moe']}\f{files['solution.moe']}" for files in EXERCISES]),
    "verify": (verify, STATED),
}


@with_deep_stack
def fuzz(name, count, seed, before_each=lambda text: None):
    """Gives how many inputs were accepted, and each fault with its input."""
    target, samples = TARGETS[name]
    chance, accepted, faults = random.Random(f"{name} {seed}"), 0, []
    with contextlib.ExitStack() as patches:
        for limit, value in SMALL_LIMITS.items():
            patches.enter_context(mock.patch(limit, value))
        for _ in range(count):
            is_moe = samples[0] in PROGRAMS and chance.random() < 0.7
            is_odd = name in ("lint", "grader", "verify") and chance.random() < 0.25
            change = oddly_named if is_odd else grafted if is_moe else mutated
            before_each(text := change(samples, chance))
            try:
                with contextlib.redirect_stdout(io.StringIO()):
                    target(text)
                accepted += 1
            except MoeError as error:
                if error.line is None or f":{error.line}:{error.column}" not in str(error):
                    faults.append((text, f"an error with no place: {error}"))
            except RefusedError:
                pass
            except Exception:
                faults.append((text, traceback.format_exc(-4)))
    return accepted, faults


def main(count, seed=0, *names):
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))

    def watch(text):
        faulthandler.dump_traceback_later(SECONDS_PER_INPUT, exit=True)

    failed = False
    for name in names or TARGETS:
        batches = [min(500, int(count) - start) for start in range(0, int(count), 500)]
        results = [fuzz(name, size, f"{seed} {i}", watch) for i, size in enumerate(batches)]
        faults = [fault for _, found in results for fault in found]
        print(
            f"{name}: {count} inputs, {sum(n for n, _ in results)} accepted, {len(faults)} faults"
        )
        shortest_last = sorted(faults, key=lambda fault: -len(fault[0]))
        for text, report in {r.splitlines()[-3:][0]: (t, r) for t, r in shortest_last}.values():
            print(f"{text!r}\n{report}", flush=True)
        failed |= bool(faults)
    return failed


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
