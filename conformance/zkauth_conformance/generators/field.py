"""Vectors for prime fields."""

from zkauth.primitives.field import BN254_SCALAR, Field
from zkauth.primitives.randomness import Randomness
from zkauth_conformance.operations.field import (
    FIELDS,
    Encoding,
    Operands,
    Order,
    decode,
    encoded,
    invert,
    root_of_unity,
)
from zkauth_conformance.vectors.recipes import accepts, invalid_variant, rejects, valid_variant


def some_elements(randomness: Randomness, count: int, field: Field = BN254_SCALAR) -> list[bytes]:
    return encoded(field, field.draw(randomness, count))


def plus_p(element: bytes, field: Field = BN254_SCALAR) -> bytes:
    """A second spelling of the element, which a decoder that reduces would take."""
    return field.encode(field.decode(element) + field.p)


def _declare(F: Field) -> None:
    @accepts(decode, "field.length", name=f"{F.name}/random")
    def element(randomness: Randomness) -> Encoding:
        """Some element."""
        return Encoding.parse({"field": F.name, "encoded": some_elements(randomness, 1, F)[0]})

    @rejects("field.canonical", base=element, name=f"{F.name}/plus-p")
    def unreduced(case: Encoding, randomness: Randomness) -> Encoding:
        """The same element with p added."""
        return case.but(encoded=plus_p(case.encoded, F))

    valid_variant(element, f"{F.name}/zero", "Zero keeps its full width.", encoded=F.encode(0))
    valid_variant(element, f"{F.name}/largest", "p - 1.", "field.canonical", encoded=F.encode(F.p - 1))
    invalid_variant(element, f"{F.name}/p", "p itself.", "field.canonical", encoded=F.encode(F.p))
    invalid_variant(element, f"{F.name}/short", "A byte too few.", "field.length", encoded=bytes(F.width - 1))
    invalid_variant(element, f"{F.name}/long", "A byte too many.", "field.length", encoded=bytes(F.width + 1))

    @accepts(invert, "field.inverse", name=f"{F.name}/with-zero")
    def inverses(randomness: Randomness) -> Operands:
        """A zero among the elements does not spoil the others, as it does in a naive batch inversion."""
        elements = [*some_elements(randomness, 3, F), *encoded(F, [0, 1, F.p - 1])]
        return Operands.parse({"field": F.name, "elements": elements})

    @accepts(root_of_unity, "field.root-of-unity", name=f"{F.name}/largest")
    def largest_root(randomness: Randomness) -> Order:
        """The root of the largest order, whose powers are all the others."""
        return Order.parse({"field": F.name, "size": int((F.p - 1) & (1 - F.p))})

    valid_variant(largest_root, f"{F.name}/order-8", "The root of order 8.", size=8)
    valid_variant(largest_root, f"{F.name}/order-1", "The root is 1, and keeps its leading zeros.", size=1)


for _field in FIELDS.values():
    _declare(_field)
