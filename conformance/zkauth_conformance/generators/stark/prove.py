"""Seeded proofs."""

from collections.abc import Callable

from zkauth.primitives.field import BN254_SCALAR
from zkauth.primitives.randomness import Randomness
from zkauth.profiles.stark.statement import POSEIDON2, SHA256, TOY, parameters_of
from zkauth_conformance.generators.drawing import until
from zkauth_conformance.generators.field import plus_p
from zkauth_conformance.generators.misbound import LONGEST_NAME, LONGEST_REALM, with_bit_flipped
from zkauth_conformance.generators.stark.statements import some_statement
from zkauth_conformance.operations.stark.proof import Witnessed, prove
from zkauth_conformance.vectors.recipes import Recipe, accepts, invalid_variant, rejects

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

SMALL_FIELD = {"the toy suite": "stark.suite"}
POSEIDON2_HASH = {"Poseidon2": "hashing.separation"}
CONTEXT = {"a context": "binding.encoding"}
REDRAWN = SMALL_FIELD | {"a z that is drawn again": "stark.out-of-domain"}


@accepts(prove, *EXACT, *STAGES, name="toy/login", features=SMALL_FIELD)
def toy(randomness: Randomness) -> Witnessed:
    """Every step is a few small numbers. Start here."""
    return some_statement(randomness, TOY)


def _steps(statement: Witnessed) -> list[tuple[str, bytes]]:
    steps: list[tuple[str, bytes]] = []
    prove(statement, lambda name, value: steps.append((name, value)))
    return steps


def _first_z(statement: Witnessed) -> int:
    return next(int.from_bytes(value) for name, value in _steps(statement) if name == "z[0]")


@accepts(prove, "stark.out-of-domain", name="toy/z-in-trace-domain", features=REDRAWN)
def z_in_trace_domain(randomness: Randomness) -> Witnessed:
    """The first z would open a row of the trace, so another is drawn."""
    return until(
        lambda: some_statement(randomness, TOY), lambda s: _first_z(s) in parameters_of(TOY).air.domain
    )


@accepts(prove, "stark.out-of-domain", name="toy/z-in-evaluation-domain", features=REDRAWN)
def z_in_evaluation_domain(randomness: Randomness) -> Witnessed:
    """The first z is a point of the evaluation domain, so another is drawn."""
    return until(lambda: some_statement(randomness, TOY), lambda s: _first_z(s) in parameters_of(TOY).domain)


@accepts(prove, "stark.out-of-domain", name="toy/z-zero", features=REDRAWN)
def z_zero(randomness: Randomness) -> Witnessed:
    """The first z is 0, so another is drawn."""
    return until(lambda: some_statement(randomness, TOY), lambda s: _first_z(s) == 0)


@accepts(prove, "stark.indices", name="toy/index-repeated", features=SMALL_FIELD)
def index_repeated(randomness: Randomness) -> Witnessed:
    """Both queries draw one index, so each opening has one leaf."""

    def repeats(statement: Witnessed) -> bool:
        steps = dict(_steps(statement))
        return steps["index[0]"] == steps["index[1]"]

    return until(lambda: some_statement(randomness, TOY), repeats)


@accepts(prove, "stark.out-of-domain", name="toy/z-drawn-three-times", features=REDRAWN)
def z_drawn_three_times(randomness: Randomness) -> Witnessed:
    """The second z will not do either."""
    return until(lambda: some_statement(randomness, TOY), lambda s: "z[2]" in dict(_steps(s)))


def _with_indices(name: str, why: str, wanted: Callable[[int, int], bool]) -> Recipe[Witnessed]:
    """A toy proof whose two indices, in the order drawn, are as wanted."""

    def fits(statement: Witnessed) -> bool:
        steps = dict(_steps(statement))
        return wanted(int.from_bytes(steps["index[0]"]), int.from_bytes(steps["index[1]"]))

    declare = accepts(
        prove, "stark.indices", "fri.query-position", name=f"toy/{name}", why=why, features=SMALL_FIELD
    )
    return declare(lambda randomness: until(lambda: some_statement(randomness, TOY), fits))


apart = _with_indices("indices-apart", "The queries share no leaf in any layer.", lambda u, v: u % 4 != v % 4)
INDEX_SHAPES = [
    _with_indices(
        "indices-descending", "The second index is the lower, and is opened first.", lambda u, v: u > v
    ),
    _with_indices(
        "indices-opposite", "The queries are at x and −x, in one leaf of layer 0.", lambda u, v: u ^ v == 32
    ),
    _with_indices("indices-neighbours", "Each query's leaf is the other's sibling.", lambda u, v: u ^ v == 1),
    _with_indices(
        "indices-meet-late",
        "The queries first share a leaf in the last layer.",
        lambda u, v: (u ^ v) % 8 == 4,
    ),
    _with_indices("index-first", "A query is at index 0.", lambda u, v: 0 in (u, v)),
    _with_indices("index-last", "A query is at index N − 1.", lambda u, v: 63 in (u, v)),
]


def _with_zero(name: str, why: str, step: str, length: int) -> Recipe[Witnessed]:
    """A toy proof in which a step starts with so many zero bytes."""

    def fits(statement: Witnessed) -> bool:
        return dict(_steps(statement))[step].startswith(bytes(length))

    declare = accepts(prove, "stark.encoding", name=f"toy/{name}", why=why, features=SMALL_FIELD)
    return declare(lambda randomness: until(lambda: some_statement(randomness, TOY), fits))


ZEROS = [
    _with_zero("leading-zero", "The trace root, and so the proof, starts with a zero byte.", "trace_root", 1),
    _with_zero("final-zero", "The final value is 0.", "final", 2),
    _with_zero("nonce-zero", "The very first nonce has work.", "work", 8),
]


@accepts(prove, *EXACT, name="toy/longest-binding", features=SMALL_FIELD | CONTEXT)
def longest_binding(randomness: Randomness) -> Witnessed:
    """A change, with the longest realm and name, and a context whose length needs two bytes."""
    statement = some_statement(randomness, TOY, "change", randomness(300))
    return statement.but(realm=LONGEST_REALM, username=LONGEST_NAME)


@accepts(prove, *EXACT, *STAGES, name="sha256/login")
def sha256(randomness: Randomness) -> Witnessed:
    """A login in the default suite."""
    return some_statement(randomness, SHA256)


@accepts(prove, *EXACT, name="sha256/register-with-zero-witness", features=CONTEXT)
def zero_witness(randomness: Randomness) -> Witnessed:
    """A binding with a context, and the witness 0."""
    return some_statement(randomness, SHA256, "register", randomness(150), h1=0)


@accepts(prove, *EXACT, name="poseidon2/login", features=POSEIDON2_HASH)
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


def _false_output(base: Recipe[Witnessed], name: str, byte: int) -> None:
    why = "The output differs from the witness's in one bit."
    declare = rejects("stark.trace-valid", "stark.output", base=base, name=name, why=why)
    declare(lambda case, _: case.but(output=_near(case.output, byte)))


def _near(element: bytes, byte: int) -> bytes:
    """Another element, which differs in one byte unless that would leave the field."""
    changed = int.from_bytes(with_bit_flipped(element, byte))
    return BN254_SCALAR.encode(changed % BN254_SCALAR.p)


_false_output(sha256, "sha256/output-false-in-first-byte", 0)
_false_output(sha256, "sha256/output-false-in-last-byte", -1)
_false_output(poseidon2, "poseidon2/output-false-in-last-byte", -1)
invalid_variant(
    sha256, "sha256/name-unprepared", "Upper case.", "binding.username-prepared", username="Alice"
)
invalid_variant(
    sha256, "sha256/nonce-short", "A server sends 31 bytes.", "binding.nonce-length", nonce=bytes(31)
)
