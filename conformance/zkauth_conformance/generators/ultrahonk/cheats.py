"""Dishonest provers. Each convinces a verifier that lacks one subrelation, one hash or one comparison."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import Any
from unittest.mock import patch

from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.polynomial import Polynomial
from zkauth.proofs.ultrahonk import Flavour, columns, relations
from zkauth.proofs.ultrahonk.keys import FIRST, Columns
from zkauth.proofs.ultrahonk.libra import Libra
from zkauth.proofs.ultrahonk.relations import RELATIONS, Parameters, Row
from zkauth.proofs.ultrahonk.sumcheck import Masking, prove_rounds
from zkauth.proofs.ultrahonk.transcript import Transcript, Writer
from zkauth_conformance.generators.ultrahonk.edits import other_element
from zkauth_conformance.generators.ultrahonk.forging import Plan
from zkauth_conformance.operations.ultrahonk import Claim

SUBRELATIONS = [f"{name}-{i + 1}" for name, (_, count, _) in RELATIONS.items() for i in range(count)]
NEEDS_DISABLED_ROWS = "permutation-3"
"""Without zero knowledge, the row before the first holds z to 0 anyway."""
UNHASHED = {
    **dict.fromkeys(("key", "inputs", "pairing_words", "mask", "w_1", "w_2", "w_3"), "sumcheck-round"),
    **dict.fromkeys(("counts", "tags", "w_4", "inverses", "z"), "sumcheck-round"),
    **dict.fromkeys(("libra_g", "libra_sum", "round"), "sumcheck-round"),
    **dict.fromkeys(("evaluations", "libra_value", "libra_a", "libra_q", "fold"), "libra"),
    **dict.fromkeys(("negatives", "libra_openings", "shplonk"), "opening"),
}
"""All that is hashed, with the first check that a proof with zero knowledge fails if its prover left it out."""


def lacking(omitted: str) -> AbstractContextManager[object]:
    """Prover and verifier take that subrelation as 0."""
    honest = relations.subrelations

    def weaker(*arguments: Any) -> Iterator[tuple[str, Any]]:
        return ((name, value * (name != omitted)) for name, value in honest(*arguments))

    return patch.object(relations, "subrelations", weaker)


def forgetting(label: str) -> AbstractContextManager[object]:
    """Prover and verifier do not hash the messages of that name."""
    absorb = Transcript.absorb
    return patch.object(
        Transcript,
        "absorb",
        lambda self, name, words: name.partition("[")[0] == label or absorb(self, name, words),
    )


def not_hashing(label: str, plan: Plan) -> Claim:
    """A proof whose transcript leaves out the messages of that name."""
    with forgetting(label):
        return plan.forge()


def fault_for(subrelation: str) -> str:
    """The fault that a trace needs for `without`."""
    return "lookup" if subrelation in ("lookup-1", "lookup-2") else subrelation


def without(subrelation: str, plan: Plan) -> Claim:
    """A proof of a trace on which that subrelation alone fails."""
    false_input = replace(plan, inputs=other_element(0))
    with lacking(subrelation):
        match subrelation:
            case "permutation-1":
                return false_input.forge()
            case "permutation-2":
                return replace(plan, fixed=_with_late_last).forge(grand_product=_restarting)
            case "permutation-3":
                return false_input.forge(grand_product=_scaled)
            case "lookup-1":
                return plan.forge(lookup_inverses=lambda given, _: [0] * len(given["first"]))
            case "lookup-3":
                return plan.forge(lookup_counts=_with_stray_tag)
        return plan.forge()


def hiding_until(first_honest: int | None, plan: Plan) -> Claim:
    """A proof of a false trace whose rounds before `first_honest`, or else all, meet their targets.

    The relations add up to some s instead of 0. Taking s/2 from the first round's polynomial mends its sum,
    and leaves the next target s/2 too low. So round i takes s/2^(i+1), and the first honest round fails.
    """

    def moved_rounds(
        transcript: Writer,
        flavour: Flavour,
        given: Columns,
        drawn: Parameters,
        alpha: int,
        g: int,
        masking: Masking,
        rounds: int,
    ) -> tuple[list[int], Row]:
        trial = Writer(flavour.hash)
        prove_rounds(trial, flavour, given, drawn, alpha, g, lambda u, x: 0, 1)
        s = sum(F.decode_all(trial.proof[:64]))
        moved = range(rounds if first_honest is None else first_honest)

        def hiding(u: Sequence[int], x: int) -> int:
            taken = s * F.inverse(2 ** (len(u) + 1)) if len(u) in moved else 0
            return masking(u, x) - taken

        return prove_rounds(transcript, flavour, given, drawn, alpha, g, hiding, rounds)

    return plan.forge(prove_rounds=moved_rounds)


class NoQuotient(Libra):
    """It commits to 1 in place of the quotient."""

    def argument(self, u: Sequence[int]) -> tuple[Polynomial, Polynomial]:
        return super().argument(u)[0], [1]


def _with_late_last(fixed: Columns) -> Columns:
    """In an honest layout the first subrelation implies the second, so this key marks two more rows."""
    return fixed | {"last": [*fixed["last"][:-2], F.p - 1, 1]}


def _restarting(given: Columns, drawn: Parameters) -> list[int]:
    return [*columns.grand_product(given, drawn)[:-1], drawn.delta]


def _scaled(given: Columns, drawn: Parameters) -> list[int]:
    """The product starts from whatever makes it end at δ."""
    z, last = columns.grand_product(given, drawn), given["last"].index(1)
    own, moved = relations.permutation_factors({name: column[last] for name, column in given.items()}, drawn)
    scale = drawn.delta * moved * F.inverse(z[last] * own)
    return [(scale - 1 if i == FIRST else scale * value) % F.p for i, value in enumerate(z)]


def _with_stray_tag(given: Columns) -> Columns:
    counted = columns.lookup_counts(given)
    return counted | {"tags": [*counted["tags"][:-1], 2]}
