"""A zkLogin proof: in Sui's serialized signature, or in JSON with the parts of its statement."""

from collections.abc import Sequence
from dataclasses import dataclass

from zkauth import Rejected
from zkauth.conventions import Observer, unobserved
from zkauth_conformance.errors import printable
from zkauth_conformance.examination.claims import Acceptance, Cause, Claim, Given, Source
from zkauth_conformance.formats.groth16.keys import dangers_of
from zkauth_conformance.formats.oidc import parts
from zkauth_conformance.formats.oidc.causes import causes_of
from zkauth_conformance.formats.oidc.descriptions import describe
from zkauth_conformance.formats.oidc.gathering import gather
from zkauth_conformance.formats.oidc.logins import Login, published_as
from zkauth_conformance.formats.oidc.members import Holder

__all__ = ["describe", "read", "recognises"]


@dataclass(frozen=True)
class LoginClaim(Claim):
    login: Login
    sources: Sequence[Source]

    def verify(self, observe: Observer = unobserved) -> Acceptance:
        issuer = self.login.verify(observe)
        conditions = [f"if the JWK is one of {printable(issuer)}"]
        if published := published_as(self.login.key):
            conditions.append(f"under Sui's {published.name} key")
        conditions.append("the proof alone: the user's signature and the expiry are not checked")
        return Acceptance("; ".join(conditions), dangers_of(self.login.key))

    def causes(self, rejection: Rejected) -> list[Cause]:
        return causes_of(self.login, rejection)


def recognises(given: Given) -> bool:
    if given.jwks or given.network:
        return True
    telling_names = [*parts.PROOF_NAMES, *parts.HEADER.names, *parts.ISSUER_RUN.names]
    holders = map(Holder, given.documents)
    return any(holder.outermost(telling_names) or holder.signatures for holder in holders)


def read(given: Given) -> LoginClaim:
    return LoginClaim(*gather(given))
