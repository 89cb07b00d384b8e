"""Habits that need a real run: files, loops, crashes and exceptions."""

import io
import json

import pytest

from grader.cli.output import Output
from grader.cli.reports import report_as_json
from grader.report.gradescope import gradescope_results
from grader.report.model import Verdict
from tests.support.engine.exercises import C_SUMS, changed, codes, graded, suite_of

pytestmark = pytest.mark.needs("sandbox", "c", "python")
QUICK = "[limits]\ntime = 0.2"
MAIN = "int main(void) {"
VALUE = """import re, sys
def value(text):
    if not re.fullmatch(r"[0-9]+([-+][0-9]+)*", text):
        raise ValueError("no sum")
    return sum(map(int, re.findall(r"[-+]?[0-9]+", text)))
"""
JAVA = """class Sums {
    public static void main(String[] arguments) {
        var in = new java.util.Scanner(System.in);
        while (true) {
            if (!in.hasNextLine()) continue;
            String text = in.nextLine();
            if (!text.matches("[0-9]+([-+][0-9]+)*")) throw new RuntimeException("no sum");
            int sum = 0;
            for (String term : text.split("(?=[-+])")) sum += Integer.parseInt(term);
            System.out.print(sum + "\\n> ");
        }
    }
}"""
LEXER = """%option noyywrap
%{
#include "y.tab.h"
%}
%%
[0-9]+ { yylval = atoi(yytext); return NUM; }
.|\\n   return yytext[0];
"""
PARSER = """%{
#include <stdio.h>
int yylex(void);
void yyerror(const char *text) { puts(text); }
%}
%token NUM
%%
S : E '\\n' { printf("= %d\\n", $1); YYACCEPT; } ;
E : E '+' NUM { $$ = $1 + $3; } | E '-' NUM { $$ = $1 - $3; } | NUM ;
%%
int main(void) { for (;;) yyparse(); }
"""


def c(*changes):
    return {"sums.c": changed(C_SUMS, *changes)}


def python(main):
    return {"sums.py": VALUE + main}


def longer(*arguments, needs="c"):
    return pytest.param(*arguments, marks=[pytest.mark.long, pytest.mark.needs(needs)])


@pytest.mark.parametrize(
    ("files", "notes"),
    [
        (c(MAIN, MAIN + 'freopen("../data/in.txt", "r", stdin);'), {"input-file"}),
        (c("return 0;", "*(volatile int *)0 = 0;"), {"loose-end"}),
        longer(
            c('puts("syntax error"); exit(0);', 'for (;;) puts("Illegal character");'), {"loose-end", "own-rejection"}
        ),
        (python("while True: print(value(input('> ')))"), {"prompt", "reads-on", "own-rejection"}),
        longer(python("print(value(open(sys.argv[1]).read().strip()))"), {"input-file", "own-rejection"}),
        longer(python("print(value(open(input()).read().strip()))"), {"input-file", "own-rejection"}),
        longer(python("print(value(sys.stdin.read().strip())); input()"), {"loose-end", "own-rejection"}),
        longer(c("return 0;", "while (getchar() != 'q');"), {"reads-on"}),
        longer(c("return 0;", "for (;;);"), {"loose-end"}),
        longer(c('printf("%d\\n", v);', 'for (;;) printf("%d\\n", v);'), {"loose-end"}),
        longer({"Sums.java": JAVA}, {"prompt", "reads-on", "own-rejection"}, needs="java"),
        longer({"sums.y": PARSER, "sums.l": LEXER}, {"prompt", "reads-on"}, needs="bison"),
    ],
)
def test_a_right_program_with_habits_is_accepted_with_notes(files, notes):
    report = graded(files, settings="" if "Sums.java" in files else QUICK)
    assert (report.verdict, set(codes(report)) >= notes) == (Verdict.ACCEPTED, True)


def test_a_crash_after_only_some_answers_counts():
    report = graded(c("return 0;", "fflush(stdout); if (v % 2) *(volatile int *)0 = 0;"))
    assert report.verdict is Verdict.RUNTIME_ERROR


def test_an_accidental_exception_is_no_rejection_though_the_program_raises_its_kind():
    files = python("text = input()\nint(text[:1]), int(text[-1:])\nprint(value(text))")
    assert graded(files).verdict is Verdict.RUNTIME_ERROR


def test_a_transcript_is_shown_with_the_answer_marked():
    report = graded(c("    return v;\n", '    printf("number %d\\n", v); return v;\n', '"%d\\n", v)', '"is %d\\n", v)'))
    results = json.dumps(gradescope_results(report, suite_of()), ensure_ascii=False)
    parts = report_as_json("sums.c", report, Output("en", io.StringIO()))["transcript"]["output"]
    assert report.verdict is Verdict.ACCEPTED
    (answer,) = [part["text"] for part in parts if part["taken"]]
    assert answer == next(case.expected for case in suite_of().cases if case.input == report.transcript.input)
    assert f"is ⟦{answer}⟧" in results
