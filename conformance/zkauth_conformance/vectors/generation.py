"""Making a set of vectors, and comparing one with what the recipes make."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from zkauth_conformance.errors import UsageError
from zkauth_conformance.progress import track
from zkauth_conformance.reading.files import write_file
from zkauth_conformance.vectors import aztec, files, schemas
from zkauth_conformance.vectors.case import Case
from zkauth_conformance.vectors.recipes import SHIPPED_SEED, Recipe, all_recipes


def generate(recipes: Sequence[Recipe[Any]], seed: bytes) -> list[Case]:
    """A case that cannot be proved again keeps its shipped input, on which the reference gives its verdict."""
    shipped = {case.id: case for case in files.load()} if any(map(lacks_setup, recipes)) else {}
    cases = []
    for recipe in track(recipes, "Generating"):
        if not lacks_setup(recipe):
            cases.append(recipe.case(seed))
        elif recipe.id in shipped:
            cases.append(recipe.case_of(shipped[recipe.id].input))
        else:
            raise UsageError(f"{recipe.id} is not shipped, and making it needs --srs DIR")
    return cases


def lacks_setup(recipe: Recipe[Any]) -> bool:
    return recipe.setup == "aztec" and not aztec.is_available()


def save(cases: Sequence[Case], root: Path) -> None:
    """Write `cases` and the schemas. Other cases already under `root` stay, if they are still declared."""
    before = files.load(root)
    known = {case.id: case for case in [*before, *cases]}
    rendered = _rendered(known)
    for name, data in rendered.items():
        write_file(root / name, data)
    for name in files.render(before).keys() - rendered.keys():
        if re.fullmatch(r"[^/]+/[0-9a-f]{16}\.bin", name):
            (root / name).unlink(missing_ok=True)


def differences(recipes: Sequence[Recipe[Any]], root: Path) -> Iterator[str]:
    """How the set under `root` departs from what `recipes` make, the declared ids and the schemas."""
    stored = {case.id: case for case in files.load(root)}
    declared = {recipe.id for recipe in all_recipes()}
    yield from (f"{id}: missing" for id in sorted(declared - stored.keys()))
    yield from (f"{id}: no generator makes it" for id in sorted(stored.keys() - declared))
    for case in generate(recipes, SHIPPED_SEED):
        if case.id in stored and case != stored[case.id]:
            fields = [name for name, value in case if value != getattr(stored[case.id], name)]
            yield f"{case.id}: differs in {', '.join(fields)}"
    # In the stored order: that of the recipes depends on which of their modules was imported first.
    rendered = files.render(case for case in stored.values() if case.id in declared) | schemas.render()
    present = {path.relative_to(root).as_posix() for path in root.glob("*/*")}
    yield from (f"{name}: no case refers to it" for name in sorted(present - rendered.keys()))
    for name, data in rendered.items():
        if name not in present or (root / name).read_bytes() != data:
            yield f"{name}: not as `zkauth vectors generate` writes it"


def _rendered(cases: dict[str, Case]) -> dict[str, bytes]:
    return files.render(cases[recipe.id] for recipe in all_recipes() if recipe.id in cases) | schemas.render()
