"""The membership circuit at its real depths."""

from dataclasses import replace
from functools import cache

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from support import verdict

from formal import lemma
from formal.tools import rank
from zkauth.primitives.pasta import FP
from zkauth.primitives.randomness import SeededGenerator
from zkauth.profiles.membership import circuit, hashing, relation
from zkauth.profiles.membership.relation import Statement, Witness
from zkauth.profiles.membership.tree import DEVICES, USERS, Path
from zkauth.proofs.halo2.keys import ProvingKey, VerifyingKey, sigmas
from zkauth.proofs.halo2.prover import check_witness


@cache
def uncommitted_key():
    """All of the key that `check_witness` reads."""
    built = circuit.circuit()
    fixed = [[*column, *[0] * (built.system.n - len(column))] for column in built.fixed]
    return ProvingKey(VerifyingKey(built.system, [], []), fixed, sigmas(built))


def true_pair(seed, slot, index):
    credential, secret, challenge, *siblings = FP.draw(SeededGenerator(seed), 33)
    witness = Witness(credential, secret, Path(slot, siblings[:10]), Path(index, siblings[10:]))
    devices = DEVICES.nodes(hashing.device_leaf(credential, secret), witness.device_path)[-1]
    root = USERS.nodes(hashing.user_leaf(devices), witness.user_path)[-1]
    return Statement(
        root, challenge, hashing.nullifier_of(credential, secret, challenge), 0, bytes(32), 0
    ), witness


CHANGES = {
    "nothing": lambda s, w: (s, w),
    "root": lambda s, w: (replace(s, root=s.root ^ 1), w),
    "challenge": lambda s, w: (replace(s, challenge=s.challenge ^ 1), w),
    "nullifier": lambda s, w: (replace(s, nullifier=s.nullifier ^ 1), w),
    "credential": lambda s, w: (s, replace(w, credential=1)),
    "device": lambda s, w: (s, replace(w, device_secret=1)),
    "slot": lambda s, w: (s, replace(w, device_path=replace(w.device_path, index=w.device_path.index ^ 512))),
    "index": lambda s, w: (s, replace(w, user_path=replace(w.user_path, index=w.user_path.index ^ 1))),
}


@lemma("membership.circuit-agrees", "sampled")
@pytest.mark.parametrize("change", CHANGES)
@settings(max_examples=3)
@given(st.binary(max_size=4), st.integers(0, 2**10 - 1), st.integers(0, 2**20 - 1))
@example(b"", 682, 349_525)
def test_circuit_and_relation_agree(change, seed, slot, index):
    statement, witness = CHANGES[change](*true_pair(seed, slot, index))
    advice = circuit.advice_of(statement, witness)
    satisfied = verdict(check_witness, uncommitted_key(), statement.instance(), advice) is None
    assert satisfied == (verdict(relation.check, statement, witness) is None) == (change == "nothing")


SIZE = len(circuit.STARTS)
"""The rows of one hash."""


@lemma("membership.circuit-agrees", "sampled")
def test_every_value_that_is_used_twice_is_copied():
    """A prover who fills in the advice dishonestly could otherwise hash another value the second time."""
    statement, witness = true_pair(b"", 341, 699_050)
    advice = circuit.advice_of(statement, witness)
    values = {("Instance", 0, row): statement.instance()[0][row] for row in range(3)}
    for start in range(0, len(advice[0]), SIZE):
        for column, row in ((3, start), (4, start), (0, start + SIZE - 1)):
            values["Advice", column, row] = advice[column][row]

    copied = {cell: {cell} for cell in values}
    for left, right in circuit.circuit().copies:
        merged = copied.get(left, {left}) | copied.get(right, {right})
        copied |= dict.fromkeys(merged, merged)
    assert copied == {cell: {other for other in values if values[other] == values[cell]} for cell in values}


def gate_values(built, advice, row):
    tables = {"Fixed": built.fixed, "Advice": advice}

    def value(query):
        return tables[query.kind][query.index][(row + query.rotation) % len(advice[0])]

    return [gate.value(value) % FP.p for gate in built.system.gates]


@lemma("membership.circuit-agrees", "sampled")
def test_a_row_has_an_equation_for_each_cell_that_it_computes():
    """With one fewer, a prover could change several cells together."""
    built, advice = circuit.circuit(), [*map(list, circuit.advice_of(*true_pair(b"", 341, 699_050)))]

    def after_changing(column, row, gate_row):
        advice[column][row] += 2
        values = gate_values(built, advice, gate_row)
        advice[column][row] -= 2
        return values

    for row, first_round in enumerate(circuit.STARTS[:-1], start=SIZE):
        cells = [(lane, row + 1) for lane in range(3)]
        if first_round == 0:
            cells += [(column, row) for column in (0, 1, 2, 5)]
        elif 4 <= first_round < 60:
            cells += [(column, row) for column in (3, 4, 5)]
        assert rank([after_changing(*cell, row) for cell in cells], FP.p) == len(cells)

    # Only the nodes of the two trees may swap their inputs.
    may_swap = [0, *[1] * DEVICES.depth, 0, *[1] * USERS.depth, 0, 0]
    assert list(built.fixed[-1][::SIZE]) == may_swap


def free_cells(built, advice):
    """Those that no copy holds and that can change without breaking a gate of their row or the one before."""
    rows = len(advice[0])
    copied = {cell for pair in built.copies for cell in pair}

    def holds(row):
        return not any(gate_values(built, advice, row))

    assert all(map(holds, range(rows)))
    for i, column in enumerate(advice):
        for row, honest in enumerate(list(column)):
            column[row] = 1 - honest
            if ("Advice", i, row) not in copied and holds(row) and holds(row - 1):
                yield i, row
            column[row] = honest


@lemma("membership.no-free-cell", "sampled")
def test_no_assigned_cell_is_free():
    built, advice = circuit.circuit(), [*map(list, circuit.advice_of(*true_pair(b"", 341, 699_050)))]
    rows = range(len(advice[0]))
    unassigned = {
        (i, row)
        for i in (3, 4, 5)
        for row in rows
        if not (row % SIZE == 0 or 4 <= circuit.STARTS[row % SIZE] < 60)
    }
    assert set(free_cells(built, advice)) == unassigned
