"""Which rules belong to which production, where no drawn line parts the rows of a table."""

import math
import re
from dataclasses import replace
from functools import cache
from itertools import pairwise

from grader.files.line_kinds import has_rule, is_alternative, is_production
from grader.files.pdf.layout.phrases import Line, lined_up, phrase_of
from grader.files.pdf.page import Box, Run

_MOST_RULES = 16  # lines beside one production
_OFF_CENTRE = 0.55  # of the type size
_OWNER = re.compile(r"(?<![\w′'’])([A-Z][\w′'’]*) ?\. ?[^\W\d]")


def starts_row(line: Line) -> bool:
    return is_production(line.text) or is_alternative(line.text)


def shared_out(productions: list[Line], rules: list[Line], bars: list[Box]) -> list[list[Line]]:
    """The lines beside each production."""
    return _centred_if_likelier(productions, rules, bars) or _from_the_top(productions, rules)


def with_productions_first(lines: list[Line], bars: list[Box]) -> list[Line]:
    """Lifts each production that is centred beside its rules to the first of them."""
    lines = lines[:1] + [_parted_under(*pair) for pair in pairwise(lines)]
    done: list[Line] = []
    index = 0
    while index < len(lines):
        above, end, gutter = _table_at(lines, index, done)
        if end == index:
            done.append(lines[index])
            index += 1
            continue
        block = done[len(done) - above :] + lines[index:end]
        del done[len(done) - above :]
        done += _lifted(block, gutter, bars)
        index = end
    return done


def _parted_under(upper: Line, line: Line) -> Line:
    """A table's widest production may all but touch its rule, which starts where the rule above it does."""
    first, rule = line.phrases[0], upper.phrases[-1]
    words = first.words or []
    cut = next((index for index, word in enumerate(words) if abs(word.left - rule.left) < 0.3), 0)
    if not cut or not words[cut].text.startswith(" ") or not has_rule(rule.text) or is_production(rule.text):
        return line
    production, rest = phrase_of(words[:cut]), phrase_of(words[cut:])
    if not is_production(production.text) or re.search("[{=]", production.text) or not has_rule(rest.text):
        return line
    return replace(line, phrases=[production, rest, *line.phrases[1:]])


def _table_at(lines: list[Line], start: int, earlier: list[Line]) -> tuple[int, int, float]:
    """For a production: how many lines before it are in its table, where that ends, and where its columns part."""
    first = lines[start]
    count = next((n for n in (1, 2, 3, 4) if re.search(r"(→|⟶|->|::=)\s*\S", _side(first, n).text)), 0)
    if first.rows or not count or not is_production(_side(first, count).text) or has_rule(_side(first, count).text):
        return 0, start, 0
    low, high = first.phrases[:count][-1].right, math.inf

    def fits(line: Line, neighbour: Line) -> bool:
        nonlocal low, high
        left = [phrase for phrase in line.phrases if phrase.left < low]
        right = line.phrases[len(left) :]
        if line.rows or abs(line.base - neighbour.base) > 4 * line.size:
            return False
        if left and not (starts_row(Line(left, line.base)) or _is_rest_of_body(left, first)):
            return False
        while left and right and right[0].right < high < math.inf and not has_rule(right[0].text):
            left.append(right.pop(0))
        new_low, new_high = max([low, *(run.right for run in left)]), min([high, *(run.left for run in right)])
        if new_low >= new_high:
            return False
        low, high = new_low, new_high
        return True

    end = start
    while end < len(lines) and fits(lines[end], lines[max(end - 1, start)]):
        end += 1
    above, below = 0, first
    for line in reversed(earlier):
        if line.left < low or not fits(line, below):
            break
        above, below = above + 1, line
    return above, end, low


def _side(line: Line, count: int) -> Line:
    return Line(line.phrases[:count], line.base)


def _is_rest_of_body(phrases: list[Run], production: Line) -> bool:
    text = " ".join(phrase.text for phrase in phrases)
    return phrases[0].left > production.left - 1 and bool(re.fullmatch(r"[A-Za-z0-9₀-₉′'’ ;,()\[\]]{1,16}", text))


def _lifted(block: list[Line], gutter: float, bars: list[Box]) -> list[Line]:
    phrases = [phrase for line in block for phrase in line.phrases]
    rules = lined_up([phrase for phrase in phrases if phrase.left > gutter])
    left = lined_up([phrase for phrase in phrases if phrase.left <= gutter])
    # What follows the last rule is no part of the table, unless it is a production.
    after = [line for line in left if rules and line.base > rules[-1].base + line.size / 2]
    productions = whole_productions([line for line in left if not any(line is other for other in after)])
    if not rules or not productions:
        return block
    actions = [rule for rule in rules if rule.text.lstrip().startswith("{")]
    if any(abs(action.base - line.base) < line.size / 4 for line in left if not starts_row(line) for action in actions):
        return block  # a scheme set as in the textbook: a symbol a line, each beside the action that follows it
    above = [line for line in rules if line.base < productions[0].base - line.size / 3]
    are_level = all(any(abs(rule.base - line.base) < line.size / 4 for rule in rules) for line in productions)
    if are_level and _strangers(productions[0], above):
        return block  # the last rules of a row that began on the page before
    # A caption, or the header of one column, may stand above the rules.
    for head in range(1 + (not has_rule(rules[0].text))):
        if groups := _centred_if_likelier(productions, rules[head:], bars):
            return rules[:head] + _rows(productions, groups) + after
    first = rules[0]
    if above and any(0 < first.base - bar.top < 2 * first.size and bar.left < productions[0].left + 1 for bar in bars):
        return _rows(productions, _from_the_top(productions, rules)) + after  # a header row is set from its foot
    return block


def _rows(productions: list[Line], groups: list[list[Line]]) -> list[Line]:
    lines = []
    for production, rules in zip(productions, groups, strict=True):
        lines += [Line(production.phrases + rules[0].phrases, rules[0].base) if rules else production, *rules[1:]]
    return lines


def whole_productions(lines: list[Line]) -> list[Line]:
    """A line that starts no row is the rest of the one before it."""
    whole: list[Line] = []
    for line in lines:
        if whole and not starts_row(line):
            *others, last = whole[-1].phrases
            longer = replace(last, text=f"{last.text} {line.text}")
            whole[-1] = Line([*others, longer], whole[-1].base, last_base=line.last_base)
        else:
            whole.append(line)
    return whole


def _from_the_top(productions: list[Line], rules: list[Line]) -> list[list[Line]]:
    groups: list[list[Line]] = [[] for _ in productions]
    for rule in rules:
        above = sum(production.base < rule.base + 0.4 * rule.size for production in productions)
        groups[max(above - 1, 0)].append(rule)
    return groups


def _centred_if_likelier(productions: list[Line], rules: list[Line], bars: list[Box]) -> list[list[Line]] | None:
    centred = _centred(productions, rules)
    if not centred:
        return None
    centred[-1] += rules[sum(map(len, centred)) :]  # what follows the table, such as a figure's labels
    topped = _from_the_top(productions, rules)
    pairs = zip(productions, topped, strict=True)
    if not all(abs(group[0].base - line.base) < 0.25 * line.size for line, group in pairs if group):
        return centred
    # Rows of two, two and one lines from the top look just like rows of one, three and one that are centred.
    evidence = [(_parting(groups, bars), -sum(map(_strangers, productions, groups))) for groups in (centred, topped)]
    return centred if evidence[0] > evidence[1] else None


def _centred(productions: list[Line], rules: list[Line]) -> list[list[Line]] | None:
    """The split of the rules that best puts each production at the middle of its own, or else at their top."""

    @cache
    def best(row: int, start: int) -> tuple[float, tuple[int, ...]]:
        if row == len(productions):
            return (start < len(rules)), ()
        line = productions[row]
        options: list[tuple[float, tuple[int, ...]]] = []
        if row and all(abs(rule.base - line.base) > line.size for rule in rules):
            cost, ends = best(row + 1, start)  # a production with no rules
            options.append((cost, (start, *ends)))
        for end in range(start + 1, min(start + _MOST_RULES, len(rules)) + 1):
            off = abs(rules[start].base + rules[end - 1].last_base - line.base - line.last_base) / 2 / line.size
            if off < _OFF_CENTRE or abs(rules[start].base - line.base) < line.size / 4:  # or it is set at the top
                cost, ends = best(row + 1, end)
                options.append((cost + min(off, _OFF_CENTRE) + _strangers(line, rules[start:end]), (end, *ends)))
        return min(options, default=(math.inf, ()))

    cost, ends = best(0, 0)
    return [rules[start:end] for start, end in pairwise((0, *ends))] if cost < math.inf else None


def _parting(groups: list[list[Line]], bars: list[Box]) -> bool:
    """Whether the rows are further apart than the lines within them, or have drawn lines between them."""

    def distance(upper: Line, lower: Line) -> float:
        is_ruled = any(upper.base < bar.top < lower.base and bar.left < upper.left - upper.size for bar in bars)
        return (lower.base - upper.last_base) / upper.size + is_ruled

    within = [distance(*pair) for group in groups for pair in pairwise(group)]
    between = [distance(upper[-1], lower[0]) for upper, lower in pairwise(filter(None, groups))]
    return min(between, default=0) > max(within, default=0) + 0.1


def _strangers(production: Line, rules: list[Line]) -> int:
    """How often the rules name an attribute of a symbol that is not in the production."""
    owners = (owner for rule in rules for owner in _OWNER.findall(rule.text))
    return sum(owner not in production.text for owner in owners)
