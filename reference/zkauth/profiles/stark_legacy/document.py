"""The JSON of a ZK-Auth proof. Fields have the names of its members."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from zkauth.conventions import require
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.profiles.stark_legacy.witness import PROOF_TYPES

DEPTH, FOLDS, QUERIES = 13, 9, 35

_DECIMAL = re.compile(r"0|[1-9][0-9]{0,76}")
_JSON_TYPES: dict[type, str] = {dict: "an object", list: "a list", str: "a string", int: "an integer"}

_T = TypeVar("_T")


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
    algo, given = _member(document, "algo", str), _member(document, "public_inputs", dict)
    proof_type = _member(document, "proof_type", str)
    require(
        proof_type == PROOF_TYPES.get(algo),
        "stark-legacy.layout",
        "proof-type",
        found=f"'{proof_type}', with the algo '{algo}'",
        allowed=PROOF_TYPES.get(algo, "the algo argon2id, bcrypt or mimc-stark"),
    )
    members: dict[str, Any] = {}
    if algo == "argon2id":
        costs = _member(given, "argon2_params", dict)
        members["argon2_params"] = {name: _member(costs, name, int) for name in ("time", "mem", "hashLen")}
        members["hash_encoded"] = _member(given, "hash_encoded", str)
    if algo == "bcrypt":
        members = {"salt": _member(given, "salt", str), "cost": _member(given, "cost", int)}
    stated = "pepper_commit" in given or algo != "argon2id"
    public_inputs = PublicInputs(
        nonce=_element(given, "nonce"),
        server_challenge=_member(given, "server_challenge", str),
        mimc_key_hint=_element(given, "mimc_key_hint"),
        mimc_output=_element(given, "mimc_output"),
        rc_commitment=_element(given, "rc_commitment"),
        kdf_chain_commit=_element(given, "kdf_chain_commit"),
        trace_root=_element(given, "trace_root"),
        kdf_trace_root=_element(given, "kdf_trace_root"),
        q_root=_element(given, "q_root"),
        fri_roots=_elements(given, "fri_roots", FOLDS),
        fri_final=_elements(given, "fri_final", 2 ** (DEPTH - FOLDS)),
        boundary_path=_elements(given, "boundary_path", DEPTH),
        pow_nonce=_element(given, "pow_nonce"),
        pow_pregrind_state=_elements(given, "pow_pregrind_state", 3),
        pepper_commit=_element(given, "pepper_commit") if stated else None,
    )
    return Proof(
        algo, public_inputs, members, [_query(query) for query in _list(document, "queries", QUERIES)]
    )


def _query(given: object) -> Query:
    layers = [
        Layer(
            val=_element(layer, "val"),
            sibling=_element(layer, "sibling"),
            path=_elements(layer, "path", DEPTH - i),
            sibling_path=_elements(layer, "sibling_path", DEPTH - i),
        )
        for i, layer in enumerate(_list(given, "fri_proof", FOLDS))
    ]
    return Query(
        idx=_member(given, "idx", int),
        p_val=_element(given, "p_val"),
        p_path=_elements(given, "p_path", DEPTH),
        p_next_val=_element(given, "p_next_val"),
        p_next_path=_elements(given, "p_next_path", DEPTH),
        q_val=_element(given, "q_val"),
        q_path=_elements(given, "q_path", DEPTH),
        c_val=_element(given, "c_val"),
        kdf_val=_element(given, "kdf_val"),
        kdf_path=_elements(given, "kdf_path", DEPTH),
        fri_proof=layers,
    )


def _member(parent: object, name: str, kind: type[_T]) -> _T:
    """The member of a JSON object, which has to be of that type."""
    value = parent.get(name) if isinstance(parent, dict) else None
    require(
        type(value) is kind,
        "stark-legacy.layout",
        "member",
        found=f"`{name}` is missing, or of another type",
        allowed=_JSON_TYPES[kind],
    )
    return kind(value)  # type: ignore[call-arg]


def _list(parent: object, name: str, length: int) -> list[object]:
    items = _member(parent, name, list)
    require(
        len(items) == length, "stark-legacy.lengths", found=f"`{name}` has {len(items)} items", allowed=length
    )
    return items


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


def _element(parent: object, name: str) -> int:
    return _decimal(_member(parent, name, str), name)


def _elements(parent: object, name: str, length: int) -> list[int]:
    elements = []
    for item in _list(parent, name, length):
        require(
            type(item) is str,
            "stark-legacy.layout",
            "item",
            found=f"an item of another type in `{name}`",
            allowed="a string",
        )
        elements.append(_decimal(str(item), name))
    return elements


def _write(value: Any) -> Any:
    if isinstance(value, Layer | Query | PublicInputs):
        return {name: _write(member) for name, member in vars(value).items() if member is not None}
    return [_write(item) for item in value] if isinstance(value, list | tuple) else str(value)
