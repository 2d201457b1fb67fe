"""zkLogin's hashes: the nonce, the zkID and the public input."""

import re
from base64 import urlsafe_b64decode, urlsafe_b64encode
from dataclasses import dataclass
from typing import Literal

from zkauth.conventions import Observer, implements, require, unobserved
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.poseidon import circom_hash as P
from zkauth.primitives.text import utf8

V1: Literal["oidc-v1"] = "oidc-v1"
V2: Literal["oidc-v2"] = "oidc-v2"
MAX_SUBJECT = 115
MAX_AUDIENCE = 145
MAX_ISSUER_RUN = 224
MAX_HEADER = 248
V2_MAX_ISSUER_CLAIM = 186
V2_MAX_HEADER = 279
LIMB_BITS = 248
BASE64URL = re.compile(r"[A-Za-z0-9_-]*")


def hash_limbs(number: int, bits: int, name: str = "number", observe: Observer = unobserved) -> int:
    """The hash of a number that is too large for the field. `name` is that of its step."""
    shifts = reversed(range(0, bits, LIMB_BITS))
    limbs = [(number >> shift) % 2**LIMB_BITS for shift in shifts]
    observe(f"{name}_limbs", F.encode(*limbs))
    digest = P(*limbs)
    observe(name, F.encode(digest))
    return digest


def hash_text(text: bytes, length: int, name: str = "string", observe: Observer = unobserved) -> int:
    """H(text, length). The text may be a secret claim, so the facts of a rejection give only its `name`."""
    require(
        len(text) <= length,
        "oidc.text-fits",
        "length",
        found=f"a longer {name}",
        allowed=f"at most {length} bytes",
    )
    require(
        0 not in text, "oidc.text-fits", "no-zero", found=f"a zero byte in the {name}", allowed="no zero byte"
    )
    padded = text.ljust(length, b"\0")
    return hash_limbs(int.from_bytes(padded, "big"), 8 * length, name, observe)


def split_key(ephemeral_key: bytes, max_epoch: int, *, observe: Observer = unobserved) -> tuple[int, int]:
    """The key as two field elements, hi and lo."""
    length = len(ephemeral_key)
    require(1 <= length <= 47, "oidc.ephemeral-range", "key-length", found=length, allowed="1 to 47 bytes")
    require(0 <= max_epoch < 2**64, "oidc.ephemeral-range", "expiry", found=max_epoch, allowed="below 2^64")
    hi, lo = divmod(int.from_bytes(ephemeral_key, "big"), 2**128)
    observe("hi", F.encode(hi))
    observe("lo", F.encode(lo))
    return hi, lo


@implements("oidc.nonce")
def nonce_of(
    ephemeral_key: bytes, max_epoch: int, randomness: bytes, *, observe: Observer = unobserved
) -> str:
    """The `nonce` to sign in with. `randomness` is an encoded field element, and stays secret."""
    hi, lo = split_key(ephemeral_key, max_epoch, observe=observe)
    digest = F.encode(P(hi, lo, max_epoch, F.decode(randomness)))
    observe("nonce_digest", digest)
    return urlsafe_b64encode(digest[-20:]).decode().rstrip("=")


@implements("oidc.zk-id")
def zk_id_of(subject: str, audience: str, salt: bytes, *, observe: Observer = unobserved) -> bytes:
    """The claims are as the token spells them, escapes included. `salt` is an encoded field element."""
    name_hash = hash_text(b"sub", 32, "claim_name", observe)
    subject_hash = hash_text(utf8(subject), MAX_SUBJECT, "subject", observe)
    audience_hash = hash_text(utf8(audience), MAX_AUDIENCE, "audience", observe)
    salt_hash = P(F.decode(salt))
    observe("salt_hash", F.encode(salt_hash))
    return F.encode(P(name_hash, subject_hash, audience_hash, salt_hash))


@dataclass(frozen=True)
class Statement:
    """All that a proof makes public."""

    ephemeral_key: bytes
    max_epoch: int
    zk_id: bytes
    header: str
    iss_base64: str
    index_mod_4: int
    modulus: int
    suite: Literal["oidc-v1", "oidc-v2"] = V1

    def issuer_claim(self) -> bytes:
        """The bytes that `iss_base64` covers."""
        index, run = self.index_mod_4, self.iss_base64
        require(0 <= index <= 2, "oidc.issuer-run", "index", found=index, allowed="0, 1 or 2")
        require(
            BASE64URL.fullmatch(run) is not None,
            "oidc.issuer-run",
            "alphabet",
            found=run,
            allowed="base64url",
        )
        aligned = "A" * (index % 4) + run
        require(
            len(aligned) % 4 != 1,
            "oidc.issuer-run",
            "length",
            found=f"{len(run)} characters from index {index}",
            allowed="an end 0, 2 or 3 characters into a group",
        )
        whole_groups = aligned + "A" * (-len(aligned) % 4)
        return urlsafe_b64decode(whole_groups)[index : 3 * len(aligned) // 4]

    @implements("oidc.public-input")
    def public_input(self, *, observe: Observer = unobserved) -> int:
        """The one input of the Groth16 proof."""
        return self.hash_with(self.issuer_claim(), observe)

    def hash_with(self, claim: bytes, observe: Observer = unobserved) -> int:
        """The public input, for a caller that already has the result of `issuer_claim`."""
        observe("issuer_claim", claim)
        bits = 2048 if self.suite == V1 else 8192
        require(
            0 <= self.modulus < 2**bits,
            "oidc.modulus-size",
            found=f"a modulus of {self.modulus.bit_length()} bits",
            allowed=f"at most {bits}",
        )
        hi, lo = split_key(self.ephemeral_key, self.max_epoch, observe=observe)
        zk_id = F.decode(self.zk_id)
        observe("zk_id", F.encode(zk_id))
        observe("max_epoch", F.encode(self.max_epoch))
        row = self._row_v1(observe) if self.suite == V1 else self._row_v2(claim, observe)
        return P(hi, lo, zk_id, self.max_epoch, *row)

    def _row_v1(self, observe: Observer) -> list[int]:
        issuer = hash_text(utf8(self.iss_base64), MAX_ISSUER_RUN, "issuer", observe)
        observe("index_mod_4", F.encode(self.index_mod_4))
        header = hash_text(utf8(self.header), MAX_HEADER, "header", observe)
        modulus = hash_limbs(self.modulus, 2048, "modulus", observe)
        return [issuer, self.index_mod_4, header, modulus]

    def _row_v2(self, claim: bytes, observe: Observer) -> list[int]:
        issuer = hash_text(claim, V2_MAX_ISSUER_CLAIM, "issuer", observe)
        header = hash_text(utf8(self.header), V2_MAX_HEADER, "header", observe)
        modulus = hash_limbs(self.modulus, 8192, "modulus", observe)
        modulus_bits = self.modulus.bit_length()
        observe("modulus_bits", F.encode(modulus_bits))
        return [issuer, header, modulus, modulus_bits]
