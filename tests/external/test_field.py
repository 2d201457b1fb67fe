"""`zkauth verify` and `zkauth inspect` on files as other people's programs wrote them."""

import json
import re
from pathlib import Path

import pytest
from support import zkauth

from zkauth_conformance.examination import inspection, systems
from zkauth_conformance.examination.claims import Given

pytestmark = pytest.mark.external


def check(case, arguments, folder):
    done = zkauth("verify", *arguments, cwd=folder)
    output = done.stdout + done.stderr
    for name in sorted((each for each in arguments if "/" in each), key=len, reverse=True):
        output = output.replace(name, "")
    if done.returncode != case["status"] or not re.search(case["says"], output, re.IGNORECASE):
        return [f"{case['case']}: status {done.returncode}\n{output}"]
    return []


@pytest.fixture
def cases(external):
    listed = json.loads((external / "field/cases.json").read_text())
    assert len(listed) >= 33
    return listed


@pytest.mark.parametrize("system", ["groth16", "ultrahonk", "oidc", "halo2"])
def test_each_call_has_its_status_and_says_why(system, cases, external):
    own = [case for case in cases if case["arguments"][0] == system]
    assert own
    assert [fault for case in own for fault in check(case, case["arguments"], external / "field")] == []


def test_the_files_tell_their_system(cases, external, monkeypatch):
    monkeypatch.chdir(external / "field")
    for case in cases:
        system, *options = case["arguments"]
        files = {option[2:]: Path(name) for option, name in zip(options[::2], options[1::2], strict=True)}
        assert systems.told_by(Given.open(**files)) == system, case["case"]


def test_inspect_knows_each_key(cases, external):
    for case in cases:
        system, *options = case["arguments"]
        if "--key" in options and case["status"] != 2:
            key = external / "field" / options[options.index("--key") + 1]
            expected = "groth16" if system == "oidc" else system
            assert expected in {part.system for part in inspection.describe(key)}, case["case"]
