"""Gemini, Shplonk and KZG."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from zkauth.conventions import implements, require
from zkauth.primitives.bn254 import G1, coordinates
from zkauth.primitives.curve import Point
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.multiplication import multi_scalar
from zkauth.primitives.polynomial import Polynomial, combine, divide_at
from zkauth.proofs.ultrahonk.flavours import Flavour
from zkauth.proofs.ultrahonk.libra import ZETA
from zkauth.proofs.ultrahonk.relations import Row
from zkauth.proofs.ultrahonk.setup import Setup
from zkauth.proofs.ultrahonk.transcript import Note, Reader, Writer, unnoted


@dataclass(frozen=True)
class Claim:
    """A weighted sum of named polynomials has this value at this point."""

    weights: Mapping[str, int]
    point: int = 0
    value: int = 0


def batching_weights(flavour: Flavour, rho: int) -> dict[str, int]:
    return dict(zip(flavour.columns, F.powers(rho, len(flavour.columns)), strict=True))


@implements("ultrahonk.claims")
def claims_of(
    flavour: Flavour,
    row: Row,
    u: Sequence[int],
    rho: int,
    r: int,
    negatives: Sequence[int],
    libra: Sequence[int],
    note: Note = unnoted,
) -> list[Claim]:
    """`u` has the checked rounds alone. An empty claim only takes up its power of ν."""
    weights, claims = batching_weights(flavour, rho), list[Claim]()
    value = F.dot(weights.values(), (row[name] for name in weights))
    note("batched_evaluation", value)

    def polynomial(i: int, x: int) -> dict[str, int]:
        if i > 0:
            return {f"fold[{i}]": 1}
        return {
            name: weight + weights.get(f"{name}'", 0) * F.inverse(x)
            for name, weight in weights.items()
            if name[-1] != "'"
        }

    for i in reversed(range(len(u))):
        x = pow(r, 2**i, F.p)
        value = (
            (2 * x * value - negatives[i] * (x * (1 - u[i]) - u[i])) * F.inverse(x * (1 - u[i]) + u[i]) % F.p
        )
        note(f"positive[{i}]", value)
        claims[:0] = Claim(polynomial(i, x), x, value), Claim(polynomial(i, -x), -x, negatives[i])
    if not flavour.zk:
        return claims
    g, a_next, a, q = libra
    openings = {
        "G(r)": Claim({"libra_g": 1}, r, g),
        "A(ζr)": Claim({"libra_a": 1}, ZETA * r, a_next),
        "A(r)": Claim({"libra_a": 1}, r, a),
        "A(1)": Claim({"libra_a": 1}, 1, 0),
        "Q(r)": Claim({"libra_q": 1}, r, q),
    }
    first_power = 2 * len(negatives) + flavour.rules.libra_gap
    skipped = [Claim({})] * (first_power - len(claims))
    return claims + skipped + [openings[name] for name in flavour.rules.libra_claims]


def remainder_weights(claims: Sequence[Claim], nu: int, z: int) -> dict[str, int]:
    """G, as a weighted sum of the named polynomials, `shplonk` and `one`."""
    weights = {"shplonk": 1, "one": 0}
    for claim, power in zip(claims, F.powers(nu, len(claims)), strict=True):
        factor = power * F.inverse(z - claim.point) % F.p
        weights["one"] += factor * claim.value
        for name, weight in claim.weights.items():
            weights[name] = (weights.get(name, 0) - factor * weight) % F.p
    return weights


def open_claims(
    transcript: Writer, setup: Setup, polynomials: Mapping[str, Polynomial], claims: Sequence[Claim]
) -> None:
    def summed(weights: Mapping[str, int], named: Mapping[str, Polynomial]) -> Polynomial:
        used = [name for name in weights if any(named[name])]
        return combine(F, [weights[name] % F.p for name in used], [named[name] for name in used])

    nu = transcript.challenge("nu")
    Q = combine(
        F,
        F.powers(nu, len(claims)),
        [divide_at(F, summed(claim.weights, polynomials), claim.point) for claim in claims],
    )
    transcript.point("shplonk", setup.commit(Q))
    z = transcript.challenge("z")
    transcript.point(
        "kzg",
        setup.commit(
            divide_at(
                F, summed(remainder_weights(claims, nu, z), {**polynomials, "shplonk": Q, "one": [1]}), z
            )
        ),
    )


def check_claims(
    transcript: Reader, setup: Setup, commitments: Mapping[str, Point], claims: Sequence[Claim]
) -> None:
    """One pairing check stands for all the claims."""
    nu = transcript.challenge("nu")
    Q = transcript.point("shplonk")
    z = transcript.challenge("z")
    W = transcript.point("kzg")
    weights = remainder_weights(claims, nu, z)
    transcript.note("remainder_constant", weights["one"])
    points = {**commitments, "shplonk": Q, "one": G1.generator}
    P = multi_scalar(G1, [z, *weights.values()], [W, *(points[name] for name in weights)])
    transcript.report("opening_point", coordinates(G1, P))
    require(
        setup.cancels(P, G1.negate(W)),
        "ultrahonk.opening",
        found="a product of pairings that is not 1",
        allowed="1",
    )
