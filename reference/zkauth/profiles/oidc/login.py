"""Checking a proof against the keys that the verifier trusts."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from zkauth.conventions import Observer, require, unobserved
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.text import utf8
from zkauth.profiles.oidc.hashing import Statement
from zkauth.profiles.oidc.token import MAX_DEPTH, base64url_decode, depth_of, json_members, json_object
from zkauth.proofs import groth16

MAX_KEYS = 12


def canonical_issuer(issuer: str) -> str:
    """The one spelling under which an issuer is trusted and stored."""
    return "https://accounts.google.com" if issuer == "accounts.google.com" else issuer


@dataclass(frozen=True)
class Trust:
    """`moduli(issuer)` gives a canonical issuer's RSA moduli by `kid`."""

    key: groth16.VerifyingKey
    moduli: Callable[[str], Mapping[str, int]]


def issuer_in(claim: bytes) -> str:
    """The canonical issuer that an issuer's claim names."""
    mark = claim[-1:]
    require(mark in (b",", b"}"), "oidc.issuer-claim", "end", found=mark, allowed="2c (,) or 7d (})")
    members = json_object(b"{" + claim[:-1] + b"}") or {}
    shown = claim.decode(errors="replace")
    require(len(members) == 1, "oidc.issuer-claim", "one-member", found=shown, allowed="one JSON member")
    name, value = next(iter(members.items()))
    require(name == "iss", "oidc.issuer-claim", "name", found=name, allowed="iss")
    require(
        isinstance(value, str), "oidc.issuer-claim", "string", found=shown, allowed="a string as the value"
    )
    return canonical_issuer(value)


def issuer_of(statement: Statement) -> str:
    """The canonical issuer that a statement names."""
    return issuer_in(statement.issuer_claim())


def key_id_of(header: str) -> str:
    """The `kid` in a token's first part."""
    text = base64url_decode(header)
    depth = depth_of(text)
    require(depth <= MAX_DEPTH, "oidc.header", "depth", found=depth, allowed=f"at most {MAX_DEPTH}")
    pairs = json_members(text)
    require(pairs is not None, "oidc.header", "object", found=header, allowed="a JSON object in UTF-8")
    members = dict(pairs or [])
    require(
        len(members) == len(pairs or []),
        "oidc.header",
        "unique-keys",
        found="a repeated key",
        allowed="each key once",
    )
    algorithm = members.get("alg")
    require(algorithm == "RS256", "oidc.header", "algorithm", found=str(algorithm), allowed="RS256")
    kid = members.get("kid")
    require(
        isinstance(kid, str), "oidc.header", "kid", found="no kid, or one of another type", allowed="a string"
    )
    return str(kid)


def trusted_modulus(trust: Trust, issuer: str, kid: str) -> int:
    """The RSA key that the verifier holds for a canonical issuer and a `kid`."""
    moduli = trust.moduli(issuer)
    require(
        kid in moduli,
        "oidc.known-key",
        "kid",
        found=f"the key '{kid}' of {issuer}",
        allowed=f"one of the {len(moduli)} keys trusted for that issuer",
    )
    return moduli.get(kid, 0)


def verify(
    trust: Trust, statement: Statement, proof: groth16.Proof, *, observe: Observer = unobserved
) -> str:
    """The canonical issuer that vouches for the statement. Raises `Rejected` if none does."""
    claim = statement.issuer_claim()
    issuer = issuer_in(claim)
    observe("canonical_issuer", utf8(issuer))
    kid = key_id_of(statement.header)
    observe("kid", utf8(kid))
    modulus = trusted_modulus(trust, issuer, kid)
    require(
        statement.modulus == modulus,
        "oidc.known-key",
        "modulus",
        found="another modulus",
        allowed=f"that of the key '{kid}' of {issuer}",
    )
    public_input = statement.hash_with(claim, observe)
    observe("public_input", F.encode(public_input))
    groth16.verify(trust.key, [public_input], proof, observe=observe)
    return issuer
