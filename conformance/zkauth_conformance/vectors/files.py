"""Vectors as files: `<family>/<verb>.json`, with large values raw beside it."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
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
_ALWAYS_RAW = 8 * 1024
_RAW_IF_REPEATED = 2 * 1024
_LONG_HEX = re.compile(f"(?:[0-9a-f]{{2}}){{{_RAW_IF_REPEATED},}}+")
_STEP = re.compile(r'\{\n +("name": "[^"]*"),\n +("value": "[0-9a-f]*")\n +\}')


class VectorFile(Model):
    """The cases of one operation."""

    schema_path: str = Field(alias="schema")
    """The path of this file's JSON Schema, from this file."""
    spec_version: str
    cases: list[Case]


def load(root: Path = locate.VECTORS, op: str = "*.*") -> list[Case]:
    """Every case under `root`, or those of one operation, with large values inlined as hex."""
    cases = []
    for path in sorted(root.glob(f"{op.replace('.', '/')}.json")):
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
        dumped = [case.model_dump(exclude_defaults=True) for case in members]
        names = _raw_files(dumped)
        listed = _extract(dumped, names)
        document = {"schema": f"../{SCHEMAS}/vector-file.json", "spec_version": SPEC_VERSION, "cases": listed}
        files[f"{family}/{verb}.json"] = json_bytes(document)
        files |= {f"{family}/{name}": bytes.fromhex(value) for value, name in names.items()}
    return files


def json_bytes(document: Json) -> bytes:
    """ASCII only, so that no editor or tool can normalise a test string. A step takes one line."""
    text = _STEP.sub(r"{\1, \2}", json.dumps(document, indent=1))
    return text.encode() + b"\n"


def _raw_files(cases: list[Json]) -> dict[str, str]:
    """The values that are kept beside the JSON, each with its file. Names are by content, so that cases share one."""
    names = {}
    for value, uses in Counter(_long_values(cases)).items():
        data = bytes.fromhex(value)
        if len(data) >= _ALWAYS_RAW or uses > 1:
            names[value] = f"{sha256(data).hexdigest()[:16]}.bin"
    return names


def _long_values(value: Any) -> Iterator[str]:
    if isinstance(value, dict | list):
        for member in value.values() if isinstance(value, dict) else value:
            yield from _long_values(member)
    elif isinstance(value, str) and _LONG_HEX.fullmatch(value):
        yield value


def _extract(value: Any, names: Mapping[str, str]) -> Any:
    if isinstance(value, dict):
        return {key: _extract(member, names) for key, member in value.items()}
    if isinstance(value, list):
        return [_extract(item, names) for item in value]
    if isinstance(value, str) and value in names:
        return {"file": names[value]}
    return value


def _inline(folder: Path, members: Json) -> Json | str:
    if members.keys() == {"file"}:
        return read_bytes(folder / Path(str(members["file"])).name).hex()
    return members
