"""The size beyond which a scheme's rules are not analysed."""

from grader.analysis.attributes import attributes_of
from grader.analysis.cache import once_per_scheme
from grader.analysis.rules import rules_of
from grader.analysis.wording import Wording
from grader.diagnostics import Diagnostic, error
from grader.messages import message
from grader.notation.scheme import Scheme

MOST_RULES = 200  # in one production
MOST_ATTRIBUTES = 64  # of one nonterminal


@once_per_scheme
def too_complex(scheme: Scheme) -> Diagnostic | None:
    """Says which limit the rules pass, if any. Within these, the checks that compare rules in pairs stay quick."""
    for index, rules in enumerate(rules_of(scheme)):
        if sum(len(rule.steps) for rule in rules) > MOST_RULES:
            words = Wording(scheme, index)
            said = message("analysis.too-many-rules", production=words.production, limit=MOST_RULES)
            return error("too-complex", said, words.span)
    for symbol, own in attributes_of(scheme).items():
        if len(own.inherited + own.synthesized + own.unassigned) > MOST_ATTRIBUTES:
            said = message("analysis.too-many-attributes", symbol=symbol, limit=MOST_ATTRIBUTES)
            return error("too-complex", said, Wording(scheme, scheme.grammar.alternatives[symbol][0]).span)
    return None
