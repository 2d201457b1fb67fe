"""Secrets, the relation and proofs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any
from unittest.mock import patch

from zkauth.primitives import field as field_module
from zkauth.primitives.pasta import FP
from zkauth.primitives.poseidon import pallas_hash
from zkauth.primitives.randomness import Randomness
from zkauth.profiles.membership import Position, hashing
from zkauth.profiles.membership.tree import DEVICES, USERS, Path
from zkauth_conformance.generators.drawing import until
from zkauth_conformance.generators.field import plus_p, some_elements
from zkauth_conformance.generators.membership.story import ENDS, flipped, proved, some_attempt
from zkauth_conformance.operations import membership as ops
from zkauth_conformance.operations.field import encoded
from zkauth_conformance.operations.membership import (
    Attempt,
    EvidenceFields,
    Instance,
    Login,
    Password,
    PositionFields,
)
from zkauth_conformance.vectors.recipes import accepts, invalid_variant, rejects, valid_variant
from zkauth_conformance.wire import Accepted


@accepts(ops.derive_secret, "membership.credential", "membership.device-secret", "membership.derived-values")
def typed(randomness: Randomness) -> Password:
    """A name and a password that need preparing."""
    return Password(
        realm="login.example", username="Zoe\u0308", password="cafe\u0301", prf_output=randomness(32)
    )


valid_variant(typed, "large-prf-output", "It is reduced, not refused.", prf_output=b"\xff" * 32)


def _derived_with_zero(name: str, why: str, position: int) -> None:
    @accepts(
        ops.derive_secret,
        "membership.device-secret",
        "membership.derived-values",
        name=name,
        why=why,
        like=typed,
    )
    def searched(randomness: Randomness) -> Password:
        given = typed.draw(randomness)
        credential = hashing.credential_of(given.realm, given.username, given.password)

        def has_zeros(secret: int) -> bool:
            return FP.encode(hashing.device_leaf(credential, secret))[position] == 0

        secret = until(lambda: int.from_bytes(b"\0" + randomness(30), "little"), has_zeros)
        return given.but(prf_output=FP.encode(secret))


_derived_with_zero("leading-zero", "The device secret and the leaf start with a zero byte.", 0)
_derived_with_zero("trailing-zero", "The device secret and the leaf end with a zero byte.", -1)
invalid_variant(
    typed, "realm-upper-case", "A realm is not prepared, but refused.", "binding.realm", realm="Login.example"
)
invalid_variant(typed, "name-with-space", "No name has one.", "text.username-allowed", username="zoe b")
invalid_variant(typed, "password-empty", "It has no character.", "text.password-allowed", password="")

accepts(ops.key, "membership.key", name="pinned", why="The circuit's verifying key.")(lambda _: Accepted())


def some_instance(randomness: Randomness, slot: int = 700, index: int = 654_321) -> Instance:
    c, d, challenge, *siblings = FP.draw(randomness, 33)
    device_root = DEVICES.nodes(hashing.device_leaf(c, d), Path(slot, siblings[:10]))[-1]
    root = USERS.nodes(hashing.user_leaf(device_root), Path(index, siblings[10:]))[-1]
    elements = {
        "credential": c,
        "device_secret": d,
        "root": root,
        "challenge": challenge,
        "nullifier": hashing.nullifier_of(c, d, challenge),
    }
    paths = {
        "slot": slot,
        "device_siblings": encoded(FP, siblings[:10]),
        "index": index,
        "siblings": encoded(FP, siblings[10:]),
    }
    return Instance.parse({name: FP.encode(value) for name, value in elements.items()} | paths)


member = accepts(ops.check, "membership.tree", "membership.in-tree", name="member", why="Random paths.")(
    some_instance
)
accepts(ops.check, "membership.tree", name="last-leaves", why="Every node is a right child.")(
    lambda r: some_instance(r, 2**10 - 1, 2**20 - 1)
)
invalid_variant(member, "other-root", "The path leads elsewhere.", "membership.in-tree", root=bytes(32))
invalid_variant(
    member, "other-slot", "One bit of the device's path is changed.", "membership.in-tree", slot=701
)
invalid_variant(member, "wrong-password", "Another credential.", "membership.in-tree", credential=bytes(32))
invalid_variant(member, "no-device", "Another device secret.", "membership.in-tree", device_secret=bytes(32))
invalid_variant(
    member, "other-challenge", "The nullifier is for another.", "membership.nullifier", challenge=bytes(32)
)


def _wrong_paths(place: str, device_height: int, user_height: int) -> None:
    def refused(name: str, what: str, change: Callable[[Instance], Instance]) -> None:
        why = f"The {place} {what} is changed."
        rejects("membership.in-tree", base=member, name=f"{place}-{name}", why=why)(
            lambda case, _: change(case)
        )

    def zeroed(siblings: list[bytes], height: int) -> list[bytes]:
        return [*siblings[:height], bytes(32), *siblings[height + 1 :]]

    refused("index-bit", "bit of the index", lambda case: case.but(index=case.index ^ 1 << user_height))
    refused(
        "sibling", "sibling of the user", lambda case: case.but(siblings=zeroed(case.siblings, user_height))
    )
    refused(
        "device-sibling",
        "sibling of the device",
        lambda case: case.but(device_siblings=zeroed(case.device_siblings, device_height)),
    )


def _near_miss(field: str, requirement: str, end: str, position: int) -> None:
    declare = rejects(
        requirement, base=member, name=f"{field}-{end}-byte", why=f"The {field}'s {end} byte is changed."
    )
    declare(lambda case, _: case.but(**{field: flipped(getattr(case, field), position)}))


accepts(ops.check, "membership.tree", name="first-leaves", why="Every node is a left child.")(
    lambda r: some_instance(r, 0, 0)
)
_wrong_paths("first", 0, 0)
_wrong_paths("middle", 5, 10)
_wrong_paths("last", 9, 19)
for _end, _position in ENDS.items():
    _near_miss("root", "membership.in-tree", _end, _position)
    _near_miss("nullifier", "membership.nullifier", _end, _position)


@rejects("membership.in-tree", base=member)
def empty_leaf(case: Instance, randomness: Randomness) -> Instance:
    """Zeros do not open an empty slot."""
    device_root = DEVICES.root([])
    empty = {
        "slot": 0,
        "index": 0,
        "device_siblings": encoded(FP, DEVICES.empty[:-1]),
        "siblings": encoded(FP, USERS.empty[:-1]),
    }
    return case.but(
        root=FP.encode(USERS.root([hashing.user_leaf(device_root)])),
        credential=bytes(32),
        device_secret=bytes(32),
        **empty,
    )


login = accepts(
    ops.prove,
    "membership.statement",
    "membership.unlinkable",
    "halo2.proof",
    name="login",
    why="A seeded login.",
)(some_attempt)
invalid_variant(
    login, "wrong-password", "There is nothing to prove.", "membership.in-tree", credential=bytes(32)
)


@accepts(ops.verify, "membership.statement", "membership.key", name="login", like=login)
def honest(randomness: Randomness) -> Login:
    """An honest login."""
    attempt = some_attempt(randomness)
    return Login(**dict(proved(attempt)), realm=attempt.realm, session_key=attempt.session_key)


def _rebound(name: str, value: object) -> None:
    declare = rejects(
        "halo2.opening",
        "membership.statement",
        base=honest,
        name=f"other-{name}",
        why=f"The proof is for another {name}.",
    )
    declare(lambda case, _: case.but(**{name: value}))


for _name, _value in {
    "root": bytes(32),
    "challenge": bytes(32),
    "nullifier": bytes(32),
    "timestamp": 1,
    "realm": "relay.example",
    "session_key": bytes(32),
}.items():
    _rebound(_name, _value)


def _altered(name: str, requirement: str, why: str, field: str, change: Callable[[Any], object]) -> None:
    declare = rejects(requirement, base=honest, name=name, why=why)
    declare(lambda case, _: case.but(**{field: change(getattr(case, field))}))


for _field in ("root", "challenge", "nullifier"):
    _why = f"A second spelling of the {_field}, which a verifier that reduces it takes for the first."
    _altered(f"{_field}-plus-p", "field.canonical", _why, _field, lambda value: plus_p(value, FP))
    _altered(f"{_field}-long", "field.length", "A zero byte follows it.", _field, lambda value: value + b"\0")
_altered("timestamp-high-bit", "halo2.opening", "It has 2^32 added.", "timestamp", lambda time: time + 2**32)
_altered("proof-padded", "halo2.proof-end", "A zero byte follows.", "proof", lambda proof: proof + b"\0")


@dataclass(frozen=True)
class Spelling:
    """A second spelling of an element, and the requirement that forbids it."""

    name: str
    what: str
    requirement: str
    of: Callable[[bytes], bytes]


SPELLINGS = (
    Spelling("plus-p", "has p added", "field.canonical", lambda value: plus_p(value, FP)),
    Spelling("long", "has a zero byte appended", "field.length", lambda value: value + b"\0"),
)

_RESPELLED: dict[tuple[str, str], EvidenceFields] = {}


def with_nullifier_as_sent(attempt: Attempt, spelling: Spelling) -> EvidenceFields:
    """Evidence with its nullifier spelled otherwise, for a verifier that hashes those bytes into the tag."""
    honest_tag = hashing.tag_of
    known_as = repr(attempt), spelling.name
    if known_as not in _RESPELLED:
        with patch.object(hashing, "tag_of", lambda key, nullifier: honest_tag(key, spelling.of(nullifier))):
            evidence = ops.prove(attempt)
        _RESPELLED[known_as] = evidence.but(nullifier=spelling.of(evidence.nullifier))
    return _RESPELLED[known_as]


def _hashed_as_sent(spelling: Spelling) -> None:
    why = f"The nullifier {spelling.what}, and the proof's tag is of those bytes. So it could be spent again."

    @rejects(spelling.requirement, base=honest, name=f"nullifier-{spelling.name}-in-tag", why=why)
    def in_tag(case: Login, randomness: Randomness) -> Login:
        return case.but(**dict(with_nullifier_as_sent(some_attempt(randomness), spelling)))

    why = f"The challenge {spelling.what}, and the proof's occasion is of those bytes."

    @rejects(spelling.requirement, base=honest, name=f"challenge-{spelling.name}-in-occasion", why=why)
    def in_occasion(case: Login, randomness: Randomness) -> Login:
        attempt = some_attempt(randomness).but(challenge=spelling.of(case.challenge))
        with patch.object(field_module, "require"):
            return case.but(**dict(ops.prove(attempt)))


for _spelling in SPELLINGS:
    _hashed_as_sent(_spelling)

_FAR = {
    "a far index and a later slot": "membership.tree",
    "a timestamp of more than 32 bits": "membership.statement",
    "a root and a nullifier with a leading zero": "membership.statement",
}


@accepts(ops.prove, "membership.statement", "membership.tree", features=_FAR, slow=True)
def leading_zero(randomness: Randomness) -> Attempt:
    """The root and the nullifier start with a zero byte. The member is far into the tree, on a fifth device."""
    attempt = some_attempt(randomness)
    secret = attempt.secret()
    first, third, fourth, sixth, *siblings = FP.draw(randomness, 4 + USERS.depth)
    devices = [first, 0, third, fourth, FP.decode(secret.leaf), sixth]
    index = 0b0110_1001_0110_1100_1010

    # The index's top bit is 0, so the last sibling is the root's right child.
    left_child = USERS.nodes(hashing.user_leaf(DEVICES.root(devices)), Path(index, siblings))[-2]
    siblings[-1] = until(
        lambda: FP.draw(randomness, 1)[0],
        lambda right_child: FP.encode(pallas_hash(USERS.domain, left_child, right_child))[0] == 0,
    )

    def nullifier(challenge: bytes) -> bytes:
        occasion = hashing.occasion_of(
            challenge, hashing.scope_of(attempt.realm, "", "login"), attempt.session_key
        )
        return FP.encode(hashing.nullifier_of(secret.credential, secret.device_secret, occasion))

    return attempt.but(
        position=PositionFields.of(Position(index + 9, index, siblings, devices)),
        challenge=until(lambda: some_elements(randomness, 1, FP)[0], lambda each: nullifier(each)[0] == 0),
        timestamp=2**32 + attempt.timestamp,
    )


@accepts(ops.verify, "membership.statement", name="leading-zero", like=leading_zero, features=_FAR)
def honest_with_zeros(randomness: Randomness) -> Login:
    """The root and the nullifier start with a zero byte, and the timestamp has 33 bits."""
    attempt = leading_zero.draw(randomness)
    return Login(**dict(proved(attempt)), realm=attempt.realm, session_key=attempt.session_key)
