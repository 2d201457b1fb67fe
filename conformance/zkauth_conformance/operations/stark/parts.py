"""The parts of the proof system, each on its own."""

from collections import Counter
from typing import Literal

from pydantic import Field

from zkauth.conventions import Observer
from zkauth.primitives.field import BN254_SCALAR, F257
from zkauth.primitives.hashing import Poseidon2, Sha256
from zkauth.profiles.stark.statement import parameters_of
from zkauth.proofs.stark import air, encoding, fri
from zkauth.proofs.stark.parameters import Parameters
from zkauth.proofs.stark.transcript import Transcript
from zkauth_conformance.operations.field import decoded, encoded
from zkauth_conformance.operations.polynomial import Values, ValuesOnDomain
from zkauth_conformance.registry import operation
from zkauth_conformance.wire import Accepted, Hex, Model, Text


class InSuite(Model):
    suite: Text
    """`stark-sha256`, `stark-poseidon2` or `stark-toy`."""


class Numbers(Model):
    rows: int
    columns: int
    degree: int
    domain_size: int
    degree_bound: int
    queries: int
    grinding_bits: int
    field: Literal["bn254-scalar", "f257"] = "bn254-scalar"
    hash: Literal["sha256", "poseidon2"] = "sha256"


class Sizes(Model):
    trace_mask_length: int
    segment_mask_length: int
    quotient_length: int
    segment_length: int
    segments: int
    folds: int
    size_limit: int
    """The longest proof, in bytes."""


@operation("stark.sizes")
def sizes(given: Numbers, observe: Observer) -> Sizes:
    """Check parameters, and derive the other sizes."""
    field = F257 if given.field == F257.name else BN254_SCALAR
    shape = air.Air("", field, given.rows, given.columns, 0, given.degree, [], lambda *_: [])
    numbers = given.domain_size, given.degree_bound, given.queries, given.grinding_bits
    parameters = Parameters("", shape, Sha256(field) if given.hash == "sha256" else Poseidon2(), *numbers)
    derived = {name: getattr(parameters, name) for name in Sizes.model_fields if name != "size_limit"}
    return Sizes(**derived, size_limit=encoding.size_limit(parameters))


class Trace(InSuite):
    inputs: list[Hex]
    """k and y."""
    columns: list[Hex]
    """Each is its rows' elements, one after another."""


@operation("stark.check_trace")
def check_trace(given: Trace, observe: Observer) -> Accepted:
    """Check a trace against the suite's AIR."""
    statement = parameters_of(given.suite).air
    inputs = decoded(statement.field, given.inputs)
    air.check_inputs(statement, inputs)
    air.check_trace(statement, inputs, [statement.field.decode_all(column) for column in given.columns])
    return Accepted()


class Move(Model):
    kind: Literal["absorb", "challenge"]
    label: Text
    message: Hex = b""
    below: int | None = Field(default=None, ge=1, le=256)
    """The bound of a challenge. Default: p."""


class Moves(InSuite):
    moves: list[Move]


class Outcome(Model):
    challenges: list[Hex]
    """Each as a field element."""
    state: Hex


_MESSAGES = ("first", "second", "third", "empty")
_TRANSCRIPT_STEPS = {
    **dict.fromkeys(_MESSAGES, "transcript.absorb"),
    **{f"{label}.state": "transcript.absorb" for label in _MESSAGES},
    "a": "transcript.challenge",
    "index": "transcript.challenge",
}
"""The steps are named by the labels of the moves, and the vectors use these."""


@operation("transcript.run", steps=_TRANSCRIPT_STEPS)
def run_transcript(given: Moves, observe: Observer) -> Outcome:
    """Absorb messages and draw challenges, in a fresh transcript with the suite's field and hash."""
    parameters = parameters_of(given.suite)
    transcript = Transcript(parameters.field, parameters.hash, observe)
    uses = Counter(move.label for move in given.moves)
    draws: Counter[str] = Counter()
    challenges = []
    for move in given.moves:
        if move.kind == "absorb":
            transcript.absorb(move.label, move.message)
        else:
            step = f"{move.label}[{draws[move.label]}]" if uses[move.label] > 1 else move.label
            challenges.append(transcript.challenge(move.label, move.below, step=step))
            draws[move.label] += 1
    return Outcome(challenges=encoded(parameters.field, challenges), state=transcript.state)


class Layer(ValuesOnDomain):
    beta: Hex


@operation("fri.fold")
def fold(given: Layer, observe: Observer) -> Values:
    """Fold one layer."""
    layer, beta = decoded(given.F, given.values), given.F.decode(given.beta)
    return Values(values=encoded(given.F, fri.fold(given.domain(len(layer)), layer, beta)))


class EncodedProof(InSuite):
    proof: Hex


@operation("stark.decode")
def decode(given: EncodedProof, observe: Observer) -> Accepted:
    """Check that a proof is well formed, without verifying it."""
    encoding.decode(parameters_of(given.suite), given.proof)
    return Accepted()
