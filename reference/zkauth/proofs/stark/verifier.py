"""The verifier."""

from collections.abc import Sequence
from dataclasses import dataclass

from zkauth.conventions import Observer, implements, unobserved
from zkauth.primitives import merkle
from zkauth.proofs.stark import fri
from zkauth.proofs.stark.air import Row, check_inputs
from zkauth.proofs.stark.deep import deep_value, out_of_domain_point
from zkauth.proofs.stark.encoding import Proof, decode
from zkauth.proofs.stark.parameters import Parameters
from zkauth.proofs.stark.quotient import check_constraints
from zkauth.proofs.stark.transcript import Transcript, begin, check_work, query_indices


@dataclass(frozen=True)
class Challenges:
    alpha: int
    z: int
    gamma: int
    betas: Sequence[int]
    work_state: bytes
    indices: Sequence[int]


def replay(
    parameters: Parameters, inputs: Row, binding: bytes, proof: Proof, observe: Observer = unobserved
) -> Challenges:
    transcript = Transcript(parameters.field, parameters.hash, observe)
    begin(transcript, parameters, binding, inputs)
    transcript.absorb("trace_root", proof.trace_root)
    alpha = transcript.challenge("alpha")
    transcript.absorb("quotient_root", proof.quotient_root)
    z = out_of_domain_point(transcript, parameters)
    transcript.absorb("evaluations", parameters.field.encode(*proof.evaluations.values))
    gamma = transcript.challenge("gamma")
    betas = []
    for i, root in enumerate(proof.fri_roots):
        transcript.absorb(f"fri_root[{i}]", root)
        betas.append(transcript.challenge(f"beta[{i}]"))
    transcript.absorb("final", parameters.field.encode(proof.final))
    work_state = transcript.state
    return Challenges(alpha, z, gamma, betas, work_state, query_indices(transcript, parameters, proof.nonce))


@implements("stark.trace-opening", "stark.quotient-opening")
def verify(
    parameters: Parameters, inputs: Row, binding: bytes, proof: bytes, *, observe: Observer = unobserved
) -> None:
    """Return if `proof` shows knowledge of a trace that is valid for `inputs`; raise `Rejected` otherwise."""
    air = parameters.air
    L = parameters.domain
    check_inputs(air, inputs)
    sent = decode(parameters, proof)
    drawn = replay(parameters, inputs, binding, sent, observe)
    check_constraints(parameters, inputs, drawn.alpha, drawn.z, sent.evaluations, observe)
    check_work(drawn.work_state, sent.nonce, parameters.grinding_bits, observe)

    trace = merkle.verify(parameters.hash, sent.trace_root, L.size, drawn.indices, sent.trace_opening)
    segments = merkle.verify(
        parameters.hash, sent.quotient_root, L.size, drawn.indices, sent.quotient_opening
    )
    observe("query_points", air.field.encode(*(L.points[u] for u in drawn.indices)))
    F = {
        u: deep_value(air, L.points[u], trace[u], segments[u], sent.evaluations, drawn.z, drawn.gamma)
        for u in drawn.indices
    }
    observe("deep_values", air.field.encode(*F.values()))
    fri.verify(parameters, F, sent.fri_roots, drawn.betas, sent.final, sent.fri_openings, observe)
