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
        records, index, version = self.records, member.index, self.number("version") + 1
        require(
            index < 2**USERS.depth, "membership.capacity", "users", found=index, allowed="an index below 2^20"
        )
        require(
            slot < 2**DEVICES.depth, "membership.capacity", "devices", found=slot, allowed="a slot below 2^10"
        )
        now = max(now, previous.time) if (previous := self.event(version - 1)) else now
        leaves = [*member.leaves[:slot], leaf, *member.leaves[slot + 1 :]]
        authenticators = [*member.authenticators[:slot], authenticator, *member.authenticators[slot + 1 :]]
        stored = (records.get(_node(height, index >> height ^ 1)) for height in range(USERS.depth))
        siblings = [
            FP.decode(node) if node else empty for node, empty in zip(stored, USERS.empty, strict=False)
        ]
        nodes = USERS.nodes(user_leaf(DEVICES.root(leaves)), Path(index, siblings))
        for height, node in enumerate(nodes):
            records.put(_node(height, index >> height), FP.encode(node))
        records.put(frame("member", username), frame(_bytes(index), FP.encode(*leaves), *authenticators))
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

        for revoked, epoch_end in self._revocations(now):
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


def _bytes(number: int) -> bytes:
    return number.to_bytes(8, "big")


def _node(height: int, place: int) -> bytes:
    return frame("node", _bytes(2 ** (USERS.depth - height) + place))
