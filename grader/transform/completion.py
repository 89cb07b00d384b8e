"""Makes every production set each attribute exactly once, so that a transformation may copy them without looking."""

from collections.abc import Container, Iterable, Mapping

from grader.analysis.access import assigned_in
from grader.analysis.attributes import attributes_of, is_list_attribute
from grader.analysis.names import names_of, unused, words_of
from grader.messages import message
from grader.notation.actions import HEAD, Assign, Attribute, If, ListOf, Name, Number, Target
from grader.notation.scheme import Alternative, Scheme, Symbol
from grader.transform.refusal import refusal
from grader.transform.rewriting import (
    Step,
    Variable,
    assign,
    by_head,
    needed_by,
    replaced,
    steps_of,
    surely_assigned,
    variables_in,
    with_alternatives,
    with_steps,
)


def completed(scheme: Scheme) -> Scheme:
    """The actions must stand where they run."""
    taken = words_of(scheme)
    with_lists = (_with_explicit_lists(alternative, scheme) for alternative in scheme.alternatives)
    return with_alternatives(scheme, (_with_single_assignments(each, scheme, set(taken)) for each in with_lists))


def times_assigned(target: Target, steps: Iterable[Step]) -> int:
    """The most assignments on any one way through the steps."""
    return sum(
        max(times_assigned(target, step.then), times_assigned(target, step.otherwise))
        if isinstance(step, If)
        else isinstance(step, Assign) and target in step.targets
        for step in steps
    )


def _with_explicit_lists(alternative: Alternative, scheme: Scheme) -> Alternative:
    """A `...list` attribute that no rule assigns is empty: this writes those rules."""
    attributes, steps = attributes_of(scheme), steps_of(alternative)
    own = attributes[alternative.head.name]
    owed = [Attribute(HEAD, name) for name in own.synthesized + own.unassigned]
    for position, symbol in enumerate(alternative.symbols[1:], 1):
        if symbol.name in attributes:
            owed += [Attribute(position, name) for name in attributes[symbol.name].inherited]
    missing = [each for each in owed if is_list_attribute(each.name) and each not in surely_assigned(steps)]
    early = [assign(each, ListOf()) for each in missing if each in variables_in(steps)]
    late = [assign(each, ListOf()) for each in missing if each not in variables_in(steps)]
    return with_steps(alternative, [*early, *_with_rules_where_due(steps, late)])


def _with_single_assignments(alternative: Alternative, scheme: Scheme, taken: set[str]) -> Alternative:
    """A local stands in for an attribute that is assigned again, and for one that is assigned to a token."""
    steps = steps_of(alternative)
    stand_ins: dict[Variable, Name] = {}
    first_values: dict[int, list[Step]] = {}
    last_rules = []
    for target in (target for target in assigned_in(steps) if isinstance(target, Attribute)):
        is_token = not scheme.grammar.is_nonterminal(alternative.symbols[target.position].name)
        if is_token or times_assigned(target, steps) > 1:
            taken.add(word := unused(f"new_{target.name}", taken))
            stand_ins[target] = Name(word)
            if not is_token:
                last_rules.append(assign(target, Name(word)))
            elif target in needed_by(steps):
                first_values.setdefault(target.position, []).append(assign(Name(word), target))
    body, position = list[Step](), 0
    for step in steps:
        position += isinstance(step, Symbol)
        body += [step, *first_values.get(position, ())] if isinstance(step, Symbol) else [replaced(step, stand_ins)]
    body = _with_rules_where_due(body, last_rules)
    # Where several `if`s set it between them, a stand-in with no first value would count as a global.
    unset = [assign(word, Number(0)) for word in stand_ins.values() if word in needed_by(body)]
    return with_steps(alternative, _with_first_values(body, unset))


def _with_first_values(steps: list[Step], rules: list[Assign]) -> list[Step]:
    """Each rule goes just before the first step that names its target."""
    for rule in rules:
        first = next(place for place, step in enumerate(steps) if rule.targets[0] in variables_in([step]))
        steps = [*steps[:first], rule, *steps[first:]]
    return steps


def _with_rules_where_due(steps: list[Step], rules: list[Assign]) -> list[Step]:
    """Each rule goes just before the symbol whose attribute it sets, or at the end for the head's."""

    def due(position: int) -> list[Assign]:
        return [
            rule for rule in rules if isinstance(rule.targets[0], Attribute) and rule.targets[0].position == position
        ]

    body, position = list[Step](), 0
    for step in steps:
        if isinstance(step, Symbol):
            position += 1
            body += due(position)
        body.append(step)
    return [*body, *due(HEAD)]


def partial_attributes(scheme: Scheme, head: str) -> list[str]:
    """The synthesized attributes that some production of the head may leave unset."""
    always = set.intersection(*(surely_assigned(steps_of(alternative)) for alternative in by_head(scheme)[head]))
    return [name for name in attributes_of(scheme)[head].synthesized if Attribute(HEAD, name) not in always]


def check_always_set(scheme: Scheme, symbol: str, names: Iterable[str]) -> None:
    """A copy rule reads its source on every input, so the source must always have a value."""
    if not scheme.grammar.is_nonterminal(symbol):
        return
    unset = set(partial_attributes(scheme, symbol))
    for alternative in scheme.alternatives:
        assigned = surely_assigned(steps_of(alternative))
        for position in (place for place, each in enumerate(alternative.symbols) if place and each.name == symbol):
            unset.update(n for n in attributes_of(scheme)[symbol].inherited if Attribute(position, n) not in assigned)
    if name := next((name for name in names if name in unset), None):
        reason = message("transform.partial", attribute=f"{symbol}.{name}")
        raise refusal(reason, by_head(scheme)[symbol][0], message("transform.hint-partial"))


def check_globals_stay(original: Scheme, made: Scheme) -> None:
    """Which words are global is inferred from the productions, so new productions must not change that."""
    if lost := sorted(names_of(original).globals & names_of(made).locals):
        raise refusal(message("transform.global-lost", word=lost[0]))


def with_scratch_as_locals(scheme: Scheme, heads: Container[str]) -> Scheme:
    """An attribute that only some productions set and no parent reads, such as `S.begin`, becomes a local."""
    taken = words_of(scheme)
    read_by_parents = {
        (alternative.symbols[variable.position].name, variable.name)
        for alternative in scheme.alternatives
        for variable in variables_in(alternative.items)
        if isinstance(variable, Attribute) and variable.position != HEAD
    }

    def locals_of(head: str) -> Mapping[Variable, Name]:
        found: dict[Variable, Name] = {}
        for name in partial_attributes(scheme, head) if head in heads else ():
            if (head, name) not in read_by_parents:
                taken.add(word := unused(f"own_{name}", taken))
                found[Attribute(HEAD, name)] = Name(word)
        return found

    stand_ins = {head: locals_of(head) for head in scheme.grammar.alternatives}
    return with_alternatives(scheme, (replaced(each, stand_ins[each.head.name]) for each in scheme.alternatives))
