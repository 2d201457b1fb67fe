"""Tokens with a fault in their three parts of base64url, or in their signature."""

from collections.abc import Callable
from dataclasses import replace
from hashlib import sha256
from itertools import count

from gmpy2 import next_prime

from zkauth.primitives.randomness import Randomness
from zkauth.profiles.oidc.token import EXPONENT, base64url_decode, padded_digest
from zkauth_conformance.generators.drawing import until
from zkauth_conformance.generators.oidc.statements import HEADER, header_with
from zkauth_conformance.generators.oidc.tokens import (
    AUD,
    FORM,
    ISS,
    NONCE,
    PLAIN,
    SUB,
    Maker,
    as_input,
    members,
    plain,
    refused,
    signed_by,
    signing,
    valid,
    with_spare_bit,
)
from zkauth_conformance.generators.oidc.world import World
from zkauth_conformance.issuing import Issuer, base64url
from zkauth_conformance.operations.oidc.statement import Token, modulus_bytes
from zkauth_conformance.vectors.recipes import Recipe, rejects

SIGNATURE = "oidc.signature"


def _in_part(index: int, edit: Callable[[str], str]) -> Callable[[str], str]:
    def spell(token: str) -> str:
        parts = token.split(".")
        parts[index] = edit(parts[index])
        return ".".join(parts)

    return spell


def _standard_alphabet(text: str) -> str:
    return text.replace("-", "+").replace("_", "/")


# The plain payload has 96 bytes, so it ends with a whole group. The plain header has 25.
for _name, (_why, _payload, _header, _spell) in {
    "header-padded": ("The header ends with `==`.", PLAIN, HEADER, _in_part(0, lambda text: text + "==")),
    "payload-padded": (
        "The payload ends with `==`.",
        PLAIN + " ",
        HEADER,
        _in_part(1, lambda text: text + "=="),
    ),
    "header-spare-bits": (
        "The header's last character has a spare bit set.",
        PLAIN,
        HEADER,
        _in_part(0, with_spare_bit),
    ),
    "payload-spare-bits": (
        "The payload's last character has a spare bit set.",
        PLAIN + " ",
        HEADER,
        _in_part(1, with_spare_bit),
    ),
    "payload-with-stray-character": (
        "It ends one character into a group.",
        PLAIN,
        HEADER,
        _in_part(1, lambda text: text + "A"),
    ),
    "header-in-standard-alphabet": (
        "The header has a `/`.",
        PLAIN,
        header_with('"a":"???"'),
        _in_part(0, _standard_alphabet),
    ),
    "payload-in-standard-alphabet": (
        "The payload has a `/`.",
        members(ISS, SUB, AUD, NONCE, '"a":"???"'),
        HEADER,
        _in_part(1, _standard_alphabet),
    ),
}.items():
    refused(_name, FORM, _why, signing(_payload, _header, _spell))


def _edited(
    name: str, requirement: str, why: str, edit: Callable[[str], str], base: Recipe[Token] = plain
) -> None:
    rejects(requirement, base=base, name=name, why=why)(lambda case, _: case.but(token=edit(case.token)))


def _in_signature(edit: Callable[[bytes], bytes]) -> Callable[[str], str]:
    return _in_part(2, lambda text: base64url(edit(base64url_decode(text))))


def _with_zero_in_signature(randomness: Randomness) -> Token:
    world = World(randomness)
    witness = world.witness(randomness(32))
    payload = witness.token.split(".")[1]
    headers = (base64url(header_with(f'"a":{i}').encode()) for i in count())
    tokens = (signed_by(world.issuer, f"{header}.{payload}") for header in headers)
    token = next(token for token in tokens if base64url_decode(token.split(".")[2])[0] == 0)
    return as_input(replace(witness, token=token))


small = valid(
    "signature-leading-zero",
    "The signature starts with a zero byte.",
    _with_zero_in_signature,
    "a signature that starts with a zero byte",
    SIGNATURE,
)
_edited("short-signature", SIGNATURE, "Its leading zero is dropped.", _in_signature(lambda s: s[1:]), small)
_edited("long-signature", SIGNATURE, "A zero byte comes first.", _in_signature(lambda s: bytes(1) + s))
_edited("no-signature", SIGNATURE, "The third part is empty.", _in_signature(lambda s: b""))
_edited("two-parts", FORM, "The signature and its dot are left out.", lambda token: token.rpartition(".")[0])
_edited("four-parts", FORM, "An empty part follows.", lambda token: token + ".")
_edited("signature-padded", FORM, "The signature ends with `==`.", lambda token: token + "==")
_edited("line-feed", FORM, "A line feed follows the token.", lambda token: token + "\n")


def _resigned(signature: Callable[[World, bytes, str], str]) -> Maker:
    """`signature` gets the digest and the honest signature."""

    def make(randomness: Randomness) -> Token:
        world = World(randomness)
        witness = world.witness(randomness(32))
        signed, _, honest = witness.token.rpartition(".")
        forged = signature(world, sha256(signed.encode()).digest(), honest)
        return as_input(replace(witness, token=f"{signed}.{forged}"))

    return make


def _padding(edit: Callable[[int], int]) -> Maker:
    """The issuer's key signs a changed padding."""
    return _resigned(lambda world, digest, _: world.issuer.raw_signature(edit(padded_digest(digest))))


def _plus_modulus(randomness: Randomness) -> Token:
    def raised(case: Token) -> int:
        signature = base64url_decode(case.token.rpartition(".")[2])
        return int.from_bytes(signature, "big") + int.from_bytes(case.modulus, "big")

    case = until(lambda: signing(PLAIN)(randomness), lambda case: raised(case) < 2**2048)
    return case.but(token=_in_signature(lambda _: raised(case).to_bytes(256, "big"))(case.token))


def _with_trailer(padded: int) -> int:
    """The last eight bytes of ff move behind the digest."""
    data = padded.to_bytes(256, "big")
    return int.from_bytes(data[:2] + data[10:] + data[2:10], "big")


for _name, (_requirement, _why, _make) in {
    "other-signer": (
        SIGNATURE,
        "Another key signs.",
        _resigned(lambda world, digest, _: world.other.raw_signature(padded_digest(digest))),
    ),
    "other-message": (
        SIGNATURE,
        "The issuer signed something else.",
        _padding(lambda _: padded_digest(bytes(32))),
    ),
    "loose-padding": (
        SIGNATURE,
        "One byte of the padding is not ff.",
        _padding(lambda padded: padded - 2**1000),
    ),
    "signature-plus-modulus": (SIGNATURE, "A second spelling of the signature.", _plus_modulus),
    "spare-bits": (
        FORM,
        "The signature's last character has a spare bit set.",
        _resigned(lambda _, __, honest: with_spare_bit(honest)),
    ),
}.items():
    refused(_name, _requirement, _why, _make, in_circuit=True)


def _byte_changed(name: str, index: int) -> None:
    why = f"Byte {index} of the padded digest differs."
    refused(f"other-{name}", SIGNATURE, why, _padding(lambda padded: padded ^ 1 << 8 * (255 - index)))


for _name, _index in {
    "first-byte": 0,
    "block-type": 1,
    "separator": 204,
    "hash-identifier": 219,
    "first-digest-byte": 224,
    "last-digest-byte": 255,
}.items():
    _byte_changed(_name, _index)
refused(
    "bytes-after-digest",
    SIGNATURE,
    "The padding is shorter, and bytes follow the digest.",
    _padding(_with_trailer),
)


def _prime_above(floor: int, randomness: Randomness) -> int:
    return until(
        lambda: int(next_prime(floor + int.from_bytes(randomness(112), "big"))), lambda p: p % EXPONENT != 1
    )


def _modulus_of(bits: int) -> Maker:
    """A modulus just above a power of two, so that nearly every signature fits 256 bytes."""

    def make(randomness: Randomness) -> Token:
        case = plain.draw(randomness)
        p, q = _prime_above(2**1023, randomness), _prime_above(2 ** (bits - 1024), randomness)
        modulus = p * q
        issuer = Issuer("", "", modulus, pow(EXPONENT, -1, (p - 1) * (q - 1)))
        return case.but(
            token=signed_by(issuer, case.token.rpartition(".")[0]), modulus=modulus_bytes(modulus)
        )

    return make


valid(
    "smallest-modulus",
    "It is just above 2^2047.",
    _modulus_of(2048),
    "a modulus just above 2^2047",
    SIGNATURE,
)
refused("small-modulus", SIGNATURE, "It has 2047 bits.", _modulus_of(2047))
refused("large-modulus", SIGNATURE, "It has 2049 bits.", _modulus_of(2049))
