"""The analysis, every method and the transformations agree on random schemes whose rules are hard to put in order."""

from collections import Counter

import pytest

from grader.analysis.analyze import analyze
from grader.analysis.circularity import circularity
from grader.analysis.names import names_of
from grader.analysis.placement import placed
from grader.diagnostics import Unusable
from grader.evaluation.translator import Translator
from grader.grammar.derive import sample_texts, spell
from grader.notation.actions import HEAD, Assign, Attribute, Call, If, Name, walk
from grader.notation.scheme import Form
from grader.transform.targets import transform
from tests.support.engine.exercises import SUMS, changed, graded
from tests.support.engine.tangled_schemes import tangled_scheme
from tests.support.engine.transforming import answers_of
from tests.support.engine.translating import scheme_of

NEEDS = {"passes": None, "descent": "one-pass-ll", "ll": "one-pass-ll", "lr": "one-pass-lr"}
PROPERTIES = ("noncircular", "l-attributed", "one-pass-ll", "one-pass-lr")
REWRITINGS = {"scheme": ("tree",), "markers": ("tree",), "stack-code": ("tree", "lr")}
# A transformation may refuse a scheme that one pass can run only for these reasons.
FAIR_REFUSALS = {"transform.effect-order", "transform.marker-conflict", "transform.global-lost"}
FAILURES = {"error": "ERROR", "rejected": "syntax error\n"}  # as a program shows them


def answers(translator, inputs):
    """What ran before a fault depends on the method, and is no part of the answer."""
    runs = map(translator.run, inputs)
    return [
        (run.output, run.attributes["v"], run.attributes["w"]) if run.status == "ok" else run.status for run in runs
    ]


def translator_or_none(scheme, method):
    try:
        return Translator(scheme, method)
    except Unusable:
        return None


def check_cycles(made, analysis):
    scheme, tree = made.scheme, Translator(made.scheme)
    if analysis.properties["noncircular"]:
        problems = {run.problem.code for run in map(tree.run, made.inputs) if run.problem}
        assert "circular" not in problems
        assert analysis.has_errors or made.stops or not problems
        return
    assert circularity(scheme).cycles
    assert not analysis.properties["one-pass-ll"] and not analysis.properties["one-pass-lr"]
    for cycle in circularity(scheme).cycles if scheme.form is Form.DEFINITION else ():
        for method in "tree", "passes":
            run = Translator(scheme, method).run(spell(scheme.grammar, sample_texts(scheme.grammar, cycle.sentence)))
            assert run.problem and (run.problem.code == "circular" or made.stops or made.lacks_a_rule)


def check_methods(made, analysis, expected, seen):
    holds = analysis.properties
    if made.scheme.form is Form.DEFINITION:
        assert holds["one-pass-ll"] == (holds["l-attributed"] and holds["noncircular"] and holds["ll1"])
    for method, needed in NEEDS.items():
        translator = translator_or_none(made.scheme, method)
        assert (translator is not None) == holds.get(needed, True), method
        if translator:
            # The one exception is announced: in one pass, an effect may have to leave its postorder.
            alike = answers(Translator(placed(made.scheme)), made.inputs) if translator.warnings else expected
            assert answers(translator, made.inputs) == alike, method
            seen[method] += not translator.warnings


def transformed_or_none(made, analysis, target):
    try:
        return transform(made.scheme, target, result="v" if target == "python" else None)
    except Unusable as refusal:
        is_sound = analysis.properties["one-pass-ll"] and not analysis.has_errors
        if refusal.diagnostics[0].message.id == "transform.partial" and made.lacks_a_rule:
            return None
        assert not is_sound or refusal.diagnostics[0].message.id in FAIR_REFUSALS, (target, str(refusal))
        return None


def check_rewritings(made, analysis, expected, seen):
    for target, methods in REWRITINGS.items():
        if transformed := transformed_or_none(made, analysis, target):
            scheme = scheme_of(transformed.text)
            assert not analyze(scheme).has_errors, (target, transformed.text)
            for method in methods:
                assert answers(Translator(scheme, method), made.inputs) == expected, (target, transformed.text)
            seen[target] += 1


def check(seed, seen):
    made = tangled_scheme(seed)
    analysis = analyze(made.scheme)
    seen.update([*((name, analysis.properties[name]) for name in PROPERTIES), *shapes_of(made.scheme)])
    try:
        check_cycles(made, analysis)
        expected = answers(Translator(made.scheme), made.inputs)
        check_methods(made, analysis, expected, seen)
        check_rewritings(made, analysis, expected, seen)
    except AssertionError as failure:
        failure.add_note(f"seed {seed}:\n{made.text}")
        raise


def shapes_of(scheme):
    names, shapes = names_of(scheme), {f"form {scheme.form}"}
    for alternative in scheme.alternatives:
        rules = [rule for _, action in alternative.actions for rule in action.statements]
        targets = Counter(rule.targets[0] for rule in rules if isinstance(rule, Assign))
        for target in (target for target, times in targets.items() if times > 1):
            if isinstance(target, Attribute) or target.word in names.locals:
                shapes.add("local set again" if isinstance(target, Name) else "attribute updated")
        for choice in (rule for rule in rules if isinstance(rule, If)):
            inside = [part.targets[0] for part in walk(choice) if isinstance(part, Assign)]
            if len({each.position == HEAD for each in inside if isinstance(each, Attribute)}) == 2:
                shapes.add("branch of both kinds")
            if any(each in targets and isinstance(each, Name) and each.word in names.locals for each in inside):
                shapes.add("local set again in a branch")
            if any(isinstance(part, If) for part in choice.inside):
                shapes.add("nested branch")
        shapes.update(part.function for part in walk(alternative) if isinstance(part, Call))
    return shapes | ({"global"} if names.globals else set())


def check_all(seeds):
    seen = Counter()
    for seed in seeds:
        check(seed, seen)
    wanted = [
        *((name, outcome) for name in PROPERTIES for outcome in (True, False)),
        *(f"form {form}" for form in Form),
        *NEEDS,
        *REWRITINGS,
        *("local set again", "local set again in a branch", "attribute updated", "nested branch"),
        *("branch of both kinds", "global", "print", "newtemp", "enter", "lookup"),
    ]
    assert [each for each in wanted if seen[each] < len(seeds) / 20] == []


def check_programs(seeds):
    ran = 0
    for made in map(tangled_scheme, seeds):
        analysis = analyze(made.scheme)
        if analysis.properties["one-pass-ll"] and (program := transformed_or_none(made, analysis, "python")):
            runs = answers(Translator(made.scheme), made.inputs)
            expected = [FAILURES.get(run) or f"{run[1]}\n" for run in runs]
            assert answers_of(program.text, "python", made.inputs) == expected, made.text
            ran += 1
    assert ran > len(seeds) / 4


def test_the_analysis_the_methods_and_the_rewritings_agree():
    check_all(range(30))


@pytest.mark.long
def test_they_agree_on_many_more():
    check_all(range(30, 330))


@pytest.mark.needs("sandbox", "python")
def test_a_generated_program_agrees():
    check_programs(range(10))


@pytest.mark.long
@pytest.mark.needs("sandbox", "python")
def test_many_more_generated_programs_agree():
    check_programs(range(10, 70))


def test_a_noncircular_answer_that_uses_a_variable_twice_gets_full_marks():
    answer = changed(
        SUMS,
        "E -> T { R.in = T.val } R { E.val = R.val }",
        "%form definition\nE -> T R { t = R.val; E.val = t; t = T.val; R.in = t }",
    )
    report = graded(answer, settings='require = ["noncircular", "l-attributed", "one-pass-ll"]')
    assert (report.verdict, report.score) == ("accepted", graded(SUMS).score)
