"""The rules of docs/architecture.md: which way imports point, and who may touch what."""

import ast
import re
import subprocess
import sys
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).parent.parent
SOURCES = [*(ROOT / "moe").rglob("*.py"), *(ROOT / "shrubbery").rglob("*.py")]

# From the bottom up. A package may import those of its own layer, but not in a circle.
LAYERS = [
    {"shrubbery"},
    {"moe.diagnostics"},
    {"moe.syntax"},
    {"moe.core"},
    {"moe.parse"},
    {"moe.session"},
    {"moe.uses", "moe.names"},
    {"moe.explain", "moe.linter", "moe.assist", "moe.compile"},
    {"moe.host"},
    {"moe.grader", "moe.course", "moe.handouts"},
    {"moe", "moe.cli", "moe.repl", "moe.lsp"},
]
HEIGHTS = {name: height for height, names in enumerate(LAYERS) for name in names}


def layer_of(module):
    parts = module.split(".")
    return ".".join(parts[:2]) if ".".join(parts[:2]) in HEIGHTS else parts[0]


def name_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


@cache
def nodes_of(path):
    return list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))


def imports_in(path):
    """Those inside functions count, and so do those that only a type checker follows."""
    for node in nodes_of(path):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def below(layer):
    return [path for path in SOURCES if HEIGHTS[layer_of(name_of(path))] < HEIGHTS[layer]]


def test_imports_point_down():
    upward = [
        (name_of(path), module)
        for path in SOURCES
        for module in imports_in(path)
        if module != "moe"  # for its folder; it loads nothing until it is asked to
        and HEIGHTS.get(layer_of(module), 0) > HEIGHTS[layer_of(name_of(path))]
    ]
    assert upward == []


def test_nothing_below_the_host_has_a_file_an_output_a_thread_or_a_process():
    harmless = """__future__ bisect collections contextlib copy dataclasses decimal difflib enum
        fractions functools itertools keyword math moe operator random re shrubbery string sys heapq
        textwrap typing unicodedata"""
    needs = set()
    for path in below("moe.host"):
        modules = {name.partition(".")[0] for name in imports_in(path)} - set(harmless.split())
        names = {ast.unparse(n) for n in nodes_of(path) if isinstance(n, (ast.Name, ast.Attribute))}
        names &= {"open", "print", "input", "sys.stdin", "sys.stdout", "sys.stderr", "__import__"}
        needs |= {(name_of(path), need) for need in modules | names}
    assert needs == {
        ("moe.diagnostics.render", "wcwidth"),
        ("shrubbery.stack", "gc"),
        ("shrubbery.stack", "_thread"),  # for a lock
        ("shrubbery.python310", "threading"),
        ("shrubbery.python310", "ctypes"),
    }


def test_only_the_expander_and_the_machine_assign_their_fields():
    assigned = [
        (name_of(path), ast.unparse(node))
        for path in SOURCES
        for node in nodes_of(path)
        if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store)
        if re.search(r"(expander|machine)\.", ast.unparse(node))
    ]
    assert assigned == []


def test_run_imports_no_dependency(tmp_path):
    (tmp_path / "a.moe").write_text("import sugar\nforce(delay: 1)\n")
    script = "import sys, moe.cli; moe.cli.main(['run', sys.argv[1]]); print(*sys.modules)"
    command = [sys.executable, "-S", "-c", script, tmp_path / "a.moe"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    value, *modules = done.stdout.split()
    packages = {name.partition(".")[0] for name in modules}
    assert value == "1"
    assert packages - sys.stdlib_module_names == {"__main__", "moe", "shrubbery"}
    assert "argparse" not in packages
    assert "moe.compile" not in modules


def test_no_import_cycle():
    modules = {name_of(path): path for path in SOURCES}
    graph = {
        name: {
            other if other in modules else other.rpartition(".")[0] for other in imports_in(path)
        }
        - {name, "moe"}
        for name, path in modules.items()
    }
    graph["moe.core.values"].remove("moe.core.exp")  # as on the slides, each type holds the other
    assert len(list(TopologicalSorter(graph).static_order())) >= len(modules)


def test_every_error_is_given_a_kind():
    unsaid = [
        (name_of(path), node.lineno)
        for path in SOURCES
        for node in nodes_of(path)
        if isinstance(node, ast.Call) and ast.unparse(node.func) in ("MoeError", "RefusalError")
        if len(node.args) < 4 and "kind" not in [each.arg for each in node.keywords]
    ]
    assert unsaid == []


def test_only_throws_searches_a_message():
    said = r"[\w.\[\]]+\.(message|help|feedback|fault|hint)\b"
    searching = rf" in {said}|{said}\.(starts|ends)with|re\.\w+\(.*{said}"
    found = [
        name_of(path)
        for path in SOURCES
        for node in nodes_of(path)
        if isinstance(node, (ast.Compare, ast.Call)) and re.search(searching, ast.unparse(node))
    ]
    assert set(found) == {"moe.session.running_checks"}


def test_run_has_no_type_in_quotes(tmp_path):
    """`typing` compiles each, and the first call of `compile` takes a twentieth of a start."""
    (tmp_path / "a.moe").write_text("macro 'm(%e)': '%e'\nm(1)\n")
    script = "import sys, typing; typing.compile = None; import moe.cli; moe.cli.main(sys.argv[1:])"
    command = [sys.executable, "-S", "-c", script, "run", tmp_path / "a.moe"]
    assert subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout == "1\n"
