"""The JSON of a ZK-Auth proof. Fields have the names of its members."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from zkauth.conventions import require
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.profiles.stark_legacy.witness import PROOF_TYPES

DEPTH, FOLDS, QUERIES = 13, 9, 35

_DECIMAL = re.compile(r"0|[1-9][0-9]{0,76}")
_JSON_TYPES: dict[type, str] = {dict: "an object", list: "a list", str: "a string", int: "an integer"}

_Shape: TypeAlias = "type | str | list[_Shape] | dict[str, _Shape]"
"""Any value of one JSON type; an element; a list with exactly these items; or an object with these members."""

_ELEMENT: _Shape = "element"

_HEAD: _Shape = {"proof_type": str, "algo": str, "public_inputs": dict, "queries": list}

_PUBLIC_INPUTS: dict[str, _Shape] = {
    "nonce": _ELEMENT,
    "server_challenge": str,
    "mimc_key_hint": _ELEMENT,
    "mimc_output": _ELEMENT,
    "rc_commitment": _ELEMENT,
    "kdf_chain_commit": _ELEMENT,
    "trace_root": _ELEMENT,
    "kdf_trace_root": _ELEMENT,
    "q_root": _ELEMENT,
    "fri_roots": [_ELEMENT] * FOLDS,
    "fri_final": [_ELEMENT] * 2 ** (DEPTH - FOLDS),
    "boundary_path": [_ELEMENT] * DEPTH,
    "pow_nonce": _ELEMENT,
    "pow_pregrind_state": [_ELEMENT] * 3,
}

_MEMBERS_OF: dict[str, dict[str, _Shape]] = {
    "argon2id": {"argon2_params": {"time": int, "mem": int, "hashLen": int}, "hash_encoded": str},
    "bcrypt": {"salt": str, "cost": int},
}
"""The public inputs that each `algo` adds."""

_LAYERS: list[_Shape] = [
    {"val": _ELEMENT, "sibling": _ELEMENT, "path": [_ELEMENT] * height, "sibling_path": [_ELEMENT] * height}
    for height in range(DEPTH, DEPTH - FOLDS, -1)
]

_QUERY: _Shape = {
    "idx": int,
    "p_val": _ELEMENT,
    "p_path": [_ELEMENT] * DEPTH,
    "p_next_val": _ELEMENT,
    "p_next_path": [_ELEMENT] * DEPTH,
    "q_val": _ELEMENT,
    "q_path": [_ELEMENT] * DEPTH,
    "c_val": _ELEMENT,
    "kdf_val": _ELEMENT,
    "kdf_path": [_ELEMENT] * DEPTH,
    "fri_proof": _LAYERS,
}


@dataclass(frozen=True)
class Layer:
    val: int
    sibling: int
    path: Sequence[int]
    sibling_path: Sequence[int]


@dataclass(frozen=True)
class Query:
    idx: int
    p_val: int
    p_path: Sequence[int]
    p_next_val: int
    p_next_path: Sequence[int]
    q_val: int
    q_path: Sequence[int]
    c_val: int
    kdf_val: int
    kdf_path: Sequence[int]
    fri_proof: Sequence[Layer]


@dataclass(frozen=True, repr=False)
class PublicInputs:
    nonce: int
    server_challenge: str
    mimc_key_hint: int
    mimc_output: int
    rc_commitment: int
    kdf_chain_commit: int
    trace_root: int
    kdf_trace_root: int
    q_root: int
    fri_roots: Sequence[int]
    fri_final: Sequence[int]
    boundary_path: Sequence[int]
    pow_nonce: int
    pow_pregrind_state: Sequence[int]
    pepper_commit: int | None


@dataclass(frozen=True, repr=False)
class Proof:
    algo: str
    public_inputs: PublicInputs
    members: Mapping[str, Any]
    queries: Sequence[Query]


def to_json(proof: Proof) -> dict[str, Any]:
    return {
        "proof_type": PROOF_TYPES[proof.algo],
        "algo": proof.algo,
        "public_inputs": _write(proof.public_inputs) | dict(proof.members),
        "queries": [_write(query) | {"idx": int(query.idx)} for query in proof.queries],
    }


def from_json(document: object) -> Proof:
    """Read a proof strictly. Members that its `algo` does not call for are ignored."""
    head = _read(document, _HEAD, "the proof")
    algo = head["algo"]
    require(
        head["proof_type"] == PROOF_TYPES.get(algo),
        "stark-legacy.layout",
        "proof-type",
        found=f"'{head['proof_type']}', with the algo '{algo}'",
        allowed=PROOF_TYPES.get(algo, "the algo argon2id, bcrypt or mimc-stark"),
    )

    own_members = _MEMBERS_OF.get(algo, {})
    shape = _PUBLIC_INPUTS | own_members
    if algo != "argon2id" or "pepper_commit" in head["public_inputs"]:
        shape["pepper_commit"] = _ELEMENT
    public = _read(head["public_inputs"], shape, "public_inputs")
    members = {name: public.pop(name) for name in own_members}
    public.setdefault("pepper_commit", None)

    queries = []
    for query in _read(head["queries"], [_QUERY] * QUERIES, "queries"):
        layers = [Layer(**layer) for layer in query.pop("fri_proof")]
        queries.append(Query(**query, fri_proof=layers))
    return Proof(algo, PublicInputs(**public), members, queries)


def _read(given: Any, shape: _Shape, name: str) -> Any:
    """A JSON value that has to have that shape, with its elements as numbers."""
    kind = shape if isinstance(shape, type) else type(shape)
    require(
        type(given) is kind,
        "stark-legacy.layout",
        "type",
        found=f"nothing, or another type, in `{name}`",
        allowed=_JSON_TYPES[kind],
    )
    value = kind(given)
    if isinstance(shape, dict):
        return {member: _read(value.get(member), inner, member) for member, inner in shape.items()}
    if isinstance(shape, list):
        require(
            len(value) == len(shape),
            "stark-legacy.lengths",
            found=f"`{name}` has {len(value)} items",
            allowed=len(shape),
        )
        return [_read(item, inner, name) for item, inner in zip(value, shape, strict=False)]
    if shape == _ELEMENT:
        return _decimal(value, name)
    return value


def _decimal(text: str, name: str) -> int:
    """One element is the witness, so the facts name the member and leave its value out."""
    require(
        _DECIMAL.fullmatch(text) is not None,
        "stark-legacy.decimal",
        "digits",
        found=f"other text in `{name}`",
        allowed="at most 77 digits, with no sign, space or leading zero",
    )
    value = int(text)
    require(
        value < F.p, "stark-legacy.decimal", "range", found=f"p or more in `{name}`", allowed="less than p"
    )
    return value % F.p


def _write(value: Any) -> Any:
    if isinstance(value, Layer | Query | PublicInputs):
        return {name: _write(member) for name, member in vars(value).items() if member is not None}
    return [_write(item) for item in value] if isinstance(value, list | tuple) else str(value)
