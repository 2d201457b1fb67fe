"""What differs between the major versions of Barretenberg. All other modules read it from here."""

from dataclasses import dataclass, replace
from typing import Literal

from zkauth.conventions import implements

Release = Literal["5.0.0", "4.0.4", "3.0.3", "3.0.0-nightly"]
"""One release stands for each major version, and one more for the early builds of 3.x."""

_COPIES = "sigma_1", "sigma_2", "sigma_3", "sigma_4", "id_1", "id_2", "id_3", "id_4"
_TABLES = "table_1", "table_2", "table_3", "table_4"
_GATES = "q_arith", "q_range", "q_elliptic", "q_memory", "q_nnf", "q_external", "q_internal"


@dataclass(frozen=True)
class Power:
    """A challenge, by its name, to some power."""

    challenge: str
    exponent: int = 1


@implements("ultrahonk.version-4", "ultrahonk.version-3")
@dataclass(frozen=True, repr=False)
class Version:
    """One column of the table of differences."""

    label: str
    """What to call it in front of people."""
    offset: int
    """The row of the first public input."""
    fixed: tuple[str, ...]
    """The key's columns, in order."""
    poseidon2_rounds: int
    """The rounds of a sumcheck with Poseidon2, whatever the circuit's size."""
    checks_masked_padding: bool
    """Whether the rounds after the kth are checked in a proof with zero knowledge."""
    leading_subrelations: tuple[str, ...]
    """Those that are moved to the front."""
    absent_subrelations: tuple[str, ...]
    disabled_bit: int
    """Every bit of a disabled row's number but the lowest two: 0 for the first four rows, 1 for the last."""
    libra_claims: tuple[str, ...]
    """What is opened of Libra's polynomials, in order."""
    libra_gap: int
    """The powers of ν that are skipped before those claims."""
    etas: int
    """How many challenges are drawn as `eta`."""
    record_weights: tuple[Power, Power, Power]
    """Of the three parts of a memory record."""
    lookup_weights: tuple[Power, Power, Power]
    """Of the last three parts of a table's entry. The first has the weight 1."""
    pairing_words: int
    """The words of the two deferred points together."""
    defers_identity: bool
    """Whether the deferred points may be the identity, which is zeros."""
    challenge_bits: int
    """So many low bits of a hash are a challenge."""
    mask_comes_last: bool
    """Whether the column `mask` and its value are sent after the sumcheck, and not with the other columns."""


VERSION_5 = Version(
    label="5.0.0",
    offset=5,
    fixed=(
        *_COPIES,
        "first",
        "last",
        "q_lookup",
        *_TABLES,
        "q_m",
        "q_r",
        "q_o",
        "q_c",
        "q_l",
        "q_4",
        *_GATES,
    ),
    poseidon2_rounds=25,
    checks_masked_padding=True,
    leading_subrelations=(),
    absent_subrelations=(),
    disabled_bit=0,
    libra_claims=("G(r)", "A(ζr)", "A(r)", "A(1)", "Q(r)"),
    libra_gap=0,
    etas=1,
    record_weights=(Power("eta"), Power("eta", 2), Power("eta", 3)),
    lookup_weights=(Power("beta"), Power("beta", 2), Power("beta", 3)),
    pairing_words=8,
    defers_identity=True,
    challenge_bits=127,
    mask_comes_last=False,
)

VERSION_4 = replace(
    VERSION_5,
    label="4.x",
    offset=1,
    fixed=(
        "q_m",
        "q_c",
        "q_l",
        "q_r",
        "q_o",
        "q_4",
        "q_lookup",
        *_GATES,
        *_COPIES,
        *_TABLES,
        "first",
        "last",
    ),
    poseidon2_rounds=28,
    checks_masked_padding=False,
    leading_subrelations=("arithmetic-1", "arithmetic-2"),
    absent_subrelations=("permutation-3",),
    disabled_bit=1,
    libra_claims=("G(r)", "A(ζr)", "A(r)", "Q(r)"),
    libra_gap=2,
)

VERSION_3 = replace(
    VERSION_4,
    label="3.x",
    etas=3,
    record_weights=(Power("eta"), Power("eta_2"), Power("eta_3")),
    lookup_weights=(Power("eta"), Power("eta_2"), Power("eta_3")),
    pairing_words=16,
    defers_identity=False,
)

EARLY_VERSION_3 = replace(VERSION_3, challenge_bits=128, mask_comes_last=True)

VERSIONS: dict[Release, Version] = {
    "5.0.0": VERSION_5,
    "4.0.4": VERSION_4,
    "3.0.3": VERSION_3,
    "3.0.0-nightly": EARLY_VERSION_3,
}
"""The newest first."""
