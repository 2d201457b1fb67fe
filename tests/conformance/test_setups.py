"""Cases on Aztec's setup, whose points are not shipped, and verifiers that have one setup built in."""

import pytest
from support import stored_cases, zkauth
from support.adapters import ids, run, script

from zkauth.primitives import bn254
from zkauth.primitives.bn254 import G1, G2
from zkauth.proofs.ultrahonk import AZTEC, Setup

CASES = [case for case in stored_cases().values() if case.op == "ultrahonk.verify"]
ON_TEST_SETUP = {case.id for case in CASES if case.setup == "test"}
TAU = bn254.encode(G2, AZTEC.tau).hex()
ONE = next(case.id for case in CASES if case.setup == "aztec" and not case.reject)


def outcome_of(body):
    return run(script(body, ops=["ultrahonk.verify"]), ["ultrahonk/verify"])


def outcome_refusing(part):
    """Of a verifier that is right but for the cases with that in their id, whose version it calls unknown."""
    ends = {case.input["proof"][-64:] for case in CASES if part in case.id}
    body = (
        f"return {{'reject': 'ultrahonk.version'}} if given['proof'][-64:] in {ends!r} else honest(request)"
    )
    return run(script(body, ops=["ultrahonk.verify"]), ["ultrahonk/verify/aztec-3", ONE])


@pytest.mark.full
@pytest.mark.parametrize(
    "reply", ["honest(request | {'input': given | {'tau': TAU}})", "{'unsupported': True}", "{'error': 'no'}"]
)
def test_a_verifier_with_aztecs_setup_built_in_is_told_what_it_lacks(reply):
    outcome = outcome_of(f"TAU = {TAU!r}\nreturn honest(request) if given['tau'] == TAU else {reply}")
    assert outcome.conforms
    assert ids(outcome, "unsupported") == ON_TEST_SETUP
    assert all(
        "lacks the test setup" in result.detail for result in outcome.results if result.id in ON_TEST_SETUP
    )


@pytest.mark.full
def test_a_verifier_that_accepts_everything_on_one_setup_does_not_lack_it():
    outcome = outcome_of(f"return honest(request) if given['tau'] == {TAU!r} else {{'output': {{}}}}")
    assert ids(outcome, "failed") == {case.id for case in CASES if case.setup == "test" and case.reject}


@pytest.mark.full
@pytest.mark.parametrize("refused", ["aztec-3/", "aztec-3/early"])
def test_a_verifier_that_refuses_every_proof_of_version_3_lacks_it(refused):
    outcome = outcome_refusing(refused)
    assert outcome.conforms
    assert ids(outcome, "unsupported") == {case.id for case in CASES if refused in case.id}


@pytest.mark.full
def test_a_verifier_that_refuses_some_proofs_of_version_3_fails():
    failed = ids(outcome_refusing("aztec-3/every-gate"), "failed")
    assert failed == {"ultrahonk/verify/aztec-3/every-gate"}


def test_without_the_setup_a_seed_leaves_the_cases_as_shipped_and_says_so():
    done = zkauth("conform", "--reference", "--only", ONE, "--seed", "01")
    assert done.returncode == 0
    assert "1 cases on Aztec's setup are as shipped; --srs DIR" in done.stdout


def test_another_setup_is_refused_by_name(tmp_path):
    setup = Setup.for_tests(b"", 2)
    (tmp_path / "bn254_g2.dat").write_bytes(bn254.encode(G2, setup.tau))
    (tmp_path / "bn254_g1.dat").write_bytes(b"".join(bn254.encode(G1, P) for P in setup.powers))
    done = zkauth("vectors", "check", "--only", ONE, "--srs", tmp_path)
    assert (done.returncode, "not Aztec's" in done.stderr) == (2, True)
