import re

import pytest

from grader.suite.model import Pool
from grader.suite.shrink import shrink
from tests.support.engine.suites import oracle_of


def shrunk(name, text, fails, forbidden=(), **settings):
    oracle, tried = oracle_of(name), []

    def watched(case):
        tried.append(case)
        return fails(case.input)

    result = shrink(oracle, oracle.case(text, Pool.PROBE, "long"), watched, forbidden, **settings)
    assert all(oracle.case(case.input, Pool.PROBE, "long") == case for case in tried)
    assert len({case.input for case in tried}) == len(tried)
    return result, [case.input for case in tried]


@pytest.mark.parametrize(
    ("name", "text", "fault", "smallest"),
    [
        ("desk calculator", "1+(2*3+4)*((5+6)*7)+8n", r"\(\(", r"\(\(\d\)\)n"),
        ("desk calculator", "1+" * 40 + "2*3" + "+1" * 40 + "n", r"\*", r"\d\*\dn"),
        ("desk calculator", "((((1+2)*3))+4)n)", r"n.", r"n?\d?n."),
        ("desk calculator", "(1+" * 40 + "2" + ")" * 38 + "?)n", r"^[^?]*\(.*\?\)?n$", r"\(\d?\?n"),
        ("sums from left to right", "123+4567-89-1000+3", r"-.*-", r"\d-\d-\d"),
        ("sums from left to right", "5+1234567-2", r"\d\d", r"\d\d"),
        ("declarations", "real first,second,third,second", r"\b(\w+)\b.*\b\1\b", r"int (\w),\1"),
    ],
)
def test_a_failing_input_is_made_as_small_as_its_fault_allows(name, text, fault, smallest):
    result, _ = shrunk(name, text, lambda text: bool(re.search(fault, text)))
    assert re.fullmatch(smallest, result.input)


def test_an_input_to_reject_stays_one():
    result, _ = shrunk(
        "desk calculator", "(1+2)*(3+4n", lambda text: text.count("(") > text.count(")") or "(" not in text
    )
    assert result.expected is None


def test_a_forbidden_input_is_never_tried():
    forbidden = {f"{digit}n" for digit in range(10)}
    result, tried = shrunk("desk calculator", "1+2*(3+4)n", lambda text: True, forbidden)
    assert len(result.input) == 4
    assert forbidden.isdisjoint(tried)


def test_the_calls_are_bounded_and_the_case_is_kept_if_nothing_smaller_fails():
    text = "+".join("123456789" * 5) + "n"
    result, tried = shrunk("desk calculator", text, lambda text: False, most_calls=7)
    assert (result.input, len(tried)) == (text, 7)
