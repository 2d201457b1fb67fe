"""The client of the `attributes` profile."""

import time
from collections.abc import Sequence
from dataclasses import asdict
from secrets import token_bytes
from threading import Timer

from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.text import prepare_username
from zkauth.profiles import attributes
from zkauth.profiles.attributes import Credential, Policy
from zkauth.profiles.attributes.hashing import Mode
from zkauth.profiles.attributes.relations import BINDING, Relation, result_of
from zkauth.proofs.ultrahonk import Setup
from zkauth_service.clients.base import Client
from zkauth_service.http.attributes import (
    SYBIL_SCOPE,
    Granted,
    Introspected,
    Nonce,
    PresentationBody,
    Published,
    Registered,
)
from zkauth_service.http.client import Connection, Listener, ServiceError

SECRET_LIFETIME = 600.0


class AttributesClient(Client):
    """`url` is the server's root, or the profile's base. `setup` is the one that the server's keys are for."""

    def __init__(self, url: str, setup: Setup, *, listener: Listener | None = None) -> None:
        self._connection, self._setup = Connection(url, "attributes", {}, listener), setup
        self._user: tuple[str, int] | None = None
        self._timer = Timer(0, self.lock)

    def unlock(self, username: str, mode: Mode, material: bytes) -> None:
        """Hold the user's binding secret until the next presentation, or for ten minutes."""
        self.lock()
        name = prepare_username(username)
        self._user = name, attributes.binding_secret(mode, material, name)
        self._timer = Timer(SECRET_LIFETIME, self.lock)
        self._timer.daemon = True
        self._timer.start()

    def lock(self) -> None:
        """Forget the binding secret."""
        self._timer.cancel()
        self._user = None

    def close(self) -> None:
        """Forget the binding secret, and release the connection."""
        self.lock()
        super().close()

    def register(self) -> None:
        """Create the unlocked user's account."""
        name, secret = self._unlocked()
        body = {"username": name, "base_commitment": attributes.base_commitment(secret, name).hex()}
        self._connection.call(Registered, "/auth/register", body)

    def policy(self) -> Policy:
        """What the server asks for."""
        published = self._connection.call(Published, "/auth/policy")
        for name in ("min_age", "min_score", "nationalities", "jurisdictions"):
            if name not in published.model_fields_set:  # The defaults are for an operator's file.
                raise ServiceError(f"the reply to /auth/policy has no {name}")
        return published.policy()

    def present(
        self,
        credential: Credential,
        audience: str,
        rules: Sequence[Relation],
        policy: Policy,
        *,
        sybil: bool = False,
    ) -> str:
        """Prove the rules under a policy that the user accepts, and return the token for the audience.

        Raises `ValueError`, and sends nothing, if the credential does not meet one.
        """
        name, secret = self._unlocked()
        self.lock()
        terms = {rule: _terms(credential, rule, policy) for rule in rules}
        terms[BINDING] = {}
        for relation, inputs in terms.items():
            wanted = {"username": name, "audience": audience, "relation": relation}
            inputs["nonce"] = F.decode(self._connection.call(Nonce, "/auth/challenge", wanted).nonce)
        made = attributes.present(
            secret, credential, self._connection.realm, name, audience, terms, self._setup, token_bytes
        )
        body = PresentationBody.model_validate(asdict(made) | {"scope": SYBIL_SCOPE * sybil})
        granted = self._connection.call(Granted, "/auth/verify", body.model_dump())
        for rule in rules:
            if rule not in granted.verdicts:
                raise ServiceError(f"the reply to /auth/verify has no verdict on {rule}")
        if not granted.access_token:
            raise ServiceError("the reply to /auth/verify has an empty access_token")
        return granted.access_token

    def introspect(self, access_token: str, audience: str) -> attributes.Grant:
        """For a relying party. The nullifier is empty unless the user asked for one."""
        said = self._connection.call(
            Introspected, "/auth/introspect", {"access_token": access_token, "audience": audience}
        )
        return attributes.Grant(said.verdicts, said.sybil_nullifier or "")

    def _unlocked(self) -> tuple[str, int]:
        if not (user := self._user):
            raise ValueError("unlock first")
        return user


def _terms(credential: Credential, rule: Relation, policy: Policy) -> dict[str, int]:
    if rule not in credential.openings:
        raise ValueError(f"the credential has no claim for {rule}")
    terms = policy.terms(rule, credential.openings[rule], time.time_ns() // 10**6)
    if "code" in credential.openings[rule] and "root" not in terms:
        raise ValueError(f"the policy has no group for {rule}")
    if not result_of(rule, {**credential.openings[rule], **terms}):
        raise ValueError(f"the credential does not meet the policy's {rule}")
    return terms
