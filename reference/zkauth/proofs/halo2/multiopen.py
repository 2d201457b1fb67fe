"""Many polynomials at many points, reduced to one at one."""

from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from math import prod

from zkauth.conventions import implements
from zkauth.primitives.curve import Point
from zkauth.primitives.multiplication import multi_scalar
from zkauth.primitives.pasta import FP, VESTA
from zkauth.primitives.polynomial import combine, divide_at, evaluate, interpolate
from zkauth.primitives.randomness import Randomness
from zkauth.proofs.halo2.commitment import Blinded, check_opening, open_at
from zkauth.proofs.halo2.constraints import Name, compress
from zkauth.proofs.halo2.transcript import Reader, Writer

Claims = Mapping[tuple[Name, int], int]
"""A value for each polynomial and point, in the order of the openings."""


def groups_of(claims: Iterable[tuple[Name, int]]) -> dict[frozenset[int], list[Name]]:
    points: dict[Name, set[int]] = {}
    for name, point in claims:
        points.setdefault(name, set()).add(point)
    groups: dict[frozenset[int], list[Name]] = {}
    for name, own in points.items():
        groups.setdefault(frozenset(own), []).append(name)
    return groups


@implements("halo2.multiopen")
def open_all(
    transcript: Writer,
    polynomials: Mapping[Name, Blinded],
    opened: Iterable[tuple[Name, int]],
    randomness: Randomness,
) -> None:
    x1, x2, groups = transcript.challenge("x1"), transcript.challenge("x2"), groups_of(opened)
    q = [Blinded.sum(_weights(x1, names), [polynomials[name] for name in names]) for names in groups.values()]
    quotients = [
        reduce(lambda f, z: divide_at(FP, f, z), points, list(each.coefficients))
        for points, each in zip(groups, q, strict=True)
    ]
    joined = Blinded(combine(FP, _weights(x2, q), quotients), *FP.draw(randomness, 1))
    transcript.point("Q", joined.commit())
    x3 = transcript.challenge("x3")
    for i, each in enumerate(q):
        transcript.scalar(f"q[{i}]", evaluate(FP, each.coefficients, x3))
    open_at(
        transcript,
        Blinded.sum(_weights(transcript.challenge("x4"), [joined, *q]), [joined, *q]),
        x3,
        randomness,
    )


def check_all(transcript: Reader, k: int, commitments: Mapping[Name, Point], claims: Claims) -> None:
    """Reduce the claims to one, about one commitment at x₃, and check that."""
    groups = groups_of(claims)
    x1 = transcript.challenge("x1")
    x2 = transcript.challenge("x2")
    Q = transcript.point("Q")
    x3 = transcript.challenge("x3")
    q = [transcript.scalar(f"q[{i}]") for i in range(len(groups))]

    quotients = []
    for i, (points, names) in enumerate(groups.items()):
        claimed = [compress((claims[name, z] for name in names), x1) for z in points]
        remainder = evaluate(FP, interpolate(FP, list(points), claimed), x3)
        transcript.report_scalar(f"group-remainder[{i}]", remainder)
        quotients.append((q[i] - remainder) * FP.inverse(prod(x3 - z for z in points)))
    joined = compress(quotients, x2)
    transcript.report_scalar("joined-quotient", joined)

    x4 = transcript.challenge("x4")
    v = compress([joined, *q], x4)
    P = _joined_commitment(Q, [[commitments[name] for name in names] for names in groups.values()], x1, x4)
    transcript.report_scalar("opened-value", v)
    transcript.report_point("opened-commitment", P)
    check_opening(transcript, k, P, x3, v)


def _joined_commitment(Q: Point, groups: Sequence[Sequence[Point]], x1: int, x4: int) -> Point:
    """Each group's commitments compressed with x₁, and then `Q` and those with x₄, all in one sum."""
    first, *group_weights = _weights(x4, [Q, *groups])
    weights = [first]
    points = [Q]
    for group_weight, members in zip(group_weights, groups, strict=True):
        weights += [group_weight * weight for weight in _weights(x1, members)]
        points += members
    return multi_scalar(VESTA, weights, points)


def _weights(challenge: int, items: Sequence[object]) -> list[int]:
    """The factor of each item when the list is compressed with `challenge`."""
    return FP.powers(challenge, len(items))[::-1]
