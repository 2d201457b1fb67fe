"""The contracts, under CrossHair. Giving up is no error to it, so these demand its "confirmed"."""

from support import verdict

from formal import contracts, lemma
from formal.paths import verdict_of
from zkauth.primitives import argon2id
from zkauth.profiles.stark.statement import SOUND_SUITES, parameters_of
from zkauth.proofs.stark import fri


def assert_confirmed(*conditions):
    for condition in conditions:
        assert verdict_of(condition) == "Confirmed over all paths."


@lemma("field.one-encoding", "all-paths")
def test_field_elements():
    assert_confirmed(contracts.field_decode, contracts.field_length)


@lemma("schnorr.one-secret-encoding", "all-paths")
def test_secret_keys():
    assert_confirmed(contracts.secret_key_decode)


@lemma("merkle.sibling-arithmetic", "all-paths")
def test_siblings():
    assert_confirmed(contracts.merkle_sibling)


@lemma("fri.index-arithmetic", "all-paths")
def test_indices():
    for suite in SOUND_SUITES:
        assert (parameters_of(suite).domain_size, parameters_of(suite).folds) == (8192, 9)
    assert fri.leaf_positions([8191, 4095, 4096], 4096) == [0, 4095]
    assert_confirmed(contracts.fri_index)


@lemma("fri.halving", "all-paths")
def test_halving():
    assert_confirmed(contracts.fri_halving)


@lemma("argon2id.bounds", "all-paths")
def test_costs():
    assert_confirmed(contracts.cost_bounds)
    assert verdict(argon2id.stretch, "password", bytes(16), argon2id.Costs(time_cost=2), 32) is not None


@lemma("challenge.once-and-in-time", "all-paths")
def test_challenges():
    assert_confirmed(contracts.challenge_spent_once)


def test_a_precondition_that_nothing_meets_is_no_confirmation():
    assert verdict_of(contracts.vacuous) == "Unable to meet precondition."
