"""Histories that end in a login, with no revocation before it."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count

from zkauth.primitives import ed25519
from zkauth.primitives.pasta import FP
from zkauth.primitives.poseidon import pallas_hash
from zkauth.primitives.randomness import Randomness, SeededGenerator
from zkauth.profiles.membership import Position, hashing
from zkauth.profiles.membership.registry import GRACE
from zkauth.profiles.membership.server import CHALLENGE_LIFETIME, SKEW
from zkauth.profiles.membership.tree import DEVICES, USERS, Path
from zkauth.proofs.schnorr import KeyPair
from zkauth_conformance.generators.ed25519 import off_curve, torsion
from zkauth_conformance.generators.field import plus_p
from zkauth_conformance.generators.membership.client import SPELLINGS, Spelling, with_nullifier_as_sent
from zkauth_conformance.generators.membership.serve.declaring import (
    BASE,
    LOGIN,
    REQUEST,
    logged_in,
    refused,
    valid,
)
from zkauth_conformance.generators.membership.story import ENDS, Story, enrolled, flipped
from zkauth_conformance.operations.membership import History
from zkauth_conformance.vectors.recipes import rejects

SINGLE_USE = "challenge.single-use"
OPENING = "halo2.opening"
TIMESTAMP = "membership.timestamp"
KNOWN_ROOT = "membership.known-root"
RECENT_ROOT = "membership.recent-root"

# The challenge.


def without_its_challenge(story: Story) -> Story:
    """The server never issued the challenge that was fetched last."""
    story.events.pop()
    return story


def reissued(story: Story) -> Story:
    """A broken generator gives the last challenge again."""
    story.challenge(story.challenges)
    return story


def with_false_proof(story: Story) -> Story:
    return story.submit_altered(proof=flipped(story.evidence.proof, -32))


refused("replay", SINGLE_USE, "A login is sent again.", lambda s: logged_in(s).login())
refused(
    "login-challenge-unknown",
    SINGLE_USE,
    "The client chose the challenge.",
    lambda s: without_its_challenge(s.prepare()).login(),
)
refused(
    "login-challenge-spent-on-enrolment",
    SINGLE_USE,
    "An enrolment has used the challenge.",
    lambda s: s.prepare().enrol("carol/phone", challenge=s.evidence.challenge).login(),
)
refused(
    "login-second-guess",
    SINGLE_USE,
    "A false proof has spent the challenge.",
    lambda s: with_false_proof(s.prepare()).login(),
)
refused(
    "login-after-unknown-root",
    SINGLE_USE,
    "An attempt that was refused for its root has spent the challenge.",
    lambda s: s.prepare().submit_altered(root=FP.encode(1)).login(),
)
refused(
    "login-expired",
    "challenge.expiry",
    "The challenge has just expired. The timestamp is now.",
    lambda s: s.prepare().at(0).login(),
    at=-CHALLENGE_LIFETIME,
)

# The timestamp.

valid(
    "timestamp-just-ahead",
    "It is 299.999 seconds from now.",
    logged_in,
    TIMESTAMP,
    "a timestamp far ahead",
    LOGIN,
    at=1 - SKEW,
)
refused("future-timestamp", TIMESTAMP, "It is 300 seconds from now.", logged_in, at=-SKEW)
refused("old-timestamp", TIMESTAMP, "It is 300 seconds old.", lambda s: logged_in(s.at(SKEW)))
refused(
    "timestamp-wraps",
    TIMESTAMP,
    "It is 2^32 seconds old, which is now to a difference of 32 bits.",
    logged_in,
    at=1000 * 2**32,
)

# The nullifier.


def _spelled_again(story: Story) -> Story:
    return reissued(logged_in(story)).submit_altered(nullifier=plus_p(story.evidence.nullifier, FP))


def _proved_as_spelled(spelling: Spelling) -> None:
    def plot(story: Story) -> Story:
        evidence = with_nullifier_as_sent(story.attempt("alice/phone"), spelling)
        return story.send(action="login", evidence=evidence, session_key=story.key.public_key)

    why = f"The nullifier {spelling.what}, and the proof's tag is of those bytes."
    refused(f"nullifier-{spelling.name}-in-tag", spelling.requirement, why, plot)


def _nullifier_squatted(story: Story) -> Story:
    story.prepare()
    return story.submit_altered(challenge=story.challenge()).login()


refused(
    "nullifier-again",
    "membership.nullifier-unspent",
    "A broken generator issues one challenge twice.",
    lambda s: reissued(logged_in(s)).login(),
)
refused("nullifier-plus-p", "field.canonical", "A spent nullifier comes again, with p added.", _spelled_again)
for _spelling in SPELLINGS:
    _proved_as_spelled(_spelling)
valid(
    "nullifier-after-false-proof",
    "Someone sends alice's nullifier first, under another challenge. That does not spend it.",
    _nullifier_squatted,
    "membership.nullifier-unspent",
    "a nullifier that was refused before",
    LOGIN,
)

# The root.


def _alone(story: Story) -> Position:
    return Position(0, 0, USERS.empty[:-1], [FP.decode(story.secret("mallory/phone").leaf)])


def _near_the_root(story: Story, end: int) -> Position:
    """A tree of mallory's own, whose top sibling is chosen to give the root one byte of the real one."""
    alone = _alone(story)
    wanted = FP.encode(story.positions["alice"].root())[end]
    below_root = USERS.nodes(hashing.user_leaf(DEVICES.root(alone.devices)), Path(0, alone.siblings))[-2]
    sibling = next(
        each for each in count() if FP.encode(pallas_hash(USERS.domain, below_root, each))[end] == wanted
    )
    return replace(alone, siblings=[*alone.siblings[:-1], sibling])


def _near_roots(end: str, position: int) -> None:
    refused(
        f"root-{end}-byte",
        KNOWN_ROOT,
        f"The root's {end} byte is changed. The proof is for the real root.",
        lambda s: s.prepare().submit_altered(root=flipped(s.evidence.root, position)),
    )
    refused(
        f"own-tree-same-{end}-byte",
        KNOWN_ROOT,
        f"A valid proof in a tree of the prover's making, whose root has the real one's {end} byte.",
        lambda s: s.prepare("mallory/phone", _near_the_root(s, position)).login(),
    )


def _old_root(story: Story) -> Story:
    story.enrol("carol/phone").wait(GRACE)
    return story.prepare(timestamp=story.now // 1000).login()


refused(
    "own-tree",
    KNOWN_ROOT,
    "A valid proof in a tree of the prover's making.",
    lambda s: s.prepare("mallory/phone", _alone(s)).login(),
)
for _end, _position in ENDS.items():
    _near_roots(_end, _position)
refused(
    "root-plus-p",
    "field.canonical",
    "A second spelling of the current root.",
    lambda s: s.prepare().submit_altered(root=plus_p(s.evidence.root, FP)),
)
valid(
    "root-has-moved",
    "Someone enrols while alice is proving. The challenge and the timestamp have a millisecond left.",
    lambda s: s.prepare().enrol("carol/phone").wait(CHALLENGE_LIFETIME - 1).login(),
    RECENT_ROOT,
    "a replaced root",
    LOGIN | {"a challenge about to expire": "membership.challenge", "a timestamp far behind": TIMESTAMP},
)
valid(
    "root-just-in-grace",
    "The root is an hour old, and was replaced a millisecond less than ten minutes ago. Five more have followed.",
    lambda s: logged_in(s.at(1 - GRACE).bystanders().at(0).bystanders(5)),
    RECENT_ROOT,
    "a root at the end of its grace",
    LOGIN | {"a replaced root": RECENT_ROOT},
    at=-3_600_000,
)
valid(
    "quiet-tree",
    "The current root is an hour old.",
    lambda s: logged_in(s.at(0)),
    RECENT_ROOT,
    "an old root that is current",
    LOGIN,
    at=-3_600_000,
)
refused("old-root", RECENT_ROOT, "It was replaced ten minutes ago.", _old_root)
refused(
    "old-root-in-busy-tree",
    RECENT_ROOT,
    "It was replaced ten minutes ago, and the tree's latest change is new.",
    lambda s: logged_in(s.bystanders().at(0).bystanders()),
    at=-GRACE,
)

# The session key. Each proof is for the very bytes that are sent.


def _bad_key(name: str, requirement: str, why: str, key_of: Callable[[Story], bytes]) -> None:
    refused(f"session-key-{name}", requirement, why, lambda s: s.prepare(session_key=key_of(s)).login())


def _ending_in_zero(story: Story) -> bytes:
    keys = (KeyPair.from_scalar(x).public_key for x in count(1))
    return next(key for key in keys if key[-1] == 0)


PRIME_ORDER = "schnorr.key-prime-order"
_bad_key("identity", PRIME_ORDER, "Anyone can sign for the identity.", lambda _: ed25519.IDENTITY.encode())
_bad_key(
    "mixed-order",
    PRIME_ORDER,
    "A point of order 8 is added to the key.",
    lambda s: (ed25519.decode(s.key.public_key) + torsion(8)).encode(),
)
_bad_key(
    "off-curve", "ed25519.on-curve", "No x goes with its y.", lambda s: off_curve(SeededGenerator(s.seed))
)
_bad_key("long", "ed25519.length", "A zero byte follows the key.", lambda s: s.key.public_key + b"\0")
_bad_key("short", "ed25519.length", "The key's last byte, 0, is left out.", lambda s: _ending_in_zero(s)[:-1])

# What the proof is bound to.

refused(
    "login-false-proof",
    OPENING,
    "The proof's last scalar is changed.",
    lambda s: with_false_proof(s.prepare()),
)
refused(
    "login-no-proof",
    "halo2.proof-complete",
    "The proof is empty.",
    lambda s: s.prepare().submit_altered(proof=b""),
)
refused(
    "session-key-swapped",
    OPENING,
    "Someone in the path puts their own key in.",
    lambda s: s.prepare().login(session_key=KeyPair.from_scalar(7).public_key),
)
refused(
    "login-timestamp-swapped",
    OPENING,
    "The timestamp is moved by a second.",
    lambda s: s.prepare().submit_altered(timestamp=s.timestamp + 1),
)
refused(
    "login-challenge-swapped",
    OPENING,
    "The proof is sent for another pending challenge.",
    lambda s: s.prepare().submit_altered(challenge=s.challenge()),
)
refused(
    "login-root-swapped",
    OPENING,
    "A proof in the prover's own tree is sent with the real root.",
    lambda s: s.prepare("mallory/phone", _alone(s)).submit_altered(
        root=FP.encode(s.positions["alice"].root())
    ),
)


@rejects(OPENING, "membership.statement", base=BASE)
def login_relayed(case: History, randomness: Randomness) -> History:
    """The server has the same members, and another realm than the proof."""
    return logged_in(enrolled(randomness)).history().but(realm="relay.example")


def _two_sessions(story: Story) -> Story:
    """bob's session key is searched for, so that his token has the zero byte."""
    first_session = logged_in(story).request(0).session
    bob = story.secret("bob/phone")
    scope = hashing.scope_of(story.realm, "", "login")
    challenge = story.challenge(story.challenges + 1)
    without_its_challenge(story)

    def token(key: KeyPair) -> bytes:
        occasion = hashing.occasion_of(challenge, scope, key.public_key)
        nullifier = hashing.nullifier_of(bob.credential, bob.device_secret, occasion)
        return hashing.token_of(
            nullifier, story.timestamp, hashing.tag_of(key.public_key, FP.encode(nullifier))
        )

    key = next(key for key in map(KeyPair.from_scalar, count(2)) if token(key)[0] == 0)
    story.prepare("bob/phone", session_key=key.public_key).login()
    return story.request(0, key).request(1, session=first_session)


valid(
    "leading-zero",
    "Two members have sessions, each with its own counter. The second token starts with a zero byte.",
    _two_sessions,
    "membership.session-live",
    "two sessions",
    REQUEST | {"a replaced root": RECENT_ROOT, "a token with a leading zero": "membership.derived-values"},
)
