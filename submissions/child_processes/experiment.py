"""One try in the playground: everything that the engine can show of a scheme and an input."""

from dataclasses import dataclass, field, replace
from functools import lru_cache

from grader.analysis.analyze import Analysis, analyze
from grader.analysis.outline import same_scheme
from grader.diagnostics import Diagnostic, Unusable
from grader.drawing.annotated_tree import annotated_tree_svg
from grader.drawing.dependency_graph import dependency_graph_svg
from grader.drawing.syntax_tree import syntax_tree_svg
from grader.evaluation.run import Annotated, Run
from grader.evaluation.translator import Translator
from grader.notation.printer import normal_form
from grader.notation.reader import read_scheme
from grader.notation.scheme import Form, Scheme
from grader.transform.targets import transform
from grader.values.printing import clip

MOST_SHOWN = 20_000  # characters of an output or an attribute
MOST_REASONS = 3


@dataclass(frozen=True)
class Experiment:
    scheme: str
    input: str = ""
    method: str = "tree"
    form: str = "auto"
    inherit: dict[str, str] = field(default_factory=dict)
    target: str = ""
    on_the_fly: bool = False
    language: str = "en"
    withheld: tuple[str, ...] = ()  # schemes that it must not run, under any names


@dataclass(frozen=True)
class Property:
    name: str
    holds: bool
    reasons: tuple[Diagnostic, ...]


@dataclass(frozen=True)
class Nonterminal:
    name: str
    inherited: tuple[str, ...]
    synthesized: tuple[str, ...]
    first: tuple[str, ...]
    follow: tuple[str, ...]


@dataclass(frozen=True)
class ExperimentResult:
    diagnostics: tuple[Diagnostic, ...]
    read_as: str = ""
    start: str = ""
    properties: tuple[Property, ...] = ()
    nonterminals: tuple[Nonterminal, ...] = ()
    run: Run | None = None
    method_remarks: tuple[Diagnostic, ...] = ()  # its warnings, or why it cannot run the scheme
    pictures: dict[str, str] = field(default_factory=dict)
    transformed: str = ""
    transform_remarks: tuple[Diagnostic, ...] = ()
    is_withheld: bool = False


def run_experiment(experiment: Experiment) -> ExperimentResult:
    reading = read_scheme(experiment.scheme, form=None if experiment.form == "auto" else Form(experiment.form))
    scheme = reading.scheme
    if scheme is None:
        return ExperimentResult(tuple(reading.diagnostics))
    if any(other and same_scheme(scheme, other) for other in map(_scheme_in, experiment.withheld)):
        return ExperimentResult((), is_withheld=True)
    analysis = analyze(scheme, inherit=experiment.inherit)
    outcome = ExperimentResult(
        (*reading.diagnostics, *analysis.diagnostics),
        normal_form(scheme),
        scheme.grammar.start,
        tuple(
            Property(name, holds, analysis.why_not(name)[:MOST_REASONS]) for name, holds in analysis.properties.items()
        ),
        _nonterminals(analysis),
    )
    outcome = _with_run(outcome, scheme, experiment)
    return _with_transformation(outcome, scheme, experiment) if experiment.target else outcome


@lru_cache(maxsize=64)
def _scheme_in(text: str) -> Scheme | None:
    return read_scheme(text).scheme


def _nonterminals(analysis: Analysis) -> tuple[Nonterminal, ...]:
    first, follow = analysis.first, analysis.follow
    return tuple(
        Nonterminal(name, tuple(own.inherited), tuple(own.synthesized), first[name], follow.get(name, ()))
        for name, own in analysis.attributes.items()
    )


def _with_run(outcome: ExperimentResult, scheme: Scheme, experiment: Experiment) -> ExperimentResult:
    try:
        translator = Translator(scheme, experiment.method, experiment.inherit)
    except Unusable as refusal:
        return replace(outcome, method_remarks=refusal.diagnostics)
    run = translator.run(experiment.input, trace=True, annotate=True)
    remarks = translator.warnings
    try:
        pictures = _pictures(run.annotated, experiment.language) if run.annotated else {}
    except Unusable as problem:
        pictures, remarks = {}, (*remarks, *problem.diagnostics)
    attributes = {name: clip(value, MOST_SHOWN) for name, value in run.attributes.items()}
    shown = replace(run, annotated=None, output=clip(run.output, MOST_SHOWN), attributes=attributes)
    return replace(outcome, run=shown, method_remarks=remarks, pictures=pictures)


def _pictures(annotated: Annotated, language: str) -> dict[str, str]:
    return {
        "tree": annotated_tree_svg(annotated, language=language),
        "graph": dependency_graph_svg(annotated, language=language),
        "syntax": syntax_tree_svg(annotated, language=language) or "",
    }


def _with_transformation(outcome: ExperimentResult, scheme: Scheme, experiment: Experiment) -> ExperimentResult:
    try:
        made = transform(scheme, experiment.target, inherit=experiment.inherit, on_the_fly=experiment.on_the_fly)
    except Unusable as refusal:
        return replace(outcome, transform_remarks=refusal.diagnostics)
    return replace(outcome, transformed=made.text, transform_remarks=tuple(made.diagnostics))
