"""The verifier."""

from collections.abc import Sequence

from zkauth.conventions import Observer, implements, require, unobserved
from zkauth.primitives.curve import Point
from zkauth.primitives.pasta import FP
from zkauth.primitives.polynomial import Domain
from zkauth.proofs.halo2.commitment import Blinded, Terms
from zkauth.proofs.halo2.constraints import (
    ACTIVE,
    FIRST,
    LAST,
    QUOTIENT,
    RANDOM,
    Challenges,
    Name,
    X,
    composition,
    evaluation_order,
    label,
    opening_order,
)
from zkauth.proofs.halo2.keys import Table, VerifyingKey
from zkauth.proofs.halo2.multiopen import check_all
from zkauth.proofs.halo2.pinned import key_digest
from zkauth.proofs.halo2.system import System
from zkauth.proofs.halo2.transcript import Reader, Transcript


def _check_instances(system: System, instances: Sequence[Table]) -> None:
    require(len(instances) > 0, "halo2.instances", "witnesses", found="no witness", allowed="at least one")
    for w, table in enumerate(instances):
        require(
            len(table) == system.columns["Instance"],
            "halo2.instances",
            "columns",
            found=f"witness {w} has {len(table)} instance columns",
            allowed=system.columns["Instance"],
        )
        for i, column in enumerate(table):
            require(
                len(column) <= system.usable,
                "halo2.instances",
                "length",
                found=f"column {i} of witness {w} has {len(column)} values",
                allowed=f"at most {system.usable}",
            )
            for row, value in enumerate(column):
                require(
                    0 <= value < FP.p,
                    "halo2.instances",
                    "element",
                    found=f"row {row} of column {i} of witness {w} is outside the field",
                    allowed="0 to p − 1",
                )


def begin(transcript: Transcript, key: VerifyingKey, instances: Sequence[Table]) -> dict[Name, Point]:
    """The commitments to the instance columns."""
    system, commitments = key.system, {}
    _check_instances(system, instances)
    transcript.absorb_scalar("key", key_digest(key))
    for w, table in enumerate(instances):
        for i, column in enumerate(table):
            values = [*column, *[0] * (system.n - len(column))]
            commitments["Instance", w, i] = Blinded(Domain(FP, system.n).interpolate(values)).commit()
            transcript.absorb_point(label(("Instance", w, i)), commitments["Instance", w, i])
    return commitments


@implements("halo2.message-order")
def verify(
    key: VerifyingKey, instances: Sequence[Table], proof: bytes, *, observe: Observer = unobserved
) -> None:
    """Return if `proof` is good for these instance columns, one table a witness; raise `Rejected` otherwise."""
    system, transcript, n, p = key.system, Reader(proof, observe), key.system.n, FP.p
    points = begin(transcript, key, instances)
    points |= {
        (kind, 0, i): P
        for kind, given in (("Fixed", key.fixed), ("sigma", key.sigmas))
        for i, P in enumerate(given)
    }

    def receive(kinds: Sequence[str], count: int, witnesses: int = len(instances)) -> None:
        for name in ((kind, w, i) for w in range(witnesses) for i in range(count) for kind in kinds):
            points[name] = transcript.point(label(name))

    receive(["Advice"], system.columns["Advice"])
    theta = transcript.challenge("theta")
    receive("AS", len(system.lookups))
    beta, gamma = transcript.challenge("beta"), transcript.challenge("gamma")
    receive("Z", len(system.chunks))
    receive("Y", len(system.lookups))
    receive([RANDOM[0]], 1, witnesses=1)
    drawn = Challenges(theta, beta, gamma, transcript.challenge("y"))
    receive("h", system.degree - 1, witnesses=1)
    x, omega = transcript.challenge("x"), FP.root_of_unity(n)
    values = {
        (name, r): transcript.scalar(f"{label(name)}@{r}")
        for name, r in evaluation_order(system, len(instances))
    }

    vanishing = pow(x, n, p) - 1
    first, last, *blinding = (
        vanishing * row * FP.inverse(n * (x - row)) % p
        for row in (pow(omega, i, p) for i in (0, *range(system.usable, n)))
    )
    values |= {(FIRST, 0): first, (LAST, 0): last, (ACTIVE, 0): 1 - last - sum(blinding), (X, 0): x}
    values[QUOTIENT, 0] = (
        composition(system, len(instances), lambda *at: values[at], drawn) * FP.inverse(vanishing) % p
    )
    commitments: dict[Name, Terms] = {name: [(1, P)] for name, P in points.items()}
    commitments[QUOTIENT] = [(pow(x, n * i, p), points["h", 0, i]) for i in range(system.degree - 1)]
    claims = {
        (name, x * pow(omega, r % n, p) % p): values[name, r]
        for name, r in opening_order(system, len(instances))
    }
    check_all(transcript, system.k, commitments, claims)
