"""Text as people type it to a Scheme, in stages that each keep the positions of the author's own text.

1. Cut the file into candidate answers: `candidates`. Each is then read alone.
2. Strip markup: `markup`.
3. Split productions: `layout`.
4. Resolve symbols: `symbols`.
5. Parse actions, and tie their labels to the symbols: `rules`.

`readings` runs the last three stages, and again under each guess where the result does not hang together.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from types import MappingProxyType

from grader.diagnostics import Diagnostic, note
from grader.messages import message
from grader.notation.candidates.choice import by_likelihood, has_the_language_of, misfit
from grader.notation.candidates.cutting import Candidate, Cut, cut, extending, whole_text
from grader.notation.faults import Findings, ReadingStopped
from grader.notation.given import Gaps, Given
from grader.notation.layout.declarations import check_pattern
from grader.notation.limits import MAX_CANDIDATES
from grader.notation.markup.stripping import plain_text, without_struck_text
from grader.notation.printer import show_alternative
from grader.notation.readings.search import Reading, best_reading
from grader.notation.readings.stages import Trial, read_trial
from grader.notation.scheme import Form, Scheme
from grader.notation.source import Source

__all__ = ["CandidateReading", "Reading", "read_candidates", "read_given", "read_scheme"]

_PICTURE = re.compile(r"(?<=;base64,)[A-Za-z0-9+/=]+")  # Markdown may hold one, far larger than its text
_AS_GIVEN = r"(?i:(?:same )?as (?:given|above|before)|given|same|unchanged|同上|同题目?|不变|略)"
# A place for the student's rules, or in an answer for the given ones.
_BLANK = re.compile(rf"\{{[ \t]*(?:\.{{3,}}|…+|[?？]+|_+|{_AS_GIVEN})[ \t]*\}}|(?<=[ \t])[(（]{_AS_GIVEN}[)）]")


@dataclass(frozen=True)
class CandidateReading:
    """One candidate answer of a text. It is read when first asked for."""

    text: str  # the whole file's
    cut: Cut
    candidate: Candidate
    form: Form | None
    tokens: Mapping[str, str]
    reference: Scheme | None
    refusal: tuple[Diagnostic, ...] = ()  # why the text as a whole cannot be read
    given: Given | None = None

    @cached_property
    def misfit(self) -> int:
        return misfit(self.candidate, self.reference)

    @cached_property
    def reading(self) -> Reading:
        if self.refusal:
            return Reading(None, self.refusal)
        source = Source(self.text)
        text = plain_text(source.excerpt(self.candidate.lines))
        trial = Trial(text, self.form, self.tokens, self.reference, self.given)
        reading = best_reading(trial)
        if reading.scheme is None and self.given and not self.cut.schemes:
            reading = _as_bare_rules(trial, self.given) or reading
        return replace(reading, diagnostics=(*reading.diagnostics, *self._note_on_the_rest(source)))

    def _note_on_the_rest(self, source: Source) -> tuple[Diagnostic, ...]:
        own = set(self.candidate.own)
        schemes = self.cut.schemes - own
        rest = schemes or (self.cut.grammars | set(self.candidate.dropped)) - own
        if not rest:
            return ()
        first, last = min(self.candidate.stated), max(self.candidate.stated)
        place = source.excerpt([min(rest)]).strip().span
        if not schemes:
            return (note("ignored-text", message("notation.other-lines", first=first, last=last), place),)
        are_versions = all(
            has_the_language_of(self.candidate, each) for each in self.cut.candidates if not each.is_spare
        )
        code = "several-schemes" if are_versions else "several-exercises"
        return (note(code, message("notation.other-answers", first=first, last=last), place),)


def _as_bare_rules(trial: Trial, given: Given) -> Reading | None:
    """Where only one production lacks rules, they may be written without it."""
    if len(given.unfinished) != 1 or not re.search(r"[=←(]", trial.text.text):
        return None
    production = show_alternative(given.unfinished[0].with_flat(given.unfinished[0].symbols[1:]), given.scheme)
    rules = trial.text.strip()
    opener, closer = ("", "") if rules.text.startswith("{") else ("{", "}")
    reading = best_reading(replace(trial, text=rules.join([f"{production} {opener}", rules, closer])))
    told = note("assumed-reading", message("given.bare-rules", production=production), rules.span)
    return replace(reading, diagnostics=(told, *reading.diagnostics), is_guessed=True) if reading.scheme else None


def read_given(text: str, form: Form | None, tokens: Mapping[str, str], reference: Scheme) -> Reading:
    """A scheme with gaps. They must not be guessed away, so it is read as it stands wherever it can be."""
    source = Source(_BLANK.sub(lambda blank: " " * len(blank[0]), text))
    trial = Trial(plain_text(source.whole()), form, tokens, reference, Gaps(reference, reference))
    plain = read_trial(trial)
    return Reading(plain.scheme, plain.findings.in_order()) if plain.scheme else best_reading(trial)


def read_scheme(
    text: str,
    *,
    form: Form | None = None,
    tokens: Mapping[str, str] = MappingProxyType({}),
    reference: Scheme | None = None,
    lender: Scheme | None = None,
) -> Reading:
    """With no `form`, the text decides. The `reference` gives what the text does not declare, such as tokens.

    Of several answers, the one whose terminals are most like the reference's is read, or else the first question's.
    `lender` is the name under which `reference` was released.
    """
    return read_candidates(text, form, tokens, reference or lender)[0].reading


def read_candidates(
    text: str, form: Form | None, tokens: Mapping[str, str], reference: Scheme | None, given: Given | None = None
) -> tuple[CandidateReading, ...]:
    """At least one, the likeliest first."""
    text = without_struck_text(_PICTURE.sub("", text))
    text = _BLANK.sub(lambda blank: " " * len(blank[0]), text) if given else text
    findings, source = Findings(), Source(text)
    try:
        for name, pattern in tokens.items():
            with findings.independent():
                check_pattern(name, pattern, None)
        found = cut(source, findings)
    except ReadingStopped:
        found = whole_text(source)
    found = extending(found, given.scheme) if given else found
    candidates = by_likelihood(found.candidates, reference)[:MAX_CANDIDATES]
    return tuple(
        CandidateReading(text, found, each, form, tokens, reference, findings.in_order(), given) for each in candidates
    )
