"""Where a scheme assigns each attribute, and from that, why one has no value when it is read."""

from collections.abc import Iterator

from grader.analysis.access import assigned_in
from grader.analysis.attributes import attributes_of
from grader.analysis.rules import Rule, rules_of
from grader.grammar.tree import Node
from grader.messages import message
from grader.notation.actions import HEAD, Attribute, Lexeme, Target, walk
from grader.notation.printer import labels_of, show_expression
from grader.notation.scheme import Alternative, Form, Scheme
from grader.spelling import POSSIBLE, closest, suggest
from grader.values.limits import Fault


def bare_production(alternative: Alternative, scheme: Scheme) -> str:
    """The production without its actions, under the author's labels."""
    head, *body = labels_of(alternative, scheme)
    return f"{head} -> {' '.join(body) or 'ε'}"


class Assignments:
    def __init__(self, scheme: Scheme) -> None:
        self._scheme = scheme
        attributes = attributes_of(scheme).items()
        self._synthesized = {(symbol, name) for symbol, own in attributes for name in own.synthesized}
        self._inherited = {(symbol, name) for symbol, own in attributes for name in own.inherited}
        self._late: set[tuple[str, str]] = set()  # inherited, and assigned after its symbol
        self._last_place: dict[tuple[int, Attribute], int] = {}  # by the production's identity
        self._second_rules: set[tuple[int, int]] = set()  # the identities of a production and of a target in it
        for alternative, rules in zip(scheme.alternatives, rules_of(scheme), strict=True):
            for rule in rules:
                for target in rule.attributes:
                    self._note(alternative, rule, target)

    def _note(self, alternative: Alternative, rule: Rule, target: Attribute) -> None:
        if self.assigns(alternative, target) and rule.overwrites(target):
            self._second_rules.update((id(alternative), id(each)) for each in _first_on_each_path(rule, target))
        self._last_place[id(alternative), target] = rule.place
        if HEAD < target.position <= rule.place:
            self._late.add(_key(alternative, target))

    def assigns(self, alternative: Alternative, attribute: Attribute) -> bool:
        return (id(alternative), attribute) in self._last_place

    def is_mixed(self, alternative: Alternative, attribute: Attribute) -> bool:
        return _key(alternative, attribute) in self._synthesized and _key(alternative, attribute) in self._inherited

    def is_second_rule(self, alternative: Alternative, target: Attribute) -> bool:
        return (id(alternative), id(target)) in self._second_rules

    def read_from_right(self, alternative: Alternative, read: Attribute | Lexeme) -> Fault:
        code = "synthesized-too-early" if _serves_head(alternative, read) else "reads-right"
        shown = show_expression(read, alternative, self._scheme)
        return Fault(code, message("evaluation.reads-right", attribute=shown), span=read.span)

    def comes_later(self, alternative: Alternative, attribute: Attribute, place: int) -> bool:
        """Whether an action at that place reads the attribute before a scheme's walk has come to its rule."""
        if self._scheme.form is Form.DEFINITION:
            return False
        if self._last_place.get((id(alternative), attribute), place) > place:
            return True
        if attribute.position == HEAD:
            return _key(alternative, attribute) in self._late
        return attribute.position > place and _key(alternative, attribute) in self._synthesized

    def missing(self, alternative: Alternative, attribute: Attribute, place: int, node: Node | None) -> Fault:
        """The fault of reading an attribute that has no value."""
        name, span = show_expression(attribute, alternative, self._scheme), attribute.span
        symbol, _ = key = _key(alternative, attribute)
        if key not in self._synthesized and key not in self._inherited:
            return self._undefined(symbol, name, attribute)
        if self.assigns(alternative, attribute):
            return Fault("missing-rule", message("evaluation.not-yet-assigned", attribute=name), span=span)
        if self.comes_later(alternative, attribute, place):
            if attribute.position != HEAD:
                return self.read_from_right(alternative, attribute)
            return Fault("inherited-too-late", message("evaluation.too-late", attribute=name, symbol=symbol), span=span)
        if attribute.position == HEAD and key in self._inherited:
            if symbol == self._scheme.grammar.start:
                return Fault("root-inherited", message("evaluation.root-inherited", attribute=name), span=span)
            return Fault("missing-rule", message("evaluation.not-inherited", attribute=name, symbol=symbol), span=span)
        return self._not_computed(alternative, attribute, name, node)

    def _undefined(self, symbol: str, name: str, attribute: Attribute) -> Fault:
        known = [other for owner, other in self._synthesized | self._inherited if owner == symbol]
        meant = closest(attribute.name, known, POSSIBLE)
        hints = suggest(meant and f"{symbol}.{meant}")
        problem = message("evaluation.undefined-attribute", attribute=name)
        return Fault("undefined-attribute", problem, *hints, span=attribute.span)

    def _not_computed(self, alternative: Alternative, attribute: Attribute, name: str, node: Node | None) -> Fault:
        """Names the production that should have had the rule, where the tree shows which it is."""
        if attribute.position != HEAD and _key(alternative, attribute) in self._synthesized:
            child = node.children[attribute.position - 1] if node else None
            if not isinstance(child, Node):
                return Fault("missing-rule", message("evaluation.not-synthesized", attribute=name), span=attribute.span)
            alternative = self._scheme.alternatives[child.production]
        production = bare_production(alternative, self._scheme)
        problem = message("evaluation.no-rule-in", attribute=name, production=production)
        return Fault("missing-rule", problem, span=attribute.span)


def _key(alternative: Alternative, attribute: Attribute) -> tuple[str, str]:
    return alternative.symbols[attribute.position].name, attribute.name


def _first_on_each_path(rule: Rule, attribute: Attribute) -> Iterator[Target]:
    """The targets that overwrite an earlier rule's value, and not the rule's own."""
    writers = [step for step in rule.steps if attribute in step.writes]
    for number, step in enumerate(writers):
        if all(map(step.excludes, writers[:number])):
            yield from (target for target in step.writes if target == attribute)


def _serves_head(alternative: Alternative, read: Attribute | Lexeme) -> bool:
    """Whether the statement with this very read assigns an attribute of the head."""
    return any(
        isinstance(target, Attribute) and target.position == HEAD
        for statement in alternative.statements
        if any(part is read for part in walk(statement))
        for target in assigned_in([statement])
    )
