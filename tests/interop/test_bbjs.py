"""Barretenberg's verifier runs the shipped cases with no outside data, and fails exactly those on its list."""

import pytest
from support import ROOT
from support.adapters import ids, run

from zkauth_conformance.vectors import files

ADAPTERS = ROOT / "conformance" / "adapters"

pytestmark = pytest.mark.full


@pytest.fixture(scope="module")
def outcome():
    command = ["node", str(ADAPTERS / "bbjs.mjs")]
    return run(command, ("ultrahonk/verify",), expect_fail=ADAPTERS / "expected" / "bbjs.txt")


def test_each_failure_is_on_the_list(outcome):
    assert outcome.conforms, (outcome.errors, ids(outcome, "failed"))
    assert len(ids(outcome, "passed")) >= 140


def test_it_lacks_only_the_test_setup_and_older_versions(outcome):
    lacking = {case.id for case in files.load() if case.op == "ultrahonk.verify" and case.setup == "test"}
    lacking |= {
        result.id for result in outcome.results if "/aztec-4/" in result.id or "/aztec-3/" in result.id
    }
    # Its key names no version, so the adapter passes it on.
    assert ids(outcome, "unsupported") == lacking - {"ultrahonk/verify/aztec-4/offset-0"}
