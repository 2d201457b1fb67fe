"""ZK-Auth's prover. Insecure."""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any

from zkauth.conventions import Observer, implements, require, unobserved
from zkauth.primitives import mimc
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.polynomial import Domain
from zkauth.profiles.stark_legacy.document import FOLDS, QUERIES, Layer, Proof, PublicInputs, Query, to_json
from zkauth.profiles.stark_legacy.hashing import Transcript, Tree, chain, grind
from zkauth.profiles.stark_legacy.witness import Witness, kdf_column, mimc_key, pepper_commitment
from zkauth.proofs.stark.fri import fold

ROWS, BLOWUP = 256, 32
DOMAIN = Domain(F, ROWS * BLOWUP)
BOUNDARY = mimc.ROUNDS * BLOWUP

_STATEMENT = ("nonce", "mimc_key_hint", "rc_commitment", "mimc_output", "kdf_chain_commit")
_ROOTS = ("trace_root", "kdf_trace_root", "q_root")


@implements("stark-legacy.columns")
def extend(rows: Sequence[int], padding: int = 0) -> list[int]:
    return DOMAIN.evaluate(Domain(F, ROWS).interpolate([*rows, *[padding] * (ROWS - len(rows))]))


@cache
def constants_extension() -> list[int]:
    return extend(mimc.round_constants(F))


def trace_of(k: int, h1: int) -> list[int]:
    states = mimc.states(F, k, h1)
    return states + [(states[-1] + i) % F.p for i in range(len(states), ROWS)]


@implements("stark-legacy.quotient")
def quotient(P: list[int], k: int) -> list[int]:
    divisors = F.inverses([pow(x, mimc.ROUNDS, F.p) - 1 for x in DOMAIN.points])
    points = zip(P, P[BLOWUP:] + P[:BLOWUP], constants_extension(), divisors, strict=True)
    return [(after - pow(x + k + c, 7, F.p)) * divisor % F.p for x, after, c, divisor in points]


@implements("stark-legacy.transcript")
def begin(server_challenge: str, values: Sequence[int], observe: Observer) -> Transcript:
    """`values` are the five of the statement and the three roots, in the order of the transcript."""
    require(
        re.fullmatch(r"[0-9a-fA-F]{64}", server_challenge) is not None,
        "stark-legacy.challenge",
        found=f"'{server_challenge}'",
        allowed="64 hex digits",
    )
    transcript = Transcript(observe)
    transcript.absorb("server_challenge", int(server_challenge, 16) % F.p)
    for label, value in zip(_STATEMENT + _ROOTS, values, strict=True):
        transcript.absorb(label, value)
    return transcript


def query_indices(transcript: Transcript, nonce: int) -> list[int]:
    transcript.absorb("pow_nonce", nonce)
    return [int(transcript.challenge(f"index[{j}]") % DOMAIN.size) for j in range(QUERIES)]


def commit_layers(transcript: Transcript, layer: list[int]) -> tuple[list[Tree], list[int]]:
    domain, trees = DOMAIN, []
    for i in range(FOLDS):
        trees.append(Tree(layer))
        transcript.absorb(f"fri_roots[{i}]", trees[i].root)
        layer, domain = fold(domain, layer, transcript.challenge(f"beta[{i}]")), domain.squared
    transcript.absorb("fri_final[0]", layer[0])
    return trees, layer


def open_query(u: int, P: Tree, kdf: Tree, Q: Tree, layers: Sequence[Tree]) -> Query:
    def open_layer(tree: Tree) -> Layer:
        size = len(tree.leaves)
        j, other = u % size, (u + size // 2) % size
        return Layer(tree.leaves[j], tree.leaves[other], tree.path(j), tree.path(other))

    after = (u + BLOWUP) % DOMAIN.size
    return Query(
        idx=u,
        p_val=P.leaves[u],
        p_path=P.path(u),
        p_next_val=P.leaves[after],
        p_next_path=P.path(after),
        q_val=Q.leaves[u],
        q_path=Q.path(u),
        c_val=constants_extension()[u],
        kdf_val=kdf.leaves[u],
        kdf_path=kdf.path(u),
        fri_proof=[open_layer(tree) for tree in layers],
    )


@implements("stark-legacy.proof")
def prove(
    witness: Witness,
    server_challenge: str,
    server_secret: str,
    server_pepper: str | None = None,
    *,
    first_nonce: int = 0,
    observe: Observer = unobserved,
) -> dict[str, Any]:
    """The proof as JSON. Without a pepper it is one of pattern 2. Grinding starts at `first_nonce`."""
    if witness.algo != "argon2id":
        require(
            server_pepper is not None,
            "stark-legacy.pattern",
            found=f"no pepper, with {witness.algo}",
            allowed="a pepper",
        )
    h1, k = witness.h1, mimc_key(server_secret, witness.h1)
    trace, kdf_rows = trace_of(k, h1), kdf_column(k, h1)
    y, constants, kdf_chain = trace[mimc.ROUNDS], chain(mimc.round_constants(F)), chain(kdf_rows)
    extension = extend(trace)
    P, kdf, Q = Tree(extension), Tree(extend(kdf_rows, kdf_rows[-1])), Tree(quotient(extension, k))
    transcript = begin(server_challenge, [h1, k, constants, y, kdf_chain, P.root, kdf.root, Q.root], observe)
    alpha = transcript.challenge("alpha")
    layers, final = commit_layers(
        transcript, [(a + alpha * b) % F.p for a, b in zip(P.leaves, Q.leaves, strict=True)]
    )
    state = transcript.state
    nonce = grind(state, first_nonce)
    public_inputs = PublicInputs(
        nonce=h1,
        server_challenge=server_challenge,
        mimc_key_hint=k,
        mimc_output=y,
        rc_commitment=constants,
        kdf_chain_commit=kdf_chain,
        trace_root=P.root,
        kdf_trace_root=kdf.root,
        q_root=Q.root,
        fri_roots=[tree.root for tree in layers],
        fri_final=final,
        boundary_path=P.path(BOUNDARY),
        pow_nonce=nonce,
        pow_pregrind_state=state,
        pepper_commit=None if server_pepper is None else pepper_commitment(y, server_pepper),
    )
    queries = [open_query(u, P, kdf, Q, layers) for u in query_indices(transcript, nonce)]
    return to_json(Proof(witness.algo, public_inputs, witness.members, queries))
