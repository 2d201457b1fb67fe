"""The prover, in four stages."""

from collections.abc import Sequence
from dataclasses import dataclass

from zkauth.conventions import Observer, implements, unobserved
from zkauth.primitives.polynomial import Polynomial
from zkauth.primitives.randomness import Randomness
from zkauth.proofs.stark import fri
from zkauth.proofs.stark.air import Column, Row, check_inputs, check_trace
from zkauth.proofs.stark.deep import Evaluations, deep_polynomial, evaluations_at, out_of_domain_point
from zkauth.proofs.stark.encoding import Proof, encode
from zkauth.proofs.stark.masking import Commitment, commit, mask_column, mask_segments
from zkauth.proofs.stark.parameters import Parameters
from zkauth.proofs.stark.quotient import quotient
from zkauth.proofs.stark.transcript import Transcript, begin, grind, query_indices


def commit_trace(
    transcript: Transcript, parameters: Parameters, trace: Sequence[Column], randomness: Randomness
) -> Commitment:
    air, field = parameters.air, parameters.field
    P = []
    for i, column in enumerate(trace):
        rho = field.draw(randomness, parameters.trace_mask_length)
        P.append(mask_column(air, column, rho))
        _report(transcript, f"column[{i}]", [cell % field.p for cell in column])
        _report(transcript, f"T[{i}]", air.domain.interpolate(column))
        _report(transcript, f"rho[{i}]", rho)
        _report(transcript, f"P[{i}]", P[i])
    R = field.draw(randomness, parameters.degree_bound)
    _report(transcript, "R", R)
    committed = commit(parameters, [*P, R], salts=field.draw(randomness, parameters.domain_size))
    transcript.absorb("trace_root", committed.tree.root)
    return committed


def commit_quotient(
    transcript: Transcript, parameters: Parameters, inputs: Row, trace: Commitment, randomness: Randomness
) -> Commitment:
    field = parameters.field
    Q = quotient(parameters, inputs, trace.polynomials[:-1], transcript.challenge("alpha"))
    _report(transcript, "Q", Q)
    masks = [field.draw(randomness, parameters.segment_mask_length) for _ in range(parameters.segments - 1)]
    for i, t in enumerate(masks):
        _report(transcript, f"t[{i}]", t)
    S = mask_segments(parameters, Q, masks)
    for i, segment in enumerate(S):
        _report(transcript, f"S[{i}]", segment)
    committed = commit(parameters, S, salts=field.draw(randomness, parameters.domain_size))
    transcript.absorb("quotient_root", committed.tree.root)
    return committed


@dataclass(frozen=True)
class Claims:
    evaluations: Evaluations
    F: Polynomial


def make_claims(
    transcript: Transcript, parameters: Parameters, trace: Commitment, segments: Commitment
) -> Claims:
    *P, R = trace.polynomials
    z = out_of_domain_point(transcript, parameters)
    evaluations = evaluations_at(parameters.air, P, segments.polynomials, z)
    transcript.absorb("evaluations", parameters.field.encode(*evaluations.values))
    F = deep_polynomial(parameters.air, P, R, segments.polynomials, z, transcript.challenge("gamma"))
    _report(transcript, "F", F)
    return Claims(evaluations, F)


def open_all(
    trace: Commitment,
    segments: Commitment,
    evaluations: Evaluations,
    layers: fri.Layers,
    nonce: int,
    indices: Sequence[int],
) -> Proof:
    return Proof(
        trace_root=trace.tree.root,
        quotient_root=segments.tree.root,
        evaluations=evaluations,
        fri_roots=[tree.root for tree in layers.trees],
        final=layers.final,
        nonce=nonce,
        trace_opening=trace.tree.open(indices),
        quotient_opening=segments.tree.open(indices),
        fri_openings=fri.open_layers(layers, indices),
    )


@implements("stark.proof", "stark.witness-hidden", "stark.draw-order", "stark.randomness-fresh")
def prove(
    parameters: Parameters,
    inputs: Row,
    trace: Sequence[Column],
    binding: bytes,
    randomness: Randomness,
    *,
    observe: Observer = unobserved,
) -> bytes:
    """A proof, bound to `binding`, of knowledge of `trace`: a list of columns that is valid for `inputs`."""
    check_inputs(parameters.air, inputs)
    check_trace(parameters.air, inputs, trace)
    transcript = Transcript(parameters.field, parameters.hash, observe)
    begin(transcript, parameters, binding, inputs)
    columns = commit_trace(transcript, parameters, trace, randomness)
    segments = commit_quotient(transcript, parameters, inputs, columns, randomness)
    claims = make_claims(transcript, parameters, columns, segments)
    layers = fri.commit(transcript, parameters, parameters.domain.evaluate(claims.F))
    nonce = grind(transcript.state, parameters.grinding_bits)
    indices = query_indices(transcript, parameters, nonce)
    return encode(parameters.field, open_all(columns, segments, claims.evaluations, layers, nonce, indices))


def _report(transcript: Transcript, step: str, elements: Sequence[int]) -> None:
    transcript.observe(step, transcript.field.encode(*elements))
