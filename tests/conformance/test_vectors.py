import json
import re
import shutil
from collections import defaultdict

import jsonschema
import pytest
from support import zkauth

from zkauth_conformance import locate
from zkauth_conformance.patterns import select
from zkauth_conformance.registry import all_operations
from zkauth_conformance.vectors import files, generation
from zkauth_conformance.vectors.recipes import all_recipes

CASES = files.load()


def validator(name):
    return jsonschema.Draft202012Validator(json.loads((locate.VECTORS / f"schemas/{name}.json").read_text()))


@pytest.mark.parametrize("op", [op for op in all_operations() if not op.startswith("client.")])
def test_each_operation_has_vectors_that_fit_its_schemas(op):
    validator("vector-file").validate(
        json.loads((locate.VECTORS / f"{op.replace('.', '/')}.json").read_text())
    )
    cases = {case.id: case for case in CASES if case.op == op}
    inputs, outputs = validator(f"{op}.input"), validator(f"{op}.output")
    assert not inputs.is_valid({"unknown": 1})
    for case in cases.values():
        inputs.validate(case.input)
        assert case.description
        if case.reject:
            assert cases[case.base].reject is None
            assert cases[case.base].input != case.input
        else:
            outputs.validate(case.output)


def test_a_seed_changes_the_inputs_and_keeps_the_verdicts(tmp_path):
    for folder in "ab":
        zkauth(
            "vectors", "generate", "--only", "schnorr/verify", "--seed", "0xAB", "--out", tmp_path / folder
        )
    fresh, shipped = files.load(tmp_path / "a"), [case for case in CASES if case.op == "schnorr.verify"]
    assert fresh == files.load(tmp_path / "b")
    assert [(case.id, case.reject) for case in fresh] == [(case.id, case.reject) for case in shipped]
    assert all(a.input != b.input for a, b in zip(fresh, shipped, strict=True))


def test_generating_some_cases_keeps_the_others(tmp_path):
    shutil.copytree(locate.VECTORS, tmp_path / "vectors")
    assert zkauth("vectors", "generate", "--only", "schnorr/verify/honest", cwd=tmp_path).returncode == 0
    assert files.load(tmp_path / "vectors") == CASES


def test_a_seeded_set_cannot_overwrite_the_shipped_one():
    assert zkauth("vectors", "generate", "--seed", "01", "--out", locate.VECTORS).returncode == 2


def test_check_finds_an_edit_a_stray_file_and_a_stale_schema(tmp_path):
    root = shutil.copytree(locate.VECTORS, tmp_path / "vectors")
    recipes = select(all_recipes(), ["encoding"], slow=False)
    assert list(generation.differences(recipes, root)) == []
    path = root / "encoding/frame.json"
    path.write_text(path.read_text().replace('"encoded": ""', '"encoded": "00"').replace("empty-parts", "x"))
    (root / "encoding/stray.bin").touch()
    (root / "schemas/encoding.frame.input.json").write_text("{}")
    assert {
        "encoding/frame/empty-parts: missing",
        "encoding/frame/x: no generator makes it",
        "encoding/frame/no-parts: differs in output",
        "encoding/stray.bin: no case refers to it",
        "schemas/encoding.frame.input.json: not as `zkauth vectors generate` writes it",
    } <= set(generation.differences(recipes, root))


@pytest.mark.parametrize(("size", "copies"), [(8192, 1), (2048, 2)])
def test_a_large_or_repeated_value_is_a_raw_file(size, copies, tmp_path):
    case = CASES[0].but(input={"proofs": ["ab" * size] * copies, "small": ["ab" * (size - 1)] * copies})
    for name, data in files.render([case]).items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(data)
    assert [path.read_bytes() for path in tmp_path.glob("*/*.bin")] == [b"\xab" * size]
    assert files.load(tmp_path) == [case]


def hex_fields(value, path=""):
    if isinstance(value, dict):
        for name, member in value.items():
            yield from hex_fields(member, f"{path}.{name}")
    elif isinstance(value, list):
        for item in value:
            yield from hex_fields(item, path)
    elif isinstance(value, str) and re.fullmatch("([0-9a-f]{2}){16,}", value):
        yield path, bytes.fromhex(value)


NO_LEADING_ZERO = {
    "membership.key": "The output is text.",
    "stark-legacy.prove": "Its numbers are decimal, with no fixed width.",
}


def test_every_operation_with_a_fixed_width_output_has_one_that_starts_with_a_zero_byte():
    lacking = set()
    for op in all_operations():
        fields = defaultdict(list)
        for case in CASES:
            if case.op == op and case.output:
                for path, value in hex_fields(case.output):
                    fields[path].append(value)
        # A field with a few widths has one for each curve or suite.
        fixed = [value for values in fields.values() if len(set(map(len, values))) <= 3 for value in values]
        if fixed and not any(value[0] == 0 and any(value) for value in fixed):
            lacking.add(op)
    assert lacking == NO_LEADING_ZERO.keys()
