"""The attributes and the three properties are marked so that ticking one column throughout earns little."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from statistics import fmean
from typing import Any, Literal

from grader.analysis.attributes import attributes_of
from grader.analysis.circularity import circularity
from grader.analysis.rules import rules_of
from grader.analysis.wording import Wording
from grader.exercise.fragment import assumed, whole_scheme
from grader.exercise.model import Exercise
from grader.judge.answers.computed.kind import AnswerFile, ComputedAnswer, FilePart, Marks, Mistake, Written, unknown
from grader.judge.answers.properties.breakers import RuleNumber, against_l, against_s, on_cycles
from grader.messages import message
from grader.notation.printer import show_statement
from grader.report.model import WrongPlace

ATTRIBUTE_POINTS, PROPERTY_POINTS = 40, 60
S_ATTRIBUTED, L_ATTRIBUTED, CIRCULAR = ASKED = "s-attributed", "l-attributed", "circular"
Direction = Literal["inherited", "synthesized", "both"]


class Claim(FilePart):
    holds: bool | None = None
    rule: Written = ""  # one that breaks it, or for `circular` one on a cycle


class PropertiesFile(AnswerFile):
    attributes: dict[str, Direction] = {}
    properties: dict[str, Claim] = {}

    @property
    def is_blank(self) -> bool:
        return not self.attributes and not self.properties


class PropertiesAnswer(ComputedAnswer[PropertiesFile]):
    FILE = PropertiesFile

    @classmethod
    def pose(cls, exercise: Exercise, text: str) -> dict[str, Any]:
        return {"attributes": sorted(_directions(exercise)), "rules": list(dict.fromkeys(_rules(exercise).values()))}

    @classmethod
    def solve(cls, exercise: Exercise, text: str) -> PropertiesFile:
        claims = {
            name: Claim(holds=bool(rules) == (name == CIRCULAR), rule=next(iter(rules), ""))
            for name, rules in witnesses(exercise).items()
        }
        return PropertiesFile(ask="properties", attributes=_directions(exercise), properties=claims)

    def mark(self) -> Marks:
        true, work = _directions(self.exercise), self.work
        rules = {"", *_rules(self.exercise).values()}
        strays = {*(work.attributes.keys() - true), *(work.properties.keys() - set(ASKED))}
        if strays := strays | {claim.rule for claim in work.properties.values()} - rules:
            raise unknown(min(strays))
        claims = [self._mark_claim(name, work.properties.get(name, Claim())) for name in ASKED]
        parts = [
            (message("computed.the-attributes"), _informedness(true, work.attributes), ATTRIBUTE_POINTS),
            (message("computed.the-properties"), max(0, fmean(share for share, _ in claims)), PROPERTY_POINTS),
        ]
        return Marks(parts, [*self._wrong_attributes(true), *(mistake for _, mistake in claims if mistake)])

    def _wrong_attributes(self, true: Mapping[str, Direction]) -> Iterator[Mistake]:
        for name in sorted(true):
            if (chosen := self.work.attributes.get(name)) != true[name]:
                what = message("computed.wrong-direction" if chosen else "computed.no-direction", attribute=name)
                yield Mistake(WrongPlace(name, what, message("computed.directions", attribute=name)), (name, chosen))

    def _mark_claim(self, name: str, claim: Claim) -> tuple[float, Mistake | None]:
        """A wrong yes or no takes back what a right one earns without its rule."""
        found, asked = witnesses(self.exercise), message(f"computed.is-{name}")
        rules, meaning = found[name], message(f"computed.means-{name}")
        if claim.holds is None:
            return 0, Mistake(WrongPlace(name, message("computed.no-claim", question=asked), meaning), (name, None))
        is_broken = claim.holds == (name == CIRCULAR)
        # Books differ on whether a definition with a cycle among its synthesized attributes is in either class.
        if is_broken and not rules:
            rules = found[CIRCULAR]
        if is_broken != bool(rules):
            place = WrongPlace(name, message("computed.wrong-claim", question=asked), meaning)
            return -0.5, Mistake(place, (name, claim.holds), next(iter(rules.values()), None))
        if not is_broken or claim.rule in rules:
            return 1, None
        what = message("computed.wrong-rule" if claim.rule else "computed.no-rule-chosen", question=asked)
        return 0.5, Mistake(WrongPlace(f"{name}.rule", what, meaning), (name, claim.rule), next(iter(rules.values())))


@lru_cache(maxsize=16)
def witnesses(exercise: Exercise) -> dict[str, dict[str, int]]:
    """For each question the rules that show a breach or a cycle, with their productions."""
    scheme, rules = whole_scheme(exercise), _rules(exercise)
    given = [(scheme.grammar.start, name) for name in exercise.settings.inherit]
    given += [key for key, is_inherited in assumed(exercise).items() if is_inherited]
    found = {
        S_ATTRIBUTED: against_s(scheme, given),
        L_ATTRIBUTED: against_l(scheme),
        CIRCULAR: on_cycles(scheme) if circularity(scheme).cycles else set(),
    }
    return {name: {rules[number]: number[0] for number in sorted(numbers)} for name, numbers in found.items()}


def _rules(exercise: Exercise) -> dict[RuleNumber, str]:
    scheme = whole_scheme(exercise)
    return {
        (index, number): f"{Wording(scheme, index).production}: {show_statement(rule.statement, alternative, scheme)}"
        for index, alternative in enumerate(exercise.reference.alternatives)
        for number, rule in enumerate(rules_of(scheme)[index])
    }


def _directions(exercise: Exercise) -> dict[str, Direction]:
    found: dict[str, Direction] = {}
    for symbol, own in attributes_of(whole_scheme(exercise)).items():
        given = exercise.settings.inherit if symbol == exercise.reference.grammar.start else ()
        for name in (*own.inherited, *own.synthesized, *(name for name in own.unassigned if name in given)):
            is_synthesized = name in own.synthesized
            found[f"{symbol}.{name}"] = (
                "both" if name in own.mixed else "synthesized" if is_synthesized else "inherited"
            )
    told = {f"{symbol}.{name}" for symbol, name in assumed(exercise)}
    return {name: direction for name, direction in found.items() if name not in told}


def _informedness(true: Mapping[str, Direction], chosen: Mapping[str, Direction]) -> float:
    """How much better than chance the attributes are told apart. Each direction weighs the same, however rare."""
    groups = [[name for name in true if true[name] == each] for each in sorted(set(true.values()))]
    recall = fmean(fmean(chosen.get(name) == true[name] for name in names) for names in groups)
    chance = 1 / max(2, len(groups))
    return max(0, (recall - chance) / (1 - chance))
