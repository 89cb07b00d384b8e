"""Which commands each goal of a Makefile would run."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from grader.sandbox.recipes.commands import COMPILED, OBJECTS, BuildStep, Commands
from grader.sandbox.recipes.make_variables import CHARACTERS_A_STEP, DEEPEST, Variables, stem_in
from grader.sandbox.recipes.model import SourceTree, Start

RUNNING_GOALS = ("run", "start", "exec", "execute")
MAIN_GOALS = (*RUNNING_GOALS, "all", "default", "main")
WHOLE_TESTS = ("test", "check")
TESTING_GOAL = re.compile(r"test|check|debug|demo|example|bench", re.IGNORECASE)
ASSIGNMENT = re.compile(r"(?:(?:export|override)\s++)?([\w.-]++)\s*+(:{0,3}=|[?+!]=)\s*+(.*)")
CONDITION = re.compile(r"(else\s++)?if(n?)(eq|def)\b\s*+(.*)")


@dataclass
class MakeRule:
    prerequisites: list[str] = field(default_factory=list)
    commands: list[str] = field(default_factory=list)
    stem: str = ""


def starts_in_makefile(text: str, tree: SourceTree) -> list[Start]:
    """What `make run` starts, then what a bare `make` starts or links, and then, less surely, what other goals do."""
    makefile, commands = Makefile(text, tree), Commands(tree)
    goals = [target for target in makefile.rules if "%" not in target and not re.fullmatch(r"\.[\w.]+", target)]
    default = makefile.variables.expand("$(.DEFAULT_GOAL)").split() or goals[:1]
    ordered = dict.fromkeys([*(goal for goal in RUNNING_GOALS if goal in goals), *default, *goals])
    steps = {goal: [(target, commands.read(line)) for target, line in makefile.lines(goal, set())] for goal in ordered}
    starts: list[Start] = []
    for goal, done in steps.items():
        if goal in RUNNING_GOALS or goal in default:
            running = _final_runs([(target, found) for target, found in done if target in MAIN_GOALS])
            starts += commands.starts(running, f"{goal} runs", is_sure=True)
            is_a_test = TESTING_GOAL.search(goal) is not None and bool(_final_runs(done))
            linking = [step for _, found in done for step in found if not step.runs]
            starts += commands.starts(linking, f"{goal} links", is_sure=not is_a_test)
    # Goals such as `lexer` and `parser` are rivals, in whichever order they stand.
    for goal in sorted(steps, key=lambda goal: goal not in WHOLE_TESTS):
        starts += commands.starts(_final_runs(steps[goal]), goal if goal in WHOLE_TESTS else "", is_sure=False)
    return starts


def _final_runs(done: list[tuple[str, list[BuildStep]]]) -> list[BuildStep]:
    """What is run to make a file, or before the last linking, only generates a part of the program."""
    running: list[BuildStep] = []
    for target, found in done:
        for step in found:
            if not step.runs:
                running.clear()
            elif "." not in target:
                running.append(step)
    return running


class Makefile:
    def __init__(self, text: str, tree: SourceTree) -> None:
        self._tree = tree
        self.variables = Variables(tree)
        self.rules: dict[str, MakeRule] = {}
        current: list[MakeRule] = []
        for line in self._lines_in_force(text):
            plain = line.partition("#")[0].strip()
            assignment = ASSIGNMENT.fullmatch(plain)
            # An editor may have turned the tab into blanks.
            if current and (line.startswith("\t") or (line.startswith(" ") and not assignment)):
                tree.spend(len(current))
                for rule in current:
                    rule.commands.append(line.strip())
            elif assignment:
                self.variables.assign(*assignment.groups())
                current = []
            elif plain:
                current = self._add_rules(plain)

    def lines(self, target: str, seen: set[str], depth: int = 0) -> Iterator[tuple[str, str]]:
        """The commands that would make the target from nothing, each with the target that it belongs to."""
        self._tree.spend(1 + len(target) // CHARACTERS_A_STEP)
        if target in seen or depth > DEEPEST:
            return
        seen.add(target)
        rule = self._rule_for(target)
        for prerequisite in rule.prerequisites:
            yield from self.lines(prerequisite, seen, depth + 1)
        self._tree.spend(sum(map(len, rule.prerequisites)) // CHARACTERS_A_STEP)
        automatic = {"@": target, "*": rule.stem, "<": "".join(rule.prerequisites[:1])}
        automatic |= dict.fromkeys("^+?", " ".join(rule.prerequisites))
        for command in rule.commands:
            yield target, self.variables.expand(command, automatic)

    def _rule_for(self, target: str) -> MakeRule:
        """Its own, or a pattern rule, or make's built-in rule for linking. An object needs none: its name tells."""
        own = self.rules.get(target, MakeRule())
        if own.commands or target.endswith((*OBJECTS, *COMPILED)):
            return own
        self._tree.spend(len(self.rules))
        for pattern, rule in self.rules.items():
            if "%" in pattern and rule.commands and (stem := stem_in(pattern, target)):
                self._tree.spend(len(rule.prerequisites) * (1 + len(stem) // CHARACTERS_A_STEP))
                needed = [name.replace("%", stem, 1) for name in rule.prerequisites]
                if all(self._tree.find(name, COMPILED) for name in needed[:1]):
                    return MakeRule([*needed, *own.prerequisites], rule.commands, stem)
        if "." not in target and self._tree.find(target, COMPILED):
            return MakeRule([f"{target}.o", *own.prerequisites], ["cc -o $@ $^"])
        return own

    def _add_rules(self, line: str) -> list[MakeRule]:
        heading, semicolon, command = line.partition(";")
        targets, *parts = re.split(":+", self.variables.expand(heading))
        if not parts or "=" in parts[-1]:  # no rule, or a variable for one target
            return []
        rules = []
        for target in targets.split():
            stem = (stem_in(parts[0].strip(), target) or "") if len(parts) > 1 else ""
            names = parts[-1].partition("|")[0].split()
            self._tree.spend(1 + len(names) * (1 + len(stem) // CHARACTERS_A_STEP))
            rule = self.rules.setdefault(target, MakeRule(stem=stem))
            rule.prerequisites += [name.replace("%", stem, 1) if stem else name for name in names]
            rule.commands += [command] if semicolon else []
            rules.append(rule)
        return rules

    def _lines_in_force(self, text: str) -> Iterator[str]:
        """Without the branches that are not taken, and the bodies of `define`."""
        levels: list[list[bool]] = []  # of each open conditional, which of its branches so far hold
        for line in text.replace("\\\n", " ").split("\n"):
            self._tree.spend(len(levels))
            plain = line.partition("#")[0].strip()
            if found := CONDITION.fullmatch(plain):
                if not (found[1] and levels):
                    levels.append([])
                levels[-1].append(not any(levels[-1]) and self._holds(found[3], found[4]) != bool(found[2]))
            elif plain.startswith("define "):
                levels.append([False])
            elif plain == "else" and levels:
                levels[-1].append(not any(levels[-1]))
            elif plain in ("endif", "endef"):
                del levels[-1:]
            elif all(branches[-1] for branches in levels):
                yield line

    def _holds(self, test: str, operands: str) -> bool:
        text = self.variables.expand(operands)
        if test == "def":
            return bool(self.variables.values.get(text))
        left, _, right = text[1:-1].partition(",") if text.startswith("(") else text.partition(" ")
        return left.strip("\"' ") == right.strip("\"' ")
