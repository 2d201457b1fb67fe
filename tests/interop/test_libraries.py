"""Other people's libraries fail exactly the cases on their lists."""

import sys

import pytest
from support import ROOT
from support.adapters import ids, run

from zkauth_conformance.reports.wording import by_requirement

ADAPTERS = ROOT / "conformance" / "adapters"
ALL_FAIL = {"schnorr.challenge-length", "schnorr.key-prime-order"}
IDENTITY, COFACTOR = "schnorr.commitment-not-identity", "schnorr.equation"
SPELLINGS = {"ed25519.y-canonical", "ed25519.sign-canonical"}


def python(adapter):
    return [sys.executable, str(ADAPTERS / f"{adapter}_adapter.py")]


def node(adapter):
    return ["node", str(ADAPTERS / f"{adapter}.mjs")]


@pytest.mark.parametrize("seed", [None, b"another set"])
@pytest.mark.parametrize(
    ("library", "broken"),
    [
        ("pynacl", ALL_FAIL),
        ("cryptography", {*ALL_FAIL, IDENTITY, *SPELLINGS}),
        ("pycryptodome", {*ALL_FAIL, IDENTITY, COFACTOR}),
        pytest.param("noble", {*ALL_FAIL, IDENTITY, COFACTOR, *SPELLINGS}, marks=pytest.mark.full),
    ],
)
def test_a_library_against_its_list(library, broken, seed):
    command = node(library) if library == "noble" else python(library)
    outcome = run(command, (), seed=seed, expect_fail=ADAPTERS / "expected" / f"{library}.txt")
    assert outcome.conforms, outcome.errors
    assert set(by_requirement(outcome)) == broken


@pytest.mark.full
@pytest.mark.parametrize(
    ("library", "command", "least_passed"),
    [
        ("groth16py", python, 110),
        ("zksnake", python, 75),
        ("snarkjs-solidity", node, 100),
        ("bbjs-solidity", node, 120),
    ],
)
def test_a_verifier_of_snarks_against_its_list(library, command, least_passed):
    """An adapter that called most cases unsupported would conform too, so the passes are counted."""
    listed = ADAPTERS / "expected" / f"{library}.txt"
    outcome = run(command(library), (), expect_fail=listed, timeout=120)  # A case may wait for solc.
    assert outcome.conforms, (outcome.errors, ids(outcome, "failed"))
    assert outcome.counts["passed"] >= least_passed
