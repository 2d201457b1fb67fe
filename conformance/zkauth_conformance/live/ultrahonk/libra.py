"""Isolating the coefficients that mask Libra's G and A.

On a sound setup the constant terms of Libra's list cover for them. So this uses a setup made for the purpose. Its
τ is a late point of Libra's subgroup, where G is 0 and A is `libra_value`, whatever their masks. One power has the
generator added, which adds that one coefficient to each commitment. No proof on such a setup verifies.
"""

from zkauth import Rejected
from zkauth.primitives.bn254 import G1, G2
from zkauth.primitives.curve import Point
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.multiplication import multiples
from zkauth.proofs.ultrahonk import Flavour, Setup
from zkauth.proofs.ultrahonk.flavours import PAIRING_WORDS, WITNESS
from zkauth.proofs.ultrahonk.libra import LENGTH, SIZE, ZETA
from zkauth.proofs.ultrahonk.transcript import point_from, words_of
from zkauth_conformance.adapter.child import Fault, Hang
from zkauth_conformance.live.blinding.logarithms import Hidden
from zkauth_conformance.live.ultrahonk.circuits import POINTS, chain
from zkauth_conformance.operations import ultrahonk
from zkauth_conformance.operations.ultrahonk import SetupFields
from zkauth_conformance.runner.probes import Inconclusive, Subject, Unsupported

_FLAVOUR = Flavour("keccak", zk=True)
_ROUNDS = 4

# Where the three messages are, in words. A point takes two.
_LIBRA_G = PAIRING_WORDS + 2 * len(["mask", *WITNESS])
_LIBRA_VALUE = _LIBRA_G + 2 + 1 + LENGTH * _ROUNDS + len(_FLAVOUR.columns)
_LIBRA_A = _LIBRA_VALUE + 1


def highest_of_g(subject: Subject) -> Hidden[Point]:
    words = _proof_words(subject, SIZE + 1)
    return Hidden("the highest masking coefficient of Libra's G", _point_at(words, _LIBRA_G), 0)


def highest_of_a(subject: Subject) -> Hidden[Point]:
    words = _proof_words(subject, SIZE + 2)
    unmasked = G1.multiply(words[_LIBRA_VALUE], G1.generator)
    rest = G1.add(_point_at(words, _LIBRA_A), G1.negate(unmasked))
    return Hidden("the highest masking coefficient of Libra's A", rest, 1)


def _proof_words(subject: Subject, coefficient: int) -> list[int]:
    tau = pow(ZETA, 200, F.p)
    scalars = F.powers(tau, POINTS)
    scalars[coefficient] += 1
    setup = Setup(G2.multiply(tau, G2.generator), multiples(G1, G1.generator, scalars))
    task = chain(subject.randomness("ultrahonk/libra"), 1, "keccak").but(setup=SetupFields.of(setup))
    try:
        words = words_of(subject.ask(ultrahonk.prove, task).proof)
    except Hang:
        raise
    except Fault:
        # A prover may check its setup, or its own proof.
        raise Unsupported from None
    if len(words) != _FLAVOUR.proof_words(_ROUNDS):
        raise Inconclusive("the prover's proof has the wrong length, so its blinding cannot be judged")
    return words


def _point_at(words: list[int], start: int) -> Point:
    try:
        return point_from(words[start : start + 2])
    except Rejected:
        raise Inconclusive("the prover's proof is malformed, so its blinding cannot be judged") from None
