"""The six relations as plain predicates."""

from collections.abc import Mapping
from typing import Literal, get_args

from zkauth.conventions import implements, require
from zkauth.primitives.poseidon2_t4 import hash_elements as H
from zkauth.profiles.attributes.groups import DEPTH, root_from

Suite = Literal["attributes-blinded", "attributes-zentity"]
Relation = Literal[
    "age_verification", "doc_validity", "face_match", "nationality_membership", "address_jurisdiction",
    "identity_binding",
]  # fmt: skip
Inputs = Mapping[str, int]

BLINDED: Suite = "attributes-blinded"
ZENTITY: Suite = "attributes-zentity"
BINDING: Relation = "identity_binding"
RELATIONS: tuple[Relation, ...] = get_args(Relation)
SIBLINGS, BITS = ([f"{name}_{i}" for i in range(DEPTH)] for name in ("sibling", "bit"))
BOUND = ["binding_secret", "user_id_hash", "document_hash", "msg_sender_hash", "audience_hash"]

_CLAIM = ["nonce", "claim_hash"]
_INPUTS: dict[Relation, tuple[list[str], list[str]]] = {
    "age_verification": (["dob_days", "document_hash"], ["current_days", "min_age_days", *_CLAIM]),
    "doc_validity": (["expiry_date", "document_hash"], ["current_date", *_CLAIM]),
    "face_match": (["score", "document_hash"], ["threshold", *_CLAIM]),
    "nationality_membership": (["code", "document_hash", *SIBLINGS, *BITS], ["root", *_CLAIM]),
    "address_jurisdiction": (["code", "address_commitment", *SIBLINGS, *BITS], ["root", *_CLAIM]),
    BINDING: (BOUND[:3], ["nonce", *BOUND[3:], "base_commitment", "binding_commitment"]),
}


def private_names(relation: Relation, suite: Suite = BLINDED) -> list[str]:
    added = [*["claim_blinder"] * (relation != BINDING), "document_hash", "document_blinder"]
    return list(dict.fromkeys(_INPUTS[relation][0] + added * (suite == BLINDED)))


def public_names(relation: Relation, suite: Suite = BLINDED) -> list[str]:
    return _INPUTS[relation][1] + ["document_commitment"] * (suite == BLINDED)


def commitments_of(relation: Relation, suite: Suite = BLINDED) -> dict[str, list[str]]:
    """Each public input that is a hash, with the inputs that it hashes."""
    claimed = _INPUTS[relation][0][:2]
    if suite == BLINDED:
        claimed = list(dict.fromkeys([*claimed, "claim_blinder", "document_hash"]))
    every = {
        "claim_hash": claimed,
        "base_commitment": BOUND[:2],
        "binding_commitment": BOUND,
        "document_commitment": ["document_hash", "document_blinder"],
    }
    return {name: hashed for name, hashed in every.items() if name in public_names(relation, suite)}


def result_of(relation: Relation, x: Inputs) -> bool:
    """Whether the predicate holds. The facts of a rejection give no value of a private input."""
    match relation:
        case "age_verification":
            return _is_old_enough(x["dob_days"], x["current_days"], x["min_age_days"])
        case "doc_validity":
            return _is_unexpired(x["expiry_date"], x["current_date"])
        case "face_match":
            return _is_match(x["score"], x["threshold"])
        case "nationality_membership" | "address_jurisdiction":
            return _is_member(x)
    return True


def _is_old_enough(born: int, today: int, least: int) -> bool:
    require(
        born <= today, "attributes.ranges", "birth", found="a later birth", allowed=f"day {today} at most"
    )
    require(today <= 99_999, "attributes.ranges", "current-days", found=today, allowed="at most 99999")
    require(least < 2**32, "attributes.ranges", "least-age", found=least, allowed="below 2^32")
    return today - born >= least


def _is_unexpired(expiry: int, today: int) -> bool:
    require(expiry < 2**32, "attributes.ranges", "expiry", found="a larger expiry", allowed="below 2^32")
    require(
        20_000_101 <= today < 2**32,
        "attributes.ranges",
        "current-date",
        found=today,
        allowed="from 20000101 to 2^32 − 1",
    )
    return expiry >= today


def _is_match(score: int, threshold: int) -> bool:
    require(score <= 10_000, "attributes.ranges", "score", found="a larger score", allowed="at most 10000")
    require(threshold <= 10_000, "attributes.ranges", "threshold", found=threshold, allowed="at most 10000")
    return score >= threshold


def _is_member(x: Inputs) -> bool:
    require(x["code"] != 0, "attributes.ranges", "code", found="the padding's code", allowed="any but 0")
    for name in BITS:
        require(x[name] <= 1, "attributes.ranges", "bits", found=f"a larger {name}", allowed="0 or 1")
    siblings = [x[name] for name in SIBLINGS]
    bits = [x[name] for name in BITS]
    return root_from(x["code"], siblings, bits) == x["root"]


@implements("attributes.public-inputs")
def public_inputs(relation: Relation, x: Inputs, suite: Suite = BLINDED) -> list[int]:
    """Those of a proof, with the result last. Raises `Rejected` if the elements `x` have no proof."""
    public = public_names(relation, suite)
    names = {*private_names(relation, suite), *public}
    require(
        x.keys() == names,
        "attributes.input-names",
        found=f"missing or unknown: {', '.join(sorted(x.keys() ^ names))}",
        allowed=f"the inputs of {relation} in {suite}",
    )
    _check_hashes(relation, x, suite)
    return [*(x[name] for name in public), int(result_of(relation, x))]


def _check_hashes(relation: Relation, x: Inputs, suite: Suite) -> None:
    hashed = commitments_of(relation, suite)
    computed = {name: H(*(x[part] for part in parts)) for name, parts in hashed.items()}
    formulas = {name: f"H({', '.join(parts)})" for name, parts in hashed.items()}
    if relation == BINDING:
        require(
            x["base_commitment"] == computed["base_commitment"],
            "attributes.binding-commitments",
            "base",
            found="another base_commitment",
            allowed=formulas["base_commitment"],
        )
        require(
            x["binding_commitment"] == computed["binding_commitment"],
            "attributes.binding-commitments",
            "binding",
            found="another binding_commitment",
            allowed=formulas["binding_commitment"],
        )
    else:
        require(
            x["claim_hash"] == computed["claim_hash"],
            "attributes.claim-hash",
            found="another claim_hash",
            allowed=formulas["claim_hash"],
        )
    if suite == BLINDED:
        require(
            x["document_commitment"] == computed["document_commitment"],
            "attributes.document-commitment",
            found="another document_commitment",
            allowed=formulas["document_commitment"],
        )
