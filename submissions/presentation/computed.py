"""A computed question as HTML. Each piece brings its own style sheet and script, so any page can hold it."""

import json
from collections.abc import Sequence
from typing import Any

from django.template.loader import render_to_string
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from grader.analysis.rules import rules_of
from grader.analysis.wording import Wording
from grader.exercise.fragment import assumed, whole_scheme
from grader.exercise.model import Exercise
from grader.exercise.settings import PRINTED, PROPERTIES, TREE
from grader.grammar.parser import parser_for
from grader.judge.answers.asked import COMPUTED_KINDS
from grader.judge.answers.computed.kind import AnswerFile
from grader.judge.answers.properties.answer import ASKED, CIRCULAR
from grader.notation.printer import normal_form, show_alternative, show_statement
from grader.notation.scheme import Form
from grader.report.model import WrongPlace


def student_view(exercise: Exercise, text: str) -> SafeString:
    """All that a student sees below the statement. `text` is one of the suite's inputs, or "" for `properties`."""
    return SafeString(scheme_view(exercise) + answer_view(exercise, text))


def solved_view(exercise: Exercise, text: str) -> SafeString:
    """A right answer, for staff or once it is released."""
    return answer_view(exercise, text, COMPUTED_KINDS[exercise.settings.ask].solve(exercise, text), is_final=True)


def scheme_view(exercise: Exercise) -> SafeString:
    """The reference in its normal form, since its comments may be meant for staff; and what is graded."""
    scheme, written = whole_scheme(exercise), exercise.reference.alternatives
    rows = [
        (
            Wording(scheme, index).production.replace(" -> ", " → ", 1),
            [show_statement(statement, alternative, scheme) for statement in alternative.statements],
        )
        for index, alternative in enumerate(written)
    ]
    productions = [show_alternative(each, scheme) for each in scheme.alternatives]
    context = {
        "settings": exercise.settings,
        "start": scheme.grammar.start,
        "declarations": [
            line
            for line in normal_form(scheme).splitlines()
            if line not in productions and not line.startswith("%form")
        ],
        "rows": rows if scheme.form is Form.DEFINITION else None,
        "productions": [each.replace(" -> ", " → ", 1) for each in productions[: len(written)]],
        "assumed": assumed(exercise).items(),
        "calls": {call.function for rules in rules_of(scheme) for rule in rules for call in rule.calls},
    }
    return render_to_string("computed/scheme.html", context)


def answer_view(
    exercise: Exercise,
    text: str,
    work: AnswerFile | None = None,
    places: Sequence[WrongPlace] = (),
    *,
    is_final: bool = False,
    draft_key: str = "",
) -> SafeString:
    """To fill in, or with `is_final` to look at. The browser keeps unsent work under `draft_key`."""
    ask = exercise.settings.ask
    question, done = COMPUTED_KINDS[ask].pose(exercise, text), work.as_json() if work else {}
    marks = {each.place: "wrong" if each.is_charged else "follows" for each in places}
    board = {"question": question, "work": done, "marks": marks, "isFinal": is_final, "draftKey": draft_key}
    context = {"ask": ask, "input": text, "question": question, "is_final": is_final, "board": json.dumps(board)}
    if ask in (TREE, PRINTED) and not is_final:
        context["is_ambiguous"] = parser_for(exercise.reference.grammar).parse(text).ambiguous
    if ask == PRINTED:
        context["results"] = [
            (name, done.get("results", {}).get(name, ""), marks.get(name)) for name in question["results"]
        ]
    if ask == PROPERTIES:
        context |= _properties(question, done, marks)
    return render_to_string("computed/answer.html", context)


def _properties(question: dict[str, Any], done: dict[str, Any], marks: dict[str, str]) -> dict[str, Any]:
    wording = [
        (_("Is it S-attributed?"), _("If not, a rule that breaks it")),
        (_("Is it L-attributed?"), _("If not, a rule that breaks it")),
        (_("Is it circular?"), _("If so, a rule on a cycle")),
    ]
    claims = []
    for name, (asked, rule_label) in zip(ASKED, wording, strict=True):
        claim = done.get("properties", {}).get(name, {})
        needs_a_rule = claim.get("holds") == (name == CIRCULAR)
        rule = {
            "rule": claim.get("rule", "") if needs_a_rule else "",
            "needs_a_rule": needs_a_rule,
            "rule_label": rule_label,
        }
        marked = {"mark": marks.get(name), "rule_mark": marks.get(f"{name}.rule")}
        claims.append({"name": name, "asked": asked, "holds": claim.get("holds")} | rule | marked)
    return {
        "attributes": [
            (name, done.get("attributes", {}).get(name), marks.get(name)) for name in question["attributes"]
        ],
        "directions": [("inherited", _("Inherited")), ("synthesized", _("Synthesized")), ("both", _("Both"))],
        "claims": claims,
    }
