"""A build's error is shown, however many warnings come before it."""

import pytest

from tests.support.engine.exercises import graded

pytestmark = pytest.mark.needs("sandbox")


def in_c(warnings, last):
    return "int main() { char *p;\n" + "p = (int *) 0;\n" * warnings + last + " }\n"


def in_cpp(warnings, last):
    return "int main() { char *p;\n" + 'p = "a";\n' * warnings + last + " }\n"


def case(language, files, said, *marks):
    return pytest.param(files, said, marks=[pytest.mark.needs(language), *marks], id=f"{language}: {said}")


TOKENS = " ".join(f"T{number}" for number in range(30))


@pytest.mark.parametrize(
    ("files", "said"),
    [
        case("c", {"a.c": in_c(3, "return x;")}, "'x' undeclared"),
        case("c", {"a.c": in_c(6000, "return y;")}, "'y' undeclared", pytest.mark.long),
        case("c", {"a.c": in_c(12_000, "return f();")}, "`f` is used", pytest.mark.long),
        case("c", {"a.c": in_c(9, '__asm__(".include \\"absent\\"");')}, "absent", pytest.mark.long),
        case("cpp", {"a.cpp": in_cpp(12_000, "return x;")}, "'x' was not declared", pytest.mark.long),
        case("bison", {"a.y": "%token A\n" * 30 + "%%\ns: A | t;\n"}, "symbol 't' is used", pytest.mark.long),
        case("antlr", {"G.g4": f"grammar G;\ns: {TOKENS} {{ $no.text; }};\nA: 'a';\n"}, "$no.text", pytest.mark.long),
    ],
)
def test_the_error_comes_first(files, said):
    report = graded(files)
    assert report.verdict == "compile-error"
    assert said in report.diagnostics[0].text() and "warning" not in report.diagnostics[0].text()


@pytest.mark.needs("c")
@pytest.mark.parametrize("warnings", [1, pytest.param(12_000, marks=pytest.mark.long)])
def test_a_program_that_builds_has_its_errors_before_its_warnings(warnings):
    report = graded({"a.c": in_c(warnings, "return 0;")})
    assert report.verdict == "wrong-answer"
    assert [each.severity for each in report.diagnostics[:2]] == ["error", "warning"]
