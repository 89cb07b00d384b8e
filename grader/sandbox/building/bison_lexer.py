"""A Flex lexer for a Bison grammar that has none."""

import json
import re
from dataclasses import dataclass

from grader.sandbox.building.source import NOT_CODE, blank, code_of, without_comments
from grader.sandbox.building.token_names import DECIMAL, INTEGER, Guess, guess_tokens

DECLARATION = re.compile(r"%(token|left|right|nonassoc|precedence|type)\b([^%]*+)")
ITEM = re.compile(r"""<(?P<tag>[^<>\n]{1,80}+)>|(?P<name>[A-Za-z_]\w*+)(?:\s++\d++)?(?:\s*+"(?P<alias>[^"\n]*+)")?""")


@dataclass(frozen=True)
class FlexLexer:
    text: str
    tokens: dict[str, Guess]


def lexer_for(grammar: str) -> FlexLexer:
    """A character that the grammar does not name is returned as itself, so the parser rejects it."""
    declarations, rules = sections(grammar)
    tags, aliases = _declared_tokens(declarations)
    used = set(re.findall(r"\w++", re.sub(r"%prec\s++\w++", "", code_of(rules))))
    tokens = guess_tokens([name for name in tags if name in used or f'"{aliases.get(name)}"' in rules])
    if "'.'" not in rules and Guess(".") not in tokens.values():
        decimals = [name for name in tokens if re.search("double|float", _value_type(declarations, tags[name]))]
        tokens |= {name: Guess(DECIMAL, True) for name in decimals if tokens[name] == Guess(INTEGER, True)}
    tokens |= {name: Guess(aliases[name]) for name in tokens if name in aliases and not tokens[name].is_pattern}
    lines = ["%option noyywrap nounput noinput", "%%"]
    for name, guess in tokens.items():
        value = _assignment(guess, name, tags[name], declarations)
        lines.append(f"{guess.text if guess.is_pattern else json.dumps(guess.text)} {{ {value} return {name}; }}")
    if "'\\n'" not in rules and Guess("\n") not in tokens.values():
        lines.append("\\n ;")
    return FlexLexer("\n".join([*lines, "[ \\t\\r] ;", ".|\\n { return (unsigned char) yytext[0]; }", ""]), tokens)


def sections(grammar: str) -> tuple[str, str]:
    """The declarations and the rules, without comments and the rules without actions."""
    declarations, rules, *_ = [*re.split(r"%%", without_comments(grammar), maxsplit=2), ""]
    depth, pieces, position = 0, [], 0
    for brace in re.finditer(r"[{}]", code_of(rules)):
        if depth == 0:
            pieces.append(rules[position : brace.start()])
        depth, position = max(depth + (1 if brace[0] == "{" else -1), 0), brace.end()
    return declarations, " ".join([*pieces, rules[position:]])


def _declared_tokens(declarations: str) -> tuple[dict[str, str], dict[str, str]]:
    """Each token's tag, and the text of those that have one."""
    plain = NOT_CODE.sub(lambda found: blank(found[0]) if found[0][0] == "'" else found[0], declarations)
    tags: dict[str, str] = {}
    aliases: dict[str, str] = {}
    tokens = []
    for kind, items in DECLARATION.findall(plain):
        tag = ""
        for item in ITEM.finditer(items):
            tag = item["tag"] or tag
            if name := item["name"]:
                tags[name] = tag or tags.get(name, "")
                tokens += [name] if kind != "type" else []
                aliases |= {name: item["alias"]} if item["alias"] else {}
    return {name: tags[name] for name in tokens}, aliases


def _value_type(declarations: str, tag: str) -> str:
    """The C type of a token's value; nothing where it has none."""
    if re.search(r"api\.value\.type\s++union\b", declarations):
        return tag
    if tag:
        member = re.search(rf"[{{;]([^{{}};]{{1,200}}?)\b{re.escape(tag)}\b(\[?)", declarations)
        return member[1] + member[2] if member else ""
    whole = re.search(r"#\s*+define\s++YYSTYPE\b(.*)|api\.value\.type\s*+\{([^{}]*+)\}", declarations)
    return "" if "%union" in declarations else (whole[1] or whole[2]) if whole else "int"


def _assignment(guess: Guess, name: str, tag: str, declarations: str) -> str:
    kind = _value_type(declarations, tag)
    member = name if re.search(r"api\.value\.type\s++union\b", declarations) else tag
    target = f"yylval.{member}" if tag else "yylval"
    if re.search(r"\bchar\b.*\[", kind):
        return f'snprintf({target}, sizeof {target}, "%s", yytext);'
    if re.search(r"\bchar\s*+\*", kind):
        return f"{target} = strdup(yytext);"
    if "*" not in kind and re.search(r"\bstring\b", kind):
        return f"{target} = yytext;"
    if "*" not in kind and re.search(r"\b(?:int|long|short|unsigned|float|double|char)\b", kind):
        return f"{target} = {'strtod(yytext, 0)' if guess.is_number and 'char' not in kind else 'yytext[0]'};"
    return ""
