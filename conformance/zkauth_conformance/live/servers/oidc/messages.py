"""The rules that every message obeys, tried on every operation that the runner can sign.

Outside the test configuration it has no factor, and tries those of the standing keys.
"""

import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from secrets import token_bytes
from typing import Any

from zkauth.profiles import oidc
from zkauth.proofs.schnorr import KeyPair
from zkauth_conformance.live.servers import forms
from zkauth_conformance.live.servers.judging import altered, one_wins, race, refused
from zkauth_conformance.live.servers.oidc.actors import (
    Owner,
    arguments_of,
    some_element,
    some_key,
    takes_factors,
)
from zkauth_conformance.live.servers.oidc.configuration import ISSUER
from zkauth_conformance.runner.probes import server_probe
from zkauth_conformance.runner.target import Target

_OF_FACTORS = ("transfer", "leave", "propose-seed-key", "withdraw-proposal")
_OF_ANY_SIZE = (("add-factor", 1), ("add-factor", 2), ("replace-identity", 0))


@dataclass(frozen=True)
class _Valid:
    """A message that the wallet would grant, with its signer and the wallet's other keys."""

    owner: Owner
    key: KeyPair
    message: oidc.Message
    other_keys: dict[str, KeyPair]

    def refuse(self, what: str, **changes: Any) -> None:
        """The message with these changes, and a good signature on it."""
        body = self.owner.signed(replace(self.message, **changes), self.key)
        self.owner.refuse(body, f"{self.message.operation} with {what}")


def _each_operation(target: Target) -> Iterator[_Valid]:
    """The caller spoils each message. Then it is sent as it is, and has to be granted."""
    owner = Owner(target)
    keys = {"the seed-phrase key": owner.seed, "the recovery key": owner.recovery}
    script: list[tuple[KeyPair, str, list[bytes]]] = [(owner.seed, "remove-factor", [token_bytes(32)])]
    seed = owner.seed
    if target.shared(takes_factors):
        factor = some_key()
        proposed = some_key()
        keys["a factor"] = owner.add_factor()
        script += [
            (factor, "add-factor", arguments_of(owner.statement(factor))),
            (factor, "transfer", [token_bytes(32), (7).to_bytes(16)]),
            (factor, "propose-seed-key", [some_key().public_key]),
            (factor, "withdraw-proposal", []),
            (factor, "propose-seed-key", [proposed.public_key]),
            (owner.recovery, "accept-seed-key", [proposed.public_key]),
            (factor, "leave", []),
        ]
        seed = proposed
    script += [
        (seed, "replace-recovery-key", [some_key().public_key, bytes(16)]),
        (seed, "replace-identity", [ISSUER.encode(), some_element()]),
    ]
    for key, operation, arguments in script:
        message = owner.draft(key, operation, arguments)
        yield _Valid(owner, key, message, keys)
        owner.accept(owner.signed(message, key), f"an honest {operation}")


@server_probe(
    "oidc/server/forged-signature", "http.proof-verified", "schnorr.equation", "oidc.message-digest"
)
def forged_signature(target: Target) -> None:
    """Each operation comes with a stranger's signature, and with its own but for one bit."""
    for valid in _each_operation(target):
        owner, operation = valid.owner, valid.message.operation
        owner.refuse(owner.signed(valid.message, some_key()), f"{operation} with a stranger's signature")
        body = owner.signed(valid.message, valid.key)
        body["signature"] = altered(bytes.fromhex(body["signature"]), 32).hex()
        owner.refuse(body, f"{operation} with one wrong bit in its signature")


@server_probe("oidc/server/other-wallet", "oidc.message-digest")
def other_wallet(target: Target) -> None:
    """Each operation is signed for another wallet, or its expiry or its last argument is changed in transit."""
    for valid in _each_operation(target):
        owner, message = valid.owner, valid.message
        owner.refuse(owner.signed(message, valid.key, bytes(32)), f"{message.operation} for another wallet")
        body = owner.signed(message, valid.key)
        owner.refuse(body | {"expiry": message.expiry + 1}, f"{message.operation} with another expiry")
        if message.operation in ("transfer", "replace-recovery-key", "remove-factor"):
            body["arguments"][-1] = altered(message.arguments[-1], -1).hex()
            owner.refuse(body, f"{message.operation} with another last argument")


@server_probe("oidc/server/replay", "oidc.sequence")
def replay(target: Target) -> None:
    """A granted message is sent again. Each operation skips a sequence number, or takes a used one."""
    owner = Owner(target)
    body = owner.message(owner.seed, "remove-factor", bytes(32))
    owner.accept(body, "an honest message")
    owner.refuse(body, "a replay")
    for valid in _each_operation(target):
        sequence = valid.message.sequence
        valid.refuse("a sequence number that is one ahead", sequence=sequence + 1)
        if sequence:
            valid.refuse("a sequence number that is used", sequence=sequence - 1)


@server_probe("oidc/server/expired-message", "oidc.message-expiry")
def expired_message(target: Target) -> None:
    """Each operation expired half a minute ago."""
    for valid in _each_operation(target):
        valid.refuse("an expiry in the past", expiry=int(time.time()) - 30)


@server_probe("oidc/server/wrong-role", "oidc.role")
def wrong_role(target: Target) -> None:
    """Each operation is signed by a stranger, and by each of the wallet's keys that lacks its role."""
    owner = Owner(target)
    for key in (owner.seed, owner.recovery, some_key()):
        owner.refuse(owner.message(key, "transfer", bytes(32), bytes(16)), "a transfer from no factor")
    for valid in _each_operation(target):
        operation = valid.message.operation
        if operation == "add-factor":
            continue
        for what, key in (valid.other_keys | {"a stranger": some_key()}).items():
            shares_role = what == "a factor" and operation in _OF_FACTORS
            if key != valid.key and not shares_role:
                body = valid.owner.message(key, operation, *valid.message.arguments)
                valid.owner.refuse(body, f"{operation} signed by {what}")


@server_probe("oidc/server/wrong-arguments", "oidc.operation")
def wrong_arguments(target: Target) -> None:
    """Each operation has an argument more or less, or one of another size; and one operation does not exist."""
    for valid in _each_operation(target):
        arguments = list(valid.message.arguments)
        valid.refuse("an argument more", arguments=[*arguments, b""])
        valid.refuse("another name", operation=f"{valid.message.operation}-2")
        if arguments:
            valid.refuse("an argument less", arguments=arguments[:-1])
        for place, argument in enumerate(arguments):
            if (valid.message.operation, place) in _OF_ANY_SIZE:
                resized = [argument.ljust(513, b"a")]
            else:
                resized = [b"\0" + argument, argument + b"\0", argument[1:]]
            for other in resized:
                what = f"{len(other)} bytes in argument {place + 1}"
                valid.refuse(what, arguments=[*arguments[:place], other, *arguments[place + 1 :]])


@server_probe("oidc/server/concurrent-messages", "http.wallet-atomic")
def concurrent_messages(target: Target) -> None:
    """Twenty messages with one sequence number arrive together."""
    owner = Owner(target)
    bodies = [
        owner.message(owner.seed, "replace-recovery-key", some_key().public_key, bytes(16)) for _ in range(20)
    ]
    one_wins(race(target, f"{owner.path}/messages", bodies), "messages")


@server_probe("oidc/server/malformed-bodies", "http.malformed", "http.strict-json", "http.body-size")
def malformed_bodies(target: Target) -> None:
    """Bodies that are no JSON object, have members of the wrong type, are ambiguous or are too large."""
    owner = Owner(target)
    body = owner.message(owner.seed, "remove-factor", bytes(32))
    forms.refuses_malformed(target, f"{owner.path}/messages", body)
    forms.refuses_malformed(target, f"{owner.base}/wallets", owner.creation)
    for name in ("sequence", "expiry"):
        for number in (-1, 2**64 + body[name]):
            refused(owner.send(body | {name: number}), f"{name} = {number}", "http.malformed")
    forms.refuses_disguises(target, f"{owner.path}/messages", lambda: body)
    forms.check_not_cached(target.send(owner.path), "a wallet's state")
