"""FRI's fold, the degrees, the masks' identities and the soundness figure, in every suite."""

from dataclasses import replace
from fractions import Fraction
from unittest.mock import patch

import pytest
import sympy
from support import verdict

from formal import lemma
from formal.symbols import terms
from zkauth.primitives.polynomial import Domain, combine
from zkauth.profiles.stark.statement import POSEIDON2, SHA256, TOY, parameters_of
from zkauth.proofs.stark import fri
from zkauth.proofs.stark.masking import mask_column, mask_segments
from zkauth.proofs.stark.soundness import soundness
from zkauth.proofs.stark.transcript import Transcript, check_work, query_indices

SUITES = [TOY, SHA256, POSEIDON2]


@lemma("fri.fold-identity", "symbolic")
@pytest.mark.parametrize("suite", [TOY, SHA256])
def test_the_fold(suite):
    p = parameters_of(suite).field.p
    even, odd, x, beta = terms("even odd x beta", p)
    assert fri.fold_pair(p, even + x * odd, even - x * odd, x**-1, beta) == even + beta * odd


class Noting(Transcript):
    """Keeps the challenges."""

    def __init__(self, parameters):
        super().__init__(parameters.field, parameters.hash)
        self.drawn = []

    def challenge(self, *arguments, **keywords):
        self.drawn.append(super().challenge(*arguments, **keywords))
        return self.drawn[-1]


@lemma("fri.fold-identity", "symbolic")
@lemma("fri.index-arithmetic", "symbolic")
@pytest.mark.parametrize("suite", [TOY, SHA256])
def test_each_layer_is_the_fold_of_the_one_before(suite):
    """The prover and the verifier give `fold_pair` the right pair, point and challenge."""
    parameters = parameters_of(suite)
    field, domain, transcript = parameters.field, parameters.domain, Noting(parameters)
    f = [(i**3 + 2) % field.p for i in range(parameters.degree_bound)]
    first = domain.evaluate(f)
    layers = fri.commit(transcript, parameters, first)
    for tree, beta in zip(layers.trees, transcript.drawn, strict=True):
        low, high = zip(*tree.leaves, strict=True)
        assert [*low, *high] == domain.evaluate(f)
        f = combine(field, [1, beta], [f[0::2], f[1::2]])
        domain = Domain(field, domain.size // 2, domain.offset**2 % field.p)
    assert f == [layers.final]

    indices = [3, len(first) // 2 + 5, len(first) - 1]
    values, roots = {u: first[u] for u in indices}, [tree.root for tree in layers.trees]
    openings = fri.open_layers(layers, indices)
    assert verdict(fri.verify, parameters, values, roots, transcript.drawn, layers.final, openings) is None


def composition_degree(parameters):
    """The degree in X of the constraints, from their monomials and the degrees of the columns."""
    air = parameters.air
    row, next_row, public, inputs = (sympy.symbols(names) for names in ("x:1", "y:1", "c:4", "i:2"))
    weights = [air.rows + parameters.trace_mask_length - 1] * 2 + [air.rows - 1] * 4
    return max(
        sum(weight * power for weight, power in zip(weights, monomial, strict=True))
        for constraint in air.constraints(row, next_row, public, inputs)
        for monomial in sympy.Poly(constraint, *row, *next_row, *public).monoms()
    )


@lemma("stark.degrees", "symbolic")
@pytest.mark.parametrize(("suite", "degree"), [(SHA256, 2596), (POSEIDON2, 2596), (TOY, 62)])
def test_the_degrees(suite, degree):
    parameters = parameters_of(suite)
    assert composition_degree(parameters) - parameters.air.rows == degree
    assert degree + 1 == parameters.quotient_length
    assert parameters.quotient_length <= parameters.segments * parameters.segment_length
    assert parameters.quotient_length <= parameters.quotient_domain.size


@lemma("stark.trace-mask-vanishes", "symbolic")
@pytest.mark.parametrize("suite", SUITES)
def test_the_trace_mask(suite):
    parameters = parameters_of(suite)
    air, n, length = parameters.air, parameters.air.rows, parameters.trace_mask_length
    T, rho = terms(f"T:{n}", air.field.p), terms(f"rho:{length}", air.field.p)
    with patch.object(Domain, "interpolate", lambda domain, column: T):
        masked = mask_column(air, None, rho)
    parts = zip([*T, *[0] * length], [*[0] * n, *rho], [*rho, *[0] * n], strict=True)
    assert masked == [plain + shifted - mask for plain, shifted, mask in parts]

    column = [i * i % air.field.p for i in range(n)]
    assert Domain(air.field, n).evaluate(mask_column(air, column, range(1, length + 1))) == column


@lemma("stark.segment-masks-cancel", "symbolic")
@pytest.mark.parametrize("suite", SUITES)
def test_the_segment_masks(suite):
    parameters = parameters_of(suite)
    p, D = parameters.field.p, parameters.degree_bound
    Q = terms(f"Q:{parameters.quotient_length}", p)
    masks = [terms(f"t{i}_:{parameters.segment_mask_length}", p) for i in range(parameters.segments - 1)]
    segments = mask_segments(parameters, Q, masks)
    assert {len(segment) for segment in segments} == {D}

    difference = [-q for q in Q] + [0] * (2 * D)
    for i, segment in enumerate(segments):
        for j, coefficient in enumerate(segment):
            difference[i * parameters.segment_length + j] += coefficient
    assert not any(difference)


def exact_errors(p, q, b):
    """The table of `spec/proofs/stark/soundness.md`, with its square root left as one."""
    N, D, n, s, l, c, k = 8192, 512, 256, 6, 512 - (q + 1), 3, 9
    half, rate = sympy.Rational(1, 2), sympy.Rational(D, N)
    a = sympy.sqrt(rate) * (1 + half / 64)
    ways = a / (a**2 - sympy.Rational(D + 2, N))
    return {
        "alpha": ways * c / p,
        "z": ways * max(n - 1 + 7 * (D + 1), n + (s - 1) * l + D + 1) / (p - N - n - 1),
        "commit": (k - half) * (64 + half) ** 7 * N**2 / (3 * rate ** (3 * half) * p)
        + 2 * 9 * 129 * (N + 1) / (sympy.sqrt(rate) * p),
        "query": a**q / 2**b,
    }


@lemma("stark.soundness-figure", "symbolic")
@pytest.mark.parametrize("suite", [SHA256, POSEIDON2])
def test_the_soundness_figure(suite):
    parameters = parameters_of(suite)
    figure = soundness(parameters)
    assert figure.proven < Fraction(1, 2**129)
    errors = exact_errors(int(parameters.field.p), parameters.queries, parameters.grinding_bits)
    assert {name: sympy.Rational(getattr(figure, name)) for name in errors} == errors
    assert sympy.Rational(figure.proven) == sum(errors.values())


@lemma("stark.soundness-figure", "symbolic")
@pytest.mark.parametrize("suite", [SHA256, POSEIDON2])
def test_the_figure_counts_the_queries_and_the_work_that_are_asked(suite):
    parameters = parameters_of(suite)
    transcript = Noting(parameters)
    indices = query_indices(transcript, parameters, 0)
    assert len(transcript.drawn) == parameters.queries
    assert indices == sorted(set(transcript.drawn))
    assert parameters.domain_size // 2 <= indices[-1] < parameters.domain_size

    bits = parameters.grinding_bits
    for zeros, expected in ((bits, None), (bits - 1, "stark.work")):
        digest = (2 ** (256 - zeros) - 1).to_bytes(32)
        with patch("zkauth.proofs.stark.transcript.sha256") as sha256:
            sha256().digest.return_value = digest
            assert verdict(check_work, bytes(32), 0, bits) == expected


def test_one_query_fewer_misses_the_figure():
    assert soundness(replace(parameters_of(SHA256), queries=56)).proven > Fraction(1, 2**128)
