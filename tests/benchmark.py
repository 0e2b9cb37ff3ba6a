"""Prints the tables of docs/performance.md. Each figure is for a whole process.

usage: python tests/benchmark.py [run] [JOB...]

It runs the `moe` on PATH, and `hy` and `racket` if they are there. Every answer is checked.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from lsp_client import Client

EITHER = {
    "moe": """def_macro either:
  fun (s):
    match s
    | 'either(%a, %b)':
        let t = gensym(): 'let %t = %a: if %t == 0 | %b | %t'
""",
    "hy": "(defmacro either [a b] (setv t (hy.gensym)) `(let [~t ~a] (if (= ~t 0) ~b ~t)))\n",
    "racket": """#lang racket/base
(require (for-syntax racket/base))
(define-syntax (either s)
  (syntax-case s () [(_ a b) #'(let ([t a]) (if (= t 0) b t))]))
""",
}
USE = {
    "moe": "either({0}, {1} + 1)\n",
    "hy": "(print (either {0} (+ {1} 1)))\n",
    "racket": "(either {0} (+ {1} 1))\n",
}
FIB = {
    "moe": "fun fib(n): if n < 2 | n | fib(n - 1) + fib(n - 2)\nfib({0})\n",
    "py": "def fib(n): return n if n < 2 else fib(n - 1) + fib(n - 2)\nprint(fib({0}))\n",
    "hy": "(defn fib [n] (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))\n(print (fib {0}))\n",
    "racket": """#lang racket/base
(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))
(fib {0})
""",
}
LOOP = {
    "moe": "fun total(n, r): if n == 0 | r | total(n - 1, r + n * 2)\ntotal({0}, 0)\n",
    "py": """def total(n, r):
    while n != 0: n, r = n - 1, r + n * 2
    return r
print(total({0}, 0))
""",
    "hy": """(defn total [n r] (while (!= n 0) (setv r (+ r (* n 2)) n (- n 1))) r)
(print (total {0} 0))
""",
    "racket": """#lang racket/base
(define (total n r) (if (= n 0) r (total (- n 1) (+ r (* n 2)))))
(total {0} 0)
""",
}
MAPS = {
    "moe": """fun up(n, l): if n == 0 | l | up(n - 1, cons(n, l))
fun mapped(l, k): if k == 0 | l | mapped(map(fun (x): x + k, l), k - 1)
foldl(fun (x, sum): x + sum, 0, mapped(up(1000, []), {0}))
""",
    "py": """def mapped(l, times):
    for k in range(times, 0, -1): l = list(map(lambda x: x + k, l))
    return l
print(sum(mapped(range(1, 1001), {0})))
""",
    "hy": """(defn mapped [l times]
  (for [k (range times 0 -1)] (setv l (list (map (fn [x] (+ x k)) l))))
  l)
(print (sum (mapped (range 1 1001) {0})))
""",
    "racket": """#lang racket/base
(define (mapped l k) (if (= k 0) l (mapped (map (lambda (x) (+ x k)) l) (- k 1))))
(foldl + 0 (mapped (build-list 1000 add1) {0}))
""",
}
RUN = {"moe": ["moe", "run"], "hy": ["hy", "-B"], "racket": ["racket"]}

# The table of running: each column's language and command, and each row's programs and answer.
EVALUATORS = {
    "`moe run`": ("moe", RUN["moe"]),
    "`--compile`": ("moe", [*RUN["moe"], "--compile"]),
    "Python": ("py", [sys.executable]),
    "Hy": ("hy", RUN["hy"]),
    "Racket": ("racket", RUN["racket"]),
}
PROGRAMS = [
    ("calls: fib({})", FIB, {25: 75025, 32: 2178309}),
    ("a loop of {:,} rounds", LOOP, {n: n * (n + 1) for n in (200_000, 5_000_000)}),
    ("{:,} maps over 1,000 items", MAPS, {n: 500500 + 500 * n * (n + 1) for n in (200, 4_000)}),
]


# Each job writes its files, and gives a command, a text, and how often the output must have it.


def uses(count, language="moe"):
    text = EITHER[language] + "".join(USE[language].format(i % 2, i) for i in range(count))
    return [*RUN[language], written(f"uses.{language}", text)], "\n", count


def read(count):
    return ["moe", "read", "--json", written("read.moe", EITHER["moe"] * count)], "gensym", count


def grade(count):
    written("hw/assignment.toml", 'macros = ["either"]\n')
    written(
        "hw/tests.moe", "".join(f"check: either(0, {i}) ~is {i} ~hygienic\n" for i in range(10))
    )
    for i in range(count):
        written(f"class/s{i}.moe", EITHER["moe"] + f"def mine = {i}\n")
    return ["moe", "grade", "hw", "class", "--format", "csv"], ",10,10", count


def step(count):
    text = EITHER["moe"] + f"fun down(n): if n == 0 | 0 | either(0, down(n - 1))\ndown({count})"
    return (
        ["moe", "step", "--plain", "--max-steps=1000000", written("s.moe", text)],
        "\nif 0 == 0",
        1,
    )


def macrofy(count):
    text = EITHER["moe"] + "".join(f"let n = {i}: if n == 0 | 1 | n\n" for i in range(count))
    return ["moe", "macrofy", written("long.moe", text)], "either(", count


def tex(count):
    text = "\\newcommand{\\pair}[2]{(#1, #2)}\n"
    text += "Some words of running text, $\\pair{a}{b}$ and on.\n" * count
    return ["moe", "tex", written("in.tex", text)], "(a, b)", count


def weave(count):
    text = "A sum, @@ \\sum_{i=1}^{10} i; @@, and a block.\n\n```moe\n50 + 5\n```\n\n" * count
    return ["moe", "weave", written("in.md", text)], "55", 2 * count


def runaway(_):
    text = "macro 'fact(%n)': 'if (%n) == 0 | 1 | (%n) * fact(%n - 1)'\nfact(5)\n"
    return ["moe", "run", written("fact.moe", text)], "error: expansion limit", 1


def baseless(_):
    text = "fun fact(n): n * fact(n - 1)\nfact(5)\n"
    return ["moe", "step", "--plain", written("fact.moe", text)], "error: step limit", 1


JOBS = {
    "start": (uses, "one use of a macro", 1),
    "expand": (uses, "{:,} uses of a macro", 5_000, 50_000),
    "read": (read, "{:,} definitions, to JSON", 5_000, 50_000),
    "grade": (grade, "{} submissions, 10 checks", 300, 3_000),
    "step": (step, "{} calls", 200, 2_000),
    "macrofy": (macrofy, "{} proposals", 200, 2_000),
    "tex": (tex, "{:,} lines, each with a use", 20_000, 200_000),
    "weave": (weave, "{} formulas and blocks", 200, 2_000),
    "runaway": (runaway, "`moe run`, until it stops a macro that uses itself for ever", 1),
    "baseless": (baseless, "`moe step --plain`, until it stops a function with no base case", 1),
}


def written(name, text):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text)
    return name


# A child starts with its parent's peak of memory, so a small process must start the job.
LAUNCHER = """
import os, sys, time
start = time.perf_counter()
usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ), 0)[2]
seconds = time.perf_counter() - start
print(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, file=sys.stderr)
"""


def measured(command, wanted, count, is_cpu_time=False):
    """The best time of three, or more if they are quick, and the largest process's memory."""
    times = []
    while len(times) < (15 if sum(times) < 2 else 3):
        launch = [sys.executable, "-S", "-c", LAUNCHER, *command]
        done = subprocess.run(launch, capture_output=True, text=True, check=True)
        output = done.stderr if wanted.startswith("error:") else done.stdout
        assert output.count(wanted) == count, f"wrong output from {command}"
        seconds, cpu_seconds, megabytes = map(float, done.stderr.split()[-3:])
        times.append(cpu_seconds if is_cpu_time else seconds)
    return f"{min(times):.2f} s, {megabytes:.0f} MB"


def editing(macros):
    """From an edit in 500 lines to its error, and to all of lint's findings. The median of nine."""
    text = "".join(EITHER["moe"].replace("either", f"either{i}") for i in range(macros))
    for i in range((500 - text.count("\n")) // 2):
        text += f"fun f{i}(n): either{i % macros}(n, n + {i})\ncheck: f{i}(0) ~is {i}\n"
    editor, times = Client(Path.cwd()), []
    for i in range(9):
        start = time.perf_counter()
        editor.type("a.moe", f"{text}{i} +\n")
        for _ in ("errors", "findings"):
            assert len(editor.diagnostics("a.moe")) == 1, "wrong diagnostics"
            times.append(time.perf_counter() - start)
    editor.leave()
    return f"errors in {median(times[::2]):.2f} s, findings in {median(times[1::2]):.2f} s"


def print_running():
    print(f"| Program | {' | '.join(EVALUATORS)} |\n" + "|---" * 6 + "|")
    for title, texts, answers in PROGRAMS:
        for size, answer in answers.items():
            cells = []
            for language, command in EVALUATORS.values():
                is_too_slow = command == RUN["moe"] and size == max(answers)
                run = [*command, written(f"work.{language}", texts[language].format(size))]
                is_measured = shutil.which(command[0]) and not is_too_slow
                cells.append(measured(run, f"{answer}\n", 1, True) if is_measured else "")
            print(f"| {title.format(size)} | {' | '.join(cells)} |", flush=True)
    print()


def print_jobs(names):
    print("| Job | Size | Moe | Ten times the work | Hy | Racket |\n" + "|---" * 6 + "|")
    for name in names:
        if name == "edit":
            os.chdir(Path(__file__).parent)
            print(f"| edit | 500 lines, 4 macros | {editing(4)} | {editing(40)} | | |")
            continue
        job, unit, usual, *larger = JOBS[name]
        with tempfile.TemporaryDirectory() as folder:
            os.chdir(folder)
            cells = [measured(*job(usual)), measured(*job(*larger)) if larger else ""]
            for peer in ("hy", "racket"):
                has_peer = job is uses and shutil.which(peer)
                cells.append(measured(*job(usual, peer)) if has_peer else "")
        print(f"| {name} | {unit.format(usual)} | {' | '.join(cells)} |", flush=True)


def main(names):
    if "run" in names:
        with tempfile.TemporaryDirectory() as folder:
            os.chdir(folder)
            print_running()
    if jobs := [name for name in names if name != "run"]:
        print_jobs(jobs)


if __name__ == "__main__":
    main(sys.argv[1:] or ["run", *JOBS, "edit"])
