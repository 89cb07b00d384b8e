"""The result page says whether an accepted scheme is proved or only tested."""

from tests.support.site import RIGHT, client_of, hand_in, make_question

UNPROVED = "def same(n) = n < 0 ? same(0 - n) : n\n" + RIGHT.replace("= num.val }", "= same(num.val) }")


def test_the_page_says_which(course, student):
    question = make_question(course)
    proved, tested, wrong = (
        client_of(student).get(hand_in(student, question, text).get_absolute_url()).content.decode()
        for text in (RIGHT, UNPROVED, RIGHT.replace("= num.val }", "= 0 }"))
    )
    assert "Proved: this scheme" in proved
    assert "Tested: this scheme" in tested and "<b>100</b>" in tested
    assert 'id="proof"' not in wrong
