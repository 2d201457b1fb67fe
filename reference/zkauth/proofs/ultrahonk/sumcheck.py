"""The sumcheck protocol."""

from collections.abc import Callable, Sequence
from math import prod

from zkauth.conventions import require
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.values import Values
from zkauth.proofs.ultrahonk import relations
from zkauth.proofs.ultrahonk.flavours import Flavour
from zkauth.proofs.ultrahonk.keys import Columns
from zkauth.proofs.ultrahonk.relations import Parameters, Row
from zkauth.proofs.ultrahonk.transcript import Note, Reader, Writer, unnoted

Masking = Callable[[Sequence[int], int], int]
"""What hides a round, from the challenges so far and the point at which the round is evaluated."""


def fold(column: Sequence[int], u: int) -> list[int]:
    """Fix the lowest bit. One row that is left is followed by a row of zeros."""
    return [
        (low + u * (high - low)) % F.p for low, high in zip(column[0::2], [*column[1::2], 0], strict=False)
    ]


def prove_rounds(
    transcript: Writer,
    flavour: Flavour,
    columns: Columns,
    drawn: Parameters,
    alpha: int,
    g: int,
    masking: Masking,
    rounds: int,
) -> tuple[list[int], Row]:
    """The point u, and the columns there."""
    n = len(columns["z"])
    points = range(8 + flavour.zk)
    zeros = {name for name, column in columns.items() if not any(column)}
    unused = relations.unused_without(zeros)
    disabled = flavour.disabled_rows(n)
    columns = columns | {"pow": F.powers(g, n), "disabled": [int(i in disabled) for i in range(n)]}
    u: list[int] = []
    for i in range(rounds):
        if 2**i >= n:
            next_row = dict.fromkeys(columns, 0) | {"pow": columns["pow"][0] * pow(g, 2**i, F.p)}
            columns = {name: [x, next_row[name]] for name, (x,) in columns.items()}
        row = {name: 0 if name in zeros else _extended(f, len(points)) for name, f in columns.items()}
        values = (relations.batched(flavour, row, drawn, alpha, unused) * (1 - row["disabled"])).entries
        half = len(values) // len(points)
        sums = [sum(values[x * half : (x + 1) * half]) + masking(u, x) for x in points]
        transcript.scalars(f"round[{i}]", sums)
        u.append(transcript.challenge(f"u[{i}]"))
        columns = {name: fold(column, u[-1]) for name, column in columns.items()}
    return u, {name: column[0] for name, column in columns.items()}


def check_rounds(transcript: Reader, flavour: Flavour, k: int, target: int) -> tuple[list[int], int]:
    """The point u, and the last target."""
    points = range(8 + flavour.zk)
    scales = F.inverses([prod(x - other for other in points if other != x) for x in points])
    u: list[int] = []
    target %= F.p
    transcript.note("target[0]", target)
    for i in range(flavour.rounds(k)):
        values = transcript.scalars(f"round[{i}]")
        u.append(transcript.challenge(f"u[{i}]"))
        if i < flavour.checked_rounds(k):
            total = (values[0] + values[1]) % F.p
            require(
                total == target,
                "ultrahonk.sumcheck-round",
                found=f"another sum in round {i}",
                allowed=target,
            )
            lagrange = (scales[x] * prod(u[i] - other for other in points if other != x) for x in points)
            target = F.dot(values, lagrange)
            transcript.note(f"target[{i + 1}]", target)
    return u, target


def enabled_at(flavour: Flavour, u: Sequence[int]) -> int:
    """The polynomial that is 0 on the four disabled rows and 1 on all others, at `u`."""
    bit = flavour.rules.disabled_bit
    disabled = prod(bit * x + (1 - bit) * (1 - x) for x in u[2:])
    return (1 - disabled) % F.p


def relations_at(
    flavour: Flavour, row: Row, drawn: Parameters, alpha: int, g: int, u: Sequence[int], note: Note = unnoted
) -> int:
    """What the sumcheck adds up, without Libra's part, at the point `u` where the columns are `row`."""
    for name, value in relations.in_order(flavour, row, drawn).items():
        note(f"subrelation[{name}]", value)
    weight = prod(1 + x * (pow(g, 2**i, F.p) - 1) for i, x in enumerate(u)) % F.p
    note("pow", weight)
    batched: int = relations.batched(flavour, {**row, "pow": weight}, drawn, alpha)
    note("batched", batched)
    if not flavour.zk:
        return batched
    enabled = enabled_at(flavour, u)
    note("enabled", enabled)
    return batched * enabled % F.p


def check_relations(value: int, masked: int, target: int, note: Note = unnoted) -> None:
    """`value` is the relations at u, and `masked` Libra's part there."""
    total = (value + masked) % F.p
    note("final_value", total)
    require(total == target, "ultrahonk.relations", found=total, allowed=target)


def _extended(column: Sequence[int], points: int) -> Values:
    """The column with its lowest bit set to 0, then to 1, then to 2, …"""
    line = Values(F.p, column[0::2])
    step, entries = Values(F.p, column[1::2]) - line, list(line.entries)
    for _ in range(points - 1):
        entries += (line := line + step).entries
    return Values(F.p, entries)
