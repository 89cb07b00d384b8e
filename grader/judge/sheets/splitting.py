"""Splits one student's hand-in into a part for each question. docs/sheets.md gives the rules."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

from grader.diagnostics import Unusable
from grader.exercise.settings import COMPUTED, MARKED
from grader.files.archive import is_litter, is_zip, unpack
from grader.files.documents import PHOTO_SUFFIXES
from grader.judge.intake.files import BUILD_FOLDER, OWN_EXTENSIONS, ZIPS_WITHIN_ZIPS
from grader.judge.intake.schemes import OTHER_ARCHIVES, SCHEME_EXTENSIONS
from grader.judge.sheets.fits import Fit
from grader.judge.sheets.labels import LabelTree
from grader.judge.sheets.model import Part, Presence, Sought, Whereabouts
from grader.judge.sheets.programs import (
    Files,
    Trying,
    fenced_blocks,
    is_source,
    matched,
    program_in,
    programs_among,
    with_helpers,
)
from grader.judge.sheets.schemes import SchemeMatching
from grader.judge.sheets.sections import Paper, Section, read_paper
from grader.messages import Message, message
from grader.notation.patterns import WRITTEN_ARROW
from grader.sandbox.building.refusals import is_among_samples
from grader.sandbox.building.source import extension
from grader.sandbox.languages import language_of
from grader.sandbox.recipes import is_recipe

MOST_PAPERS = 60
MOST_UNPACKED = 128 << 20
FOR_A_PERSON = {
    *PHOTO_SUFFIXES,
    *OTHER_ARCHIVES,
    ".gif",
    ".bmp",
    ".svg",
    ".doc",
    ".odt",
    ".rtf",
    ".pages",
    ".wps",
    ".pptx",
    ".ipynb",
    ".json",
}
_SKIPPED = re.compile(
    r"(?i)\W*(?:(?:answer|solution|解答?|答案?)\W*)?(?:(?:sorry\W*)?(?:i\W+(?:ha(?:ve|d) )?)?(?:"
    r"skip(?:ped|ping)?|omitted|(?:left )?blank|todo|tbd|n/?a|no (?:answer|idea|time)|ran out of time|"
    r"(?:did|could|do)(?: not|n.t) (?:do|finish|attempt|answer|solve|work|figure|know|get|have time)"
    r"|not (?:done|attempted|answered|solved))\b"
    r"|(?:[本这此]题|我)?(?:不会|未做|没做|未完成|未作答|没写|跳过|放弃|略|来不及|没来得及))[^=→>{]{0,40}"
)
_LIKE_AN_ANSWER = re.compile(r"\w\.\w+ *(?::?=|←)|\b(?:main|print|gen|emit) ?\(|^def |\$\$ *=")
_BARE_PRODUCTION = re.compile(rf"(?:\S{{1,20}} ?(?:{WRITTEN_ARROW})|\|)(?!.*(?:print|emit|gen))[^{{}}=←.]{{0,200}}")
_AN_ESSAY = re.compile(r"(?:[^\W\d]{2,}\W+){12}|[\u3400-\u9fff\W]{30}")


@dataclass(frozen=True)
class Split:
    parts: tuple[Part, ...]  # one for each question, in order
    files: Files  # all that was handed in, with its zips opened
    papers: tuple[Paper, ...]


def split(questions: Sequence[Sought], files: Files, trying: Trying | None = None) -> Split:
    """Unusable if a zip cannot be opened. With no `trying`, only names tell one program from another."""
    splitter = _HandInSplitter(questions, opened(files), trying)
    return Split(tuple(map(splitter.part_for, questions)), splitter.files, tuple(splitter.papers))


def opened(files: Files) -> dict[str, bytes]:
    """A zip becomes a folder of its name, since that may be a label. One folder round everything has none."""
    found = {name: data for name, data in files.items() if not is_litter(name)}
    for _ in range(ZIPS_WITHIN_ZIPS):
        for name in [name for name, data in found.items() if is_zip(name, data)]:
            if sum(map(len, found.values())) < MOST_UNPACKED:
                inside, folder = unpack(name, found.pop(name)), f"{PurePosixPath(name).with_suffix('')}/" * bool(found)
                found = {folder + path: data for path, data in inside.items()} | found
    return {name: data for name, data in sorted(found.items()) if not BUILD_FOLDER.search(name)}


class _HandInSplitter:
    def __init__(self, questions: Sequence[Sought], files: Files, trying: Trying | None) -> None:
        titles = [(each.exercise.title, each.exercise.settings.title_zh, each.name) for each in questions]
        outline = LabelTree([each.label for each in questions], titles)
        self.files, self.paths = files, dict(zip(questions, outline.leaves, strict=True))
        self.named = {name: outline.of_file(name, files) for name in files}
        unnamed = {name: files[name] for name in files if self.named[name] not in outline.leaves}
        self.programs: dict[Sought, Files] = {}
        for question in questions:
            own = {name: files[name] for name in files if self.named[name] == self.paths[question]}
            if any(question.takes(language_of([name])) for name in own if language_of([name])):
                self.programs[question] = with_helpers(own, unnamed)
        self.papers: list[Paper] = []
        self.unread: list[str] = []  # what only a person can look into
        for name in (name for name in files if not any(name in each for each in self.programs.values())):
            self._read(name, outline)
        self.sections = [section for paper in self.papers for section in paper.sections]
        schemes = {each: path for each, path in self.paths.items() if each.takes() and each not in self.programs}
        self.schemes = SchemeMatching(schemes, self.paths, self.sections)
        self.skipped = [each for each in questions if self._is_skipped(each)]
        self.schemes.match(self.skipped)
        self.stray_programs = self._match_programs(unnamed, trying)

    def _read(self, name: str, outline: LabelTree) -> None:
        content, suffix = self.files[name], extension(name)
        if is_source(name) or is_recipe(name) or is_among_samples(name):
            return
        is_text = suffix in SCHEME_EXTENSIONS or any(arrow.encode() in content for arrow in ("->", "→"))
        if is_text and suffix not in FOR_A_PERSON and len(self.papers) < MOST_PAPERS:
            with suppress(Unusable):
                self.papers.append(read_paper(name, content, outline, self.named[name]))
                return
        # Beside a program, a file of an unknown kind is its data, or what its tools have left.
        if suffix in FOR_A_PERSON or (suffix and suffix in SCHEME_EXTENSIONS) or not language_of(self.files):
            self.unread.append(name)

    def _match_programs(self, unnamed: Files, trying: Trying | None) -> list[Files]:
        for question in (each for each in self.paths if not self._has_an_answer(each)):
            for section in self._own(question):
                if program := program_in(section.paper.excerpt(section.lines)[1], question):
                    self.programs[question] = program
        used = {name for program in self.programs.values() for name in program}
        used |= {paper.name for paper in self.papers if extension(paper.name) != ".txt"} | set(self.unread)
        programs = programs_among({name: unnamed[name] for name in unnamed if name not in used or is_source(name)})
        programs = [each for each in programs if not used.issuperset(name for name in each if is_source(name))]
        empty = [each for each in self.paths if not self._has_an_answer(each) and each not in self.skipped]
        taken, strays = matched(programs, list(self.paths), empty, trying)
        self.programs |= taken
        return strays

    def _has_an_answer(self, question: Sought) -> bool:
        return question in self.programs or (question in self.schemes.taken and bool(self.schemes.pieces_of(question)))

    def _own(self, question: Sought) -> list[Section]:
        return [section for section, owner in self.schemes.owners.items() if owner is question]

    def _own_files(self, question: Sought) -> list[str]:
        """Those that are named after it, and are no papers."""
        papers = {paper.name for paper in self.papers}
        return [name for name, path in self.named.items() if path == self.paths[question] and name not in papers]

    def _is_skipped(self, question: Sought) -> bool:
        """Whether the student says so under its label, and has written nothing else there."""
        if question.exercise.settings.ask == MARKED:
            return False  # `N/A` may be the answer, and `不会` is also "it will not"
        said = [line for section in self._own(question) for line in _own_words(section, question)]
        return bool(said) and all(map(_SKIPPED.fullmatch, said)) and not self._own_files(question)

    def part_for(self, question: Sought) -> Part:
        if question in self.programs:
            program = self.programs[question]
            places = [Whereabouts(name) for name in program if name in self.files] or self._cut_out(question).places
            return Part(Presence.FOUND, program, tuple(places))
        if question in self.skipped:
            return Part(Presence.MISSING)
        part, doubt = self._cut_out(question), self.schemes.doubts.get(question)
        if self._has_an_answer(question):
            doubt = None if self.schemes.fit_of(question) >= Fit.CASES else doubt or self._stray_program(question)
        elif not self._holds_work(question):
            doubt = doubt or next(self._unexplained(question), None)
            if doubt is None:
                return Part(Presence.MISSING)
        elif question.is_a_translator and not all(
            is_source(name) or extension(name) in OWN_EXTENSIONS for name in part.files
        ):
            doubt = doubt or message(
                "sheets.no-answer-read"
            )  # of a scheme's or a program's own file, the judge says more
        else:
            doubt = doubt or self._stray_program(question)
        return replace(part, outcome=Presence.UNSURE, doubt=doubt) if doubt else part

    def _holds_work(self, question: Sought) -> bool:
        sections = self._own(question)
        has_pictures = any(each.shows_a_picture or each.paper.has_pictures for each in sections)
        return bool(self._own_files(question)) or has_pictures or any(_own_words(each, question) for each in sections)

    def _cut_out(self, question: Sought) -> Part:
        files = {name: self.files[name] for name in self._own_files(question)}
        places = list(map(Whereabouts, files))
        is_scheme = question in self.schemes.taken
        sections = [*self._own(question), *(piece.section for piece in self.schemes.taken.get(question, ()))]
        for paper in dict.fromkeys(section.paper for section in sections):
            own = [section for section in sections if section.paper is paper]
            lines = {n for each in own for n in (self.schemes.lines_for(question, each) if is_scheme else each.lines)}
            if len(lines) == len(paper.lines) and not paper.headings:
                files[paper.name] = paper.content
                places.append(Whereabouts(paper.name))
            else:
                name, text = paper.excerpt(lines)
                files[name] = text.encode()
                shown = [n for each in self._own(question) if each.paper is paper for n in each.lines]
                shown += [
                    n
                    for each in self.schemes.taken.get(question, ())
                    if each.section.paper is paper
                    for n in each.lines
                ]
                written = [n for n in shown if paper.lines[n - 1].strip()] or [1]
                places.append(Whereabouts(paper.name, (min(written), max(written)), paper.pages_of(shown)))
        if question.exercise.settings.ask in COMPUTED:
            files = _as_an_answer_file(files, question, self._own(question))
        return Part(Presence.FOUND, files, tuple(places))

    def _stray_program(self, question: Sought) -> Message | None:
        strays = (each for each in self.stray_programs if question.takes(language_of(each)))
        names = tuple(name for program in strays for name in program if is_source(name))
        return message("sheets.whose", names=names[:5]) if names else None

    def _unexplained(self, question: Sought) -> Iterator[Message]:
        """What the hand-in holds that may be this question's answer, though nothing says so."""
        path = self.paths[question]
        yield from filter(None, [self._stray_program(question)])
        if unread := tuple(name for name in self.unread if path[: len(self.named[name])] == self.named[name]):
            yield message("sheets.whose", names=unread[:5])
        used = {piece.section for pieces in self.schemes.taken.values() for piece in pieces}
        for paper in (each for each in self.papers if path[: len(each.own)] == each.own):
            if path in paper.joined:
                yield message("sheets.joint", name=paper.name, line=paper.joined[path])
            free = [each for each in paper.sections if each not in self.schemes.owners]
            if paper.has_pictures or any(each.shows_a_picture for each in free):
                yield message("sheets.pictures", name=paper.name)
            if question.is_a_translator:
                loose = (replace(each, lines=tuple(self.schemes.loose_lines(each))) for each in free)
                if any(_LIKE_AN_ANSWER.search(line) for each in loose for line in _own_words(each, *self.paths)):
                    yield message("sheets.no-label", name=paper.name)
                is_likely = not paper.headings and used.isdisjoint(free) and _has_an_essay(free, question)
            else:
                is_unlabelled = not paper.headings and extension(paper.name) not in OWN_EXTENSIONS
                has_foreign_label = any(not each.path for each in paper.headings)
                is_likely = (
                    is_unlabelled
                    or has_foreign_label
                    or _has_an_essay(paper.sections if question.exercise.settings.ask == MARKED else free, question)
                )
            if is_likely and not self._own(question):
                yield message("sheets.no-label", name=paper.name)


def _has_an_essay(sections: Sequence[Section], question: Sought) -> bool:
    return any(_AN_ESSAY.search(line[:400]) for section in sections for line in _own_words(section, question))


def _own_words(section: Section, *questions: Sought) -> list[str]:
    """Its lines, less those that are copied from these questions. A grammar with no rules counts as copied."""
    copied = _letters(" ".join(each.wording for each in questions))
    shortest = 3 if questions[0].takes() else 12  # a short answer, such as a number, may well occur in the question
    said = (line for line in section.said if not (questions[0].takes() and _BARE_PRODUCTION.fullmatch(line)))
    own = (line for line in said if len(_letters(line)) < shortest or _letters(line) not in copied)
    return [
        line
        for line in own
        if not re.fullmatch(r"(?i)\W*(?:(?:my )?answer|solution|解答?|答案?|\d+ ?(?:points|pts|分))\W*", line)
    ]


def _letters(text: str) -> str:
    return re.sub(r"[\s`*$>#]", "", text.replace("→", "->")).casefold()


def _as_an_answer_file(files: dict[str, bytes], question: Sought, sections: Sequence[Section]) -> dict[str, bytes]:
    """Of a report's section, its one block of code, or else what it says."""
    if len(sections) != 1 or len(files) != 1 or files.get(sections[0].paper.name) == sections[0].paper.content:
        return files
    section = sections[0]
    said = _own_words(section, question)
    blocks = fenced_blocks(section.paper.excerpt(section.lines)[1])
    codes = [code for _, code in blocks if not set(map(str.strip, code.splitlines())).isdisjoint(said)]
    text = codes[0] if len(codes) == 1 else "\n".join(said) + "\n"
    return {
        "answer.json"
        if text.lstrip().startswith('{"') or text.lstrip().startswith("{\n")
        else "answer.txt": text.encode()
    }
