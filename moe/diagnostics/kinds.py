"""What a diagnostic can be about. Code asks for the kind, and only people read the wording."""

from enum import Enum, auto


class Kind(Enum):
    # Reading
    UNREADABLE = auto()
    LAYOUT = auto()  # that is forgiven
    # Expanding
    INVALID_INPUT = auto()
    NOT_AN_OPERATOR = auto()
    NOT_AT_TOP_LEVEL = auto()
    UNKNOWN_FORM = auto()  # a free variable, in the place of a form or a macro
    NO_RULE = auto()  # or no clause of a `match`
    BAD_TEMPLATE = auto()
    BAD_MACRO = auto()  # its function, or its result
    BAD_IMPORT = auto()
    NOT_AN_ESCAPE = auto()
    UNESCAPED = auto()
    LOST_CODE = auto()  # a template that is thrown away, or groups that run together
    # Running
    UNBOUND = auto()
    WRONG_PHASE = auto()
    NOT_MUTABLE = auto()
    WRONG_KIND = auto()
    MIXED_KINDS = auto()  # on the two sides of `==`
    WRONG_COUNT = auto()
    BAD_VALUE = auto()  # of the right kind, such as 0 for a divisor
    RAISED = auto()  # by a call of `error`
    FAILED_CHECK = auto()
    BROKEN = auto()  # it needs a definition that has an error
    # Limits
    LIMIT = auto()
    RUNAWAY = auto()  # a macro uses itself without end
    MEMORY = auto()
    # The bugs of macros
    CAPTURE = auto()
    CAPTURED = auto()
    SPLIT = auto()
    TWICE = auto()
    ORDER = auto()
    EARLY = auto()
    UNREACHABLE = auto()
    ENDLESS = auto()
    ESCAPE = auto()
    UNCALLED = auto()
    SHADOWED = auto()
    UNTRIED = auto()
    # Commands
    USAGE = auto()
    FILE = auto()
    ASSIGNMENT = auto()
    SUBMISSION = auto()
    MISSING_MACRO = auto()
    DOCUMENT = auto()  # of `moe tex` or `moe weave`
    NOTICE = auto()  # about Moe's own work
