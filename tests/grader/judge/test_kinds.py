"""The judge knows a kind of answer only by its three verbs."""

from grader.judge import grade
from grader.judge.answers.kind import Answer, Graded
from grader.judge.answers.scheme import answer as scheme_answer
from grader.judge.explain.explanation import Explanation
from grader.judge.grading import ANSWER_KINDS
from grader.messages import message
from grader.report.model import Report, Verdict
from tests.support.engine.exercises import SUMS, changed, codes, encoded, exercise_of, graded, suite_of

WRONG = changed(SUMS, "R.in - T.val", "T.val - R.in")


class WordCount(Answer):
    @classmethod
    def read(cls, exercise, files, language, clues):
        return cls(exercise=exercise, language=language, texts={"a.txt": files["a.txt"].decode()})

    def grade(self, suite, sandbox):
        count = len(self.texts["a.txt"].split())
        return Graded(Report(Verdict.WRONG_ANSWER, float(count)), count)

    def explain(self, evidence):
        return Explanation(patterns=(message("patterns.off-by", amount=evidence),))


def report_on(files):
    return grade(exercise_of(), suite_of(), encoded(files))


def broken(*arguments):
    raise KeyError("a fault of ours")


def test_a_new_kind_is_read_graded_and_explained(monkeypatch):
    monkeypatch.setitem(ANSWER_KINDS, "scheme", WordCount)
    report = report_on({"a.txt": "one two three", "b.txt": "four"})
    assert (report.score, report.files, codes(report)) == (3.0, ("a.txt",), ["files-left-out"])
    assert report.diagnosis.patterns == (message("patterns.off-by", amount=3),)


def test_an_explanation_that_fails_costs_no_grade(monkeypatch):
    sound = graded(WRONG)
    monkeypatch.setattr(scheme_answer.SchemeAnswer, "explain", broken)
    report = report_on({"a.sdt": WRONG})
    assert (report.verdict, report.score, report.counterexample) == (sound.verdict, sound.score, sound.counterexample)
    assert "a fault of ours" in report.staff.fault


def test_one_part_of_an_explanation_that_fails_costs_no_other(monkeypatch):
    monkeypatch.setattr(scheme_answer, "name_patterns", broken)
    report = report_on({"a.sdt": WRONG})
    assert report.diagnosis.departure.rule == "R1.in = T.val - R.in"
    assert "a fault of ours" in report.staff.fault


def test_a_kind_that_fails_to_grade_gives_no_zero(monkeypatch):
    monkeypatch.setattr(scheme_answer.SchemeAnswer, "grade", broken)
    report = report_on({"a.sdt": SUMS})
    assert (report.verdict, report.score) == (Verdict.GRADER_ERROR, None)
