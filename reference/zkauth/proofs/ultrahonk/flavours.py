"""The four flavours, the two versions, and the order of the columns."""

from dataclasses import dataclass
from typing import Literal

from zkauth.conventions import implements

SIGMAS, IDS, TABLES, WIRES = ([f"{name}_{i}" for i in (1, 2, 3, 4)] for name in ("sigma", "id", "table", "w"))
GATES = ["q_arith", "q_range", "q_elliptic", "q_memory", "q_nnf", "q_external", "q_internal"]
FIXED = [
    *SIGMAS,
    *IDS,
    "first",
    "last",
    "q_lookup",
    *TABLES,
    "q_m",
    "q_r",
    "q_o",
    "q_c",
    "q_l",
    "q_4",
    *GATES,
]
WITNESS = [*WIRES, "z", "inverses", "counts", "tags"]
SHIFTED = [*WIRES, "z"]
PAIRING_WORDS = 8

_FIXED_4 = [
    "q_m",
    "q_c",
    "q_l",
    "q_r",
    "q_o",
    "q_4",
    "q_lookup",
    *GATES,
    *SIGMAS,
    *IDS,
    *TABLES,
    "first",
    "last",
]


@implements("ultrahonk.columns", "ultrahonk.version-4")
@dataclass(frozen=True)
class Flavour:
    """The default is that of bb.js."""

    hash: Literal["keccak", "poseidon2"] = "poseidon2"
    zk: bool = True
    version: Literal["5.0.0", "4.0.4"] = "5.0.0"

    @property
    def old(self) -> bool:
        return self.version == "4.0.4"

    @property
    def fixed(self) -> list[str]:
        return _FIXED_4 if self.old else FIXED

    @property
    def columns(self) -> list[str]:
        return [*["mask"] * self.zk, *self.fixed, *WITNESS, *(f"{name}'" for name in SHIFTED)]

    @property
    def offset(self) -> int:
        return 1 if self.old else 5

    @property
    def point_size(self) -> int:
        return 2 if self.hash == "keccak" else 4

    def rounds(self, k: int) -> int:
        return k if self.hash == "keccak" else 28 if self.old else 25

    def checked_rounds(self, k: int) -> int:
        return k if self.old and self.zk else self.rounds(k)

    def disabled_rows(self, n: int) -> range:
        """The rows that hold randomness, on which no relation is checked."""
        if not self.zk:
            return range(0)
        return range(n - 4, n) if self.old else range(4)

    def proof_words(self, k: int) -> int:
        d, zk = self.rounds(k), self.zk
        return PAIRING_WORDS + (9 + d + 4 * zk) * self.point_size + (9 + zk) * d + 41 + 7 * zk
