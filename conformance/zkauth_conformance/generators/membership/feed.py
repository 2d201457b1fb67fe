"""A client that follows the feed, and feeds that it must refuse."""

from collections.abc import Callable, Sequence

from zkauth.primitives.pasta import FP
from zkauth.primitives.randomness import Randomness
from zkauth.primitives.storage import MemoryRecords
from zkauth.profiles.membership.registry import Member, Registry
from zkauth_conformance.generators.field import plus_p, some_elements
from zkauth_conformance.generators.membership.story import ENDS, START, enrolled, flipped
from zkauth_conformance.operations.membership import EventFields, News, PositionFields, follow
from zkauth_conformance.vectors.recipes import Recipe, accepts, rejects

ORDER = "membership.feed-order"

OWN = 0b1010_0000_0000_0000_0101
"""The index of the member who follows the feed."""

Step = tuple[int, int, bool]
"""A user's index, a slot, and whether a device is added there or revoked."""


@accepts(follow, ORDER, features={"another user's event": ORDER})
def neighbours(randomness: Randomness) -> News:
    """Three members enrol after this one, and the first two events are old."""
    story = enrolled(randomness).enrol("carol/phone").enrol("dave/phone").enrol("erin/phone")
    return News(
        position=PositionFields.of(story.positions["alice"]),
        events=[*map(EventFields.of, story.server.feed(1, 9))],
    )


def _news(randomness: Randomness, steps: Sequence[Step]) -> News:
    """The member's position at enrolment, and the feed of that and of the steps."""
    registry = Registry(MemoryRecords())
    positions = []
    for index, slot, is_added in [(OWN, 0, True), *steps]:
        member = registry.member(str(index)) or Member(index, [], [])
        leaf = FP.draw(randomness, 1)[0] if is_added else 0
        positions.append(registry.set_device(str(index), member, slot, leaf, b"", START))
    events = filter(None, (registry.event(position.version) for position in positions))
    return News(position=PositionFields.of(positions[0]), events=[*map(EventFields.of, events)])


def _followed(name: str, why: str, steps: Sequence[Step], *features: str) -> Recipe[News]:
    declare = accepts(follow, ORDER, name=name, why=why, features=dict.fromkeys(features, ORDER))
    return declare(lambda randomness: _news(randomness, steps))


nothing_new = _followed("nothing-new", "The feed ends with the member's own enrolment.", [], "no new event")
_followed(
    "far-users",
    "Other users' paths meet the member's at the bottom, in the middle and at the root.",
    [(OWN ^ 1, 0, True), (OWN ^ 0b111_0000_0011, 0, True), (OWN ^ 2**19, 0, True)],
    "another user's event",
    "paths that meet high up",
)
_followed(
    "own-devices",
    "Other devices of the member's add two and revoke the first and the last.",
    [(OWN, 1, True), (OWN, 2, True), (OWN, 0, False), (OWN, 2, False)],
    "an event of the member's own",
)
one_sibling = _followed(
    "one-sibling-again",
    "A neighbour enrols, adds two devices and revokes one. Each event replaces the same sibling.",
    [(OWN ^ 1, 0, True), (OWN ^ 1, 1, True), (OWN ^ 1, 2, True), (OWN ^ 1, 1, False)],
    "another user's event",
    "a sibling that is replaced again",
)


@accepts(
    follow,
    ORDER,
    features={"an event of the member's own": ORDER, "a leaf with zero bytes at its ends": ORDER},
)
def leading_zero(randomness: Randomness) -> News:
    """The member's new device leaf starts and ends with a zero byte."""

    def short_elements(length: int) -> bytes:
        return randomness(30).rjust(length - 1, b"\0") + b"\0"

    return _news(short_elements, [(OWN, 1, True)])


Events = list[EventFields]


def _refused(
    name: str, why: str, base: Recipe[News], edit: Callable[[Events], Events], requirement: str = ORDER
) -> None:
    rejects(requirement, base=base, name=name, why=why)(lambda case, _: case.but(events=edit(case.events)))


def _with_node(event: EventFields, height: int, change: Callable[[bytes], bytes]) -> EventFields:
    nodes = list(event.nodes)
    nodes[height] = change(nodes[height])
    return event.but(nodes=nodes)


_refused("event-missing", "A server hides one change.", neighbours, lambda events: events[:3] + events[4:])

# A later event replaces the same sibling, so each of these feeds still gives the right root.
_refused("first-event-missing", "The first new event is hidden.", one_sibling, lambda e: [e[0], *e[2:]])
_refused("middle-event-missing", "The second new event is hidden.", one_sibling, lambda e: [*e[:2], *e[3:]])
_refused("late-event-missing", "The last event but one is hidden.", one_sibling, lambda e: [*e[:3], e[4]])
_refused("events-swapped", "Two events change places.", one_sibling, lambda e: [e[0], e[1], e[3], e[2], e[4]])
_refused("event-repeated", "The last event comes twice.", one_sibling, lambda e: [*e, e[-1]])
_refused(
    "event-misnumbered",
    "An event in the middle has the version of the one before.",
    one_sibling,
    lambda e: [*e[:2], e[2].but(version=e[1].version), *e[3:]],
)
_refused("empty-feed", "No event vouches for the position.", nothing_new, lambda _: [])


def _other_root(end: str, position: int) -> None:
    _refused(
        f"root-{end}-byte",
        f"The {end} byte of the last root is changed.",
        one_sibling,
        lambda e: [*e[:-1], _with_node(e[-1], -1, lambda root: flipped(root, position))],
    )


for _end, _position in ENDS.items():
    _other_root(_end, _position)
_refused(
    "sibling-plus-p",
    "A second spelling of the node that becomes a sibling.",
    one_sibling,
    lambda e: [*e[:-1], _with_node(e[-1], 0, lambda node: plus_p(node, FP))],
    "field.canonical",
)


@rejects(ORDER, base=neighbours)
def other_tree(case: News, randomness: Randomness) -> News:
    """The last root is not that of the client's path."""
    return case.but(events=[*case.events[:-1], case.events[-1].but(nodes=some_elements(randomness, 21, FP))])


@rejects(ORDER, base=neighbours)
def position_from_the_future(case: News, randomness: Randomness) -> News:
    """The server gave out a version that no feed will reach."""
    return case.but(position=case.position.but(version=10**9))


@rejects(ORDER, base=nothing_new)
def position_marked(case: News, randomness: Randomness) -> News:
    """Nothing is new, and the position has a sibling that is in no feed."""
    return case.but(position=case.position.but(siblings=[*case.position.siblings[:-1], FP.encode(1)]))
