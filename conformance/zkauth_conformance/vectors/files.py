"""Vectors as files: `<family>/<verb>.json`, with large values raw beside it."""

import json
import re
from collections.abc import Iterable
from functools import partial
from hashlib import sha256
from itertools import groupby
from pathlib import Path
from typing import Any

from pydantic import Field

from zkauth import SPEC_VERSION
from zkauth_conformance import locate
from zkauth_conformance.reading.files import blaming, read_bytes
from zkauth_conformance.reading.text import decode_text
from zkauth_conformance.vectors.case import Case
from zkauth_conformance.wire import Json, Model

SCHEMAS = "schemas"

_LARGEST_FILE = 64 * 2**20
_LARGE_HEX = re.compile(r"(?:[0-9a-f]{2}){8192,}+")


class VectorFile(Model):
    """The cases of one operation."""

    schema_path: str = Field(alias="schema")
    """The path of this file's JSON Schema, from this file."""
    spec_version: str
    cases: list[Case]


def load(root: Path = locate.VECTORS) -> list[Case]:
    """Every case under `root`, with large values inlined as hex."""
    cases = []
    for path in sorted(root.glob("*/*.json")):
        if path.parent.name != SCHEMAS:
            with blaming(path):
                text = decode_text(read_bytes(path, limit=_LARGEST_FILE))
                document = json.loads(text, object_hook=partial(_inline, path.parent))
                cases += VectorFile.parse(document, lenient=True).cases
    return cases


def render(cases: Iterable[Case]) -> dict[str, bytes]:
    """The files, by relative path, that hold `cases`. Those of one operation must be adjacent."""
    files: dict[str, bytes] = {}
    for op, members in groupby(cases, key=lambda case: case.op):
        family, verb = op.split(".")
        large: dict[str, bytes] = {}
        listed = [_extract(case.model_dump(exclude_defaults=True), large) for case in members]
        document = {"schema": f"../{SCHEMAS}/vector-file.json", "spec_version": SPEC_VERSION, "cases": listed}
        files[f"{family}/{verb}.json"] = json_bytes(document)
        files |= {f"{family}/{name}": value for name, value in large.items()}
    return files


def json_bytes(document: Json) -> bytes:
    """ASCII only, so that no editor or tool can normalise a test string."""
    return json.dumps(document, indent=1).encode() + b"\n"


def _extract(value: Any, large: dict[str, bytes]) -> Any:
    if isinstance(value, dict):
        return {key: _extract(member, large) for key, member in value.items()}
    if isinstance(value, list):
        return [_extract(item, large) for item in value]
    if isinstance(value, str) and _LARGE_HEX.fullmatch(value):
        data = bytes.fromhex(value)
        name = f"{sha256(data).hexdigest()[:16]}.bin"  # By content, so that cases share a proof.
        large[name] = data
        return {"file": name}
    return value


def _inline(folder: Path, members: Json) -> Json | str:
    if members.keys() == {"file"}:
        return read_bytes(folder / Path(str(members["file"])).name).hex()
    return members
