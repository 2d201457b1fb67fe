"""The parts of a statement, under Sui's names or ours, in whichever file has them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeVar

from zkauth import Rejected
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.profiles import oidc
from zkauth.profiles.oidc.login import issuer_of
from zkauth.profiles.oidc.token import base64url_decode, find_claims
from zkauth_conformance.errors import UsageError
from zkauth_conformance.examination.claims import Source, Unsupported
from zkauth_conformance.formats.oidc import ephemeral
from zkauth_conformance.formats.oidc.members import Holder, Parser, parsed
from zkauth_conformance.reading.files import blaming
from zkauth_conformance.reading.text import parse_number
from zkauth_conformance.reading.values import Reading, only_reading, parse_base64

_Value = TypeVar("_Value")
Suite = Literal["oidc-v1", "oidc-v2"]


@dataclass(frozen=True)
class Part(Generic[_Value]):
    names: Sequence[str]
    """The first is the one by which we call it."""
    parse: Parser[_Value]


@dataclass(frozen=True)
class IssuerRun:
    """The characters of the token that cover its `iss` claim."""

    value: str
    index_mod_4: int

    def issuer(self) -> str:
        """Raises `Rejected` if it names none."""
        only_the_run = oidc.Statement(b"", 0, b"", "", self.value, self.index_mod_4, modulus=0)
        return issuer_of(only_the_run)


def _number(name: str, value: Any) -> Reading[int]:
    """Some programs write 10 as 10.0. From 2^53 on, such a number may have lost digits."""
    if isinstance(value, float) and value.is_integer() and value < 2**53:
        value = int(value)
    return Reading(parse_number(value), "")


def _string(name: str, value: Any) -> Reading[str]:
    if not isinstance(value, str):
        raise ValueError("expected a string")
    return Reading(value, "")


def _issuer_run(name: str, members: Any) -> Reading[IssuerRun]:
    if not isinstance(members, dict) or not isinstance(members.get("value"), str):
        raise ValueError("expected an object with the string value, and indexMod4")
    indices = {parse_number(members[each]) for each in ("indexMod4", "index_mod_4") if each in members}
    if not indices:
        raise ValueError("indexMod4 is missing")
    if len(indices) > 1:
        raise ValueError("could be read in two ways: indexMod4 and index_mod_4 differ")
    return Reading(IssuerRun(members["value"], indices.pop()), "")


def _suite(name: str, value: Any) -> Reading[Suite]:
    if value not in ("v1", "v2"):
        raise ValueError("expected v1 or v2")
    return Reading(oidc.V1 if value == "v1" else oidc.V2, "")


def _salt(name: str, value: Any) -> Reading[int]:
    """Sui's prover takes a decimal number, or 16 bytes in base64."""
    if isinstance(value, str) and value.endswith("="):
        return Reading(int.from_bytes(parse_base64(value), "big"), "base64")
    return _number(name, value)


PROOF_NAMES = ("proofPoints", "proof_points")
HEADER = Part(("headerBase64", "header_base64"), _string)
ISSUER_RUN = Part(("issBase64Details", "iss_base64_details"), _issuer_run)
ADDRESS_SEED = Part(("addressSeed", "address_seed", "zk_id"), _number)
MAX_EPOCH = Part(("maxEpoch", "max_epoch"), _number)
EPHEMERAL_KEY = Part(
    (
        "ephemeral_key",
        "ephemeral_public_key_hex",
        "ephemeral_public_key",
        "extended_ephemeral_public_key",
        "ephemeralPublicKey",
        "extendedEphemeralPublicKey",
        "userSignature",
        "user_signature",
    ),
    ephemeral.key_from,
)
CIRCUIT = Part(("circuit",), _suite)
_TOKEN = Part(("jwt",), _string)
_SALT = Part(("salt", "userSalt"), _salt)
_CLAIM_NAME = Part(("keyClaimName",), _string)


def key_beside_scheme(holder: Holder) -> Reading[ephemeral.EphemeralKey] | None:
    """`signature` is too common a name for a part of its own: only its members tell that it is the user's."""
    readings = []
    with blaming(holder.document.path):
        for member in holder.outermost(["signature"]):
            if isinstance(member.value, dict) and member.value.keys() >= {"scheme", "public_key"}:
                readings.append(parsed(member, ephemeral.key_of_scheme))
        return only_reading(readings) if readings else None


class Search:
    """Takes each part from the first file that has it, and keeps a record of where that was."""

    def __init__(self, holders: Sequence[Holder]) -> None:
        self._holders = holders
        self._forms: dict[Holder, list[str]] = {}

    @property
    def sources(self) -> list[Source]:
        """One for each file that gave a part."""
        return [
            Source("statement", holder.document.path, ", ".join(dict.fromkeys(forms)))
            for holder, forms in self._forms.items()
        ]

    def optional(self, part: Part[_Value]) -> _Value | None:
        return self._first(part.names[0], lambda holder: holder.find(part.names, part.parse))

    def _first(self, name: str, find: Callable[[Holder], Reading[_Value] | None]) -> _Value | None:
        found = [(each, reading) for each in self._holders if (reading := find(each))]
        if not found:
            return None
        holder, chosen = found[0]
        form = chosen.form
        for other, reading in found[1:]:
            if reading.value == chosen.value:
                continue
            if other.signature:  # To accept it with another file's part would vouch for a false signature.
                raise holder.document.error(
                    f"{name} could be read in two ways: as {chosen.form} here, "
                    f"and from the signature in {other.document.path}"
                )
            form += f" (another {name} in {other.document.path} is passed over)"
        self._forms.setdefault(holder, []).append(form)
        return chosen.value

    def ephemeral_key(self) -> ephemeral.EphemeralKey:
        def find(holder: Holder) -> Reading[ephemeral.EphemeralKey] | None:
            return holder.find(EPHEMERAL_KEY.names, EPHEMERAL_KEY.parse) or key_beside_scheme(holder)

        key = self._first("ephemeral_key", find)
        if key is None:
            raise self._missing("ephemeral_key", ", or extendedEphemeralPublicKey")
        return key

    def required(self, part: Part[_Value]) -> _Value:
        value = self.optional(part)
        if value is None:
            raise self._missing(part.names[0])
        return value

    def address_seed(self) -> int:
        """The prover's response lacks it, but the request to the prover has all that it is made of."""
        seed = self.optional(ADDRESS_SEED)
        if seed is not None:
            return seed
        token = self.optional(_TOKEN)
        salt = self.optional(_SALT) if token else None
        if token is None or salt is None:
            raise self._missing("addressSeed", ", or the jwt and salt that were sent to the prover")
        if self.optional(_CLAIM_NAME) not in (None, "sub"):
            raise Unsupported("a keyClaimName other than sub is not supported; give addressSeed itself")
        return _address_seed_of(token, salt)

    def _missing(self, name: str, advice: str = "") -> UsageError:
        files = " or ".join(str(holder.document.path) for holder in self._holders)
        return UsageError(f"no {name} in {files}; give --public FILE with a JSON object that has it{advice}")


def _address_seed_of(token: str, salt: int) -> int:
    """The token and the salt are secrets, so no message quotes them."""
    token_parts = token.split(".")
    if len(token_parts) != 3:
        raise UsageError(f"jwt has {len(token_parts)} parts between dots, and a token has 3")
    if salt >= F.p:
        raise UsageError("salt is r or more, and so is no field element")
    try:
        claims = find_claims(base64url_decode(token_parts[1]))
        zk_id = oidc.zk_id_of(claims["sub"].value, claims["aud"].value, F.encode(salt))
    except Rejected as rejection:
        raise UsageError(
            f"jwt gives no addressSeed: found {rejection.found}; allowed {rejection.allowed}"
        ) from None
    return int.from_bytes(zk_id, "big")
