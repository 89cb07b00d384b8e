import re

from grader.exercise.model import find_exercise
from grader.notation.reader import read_scheme
from grader.similarity import public
from grader.similarity.fingerprints import of_program, of_scheme
from grader.similarity.ranking import Ranking, StudentWork

SUMS = find_exercise("left-to-right-sums")
PROGRAM = SUMS.files["solutions/accepted/descent.c"].decode()
OTHERS = [
    find_exercise(name).files["solutions/accepted/descent.c"].decode() for name in ("binary-fractions", "counting-as")
]
USUAL = "E -> E1 + num { E.val = E1.val + num.val } | E1 - num { E.val = E1.val - num.val } | num { E.val = num.val }"
ODD = "E -> num R { E.val = num.val + R.sum }\nR -> S num R1 { R.sum = S.sign * num.val + R1.sum } | ε { R.sum = 0 }\n"
ODD += "S -> + { S.sign = 1 } | - { S.sign = 0 - 1 }"
ODD_DISGUISED = (
    "X → num Tail {X.val := num.val+Tail.t}\nOp → - {Op.k := 0-1}\nOp → + {Op.k := 1}\nTail → ε {Tail.t := 0}\n"
)
ODD_DISGUISED += "Tail → Op num Tail1 {Tail.t := Op.k*num.val+Tail1.t}"


def disguised(program):
    """Other names, the functions in reverse order, comments, and no indentation."""
    kept = "int|char|void|static|long|if|else|while|for|return|const|switch|case|include"
    renamed = re.sub(
        rf"""("[^"\n]*"|'\\?.'|/\*.*?\*/)|\b(?!(?:{kept})\b)([A-Za-z_]\w*)""",
        lambda found: found[1] or f"my_{found[2]}",
        program,
        flags=re.S,
    )
    return "\n/* all my own work */\n".join(reversed(renamed.split("\n\n"))).replace("    ", "")


def scheme(text, *mistakes):
    return StudentWork(of_scheme("a.sdt", read_scheme(text).scheme), frozenset(mistakes))


def ranked(works, given=()):
    return [(pair.one, pair.other, pair.score) for pair in Ranking(dict(enumerate(works)), given).pairs()]


def test_a_renamed_and_reordered_program_comes_first():
    texts = [PROGRAM, *OTHERS, disguised(PROGRAM)]
    (one, other, score), *rest = ranked([StudentWork(of_program({"a.c": text})) for text in texts])
    assert (one, other) == (0, 3)
    assert score > 0.5
    assert all(score < 0.4 for _, _, score in rest)


def test_the_answer_that_everyone_has_is_no_match_and_a_shared_oddity_is():
    assert [pair[:2] for pair in ranked([*[scheme(USUAL)] * 10, scheme(ODD), scheme(ODD_DISGUISED)])] == [(10, 11)]


def test_given_text_is_discounted():
    assert ranked([scheme(ODD)] * 2)
    assert ranked([scheme(ODD)] * 2, given=scheme(ODD).fingerprints.places) == []


def test_a_rare_shared_mistake_counts_and_a_common_one_does_not():
    def score(crowd):
        return ranked([scheme(ODD, "slip"), scheme(ODD, "slip"), *[scheme(USUAL, crowd)] * 10])[0][2]

    assert score("another slip") > score("slip") == ranked([scheme(ODD)] * 2)[0][2]


def test_public_programs_are_recognised_in_disguise():
    works = public.public_works(SUMS)
    generated = next(work for work in works if work.name == "generated/translator.c")
    for text, name in ((PROGRAM, "left-to-right-sums/solutions/accepted/descent.c"), (generated.text, generated.name)):
        assert public.closest_to_program(of_program({"a.c": disguised(text)}), works)[0].name == name
    own = "int main() { int sum = 0, n; char sign = '+';"
    own += " do { scanf(\"%d\", &n); sum += sign == '+' ? n : -n; } while (0); }"
    assert public.closest_to_program(of_program({"a.c": own}), works) is None
