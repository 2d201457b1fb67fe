"""Finding a member of `membership` in a tree that has been downloaded whole."""

from dataclasses import replace

from zkauth import Rejected
from zkauth.conventions import implements
from zkauth.primitives.pasta import FP
from zkauth.profiles.membership import Change, Position
from zkauth_service.http.client import ServiceError
from zkauth_service.http.snapshot import Snapshot


@implements("http.client-snapshot-root")
def position_in(tree: Snapshot, leaf: bytes) -> Position:
    """That of the member who has this device. It owes nothing to what the server said before."""
    index = tree.index_of(leaf)
    if index is None:
        raise Rejected(
            "membership.in-tree",
            found="a leaf that is not in the tree: the password is wrong, or the device is revoked or unknown",
            allowed="that of a live device",
        )
    position = tree.position(index)
    if FP.encode(position.root()) != tree.root:
        raise ServiceError("the server's tree is inconsistent: this member's path does not give its root")
    return position


def position_after(change: Change, before: Position, tree: Snapshot) -> Position | None:
    """The member's position in the tree, if the tree shows that the change was made."""
    after = tree.position(before.index)
    was_live = change.leaf in map(FP.encode, before.devices)
    is_live = change.leaf in map(FP.encode, after.devices)
    if was_live == is_live:
        return None
    if is_live != (change.action == "add"):
        return None
    return trimmed(after)


def trimmed(position: Position) -> Position:
    """Without the empty slots at the end, which a snapshot adds so that all members hash as much."""
    used = max((slot + 1 for slot, leaf in enumerate(position.devices) if leaf), default=0)
    return replace(position, devices=position.devices[:used])
