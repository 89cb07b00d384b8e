"""A call of an undefined function builds a term. Tells `gcd(8, 12)`, meant to be 4, from `array(2, integer)`."""

import re
from collections.abc import Iterator

from grader.builtins.registry import BUILTINS, RESERVED
from grader.diagnostics import Diagnostic, Severity, error
from grader.exercise.model import Exercise
from grader.judge.verify.census import shortened
from grader.messages import message
from grader.notation.actions import Binary, Call, Condition, Conditional, If, Located, Number, Unary, walk
from grader.notation.scheme import Scheme
from grader.suite.model import Case, Suite
from grader.suite.reference.constants import everything_in

# What other languages have built in, in lower case and without underscores.
OF_NUMBERS = re.compile(
    r"sqrt|cbrt|power|exp|log(?:2|10)?|ln|sin|cos|tan|floor|ceil(?:ing)?|round|trunc|fabs|sign|gcd|lcm|fact(?:orial)?"
    r"|square|cube|avg|average|mean"
)
OF_TEXT = re.compile(
    r"length|strlen|(?:to)?(?:upper|lower)(?:case)?|reverse|substr(?:ing)?|trim|strcat|tostring|str|ato[if]|itoa"
    r"|(?:to|parse)int|ord|chr|sorted"
)
ARITHMETIC = ("-", "*", "/", "div", "mod", "^")
NEED_VALUES = (*ARITHMETIC, "<", "<=", ">", ">=", "and", "or")
_NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")


def about_undefined_functions(exercise: Exercise, suite: Suite) -> Iterator[Diagnostic]:
    reference = exercise.reference
    known = {*RESERVED, *(function.name for function in reference.functions)}
    parts = list(everything_in(reference))
    calls = {part.function: part for part in reversed(parts) if isinstance(part, Call) and part.function not in known}
    misused = {each.function: each for part in parts for each in _needed_values(part) if isinstance(each, Call)}
    answered = sorted((case for case in suite.cases if case.expected), key=lambda case: len(case.input))
    statements = exercise.statement_in("en") + exercise.statement_in("zh") + exercise.given_text
    for name, call in reversed(calls.items()):
        define = message("verify.define-it", name=name)
        if name in misused and name not in BUILTINS:
            yield error("unknown-function", message("verify.used-as-value", name=name), misused[name].span, define)
            continue
        holding = [case for case in answered if _applications(name, case.expected or "")]
        if not holding or _applications(name, statements):
            continue
        if severity := _doubt(name, [*calls], holding, answered, reference):
            key, hint = (
                ("not-of-a-number", message("verify.give-a-number")) if name in BUILTINS else ("not-computed", define)
            )
            what = message(
                f"verify.{key}", name=name, input=holding[0].input, answer=shortened(holding[0].expected or "")
            )
            hints = (hint, message("verify.or-state-it", name=name))
            yield Diagnostic(severity, "unknown-function", what, call.span, hints=hints)


def _needed_values(part: Located) -> tuple[Located, ...]:
    """The operands that must be numbers or truths."""
    match part:
        case Binary(operator, left, right):
            beside_a_number = isinstance(left, Number) or isinstance(right, Number)
            return (left, right) if operator in NEED_VALUES or (beside_a_number and operator != "||") else ()
        case Unary(operand=test) | If(test=test) | Conditional(test=test) | Condition(test=test):
            return (test,)
    return ()


def _doubt(
    name: str, terms: list[str], holding: list[Case], answered: list[Case], reference: Scheme
) -> Severity | None:
    """How surely a term in the answers should have been computed."""
    others = [other for other in terms if other != name and not (_is_usual(name) and _is_usual(other))]
    if any(_applications(other, case.expected or "") for other in others for case in answered):
        return None  # the answers are terms
    if OF_TEXT.fullmatch(_plain(name)):
        return Severity.ERROR
    inside = [text for case in holding for text in _applications(name, case.expected or "")]
    if any(set(re.findall(r"[^\W\d]\w*", text)) - {*terms} or not _NUMBER.search(text) for text in inside):
        return None  # of names, as in a derivative
    among_numbers = any(_NUMBER.fullmatch(case.expected or "") for case in answered)
    if _is_usual(name) or (among_numbers and _stands_for_an_operator(name, reference)):
        return Severity.ERROR
    return None if any("(" in text for text in inside) else Severity.WARNING


def _stands_for_an_operator(name: str, reference: Scheme) -> bool:
    """Whether other rules do arithmetic, and no test chooses the term, as one would choose `frac(1, 2)`."""
    parts = list(everything_in(reference))
    chosen = (each for part in parts if isinstance(part, If | Conditional) for each in walk(part))
    computes = any(isinstance(part, Binary) and part.operator in (*ARITHMETIC, "+") for part in parts)
    return computes and not any(isinstance(each, Call) and each.function == name for each in chosen)


def _applications(name: str, text: str) -> list[str]:
    """What stands between the brackets, each time that the text applies the name."""
    found = []
    for opening in re.finditer(rf"(?<![^\W\d]){re.escape(name)}\(", text):
        depth, end = 1, opening.end()
        while depth and end < len(text):
            depth += {"(": 1, ")": -1}.get(text[end], 0)
            end += 1
        found.append(text[opening.end() : end - 1])
    return found


def _is_usual(name: str) -> bool:
    return any(names.fullmatch(_plain(name)) for names in (OF_NUMBERS, OF_TEXT))


def _plain(name: str) -> str:
    return name.lower().replace("_", "")
