"""Seeded proofs."""

from zkauth.primitives.randomness import Randomness
from zkauth.profiles.stark.statement import POSEIDON2, SHA256, TOY, parameters_of
from zkauth_conformance.generators.drawing import until
from zkauth_conformance.generators.field import plus_p
from zkauth_conformance.generators.stark.statements import some_statement
from zkauth_conformance.operations.stark.proof import Witnessed, prove
from zkauth_conformance.vectors.recipes import accepts, invalid_variant, rejects

EXACT = ("stark.proof", "stark.draw-order", "stark.transcript-order", "stark.encoding")
STAGES = (
    "stark.air",
    "stark.trace",
    "stark.composition",
    "stark.evaluations",
    "fri.layer-tree",
    "stark.trace-mask",
    "stark.quotient",
    "stark.segment-mask",
    "stark.salts",
    "stark.deep",
)


@accepts(prove, *EXACT, *STAGES, name="toy/login")
def toy(randomness: Randomness) -> Witnessed:
    """Every step is a few small numbers. Start here."""
    return some_statement(randomness, TOY)


def _steps(statement: Witnessed) -> list[tuple[str, bytes]]:
    steps: list[tuple[str, bytes]] = []
    prove(statement, lambda name, value: steps.append((name, value)))
    return steps


def _first_z(statement: Witnessed) -> int:
    return next(int.from_bytes(value) for name, value in _steps(statement) if name == "z[0]")


@accepts(prove, "stark.out-of-domain", name="toy/z-in-trace-domain")
def z_in_trace_domain(randomness: Randomness) -> Witnessed:
    """The first z would open a row of the trace, so another is drawn."""
    return until(
        lambda: some_statement(randomness, TOY), lambda s: _first_z(s) in parameters_of(TOY).air.domain
    )


@accepts(prove, "stark.out-of-domain", name="toy/z-in-evaluation-domain")
def z_in_evaluation_domain(randomness: Randomness) -> Witnessed:
    """The first z is a point of the evaluation domain, so another is drawn."""
    return until(lambda: some_statement(randomness, TOY), lambda s: _first_z(s) in parameters_of(TOY).domain)


@accepts(prove, "stark.out-of-domain", name="toy/z-zero")
def z_zero(randomness: Randomness) -> Witnessed:
    """The first z is 0, so another is drawn."""
    return until(lambda: some_statement(randomness, TOY), lambda s: _first_z(s) == 0)


@accepts(prove, "stark.indices", name="toy/index-repeated")
def index_repeated(randomness: Randomness) -> Witnessed:
    """Both queries draw one index, so each opening has one leaf."""

    def repeats(statement: Witnessed) -> bool:
        steps = dict(_steps(statement))
        return steps["index[0]"] == steps["index[1]"]

    return until(lambda: some_statement(randomness, TOY), repeats)


@accepts(prove, *EXACT, *STAGES, name="sha256/login")
def sha256(randomness: Randomness) -> Witnessed:
    """A login in the default suite."""
    return some_statement(randomness, SHA256)


@accepts(prove, *EXACT, name="sha256/register-with-zero-witness")
def zero_witness(randomness: Randomness) -> Witnessed:
    """A binding with a context, and the witness 0."""
    return some_statement(randomness, SHA256, "register", randomness(150), h1=0)


@accepts(prove, *EXACT, name="poseidon2/login")
def poseidon2(randomness: Randomness) -> Witnessed:
    """A login with Poseidon2 trees and transcript."""
    return some_statement(randomness, POSEIDON2)


invalid_variant(
    sha256,
    "sha256/wrong-witness",
    "The witness gives another output.",
    "stark.trace-valid",
    witness=bytes(32),
)
invalid_variant(sha256, "unknown-suite", "No suite has this name.", "stark.suite", suite="stark")


@rejects("field.canonical", base=sha256, name="sha256/witness-plus-p")
def witness_plus_p(case: Witnessed, randomness: Randomness) -> Witnessed:
    """A second spelling of the witness."""
    return case.but(witness=plus_p(case.witness))
