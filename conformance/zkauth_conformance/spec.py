"""The requirements, as read from the text of the specification."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from zkauth_conformance import locate
from zkauth_conformance.markup import plain

_ID = re.compile(r"\{must\}`([^`]*)`")
_CLAUSE = re.compile(r"\{clause\}`([^`]*)`")
_WELL_FORMED = re.compile(r"[a-z0-9]+(-[a-z0-9]+)*\.[a-z0-9]+(-[a-z0-9]+)*")
_KEYWORD = re.compile(r"\b(MUST|SHALL|REQUIRED)\b")
_ITEM = re.compile(r"\s*(\d+\.|[-*]|\|) ")


@dataclass(frozen=True)
class Paragraph:
    """A paragraph, list item or table row."""

    page: str
    line: int
    text: str

    @property
    def source(self) -> str:
        return f"spec/{self.page}:{self.line}"


@dataclass(frozen=True)
class Requirement:
    id: str
    sentence: str
    page: str
    source: str
    clauses: dict[str, str] = field(default_factory=dict)
    """The sentence of each clause, by its name. A requirement that is one condition has none."""


def paragraphs(root: Path) -> Iterator[Paragraph]:
    for path in sorted(root.rglob("*.md")):
        block: list[str] = []
        fenced = False
        for number, line in enumerate([*path.read_text("utf-8").splitlines(), ""], start=1):
            fenced ^= line.startswith("```")
            outside = fenced or line.startswith("```") or not line.strip()
            if block and (outside or _ITEM.match(line)):
                yield Paragraph(path.relative_to(root).as_posix(), number - len(block), " ".join(block))
                block = []
            if not outside:
                block.append(line.strip())


@cache
def requirements(root: Path = locate.SPEC) -> dict[str, Requirement]:
    """A clause belongs to the requirement before it."""
    stated: list[Requirement] = []
    for paragraph in paragraphs(root):
        if found := _ID.search(paragraph.text):
            sentence = plain(paragraph.text[found.end() :])
            stated.append(Requirement(found[1], sentence, paragraph.page, paragraph.source))
        elif found := _CLAUSE.search(paragraph.text):
            stated[-1].clauses[found[1]] = plain(paragraph.text[found.end() :])
    return {requirement.id: requirement for requirement in stated}


def faults(root: Path = locate.SPEC) -> Iterator[tuple[str, str]]:
    """Each place where the text breaks its own rule of one id for each requirement, and how."""
    seen = set()
    for paragraph in paragraphs(root):
        ids = _ID.findall(paragraph.text)
        binding = _KEYWORD.search(re.sub(r"`[^`]*`", "", paragraph.text))
        if binding and not ids:
            yield paragraph.source, f"a {binding[0]} has no id"
        if len(ids) > 1 or (ids and not binding):
            yield paragraph.source, "an id needs a paragraph of its own, with a MUST"
        for id in ids:
            if id in seen or not _WELL_FORMED.fullmatch(id):
                yield paragraph.source, f"the id {id} is {'used twice' if id in seen else 'malformed'}"
            seen.add(id)
