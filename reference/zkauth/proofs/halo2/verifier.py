"""The verifier."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

from zkauth.conventions import Observer, implements, require, unobserved
from zkauth.primitives.curve import Point
from zkauth.primitives.multiplication import multi_scalar
from zkauth.primitives.pasta import FP, VESTA
from zkauth.primitives.polynomial import Domain
from zkauth.proofs.halo2.commitment import Blinded, generators
from zkauth.proofs.halo2.constraints import (
    ACTIVE,
    FIRST,
    LAST,
    QUOTIENT,
    Challenges,
    Name,
    Opening,
    X,
    composition,
    evaluation_order,
    label,
    opening_order,
)
from zkauth.proofs.halo2.keys import DELTA, Table, VerifyingKey
from zkauth.proofs.halo2.messages import decode_proof
from zkauth.proofs.halo2.multiopen import Claims, check_all
from zkauth.proofs.halo2.pinned import key_digest
from zkauth.proofs.halo2.system import System
from zkauth.proofs.halo2.transcript import Reader, Transcript, check_not_identity


def check_instances(system: System, instances: Sequence[Table]) -> None:
    """Refuse public inputs that do not fit the key. The facts say circuit for witness, as Halo2's users do."""
    require(
        len(instances) > 0,
        "halo2.instances",
        "witnesses",
        found="the inputs of no circuit",
        allowed="at least one",
    )
    for w, table in enumerate(instances):
        require(
            len(table) == system.columns["Instance"],
            "halo2.instances",
            "columns",
            found=f"circuit {w} has {len(table)} instance columns",
            allowed=system.columns["Instance"],
        )
        for i, column in enumerate(table):
            require(
                len(column) <= system.usable,
                "halo2.instances",
                "length",
                found=f"instance column {i} of circuit {w} has {len(column)} values",
                allowed=f"at most {system.usable}",
            )
            for row, value in enumerate(column):
                require(
                    0 <= value < FP.p,
                    "halo2.instances",
                    "element",
                    found=f"instance column {i}, row {row}, of circuit {w} is outside the field",
                    allowed="0 to p − 1",
                )


@implements("halo2.instance-commitments")
def begin(transcript: Transcript, key: VerifyingKey, instances: Sequence[Table]) -> dict[Name, Point]:
    """Absorb the statement, as the prover does too. Returns the commitments to the instance columns."""
    system = key.system
    transcript.absorb_scalar("key", key_digest(key))
    transcript.report_scalar("degree", system.degree)
    transcript.report_scalar("usable-rows", system.usable)
    transcript.report_scalar("chunks", len(system.chunks))
    transcript.report_point("last-generator", generators(system.n)[-1])

    commitments = {}
    for w, table in enumerate(instances):
        for i, column in enumerate(table):
            name = ("Instance", w, i)
            values = [*column, *[0] * (system.n - len(column))]
            commitments[name] = Blinded(Domain(FP, system.n).interpolate(values)).commit()
            check_not_identity(label(name), commitments[name])
            transcript.absorb_point(label(name), commitments[name])
    return commitments


@dataclass(frozen=True)
class _Messages:
    """The proof up to the multi-opening, with the challenges that it drew."""

    commitments: dict[Name, Point]
    drawn: Challenges
    x: int
    values: dict[Opening, int]


@implements("halo2.message-order")
def _read_messages(transcript: Reader, system: System, witnesses: int) -> _Messages:
    commitments: dict[Name, Point] = {}

    def receive(kinds: Sequence[str], count: int, witnesses: int) -> None:
        for w, i, kind in product(range(witnesses), range(count), kinds):
            commitments[kind, w, i] = transcript.point(label((kind, w, i)))

    receive(["Advice"], system.columns["Advice"], witnesses)
    theta = transcript.challenge("theta")
    receive(["A", "S"], len(system.lookups), witnesses)
    beta = transcript.challenge("beta")
    gamma = transcript.challenge("gamma")
    receive(["Z"], len(system.chunks), witnesses)
    receive(["Y"], len(system.lookups), witnesses)
    receive(["random"], 1, witnesses=1)
    y = transcript.challenge("y")
    receive(["h"], system.degree - 1, witnesses=1)
    x = transcript.challenge("x")

    values = {}
    for name, r in evaluation_order(system, witnesses):
        values[name, r] = transcript.scalar(f"{label(name)}@{r}")
    return _Messages(commitments, Challenges(theta, beta, gamma, y), x, values)


@implements("halo2.lagrange-values")
def _row_selectors(system: System, x: int) -> dict[Opening, int]:
    """ℓ₀, ℓᵤ and ℓₐ at x."""
    n = system.n
    omega = FP.root_of_unity(n)
    vanishing = pow(x, n, FP.p) - 1

    def lagrange(row: int) -> int:
        point = pow(omega, row, FP.p)
        return vanishing * point * FP.inverse(n * (x - point)) % FP.p

    last = lagrange(system.usable)
    blinding = sum(lagrange(row) for row in range(system.usable + 1, n))
    return {(FIRST, 0): lagrange(0), (LAST, 0): last, (ACTIVE, 0): 1 - last - blinding}


@implements("halo2.quotient")
def _quotient(transcript: Reader, system: System, witnesses: int, sent: _Messages) -> tuple[int, Point]:
    """The value that h has at x if every constraint holds, and the commitment that has to open to it."""
    selectors = _row_selectors(system, sent.x)
    transcript.report_scalar("lagrange-first", selectors[FIRST, 0])
    transcript.report_scalar("lagrange-last", selectors[LAST, 0])
    transcript.report_scalar("lagrange-active", selectors[ACTIVE, 0])
    transcript.report_scalar("delta", DELTA)

    known = sent.values | selectors | {(X, 0): sent.x}
    total = composition(
        system, witnesses, lambda name, r: known[name, r], sent.drawn, report=transcript.report_scalar
    )
    transcript.report_scalar("composition", total)

    x_to_n = pow(sent.x, system.n, FP.p)
    value = total * FP.inverse(x_to_n - 1) % FP.p
    pieces = [sent.commitments["h", 0, i] for i in range(system.degree - 1)]
    commitment = multi_scalar(VESTA, FP.powers(x_to_n, len(pieces)), pieces)
    transcript.report_scalar("quotient-value", value)
    transcript.report_point("quotient-commitment", commitment)
    return value, commitment


def _claims(transcript: Reader, system: System, witnesses: int, x: int, values: dict[Opening, int]) -> Claims:
    """Each value, under its polynomial and the point that its rotation stands for."""
    omega = FP.root_of_unity(system.n)
    claims = {}
    for i, (name, r) in enumerate(opening_order(system, witnesses)):
        point = x * pow(omega, r % system.n, FP.p) % FP.p
        claims[name, point] = values[name, r]
        transcript.report_scalar(f"claim[{i}]", values[name, r])
    return claims


def verify(
    key: VerifyingKey, instances: Sequence[Table], proof: bytes, *, observe: Observer = unobserved
) -> None:
    """Return if `proof` is good for these instance columns, one table a witness; raise `Rejected` otherwise."""
    system = key.system
    witnesses = len(instances)
    check_instances(system, instances)
    decoded = decode_proof(system, witnesses, proof)

    transcript = Reader(decoded.points, decoded.scalars, observe)
    commitments = begin(transcript, key, instances)
    commitments |= {("Fixed", 0, i): P for i, P in enumerate(key.fixed)}
    commitments |= {("sigma", 0, j): P for j, P in enumerate(key.sigmas)}
    sent = _read_messages(transcript, system, witnesses)
    commitments |= sent.commitments

    h_at_x, commitments[QUOTIENT] = _quotient(transcript, system, witnesses, sent)
    claims = _claims(transcript, system, witnesses, sent.x, sent.values | {(QUOTIENT, 0): h_at_x})
    check_all(transcript, system.k, commitments, claims)
