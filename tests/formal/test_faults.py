"""Every lemma's check fails, by an assertion, when the code that the lemma speaks of is wrong."""

import ast
import json
import subprocess
import sys

import pytest

from formal.faults import CONTROLS, FAULTS
from formal.planting import FOLDER, Stale, returning, swap, unchecked
from zkauth_conformance.audit.claims import claims


def each(faults):
    return pytest.mark.parametrize("fault", faults, ids=lambda fault: fault.id)


def test_every_lemma_has_a_fault():
    assert {fault.lemma for fault in FAULTS} == {claim.id for claim in claims() if not claim.is_assumption}
    assert len({fault.id for fault in FAULTS}) == len(FAULTS)


@each(FAULTS)
def test_a_fault_changes_the_source(fault):
    assert ast.dump(ast.parse(fault.source())) != ast.dump(ast.parse(fault.path.read_text("utf-8")))


@pytest.mark.parametrize("edit", [swap("y", "z"), swap("x", "z"), unchecked("a.b"), returning("f")])
def test_a_fault_that_has_lost_its_place_is_stale(edit):
    with pytest.raises(Stale):
        edit("x = x + 1")


@pytest.fixture(scope="module")
def outcome_under():
    command = [sys.executable, "-m", "formal.planting"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, **pipes, text=True, cwd=FOLDER.parent) as planter:

        def ask(fault):
            print(fault.id, file=planter.stdin, flush=True)
            return json.loads(planter.stdout.readline())

        yield ask


@pytest.mark.full
@each(FAULTS)
def test_a_fault_refutes_its_lemma(outcome_under, fault):
    outcome = outcome_under(fault)
    assert outcome["ending"] == "refuted", outcome["detail"]


@pytest.mark.full
@each(CONTROLS)
def test_nothing_else_counts_as_a_refutation(outcome_under, fault):
    assert outcome_under(fault)["ending"] == CONTROLS[fault]
