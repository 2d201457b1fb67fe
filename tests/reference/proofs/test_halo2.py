import re
from dataclasses import replace
from secrets import token_bytes

import pytest
from support import rejected, stored_cases, stored_input

from zkauth import Rejected
from zkauth.primitives.pasta import FP
from zkauth.proofs.halo2 import Circuit, Query, System, keygen, prove, read_key, verify, write_key
from zkauth.proofs.halo2.commitment import generator
from zkauth.proofs.halo2.messages import layout, proof_length
from zkauth_conformance.generators.halo2.circuits import small_key

A, ON = Query("Advice", 0), Query("Fixed", 0)
ONE = f"0x{1:064x}"


@pytest.mark.parametrize(
    "wrapped", [f"Sum({ONE}, %s)", f"Sum(Negated({ONE}), %s)", "Constant(%s)", f"Scaled(Constant({ONE}), %s)"]
)
def test_a_key_has_no_number_for_an_expression_or_the_reverse(wrapped):
    def inside(form):
        text = write_key(small_key().verifying_key)
        return re.sub(r"Fixed \{[^}]*\}", lambda query: form % query[0], text, count=1)

    read_key(inside(f"Sum(Constant({ONE}), Scaled(%s, {ONE}))"))
    with rejected("halo2.key-form"):
        read_key(inside(wrapped))


@pytest.mark.parametrize(
    ("gate", "selector", "copies"),
    [(ON * A, [0] * 12 + [1], []), (A + ON, [], []), (ON * A, [], [(("Advice", 0, 0), ("Advice", 0, 12))])],
)
def test_nothing_may_rest_on_a_random_row(gate, selector, copies):
    key = keygen(Circuit(System.of(4, [gate], [], [("Advice", 0)]), [selector], copies))
    with rejected("halo2.witness-valid"):
        prove(key, [[]], [[[0]]], token_bytes)


@pytest.mark.parametrize("value", [-1, FP.p])
def test_an_instance_outside_the_field_is_refused(value):
    with rejected("halo2.instances"):
        verify(small_key().verifying_key, [[[0, value, 0]]], b"")


def test_the_length_is_that_of_the_layout_and_of_each_shipped_proof():
    valid = [id for id, case in stored_cases().items() if case.op == "halo2.verify" and not case.reject]
    assert len(valid) > 60
    for id in valid:
        claim = stored_input(id)
        system, witnesses = claim.verifying_key().system, len(claim.instances)
        assert proof_length(system, witnesses) == 32 * len([*layout(system, witnesses)]) == len(claim.proof)


@pytest.mark.parametrize(
    ("instance", "ending", "found"),
    [
        ([0], FP.encode(0, FP.p), "the scalar f of the opening, at byte 2528, is p or more"),
        ([0], FP.encode(0), "the proof has 2528 bytes"),
        ([0, 0, 0, FP.p], FP.encode(0, 0), "instance column 0, row 3, of circuit 0 is outside the field"),
    ],
    ids=["scalar", "length", "instance"],
)
def test_what_is_malformed_is_refused_before_any_generator_is_derived(instance, ending, found):
    claim = stored_input("halo2/verify/small")
    key = claim.verifying_key()
    large = replace(key, system=replace(key.system, k=18))
    proof = claim.proof[:-64] + claim.proof[-128:-64] * 14 + ending
    before = generator.cache_info()
    with pytest.raises(Rejected) as caught:
        verify(large, [[instance]], proof)
    assert caught.value.found == found
    assert generator.cache_info() == before
