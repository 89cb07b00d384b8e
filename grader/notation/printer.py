"""The normal form: one plain spelling of a scheme, which reads back as the same scheme."""

import re
from collections import Counter
from fractions import Fraction
from itertools import count

from grader.grammar.model import Terminal
from grader.notation import actions
from grader.notation.actions import Expression, Statement
from grader.notation.markup.characters import plain_string
from grader.notation.patterns import WORD, label_of
from grader.notation.scheme import Action, Alternative, Function, Scheme, form_by_layout
from grader.notation.vocabulary import DEFAULT_TOKENS, EMPTY_WORDS, KEYWORD_TERMINALS

_CONDITIONAL, _OR, _AND, _NOT, _COMPARISON, _SUM, _PRODUCT, _SIGN, _POWER, _ATOM = range(10)
_LEVELS = {"||": _OR, "or": _OR, "and": _AND, "+": _SUM, "-": _SUM, "^": _POWER}
_LEVELS |= dict.fromkeys(("*", "/", "div", "mod"), _PRODUCT)
_BARE_MARKS = {*"+-*/()[],;.=<>!^?@", ":=", "==", "!=", "<=", ">="}
_SLOT = re.compile(r"n?top [-+] \d+")
_ESCAPES = {"\n": "\\n", "\t": "\\t", "\\": "\\\\"}


def normal_form(scheme: Scheme) -> str:
    lines = [*_declarations(scheme), *(_definition(function) for function in scheme.functions)]
    lines += [show_alternative(alternative, scheme) for alternative in scheme.alternatives]
    return "\n".join(lines) + "\n"


def show_alternative(alternative: Alternative, scheme: Scheme) -> str:
    labels = labels_of(alternative, scheme)
    terminals = {terminal.name: terminal for terminal in scheme.terminals}
    body_labels = iter(labels[1:])
    shown = [] if len(labels) > 1 else ["ε"]
    symbols: list[str] = []
    for item in alternative.items:
        if isinstance(item, Action):
            shown.append(_Printer(labels).block(item.statements))
            continue
        label, terminal = next(body_labels), terminals.get(item.name)
        symbols.append(_literal(terminal, scheme, symbols) if terminal and terminal.pattern is None else label)
        shown.append(symbols[-1])
    if alternative.production.body == (alternative.head.name,):  # `S -> S1` might be S and the terminal 1
        shown = [re.sub(r"(?<=[^\d_])(\d+)$", r"_\1", part) if part == labels[1] else part for part in shown]
    if alternative.precedence:
        shown.append(f"%prec {_declared(alternative.precedence, scheme)}")
    return f"{labels[0]} -> {' '.join(shown)}"


def show_statement(statement: Statement, alternative: Alternative, scheme: Scheme) -> str:
    return _Printer(labels_of(alternative, scheme)).statement(statement)


def show_expression(expression: Expression, alternative: Alternative, scheme: Scheme) -> str:
    return _Printer(labels_of(alternative, scheme)).expression(expression)


def labels_of(alternative: Alternative, scheme: Scheme) -> tuple[str, ...]:
    """A name for the head and each body symbol that tells it from the others: the author's own, where they do."""
    literals = {terminal.name: terminal for terminal in scheme.terminals if terminal.pattern is None}
    taken = {*scheme.grammar.alternatives, *(terminal.name for terminal in scheme.terminals)}
    labels = [symbol.name for symbol in alternative.symbols]
    for name, times in Counter(labels).items():
        places = [place for place, symbol in enumerate(alternative.symbols) if symbol.name == name]
        own = [alternative.symbols[place].label if place else name for place in places]
        if name in literals:
            own = _literal_labels(literals[name], times)
        elif len(set(own)) < times or not all(_is_label(label, name, taken) for label in own):
            taken |= {part.label for part in actions.walk(alternative) if isinstance(part, actions.ForeignAttribute)}
            numbered = (label for number in count(1) if (label := label_of(f"{name}_{number}")) not in taken)
            own = [name if not place or times == 1 else next(numbered) for place in places]
        for place, label in zip(places, own, strict=True):
            labels[place] = label
    return tuple(labels)


def _is_label(label: str, name: str, taken: set[str]) -> bool:
    suffix = r"_[1-9]\d?" if name[-1].isdigit() else r"[1-9]\d?"
    return label == name or (label not in taken and bool(re.fullmatch(re.escape(name) + suffix, label)))


def _literal_labels(literal: Terminal, times: int) -> list[str]:
    spelling = literal.spelling or literal.name
    if times > 1:
        return [f"{quoted(spelling)}[{number}]" for number in range(1, times + 1)]
    return [spelling if literal.name == spelling and re.fullmatch("[A-Za-z]+", spelling) else quoted(spelling)]


def _literal(terminal: Terminal, scheme: Scheme, before: list[str]) -> str:
    """Bare where no reader could take it for anything else."""
    spelling, previous = terminal.spelling or terminal.name, before[-1] if before else ""
    if spelling in _BARE_MARKS:
        makes_other_mark = previous + spelling in ("->", "..", "<-") or (spelling == ">" and "<" in before)
        makes_rule = spelling in ("=", ":=", "(") and ("." in before or (spelling != "(" and previous in (")", "]")))
        is_bare = not makes_other_mark and not makes_rule
    elif re.fullmatch("[0-9]", spelling):
        is_bare = not re.fullmatch(WORD, previous)
    else:
        names = [*scheme.grammar.alternatives, *DEFAULT_TOKENS, *(t.name for t in scheme.terminals if t.pattern)]
        splits = spelling in names or (spelling not in KEYWORD_TERMINALS and any(name in spelling for name in names))
        is_bare = bool(re.fullmatch("[a-z]+", spelling)) and not splits and spelling not in (*EMPTY_WORDS, "e", "print")
    return spelling if is_bare else quoted(spelling)


def quoted(text: str) -> str:
    quote = '"' if "'" in text and '"' not in text else "'"
    keeps_marks = plain_string(text) == text

    def escaped(character: str) -> str:
        if character == quote:
            return "\\" + quote
        if character in _ESCAPES or (character.isprintable() and (keeps_marks or character.isascii())):
            return _ESCAPES.get(character, character)
        return f"\\u{ord(character):04x}" if character <= "\uffff" else f"\\U{ord(character):08x}"

    return quote + "".join(map(escaped, text)) + quote


def _declarations(scheme: Scheme) -> list[str]:
    lines = [] if scheme.form == form_by_layout(scheme.alternatives) else [f"%form {scheme.form}"]
    if doubtful := _doubtful_heads(scheme):
        lines.append(f"%nterm {' '.join(doubtful)}")
    for terminal in scheme.terminals:
        if terminal.pattern is not None and terminal.pattern != DEFAULT_TOKENS.get(terminal.name):
            is_plain = re.fullmatch(r"[\[(\\]\S*", terminal.pattern)
            lines.append(f"%token {terminal.name} {terminal.pattern if is_plain else f'/{terminal.pattern}/'}")
    lines += [f"%ignore {pattern}" for pattern in scheme.ignored]
    for level in scheme.precedences:
        lines.append(" ".join([f"%{level.associativity}", *(_declared(name, scheme) for name in level.terminals)]))
    return lines


def _doubtful_heads(scheme: Scheme) -> list[str]:
    """Nonterminals that no other uses could be taken for an occurrence (`E1`), or their line for a title."""
    grammar = scheme.grammar
    used = {symbol for production in grammar.productions for symbol in production.body if symbol != production.head}
    doubtful = []
    for name, indexes in grammar.alternatives.items():
        first = scheme.alternatives[indexes[0]]
        like_title = (
            len(indexes) == 1 and not first.actions and not any(map(grammar.is_nonterminal, first.production.body))
        )
        like_occurrence = name[-1].isdigit() and (name not in used or grammar.is_nonterminal(name[:-1]))
        if like_occurrence or (like_title and name not in used and len(name) > 2):
            doubtful.append(name)
    return doubtful


def _declared(name: str, scheme: Scheme) -> str:
    spelling = next((t.spelling for t in scheme.terminals if t.name == name and t.spelling != name), "")
    if spelling:
        return quoted(spelling)
    return name if re.fullmatch(r"[A-Za-z]\w*|[-+*/^<>]", name) else quoted(name)


def _definition(function: Function) -> str:
    return f"def {function.name}({', '.join(function.parameters)}) = {_Printer(()).expression(function.body)}"


def _foreign_literal(label: re.Match[str]) -> str:
    return quoted(label[1]) + (f"[{label[2]}]" if label[2] else "")


def _number(value: int | Fraction) -> tuple[str, int]:
    for places in range(100):
        if (scaled := value * 10**places).denominator == 1:
            digits = str(scaled.numerator).rjust(places + 1, "0")
            return f"{digits[:-places]}.{digits[-places:]}" if places else digits, _ATOM
    return f"{value.numerator} / {value.denominator}", _PRODUCT


class _Printer:
    def __init__(self, labels: tuple[str, ...]) -> None:
        self.labels = labels

    def block(self, statements: tuple[Statement, ...]) -> str:
        return "{ " + "; ".join(map(self.statement, statements)) + " }" if statements else "{ }"

    def statement(self, statement: Statement) -> str:
        match statement:
            case actions.Assign(targets=targets, value=value):
                shown = self.expression(value)
                chained_choice = len(targets) > 1 and isinstance(value, actions.Conditional)
                return " = ".join([*map(self.expression, targets), f"({shown})" if chained_choice else shown])
            case actions.Perform(call=call):
                return self.expression(call)
            case actions.Condition(test=test):
                return f"condition: {self.expression(test)}"
        shown = f"if ({self.expression(statement.test)}) {self.block(statement.then)}"
        match statement.otherwise:
            case []:
                return shown
            case [actions.If() as further]:
                return f"{shown} else {self.statement(further)}"
        return f"{shown} else {self.block(statement.otherwise)}"

    def expression(self, expression: Expression, least: int = _CONDITIONAL) -> str:
        """In parentheses if it binds more loosely than `least`."""
        shown, level = self._operation(expression)
        return shown if level >= least else f"({shown})"

    def _operation(self, expression: Expression) -> tuple[str, int]:
        show = self.expression
        match expression:
            case actions.Number(value=value):
                return _number(value)
            case actions.Unary(operator="not", operand=operand):
                return f"not {show(operand, _SIGN)}", _NOT
            case actions.Unary(operand=operand):
                return f"-{show(operand, _POWER)}", _SIGN
            case actions.Binary(operator="^", left=left, right=right):
                return f"{show(left, _ATOM)} ^ {show(right, _POWER)}", _POWER
            case actions.Binary(operator=operator, left=left, right=right):
                level = _LEVELS.get(operator, _COMPARISON)
                return f"{show(left, level + (level == _COMPARISON))} {operator} {show(right, level + 1)}", level
            case actions.Conditional(test=test, then=then, otherwise=otherwise):
                return f"{show(test, _OR)} ? {show(then, _OR)} : {show(otherwise)}", _CONDITIONAL
            case actions.Call(function=function, arguments=arguments):
                return f"{function}({', '.join(map(show, arguments))})", _ATOM
            case actions.ListOf(items=items):
                return f"[{', '.join(map(show, items))}]", _ATOM
            case actions.Index(container=container, key=key):
                return f"{show(container, _ATOM)}[{show(key)}]", _ATOM
            case actions.StackField(index=index, name=name):
                slot = show(index)
                return f"stack[{slot.replace(' ', '') if _SLOT.fullmatch(slot) else slot}].{name}", _ATOM
        return self._leaf(expression), _ATOM

    def _leaf(self, leaf: Expression) -> str:
        match leaf:
            case actions.Text(value=text):
                return quoted(text)
            case actions.Boolean(value=truth):
                return "true" if truth else "false"
            case actions.Name(word=word):
                return word
            case actions.Attribute(position=position, name=name):
                return f"{self.labels[position]}.{name}"
            case actions.Lexeme(position=position):
                return re.sub(r"\[\d+\]$", "", self.labels[position])
            case actions.ForeignAttribute(label=label, name=name):
                return re.sub(r"(?s)^'(.*)'(\d*)$", _foreign_literal, label) + f".{name}"
        return "{}"
