"""Computed questions for tests: their files, right answers, and answering on the site or in a browser."""

import json
import uuid
from functools import cache

from grader.exercise.model import load_exercise
from grader.judge import grade
from grader.judge.answers.asked import COMPUTED_KINDS
from grader.suite.model import Suite

PRODUCTS = """\
T -> F T'      { T'.inh = F.val; T.val = T'.syn }
T' -> * F T'1  { T'1.inh = T'.inh * F.val; T'.syn = T'1.syn }
T' -> ε        { T'.syn = T'.inh }
F -> digit     { F.val = digit.lexval }
"""


def computed_files(ask, reference, settings=""):
    return {
        "exercise.toml": f'title = "By hand"\nask = "{ask}"\n{settings}'.encode(),
        "reference.sdt": reference.encode(),
    }


@cache
def computed(ask, reference, settings=""):
    return load_exercise(computed_files(ask, reference, settings))


def right_answer(exercise, text=""):
    """As the JSON of its file."""
    return COMPUTED_KINDS[exercise.settings.ask].solve(exercise, text).as_json()


def graded_answer(exercise, answer):
    report = grade(exercise, Suite(0, ()), {"answer.json": json.dumps(answer).encode()})
    assert report.staff.fault == ""
    return report


def places(report):
    """Those that are charged, and those that only follow."""
    assert report.score is not None, report.diagnostics
    return tuple([each.place for each in report.wrong_places if each.is_charged == wanted] for wanted in (True, False))


def nodes_of(tree):
    """In preorder, so that `E#3` is the third."""
    return [tree, *(node for child in tree.get("children") or () for node in nodes_of(child))]


def form_fields(answer):
    """What the question's page sends for an answer, but for its token and stamp."""
    if answer["ask"] == "output":
        return {f"result:{name}": text for name, text in answer["results"].items()}
    if answer["ask"] != "properties":
        return {"work": json.dumps(answer)}
    fields = {f"attribute:{name}": direction for name, direction in answer["attributes"].items()}
    for name, claim in answer["properties"].items():
        fields |= {f"holds:{name}": "yes" if claim["holds"] else "no", f"rule:{name}": claim.get("rule", "")}
    return fields


def send_answer(client, question, answer, /, **fields):
    """Opens the question's page and submits its form."""
    address = question.get_absolute_url()
    stamp = client.get(address).context["computed"]["form"].initial["stamp"]
    return client.post(address, {"token": uuid.uuid4(), "stamp": stamp, **form_fields(answer), **fields})


def answer_rightly(page, exercise):
    """Fills in the question that a browser's page shows, as a student would. The caller presses Submit."""
    shown = page.locator("#answer form .given-input code")
    fill_in(page, right_answer(exercise, "" if exercise.settings.ask == "properties" else shown.text_content()))


def fill_in(page, answer):
    form = page.locator("#answer form").first
    if answer["ask"] == "tree":
        for number, node in enumerate(nodes_of(answer["tree"]), 1):
            name = f"{node['symbol']}#{number}"
            if "children" in node:
                body = " ".join(child["symbol"] for child in node["children"]) or "ε"
                form.locator(f'select[aria-label$=" {name}"]').select_option(f"{node['symbol']} → {body}")
            for attribute, value in node.get("values", {}).items():
                form.get_by_label(f"{name}.{attribute}", exact=True).fill(value)
    elif answer["ask"] == "dependencies":
        for mode, names in ("edges", [end for edge in answer["edges"] for end in edge]), ("order", answer["order"]):
            form.locator(f"[name=mode][value={mode}]").check()
            for name in names:
                form.get_by_label(name, exact=True).click()
    else:
        for name, value in form_fields(answer).items():
            if name.startswith("result:"):
                form.locator(f'[name="{name}"]').fill(value)
            elif not name.startswith("rule:"):
                form.locator(f'[name="{name}"][value="{value}"]').check()
            elif value:
                form.locator(f'[name="{name}"]').select_option(value)
