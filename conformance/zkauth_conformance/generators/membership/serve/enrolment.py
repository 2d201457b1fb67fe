"""Histories that end in an enrolment. None of them needs a proof."""

from zkauth.primitives.pasta import FP
from zkauth.primitives.randomness import Randomness
from zkauth.primitives.text import MAX_USERNAME_BYTES
from zkauth.profiles.membership.server import CHALLENGE_LIFETIME
from zkauth_conformance.generators.field import plus_p
from zkauth_conformance.generators.membership.serve.declaring import BASE, refused, valid
from zkauth_conformance.generators.membership.story import ENDS, Story, flipped
from zkauth_conformance.operations.membership import History, serve
from zkauth_conformance.vectors.recipes import accepts, rejects

CAROL = "carol/phone"
SINGLE_USE = "challenge.single-use"
NEW_LEAF = "membership.new-leaf"
EVENT = "membership.event"


def _after(story: Story, delay: int) -> Story:
    challenge = story.challenge()
    return story.wait(delay).enrol(CAROL, challenge=challenge)


def _second_guess(story: Story) -> Story:
    challenge = story.challenge()
    return story.enrol("alice/other", challenge=challenge).enrol(CAROL, challenge=challenge)


def _two_pending(story: Story) -> Story:
    first = story.challenge()
    second = story.challenge()
    return story.enrol(CAROL, challenge=second).enrol("dave/phone", challenge=first)


valid(
    "enrol-just-in-time",
    "The challenge has a millisecond left.",
    lambda s: _after(s, CHALLENGE_LIFETIME - 1),
    "membership.challenge",
    "a challenge about to expire",
)
valid(
    "challenges-out-of-order",
    "Two challenges are pending, and the later is answered first.",
    _two_pending,
    "membership.challenge",
    "two pending challenges",
)
refused(
    "enrol-expired",
    "challenge.expiry",
    "The challenge has just expired.",
    lambda s: _after(s, CHALLENGE_LIFETIME),
)
refused(
    "enrol-challenge-spent",
    SINGLE_USE,
    "The challenge is that of alice's enrolment.",
    lambda s: s.enrol(CAROL, challenge=s.events[-1].challenge),
)
refused(
    "enrol-second-guess",
    SINGLE_USE,
    "A first name was taken, and the challenge is tried again.",
    _second_guess,
)
refused(
    "enrol-challenge-plus-p",
    SINGLE_USE,
    "A second spelling of a pending challenge.",
    lambda s: s.enrol(CAROL, challenge=plus_p(s.challenge(), FP)),
)


def _near_misses(end: str, position: int) -> None:
    refused(
        f"enrol-challenge-{end}-byte",
        SINGLE_USE,
        f"The challenge is a pending one but for its {end} byte.",
        lambda s: s.enrol(CAROL, challenge=flipped(s.challenge(), position)),
    )
    valid(
        f"leaf-differs-in-{end}-byte",
        f"The new leaf is alice's but for its {end} byte.",
        lambda s: s.enrol(CAROL, flipped(s.secret("alice/phone").leaf, position)),
        NEW_LEAF,
        f"leaves that differ in the {end} byte",
    )


for _end, _position in ENDS.items():
    _near_misses(_end, _position)


def _bad_name(name: str, requirement: str, why: str, username: str) -> None:
    refused(name, requirement, why, lambda s: s.enrol(CAROL, username=username))


PREPARED = "binding.username-prepared"
LONGEST_NAME = "é" * (MAX_USERNAME_BYTES // 2) + "a" * (MAX_USERNAME_BYTES % 2)

_bad_name("name-upper-case", PREPARED, "Preparation would change the first letter.", "Carol")
_bad_name("name-like-a-member", PREPARED, "It is alice's, with the last letter in upper case.", "alicE")
_bad_name("name-decomposed", PREPARED, "An accent is a character of its own.", "zoe\u0308")
_bad_name("name-full-width", PREPARED, "A letter is in its wide form.", "ca\uff52ol")
_bad_name("name-with-space", "text.username-allowed", "No name has a space.", "carol c")
_bad_name("name-empty", "text.username-allowed", "The name has no character.", "")
_bad_name("name-too-long", "text.username-length", "The name has a byte too many.", LONGEST_NAME + "a")
valid(
    "longest-name",
    "A name of the most bytes, in letters of two bytes.",
    lambda s: s.enrol(CAROL, username=LONGEST_NAME),
    "text.username-length",
    "the longest name",
)
valid(
    "similar-names",
    "Names that start alike are different names.",
    lambda s: s.enrol("alic/phone").enrol("alicee/phone").enrol("alicf/phone"),
    "account.name-free",
    "similar names",
)
refused("name-taken", "account.name-free", "A stranger enrols as alice.", lambda s: s.enrol("alice/other"))
refused(
    "first-name-taken",
    "account.name-free",
    "A stranger enrols as bob, whose index is 0.",
    lambda s: s.enrol("bob/other"),
)


def _copying(device: str, story: Story) -> Story:
    return story.enrol("mallory/phone", story.secret(device).leaf)


refused(
    "leaf-copied", NEW_LEAF, "A stranger enrols alice's public leaf.", lambda s: _copying("alice/phone", s)
)
refused(
    "first-leaf-copied", NEW_LEAF, "A stranger enrols the oldest leaf.", lambda s: _copying("bob/phone", s)
)
refused("leaf-empty", NEW_LEAF, "The leaf is 0.", lambda s: s.enrol("mallory/phone", bytes(32)))
refused(
    "leaf-plus-p",
    "field.canonical",
    "A second spelling of alice's leaf.",
    lambda s: s.enrol("mallory/phone", plus_p(s.secret("alice/phone").leaf, FP)),
)
refused(
    "new-leaf-plus-p",
    "field.canonical",
    "A second spelling of a leaf that nobody has.",
    lambda s: s.enrol(CAROL, plus_p(s.secret(CAROL).leaf, FP)),
)
refused(
    "leaf-short",
    "field.length",
    "The leaf has 31 bytes.",
    lambda s: s.enrol(CAROL, s.secret(CAROL).leaf[:31]),
)
refused(
    "leaf-long",
    "field.length",
    "A zero byte follows the leaf.",
    lambda s: s.enrol(CAROL, s.secret(CAROL).leaf + b"\0"),
)
valid(
    "refusals-leave-nothing",
    "An enrolment is refused for its name and another for its leaf. The leaf, the name and the index stay free.",
    lambda s: s.enrol(CAROL, username="alice").enrol(CAROL, s.secret("bob/phone").leaf).enrol(CAROL),
    EVENT,
    "a refused enrolment",
)
valid(
    "clock-behind",
    "A request that read the clock first commits second. Its event is not the earlier one.",
    lambda s: s.wait(-2500).enrol(CAROL),
    EVENT,
    "a clock that goes back",
)


def _at_index(randomness: Randomness, index: int) -> Story:
    return Story(randomness, members=index).enrol("bob/phone")


@accepts(serve, "membership.tree", features={"indices above 2^16": "membership.tree"})
def across_the_middle(randomness: Randomness) -> History:
    """Two neighbours' paths meet only at the root."""
    return _at_index(randomness, 2**19 - 1).enrol("alice/phone").enrol(CAROL).history()


@accepts(
    serve,
    "membership.capacity",
    features={"indices above 2^16": "membership.tree", "the last index": "membership.capacity"},
)
def last_leaf(randomness: Randomness) -> History:
    """The tree has room for exactly one more."""
    return _at_index(randomness, 2**20 - 1).history()


@rejects("membership.capacity", base=BASE)
def tree_full(case: History, randomness: Randomness) -> History:
    """The last leaf is taken."""
    return _at_index(randomness, 2**20 - 1).enrol("alice/phone").history()


def _in_realm(randomness: Randomness, realm: str) -> History:
    return Story(randomness).enrol(CAROL).history().model_copy(update={"realm": realm})


@rejects("binding.realm", base=BASE)
def realm_too_long(case: History, randomness: Randomness) -> History:
    """The server's realm has 254 characters."""
    return _in_realm(randomness, "a." * 126 + "aa")


@rejects("binding.realm", base=BASE)
def realm_label_too_long(case: History, randomness: Randomness) -> History:
    """A label of the server's realm has 64 characters."""
    return _in_realm(randomness, "a" * 64)


@accepts(serve, "binding.realm")
def realm_longest(randomness: Randomness) -> History:
    """The server's realm has 253 characters, and labels of 63."""
    return _in_realm(randomness, ("a" * 63 + ".") * 3 + "a" * 61)


@rejects("binding.realm", base=BASE)
def realm_with_port(case: History, randomness: Randomness) -> History:
    """The server is given a realm that no client would use."""
    return _in_realm(randomness, "localhost:8000")
