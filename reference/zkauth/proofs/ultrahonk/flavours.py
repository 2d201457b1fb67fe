"""The four flavours, and the order of the columns."""

from dataclasses import dataclass
from typing import Literal

from zkauth.conventions import implements
from zkauth.proofs.ultrahonk.versions import VERSION_5, VERSIONS, Release, Version

SIGMAS, IDS, TABLES, WIRES = ([f"{name}_{i}" for i in (1, 2, 3, 4)] for name in ("sigma", "id", "table", "w"))
GATES = ["q_arith", "q_range", "q_elliptic", "q_memory", "q_nnf", "q_external", "q_internal"]
FIXED = list(VERSION_5.fixed)
WITNESS = [*WIRES, "z", "inverses", "counts", "tags"]
SHIFTED = [*WIRES, "z"]
PAIRING_WORDS = VERSION_5.pairing_words


@implements("ultrahonk.columns")
@dataclass(frozen=True)
class Flavour:
    """The default is that of bb.js."""

    hash: Literal["keccak", "poseidon2"] = "poseidon2"
    zk: bool = True
    version: Release = "5.0.0"

    @property
    def rules(self) -> Version:
        """What its version does in its own way."""
        return VERSIONS[self.version]

    @property
    def old(self) -> bool:
        """Whether it is of a version before 5.0.0."""
        return self.rules is not VERSION_5

    @property
    def forgeable(self) -> bool:
        """Whether anyone can prove anything in it, because Libra's running sum is not opened at 1."""
        return self.zk and "A(1)" not in self.rules.libra_claims

    @property
    def fixed(self) -> list[str]:
        return list(self.rules.fixed)

    @property
    def columns(self) -> list[str]:
        return [*["mask"] * self.zk, *self.fixed, *WITNESS, *(f"{name}'" for name in SHIFTED)]

    @property
    def masks_first(self) -> bool:
        return self.zk and not self.rules.mask_comes_last

    @property
    def masks_last(self) -> bool:
        return self.zk and self.rules.mask_comes_last

    @property
    def evaluated(self) -> list[str]:
        """The columns whose values are in the message `evaluations`."""
        return self.columns[1:] if self.masks_last else self.columns

    @property
    def offset(self) -> int:
        return self.rules.offset

    @property
    def point_size(self) -> int:
        return 2 if self.hash == "keccak" else 4

    def rounds(self, k: int) -> int:
        return k if self.hash == "keccak" else self.rules.poseidon2_rounds

    def checked_rounds(self, k: int) -> int:
        if self.zk and not self.rules.checks_masked_padding:
            return k
        return self.rounds(k)

    def disabled_rows(self, n: int) -> range:
        """The rows that hold randomness, on which no relation is checked."""
        if not self.zk:
            return range(0)
        first = self.rules.disabled_bit * (n - 4)
        return range(first, first + 4)

    def proof_words(self, k: int) -> int:
        """The length of a proof for 2^k rows."""
        d = self.rounds(k)
        points = 8 + (d - 1) + 2  # The witness, the folds, and Shplonk's and KZG's.
        scalars = 8 * d + 41 + d  # The rounds, the evaluations, and `negatives`.
        if self.zk:
            points += 1 + 3  # The mask's, and Libra's.
            scalars += d + 1 + 6  # One more in each round, the mask's value, and Libra's.
        return self.rules.pairing_words + points * self.point_size + scalars
