from datetime import timedelta
from random import Random

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from submissions.models import Assignment, Counting, Course, Job, Member, Question, Submission
from submissions.services.courses.access import Access
from submissions.services.courses.times import Times
from submissions.services.grades import class_grades
from submissions.services.grades.class_grades import grades
from submissions.services.grades.grace_ledger import ledgers
from submissions.services.grades.policy import days_late, terms_for
from submissions.services.grades.standings import standing_of, standings
from submissions.services.marking.hand_marks import Marking, save_mark
from submissions.services.regrades import regrading
from submissions.services.regrades.plan import plan
from submissions.services.term.deadlines import set_section_times
from submissions.services.term.extensions import Grant, give_extensions
from tests.support.site import audited, client_of, exercise_files, make_member, make_question, make_sheet, scored

DAY = timedelta(days=1)
DUE = timezone.now().replace(microsecond=0) - 60 * DAY
SCORES = (None, 0.0, 40.0, 50.0, 80.0, 100.0)


@pytest.fixture
def course(db):
    return Course.objects.create(title="Compilers", grace_days=3)


@pytest.fixture
def first(course):
    return make_question(course, due_at=DUE, late_penalty=10)


@pytest.fixture
def second(course):
    return make_question(course, due_at=DUE + 7 * DAY, late_penalty=10)


def late(member, question, days, score=100.0):
    return scored(member, question, score, question.assignment.due_at + days * DAY)


def outcome(member, *questions):
    member = Member.objects.get(pk=member.pk)
    (ledger,) = ledgers(Access(member), [member])
    return [standing_of(Question.objects.get(pk=each.pk), member).score for each in questions], ledger.left


def test_what_is_due_first_takes_them_first(second, first, student):
    late(student, second, 2)
    assert outcome(student, second) == ([100], 1)
    late(student, first, 2)
    assert outcome(student, first, second) == ([100, 90], 0)


@pytest.mark.parametrize(("on_time", "afterwards", "expected"), [(80, 80, 3), (80, 50, 3), (None, 0, 3), (80, 81, 1)])
def test_none_is_spent_that_gains_nothing(first, student, on_time, afterwards, expected):
    late(student, first, 0, on_time)
    late(student, first, 2, afterwards)
    assert outcome(student, first) == ([max(on_time or 0, afterwards)], expected)


def test_work_that_waits_for_a_marker_takes_the_fewest_until_it_is_marked(first, student, instructor):
    Question.objects.update(marker_points=50)
    late(student, first, 1)
    last = late(student, first, 2)
    (ledger,) = ledgers(Access(student), [student])
    assert (ledger.left, ledger.is_settled) == (1, False)
    assert standing_of(Question.objects.get(), student).grace_days == 1
    save_mark(Submission.objects.get(pk=last.pk), Marking(points=50), instructor.user)
    assert outcome(student, first) == ([100], 1)


def test_a_sheet_takes_them_once(course, student):
    sheet = make_sheet(course, dict.fromkeys("ab", exercise_files()), due_at=DUE, late_penalty=10)
    for days, question in enumerate(sheet.sheet, 1):
        late(student, question, days)
    assert outcome(student, *sheet.sheet) == ([100, 100], 1)


@pytest.mark.parametrize(
    ("of_course", "policy", "score", "left"),
    [
        (1, {}, 80, 2),
        (1, {"most_grace_days": 2}, 90, 1),
        (None, {"most_grace_days": 0}, 70, 3),
        (None, {"closes_at": DUE + DAY}, 80, 2),
    ],
)
def test_limits_for_one_assignment(first, student, of_course, policy, score, left):
    Course.objects.update(most_grace_days=of_course)
    Assignment.objects.update(**policy)
    late(student, first, 3)
    assert outcome(student, first) == ([score], left)


def test_an_extension_gives_them_back(course, first, second, student, instructor):
    late(student, first, 3)
    late(student, second, 2)
    give_extensions(first.assignment, [student.pk], Grant(days=3), instructor.user)
    assert outcome(student, first, second) == ([100, 100], 1)
    assert "Score 80 → 100 / 100. Grace days moved after a change on Sums." in audited(course)


def test_staff_give_one_student_more(course, first, student, classmate, assistant):
    Course.objects.update(grace_days=0)
    for member in (student, classmate):
        late(member, first, 2)
    address = reverse("own-grace-days", args=[course.pk, student.pk])
    client_of(assistant).post(address, {"days": 5, "reason": "Ill."})
    assert (outcome(student, first), outcome(classmate, first)) == (([100], 3), ([80], 0))
    assert audited(course)[-1] == "Score 80 → 100 / 100. Changed the extra grace days from 0 to 5. Ill."
    for page in (address, reverse("grace-days", args=[course.pk]), reverse("student", args=[course.pk, student.pk])):
        assert "3 / 5" in client_of(assistant).get(page).text
    for page in (course, first):
        assert "3 / 5" in client_of(student).get(page.get_absolute_url()).text


def test_the_courses_number_is_audited_and_outlasts_an_older_form(course, instructor):
    client, address = client_of(instructor), reverse("course-settings", args=[course.pk])
    client.post(address, {"title": "C", "time_zone": "UTC", "grace_days": 4})
    client.post(address, {"title": "D", "time_zone": "UTC"})
    assert list(Course.objects.values_list("title", "grace_days")) == [("D", 4)]
    assert audited(course) == ["Changed each student's grace days from 3 to 4."]


@pytest.mark.parametrize("hidden", [{"feedback_before": "verdict"}, {"published": False}])
def test_the_days_spent_do_not_tell_a_withheld_score(course, first, student, classmate, hidden):
    Assignment.objects.update(**hidden)
    for member, score in ((student, 90), (classmate, 10)):
        late(member, first, 0, 50)
        late(member, first, 2, score)
    pages = [
        client_of(each).get(course.get_absolute_url()).text.partition('id="grace-days"')[2]
        for each in (student, classmate)
    ]
    assert pages[0] == pages[1] and "at least 1 / 3" in pages[0]
    assert ("Sums" in pages[0]) == ("published" not in hidden)


def test_a_course_without_them_pays_nothing(first, second, student):
    Course.objects.update(grace_days=0)
    late(student, second, 2)
    question = Question.objects.select_related("assignment__course").get(pk=second.pk)
    for read in (grades, standings):
        with CaptureQueriesContext(connection) as queries:
            assert read([question], [student])[question.pk, student.pk].score == 80
        assert len(queries) == 3


def regraded(question, score_of):
    regrade = regrading.start(question.version, regrading.RegradeScope(), "invented", None)
    for job in regrade.jobs.order_by("pk"):
        score = score_of()
        verdict = "grader-error" if score is None else "wrong-answer"
        grading = job.submission.gradings.create(version=question.version, verdict=verdict, score=score)
        Job.objects.filter(pk=job.pk).update(state=Job.State.DONE, grading=grading)
    return regrade


@pytest.mark.parametrize(("never_lower", "scores"), [(False, [60, 70]), (True, [50, 100])])
def test_a_regrade_that_takes_days_from_a_later_assignment(
    course, first, second, student, instructor, never_lower, scores
):
    late(student, first, 0, 50)
    late(student, first, 3, 40)
    late(student, second, 3)
    regrade = regraded(first, iter([50, 60]).__next__)
    assert "-30 points on later assignments" in client_of(instructor).get(regrade.get_absolute_url()).text
    regrading.apply(regrade, None, never_lower=never_lower)
    assert outcome(student, first, second) == (scores, 0)
    regrading.undo(regrade, None)
    moved = [text.partition(".")[0] for text in audited(course) if "Grace days moved" in text]
    assert moved == ([] if never_lower else ["Score 100 → 70 / 100", "Score 70 → 100 / 100"])


def plainly(member):
    """Tries every number of days on each assignment in turn. Gives the scores by question, and the days left."""
    course, scores = member.course, {}
    left = course.grace_days + member.extra_grace_days
    terms = {each: terms_for(each, member) for each in course.assignments.all()}
    for assignment in sorted(terms, key=lambda each: (terms[each].due_at, each.pk)):
        due, closes = terms[assignment].due_at, terms[assignment].closes_at
        rows = Submission.objects.filter(member=member, grading__score__isnull=False).order_by("created_at", "number")
        work = {
            each: list(rows.filter(question=each).values_list("created_at", "grading__score"))
            for each in assignment.sheet
        }
        overrides = dict(member.overrides.values_list("question", "score"))
        most = course.most_grace_days if assignment.most_grace_days is None else assignment.most_grace_days
        limits = (left, most, closes and days_late(closes, due, course.zone))
        outcomes = []
        for days in range(min(limit for limit in limits if limit is not None) + 1):
            outcomes.append({})
            for question, attempts in work.items():
                lost = [
                    min(100, assignment.late_penalty * max(0, days_late(at, due, course.zone) - days))
                    for at, _ in attempts
                ]
                each = [round(score * (100 - part) / 100, 2) for (_, score), part in zip(attempts, lost, strict=True)]
                counted = max(each[-1:] if assignment.counting == Counting.LATEST else each, default=None)
                outcomes[-1][question.pk] = overrides.get(question.pk, counted)
        best = max(outcomes, key=lambda found: sum(filter(None, found.values())))
        scores |= best
        left -= outcomes.index(best)
    return scores, left


@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.long) for seed in range(2, 8))])
def test_every_way_of_reading_a_grade_agrees_with_a_plain_computation(course, instructor, monkeypatch, seed):
    chance = Random(seed)
    monkeypatch.setattr(class_grades, "FEW_MEMBERS", 100 * (seed % 2))
    Course.objects.update(grace_days=chance.choice([0, 2, 4]), most_grace_days=chance.choice([None, 2]))
    members = [
        make_member(
            course, f"s{n}", section=chance.choice(["", "A", "A and B"]), extra_grace_days=chance.choice([0, 1, 3])
        )
        for n in range(10)
    ]
    for size in (2, 1, 2, 1):
        due = DUE + chance.randint(0, 4) * DAY
        policy = {
            "due_at": due,
            "closes_at": chance.choice([None, due + 3 * DAY]),
            "counting": chance.choice(Counting.values),
        }
        policy |= {"late_penalty": chance.choice([0, 10, 20, 60]), "most_grace_days": chance.choice([None, None, 1])}
        sheet = make_sheet(course, dict.fromkeys("ab"[:size], exercise_files()), **policy)
        set_section_times(
            sheet, [chance.choice("AB")], Times(due_at=due + chance.choice([-2, 2]) * DAY), instructor.user
        )
        sheet.extensions.create(member=chance.choice(members), due_at=due + 3 * DAY)
        sheet.sheet[0].overrides.create(member=chance.choice(members), score=33, reason="r", created_by=instructor.user)
        for question in sheet.sheet:
            for member in chance.choices(members, k=25):
                scored(member, question, chance.choice(SCORES), due + chance.randint(-3, 5) * DAY)
    members = list(Member.objects.filter(role="student").select_related("course"))
    questions = list(Question.objects.select_related("assignment__course"))

    expected = {member.pk: plainly(member) for member in members}
    together, in_full = grades(questions, members), standings(questions, members)
    assert any(grade.grace_days for grade in together.values())
    for question in questions:
        for key, alone in grades([question], members).items():
            assert alone.score == expected[key[1]][0][question.pk]
            assert alone.counted == together[key].counted == in_full[key].counted
    assert [each.left for each in ledgers(Access(members[0]), members)] == [left for _, left in expected.values()]

    question = min(questions, key=lambda each: (not each.assignment.late_penalty, each.assignment.due_at))
    regrade = regraded(question, lambda: chance.choice(SCORES))
    moves = plan(regrade, never_lower=False).moves
    regrading.apply(regrade, None)
    for move in moves:
        before, (after, _) = expected[move.member.pk][0], plainly(Member.objects.get(pk=move.member.pk))
        assert (move.before.score, move.after.score) == (before[question.pk], after[question.pk])
        others = (
            each.points_for(after[each.pk] or 0) - each.points_for(before[each.pk] or 0)
            for each in questions
            if each != question
        )
        assert move.elsewhere == pytest.approx(sum(others))
