"""What `:help` and a hover say about each form, operator and built-in function."""

from __future__ import annotations

from typing import NamedTuple

from moe.core.later_builtins import KINDS
from moe.core.syntax_builtins import ATOMS, COMPOUNDS
from moe.parse.mistakes.unbound import LIBRARY_OF


class Topic(NamedTuple):
    summary: str
    example: str  # it is run each time it is shown


_FORMS = {
    "fun": ("Makes a function. With a name, it defines one that may recur.", "(fun (x): x * x)(7)"),
    "let": ("Names a value within a body.", "let x = 6: x * 7"),
    "block": ("Definitions and expressions. The last gives the value.", "block: def x = 2; x + 1"),
    "if": ("Evaluates one of two branches. The test is a boolean.", 'if 1 < 2 | "yes" | "no"'),
    "match": (
        "Takes syntax apart. In a pattern, `%x` matches one or more terms, and `...` repeats. "
        "`%(x :: Int)` matches one integer; the other kinds are Identifier, String, Keyword, "
        "Operator and Term. `~else` matches anything.",
        "match '1 + 2 * 3' | '%a + %b': '%b - %a' | ~else: 'none'",
    ),
    "try": (
        "The value of its body; or if that raises an error, the value of the other.",
        'try: 1 / 0 ~catch: "no"',
    ),
    "let_macro": (
        "A macro for one body: a function from the syntax of its use to new syntax. It is not "
        "hygienic, so use `gensym` for the names that it binds.",
        "let_macro twice = (fun (s): match s | 'twice(%e)': '[%e, %e]'):\n  twice(1 + 2)",
    ),
    "def": (
        "Names a value for the rest of the file or body. After `def mutable`, `:=` can change it.",
        "def x = 6\nx * 7",
    ),
    "def_macro": (
        "Like `let_macro`, for the rest of the file or body.",
        "def_macro twice = (fun (s): match s | 'twice(%e)': '[%e, %e]')\ntwice(1 + 2)",
    ),
    "macro": (
        "A hygienic macro, made of rules. A pattern such as `'%a <+> %b'` defines an operator. "
        "Its body may start with `~stronger_than: *`, `~weaker_than: +`, `~same_as: +` or "
        "`~associativity: ~right`, each on its own line.",
        "macro 'either(%a, %b)': 'let t = %a: if t == 0 | %b | t'\nlet t = 5: either(0, t)",
    ),
    "meta": (
        "Definitions for the code of macros, which runs before the program does.",
        "meta: fun doubled(e): '[%e, %e]'\nmacro 'twice(%e)': doubled(e)\ntwice(7)",
    ),
    "import": (
        "Takes the definitions of a file. The library `sugar` has cond, delay, force, and, or, "
        "not, letrec and lets. The library `loops` has when, unless, while, for and range. "
        "The library `uses` has pick, arg, fresh_name and more, for the body of a `~uses`.",
        "import sugar\nforce(delay: 1 + 2)",
    ),
    "check": (
        "A test, with `~is`, `~throws`, `~prints`, `~expands_to` or `~hygienic`. One that "
        "holds is silent. `~uses: body` in place of its expression makes many to test.",
        'check: 1 / 0 ~throws "division by zero"',
    ),
}
_OPERATORS = {
    "+": ("Adds.", "1 + 2"),
    "-": ("Subtracts, or negates. `n -1` is read as `n` and `-1`, so write `n - 1`.", "-(5 - 3)"),
    "*": ("Multiplies.", "6 * 7"),
    "/": ("Divides, and drops the remainder.", "7 / 2"),
    "==": ("Whether two values of one kind are equal.", "'a + b' == 'a+b'"),
    "!=": ("Whether two values of one kind differ.", "[1] != [2]"),
    **{name: ("Compares two numbers.", f"1 {name} 2") for name in ("<", "<=", ">", ">=")},
    "&&": ("And. The right side is evaluated only if it is needed.", "#false && 1 / 0 == 0"),
    "||": ("Or. The right side is evaluated only if it is needed.", "#true || 1 / 0 == 0"),
    "!": ("Not.", "!#true"),
    ":=": ("Assigns a variable that `def mutable` made.", "def mutable n = 1\nn := n + 1\nn"),
    "%": ("In quotes, an escape: it matches code in a pattern, and splices it into a template.",
          "let x = '1 + 2': '(%x) * 3'"),
    "...": ("In quotes, repeats the term, group or alternative before it.",
            "match 'f(1, 2)' | 'f(%x, ...)': '[%x + 1, ...]'"),
    "«": ("Quotes that hold quotes are written `'« ... »'`, since a plain `'` would close them. "
          "At the prompt, Ctrl-G types `«`, and then `»`. In an editor, copy them from here.",
          "'«macro 'one': '1'»'"),
}  # fmt: skip
_FUNCTIONS = {
    "error": ("Stops with a message.", 'error(#\'who, "what went wrong")'),
    "println": ("Prints a value, and a new line.", 'println("hello")'),
    "to_string": ("The text that `println` would print.", "to_string([1, 2])"),
    "string_append": ("Joins strings.", 'string_append("a", "b", "c")'),
    "modulo": ("The remainder, with the sign of the second number.", "modulo(7, 3)"),
    "cons": ("A list with one more item in front.", "cons(1, [2, 3])"),
    "first": ("The first item of a list.", "first([1, 2, 3])"),
    "rest": ("A list without its first item.", "rest([1, 2, 3])"),
    "is_empty": ("Whether a list has no items.", "is_empty([])"),
    "length": ("How many items a list has.", "length([1, 2, 3])"),
    "append": ("Joins two lists.", "append([1], [2, 3])"),
    "reverse": ("A list backwards.", "reverse([1, 2, 3])"),
    "map": ("Calls a function on each item of a list.", "map(fun (n): n * n, [1, 2, 3])"),
    "filter": ("The items of a list that pass a test.", "filter(fun (n): n > 1, [1, 2, 3])"),
    "foldl": ("Folds a list from the left.", "foldl(fun (item, sum): sum + item, 0, [1, 2, 3])"),
    "gensym": (
        "A name equal to no other, which captures nothing.",
        "let t = gensym(): 'fun (%t): 1'",
    ),
    "syntax_generate_temporary": ("The same as `gensym`.", "syntax_generate_temporary('x')"),
    "syntax_group_to_list": ("The terms of a group.", "syntax_group_to_list('f(1) + 2')"),
    "list_to_group_syntax": ("Makes a group from terms.", "list_to_group_syntax(['1', '+', '2'])"),
    **{
        f"is_{kind}": (f"Whether a value is of the kind {kind}.", f"is_{kind}([])")
        for kind in KINDS
    },
    "string_to_symbol": ("The symbol of that name.", 'string_to_symbol("a")'),
    "symbol_to_string": ("The name of a symbol.", "symbol_to_string(#'a)"),
    "syntax_to_text": ("Code as a string, with no quotes around it.", "syntax_to_text('1+2')"),
    "replace_scopes": (
        "The first syntax, as if it were written where the second was. So a hygienic macro can "
        "make a name that its user sees.",
        "macro 'with_it: %e': let it = replace_scopes('it', e): 'let %it = 7: %e'\nwith_it: it",
    ),
    "syntax_split": ("The terms of one group, or the groups of several.", "syntax_split('a b; c')"),
    "syntax_join": (
        "One group from terms, or several from groups.",
        "syntax_join(['1', '+', 'x'])",
    ),
    "syntax_groups_to_list": ("The groups of some syntax.", "syntax_groups_to_list('a b; c')"),
    "list_to_groups_syntax": ("Makes a group of each item.", "list_to_groups_syntax(['a b', 'c'])"),
    "syntax_operator_to_string": ("An operator's spelling.", "syntax_operator_to_string('+')"),
    "string_to_operator_syntax": ("Makes an operator.", 'string_to_operator_syntax("+")'),
    "syntax_keyword_to_string": ("A keyword's name.", "syntax_keyword_to_string('~else')"),
    "string_to_keyword_syntax": ("Makes a keyword.", 'string_to_keyword_syntax("else")'),
    "syntax_is_keyword": ("Whether syntax is one keyword.", "syntax_is_keyword('~else')"),
}
# For each kind of term: what it is called, one such term, and what is inside it.
_TERMS = {
    "int": ("an integer", "'7'", "7"),
    "bool": ("a boolean", "'#true'", "#true"),
    "string": ("a string", "'\"a\"'", '"a"'),
    "id": ("an identifier", "'x'", "#'x"),
    "op": ("an operator", "'+'", "#'+"),
    "parens": ("`( )`", "'(a, b)'", "['a', 'b']"),
    "brackets": ("`[ ]`", "'[a, b]'", "['a', 'b']"),
    "braces": ("`{ }`", "'{a, b}'", "['a', 'b']"),
    "quotes": ("`' '`", "'«'a'»'", "['a']"),
    "block": ("a block", "': a; b'", "['a', 'b']"),
    "alts": ("alternatives", "'| a | b'", "['a', 'b']"),
}


def _syntax_functions() -> dict[str, tuple[str, str]]:
    topics = {}
    for kind, test, opener, builder, *_ in (*ATOMS, *COMPOUNDS):
        noun, term, inside = _TERMS[kind.tag]
        topics[test] = f"Whether syntax is just {noun}.", f"{test}({term})"
        topics[opener] = f"What is inside the syntax of {noun}.", f"{opener}({term})"
        topics[builder] = f"Makes the syntax of {noun}.", f"{builder}({inside})"
    return topics


# Words that have no meaning of their own, and the topic that explains each.
EXPLAINED_UNDER = {
    word: topic
    for topic, words in {
        "match": "| ~else :: Identifier Int String Keyword Operator Term",
        "check": "~is ~throws ~prints ~like_solution ~expands_to ~hygienic ~uses ~raises",
        "import": " ".join((*LIBRARY_OF.values(), *LIBRARY_OF)),
        "block": ": ;",
        "def": "= mutable",
        "try": "~catch",
        "macro": "~stronger_than ~weaker_than ~same_as ~associativity",
        "%": "' ''",
        "«": "» «» '« »' '«»' guillemet guillemets",
    }.items()
    for word in words.split()
}
TOPICS = {
    name: Topic(*row)
    for table in (_FORMS, _OPERATORS, _FUNCTIONS, _syntax_functions())
    for name, row in table.items()
}
