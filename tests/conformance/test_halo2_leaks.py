"""Each planted fault in Halo2's blinding is caught by the test for it, and nothing is found in the reference."""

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
    statuses,
    table,
    zeros,
)

from zkauth.primitives.pasta import FP

# The draws of the first circuit's random rows. Each is followed by the draw of a blind.
ADVICE_0, ADVICE_1, ADVICE_2, INPUT, TABLE, Z_0, Z_1, LOOKUP_PRODUCT, RANDOM = range(0, 18, 2)


def rows(fault):
    """In every column of the first circuit, or of `membership`."""
    return lambda draw: fault(draw) if len(draw) in (5, 6) else None


def blinds(fault):
    return lambda draw: fault(draw) if len(draw) == 1 else None


def of_size(size, fault):
    """In the circuit of eight rows, a draw of 8 is the random polynomial, and one of 9 the opening's mask."""
    return lambda draw: fault(draw) if len(draw) == size and len(draw.given.fixed[0]) == 8 * 32 else None


QUICK = {
    "bare-advice": (at([ADVICE_2], zeros), "absent", "advice column 2 in proof 1 has no random rows"),
    "bare-input": (at([INPUT], zeros), "absent", "the sorted input of lookup 0 in proof 1 has no"),
    "bare-table": (at([TABLE], zeros), "absent", "the sorted table of lookup 0 in proof 1 has no"),
    "bare-product": (at([Z_1], zeros), "absent", "permutation product 1 in proof 1 has no"),
    "bare-lookup-product": (
        at([LOOKUP_PRODUCT], zeros),
        "absent",
        "the product of lookup 0 in proof 1 has no",
    ),
    "no-random-polynomial": (at([RANDOM], zeros), "absent", "no random coefficients"),
    "three-advice-rows": (at([ADVICE_0], first(3)), "absent", "only 3 of its 6"),
    "three-product-rows": (at([Z_0], last(3)), "absent", "only 3 of its 5"),
    "two-rows-in-a-group": (at([Z_1, LOOKUP_PRODUCT], first(2)), "absent", "each have only 2"),
    "one-value": (rows(one_value), "absent", "all hold one value"),
    "counter": (rows(counting), "absent", "evenly spaced"),
    "128-bit-advice": (at([ADVICE_0], bits(128)), "short", "only 128 bits"),
    "32-bit-table": (at([TABLE], bits(30)), "short", "sorted table of lookup 0 in proof 1 have only"),
    "64-bit-lookup-product": (at([LOOKUP_PRODUCT], bits(64)), "short", "the product of lookup 0"),
    "close-rows": (
        at([Z_0], lambda draw: [draw.values[0] + value % 2**32 for value in draw.values]),
        "short",
        "differ from each other",
    ),
    "shared-by-advice": (at([ADVICE_2], copy_of(ADVICE_1)), "shared", "are those of advice column 1"),
    "shared-by-lookup": (at([TABLE], copy_of(INPUT)), "shared", "are those of the sorted input"),
    "shared-by-products": (
        at([LOOKUP_PRODUCT], copy_of(Z_1)),
        "shared",
        "are those of permutation product 1",
    ),
    "shared-across-sizes": (at([Z_0], copy_of(ADVICE_0)), "shared", "are those of advice column 0"),
    "column-doubled": (at([ADVICE_2], copy_of(ADVICE_1, lambda value: 2 * value)), "shared", "2 times"),
    "column-plus-1": (
        at([ADVICE_2], copy_of(ADVICE_1, lambda value: value + 1)),
        "shared",
        "plus 1,",
    ),
    "column-nudged": (at([Z_1], copy_of(Z_0, nudged(32))), "shared", "differ by only"),
    "from-a-challenge": (at([Z_0], from_step("beta")), "public", "`beta` as its seed"),
}
FULL = {
    "blinds-of-0": (blinds(zeros), "absent", "the blind of quotient piece 0 in proof 1 is missing"),
    "blinds-of-1": (blinds(lambda draw: [1]), "absent", "is 1,"),
    "always-six-rows": (lambda draw: first(6)(draw) if len(draw) == 9 else None, "absent", "only 6 of its 9"),
    "constant-polynomial": (of_size(8, first(1)), "absent", "only 1 of its 8 random coefficients"),
    "32-bit-blinds": (blinds(bits(32)), "short", "the blind of quotient piece 0"),
    "one-blind": (
        blinds(lambda draw: draw.index > 1 and draw.earlier[1]),
        "shared",
        "piece 0 in proof 1 equals the blind of quotient piece 1",
    ),
    "fixed-seed": (fixed_seed, "repeated", "proofs 1 and 9"),
    "from-the-input": (from_input, "repeated", "proofs 1 and 2"),
    "constant-table-rows": (
        at([TABLE], constant),
        "related",
        "sorted table of lookup 0 are the same in every",
    ),
    "one-fresh-row": (
        at([INPUT], lambda draw: [*constant(draw)[:-1], draw.values[-1]]),
        "related",
        "but for the last 1",
    ),
    "rows-plus-1": (at([LOOKUP_PRODUCT], from_last_proof(lambda value: value + 1)), "related", "by one step"),
    "rows-doubled": (at([TABLE], from_last_proof(lambda value: 2 * value)), "related", "multiplied by 2"),
    "rows-nudged": (at([Z_0], from_last_proof(nudged(32))), "related", "differ by only"),
    "kept-polynomial": (of_size(8, constant), "masks", "random polynomial are the same in every proof"),
    "kept-opening-mask": (of_size(9, constant), "masks", "the mask S"),
}


@pytest.mark.parametrize(("fault", "test", "finding"), table(QUICK, FULL))
def test_a_leak_is_caught(fault, test, finding):
    name = "masks-related" if test == "masks" else f"blinding-{test}"
    assert_caught(Planted(FP, fault), f"halo2/leak/{name}", "halo2.blinding", finding)


@pytest.mark.full
def test_nothing_is_found_in_the_reference():
    assert statuses(Planted(FP), "halo2/leak") == {"passed"}


def test_invalid_proofs_pass_no_leak_test():
    cut = Planted(FP, finish=lambda sent, given: sent.but(proof=sent.proof[:-32]))
    assert statuses(cut, "halo2/leak") == {"inconclusive"}


@pytest.mark.full
def test_a_leaking_login_is_caught():
    """One prover has both faults, because each of its proofs takes seconds."""
    product = 12

    def fault(draw):
        return zeros(draw) if draw.index == product else from_input(draw)

    prover = Planted(FP, fault)
    assert_caught(
        prover, "membership/leak/blinding-weak", "halo2.blinding", "permutation product 0 in proof 1"
    )
    assert_caught(prover, "membership/leak/blinding-repeated", "halo2.blinding", "share `Advice[0][0]`")
