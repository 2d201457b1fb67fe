"""Legacy proofs that a verifier must accept, and ones that are valid but for one check."""

import json
from collections.abc import Callable
from typing import Any
from unittest.mock import patch

from zkauth.primitives.bcrypt import bcrypt_string
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.polynomial import Domain
from zkauth.primitives.randomness import Randomness
from zkauth.profiles.stark_legacy import prover
from zkauth.profiles.stark_legacy.hashing import WORK_BITS, State, Transcript, Tree
from zkauth.profiles.stark_legacy.prover import (
    DOMAIN,
    commit_layers,
    constants_extension,
    query_indices,
    quotient,
    trace_of,
)
from zkauth.proofs.stark.fri import fold
from zkauth_conformance.generators.stark_legacy import prove
from zkauth_conformance.generators.stark_legacy.proofs import (
    document,
    honest_document,
    least_nonce,
    nonce_where,
    pieces,
    some_login,
    submitted,
)
from zkauth_conformance.operations.stark_legacy import Submitted, verify
from zkauth_conformance.vectors.recipes import Recipe, accepts, invalid_variant, rejects
from zkauth_conformance.wire import Json

CITED = ("stark-legacy.transcript", "stark-legacy.path")


def edited(case: Submitted, edit: Callable[[Json], object]) -> Submitted:
    proof = json.loads(b"".join(case.proof_json))
    edit(proof)
    return case.but(proof_json=pieces(proof))


@accepts(verify, *CITED, like=prove.pattern_2)
def pattern_1(randomness: Randomness) -> Submitted:
    """Argon2id, with the pepper commitment in the proof."""
    login = some_login(randomness, "argon2id")
    return submitted(login, honest_document(login))


@accepts(verify, *CITED, "stark-legacy.pepper", like=prove.pattern_2)
def pattern_2(randomness: Randomness) -> Submitted:
    """A login against the stored commitment. The `session_nonce` is ignored."""
    login = some_login(randomness, "argon2id")
    proof = honest_document(login)
    public = proof["public_inputs"] | {"session_nonce": "any"}
    stored = F.encode(int(public.pop("pepper_commit")))
    return submitted(login, proof | {"public_inputs": public}).but(stored_commitment=stored)


@accepts(verify, *CITED, like=prove.bcrypt)
def bcrypt(randomness: Randomness) -> Submitted:
    """bcrypt, whose string is not in the proof."""
    login = some_login(randomness, "bcrypt")
    return submitted(login, honest_document(login))


@accepts(verify, *CITED, like=prove.bcrypt)
def pattern_3(randomness: Randomness) -> Submitted:
    """No KDF."""
    login = some_login(randomness, "bcrypt")  # With that string as its password, it shares those queries.
    login = login.but(algo="mimc-stark", password=bcrypt_string(login.password.encode(), login.salt))
    return submitted(login, honest_document(login))


def altered(
    name: str,
    id: str,
    why: str,
    path: str,
    change: Callable[[Any], object],
    base: Recipe[Submitted] = pattern_1,
) -> None:
    """`path` leads to the member that `change` replaces."""
    *parents, last = [int(part) if part.lstrip("-").isdigit() else part for part in path.split(".")]

    def edit(node: Any) -> None:
        for part in parents:
            node = node[part]
        node[last] = change(node[last])

    requirement = id if "." in id else f"stark-legacy.{id}"
    rejects(requirement, base=base, name=name, why=why)(lambda case, _: edited(case, edit))


def next_element(decimal: str) -> str:
    return str((int(decimal) + 1) % F.p)


for _member, _id in {
    "mimc_key_hint": "key-hint",
    "rc_commitment": "constants",
    "kdf_chain_commit": "kdf-chain",
    "pepper_commit": "pepper",
    "pow_pregrind_state.2": "state",
    "boundary_path.0": "path",
}.items():
    _name = _member.partition(".")[0]
    altered(f"false-{_name}", _id, f"Only `{_name}` is false.", f"public_inputs.{_member}", next_element)

for _member in (
    "p_path",
    "p_next_path",
    "q_path",
    "kdf_path",
    "fri_proof.0.path",
    "fri_proof.8.sibling_path",
):
    _why = f"In the first query, only `{_member}` is false."
    altered(f"false-{_member.replace('.', '-')}", "path", _why, f"queries.0.{_member}.0", next_element)

altered(
    "false-last-path", "path", "Only a path of the last query is false.", "queries.-1.q_path.12", next_element
)
altered(
    "other-hash",
    "hash-encoded",
    "The string is not the witness's.",
    "public_inputs.hash_encoded",
    lambda s: s + "A",
)
altered("weak-costs", "argon2id.memory-floor", "1 MiB.", "public_inputs.argon2_params.mem", lambda _: 1024)
altered(
    "false-final-values",
    "fri-final",
    "All but the one that is absorbed.",
    "public_inputs.fri_final",
    lambda v: [v[0], *map(next_element, v[1:])],
)
altered("one-query", "lengths", "The first query alone.", "queries", lambda queries: queries[:1])
altered("no-queries", "lengths", "No query at all.", "queries", lambda _: [])
altered(
    "extra-final-value", "lengths", "17 values.", "public_inputs.fri_final", lambda values: [*values, "0"]
)
altered("short-path", "lengths", "12 siblings.", "queries.0.p_path", lambda path: path[:-1])
altered(
    "query-repeated", "indices", "The first query in place of the last.", "queries", lambda q: [*q[:-1], q[0]]
)
altered(
    "queries-reordered", "indices", "The true queries, backwards.", "queries", lambda queries: queries[::-1]
)
altered(
    "nonce-plus-p",
    "decimal",
    "A second spelling of the witness.",
    "public_inputs.nonce",
    lambda v: str(int(v) + F.p),
)
altered("leading-zero", "decimal", "A second spelling of a root.", "public_inputs.q_root", lambda v: f"0{v}")
altered("index-as-text", "layout", "`idx` is a number.", "queries.0.idx", str)
altered(
    "no-proof-type",
    "layout",
    "ZK-Auth accepts this type with no check.",
    "proof_type",
    lambda _: "standard-hash-proof",
)
altered(
    "challenge-with-prefix",
    "challenge",
    "A second spelling.",
    "public_inputs.server_challenge",
    lambda v: f"0x{v}",
)
invalid_variant(
    pattern_2,
    "wrong-password",
    "A valid proof for another output.",
    "stark-legacy.pepper",
    stored_commitment=bytes(32),
)


@rejects("stark-legacy.layout", base=pattern_3)
def no_pepper_commit(case: Submitted, randomness: Randomness) -> Submitted:
    """Pattern 3 must carry the commitment."""
    return edited(case, lambda proof: proof["public_inputs"].pop("pepper_commit"))


def _forged(name: str, id: str, why: str, **stages: Callable[..., Any]) -> None:
    @rejects(f"stark-legacy.{id}", base=pattern_1, name=name, why=why)
    def build(case: Submitted, randomness: Randomness) -> Submitted:
        login = some_login(randomness, "argon2id")
        return submitted(login, document(login, **stages))


def _one_bit_short(state: State, start: int) -> int:
    return nonce_where(state, range(WORK_BITS - 1, WORK_BITS), lambda nonce: True)


def _zeroed(values: list[int]) -> list[int]:
    """The first twelfth of the values is 0. About three of the 35 queries meet it."""
    stretch = len(values) // 12
    return [0] * stretch + values[stretch:]


def _meeting_inner_queries(size: int) -> Callable[[State, int], int]:
    """Grinding until some query meets the zeros in a list of that size, but neither the first nor the last."""

    def grind(state: State, start: int) -> int:
        def is_wanted(nonce: int) -> bool:
            transcript = Transcript()
            transcript.state = state
            first, *inner, last = (u % size < size // 12 for u in query_indices(transcript, nonce))
            return any(inner) and not first and not last

        return nonce_where(state, range(WORK_BITS, 257), is_wanted)

    return grind


def _zeros_in_layer_1(transcript: Transcript, layer: list[int]) -> tuple[list[Tree], list[int]]:
    def dishonest_fold(domain: Domain, values: list[int], beta: int) -> list[int]:
        folded = fold(domain, values, beta)
        return _zeroed(folded) if domain == DOMAIN else folded

    with patch.object(prover, "fold", dishonest_fold):
        return commit_layers(transcript, layer)


_forged("other-trace", "output", "Row 0 is not `nonce`.", trace_of=lambda k, h1: trace_of(k, h1 + 1))
_forged(
    "zero-quotient",
    "constraint",
    "Q is 0 on a part of the domain, which neither the first nor the last query meets.",
    quotient=lambda P, k: _zeroed(quotient(P, k)),
    grind=_meeting_inner_queries(DOMAIN.size),
)
_forged(
    "layer-1-swapped",
    "fri",
    "A part of layer 1 is replaced by zeros, which neither the first nor the last query meets.",
    commit_layers=_zeros_in_layer_1,
    grind=_meeting_inner_queries(DOMAIN.size // 2),
)
_forged("too-little-work", "work", "The nonce gives 23 zero bits.", grind=_one_bit_short)
_forged(
    "nonce-wraps",
    "nonce-range",
    "Its low 32 bits have work, and it gives other indices.",
    grind=lambda s, _: least_nonce(s) + 2**32,
)
_forged(
    "zero-constants",
    "constant-value",
    "In inner queries `c_val` is 0 and Q fits it. With a free `c_val`, the constraint says nothing.",
    constants_extension=lambda: _zeroed(constants_extension()),
    grind=_meeting_inner_queries(DOMAIN.size),
)
