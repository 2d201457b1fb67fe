"""The bytes of a snapshot's chunk, for a runner that has none of the service's packages."""

from collections.abc import Sequence

from zkauth.primitives.pasta import FP
from zkauth.profiles.membership import Event

CHUNK_EVENTS = 16_384


def chunk_of(events: Sequence[Event]) -> bytes:
    """A row for each event, and then each upper node as the last event left it."""
    rows = []
    upper_nodes = {}
    for event in events:
        place = 1024 * event.index + event.slot
        rows.append(place.to_bytes(4, "big") + FP.encode(event.leaf, event.nodes[0]))
        for height in range(5, 21):
            number = 2 ** (20 - height) + (event.index >> height)
            upper_nodes[number] = number.to_bytes(4, "big") + FP.encode(event.nodes[height])
    return b"".join(rows) + b"".join(upper_nodes[number] for number in sorted(upper_nodes))
