"""Reading and analysing schemes in tests, and random definitions whose rules only pass values about."""

from grader.analysis.analyze import analyze
from grader.grammar.tree import Node, Token
from grader.notation.actions import Assign, Attribute, Call
from grader.notation.reader import read_scheme
from grader.notation.scheme import Action, Alternative, Form, Scheme, Symbol


def read(text, **options):
    reading = read_scheme(text, **options)
    assert reading.scheme, [diagnostic.text() for diagnostic in reading.diagnostics]
    return reading.scheme


def analysed(text, form=None, **options):
    return analyze(read(text, form=form), **options)


def random_flow(grammar, random, left_to_right):
    """Each nonterminal inherits i and j, and synthesizes s and t. A rule is a copy, or a term with its own name."""
    alternatives = []
    for index, production in enumerate(grammar.productions):
        symbols = (production.head, *production.body)
        places = [place for place, symbol in enumerate(symbols) if grammar.is_nonterminal(symbol)]
        rules = []
        for place in places:
            for name in "ij" if place else "st":
                sources = [Attribute(0, "i"), Attribute(0, "j")]
                others = [other for other in places[1:] if other < place or not place or not left_to_right]
                sources += [Attribute(other, each) for other in others for each in ("stti" if left_to_right else "st")]
                value = Call(f"f{index}_{place}{name}", tuple(random.sample(sources, random.choice([0, 0, 1, 2]))))
                if random.random() < (0.8 if left_to_right else 0.2):
                    value = random.choice(sources)
                rules.append(Assign((Attribute(place, name),), value))
        random.shuffle(rules)
        alternatives.append(Alternative(Symbol(symbols[0]), (*map(Symbol, symbols[1:]), Action(tuple(rules)))))
    return Scheme(tuple(alternatives), Form.DEFINITION, grammar.terminals)


def some_trees(grammar, height, most, random):
    """Trees of the start symbol up to a height: all of them, or a sample where there are too many."""
    trees = {terminal.name: [Token(terminal.name, terminal.name)] for terminal in grammar.terminals}
    for _ in range(height):
        grown = {head: [] for head in grammar.alternatives}
        for index, production in enumerate(grammar.productions):
            bodies = [()]
            for symbol in production.body:
                bodies = [(*body, tree) for body in bodies for tree in trees.get(symbol, ())]
                bodies = random.sample(bodies, min(most, len(bodies)))
            grown[production.head] += [Node(production.head, index, body) for body in bodies]
        trees |= grown
    return trees[grammar.start]
