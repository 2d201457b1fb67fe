"""Creating a wallet, and what each operation does to it."""

from contextlib import suppress
from secrets import token_hex

from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.profiles.oidc.login import canonical_issuer
from zkauth.proofs.schnorr import KeyPair
from zkauth_conformance.live.servers.judging import WEAK_KEYS, altered, has_status, refused
from zkauth_conformance.live.servers.oidc.actors import (
    ROUTES,
    Owner,
    UntrustedIssuer,
    arguments_of,
    base_of,
    creation_of,
    need_factors,
    some_element,
    some_key,
)
from zkauth_conformance.live.servers.oidc.configuration import ISSUER, OTHER_ISSUER
from zkauth_conformance.runner.probes import Violation, server_probe
from zkauth_conformance.runner.target import Target

_MODULUS = int(F.p).to_bytes(32)


def _shows(owner: Owner, after: str, **members: object) -> None:
    state = owner.state()
    for name, expected in members.items():
        if state.get(name) != expected:
            raise Violation(f"after {after}, {name} is {state.get(name)!a:.80}, and not {expected!a:.80}")


def _next_issuer(target: Target) -> tuple[str, str]:
    """An issuer to which the server lets a wallet move, as it is sent and in its canonical form."""
    for spelling in ("accounts.google.com", OTHER_ISSUER):
        with suppress(UntrustedIssuer):
            Owner(target, canonical_issuer(spelling))
            return spelling, canonical_issuer(spelling)
    return ISSUER, ISSUER


@server_probe("oidc/server/honest", ROUTES)
def honest(target: Target) -> None:
    """A wallet is created. Its seed-phrase key replaces the recovery key, and then the identity."""
    owner = Owner(target)
    _shows(owner, "the creation", **owner.creation)
    key = some_key().public_key
    owner.act(owner.seed, "replace-recovery-key", key, bytes(16))
    _shows(owner, "replace-recovery-key", recovery_key=key.hex(), recovery_salt="00" * 16)
    zk_id = some_element()
    spelling, issuer = _next_issuer(target)
    owner.act(owner.seed, "replace-identity", spelling.encode(), zk_id)
    _shows(owner, "replace-identity", issuer=issuer, zk_id=zk_id.hex())
    unknown = target.send(f"{owner.base}/wallets/{altered(owner.id, -1).hex()}")
    has_status(unknown, 404, "a question for a wallet that does not exist", ROUTES)


@server_probe("oidc/server/create-again", "account.name-free")
def create_again(target: Target) -> None:
    """Creating the wallet again would bring its first keys back."""
    owner = Owner(target)
    key = some_key().public_key
    owner.act(owner.seed, "replace-recovery-key", key, bytes(16))
    what = "a second creation"
    has_status(refused(target.send(f"{owner.base}/wallets", owner.creation), what), 409, what, ROUTES)
    _shows(owner, what, recovery_key=key.hex())


@server_probe("oidc/server/bad-creation", "oidc.new-key", "oidc.recovery-salt", "oidc.issuer-text")
def bad_creation(target: Target) -> None:
    """A new wallet has one key twice, a weak key, a salt of another length, no issuer, or a zkID of p."""
    Owner(target)  # The refusals mean something only where a good wallet is created.
    good = creation_of(some_key(), some_key())
    faults = [
        ("one key in both roles", "oidc.new-key", {"recovery_key": good["seed_key"]}),
        ("a salt of 15 bytes", "oidc.recovery-salt", {"recovery_salt": "00" * 15}),
        ("a salt of 17 bytes", "oidc.recovery-salt", {"recovery_salt": "00" * 17}),
        ("an empty issuer", "oidc.issuer-text", {"issuer": ""}),
        ("the zkID p", "field.canonical", {"zk_id": _MODULUS.hex()}),
    ]
    for member in ("seed_key", "recovery_key"):
        for what, key in WEAK_KEYS.items():
            faults.append((f"{what} as its {member}", "schnorr.key-prime-order", {member: key.hex()}))
    for what, requirement, changes in faults:
        refused(
            target.send(f"{base_of(target)}/wallets", good | changes), f"a wallet with {what}", requirement
        )


@server_probe("oidc/server/untrusted-issuer", "http.trusted-issuer")
def untrusted_issuer(target: Target) -> None:
    """A wallet is created for an issuer that cannot exist, and another wallet is moved to it."""
    unknown = f"https://{token_hex(8)}.invalid"
    creation = creation_of(some_key(), some_key(), unknown)
    what = "a wallet for an issuer that nobody trusts"
    has_status(refused(target.send(f"{base_of(target)}/wallets", creation), what), 403, what, ROUTES)
    owner = Owner(target)
    body = owner.message(owner.seed, "replace-identity", unknown.encode(), some_element())
    owner.refuse(body, "a move to an issuer that nobody trusts")
    _shows(owner, "a refused move", issuer=ISSUER)


@server_probe("oidc/server/bad-identity", "oidc.issuer-text")
def bad_identity(target: Target) -> None:
    """The new identity has no issuer, one that is not UTF-8, or a zkID of p."""
    owner = Owner(target)
    for issuer in (b"", b"\xff"):
        owner.refuse(
            owner.message(owner.seed, "replace-identity", issuer, some_element()), f"the issuer {issuer!r}"
        )
    body = owner.message(owner.seed, "replace-identity", ISSUER.encode(), _MODULUS)
    owner.refuse(body, "the zkID p", "field.canonical")


@server_probe("oidc/server/known-recovery-key", "oidc.new-key")
def known_recovery_key(target: Target) -> None:
    """The new recovery key is one of the standing keys, or is weak."""
    owner = Owner(target)
    for what, key in {"the seed-phrase key": owner.seed, "the present one": owner.recovery}.items():
        body = owner.message(owner.seed, "replace-recovery-key", key.public_key, bytes(16))
        owner.refuse(body, f"{what} as the new recovery key")
    for what, weak in WEAK_KEYS.items():
        body = owner.message(owner.seed, "replace-recovery-key", weak, bytes(16))
        owner.refuse(body, f"{what} as the new recovery key", "schnorr.key-prime-order")


@server_probe("oidc/server/known-keys", "oidc.new-key")
def known_keys(target: Target) -> None:
    """Each kind of key that the wallet knows is added as a factor, proposed, and made the recovery key."""
    need_factors(target)
    owner = Owner(target)
    factor, other_factor, removed = (owner.add_factor() for _ in range(3))
    former_seed, seed, proposed = owner.seed, some_key(), some_key()
    owner.act(former_seed, "remove-factor", removed.public_key)
    owner.act(factor, "propose-seed-key", seed.public_key)
    owner.act(owner.recovery, "accept-seed-key", seed.public_key)
    owner.act(factor, "propose-seed-key", proposed.public_key)
    known = {
        "the seed-phrase key": seed,
        "the former seed-phrase key": former_seed,
        "the recovery key": owner.recovery,
        "the proposal": proposed,
        "a factor": other_factor,
        "a removed factor": removed,
    }
    for what, key in known.items():
        owner.refuse(
            owner.message(key, "add-factor", *arguments_of(owner.statement(key))), f"{what} as a factor"
        )
        owner.refuse(owner.message(factor, "propose-seed-key", key.public_key), f"{what} as a proposal")
        body = owner.message(seed, "replace-recovery-key", key.public_key, bytes(16))
        owner.refuse(body, f"{what} as the recovery key")
    for what, weak in WEAK_KEYS.items():
        body = owner.message(factor, "propose-seed-key", weak)
        owner.refuse(body, f"{what} as a proposal", "schnorr.key-prime-order")


@server_probe("oidc/server/transfers", "oidc.operation", ROUTES)
def transfers(target: Target) -> None:
    """Two transfers add up, beyond 128 bits."""
    need_factors(target)
    owner = Owner(target)
    factor = owner.add_factor()
    for amount in (2**128 - 1, 2):
        owner.act(factor, "transfer", bytes(32), amount.to_bytes(16))
    _shows(owner, "two transfers", transferred=str(2**128 + 1))


@server_probe("oidc/server/proposals", "oidc.proposal-named")
def proposals(target: Target) -> None:
    """The recovery key accepts a key that was never proposed, was replaced or withdrawn, or lost its proposer."""
    need_factors(target)
    owner = Owner(target)
    factor = owner.add_factor()
    first, second, third = (some_key().public_key for _ in range(3))

    def refuse(key: bytes, what: str) -> None:
        owner.refuse(owner.message(owner.recovery, "accept-seed-key", key), what)

    refuse(first, "a seed-phrase key when none is proposed")
    owner.act(factor, "propose-seed-key", first)
    owner.act(factor, "propose-seed-key", second)
    refuse(first, "a proposal that another has replaced")
    for byte in (0, -1):
        refuse(altered(second, byte), "a key that differs from the proposal in one byte")
    owner.act(factor, "withdraw-proposal")
    refuse(second, "a withdrawn proposal")
    owner.act(factor, "propose-seed-key", third)
    owner.act(owner.seed, "remove-factor", factor.public_key)
    refuse(third, "the proposal of a removed factor")


@server_probe("oidc/server/former-keys", "oidc.role")
def former_keys(target: Target) -> None:
    """Factors that left, were removed or lost their identity transfer, and replaced standing keys act."""
    need_factors(target)
    owner = Owner(target)
    left, removed, first, last = (owner.add_factor() for _ in range(4))

    def refuse_transfer(factor: KeyPair, what: str) -> None:
        owner.refuse(owner.message(factor, "transfer", bytes(32), bytes(16)), f"a transfer by {what}")

    owner.act(left, "leave")
    refuse_transfer(left, "a factor that has left")
    owner.act(owner.seed, "remove-factor", removed.public_key)
    refuse_transfer(removed, "a removed factor")

    recovery, seed = some_key(), some_key()
    owner.act(owner.seed, "replace-recovery-key", recovery.public_key, bytes(16))
    owner.act(first, "propose-seed-key", seed.public_key)
    owner.refuse(owner.message(owner.recovery, "accept-seed-key", seed.public_key), "the former recovery key")
    owner.act(recovery, "accept-seed-key", seed.public_key)
    owner.refuse(owner.message(owner.seed, "remove-factor", bytes(32)), "the former seed-phrase key")

    owner.act(seed, "replace-identity", _next_issuer(target)[1].encode(), some_element())
    for factor in (first, last):
        refuse_transfer(factor, "a factor of the former identity")
