"""The snapshot of the `membership` tree, which every client downloads whole."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from struct import Struct
from typing import Annotated

from fastapi import APIRouter, Path, Response

from zkauth.conventions import implements
from zkauth.primitives.pasta import FP
from zkauth.profiles.membership import Position
from zkauth.profiles.membership.tree import DEVICES, USERS, Tree
from zkauth_service.fields import Counter, Hex32
from zkauth_service.http.messages import Body, Refusal

CHUNK_EVENTS = 16_384
UPPER_HEIGHT = 5
"""Nodes from this height up are in the snapshot. A client hashes those below it."""

_SLOTS = 2**DEVICES.depth
_EMPTY_LEAF = bytes(32)
_ROW = Struct(">I32s32s")
_UPPER_NODE = Struct(">I32s")
_LOWER_TREE = Tree(UPPER_HEIGHT, USERS.domain)
_FOR_GOOD = "public, max-age=31536000, immutable"


@dataclass(frozen=True, slots=True)
class Entry:
    """An event whose elements are still encoded. `nodes` holds all 21, from the user's leaf up."""

    index: int
    slot: int
    leaf: bytes
    nodes: bytes

    def node(self, height: int) -> bytes:
        """The new node at that height, on the user's path."""
        return self.nodes[32 * height : 32 * (height + 1)]


def node_number(height: int, place: int) -> int:
    """Nodes are numbered from the root down, and from the left."""
    return (1 << (USERS.depth - height)) + place


def chunk_ends(version: int) -> list[int]:
    """The last version in each chunk of that version's snapshot."""
    return [min(before + CHUNK_EVENTS, version) for before in range(0, version, CHUNK_EVENTS)]


def first_of_chunk(last: int) -> int:
    """The first version in the chunk that ends with this one."""
    return last - (last - 1) % CHUNK_EVENTS


def encode_chunk(entries: Sequence[Entry]) -> bytes:
    """A row for each event, and then the latest value of each upper node."""
    rows = [_ROW.pack(_SLOTS * entry.index + entry.slot, entry.leaf, entry.node(0)) for entry in entries]
    latest: dict[int, bytes] = {}
    for entry in reversed(entries):
        for height in range(UPPER_HEIGHT, USERS.depth + 1):
            number = node_number(height, entry.index >> height)
            if number in latest:
                break  # A later event has given this node, and so all above it.
            latest[number] = entry.node(height)
    upper_nodes = [_UPPER_NODE.pack(number, latest[number]) for number in sorted(latest)]
    return b"".join(rows + upper_nodes)


class Snapshot:
    """The trees as a client holds them. Reading chunks does not involve the member."""

    def __init__(self) -> None:
        self.version = 0
        self.root = b""
        self.slots_used = 0
        """The most that any member has used."""
        self._devices: dict[int, bytes] = {}
        self._nodes: dict[int, bytes] = {}

    def apply(self, chunk: bytes, last: int, root: bytes) -> None:
        """Move on to the version `last`. Raises `ValueError` if the chunk has not the length for that."""
        rows_length = _ROW.size * (last - self.version)
        rows = chunk[:rows_length]
        upper_nodes = chunk[rows_length:]
        if len(rows) != rows_length or len(upper_nodes) % _UPPER_NODE.size:
            raise ValueError(f"{len(chunk)} bytes are not {last - self.version} rows and some upper nodes")
        first_leaf = node_number(0, 0)
        for place, device_leaf, user_leaf in _ROW.iter_unpack(rows):
            index, slot = divmod(place, _SLOTS)
            if index >= 2**USERS.depth:
                raise ValueError("a row has an index of 2^20 or more")
            self._devices[place] = device_leaf
            self._nodes[first_leaf + index] = user_leaf
            self.slots_used = max(self.slots_used, slot + 1)
        for number, node in _UPPER_NODE.iter_unpack(upper_nodes):
            if not 0 < number < node_number(UPPER_HEIGHT - 1, 0):
                raise ValueError(f"{number} is not the number of an upper node")
            self._nodes[number] = node
        self.version = last
        self.root = root

    def index_of(self, leaf: bytes) -> int | None:
        """That of the member who has this live device. It reads every device, wherever this one is."""
        places = [place for place, each in self._devices.items() if each == leaf]
        return places[0] // _SLOTS if places else None

    def position(self, index: int) -> Position:
        """That member's, with as many devices as `slots_used`. The caller checks that it gives the root."""
        lowest_bits = index % 2**UPPER_HEIGHT
        neighbours = [self._node(0, index - lowest_bits + offset) for offset in range(2**UPPER_HEIGHT)]
        lower = _LOWER_TREE.path(neighbours, lowest_bits).siblings
        upper = [self._node(height, (index >> height) ^ 1) for height in range(UPPER_HEIGHT, USERS.depth)]
        leaves = [self._devices.get(_SLOTS * index + slot, _EMPTY_LEAF) for slot in range(self.slots_used)]
        return Position(self.version, index, [*lower, *upper], [FP.decode(leaf) for leaf in leaves])

    def _node(self, height: int, place: int) -> int:
        encoded = self._nodes.get(node_number(height, place))
        return USERS.empty[height] if encoded is None else FP.decode(encoded)


class Head(Body):
    version: Counter
    roots: list[Hex32]


@implements("http.snapshot")
def add_routes(
    routes: APIRouter, head_now: Callable[[], Head], chunk_named: Callable[[int, bytes], bytes | None]
) -> None:
    """Add the snapshot's two routes to those of the profile."""

    @routes.get("/auth/snapshot")
    def snapshot() -> Head:
        """The names of the chunks that make up the present tree."""
        return head_now()

    @routes.get("/auth/snapshot/{last}/{root}", response_class=Response)
    def snapshot_chunk(
        last: Annotated[int, Path(ge=0, lt=2**53)], root: Annotated[str, Path(pattern="^[0-9a-fA-F]{64}$")]
    ) -> Response:
        """One chunk of a snapshot, in binary. Its bytes never change."""
        chunk = chunk_named(last, bytes.fromhex(root))
        if chunk is None:
            raise Refusal(404, "NOT_FOUND", "No chunk of a recent snapshot has this name")
        return Response(chunk, media_type="application/octet-stream", headers={"Cache-Control": _FOR_GOOD})
