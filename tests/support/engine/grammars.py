"""Small grammars for tests, written by hand or drawn at random, and what brute force says of them."""

from itertools import product

from grader.grammar.model import Grammar, Precedence, Production, Terminal
from grader.grammar.tree import Token, preorder


def grammar_of(text, *precedences, **patterns):
    """From `"E -> E + E | a ; ..."`, with blanks between symbols, and precedences such as `"left + -"`."""
    productions = []
    for line in text.split(" ; "):
        head, bodies = line.split("->")
        productions += [Production(head.strip(), tuple(body.split())) for body in bodies.split("|")]
    levels = [Precedence(line.split()[0], tuple(line.split()[1:])) for line in precedences]
    return _with_terminals(productions, levels, patterns)


def _with_terminals(productions, precedences, patterns):
    heads = {production.head for production in productions}
    names = dict.fromkeys(symbol for production in productions for symbol in production.body if symbol not in heads)
    terminals = [Terminal(name, pattern=patterns[name]) if name in patterns else Terminal(name, name) for name in names]
    return Grammar(tuple(productions), tuple(terminals), tuple(precedences))


def random_grammar(random, terminals="ab", associativities=()):
    heads = "SABC"[: random.randint(1, 4)]
    symbols = heads + terminals * random.randint(1, 2)
    productions = [
        Production(head, tuple(random.choices(symbols, k=random.choice([0, 1, 1, 2, 2, 3, 3, 4]))))
        for head in heads
        for _ in range(random.randint(1, 3))
    ]
    ranked = random.sample(terminals, random.randint(1, len(terminals))) if associativities else []
    return _with_terminals(productions, [Precedence(random.choice(associativities), (name,)) for name in ranked], {})


def words(letters, longest):
    return ["".join(word) for size in range(longest + 1) for word in product(letters, repeat=size)]


def tree_counts(grammar, longest):
    """For each sentence up to a length, whether it has 1 tree or 2 and more: a fixed point, with no parser."""
    counts = {terminal.name: {terminal.name: 1} for terminal in grammar.terminals}
    counts |= {head: {} for head in grammar.alternatives}
    while True:
        grown = {head: {} for head in grammar.alternatives}
        for production in grammar.productions:
            found = {"": 1}
            for symbol in production.body:
                found = _joined(found, counts[symbol], longest)
            for word, ways in found.items():
                grown[production.head][word] = min(2, grown[production.head].get(word, 0) + ways)
        if grown.items() <= counts.items():
            return counts[grammar.start]
        counts |= grown


def _joined(lefts, rights, longest):
    joined = {}
    for left, ways in lefts.items():
        for right, more in rights.items():
            if len(left) + len(right) <= longest:
                joined[left + right] = joined.get(left + right, 0) + ways * more
    return joined


def derives(grammar, tree, text):
    """Whether the tree is one of the grammar's, with the text at its leaves."""
    nodes = list(preorder(tree))
    well_formed = all(
        Production(node.symbol, tuple(child.symbol for child in node.children)) == grammar.productions[node.production]
        for node in nodes
        if not isinstance(node, Token)
    )
    leaves = "".join(node.text for node in nodes if isinstance(node, Token))
    return well_formed and tree.symbol == grammar.start and leaves == text


def grouping(tree):
    """The leaves, with parentheses round each node that has several children."""
    if isinstance(tree, Token):
        return tree.text
    inside = "".join(map(grouping, tree.children))
    return f"({inside})" if len(tree.children) > 1 else inside
