"""Vectors for the sizes, the AIR, the transcript and the fold."""

from collections.abc import Mapping

from zkauth.primitives.field import BN254_SCALAR, F257
from zkauth.primitives.randomness import Randomness, draw_below
from zkauth.profiles.stark.statement import POSEIDON2, SHA256, TOY, output_of, parameters_of, trace_of
from zkauth_conformance.generators.drawing import until
from zkauth_conformance.generators.field import some_elements
from zkauth_conformance.generators.stark.cheats import BrokenRow
from zkauth_conformance.generators.stark.statements import some_statement
from zkauth_conformance.operations.field import encoded
from zkauth_conformance.operations.stark.parts import (
    Layer,
    Move,
    Moves,
    Numbers,
    Outcome,
    Trace,
    check_trace,
    fold,
    run_transcript,
    sizes,
)
from zkauth_conformance.vectors.recipes import Recipe, accepts, invalid_variant, rejects, valid_variant


@accepts(sizes, "stark.sizes")
def profile(randomness: Randomness) -> Numbers:
    """The parameters of `stark-sha256`."""
    return Numbers(
        rows=256, columns=1, degree=7, domain_size=8192, degree_bound=512, queries=57, grinding_bits=16
    )


valid_variant(profile, "wide", "Several columns and a low degree.", columns=5, degree=2, queries=35)
valid_variant(profile, "mask-just-fits", "n + h = D.", "stark.mask-fits", queries=127)
valid_variant(
    profile, "quotient-just-fits", "The highest degree that fits.", "stark.quotient-fits", degree=22
)
SMALL = {"field": "f257", "rows": 4, "domain_size": 64, "degree_bound": 16, "queries": 2}
valid_variant(profile, "toy", "The sizes of `stark-toy`.", **SMALL)
invalid_variant(
    profile, "foreign-hash", "A hash for another field.", "stark.hash-field", hash="poseidon2", **SMALL
)
invalid_variant(profile, "mask-too-long", "One query more.", "stark.mask-fits", queries=128)
invalid_variant(profile, "quotient-too-long", "One degree more.", "stark.quotient-fits", degree=23)
invalid_variant(profile, "rows-uneven", "The rows form no domain.", "stark.domain-sizes", rows=220)
invalid_variant(
    profile,
    "rate-one",
    "Every list of values would have low degree.",
    "stark.domain-sizes",
    degree_bound=8192,
)
invalid_variant(
    profile,
    "domain-too-large",
    "The field has no such root of unity.",
    "stark.domain-sizes",
    domain_size=2**29,
)
invalid_variant(profile, "no-queries", "Nothing would be checked.", "stark.counts", queries=0)
invalid_variant(profile, "too-much-grinding", "33 bits.", "stark.counts", grinding_bits=33)

_LEAST = SMALL | {"rows": 1, "degree": 1}
_LARGE = {"degree_bound": 4096, "domain_size": 2**15}

_ON_A_BOUND: dict[str, tuple[str, str, Mapping[str, object]]] = {
    "least-counts": (
        "stark.counts",
        "One row, degree 1, one query and no grinding.",
        _LEAST | {"queries": 1, "grinding_bits": 0},
    ),
    "most-queries": ("stark.counts", "1,024 queries.", _LARGE | {"queries": 1024}),
    "most-grinding": ("stark.counts", "32 bits.", {"grinding_bits": 32}),
    "rate-one-half": ("stark.domain-sizes", "D = N/2.", {"degree_bound": 4096}),
    "largest-domain": ("stark.domain-sizes", "N = 2^28.", {"domain_size": 2**28}),
    "largest-small-domain": ("stark.domain-sizes", "N is half of p − 1.", SMALL | {"domain_size": 128}),
    "quotient-fills-domain": ("stark.quotient-fits", "m = N.", _LEAST | {"degree": 8, "queries": 3}),
    "segments-full": (
        "stark.sizes",
        "m = 2ℓ, so no segment is padded.",
        _LEAST | {"degree": 3, "queries": 3},
    ),
    "poseidon2": ("stark.hash-field", "The hash changes no size.", {"hash": "poseidon2"}),
}
for _name, (_requirement, _why, _changes) in _ON_A_BOUND.items():
    valid_variant(profile, _name, _why, _requirement, **_changes)

_PAST_A_BOUND: dict[str, tuple[str, str, Mapping[str, object]]] = {
    "degree-zero": ("stark.counts", "No constraint could read a column.", {"degree": 0}),
    "no-columns": ("stark.counts", "There is no trace.", {"columns": 0}),
    "too-many-queries": ("stark.counts", "1,025 queries.", _LARGE | {"queries": 1025}),
    "negative-grinding": ("stark.counts", "−1 bits.", {"grinding_bits": -1}),
    "no-rows": ("stark.domain-sizes", "0 passes the usual test for a power of two.", {"rows": 0}),
    "degree-bound-uneven": ("stark.domain-sizes", "768 cannot be halved down to 1.", {"degree_bound": 768}),
    "domain-uneven": (
        "stark.domain-sizes",
        "3 · 4096 divides p − 1, but is no power of two.",
        {"domain_size": 12288},
    ),
    "domain-is-whole-group": ("stark.domain-sizes", "L would hold H.", SMALL | {"domain_size": 256}),
    "mask-one-too-long": ("stark.mask-fits", "n + h = D + 1.", _LEAST | {"queries": 7}),
    "quotient-one-too-long": ("stark.quotient-fits", "m = N + 1.", SMALL | {"degree": 5, "queries": 4}),
}
for _name, (_requirement, _why, _changes) in _PAST_A_BOUND.items():
    invalid_variant(profile, _name, _why, _requirement, **_changes)


def _drawn_numbers(randomness: Randomness) -> Numbers:
    rows = 2 ** (2 + draw_below(randomness, 10))
    queries = 1 + draw_below(randomness, 200)
    degree = 1 + draw_below(randomness, 8)
    least_bound = 2 ** (rows + 2 * (queries + 1)).bit_length()
    degree_bound = least_bound * 2 ** draw_below(randomness, 3)
    return Numbers(
        rows=rows,
        columns=1 + draw_below(randomness, 40),
        degree=degree,
        domain_size=degree_bound * 2 ** (3 + draw_below(randomness, 3)),
        degree_bound=degree_bound,
        queries=queries,
        grinding_bits=draw_below(randomness, 33),
    )


for _number in range(4):
    accepts(sizes, "stark.sizes", name=f"drawn-{_number}", why="Every number is drawn.")(_drawn_numbers)


def _trace(randomness: Randomness, suite: str) -> Trace:
    air = parameters_of(suite).air
    k, h1 = air.field.draw(randomness, 2)
    inputs = encoded(air.field, [k, output_of(air, k, h1)])
    return Trace(suite=suite, inputs=inputs, columns=[air.field.encode(*trace_of(air, k, h1))])


@accepts(check_trace, "stark.air", "stark.output")
def toy(randomness: Randomness) -> Trace:
    """Four rows."""
    return _trace(randomness, TOY)


@accepts(check_trace, "stark.air", "stark.output")
def sha256(randomness: Randomness) -> Trace:
    """256 rows."""
    return _trace(randomness, SHA256)


@rejects("stark.inputs", base=toy)
def extra_input(case: Trace, randomness: Randomness) -> Trace:
    """A third input, which no constraint reads."""
    return case.but(inputs=[*case.inputs, bytes(2)])


@rejects("stark.trace-valid", base=toy)
def extra_row(case: Trace, randomness: Randomness) -> Trace:
    """A fifth row, which no constraint reads."""
    return case.but(columns=[case.columns[0] + bytes(2)])


@rejects("stark.trace-valid", "stark.output", base=sha256)
def no_feed_forward(case: Trace, randomness: Randomness) -> Trace:
    """The output is the bare ciphertext."""
    return case.but(inputs=[case.inputs[0], case.columns[0][-32:]])


@rejects("stark.inputs", base=toy)
def missing_input(case: Trace, randomness: Randomness) -> Trace:
    """There is no y."""
    return case.but(inputs=case.inputs[:1])


@rejects("stark.trace-valid", base=toy)
def missing_row(case: Trace, randomness: Randomness) -> Trace:
    """Three rows."""
    return case.but(columns=[case.columns[0][:-2]])


@rejects("stark.trace-valid", base=toy)
def extra_column(case: Trace, randomness: Randomness) -> Trace:
    """A second column, which no constraint reads."""
    return case.but(columns=case.columns * 2)


invalid_variant(toy, "no-columns", "A loop over the columns checks nothing.", "stark.trace-valid", columns=[])


def _declare_broken_row(base: Recipe[Trace], row: int) -> None:
    name = f"{base.id.rpartition('/')[2]}-row-{row}-broken"

    @rejects(
        "stark.trace-valid", "stark.air", base=base, name=name, why=f"Only the constraint of row {row} fails."
    )
    def build(case: Trace, randomness: Randomness) -> Trace:
        cheat = BrokenRow(some_statement(randomness, case.suite), row)
        column = cheat.field.encode(*cheat.trace())
        return case.but(inputs=encoded(cheat.field, [cheat.k, cheat.y]), columns=[column])


for _row in range(4):
    _declare_broken_row(toy, _row)
for _row in (0, 219, 220, 254, 255):
    _declare_broken_row(sha256, _row)


def _declare_transcript(suite: str) -> None:
    @accepts(run_transcript, "transcript.absorb", "transcript.challenge", name=suite.removeprefix("stark-"))
    def moves(randomness: Randomness) -> Moves:
        """Messages, one of them empty, and challenges, two of them in a row under one label."""
        return Moves(
            suite=suite,
            moves=[
                Move(kind="absorb", label="first", message=randomness(40)),
                Move(kind="challenge", label="a"),
                Move(kind="challenge", label="a"),
                Move(kind="absorb", label="empty"),
                Move(kind="challenge", label="index[10]", below=64),
            ],
        )

    name = "leading-zero" if suite == SHA256 else f"{suite.removeprefix('stark-')}-leading-zero"

    @accepts(run_transcript, "transcript.challenge", name=name)
    def leading_zero(randomness: Randomness) -> Moves:
        """A challenge starts with a zero byte, and so does a state, which is then hashed."""
        moves: list[Move] = []

        def extended(*more: Move) -> Outcome:
            return run_transcript(Moves(suite=suite, moves=[*moves, *more]))

        def message(label: str) -> Move:
            return Move(kind="absorb", label=label, message=randomness(8))

        draw = Move(kind="challenge", label="a")
        moves += [
            until(lambda: message("first"), lambda move: extended(move, draw).challenges[0][0] == 0),
            draw,
        ]
        moves += [until(lambda: message("second"), lambda move: extended(move).state[0] == 0)]
        moves += [until(lambda: message("third"), lambda move: extended(move).state[0] == 0)]
        return Moves(suite=suite, moves=moves)

    @accepts(run_transcript, "transcript.challenge", name=f"{suite.removeprefix('stark-')}-bounds")
    def bounds(randomness: Randomness) -> Moves:
        """Challenges below 1, below numbers that are no powers of two, and below 256."""
        draws = [Move(kind="challenge", label="a", below=below) for below in (1, 3, 255, 256)]
        return Moves(suite=suite, moves=[Move(kind="absorb", label="first", message=randomness(300)), *draws])


for _suite in (TOY, SHA256, POSEIDON2):
    _declare_transcript(_suite)


@accepts(fold, "fri.folding")
def small_field(randomness: Randomness) -> Layer:
    """Four values, in numbers that can be checked by hand."""
    beta, *values = some_elements(randomness, 5, F257)
    return Layer(field="f257", offset=F257.encode(3), values=values, beta=beta)


@accepts(fold, "fri.folding")
def coset(randomness: Randomness) -> Layer:
    """Sixteen values on a domain with an offset, which enters the division by x."""
    beta, *values = some_elements(randomness, 17)
    return Layer(field="bn254-scalar", offset=BN254_SCALAR.encode(25), values=values, beta=beta)


@accepts(fold, "fri.folding")
def leading_zero(randomness: Randomness) -> Layer:
    """The first value of the result starts with a zero byte."""
    return until(lambda: coset.draw(randomness), lambda layer: fold(layer).values[0][0] == 0)


@accepts(fold, "fri.folding")
def last_layer(randomness: Randomness) -> Layer:
    """Two values fold to one, on a domain whose offset is drawn."""
    beta, offset, *values = some_elements(randomness, 4)
    return Layer(field="bn254-scalar", offset=offset, values=values, beta=beta)


valid_variant(coset, "beta-zero", "Only the even part is left.", beta=bytes(32))
valid_variant(coset, "subgroup", "The offset is 1.", offset=BN254_SCALAR.encode(1))
valid_variant(
    last_layer,
    "greatest-values",
    "a + b is above p, and a − b is 0.",
    values=encoded(BN254_SCALAR, [BN254_SCALAR.p - 1] * 2),
)
