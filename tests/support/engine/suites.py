"""Oracles and suites for the tests, each made once."""

import tomllib
from functools import cache
from pathlib import Path

from grader.notation.reader import read_scheme
from grader.suite.build import build_suite
from grader.suite.reference.oracle import Oracle

TESTS = Path(__file__).parents[2]
REFERENCES = {
    case["name"]: case
    for file in (TESTS / "cases/course.toml", *(TESTS / "grader/suite").glob("*.toml"))
    for case in tomllib.loads(file.read_text("utf-8"))["case"]
}


def scheme_of(text):
    reading = read_scheme(text)
    assert reading.scheme, reading.diagnostics
    return reading.scheme


@cache
def oracle_of(name):
    case = REFERENCES[name]
    settings = {key: case[key] for key in ("result", "compare", "inherit") if key in case}
    return Oracle(scheme_of(case["scheme"]), **settings)


@cache
def suite_of(name):
    return build_suite(oracle_of(name), seed=0)
