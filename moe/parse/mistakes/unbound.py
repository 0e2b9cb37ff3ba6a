"""Why a name has no meaning here, and what the student may have meant."""

from __future__ import annotations

import re
from itertools import accumulate

from moe.core.variables import Global, Variable
from moe.diagnostics.errors import MoeError
from moe.diagnostics.messages import Label
from moe.diagnostics.suggest import did_you_mean
from moe.parse.meanings import Binding, Macro
from moe.parse.scope import Scope
from moe.syntax.blame import blame
from moe.syntax.gensym import Gensym
from moe.syntax.origins import Site, mark_of, writer_of
from shrubbery import Identifier, Span

LIBRARY_OF = {
    name: library
    for library, names in {
        "sugar": "cond delay force and or not letrec lets",
        "loops": "when unless while for range",
        "uses": "pick pick_from pick_one pick_many literal fresh_name join_names "
        "arg int_arg bool_arg any_arg",
    }.items()
    for name in names.split()
}

_FROM_OTHER_LANGUAGES = {
    name: advice
    for names, advice in (
        ("true True", "write `#true`"),
        ("false False", "write `#false`"),
        ("print display", "write `println`"),
        ("lambda λ", "a function is written `fun (x): ...`"),
        ("define var", "a definition is written `def x = ...` or `fun f(x): ...`"),
        ("return", "a function's value is that of its last line; there is no `return`"),
        ("elif then", "the branches of `if` go after bars: `if test | yes | no`"),
        ("else", "write `if test | yes | no`; in `match` and `cond`, write `~else`"),
        ("empty nil null", "the empty list is `[]`"),
        ("void None", "write `#void`"),
        ("len size count", "write `length`"),
        ("car head", "write `first`"),
        ("cdr tail", "write `rest`"),
        ("list", "a list is written `[1, 2, 3]`"),
        ("str", "write `to_string`"),
        ("begin do", "write `block:`, and then the groups"),
        ("set", "an assignment is written `x := value`"),
        ("equal eq is_equal is_eq", "write `a == b`"),
        ("is_null", "write `is_empty`"),
        ("remainder mod", "write `modulo`"),
        ("reduce fold", "write `foldl`"),
        ("raise throw", 'write `error("message")`'),
        ("quote syntax", "syntax is written in single quotes, as in `'1 + 2'`"),
        ("assert test", "write `check: expression ~is expected`"),
        ("defmacro define_syntax", "a macro is defined with `macro`, `def_macro` or `let_macro`"),
    )
    for name in names.split()
}


def free_variable(name: Identifier, site: Site, env: Scope) -> MoeError:
    reason, labels, help = why_unbound(name, env)
    message = f"free variable `{name.value}`" + (f": {reason}" if reason else "")
    return MoeError(message, [*blame(site), *labels], help)


def why_unbound(name: Identifier, env: Scope) -> tuple[str, list[Label], str]:
    """A reason, the places that bear on it, and advice. Each may be empty."""
    spelling, writer = name.value, writer_of(name)
    for phase in sorted({0, 1, max(env.phase - 1, 0)} - {env.phase}):
        binding = env.lookup(spelling, mark_of(name), phase)
        if binding is not None and env.phase not in binding.phases:
            return _wrong_phase(binding, is_needed_earlier=phase < env.phase)
    if writer is not None and (
        variable := _pattern_variable(name, env.visit(writer.home), writer.name)
    ):
        labels = [Label(variable, "the macro's own code binds it here")]
        return "", labels, f"in a template, `{spelling}` is just text: write `%{spelling}`"
    if _is_before(name, r" *:="):
        help = f"`:=` only changes a variable: make it first, with `def mutable {spelling} = ...`"
        return "", [], help + f"\nfor one that never changes, write `def {spelling} = ...` here"
    for key, binding in env.all_bindings():
        if key == spelling and binding.mark is not mark_of(name):
            return _hidden_by_hygiene(name, binding)
    if later := _later_definition(name, env):
        labels = [Label(later, "it is defined here")]
        help = "move the definition up, or into the same body; a macro must stand above its uses"
        return "it is used above its definition", labels, help
    if earlier := _earlier_binder(name):
        return _out_of_scope(name, earlier)
    if (library := LIBRARY_OF.get(spelling)) and (library != "uses" or (env.phase and not writer)):
        return "", [], f"`{spelling}` is not built in: define it, or add `import {library}`"
    scopes = [env, *([env.visit(writer.home)] if writer else [])]
    known = [
        key
        for scope in scopes
        for key, binding in scope.all_bindings()
        if type(key) is str and env.phase in binding.phases and key[:1].isidentifier()
    ]
    help = _FROM_OTHER_LANGUAGES.get(spelling) or did_you_mean(spelling, known)
    if name.span.source.text.endswith("%", 0, name.span.start):
        help = did_you_mean(spelling, known) or (
            f"`%{spelling}` splices in a variable, and the pattern has no `%{spelling}`; "
            "for the name itself, leave out the `%`"
        )
    if env.phase and _is_in_inner_pattern(name):
        help = f"to leave this escape to the macro that is being written, use `%('%'){spelling}`"
    if isinstance(spelling, Gensym):
        help = "each `gensym()` is a new name: call it once, and splice that in wherever needed"
    return "", [], help


def _is_before(name: Identifier, pattern: str) -> bool:
    return re.compile(pattern).match(name.span.source.text, name.span.end) is not None


def _earlier_binder(name: Identifier) -> re.Match[str] | None:
    """The nearest above it. Its scope has ended, so this looks at the text."""
    binder = rf"\b(let_macro|let|def_macro|def|fun) +(?:mutable +)?({re.escape(name.value)})\b"
    source, start, _ = name.span
    found = list(re.compile(binder).finditer(source.text, max(start - 5_000, 0), start))
    return found[-1] if found else None


def _out_of_scope(name: Identifier, binder: re.Match[str]) -> tuple[str, list[Label], str]:
    form, span = binder[1], Span(name.span.source, *binder.span(2))
    between = span.source.text[span.end : name.span.start]
    labels = [Label(span, "it is bound here")]
    if between.endswith("%") and re.match(r" *= *gensym", between):
        help = f"in quotes, that `{form}` is only text: put it before the opening `'`"
        return "", labels, help
    depths = accumulate((char == "(") - (char == ")") for char in between.lstrip(" ="))
    if re.match(r" *= *\(fun\b", between) and all(depths):  # its parentheses are still open
        help = f"a function that calls itself is defined with `fun {name.value}(...): ...`"
        return "it has no meaning yet inside its own definition", labels, help
    if form.startswith("let"):
        help = f"indent this into that body; or for the rest of the file, use `def{form[3:]}`"
        return f"it is outside the body of its `{form}`", labels, help
    help = "a definition lasts to the end of its own body: move it out, or move this in"
    return "it is defined only inside another body", labels, help


def _is_in_inner_pattern(name: Identifier) -> bool:
    """Whether it is an escape after a `macro` that is itself in quotes."""
    source, start, _ = name.span
    before = source.text[max(start - 300, 0) : start]
    return before.endswith("%") and re.search(r"(?s)['«]\s*(def_)?macro\b", before) is not None


def _wrong_phase(binding: Binding, is_needed_earlier: bool) -> tuple[str, list[Label], str]:
    labels = [Label(binding.name.span, "it is defined here")]
    if not is_needed_earlier:
        help = "`meta` definitions serve macros; define it outside `meta:` to use it here\n"
        help += (
            "or, for a template to use it while the macro expands, put it in an escape: `%(...)`"
        )
        return "it exists only at parse time", labels, help
    help = "a macro's own code runs at parse time, before the program: "
    if getattr(binding.meaning, "is_mutable", False):
        help += f"put the code that uses `{binding.name.value}` inside the template"
        return "it is a run-time variable, but this is parse-time code", labels, help
    help += "define its helpers under "
    help += f"`meta:`, or put `{binding.name.value}` inside the template, to be used at run time"
    return "it is a run-time variable, but this is parse-time code", labels, help


def _hidden_by_hygiene(name: Identifier, binding: Binding) -> tuple[str, list[Label], str]:
    author = writer_of(binding.name) if binding.mark else None
    if author is not None:
        return (
            f"`{author.name}` is hygienic, so only its own template can see the name it binds",
            [Label(binding.name.span, "the template binds it here")],
            "let the macro's user choose the name, and pass it in as part of the pattern\n"
            f"or bind `%(replace_scopes('{name.value}', e))`, where `e` is any part of the use",
        )
    return (
        "a hygienic template sees the names around its definition, not those around its use",
        [Label(binding.name.span, "the template cannot see this one")],
        f"pass `{name.value}` to the macro as part of the pattern",
    )


def _pattern_variable(name: Identifier, scope: Scope, macro_name: str) -> Span | None:
    """Where the macro whose template holds `name` has `%name`, or binds it with `let`."""
    binding = scope.lookup(macro_name, None, scope.phase) or scope.lookup(
        (macro_name,), None, scope.phase
    )
    if binding is None or not isinstance(binding.meaning, Macro):
        return None
    start, source = binding.name.span.start, name.span.source
    spelled = re.escape(name.value)
    search = re.compile(rf"(?:%\(?|\blet +(?={spelled} *= *gensym))({spelled})\b").search
    found = search(source.text, max(start - 20, 0), name.span.start)
    same_file = binding.name.span.source is source
    return Span(source, *found.span(1)) if found and same_file else None


def _later_definition(name: Identifier, env: Scope) -> Span | None:
    """Parsing may not have got there yet, so this looks at the text."""
    binding = env.lookup(name.value, mark_of(name), env.phase)
    if binding is not None and not isinstance(binding.meaning, (Global, Variable)):
        return binding.name.span
    heads = r"def_macro +|macro(?: +|\s*\| *)'«? *|fun +|def +(?:mutable +)?"
    search = re.compile(rf"\b(?:{heads})({re.escape(name.value)})\b").search
    found = search(name.span.source.text, name.span.end)
    return Span(name.span.source, *found.span(1)) if found else None
