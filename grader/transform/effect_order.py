"""Whether placing a definition's rules keeps the order of its effects.

A definition runs effects in postorder as far as dependencies allow; a rule placed before a symbol runs before that
symbol's effects. Dependencies often force the very same order, which no test on the text alone can tell, so where
the order may change, the two are run side by side on sample inputs.
"""

import re
from collections.abc import Iterator, Mapping
from random import Random

from grader.analysis.order.places import moved_effects
from grader.diagnostics import Diagnostic, warning
from grader.evaluation.run import Run, Status
from grader.evaluation.translator import Translator
from grader.grammar.derive import sample_texts, shortest_derivations, spell
from grader.grammar.model import Grammar
from grader.grammar.patterns import random_text
from grader.grammar.sets import useful_productions
from grader.messages import message
from grader.notation.printer import show_statement
from grader.notation.scheme import Scheme
from grader.transform.refusal import refusal

SAMPLES = 80
MOST_EXPANSIONS = 40


def check_effect_order(definition: Scheme, scheme: Scheme, inherit: Mapping[str, str]) -> tuple[Diagnostic, ...]:
    """Refuses if the behaviour changes. If only the numbering of labels and temporaries does, it warns."""
    overtaking = next(moved_effects(definition), None)
    if overtaking is None:
        return ()
    index, statement, _ = overtaking
    rule = show_statement(statement, definition.alternatives[index], definition)
    before, after = Translator(definition, inherit=inherit), Translator(scheme, inherit=inherit)
    renumbered = False
    for text in sorted(set(_samples(scheme.grammar)), key=lambda text: (len(text), text)):
        one, other = before.run(text), after.run(text)
        if one.status is not Status.OK or _holds_a_generated_name(text, one):
            continue
        if _up_to_names(one) != _up_to_names(other):
            reason = message("transform.effect-order", rule=rule, input=text)
            raise refusal(reason, statement, message("transform.hint-effect-order"))
        renumbered |= (one.output, one.attributes) != (other.output, other.attributes)
    return (warning("renumbered", message("transform.renumbered", rule=rule), statement.span),) if renumbered else ()


def _samples(grammar: Grammar) -> Iterator[str]:
    random, shortest, useful = Random(0), shortest_derivations(grammar), set(useful_productions(grammar))
    patterns = {terminal.name: terminal.pattern for terminal in grammar.terminals}
    for attempt in range(SAMPLES if useful else 0):
        sentence, pending, expansions = list[str](), [grammar.start], 1 + attempt * MOST_EXPANSIONS // SAMPLES
        while pending:
            symbol = pending.pop(0)
            if expansions and grammar.is_nonterminal(symbol):
                expansions -= 1
                chosen = random.choice([index for index in grammar.alternatives[symbol] if index in useful])
                pending[:0] = grammar.productions[chosen].body
            else:
                sentence += shortest.sentences.get(symbol, ())
        texts = sample_texts(grammar, sentence)
        for place, symbol in enumerate(sentence if attempt % 2 else ()):  # so that tests of tokens go both ways
            if pattern := patterns[symbol]:
                texts[place] = random_text(pattern, random) or texts[place]
        yield spell(grammar, texts)


def _holds_a_generated_name(text: str, run: Run) -> bool:
    """An `id` that happens to be `L1` would be taken for the label, and renumbering would seem to change the result."""
    return any(name in text for name in run.generated_names)


def _up_to_names(run: Run) -> tuple[Status, list[str | int]]:
    """The words of the result, each generated name replaced by its rank of first appearance."""
    text = "\n".join([run.output, *(value for _, value in sorted(run.attributes.items()))])
    ranks: dict[str, int] = {}
    words = re.findall(r"\w+|\W", text)
    return run.status, [ranks.setdefault(w, len(ranks)) if w in run.generated_names else w for w in words]
