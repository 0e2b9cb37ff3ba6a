"""The main loop: copy text up to the next command, and work the queue until it is empty."""

from __future__ import annotations

import string
from typing import NamedTuple

from moe.diagnostics.errors import MoeError
from moe.diagnostics.messages import Diagnostic
from moe.handouts.errors import error_at
from moe.handouts.tex import copying, inputs, latex
from moe.handouts.tex.bracing import takes_first_symbol
from moe.handouts.tex.declarations import DECLARERS, declare, expand_environment
from moe.handouts.tex.definitions import define
from moe.handouts.tex.expansion import expand_macro, expand_once
from moe.handouts.tex.macros import Macro
from moe.handouts.tex.project import Project
from moe.handouts.tex.reports import bisection_order, messages_of
from moe.handouts.tex.state import Context, KeptNames, Options, Pass, Reasons
from moe.handouts.tex.tidying import TIDIERS
from moe.handouts.tex.tokens import LAYOUT, SPACE, SPECIAL, Spelled, blanks_after

_PLAIN = frozenset(string.printable) - {*string.whitespace, *copying.PUNCTUATION, LAYOUT, "\\"}


class Translation(NamedTuple):
    text: str
    messages: list[Diagnostic]
    removed: list[str]  # the files and macros that have gone
    reasons: Reasons


def translate(project: Project, options: Options) -> Translation:
    """A pass may find that a macro must stay after its definition has gone. It then restarts."""
    to_keep, work = KeptNames(options), 0
    while True:
        run = Pass(project, options, to_keep, work)
        failure = _failure_of(run)
        if not run.must_start_again:
            break
        work = run.work + project.size
        if work > run.work_allowed():
            raise failure or run.endless_error()
    if options.trace and run.steps:  # only the last pass is worth watching
        options.trace("\n".join(run.steps))
    if failure is not None:
        raise failure
    text = "".join(run.output.pieces)
    return Translation(text, messages_of(run), bisection_order(run), to_keep.reasons)


def _failure_of(run: Pass) -> MoeError | None:
    try:
        _copy_input(run)
    except MoeError as error:
        name = run.defining or run.use_name
        if run.use_is_conditional and run.use_name in run.removed:
            reason = "what it does depends on a conditional, which only TeX can decide"
            run.keep(run.use_name, reason)
        elif run.options.verify and (run.defining or name in run.removed):
            if not run.to_keep.has(name):  # the text may be fine, and only misread here
                run.keep(name, error.message)
                run.must_start_again = True
        return error
    for name in run.settings_unless_used - run.used:
        run.keep(name, None)
    for group in reversed(run.groups):
        if group.opener == "{" and not run.options.verify:
            return error_at(group.place, "this `{` is never closed")
    return None


def _copy_input(run: Pass) -> None:
    source, output = run.input, run.output
    while found := SPECIAL[source.at_is_letter].search(source.text, source.position):
        token, (start, end) = found[0], found.span()
        if start > source.position:
            copying.copy_text(source.text[source.position : start], run)
        source.position, source.use = end, (start, end)
        if token in copying.PUNCTUATION and not run.operands:
            copying.PUNCTUATION[token](run)
            continue
        source.blanks = blanks_after(token, found.lastgroup == "word")
        if token[0] == "%":
            output.comment(token)
            continue
        run.use_name, run.use_work, run.use_is_conditional = token, 0, False
        if _handle_token(token, run) or source.queue:
            _work_queue(run)
            copying.rejoin_text(run)
    if source.position < len(source.text):
        output.text(source.text[source.position :])


def _work_queue(run: Pass) -> None:
    queue = run.input.queue
    while queue:
        token = queue.pop()
        if token not in _PLAIN:
            _handle_token(token, run)
            continue
        while queue and queue[-1] in _PLAIN:
            token += queue.pop()
            if queue and queue[-1] is SPACE:
                token += queue.pop()
        copying.copy_text(token, run)


def _handle_token(token: str, run: Pass) -> bool:
    """Tells whether the token has gone, rather than been copied."""
    if run.operands and token == run.operands[0]:
        del run.operands[0]
        if token[0] == "\\":
            copying.write_command(token, run)
        else:
            run.output.invisible(token)
    elif token in copying.PUNCTUATION:
        copying.PUNCTUATION[token](run)
    elif isinstance(token, Spelled) or token == SPACE:
        copying.copy_blank(token, run)
    elif token[0] != "\\":
        copying.copy_text(token, run)
    elif (meaning := run.meanings.get(token)) is None:
        return _handle_command(token, run)
    elif isinstance(meaning, Macro):
        return _handle_macro(token, meaning, run)
    else:
        _handle_alias(token, meaning, run)
        return True
    return False


def _handle_macro(name: str, macro: Macro, run: Pass) -> bool:
    group = run.groups[-1]
    if name in latex.TIKZ_VARIABLES and "tikz" in group.special_reader and not group.is_math:
        run.keep(name, "TikZ has a variable of this name")
    elif run.pending is None or run.pending.arguments < 1 or takes_first_symbol(name, macro, run):
        if expand_macro(name, macro, run, is_in_place=True):
            return True
    elif macro.pattern.prefix or macro.pattern.delimiters:
        run.keep(name, f"it is itself an argument of `{run.pending.command}`")
    else:  # it is one token now, so its expansion must be one group
        run.input.push(["{", name, "}"])
        return True
    copying.copy_command(name, run)
    return False


def _handle_alias(name: str, alias: str, run: Pass) -> None:
    run.used.add(name)
    if run.context >= Context.DEFERRED:
        run.stored_uses.setdefault(name, run.input.span)
    if alias[0] == "\\":
        _handle_command(alias, run)
    else:
        run.input.push([alias])


def _handle_command(name: str, run: Pass) -> bool:
    """One that is not a macro of the document."""
    if name in latex.DEFINERS or name in latex.PREFIXES:
        if define(name, run):
            return True
        run.output.command(name)
        return False
    if name not in run.meanings and expand_once(name, run):
        return True
    if name in inputs.INPUTS and inputs.inline_file(name, run, _copy_input):
        return True
    if run.options.inline and _handle_inline(name, run):
        return True
    copying.copy_command(name, run)
    return False


def _handle_inline(name: str, run: Pass) -> bool:
    """The commands that only `--inline` acts on."""
    if inputs.skip_subfile_wrapper(name, run):
        return True
    if name in TIDIERS and run.use_name in run.removed and name not in run.kept:
        return TIDIERS[name](run)
    if name in DECLARERS:
        return declare(name, run)
    if name in ("\\begin", "\\end"):
        return expand_environment(name, run)
    if name == "\\endinput" and run.open_files[-1].key:
        inputs.end_input(run)
        return True
    if name == "\\includegraphics":
        inputs.relocate_picture(run)
    return False
