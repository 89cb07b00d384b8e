"""What a student is told about how a submission behaved, from runs that may be shown."""

from collections.abc import Iterator

from grader.diagnostics import Diagnostic, note
from grader.judge.running.examination import Shown
from grader.judge.running.prompt_words import ECHO
from grader.judge.running.prompts import Prompt
from grader.messages import message
from grader.report.model import AIMED

LONGEST_QUOTE = 200


def remarks_on(shown: Shown) -> Iterator[Diagnostic]:
    """The prompt that was ignored, where the counterexample is from, and each kind of remark that a run left."""
    if shown.prompt:
        yield _prompt_note(shown.prompt)
    if shown.smallest and shown.smallest.case.kind == AIMED:
        yield note("aimed-input", message("judge.aimed-input"))
    by_code: dict[str, Diagnostic] = {}
    for outcome in filter(None, (shown.smallest, *shown.outcomes)):
        if remark := outcome.response.remark:
            by_code.setdefault(remark.code, remark)
    yield from by_code.values()


def _prompt_note(prompt: Prompt) -> Diagnostic:
    parts = (" ".join(part.replace(ECHO, "…").split()) for part in (prompt.before, prompt.after))
    return note("prompt", message("judge.prompt", text=tuple(f"`{part[:LONGEST_QUOTE]}`" for part in parts if part)))
