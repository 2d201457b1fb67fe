"""Operations of the insecure `stark-legacy` suite."""

from typing import Literal

from pydantic import Field

from zkauth.conventions import Observer
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.profiles import stark_legacy
from zkauth.profiles.stark_legacy import hashing
from zkauth.profiles.stark_legacy.document import FOLDS
from zkauth.profiles.stark_legacy.witness import mimc_key
from zkauth_conformance.operations.field import Element, Elements, decoded, encoded
from zkauth_conformance.operations.poseidon2 import State
from zkauth_conformance.reading.text import decode_text
from zkauth_conformance.registry import operation
from zkauth_conformance.wire import Accepted, Hex, Json, Model, Text
from zkauth_service import strict_json


@operation("stark-legacy.permute")
def permute(given: State, observe: Observer) -> State:
    """Insecure. Apply ZK-Auth's permutation."""
    if len(given.state) != 3:
        raise ValueError("state: expected 3 elements")
    return State(state=encoded(F, hashing.permute(*decoded(F, given.state))))


@operation("stark-legacy.hash")
def hash_list(given: Elements, observe: Observer) -> Element:
    """Insecure. Hash a list of elements."""
    return Element(element=F.encode(hashing.hash_list(*decoded(F, given.elements))))


class Password(Model):
    algo: Literal["argon2id", "bcrypt", "mimc-stark"]
    password: Text
    server_secret: Text
    salt: Text = ""
    """Argon2id's salt, or bcrypt's setting."""
    time: int = 3
    mem: int = 65_536
    hash_length: int = 32

    def witness(self) -> stark_legacy.Witness:
        if self.algo == "argon2id":
            return stark_legacy.argon2id_witness(
                self.password, self.salt, self.time, self.mem, self.hash_length
            )
        if self.algo == "bcrypt":
            return stark_legacy.bcrypt_witness(self.password, self.salt)
        return stark_legacy.password_witness(self.password)


class Derived(Model):
    witness: Hex
    mimc_key: Hex


@operation("stark-legacy.derive_witness", timeout=60)
def derive_witness(given: Password, observe: Observer) -> Derived:
    """Insecure. Derive h₁ and the MiMC key."""
    h1 = given.witness().h1
    return Derived(witness=F.encode(h1), mimc_key=F.encode(mimc_key(given.server_secret, h1)))


class Login(Password):
    server_challenge: Text
    server_pepper: Text | None = None
    """Absent in pattern 2."""
    first_nonce: int = Field(0, ge=0, lt=2**32)
    """No smaller nonce has work, so the search may start here."""


class Document(Model):
    proof: Json
    """ZK-Auth's proof object, without `session_nonce`."""


_ORDER = "stark-legacy.transcript"

_MESSAGES = {
    "server_challenge": "stark-legacy.challenge",
    "nonce": "stark-legacy.witness",
    "mimc_key_hint": "stark-legacy.key",
    "rc_commitment": "stark-legacy.constants",
    "mimc_output": "stark-legacy.output",
    "kdf_chain_commit": "stark-legacy.kdf-column",
    "trace_root": "stark-legacy.columns",
    "kdf_trace_root": "stark-legacy.columns",
    "q_root": "stark-legacy.quotient",
    "fri_roots": "fri.folding",
    "fri_final": "fri.folding",
    "pow_nonce": "stark-legacy.work",
}

_TRANSCRIPT_STEPS = {
    **{f"{label}.state": _ORDER for label in _MESSAGES if not label.startswith("fri_")},
    **{f"fri_roots[{i}].state": _ORDER for i in range(FOLDS)},
    "fri_final[0].state": _ORDER,
    "alpha": _ORDER,
    "beta": _ORDER,
    "index": _ORDER,
}

_PROVER_STEPS = {**_MESSAGES, **_TRANSCRIPT_STEPS, "fri_roots[0]": "stark-legacy.proof"}

_VERIFIER_STEPS = {
    "own_witness": "stark-legacy.hash-encoded",
    "own_key": "stark-legacy.key",
    "own_constants": "stark-legacy.constants",
    "own_output": "stark-legacy.output",
    "own_kdf_chain": "stark-legacy.kdf-column",
    "own_commitment": "stark-legacy.pepper",
    **dict.fromkeys(_MESSAGES, _ORDER),
    **_TRANSCRIPT_STEPS,
    "server_challenge": "stark-legacy.challenge",
    "work_digest": "stark-legacy.work",
    "constant": "stark-legacy.constant-value",
    "next_value": "stark-legacy.constraint",
    "combined": "stark-legacy.fri",
    "folded": "fri.folding",
}


@operation("stark-legacy.prove", timeout=300, steps=_PROVER_STEPS)
def prove(given: Login, observe: Observer) -> Document:
    """Insecure. Make a ZK-Auth proof."""
    server = given.server_challenge, given.server_secret, given.server_pepper
    return Document(
        proof=stark_legacy.prove(given.witness(), *server, first_nonce=given.first_nonce, observe=observe)
    )


class Submitted(Model):
    proof_json: list[Hex]
    """Joined, these bytes are the proof's JSON text. It comes in pieces so that vectors can share them."""
    server_secret: Text
    server_pepper: Text
    stored_commitment: Hex | None = None
    """At a login in pattern 2."""


@operation("stark-legacy.verify", timeout=60, guard=True, steps=_VERIFIER_STEPS)
def verify(given: Submitted, observe: Observer) -> Accepted:
    """Insecure. Verify a ZK-Auth proof."""
    document = strict_json.loads(decode_text(b"".join(given.proof_json)))
    stored = None if given.stored_commitment is None else F.decode(given.stored_commitment)
    stark_legacy.verify(document, given.server_secret, given.server_pepper, stored, observe=observe)
    return Accepted()
