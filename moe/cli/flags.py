"""The commands, their flags, and their help."""

from __future__ import annotations

import argparse
import sys
from typing import Any, NoReturn

from moe import __version__
from moe.cli.arguments import Arguments
from moe.host.paths import with_wildcards_expanded

_ABOUT = """\
Moe is a small language for learning macros. A macro is a function from code to
code, and it runs before the program does. Save this as twice.moe:

  macro 'twice(%e)': '(%e) + (%e)'
  twice(3 * 7)

Then `moe run twice.moe` prints 42, and `moe expand twice.moe` prints the code
that the macro wrote. Plain `moe` opens a REPL, and `moe learn` a course."""

_EXIT_CODES = """\
`moe COMMAND --help` tells more. The exit code is 0 on success, 1 for an error
in the program, and 2 for wrong usage or a file that cannot be read."""

_RUN = """\
Expand all the macros of a program, then run it. Each top-level expression
prints its value; a check that holds prints nothing.

  moe run homework.moe
  moe run -e "match '1 + 2' | '%a + %b': '%b + %a'"
  echo "1 + 2" | moe run -"""

_EXPAND = """\
Print the program as it is once every macro has been expanded. The output is
Moe, and runs to the same values. A variable is renamed only where its own name
would mean something else.

  moe expand homework.moe
  moe expand --python homework.moe
  moe expand --steps --only cond homework.moe"""

_STEP = """\
Evaluate a program one reduction at a time, with its macro uses kept folded.
On a terminal, the arrow keys go forward and back.

  moe step homework.moe
  moe step --plain -e "import sugar; and(1 < 2, 2 < 3)" """

_LINT = """\
Find a macro's bugs with no test written: capture, arguments that are split or
evaluated twice, rules that are never chosen, and more. Each finding has a small
program that goes wrong. What it cannot try gets a note: put a use in the file,
and it will start from that. You never see the program run.

  moe lint homework.moe

To silence one, put `// lint: allow CODE` above the macro."""

_MACROFY = """\
Find code that a macro in scope could have written, and propose the use. Each
proposal is proved to expand to the same program.

  moe macrofy --diff homework.moe"""

_READ = """\
Draw the groups and terms that a text is read as. This is what a macro gets,
and the place to look when indentation surprises you.

  moe read -e "if x | f(1) | 2" """

_REPL = """\
Type Moe and see its values. Type :help there for the commands. Piped input is
run with no prompts, and goes on after an error.

  moe repl homework.moe"""

_LEARN = """\
Open the REPL at the next unsolved exercise, or at the one that you name. An
assignment's folder is an exercise too.

  moe learn
  moe learn delay"""

_LSP = """\
Serve the Language Server Protocol on standard input and output. An editor
starts this, to show errors as you type, and expansions on hover. It needs the
extra `moe-lang[editor]`; docs/editors.md has the set-up."""

_GRADE = """\
Run an assignment's checks against submissions. One submission gets feedback,
and a class gets a table. A folder or zip holds a class, as Canvas, Moodle,
Blackboard, Brightspace and Gradescope export it; any other file is one
submission. The rows that need a look are listed on standard error.

  moe grade hw3 my_answer.moe
  moe grade hw3 submissions.zip --format csv --feedback feedback > scores.csv
  moe grade hw3 submissions.zip --gradebook grades.csv --column "HW 3" > new.csv"""

_ASSIGNMENT = """\
Prepare an assignment. It is a folder with assignment.toml, tests.moe,
README.md, starter.moe and solution.moe.

  moe assignment new hw3
  moe assignment verify hw3
  moe assignment release hw3 hw3-students"""

_TEX = """\
Expand a TeX document's own macros, and leave all else byte for byte. For a
paper in several files, this gives one file, and has TeX confirm that its pages
are the same:

  moe tex --inline --verify paper.tex -o submitted.tex"""

_WEAVE = """\
Run a Markdown handout: its @@ formulas are computed and typeset, and each moe
block is followed by its results.

  moe weave handout.md -o woven.md"""

_SHARED_HELP = {
    "-e": "take this text, not a file",
    "--hygienic": "make every macro hygienic",
    "--compile": "compile to Python: the same results, much sooner",
    "--html": "write the steps as one web page",
}

Flags = argparse._ActionsContainer  # a command, or a group of its flags


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # A fixed width spares every start the import of `shutil`.
        def formatter(prog: str) -> argparse.HelpFormatter:
            return argparse.RawDescriptionHelpFormatter(prog, width=80)

        super().__init__(formatter_class=formatter, allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        from moe.diagnostics.render import printable

        self.exit(2, f"error: {printable(message)}\nhelp: see `{self.prog} --help`\n")


def _count(text: str) -> int:
    digits = text.replace(",", "").replace("_", "")
    if not (digits.isascii() and digits.isdigit() and len(digits) < 19 and int(digits) > 0):
        raise argparse.ArgumentTypeError(f"expected a positive whole number, but got `{text}`")
    return int(digits)


def _flag(command: Flags, usage: str, help: str = "", **options: Any) -> None:
    """`usage` is as the help shows it: `--plain` or `--html PAGE`. An `N` is a count."""
    flag, _, value = usage.partition(" ")
    if value:
        options |= {"metavar": value, "type": _count if value == "N" else str}
    else:
        options["action"] = "store_true"
    command.add_argument(flag, help=help or _SHARED_HELP[flag], **options)


def _add_program(command: Flags) -> None:
    source = command.add_mutually_exclusive_group(required=True)
    source.add_argument("file", nargs="?", metavar="FILE", help="a file, or - for standard input")
    _flag(source, "-e TEXT", dest="text")


def _add_language_flags(command: Flags) -> None:
    _flag(command, "--hygienic")
    warnings = command.add_mutually_exclusive_group()
    _flag(warnings, "--no-warnings", "show no warnings")
    _flag(warnings, "--strict", "treat a warning as an error")
    _flag(command, "--max-steps N", "let each top-level form run for N steps")
    _flag(command, "--max-depth N", "allow N pending calls (default 1,000,000)")


def _run(command: Flags) -> None:
    _add_program(command)
    _add_language_flags(command)
    _flag(command, "--compile")


def _expand(command: Flags) -> None:
    _add_program(command)
    _add_language_flags(command)
    _flag(command, "--python", "print the Python that it compiles to")
    _flag(command, "--steps", "show each expansion")
    _flag(command, "--only NAME", "show only this macro's steps; may be repeated", action="append")
    _flag(command, "--hide NAME", "leave out this macro's steps; may be repeated", action="append")
    _flag(command, "--html PAGE")


def _step(command: Flags) -> None:
    _add_program(command)
    _add_language_flags(command)
    _flag(command, "--core", "also show what the macros wrote")
    output = command.add_mutually_exclusive_group()
    _flag(output, "--plain", "print the states, one to a line")
    _flag(output, "--html PAGE")


def _lint(command: Flags) -> None:
    command.add_argument("paths", nargs="*", metavar="FILE", help="a file, or - for standard input")
    _flag(command, "-e TEXT", dest="text")
    command.add_argument("--format", choices=("text", "json"), help="how to print the findings")
    _flag(command, "--hygienic")


def _macrofy(command: Flags) -> None:
    _add_program(command)
    _flag(command, "--hygienic")
    _flag(command, "--diff", "print a patch")
    _flag(command, "--write", "rewrite the file")


def _read(command: Flags) -> None:
    _add_program(command)
    _flag(command, "--json", "print the tree as nested lists")


def _repl(command: Flags) -> None:
    command.add_argument("file", nargs="?", metavar="FILE", help="a file to load first")
    _add_language_flags(command)
    _flag(command, "--compile")


def _learn(command: Flags) -> None:
    command.add_argument("file", nargs="?", metavar="EXERCISE", help="a name, number or folder")


def _lsp(command: Flags) -> None:
    _flag(command, "--stdio", "the default; some editors pass it")


def _grade(command: Flags) -> None:
    command.add_argument("folder", metavar="ASSIGNMENT", help="the assignment's folder")
    command.add_argument("paths", nargs="+", metavar="PATH", help="a file, a folder or a zip")
    formats = ("text", "csv", "json", "junit", "gradescope")
    command.add_argument("--format", choices=formats, help="how to print the results")
    _flag(command, "--feedback DIR", "write each student a file, on visible checks only")
    _flag(command, "--published", "in those files, leave out only hidden checks")
    _flag(command, "--gradebook FILE", "print a course site's gradebook, with the scores in it")
    _flag(command, "--column NAME", "the gradebook's column to fill")
    _flag(command, "--html PAGE", "also write a page on the whole class")
    _flag(command, "--single", "take each folder or zip as one submission")
    _flag(command, "--workers N", "use N processes (default: one per core)")


def _assignment(command: argparse.ArgumentParser) -> None:
    actions = command.add_subparsers(dest="action", required=True, metavar="ACTION")
    for name, output, summary in (
        ("new", "", "make a working assignment to start from"),
        ("verify", "", "prove that the solution gets full marks, and the starter does not"),
        ("release", "OUT", "write the students' copy, with no solution and no secret check"),
        ("gradescope", "OUT.zip", "write an autograder zip that needs no network"),
    ):
        action = actions.add_parser(name, help=summary, description=summary.capitalize() + ".")
        action.add_argument("folder", metavar="DIR", help="the assignment's folder")
        if output:
            action.add_argument("output", metavar=output, help="where to write it")


def _add_document(command: Flags) -> Flags:
    """Gives the group of `-o`, for a flag that cannot go with it."""
    command.add_argument("file", nargs="?", metavar="FILE", help="by default, standard input")
    output = command.add_mutually_exclusive_group()
    _flag(output, "-o OUT", "write this file, whole or not at all", dest="output")
    return output


def _tex(command: Flags) -> None:
    _add_document(command)
    _flag(command, "--keep NAME", "leave this macro alone; may be repeated", action="append")
    _flag(command, "--trace", "show each step of the queue")
    _flag(command, "--inline", "join its files, and expand more kinds of definition")
    _flag(command, "--verify", "typeset it, and keep what would change the pages")
    engines = ("pdflatex", "xelatex", "lualatex", "latex", "pdftex")
    help = "for --verify: pdflatex (the default), xelatex, lualatex, latex or pdftex"
    _flag(command, "--engine TEX", help, choices=engines)


def _weave(command: Flags) -> None:
    output = _add_document(command)
    _flag(output, "--check", "exit with 1 if a result is stale")


# Each has a module of the same name in this package.
COMMANDS = {
    "run": ("run a program", _RUN, _run),
    "repl": ("type programs one entry at a time", _REPL, _repl),
    "learn": ("work through the exercises", _LEARN, _learn),
    "lint": ("find the bugs in a file's macros", _LINT, _lint),
    "expand": ("print a program with its macros expanded", _EXPAND, _expand),
    "step": ("evaluate a program one step at a time", _STEP, _step),
    "macrofy": ("find code that a macro could have written", _MACROFY, _macrofy),
    "read": ("draw the tree of groups and terms", _READ, _read),
    "lsp": ("serve an editor", _LSP, _lsp),
    "grade": ("grade submissions", _GRADE, _grade),
    "assignment": ("make, verify and release an assignment", _ASSIGNMENT, _assignment),
    "tex": ("expand a TeX document's own macros", _TEX, _tex),
    "weave": ("run a Markdown handout", _WEAVE, _weave),
}


def parse_flags(words: list[str]) -> Arguments:
    words = _attach_text(words) or ["repl"]
    if words[0] in COMMANDS:
        _, description, add_flags = COMMANDS[words[0]]
        command = _Parser(prog=f"moe {words[0]}", description=description)
        add_flags(command)
        arguments = command.parse_args(words[1:], Arguments(words[0]))
        arguments.paths = with_wildcards_expanded(arguments.paths)
        return arguments
    parser = _Parser(prog="moe", description=_ABOUT, epilog=_EXIT_CODES)
    parser.add_argument("--version", action="version", version=f"moe {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, (summary, _, _) in COMMANDS.items():
        commands.add_parser(name, help=summary)
    if not words[0].startswith("-"):
        parser.error(_unknown_command(words[0]))
    parser.parse_args(words)
    parser.print_help(sys.stderr)
    raise SystemExit(2)


def _attach_text(words: list[str]) -> list[str]:
    """Let the text after `-e` start with a minus sign."""
    if "-e" in words[:-1]:
        index = words.index("-e")
        if words[index + 1].startswith("-"):
            words[index : index + 2] = [f"-e={words[index + 1]}"]
    return words


def _unknown_command(word: str) -> str:
    from moe.diagnostics.suggest import did_you_mean

    guess = did_you_mean(word, COMMANDS)
    if word.lower().endswith(".moe"):
        guess = f"did you mean `moe run {word}`?"
    return f"there is no command `{word}`" + (f"; {guess}" if guess else "")
