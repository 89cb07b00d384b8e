"""Edits that add a production, with rules on the model of others."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice, product

from grader.analysis.names import unused, words_of
from grader.exercise.settings import Settings
from grader.notation.actions import Assign, Attribute, Expression, Located, Statement
from grader.notation.readings.coherence import unmatched
from grader.notation.scheme import Alternative, Form, Item, Scheme, Symbol
from grader.repair.edits.analogy import by_likeness, distance, fitted, fitting_values, role_of
from grader.repair.edits.grammars import Candidate, GrammarEditor
from grader.repair.edits.model import Change, Edit, with_grammar
from grader.repair.edits.neighbours import Shape
from grader.repair.edits.site import Site
from grader.repair.edits.stock import Model, Stock

MOST_BODIES = 1500
MOST_MODELS = 4


def new_productions(
    editor: GrammarEditor, stock: Stock, settings: Settings, parses_better: Callable[[Scheme], bool]
) -> Iterator[Edit]:
    """Rules are made only for a production with which the grammar `parses_better`."""

    def candidate(shape: Shape) -> Candidate:
        at = _place(editor, shape[0])
        shapes = [*editor.shapes[:at], shape, *editor.shapes[at:]]
        return shapes, lambda: _furnished(editor.scheme, at, shape, stock, settings, parses_better)

    fresh = (shape for shape in dict.fromkeys(_shapes(editor)) if shape not in editor.shapes and shape[1] != shape[:1])
    return editor.likeliest(map(candidate, islice(fresh, MOST_BODIES)))


def _place(editor: GrammarEditor, head: str) -> int:
    """Behind the head's others. A head that nothing uses is a new start symbol."""
    if own := editor.scheme.grammar.alternatives.get(head):
        return own[-1] + 1
    return len(editor.shapes) if any(head in body for _, body in editor.shapes) else 0


def _shapes(editor: GrammarEditor) -> Iterator[Shape]:
    scheme, reference, own = editor.scheme, editor.reference, editor.nonterminals
    # A nonterminal that has no production is read as a terminal.
    undefined = [each.name for each in unmatched(scheme.terminals, reference.terminals) if each.name[0].isalpha()]
    heads, wanted = undefined or own, editor.wanted_terminals
    absent = {each.name for each in unmatched(reference.terminals, scheme.terminals)}
    theirs = [(each.head, each.body) for each in reference.grammar.productions]
    if not undefined:
        yield unused(reference.grammar.start, words_of(scheme)), (own[0], *sorted(absent))
    for head, body in editor.shapes:
        for at, symbol in enumerate(body):
            yield from ((head, (*body[:at], name, *body[at + 1 :])) for name in wanted if symbol not in own)
    for head in heads:
        yield from ((head, body) for body in [(), *((name,) for name in (*wanted, *own))] if absent <= set(body))
    for head, body in () if absent else editor.shapes:
        yield from ((head, part) for cut in range(1, len(body)) for part in (body[:cut], body[cut:]))
    for head, body in theirs:
        inner = list(dict.fromkeys(name for name in body if reference.grammar.is_nonterminal(name)))
        if absent <= set(body) and len(inner) <= 3:
            for chosen in product(*([name] if name in own else own for name in inner)):
                names = dict(zip(inner, chosen, strict=True))
                for each in (*heads, *([unused(head, words_of(scheme))] if head == theirs[0][0] else [])):
                    yield each, tuple(names.get(name, name) for name in body)
    between = [(name,) for name in wanted if absent <= {name}] + ([] if absent else [()])
    for (head, body), mark in product(editor.shapes, between):
        for item in (body, *((name,) for name in own if name != head)) if head not in body else ():
            yield from ((head, (*item, *mark, head)), (head, (head, *mark, *item)), (head, (*mark, *item, head)))
            yield from ((head, (*item, *mark)), (head, (*mark, *item)), (head, (*mark, head)), (head, (head, *mark)))


def _furnished(
    scheme: Scheme, at: int, shape: Shape, stock: Stock, settings: Settings, parses_better: Callable[[Scheme], bool]
) -> Iterator[Edit]:
    head, body = shape
    bare = Alternative(Symbol(head, head), tuple(Symbol(name, name) for name in body))

    def scheme_with(alternative: Alternative) -> Scheme:
        alternatives = [*scheme.alternatives[:at], alternative, *scheme.alternatives[at:]]
        return with_grammar(scheme, alternatives, stock.reference.terminals)

    site = Site(scheme_with(bare), at, stock, settings)
    near: list[Located] = [each for each in reversed(scheme.alternatives) if each.head.name == head]
    near += [symbol for each in scheme.alternatives for symbol in each.symbols if symbol.name == head]
    parts = (near[0] if near else scheme.alternatives[0],)
    for items in _bodies_with_rules(site) if parses_better(site.scheme) else ():
        yield Edit(Change.PRODUCTION_ADDED, at, scheme=scheme_with(bare.with_flat(items)), parts=parts)


def _bodies_with_rules(site: Site) -> Iterator[tuple[Item, ...]]:
    ranked = list({id(model.alternative): model for _, model in by_likeness(site)}.values())
    seen = set()
    for items in (*(_on_the_model_of(site, model) for model in ranked[:MOST_MODELS]), site.items):
        if (items := _completed(site, items)) not in seen:
            seen.add(items)
            yield items


def _on_the_model_of(site: Site, model: Model) -> tuple[Item, ...]:
    """Each of the model's rules that can be fitted, in its place as far as there is one."""
    items, passed, targets = list(site.items), 0, list(site.unset)
    is_own, variables = model.scheme is site.stock.scheme, list[Expression]()
    for item in model.alternative.flat:
        if isinstance(item, Symbol):
            passed += 1
            continue
        pool = [*site.operands, *(each for each in site.unset if each not in targets), *variables]
        rule: Statement | None = None
        if not isinstance(item, Assign):
            rule = next((new for _, new in fitted(site, model, item, pool)), None)
        elif values := fitted(site, model, item.value, pool):
            target = item.targets[0]
            if not isinstance(target, Attribute):
                rule = Assign((target,), values[0][1])
                variables.append(target)
            elif targets:
                wanted = role_of(target, model.alternative, model.scheme)
                target = min(
                    targets, key=lambda each: distance(wanted, role_of(each, site.alternative, site.scheme), is_own)
                )
                targets.remove(target)
                rule = Assign((target,), values[0][1])
        if rule:
            symbols = [at for at, each in enumerate(items) if isinstance(each, Symbol)]
            is_inner = site.scheme.form is Form.SCHEME and passed < min(
                len(symbols), len(model.alternative.symbols) - 1
            )
            place = symbols[passed] if is_inner else len(items)
            if isinstance(rule, Assign):
                place = min(place, site.place_for(rule.targets[0], tuple(items)))
            items.insert(place, replace(rule, span=None))
    return tuple(items)


def _completed(site: Site, items: tuple[Item, ...]) -> tuple[Item, ...]:
    assigned = {target for item in items if isinstance(item, Assign) for target in item.targets}
    for target in site.unset:
        for value in fitting_values(site, target)[:1] if target not in assigned else ():
            at = site.place_for(target, items)
            items = (*items[:at], Assign((target,), value), *items[at:])
    return items
