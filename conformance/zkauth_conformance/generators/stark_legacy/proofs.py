"""Making legacy proofs, honest or not, without grinding each time."""

import json
from collections.abc import Callable
from functools import lru_cache
from itertools import chain, count
from typing import Any
from unittest.mock import patch

from zkauth.primitives.bcrypt import setting_of
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import Randomness
from zkauth.profiles.stark_legacy import hashing, prover
from zkauth.proofs.stark.transcript import leading_zeros
from zkauth_conformance.generators.drawing import word
from zkauth_conformance.operations.stark_legacy import Login, Submitted, prove
from zkauth_conformance.wire import Json

RECORDED_NONCES = (267_074, 511_993, 3_069_047, 30_561_431, 38_138_183, 50_235_260, 53_418_727)
"""The nonces of the shipped cases. Any other state is ground afresh, in about ten seconds."""


@lru_cache
def least_nonce(state: hashing.State, start: int = 0) -> int:
    recorded = [nonce for nonce in RECORDED_NONCES if hashing.has_work(F.encode(*state), nonce)]
    return recorded[0] if recorded else hashing.grind(state, start)


def nonce_where(state: hashing.State, zeros: range, wanted: Callable[[int], bool]) -> int:
    """A nonce that is wanted, and whose hash starts with a number of zero bits in that range."""
    lanes = F.encode(*state)
    for nonce in chain(RECORDED_NONCES, count()):
        digest = hashing.work_digest(lanes, nonce)
        if digest[0] == 0 and leading_zeros(digest) in zeros and wanted(nonce):
            break
    return nonce


def some_login(randomness: Randomness, algo: str) -> Login:
    return Login.parse(
        {
            "algo": algo,
            "password": word(randomness, 16),
            "salt": randomness(16).hex() if algo == "argon2id" else setting_of(4, randomness(16)),
            "server_secret": word(randomness, 20),
            "server_pepper": word(randomness, 20),
            "server_challenge": randomness(32).hex(),
        }
    )


def document(login: Login, **stages: Callable[..., Any]) -> Json:
    """The proof that the reference makes when the named stages of its prover are replaced."""
    with patch.multiple(prover, **{"grind": least_nonce, **stages}):  # type: ignore[call-overload]
        return prove(login).proof


honest_document = lru_cache(document)


def pieces(proof: Json) -> list[bytes]:
    """The proof's JSON text, cut so that each query is a piece of its own."""

    def text(value: object) -> bytes:
        return json.dumps(value, separators=(",", ":")).encode()

    head = text({name: value for name, value in proof.items() if name != "queries"})
    queries = [piece for query in proof["queries"] for piece in (b",", text(query))][1:]
    return [head[:-1] + b',"queries":[', *queries, b"]}"]


def submitted(login: Login, proof: Json) -> Submitted:
    return Submitted(
        proof_json=pieces(proof), server_secret=login.server_secret, server_pepper=login.server_pepper or ""
    )
