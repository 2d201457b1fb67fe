"""The CBOR in a WebAuthn response: what may be parsed at all, and the one form in which a key is stored.

Each function raises `ValueError` with the cause.
"""

from typing import Any

from Crypto.PublicKey import ECC

COORDINATE_BYTES = 32

_KTY, _ALG, _CRV, _X, _Y = 1, 3, -1, -2, -3
"""The labels of a COSE key."""
_REQUIRED = {_KTY: 2, _ALG: -7, _CRV: 1}
"""EC2, ES256 and P-256."""

_BYTE_STRING, _TEXT_STRING, _TAG = 2, 3, 6
"""Major types of CBOR."""
_ARGUMENT_BYTES = {24: 1, 25: 2, 26: 4, 27: 8}
_INDEFINITE = 31


def refuse_tags(items: bytes) -> None:
    """No authenticator writes a tag. With those for shared values, 200 bytes could decode to gigabytes."""
    position = 0
    while position < len(items):
        major_type, short_argument = divmod(items[position], 32)
        if major_type == _TAG:
            raise ValueError("the CBOR has a tag")
        width = _ARGUMENT_BYTES.get(short_argument, 0)
        long_argument = items[position + 1 : position + 1 + width]
        position += 1 + width
        if major_type in (_BYTE_STRING, _TEXT_STRING) and short_argument != _INDEFINITE:
            position += int.from_bytes(long_argument, "big") if width else short_argument


def canonical_key(labels: dict[Any, Any]) -> bytes:
    """The 77 bytes of a decoded COSE key, which has to be a point of P-256 for ES256. Other labels are dropped."""
    for label, required in _REQUIRED.items():
        value = labels.get(label)
        if type(value) is not int or value != required:
            raise ValueError(f"the key's label {label} is not {required}")
    x = _coordinate(labels.get(_X))
    y = _coordinate(labels.get(_Y))
    _check_point(x, y)
    return encode_key(x, y)


def encode_key(x: bytes, y: bytes) -> bytes:
    """A map of `kty`, `alg`, `crv`, `x` and `y`, in that order."""
    return b"\xa5\x01\x02\x03\x26\x20\x01\x21\x58\x20" + x + b"\x22\x58\x20" + y


def unowned_key() -> bytes:
    """A new key whose secret is thrown away."""
    point = ECC.generate(curve="p256").pointQ
    x, y = (int(coordinate).to_bytes(COORDINATE_BYTES, "big") for coordinate in point.xy)
    return encode_key(x, y)


def _coordinate(value: object) -> bytes:
    if not isinstance(value, bytes) or len(value) != COORDINATE_BYTES:
        raise ValueError(f"a coordinate is not {COORDINATE_BYTES} bytes")
    return value


def _check_point(x: bytes, y: bytes) -> None:
    given = int.from_bytes(x, "big"), int.from_bytes(y, "big")
    # It raises for a point that is off the curve.
    point = ECC.construct(curve="p256", point_x=given[0], point_y=given[1]).pointQ
    if point.is_point_at_infinity():
        raise ValueError("the key is the point at infinity")
    if tuple(map(int, point.xy)) != given:
        raise ValueError("a coordinate is not reduced")
