"""Which message is where in a proof, and decoding all of them before any costly work."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from zkauth.conventions import Rejected, require
from zkauth.primitives import pasta
from zkauth.primitives.curve import Point
from zkauth.primitives.pasta import FP, VESTA
from zkauth.proofs.halo2.constraints import Name, evaluation_order, opening_order
from zkauth.proofs.halo2.multiopen import groups_of
from zkauth.proofs.halo2.system import System
from zkauth.proofs.halo2.transcript import check_not_identity

MESSAGE_BYTES = 32

_POLYNOMIALS = {
    "Advice": "advice column {}",
    "Instance": "instance column {}",
    "Fixed": "fixed column {}",
    "A": "the sorted input of lookup {}",
    "S": "the sorted table of lookup {}",
    "Y": "the product of lookup {}",
    "Z": "the permutation product of chunk {}",
    "sigma": "permutation column {}",
    "random": "the random polynomial",
    "h": "piece {} of the quotient",
}


@dataclass(frozen=True)
class Message:
    """One point or scalar of a proof, with the words that name it in a rejection."""

    words: str
    is_point: bool


def layout(system: System, witnesses: int) -> Iterator[Message]:
    """The messages of a proof, in order."""
    yield from _commitments(["Advice"], system.columns["Advice"], witnesses)
    yield from _commitments(["A", "S"], len(system.lookups), witnesses)
    yield from _commitments(["Z"], len(system.chunks), witnesses)
    yield from _commitments(["Y"], len(system.lookups), witnesses)
    yield from _commitments(["random"], 1, witnesses=1)
    yield from _commitments(["h"], system.degree - 1, witnesses=1)

    for name, rotation in evaluation_order(system, witnesses):
        yield Message(f"the value of {_in_words(name)} at the rotation {rotation}", is_point=False)

    yield Message("the commitment Q to the joined quotient", is_point=True)
    for i in range(_count_groups(system, witnesses)):
        yield Message(f"the value q[{i}] of a group of openings", is_point=False)

    yield Message("the commitment S to the opening's mask", is_point=True)
    for j in range(system.k):
        yield Message(f"the point L[{j}] of the opening", is_point=True)
        yield Message(f"the point R[{j}] of the opening", is_point=True)
    yield Message("the scalar c of the opening", is_point=False)
    yield Message("the scalar f of the opening", is_point=False)


def proof_length(system: System, witnesses: int) -> int:
    """The bytes of a proof. It counts the messages without listing them, as a sender chooses `witnesses`."""
    lookups = len(system.lookups)
    chunks = len(system.chunks)
    fixed_queries = len([query for query in system.queries if query.kind == "Fixed"])
    witness_queries = len(system.queries) - fixed_queries

    witness_points = system.columns["Advice"] + 3 * lookups + chunks
    witness_values = witness_queries + max(3 * chunks - 1, 0) + 5 * lookups
    shared_points = 1 + (system.degree - 1)
    shared_values = fixed_queries + 1 + len(system.permuted)
    multi_opening = 1 + _count_groups(system, witnesses)
    opening = 1 + 2 * system.k + 2

    for_each_witness = witness_points + witness_values
    once = shared_points + shared_values + multi_opening + opening
    return MESSAGE_BYTES * (witnesses * for_each_witness + once)


@dataclass(frozen=True)
class Decoded:
    """The points and the scalars of a well-formed proof, each in the order in which they were sent."""

    points: list[Point]
    scalars: list[int]


def decode_proof(system: System, witnesses: int, proof: bytes) -> Decoded:
    """Refuse a malformed proof. The work does not grow with the number of rows."""
    needed = proof_length(system, witnesses)
    circuits = "one circuit" if witnesses == 1 else f"{witnesses} circuits"
    found = f"the proof has {len(proof)} bytes"
    allowed = f"this key needs {needed} for {circuits}"
    require(len(proof) >= needed, "halo2.proof-complete", found=found, allowed=allowed)
    require(len(proof) <= needed, "halo2.proof-end", found=found, allowed=allowed)

    decoded = Decoded(points=[], scalars=[])
    for position, message in enumerate(layout(system, witnesses)):
        start = position * MESSAGE_BYTES
        encoded = proof[start : start + MESSAGE_BYTES].ljust(MESSAGE_BYTES, b"\0")
        item = f"{message.words}, at byte {start},"
        if message.is_point:
            decoded.points.append(_decode_point(item, encoded))
        else:
            decoded.scalars.append(_decode_scalar(item, encoded))
    return decoded


def _decode_point(item: str, encoded: bytes) -> Point:
    facts = {
        "field.canonical": f"{item} has an x of q or more",
        "curve.on-curve": f"{item} is not on the curve",
    }
    with _Naming(facts):
        P = pasta.decode(VESTA, encoded)
    check_not_identity(item, P)
    return P


def _decode_scalar(item: str, encoded: bytes) -> int:
    with _Naming({"field.canonical": f"{item} is p or more"}):
        return FP.decode(encoded)


@dataclass(frozen=True)
class _Naming:
    """A decoder does not know which message it reads. This words its rejection, and lets it pass on."""

    found_by_requirement: dict[str, str]

    def __enter__(self) -> None:
        return None

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, Rejected):
            error.found = self.found_by_requirement.get(error.requirement, error.found)


def _commitments(kinds: list[str], count: int, witnesses: int) -> Iterator[Message]:
    for w, i, kind in product(range(witnesses), range(count), kinds):
        yield Message(f"the commitment to {_in_words((kind, w, i))}", is_point=True)


def _in_words(name: Name) -> str:
    kind, w, i = name
    polynomial = _POLYNOMIALS[kind].format(i)
    return f"{polynomial} of circuit {w}" if w else polynomial


def _count_groups(system: System, witnesses: int) -> int:
    """Rotations that are equal mod n are one point. Further witnesses join the groups of the first."""
    openings = opening_order(system, min(witnesses, 1))
    return len(groups_of((name, rotation % system.n) for name, rotation in openings))
