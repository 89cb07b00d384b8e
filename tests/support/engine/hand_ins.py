"""Invented whole hand-ins: one scheme among random answers to other questions."""

import re
from functools import cache

from grader.exercise.library import LIBRARY
from tests.support.engine.exercises import C_SUMS, PYTHON_SUMS
from tests.support.engine.library import exercise_named, short_names

LABELS = (
    "Question {}.",
    "## {}",
    "Exercise 5.4.{}",
    "习题{}",
    "**第{}题**",
    "{}. My answer",
    "### 5.{}",
    "\\section*{{Problem {}}}",
)
PROSE = (
    "This is what we have for this one, and it is not the only way.",
    "It's left-recursive, so we can't parse it top-down.",
    "下面是这道题的解答，其中 val 是综合属性。",
    "The value at the root is the one that we want.",
)
OTHER_WORK = (
    "| | id | + | $ |\n|---|---|---|---|\n| E | E -> T X | | |\n| X | | X -> + T X | X -> ε |\n| T | T -> id | | |",
    "     a        b        $\nS    S -> a A\nA    A -> a   A -> b\nB             B -> b S",
    "FIRST(S) = { a, ( }\nFOLLOW(L) = { ), , }",
    "S => ( L ) => ( S ) => ( a )",
    "P=>P0|Q1 | 0\nQ=>Q0|P1|1",
    "I0: S' -> . S\n    S -> . ( L )\n    S -> . a\nI1: S' -> S .",
    "S -> a S b S | b S a S | ε",
    "S -> A { S.n = A.n + }\nA  a { A.n = 1 }",
    "S -> x { print('never closed)\nS -> y { S.v = (1 }",
    "%%\nlist : list item { $$ = $1 + $2; } | item ;\n%%",
    "$$\n\\begin{aligned} L &= \\{ a^n b^n \\mid n \\ge 0 \\} \\\\ S &\\to a S b \\mid \\epsilon \\end{aligned}\n$$",
    "```c\nint size(Node *p) {\n    p->n = 1;\n    p -> next = 0;\n    return p->n; /* one\n}\n```",
    f"```c\n{C_SUMS}```",
    f"```python\n{PYTHON_SUMS}```",
    "t1 = a * b\nif t1 < c goto L1\nL1: x = t1",
    "S\n├── E.val = 9\n│   └── T  T.val = 3\n└── n",
)


@cache
def library_schemes():
    """Each exercise's name with each of its schemes, right and wrong."""
    return [
        (name, file.read_text("utf-8"))
        for name in short_names()
        if not exercise_named(name).extended  # its answers are parts, which may well go on from a neighbour
        for file in [LIBRARY / name / "reference.sdt", *sorted((LIBRARY / name).glob("solutions/*/*.sdt"))]
    ]


def hand_in(random, scheme, others, place, *, labelled=True):
    """The scheme is the answer to question `place`, from 1, among `others` random ones."""
    label = random.choice(LABELS)
    answers = [
        random.choice([*OTHER_WORK, *(random.choice(library_schemes())[1] for _ in range(12))]) for _ in range(others)
    ]
    answers.insert(place - 1, scheme)
    parts = [random.choice(["# Homework 5", "编译原理 第五次作业", "Name: Invented Student"])]
    for number, answer in enumerate(answers, 1):
        is_fenced = not re.search(r"(?m)^(?:```|\||\$\$)", answer) and random.random() < 0.5
        parts += [label.format(number)] if labelled else []
        parts += [random.choice(PROSE)] if random.random() < 0.6 or not labelled else []
        parts.append(f"```\n{answer.strip()}\n```" if is_fenced else answer.strip())
        parts += [random.choice(PROSE)] if random.random() < 0.3 else []
    return random.choice(["\n", "\n\n"]).join(parts) + "\n"
