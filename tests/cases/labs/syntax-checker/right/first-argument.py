import re
import sys

tokens, line = [], 1
for text in re.findall(r"//[^\n]*|[A-Za-z_]\w*|\d+|[^ \t\r]", open(sys.argv[1]).read(), re.ASCII):
    if text == "\n":
        line += 1
    elif not text.startswith("//"):
        is_name = re.match("[A-Za-z_]", text) and text not in ("bed", "sow", "water")
        tokens.append(("id" if is_name else "num" if text.isdigit() else text, text, line))
tokens.append(("end", "end of file", line))
at = beds = jobs = 0


def take(*kinds):
    global at
    if tokens[at][0] not in kinds:
        _, text, where = tokens[at]
        print(f"line {where}: unexpected {text}")
        sys.exit(1)
    at += 1
    return tokens[at - 1][0]


def amount(closer):
    while True:
        if take("num", "id", "(") == "(":
            amount(")")
        if take("+", closer) == closer:
            return


def plan(closer):
    global beds, jobs
    while True:
        word = take("bed", "sow", "water")
        take("id")
        if word == "bed":
            beds += 1
            take("{")
            plan("}")
        elif word == "sow":
            jobs += 1
            while take(",", ";") == ",":
                take("id")
        else:
            jobs += 1
            take("=")
            amount(";")
        if tokens[at][0] == closer:
            return take(closer)


plan("end")
print("beds", beds, "jobs", jobs)
