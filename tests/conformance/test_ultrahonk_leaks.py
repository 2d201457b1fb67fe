"""Each planted fault in UltraHonk's blinding is caught by the test for it, and nothing is found in the reference."""

from unittest.mock import patch

import pytest
from support.leaks import (
    Planted,
    assert_caught,
    at,
    bits,
    constant,
    copy_of,
    counting,
    first,
    fixed_seed,
    from_input,
    from_last_proof,
    from_step,
    last,
    nudged,
    one_value,
    result,
    statuses,
    table,
    zeros,
)

from zkauth.primitives.field import BN254_SCALAR as F
from zkauth_conformance.adapter.child import Fault
from zkauth_conformance.live import attributes
from zkauth_conformance.live.ultrahonk.circuits import POINTS
from zkauth_conformance.operations.ultrahonk import SetupFields
from zkauth_service.attributes.testing import forgeable_setup

MASK, W_1, W_2, W_3, COUNTS, TAGS, W_4, INVERSES, Z, LIBRA, LIBRA_G, LIBRA_A = range(12)
"""The prover's draws, in order."""


def lower_degree(draw):
    return [value * (i % 9 != 0) for i, value in enumerate(draw.values)]


QUICK = {
    "bare-z": (at([Z], zeros), "absent", "the column z in proof 1 has no random rows"),
    "bare-inverses": (at([INVERSES], zeros), "absent", "the column inverses in proof 1 has no"),
    "two-rows-of-w4": (at([W_4], first(2)), "absent", "w_4 in proof 1 has only 2 of its 3"),
    "half-a-mask": (at([MASK], first(8)), "absent", "Gemini's mask in proof 1 has only 8 of its 16"),
    "libra-of-low-degree": (at([LIBRA], lower_degree), "absent", "g_0 in proof 1 is not random: 1 of 8"),
    "unmasked-libra": (at([LIBRA_G, LIBRA_A], zeros), "absent", "no masking coefficients"),
    "128-bit-rows": (at([W_2], bits(128)), "short", "w_2 in proof 1 have only 12"),
    "shared-rows": (at([Z], copy_of(W_1)), "shared", "z in proof 1 are those of the column w_1"),
    "from-a-challenge": (at([Z], from_step("beta")), "public", "`beta` as its seed"),
}
FULL = {
    "bare-w1": (at([W_1], zeros), "absent", "the column w_1 in proof 1 has no"),
    "one-row-of-tags": (at([TAGS], last(1)), "absent", "tags in proof 1 has only 1 of its 3"),
    "one-value": (at([COUNTS], one_value), "absent", "all hold one value"),
    "counter": (at([W_3], counting), "absent", "evenly spaced"),
    "no-mask": (at([MASK], zeros), "absent", "Gemini's mask in proof 1 has no random values"),
    "mask-of-three": (at([MASK], first(3)), "absent", "Gemini's mask in proof 1 has only"),
    "no-libra": (at([LIBRA], zeros), "absent", "Libra's constant terms"),
    "bare-late-rounds": (at([LIBRA], first(1 + 9 * 6)), "absent", "g_6 in proof 6"),
    "32-bit-counts": (at([COUNTS], bits(32)), "short", "counts in proof 1 have only 32 bits"),
    "one-short-row": (at([W_1], lambda draw: [*draw.values[:2], 12345]), "short", "row 3 of the column w_1"),
    "128-bit-libra": (at([LIBRA], bits(128)), "short", "within 2^192"),
    "rows-plus-1": (at([TAGS], copy_of(COUNTS, lambda value: value + 1)), "shared", "plus 1,"),
    "rows-tripled": (at([W_2], copy_of(W_1, lambda value: 3 * value)), "shared", "3 times"),
    "rows-reversed": (
        at([W_2], lambda draw: draw.earlier[W_1][::-1]),
        "shared",
        "from those of the column w_1",
    ),
    "one-libra-polynomial": (
        at([LIBRA], lambda draw: [draw.values[0], *draw.values[1:10] * (len(draw) // 9)]),
        "shared",
        "equals element 1 of Libra's polynomial g_1",
    ),
    "libra-from-a-challenge": (at([LIBRA], from_step("alpha")), "public", "`alpha` as its seed"),
    "fixed-seed": (fixed_seed, "repeated", "proofs 1 and 5"),
    "from-the-input": (from_input, "repeated", "proofs 1 and 2"),
    "constant-z": (at([Z], constant), "related", "z in proof 2 are those of the column z in proof 1"),
    "constant-inverses": (at([INVERSES], constant), "related", "inverses are the same in every proof"),
    "constant-libra": (
        at([LIBRA], constant),
        "related",
        "equals the sum of Libra's constant terms in proof 2",
    ),
    "next-plus-1": (at([W_4], from_last_proof(lambda value: value + 1)), "related", "plus 1,"),
    "next-nudged": (at([W_1], from_last_proof(nudged(32))), "related", "w_1 in proof 1 plus"),
    "mask-doubled": (at([MASK], from_last_proof(lambda value: 2 * value)), "related", "Gemini's mask"),
}


@pytest.mark.parametrize(("fault", "test", "finding"), table(QUICK, FULL))
def test_a_leak_is_caught(fault, test, finding):
    assert_caught(Planted(F, fault), f"ultrahonk/leak/blinding-{test}", "ultrahonk.blinding", finding)


@pytest.mark.full
@pytest.mark.parametrize(
    ("fault", "polynomial"), [(at([LIBRA_G], zeros), "G"), (at([LIBRA_A], first(2)), "A")]
)
def test_a_missing_masking_coefficient_is_caught(fault, polynomial):
    finding = f"coefficient of Libra's {polynomial} in proof"
    assert_caught(Planted(F, fault), "ultrahonk/leak/libra-unmasked", "ultrahonk.blinding", finding)


def test_a_prover_may_refuse_the_setups_that_show_those_coefficients():
    class Careful(Planted):
        def ask(self, operation, given):
            if given.setup != SetupFields.of(forgeable_setup(POINTS)):
                raise Fault("rejected a valid input")
            return super().ask(operation, given)

    assert result(Careful(F), "ultrahonk/leak/libra-unmasked").status == "unsupported"


@pytest.mark.full
def test_nothing_is_found_in_the_reference():
    assert statuses(Planted(F), "ultrahonk/leak") == {"passed"}


@pytest.mark.full
def test_the_reference_circuit_of_attributes_is_examined_in_full():
    prover = Planted(F, at([Z], zeros))
    assert_caught(prover, "attributes/leak/binding", "ultrahonk.blinding", "the column z in proof 1 has no")


@pytest.mark.full
@pytest.mark.parametrize(
    ("fault", "finding"),
    [
        (fixed_seed, "proofs 1 and 3"),
        (at([INVERSES], bits(32)), "inverses in proof 1 have only"),
        (at([W_2], copy_of(W_1)), "w_1 in proof 2 equals the change in the random rows of w_2"),
    ],
)
def test_another_circuit_of_attributes_is_examined_without_its_columns(fault, finding):
    with patch.object(attributes, "is_of_circuit", lambda view, circuit: False):
        assert_caught(Planted(F, fault), "attributes/leak/binding", "ultrahonk.blinding", finding)
