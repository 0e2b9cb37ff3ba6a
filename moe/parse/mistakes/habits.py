"""What to say of a habit from another language."""

from moe.parse.mistakes.escapes import DOLLAR

# Where one of these can be followed by an edit, slips.py has that edit.
NO_RETURN = "there is no `return`: a function's value is that of its last line"
NO_TYPES = "Moe has no types, and so no type annotations"
FUNCTION = "a function is written `fun (x): body`"
NAMED_FUNCTION = "a function is defined with `fun`"
BARS = "each branch of `if` goes after a `|`"
BACKQUOTE = "syntax is quoted with `'`, not with a backquote"
NESTED_QUOTES = "a `'` inside quotes closes them; quotes that hold quotes are written `'« ... »'`"
BARE_VARIABLE = "`%` is an escape only inside `' '`; outside, use the bare name"
IMPORT = 'a file is imported whole, as in `import "helpers.moe"`'
NO_SHORT_FORMS = "`:=` assigns a variable that `def mutable` made, and has no short forms"
_DEFINITION = "a definition is written `def x = ...` or `fun f(x): ...`"

OPERATOR_ADVICE = {
    "=": "`==` compares, `def x = ...` defines, and `:=` assigns",
    "%": f"{BARE_VARIABLE}, or `modulo(a, b)`",
    "$": f"{DOLLAR}, and only inside `' '`",
    "...": "`...` repeats only inside `' '`",
    "#'": "a symbol is `#'` and then a name, as in `#'apple`",
    "::": NO_TYPES,
    ".": "Moe has no fields or methods: call a function, as in `length(items)`",
    "&": "write `&&`",
    "===": "write `==`",
    **dict.fromkeys(("<>", "/=", "!=="), "write `!=`"),
    **dict.fromkeys(("**", "^"), "there is no operator for powers: multiply, or define a function"),
    **dict.fromkeys(("=>", "->"), FUNCTION),
    "?": "a name cannot have a `?`, and a choice is written `if test | yes | no`",
    **{f"{sign}=": f"{NO_SHORT_FORMS}: write `n := n {sign} 1`" for sign in "+-*"},
    "`": BACKQUOTE,
    "+&": "`string_append` joins strings",
    "++": "`append` joins lists, and `string_append` joins strings",
}

INFIX_WORD_ADVICE = {
    "if": "the test goes first: `if test | yes | no`",
    "for": "Moe has no comprehensions: write `map(fun (x): ..., items)`",
    "is": "write `==`",
    "mod": "write `modulo(a, b)`",
}

# Each has its own spelling in Moe. Those of the second table may be anyone's variable.
SPELLED = {
    **dict.fromkeys(("true", "True"), "#true"),
    **dict.fromkeys(("false", "False"), "#false"),
    **dict.fromkeys(("void", "None"), "#void"),
    **dict.fromkeys(("print", "display"), "println"),
}
PERHAPS_SPELLED = {
    **dict.fromkeys(("len", "size", "count"), "length"),
    **dict.fromkeys(("car", "head"), "first"),
    **dict.fromkeys(("cdr", "tail"), "rest"),
    **dict.fromkeys(("remainder", "mod"), "modulo"),
    **dict.fromkeys(("reduce", "fold"), "foldl"),
    "str": "to_string",
    "is_null": "is_empty",
}
NAME_ADVICE = {
    **dict.fromkeys(("lambda", "λ"), FUNCTION),
    **dict.fromkeys(("define", "var", "const"), _DEFINITION),
    **dict.fromkeys(("elif", "then"), BARS),
    **dict.fromkeys(("empty", "nil", "null"), "the empty list is `[]`"),
    **dict.fromkeys(("begin", "do"), "write `block:`, and then the groups"),
    **dict.fromkeys(("equal", "eq", "is_equal", "is_eq"), "write `a == b`"),
    **dict.fromkeys(("raise", "throw"), 'write `error("message")`'),
    **dict.fromkeys(("quote", "syntax"), "syntax is written in single quotes, as in `'1 + 2'`"),
    **dict.fromkeys(("assert", "test"), "a test is written `check: expression ~is expected`"),
    **dict.fromkeys(("from", "require"), IMPORT),
    "else": "write `if test | yes | no`; in `match` and `cond`, write `~else`",
    "list": "a list is written `[1, 2, 3]`",
    "set": "an assignment is written `x := value`",
    "module": "Moe has no modules: put each `check` at the top level of the file",
}
