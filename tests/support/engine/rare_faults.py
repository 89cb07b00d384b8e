"""Plants faults in right schemes: a rule wrong on one value, one extra production, or one changed token pattern.

Each fault is kept only with a witness, a fair input that shows it. The witnesses come from the suite of another seed
and from random sentences, and never from the code that aims inputs.
"""

from dataclasses import replace
from random import Random

from grader.diagnostics import Unusable
from grader.exercise.suites import oracle_for
from grader.grammar.derive import sample_texts
from grader.grammar.model import Terminal
from grader.grammar.patterns import random_text
from grader.judge.answers.scheme.runner import SchemeRunner
from grader.judge.running.habits.model import Habits
from grader.judge.running.marking import Marking
from grader.notation import actions
from grader.notation.printer import normal_form
from grader.notation.reader import read_scheme
from grader.notation.scheme import Action, Symbol
from grader.suite.derivations.random_sentences import Style, derive
from grader.suite.derivations.shapes import Shapes
from grader.suite.model import Pool
from grader.suite.mutants.model import with_alternative

ATTEMPTS = 12
NEW_LITERALS = ("%", "^", "!", "~", "@", "&", "bool", "let", "z", "9")
OTHER_PATTERNS = {
    "[0-9]+": (r"[0-9]+(\.[0-9]+)?", "[0-9]{1,8}", "[0-9][0-9_]*", "(?!77)[0-9]+", "[0-9]+L?", "0x[0-9]+|[0-9]+"),
    "[0-9]": ("[0-9A-F]", "[0-9]'?", "[0-9:]", "[0-9]|10"),
    "[A-Za-z0-9]+": ("[A-Za-z0-9_]+", "[A-z0-9]+", "[A-Ya-z0-9]+", "(?!null)[A-Za-z0-9]+", "[A-Za-z0-9.]+"),
    "[A-Za-z_][A-Za-z0-9_]*": (
        "[A-z_][A-Za-z0-9_]*",
        "[A-Za-z_][A-Za-z0-9_']*",
        "[A-PR-Za-z_][A-Za-z0-9_]*",
        "[A-Za-z_][A-Za-z0-68-9_]*",
        "(?!foo)[A-Za-z_][A-Za-z0-9_]*",
        r"[A-Za-z_][A-Za-z0-9_]*(\.[a-z]+)?",
    ),
}


class Planter:
    """`cases` are valid ones, of a suite that the faults will not be graded on."""

    def __init__(self, exercise, suite, cases, text, seed):
        self.exercise, self.oracle, self.marking = exercise, oracle_for(exercise), Marking(exercise, suite)
        self.inputs = [case.input for case in cases if case.expected is not None and len(case.input) <= 120]
        self.scheme, self.random = self._read(text), Random(seed)

    def planted(self, sort):
        """The text of the scheme with one fault of that sort, or None if none is found."""
        for _ in range(ATTEMPTS if self.scheme else 0):
            scheme, witnesses = SORTS[sort](self) or (None, ())
            text = scheme and normal_form(scheme)
            if text and self._fails_on_any(self._read(text), witnesses):
                return text
        return None

    def _read(self, text):
        settings = self.exercise.settings
        options = {"tokens": settings.tokens, "form": settings.reading_form, "reference": self.exercise.reference}
        return read_scheme(text, **options).scheme

    def _fails_on_any(self, scheme, witnesses):
        cases = list(filter(None, (self.oracle.case(text, Pool.PROBE, "") for text in witnesses)))
        try:
            responses = SchemeRunner(scheme, self.marking).responses([case.input for case in cases]) if scheme else ()
            return any(not self.marking.mark(*run, Habits()).passed for run in zip(cases, responses, strict=False))
        except Unusable:
            return False

    def _reworded(self, text):
        """The input with one name or number changed throughout, and the new lexeme."""
        spelling, random = self.oracle.spelling, self.random
        tokens = spelling.tokens(text)
        if not (variable := [token for token in tokens if token not in spelling.literals]):
            return text, None
        old = random.choice(variable)
        new = str(random.randrange(11, 10 ** random.randint(2, 5))) if old.isdigit() else random.choice(("foo", "Zed"))
        return self._with_token(text, old, new), new

    def _with_token(self, text, old, new):
        spelling = self.oracle.spelling
        return spelling.spell_loosely([new if token == old else token for token in spelling.tokens(text)])

    def token_value(self):
        """A rule takes one name or number for another."""
        witness, new = self._reworded(self.random.choice(self.inputs))
        classes = {terminal.name for terminal in self.scheme.terminals if terminal.pattern}
        reads = [
            (index, part)
            for index, alternative in enumerate(self.scheme.alternatives)
            for part in actions.walk(alternative)
            if isinstance(part, actions.Attribute) and alternative.symbols[part.position].name in classes
        ]
        if not new or not reads:
            return None
        index, read = self.random.choice(reads)
        is_number = new.isdigit() and read.name not in ("lexeme", "name", "entry")
        value, other = (actions.Number(int(new)), actions.Number(1)) if is_number else map(actions.Text, (new, "w"))
        slip = actions.Conditional(actions.Binary("==", read, value), other, read)
        changed = actions.substituted(self.scheme.alternatives[index], lambda part: slip if part == read else part)
        return with_alternative(self.scheme, index, changed), [witness]

    def computed_value(self):
        """A rule is one too high where it should give one value: a sum, a length, a depth."""
        witness = self.random.choice(self.inputs)
        run = SchemeRunner(self.scheme, self.marking).translator.run(witness, annotate=True)
        instances = [
            each
            for each in (run.annotated.instances if run.annotated else ())
            if isinstance(each.statement, actions.Assign) and each.value.isdigit() and int(each.value) > 9
        ]
        if not instances:
            return None
        chosen = self.random.choice(instances)
        right, value = chosen.statement.value, int(chosen.value)
        slip = actions.Conditional(actions.Binary("==", right, actions.Number(value)), actions.Number(value + 1), right)

        def changed(item):
            if not isinstance(item, Action):
                return item
            rules = (replace(rule, value=slip) if rule == chosen.statement else rule for rule in item.statements)
            return Action(tuple(rules))

        if chosen.alternative not in self.scheme.alternatives:
            return None
        alternative = replace(chosen.alternative, items=tuple(map(changed, chosen.alternative.items)))
        return with_alternative(self.scheme, self.scheme.alternatives.index(chosen.alternative), alternative), [witness]

    def extra_production(self):
        """A copy of a production with one literal changed, or one more at its end."""
        scheme, random = self.scheme, self.random
        literals = [terminal.name for terminal in scheme.terminals if terminal.pattern is None]
        new = random.choice(random.choice([NEW_LITERALS, literals or NEW_LITERALS]))
        alternative = random.choice(scheme.alternatives)
        items = list(alternative.items)
        places = [place for place, item in enumerate(items) if isinstance(item, Symbol) and item.name in literals]
        if places and random.random() < 0.6:
            items[random.choice(places)] = Symbol(new)
        else:
            items.insert(len(items) - bool(items and isinstance(items[-1], Action)), Symbol(new))
        terminals = scheme.terminals if new in literals else (*scheme.terminals, Terminal(new, new))
        alternatives = (*scheme.alternatives, replace(alternative, items=tuple(items)))
        wider = replace(scheme, alternatives=alternatives, terminals=terminals)
        shapes = Shapes(wider.grammar)
        style = Style(lambda terminal: sample_texts(wider.grammar, [terminal])[0])
        route = (*shapes.routes.get(alternative.head.name, ()), (len(scheme.alternatives), 0))
        sentences = [derive(shapes, random, style, wider.grammar.start, size, route) for size in (3, 6, 9, 12)]
        return wider, [self.oracle.spelling.spell_loosely(each.tokens) for each in sentences]

    def token_pattern(self):
        random = self.random
        if not (choices := [terminal for terminal in self.scheme.terminals if terminal.pattern in OTHER_PATTERNS]):
            return None
        old = random.choice(choices)
        new = replace(old, pattern=random.choice(OTHER_PATTERNS[old.pattern]))
        texts = [random_text(each.pattern, random, extra) for each in (old, new) for extra in (1, 2, 3, 8) * 6]
        witnesses = []
        for text in (*texts, "771", "foo", "null", "Q", "Z", "a7"):
            host = random.choice(self.inputs[:20])
            tokens = [each for each in self.oracle.spelling.tokens(host) if each not in self.oracle.spelling.literals]
            witnesses += [self._with_token(host, random.choice(tokens), text)] if tokens else []
        terminals = tuple(new if terminal == old else terminal for terminal in self.scheme.terminals)
        return replace(self.scheme, terminals=terminals), witnesses


SORTS = {
    "token value": Planter.token_value,
    "computed value": Planter.computed_value,
    "extra production": Planter.extra_production,
    "token pattern": Planter.token_pattern,
}
