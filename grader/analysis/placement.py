"""Where actions belong: the textbook's three rules for a scheme, and a scheme made from a definition.

1. An inherited attribute of a body symbol is computed before that symbol.
2. An action reads no synthesized attribute of a symbol to its right.
3. A synthesized attribute of the head is computed after everything that it reads.
"""

from collections.abc import Container, Iterator, Sequence
from dataclasses import replace

from grader.analysis.attributes import attributes_of
from grader.analysis.cache import once_per_scheme
from grader.analysis.dependencies import is_of_nonterminal, l_attribution_breaches, named_dependencies, obstacle
from grader.analysis.order.actions import actions_of
from grader.analysis.order.graph import Value, graphs_of
from grader.analysis.rules import Rule, rules_of, writers_in
from grader.analysis.wording import Wording
from grader.diagnostics import Diagnostic, Severity, Unusable, error
from grader.messages import Message, message
from grader.notation.actions import HEAD, Attribute
from grader.notation.scheme import Action, Alternative, Form, Scheme, Symbol


def placement_faults(scheme: Scheme, excused: Container[tuple[int, Value]] = ()) -> Iterator[Diagnostic]:
    """Breaches of the three rules, but for the values (by production) that another fault already explains."""
    if scheme.form is Form.DEFINITION:
        return
    for index, rules in enumerate(rules_of(scheme)):
        words = Wording(scheme, index)
        setters = {target: writers[0] for target, writers in writers_in(rules).items()}
        for rule in rules:
            if any((index, target) in excused for target in rule.attributes):
                continue
            late = list(_late_assignments(rule, words))
            early = [
                read
                for read in rule.reads
                if isinstance(read, Value)
                and (index, read) not in excused
                and _is_unknown(read, rule, setters.get(read), rules, words)
            ]
            yield from late
            if early and not late:
                last = max(early, key=lambda read: setters[read].place if read in setters else read.position)
                yield _early_read(last, rule, setters.get(last), words)


def _late_assignments(rule: Rule, words: Wording) -> Iterator[Diagnostic]:
    for target in rule.attributes:
        if HEAD < target.position <= rule.place and is_of_nonterminal(target, words.alternative, words.scheme):
            symbol = words.labels[target.position]
            yield error(
                "inherited-too-late",
                message("analysis.inherited-too-late", target=words.value(target), symbol=symbol),
                words.span_of(target),
                _no_place(target, words)
                or message("analysis.move-before", rule=words.statement(rule.statement), symbol=symbol),
            )


def _is_unknown(read: Value, rule: Rule, writer: Rule | None, rules: Sequence[Rule], words: Wording) -> bool:
    """Whether the value exists, but only after the rule has run."""
    if not is_of_nonterminal(read, words.alternative, words.scheme):
        return read.position > rule.place and (writer is None or not _is_set_first(read, writer, rule, rules))
    if HEAD < read.position <= rule.place:
        return False
    if writer:
        return not _is_set_first(read, writer, rule, rules)
    own = attributes_of(words.scheme)[words.alternative.symbols[read.position].name]
    return read.position != HEAD and isinstance(read, Attribute) and read.name in own.synthesized


def _is_set_first(value: Value, writer: Rule, reader: Rule, rules: Sequence[Rule]) -> bool:
    """Whether the value may have been set by the time that it is read. Whether it surely is, is another matter."""
    if writer is not reader:
        return next(rule for rule in rules if rule is writer or rule is reader) is writer
    return all(
        any(value in earlier.writes and not earlier.excludes(step) for earlier in reader.steps[:number])
        for number, step in enumerate(reader.steps)
        if value in step.reads
    )


def _early_read(read: Value, rule: Rule, writer: Rule | None, words: Wording) -> Diagnostic:
    source, shown = words.value(read), words.statement(rule.statement)
    if writer:
        why = message("analysis.set-later", source=source, rule=words.statement(writer.statement))
        hint = message("analysis.move-after-rule", rule=shown)
    else:
        why = message("analysis.known-later", source=source, symbol=words.labels[read.position])
        hint = message("analysis.move-after", rule=shown, symbol=words.labels[read.position])
    hint = next(filter(None, (_no_place(target, words) for target in rule.attributes)), hint)
    if heads := [target for target in rule.attributes if target.position == HEAD]:
        said = message("analysis.synthesized-too-early", target=words.value(heads[0]), why=why)
        return error("synthesized-too-early", said, words.span_of(read), hint)
    return error("reads-right", message("analysis.reads-right", why=why), words.span_of(read), hint)


def _no_place(target: Attribute, words: Wording) -> Message | None:
    """Says so, where moving the rule cannot mend it."""
    for dependency in named_dependencies(words.scheme, words.index):
        if dependency.target == target and obstacle(dependency, words.scheme):
            source, symbol = words.value(dependency.source), words.labels[target.position]
            return message("analysis.no-place", target=words.value(target), source=source, symbol=symbol)
    return None


@once_per_scheme
def placed(scheme: Scheme) -> Scheme:
    """An L-attributed definition with each rule as late as it may stand. A scheme is returned as it is."""
    if scheme.form is Form.SCHEME:
        return scheme
    if breaches := [replace(breach, severity=Severity.ERROR) for breach in l_attribution_breaches(scheme)]:
        raise Unusable(*breaches)
    for index, graph in enumerate(graphs_of(scheme)):
        if graph.order is None:
            words = Wording(scheme, index)
            raise Unusable(error("circular", message("analysis.no-order", production=words.production), words.span))
    alternatives = tuple(_placed(scheme, index) for index in range(len(scheme.alternatives)))
    return replace(scheme, alternatives=alternatives, form=Form.SCHEME)


def _placed(definition: Scheme, index: int) -> Alternative:
    alternative = definition.alternatives[index]
    actions = actions_of(definition, index)
    items: list[Symbol | Action] = []
    for place, symbol in enumerate(alternative.symbols):
        items += [symbol] if place else []
        if statements := actions.get(place):
            items.append(Action(tuple(statements), span=statements[0].span))
    return replace(alternative, items=tuple(items))
