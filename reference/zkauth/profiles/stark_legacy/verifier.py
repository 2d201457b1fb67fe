"""ZK-Auth's verifier, with the checks that it leaves out. Insecure all the same."""

from collections.abc import Sequence
from hmac import compare_digest

from zkauth.conventions import Observer, require, unobserved
from zkauth.primitives import mimc
from zkauth.primitives.argon2id import Costs, check_costs
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.text import utf8
from zkauth.profiles.stark_legacy.document import Proof, PublicInputs, Query, from_json
from zkauth.profiles.stark_legacy.hashing import WORK_BITS, chain, check_path, hash_bytes, work_digest
from zkauth.profiles.stark_legacy.prover import (
    BLOWUP,
    BOUNDARY,
    DOMAIN,
    begin,
    constants_extension,
    query_indices,
)
from zkauth.profiles.stark_legacy.witness import kdf_column, mimc_key, pepper_commitment
from zkauth.proofs.stark.fri import fold_pair
from zkauth.proofs.stark.transcript import leading_zeros


def check_statement(
    proof: Proof, server_secret: str, server_pepper: str, stored: int | None, observe: Observer = unobserved
) -> list[int]:
    """The five values of the statement, as the server computes them.

    All but one follow from the witness, so the facts of a rejection leave them out.
    """
    given = proof.public_inputs
    h1 = given.nonce
    if proof.algo == "argon2id":
        costs = proof.members["argon2_params"]
        check_costs(Costs(time_cost=costs["time"], memory_cost=costs["mem"]))
        hashed = hash_bytes(utf8(proof.members["hash_encoded"]))
        observe("own_witness", F.encode(hashed))
        require(
            h1 == hashed,
            "stark-legacy.hash-encoded",
            found="another `nonce`",
            allowed="the hash of `hash_encoded`",
        )

    k = mimc_key(server_secret, h1)
    observe("own_key", F.encode(k))
    require(
        given.mimc_key_hint == k,
        "stark-legacy.key-hint",
        found="another key",
        allowed="the server's key for `nonce`",
    )

    constants = chain(mimc.round_constants(F))
    observe("own_constants", F.encode(constants))
    require(
        given.rc_commitment == constants,
        "stark-legacy.constants",
        found=given.rc_commitment,
        allowed=constants,
    )

    y = mimc.states(F, k, h1)[-1]
    observe("own_output", F.encode(y))
    require(
        given.mimc_output == y,
        "stark-legacy.output",
        found="another output",
        allowed="the encryption of `nonce`",
    )

    kdf_chain = chain(kdf_column(k, h1))
    observe("own_kdf_chain", F.encode(kdf_chain))
    require(
        given.kdf_chain_commit == kdf_chain,
        "stark-legacy.kdf-chain",
        found="another chain",
        allowed="the chain of the KDF column",
    )

    commitment = pepper_commitment(given.mimc_output, server_pepper)
    observe("own_commitment", F.encode(commitment))
    if given.pepper_commit is not None:
        require(
            compare_digest(str(given.pepper_commit), str(commitment)),
            "stark-legacy.pepper",
            "stated",
            found="another `pepper_commit`",
            allowed="the commitment to `mimc_output`",
        )
    if stored is not None:
        require(
            compare_digest(str(stored), str(commitment)),
            "stark-legacy.pepper",
            "stored",
            found="an output with another commitment",
            allowed="the output that the account was made with",
        )
    return [h1, k, constants, given.mimc_output, kdf_chain]


def replay(proof: Proof, statement: Sequence[int], observe: Observer) -> tuple[int, list[int]]:
    """α and the βs."""
    given = proof.public_inputs
    roots = [given.trace_root, given.kdf_trace_root, given.q_root]
    transcript = begin(given.server_challenge, [*statement, *roots], observe)
    alpha, betas = transcript.challenge("alpha"), []
    for i, root in enumerate(given.fri_roots):
        transcript.absorb(f"fri_roots[{i}]", root)
        betas.append(transcript.challenge(f"beta[{i}]"))
    transcript.absorb("fri_final[0]", given.fri_final[0])
    for lane, (stated, own) in enumerate(zip(given.pow_pregrind_state, transcript.state, strict=False)):
        require(
            stated == own,
            "stark-legacy.state",
            found=f"another value in lane {lane}",
            allowed="the transcript's state",
        )

    require(
        given.pow_nonce < 2**32, "stark-legacy.nonce-range", found=given.pow_nonce, allowed="less than 2^32"
    )
    digest = work_digest(F.encode(*transcript.state), given.pow_nonce % 2**32)
    observe("work_digest", digest)
    zeros = leading_zeros(digest)
    require(
        zeros >= WORK_BITS, "stark-legacy.work", found=f"{zeros} zero bits", allowed=f"at least {WORK_BITS}"
    )

    indices = query_indices(transcript, given.pow_nonce)
    for j, (query, u) in enumerate(zip(proof.queries, indices, strict=False)):
        require(query.idx == u, "stark-legacy.indices", found=f"query {j} has another `idx`", allowed=u)
    return alpha, betas


def check_query(
    query: Query,
    k: int,
    alpha: int,
    betas: Sequence[int],
    final: Sequence[int],
    observe: Observer = unobserved,
) -> None:
    """The algebra of one query. Its paths are checked afterwards."""
    u = query.idx
    p = F.p
    constant = constants_extension()[u]
    observe("constant", F.encode(constant))
    require(
        query.c_val == constant,
        "stark-legacy.constant-value",
        found=f"another `c_val` at index {u}",
        allowed=constant,
    )

    vanishing = pow(DOMAIN.points[u], mimc.ROUNDS, p) - 1
    next_value = (pow(query.p_val + k + query.c_val, 7, p) + query.q_val * vanishing) % p
    observe("next_value", F.encode(next_value))
    require(
        query.p_next_val == next_value,
        "stark-legacy.constraint",
        found=f"another `p_next_val` at index {u}",
        allowed="the value that `p_val` and `q_val` give",
    )

    value = (query.p_val + alpha * query.q_val) % p
    observe("combined", F.encode(value))
    domain = DOMAIN
    for i, (layer, beta) in enumerate(zip(query.fri_proof, betas, strict=False)):
        require(
            layer.val == value,
            "stark-legacy.fri",
            found=f"another `val` in layer {i}, for index {u}",
            allowed="the value that the verifier computes",
        )
        value = fold_pair(p, layer.val, layer.sibling, domain.inverse_points[u % domain.size], beta)
        observe(f"folded[{i}]", F.encode(value))
        domain = domain.squared
    require(
        value == final[u % domain.size],
        "stark-legacy.fri-final",
        found=f"the last fold of index {u} is another value",
        allowed=f"`fri_final[{u % domain.size}]`",
    )


def check_paths(given: PublicInputs, queries: Sequence[Query]) -> None:
    check_path(given.trace_root, BOUNDARY, given.mimc_output, given.boundary_path)
    for query in queries:
        u = query.idx
        check_path(given.trace_root, u, query.p_val, query.p_path)
        check_path(given.trace_root, (u + BLOWUP) % DOMAIN.size, query.p_next_val, query.p_next_path)
        check_path(given.q_root, u, query.q_val, query.q_path)
        check_path(given.kdf_trace_root, u, query.kdf_val, query.kdf_path)
        for i, (root, layer) in enumerate(zip(given.fri_roots, query.fri_proof, strict=False)):
            size = DOMAIN.size // 2**i
            check_path(root, u % size, layer.val, layer.path)
            check_path(root, (u + size // 2) % size, layer.sibling, layer.sibling_path)


def verify(
    document: object,
    server_secret: str,
    server_pepper: str,
    stored_commitment: int | None = None,
    *,
    observe: Observer = unobserved,
) -> None:
    """Return if the parsed JSON is a well-made proof. A pattern 2 login also gives the stored commitment."""
    proof = from_json(document)
    statement = check_statement(proof, server_secret, server_pepper, stored_commitment, observe)
    alpha, betas = replay(proof, statement, observe)
    for j, query in enumerate(proof.queries):
        # Every query runs the same formulas, so the first one's steps place a fault in any of them.
        observer = observe if j == 0 else unobserved
        check_query(query, statement[1], alpha, betas, proof.public_inputs.fri_final, observer)
    check_paths(proof.public_inputs, proof.queries)
