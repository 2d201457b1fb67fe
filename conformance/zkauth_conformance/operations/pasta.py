"""Operations of the Pasta curves and P128Pow5T3."""

from typing import Literal

from pydantic import Field

from zkauth.conventions import Observer
from zkauth.primitives import pasta, poseidon
from zkauth.primitives.pasta import FP
from zkauth_conformance.operations.curve import CURVES, OnePoint
from zkauth_conformance.operations.field import Element, decoded
from zkauth_conformance.registry import operation
from zkauth_conformance.wire import Hex, Model


class OnCurve(Model):
    curve: Literal["pallas", "vesta"]


class Encoded(OnCurve):
    point: Hex


class Coordinates(Model):
    x: Hex
    y: Hex
    """Both are 0 for the identity."""


@operation("pasta.decode")
def decode(given: Encoded, observe: Observer) -> Coordinates:
    """Decode a point."""
    curve = CURVES[given.curve][0]
    x, y = pasta.decode(curve, given.point) or (0, 0)
    return Coordinates(x=curve.base.encode(x), y=curve.base.encode(y))


class Message(OnCurve):
    domain: str = Field(max_length=50)
    message: Hex


@operation("pasta.hash_to_curve", steps={"u": "pasta.hash-to-curve"})
def hash_to_curve(given: Message, observe: Observer) -> OnePoint:
    """Hash to a curve. The step `u` is the two field elements."""
    curve = CURVES[given.curve][0]
    observe("u", curve.base.encode(*pasta.hash_to_field(curve, given.domain, given.message)))
    return OnePoint(point=pasta.encode(curve, pasta.hash_to_curve(curve, given.domain, given.message)))


class InDomain(Model):
    domain: int = Field(ge=0, lt=2**53)
    elements: list[Hex] = Field(min_length=1)


@operation("poseidon.pallas_hash")
def pallas_hash(given: InDomain, observe: Observer) -> Element:
    """Hash elements of `pallas-base` with P128Pow5T3."""
    return Element(element=FP.encode(poseidon.pallas_hash(given.domain, *decoded(FP, given.elements))))
