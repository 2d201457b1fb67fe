"""A verifier with one planted fault accepts the dishonest proof made for that fault."""

from unittest.mock import patch

import pytest
from support import stored_input, verdict

from zkauth.primitives.hashing import Sha256
from zkauth.profiles.stark.statement import parameters_of
from zkauth.proofs.stark import fri, verifier
from zkauth.proofs.stark.encoding import decode
from zkauth.proofs.stark.transcript import Transcript
from zkauth_conformance.operations.stark.proof import verify


def accepted_only_under(fault, name):
    forged = stored_input(f"stark/verify/sha256/{name}")
    with fault:
        weakened = verdict(verify, forged)
    return weakened is None and verdict(verify, forged) is not None


@pytest.mark.parametrize(
    ("label", "case"),
    [
        *((label, f"{label.replace('_', '-')}-not-absorbed") for label in ("binding", "inputs", "final")),
        *((label, f"{label.replace('_', '-')}-not-absorbed") for label in ("trace_root", "quotient_root")),
        ("evaluations", "evaluations-not-absorbed"),
        ("fri_root[8]", "fri-root-not-absorbed"),
        ("work", "grinds-after-queries"),
    ],
)
def test_a_message_left_out_of_the_transcript(label, case):
    class Forgetful(Transcript):
        def absorb(self, name, message):
            if name != label:
                super().absorb(name, message)

    assert accepted_only_under(patch.object(verifier, "Transcript", Forgetful), case)


@pytest.mark.parametrize(
    ("choose", "case"),
    [(lambda drawn: drawn[:1], "one-query"), (lambda drawn: sorted(u ^ 1 for u in drawn), "own-indices")],
)
def test_indices_chosen_by_the_prover(choose, case):
    honest = verifier.query_indices
    assert accepted_only_under(patch.object(verifier, "query_indices", lambda *a: choose(honest(*a))), case)


def test_leaves_and_nodes_that_are_not_kept_apart():
    honest = Sha256.leaf
    forged = stored_input("stark/verify/sha256/node-as-leaf")
    parameters = parameters_of(forged.suite)
    layer_0 = decode(parameters, forged.proof).fri_openings[0].leaves

    def confused(hash, leaf):
        return hash.node(*map(parameters.field.encode, leaf)) if leaf in layer_0 else honest(hash, leaf)

    assert accepted_only_under(patch.object(Sha256, "leaf", confused), "node-as-leaf")


@pytest.mark.parametrize(
    ("case", "comparison", "end"),
    [
        *((f"toy/layer-{i}", i, end) for i in range(4) for end in ("first", "last")),
        ("toy/final", 4, "first"),
        ("toy/final", 4, "last"),
        ("sha256/layer-0", 0, "first"),
        ("sha256/layer-0", 0, "last"),
        ("sha256/layer-1", 1, "first"),
        ("sha256/layer-2", 2, "last"),
    ],
)
def test_exactly_one_comparison_of_fri_fails(case, comparison, end):
    forged = stored_input(f"stark/verify/{case}-false-at-{end}-query")
    outcomes = []
    with patch.object(fri, "require", lambda holds, *_, **facts: outcomes.append(holds)):
        assert verdict(verify, forged) is None
    indices = len(outcomes) // (parameters_of(forged.suite).folds + 1)
    query = 0 if end == "first" else indices - 1
    assert [i for i, holds in enumerate(outcomes) if not holds] == [comparison * indices + query]
