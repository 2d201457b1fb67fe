"""The device trees, the user tree, and following its changes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate

from zkauth.conventions import implements, require
from zkauth.primitives.pasta import FP
from zkauth.primitives.poseidon import pallas_hash as H
from zkauth.profiles.membership.hashing import DEVICE_NODE, USER_NODE, user_leaf


@implements("membership.tree")
@dataclass(frozen=True)
class Tree:
    depth: int
    domain: int

    @cached_property
    def empty(self) -> list[int]:
        """The node of an empty subtree at each height."""
        return list(accumulate(range(self.depth), lambda node, _: H(self.domain, node, node), initial=0))

    def nodes(self, leaf: int, path: "Path") -> list[int]:
        """From the leaf up to the root."""
        nodes = [leaf]
        for height, sibling in enumerate(path.siblings):
            nodes.append(
                H(self.domain, *((sibling, nodes[-1]) if path.index >> height & 1 else (nodes[-1], sibling)))
            )
        return nodes

    def path(self, leaves: Sequence[int], index: int) -> "Path":
        """In the tree that has these leaves first, and then empty ones."""
        siblings = []
        for height, empty in enumerate(self.empty[:-1]):
            leaves = [*leaves, *[empty] * (len(leaves) % 2)]
            siblings.append(leaves[place] if (place := index >> height ^ 1) < len(leaves) else empty)
            leaves = (
                [H(self.domain, *leaves[i : i + 2]) for i in range(0, len(leaves), 2)]
                if len(leaves) > 2 or index >> height > 1
                else []
            )
        return Path(index, siblings)

    def root(self, leaves: Sequence[int]) -> int:
        return self.nodes(leaves[0] if leaves else 0, self.path(leaves, 0))[-1]


DEVICES, USERS = Tree(10, DEVICE_NODE), Tree(20, USER_NODE)


@dataclass(frozen=True, repr=False)
class Path:
    index: int
    siblings: Sequence[int]


@dataclass(frozen=True)
class Event:
    """One change to one device."""

    version: int
    time: int
    index: int
    slot: int
    leaf: int
    nodes: Sequence[int]


@dataclass(frozen=True, repr=False)
class Position:
    """What a client keeps of the tree. It identifies the member, so it is never sent."""

    version: int
    index: int
    siblings: Sequence[int]
    devices: Sequence[int]

    def root(self) -> int:
        """That of the user tree, at this version."""
        return USERS.nodes(user_leaf(DEVICES.root(self.devices)), Path(self.index, self.siblings))[-1]

    def following(self, events: Sequence[Event]) -> "Position":
        """After the events, of which those that it has seen are skipped. They include the resulting version's."""
        news = [event for event in events if event.version > self.version]
        for expected, event in enumerate(news, self.version + 1):
            require(
                event.version == expected,
                "membership.feed-order",
                "consecutive",
                found=f"an event of version {event.version}",
                allowed=f"version {expected}",
            )

        after = self._after(news)
        roots = {event.version: event.nodes[-1] for event in events}
        require(
            after.version in roots,
            "membership.feed-order",
            "in-feed",
            found="a position whose version no event has",
            allowed="the version of an event",
        )
        if after.version in roots:
            published = FP.encode(roots[after.version])
            require(
                FP.encode(after.root()) == published,
                "membership.feed-order",
                "root",
                found="a path that gives another root",
                allowed=published,
            )
        return after

    def _after(self, news: Sequence[Event]) -> "Position":
        """Another user's event replaces one sibling, and the member's own replaces one device leaf."""
        version = self.version
        siblings = list(self.siblings)
        devices = dict(enumerate(self.devices))
        for event in news:
            version = event.version
            if event.index == self.index:
                devices[event.slot] = event.leaf
            else:
                height = (event.index ^ self.index).bit_length() - 1
                siblings[height] = event.nodes[height]
        leaves = [devices.get(slot, 0) for slot in range(max(devices, default=0) + 1)]
        return replace(self, version=version, siblings=siblings, devices=leaves)
