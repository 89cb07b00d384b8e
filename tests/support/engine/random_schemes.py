"""Seeded random attribute grammars: well formed, unambiguous and noncircular, with inputs to try them on.

    made = random_scheme(seed, attribution="l", form="scheme")
    made.text, made.scheme, made.inputs (in the language), made.near_misses (mostly not)

The root has the synthesized attribute `v`, and often `w`. No sound input makes a run-time error.
"""

from dataclasses import dataclass
from random import Random

from grader.grammar.lalr import lalr_table
from grader.grammar.ll import ll1_table
from grader.grammar.model import Grammar, Production, Terminal
from grader.notation.reader import read_scheme
from grader.notation.scheme import Form, Scheme

LETTERS = "abcdfghkmnpqrstuxyz"
TEXT = "t"  # the one attribute that holds text; the others hold integers


@dataclass(frozen=True)
class RandomScheme:
    text: str
    scheme: Scheme
    inputs: tuple[str, ...]
    near_misses: tuple[str, ...]


def random_scheme(
    seed, *, attribution="l", form="scheme", left_recursive=False, prints=True, text=True, state=False, inputs=8
):
    """The grammar is LALR(1), and LL(1) too unless it is `left_recursive`.

    attribution: "s", "l", or "any" (two passes; only for a definition).
    prints, text: whether there are printing actions, and an attribute built with `||`.
    state: whether rules use a local, a global and new temporaries.
    """
    random = Random(f"{seed} {attribution} {form} {left_recursive}")
    while not _is_deterministic(productions := _grammar(random, left_recursive), left_recursive):
        pass
    writer = _Writer(random, productions, attribution, Form(form), prints, text, state)
    source = "".join(writer.production(head, body) for head, bodies in productions.items() for body in bodies)
    reading = read_scheme(source, form=Form(form))
    assert reading.scheme, (source, [diagnostic.text() for diagnostic in reading.diagnostics])
    sentences = tuple(dict.fromkeys(_sentence(random, productions, depth % 5 + 1) for depth in range(inputs)))
    return RandomScheme(source, reading.scheme, sentences, tuple(_spoilt(random, each) for each in sentences[:3]))


def _grammar(random, left_recursive):
    """Each nonterminal's first body uses only later ones, so all are productive; each is used by the one before."""
    heads = ["S", "A", "B", "C"][: random.randint(2, 4)]
    productions = {}
    for number, head in enumerate(heads):
        leads = random.sample(LETTERS, 3)
        later = heads[number + 1 :]
        first = [*later[:1], *random.choices([*later, "digit", random.choice(LETTERS)], k=random.randint(0, 2))]
        random.shuffle(first)
        bodies = [first if first and random.random() < 0.5 else [leads[0], *first]]
        for lead in leads[1 : random.randint(2 if number else 1, 3)]:
            rest = random.choices([*heads[1:], *heads[1:], "digit", random.choice(LETTERS)], k=random.randint(0, 3))
            recursive = left_recursive and number and (len(bodies) == 1 or random.random() < 0.5)
            bodies.append([head, lead, *rest] if recursive else [lead, *rest])
        if number and random.random() < 0.3:
            bodies.append([])
        productions[head] = bodies
    return productions


def _is_deterministic(productions, left_recursive):
    listed = tuple(Production(head, tuple(body)) for head, bodies in productions.items() for body in bodies)
    grammar = Grammar(listed, tuple(map(Terminal, [*LETTERS, "digit"])))
    return (left_recursive or not ll1_table(grammar).conflicts) and not lalr_table(grammar).conflicts


def _sentence(random, productions, depth):
    words, pending = [], [("S", depth)]
    while pending:
        symbol, left = pending.pop()
        if symbol in productions:
            body = random.choice(productions[symbol]) if left > 0 and len(words) < 30 else productions[symbol][0]
            pending += [(child, left - 1) for child in reversed(body)]
        else:
            words.append(str(random.randrange(10)) if symbol == "digit" else symbol)
    return "".join(words)


def _spoilt(random, sentence):
    cut = random.randint(0, len(sentence))
    return sentence[:cut] + random.choice(["", "7", random.choice(LETTERS)]) + sentence[cut + 1 :]


class _Writer:
    """`v` needs `i` and other `v`; `w` may need anything. Only `j` may look to the right, and only at a `v`."""

    def __init__(self, random, productions, attribution, form, prints, text, state):
        self.random, self.attribution, self.form, self.prints, self.state = random, attribution, form, prints, state
        self.inherited, self.synthesized = {}, {}
        for head in productions:
            may_inherit = attribution != "s" and head != "S"
            self.inherited[head] = [name for name in "ij" if may_inherit and random.random() < 0.7]
            self.synthesized[head] = ["v", *(["w"] if random.random() < 0.6 else []), *([TEXT] if text else [])]

    def production(self, head, body):
        symbols = [head, *body]
        labels = [head] + [
            f"{symbol}{body[:position].count(symbol)}"
            if self._is_named(symbol) and symbols.count(symbol) > 1
            else symbol
            for position, symbol in enumerate(body, 1)
        ]
        actions = [self._action(symbols, labels, place) for place in range(len(symbols))]
        if self.form is Form.DEFINITION:
            rules = [rule for action in actions for rule in action]
            self.random.shuffle(rules)
            actions = [*([] for _ in body), rules]
        shown = [] if body else ["ε"]
        for place, action in enumerate(actions):
            shown += [f"{{ {'; '.join(action)} }}"] if action else []
            shown += [label if self._is_named(body[place]) else f"'{label}'" for label in labels[place + 1 : place + 2]]
        return f"{head} -> {' '.join(shown)}\n"

    def _is_named(self, symbol):
        return symbol in self.inherited or symbol == "digit"

    def _action(self, symbols, labels, place):
        random, rules, end = self.random, [], len(symbols) - 1
        if place < end:
            for name in self.inherited.get(symbols[place + 1], ()):
                known = self._known(symbols, labels, place, late=name == "j")
                if name == "j" and self.attribution == "any":
                    known += self._known(symbols, labels, end, late=False)
                value = random.choice(known) if known and random.random() < 0.6 else self._number(known)
                rules.append(f"{labels[place + 1]}.{name} = {value}")
        else:
            rules += [self._synthesis(symbols, labels, name) for name in self.synthesized[symbols[0]]]
        # An action at the left end would spoil a left-recursive grammar for every one-pass method.
        if self.prints and (place or not end) and random.random() < (0.5 if place == end else 0.2):
            rules.append(
                f"print('{random.choice(LETTERS)}', {self._number(self._known(symbols, labels, place, True))})"
            )
        return rules

    def _synthesis(self, symbols, labels, name):
        random, target = self.random, f"{labels[0]}.{name}"
        known = self._known(symbols, labels, len(symbols) - 1, late=name != "v")
        if name == TEXT:
            parts = [
                f"{label}.{TEXT}"
                for symbol, label in zip(symbols[1:], labels[1:], strict=True)
                if symbol in self.inherited
            ]
            parts += [f"'{random.choice(LETTERS)}'", *random.sample(known, min(1, len(known)))]
            parts += ["newtemp()"] if self.state and random.random() < 0.4 else []
            random.shuffle(parts)
            return f"{target} = {' || '.join(parts)}"
        choice = random.random()
        if choice < 0.15:
            test = f"{self._number(known)} < {random.randint(1, 9)}"
            return f"if ({test}) {{ {target} = {self._number(known)} }} else {{ {target} = {self._number(known)} }}"
        if choice < 0.4 and self.state:
            if name == "w":
                return f"total = total + {random.randint(1, 5)}; {target} = total + {self._number(known)}"
            return f"part = {self._number(known)}; {target} = part + 1"
        return f"{target} = {self._number(known)}"

    def _known(self, symbols, labels, place, late):
        """The integers that an action at that place may read."""
        known = [f"{labels[0]}.{name}" for name in self.inherited[symbols[0]] if late or name == "i"]
        for symbol, label in zip(symbols[1 : place + 1], labels[1 : place + 1], strict=True):
            names = ["lexval"] if symbol == "digit" else self.synthesized.get(symbol, [])
            known += [f"{label}.{name}" for name in names if name != TEXT and (late or name != "w")]
        return known

    def _number(self, known):
        random = self.random
        one, other = (random.choice([*known, *known, str(random.randrange(10))]) for _ in range(2))
        forms = [one, f"{one} + {other}", f"{one} - {other}", f"(3 * {one} + {other}) % 97", f"max({one}, {other})"]
        return random.choice(forms)
