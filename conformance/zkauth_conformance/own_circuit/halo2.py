"""Changes to a Halo2 proof. Its transcript hashes decoded values, so another spelling draws the same challenges."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from gmpy2 import legendre

from zkauth.primitives import pasta
from zkauth.primitives.pasta import FP, FQ, VESTA
from zkauth.proofs.halo2.messages import decode_proof
from zkauth_conformance.operations import halo2
from zkauth_conformance.own_circuit.changes import (
    Change,
    Part,
    Shows,
    count_changes,
    element_changes,
    input_changes,
    length_changes,
    within,
    words,
)
from zkauth_conformance.own_circuit.messages import messages_of
from zkauth_conformance.wire import Json, Step

OPERATION = halo2.verify

_SIGN = 2**255
_MOST_ROWS_SENT = 2**18
"""A longer column, in hex, comes near the limit on a line of the adapter protocol."""


def affordable(honest: halo2.Claim) -> int:
    """A verification costs a multiplication for each row, and again for each instance column."""
    rows = honest.verifying_key().system.n
    columns = sum(len(table) for table in honest.instances)
    return 2**14 // (rows * (1 + columns))


def changes(honest: halo2.Claim, steps: Sequence[Step]) -> Iterator[Change]:
    system = honest.verifying_key().system
    for w, table in enumerate(honest.instances):
        for i in range(len(table)):
            yield from _column_changes(honest, w, i, system.usable)
    yield from _shape_changes(honest.instances)
    # A compressed point cannot be told from a scalar by its bytes.
    decoded = decode_proof(system, len(honest.instances), honest.proof)
    points = {pasta.encode(VESTA, P) for P in decoded.points}
    for message in messages_of(honest.proof, steps):
        is_point = message.value in points
        part = Part(
            name=message.name,
            title=message.step,
            kind="point" if is_point else "scalar",
            value=message.value,
            replaced_by=within(honest.proof, message.start, len(message.value)),
            other_value=Shows.CHECK,  # Every claim is folded into the one equation of the opening.
        )
        yield from _point_changes(part) if is_point else element_changes(part, FP)
    yield from length_changes(honest.proof)


def _members(instances: Sequence[Sequence[bytes]]) -> Json:
    return {"instances": [[column.hex() for column in table] for table in instances]}


def _column_changes(honest: halo2.Claim, w: int, i: int, usable: int) -> Iterator[Change]:
    """For instance column `i` of witness `w`."""
    name = f"instance-{w}-{i}"
    column = honest.instances[w][i]

    def members(values: Sequence[bytes]) -> Json:
        instances = [list(table) for table in honest.instances]
        instances[w][i] = b"".join(values)
        return _members(instances)

    def naming(row: int) -> tuple[str, str]:
        return f"{name}-{row}", f"row {row} of instance column {i} of witness {w}"

    yield from input_changes(words(column), FP, members, naming, other_value=Shows.CHECK)
    for change in count_changes(name, words(column), members, surplus=Shows.SOME_CHECK):
        # A column is padded with zeros, so these may be valid, and take a whole verification to judge.
        yield replace(change, is_costly=True)

    if usable < _MOST_ROWS_SENT:
        padded = partial(members, [column.ljust(FP.width * (usable + 1), b"\0")])
        description = "Zeros make the column one longer than the usable rows."
        yield Change(name, "past-usable-rows", description, padded, "column too long", shows=Shows.CHECK)
    longer = partial(members, [column, bytes(1)])
    description = "A zero byte follows the column."
    yield Change(name, "byte-more", description, longer, "column byte-more", shows=Shows.CHECK)
    if column:
        shorter = partial(members, [column[:-1]])
        yield Change(name, "byte-fewer", "The column's last byte is missing.", shorter, "column byte-fewer")


def _shape_changes(instances: Sequence[Sequence[bytes]]) -> Iterator[Change]:
    def reshaped(how: str, description: str, other: Sequence[Sequence[bytes]]) -> Change:
        return Change("instances", how, description, partial(_members, other), f"instances {how}")

    *others, last = instances
    yield reshaped("column-more", "The last witness has one more column, empty.", [*others, [*last, b""]])
    if last:
        yield reshaped("column-fewer", "The last witness lacks its last column.", [*others, last[:-1]])
    yield reshaped("witness-more", "The last witness's columns come twice.", [*instances, last])
    yield reshaped("witness-fewer", "The last witness's columns are missing.", others)


def _point_changes(part: Part) -> Iterator[Change]:
    """A point is its x, and the sign of its y in the top bit. Vesta has no other subgroup."""
    sign, x = divmod(int.from_bytes(part.value, "little"), _SIGN)
    if x + FQ.p < _SIGN:
        aliased = FQ.encode(sign * _SIGN + x + FQ.p)
        yield part.respelled("x-plus-modulus", f"The modulus is added to x of {part.title}.", aliased)

    stray = x
    while legendre(stray**3 + VESTA.b, FQ.p) >= 0:
        stray = (stray + 1) % FQ.p
    description = f"{part.title} has an x that no point of the curve has."
    yield part.spoiled("off-curve", description, FQ.encode(sign * _SIGN + stray))
    yield part.spoiled("infinity", f"{part.title} is the point at infinity.", pasta.encode(VESTA, None))

    other = VESTA.add(pasta.decode(VESTA, part.value), VESTA.generator)
    yield part.changed("changed", f"The generator is added to {part.title}.", pasta.encode(VESTA, other))
