"""The eight columns of a witness."""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate

from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.values import Values
from zkauth.proofs.ultrahonk.flavours import SHIFTED, TABLES, WIRES
from zkauth.proofs.ultrahonk.keys import FIRST, Columns, Gate
from zkauth.proofs.ultrahonk.relations import Parameters, Row, lookup_terms, permutation_factors, record


def wire_columns(rows: Sequence[Gate], witness: Sequence[int], n: int) -> Columns:
    return {
        name: [*[0] * FIRST, *(witness[gate.wires[j]] for gate in rows), *[0] * n][:n]
        for j, name in enumerate(WIRES)
    }


def with_records(
    w_4: Sequence[int], rows: Sequence[Gate], witness: Sequence[int], drawn: Parameters
) -> list[int]:
    added = {
        i: record([witness[v] for v in gate.record], drawn)
        for i, gate in enumerate(rows, start=FIRST)
        if gate.record
    }
    return [(value + added.get(i, 0)) % F.p for i, value in enumerate(w_4)]


def with_shifts(columns: Columns) -> Columns:
    return columns | {f"{name}'": [*columns[name][1:], 0] for name in SHIFTED if name in columns}


def lookup_counts(columns: Columns) -> Columns:
    c, n = with_shifts(columns), len(columns["first"])
    steps = list(zip(WIRES, ("q_r", "q_m", "q_c"), strict=False))
    wanted = Counter(
        (*((c[w][i] + c[q][i] * c[f"{w}'"][i]) % F.p for w, q in steps), c["q_o"][i])
        for i in range(n)
        if c["q_lookup"][i]
    )
    counts = [wanted.pop(tuple(c[name][i] for name in TABLES), 0) if i >= FIRST else 0 for i in range(n)]
    return {"counts": counts, "tags": [int(count > 0) for count in counts]}


def lookup_inverses(columns: Columns, drawn: Parameters) -> list[int]:
    row = _as_values(columns)
    (L, T), needed = lookup_terms(row, drawn), row["tags"] + row["q_lookup"] - row["tags"] * row["q_lookup"]
    return list((needed * Values(F.p, F.inverses((L * T).entries))).entries)


def grand_product(columns: Columns, drawn: Parameters) -> list[int]:
    own, moved = (
        factor.entries[FIRST : columns["last"].index(1)]
        for factor in permutation_factors(_as_values(columns), drawn)
    )
    z = accumulate(
        (a * b % F.p for a, b in zip(own, F.inverses(moved), strict=True)),
        lambda product, ratio: product * ratio % F.p,
    )
    return [*[0] * (FIRST + 1), *z, *[0] * len(columns["last"])][: len(columns["last"])]


def _as_values(columns: Columns) -> Row:
    return {name: Values(F.p, column) for name, column in with_shifts(columns).items()}
