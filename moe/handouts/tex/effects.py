"""What a command that is only copied means for the groups, the text and the macros around it."""

from __future__ import annotations

import re

from moe.diagnostics.messages import Label
from moe.handouts.tex import latex
from moe.handouts.tex.definitions import copy_as_operands, note_redefinition, prepare_to_copy
from moe.handouts.tex.macros import bracketed, read_argument
from moe.handouts.tex.mentions import LOADERS, keep_names_in, note_loaded, note_unchanged
from moe.handouts.tex.state import Context, Pass, PendingCommand
from moe.handouts.tex.tokens import as_text

_ESCAPES = re.compile("escapeinside|escapechar|mathescape|commandchars|texcl")
_OPTION = re.compile(r"\s*\[(?:[^\]{}]|\{[^{}]*\})*")


def note_effects(name: str, run: Pass) -> None:
    if latex.may_be_conditional(name):
        _note_conditional(name, run)
    if name in ("\\begin", "\\end"):
        _copy_environment(name, run)
    elif name in ("\\begingroup", "\\bgroup", "\\(", "\\["):
        run.open_group("\\begingroup", is_math=name in ("\\(", "\\[") or run.groups[-1].is_math)
    elif name in ("\\endgroup", "\\egroup", "\\)", "\\]"):
        _end_group(run)
    elif name in ("\\fi", "\\repeat"):
        closed = 2 if name == "\\repeat" else 1  # the loop, and its test
        run.conditionals = max(run.conditionals - closed, 0)
    elif name in ("\\makeatletter", "\\makeatother") and run.context < Context.DEFERRED:
        run.set_at_letter(name == "\\makeatletter")
    elif name in latex.VERBATIM:
        copied = _copy_verbatim(latex.VERBATIM[name], run)
        if name in latex.ADDRESSES:
            keep_names_in(copied, "an address may or may not expand it", run)
        elif name != "\\verb":
            _note_listing(copied, run)
    elif name == "\\ExplSyntaxOn":
        code = _copy_verbatim(r"(?s:.*?)(?=\\ExplSyntaxOff|\Z)", run)
        keep_names_in(code, "code after `\\ExplSyntaxOn` uses it, and is not changed", run)
    else:
        _note_names(name, run)


def _note_names(name: str, run: Pass) -> None:
    """Commands that define, store or look at other names."""
    source = run.input
    if name in latex.INSPECTORS:
        with source.looking_ahead():
            operands = [source.next() or " " for _ in range(latex.INSPECTORS[name])]
        if name == "\\newif":
            run.known_conditionals.update(operands)
        copy_as_operands(operands, f"`{name}` looks at the name itself", run)
    elif name in latex.OTHER_DEFINERS:
        prepare_to_copy(name, run)
    elif name in latex.DEFERRERS:
        if name == "\\foreach":
            keep_names_in(source.peek_until("i", "n"), "a loop has a variable of this name", run)
        arguments, groups = latex.ARGUMENTS.get(name, 0), latex.DEFERRERS[name]
        run.pending = PendingCommand(name, Context.DEFERRED, arguments, groups)
    elif name in latex.QUOTERS:
        run.pending = PendingCommand(name, Context.QUOTED)
    elif name in latex.BY_NAME:
        run.keep(f"\\{run.input.peek_name()}", f"`{name}` looks it up by name")
    else:
        _note_setup(name, run)


def _note_setup(name: str, run: Pass) -> None:
    if name in LOADERS:
        _note_loader(name, run)
    elif name == "\\includeonly":
        run.included_only = [each.strip() for each in run.input.peek_name().split(",")]
    elif name == "\\input@path":
        run.folders += re.findall(r"\{([^{}]*)\}", run.input.peek_until("}", "}") + "}")
    elif name in ("\\newcounter", "\\newtheorem"):
        run.keep(f"\\the{run.input.peek_name()}", "LaTeX itself uses this name")
        if name == "\\newtheorem":
            run.theorems.add(run.input.peek_name())
    elif name in latex.XSPACE_SETTINGS:
        run.keep(name, None)
    elif name in latex.VERBATIM_MAKERS:
        run.verbatim_environments.add(run.input.peek_name())
    elif name in latex.RECODERS:
        if code := _copy_verbatim(r"\s*`\\?@\s*=?\s*1[12]", run):
            run.set_at_letter(code.endswith("11"))
        elif not run.options.verify:
            message = f"this `{name}` is not followed, so check the text that it affects"
            run.warn(message, Label(run.input.span))


def _note_loader(name: str, run: Pass) -> None:
    with run.input.looking_ahead():
        options = as_text(bracketed(name, run.input) or ())
        files = run.input.peek_name()
    for language, characters in latex.SHORTHANDS.items():
        if re.search(language, options):
            run.shorthands += characters
    note_loaded(name, files, run)
    if name == "\\documentclass":
        if run.has_class and run.open_files[-1].key:
            run.keep(run.open_files[-1].key, "it is a document of its own")
        run.in_preamble = run.has_class = True
        if references := run.project.find(run.project.name.rpartition(".")[0], suffix=".bbl"):
            note_unchanged(references, run)
    elif name in ("\\usepackage", "\\RequirePackage"):
        for saved in list(run.aliases):
            note_redefinition(saved, run)


def _note_conditional(name: str, run: Pass) -> None:
    run.use_is_conditional = True
    is_primitive = name in latex.CONDITIONALS or name in run.known_conditionals
    if name == "\\ifcsname":
        run.keep("\\" + run.input.peek_until("\\endcsname"), "it is looked up by name here")
    if is_primitive or (name.startswith(("\\if", "\\loop")) and run.input.peek_nonblank() != "{"):
        run.conditionals += 1
        run.pending = None
        if name == "\\iffalse" and run.groups[-1].opener != "{":  # a long comment
            _copy_verbatim(r"(?s:.*?)(?=\\(?:fi|else)(?![A-Za-z@])|\\if)", run)
    else:  # its branches are groups
        run.pending = PendingCommand(name, Context.CONDITIONAL, latex.ARGUMENTS.get(name, 0))


def is_display(environment: str, run: Pass) -> bool:
    """Whether it ends the line before it, and skips the spaces after its start and its end."""
    if environment == "proof":  # authors also write their own, which may do neither
        return "amsthm" in run.packages
    return environment in run.theorems or bool(latex.DISPLAY_ENVIRONMENT.fullmatch(environment))


def _copy_environment(command: str, run: Pass) -> None:
    name, run.pending = run.input.peek_name(), None
    if name and set(name).isdisjoint("\\#{"):
        _copy_environment_name(command, name, run)
    if name == "document" and run.context < Context.DEFERRED:
        run.in_preamble = False
        if command == "\\end" and run.context is Context.PLAIN and len(run.groups) == 1:
            _copy_verbatim(r"(?s:.*)", run)
    elif command == "\\end":
        _end_group(run)
    else:
        _begin_environment(name, run)


def _copy_environment_name(command: str, name: str, run: Pass) -> None:
    output, was_in_paragraph = run.output, run.output.in_paragraph
    if not _copy_verbatim(r"\s*\{[^{}%]*\}", run):
        output.text("{" + as_text(read_argument(command, run.input)) + "}")
    if is_display(name, run):
        output.in_paragraph = output.after_display = bool(latex.MATH_ENVIRONMENT.fullmatch(name))
    elif command == "\\end" and latex.FLOAT_ENVIRONMENT.fullmatch(name):
        output.in_paragraph = run.groups[-1].was_in_paragraph
    elif name == "empty" or latex.FLOAT_ENVIRONMENT.fullmatch(name):
        output.in_paragraph = was_in_paragraph


def _begin_environment(name: str, run: Pass) -> None:
    is_stored = run.context >= Context.DEFERRED
    for own in (f"\\{name}", f"\\end{name}"):
        if own in run.meanings:
            run.keep(own, "it is used as an environment")
        elif is_stored:
            run.stored_uses.setdefault(own, run.input.span)
    is_table = bool(latex.TABLE_ENVIRONMENT.fullmatch(name))
    stays_math = run.groups[-1].is_math and not is_table and name != "minipage"
    is_math = stays_math or bool(latex.MATH_ENVIRONMENT.fullmatch(name))
    is_known = name in run.theorems or bool(latex.FAMILIAR_ENVIRONMENT.fullmatch(name))
    group = run.open_group("\\begin", is_math, is_known)
    group.is_table = is_table
    if latex.SPECIAL_ENVIRONMENT.fullmatch(name):
        group.special_reader = name
    is_verbatim = latex.VERBATIM_ENVIRONMENT.fullmatch(name) or name in run.verbatim_environments
    if is_verbatim and not is_stored:
        _copy_verbatim_environment(name, run)
    elif run.input.peek_nonblank() != "{":
        run.pending = PendingCommand("\\begin", Context.PLAIN)  # it may take an option


def _copy_verbatim_environment(name: str, run: Pass) -> None:
    body = _copy_verbatim(rf"(?s:.*?)(?=\\end\{{{re.escape(name)}\}})", run)
    if not body and f"\\end{{{name}}}" not in run.input.text[run.input.position :]:
        raise run.input.error(f"this `{name}` environment is never closed")
    if name.startswith(("alltt", "semiverbatim", "filecontents")):
        keep_names_in(body, f"`{name}` uses it, and is not changed", run)
        if name.startswith("filecontents"):
            run.files_written.update(re.findall(r"\{(.*?)\}", body)[:1])
    elif not name.startswith(("verbatim", "comment")):
        _note_listing(body, run)


def _note_listing(text: str, run: Pass) -> None:
    """TeX runs its options, and any parts of it that the document has set up an escape for."""
    if "\\" in text:
        if not any(_ESCAPES.search(file.text) for file in run.project.loaded.values()):
            text = option[0] if (option := _OPTION.match(text)) else ""
        keep_names_in(text, "a listing may use it, and is not changed", run)


def _copy_verbatim(pattern: str, run: Pass) -> str:
    """If the text itself goes on with the pattern, copy that, and give it."""
    if text := run.input.take_text(re.compile(pattern)):
        run.output.text(text)
        run.input.blanks, run.pending = run.output.blanks, None
    return text


def _end_group(run: Pass) -> None:
    """One that has no partner here is left for TeX to judge: a macro that stays may have one."""
    if run.groups[-1].opener not in ("", "{"):
        run.close_group()
