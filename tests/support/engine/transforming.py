"""Compares what a transformation makes with the scheme that it was made from."""

import subprocess
from itertools import product

import pytest

from grader.analysis.analyze import analyze
from grader.diagnostics import Unusable
from grader.evaluation.translator import Translator
from grader.sandbox import find_sandbox
from grader.sandbox.model import Ending
from grader.transform.targets import transform
from tests.support.engine.translating import scheme_of

FILE_NAMES = {"python": "translator.py", "c": "translator.c", "java": "Main.java"}
PROMISED = {"no-left-recursion": "no-left-recursion", "markers": "postfix", "stack-code": "postfix"}


def in_language(language, *marks):
    return pytest.param(language, marks=[pytest.mark.needs("sandbox", language), *marks])


# Java takes a second to compile, so most of its tests are left to the long run.
LANGUAGES = [in_language("python"), in_language("c"), in_language("java", pytest.mark.long)]
PYTHON_FIRST = [in_language("python"), in_language("c", pytest.mark.long), in_language("java", pytest.mark.long)]


def as_scheme(source):
    return scheme_of(source) if isinstance(source, str) else source


def all_strings(words, longest):
    return [" ".join(string) for length in range(longest + 1) for string in product(words.split(), repeat=length)]


def refusal_of(source, target, **options):
    """The id of the reason, and its text."""
    with pytest.raises(Unusable) as raised:
        transform(as_scheme(source), target, **options)
    return raised.value.diagnostics[0].message.id.partition(".")[2], str(raised.value)


def rewritten_alike(source, target, inputs, inherit=None):
    """The new text, once it has read back, kept its promise and behaved as the source on every input."""
    scheme, inherit = as_scheme(source), inherit or {}
    transformed = transform(scheme, target)
    text, is_lr = transformed.text, all(each.code != "not-lalr1" for each in transformed.diagnostics)
    made = scheme_of(text)
    analysis = analyze(made, inherit=inherit)
    assert not analysis.has_errors, (text, [each.text() for each in analysis.diagnostics])
    assert target == "scheme" or analysis.properties[PROMISED[target]], text
    expected = [Translator(scheme, inherit=inherit).run(each) for each in inputs]
    assert any(run.status == "ok" for run in expected)
    for method in ("tree", "lr") if target == "stack-code" and is_lr else ("tree",):
        translator = Translator(made, method, inherit)
        for run in expected:
            actual = translator.run(run.input)
            assert actual.status == run.status, (text, run.input, actual.problem and actual.problem.text())
            if run.status == "ok":
                # The root's slot of the value stack also keeps the fields of its first symbol.
                names = run.attributes if target == "stack-code" else actual.attributes
                kept = {name: actual.attributes.get(name) for name in names}
                assert (actual.output, kept) == (run.output, run.attributes), (text, run.input)
    return text


def check_c_has_no_warning(text):
    command = ["gcc", "-std=c11", "-pedantic", "-Wall", "-Wextra", "-S", "-o", "-", "-x", "c", "-"]
    compiled = subprocess.run(command, input=text, capture_output=True, encoding="utf-8")
    assert (compiled.returncode, compiled.stderr) == (0, "")


def answers_of(text, language, inputs):
    if language == "c":
        check_c_has_no_warning(text)
    with find_sandbox("bubblewrap").open(language, {FILE_NAMES[language]: text}) as session:
        assert session.build.ok, (text, [each.text() for each in session.build.diagnostics])
        executions = list(session.run(inputs))
    assert {each.ending for each in executions} == {Ending.EXITED}, [each.stderr for each in executions]
    return ["ERROR" if each.stderr.startswith(b"error: ") else each.stdout.decode() for each in executions]


def program_alike(source, language, inputs, **options):
    """The program, once it has printed on every input exactly what the evaluator gives."""
    scheme = as_scheme(source)
    text = transform(scheme, language, **options).text
    translator, result = Translator(scheme, inherit=options.get("inherit", {})), options.get("result")
    runs = [translator.run(each) for each in inputs]
    assert any(run.status == "ok" for run in runs), [run.problem.text() for run in runs]
    for run, answer in zip(runs, answers_of(text, language, inputs), strict=True):
        if run.status == "ok":
            assert answer == (run.attributes[result] + "\n" if result else run.output), run.input
        elif options.get("on_the_fly") and run.status == "rejected":
            assert answer.endswith("\nsyntax error\n"), run.input
        else:
            assert answer == ("syntax error\n" if run.status == "rejected" else "ERROR"), run.input
    return text
