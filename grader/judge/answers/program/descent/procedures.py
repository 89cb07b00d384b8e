"""Which function stands for which nonterminal: by its name, or else by its place in the call graph."""

import re
from collections.abc import Mapping, Sequence
from itertools import product

from grader.grammar.model import Grammar
from grader.judge.answers.program.descent.source import TOP_LEVEL, ProgramOutline
from grader.report.model import Procedure

MOST_FUNCTIONS = 100
USUAL_NAMES = {"expr": "e", "expression": "e", "exp": "e", "term": "t", "factor": "f", "stmt": "s", "statement": "s"}
ENOUGH_SIGNS = 2
INITIAL = 2  # what it counts that `declaration` starts with D
ENTRY_POINTS = frozenset({TOP_LEVEL, "main", "Main"})
_AFFIX = re.compile(r"^(?:parse|match|read|proc|func|fun|do)(?:_|(?=[A-Z]))|_?(?:func|fun|proc|rule)$")
_HELPER = re.compile(
    "peek|take|next|skip|match|expect|accept|advance|eat|consume|look|get|is|new|emit|gen|print|err|fail|reject|syntax"
    "|token|lex|scan|current",
    re.IGNORECASE,
)
_PRIME = re.compile(r"(?:'|_?(?:prime|dash|tail|rest)|[1_p])$")


def match_procedures(program: ProgramOutline, grammar: Grammar) -> tuple[Procedure, ...]:
    functions = [name for name in program.functions if name not in ENTRY_POINTS][:MOST_FUNCTIONS]
    found: dict[str, str] = {}  # nonterminal -> function
    for spelling in (str, _plain, _abbreviated):
        for nonterminal in grammar.alternatives:
            fitting = (name for name in functions if spelling(name) == spelling(nonterminal))
            if nonterminal not in found and (name := next((n for n in fitting if n not in found.values()), None)):
                found[nonterminal] = name
    likeness = _Likeness(program, grammar)
    while True:
        free = [name for name in functions if name not in {*found.values(), *program.classes}]
        free = [name for name in free if not _HELPER.fullmatch(name)]
        pairs = product((symbol for symbol in grammar.alternatives if symbol not in found), free)
        signs = {(symbol, name): likeness.signs(symbol, name, found) for symbol, name in pairs}
        if max(signs.values(), default=0) < ENOUGH_SIGNS:
            break
        found.update([max(signs, key=signs.__getitem__)])
    return tuple(Procedure(found[symbol], symbol) for symbol in grammar.alternatives if symbol in found)


def well_founded(program: ProgramOutline, grammar: Grammar, procedures: Sequence[Procedure]) -> tuple[Procedure, ...]:
    """Those that may be named to staff. The rest are guesses, which only give a program the benefit of the doubt."""
    likeness = _Likeness(program, grammar)
    found = {each.nonterminal: each.function for each in procedures if each.function.replace("'", "").isidentifier()}
    sure = {symbol: name for symbol, name in found.items() if likeness.shows_itself(symbol, name)}
    while more := {
        symbol: name
        for symbol, name in found.items()
        if symbol not in sure and likeness.calls_its_parts(symbol, name, sure)
    }:
        sure |= more
    return tuple(each for each in procedures if each.nonterminal in sure)


def _plain(name: str) -> str:
    """`parse_E_prime` and `E'` are both `e'`."""
    stem = _AFFIX.sub("", name.strip("<>")).casefold()
    unprimed = stem if stem in USUAL_NAMES else _PRIME.sub("", stem) or stem
    return unprimed.replace("_", "") + "'" * (unprimed != stem)


def _abbreviated(name: str) -> str:
    plain = _plain(name)
    stem = plain.rstrip("'")
    return USUAL_NAMES.get(stem, stem) + plain[len(stem) :]


class _Likeness:
    """Compares the grammar, as a graph of which symbols each nonterminal uses, with the call graph."""

    def __init__(self, program: ProgramOutline, grammar: Grammar) -> None:
        self._program, self._start = program, grammar.start
        self._spellings = {each.name: each.spelling for each in grammar.terminals if each.pattern is None}
        self._uses = {
            head: {symbol for index in indexes for symbol in grammar.productions[index].body}
            for head, indexes in grammar.alternatives.items()
        }
        self._recursive = {head for head in self._uses if head in self._reached_from(head)}
        self._callees = {name: program.callees(name) for name in program.functions}
        self._entered = {called for name in ENTRY_POINTS | program.classes for called in self._callees.get(name, ())}

    def signs(self, nonterminal: str, name: str, found: Mapping[str, str]) -> int:
        """The signs that the function stands for the nonterminal, less those against."""
        uses, callees = self._uses[nonterminal], self._callees[name]
        if name in callees and nonterminal not in self._recursive:
            return 0
        own = self._marks_of(nonterminal)
        # A function looks ahead at the marks of the symbols that it uses, or does those symbols' work itself.
        near = own.union(*(self._marks_of(symbol) for symbol in uses if symbol in self._uses))
        literals = self._program.functions[name].literals & set(self._spellings.values())
        has_initial = _plain(name).startswith(_plain(nonterminal)) and not _HELPER.match(name)
        calls_a_procedure = bool(callees & set(found.values()))
        if own and not (literals & own or has_initial or calls_a_procedure):
            return 0
        signs = 2 * len(literals & own) - len(literals - near) + INITIAL * has_initial
        signs += nonterminal in uses and name in callees
        signs += nonterminal == self._start and name in self._entered and calls_a_procedure
        signs += not own and _reads_numbers(self._program, name)
        for other, its in found.items():
            signs += other in uses and its in callees
            signs += nonterminal in self._uses[other] and name in self._callees[its]
        return signs

    def shows_itself(self, nonterminal: str, name: str) -> bool:
        """By its name, or by looking for the nonterminal's tokens and few others."""
        symbol, function = _plain(nonterminal), _plain(name)
        if _abbreviated(nonterminal) == _abbreviated(name) or (len(symbol) > 2 and function.startswith(symbol)):
            return True
        own = self._marks_of(nonterminal)
        below = own.union(*(self._marks_of(each) for each in self._uses[nonterminal] if each in self._uses))
        literals = self._program.functions[name].literals & set(self._spellings.values())
        if wanted := own or below:
            return 2 * len(literals & wanted) > max(len(wanted), 2 * len(literals - below))
        return self._uses[nonterminal].isdisjoint(self._uses) and _reads_numbers(self._program, name)

    def calls_its_parts(self, nonterminal: str, name: str, sure: Mapping[str, str]) -> bool:
        parts = self._uses[nonterminal] & self._uses.keys() - {nonterminal}
        return bool(parts) and all(sure.get(part) in self._callees[name] for part in parts)

    def _marks_of(self, nonterminal: str) -> set[str]:
        return {self._spellings[symbol] for symbol in self._uses[nonterminal] if symbol in self._spellings}

    def _reached_from(self, nonterminal: str) -> set[str]:
        reached: set[str] = set()
        pending = [nonterminal]
        while pending:
            fresh = self._uses.get(pending.pop(), set()) - reached
            reached |= fresh
            pending += fresh
        return reached


def _reads_numbers(program: ProgramOutline, name: str) -> bool:
    function = program.functions[name]
    return "0" in function.literals or any(re.search("digit|int$|atoi|strtol", call, re.I) for call in function.calls)
