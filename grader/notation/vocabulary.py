"""Words that mean something before a text defines them."""

from grader.builtins.registry import BUILTINS, RESERVED

DEFAULT_TOKENS = {"digit": "[0-9]", "num": "[0-9]+", "id": "[A-Za-z_][A-Za-z0-9_]*"}
NUMERIC_ATTRIBUTES = ("val", "value", "lexval")  # of a token, in any letter case: some books write `digit.LEXVAL`
PLACE_ATTRIBUTES = ("line", "column")  # of a token, in the order of `Token.place`
NUMBERS_OF_TOKENS = (*NUMERIC_ATTRIBUTES, *PLACE_ATTRIBUTES)  # any other attribute is the token's text
CONDITION_WORDS = (
    *("condition", "predicate", "条件", "谓词", "断言", "predicado", "predicato", "prédicat", "prädikat"),
    *("condición", "condição", "condizione", "bedingung", "условие", "предикат"),
)
EMPTY_WORDS = ("ε", "λ", "Λ", "epsilon", "eps", "varepsilon", "空", "空串", "∈", "∊", "%empty")
# These mean nothing only where they end a recursion; elsewhere they may well be terminals.
EMPTY_AFTER_RECURSION = ("€", "ξ", "vacío", "vacio", "vazio", "vide", "leer", "vuoto", "пусто")

# Terminals of the usual exercises, which stay whole even where a nonterminal's name is part of them.
KEYWORD_TERMINALS = frozenset(
    {
        *("if", "then", "else", "while", "do", "for", "to", "repeat", "until", "begin", "end", "switch", "case"),
        *("break", "continue", "return", "goto", "call", "print", "read", "write", "let", "in", "var", "proc"),
        *("int", "integer", "real", "float", "double", "char", "bool", "boolean", "long", "short", "void", "string"),
        *("array", "of", "record", "struct", "class", "const", "true", "false", "and", "or", "not", "div", "mod"),
        *("id", "num", "digit", "number", "letter", "literal", "ident", "identifier", "text", "sub", "relop", "rel"),
        *("addop", "mulop", "op", "plus", "minus", "times", "assign", "procedure", "function", "program", "type"),
    }
)

_SPELLINGS = {written: name for name in RESERVED for written in (name, *BUILTINS[name].other_names)}
_SPELLINGS["pow"] = "pow"


def builtin_named(written: str) -> str | None:
    """The built-in's own name, for any of its spellings; `pow` is the operator `^`."""
    if written in BUILTINS:
        return written
    plain = written.lower().replace("_", "").replace(" ", "").lstrip(".")
    return _SPELLINGS.get(plain)
