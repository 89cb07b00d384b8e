"""What the lines of a shell script or of a Makefile's rule would link and start."""

import posixpath
import re
import shlex
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise

from grader.sandbox.recipes.model import SourceTree, Start

COMPILED = (".c", ".cpp", ".cc", ".cxx", ".ml", ".rs")
OBJECTS = (".o", ".obj", ".cmo", ".cmx")
LINKER = re.compile(r"(?:[\w-]+-)?(?:gcc|g\+\+|cc|c\+\+|clang(?:\+\+)?)(?:-[\d.]+)?|rustc|ocaml(?:c|opt)(?:\.opt)?")
INTERPRETER = re.compile(r"(?:python|pypy)[\d.]*|py|ocaml")
BEFORE_A_COMMAND = re.compile(r"do|then|else|if|time|timeout|env|exec|valgrind|rlwrap|ocamlfind|\w+=.*|-.*|\d+s?")
JAVA_OPTIONS_WITH_A_VALUE = ("-cp", "-classpath", "--class-path", "-p", "--module-path", "--add-modules")
MACRO = re.compile(r"-D\w{1,80}(?:=\w{1,80})?")
LONGEST_WORD = 1000


@dataclass(frozen=True)
class BuildStep:
    runs: bool  # it starts the program; otherwise it only makes it
    names: tuple[str, ...] = ()  # of the program or the script
    main_class: str = ""


def starts_in_script(text: str, tree: SourceTree) -> list[Start]:
    commands, values = Commands(tree), dict[str, str]()
    steps = []
    for written in text.replace("\\\n", " ").split("\n"):
        line = re.sub(r"\$\{?(\w+)\}?", lambda found: values.get(found[1], found[0]), written.strip())
        if assignment := re.fullmatch(r"(\w+)=(\"[^\"]*\"|\S*)", line):
            values[assignment[1]] = assignment[2].strip('"')[:LONGEST_WORD]
        steps += commands.read(line)
    running, linking = [step for step in steps if step.runs], [step for step in steps if not step.runs]
    return [*commands.starts(running, "runs", is_sure=True), *commands.starts(linking, "links", is_sure=True)]


class Commands:
    """It remembers what each file is made from, so all lines must be read before `starts` is asked."""

    def __init__(self, tree: SourceTree) -> None:
        self._tree = tree
        self._made: dict[str, list[str]] = {}  # by `_key`, the words of the command that makes the file

    def read(self, line: str) -> list[BuildStep]:
        self._tree.spend(len(line) // 10)
        return [step for program, *words in _simple_commands(line) if (step := self._step(program, words))]

    def starts(self, steps: Iterable[BuildStep], goal: str, is_sure: bool) -> Iterator[Start]:
        for step in steps:
            words = [word for name in step.names for word in self._made_from(name)]
            sources = [
                path
                for word in words
                if not word.startswith("-")
                for path in self._tree.find(word, COMPILED if word.endswith(OBJECTS) else ())
            ]
            if sources or step.main_class:
                macros = tuple(dict.fromkeys(filter(MACRO.fullmatch, words)))
                # javac is often given one file of several, and need not be given the one that is started.
                is_sure_here = is_sure and (step.runs or not sources[0].endswith(".java"))
                yield Start(
                    self._tree.recipe, goal, tuple(dict.fromkeys(sources)), step.main_class, macros, is_sure_here
                )

    def _step(self, program: str, words: list[str]) -> BuildStep | None:
        tool = _key(program)
        after = dict(pairwise(words))
        operands = [word for word in words if not word.startswith("-")]
        if LINKER.fullmatch(tool):
            return self._link(tool, words, after.get("-o"))
        if tool == "ar" and (archives := [word for word in words if word.endswith(".a")]):
            self._made[_key(archives[0])] = words
        elif INTERPRETER.fullmatch(tool) and "-m" in after:
            module = after["-m"].replace(".", "/")
            return BuildStep(True, (f"{module}.py" if self._tree.find(f"{module}.py") else f"{module}/__main__.py",))
        elif INTERPRETER.fullmatch(tool):
            return BuildStep(True, tuple(word for word in operands if word.endswith((".py", ".ml")))[:1])
        elif tool == "java":
            return _java(words)
        elif tool == "javac":
            return BuildStep(False, tuple(word for word in operands if word.endswith(".java")))
        elif tool == "jar" and words and re.fullmatch("-?[a-z]*e[a-z]*", words[0]):
            # The values follow in the order of their letters.
            values = dict(zip(re.findall("[fme]", words[0]), words[1:], strict=False))
            return BuildStep(True, main_class=values.get("e", ""))
        elif tool in ("cargo", "dune") and (name := after.get("--bin") or after.get("exec")):
            return BuildStep(True, (_key(name) + (".rs" if tool == "cargo" else ".ml"),))
        elif "/" in program or tool in self._made:
            return BuildStep(True, (program,))
        return None

    def _link(self, tool: str, words: list[str], output: str | None) -> BuildStep | None:
        inputs = [word for before, word in pairwise(["", *words]) if before != "-o"]
        if "-c" in words:
            if output:
                self._made[_key(output)] = inputs
            return None
        if tool == "rustc" and not output:
            output = next((word.removesuffix(".rs") for word in inputs if word.endswith(".rs")), None)
        # Under its whole name too, since another goal may make another a.out.
        name = f"{output} {len(self._made)}"
        self._made[_key(name)] = self._made[_key(output or "a.out")] = inputs
        return BuildStep(False, (name,))

    def _made_from(self, name: str) -> list[str]:
        words, seen = [name], set()
        for word in words:
            key = f"lib{word[2:]}.a" if word.startswith("-l") else _key(word)
            self._tree.spend()
            if key in self._made and key not in seen:
                seen.add(key)
                words += self._made[key]
        return words


def _key(path: str) -> str:
    """Files that are made are known by their bare names, since `cd` and variables hide their folders."""
    return posixpath.basename(path).removesuffix(".exe")


def _java(words: list[str]) -> BuildStep | None:
    pairs = pairwise(["", *words])
    named = (word for before, word in pairs if not word.startswith("-") and before not in JAVA_OPTIONS_WITH_A_VALUE)
    name = next(named, "")
    if not name or "-jar" in words:
        return None
    return BuildStep(True, (name,)) if name.endswith(".java") else BuildStep(True, main_class=name.replace("/", "."))


def _simple_commands(line: str) -> Iterator[list[str]]:
    """The words of each, without redirections and what only wraps it."""
    lexer = shlex.shlex(line.lstrip("@-+ \t").replace("\\", "/"), posix=True, punctuation_chars=True)
    lexer.whitespace_split = True
    try:
        tokens = [word for word in lexer if len(word) <= LONGEST_WORD]
    except ValueError:  # an unclosed quotation
        return
    for is_separator, group in groupby(tokens, lambda word: word != "" and not word.strip(";&|()")):
        words = [word for before, word in pairwise(["", *group]) if not re.match("[<>]", before) and word.strip("<>&")]
        first = next((index for index, word in enumerate(words) if not BEFORE_A_COMMAND.fullmatch(word)), None)
        if not is_separator and first is not None:
            yield words[first:]
