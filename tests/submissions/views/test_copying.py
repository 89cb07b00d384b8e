import html
import re

from grader.exercise.model import exercise_files
from tests.support.site import RIGHT, client_of, hand_in, make_member

ODD = """\
E -> num R { E.val = num.val + R.sum }
R -> S num R1 { R.sum = S.sign * num.val + R1.sum } | ε { R.sum = 0 }
S -> + { S.sign = 1 } | - { S.sign = 0 - 1 }
"""


def test_pairs_and_public_matches_are_listed_and_shown_side_by_side(course, assignment, assistant):
    public = exercise_files("left-to-right-sums")["reference.sdt"].decode()
    usual = RIGHT.replace("E", "Sum")
    for name, text in {"a": ODD, "b": ODD.replace("sum", "t"), "c": usual, "d": usual, "e": public}.items():
        hand_in(make_member(course, f"student-{name}"), assignment, text)
    client, address = client_of(assistant), assignment.get_absolute_url() + "similar/"
    links = {
        text: html.unescape(query)
        for query, text in re.findall(r'href="(\?one=[^"]+)">([^<]+)', client.get(address).text)
    }
    assert list(links) == ["student-a · student-b", "student-e"]
    assert client.get(address + links["student-a · student-b"]).text.count('class="line shared"') == 6
    assert "reference.sdt" in client.get(address + links["student-e"]).text
    assert client.get(address + "?one=0").status_code == 404


def test_work_handed_in_after_a_first_look_is_compared_too(course, assignment, assistant):
    client, address = client_of(assistant), assignment.get_absolute_url() + "similar/"
    hand_in(make_member(course, "student-a"), assignment, ODD)
    copier = make_member(course, "student-b")
    hand_in(copier, assignment, "E -> num { E.val = 0 }")
    assert "student-a · student-b" not in client.get(address).text
    hand_in(copier, assignment, ODD.replace("sum", "t"))
    assert "student-a · student-b" in client.get(address).text
