import re
from secrets import token_bytes

import pytest
from support import rejected

from zkauth.primitives.pasta import FP
from zkauth.proofs.halo2 import Circuit, Query, System, keygen, prove, read_key, verify, write_key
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
