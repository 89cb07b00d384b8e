"""The sample course's sheet: a question of every kind, the class's answers, and marking that is half done."""

import json
import random
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

from django.utils import timezone

from grader.exercise.model import exercise_files
from grader.exercise.settings import TRANSLATOR
from grader.exercise.sheet import find_sheet
from grader.judge.answers.asked import COMPUTED_KINDS
from grader.judge.answers.computed.kind import COMPOSED_FILE
from submissions.demo.students import hand_in_work
from submissions.models import Assignment, Course, Member, Question, User
from submissions.services.authoring.sheets import create_sheet, extend
from submissions.services.authoring.versions import exercise_of, suite_of
from submissions.services.marking.hand_marks import Marking, save_mark
from submissions.services.marking.rubric import add_item
from submissions.services.submitting.composing import own_input
from submissions.services.submitting.submit import Upload, store

SHEET, TREE_QUESTION = "inherited-attributes", "annotate-array-widths"
RUBRIC = {"Names no production": 1.5, "Does not say which choice fails": 2}
# Each answer to the marked question, with the items of the rubric that it deserves.
PROSE: dict[str, list[int]] = {
    "L -> L1 , S is to blame.\nIts marker comes before the left recursion, so after ( the parser would have to\n"
    "know how many times to reduce it.": [],
    "The production L -> L1 , S has an action at its left end.": [1],
    "The markers make a conflict between two reductions.": [0],
}


def make_sheet(course: Course) -> Assignment:
    sheet = create_sheet(course, find_sheet(SHEET), None)
    extend(sheet, exercise_files(TREE_QUESTION), None, TREE_QUESTION)
    return sheet


def answer_sheet(sheet: Assignment, students: Sequence[Member], marker: User, chance: random.Random) -> None:
    def lately() -> datetime:
        return timezone.now() - timedelta(hours=chance.uniform(1, 96))

    for question in sheet.questions.all():
        ask = exercise_of(question.version_in_force).settings.ask
        if ask == TRANSLATOR:
            hand_in_work(question, students, chance, (".sdt",))
        elif ask in COMPUTED_KINDS:
            suite_of(question.version_in_force)
            for student in students:
                files = {COMPOSED_FILE: _worked(question, student, slips=chance.random() < 0.4)}
                store(question, student, Upload(files, at=lately(), is_composed=True))
        else:
            items = [add_item(question, text, points, marker).pk for text, points in RUBRIC.items()]
            for number, student in enumerate(students):
                text = chance.choice(list(PROSE))
                answer = store(question, student, Upload({}, {"answer.txt": text.encode()}, at=lately()))
                if number % 2:
                    save_mark(answer, Marking([items[each] for each in PROSE[text]]), marker)


def _worked(question: Question, student: Member, slips: bool) -> bytes:
    exercise = exercise_of(question.version_in_force)
    answer = COMPUTED_KINDS[exercise.settings.ask].solve(exercise, own_input(question, student) or "").as_json()
    return json.dumps(_with_a_slip(answer) if slips else answer).encode()


def _with_a_slip(answer: dict[str, Any]) -> dict[str, Any]:
    match answer["ask"]:
        case "tree":
            answer["tree"]["values"]["width"] = "4"
        case "dependencies":
            answer["edges"].pop()
        case "properties":
            answer["properties"]["s-attributed"] = {"holds": True}
        case _:
            answer["results"] = {name: text.replace("3", "2") for name, text in answer["results"].items()}
    return answer
