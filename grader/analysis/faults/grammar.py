"""Useless symbols and ambiguity: what is likely a mistake in the grammar, whatever the exercise asks."""

from collections.abc import Iterator

from grader.analysis.wording import Wording, quoted
from grader.diagnostics import Diagnostic, Severity, warning
from grader.grammar.examples import Ambiguity
from grader.grammar.model import Grammar
from grader.grammar.sets import productive, propagate, reachable
from grader.grammar.tree import Node, Token, preorder
from grader.messages import message
from grader.notation.scheme import Scheme
from grader.spelling import closest

LONGEST_TREE = 400  # characters


def useless_symbols(scheme: Scheme) -> Iterator[Diagnostic]:
    grammar = scheme.grammar
    used, finite = reachable(grammar), productive(grammar)
    literals = [terminal.name for terminal in grammar.terminals if terminal.pattern is None]
    for group in _causes(grammar, [head for head in grammar.alternatives if head not in used], upward=True):
        slip = closest(group[0], literals)
        hint = message("analysis.misspelt-symbol", written=slip, name=group[0]) if slip else message("analysis.use-it")
        said = message("analysis.unreachable", name=group[0], start=grammar.start)
        yield warning("unreachable-symbol", said, Wording(scheme, grammar.alternatives[group[0]][0]).span, hint)
    severity = Severity.WARNING if grammar.start in finite else Severity.ERROR
    for group in _causes(grammar, [head for head in grammar.alternatives if head in used - finite], upward=False):
        said = message("analysis.unproductive", name=group[0], names=quoted(group[:10]))
        span = Wording(scheme, grammar.alternatives[group[0]][0]).span
        yield Diagnostic(severity, "unproductive-symbol", said, span, hints=(message("analysis.add-base"),))


def _causes(grammar: Grammar, useless: list[str], upward: bool) -> Iterator[list[str]]:
    """The groups whose fault follows from no other symbol's: the ends of the graph of who is blamed on whom."""
    blamed = {symbol: {symbol} for symbol in useless}
    feeds: dict[str, list[str]] = {symbol: [] for symbol in useless}
    for production in grammar.productions:
        for symbol in production.body:
            if production.head in blamed and symbol in blamed:
                cause, effect = (production.head, symbol) if upward else (symbol, production.head)
                feeds[cause].append(effect)
    propagate(blamed, feeds)
    for symbol in useless:
        if all(symbol in blamed[other] for other in blamed[symbol]):
            group = [other for other in useless if other in blamed[symbol]]
            if group[0] == symbol:
                yield group


def describe_ambiguity(ambiguity: Ambiguity, scheme: Scheme) -> Diagnostic:
    first, second = ambiguity.trees
    pairs = zip(preorder(first), preorder(second), strict=False)
    nodes = ((one, other) for one, other in pairs if isinstance(one, Node) and isinstance(other, Node))
    parting = next((pair for pair in nodes if pair[0].production != pair[1].production), ambiguity.trees)
    said = message("analysis.ambiguous", input=ambiguity.text or "ε", first=bracketed(first), second=bracketed(second))
    span = Wording(scheme, max(parting, key=lambda node: len(node.children)).production).span
    return warning("ambiguous-grammar", said, span, message("analysis.disambiguate"))


def bracketed(tree: Node) -> str:
    """A tree on one line, as `E[E[a] + E[b]]`."""
    text = ""
    pending: list[Node | Token | None] = [tree]
    while pending and len(text) < LONGEST_TREE:
        current = pending.pop()
        if current is None:
            text = text.removesuffix(" ") + "] "
        elif isinstance(current, Token):
            text += f"'{current.text}' " if current.text in ("[", "]") else f"{current.text} "
        else:
            text += f"{current.symbol}[" if current.children else f"{current.symbol}[ε"
            pending += [None, *reversed(current.children)]
    return text.strip() + ("…" if pending else "")
