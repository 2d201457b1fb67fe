"""`zkauth conform --proof`: cases from one honest proof."""

import json
import re
import shlex
from contextlib import nullcontext
from dataclasses import replace
from functools import cache, partial
from xml.etree import ElementTree

import pytest
from support import stored_cases, stored_input, zkauth
from support.adapters import ids, script
from support.faults import around, without
from support.own_circuit import files_of
from typer.testing import CliRunner

from zkauth import Rejected
from zkauth.primitives import field
from zkauth.primitives.curve import Curve
from zkauth.proofs.groth16 import verifier as groth16_verifier
from zkauth.proofs.ultrahonk import transcript as ultrahonk_transcript
from zkauth_conformance.adapter.messages import Hello, Reply
from zkauth_conformance.cli import app
from zkauth_conformance.errors import UsageError
from zkauth_conformance.own_circuit import thinning
from zkauth_conformance.own_circuit.suite import OwnCircuit
from zkauth_conformance.reports import html, json_report, junit, terminal, wording
from zkauth_conformance.runner import run
from zkauth_conformance.runner.results import Omission

GROTH16 = "groth16/verify/honest"
HALO2 = "halo2/verify/one-instance"
ULTRAHONK = "ultrahonk/verify/aztec-5/keccak"
SPLIT = "ultrahonk/verify/aztec-5/poseidon2"
CACHED_MULTIPLY = cache(Curve.multiply)


class InProcess:
    """The reference as an adapter, with a fault that is there only while it answers."""

    def __init__(self, command, timeout, fault, refuses):
        self.fault = fault
        self.refuses = refuses

    def start(self):
        return Hello(name="ours", version="1", ops=["groth16.verify", "halo2.verify", "ultrahonk.verify"])

    def ask(self, operation, given):
        if self.refuses(given):
            return Reply(id=0, unsupported=True)
        try:
            with self.fault():
                return Reply(id=0, output=operation(operation.input.parse(given)).dump())
        except Rejected as rejection:
            return Reply(id=0, reject=rejection.requirement)

    def stderr(self):
        return ""

    def stop(self):
        pass

    abandon = stop


@pytest.fixture
def conform(tmp_path, monkeypatch):
    # Most of a Groth16 case's time goes to the orders of the same few points.
    monkeypatch.setattr(Curve, "multiply", CACHED_MULTIPLY)

    def conform(id, *only, fault=nullcontext, refuses=lambda given: False, **options):
        monkeypatch.setattr(run, "Adapter", partial(InProcess, fault=fault, refuses=refuses))
        patterns = [f"*/own/{pattern}" for pattern in only]
        return run.conform(run.Options(only=patterns, **options), OwnCircuit(files_of(id, tmp_path)))

    return conform


def names(outcome, status):
    return {id.partition("/own/")[2] for id in ids(outcome, status)}


def broken(outcome):
    return {(result.broken, result.clause) for result in outcome.results if result.status == "failed"}


def unreached(outcome):
    return {wording.name_of(each): each.reason for each in outcome.unreached}


def test_groth16_without_its_range_check_is_caught_and_each_report_has_the_limits(conform, tmp_path, capsys):
    outcome = conform(GROTH16, fault=lambda: without(groth16_verifier, "groth16.input-range"))
    assert names(outcome, "failed") == {
        f"input-{i}/plus-{n}" for i in (1, 2) for n in ("modulus", "multiple")
    }
    assert broken(outcome) == {("groth16.input-range", "")}
    assert not outcome.left_out
    cited = {result.id.partition("/own/")[2]: result.requirements for result in outcome.results}
    assert cited["proof/a-and-b-negated"] == cited["proof/rescaled"] == ()
    assert cited["b/outside-subgroup"] == ("bn254.subgroup",)
    assert cited["c/off-curve"] == ("curve.on-curve",)
    assert cited["a/infinity"] == ("groth16.not-identity",)
    assert cited["b/y1-plus-modulus"] == ("field.canonical",)
    assert cited["input-1/exchanged"] == cited["c/changed"] == ("groth16.equation",)
    assert unreached(outcome) == {
        "bn254.subgroup": "masked",
        "curve.on-curve": "masked",
        "groth16.not-identity": "masked",
        "groth16.key-sound": "needs-key",
    }

    failure = next(result for result in outcome.results if result.status == "failed")
    assert "public input 1" in failure.found
    assert shlex.split(failure.rerun)[2:6] == ["--only", failure.id, "--proof", str(tmp_path / "proof.json")]
    terminal.show(outcome)
    for report in (capsys.readouterr().out, html.render(outcome), junit.render(outcome)):
        assert "groth16.key-sound" in report
        assert "only with another key" in report
    assert sum(int(suite.get("skipped")) for suite in ElementTree.fromstring(junit.render(outcome))) == 4
    members = json.loads(json_report.render(outcome))
    assert {each["requirement"] for each in members["unreached"]} <= members["requirements"].keys()


@pytest.mark.parametrize(
    ("id", "reached", "limits"),
    [
        (
            HALO2,
            {"field.canonical", "halo2.opening", "halo2.proof-end"},
            {"curve.on-curve": "masked", "halo2.constraints": "needs-circuits"},
        ),
        (
            ULTRAHONK,
            {"ultrahonk.opening", "ultrahonk.proof-length"},
            {
                "ultrahonk.sumcheck-round": "masked",
                "ultrahonk.inputs (elements)": "hashed",
                "ultrahonk.pairing-words": "needs-proof",
                "ultrahonk.key-form (size)": "needs-key",
            },
        ),
    ],
)
def test_the_reference_passes_a_sample_of_each_kind(conform, monkeypatch, id, reached, limits):
    monkeypatch.setattr(thinning, "MOST_COSTLY", 2)
    monkeypatch.setattr(thinning, "MOST_MALFORMED", 3)
    outcome = conform(id)
    assert outcome.conforms
    assert limits.items() <= unreached(outcome).items()
    assert reached <= {requirement for result in outcome.results for requirement in result.requirements}
    assert not reached & unreached(outcome).keys()
    assert any("scalar changed 2 of" in note for note in outcome.notes)


@pytest.mark.full
@pytest.mark.parametrize("id", [HALO2, ULTRAHONK])
def test_the_reference_passes_every_case(id, tmp_path):
    """The guide's last command does the same for Groth16."""
    files = files_of(id, tmp_path)
    outcome = run.conform(run.Options(slow=True, jobs=2), OwnCircuit(files))
    assert outcome.conforms
    assert outcome.left_out.keys() <= {"still-valid"}


@pytest.mark.parametrize(
    "id", [HALO2, "halo2/verify/two-witnesses", ULTRAHONK, SPLIT, "ultrahonk/verify/aztec-5/k-3"]
)
def test_every_word_of_a_proof_is_changed_under_a_name_of_its_own(id, tmp_path):
    planned = OwnCircuit(files_of(id, tmp_path)).listed()
    assert len({each.id for each in planned}) == len(planned)
    assert all(re.fullmatch("[a-z0-9/-]+", each.id) for each in planned)
    honest = stored_input(id).proof.hex()
    touched = set()
    for each in planned[1:]:
        if each.change.how == "changed":
            proof = each.change.members().get("proof", honest)
            touched |= {at for at in range(0, len(honest), 64) if proof[at : at + 64] != honest[at : at + 64]}
    # The generator's coordinates are 1 and 2, so adding it to the identity leaves the high limbs.
    assert all(not int(honest[at : at + 64], 16) for at in set(range(0, len(honest), 64)) - touched)
    assert not any("subrelation" in each.id for each in planned)


@pytest.mark.parametrize(
    ("id", "only", "module", "requirement"),
    [
        (GROTH16, "c/x-plus-modulus", field, "field.canonical"),
        (GROTH16, "inputs/one-more", groth16_verifier, "groth16.input-count"),
        (GROTH16, "a/negated", groth16_verifier, "groth16.equation"),
        (HALO2, "instance-0-0-0/plus-modulus", field, "field.canonical"),
        (HALO2, "f/plus-modulus", field, "field.canonical"),
        (SPLIT, "kzg/x-low-limb-overflows", ultrahonk_transcript, "ultrahonk.limbs"),
    ],
)
def test_a_missing_check_is_named(conform, id, only, module, requirement):
    outcome = conform(id, only, fault=lambda: without(module, requirement))
    assert [result.broken for result in outcome.results] == [requirement]


def test_an_input_that_the_key_ignores_makes_an_accepting_case(conform):
    last = len(stored_input("groth16/verify/last-ic-identity").inputs)
    outcome = conform("groth16/verify/last-ic-identity", f"input-{last}/changed")
    assert outcome.conforms
    assert outcome.results[0].requirements == ()
    assert any(f"other values of input-{last}" in note for note in outcome.notes)


def test_a_length_that_the_spec_allows_is_left_out(conform):
    outcome = conform(HALO2, "honest", "instance-0-0/one-more")
    assert names(outcome, "passed") == {"honest"}
    assert outcome.not_run[Omission.STILL_VALID] == 1


def test_only_what_types_may_be_unable_to_hold_can_be_unsupported(conform):
    honest = stored_cases()[GROTH16].input
    outcome = conform(GROTH16, "inputs/*", "c/changed", refuses=lambda given: given != honest)
    assert names(outcome, "unsupported") == {"inputs/one-more", "inputs/one-fewer"}
    assert names(outcome, "failed") == {"c/changed"}
    assert unreached(outcome)["groth16.input-count"] == "not-run"


def test_a_verifier_of_another_key_earns_nothing(conform):
    def refuse(honest, *arguments, **options):
        raise Rejected("groth16.equation")

    fault = partial(around, groth16_verifier, "pairing_product", refuse)
    outcome = conform(GROTH16, "honest", "c/infinity", fault=fault)
    assert (names(outcome, "failed"), names(outcome, "inconclusive")) == ({"honest"}, {"c/infinity"})
    assert "another key" in outcome.notes[-1]


def test_thinning_keeps_the_first_and_the_last_input(tmp_path, monkeypatch):
    monkeypatch.setattr(thinning, "MOST_COSTLY", 4)
    planned = OwnCircuit(files_of("groth16/verify/33-inputs", tmp_path)).listed()
    kept = [each.change for each in planned[1:] if not each.slow]
    changed = [change.part for change in kept if change.kind == "input changed"]
    assert changed == ["input-1", "input-2", "input-17", "input-33"]
    assert sum(change.kind == "input plus-modulus" for change in kept) == 33
    changes = [each.change for each in planned[1:]]
    slow = thinning.thinned_out(changes, affordable=0, case_bytes=2**24)
    assert sum(name.endswith("/plus-multiple") for name in slow) == 33 - 16
    assert sum(name.startswith("input-") and name.endswith("/changed") for name in slow) == 33 - 1


def test_a_proof_that_the_reference_rejects_stops_the_run_with_its_cause(tmp_path):
    files = files_of(GROTH16, tmp_path)
    files.public.write_text(json.dumps(json.loads(files.public.read_text())[::-1]))
    with pytest.raises(
        UsageError, match=r"(?s)groth16\.equation.*cause: .*see: zkauth verify groth16 --proof"
    ):
        run.conform(run.Options(["no-such-adapter"]), OwnCircuit(files))
    with pytest.raises(UsageError, match="not for 'schnorr'"):
        run.conform(run.Options(), OwnCircuit(replace(files, system="schnorr")))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--key k --reference", "go with --proof"),
        ("--proof p --url http://127.0.0.1:1", "not a server"),
        ("--proof p --seed 00 --reference", "--seed does not go"),
        ("--proof p --json p --reference", "a file of their own"),
    ],
)
def test_a_wrong_call(arguments, message):
    error = CliRunner().invoke(app, ["conform", *arguments.split()]).exception
    assert isinstance(error, UsageError)
    assert message in str(error)


@pytest.mark.full
def test_a_rerun_command_and_a_list_of_expected_failures(tmp_path):
    (folder := tmp_path / "a folder").mkdir()
    arguments = files_of(GROTH16, folder).arguments
    adapter = script('return {"output": {}}', ops=["groth16.verify"])
    (program := tmp_path / "adapter.py").write_text(adapter[2])
    target = ["--only", "*/a/infinity", "--only", "*/honest", "--", adapter[0], program]
    done = zkauth("conform", *arguments, *target)
    assert done.returncode == 1
    again = zkauth(*shlex.split(re.search("rerun +zkauth (.*)", done.stdout)[1]))
    assert "FAIL groth16/verify/own/a/infinity" in again.stdout
    (listed := tmp_path / "known.txt").write_text("groth16/verify/own/a/infinity")
    assert zkauth("conform", "--expect-fail", listed, *arguments, *target).returncode == 0
