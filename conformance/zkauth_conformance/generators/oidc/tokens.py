"""Tokens whose payloads the relation accepts, and ones that are valid but for one rule."""

from collections.abc import Callable
from dataclasses import replace
from hashlib import sha256
from itertools import count

from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import Randomness
from zkauth.profiles.oidc import Witness, nonce_of, zk_id_of
from zkauth.profiles.oidc.token import padded_digest
from zkauth_conformance.generators.field import plus_p
from zkauth_conformance.generators.oidc.statements import HEADER, nested
from zkauth_conformance.generators.oidc.world import World
from zkauth_conformance.issuing import Issuer, base64url
from zkauth_conformance.operations.oidc.statement import Token, check, modulus_bytes
from zkauth_conformance.vectors.recipes import Recipe, accepts, invalid_variant, rejects

Maker = Callable[[Randomness], Token]
ISS, SUB, AUD, NONCE = '"iss":"https://issuer.example"', '"sub":"alice"', '"aud":"app"', '"nonce":"%s"'


def as_input(witness: Witness) -> Token:
    members = {name: getattr(witness, name) for name in ("token", "ephemeral_key", "max_epoch", "salt")}
    return Token(**members, modulus=modulus_bytes(witness.modulus), nonce_randomness=witness.randomness)


def signed_by(issuer: Issuer, parts: str) -> str:
    return f"{parts}.{issuer.raw_signature(padded_digest(sha256(parts.encode()).digest()))}"


def signing(payload: str, header: str = HEADER, spell: Callable[[str], str] = str) -> Maker:
    """`%s` in the payload stands for the right nonce, and a lone surrogate for a raw byte.

    `spell` changes the first two parts, in base64url with their dot, before they are signed.
    """
    return signing_with(lambda nonce: payload.replace("%s", nonce), header, spell)


def signing_with(
    payload: Callable[[str], str], header: str = HEADER, spell: Callable[[str], str] = str
) -> Maker:
    def make(randomness: Randomness) -> Token:
        world = World(randomness)
        witness = world.witness(randomness(32))
        nonce = nonce_of(witness.ephemeral_key, witness.max_epoch, witness.randomness)
        parts = [base64url(text.encode(errors="surrogateescape")) for text in (header, payload(nonce))]
        return as_input(replace(witness, token=signed_by(world.issuer, spell(".".join(parts)))))

    return make


def members(*texts: str) -> str:
    return "{" + ",".join(texts) + "}"


def _spaced_issuer(length: int) -> str:
    """With the comma after it, the claim has `length` bytes."""
    return ISS.ljust(length - 1)


PLAIN = members(ISS, SUB, AUD, NONCE)
CLAIMS = "oidc.claims"
JSON = "oidc.payload-json"
FITS = "oidc.text-fits"
RUN = "oidc.issuer-run"
FORM = "oidc.token-form"
MATCHES = "oidc.nonce-matches"
LENGTH = "oidc.token-length"


def valid(name: str, why: str, make: Maker, feature: str = "", requirement: str = CLAIMS) -> Recipe[Token]:
    features = {feature: requirement} if feature else None
    return accepts(check, "oidc.circuit", CLAIMS, "oidc.signature", name=name, why=why, features=features)(
        make
    )


plain = valid("plain", "Four claims and no more.", signing(PLAIN))

for _name, (_feature, _requirement, _why, _payload) in {
    "issuer-last": (
        "the issuer's claim comes last",
        RUN,
        "The issuer's claim ends with a brace.",
        members(NONCE, AUD, SUB, ISS),
    ),
    "offset-0": (
        "index_mod_4 is 0",
        RUN,
        "The issuer's claim starts a group of base64.",
        members('"a":100', ISS, SUB, AUD, NONCE),
    ),
    "offset-2": (
        "index_mod_4 is 2",
        RUN,
        "It starts at a group's last byte.",
        members('"a":10', ISS, SUB, AUD, NONCE),
    ),
    "white-space": (
        "white space",
        CLAIMS,
        "Around every token.",
        '\n{ "iss" :\t"https://issuer.example" ,\r\n "sub": "alice", "aud":"app","nonce" : "%s" } ',
    ),
    "escapes": (
        "escapes in the claims",
        CLAIMS,
        "Values are hashed as spelled.",
        members(r'"iss":"https:\/\/issuer.example"', r'"sub":"a\"b\\"', r'"aud":"\u00e9é"', NONCE),
    ),
    "decoy-in-string": (
        "a decoy in a string",
        CLAIMS,
        "Another claim's string spells a subject.",
        members(r'"name":"\",\"sub\":\"bob"', ISS, SUB, AUD, NONCE),
    ),
    "decoy-nested": (
        "a decoy in an inner object",
        CLAIMS,
        "An inner object has a subject.",
        members('"a":{"sub":"bob","b":["]"]}', ISS, SUB, AUD, NONCE),
    ),
    "decoy-nested-after": (
        "a decoy in an inner object",
        CLAIMS,
        "A later inner object has all four claims, one of them twice.",
        members(ISS, SUB, AUD, NONCE, '"a":[{"iss":"i","sub":"b","aud":"c","nonce":"d","sub":"e"}]'),
    ),
    "decoy-in-name": (
        "a decoy in a name",
        CLAIMS,
        "A name ends in an escaped quote and `sub`.",
        members(r'"\"sub":"bob"', '"a":"sub"', ISS, SUB, AUD, NONCE),
    ),
    "decoy-longer-name": (
        "a decoy in a name",
        CLAIMS,
        "Other names start with a claim's, or differ in case.",
        members('"subject":"bob"', ISS, SUB, AUD, NONCE, '"AUD":"x"'),
    ),
    "marks-in-values": (
        "commas and braces in the claims",
        CLAIMS,
        "They end no member.",
        members('"iss":"a,b}"', '"sub":"},{"', '"aud":"[:"', NONCE),
    ),
    "empty-claims": (
        "empty claims",
        CLAIMS,
        "An empty string is a string.",
        members(ISS, '"sub":""', '"aud":""', NONCE),
    ),
    "expired": ("claims about time", CLAIMS, "`exp` is ignored.", members(ISS, SUB, AUD, NONCE, '"exp":1')),
    "issued-in-future": (
        "claims about time",
        CLAIMS,
        "So are `iat` and `nbf`.",
        members(ISS, SUB, AUD, NONCE, '"iat":9999999999', '"nbf":9999999999'),
    ),
    "deepest": (
        "a payload that nests 64 deep",
        JSON,
        "It nests 64 deep.",
        members(nested(64), ISS, SUB, AUD, NONCE),
    ),
    "longest-claims": (
        "the longest subject and audience",
        FITS,
        "115 and 145 bytes.",
        members(ISS, f'"sub":"{"s" * 115}"', f'"aud":"{"a" * 145}"', NONCE),
    ),
    "longest-run": (
        "the longest run",
        FITS,
        "224 characters cover the issuer's claim.",
        members(_spaced_issuer(167), SUB, AUD, NONCE),
    ),
}.items():
    valid(_name, _why, signing(_payload), _feature, _requirement)
for _spaces in (1, 2):
    _make = signing(members(ISS + " " * _spaces, SUB, AUD, NONCE))
    valid(f"claim-end-{_spaces}", "The issuer's claim ends at another byte of a group.", _make, "white space")
valid("longest-header", "248 characters.", signing(PLAIN, HEADER.ljust(186)), "the longest header", FITS)


def _of_length(header_bytes: int) -> Maker:
    """The payload has 1167 bytes, which are 1556 characters."""
    return signing_with(lambda nonce: PLAIN.replace("%s", nonce).ljust(1167), HEADER.ljust(header_bytes))


longest = valid("longest", "The signed parts have 1591 bytes.", _of_length(25), "the longest token", LENGTH)


def _with_zero_in_zk_id(randomness: Randomness) -> Token:
    salts = (F.encode(i) for i in count())
    return plain.draw(randomness).but(
        salt=next(salt for salt in salts if zk_id_of("alice", "app", salt)[0] == 0)
    )


valid(
    "leading-zero",
    "The zkID starts with a zero byte.",
    _with_zero_in_zk_id,
    "a zkID that starts with a zero byte",
    "oidc.zk-id",
)


def refused(name: str, requirement: str, why: str, make: Maker, *, in_circuit: bool = False) -> None:
    """`in_circuit` marks the forgeries that are also put to the reference's circuit, which is slow to build."""
    related = ["oidc.circuit"] if in_circuit else []
    rejects(requirement, *related, base=plain, name=name, why=why)(lambda _, randomness: make(randomness))


for _name, (_requirement, _why, _payload) in {
    "audience-list": (CLAIMS, "`aud` is a list.", members(ISS, SUB, '"aud":["app"]', NONCE)),
    "subject-number": (CLAIMS, "`sub` is a number, before a string.", members(ISS, '"sub":7', AUD, NONCE)),
    "subject-only-nested": (
        CLAIMS,
        "The only subject is an inner object's.",
        members(ISS, '"a":{"sub":"bob"}', AUD, NONCE),
    ),
    "subject-only-in-string": (
        CLAIMS,
        "The only subject is within a string.",
        members(ISS, r'"a":"\"sub\":\"bob\""', AUD, NONCE),
    ),
    "subject-only-in-name": (
        CLAIMS,
        "The only subject ends another name.",
        members(ISS, r'"\"sub":"bob"', AUD, NONCE),
    ),
    "two-subjects": (JSON, "Parsers disagree on which counts.", members(ISS, SUB, AUD, NONCE, '"sub":"bob"')),
    "longer-nonce": (MATCHES, "The nonce has a further character.", members(ISS, SUB, AUD, '"nonce":"%sA"')),
    "long-subject": (FITS, "116 bytes.", members(ISS, f'"sub":"{"s" * 116}"', AUD, NONCE)),
}.items():
    refused(_name, _requirement, _why, signing(_payload), in_circuit=True)

for _name, (_requirement, _why, _payload) in {
    "no-issuer": (CLAIMS, "There is no `iss`.", members(SUB, AUD, NONCE)),
    "no-audience": (CLAIMS, "There is no `aud`.", members(ISS, SUB, NONCE)),
    "no-nonce": (CLAIMS, "There is no `nonce`.", members(ISS, SUB, AUD)),
    "issuer-only-nested": (
        CLAIMS,
        "The only issuer is an inner object's.",
        members(f'"a":{{{ISS}}}', SUB, AUD, NONCE),
    ),
    "nonce-only-nested": (
        CLAIMS,
        "The only nonce is an inner object's.",
        members(ISS, SUB, AUD, f'"a":{{{NONCE}}}'),
    ),
    "escaped-name": (
        CLAIMS,
        "`sub` is spelled with an escape.",
        members(ISS, r'"\u0073ub":"alice"', AUD, NONCE),
    ),
    "two-issuers": (JSON, "The first member is repeated.", members(ISS, ISS, SUB, AUD, NONCE)),
    "two-nonces": (JSON, "The last member is repeated.", members(ISS, SUB, AUD, NONCE, NONCE)),
    "two-other-members": (
        JSON,
        "A key that is no claim is repeated.",
        members('"a":1', ISS, SUB, AUD, NONCE, '"a":1'),
    ),
    "second-subject-escaped": (
        JSON,
        "The repeat is spelled with an escape.",
        members(ISS, SUB, AUD, NONCE, r'"\u0073ub":"bob"'),
    ),
    "too-deep": (JSON, "It nests 65 deep.", members(nested(65), ISS, SUB, AUD, NONCE)),
    "trailing-comma": (JSON, "A comma follows the last member.", members(ISS, SUB, AUD, NONCE, "")),
    "text-after-payload": (JSON, "Text follows the object.", PLAIN + "x"),
    "not-a-number": (JSON, "NaN is not JSON.", members('"a":NaN', ISS, SUB, AUD, NONCE)),
    "payload-not-utf-8": (
        JSON,
        "Another member has the byte ff.",
        members('"a":"\udcff"', ISS, SUB, AUD, NONCE),
    ),
    "long-audience": (FITS, "146 bytes, in 73 characters.", members(ISS, SUB, f'"aud":"{"é" * 73}"', NONCE)),
    "long-run": (
        FITS,
        "226 characters cover the issuer's claim.",
        members(_spaced_issuer(168), SUB, AUD, NONCE),
    ),
    "padded-nonce": (MATCHES, "The nonce ends with `=`.", members(ISS, SUB, AUD, '"nonce":"%s="')),
    "empty-nonce": (MATCHES, "The nonce is empty.", members(ISS, SUB, AUD, '"nonce":""')),
}.items():
    refused(_name, _requirement, _why, signing(_payload))
refused("long-header", FITS, "250 characters.", signing(PLAIN, HEADER.ljust(187)))
rejects(LENGTH, base=longest, name="one-byte-too-long", why="1592 signed bytes.")(
    lambda _, randomness: _of_length(26)(randomness)
)


def _nonce(name: str, why: str, edit: Callable[[str], str]) -> None:
    refused(name, MATCHES, why, signing_with(lambda nonce: PLAIN.replace("%s", edit(nonce))))


def _other_character(index: int) -> Callable[[str], str]:
    return lambda nonce: nonce[:index] + ("E" if nonce[index] == "A" else "A") + nonce[index + 1 :]


def with_spare_bit(text: str) -> str:
    """A second spelling of base64url whose last character has spare bits."""
    return text[:-1] + chr(ord(text[-1]) + 1)


for _place, _index in {"first": 0, "middle": 13, "last": 26}.items():
    _nonce(f"nonce-{_place}-character", "One character of the nonce differs.", _other_character(_index))
_nonce("shorter-nonce", "The nonce lacks its last character.", lambda nonce: nonce[:-1])
_nonce("nonce-spare-bits", "Another spelling of the nonce's 20 bytes.", with_spare_bit)
invalid_variant(plain, "other-key", "The nonce is another key's.", MATCHES, ephemeral_key=b"\1" * 32)
invalid_variant(plain, "other-expiry", "The nonce is for an earlier expiry.", MATCHES, max_epoch=2**40)
invalid_variant(
    plain, "other-randomness", "The nonce has other randomness.", MATCHES, nonce_randomness=bytes(32)
)
invalid_variant(plain, "too-long", "The circuit is too short for it.", LENGTH, token_bytes=128)


@rejects("field.canonical", base=plain)
def salt_plus_r(case: Token, randomness: Randomness) -> Token:
    """A second spelling of the salt."""
    return case.but(salt=plus_p(case.salt))


@rejects("field.canonical", base=plain)
def randomness_plus_r(case: Token, randomness: Randomness) -> Token:
    """A second spelling of the nonce's randomness."""
    return case.but(nonce_randomness=plus_p(case.nonce_randomness))


@rejects("oidc.ephemeral-range", base=plain)
def long_key(case: Token, randomness: Randomness) -> Token:
    """Zero bytes before the key make it 48 bytes long, and leave the nonce as it is."""
    return case.but(ephemeral_key=bytes(16) + case.ephemeral_key)
