"""The members, the tree and its feed, in the server's records."""

from collections.abc import Sequence
from dataclasses import dataclass

from zkauth.conventions import implements, require
from zkauth.primitives.encoding import frame, unframe
from zkauth.primitives.pasta import FP
from zkauth.primitives.storage import Records
from zkauth.profiles.membership.hashing import user_leaf
from zkauth.profiles.membership.tree import DEVICES, USERS, Event, Path, Position

GRACE, EPOCH = 600_000, 60_000


@dataclass(frozen=True)
class Member:
    index: int
    leaves: Sequence[int]
    authenticators: Sequence[bytes]


@dataclass(frozen=True)
class Registry:
    """Changes are made within `records.atomically()`."""

    records: Records

    def number(self, name: str) -> int:
        return int.from_bytes(self.records.get(frame(name)) or b"", "big")

    def member(self, username: str) -> Member | None:
        stored = self.records.get(frame("member", username))
        index, leaves, *authenticators = unframe(stored or frame("", ""))
        return Member(int.from_bytes(index, "big"), FP.decode_all(leaves), authenticators) if stored else None

    def event(self, version: int) -> Event | None:
        *numbers, elements = unframe(self.records.get(frame("event", _bytes(version))) or frame(""))
        if not numbers:
            return None
        (time, index, slot), (leaf, *nodes) = (
            (int.from_bytes(number, "big") for number in numbers),
            FP.decode_all(elements),
        )
        return Event(version, time, index, slot, leaf, nodes)

    @implements("membership.event")
    def set_device(
        self, username: str, member: Member, slot: int, leaf: int, authenticator: bytes, now: int
    ) -> Position:
        """Put a leaf in one of the member's slots. The leaf 0 revokes the device that was there."""
        index = member.index
        require(
            index < 2**USERS.depth, "membership.capacity", "users", found=index, allowed="an index below 2^20"
        )
        require(
            slot < 2**DEVICES.depth, "membership.capacity", "devices", found=slot, allowed="a slot below 2^10"
        )
        leaves = [*member.leaves[:slot], leaf, *member.leaves[slot + 1 :]]
        authenticators = [*member.authenticators[:slot], authenticator, *member.authenticators[slot + 1 :]]
        changed = Member(index, leaves, authenticators)
        return self._publish(username, changed, slot, DEVICES.root(leaves), now)

    def remove_member(self, username: str, member: Member, now: int) -> None:
        """Revoke every device, from the last slot to the first, and free the name. The index stays taken."""
        leaves = list(member.leaves)
        roots = _roots_of_prefixes(leaves)
        for slot in reversed(range(len(leaves))):
            if leaves[slot] != 0:
                leaves[slot] = 0
                self._publish(username, Member(member.index, leaves, []), slot, roots[slot], now)
        self.records.put(frame("member", username), b"")
        self.records.put(frame("removal"), _bytes(self.number("version")))

    def last_removal(self) -> int:
        """The version at which the last removal was complete, or 0."""
        return self.number("removal")

    def _publish(self, username: str, member: Member, slot: int, devices_root: int, now: int) -> Position:
        """Store a member of whom one slot has changed, with the new path and the event."""
        records = self.records
        index = member.index
        leaves = member.leaves
        leaf = leaves[slot]
        version = self.number("version") + 1
        if previous := self.event(version - 1):
            now = max(now, previous.time)
        stored = (records.get(_node(height, index >> height ^ 1)) for height in range(USERS.depth))
        siblings = [
            FP.decode(node) if node else empty for node, empty in zip(stored, USERS.empty, strict=False)
        ]
        nodes = USERS.nodes(user_leaf(devices_root), Path(index, siblings))
        for height, node in enumerate(nodes):
            records.put(_node(height, index >> height), FP.encode(node))
        records.put(
            frame("member", username), frame(_bytes(index), FP.encode(*leaves), *member.authenticators)
        )
        records.put(
            frame("event", _bytes(version)), frame(*map(_bytes, (now, index, slot)), FP.encode(leaf, *nodes))
        )
        records.put(frame("root", FP.encode(nodes[-1])), _bytes(version))
        records.put(frame("version"), _bytes(version))
        records.put(frame("members"), _bytes(max(self.number("members"), index + 1)))
        if not leaf:
            records.put(
                frame("revocations"),
                frame(*(_bytes(n) for pair in self._revocations(now, version) for n in pair)),
            )
        return Position(version, index, siblings, leaves)

    def check_root(self, root: bytes, now: int) -> None:
        """A login may use a root that has been replaced, for a while, unless a revocation has taken effect since."""
        stored = self.records.get(frame("root", root))
        require(
            stored is not None,
            "membership.known-root",
            found=root,
            allowed="a root that the user tree has had",
        )
        version = int.from_bytes(stored, "big") if stored else self.number("version")

        following = self.event(version + 1)
        if following is not None:
            age = now - following.time
            require(
                age < GRACE,
                "membership.recent-root",
                found=f"a root that was replaced {age} ms ago",
                allowed=f"less than {GRACE} ms",
            )

        removal = (self.last_removal(), 0)  # It waits for no epoch.
        for revoked, epoch_end in [*self._revocations(now), removal]:
            if version < revoked:
                require(
                    now < epoch_end,
                    "membership.unrevoked-root",
                    found=f"the root of version {version}, at the time {now}",
                    allowed=f"from {epoch_end} on, a root of version {revoked} or later",
                )

    def _revocations(self, now: int, new: int = 0) -> list[tuple[int, int]]:
        """For each recent epoch, the version of its last revocation and the time at which it ends."""
        numbers = [
            int.from_bytes(part, "big") for part in unframe(self.records.get(frame("revocations")) or b"")
        ]
        latest = dict(zip(numbers[1::2], numbers[0::2], strict=True)) | (
            {now - now % EPOCH + EPOCH: new} if new else {}
        )
        return [(version, end) for end, version in latest.items() if now < end + GRACE]


def _roots_of_prefixes(leaves: Sequence[int]) -> list[int]:
    """At place n, the root of the device tree that has only the first n leaves. Each costs one path."""
    roots = [DEVICES.empty[-1]]
    last_left = DEVICES.empty[:-1]  # At each height, the last node that was a left child.
    for slot, leaf in enumerate(leaves):
        on_the_right = [slot >> height & 1 == 1 for height in range(DEVICES.depth)]
        siblings = [
            last_left[height] if on_the_right[height] else DEVICES.empty[height]
            for height in range(DEVICES.depth)
        ]
        nodes = DEVICES.nodes(leaf, Path(slot, siblings))
        for height in range(DEVICES.depth):
            if not on_the_right[height]:
                last_left[height] = nodes[height]
        roots.append(nodes[-1])
    return roots


def _bytes(number: int) -> bytes:
    return number.to_bytes(8, "big")


def _node(height: int, place: int) -> bytes:
    return frame("node", _bytes(2 ** (USERS.depth - height) + place))
