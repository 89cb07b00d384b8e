"""Invented hand-ins. A result has a letter for each question: right, wrong, not answered (-), unsure (?), marker."""

import io
import zipfile

import pytest

from grader.exercise.library import LIBRARY
from grader.exercise.sheet import load_sheet
from grader.judge.answers.scheme import answer, examining
from grader.judge.sheets.grading import grade_sheet, suites_of
from grader.judge.sheets.model import Presence, Sought
from grader.judge.sheets.splitting import split
from grader.repair import search
from grader.report.model import Verdict
from tests.support.sheets import lists_and_sums as sheets
from tests.support.sheets.lists_and_sums import DEPTH, ESSAY, POSITION, SUMS, SUMS_PROGRAM, sheet_with

LABELS = ("1(a)", "1(b)", "2")
GRAMMAR = "S -> ( L ) | a\nL -> L , S | S\n"
TEXTS = {"A": DEPTH, "B": POSITION, "C": SUMS, "G": GRAMMAR, "E": ESSAY}
TEXTS |= {"a": sheets.WRONG_DEPTH, "b": sheets.WRONG_POSITION, "c": sheets.WRONG_SUMS}


@pytest.fixture(autouse=True)
def quick_grading(monkeypatch):
    """Repairs, proofs and aimed inputs bear on no verdict here."""
    monkeypatch.setattr(search, "WORK", 0)
    monkeypatch.setattr(answer, "proof_of", lambda *_: None)
    monkeypatch.setattr(examining, "aimed_at", lambda *_: ())
    monkeypatch.setattr(examining, "aimed_at_rare_branches", lambda *_: ())


def written(outline, fence=""):
    """`@A` stands for an answer, and ` ~ ` for a line's end."""
    text = outline.replace(" ~ ", "\n")
    for letter, said in TEXTS.items():
        block = f"\n```\n{said}```\n" if fence == "md" and letter != "E" else said
        block = f"\\begin{{verbatim}}\n{said}\\end{{verbatim}}" if fence == "tex" and letter != "E" else block
        text = text.replace(f"@{letter}", block)
    return text


def graded(files, labels=LABELS):
    sheet = sheet_with(*labels)
    files = {
        name: text if isinstance(text, bytes) else written(text, name.split(".")[-1]).encode()
        for name, text in files.items()
    }
    return grade_sheet(sheet, suites_of(sheet), files)


def result(files, labels=LABELS):
    return letters(graded(files, labels))


def letters(report):
    def letter(each):
        if each.part.outcome is Presence.MISSING:
            return "-"
        if each.report.score is None:
            return "m" if each.report.is_for_a_marker else "!" if each.report.verdict is Verdict.GRADER_ERROR else "?"
        return {Verdict.ACCEPTED: "R", Verdict.COMPILE_ERROR: "c"}.get(each.report.verdict, "w")

    return "".join(map(letter, report.questions))


STYLES = [
    ("md", "## 1 (a)", "## 1 (b)", "## 2"),
    ("md", "**1a.**", "**1b.**", "**2.**"),
    ("md", "# Homework 5 ~ ## Problem 1 ~ ### (a) depth", "### (b) position", "## Problem 2 (4 points)"),
    ("md", "1\\. ~ a\\)", "b\\)", "2\\."),
    ("md", "Question 1, part a ~ ---", "Question 1, part b ~ ---", "Question 2 ~ ---"),
    ("md", "## The depth of each a", "## The position of each a", "## Sums from the left"),
    ("md", "## Homework 5, Q1a", "## Homework 5, Q1b", "## Homework 5, Q2"),
    ("md", "## 1.1", "## 1.2", "## 2.1"),
    ("md", "- 1(a):", "- 1(b):", "- 2:"),
    ("txt", "1. ~ (a)", "(b)", "2."),
    ("txt", "1) a)", "b)", "2)"),
    ("txt", "1a", "1b", "2"),
    ("txt", "Q1(i)", "Q1(ii)", "Q2"),
    ("txt", "第1题 ~ （1）", "（2）", "第2题"),
    ("txt", "一、 ~ ① 深度", "② 位置", "二、求和"),
    ("txt", "第一题第1问", "第一题第2问", "第二题"),
    ("txt", "１（ａ）解：", "１（ｂ）解：", "２．解："),
    ("txt", "I. ~ A.", "B.", "II."),
    ("txt", "Answer to 1(a):", "Answer to 1(b):", "Answer to 2:"),
    ("txt", "Problem One ~ Part A", "Part B", "Problem Two"),
    ("txt", "1 Lists ~ a. Depth", "b. Position", "2 Sums"),
    ("txt", "1.", "2.", "3."),
    ("sdt", "// 1(a)", "// 1(b)", "// 2"),
    ("sdt", "/* ==== Q1a ==== */", "/* ==== Q1b ==== */", "/* ==== Q2 ==== */"),
    ("tex", "\\section*{Problem 1} ~ \\subsection*{(a)}", "\\subsection*{(b)}", "\\section*{Problem 2}"),
    ("tex", "\\begin{enumerate} ~ \\item Lists ~ \\begin{enumerate} ~ \\item", "\\item", "\\end{enumerate} ~ \\item"),
    ("tex", "\\item[1(a)]", "\\item[1(b)]", "\\noindent\\textbf{2.}"),
]


@pytest.mark.parametrize(("suffix", "first", "second", "third"), STYLES)
def test_labels_decide_however_they_are_written(suffix, first, second, third):
    text = written(f"{first} ~ @A ~ {second} ~ @A ~ {third} ~ @c", suffix)
    sought = [Sought(each.label, each.exercise) for each in sheet_with(*LABELS).questions]
    (paper,) = split(sought, {f"hw5.{suffix}": text.encode()}).papers
    answered = [(each.path, sum("->" in line for line in each.said)) for each in paper.sections]
    assert [each for each in answered if each[1]] == [(("1", "a"), 5), (("1", "b"), 5), (("2",), 3)]


DOCUMENTS = [
    ("RRR", "## 2 ~ @C ~ ## 1(b) ~ @B ~ ## 1(a) ~ @A"),
    ("Rww", "## 1(a) ~ @A ~ ## 1(b) ~ @A ~ ## 2 ~ @c"),
    ("R-R", "## 1(a) ~ @A ~ ## 2 ~ @C"),
    ("-RR", "## 1(b) ~ @B ~ ## 2 ~ @C"),
    ("-w-", "## 1(b) ~ @b"),
    ("R-R", "## 1(a) ~ @A ~ ## 1(b) ~ I did not do this one. ~ ## 2 ~ @C"),
    ("R-R", "## 1(a) ~ @A ~ ## 1(b) ~ ## 2 ~ @C"),
    ("R-R", "第1题 ~ (a) ~ @A ~ (b) 不会 ~ 第2题 ~ @C"),
    ("R?R", "## 1(a) ~ @A ~ ## 1(b) ~ ![photo](b.jpg) ~ ## 2 ~ @C"),
    ("R?R", "## 1(a) ~ @A ~ ## 1(b) ~ Count the characters on the left. ~ ## 2 ~ @C"),
    ("RwR", "## 1 ~ The grammar: ~ @G ~ (a) Given ~ @G ~ Answer: ~ @A ~ (b) Given ~ @G ~ Answer: ~ @b ~ ## 2 ~ @C"),
    ("RwR", "1. Lists. ~ (a) Depth. ~ (b) Position. ~ 2. Sums. ~ Answers ~ 1. ~ (a) ~ @A ~ (b) ~ @b ~ 2. ~ @C"),
    ("Rw-", "## 1(a) ~ Steps: ~ 1. Add a root. ~ 2. Pass the depth down. ~ @A ~ ## 1(b) ~ @b"),
    ("RwR", "1(a) ~ @A ~ 1(b) ~ 1(a) used the same trick. For the input ~ (a) ~ we get 2. ~ @b ~ 2. ~ @C"),
    ("??R", "## 1(a) ~ @B ~ ## 1(b) ~ @A ~ ## 2 ~ @C"),
    ("??R", "## 1(a) ~ @B ~ ## 2 ~ @C"),
    ("RRR", "## 1 ~ @C ~ ## 2(a) ~ @A ~ ## 2(b) ~ @B"),
    ("RRR", "## 1(a) ~ @A ~ Now for the other thing. ~ @B ~ ## 2 ~ @C"),
    ("R?R", "## 1(a) ~ @A ~ Now for the other thing. ~ @b ~ ## 2 ~ @C"),
    ("R-R", "## 1(a) ~ First try: ~ @a ~ Better: ~ @A ~ ## 2 ~ @C"),
    ("RRR", "## 1 ~ @A ~ And: ~ @B ~ ## 2 ~ @C"),
    ("RwR", "## 1 ~ @A ~ And: ~ @b ~ ## 2 ~ @C"),
    ("RwR", "## Exercise 5.4.3 ~ @A ~ ## Exercise 5.4.4 ~ @b ~ ## Exercise 5.1.2 ~ @C"),
    ("RRR", "@A ~ @B ~ @C"),
    ("RRR", "@C ~ @B ~ @A"),
    ("wRw", "@a ~ @B ~ @c"),
    ("RwR", "@b ~ @C ~ @A"),
    ("www", "@a ~ @b ~ @c"),
    ("R-R", "@A ~ @C"),
    ("-R-", "@B"),
    ("--w", "@c"),
    ("R?R", "@a ~ No, rather: ~ @A ~ @C"),
    ("Rw-", "## 1(a) ~ ### 1. Idea ~ ### 2. Scheme ~ @A ~ ## 1(b) ~ ### 1. Idea ~ ### 2. Scheme ~ @b"),
    ("RwR", "## 一、 ~ ### 1. 深度 ~ @A ~ ### 2. 位置 ~ @b ~ ## 二、 ~ @C"),
    ("R-R", "## 1(a) ~ @A ~ ## 1(b) ~ @G ~ ## 2 ~ @C"),
    ("RwR", "## 1(a) ~ @A ~ ## 1(b) ~ Recall from (a): ~ @A ~ Now: ~ @b ~ ## 2 ~ @C"),
    ("???", "@E"),
    ("R?R", "## 1(a) and (b) ~ @A ~ ## 2 ~ @C"),
    ("R?R", "## 1(a), (b) ~ @A ~ ## 2 ~ @C"),
    ("RR-", "## 1(a) & 1(b) ~ @A ~ And: ~ @B"),
    ("R--", "## 1(a), 2 points ~ @A"),
    ("RwR", "## 1(a) ~ ~~S -> a { print(0) }~~ ~ @A ~ ## 1(b) ~ <del> ~ @B ~ </del> ~ @b ~ ## 2 ~ @C"),
    ("R-R", "## 1(a) ~ @A ~ ## 1(b) ~ \\sout{S -> a { print(0) }} ~ ## 2 ~ @C"),
    ("---", "Jo Bloggs, homework 5"),
]


@pytest.mark.parametrize(("expected", "outline"), DOCUMENTS)
def test_each_question_gets_its_own_answer_or_none(expected, outline):
    assert result({"hw.md": outline}) == expected


@pytest.mark.parametrize(("expected", "outline"), [each for each in DOCUMENTS if each[1].startswith("@")])
def test_answers_with_nothing_between_them_are_told_apart(expected, outline):
    assert result({"hw.txt": outline}) == expected


@pytest.mark.parametrize(
    ("expected", "files"),
    [
        ("Rww", {"q1a.sdt": "@A", "q1b.sdt": "@A", "q2.sdt": "@c"}),
        ("Rww", {"hw5/1/a.sdt": "@A", "hw5/1/b.sdt": "@A", "hw5/2/answer.sdt": "@c"}),
        ("Rww", {"21300001-张三-1a.txt": "@A", "hw5_1_b.txt": "@A", "第二题.md": "@c"}),
        ("Rww", {"depth.sdt": "@A", "position.sdt": "@A", "sums.sdt": "@c"}),
        ("Rww", {"Problem 1.md": "(a) ~ @A ~ (b) ~ @A", "Problem2 (1).sdt": "@c"}),
        ("RwR", {"x.sdt": "@C", "y.sdt": "@b", "z.sdt": "@A"}),
        ("RRR", {"1.sdt": "@A", "2.sdt": "@B", "3.sdt": "@C"}),
        ("RwR", {"1.sdt": "@A", "2.sdt": "@b", "3.sdt": "@C"}),
        ("R-R", {"1a.sdt": "@A", "2.sdt": "@C", "README.md": "Jo Bloggs"}),
        ("R-c", {"1a.sdt": "@A", "1b.sdt": "", "2.sdt": "E -> E1 + num { E.val = "}),
        ("R?R", {"1a.sdt": "@A", "IMG_2.jpg": b"\xff\xd8", "2.sdt": "@C"}),
        ("R?-", {"1a.sdt": "@A", "q1b.png": b"\x89PNG"}),
        ("RRR", {"hw2.md": "1(a) ~ @A ~ 1(b) ~ @B ~ 2. ~ @C"}),
        ("RwR", {"bloggs_2.md": "(a) ~ @A ~ (b) ~ @b ~ 2. ~ @C"}),
        ("RwR", {"a.txt": "1. Lists. ~ (a) ~ @A ~ (b) ~ @b ~ 2. Sums. ~ @C"}),
        ("R--", {"answer.grammar": "@A"}),
        ("???", {"answer.xps": b"\x00\x01"}),
        ("--?", {"q2_old.txt": "@C", "q2_final.txt": "@c"}),
        ("???", {"scan.pdf": b"%PDF-1.4 damaged"}),
    ],
)
@pytest.mark.long
def test_files_go_by_their_names_and_then_by_what_they_hold(expected, files):
    assert result(files) == expected


@pytest.mark.long
@pytest.mark.needs("sandbox")
@pytest.mark.parametrize(
    ("expected", "files"),
    [
        ("RRR", {"report.md": "1(a) ~ @A ~ 1(b) ~ @B ~ 2. See the program.", "2/main.py": SUMS_PROGRAM}),
        ("RRR", {"report.md": "1(a) ~ @A ~ 1(b) ~ @B ~ 2. See the program.", "calc.py": SUMS_PROGRAM}),
        ("--R", {"第二题.py": "import helper", "helper.py": SUMS_PROGRAM}),
        ("R-R", {"report.md": f"## 1(a) ~ @A ~ ## 2 ~ ```python\n{SUMS_PROGRAM}```"}),
        ("--R", {"report.md": f"## 2 ~ ```python\n# 1. Read\n# 3. Add\n{SUMS_PROGRAM}```"}),
        ("c-w", {"1a.py": "print(1)", "2.py": "print(1)"}),
    ],
)
def test_programs_stand_beside_a_report(expected, files):
    assert result(files) == expected


@pytest.mark.long
@pytest.mark.parametrize(
    ("labels", "expected", "outline"),
    [
        (("5.4.3(a)", "5.4.3(b)", "5.1.2"), "Rww", "Exercise 5.4.3 ~ a) ~ @A ~ b) ~ @A ~ 5.1.2 ~ @c"),
        (("5.4.3", "5.4.4", "5.1.2"), "RwR", "1. ~ @A ~ 2. ~ @b ~ 3. ~ @C"),
        (("(a)", "(b)", "(c)"), "Rww", "1(a) ~ @A ~ 1(b) ~ @A ~ (c) ~ @c"),
        (("一", "二", "三"), "Rww", "(1) ~ @A ~ (2) ~ @A ~ (3) ~ @c"),
        (("Q1", "Q2", "Bonus"), "Rww", "1. ~ @A ~ 2. ~ @A ~ Bonus: ~ @c"),
        (("1", "2", "10"), "-wR", "Problem 10 ~ @C ~ Problem 2 ~ @b"),
        ((*LABELS, "3"), "RRRm", "1(a) ~ @A ~ 1(b) ~ @B ~ 2. ~ @C ~ 3. @E"),
        ((*LABELS, "3"), "RRRm", "1(a) ~ @A ~ 1(b) ~ @B ~ 2. ~ @C ~ Discussion ~ @E"),
        ((*LABELS, "3"), "--Rm", "2. ~ @C ~ 3. 不会产生循环依赖"),
        ((*LABELS, "3"), "RRR-", "1(a) ~ @A ~ 1(b) ~ @B ~ 2. ~ @C"),
        ((*LABELS, "3"), "RR?m", "1(a) ~ @A ~ 1(b) ~ @B ~ 3. Take this one: ~ @C"),
    ],
)
def test_sheets_label_their_questions_in_many_ways(labels, expected, outline):
    assert result({"hw.txt": outline}, labels) == expected


def test_answers_that_run_together_are_not_called_missing():
    assert "-" not in result({"hw.txt": sheets.WRONG_SUMS + DEPTH})[::2]


TERMS = "E -> T { E.val = T.val }\nT -> digit { T.val = digit.lexval }\n"
PLUS, MINUS = (f"E -> E1 {sign} T {{ E.val = E1.val {sign} T.val }}\n" for sign in "+-")


@pytest.mark.parametrize(
    ("expected", "text"),
    [
        ("RR", MINUS + PLUS),
        ("Rw", TERMS + PLUS + MINUS.replace("val - T", "val * T")),
        ("RR", f"(a)\n{PLUS}(b)\n{PLUS}{MINUS}"),
        ("-R", MINUS),
    ],
)
def test_parts_that_extend_one_scheme_may_be_written_as_one(expected, text):
    files = {"sheet.toml": 'title = "Operators"\n'}
    for name, added in (("a", PLUS), ("b", MINUS)):
        files["sheet.toml"] += f'[[question]]\nlabel = "({name})"\nexercise = "{name}"\npoints = 1\n'
        files[f"{name}/exercise.toml"] = 'title = "T"\nresult = "val"\ncases = 20\nextends_given = true'
        files |= {f"{name}/given.sdt": TERMS, f"{name}/reference.sdt": TERMS + added}
    sheet = load_sheet({name: each.encode() for name, each in files.items()})
    assert letters(grade_sheet(sheet, suites_of(sheet), {"hw.txt": text.encode()})) == expected


@pytest.mark.long
@pytest.mark.parametrize("verdict", ["accepted", "wrong-answer"])
def test_one_production_is_told_from_a_whole_scheme_much_like_its_given(verdict):
    names = ("if-else-code", "while-code")
    listed = "".join(
        f'[[question]]\nlabel = "{n + 1}"\nexercise = "{name}"\npoints = 1\n' for n, name in enumerate(names)
    )
    sheet = load_sheet({"sheet.toml": f'title = "T"\n{listed}'.encode()})
    answers = (max((LIBRARY / name / "solutions" / verdict).glob("*.sdt")).read_text() for name in names)
    report = "".join(f"Next one.\n\n```\n{each}```\n\n" for each in answers)
    found = grade_sheet(sheet, suites_of(sheet), {"hw.md": report.encode()})
    assert [each.report.verdict for each in found.questions] == [verdict] * 2


def test_numbered_productions_are_no_labels():
    numbered = "".join(f"{number}. {line}\n" for number, line in enumerate(DEPTH.splitlines(), 1))
    assert result({"hw.txt": f"(a) ~ {numbered} ~ (b) ~ @b"}) == "Rw-"


def test_a_part_keeps_the_lines_of_its_document():
    report = graded({"hw.txt": f"1(a) ~ @A ~ 2. ~ {SUMS.replace('E1.val - num', 'E3.val - num')}"}).questions[2].report
    assert {each.span.line for each in report.diagnostics if each.span} == {10}


def test_a_zip_inside_a_zip_is_a_folder_of_its_name():
    inner = io.BytesIO()
    with zipfile.ZipFile(inner, "w") as archive:
        archive.writestr("answer.sdt", DEPTH)
    assert result({"1a.sdt": "@A", "q1b.zip": inner.getvalue()}) == "Rw-"
    assert result({"all.zip": b"PK\x03\x04 damaged"}) == "ccc"
