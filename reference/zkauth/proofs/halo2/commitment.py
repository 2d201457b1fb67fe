"""Pedersen commitments to polynomials, and the inner-product argument."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from zkauth.conventions import implements, require
from zkauth.primitives import pasta
from zkauth.primitives.curve import Point
from zkauth.primitives.multiplication import multi_scalar
from zkauth.primitives.pasta import FP, VESTA, hash_to_curve
from zkauth.primitives.polynomial import Polynomial, combine, evaluate
from zkauth.primitives.randomness import Randomness
from zkauth.proofs.halo2.transcript import Reader, Writer


@implements("halo2.generators")
@cache
def generator(message: bytes) -> Point:
    return hash_to_curve(VESTA, "Halo2-Parameters", message)


def numbered_generator(i: int) -> Point:
    """Gᵢ. It is derived once, so a caller may derive each ahead of a verification, and show its progress."""
    return generator(b"\0" + i.to_bytes(4, "little"))


def generators(n: int) -> list[Point]:
    """W, U, and n of the G."""
    return [
        generator(b"\1"),
        generator(b"\2"),
        *(numbered_generator(i) for i in range(n)),
    ]


@dataclass(frozen=True, repr=False)
class Blinded:
    coefficients: Polynomial
    blind: int = 1

    def commit(self) -> Point:
        return multi_scalar(VESTA, [self.blind, 0, *self.coefficients], generators(len(self.coefficients)))

    @classmethod
    def sum(cls, weights: Sequence[int], parts: Sequence["Blinded"]) -> "Blinded":
        return cls(
            combine(FP, weights, [part.coefficients for part in parts]),
            FP.dot(weights, [part.blind for part in parts]),
        )


def open_at(transcript: Writer, opened: Blinded, x: int, randomness: Randomness) -> None:
    n, p = len(opened.coefficients), FP.p
    *noise, blind = FP.draw(randomness, n + 1)
    mask = Blinded([noise[0] - evaluate(FP, noise, x), *noise[1:]], blind)
    transcript.point("S", mask.commit())
    masked, z = Blinded.sum([1, transcript.challenge("xi")], [opened, mask]), transcript.challenge("z")
    a = [masked.coefficients[0] - evaluate(FP, masked.coefficients, x), *masked.coefficients[1:]]
    b, f, s = FP.powers(x, n), masked.blind, [1]
    for j in range(n.bit_length() - 1):
        half, (l, r) = len(a) // 2, FP.draw(randomness, 2)
        # Folding the generators would take a scalar multiplication each. s says what each folded one is made of.
        for name, blind, crossed in (("L", l, [*a[half:], *[0] * half]), ("R", r, [*[0] * half, *a[:half]])):
            scalars = [blind, z * FP.dot(crossed, b), *(weight * value for weight in s for value in crossed)]
            transcript.point(f"{name}[{j}]", multi_scalar(VESTA, scalars, generators(n)))
        u = transcript.challenge(f"u[{j}]")
        a, b = (
            combine(FP, [1, FP.inverse(u)], [a[:half], a[half:]]),
            combine(FP, [1, u], [b[:half], b[half:]]),
        )
        f, s = (f + l * FP.inverse(u) + r * u) % p, _extend(s, u)
    transcript.scalar("c", a[0])
    transcript.scalar("f", f)


def check_opening(transcript: Reader, k: int, P: Point, x: int, v: int) -> None:
    """Read the rest of the proof, which has to show that the commitment `P` opens to `v` at `x`."""
    W, U, *G = generators(2**k)
    S = transcript.point("S")
    xi = transcript.challenge("xi")
    z = transcript.challenge("z")

    weights = [1, -v, xi]
    points = [P, G[0], S]
    s = [1]
    for j in range(k):
        L = transcript.point(f"L[{j}]")
        R = transcript.point(f"R[{j}]")
        u = transcript.challenge(f"u[{j}]")
        weights += [FP.inverse(u), u]
        points += [L, R]
        s = _extend(s, u)
    c = transcript.scalar("c")
    f = transcript.scalar("f")

    b = evaluate(FP, s, x)
    left = multi_scalar(VESTA, weights, points)
    right = multi_scalar(VESTA, [f, c * b * z, *(c * weight for weight in s)], [W, U, *G])
    transcript.report_scalar("folded-powers", b)
    transcript.report_point("left-side", left)
    transcript.report_point("right-side", right)

    left_side = pasta.encode(VESTA, left)
    right_side = pasta.encode(VESTA, right)
    require(left_side == right_side, "halo2.opening", found=left_side, allowed=right_side)


def _extend(s: Sequence[int], u: int) -> list[int]:
    """The coefficients s after one more round, whose challenge is `u`."""
    return [value for weight in s for value in (weight, weight * u % FP.p)]
