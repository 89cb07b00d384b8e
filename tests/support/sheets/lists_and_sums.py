"""An invented sheet with two parts on one grammar, and right and wrong answers to it."""

from functools import cache

from grader.exercise.sheet import load_sheet

DEPTH = """S' -> { S.depth = 0 } S
S -> ( { L.depth = S.depth + 1 } L )
S -> a { print(S.depth) }
L -> { L1.depth = L.depth } L1 , { S.depth = L.depth } S
L -> { S.depth = L.depth } S
"""
POSITION = """S' -> { S.in = 0 } S
S -> ( { L.in = S.in + 1 } L ) { S.out = L.out + 1 }
S -> a { S.out = S.in + 1; print(S.out) }
L -> { L1.in = L.in } L1 , { S.in = L1.out + 1 } S { L.out = S.out }
L -> { S.in = L.in } S { L.out = S.out }
"""
SUMS = """E -> E1 + num { E.val = E1.val + num.val }
E -> E1 - num { E.val = E1.val - num.val }
E -> num { E.val = num.val }
"""
WRONG_DEPTH = DEPTH.replace("S.depth = 0", "S.depth = 1")
WRONG_POSITION = POSITION.replace("L1.out + 1", "L1.out")
WRONG_SUMS = SUMS.replace("E1.val - num.val", "num.val - E1.val")
SUMS_PROGRAM = """import re, sys
text = sys.stdin.read()
if not re.fullmatch(r"\\s*\\d+(\\s*[-+]\\s*\\d+)*\\s*", text):
    sys.exit(1)
print(sum(int(each.replace(" ", "")) for each in re.findall(r"[-+]?\\s*\\d+", text)))
"""
ESSAY = (
    "Inherited attributes carry what is known about the context down the tree, and synthesized ones carry results up.\n"
)


def exercise_files(name):
    if name == "essay":
        return {"exercise.toml": b'title = "Why two kinds"\nask = "marked"\n'}
    reference, settings = {
        "depth": (DEPTH, 'title = "The depth of each a"\naccept = "scheme"\nexamples = ["(a,(a,a))", "(a,"]'),
        "position": (POSITION, 'title = "The position of each a"\naccept = "scheme"\nexamples = ["(a,(a,a))", "(a,"]'),
        "sums": (SUMS, 'title = "Sums from the left"\nresult = "val"\nexamples = ["9-5+2", "9-"]'),
    }[name]
    return {"exercise.toml": f"{settings}\ncases = 30\n".encode(), "reference.sdt": reference.encode()}


def sheet_files(labels=("1(a)", "1(b)", "2")):
    """A fourth label is that of a marked question."""
    files, text = {}, 'title = "Lists and sums"\n'
    for label, name, points in zip(labels, ("depth", "position", "sums", "essay"), (3, 3, 4, 2), strict=False):
        text += f'[[question]]\nlabel = "{label}"\nexercise = "{name}"\npoints = {points}\n'
        files |= {f"{name}/{path}": content for path, content in exercise_files(name).items()}
    return {"sheet.toml": text.encode(), **files}


@cache
def sheet_with(*labels):
    return load_sheet(sheet_files(labels))
