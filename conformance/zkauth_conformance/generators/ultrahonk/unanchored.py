"""A proof of anything, for a verifier that does not open Libra's running sum at 1.

The identity alone leaves A(1) free. So the prover sends rounds of zeros, and then claims whichever value of
the mask makes the relations fit.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import prod

from zkauth.conventions import unobserved
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.polynomial import Polynomial
from zkauth.primitives.randomness import Randomness
from zkauth.proofs.ultrahonk import Flavour, ProvingKey, VerifyingKey, relations
from zkauth.proofs.ultrahonk.columns import with_shifts
from zkauth.proofs.ultrahonk.flavours import FIXED
from zkauth.proofs.ultrahonk.libra import SIZE, ZETA, masked, quotient
from zkauth.proofs.ultrahonk.prover import Prover
from zkauth.proofs.ultrahonk.relations import Parameters
from zkauth.proofs.ultrahonk.sumcheck import enabled_at, fold
from zkauth.proofs.ultrahonk.verifier import begin, delta_of
from zkauth.proofs.ultrahonk.versions import Release
from zkauth_conformance.generators.ultrahonk.designs import cancelling_words


def forge(
    key: ProvingKey, inputs: Sequence[int], version: Release, randomness: Randomness
) -> tuple[VerifyingKey, bytes]:
    """The Keccak key in that version's form, and a proof that uses no witness."""
    flavour, points = (
        Flavour("keccak", True, version),
        dict(zip(FIXED, key.verifying_key.commitments, strict=True)),
    )
    public = replace(
        key.verifying_key,
        inputs=len(inputs) + flavour.rules.pairing_words,
        offset=flavour.offset,
        commitments=[points[name] for name in flavour.fixed],
    )
    prover = Prover(replace(key, verifying_key=public), True, randomness, unobserved)
    prover.flavour, transcript, G = flavour, prover.transcript, masked([], 2, randomness)
    drawn, alpha, g = _commit_to_zeros(prover, inputs)
    prover.send("libra_g", G)
    transcript.scalars("libra_sum", [0])
    factor, u, columns = transcript.challenge("libra"), list[int](), prover.columns
    for i in range(public.k):
        transcript.scalars(f"round[{i}]", [0] * 9)
        u.append(transcript.challenge(f"u[{i}]"))
        columns = {name: fold(column, u[-1]) for name, column in columns.items()}
    row = {name: column[0] for name, column in columns.items()}
    weight = prod(1 + x * (pow(g, 2**i, F.p) - 1) for i, x in enumerate(u))
    enabled = enabled_at(flavour, u)
    value = (
        -relations.batched(flavour, row | {"pow": weight}, drawn, alpha) * enabled * F.inverse(factor) % F.p
    )
    transcript.scalars("evaluations", [row[name] for name in flavour.columns])
    transcript.scalars("libra_value", [value])
    prover.send("libra_a", A := _jumping_to(value, randomness))
    prover.send("libra_q", quotient(u, G, A, value))
    prover.send_opening(u, row)
    return public, transcript.proof


def _commit_to_zeros(prover: Prover, inputs: Sequence[int]) -> tuple[Parameters, int, int]:
    transcript = prover.transcript
    version = prover.flavour.rules
    zeros = [0] * len(prover.columns["first"])
    words = [0] * version.pairing_words
    if not version.defers_identity:
        words = cancelling_words(prover.key.setup, version.pairing_words, prover.randomness)

    def send(*names: str) -> None:
        for name in names:
            prover.send_column(name, zeros)

    begin(transcript, prover.key.verifying_key, inputs)
    transcript.scalars("pairing_words", words)
    prover.send("mask", zeros)
    send("w_1", "w_2", "w_3")
    etas = transcript.several("eta", version.etas)
    send("counts", "tags", "w_4")
    beta, gamma = transcript.challenges("beta")
    send("inverses", "z")
    alpha = transcript.challenge("alpha")
    g = transcript.challenge("gate")
    prover.columns = with_shifts(prover.columns) | {"mask": zeros}
    delta = delta_of(prover.flavour, [*inputs, *words], beta, gamma)
    return Parameters.of(version, etas, beta, gamma, delta), alpha, g


def _jumping_to(value: int, randomness: Randomness) -> Polynomial:
    """At 1 the identity is A(1) + (1 − 1/ζ)(A(ζ) − A(1)) = 0, which has this solution too."""
    return masked([value * (1 - ZETA) % F.p, *[value] * (SIZE - 1)], 3, randomness)
