"""Reading and assigning names: attributes, locals, globals, constants and parameters."""

from collections.abc import Callable, Collection

from grader.analysis.attributes import is_list_attribute
from grader.evaluation.actions.assignments import Assignments
from grader.evaluation.actions.expressions import Reference, constant
from grader.evaluation.actions.frames import LOCALS, MACHINE, NODE, Evaluate, Frame, terminal_key, token_attribute
from grader.messages import Message, message
from grader.notation.actions import Attribute, ForeignAttribute, Lexeme, Name, StackField, Target
from grader.notation.printer import show_expression
from grader.notation.scheme import Alternative, Form, Function, Scheme
from grader.values.limits import Fault
from grader.values.model import Items, Value

Store = Callable[[Frame, Value], None]


class FunctionScope:
    """A function's frame holds its arguments, and the machine last."""

    def __init__(self, function: Function, global_names: Collection[str]) -> None:
        self._function, self._globals = function, global_names

    def reader(self, reference: Reference) -> Evaluate:
        if not isinstance(reference, Name):
            return _failing(reference, message("evaluation.attribute-in-function"))
        if reference.word not in self._function.parameters:
            return _shared_reader(reference.word, self._globals)
        place = self._function.parameters.index(reference.word)
        return lambda frame: frame[place]


class ProductionScope:
    """The names in one action. `place` is the number of body symbols to its left."""

    def __init__(
        self,
        scheme: Scheme,
        alternative: Alternative,
        place: int,
        assignments: Assignments,
        local_names: Collection[str],
        global_names: Collection[str],
    ) -> None:
        self.scheme, self.alternative, self.place = scheme, alternative, place
        self._assignments, self._locals, self._globals = assignments, local_names, global_names

    def reader(self, reference: Reference) -> Evaluate:
        match reference:
            case Name(word=word):
                return _local_reader(reference) if word in self._locals else _shared_reader(word, self._globals)
            case Lexeme() | Attribute() if self._is_token_to_come(reference):
                return lambda frame: self._too_early(reference)
            case Lexeme(position=position):
                return lambda frame: frame[position].text
            case Attribute():
                return self._token_reader(reference) if self._is_token(reference) else self._attribute_reader(reference)
        return _failing(reference, _not_here(reference))

    def writer(self, target: Target) -> Store:
        match target:
            case Name(word=word) if word in self._globals:
                return lambda frame, value: frame[MACHINE].globals.__setitem__(word, value)
            case Name(word=word):
                return _setter(LOCALS, word)
            case Attribute() if self._is_token(target):
                return _setter(LOCALS, terminal_key(target))
            case Attribute():
                return self._first_setter(target) if self._may_clash(target) else _setter(target.position, target.name)
        fail = _failing(target, _not_here(target))

        def refuse(frame: Frame, value: Value) -> None:
            fail(frame)

        return refuse

    def when_missing(self, attribute: Attribute, frame: Frame) -> Value:
        raise self._assignments.missing(self.alternative, attribute, self.place, frame[NODE])

    def _is_token(self, attribute: Attribute | Lexeme) -> bool:
        return not self.scheme.grammar.is_nonterminal(self.alternative.symbols[attribute.position].name)

    def _is_token_to_come(self, reference: Attribute | Lexeme) -> bool:
        """A scheme's walk has not come to that token, though the tree holds it."""
        if self.scheme.form is Form.DEFINITION or reference.position <= self.place or not self._is_token(reference):
            return False
        return isinstance(reference, Lexeme) or not self._assignments.assigns(self.alternative, reference)

    def _too_early(self, reference: Attribute | Lexeme) -> Value:
        raise self._assignments.read_from_right(self.alternative, reference)

    def _attribute_reader(self, attribute: Attribute) -> Evaluate:
        position, name = attribute.position, attribute.name
        if is_list_attribute(name) and not self._assignments.comes_later(self.alternative, attribute, self.place):
            return lambda frame: frame[position][name] if name in frame[position] else Items([])

        def read(frame: Frame) -> Value:
            value: Value | None = frame[position].get(name)
            return self.when_missing(attribute, frame) if value is None else value

        return read

    def _token_reader(self, attribute: Attribute) -> Evaluate:
        position, name, key = attribute.position, attribute.name, terminal_key(attribute)

        def read(frame: Frame) -> Value:
            return token_attribute(frame[position], name, frame[MACHINE])

        if not self._assignments.assigns(self.alternative, attribute):
            return read
        to_come = self.scheme.form is Form.SCHEME and position > self.place
        otherwise: Evaluate = (lambda frame: self._too_early(attribute)) if to_come else read
        return lambda frame: frame[LOCALS][key] if key in frame[LOCALS] else otherwise(frame)

    def _may_clash(self, attribute: Attribute) -> bool:
        assignments, alternative = self._assignments, self.alternative
        return assignments.is_mixed(alternative, attribute) or assignments.is_second_rule(alternative, attribute)

    def _first_setter(self, attribute: Attribute) -> Store:
        position, name = attribute.position, attribute.name
        code = "mixed-attribute" if self._assignments.is_mixed(self.alternative, attribute) else "duplicate-rule"

        def store(frame: Frame, value: Value) -> None:
            if name in frame[position]:
                shown = show_expression(attribute, self.alternative, self.scheme)
                raise Fault(code, message("evaluation.assigned-twice", attribute=shown), span=attribute.span)
            frame[position][name] = value

        return store


def _setter(place: int, key: str) -> Store:
    def store(frame: Frame, value: Value) -> None:
        frame[place][key] = value

    return store


def _shared_reader(word: str, global_names: Collection[str]) -> Evaluate:
    if word in global_names:
        return lambda frame: frame[MACHINE].globals.get(word, 0)
    value = constant(word)
    return lambda frame: value


def _local_reader(name: Name) -> Evaluate:
    word = name.word

    def read(frame: Frame) -> Value:
        value: Value | None = frame[LOCALS].get(word)
        if value is None:
            raise Fault("missing-rule", message("evaluation.not-yet-assigned", attribute=word), span=name.span)
        return value

    return read


def _not_here(reference: ForeignAttribute | StackField) -> Message:
    label = reference.label if isinstance(reference, ForeignAttribute) else "stack"
    return message("evaluation.unknown-symbol", label=label)


def _failing(reference: Reference, problem: Message) -> Evaluate:
    def fail(frame: Frame) -> Value:
        raise Fault("unknown-symbol", problem, span=reference.span)

    return fail
