"""What enters a wallet, at its creation or by a message: a realm, an identity, a key, a salt and a factor."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count

from zkauth.primitives import ed25519
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.profiles.oidc.wallet import LONGEST_LIFE
from zkauth_conformance.generators.ed25519 import off_curve, torsion
from zkauth_conformance.generators.field import plus_p
from zkauth_conformance.generators.oidc import statements
from zkauth_conformance.generators.oidc.login import PROOF_FAULTS
from zkauth_conformance.generators.oidc.plots import (
    SALT,
    Plot,
    accept,
    idle,
    phone,
    proposed,
    refused,
    refused_with_phone,
    valid,
)
from zkauth_conformance.generators.oidc.statements import HEADER, ISSUER, Variant
from zkauth_conformance.generators.oidc.story import Story
from zkauth_conformance.generators.oidc.world import DAY
from zkauth_conformance.issuing import base64url

ID = "oidc.wallet-id"
REALM = "binding.realm"
LONGEST_REALM = ".".join(["a" * 63, "b" * 63, "c" * 63, "d" * 61])


def _created(name: str, why: str, features: dict[str, str], **changes: object) -> None:
    valid(f"create/{name}", why, "remove-factor", lambda s: idle(s.created_with(**changes)), features)


def _with_zero_in_id(story: Story) -> Story:
    stories = (story.created_with(recovery_salt=i.to_bytes(16, "big")) for i in count())
    return idle(next(each for each in stories if each.wallet.id[0] == 0))


valid(
    "leading-zero",
    "The id starts with a zero byte.",
    "remove-factor",
    _with_zero_in_id,
    {"an id that starts with a zero byte": ID},
)
_created("longest-realm", "253 bytes, with labels of 63.", {"the longest realm": REALM}, realm=LONGEST_REALM)
_created(
    "google",
    "The id hashes the canonical issuer.",
    {"Google's short spelling at creation": ID},
    issuer="accounts.google.com",
)
_created("largest-zk-id", "r - 1.", {"the zkID r - 1": "field.canonical"}, zk_id=F.encode(F.p - 1))
_created(
    "small-zk-id",
    "It starts with zero bytes.",
    {"a zkID that starts with a zero byte": ID},
    zk_id=F.encode(7),
)


def _not_created(name: str, requirement: str, why: str, **changes: object) -> None:
    """The one message is valid for the wallet that would result."""
    refused(name, requirement, why, lambda s: idle(s.created_with(**changes)))


_not_created(
    "no-recovery-salt", "recovery-salt", "The wallet is created with an empty salt.", recovery_salt=b""
)
_not_created("create/short-salt", "recovery-salt", "15 bytes.", recovery_salt=bytes(15))
_not_created("create/long-salt", "recovery-salt", "17 bytes.", recovery_salt=bytes(17))
_not_created("create/no-issuer", "issuer-text", "The issuer is empty.", issuer="")
for _name, _realm in {
    "empty": "",
    "long": LONGEST_REALM + "d",
    "long-first-label": "a" * 64 + ".example",
    "long-last-label": "example." + "a" * 64,
    "upper-case": "Wallet.example",
    "with-port": "wallet.example:443",
    "with-last-dot": "wallet.example.",
}.items():
    _not_created(f"create/realm-{_name}", REALM, "It is no realm.", realm=_realm)

for _name, (_requirement, _why, _zk_id) in {
    "r": ("field.canonical", "0 is spelled r.", F.encode(F.p)),
    "plus-r": ("field.canonical", "A second spelling of 7.", plus_p(F.encode(7))),
    "short": ("field.length", "31 bytes.", b"\1" * 31),
    "long": ("field.length", "33 bytes.", bytes(33)),
}.items():
    _not_created(f"create/zk-id-{_name}", _requirement, _why, zk_id=_zk_id)


def _reduced_at_creation(story: Story) -> Story:
    idle(story).creation = story.creation.but(zk_id=plus_p(story.creation.zk_id))
    return story


def _identity(name: str, requirement: str, why: str, issuer: bytes, zk_id: bytes) -> None:
    refused(
        f"replace-identity/{name}",
        requirement,
        why,
        lambda s: s.send("seed", "replace-identity", issuer, zk_id),
    )


refused(
    "create/zk-id-reduced",
    "field.canonical",
    "The message is for the id with the zkID reduced.",
    _reduced_at_creation,
)
_identity("no-issuer", "issuer-text", "The issuer is empty.", b"", bytes(32))
_identity(
    "issuer-cut", "issuer-text", "Its last character lacks a byte.", "https://é".encode()[:-1], bytes(32)
)
_identity(
    "issuer-surrogate", "issuer-text", "It encodes half of a surrogate pair.", b"a\xed\xa0\x80b", bytes(32)
)
_identity(
    "issuer-cut-like-replacement",
    "issuer-text",
    "It ends with two of the three bytes of U+FFFD.",
    b"a\xef\xbf",
    bytes(32),
)
_identity("zk-id-r", "field.canonical", "0 is spelled r.", b"i", F.encode(F.p))

# Each way in which a key enters, with each kind of key that may not.
Entry = Callable[[Story, bytes], Story]
_ENTRIES: dict[str, Entry] = {
    "create/seed-key": lambda s, key: phone(s.created_with(seed_key=key)),
    "create/recovery-key": lambda s, key: idle(s.created_with(recovery_key=key)),
    "propose-seed-key/key": lambda s, key: phone(s).send("phone", "propose-seed-key", key),
    "replace-recovery-key/key": lambda s, key: s.send("seed", "replace-recovery-key", key, SALT),
}
_BAD_KEYS: dict[str, tuple[str, str, Callable[[Story], bytes]]] = {
    "identity": ("schnorr.key-prime-order", "Anyone could sign for it.", lambda s: ed25519.IDENTITY.encode()),
    "mixed-order": (
        "schnorr.key-prime-order",
        "A point of order 8 is added to a good key.",
        lambda s: (ed25519.decode(s.key("good")) + torsion(8)).encode(),
    ),
    "off-curve": ("ed25519.on-curve", "It is no point.", lambda s: off_curve(s.randomness)),
}


def _bad_key(name: str, enter: Entry, requirement: str, why: str, key: Callable[[Story], bytes]) -> None:
    refused(name, requirement, why, lambda s: enter(s, key(s)))


for _entry, _enter in _ENTRIES.items():
    for _name, _fault in _BAD_KEYS.items():
        _bad_key(f"{_entry}-{_name}", _enter, *_fault)
_bad_key(
    "create/equal-keys",
    _ENTRIES["create/recovery-key"],
    "new-key",
    "One key has both roles.",
    lambda s: s.key("seed"),
)


def _former_seed_key(story: Story) -> Story:
    """`seed` signs and is replaced. From then on it is `former`, and `seed` names the new key."""
    accept(proposed(story.send("seed", "remove-factor", "stranger")))
    story.keys |= {"former": story.keys["seed"], "seed": story.keys["new seed"]}
    return story


_KNOWN_KEYS: dict[str, tuple[str, Plot]] = {
    "seed-key": ("seed", lambda s: s),
    "recovery-key": ("recovery", lambda s: s),
    "proposal": ("new seed", proposed),
    "factor": ("phone", lambda s: s),
    "removed-factor": ("old", lambda s: s.add("old").send("old", "leave")),
    "former-seed-key": ("former", _former_seed_key),
}
"""The name of the key, and how it comes to be known in a wallet that has a phone."""
_ROLES: dict[str, Callable[[Story, str], Story]] = {
    "add-factor": Story.add,
    "propose-seed-key": lambda s, name: s.send("phone", "propose-seed-key", name),
    "replace-recovery-key": lambda s, name: s.send("seed", "replace-recovery-key", name, SALT),
}


def _known_key(operation: str, kind: str) -> None:
    name, prepare = _KNOWN_KEYS[kind]
    why = f"The key is known as the wallet's {kind.replace('-', ' ')}."
    refused_with_phone(
        f"{operation}/known-{kind}", "new-key", why, lambda s: _ROLES[operation](prepare(s), name)
    )


for _operation in _ROLES:
    for _kind in _KNOWN_KEYS:
        if (_operation, _kind) not in {
            ("add-factor", "removed-factor"),
            ("propose-seed-key", "recovery-key"),
        }:
            _known_key(_operation, _kind)  # Those two are among the stories.


def _adding(variant: Variant) -> Plot:
    def plot(story: Story) -> Story:
        story.created_with(issuer=variant.issuer)
        return story.add_as("phone", variant.change(story.statement("phone"), story.world))

    return plot


for _name, _variant in statements.VALID.items():
    valid(
        f"add-factor/{_name}",
        _variant.why,
        "add-factor",
        _adding(_variant),
        {_variant.feature: _variant.requirement},
    )
for _name, _variant in statements.INVALID.items():
    refused(f"add-factor/{_name}", _variant.requirement, _variant.why, _adding(_variant))


def _naming(issuer: str, trusted_as: str, stored: str = ISSUER) -> Plot:
    """The token names `issuer`, and is signed by a key that the wallet trusts under the name `trusted_as`."""

    def plot(story: Story) -> Story:
        story.created_with(issuer=stored)
        story.world.moduli[trusted_as] = story.world.moduli[ISSUER]
        return story.add("phone", issuer=replace(story.world.issuer, name=issuer))

    return plot


GOOGLE = "https://accounts.google.com"
valid(
    "add-factor/google",
    "The token has Google's short spelling, and the wallet its long one.",
    "add-factor",
    _naming("accounts.google.com", GOOGLE, GOOGLE),
    {"Google's short spelling in a token": "oidc.issuer-claim"},
)
for _name, _issuer in {
    "last-letter": ISSUER[:-1] + "f",
    "longer": ISSUER + ".test",
    "shorter": ISSUER[:-1],
    "upper-case": ISSUER.upper(),
}.items():
    refused(
        f"add-factor/issuer-{_name}",
        "wallet-issuer",
        "A trusted issuer has almost the wallet's name.",
        _naming(_issuer, _issuer),
    )
refused(
    "add-factor/old-issuer",
    "wallet-issuer",
    "The issuer has been replaced.",
    lambda s: phone(s.send("seed", "replace-identity", s.world.other.name.encode(), s.world.zk_id)),
)
refused(
    "add-factor/old-zk-id",
    "groth16.equation",
    "The zkID has been replaced.",
    lambda s: phone(s.become("new")),
)
refused(
    "add-factor/other-issuers-key",
    "groth16.equation",
    "One trusted issuer signs in another's name.",
    lambda s: s.add("phone", issuer=replace(s.world.other, name=ISSUER)),
)


def _life(name: str, why: str, life: int) -> None:
    refused(f"add-factor/{name}", "factor-lifetime", why, lambda s: s.add("phone", life))


_life("life-of-one-second", "It expires with its message.", 1)
_life("life-past-longest", "180 days and a second.", LONGEST_LIFE + 1)
_life("life-high-word", "A day, and 2^32 seconds.", DAY + 2**32)
_life("life-top-bit", "A day, and 2^63 seconds.", DAY + 2**63)
refused("add-factor/expired", "message-expiry", "The factor's expiry is now.", lambda s: s.add("phone", 0))


def _argument(name: str, requirement: str, why: str, index: int, edit: Callable[[bytes], bytes]) -> None:
    """The argument is changed after the proof is made, and before the message is signed."""

    def plot(story: Story) -> Story:
        arguments = story.world.arguments_for(story.statement("phone"))
        arguments[index] = edit(arguments[index])
        return story.send("phone", "add-factor", *arguments)

    refused(f"add-factor/{name}", requirement, why, plot)


def _a_second_later(expiry: bytes) -> bytes:
    return (int.from_bytes(expiry, "big") + 1).to_bytes(8, "big")


_argument("other-expiry", "groth16.equation", "The proof is for a second earlier.", 0, _a_second_later)
_argument(
    "other-header",
    "groth16.equation",
    "The proof is for another header.",
    1,
    lambda _: base64url(f"{HEADER} ".encode()).encode(),
)
for _name, (_requirement, _why, _edit) in PROOF_FAULTS.items():
    _argument(_name, _requirement, _why, 4, _edit)
