"""The calendar, and the six circuits against their relations."""

from datetime import date, timedelta
from secrets import token_bytes
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import verdict

from formal import lemma
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import SeededGenerator
from zkauth.profiles.attributes import circuits, dates, public_inputs
from zkauth.profiles.attributes.relations import BITS, RELATIONS, commitments_of, result_of
from zkauth.proofs.ultrahonk import Builder, relations
from zkauth.proofs.ultrahonk.flavours import FIXED, WIRES
from zkauth.proofs.ultrahonk.keys import rows_of
from zkauth_conformance.generators.attributes.statements import some_statement


def had_birthday(born, years, today):
    return (born.year + years, born.month, born.day) <= (today.year, today.month, today.day)


def reaches(born, years, today):
    days = {"dob_days": dates.day_count(born), "current_days": dates.day_count(today)}
    return result_of("age_verification", {**days, "min_age_days": dates.min_age_days(years, today)})


@lemma("attributes.calendar", "exhaustive")
def test_the_threshold_is_the_birthday():
    for today in (date(2096, 1, 1) + timedelta(i) for i in range(26 * 365 + 6)):
        for years in (16, 18, 21):
            youngest = today - timedelta(dates.min_age_days(years, today))
            for born, expected in ((youngest, True), (youngest + timedelta(1), False)):
                assert had_birthday(born, years, today) == expected
                assert reaches(born, years, today) == expected


def holds(rows, witness, i):
    row = dict.fromkeys(FIXED, 0) | rows[i].selectors
    for mark, gate in zip(("", "'"), (rows[i], rows[(i + 1) % len(rows)]), strict=True):
        row |= {wire + mark: witness[v] for wire, v in zip(WIRES, gate.wires, strict=True)}
    active = [
        relation for relation, _, selector in relations.RELATIONS.values() if selector and row[selector]
    ]
    return not any(value % F.p for relation in active for value in relation(row, relations.Parameters(0)))


def satisfied(built):
    rows = rows_of(built.circuit())
    return all(holds(rows, built.witness, i) for i in range(len(rows)))


def assert_agreement(relation, inputs):
    built = circuits.build(relation, inputs)
    admitted = verdict(public_inputs, relation, inputs) is None
    assert satisfied(built) == admitted
    if admitted:
        assert [built.witness[v] for v in built.public] == public_inputs(relation, inputs)


def inputs_with(relation, **changes):
    """Those of a true statement. The hashes are computed after the changes."""
    return some_statement(SeededGenerator(b""), relation, **changes).elements()


MINUS_ONE = int(F.p) - 1
IN_A_GROUP = [{}, {"code": 1}, {"code": 0}, {"bit_0": 2}, {"bit_3": MINUS_ONE}, {BITS[-1]: 2}]
BOUNDARIES = {
    "age_verification": [
        *({"current_days": 50_000, "min_age_days": 100, "dob_days": day} for day in (49_899, 49_900, 49_901)),
        *({"current_days": 50_000, "dob_days": day} for day in (0, 50_000, 50_001, MINUS_ONE)),
        *({"current_days": day} for day in (99_999, 100_000, MINUS_ONE)),
        *({"min_age_days": days} for days in (0, 2**32 - 1, 2**32, MINUS_ONE)),
    ],
    "doc_validity": [
        *({"current_date": 20_300_102, "expiry_date": day} for day in (20_300_101, 20_300_102, 20_300_103)),
        *({"current_date": day} for day in (20_000_100, 20_000_101, 2**32 - 1, 2**32)),
        *({"expiry_date": day} for day in (0, 2**32 - 1, 2**32, MINUS_ONE)),
    ],
    "face_match": [
        *({"threshold": 5000, "score": score} for score in (0, 4999, 5000, 10_000, 10_001, MINUS_ONE)),
        *({"threshold": threshold} for threshold in (0, 10_000, 10_001, MINUS_ONE)),
    ],
    "nationality_membership": IN_A_GROUP,
    "address_jurisdiction": IN_A_GROUP,
    "identity_binding": [{}],
}


@lemma("attributes.circuits-agree", "sampled")
@pytest.mark.parametrize("relation", RELATIONS)
def test_on_the_boundaries(relation):
    for changes in BOUNDARIES[relation]:
        assert_agreement(relation, inputs_with(relation, **changes))
    true = inputs_with(relation)
    for name in commitments_of(relation):
        assert_agreement(relation, true | {name: true[name] ^ 1})


def lying(hint, lie):
    """The builder puts `lie` in the first variable that should be `hint`, and goes on honestly from there."""
    honest, told = Builder.variable, []

    def variable(builder, value):
        if value == hint and not told:
            told.append(lie)
            return honest(builder, lie)
        return honest(builder, value)

    return patch.object(Builder, "variable", variable)


@lemma("attributes.circuits-agree", "sampled")
def test_a_false_hint_gives_no_other_result():
    """The checks above fill in the witness honestly. A prover chooses its digits, comparisons and inverses."""
    built = Builder()
    sixteen = built.variable(16)
    with lying(hint=0, lie=4):
        built.below(sixteen, 2)
    assert not satisfied(built)

    for lie, expected in ((1, True), (0, False), (17 * F.inverse(16), False)):
        built = Builder()
        six, five = built.variable(6), built.variable(5)
        with lying(hint=1, lie=lie):
            built.at_least(six, five, 2)
        assert satisfied(built) == expected

    outsider = inputs_with("nationality_membership", code=1)
    honest = F.inverse
    with patch.object(F, "inverse", lambda difference: honest(difference) if difference == 1 else 0):
        built = circuits.build("nationality_membership", outsider)
    assert built.witness[built.public[-1]] == 1
    assert not satisfied(built)


NUMBERS = st.integers(0, 12_000) | st.integers(0, 2**33) | st.integers(0, int(F.p) - 1)


@lemma("attributes.circuits-agree", "sampled")
@settings(max_examples=40)
@given(st.sampled_from(RELATIONS[:3]), st.binary(max_size=4), st.lists(NUMBERS, min_size=3, max_size=3))
def test_on_random_numbers(relation, seed, numbers):
    names = (
        ("dob_days", "expiry_date", "score"),
        ("current_days", "current_date"),
        ("min_age_days", "threshold"),
    )
    changes = {name: number for group, number in zip(names, numbers, strict=True) for name in group}
    assert_agreement(relation, some_statement(SeededGenerator(seed), relation, **changes).elements())


@pytest.mark.parametrize(("today", "result"), [(date(2026, 2, 28), 0), (date(2026, 3, 1), 1)])
def test_born_on_29_february(today, result):
    days = {"dob_days": dates.day_count(date(2008, 2, 29)), "current_days": dates.day_count(today)}
    statement = some_statement(
        token_bytes, "age_verification", min_age_days=dates.min_age_days(18, today), **days
    )
    assert_agreement("age_verification", statement.elements())
    assert public_inputs("age_verification", statement.elements())[-1] == result


def free_variables(built):
    rows, witness, where = rows_of(built.circuit()), built.witness, {}
    for i, gate in enumerate(rows):
        for variable in gate.wires:
            where.setdefault(variable, set()).update((i - 1, i))
    for variable, honest in enumerate(list(witness)):
        witness[variable] = 1 - honest
        if all(holds(rows, witness, i) for i in sorted(where.get(variable, ()))):
            yield variable
        witness[variable] = honest


@lemma("attributes.no-free-variable", "sampled")
@pytest.mark.parametrize("relation", RELATIONS)
@pytest.mark.parametrize("true", [True, False])
def test_no_variable_is_free(relation, true):
    inputs = some_statement(SeededGenerator(b""), relation, holds=true).elements()
    built = circuits.build(relation, inputs)
    inverse_of_zero = [0] * (true and "root" in inputs)
    assert [built.witness[v] for v in list(free_variables(built))] == [inputs["nonce"], *inverse_of_zero]
