"""The nine relations, written once for the verifier's one point and for the prover's many."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import mul
from typing import Any

from zkauth.conventions import implements
from zkauth.primitives import poseidon2_t4
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.proofs.ultrahonk.flavours import IDS, SIGMAS, TABLES, WIRES, Flavour
from zkauth.proofs.ultrahonk.versions import VERSION_5, Power, Version

Row = Mapping[str, Any]
"""Each column's value, or a list of them."""
Results = Sequence[Any]


@dataclass(frozen=True)
class Parameters:
    """The challenges that the relations read, and the factor δ."""

    eta: int
    beta: int = 0
    gamma: int = 0
    delta: int = 0
    later_etas: tuple[int, ...] = ()
    version: Version = VERSION_5

    @classmethod
    def of(
        cls, version: Version, etas: Sequence[int], beta: int = 0, gamma: int = 0, delta: int = 0
    ) -> "Parameters":
        """From all the challenges that the version draws as `eta`."""
        return cls(etas[0], beta, gamma, delta, tuple(etas[1:]), version)

    @cached_property
    def record_weights(self) -> list[int]:
        """η, η² and η³."""
        return self._values_of(self.version.record_weights)

    @cached_property
    def lookup_weights(self) -> list[int]:
        """1, β, β² and β³."""
        return [1, *self._values_of(self.version.lookup_weights)]

    def _values_of(self, powers: Sequence[Power]) -> list[int]:
        challenges = {"eta": self.eta, "beta": self.beta}
        for i, eta in enumerate(self.later_etas, start=2):
            challenges[f"eta_{i}"] = eta
        return [pow(challenges[power.challenge], power.exponent, F.p) for power in powers]


def permutation_factors(r: Row, c: Parameters) -> Results:
    return [
        reduce(
            mul, (r[wire] + r[label] * c.beta + c.gamma for wire, label in zip(WIRES, labels, strict=True))
        )
        for labels in (IDS, SIGMAS)
    ]


def permutation(r: Row, c: Parameters) -> Results:
    own, moved = permutation_factors(r, c)
    return (
        (r["z"] + r["first"]) * own - (r["z'"] + r["last"] * c.delta) * moved,
        r["last"] * r["z'"],
        r["first"] * r["z"],
    )


def lookup_terms(r: Row, c: Parameters) -> Results:
    wanted = [
        r[wire] + r[step] * r[f"{wire}'"] for wire, step in zip(WIRES, ("q_r", "q_m", "q_c"), strict=False)
    ]
    entries = [*wanted, r["q_o"]], [r[name] for name in TABLES]
    return [_weighted(entry, c.lookup_weights) + c.gamma for entry in entries]


def lookup(r: Row, c: Parameters) -> Results:
    (L, T), I, tag, q = lookup_terms(r, c), r["inverses"], r["tags"], r["q_lookup"]
    return I * L * T - (tag + q - tag * q), I * (q * T - r["counts"] * L), tag * (tag - 1)


def arithmetic(r: Row, c: Parameters) -> Results:
    (w1, w2, w3, w4), q = _wires(r), r["q_arith"]
    linear = r["q_l"] * w1 + r["q_r"] * w2 + r["q_o"] * w3 + r["q_4"] * w4 + r["q_c"]
    product = (3 - q) * r["q_m"] * w1 * w2 * F.inverse(2)
    return product + linear + (q - 1) * r["w_4'"], (q - 1) * (q - 2) * (w1 + w4 - r["w_1'"] + r["q_m"])


def delta_range(r: Row, c: Parameters) -> Results:
    w = [*_wires(r), r["w_1'"]]
    return [x * (x - 1) * (x - 2) * (x - 3) for x in (w[i + 1] - w[i] for i in range(4))]


def elliptic(r: Row, c: Parameters) -> Results:
    (_, x1, y1, _), (x2, x3, y3, y2), sign = _wires(r), _wires(r, "'"), r["q_l"]
    run, square = x2 - x1, y1 * y1
    added = (
        (x3 + x2 + x1) * run * run - y2 * y2 - square + 2 * sign * y1 * y2,
        (y1 + y3) * run + (x3 - x1) * (sign * y2 - y1),
    )
    doubled = (
        4 * square * (x3 + 2 * x1) - 9 * x1 * (square + 17),
        3 * x1 * x1 * (x1 - x3) - 2 * y1 * (y1 + y3),
    )
    return [a + r["q_m"] * (d - a) for a, d in zip(added, doubled, strict=True)]


def record(wires: Sequence[Any], c: Parameters) -> Any:
    return _weighted(wires[:3], c.record_weights)


def memory(r: Row, c: Parameters) -> Results:
    w, v, rom, ram = _wires(r), _wires(r, "'"), r["q_l"] * r["q_r"], r["q_o"]
    access = w[3] - record(w, c) - r["q_c"]
    next_access = v[3] - record(v, c)
    step = v[0] - w[0]
    same, timestamp = 1 - step, r["q_4"] * ((1 - step) * (v[1] - w[1]) - w[2])
    return (
        r["q_l"] * (timestamp - (r["q_r"] + r["q_m"]) * access) + ram * access * (access - 1),
        rom * same * (v[3] - w[3]),
        rom * step * (step - 1),
        ram * same * (v[2] - w[2]) * (1 - next_access),
        ram * step * (step - 1),
        ram * next_access * (next_access - 1),
    )


def non_native(r: Row, c: Parameters) -> Results:
    (w1, w2, w3, w4), (v1, v2, v3, v4) = _wires(r), _wires(r, "'")
    cross = w1 * v2 + v1 * w2
    joined = cross * 2**68 + v1 * v2
    products = r["q_o"] * (joined - w3 - w4) + r["q_m"] * (joined + w4 - v3 - v4)
    products = products + r["q_4"] * ((w1 * w4 + w2 * w3 - v3) * 2**68 - v4 + cross)
    limbs = r["q_4"] * (_digits([w1, w2, w3, v1, v2], 2**14) - w4) + r["q_m"] * (
        _digits([w3, w4, v1, v2, v3], 2**14) - v4
    )
    return [r["q_r"] * products + r["q_o"] * limbs]


def external(r: Row, c: Parameters) -> Results:
    after = poseidon2_t4.full_round(_wires(r), [r[name] for name in ("q_l", "q_r", "q_o", "q_4")])
    return [lane - wire for lane, wire in zip(after, _wires(r, "'"), strict=True)]


def internal(r: Row, c: Parameters) -> Results:
    return [
        lane - wire
        for lane, wire in zip(poseidon2_t4.partial_round(_wires(r), [r["q_l"]]), _wires(r, "'"), strict=True)
    ]


RELATIONS: dict[str, tuple[Callable[[Row, Parameters], Results], int, str]] = {
    "permutation": (permutation, 3, ""),
    "lookup": (lookup, 3, ""),
    "arithmetic": (arithmetic, 2, "q_arith"),
    "range": (delta_range, 4, "q_range"),
    "elliptic": (elliptic, 2, "q_elliptic"),
    "memory": (memory, 6, "q_memory"),
    "non-native": (non_native, 1, "q_nnf"),
    "external": (external, 4, "q_external"),
    "internal": (internal, 4, "q_internal"),
}
"""Each with its number of subrelations and its selector."""


def unused_without(zeros: set[str]) -> list[str]:
    """The relations that are 0 throughout, if these columns are. A prover skips them."""
    gates = [name for name, (_, _, selector) in RELATIONS.items() if selector in zeros]
    return gates + ["lookup"] * (zeros >= {"q_lookup", "inverses", "tags"})


@implements("ultrahonk.subrelations")
def subrelations(r: Row, c: Parameters, unused: Collection[str] = ()) -> Iterator[tuple[str, Any]]:
    """`unused` are relations that the caller knows to be 0 throughout."""
    for name, (relation, count, selector) in RELATIONS.items():
        values = (
            [0] * count
            if name in unused
            else [r[selector] * value if selector else value for value in relation(r, c)]
        )
        yield from ((f"{name}-{i}", value) for i, value in enumerate(values, start=1))


def in_order(flavour: Flavour, r: Row, c: Parameters, unused: Collection[str] = ()) -> dict[str, Any]:
    """The subrelations that the flavour's version has, in its order."""
    values = dict(subrelations(r, c, unused))
    names = [*flavour.rules.leading_subrelations, *values]
    return {name: values[name] for name in names if name not in flavour.rules.absent_subrelations}


@implements("ultrahonk.batching")
def batched(flavour: Flavour, r: Row, c: Parameters, alpha: int, unused: Collection[str] = ()) -> Any:
    """All subrelations as one value. `r` also holds `pow`."""
    values = in_order(flavour, r, c, unused)
    weights = zip(values.items(), F.powers(alpha, len(values)), strict=True)
    weighted = {
        name: value * weight for (name, value), weight in weights if name.rpartition("-")[0] not in unused
    }
    summed = weighted.pop("lookup-2", 0)
    return (sum(weighted.values()) * r["pow"] + summed) % F.p


def _wires(r: Row, mark: str = "") -> list[Any]:
    return [r[wire + mark] for wire in WIRES]


def _weighted(parts: Sequence[Any], weights: Sequence[int]) -> Any:
    return sum(part * weight for part, weight in zip(parts, weights, strict=True))


def _digits(digits: Sequence[Any], base: int) -> Any:
    return reduce(lambda total, digit: total * base + digit, reversed(digits))
