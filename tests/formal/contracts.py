"""Contracts on the reference's own functions, for CrossHair. Each returns True on every path."""

from copy import copy

from zkauth import Rejected
from zkauth.primitives import argon2id, merkle, storage
from zkauth.primitives.field import BN254_SCALAR
from zkauth.proofs import schnorr
from zkauth.proofs.stark import fri

# CrossHair cannot follow a GMP integer, so this is the same field with a plain one.
FIELD = copy(BN254_SCALAR)
FIELD.p = int(FIELD.p)
P = 21888242871839275222246405745257275088548364400416034343698204186575808495617
L = 2**252 + 27742317777372353535851937790883648493


def outcome(function, *arguments):
    try:
        return function(*arguments)
    except Rejected as rejection:
        return rejection.requirement


def field_decode(encoded: bytes) -> bool:
    """
    pre: len(encoded) == 32
    post: _
    """
    value = int.from_bytes(encoded, "big")
    return outcome(FIELD.decode, encoded) == (value if value < P else "field.canonical")


def field_length(encoded: bytes) -> bool:
    """
    pre: len(encoded) != 32
    post: _
    """
    return outcome(FIELD.decode, encoded) == "field.length"


def secret_key_decode(encoded: bytes) -> bool:
    """
    pre: len(encoded) == 32
    post: _
    """
    x = int.from_bytes(encoded, "little")
    return outcome(schnorr.decode_secret_key, encoded) == (x if 1 <= x < L else "schnorr.secret-range")


def merkle_sibling(node: int) -> bool:
    """
    pre: node > 1
    post: _
    """
    sibling = merkle.sibling_of(node)
    return sibling != node and sibling // 2 == node // 2


def fri_index(index: int) -> bool:
    """
    pre: 0 <= index < 8192
    post: _
    """
    for leaves in (4096, 2048, 1024, 512, 256, 128, 64, 32, 16):
        leaf, side = fri.locate(index, leaves)
        if not (0 <= leaf < leaves and 0 <= side <= 1 and leaf + side * leaves == index % (2 * leaves)):
            return False
    return True


def fri_halving(twice: int) -> bool:
    """
    pre: 0 <= twice < P
    post: _
    """
    half = fri.fold_pair(FIELD.p, twice, 0, 0, 0)
    return 0 <= half < P and (2 * half == twice or 2 * half == twice + P)


def cost_bounds(t: int, m: int, p: int) -> bool:
    """post: _"""
    allowed = 3 <= t <= 16 and 65_536 <= m <= 2_097_152 and 4 <= p <= 16
    return (outcome(argon2id.check_costs, argon2id.Costs(t, m, p)) is None) == allowed


def challenge_spent_once(expiry: int, first: int, second: int) -> bool:
    """post: _"""
    store = storage.MemoryStore()
    nonce = storage.issue_challenge(store, "alice", expiry, bytes)
    stranger = outcome(storage.spend_challenge, store, "bob", nonce, first)
    verdicts = [outcome(storage.spend_challenge, store, "alice", nonce, now) for now in (first, second)]
    expected = [None if first < expiry else "challenge.expiry", "challenge.single-use"]
    return stranger == "challenge.single-use" and verdicts == expected


def vacuous(x: int) -> bool:
    """
    pre: x < x
    post: _
    """
    return False
