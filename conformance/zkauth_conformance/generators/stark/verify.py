"""Proofs that a verifier must accept, and the work of the dishonest provers."""

from collections.abc import Callable
from typing import TypeVar

from zkauth.primitives.merkle import path_of, siblings_of
from zkauth.primitives.randomness import Randomness
from zkauth.profiles.stark.statement import POSEIDON2, SHA256, parameters_of
from zkauth.proofs.stark.encoding import decode
from zkauth.proofs.stark.verifier import replay
from zkauth_conformance.generators.drawing import until
from zkauth_conformance.generators.field import plus_p
from zkauth_conformance.generators.stark import cheats, prove
from zkauth_conformance.generators.stark.forger import Forger
from zkauth_conformance.generators.stark.statements import proven, some_statement
from zkauth_conformance.operations.stark.proof import Proven, Witnessed, verify
from zkauth_conformance.vectors.recipes import Recipe, accepts, invalid_variant, rejects

CITED = (
    "stark.transcript-order",
    "stark.constraints",
    "stark.public-values",
    "stark.work",
    "fri.query-position",
    "fri.final",
)
ORDER = "stark.transcript-order"

T = TypeVar("T")
Cheat = Callable[[Witnessed], Forger]


def _honest(source: Recipe[Witnessed]) -> Recipe[Proven]:
    """The proof of a case of `stark.prove`."""
    name = source.id.removeprefix("stark/prove/")
    declare = accepts(
        verify, *CITED, name=name, why=source.description, like=source, features=source.features
    )
    return declare(lambda randomness: proven(source.draw(randomness)))


toy, sha256, poseidon2 = map(_honest, (prove.toy, prove.sha256, prove.poseidon2))
apart = _honest(prove.apart)

for _source in (
    prove.z_in_trace_domain,
    prove.z_in_evaluation_domain,
    prove.z_zero,
    prove.index_repeated,
    prove.zero_witness,
    prove.z_drawn_three_times,
    prove.longest_binding,
    *prove.INDEX_SHAPES,
    *prove.ZEROS,
):
    _honest(_source)


def _allowed(name: str, requirement: str, cheat: Cheat, why: str, feature: str) -> None:
    declare = accepts(verify, requirement, name=f"sha256/{name}", why=why, features={feature: requirement})
    declare(lambda randomness: cheat(some_statement(randomness, SHA256)).forge())


_allowed(
    "large-nonce",
    "stark.work",
    cheats.LargeNonce,
    "Any nonce with work will do. This one needs all 64 bits.",
    "a nonce of 64 bits",
)
_allowed(
    "unmasked",
    "stark.trace-opening",
    cheats.Unmasked,
    "A trace with no mask or salt harms only its prover.",
    "salts that are 0",
)


def _forged(name: str, ids: str, cheat: Cheat, why: str, base: Recipe[Proven] = sha256) -> None:
    suite = SHA256 if base is sha256 else POSEIDON2
    declare = rejects(*ids.split(), base=base, name=f"{suite.removeprefix('stark-')}/{name}", why=why)
    declare(lambda _, randomness: cheat(some_statement(randomness, suite)).forge())


def _each(cheat: Callable[[Witnessed, T], Forger], argument: T) -> Cheat:
    return lambda statement: cheat(statement, argument)


for _row, _what in {
    0: "first round",
    219: "last round",
    220: "first hold",
    254: "last hold",
    255: "output",
}.items():
    _forged(
        f"broken-{_what.replace(' ', '-')}",
        "stark.constraints stark.air",
        _each(cheats.BrokenRow, _row),
        f"The trace breaks the constraint of row {_row} alone. The quotient drops the remainder.",
    )
_forged("wrong-witness", "stark.constraints", cheats.Impostor, "A trace from another witness.", poseidon2)

for _place, _what in {0: "row", 1: "next-row", 2: "first-segment", -1: "last-segment"}.items():
    _forged(
        f"lie-about-{_what}",
        "fri.first-layer stark.deep",
        _each(cheats.Liar, _place),
        "A false value at z makes a false trace pass, and FRI is run on the polynomial of the true values.",
    )

for _i in (1, 4, 8):
    _forged(
        f"layer-{_i}-swapped",
        "fri.fold",
        _each(cheats.SwappedLayer, _i),
        f"After a lie at z, layer {_i} is replaced by one of low degree.",
    )
_forged("one-bad-query", "fri.fold", cheats.OneBadQuery, "Exactly one of the queries meets a false value.")
_forged(
    "high-degree",
    "fri.final",
    cheats.HighDegree,
    "After a lie at z every fold is honest, so the last layer is no constant.",
)
_forged(
    "degree-one-too-high",
    "fri.final",
    cheats.DegreeOneTooHigh,
    "F has degree 512, so the last layer is a line.",
)

for _name, _label, _id in [
    ("trace", "trace_root", "stark.trace-opening"),
    ("quotient", "quotient_root", "stark.quotient-opening"),
    *((f"layer-{_i}", f"fri_root[{_i}]", "fri.layer-opening") for _i in (0, 4, 8)),
]:
    _forged(
        f"false-{_name}-root",
        f"merkle.root {_id}",
        _each(cheats.FalseRoot, _label),
        f"The {_label} in proof and transcript is not the root of the leaves that are opened.",
    )
_forged(
    "node-as-leaf",
    "merkle.root hashing.separation",
    cheats.NodeAsLeaf,
    "The leaves of layer 0 are hashed as nodes.",
)

_forged("no-work", "stark.work", _each(cheats.Work, 0), "The nonce gives no zero bit.")
_forged("one-bit-short-of-work", "stark.work", _each(cheats.Work, 15), "The nonce gives 15 zero bits.")
_forged(
    "own-indices",
    "merkle.root stark.indices",
    cheats.OwnIndices,
    "True openings at indices of the prover's choice.",
)
_forged(
    "one-query",
    "merkle.leaf-count stark.indices",
    cheats.OneQuery,
    "True openings for one of the 57 indices.",
)

_forged(
    "inputs-not-absorbed",
    f"stark.constraints {ORDER}",
    cheats.LateOutput,
    "A forgery against a transcript without the public inputs: y is chosen after z.",
)
_forged(
    "evaluations-not-absorbed",
    f"stark.work {ORDER}",
    cheats.LateEvaluations,
    "A forgery against a transcript without the out-of-domain values: they are chosen after γ.",
)
for _label, _id in {
    "binding": "stark.constraints",
    "trace_root": "stark.constraints",
    "quotient_root": "stark.constraints",
    "fri_root[8]": "stark.work",
    "final": "stark.work",
}.items():
    _forged(
        f"{_label.removesuffix('[8]')}-not-absorbed",
        f"{_id} {ORDER}",
        _each(cheats.Omitting, _label),
        f"The prover's transcript leaves out `{_label}`.",
    )


def _rebound(field: str, change: Callable[[Proven], object]) -> None:
    why = f"An honest proof, offered with another {field}."
    declare = rejects("stark.constraints", ORDER, base=sha256, name=f"sha256/other-{field}", why=why)
    declare(lambda case, _: case.but(**{field: change(case)}))


_rebound("realm", lambda case: f"www.{case.realm}")
_rebound("username", lambda case: f"{case.username}2")
_rebound("purpose", lambda case: "change")
_rebound("nonce", lambda case: case.nonce[::-1])
_rebound("context", lambda case: b"\0")
_rebound("mimc_key", lambda case: case.output)
_rebound("output", lambda case: case.mimc_key)


@rejects("field.canonical", base=sha256, name="sha256/output-plus-p")
def output_plus_p(case: Proven, randomness: Randomness) -> Proven:
    """A second spelling of y."""
    return case.but(output=plus_p(case.output))


@rejects("field.canonical", base=sha256, name="sha256/key-plus-p")
def key_plus_p(case: Proven, randomness: Randomness) -> Proven:
    """A second spelling of k."""
    return case.but(mimc_key=plus_p(case.mimc_key))


invalid_variant(
    poseidon2,
    "poseidon2/as-sha256",
    "A proof of one suite, offered in the other.",
    "stark.constraints",
    suite=SHA256,
)


@rejects("merkle.sibling-count", "stark.indices", base=sha256, name="sha256/grinds-after-queries")
def grinds_after_queries(case: Proven, randomness: Randomness) -> Proven:
    """The indices are drawn before the work nonce is absorbed, so a cheat could try for lucky ones free."""

    def fits_but_for_siblings(forged: Proven) -> bool:
        parameters = parameters_of(SHA256)
        proof = decode(parameters, forged.proof)
        inputs = parameters.field.decode_all(forged.mimc_key + forged.output)
        indices = replay(parameters, inputs, forged.binding().encode(), proof).indices
        siblings = siblings_of(path_of(parameters.domain_size, indices))
        return len(indices) == len(proof.trace_opening.leaves) and len(siblings) != len(
            proof.trace_opening.siblings
        )

    return until(lambda: cheats.GrindsLast(some_statement(randomness, SHA256)).forge(), fits_but_for_siblings)
