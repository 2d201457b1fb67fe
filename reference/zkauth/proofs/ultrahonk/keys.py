"""From a circuit to its fixed columns and its keys."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from zkauth.conventions import implements, require
from zkauth.primitives.curve import Point
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.proofs.ultrahonk.flavours import FIXED, IDS, PAIRING_WORDS, SIGMAS, TABLES, Flavour
from zkauth.proofs.ultrahonk.setup import Setup
from zkauth.proofs.ultrahonk.transcript import hash_words, point_from, point_words, words_of

FIRST, SEPARATOR = 4, 2**28

Columns = dict[str, list[int]]


@dataclass(frozen=True)
class Gate:
    selectors: Mapping[str, int]
    wires: Sequence[int]
    record: Sequence[int] = ()


@dataclass(frozen=True, repr=False)
class Circuit:
    public: Sequence[int]
    gates: Sequence[Gate]
    table: Sequence[Sequence[int]] = ()
    pairing_words: Sequence[int] = (0,) * PAIRING_WORDS


def rows_of(circuit: Circuit) -> list[Gate]:
    """From row `FIRST` to the last."""
    public = [Gate({}, [variable, variable]) for variable in (*circuit.public, *circuit.pairing_words)]
    gates = [Gate({"q_arith": 1, "q_l": 1}, []), *public, *circuit.gates]
    gates += [Gate({}, [])] * (len(circuit.table) - len(gates))
    return [Gate(gate.selectors, [*gate.wires, 0, 0, 0, 0][:4], gate.record) for gate in gates]


@implements("ultrahonk.trace")
def fixed_columns(circuit: Circuit) -> Columns:
    rows, cells = rows_of(circuit), dict[int, list[tuple[int, int]]]()
    columns = {name: [0] * max(16, 1 << (FIRST + len(rows) - 1).bit_length()) for name in FIXED}
    columns["first"][FIRST] = columns["last"][FIRST + len(rows) - 1] = 1
    for i, gate in enumerate(rows, start=FIRST):
        for name, value in gate.selectors.items():
            columns[name][i] = value % F.p
        for j, variable in enumerate(gate.wires):
            cells.setdefault(variable, []).append((i, j))
    for cycle in cells.values():
        for (i, j), (row, wire) in zip(cycle, [*cycle[1:], cycle[0]], strict=True):
            columns[IDS[j]][i], columns[SIGMAS[j]][i] = SEPARATOR * j + i, SEPARATOR * wire + row
    for i in range(FIRST + 1, FIRST + 1 + len(circuit.public) + PAIRING_WORDS):
        columns["sigma_1"][i] = -(i + 1) % F.p
    for i, entry in enumerate(circuit.table, start=FIRST):
        for name, value in zip(TABLES, entry, strict=True):
            columns[name][i] = value % F.p
    return columns


@dataclass(frozen=True, repr=False)
class VerifyingKey:
    """What Barretenberg's `vk` file holds. `inputs` counts the pairing words."""

    hash: Literal["keccak", "poseidon2"]
    k: int
    inputs: int
    offset: int
    commitments: Sequence[Point]

    @classmethod
    def decode(cls, encoded: bytes) -> "VerifyingKey":
        """From the bytes of that file."""
        flavour = Flavour("keccak" if len(encoded) < 32 * 115 else "poseidon2")
        size = flavour.point_size
        require(
            len(encoded) == 32 * (3 + len(FIXED) * size),
            "ultrahonk.key-form",
            "length",
            found=f"a key of {len(encoded)} bytes",
            allowed="1888 or 3680 bytes, which are 59 or 115 words",
        )
        words = words_of(encoded)
        k, inputs, offset = words[:3]
        require(3 <= k <= 25, "ultrahonk.key-form", "size", found=k, allowed="a k from 3 to 25")
        rows = 2 ** min(k, 64)  # Even without that check, a stranger's k takes no memory.
        require(
            PAIRING_WORDS <= inputs <= rows,
            "ultrahonk.key-form",
            "inputs",
            found=inputs,
            allowed=f"from {PAIRING_WORDS} to 2^{k} public inputs, with the pairing words",
        )
        points = [point_from(words[3 + size * i :][:size]) for i in range(len(FIXED))]
        return cls(flavour.hash, k, inputs, offset, points)

    def encode(self) -> bytes:
        """As that file."""
        size = Flavour(self.hash).point_size
        return F.encode(
            self.k,
            self.inputs,
            self.offset,
            *(word for P in self.commitments for word in point_words(P, size)),
        )

    def digest(self) -> int:
        """The key's hash, with which a transcript starts."""
        return hash_words(self.hash, words_of(self.encode()))

    def flavour_of(self, proof: bytes) -> Flavour:
        """The flavour that a proof of this length has, or comes nearest to."""
        require(
            self.offset in (1, 5),
            "ultrahonk.version",
            "first-input",
            found=f"public inputs from row {self.offset}",
            allowed="from row 5 in 5.0.0, or from row 1 in 4.0.4",
        )
        flavours = (Flavour(self.hash, zk, "4.0.4" if self.offset == 1 else "5.0.0") for zk in (True, False))
        flavour = min(flavours, key=lambda each: abs(32 * each.proof_words(self.k) - len(proof)))
        if flavour.old:
            words = flavour.proof_words(self.k)
            require(
                len(proof) != 32 * (words + PAIRING_WORDS),
                "ultrahonk.version",
                "not-version-3",
                found=f"a proof of {words + PAIRING_WORDS} words, as in version 3",
                allowed=f"{words} words, as in 4.0.4",
            )
        return flavour


@dataclass(frozen=True, repr=False)
class ProvingKey:
    """The verifying key, with the circuit, its columns and the setup."""

    verifying_key: VerifyingKey
    circuit: Circuit
    fixed: Columns
    setup: Setup


def keygen(circuit: Circuit, setup: Setup, hash: Literal["keccak", "poseidon2"] = "poseidon2") -> ProvingKey:
    """The keys for version 5.0.0. One key serves with and without zero knowledge."""
    fixed = fixed_columns(circuit)
    sizes = len(fixed["first"]).bit_length() - 1, len(circuit.public) + PAIRING_WORDS, FIRST + 1
    return ProvingKey(
        VerifyingKey(hash, *sizes, [setup.commit(fixed[name]) for name in FIXED]), circuit, fixed, setup
    )
