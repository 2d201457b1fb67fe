"""Histories that end in a change of devices."""

from zkauth.primitives.pasta import FP
from zkauth.primitives.randomness import Randomness
from zkauth.profiles.membership.server import CHALLENGE_LIFETIME, SKEW
from zkauth_conformance.generators.field import plus_p
from zkauth_conformance.generators.membership.serve.declaring import (
    BASE,
    REVOCATION,
    Plot,
    refused,
    valid,
)
from zkauth_conformance.generators.membership.serve.logins import (
    OPENING,
    SINGLE_USE,
    TIMESTAMP,
    reissued,
    with_false_proof,
    without_its_challenge,
)
from zkauth_conformance.generators.membership.story import Story, enrolled, flipped
from zkauth_conformance.operations.membership import History
from zkauth_conformance.vectors.recipes import rejects

PHONE = "alice/phone"
LAPTOP = "alice/laptop"
TABLET = "alice/tablet"

AUTHENTICATOR = "membership.live-authenticator"
OWN_DEVICES = "membership.own-devices"
NEW_LEAF = "membership.new-leaf"
REVOCABLE = "membership.revocable"


def adding(story: Story) -> Story:
    """alice is about to add her laptop."""
    return story.prepare_change("add", LAPTOP)


def revoking(story: Story) -> Story:
    """She has added it, and is about to revoke her phone with it."""
    return adding(story).submit().prepare_change("revoke", PHONE, by=LAPTOP)


def replacing(story: Story) -> Story:
    """She has revoked her phone, and is about to add a tablet."""
    return revoking(story).submit().prepare_change("add", TABLET, by=LAPTOP)


valid(
    "add-device", "Alice adds a laptop.", lambda s: adding(s).submit(), "membership.event", "an added device"
)
valid(
    "change-just-in-time",
    "The timestamp is 299.999 seconds ahead for an addition. It and the challenge are as old for a revocation.",
    lambda s: adding(s).submit().at(0).prepare_change("revoke", PHONE, by=LAPTOP).at(SKEW - 1).submit(),
    TIMESTAMP,
    "a timestamp far ahead",
    REVOCATION | {"a timestamp far behind": TIMESTAMP, "a challenge about to expire": "membership.challenge"},
    at=1 - SKEW,
)
valid(
    "slot-reused",
    "One device signs a revocation that another proves. The next device takes the slot that it left.",
    lambda s: revoking(s).submit(signed_by=PHONE.encode()).change("add", TABLET, by=LAPTOP),
    "membership.event",
    "an empty slot before a live one",
    REVOCATION | {"a change that two devices make": AUTHENTICATOR},
)


def _every_change(action: str, prepared: Plot) -> None:
    """What an addition and a revocation both check. `prepared` ends with the challenge of the one in question."""

    refused(
        f"{action}-challenge-unknown",
        SINGLE_USE,
        "The client chose the challenge.",
        lambda s: without_its_challenge(prepared(s)).submit(),
    )
    refused(
        f"{action}-second-guess",
        SINGLE_USE,
        "An attempt with no proof has spent the challenge.",
        lambda s: prepared(s).submit_altered(proof=b"").submit(),
    )
    refused(
        f"{action}-expired",
        "challenge.expiry",
        "The challenge has just expired.",
        lambda s: prepared(s).at(1).submit(),
        at=1 - CHALLENGE_LIFETIME,
    )
    refused(
        f"{action}-old-timestamp",
        TIMESTAMP,
        "It is 300 seconds old.",
        lambda s: prepared(s.at(1)).at(SKEW).submit(),
    )
    refused(
        f"{action}-false-proof",
        OPENING,
        "The proof's last scalar is changed.",
        lambda s: with_false_proof(prepared(s)),
    )


_every_change("add", adding)
_every_change("revoke", revoking)
refused(
    "add-future-timestamp", TIMESTAMP, "It is 300 seconds from now.", lambda s: adding(s).submit(), at=-SKEW
)
refused(
    "add-challenge-spent-on-enrolment",
    SINGLE_USE,
    "An enrolment has used the challenge.",
    lambda s: adding(s).enrol("carol/phone", challenge=s.evidence.challenge).submit(),
)
refused(
    "add-nullifier-again",
    "membership.nullifier-unspent",
    "A broken generator issues the challenge twice, and the addition is replayed.",
    lambda s: reissued(adding(s).submit()).submit(),
)


def _respelled(field: str) -> None:
    refused(
        f"add-{field}-plus-p",
        "field.canonical",
        f"A second spelling of the {field}.",
        lambda s: adding(s).submit_altered(**{field: plus_p(getattr(s.evidence, field), FP)}),
    )


_respelled("root")
_respelled("nullifier")
refused(
    "add-nullifier-long",
    "field.length",
    "A zero byte follows the nullifier.",
    lambda s: adding(s).submit_altered(nullifier=s.evidence.nullifier + b"\0"),
)

# What the proof is bound to.

refused(
    "change-swapped",
    OPENING,
    "The new leaf is replaced in transit.",
    lambda s: adding(s).submit(leaf=FP.encode(7)),
)
refused(
    "authenticator-swapped",
    OPENING,
    "The new device's authenticator is replaced in transit.",
    lambda s: adding(s).submit(authenticator=b"mallory/phone"),
)
refused(
    "revoked-leaf-swapped",
    OPENING,
    "The revocation is turned on the other device.",
    lambda s: revoking(s).submit(leaf=s.secret(LAPTOP).leaf),
)
refused(
    "name-swapped",
    OPENING,
    "alice's proof was for another name.",
    lambda s: s.prepare_change("add", LAPTOP, name="Alice").submit(username="alice"),
)


@rejects(OPENING, "membership.statement", base=BASE)
def change_relayed(case: History, randomness: Randomness) -> History:
    """The server has the same members, and another realm than the proof."""
    return adding(enrolled(randomness)).submit().history().but(realm="relay.example")


# Who makes the change.


def _signed_by(name: str, why: str, prepared: Plot, signer: bytes) -> None:
    refused(name, AUTHENTICATOR, why, lambda s: prepared(s).submit(signed_by=signer))


def _stale_device(story: Story) -> Story:
    before = revoking(story).positions["alice"]
    return story.submit().prepare_change("add", TABLET, position=before).submit(signed_by=LAPTOP.encode())


refused(
    "change-of-unprepared-name",
    AUTHENTICATOR,
    "The name is alice's only once it is prepared, and a server prepares none.",
    lambda s: s.change("add", LAPTOP, name="Alice"),
)
_signed_by("change-without-device", "Another member's authenticator signed.", adding, b"bob/phone")
_signed_by(
    "signer-last-byte", "The signer is the phone but for its last byte.", adding, flipped(PHONE.encode(), -1)
)
_signed_by("revoke-without-device", "Another member's authenticator signed.", revoking, b"bob/phone")
_signed_by("signer-revoked", "The phone signs just after its revocation.", replacing, PHONE.encode())
_signed_by("signer-empty", "The signer is empty, as the revoked slot is.", replacing, b"")
refused(
    "change-without-password",
    OWN_DEVICES,
    "A thief of alice's phone proves with an account of their own.",
    lambda s: s.change("add", "bob/laptop", by="bob/phone", signed_by=PHONE.encode()),
)
refused(
    "revoke-without-password",
    OWN_DEVICES,
    "A thief of alice's phone revokes her laptop, and proves with an account of their own.",
    lambda s: adding(s).submit().change("revoke", LAPTOP, by="bob/phone", signed_by=PHONE.encode()),
)
refused(
    "change-by-revoked-device",
    OWN_DEVICES,
    "The phone proves under the devices from before its revocation, whose epoch has not ended.",
    _stale_device,
)

# The leaf.


def _adding_leaf(story: Story, leaf: bytes) -> Story:
    return story.prepare_change("add", LAPTOP, proved_leaf=leaf).submit()


refused("add-leaf-empty", NEW_LEAF, "The leaf is 0.", lambda s: _adding_leaf(s, bytes(32)))
refused(
    "add-leaf-copied",
    NEW_LEAF,
    "alice adds bob's leaf.",
    lambda s: _adding_leaf(s, s.secret("bob/phone").leaf),
)
refused(
    "add-leaf-plus-p",
    "field.canonical",
    "alice adds a second spelling of bob's leaf.",
    lambda s: _adding_leaf(s, plus_p(s.secret("bob/phone").leaf, FP)),
)
refused(
    "added-leaf-copied",
    NEW_LEAF,
    "A stranger enrols the leaf of alice's second device.",
    lambda s: adding(s).submit().enrol("mallory/phone", s.secret(LAPTOP).leaf),
)
refused(
    "revoked-leaf-enrolled",
    NEW_LEAF,
    "A thief enrols the leaf of the revoked phone.",
    lambda s: revoking(s).submit().enrol("mallory/phone", s.secret(PHONE).leaf),
)
refused("revoke-last", REVOCABLE, "Alice would be locked out.", lambda s: s.change("revoke", PHONE))
refused(
    "revoke-last-of-two",
    REVOCABLE,
    "Of alice's two slots, one is empty already.",
    lambda s: revoking(s).submit().change("revoke", LAPTOP, by=LAPTOP),
)
refused(
    "revoke-anothers",
    REVOCABLE,
    "alice, who has two devices, revokes bob's.",
    lambda s: adding(s).submit().change("revoke", "bob/phone"),
)
refused(
    "revoke-leaf-plus-p",
    "field.canonical",
    "A second spelling of the phone's leaf.",
    lambda s: (
        adding(s)
        .submit()
        .prepare_change("revoke", PHONE, proved_leaf=plus_p(s.secret(PHONE).leaf, FP))
        .submit()
    ),
)
refused(
    "add-leaf-long",
    "field.length",
    "alice adds bob's leaf, with a zero byte appended.",
    lambda s: _adding_leaf(s, s.secret("bob/phone").leaf + b"\0"),
)
refused(
    "revoke-leaf-long",
    "field.length",
    "A zero byte follows the phone's leaf.",
    lambda s: (
        adding(s).submit().prepare_change("revoke", PHONE, proved_leaf=s.secret(PHONE).leaf + b"\0").submit()
    ),
)
