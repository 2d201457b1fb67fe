"""The usual mistakes with a zkLogin proof."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from zkauth import Rejected
from zkauth.profiles import oidc
from zkauth.profiles.oidc import networks
from zkauth_conformance.examination.claims import Cause
from zkauth_conformance.formats.groth16.causes import mended_proofs
from zkauth_conformance.formats.oidc.ephemeral import SCHEMES, EphemeralKey
from zkauth_conformance.formats.oidc.key_sets import label
from zkauth_conformance.formats.oidc.logins import Login, published_as

MAX_OTHER_KEYS = 16
EPOCHS_TRIED = 2
"""On either side of the one given."""


@dataclass(frozen=True)
class Mending:
    """A login with a mistake undone."""

    cause: Cause
    login: Login


def causes_of(login: Login, rejection: Rejected) -> list[Cause]:
    """One mistake, or else the wrong network's key together with a mistake in writing the proof."""
    for mending in _single_mendings(login):
        if mending.login.verifies():
            return [mending.cause]
    for first in _other_networks(login):
        for second in _proof_mendings(first.login):
            if second.login.verifies():
                return [first.cause, second.cause]
    return _possibilities(login, rejection)


def _single_mendings(login: Login) -> Iterator[Mending]:
    yield from _other_networks(login)
    yield from _proof_mendings(login)
    yield from _other_jwks(login)
    yield from _other_circuit(login)
    yield from _other_flags(login)
    yield from _other_epochs(login)


def _other_networks(login: Login) -> Iterator[Mending]:
    current = published_as(login.key)
    used = f"Sui's {current.name} key" if current else "the key given"
    for published in networks.KEYS:
        if published is current:
            continue
        text = f"the proof verifies under Sui's {published.name} key, and not under {used}"
        text += f"; choose it with --key {published.name}"
        if published.suite != login.suite:
            text += f", for the circuit {_version(published.suite)}"
        if published.key.is_test:
            text += " (a test key, under which anyone can forge; mainnet and testnet refuse such proofs)"
        yield Mending(Cause("other-network", text), replace(login, key=published.key, suite=published.suite))


def _proof_mendings(login: Login) -> Iterator[Mending]:
    for cause, proof in mended_proofs(login.proof):
        yield Mending(cause, replace(login, proof=proof))


def _other_jwks(login: Login) -> Iterator[Mending]:
    others = [key for key in login.key_set.keys if key.modulus != login.modulus]
    for key in others[:MAX_OTHER_KEYS]:
        text = (
            f"the proof verifies with another key of the set, {label(key.kid)}, than the header's kid names; "
            "the set's kids are mixed up, so take it from the issuer again"
        )
        yield Mending(Cause("other-jwk", text), replace(login, modulus=key.modulus))


def _other_circuit(login: Login) -> Iterator[Mending]:
    suite = oidc.V2 if login.suite == oidc.V1 else oidc.V1
    version = _version(suite)
    text = f'the proof verifies for the circuit {version}; put "circuit": "{version}" among its parts'
    yield Mending(Cause("other-circuit", text), replace(login, suite=suite))


def _version(suite: str) -> str:
    return suite.removeprefix("oidc-")


def _other_flags(login: Login) -> Iterator[Mending]:
    """Ed25519's flag is 0, so its key is the same number with the flag and without."""
    given = login.ephemeral_key
    tried = {given}
    for description, key in _flaggings(given):
        if key in tried:
            continue
        tried.add(key)
        text = f"the proof verifies with the ephemeral key {description}: give {key.data.hex()}"
        yield Mending(Cause("ephemeral-flag", text), replace(login, ephemeral_key=key))


def _flaggings(given: EphemeralKey) -> Iterator[tuple[str, EphemeralKey]]:
    for size in (32, 33):
        front, number = divmod(given.number, 256**size)
        if front > 0xFF:
            continue
        bare = number.to_bytes(size, "big")
        yield "without its first byte", EphemeralKey.of_bytes(bare)
        for flag, scheme in SCHEMES.items():
            if scheme.key_bytes == size:
                description = f"after the flag byte {flag:02x} of {scheme.name}"
                yield description, EphemeralKey.of_bytes(bytes([flag]) + bare)


def _other_epochs(login: Login) -> Iterator[Mending]:
    """Clients compute it from the current epoch, which may have moved on since the nonce was made."""
    for epoch in range(login.max_epoch - EPOCHS_TRIED, login.max_epoch + EPOCHS_TRIED + 1):
        if epoch == login.max_epoch:
            continue
        text = (
            f"the proof verifies with maxEpoch {epoch}, not {login.max_epoch}; "
            "keep the maxEpoch that went into the nonce, and do not compute it again"
        )
        yield Mending(Cause("other-max-epoch", text), replace(login, max_epoch=epoch))


def _possibilities(login: Login, rejection: Rejected) -> list[Cause]:
    if rejection.requirement == "oidc.known-key":
        text = (
            "issuers rotate their keys, so this set may be newer or older than the token, or another issuer's; "
            "give the set that the issuer published when the user signed in"
        )
        return [Cause("key-rotated", text, shown=False)]
    if rejection.requirement == "groth16.equation" and login.address_seed < 2**128:
        text = "addressSeed is below 2^128, as a salt is; it should be the hash of the salt and the token's claims"
        return [Cause("salt-as-address-seed", text, shown=False)]
    return []
