"""The productions, and pairs of a production and a child's, that no case tests because their inputs are left out."""

from collections.abc import Container, Iterator
from dataclasses import dataclass, replace

from grader.diagnostics import Diagnostic, Severity, Span, error, note, warning
from grader.judge.verify.census import shortened
from grader.judge.verify.solutions import quoted_answer
from grader.messages import Message, message
from grader.notation.scheme import Scheme
from grader.suite.derivations.model import Derivation, ProductionPair
from grader.suite.derivations.random_sentences import Route, Style, derive
from grader.suite.inputs.corpus import Corpus
from grader.suite.inputs.lexemes import Width
from grader.suite.model import Suite
from grader.suite.reference.left_out import LeftOut, Reason
from grader.suite.reference.observation import Observation
from grader.suite.reference.oracle import Oracle

FEWEST_ATTEMPTS, MOST_ATTEMPTS = 8, 120  # for one part; the many only where some are left out
MOST_WORK = 400_000  # as `Oracle.cost` counts it. After it, each part gets the fewest attempts
MOST_SHOWN = 3
BY_THE_MODEL = (Reason.MODEL_DIES, Reason.MODEL_LIMITS)

Part = int | ProductionPair


@dataclass(frozen=True)
class _Attempts:
    """What became of sentences that were derived with the part. Precedence may have read them without it."""

    part: Part
    fair: list[Observation]  # each list from the shortest on
    left_out: list[LeftOut]

    @property
    def witness(self) -> Observation | None:
        return next((each for each in self.fair if _has(each.derivation, self.part) and not each.is_ambiguous), None)

    @property
    def disputed(self) -> LeftOut | None:
        """Where the trees of `9-5-2` differ, `9-5-0` is fair but tests no grouping."""
        if any(not each.is_ambiguous for each in self.fair):
            return None
        return next((each for each in self.left_out if each.reason is Reason.TREES_DIFFER), None)

    @property
    def lost(self) -> LeftOut | None:
        """An input that would have tested the part."""
        with_it = (each for each in self.left_out if _has(each.derivation, self.part))
        unread = (each for each in self.left_out if each.derivation is None and not self.fair)
        return next(with_it, None) or next(unread, None)


def about_untested_parts(oracle: Oracle, suite: Suite, chosen: Container[str]) -> Iterator[Diagnostic]:
    """`chosen` are the instructor's own inputs, which count whatever their trees."""
    corpus = Corpus(oracle, f"{suite.seed}/untested")
    cases = [oracle.observe_chosen(case.input) for case in suite.cases]
    used = {part for case in cases for part in _parts(case.derivation)}
    tested = {
        part for case in cases if case.input in chosen or not case.is_ambiguous for part in _parts(case.derivation)
    }
    found: dict[Part, Diagnostic] = {}
    parts: list[Part] = [*corpus.shapes.productions, *corpus.shapes.pairs]
    for part in parts:
        follows = isinstance(part, ProductionPair) and (part.parent in found or part.child in found)
        if part in tested or follows:
            continue
        if diagnostic := _judged(_attempts(corpus, part), part in used, oracle.reference):
            found[part] = diagnostic
    # A short example is likelier to be left out for this part, and not for another that it happens to hold.
    ranked = sorted(found.values(), key=lambda each: (each.severity, len(str(each.message.arguments["input"]))))
    yield from ranked[:MOST_SHOWN]
    if len(ranked) > MOST_SHOWN:
        yield note("never-tested", message("verify.more-untested", count=len(ranked) - MOST_SHOWN))


def _judged(attempts: _Attempts, is_used: bool, reference: Scheme) -> Diagnostic | None:
    part, lost = attempts.part, attempts.lost
    named, span = _named(part, reference)
    if cause := attempts.disputed:
        return _never_tested(named, span, cause)
    if is_used:
        return None
    if usable := next((each for each in attempts.fair if _has(each.derivation, part)), None):
        return warning("never-tested", message("verify.missed", part=named, input=usable.input), span) if lost else None
    if lost and lost.reason in BY_THE_MODEL and isinstance(part, ProductionPair):
        # Many a pair is no valid program's, such as a sum of truth values.
        return replace(_never_tested(named, span, lost), severity=Severity.NOTE)
    if lost:
        return _never_tested(named, span, lost)
    if isinstance(part, int) and attempts.fair and not any(each.is_ambiguous for each in attempts.fair):
        return error("never-tested", message("verify.never-read", part=named, input=attempts.fair[0].input), span)
    return None


def _never_tested(named: Message, span: Span | None, cause: LeftOut) -> Diagnostic:
    hints = [message(f"verify.left-out-{cause.reason}")]
    if cause.answers:
        first, second = map(quoted_answer, cause.answers)
        hints.append(message("verify.two-answers", first=first, second=second))
    if cause.reason in BY_THE_MODEL:
        hints.append(message("labs.add-a-program"))
    if cause.reason is Reason.DIVISION:
        hints.append(message("verify.reject-it"))
    return error("never-tested", message("verify.never-tested", part=named, input=shortened(cause.input)), span, *hints)


def _named(part: Part, reference: Scheme) -> tuple[Message, Span | None]:
    productions = reference.grammar.productions
    if isinstance(part, int):
        return message("verify.a-production", production=str(productions[part])), reference.alternatives[part].span
    parent, child = str(productions[part.parent]), str(productions[part.child])
    named = message("verify.a-pair", parent=parent, child=child, place=part.place + 1)
    return named, reference.alternatives[part.parent].span


def _attempts(corpus: Corpus, part: Part) -> _Attempts:
    attempts = _Attempts(part, [], [])
    shapes, oracle, random = corpus.shapes, corpus.oracle, corpus.random
    start, route = shapes.grammar.start, _route(corpus, part)
    for count in range(MOST_ATTEMPTS):
        goes_on = (attempts.left_out or any(each.is_ambiguous for each in attempts.fair)) and corpus.work < MOST_WORK
        if attempts.witness or (count >= FEWEST_ATTEMPTS and not goes_on):
            break
        writer = corpus.vocabulary.writer(
            Width.MIXED if count % 4 == 3 else Width.SHORT, random.choice((None, None, 1))
        )
        size = shapes.least[start] + random.randint(0, count // 8)
        text = oracle.spelling.spell(derive(shapes, random, Style(writer), start, size, route).tokens)
        corpus.work += oracle.cost(text)
        found = oracle.examine(text)
        if isinstance(found, LeftOut):
            attempts.left_out.append(found)
        else:
            attempts.fair.append(found)
    attempts.fair.sort(key=lambda each: len(each.input))
    attempts.left_out.sort(key=lambda each: len(each.input))
    return attempts


def _route(corpus: Corpus, part: Part) -> Route:
    if isinstance(part, int):
        return corpus.route_to(part)
    return (*corpus.route_to(part.parent)[:-1], (part.parent, part.place), (part.child, 0))


def _parts(derivation: Derivation | None) -> frozenset[Part]:
    return derivation.productions | derivation.pairs if derivation else frozenset()


def _has(derivation: Derivation | None, part: Part) -> bool:
    return derivation is not None and part in (derivation.productions if isinstance(part, int) else derivation.pairs)
