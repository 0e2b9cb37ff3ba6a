"""From a core expression to the text of a Python function.

Each operand is put in a variable before the next is begun. So the order of evaluation is Moe's,
and however deeply an expression nests, its Python does not.
"""

from __future__ import annotations

from collections.abc import Sequence

from moe.compile.calls import Call
from moe.compile.functions import Callee, Function, Local
from moe.compile.namespace import Namespace
from moe.compile.natives import Closure
from moe.compile.primitives import SHORTCUTS, operation, prepended, shortcut
from moe.compile.targets import (
    RETURN,
    NoValue,
    Target,
    checked_boolean,
    common_kind,
    send,
    send_result,
)
from moe.compile.writer import TRY_NESTING, PyExp, PyType, TooLargeError, Writer, indented, listed
from moe.core.exp import (
    AppE,
    AssignE,
    CellsE,
    Exp,
    FunE,
    GlobalE,
    IdE,
    IfE,
    LetE,
    ListE,
    LogicE,
    MatchE,
    OpE,
    PlaceE,
    PrefixE,
    QuoteE,
    StandInE,
    TryE,
)
from moe.core.values import TRUE, VOID, BaseValue, BoolV, BuiltinV, IntV, ListV, SyntaxV
from moe.core.variables import Global, Variable
from moe.diagnostics.errors import assert_never

MAX_OPERANDS = 24  # Python makes a longer call through C, whose stack is small
MAX_LITERAL_BITS = 64


def translate_form(form: Exp, name: str, namespace: Namespace) -> str:
    """The definition of `name()`, which gives the form's value."""
    translator = Translator(namespace)
    out = translator.out
    try:
        out.line("depth = 0")
        out.line(f"return {translator.value(form)}")
        lines = [*out.declarations(), *out.lines]
    except TooLargeError:
        lines = [f"return interpret({namespace.constant('too_large', form)})"]
    return "\n".join([f"def {name}():", *indented(lines), ""])


def translate_function(variable: Global, namespace: Namespace) -> str:
    """The definition of a top-level function.

    A trial translation assumes that its calls of itself give integers. If the function then gives
    an integer too, the assumption holds by induction, and those results need no check.
    """
    fun = namespace.function_of(variable)
    assert fun is not None
    try:
        trial = Translator(Namespace(namespace.session, {})).top_level_function(variable, fun, int)
        result = int if trial.result is int else None
        function = Translator(namespace).top_level_function(variable, fun, result)
    except TooLargeError:
        function = Function(fun, namespace.code_of(variable), Translator(namespace).out)
    namespace.blueprints[variable] = namespace.values[function.blueprint]
    return "\n".join([*function.definition(), ""])


class Translator:
    def __init__(self, namespace: Namespace) -> None:
        namespace.start_form()
        self.namespace = namespace
        self.out = Writer(namespace)  # or the innermost `Function` that is being written
        self.locals: dict[Variable, Local] = {}
        self.itself: dict[Global, Callee] = {}  # how a top-level function calls itself

    # Expressions that give their value in one place

    def value(self, exp: Exp) -> PyExp:
        """Write what must come first, and give the rest, which the caller must use at once."""
        out = self.out
        match exp:
            case IntV() if exp.value.bit_length() <= MAX_LITERAL_BITS:
                return PyExp(str(exp.value), int)
            case IntV():
                return PyExp(self.namespace.constant("number", exp.value), int)
            case BoolV():
                return PyExp(str(exp.value), bool)
            case BaseValue():
                name = "VOID" if exp is VOID else self.namespace.constant("literal", exp)
                return PyExp(name, type(exp))
            case IdE():
                name = self.variable(exp.variable)
                return PyExp(name, out.kinds.get(name))
            case GlobalE():
                return self.top_level(exp)
            case PlaceE():
                cell = self.variable(exp.variable)
                fallback = f"read({out.name_at(exp)}, {cell})"
                return PyExp(f"{cell}.held if {_can_use_directly(exp, cell)} else {fallback}")
            case AssignE():
                self.assign(exp, self.operand(exp.operands[0]))
                return self.value(VOID)
            case OpE() | PrefixE():
                return operation(out, exp, self.operands(exp.operands))
            case ListE():
                items, site = PyExp("EMPTY", ListV), out.name_at(exp, "list", exp.site)
                for item in reversed(self.operands(exp.operands)):
                    items = prepended(out, site, item, out.named(items))
                return items
            case QuoteE():
                escapes = self.operands(exp.operands)
                return PyExp(f"fill({listed(out.name_at(exp, 'template'), *escapes)})", SyntaxV)
            case FunE():
                return PyExp(self.closure(exp, "function").name, Closure)
            case AppE() if in_line := self.in_line(exp):
                return in_line
            case AppE() | IfE() | LogicE() | LetE() | CellsE() | MatchE() | TryE() | StandInE():
                name = out.temporary()
                out.kinds[name] = self.deliver(exp, Target(name))
                return PyExp(name, out.kinds[name])
            case _:
                assert_never(exp)

    def operand(self, exp: Exp) -> PyExp:
        return self.out.named(self.value(exp))

    def operands(self, exps: Sequence[Exp]) -> list[PyExp]:
        return [self.operand(exp) for exp in exps]

    # Expressions that pass their target on

    def deliver(self, exp: Exp | PyExp, target: Target) -> PyType:
        """Write the code that sends the value to the target, and give its class if it is known."""
        match exp:
            case AppE():
                in_line = self.in_line(exp)
                return send(self.out, in_line, target) if in_line else self.call(exp, target)
            case IfE():
                test = checked_boolean(self.out, self.value(exp.operands[0]), exp)
                return self.branch(test.text, exp.then, exp.otherwise, target)
            case LogicE():
                return self.logic(exp, target)
            case LetE():
                self.let(exp)
                return self.deliver(exp.body, target)
            case CellsE():
                for cell in exp.cells:
                    self.out.line(f"{self.bind(cell)} = {self.new_cell(cell.stands_for or cell)}")
                return self.deliver(exp.body, target)
            case MatchE():
                return self.match(exp, target)
            case TryE():
                return self.try_(exp, target)
            case StandInE():
                return self.deliver(exp.unfolded(), target)
            case _:
                return send(self.out, exp if isinstance(exp, PyExp) else self.value(exp), target)

    def branch(self, test: str, then: Exp | PyExp, otherwise: Exp, target: Target) -> PyType:
        with self.out.block(f"if {test}"):
            kind = self.deliver(then, target)
        if target.is_tail:  # with no `else`, a long `cond` stays flat
            self.out.temporaries = 0  # nothing here is waiting for a value
            return common_kind(kind, self.deliver(otherwise, target))
        with self.out.block("else"):
            return common_kind(kind, self.deliver(otherwise, target))

    def logic(self, exp: LogicE, target: Target) -> PyType:
        left = self.operand(exp.operands[0])
        if target.is_tail and target.logic is None:  # as in `Stack.expect_boolean`
            self.out.when("call.logic", "depth, call = depth - 1, None")
        checked_boolean(self.out, left, exp)
        settles = exp.operator.apply() is TRUE  # the left side that makes the right one needless
        test = left.text if settles else f"not {left}"
        self.branch(test, PyExp(str(settles), bool), exp.right, Target(target.name, exp))
        return bool

    def match(self, exp: MatchE, target: Target) -> PyType:
        out, subject = self.out, self.value(exp.operands[0])
        chosen, values, kinds = out.temporary(), out.temporary(), []
        out.line(f"{chosen}, {values} = choose({out.name_at(exp, 'patterns')}, {subject})")
        for number, clause in enumerate(exp.clauses):
            with out.block(f"if {chosen} == {number}"):
                if clause.variables:
                    out.line(f"[{listed(*map(self.bind, clause.variables))}] = {values}")
                kinds.append(self.deliver(clause.body, target))
        return common_kind(*kinds)

    def try_(self, exp: TryE, target: Target) -> PyType:
        """The handler stands outside of `except`, which would hold on to the error."""
        out, result = self.out, self.out.temporary()
        with out.block("try", TRY_NESTING):
            kind = self.deliver(exp.body, Target(result))
        out.line(f"except CatchableError: {result} = None")
        return self.branch(f"{result} is not None", PyExp(result, kind), exp.handler, target)

    # Variables

    def bind(self, variable: Variable) -> str:
        spelling = variable.identifier.value
        name = self.namespace.fresh(f"{spelling}_cell" if variable.stands_for else spelling)
        self.locals[variable] = Local(name, self.out)
        return name

    def variable(self, variable: Variable, is_called: bool = False) -> str:
        if isinstance(self.out, Function):
            self.out.capture(variable, self.locals[variable], is_called)
        return self.locals[variable].name

    def let(self, exp: LetE) -> None:
        out, variable, (rhs,) = self.out, exp.variable, exp.operands
        if variable is None:
            self.operand(rhs)
            return
        if type(rhs) is FunE and not variable.is_mutable:
            self.locals[variable] = self.closure(rhs, variable.identifier.value)
            value = PyExp(self.locals[variable].name)
        elif variable.is_mutable:
            value = self.value(rhs)
        else:
            value = out.store(self.value(rhs), self.bind(variable))
        if exp.cell is not None:
            out.line(f"{self.variable(exp.cell.variable)}.held = {value}")
        if variable.is_mutable:
            cell = self.variable(exp.cell.variable) if exp.cell else self.new_cell(variable, value)
            out.line(f"{self.bind(variable)} = {cell}")

    def new_cell(self, variable: Variable, *value: PyExp) -> str:
        return f"new_cell({listed(self.namespace.constant('variable', variable), *value)})"

    def top_level(self, exp: GlobalE) -> PyExp:
        out, variable = self.out, self.namespace.definition_of(exp)
        name = self.namespace.name_of(variable)
        if variable.builtin:
            return PyExp(name, BuiltinV)
        if name not in out.kinds:
            out.when(f"{name} is None", f"load({out.name_at(exp)})")
        if variable.is_mutable:  # a later operand may assign it
            return out.store(PyExp(name))
        return PyExp(name, out.kinds.setdefault(name))

    def assign(self, exp: AssignE, value: PyExp) -> None:
        out, target = self.out, exp.target
        if isinstance(target, PlaceE):
            cell = self.variable(target.variable)
            fallback = f"write({out.name_at(exp)}, {value}, {cell})"
            if target.variable.is_mutable:
                out.when(_can_use_directly(target, cell), f"{cell}.held = {value}")
                out.line(f"else: {fallback}")
            else:
                out.line(fallback)
        elif (variable := self.namespace.definition_of(target)).is_mutable:
            out.assigned.add(name := self.namespace.name_of(variable))
            out.when(f"{name} is None", f"load({out.name_at(target)})")
            out.line(f"{name} = {value}")
        else:
            out.line(f"write({out.name_at(exp)}, {value})")

    # Functions

    def top_level_function(self, variable: Global, fun: FunE, result: PyType) -> Function:
        name, code = self.namespace.name_of(variable), self.namespace.code_of(variable)
        self.out.kinds[name] = Closure  # it has been loaded, or it would not be running
        self.itself[variable] = Callee(code, len(fun.params), result)
        return self.function(fun, name, self.itself[variable])

    def closure(self, fun: FunE, spelling: str) -> Local:
        out, arity = self.out, len(fun.params)
        code = self.namespace.fresh(fun.itself.identifier.value if fun.itself else spelling)
        name, known = self.namespace.fresh(f"{code}_value"), Callee(code, arity)
        function = self.function(fun, name, known)
        for line in function.definition():
            out.line(line)
        if function.refers_to_itself:
            out.line("expect_cycles()")
        out.allocates = True
        out.store(PyExp(f"Closure({code}, {arity}, {function.blueprint})", Closure), name)
        return Local(name, out, known)

    def function(self, fun: FunE, name: str, known: Callee) -> Function:
        """Write its body. `name` is that of its value."""
        self.out = function = Function(fun, known.code, self.out)
        for param, spelling in zip(fun.params, function.params, strict=True):
            self.locals[param] = Local(spelling, function)
        if fun.itself is not None:
            self.locals[fun.itself] = Local(name, function, known)
        function.result = self.deliver(fun.body, RETURN)
        self.out = function.outer
        return function

    # Calls

    def in_line(self, exp: AppE) -> PyExp | None:
        """The call of a built-in, if it has a shortcut."""
        callee, *arguments = exp.operands
        if self.namespace.counts_steps or type(callee) is not GlobalE:
            return None
        builtin = self.namespace.definition_of(callee).builtin
        if type(builtin) is not BuiltinV or SHORTCUTS.get(builtin.name) != len(arguments):
            return None
        function, *values = self.operands(exp.operands)
        call = self.out.name_at(exp, value=Call(exp.site))
        fallback = f"apply({listed('depth', call, function, *values)})"
        return shortcut(self.out, builtin.name, exp, values, fallback)

    def call(self, exp: AppE, target: Target) -> PyType:
        if len(exp.operands) > MAX_OPERANDS:
            raise TooLargeError
        out, known = self.out, self.known_function(exp)
        call = out.name_at(exp, value=Call(exp.site, target.logic))
        if known and target == RETURN and isinstance(out, Function) and out.can_loop_as(known):
            out.loop_again(call, self.operands(exp.operands[1:]))
            return NoValue

        def called(code: str, arguments: list[PyExp]) -> str:
            if target.is_tail:
                return f"({listed(code, call, *arguments)})"
            return f"{code}({listed('depth + 1', call, *arguments)})"

        if known:
            if type(callee := exp.operands[0]) is IdE:
                self.variable(callee.variable, is_called=True)
            text = called(known.code, self.operands(exp.operands[1:]))
            if known.result and not target.is_tail and target.logic is None:
                return send(self.out, PyExp(text, known.result), target)
        else:
            function, *arguments = self.operands(exp.operands)
            text = f"apply({listed('depth', call, function, *arguments)})"
            if function.kind is BuiltinV:
                return send(self.out, PyExp(text), target)
            if function.kind in (None, Closure):
                fits = f"type({function}) is Closure and {function}.arity == {len(arguments)}"
                text = f"{called(f'{function}.code', arguments)} if {fits} else {text}"
        return send_result(out, text, call, target)

    def known_function(self, exp: AppE) -> Callee | None:
        """What is called, if that is sure to be a function that takes these arguments."""
        callee, known = exp.operands[0], None
        if type(callee) is IdE:
            known = self.locals[callee.variable].known
        elif type(callee) is GlobalE:
            variable = self.namespace.definition_of(callee)
            if fun := self.namespace.function_of(variable):
                self.top_level(callee)
                code = self.namespace.code_of(variable)
                known = self.itself.get(variable) or Callee(code, len(fun.params))
        return known if known and known.arity == len(exp.operands) - 1 else None


def _can_use_directly(exp: PlaceE, cell: str) -> str:
    """The test that the cell is this store's own, and that its definition has run."""
    is_own = f"{cell}.owner is owner"
    return f"{is_own} and {cell}.held is not None" if exp.variable.stands_for else is_own
