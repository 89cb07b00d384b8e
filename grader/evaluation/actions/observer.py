"""Notes what each statement set and read, for the annotated tree, the dependency graph and traces."""

from collections.abc import Iterator, Mapping

from grader.evaluation.actions.frames import LOCALS, MACHINE, NODE, Frame, terminal_key, token_attribute
from grader.evaluation.run import Effect, Instance
from grader.grammar.tree import Node, Token
from grader.notation.actions import (
    Assign,
    Attribute,
    Expression,
    ForeignAttribute,
    Lexeme,
    Name,
    StackField,
    Statement,
    walk,
)
from grader.notation.scheme import Alternative
from grader.values.limits import Budget, Fault
from grader.values.model import Value


class Observer:
    def __init__(self) -> None:
        self.order: list[Instance | Effect] = []
        self.pass_ends: list[int] = []
        self._latest: dict[tuple[Node | Token, str], Instance] = {}
        self._behind_locals: dict[tuple[Node, str], tuple[Instance, ...]] = {}
        self._lines_seen = 0
        self._fields_read: list[Instance] = []
        self._fields_set: dict[str, tuple[Statement, tuple[Instance, ...]]] = {}

    def inherit(self, root: Node, name: str, value: Value) -> None:
        self._add(Instance(root, name, value, inherited=True))

    def given(self, node: Node | Token, name: str, value: Value) -> Instance:
        """An attribute that no rule has set, such as a token's."""
        return self._latest.get((node, name)) or self._add(Instance(node, name, value))

    def ran(
        self,
        frame: Frame,
        alternative: Alternative,
        statement: Statement,
        tests: tuple[Expression, ...],
        shown: Statement,
    ) -> None:
        """`tests` are those of the `if` statements round this one, and `shown` is it as the author wrote it."""
        node, lines = frame[NODE], frame[MACHINE].lines
        sources = (*tests, statement.value) if isinstance(statement, Assign) else (*tests, statement)
        found = [instance for source in sources for instance in self._read_by(source, frame)]
        reads = tuple(dict.fromkeys([*found, *self._fields_read]))
        printed, self._lines_seen, self._fields_read = tuple(lines[self._lines_seen :]), len(lines), []
        targets = statement.targets if isinstance(statement, Assign) else ()
        for target in targets:
            if isinstance(target, Attribute):
                owner = _owner(frame, target.position)
                record = frame[LOCALS] if isinstance(owner, Token) else frame[target.position]
                key = terminal_key(target) if isinstance(owner, Token) else target.name
                self._add(Instance(owner, target.name, record[key], shown, alternative, reads, owner is not node))
            elif isinstance(target, Name) and target.word in frame[LOCALS]:
                self._behind_locals[node, target.word] = reads
                self._fields_set[target.word] = statement, reads
            elif isinstance(target, StackField | ForeignAttribute):
                self._fields_set[target.name] = statement, reads
        sets_global = any(isinstance(target, Name) and target.word not in frame[LOCALS] for target in targets)
        if not targets or sets_global or printed:
            self.order.append(Effect(node, shown, alternative, reads, printed))

    def end_pass(self) -> None:
        self.pass_ends.append(len(self.order))

    def field_read(self, owner: Node | Token | None, name: str, value: Value) -> None:
        if owner is not None:
            self._fields_read.append(self.given(owner, name, value))

    def reduced(
        self, node: Node, alternative: Alternative, fields: Mapping[str, Value], before: Node | Token | None
    ) -> None:
        """Stack code has run: the fields of the head's slot, which was `before`'s, are the node's attributes."""
        for name, value in fields.items():
            if (node, name) in self._latest:
                continue
            if name in self._fields_set:
                statement, reads = self._fields_set[name]
                self._add(Instance(node, name, value, statement, alternative, reads))
            else:
                handed_on = (self.given(before, name, value),) if before else ()
                self._add(Instance(node, name, value, None, alternative, handed_on))
        self._fields_set = {}

    def _add(self, instance: Instance) -> Instance:
        self._latest[instance.node, instance.name] = instance
        self.order.append(instance)
        return instance

    def _read_by(self, source: Expression | Statement, frame: Frame) -> Iterator[Instance]:
        for part in walk(source):
            if isinstance(part, Name):
                yield from self._behind_locals.get((frame[NODE], part.word), ())
            elif isinstance(part, Attribute | Lexeme):
                owner, name = _owner(frame, part.position), part.name if isinstance(part, Attribute) else "lexeme"
                if (owner, name) in self._latest:
                    yield self._latest[owner, name]
                elif isinstance(owner, Token):
                    yield self.given(owner, name, _token_value(owner, name, frame))


def _owner(frame: Frame, position: int) -> Node | Token:
    node: Node = frame[NODE]
    return node.children[position - 1] if position else node


def _token_value(token: Token, name: str, frame: Frame) -> Value:
    """Looking on must not change the run, so it spends a budget of its own."""
    try:
        return token_attribute(token, name, Budget(frame[MACHINE].limits))
    except Fault:
        return token.text
