"""From a circuit to its fixed columns and its keys."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from zkauth.conventions import implements, require
from zkauth.primitives.curve import Point
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.proofs.ultrahonk.flavours import FIXED, IDS, PAIRING_WORDS, SIGMAS, TABLES, Flavour
from zkauth.proofs.ultrahonk.messages import has_point
from zkauth.proofs.ultrahonk.setup import Setup
from zkauth.proofs.ultrahonk.transcript import Place, hash_words, point_from, point_words, words_of
from zkauth.proofs.ultrahonk.versions import VERSIONS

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
        require(
            3 <= k <= 25,
            "ultrahonk.key-form",
            "size",
            found=f"a key whose k is {k}",
            allowed="a k from 3 to 25",
        )
        rows = 2 ** min(k, 64)  # Even without that check, a stranger's k takes no memory.
        require(
            PAIRING_WORDS <= inputs <= rows,
            "ultrahonk.key-form",
            "inputs",
            found=f"a key that counts {inputs} public inputs",
            allowed=f"from {PAIRING_WORDS} to 2^{k} public inputs, with the pairing words",
        )
        points = []
        for i in range(len(FIXED)):
            start = 3 + size * i
            with Place(f"commitment {i}, at words {start} to {start + size - 1} of the key"):
                points.append(point_from(words[start : start + size]))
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

    def flavours(self) -> list[Flavour]:
        """All that a proof under this key can have, one for each length, the newest version first."""
        return [flavour for flavour in self._flavours_on_its_row() if self._has_room_for(flavour)]

    def flavour_of(self, proof: bytes) -> Flavour:
        """The flavour that a proof of this length has, or comes nearest to. `verify` has the last word."""
        rows = {version.offset for version in VERSIONS.values()}
        require(
            self.offset in rows,
            "ultrahonk.version",
            "first-input",
            found=f"a key whose public inputs start on row {self.offset}",
            allowed="row 5 in 5.0.0, or row 1 in 4.x and 3.x",
        )
        without_room = [each for each in self._flavours_on_its_row() if not self._has_room_for(each)]
        require(
            len(proof) not in [32 * each.proof_words(self.k) for each in without_room],
            "ultrahonk.version",
            "not-version-3",
            found=f"a proof of {len(proof) // 32} words, as in 3.x, for a key that counts {self.inputs} inputs",
            allowed="such a proof only for a key that counts its 16 pairing words",
        )
        # Even a key that no version takes has a nearest flavour.
        flavours = self.flavours() or [Flavour(self.hash, zk) for zk in (True, False)]
        nearest = min(flavours, key=lambda each: abs(32 * each.proof_words(self.k) - len(proof)))
        early = Flavour(self.hash, zk=True, version="3.0.0-nightly")
        return early if self._is_laid_out_as(early, proof) else nearest

    def _is_laid_out_as(self, early: Flavour, proof: bytes) -> bool:
        """An early build's proof is as long as one of 3.x. It has a point where that has random scalars."""
        if self.offset != early.offset or len(proof) != 32 * early.proof_words(self.k):
            return False
        return has_point(early, self.k, proof, "libra_a")

    def _flavours_on_its_row(self) -> list[Flavour]:
        releases = [release for release, version in VERSIONS.items() if version.offset == self.offset]
        flavours = [Flavour(self.hash, zk, release) for release in releases for zk in (True, False)]
        return [flavour for flavour in flavours if not flavour.rules.mask_comes_last]

    def _has_room_for(self, flavour: Flavour) -> bool:
        """A key counts the pairing words among its public inputs."""
        return flavour.rules.pairing_words <= self.inputs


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
