"""What pages call the engine's verdicts, languages and severities."""

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from grader.diagnostics import Severity
from grader.report.model import Verdict
from grader.suite.model import Pool
from submissions.models import MARKED

VERDICT_NAMES = {
    Verdict.ACCEPTED: _("Accepted"),
    Verdict.WRONG_ANSWER: _("Wrong answer"),
    Verdict.COMPILE_ERROR: _("Compile error"),
    Verdict.REQUIREMENT_FAILED: _("Requirement not met"),
    Verdict.RUNTIME_ERROR: _("Run-time error"),
    Verdict.TIME_LIMIT: _("Time limit"),
    Verdict.MEMORY_LIMIT: _("Memory limit"),
    Verdict.OUTPUT_LIMIT: _("Output limit"),
    Verdict.GRADER_ERROR: _("Not graded"),
    MARKED: _("Marked by hand"),
}
LANGUAGE_NAMES = {
    "scheme": _("Translation scheme"),
    "c": "C",
    "cpp": "C++",
    "java": "Java",
    "python": "Python",
    "bison": "Bison",
    "antlr": "ANTLR 4",
}
SEVERITY_NAMES = {
    Severity.ERROR: _("Error"),
    Severity.WARNING: _("Warning"),
    Severity.NOTE: pgettext_lazy("severity", "Note"),
}
POOL_NAMES = {Pool.EXAMPLE: _("Example"), Pool.PROBE: _("Probe"), Pool.HIDDEN: _("Hidden")}
SCOPE_NAMES = {
    "all": _("All submissions"),
    "counted": _("Only the attempts that count"),
    "students": _("Those of some students"),
    "verdict": _("Those with one verdict"),
}
QUEUE_NAMES = {"live": _("Submissions"), "prepare": _("Exercises being checked"), "batch": _("Regrades")}
METHOD_NAMES = {
    "tree": _("On the parse tree"),
    "passes": _("Repeated left-to-right passes"),
    "descent": _("Recursive descent"),
    "ll": _("LL stack"),
    "lr": _("LR stack"),
}
TARGET_NAMES = {
    "scheme": _("A translation scheme"),
    "no-left-recursion": _("Without left recursion"),
    "markers": _("With markers"),
    "stack-code": _("Code for the value stack"),
    "python": "Python",
    "c": "C",
    "java": "Java",
}
PROPERTY_NAMES = {
    "s-attributed": _("S-attributed"),
    "l-attributed": _("L-attributed"),
    "noncircular": _("No cycle among the attributes"),
    "ll1": _("An LL(1) grammar"),
    "lalr1": _("An LALR(1) grammar"),
    "no-left-recursion": _("No left recursion"),
    "postfix": _("Every action ends its body"),
    "one-pass-ll": _("Runs in one pass of an LL(1) parser"),
    "one-pass-lr": _("Runs in one pass of an LALR(1) parser"),
    "same-grammar": _("The grammar of the statement, unchanged"),
    "no-globals": _("No global variables"),
    "stack-code": _("Written as code for the value stack"),
    "markers": _("Inner actions replaced by markers"),
}
