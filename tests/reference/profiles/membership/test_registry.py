"""The limit on a member's devices, which a vector could reach only with a thousand proofs."""

from support import rejected

from zkauth.primitives.storage import MemoryRecords
from zkauth.profiles.membership.registry import Member, Registry


def test_the_last_slot_is_given_out_and_no_other():
    registry = Registry(MemoryRecords())
    nearly_full = Member(0, list(range(1, 1024)), [b"id"] * 1023)
    position = registry.set_device("alice", nearly_full, 1023, 1024, b"id", 0)
    assert list(position.devices) == list(range(1, 1025))
    with rejected("membership.capacity"):
        registry.set_device("alice", registry.member("alice"), 1024, 1025, b"id", 0)
