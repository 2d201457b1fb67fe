"""Statements of both suites, with each part at its limits."""

from dataclasses import replace
from itertools import count

from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import Randomness
from zkauth.profiles import oidc
from zkauth_conformance.generators.oidc.statements import CLAIM, spaced_claim
from zkauth_conformance.generators.oidc.world import World
from zkauth_conformance.issuing import base64url
from zkauth_conformance.operations.oidc.statement import StatementFields, public_input
from zkauth_conformance.vectors.recipes import Recipe, accepts, invalid_variant

HASH = "oidc.public-input"
FITS = "oidc.text-fits"
RUN = "oidc.issuer-run"
SIZE = "oidc.modulus-size"
KEY = "oidc.ephemeral-range"


@accepts(public_input, HASH)
def v1(randomness: Randomness) -> StatementFields:
    """The deployed statement."""
    return StatementFields.of(oidc.check(World(randomness).witness(randomness(32))))


@accepts(public_input, HASH, features={"an input that starts with a zero byte": HASH})
def leading_zero(randomness: Randomness) -> StatementFields:
    """The public input starts with a zero byte."""
    statement = v1.draw(randomness).statement()
    later = (replace(statement, max_epoch=epoch) for epoch in count(statement.max_epoch))
    return StatementFields.of(next(each for each in later if each.public_input() < 2**248))


def _valid(name: str, why: str, features: dict[str, str], **changes: object) -> Recipe[StatementFields]:
    if changes.get("suite") == oidc.V2:
        features = features | {"the suite oidc-v2": HASH}
    declare = accepts(public_input, HASH, name=name, why=why, like=v1, features=features)
    return declare(lambda randomness: v1.draw(randomness).but(**changes))


def _run(text: str, index: int = 0) -> dict[str, object]:
    return {"iss_base64": base64url(b"," * index + text.encode())[index:], "index_mod_4": index}


v2 = _valid("v2", "The same parts, hashed as version 2 does.", {}, suite=oidc.V2)
_valid(
    "flagged-key",
    "Sui's flag byte comes before the key.",
    {"a key of over 32 bytes": HASH},
    ephemeral_key=b"\1" + b"\xff" * 33,
)
_valid("late", "An expiry of 2^53 - 1.", {"an expiry of over 32 bits": HASH}, max_epoch=2**53 - 1)
_valid("largest-zk-id", "r - 1.", {"the zkID r - 1": "field.canonical"}, zk_id=F.encode(F.p - 1))
_valid(
    "longest-texts",
    "248 and 224 characters.",
    {"texts of the greatest length": FITS},
    header="h" * 248,
    **_run(spaced_claim(168)),
)
_valid("largest-modulus", "2^2048 - 1.", {"the largest modulus": SIZE}, modulus=b"\xff" * 256)
_valid("short-modulus", "1023 bits still make nine limbs.", {"a short modulus": HASH}, modulus=b"\x7f" * 128)
_valid(
    "v2-short-modulus",
    "Its length is 2047 bits, not 2048.",
    {"a short modulus": HASH},
    suite=oidc.V2,
    modulus=b"\x7f" * 256,
)
_valid(
    "v2-largest-modulus", "2^8192 - 1.", {"the largest modulus": SIZE}, suite=oidc.V2, modulus=b"\xff" * 1024
)
_valid(
    "v2-longest-texts",
    "A header of 279 characters, and a claim of 186 bytes.",
    {"texts of the greatest length": FITS},
    suite=oidc.V2,
    header="h" * 279,
    **_run(spaced_claim(186)),
)
for _index in range(3):
    _valid(
        f"index-{_index}",
        "A place where the claim can start.",
        {f"a run made to start at {_index}": RUN},
        **_run(CLAIM, _index),
    )
    # Only version 2 hashes the decoded claim. With these three, it also ends at each byte of a group.
    _valid(
        f"v2-index-{_index}",
        "A place where the claim can start, and one where it can end.",
        {f"a run made to start at {_index}": RUN},
        suite=oidc.V2,
        **_run(CLAIM, _index),
    )

invalid_variant(v1, "large-modulus", "2056 bits fit nine limbs.", SIZE, modulus=b"\xff" * 257)
invalid_variant(v1, "modulus-at-limit", "2^2048.", SIZE, modulus=b"\1" + bytes(256))
invalid_variant(v2, "v2-modulus-at-limit", "2^8192.", SIZE, modulus=b"\1" + bytes(1024))
invalid_variant(v1, "index-3", "No byte starts there.", RUN, index_mod_4=3, iss_base64="AAAAA")
invalid_variant(v1, "index-4", "It is 0 mod 4.", RUN, index_mod_4=4, iss_base64="AAAAAAAA")
invalid_variant(
    v1,
    "run-with-stray-character",
    "It ends one character into a group.",
    RUN,
    index_mod_4=2,
    iss_base64="AAA",
)
for _place, _text in {"first": "+AAAAAAA", "middle": "AAAA/AAA", "last": "AAAAAAA="}.items():
    invalid_variant(
        v1, f"run-{_place}-character", "It is not of base64url.", RUN, index_mod_4=0, iss_base64=_text
    )
invalid_variant(v1, "long-header", "249 characters.", FITS, header="A" * 249)
invalid_variant(v1, "long-run", "225 characters.", FITS, **_run(spaced_claim(168), 1))
invalid_variant(v2, "v2-long-header", "280 characters.", FITS, header="A" * 280)
invalid_variant(v2, "v2-long-claim", "187 bytes.", FITS, **_run(spaced_claim(187)))
invalid_variant(v1, "header-with-nul", "It would hash as the header without it does.", FITS, header="AAAA\0")
invalid_variant(
    v2, "v2-claim-with-nul", "It would hash as the claim without it does.", FITS, **_run(CLAIM + "\0")
)
invalid_variant(v1, "no-key", "The ephemeral key is empty.", KEY, ephemeral_key=b"")
invalid_variant(v1, "long-key", "The ephemeral key has 48 bytes.", KEY, ephemeral_key=b"\1" * 48)
invalid_variant(v1, "zk-id-r", "0 is spelled r.", "field.canonical", zk_id=F.encode(F.p))
invalid_variant(v1, "short-zk-id", "31 bytes.", "field.length", zk_id=b"\1" * 31)
