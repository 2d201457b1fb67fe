"""Proofs with one message that is not a proper point or scalar, in each place that a message can have."""

from collections.abc import Callable, Sequence
from io import BytesIO
from typing import Any
from unittest.mock import patch

from zkauth.primitives.curve import Point
from zkauth.primitives.pasta import FP, FQ
from zkauth.primitives.randomness import Randomness
from zkauth.proofs.halo2 import Lookup, prover, transcript
from zkauth.proofs.halo2.commitment import Blinded
from zkauth.proofs.halo2.constraints import RANDOM, Name, label
from zkauth.proofs.halo2.system import Constant
from zkauth.proofs.halo2.transcript import Writer
from zkauth_conformance.generators.halo2 import features
from zkauth_conformance.generators.halo2.cheats import forge
from zkauth_conformance.generators.halo2.designs import Design, draw_task
from zkauth_conformance.generators.halo2.shapes import SHAPES
from zkauth_conformance.generators.halo2.variety import VERIFIED
from zkauth_conformance.operations.halo2 import Claim, verify
from zkauth_conformance.vectors.recipes import accepts, rejects

_SHAPE = SHAPES["three-of-each"]
_BASE = VERIFIED["three-of-each"]

POINTS = {
    "first-advice": "Advice[0][0]",
    "middle-advice": "Advice[0][1]",
    "last-advice": "Advice[0][11]",
    "first-sorted-input": "A[0][0]",
    "middle-sorted-table": "S[0][1]",
    "last-sorted-table": "S[0][2]",
    "middle-chunk": "Z[0][1]",
    "last-chunk": "Z[0][2]",
    "middle-lookup-product": "Y[0][1]",
    "random": "random[0][0]",
    "middle-piece": "h[0][1]",
    "last-piece": "h[0][2]",
    "joined-quotient": "Q",
    "mask": "S",
    "first-left": "L[0]",
    "middle-left": "L[1]",
    "middle-right": "R[2]",
    "last-right": "R[3]",
}
SCALARS = {
    "instance-value": "Instance[0][0]@0",
    "advice-value": "Advice[0][0]@1",
    "fixed-value": "Fixed[0][1]@0",
    "random-value": "random[0][0]@0",
    "sigma-value": "sigma[0][2]@0",
    "chunk-end-value": "Z[0][1]@-6",
    "last-lookup-value": "S[0][2]@0",
    "first-group-value": "q[0]",
    "middle-group-value": "q[1]",
    "last-group-value": "q[3]",
    "folded-value": "c",
}
"""The messages, each by the word for it in a case's id."""

X_WITH_NO_Y = 2


def _plus(word: bytes, modulus: int) -> bytes:
    """A point's sign is in the top bit, which the sum does not reach."""
    return FP.encode(int.from_bytes(word, "little") + modulus)


def _offset(case: Claim, message: str) -> int:
    steps: dict[str, bytes] = {}
    verify(case, steps.__setitem__)
    return case.proof.index(steps[message])


def _replaced(name: str, requirement: str, why: str, message: str, change: Callable[[bytes], bytes]) -> None:
    """The honest proof, with the bytes of one message changed afterwards."""

    @rejects(requirement, base=_BASE, name=name, why=f"`{message}` {why}")
    def edited(case: Claim, randomness: Randomness) -> Claim:
        at = _offset(case, message)
        return case.but(proof=case.proof[:at] + change(case.proof[at : at + 32]) + case.proof[at + 32 :])


def sending(method: str, message: str, change: Callable[[Any], Any]) -> Any:
    """The prover changes one message before it writes and absorbs it."""
    honest = getattr(Writer, method)

    def send(self: Writer, name: str, value: Any) -> None:
        honest(self, name, change(value) if name == message else value)

    return patch.object(Writer, method, send)


def _hashed_as_sent(word: str, method: str, message: str, change: Callable[[Any], Any]) -> None:
    why = f"`{message}` has its modulus added, and the prover absorbs it so."

    @rejects("field.canonical", base=_BASE, name=f"{word}-absorbed-unreduced", why=why)
    def forged(case: Claim, randomness: Randomness) -> Claim:
        with sending(method, message, change):
            return forge(_SHAPE.task(randomness))


for _word, _message in POINTS.items():
    _why = "has q added to x. A verifier that reduces it finds the honest proof."
    _replaced(f"{_word}-plus-q", "field.canonical", _why, _message, lambda word: _plus(word, FQ.p))
for _word, _message in SCALARS.items():
    _why = "has p added. A verifier that reduces it finds the honest proof."
    _replaced(f"{_word}-plus-p", "field.canonical", _why, _message, lambda word: _plus(word, FP.p))

for _word in ("first-advice", "middle-piece", "last-right"):
    _hashed_as_sent(_word, "point", POINTS[_word], lambda P: (P[0] + FQ.p, P[1]))
for _word in ("instance-value", "last-lookup-value", "middle-group-value"):
    _hashed_as_sent(_word, "scalar", SCALARS[_word], lambda value: value + FP.p)

for _word in (
    "middle-sorted-table",
    "middle-chunk",
    "middle-lookup-product",
    "random",
    "last-piece",
    "joined-quotient",
    "mask",
    "first-left",
    "last-right",
):
    _replaced(
        f"{_word}-off-curve",
        "curve.on-curve",
        "has an x with no y.",
        POINTS[_word],
        lambda _: FQ.encode(X_WITH_NO_Y),
    )
for _word in ("middle-chunk", "middle-lookup-product"):
    _replaced(
        f"{_word}-identity", "halo2.not-identity", "is the identity.", POINTS[_word], lambda _: bytes(32)
    )


def _cut_before(word: str, message: str) -> None:
    @rejects(
        "halo2.proof-complete",
        base=_BASE,
        name=f"cut-before-{word}",
        why=f"The proof stops before `{message}`.",
    )
    def cut(case: Claim, randomness: Randomness) -> Claim:
        return case.but(proof=case.proof[: _offset(case, message)])


for _word in ("middle-chunk", "sigma-value", "last-right", "folded-value"):
    _cut_before(_word, (POINTS | SCALARS)[_word])


@rejects("halo2.proof-end", base=_BASE)
def extra_message(case: Claim, randomness: Randomness) -> Claim:
    """The last message is sent twice."""
    return case.but(proof=case.proof + case.proof[-32:])


@rejects("halo2.opening", base=_BASE)
def right_side_negated(case: Claim, randomness: Randomness) -> Claim:
    """`c` and `f` are negated, so the two sides of the last equation have the same x."""
    c, f = FP.decode_all(case.proof[-64:])
    return case.but(proof=case.proof[:-64] + FP.encode(-c % FP.p, -f % FP.p))


# A circuit whose polynomials can all be constant. Its prover can make nearly any commitment the identity.

_CONSTANT = Design(
    true_lookups=[Lookup([Constant(0)], [Constant(0)])] * 2, lengths={("Advice", i): 0 for i in range(3)}
)


def _constant_proof(randomness: Randomness, without_blind: str = "") -> Claim:
    """Nothing is random but the blinds. Where the polynomial is 0, so is a commitment that has no blind."""

    def blind(message: str) -> int:
        return 0 if message == without_blind else FP.draw(randomness, 1)[0]

    class Unmasked(prover.Prover):
        def send_column(self, name: Name, values: Sequence[int]) -> list[int]:
            return super().send_column(name, [values[0]] * self.system.n)

        def send(self, name: Name, coefficients: Sequence[int]) -> None:
            self.polynomials[name] = Blinded(
                [0] * self.system.n if name == RANDOM else coefficients, blind(label(name))
            )
            self.transcript.point(label(name), self.polynomials[name].commit())

        def send_openings(self, x: int) -> None:
            draws = [blind("Q"), *[0] * self.system.n, blind("S")]
            for j in range(self.system.k):
                draws += [blind(f"L[{j}]"), blind(f"R[{j}]")]
            self.randomness = BytesIO(b"".join(draw.to_bytes(64, "big") for draw in draws)).read
            super().send_openings(x)

    with patch.object(transcript, "require"):
        return forge(draw_task(_CONSTANT, randomness), Prover=Unmasked)


@accepts(
    verify, "halo2.opening", features=features.of_design(_CONSTANT) | {"values that are 0": "halo2.opening"}
)
def constant_polynomials(randomness: Randomness) -> Claim:
    """A prover that hides nothing, so that most values and `c` are 0. A verifier does not judge blinding."""
    return _constant_proof(randomness)


def _identity(word: str, message: str) -> None:
    why = f"`{message}` commits to 0 with the blind 0, and the proof is otherwise valid."
    declare = rejects("halo2.not-identity", base=constant_polynomials, name=f"{word}-identity", why=why)
    declare(lambda _, randomness: _constant_proof(randomness, without_blind=message))


def _unopened_off_curve(place: str, i: int) -> None:
    why = f"The commitment to advice column {i}, which is never opened, has an x with no y."

    @rejects("curve.on-curve", base=constant_polynomials, name=f"{place}-advice-off-curve", why=why)
    def forged(case: Claim, randomness: Randomness) -> Claim:
        # What a decoder is left with if it does not square its root.
        impostor: Point = (X_WITH_NO_Y, FQ.root(X_WITH_NO_Y**3 + 5))
        with sending("point", f"Advice[0][{i}]", lambda _: impostor):
            return _constant_proof(randomness)


for _word in (
    "middle-advice",
    "first-sorted-input",
    "middle-sorted-table",
    "middle-piece",
    "joined-quotient",
    "mask",
    "first-left",
    "middle-left",
    "middle-right",
    "last-right",
):
    _identity(_word, POINTS[_word])
for _i, _place in enumerate(("first", "middle", "last")):
    _unopened_off_curve(_place, _i)
