"""The sample course's invented students, who hand in the library's right and wrong solutions."""

import random
from collections.abc import Sequence
from datetime import timedelta
from pathlib import PurePosixPath

from django.contrib.auth.hashers import make_password
from django.utils import timezone

from submissions.models import Course, Member, Question, User
from submissions.services.authoring.versions import exercise_of
from submissions.services.submitting.submit import Upload, store

CLASS_SIZE = 30
CHINESE = ("赵 钱 孙 李 周 吴 郑 王 冯 陈", "子涵 思远 雨桐 浩然 可欣 一鸣 若曦 嘉树")
LATIN = ("Ada Bram Cleo Dara Emil Farah Gus Hana Ivo Juno", "Alder Birch Cedar Elm Hazel Larch Maple Rowan")


def enrol_students(course: Course, chance: random.Random) -> list[Member]:
    names = []
    for (firsts, seconds), blank in ((CHINESE, ""), (LATIN, " ")):
        possible = [first + blank + second for first in firsts.split() for second in seconds.split()]
        names += chance.sample(possible, CLASS_SIZE // 2)
    chance.shuffle(names)
    users = User.objects.bulk_create(
        User(username=f"invented-{number:02}", name=name, password=make_password(None))
        for number, name in enumerate(names, start=1)
    )
    return Member.objects.bulk_create(
        Member(course=course, user=user, student_number=f"26000{number:02}", section="AB"[number % 2])
        for number, user in enumerate(users, start=1)
    )


def hand_in_work(
    question: Question, students: Sequence[Member], chance: random.Random, suffixes: tuple[str, ...]
) -> None:
    """Most students err a few times and then get it right, and most begin late."""
    assignment = question.assignment
    assert assignment.opens_at and assignment.due_at
    files = exercise_of(question.version_in_force).files
    paths = sorted(path for path in files if path.startswith("solutions/") and path.endswith(suffixes))
    right = [path for path in paths if "/accepted/" in path]
    wrong = [path for path in paths if path not in right]
    end = min(timezone.now(), assignment.due_at + timedelta(days=1, hours=12)) - timedelta(hours=4)
    for student in students:
        attempts = chance.choices(wrong, weights=range(1, len(wrong) + 1), k=chance.choice([0, 1, 1, 2]))
        if not attempts or chance.random() < 0.55:
            attempts.append(chance.choice(right))
        at = assignment.opens_at + (end - assignment.opens_at) * chance.triangular(0, 1, 0.85)
        for path in attempts:
            at += timedelta(minutes=chance.randint(5, 70))
            store(question, student, Upload({f"answer{PurePosixPath(path).suffix}": files[path]}, at=at))
