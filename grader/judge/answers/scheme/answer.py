"""Reads, grades and explains a translation scheme."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Self

from grader.analysis.analyze import analyze
from grader.analysis.outline import same_scheme
from grader.analysis.requirements import unmet
from grader.diagnostics import Diagnostic, Unusable, error, note
from grader.drawing.annotated_tree import annotated_tree_svg
from grader.evaluation.run import Instance
from grader.evaluation.translator import Translator
from grader.exercise.model import Exercise
from grader.judge.answers.kind import Answer, Graded
from grader.judge.answers.scheme.aimed import aimed_at
from grader.judge.answers.scheme.choosing import Contender, chosen_among, contenders_in
from grader.judge.answers.scheme.doubts import doubts_about
from grader.judge.answers.scheme.proving import aimed_at_rare_branches, proof_of
from grader.judge.answers.scheme.runner import SchemeRunner
from grader.judge.explain.explanation import Explanation
from grader.judge.explain.first_wrong_value import find_first_wrong_value
from grader.judge.explain.patterns import name_patterns
from grader.judge.explain.remarks import remarks_on
from grader.judge.intake.clues import Clues
from grader.judge.intake.schemes import scheme_files
from grader.judge.running.examination import Shown, examine
from grader.judge.running.marking import Marking
from grader.judge.running.mistakes import signature
from grader.judge.running.reporting import doubted, refusal, report_on
from grader.messages import message
from grader.notation.printer import normal_form
from grader.notation.scheme import Scheme
from grader.report.model import Requirement, Verdict
from grader.suite.model import Suite
from grader.suite.reference.oracle import OUTPUT

LONGEST_DRAWN = 60  # characters of an input; a larger tree explains nothing


@dataclass(frozen=True)
class SchemeEvidence:
    shown: Shown
    marking: Marking
    translator: Translator


@dataclass(frozen=True)
class SchemeAnswer(Answer[SchemeEvidence]):
    chosen: Contender
    contenders: Sequence[Contender]

    @classmethod
    def read(cls, exercise: Exercise, files: Mapping[str, bytes], language: str, clues: Clues) -> Self:
        contenders = contenders_in(exercise, scheme_files(exercise, files), clues)
        chosen = chosen_among(contenders)
        return cls(chosen, contenders, exercise=exercise, language=language, texts={chosen.file.name: chosen.file.text})

    def grade(self, suite: Suite, sandbox: str) -> Graded[SchemeEvidence]:
        """A scheme is data, so it needs no sandbox."""
        file, reading = self.chosen.file, self.chosen.read.reading
        remarks = list(reading.diagnostics)
        if reading.scheme is None and file.looks_like_a_program:
            remarks.append(note("looks-like-a-program", message("judge.looks-like-a-program")))
        graded = self._graded(reading.scheme, suite)
        report = graded.report
        # Only what may be shown raises a doubt, or a free attempt would tell whether the hidden cases pass.
        is_in_question = report.verdict is Verdict.REQUIREMENT_FAILED or report.counterexample or not graded.evidence
        if (is_in_question or self.chosen.is_under_another_label) and (
            doubts := doubts_about(self.chosen, self.contenders)
        ):
            return Graded(doubted((*doubts, *self._in_the_file(remarks)), suite, report.read_as))
        diagnostics = self._in_the_file((*remarks, *report.diagnostics))
        return replace(graded, report=replace(report, diagnostics=diagnostics))

    def _graded(self, scheme: Scheme | None, suite: Suite) -> Graded[SchemeEvidence]:
        if scheme is None:
            return Graded(replace(refusal(self.chosen.read.reading.diagnostics, suite), diagnostics=()))
        try:
            return self._run(scheme, Marking(self.exercise, suite))
        except Unusable as unusable:  # too large to run, say
            return Graded(refusal(unusable.diagnostics, suite))

    def _in_the_file(self, diagnostics: Iterable[Diagnostic]) -> tuple[Diagnostic, ...]:
        return tuple(replace(diagnostic, file=self.chosen.file.name) for diagnostic in diagnostics)

    def explain(self, evidence: SchemeEvidence) -> Explanation:
        explanation, shown = Explanation(), evidence.shown
        if shown.smallest is None:
            return explanation
        with explanation.optional():
            explanation.patterns = name_patterns(shown.evidence, evidence.marking)
        with explanation.optional():
            run = evidence.translator.run(shown.smallest.case.input, annotate=True)
            if run.annotated and not run.limit:
                site = find_first_wrong_value(self.exercise, evidence.translator, run, shown.outcomes)
                if site:
                    explanation.first_wrong_value, explanation.suspect_productions = site.value, (site.production,)
                if len(run.input) <= LONGEST_DRAWN:
                    marked = site.marked if site and isinstance(site.marked, Instance) else None
                    explanation.tree_svg = annotated_tree_svg(run.annotated, marked)
        return explanation

    def _run(self, scheme: Scheme, marking: Marking) -> Graded[SchemeEvidence]:
        exercise, settings = self.exercise, self.exercise.settings
        runner = SchemeRunner(scheme, marking)
        analysis = analyze(scheme, inherit=settings.inherit, result=None if runner.result == OUTPUT else runner.result)
        reasons = {name: unmet(name, scheme, analysis, exercise.reference) for name in settings.required_of_schemes}
        examination = examine(
            runner, marking, chain(aimed_at(scheme, marking), aimed_at_rare_branches(runner, marking))
        )
        report = report_on(examination, marking, tuple(Requirement(wanted, not why) for wanted, why in reasons.items()))
        found = [*filter(None, reasons.values()), *analysis.diagnostics, *runner.notes]
        # A run may meet a fault that the analysis has already reported.
        reported = {diagnostic.code for diagnostic in found}
        found += [remark for remark in remarks_on(examination.shown) if remark.code not in reported]
        if exercise.given and same_scheme(scheme, exercise.given):
            found.insert(0, error("given-scheme", message("judge.given-scheme")))
            staff = replace(report.staff, signature=signature("given-scheme"))
            report = replace(report, verdict=Verdict.REQUIREMENT_FAILED, score=0.0, staff=staff)
        proof = proof_of(runner, marking) if report.verdict is Verdict.ACCEPTED else None
        report = replace(report, read_as=normal_form(scheme), diagnostics=tuple(found), proof=proof)
        return Graded(report, SchemeEvidence(examination.shown, marking, runner.translator))
