"""What the first release named is still there. The release is read from the repository's history."""

import json
import subprocess
import sys

import pytest
from support import ROOT, stored_cases
from support.released import environment, unpack

from zkauth_conformance import spec
from zkauth_conformance.vectors import files

pytestmark = pytest.mark.full

PROVED_UNDER_G = ("schnorr/serve/login-as-stand-in", "schnorr/serve/change-as-stand-in")
"""G is not the reference's stand-in key, so it rejects these one check sooner than the release did."""


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    return unpack(tmp_path_factory.mktemp("released"), "spec", "vectors")


def test_requirement_ids_stay(released):
    assert spec.requirements(released / "spec").keys() <= spec.requirements().keys()


def test_case_ids_keep_their_verdicts_and_inputs_their_outputs(released):
    for old in files.load(released / "vectors"):
        new = stored_cases()[old.id]
        assert new.op == old.op, old.id
        if old.id in PROVED_UNDER_G:
            assert (new.reject, old.reject in new.requirements) == ("schnorr.equation", True)
        else:
            assert new.reject == old.reject, old.id
        if new.input == old.input:
            assert new.output == old.output, old.id


def test_operations_keep_their_fields(released):
    for path in (released / "vectors/schemas").glob("*put.json"):
        old = json.loads(path.read_text())
        new = json.loads((ROOT / "vectors/schemas" / path.name).read_text())
        assert old["properties"].keys() <= new["properties"].keys(), path.name
        assert old.get("required") == new.get("required"), path.name


def test_public_names_arguments_and_flags_stay(tmp_path):
    command = [sys.executable, "-P", ROOT / "tests/support/surface.py"]
    old = json.loads(subprocess.check_output(command, env=environment(tmp_path)))
    new = json.loads(subprocess.check_output(command))
    assert old.keys() < new.keys()
    assert [name for name in old if not takes_the_same_calls(old[name], new[name])] == []


def takes_the_same_calls(old, new):
    """A parameter may become optional, and optional ones may be added after those given by position."""
    kinds = {name: kind for name, kind, _ in new}
    required = {name for name, _, optional in new if not optional}
    by_position = [name for name, kind, _ in old if kind.startswith("POSITIONAL")]
    return (
        all(kinds.get(name) == kind for name, kind, _ in old)
        and list(kinds)[: len(by_position)] == by_position
        and required <= {name for name, _, optional in old if not optional}
    )
