"""A fault in each point of a proof and of a verifying key. Where it can, the equation still holds."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from zkauth.primitives import bn254
from zkauth.primitives.bn254 import BASE, G1, G2
from zkauth.primitives.curve import Curve, Point
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import Randomness, SeededGenerator
from zkauth.proofs.groth16.setup import Trapdoor
from zkauth_conformance.generators.curve import off_curve, outside_subgroup, some_point
from zkauth_conformance.generators.groth16.forging import (
    PAIRS_TO_ONE,
    Forger,
    on_another_curve,
    places,
    some_scalar,
)
from zkauth_conformance.generators.groth16.verify import (
    EQUATION,
    first_ic_identity,
    five,
    honest,
    last_ic_identity,
    x_identity,
    zeros,
)
from zkauth_conformance.operations.field import decoded
from zkauth_conformance.operations.groth16 import Claim
from zkauth_conformance.vectors.recipes import Recipe, rejects

ON_CURVE = "curve.on-curve"
CANONICAL = "field.canonical"
SUBGROUP = "bn254.subgroup"
COORDINATES = {G1: ["x", "y"], G2: ["x0", "x1", "y0", "y1"]}
_IN_PROOF = {"a": slice(0, 64), "b": slice(64, 192), "c": slice(192, 256)}


@dataclass(frozen=True)
class Slot:
    """Where a point lies in a claim: in the proof, among the points IC, or else in the key's field `name`."""

    name: str
    group: Curve
    ic_index: int | None = None

    def edit(self, case: Claim, change: Callable[[bytes], bytes]) -> Claim:
        if self.name in _IN_PROOF:
            span = _IN_PROOF[self.name]
            return case.but(
                proof=case.proof[: span.start] + change(case.proof[span]) + case.proof[span.stop :]
            )
        if self.ic_index is not None:
            ic = list(case.key.ic)
            ic[self.ic_index] = change(ic[self.ic_index])
            return case.but(key=case.key.but(ic=ic))
        return case.but(key=case.key.but(**{self.name: change(getattr(case.key, self.name))}))

    def put(self, case: Claim, point: Point) -> Claim:
        return self.edit(case, lambda _: bn254.encode(self.group, point))


A, B, C = Slot("a", G1), Slot("b", G2), Slot("c", G1)
ALPHA, BETA, GAMMA, DELTA = Slot("alpha", G1), Slot("beta", G2), Slot("gamma", G2), Slot("delta", G2)


def _ic_slots(count: int) -> list[Slot]:
    return [Slot(f"{place}-ic", G1, index) for place, index in places(count).items()]


def add_to_coordinate(index: int, amount: int, point: bytes) -> bytes:
    start = 32 * index
    value = int.from_bytes(point[start : start + 32], "big")
    return point[:start] + BASE.encode(value + amount) + point[start + 32 :]


def with_torsion(point: bytes) -> bytes:
    """The point of G2, plus one whose order divides the cofactor."""
    torsion = G2.multiply(F.p, outside_subgroup(SeededGenerator(point)))
    return bn254.encode(G2, G2.add(bn254.decode(G2, point), torsion))


def moved_to_another_curve(point: bytes) -> bytes:
    return bn254.encode(G2, on_another_curve(bn254.decode(G2, point)))


def _in_solidity_order(point: bytes) -> bytes:
    return point[32:64] + point[:32] + point[96:] + point[64:96]


def _edited(
    slot: Slot,
    fault: str,
    requirement: str,
    why: str,
    change: Callable[[bytes], bytes],
    base: Recipe[Claim] = honest,
) -> None:
    declare = rejects(requirement, base=base, name=f"{slot.name}-{fault}", why=why)
    declare(lambda case, _: slot.edit(case, change))


def _second_spellings(slot: Slot, base: Recipe[Claim]) -> None:
    for index, coordinate in enumerate(COORDINATES[slot.group]):
        fault = f"{coordinate}-plus-p" if index else "plus-p"
        why = f"A second spelling of the coordinate {coordinate}."
        _edited(slot, fault, CANONICAL, why, partial(add_to_coordinate, index, BASE.p), base)


for _slot in (A, B, C, ALPHA, BETA, GAMMA, DELTA):
    _second_spellings(_slot, honest)
    _edited(_slot, "off-curve", ON_CURVE, "One bit is changed.", off_curve)
for _slot in _ic_slots(6):
    _second_spellings(_slot, five)
for _slot in (A, B, C):
    _edited(
        _slot,
        "flag-bit",
        CANONICAL,
        "The top bit is set, where some encodings keep a flag.",
        partial(add_to_coordinate, 0, 2**255),
    )
for _slot in (ALPHA, BETA, GAMMA, DELTA, *_ic_slots(3)):
    _edited(_slot, "long", "bn254.length", "A zero coordinate follows.", lambda point: point + bytes(32))
for _slot in (B, BETA, DELTA):
    _edited(_slot, "outside-subgroup", SUBGROUP, "A point of another order is added.", with_torsion)
_edited(B, "in-solidity-order", ON_CURVE, "c0 and c1 are swapped.", _in_solidity_order)
_edited(
    B, "on-another-curve", ON_CURVE, "It has order r, but on an isomorphic curve.", moved_to_another_curve
)

# These points take no part in the equation of their base, so it still holds.
_edited(
    GAMMA, "outside-subgroup", SUBGROUP, "X is the identity, so the equation holds.", with_torsion, x_identity
)
_edited(
    GAMMA,
    "on-another-curve",
    ON_CURVE,
    "X is the identity, so the equation holds.",
    moved_to_another_curve,
    x_identity,
)
for _slot in _ic_slots(5)[1:]:
    _edited(_slot, "off-curve", ON_CURVE, "Its input is 0, so the equation holds.", off_curve, zeros)
for _slot, _base, _index in [
    (Slot("first-ic", G1, 0), first_ic_identity, 0),
    (Slot("last-ic", G1, 2), last_ic_identity, 1),
]:
    _edited(
        _slot,
        "identity-spelled-with-p",
        CANONICAL,
        "A coordinate of 0 is spelled p.",
        partial(add_to_coordinate, _index, BASE.p),
        _base,
    )


def _proof(name: str, requirement: str, why: str, edit: Callable[[bytes], bytes]) -> None:
    rejects(requirement, base=honest, name=name, why=why)(lambda case, _: case.but(proof=edit(case.proof)))


def _negated(group: Curve, point: bytes) -> bytes:
    return bn254.encode(group, group.negate(bn254.decode(group, point)))


_proof("long", "bn254.length", "32 zero bytes follow.", lambda proof: proof + bytes(32))
_proof("one-byte-long", "bn254.length", "A zero byte follows.", lambda proof: proof + bytes(1))
_proof("empty", "bn254.length", "There is no proof.", lambda proof: b"")
_proof(
    "a-and-c-swapped",
    EQUATION,
    "Each point is valid.",
    lambda proof: proof[192:] + proof[64:192] + proof[:64],
)
_proof("all-zero", "groth16.not-identity", "Three identities.", lambda proof: bytes(256))
for _slot in (A, B, C):
    _edited(_slot, "negated", EQUATION, "Only y differs.", partial(_negated, _slot.group))

Forgery = Callable[[Forger, Randomness], Claim]


def _forged(name: str, requirement: str, why: str, forge: Forgery) -> None:
    """The honest case's key and inputs. Its setup drew the trapdoor first, so a replay gives it away."""

    @rejects(requirement, base=honest, name=name, why=why)
    def forged(case: Claim, randomness: Randomness) -> Claim:
        secret = Trapdoor(*F.draw(randomness, 5))
        ic = [bn254.decode(G1, point) for point in case.key.ic]
        return forge(Forger(secret, ic, decoded(F, case.inputs)), randomness)


def _a_identity(forger: Forger, randomness: Randomness) -> Claim:
    return forger.claim(forger.solve_for_c(None, some_scalar(randomness)))


def _b_identity(forger: Forger, randomness: Randomness) -> Claim:
    return forger.claim(forger.solve_for_c(some_point(randomness, G1), 0))


def _c_identity(forger: Forger, randomness: Randomness) -> Claim:
    return forger.claim(forger.solve_for_a(some_scalar(randomness), None))


def _zero_secret(slot: Slot) -> Forgery:
    return lambda forger, randomness: forger.with_secret(**{slot.name: 0}).some_claim(randomness)


def _disguised(slot: Slot, forge: Forgery) -> Forgery:
    return lambda forger, randomness: slot.put(forge(forger, randomness), PAIRS_TO_ONE)


def _shared_with_beta(change: Callable[[bytes], bytes]) -> Forgery:
    """With A = [α]₁ and B = [β]₂ the first two pairings cancel, whatever that point of G2 is."""

    def forge(forger: Forger, randomness: Randomness) -> Claim:
        case = forger.claim(forger.solve_for_c(forger.key.alpha, forger.secret.beta))
        return BETA.edit(B.edit(case, change), change)

    return forge


_IDENTITIES: dict[Slot, Forgery] = {A: _a_identity, B: _b_identity, C: _c_identity}
for _slot, _forge in _IDENTITIES.items():
    _forged(
        f"{_slot.name}-identity",
        "groth16.not-identity",
        f"The equation holds with {_slot.name.upper()} = O.",
        _forge,
    )
for _slot in (ALPHA, BETA, GAMMA, DELTA):
    _forged(
        f"{_slot.name}-identity",
        "groth16.key-sound",
        "The equation holds, with one pairing that is always 1.",
        _zero_secret(_slot),
    )
for _slot, _forge in {A: _a_identity, C: _c_identity, ALPHA: _zero_secret(ALPHA)}.items():
    _forged(
        f"{_slot.name}-zero-one",
        ON_CURVE,
        "(0, 1) pairs to 1, and with that the equation holds.",
        _disguised(_slot, _forge),
    )
_forged(
    "b-and-beta-outside-subgroup",
    SUBGROUP,
    "They are equal, and their pairings cancel.",
    _shared_with_beta(with_torsion),
)
_forged(
    "b-and-beta-on-another-curve",
    ON_CURVE,
    "They are equal, and their pairings cancel.",
    _shared_with_beta(moved_to_another_curve),
)


@rejects(ON_CURVE, base=zeros)
def first_ic_off_curve(case: Claim, randomness: Randomness) -> Claim:
    """X is (0, 1), which pairs to 1, and with that the equation holds."""
    forger = Forger.draw(randomness, decoded(F, case.inputs)).with_ic(0, None)
    return Slot("first-ic", G1, 0).put(forger.some_claim(randomness), PAIRS_TO_ONE)
