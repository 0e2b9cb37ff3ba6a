"""One step of the expansion queue: a macro, `\\expandafter` or `\\csname`."""

from __future__ import annotations

import re
from itertools import pairwise

from moe.diagnostics.errors import MoeError
from moe.diagnostics.messages import shortened
from moe.handouts.tex import latex
from moe.handouts.tex.bracing import braced_if_needed
from moe.handouts.tex.macros import Macro, match
from moe.handouts.tex.state import Context, Pass
from moe.handouts.tex.tokens import Tokens, as_text, is_command

MAX_NESTING = 150
MAX_TRACED = 10_000

EXPANDERS = ("\\expandafter", "\\csname")


def true_name(token: str, run: Pass) -> str:
    """After `\\let\\define\\def`, that of `\\define` is `\\def`."""
    meaning = run.meanings.get(token)
    return meaning if isinstance(meaning, str) else token


def expand_macro(name: str, macro: Macro, run: Pass, is_in_place: bool = False) -> bool:
    """Put its expansion at the front of the queue. If that is not safe, keep it, and say no.

    It is in place if it will be written where the use stood, and is not for `\\edef` or the like.
    """
    if obstacle := _obstacle(name, macro, run, is_in_place):
        run.keep(name, obstacle)
        return False
    arguments = match(name, macro, run.input)
    if macro.pattern.default is not None:
        run.output.note_removed_assignment()  # LaTeX looks for the `[` with `\futurelet`
    tokens = macro.substitute(arguments)
    run.used.add(name)
    run.input.push(braced_if_needed(name, macro, tokens, run) if is_in_place else tokens)
    run.spend(10 + len(tokens))
    if run.options.trace:
        given = "".join(f" #{n}={{{as_text(each)}}}" for n, each in enumerate(arguments, 1))
        trace(name + given, run)
    return True


def trace(step: str, run: Pass) -> None:
    if len(run.steps) == MAX_TRACED:
        run.steps.append(f"... only the first {MAX_TRACED:,} steps are shown")
    elif run.options.trace and len(run.steps) < MAX_TRACED:
        queue = shortened(as_text(run.input.queue[:-100:-1]), 70)
        run.steps.append(f"{run.input.span}: {shortened(step, 70)}\n    queue: {queue}".rstrip())


def _obstacle(name: str, macro: Macro, run: Pass, is_in_place: bool) -> str | None:
    """Why this use cannot be expanded."""
    if _recurs_through_conditional(name, macro, run):
        return "it recurs through a conditional, which only TeX can decide"
    if run.options.inline and name in run.used and _defines_what_stays(macro, run):
        return "each use would repeat a definition that must stay"
    if run.options.inline and is_in_place and _shows_internals(macro, run):
        return "it is made of TeX's internals"
    context, has_option = run.context, macro.pattern.default is not None
    if context is Context.QUOTED:
        return "it is not expanded here"
    if context is Context.DEFERRED:
        run.stored_uses.setdefault(name, run.input.span)
        if "#" in macro.body or (has_option and run.input.peek_nonblank() in ("}", "#")):
            return "it is used inside another definition"
    return None if context is Context.PLAIN else _obstacle_in_arguments(name, macro, run)


def _obstacle_in_arguments(name: str, macro: Macro, run: Pass) -> str | None:
    """Here, what seems to follow the macro may not be what follows it when TeX expands it."""
    with run.input.looking_ahead():
        start = run.input.position
        try:
            arguments = match(name, macro, run.input)
        except MoeError:
            return "its arguments are not all here"
        finally:
            run.spend((run.input.position - start) // 4)
    for argument, delimiter in zip(arguments, macro.pattern.delimiters, strict=True):
        if argument[-1:] == ["#"] or (delimiter and "#" in argument):
            return "its argument is a parameter of another definition"
        if {"\\fi", "\\else"} & {*argument} and not any(map(latex.may_be_conditional, argument)):
            return "its argument holds a part of a conditional"
    return None


def _defines_what_stays(macro: Macro, run: Pass) -> bool:
    if macro.commands.isdisjoint(latex.DEFINERS):
        return False
    tokens = [token for token in macro.body if token not in ("{", "*")]
    return any(first in latex.DEFINERS and second in run.kept for first, second in pairwise(tokens))


def _shows_internals(macro: Macro, run: Pass) -> bool:
    """After `\\makeatletter` they are at home."""
    foreign = (each for each in macro.commands if not isinstance(run.meanings.get(each), Macro))
    names = (true_name(each, run) for each in foreign)
    return not run.input.at_is_letter and any(map(latex.INTERNAL.fullmatch, names))


def _recurs_through_conditional(name: str, macro: Macro, run: Pass) -> bool:
    if not macro.commands or name in run.known_to_terminate:
        return False
    pending = [name]
    reached: set[str] = set()
    while pending:
        meaning = run.meanings.get(pending.pop())
        new = meaning.commands - reached if isinstance(meaning, Macro) else set()
        reached |= new
        pending += new
    run.spend(len(reached))
    if name in reached and any(map(latex.may_be_conditional, reached)):
        return True
    run.known_to_terminate.add(name)
    return False


def expand_once(token: str, run: Pass, wants_name: bool = False, depth: int = 0) -> bool:
    """If the token cannot be expanded here, this says no, and leaves the token taken."""
    macro = run.meanings.get(token)
    if isinstance(macro, Macro):
        return expand_macro(token, macro, run)
    name = true_name(token, run)
    if name in EXPANDERS and depth == MAX_NESTING:
        raise run.endless_error()
    if name == "\\expandafter":
        return _expandafter(run, depth + 1)
    return name == "\\csname" and _csname(run, wants_name, depth + 1)


def _expandafter(run: Pass, depth: int) -> bool:
    source = run.input
    with source.looking_ahead():
        first, second = source.next(), source.next()
    if first is None or second is None:
        raise source.error("`\\expandafter` needs two tokens after it")
    is_own = isinstance(run.meanings.get(second), Macro)
    if is_own or true_name(second, run) in EXPANDERS or not is_command(second):
        source.next()
        source.next()
        wants_name = first in run.meanings or true_name(first, run) in latex.DEFINERS
        if expand_once(second, run, wants_name, depth):
            source.push([first])
            trace(f"\\expandafter puts back {first}", run)
            return True
        source.push([first, second])
        if not is_command(second):  # there was nothing to expand
            return True
    if is_command(first) and true_name(first, run) not in ("\\expandafter", *latex.DEFINERS):
        run.keep(first, "`\\expandafter` here waits for something that only TeX can expand")
    return False


def _csname(run: Pass, wants_name: bool, depth: int) -> bool:
    """Unless the name is wanted, or is the document's own, the `\\csname` stays."""
    parts: Tokens = []
    while (token := run.input.next()) != "\\endcsname":
        if token is None:
            raise run.input.error("this `\\csname` has no `\\endcsname`")
        if not (is_command(token) and expand_once(token, run, depth=depth)):
            parts.append(token)
    run.spend(len(parts))
    unknown = [index for index, part in enumerate(parts) if is_command(part) or part == "#"]
    name = "\\" + "".join(parts)
    if unknown:
        last = unknown[-1] + (2 if parts[unknown[-1]] == "#" else 1)
        suffix = "" if "{" in parts[last:] or "}" in parts[last:] else "".join(parts[last:])
        prefix = "\\" + "".join(parts[: unknown[0]])
        pattern = f"{re.escape(prefix)}.*{re.escape(suffix)}"
        if not run.options.verify:
            run.keep_matching(pattern, "this `\\csname` may build its name")
    elif parts and (name in run.meanings or (wants_name and not run.keeps_definition_of(name))):
        run.input.push([name])
        trace(f"\\csname makes {name}", run)
        return True
    elif run.context is Context.DEFERRED:
        run.stored_uses.setdefault(name, run.input.span)
    run.input.push([*parts, "\\endcsname"])
    return False
