"""The audit passes on the suite, and fails on each kind of hole."""

import ast
import json
import shutil
from pathlib import Path

import pytest
from support import zkauth

from zkauth_conformance import locate
from zkauth_conformance.audit import claims, form
from zkauth_conformance.audit.code import Check, Citation
from zkauth_conformance.audit.excuses import Excuse
from zkauth_conformance.audit.report import audit
from zkauth_conformance.catalogue import all_tests
from zkauth_conformance.spec import Requirement

SOME = [test for test in all_tests() if test.op == "ed25519.decode"]


@pytest.mark.full
def test_the_report_of_a_clean_audit(tmp_path):
    """`make check` audits every family."""
    assert (
        zkauth(
            "audit", "--only", "schnorr", "--only", "ed25519", "--json", tmp_path / "audit.json"
        ).returncode
        == 0
    )
    found = json.loads((tmp_path / "audit.json").read_text())
    assert list(found) == [
        "requirements",
        "untraced",
        "checks",
        "killed",
        "excused",
        "survivors",
        "claims",
        "outside_only",
    ]
    assert found["untraced"] == found["survivors"] == []
    assert len(found["checks"]) == len(found["killed"]) + len(found["excused"])
    assert {entry["id"] for entry in found["killed"]} >= {"call", "challenge.expiry", "ed25519.on-curve"}


def test_a_survivor_fails_the_audit_and_an_excuse_must_be_exact():
    tests = [test for test in SOME if test.id != "ed25519/decode/long"]
    (survivor,) = audit(tests, excuses={}, families=["ed25519"]).survivors
    assert (survivor["id"], survivor["weakening"]) == (
        "ed25519.length",
        "`len(encoded) == 32` also takes more",
    )

    def problems(how):
        found = audit(
            tests, excuses={"ed25519": [Excuse("ed25519.length", how, "", (), "so")]}, families=["ed25519"]
        )
        assert found.clean == (not found.untraced and not found.survivors)
        return " ".join(entry["problem"] for entry in found.untraced)

    assert problems("* also takes more") == ""
    assert "its excuse covers too much" in problems("*")
    assert problems("reduces *") == "its excuse is not needed"


@pytest.mark.parametrize(
    ("body", "problem"),
    [
        ("require(a and b, 'x.y', found=1, allowed=2)", "joins conditions"),
        ("both = a and b; require(both, 'x.y', found=1, allowed=2)", "joins conditions"),
        ("small = a < 5; require(small, 'x.y', found=1, allowed=2)", "outside the call"),
        ("require(max(a) < 5, 'x.y', found=1, allowed=2)", "hides a loop"),
        ("require(a, 'x.y', found=1)", "does not say what was found and what is allowed"),
        ("require(a, 'x.y', 'unlisted', found=1, allowed=2)", "does not list the clause unlisted"),
    ],
)
def test_a_check_of_the_wrong_form(body, problem):
    (function,) = ast.parse(f"def check(): {body}").body
    call = function.body[-1].value
    clause = call.args[2].value if len(call.args) > 2 else ""
    check = Check(Citation("x.y", "zkauth.x", 1), clause, Path(), function, call)
    ((id, found),) = form.faults([check], {"x.y": Requirement("x.y", "", "", "")})
    assert id == "x.y"
    assert problem in found


def test_gaps_in_traceability(tmp_path):
    text = shutil.copytree(locate.SPEC, tmp_path / "spec")
    (text / "primitives/encoding.md").write_text(
        "A key MUST be kept.\n\n1. {must}`new.rule` It MUST hold.\n2. {must}`schnorr.proof` It MUST too.\n"
    )
    found = audit(SOME, text)
    assert not found.clean
    assert {
        ("spec/primitives/encoding.md:1", "a MUST has no id"),
        ("new.rule", "no code cites it"),
        ("new.rule", "no vector or live test exercises it"),
    } <= {(entry["id"], entry["problem"]) for entry in found.untraced}
    problems = " ".join(entry["problem"] for entry in found.untraced)
    assert "schnorr.proof is used twice" in problems
    assert "but the spec lacks it" in problems


def test_gaps_in_the_claims(tmp_path):
    (tmp_path / "page.md").write_text(
        "{lemma}`a.bare` A.\n\n{lemma}`a.drawn` B.\n\n{assumption}`a.taken` C.\n"
    )
    (tmp_path / "test_x.py").write_text(
        '@lemma("a.drawn", "symbolic")\n@given(x)\ndef test_one(x): ...\n'
        '@lemma("a.drawn", "sampled")\n@lemma("a.absent", "sampled")\ndef test_two(): ...\n'
    )
    assert dict(claims.gaps(tmp_path, tmp_path)) == {
        "a.bare": "the lemma has no check",
        "a.drawn": "test_x.py::test_one draws samples, but is marked symbolic",
        "a.absent": "test_x.py::test_two checks it, but the spec lacks it",
    }
    assert [claim.method for claim in claims.claims(tmp_path, tmp_path)[1:]] == ["sampled", "assumed"]
