"""What is printed earns credit by the line. A wrong answer is explained by the slip in a rule that would give it."""

from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

from grader.analysis.rules import rules_of
from grader.analysis.wording import Wording
from grader.builtins.registry import BUILTINS
from grader.compare.modes import Context, comparison
from grader.compare.words import words_in
from grader.exercise.computed import asked_results, trees_of
from grader.exercise.model import Exercise
from grader.grammar.tree import Node, preorder
from grader.judge.answers.computed.kind import AnswerFile, ComputedAnswer, Marks, Mistake, Written, unknown
from grader.judge.answers.computed.leniency import MADE, Leniency, is_overlong, own_words, spelt, words
from grader.judge.answers.computed.working import Working, tree_of
from grader.judge.answers.output.lines import right_lines, spellings
from grader.messages import message
from grader.notation.scheme import Form
from grader.report.model import WrongPlace
from grader.suite.mutants.actions import action_mutants
from grader.suite.mutants.model import Mutation
from grader.suite.mutants.rules import rule_mutants
from grader.suite.reference.oracle import OUTPUT
from grader.values.printing import preview

MOST_SLIPS = 80
LONGEST_TEXT = 4000
SLIPS = {
    Mutation.DROPPED_ACTION: "skipped",
    Mutation.MOVED_ACTION: "moved",
    Mutation.SWAPPED_ACTIONS: "moved",
    Mutation.OPERAND_ORDER: "swapped",
    Mutation.SUBSCRIPT: "swapped",
}


class OutputFile(AnswerFile):
    results: dict[str, Written] = {}  # under "output" what is printed, and under its name an attribute of the root

    @property
    def is_blank(self) -> bool:
        return not any(text.strip() for text in self.results.values())


def printing_calls(exercise: Exercise) -> set[str]:
    called = {call.function for rules in rules_of(exercise.reference) for rule in rules for call in rule.calls}
    return {name for name in called & BUILTINS.keys() if BUILTINS[name].prints}


def in_any_order(exercise: Exercise) -> bool:
    """A definition does not say in which order it enters names into the symbol table."""
    only_enters = exercise.reference.form is Form.DEFINITION and printing_calls(exercise) == {"addtype"}
    settings = exercise.settings
    return settings.compare == "unordered" or (only_enters and "compare" not in settings.model_fields_set)


class OutputAnswer(ComputedAnswer[OutputFile]):
    FILE = OutputFile

    @classmethod
    def pose(cls, exercise: Exercise, text: str) -> dict[str, Any]:
        start = exercise.reference.grammar.start
        return {"start": start, "results": asked_results(exercise), "in_any_order": in_any_order(exercise)}

    @classmethod
    def solve(cls, exercise: Exercise, text: str) -> OutputFile:
        working = Working(exercise, tree_of(exercise, text))
        values = {**working.root, OUTPUT: "\n".join(working.lines)}
        results = {name: spelt(values.get(name, "")) for name in asked_results(exercise)}
        return OutputFile(ask="output", input=text, results=results)

    @classmethod
    def from_text(cls, exercise: Exercise, text: str) -> OutputFile | None:
        """A text that is not right and has words of its own may be prose round an answer, so a person must read it."""
        fixed, (name, *others) = exercise.settings.input.fixed, asked_results(exercise)
        if fixed is None or others or not text.strip() or len(text) > LONGEST_TEXT:
            return None
        work = OutputFile(ask="output", input=fixed, results={name: text.strip()})
        known = words_in(" ".join([fixed, *cls.solve(exercise, fixed).results.values()])) | own_words(exercise, fixed)
        own = {word.lower() for word in words_in(text) if not word[-1].isdigit()} - {word.lower() for word in known}
        return None if own and cls(exercise=exercise, language="", texts={}, work=work).mark().mistakes else work

    def mark(self) -> Marks:
        asked = asked_results(self.exercise)
        if strays := self.work.results.keys() - set(asked):
            raise unknown(min(strays))
        self.check_asked(set(asked), self.work.results.keys())
        trees = trees_of(self.exercise, self.work.input)
        runs = [(tree, run) for tree in trees if (run := Working(self.exercise, tree)).is_whole]
        tree, working = max(runs, key=lambda each: sum(self._share(each[1], name)[0] for name in asked))
        parts, mistakes = [], []
        for name in asked:
            share, line = self._share(working, name)
            parts.append((message("computed.a-result", name=name), share, 100 / len(asked)))
            if share < 1:
                mistakes.append(self._mistake(name, tree, working, line, share))
        return Marks(parts, mistakes)

    def _share(self, working: Working, name: str) -> tuple[float, int | None]:
        """With the first of several lines that is wrong."""
        exercise, written = self.exercise, self.work.results.get(name, "")
        taken = own_words(exercise, self.work.input)
        value = "\n".join(working.lines) if name == OUTPUT else working.root.get(name, "")
        if (mode := exercise.settings.compare) != "tokens":
            made = tuple(word.replace(MADE, "") for word in words(preview(value, LONGEST_TEXT)) if MADE in word)
            is_right = comparison(mode)(spelt(value), written, Context(self.work.input, made))
            if is_right or mode == "exact":
                return is_right, None
        if Leniency(taken).same(value, written):
            return 1, None
        expected = [line for line in preview(value, LONGEST_TEXT).split("\n") if line.strip()]
        if not expected or is_overlong(value, written):
            return 0, None
        tried = (
            right_lines(expected, each, name == OUTPUT and in_any_order(exercise), lambda: Leniency(taken))
            for each in spellings(written, expected)
        )
        share, right = max((sum(right) / max(len(expected), count), right) for right, count in tried)
        return share, right.index(False) if len(right) > 1 and False in right else None

    def _mistake(self, name: str, tree: Node, working: Working, line: int | None, share: float) -> Mistake:
        scheme, written = self.exercise.reference, self.work.results.get(name, "")
        subject = message("computed.the-output") if name == OUTPUT else f"`{scheme.grammar.start}.{name}`"
        if not written.strip():
            return Mistake(WrongPlace(name, message("computed.blank-result", result=subject)), (name, "blank"))
        what = message("computed.wrong-result", result=subject)
        if line is not None and not in_any_order(self.exercise):
            what = message("computed.wrong-line", result=subject, line=line + 1)
        for kind, production in islice(self._slips(name, tree), 1):
            slip = message(f"computed.slip-{kind}")
            why = message("computed.slip", slip=slip, production=Wording(scheme, production).production)
            return Mistake(WrongPlace(name, what, why), (name, kind, production, share), production)
        # With no cause to go by, only the same answer to the same input is the same mistake.
        likeness = name, self.work.input, *words(written)
        if name == OUTPUT and line is not None and len(working.printers) > line:
            production = working.printers[line]
            why = message("computed.printed-by", production=Wording(scheme, production).production)
            return Mistake(WrongPlace(name, what, why), likeness, production)
        return Mistake(WrongPlace(name, what, message("computed.work-it-out")), likeness)

    def _slips(self, name: str, tree: Node) -> Iterator[tuple[str, int]]:
        """The mutants that give the student's very answer."""
        scheme = self.exercise.reference
        used = {node.production for node in preorder(tree) if isinstance(node, Node)}
        mutants = (each for each in chain(action_mutants(scheme), rule_mutants(scheme)) if each.changed in used)
        for mutant in islice(mutants, MOST_SLIPS):
            working = Working(self.exercise, tree, scheme=mutant.scheme)
            if working.is_whole and mutant.changed is not None and self._share(working, name)[0] == 1:
                yield SLIPS.get(mutant.kind, "rule"), mutant.changed
