"""Short ways to run a scheme given as text."""

from grader.evaluation.translator import Translator
from grader.notation.reader import read_scheme
from grader.notation.scheme import Form
from grader.values.limits import Limits
from tests.support.engine.cases import cases_with


def scheme_of(text, form="auto", tokens=None):
    reading = read_scheme(text, form=None if form == "auto" else Form(form), tokens=tokens or {})
    assert reading.scheme, [diagnostic.text() for diagnostic in reading.diagnostics]
    return reading.scheme


def translator_of(text, method="tree", *, form="auto", tokens=None, inherit=None, **limits):
    return Translator(scheme_of(text, form, tokens), method, inherit or {}, Limits(**limits))


def case_named(name):
    return next(each.values[0] for each in cases_with() if each.id == name)


def translator_for(case, method="tree"):
    options = {key: case[key] for key in ("form", "tokens", "inherit") if key in case}
    return translator_of(case["scheme"], method, **options)


def run_action(code, **limits):
    """The run of one action, after any `def` lines at the start of the code."""
    *functions, action = code.split("\n")
    return translator_of("\n".join([*functions, f"S -> 'x' {{ {action} }}"]), form="scheme", **limits).run("x")


def printed(run):
    assert run.status == "ok", run.problem.text()
    return run.output.splitlines()
