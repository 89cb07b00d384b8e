"""Grammars of any shape, ambiguous and cyclic ones too: a transformation keeps every tree, or it refuses."""

from collections import Counter
from contextlib import suppress
from random import Random

import pytest

from grader.diagnostics import Unusable
from grader.evaluation.translator import Translator
from grader.transform.targets import transform
from tests.support.engine.transforming import all_strings, program_alike, rewritten_alike
from tests.support.engine.translating import scheme_of

INPUTS = all_strings("a b c", 4)


def tree_printer(seed):
    """Each production prints its number somewhere, and the root's attribute spells out the whole tree."""
    random, lines = Random(seed), []
    heads = "SAB"[: random.randint(1, 3)]
    for head in heads:
        for _ in range(random.randint(2, 3)):
            body = [
                random.choice(heads if random.random() < (0.3 if place else 0.5) else "abc")
                for place in range(random.choice([0, 1, 1, 2, 2, 3, 3]))
            ]
            items = [f"{each}{place}" if each in heads else f"'{each}'" for place, each in enumerate(body, 1)]
            tree = " || ".join([f"'({len(lines)}'", *(f"{item}.t" for item in items if item[0] in heads), "')'"])
            items.insert(random.randint(min(1, len(body)), len(body)), f"{{ print({len(lines)}) }}")
            lines.append(f"{head} -> {' '.join(items)} {{ {head}.t = {tree} }}")
    return scheme_of("\n".join(lines), form="scheme")


def accepted(seeds, target):
    """The schemes that have a short sentence, and that the transformation does not refuse."""
    for scheme in map(tree_printer, seeds):
        with suppress(Unusable):
            made, translator = transform(scheme, target), Translator(scheme)
            if any(translator.run(text).status == "ok" for text in INPUTS):
                yield scheme, [each.code for each in made.diagnostics]


@pytest.mark.long
@pytest.mark.parametrize("target", ["no-left-recursion", "markers", "stack-code"])
def test_a_rewritten_scheme_has_the_same_trees(target):
    changed = [scheme for scheme, codes in accepted(range(50), target) if "unchanged" not in codes]
    assert len(changed) >= 10
    for scheme in changed:
        rewritten_alike(scheme, target, INPUTS)


@pytest.mark.long
@pytest.mark.needs("sandbox", "python")
def test_a_program_finds_the_same_trees():
    notes = Counter()
    for scheme, codes in accepted(range(95), "python"):
        if {"left-recursion-removed", "left-factored", "lookahead", "tree-first"}.intersection(codes):
            program_alike(scheme, "python", INPUTS)
            notes.update(codes)
    assert min(notes[code] for code in ("left-recursion-removed", "left-factored", "lookahead")) >= 2
