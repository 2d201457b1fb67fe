"""What a proof opens is a linear function of the masks. It is uniform when that function has full rank.

Each check first finds its mask in a run of the prover, so the function and the length are the prover's own.
"""

from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from types import SimpleNamespace
from unittest.mock import patch

import pytest

from formal import lemma
from formal.tools import rank, units
from zkauth.primitives.binding import Binding
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.polynomial import combine
from zkauth.primitives.randomness import SeededGenerator
from zkauth.profiles.stark import statement
from zkauth.profiles.stark.statement import POSEIDON2, SHA256, parameters_of
from zkauth.proofs.stark import prover
from zkauth.proofs.stark.deep import deep_polynomial
from zkauth.proofs.stark.masking import Commitment, mask_column, mask_segments

each_suite = pytest.mark.parametrize("suite", [SHA256, POSEIDON2])
OPENED = 58
"""The size of U."""


@dataclass
class Run:
    """The prover's polynomials, and the field elements that it drew, in order."""

    drawn: list
    trace: list
    P: list
    R: list
    Q: list
    S: list
    z: int
    gamma: int
    F: list


class Enough(Exception):
    """The prover has made F, and the rest of its work is not needed."""


@cache
def run_of(suite):
    air, generator = parameters_of(suite).air, SeededGenerator(b"")
    stream, committed, seen = bytearray(), [], {}

    def randomness(length):
        fresh = generator(length)
        stream.extend(fresh)
        return fresh

    def commit(parameters, polynomials, salts):
        committed.append(polynomials)
        return Commitment(polynomials, SimpleNamespace(root=bytes(32)))

    def quotient(*arguments, honest=prover.quotient, **keywords):
        seen["Q"] = honest(*arguments, **keywords)
        return seen["Q"]

    def deep(air, columns, R, segments, z, gamma):
        seen.update(z=z, gamma=gamma)
        return deep_polynomial(air, columns, R, segments, z, gamma)

    def make_claims(*arguments, honest=prover.make_claims, **keywords):
        seen["F"] = honest(*arguments, **keywords).F
        raise Enough

    k, h1 = 2, 3
    elements = map(F.encode, (k, statement.output_of(air, k, h1), h1))
    spies = {"commit": commit, "quotient": quotient, "deep_polynomial": deep, "make_claims": make_claims}
    with patch.multiple(prover, **spies), suppress(Enough):
        statement.prove(suite, Binding("localhost", "alice", "login", bytes(32)), *elements, randomness)
    drawn = [int.from_bytes(stream[i : i + 64]) % F.p for i in range(0, len(stream), 64)]
    (P, R), S = committed
    return Run(drawn, statement.trace_of(air, k, h1), P, R, S=S, **seen)


@lemma("stark.trace-mask-vanishes", "symbolic")
@each_suite
def test_the_provers_column_is_the_trace_on_h(suite):
    run = run_of(suite)
    assert parameters_of(suite).air.domain.evaluate(run.P) == run.trace


@lemma("stark.segment-masks-cancel", "symbolic")
@each_suite
def test_the_provers_segments_add_up_to_the_quotient(suite):
    run, length = run_of(suite), parameters_of(suite).segment_length
    shifted = [[*[0] * (i * length), *S] for i, S in enumerate(run.S)]
    assert not any(combine(F, [-1, *[1] * len(shifted)], [run.Q, *shifted]))


@lemma("stark.degrees", "symbolic")
@each_suite
def test_the_provers_quotient_has_lost_no_coefficient(suite):
    run = run_of(suite)
    assert len(run.Q) == 2597
    assert run.Q[-1] != 0


def points(parameters, seed):
    """z and the queries, no two of them neighbouring rows: the case that reveals most."""
    randomness = SeededGenerator(seed)
    indices = sorted(range(0, 8192, 64), key=lambda _: randomness(4))[: parameters.queries]
    queries = [parameters.domain.points[u + randomness(1)[0] % 32] for u in indices]
    return [*F.draw(randomness, 1), *queries]


def values_at(sparse, opened):
    monomials = [(power, c) for power, c in enumerate(sparse) if c]
    return [sum(c * pow(x, power, F.p) for power, c in monomials) for x in opened]


def trace_rank(parameters, seed, length):
    air = parameters.air
    opened = [shift * x for x in points(parameters, seed) for shift in (1, air.domain.omega)]
    columns = [mask_column(air, [0] * air.rows, rho) for rho in units(length)]
    return rank([values_at(P, opened) for P in columns], F.p)


@lemma("stark.trace-mask-rank", "sampled")
@each_suite
def test_the_trace_mask(suite):
    parameters, run = parameters_of(suite), run_of(suite)
    length = len(run.P) - parameters.air.rows
    assert mask_column(parameters.air, run.trace, run.drawn[:length]) == run.P
    assert trace_rank(parameters, suite.encode(), length) == 2 * (parameters.queries + 1) == 2 * OPENED


@lemma("stark.trace-mask-rank", "sampled")
def test_a_trace_mask_of_115_is_too_short():
    assert trace_rank(parameters_of(SHA256), b"", 115) == 115 < 2 * OPENED


def segment_rank(parameters, seed, length):
    opened, rows, count = points(parameters, seed), [], parameters.segments - 1
    for i in range(count):
        for t in units(length):
            segments = mask_segments(parameters, [], [t if j == i else [0] * length for j in range(count)])
            rows.append([value for S in segments for value in values_at(S, opened)])
    return rank(rows, F.p)


@lemma("stark.segment-mask-rank", "sampled")
@each_suite
def test_the_segment_masks(suite):
    parameters, run = parameters_of(suite), run_of(suite)
    length = len(run.S[0]) - parameters.segment_length
    start = len(run.P) - parameters.air.rows + len(run.R) + parameters.domain_size
    masks = [run.drawn[start + i * length :][:length] for i in range(len(run.S) - 1)]
    assert mask_segments(parameters, run.Q, masks) == run.S
    assert segment_rank(parameters, suite.encode(), length) == 5 * (parameters.queries + 1) == 5 * OPENED


@lemma("stark.fri-mask-rank", "sampled")
@each_suite
def test_the_fri_mask(suite):
    parameters, run = parameters_of(suite), run_of(suite)
    air, D = parameters.air, parameters.degree_bound
    assert run.drawn[len(run.P) - air.rows :][:D] == run.R
    assert deep_polynomial(air, [run.P], run.R, run.S, run.z, run.gamma) == run.F

    rest = deep_polynomial(air, [run.P], [], run.S, run.z, run.gamma)
    assert len(rest) < D == len(run.F)
    images = [deep_polynomial(air, [[]], R, [[]] * len(run.S), run.z, run.gamma) for R in units(D)]
    assert rank(images, F.p) == D
