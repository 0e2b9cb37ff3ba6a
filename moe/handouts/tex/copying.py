"""Copies what is not the document's own, and keeps track of whose argument comes next."""

from __future__ import annotations

import re

from moe.handouts.tex import latex
from moe.handouts.tex.effects import is_display, note_effects
from moe.handouts.tex.state import Context, Pass, PendingCommand
from moe.handouts.tex.tokens import BLANKS, LINE_END, MID_LINE, NEW_LINE, PAR, SPACE

_BLANKS = re.compile(BLANKS)
_PARAGRAPH_END = re.compile(rf"[ \t]*(?:{LINE_END}|\Z)")
_BEFORE_AN_ARGUMENT = ("]", "}", "pt", "mm", "cm", "em")  # as in `\hbox to 2cm{`


def copy_text(text: str, run: Pass) -> None:
    run.output.text(text)
    group = run.groups[-1]
    if group.in_option:
        group.in_option = "]" not in text
    elif run.pending is not None and text.lstrip("* \t\r\n").startswith("["):
        is_option = run.pending.command in latex.ARGUMENTS and not group.is_math
        is_option |= latex.may_take_option(run.pending.command, group.is_math)
        group.in_option = is_option and "]" not in text
    if (pending := run.pending) is not None and not pending.groups:
        visible = len("".join(text[:100].split()).removeprefix("*"))
        pending.arguments -= visible
        if visible and (pending.arguments <= 0 or "[" in text):
            run.pending = None


def _copy_dollar(run: Pass) -> None:
    group = run.groups[-1]
    sign = "$$" if group.opener != "$" and run.input.accept_dollar() else "$"
    is_empty_formula = group.opener == "$" and run.output.pieces[-1] == "$"
    run.output.text(" $" if is_empty_formula else sign)  # `$$` would start a display
    if group.opener in ("$", "$$"):
        run.close_group()
    else:
        run.open_group(sign, is_math=True)


def _open_brace(run: Pass) -> None:
    run.output.invisible("{")
    context, is_math = Context.PLAIN, run.groups[-1].is_math
    if (pending := run.pending) is None:
        is_known = not "".join(run.output.pieces[-3:-1]).rstrip().endswith(_BEFORE_AN_ARGUMENT)
    else:
        pending.arguments -= 1
        pending.groups = max(pending.groups - 1, 0)
        context, is_known = pending.context, pending.command in latex.COMMON
        if is_math or pending.command == "\\ensuremath":
            is_math = not latex.TEXT_COMMAND.match(pending.command)
        if pending.arguments < 0 and is_math != run.groups[-1].is_math:
            is_known = False  # it may be no argument, as the second group of `\text{a}{b}` is not
    if run.in_preamble and context is not Context.CONDITIONAL:
        context = max(context, Context.DEFERRED)
    group = run.open_group("{", is_math, is_known)
    group.context, group.argument_of = max(group.context, context), pending
    run.output.in_paragraph |= pending is not None
    if pending is not None and pending.command in latex.SPECIAL_READERS:
        group.special_reader = pending.command


def _close_brace(run: Pass) -> None:
    run.output.invisible("}")
    while run.groups[-1].opener != "{":
        if len(run.groups) == 1:
            if run.options.verify:  # perhaps it is verbatim, in a way that only TeX knows
                return
            raise run.input.error("this `}` closes no group")
        run.formula_may_be_open |= run.close_group().is_math
    was_in_paragraph = run.close_group().was_in_paragraph
    if run.pending is not None:
        command = run.pending.command if run.pending.arguments >= 0 else ""
        is_silent = command in latex.SILENT and not was_in_paragraph
        run.output.in_paragraph = not (is_silent or command in latex.OWN_PARAGRAPH)


def _copy_cell_end(run: Pass) -> None:
    """Each cell of a table is a group."""
    run.output.text("&")
    run.pending = None
    if run.groups[-1].opener == "\\begin":
        run.undo_definitions(run.groups[-1])
        run.output.in_paragraph = False


PUNCTUATION = {"$": _copy_dollar, "{": _open_brace, "}": _close_brace, "&": _copy_cell_end}


def write_command(name: str, run: Pass) -> None:
    is_word = all(char in run.output.letters for char in name[1:]) and len(name) > 1
    if is_word or len(name) <= 2 or name == "\\\r\n":
        run.output.command(name, is_word)
        return
    if run.operands or (run.pending is not None and run.pending.command in latex.INSPECTORS):
        run.keep(run.use_name, f"its `{name}` cannot be written here")
    run.output.csname(name)


def copy_command(name: str, run: Pass) -> None:
    if run.output.owed_spaces and name in ("\\begin", "\\end"):
        if is_display(environment := run.input.peek_name(), run):
            run.output.end_paragraph(2 if latex.LIST_ENVIRONMENT.fullmatch(environment) else 1)
    write_command(name, run)
    if run.groups[-1].context is Context.DEFERRED:
        run.stored_uses.setdefault(name, run.input.span)
    before, run.pending = run.pending, None
    run.output.word_is_argument = before is not None and before.arguments > 0
    if before is not None and (before.groups or before.arguments > 1):
        before.arguments -= 1  # this command is one of the other's arguments
        run.pending = before
    elif name[-1].isalpha() or name in latex.ARGUMENTS:
        arguments = run.arities.get(name) or latex.ARGUMENTS.get(name, 0)
        if before is None or before.arguments < 1:
            # A macro that stays may do anything with its arguments.
            context = Context.DEFERRED if run.arities.get(name) else Context.ARGUMENT
            run.pending = PendingCommand(name, context, arguments)
    elif name == "\\\\":
        run.pending = PendingCommand(name, Context.PLAIN)  # it may take an option
    note_effects(name, run)


def copy_blank(token: str, run: Pass) -> None:
    spelling = getattr(token, "spelling", token)
    if token == SPACE:
        if run.output.is_after_expandafter():
            run.keep(run.use_name, "the space in its expansion cannot be written here")
        run.output.space(spelling)
    elif token == PAR:
        run.output.empty_line(spelling)
    elif spelling[0] == "%":
        run.output.comment(spelling)
    else:
        run.output.skipped(spelling)


def rejoin_text(run: Pass) -> None:
    """Before text is copied again, the output must treat white space as the input would have."""
    source, output = run.input, run.output
    is_space = source.blanks is MID_LINE
    blanks = output.line_end if source.blanks is NEW_LINE else source.take_text(_BLANKS)
    if blanks and is_space:
        output.space(blanks)
    elif blanks:
        ends_paragraph = _PARAGRAPH_END.match(source.text, source.position) is not None
        output.skipped(blanks, ends_paragraph)
