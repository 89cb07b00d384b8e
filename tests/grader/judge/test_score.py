import pytest

from grader.judge.running.marking import Marking
from grader.judge.running.score import score
from grader.judge.verify.trivial import trivial_scores
from grader.report.model import Requirement
from grader.suite.model import Case, Pool, Suite
from tests.support.engine.exercises import COUNTING, FRACTIONS, POSTFIX, SUMS, exercise_of, suite_of


def marking_of(answers, settings=""):
    """The first case is of the kind `long`."""
    cases = [Case(f"i{n}", answer, Pool.HIDDEN, "typical" if n else "long") for n, answer in enumerate(answers)]
    return Marking(exercise_of(settings=settings), Suite(0, tuple(cases)))


def without(marking, *failed):
    return [case for index, case in enumerate(marking.suite.cases) if index not in failed]


@pytest.mark.parametrize("reference", [SUMS, FRACTIONS, COUNTING, POSTFIX], ids=range(4))
def test_trivial_programs_score_under_ten(reference):
    scores = trivial_scores(Marking(exercise_of(reference), suite_of(reference)))
    assert len(scores) == 5
    assert max(each.score for each in scores) < 10


def test_one_failure_among_thousands_does_not_round_to_full_marks():
    marking = marking_of(map(str, range(2000)))
    assert score(marking, marking.suite.cases) == 100
    assert score(marking, without(marking, 7)) == 99


def test_the_formula():
    marking = marking_of(["1", "2", "3", "4", "5", "5", None, None])
    # A = 4/5 and B = 1/5; R = 1/4 and F = 1/2.
    assert score(marking, without(marking, 0)) == 75
    assert score(marking, without(marking, 4)) == 87.5
    assert score(marking, without(marking, 0, 6)) == 65.6


def test_a_parser_with_a_constant_answer_scores_nothing():
    marking = marking_of(["yes"] * 9 + ["no", None, None])
    assert score(marking, without(marking, 9)) == 0


def test_with_one_answer_for_all_the_task_is_to_tell_inputs_apart():
    marking = marking_of(["ok"] * 4 + [None] * 4)
    assert [score(marking, without(marking, *failed)) for failed in ([0, 1, 2, 3], [4, 5, 6, 7], [4])] == [0, 0, 75]


def test_weights_of_groups():
    answers = ["1", "2", "3", "4", "5", None]
    scores = [
        score(marking := marking_of(answers, f"[weights]\n{line}"), without(marking, failed))
        for line, failed in [("", 0), ("long = 2", 0), ("long = 0", 0), ("", 5), ("invalid = 5", 5), ("valid = 0", 5)]
    ]
    assert scores == [75, 50, 99, 83.3, 50, 0]


def test_a_failed_requirement_scores_nothing_unless_it_has_a_weight():
    marking = marking_of(["1", "2", "3", "4", "5"], 'require = ["ll1", "postfix"]\n[weights]\nll1 = 30')
    assert score(marking, marking.suite.cases, [Requirement("postfix", False)]) == 0
    assert score(marking, marking.suite.cases, [Requirement("ll1", False), Requirement("postfix", True)]) == 70
    assert score(marking, without(marking, 0), [Requirement("ll1", False)]) == 52.5
    assert score(marking, [], [Requirement("ll1", True), Requirement("postfix", True)]) == 0
