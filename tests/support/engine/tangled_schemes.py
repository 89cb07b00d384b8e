"""Seeded random schemes whose rules are hard to put in order: locals used again, nested branches, effects and cycles.

Every attribute gets a value on every way through the rules, but for a rare missing rule, so the faults are those of
order. All values are integers. The grammars are small and unambiguous, and their inputs use every production.
"""

from dataclasses import dataclass
from random import Random

from grader.notation.scheme import Scheme
from tests.support.engine.translating import scheme_of

GRAMMARS = [
    ("S -> digit A B; A -> a; B -> b", ["1ab", "4ab", "7ab"]),
    ("S -> A digit B; A -> a | c B; B -> b digit", ["a2b5", "cb83b0", "a7b1", "cb16b6"]),
    ("S -> digit A; A -> a digit A1 | b", ["3b", "8a1b", "0a6a2b", "5a9a4a7b"]),
    ("S -> A B; A -> a A1 digit | c; B -> b A | ε", ["c", "ac3", "aac81bc", "cbac6", "ac2baac49"]),
    ("S -> digit A; A -> A1 a digit | b", ["3b", "8ba1", "0ba6a2"]),
    ("S -> A digit | c A B; A -> a; B -> b B1 | digit", ["a1", "a8", "ca3", "cab6", "cabb0"]),
]
INHERITED, SYNTHESIZED = ("i", "j"), ("v", "w")
LOOKUP = "(lookup('k') == nil ? 0 : lookup('k'))"


@dataclass(frozen=True)
class TangledScheme:
    text: str
    scheme: Scheme
    inputs: list[str]
    stops: bool  # whether its rules may end a run on purpose
    lacks_a_rule: bool


def tangled_scheme(seed):
    random = Random(seed)
    grammar, inputs = random.choice(GRAMMARS)
    form = random.choice(["definition", "definition", "scheme"])
    style = _Style(
        in_place=form == "scheme",
        stray=random.choice([0, 0, 0, 0.04, 0.15]),
        effects=random.choice([0, 0.1, 0.3]),
        branches=random.choice([0.1, 0.3, 0.5]),
        stop=random.choice([*[None] * 6, "error", "condition"]),
        attributes={head: (INHERITED[: random.randint(0, 2)], SYNTHESIZED[: random.randint(1, 2)]) for head in "AB"}
        | {"S": ((), SYNTHESIZED)},
    )
    productions = []
    for head, bodies in (production.split(" -> ") for production in grammar.split("; ")):
        productions += [_Production(random, style, head, body) for body in bodies.split(" | ")]
    text = "\n".join([f"%form {form}", *(production.text() for production in productions)])
    text = text if "total =" in text else text.replace("total", "0")  # or it would be a constant
    text = text if "enter" in text else text.replace(LOOKUP, "0")
    return TangledScheme(
        text, scheme_of(text), inputs, style.stop is not None, any(each.lacks_a_rule for each in productions)
    )


@dataclass(frozen=True)
class _Style:
    in_place: bool
    stray: float  # how often a rule reads what one pass would not know yet
    effects: float
    branches: float
    stop: str | None
    attributes: dict


class _Production:
    """Writes rules for a list of targets, each a place and an attribute that is due there."""

    def __init__(self, random, style, head, body):
        self.random, self.style, self.head = random, style, head
        self.body = [] if body == "ε" else body.split()
        inherited, synthesized = style.attributes[head]
        self.values = [(0, f"{head}.{name}") for name in inherited]  # each with the place from which it is known
        self.targets, self.tokens = [], []
        for place, label in enumerate(self.body):
            down, up = style.attributes.get(label[0], ((), ("val",) if label == "digit" else ()))
            self.targets += [(place, f"{label}.{name}") for name in down]
            self.values += [(place + 1, f"{label}.{name}") for name in up]
            self.tokens += [(place + 1, "digit.val")] if label == "digit" else []
        self.lacks_a_rule = bool(self.targets) and self._chance(style.stray / 2)
        if self.lacks_a_rule:
            self.targets.pop()
        self.targets += [(len(self.body), f"{head}.{name}") for name in synthesized]

    def text(self):
        actions, variables = [[] for _ in range(len(self.body) + 1)], {}
        if self.style.in_place:
            for place, action in enumerate(actions):
                action += self._block([each for each in self.targets if each[0] == place], variables, [], 0)
            if self._chance(self.style.stray * 2):
                self.random.shuffle(actions)
        else:
            actions[-1] = self._block(self._shuffled(self.targets), variables, [], 0)
        shown = [] if self.body else ["ε"]
        for action, label in zip(actions, [*self.body, ""], strict=True):
            shown += [f"{{ {'; '.join(action)} }}"] if action else []
            shown.append(f"'{label}'" if label in ("a", "b", "c") else label)
        return f"{self.head} -> {' '.join(shown)}"

    def _block(self, targets, variables, done, depth):
        """`variables` has the place from which each local's present value is known, and `done` the targets set."""
        rules = []
        while targets:
            place = min(due for due, _ in targets[:3])
            if depth < 2 and self._chance(self.style.branches):
                count = self.random.randint(0, 3)
                rules.append(self._choice(targets[:count], place, variables, done, depth))
            else:
                count = 1
                rules += self._assignment(targets[0], variables, done)
            done, targets = [*done, *targets[:count]], targets[count:]
            if self._chance(self.style.effects):
                rules.append(self._effect(place, variables, done))
            if self.style.stop == "condition" and self._chance(0.2):
                rules.append(f"condition: {self._number(place, variables, done)} != 7")
            if self._chance(0.1) and (known := [name for at, name in self.tokens if at <= place]):
                rules.append(f"{known[0]} += {self._number(place, variables, done)}")
        return rules

    def _choice(self, targets, place, variables, done, depth):
        test = f"{self._number(place, variables, done)} < {self.random.randint(1, 9)}"
        branches, outcomes = [], []
        for _ in range(2):
            inside = dict(variables)
            rules = self._block(self._shuffled(targets), inside, done, depth + 1)
            if not rules or self._chance(0.3):
                rules.append(self._local(place, inside, done))
            branches.append("; ".join(rules))
            outcomes.append(inside)
        then, otherwise = outcomes
        if self.style.stop == "error" and self._chance(0.2):
            test, then, branches[0] = f"{self._number(place, variables, done)} == 7", otherwise, "error('seven')"
        elif not targets and self._chance(0.5):
            otherwise, branches[1] = dict(variables), ""
        variables |= {word: max(place, then[word], otherwise[word]) for word in then if word in otherwise}
        return f"if ({test}) {{ {branches[0]} }}" + (f" else {{ {branches[1]} }}" if branches[1] else "")

    def _assignment(self, target, variables, done):
        place, name = target
        rules = [self._local(place, variables, done)] if self._chance(0.4) else []
        rules.append(f"{name} = {self._number(place, variables, done)}")
        if self._chance(0.12):
            if self._chance(0.4):
                variables["t"] = place
                rules.append(f"t = {name} + 1")
            update = f"{name} += {self._number(place, variables, done)}"
            rules.append(update if self._chance(0.5) else f"if ({name} < 5) {{ {update} }}")
        return rules

    def _local(self, place, variables, done):
        word, value = self.random.choice("ttu"), self._number(place, variables, done)
        variables[word] = place
        return f"{word} = {value}"

    def _effect(self, place, variables, done):
        value = self._number(place, variables, done)
        effects = [f"print({value})", f"print(newtemp(), {value})", f"total = total + {value}", f"enter('k', {value})"]
        return self.random.choice(effects)

    def _number(self, place, variables, done):
        one, other = (self._operand(place, variables, done) for _ in range(2))
        return self.random.choice([one, one, f"({one} + {other})", f"((3 * {one} + {other}) mod 11)"])

    def _operand(self, place, variables, done):
        if self._chance(self.style.stray):
            return self.random.choice([*(name for _, name in self.values + self.targets), *variables])
        if self._chance(self.style.effects / 3):
            return self.random.choice(["total", LOOKUP])
        words = [word for word, known in variables.items() if known <= place]
        values = [name for known, name in self.values + done if known <= place]
        return self.random.choice([*words, *words, *values, str(self.random.randrange(10))])

    def _shuffled(self, targets):
        return self.random.sample(targets, len(targets))

    def _chance(self, probability):
        return self.random.random() < probability
