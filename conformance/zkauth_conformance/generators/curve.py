"""Vectors for curves, BN254 and the pairing."""

from zkauth.primitives import bn254
from zkauth.primitives.bn254 import BASE, G1, G2, Fp2, p
from zkauth.primitives.curve import Curve, Point
from zkauth.primitives.randomness import Randomness
from zkauth_conformance.generators.drawing import until
from zkauth_conformance.generators.field import plus_p
from zkauth_conformance.operations import curve as ops
from zkauth_conformance.operations.curve import CURVES, InGroup, Pairs, Terms
from zkauth_conformance.operations.field import encoded
from zkauth_conformance.vectors.recipes import accepts, invalid_variant, rejects, valid_variant


def some_point(randomness: Randomness, curve: Curve) -> Point:
    return curve.multiply(curve.scalars.draw(randomness, 1)[0], curve.generator)


def outside_subgroup(randomness: Randomness) -> Point:
    def candidate() -> tuple[Fp2, Fp2]:
        x = Fp2(*BASE.draw(randomness, 2))
        return x, (x**3 + G2.b).root() % p

    return until(candidate, lambda P: not (P[1] * P[1] - P[0] ** 3 - G2.b) % p)


def off_curve(point: bytes) -> bytes:
    return point[:-1] + bytes([point[-1] ^ 1])


def _with_x_zero(point: bytes) -> bytes:
    half = len(point) // 2
    return bytes(half) + point[half:]


def _with_y_zero(point: bytes) -> bytes:
    half = len(point) // 2
    return point[:half] + bytes(half)


def _sums(name: str) -> None:
    curve, encode, _ = CURVES[name]

    def terms(scalars: list[int], points: list[Point]) -> Terms:
        given = {"scalars": encoded(curve.scalars, scalars), "points": [encode(curve, P) for P in points]}
        return Terms.parse({"curve": name, **given})

    @accepts(ops.multi_scalar, "curve.multi-scalar", "curve.addition", name=f"{name}/random")
    def random(randomness: Randomness) -> Terms:
        """Five points."""
        return terms(curve.scalars.draw(randomness, 5), [some_point(randomness, curve) for _ in range(5)])

    @accepts(ops.multi_scalar, "curve.multi-scalar", "curve.addition", name=f"{name}/collisions")
    def collisions(randomness: Randomness) -> Terms:
        """Equal and opposite points meet in one bucket, beside the identity, 0 and r - 1."""
        P, (k,) = some_point(randomness, curve), curve.scalars.draw(randomness, 1)
        return terms([k, k, k, k, k, 0, curve.scalars.p - 1], [P, curve.negate(P), P, P, None, P, P])

    @accepts(ops.multi_scalar, "curve.addition", name=f"{name}/cancelling")
    def cancelling(randomness: Randomness) -> Terms:
        """The sum is the identity."""
        return terms([1, curve.scalars.p - 1], [some_point(randomness, curve)] * 2)


def _encodings(group: Curve) -> None:
    name = group.name.removeprefix("bn254-")

    @accepts(ops.decode, "bn254.length", "curve.on-curve", name=f"{name}/random")
    def point(randomness: Randomness) -> InGroup:
        """Some point."""
        return InGroup.parse(
            {"curve": group.name, "point": bn254.encode(group, some_point(randomness, group))}
        )

    valid_variant(point, f"{name}/identity", "All zeros.", point=bn254.encode(group, None))
    for label, requirement, why, spoil in [
        ("off-curve", "curve.on-curve", "One bit of y is changed.", off_curve),
        ("x-plus-p", "field.canonical", "A second spelling of x.", lambda P: plus_p(P[:32], BASE) + P[32:]),
        ("y-plus-p", "field.canonical", "A second spelling of y.", lambda P: P[:-32] + plus_p(P[-32:], BASE)),
        ("long", "bn254.length", "A zero coordinate follows.", lambda P: P + bytes(32)),
        ("short-identity", "bn254.length", "Zeros, but a coordinate too few.", lambda P: bytes(len(P) - 32)),
        ("x-zero", "curve.on-curve", "Only x is that of the identity.", _with_x_zero),
        ("y-zero", "curve.on-curve", "Only y is that of the identity.", _with_y_zero),
    ]:
        declare = rejects(requirement, base=point, name=f"{name}/{label}", why=why)
        declare(lambda case, _, spoil=spoil: case.but(point=spoil(case.point)))  # type: ignore[misc]
    if group is G2:
        declare = rejects(
            "bn254.subgroup",
            base=point,
            name="g2/outside-subgroup",
            why="On the twist, but of another order.",
        )
        declare(lambda case, randomness: case.but(point=bn254.encode(G2, outside_subgroup(randomness))))

    def compressed(P: Point) -> InGroup:
        return InGroup.parse({"curve": group.name, "point": bn254.compress(group, P)})

    cited = ops.decompress, "bn254.compression"
    some = accepts(*cited, name=f"{name}/random", why="Some point.")(
        lambda r: compressed(some_point(r, group))
    )
    accepts(*cited, name=f"{name}/negative", why="Its negative.", like=some)(
        lambda r: compressed(group.negate(some_point(r, group)))
    )
    identity = bn254.compress(group, None)
    valid_variant(some, f"{name}/identity", "The flag alone.", point=identity)
    invalid_variant(
        some,
        f"{name}/identity-with-x",
        "The flag, and an x.",
        "bn254.compression",
        point=b"\1" + identity[1:],
    )
    invalid_variant(
        some, f"{name}/both-flags", "A negative identity.", "bn254.compression", point=identity[:-1] + b"\xc0"
    )
    invalid_variant(
        some,
        f"{name}/padded",
        "A zero byte follows the identity.",
        "bn254.compression",
        point=identity + b"\0",
    )
    invalid_variant(
        some, f"{name}/no-y", "No point has this x.", "curve.on-curve", point=bytes(len(identity))
    )


for _name in CURVES:
    _sums(_name)
_encodings(G1)
_encodings(G2)


@accepts(ops.product, "pairing.value")
def one_pair(randomness: Randomness) -> Pairs:
    """A random pair."""
    return Pairs(
        g1=[bn254.encode(G1, some_point(randomness, G1))], g2=[bn254.encode(G2, some_point(randomness, G2))]
    )


_G, _H = bn254.encode(G1, G1.generator), bn254.encode(G2, G2.generator)
valid_variant(one_pair, "generators", "e(G, H).", g1=[_G], g2=[_H])
valid_variant(
    one_pair, "identities", "Pairs with the identity count as 1.", g1=[bytes(64), _G], g2=[_H, bytes(128)]
)
valid_variant(
    one_pair,
    "cancelling",
    "e(G, H) e(-G, H) = 1.",
    g1=[_G, bn254.encode(G1, G1.negate(G1.generator))],
    g2=[_H, _H],
)
