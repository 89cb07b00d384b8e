"""An exercise whose reference is the question: whether it is fit for what is asked, and its pool of inputs."""

import re
from collections.abc import Iterable
from functools import lru_cache, partial

from grader.analysis.attributes import attributes_of
from grader.analysis.circularity import circularity
from grader.analysis.names import uses_stack
from grader.analysis.order.tree_graph import equations_of, tree_graph
from grader.analysis.rules import rules_of
from grader.analysis.size_limits import too_complex
from grader.analysis.wording import Wording
from grader.builtins.registry import BUILTINS
from grader.builtins.state import OUTPUT as PRINTING
from grader.diagnostics import Diagnostic, Unusable, error
from grader.evaluation.run import Run, Status
from grader.evaluation.translator import Translator
from grader.exercise.fragment import whole_scheme
from grader.exercise.model import REFERENCE_FILE, Exercise
from grader.exercise.settings import DEPENDENCIES, PRINTED, PROPERTIES, TREE
from grader.exercise.settings_file import SETTINGS_FILE, fault_at
from grader.grammar.budget import OverBudget
from grader.grammar.parser import Rejected, parser_for
from grader.grammar.tree import Node, Token, preorder
from grader.messages import Message, message
from grader.notation.actions import Call
from grader.suite.by_hand import draw_pool
from grader.suite.kinds import Kind
from grader.suite.model import Case, Pool, Suite
from grader.suite.reference.oracle import OUTPUT

UNFIT = "unfit-scheme"
WORK = {TREE: 22, DEPENDENCIES: 20, PRINTED: 32}  # nodes and rules of a usual input
MOST_NODES, MOST_LEVELS = 150, 60  # of any tree in a question or an answer
MOST_TREES = 64  # of an ambiguous input, since the output on each is right
LONGEST_VALUE = 2000
_UNWIELDY = re.compile(r"\d{6}|.{400}", re.DOTALL)


@lru_cache(maxsize=16)
def translator_for(exercise: Exercise) -> Translator:
    return Translator(exercise.reference, inherit=exercise.settings.inherit)


def asked_results(exercise: Exercise) -> tuple[str, ...]:
    """`result` if it is set; else the output, or the root's attributes where nothing is printed."""
    scheme, settings = exercise.reference, exercise.settings
    rules = (rule for rules in rules_of(scheme) for rule in rules)
    prints = any(PRINTING in each.state.changed and not _only_checks(each.calls) for each in rules)
    if "result" in settings.model_fields_set or prints:
        return (settings.result,)
    return attributes_of(scheme)[scheme.grammar.start].synthesized


def _only_checks(calls: tuple[Call, ...]) -> bool:
    called = {call.function for call in calls}
    return "error" in called and not any(BUILTINS[name].prints for name in called & BUILTINS.keys())


def computed_suite(exercise: Exercise, seed: int) -> Suite:
    """Its cases are the inputs that students are given. Unusable where the scheme is unfit."""
    settings = exercise.settings
    if fault := _unfitness(exercise):
        raise Unusable(fault)
    if settings.ask == PROPERTIES:
        return Suite(seed, ())
    if (fixed := settings.input.fixed) is not None:
        if isinstance(case := case_for(exercise, fixed), Case):
            return Suite(seed, (case,))
        what = message("computed.unfit-input", input=fixed)
        raise Unusable(fault_at(exercise.texts[SETTINGS_FILE], ("input", "fixed"), what, case))
    refusals: list[tuple[str, Message]] = []

    def fit(text: str, is_choosy: bool) -> Case | None:
        case = case_for(exercise, text, is_choosy)
        if isinstance(case, Case):
            return case
        refusals.append((text, case))
        return None

    for is_choosy in (True, False):
        refusals.clear()
        pool = draw_pool(
            exercise.reference, seed, settings.input.size, WORK[settings.ask], partial(fit, is_choosy=is_choosy)
        )
        if pool:
            return Suite(seed, tuple(pool))
    hints = [message("computed.for-example", input=text, why=why) for text, why in refusals[:1]]
    raise Unusable(error(UNFIT, message("computed.no-input"), None, *hints, file=REFERENCE_FILE))


def case_for(exercise: Exercise, text: str, is_choosy: bool = False) -> Case | Message:
    """Or why the input cannot be set. To be choosy is to refuse an ambiguous one too, and one with long values."""
    if (ask := exercise.settings.ask) == DEPENDENCIES:
        return _graph_case(exercise, text)
    run = translator_for(exercise).run(text, annotate=True)
    if run.status is not Status.OK or run.annotated is None:
        return run.problem.message if run.problem else message("computed.too-large")
    tree, results = run.annotated.tree, _results(exercise, run)
    written = [each.value for each in run.annotated.instances] if ask == TREE else list(results.values())
    if (ask == TREE and not _is_small(tree)) or any(len(each) > LONGEST_VALUE for each in written):
        return message("computed.too-large")
    if is_choosy and (run.ambiguous or any(map(_UNWIELDY.search, written))):
        return message("computed.too-large")
    if ask == PRINTED and run.ambiguous and not trees_of(exercise, text):
        return message("computed.too-ambiguous")
    if ask == PRINTED and not any(each.strip() for each in written):
        return message("computed.no-result")
    summary = "\n".join(text if name == OUTPUT else f"{name} = {text}" for name, text in results.items())
    return _case(text, tree, summary)


def _graph_case(exercise: Exercise, text: str) -> Case | Message:
    """A graph is drawn on a given tree and needs no values, so the scheme is not run and ambiguity does no harm."""
    try:
        tree = parser_for(exercise.reference.grammar).parse(text).tree
    except Rejected as rejected:
        return rejected.message
    if not _is_small(tree):
        return message("computed.too-large")
    graph = tree_graph(exercise.reference, tree)
    if not graph.edges or (order := graph.order()) is None:
        return message("computed.graph-cycle") if graph.edges else message("computed.no-edges")
    names = node_names(preorder(tree))
    return _case(text, tree, " ".join(f"{names[each.node]}.{each.name}" for each in order))


def node_names(nodes: Iterable[Node | Token]) -> dict[Node | Token, str]:
    """`E#3` is the third node in preorder, terminals included."""
    return {node: f"{node.symbol}#{number}" for number, node in enumerate(nodes, 1)}


def _case(text: str, tree: Node, summary: str) -> Case:
    productions = sorted({node.production for node in preorder(tree) if isinstance(node, Node)})
    return Case(text, summary, Pool.HIDDEN, Kind.TYPICAL, tuple(productions))


def trees_of(exercise: Exercise, text: str) -> list[Node]:
    """Every parse tree of a sentence, or none if it has too many."""
    parser = parser_for(exercise.reference.grammar)
    parse = parser.parse(text)
    try:
        return [parse.tree, *(parser.forest(text).trees(MOST_TREES) if parse.ambiguous else ())]
    except OverBudget:
        return []


def _results(exercise: Exercise, run: Run) -> dict[str, str]:
    found = {**run.attributes, OUTPUT: run.output.removesuffix("\n")}
    return {name: found[name] for name in asked_results(exercise) if name in found}


def _is_small(tree: Node) -> bool:
    level = [tree]
    for _ in range(MOST_LEVELS - 1):
        level = [child for node in level for child in node.children if isinstance(child, Node)]
    return not level and sum(1 for _ in preorder(tree)) <= MOST_NODES


def _unfitness(exercise: Exercise) -> Diagnostic | None:
    scheme, ask = whole_scheme(exercise), exercise.settings.ask
    if refusal := too_complex(scheme):
        return refusal
    if ask == PRINTED:
        return None if asked_results(exercise) else _unfit(message("computed.no-result"))
    if uses_stack(scheme):
        return _unfit(message("computed.stack-code", ask=ask))
    if ask == DEPENDENCIES and not any(each.sources for equations in equations_of(scheme) for each in equations):
        return _unfit(message("computed.no-edges"))
    if ask != PROPERTIES:
        return None
    for index, equations in enumerate(equations_of(scheme)):
        for target in (each.target for each in equations):
            if not scheme.grammar.is_nonterminal(name := scheme.alternatives[index].symbols[target.position].name):
                words = Wording(scheme, index)
                what = message("computed.of-a-terminal", attribute=words.value(target), symbol=name)
                return error(UNFIT, what, words.span_of(target), file=REFERENCE_FILE)
    if not any(each.inherited or each.synthesized for each in attributes_of(scheme).values()):
        return _unfit(message("computed.no-attributes"))
    return None if circularity(scheme).decided else _unfit(message("analysis.circularity-undecided"))


def _unfit(why: Message) -> Diagnostic:
    return error(UNFIT, why, file=REFERENCE_FILE)
