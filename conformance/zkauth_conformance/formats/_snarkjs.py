"""Writing snarkjs's JSON, and reading a key or a proof for those who need no more than its value."""

from pathlib import Path
from typing import Any

from zkauth.primitives import bn254
from zkauth.primitives.bn254 import G1, G2
from zkauth.primitives.curve import Curve, Point
from zkauth.proofs.groth16 import Proof, VerifyingKey
from zkauth_conformance.formats.groth16.keys import key_from_json, key_in
from zkauth_conformance.formats.groth16.points import point_from
from zkauth_conformance.formats.groth16.proofs import proof_from_json, proof_in
from zkauth_conformance.reading.documents import Document
from zkauth_conformance.wire import Json

_KEY_POINTS = {"vk_alpha_1": G1, "vk_beta_2": G2, "vk_gamma_2": G2, "vk_delta_2": G2}


def point_json(group: Curve, P: Point) -> list[Any]:
    c = [*map(str, bn254.coordinates(group, P)), "1" if P else "0", "0"]
    return c[:3] if group is G1 else [c[0:2], c[2:4], c[4:6]]


def proof_json(proof: Proof) -> Json:
    points = {
        "pi_a": point_json(G1, proof.A),
        "pi_b": point_json(G2, proof.B),
        "pi_c": point_json(G1, proof.C),
    }
    return points | {"protocol": "groth16", "curve": "bn128"}


def key_json(key: VerifyingKey) -> Json:
    points = zip(_KEY_POINTS.items(), (key.alpha, key.beta, key.gamma, key.delta), strict=True)
    members: Json = {"protocol": "groth16", "curve": "bn128", "nPublic": len(key.ic) - 1}
    members |= {name: point_json(group, P) for (name, group), P in points}
    return (
        members
        | {"IC": [point_json(G1, P) for P in key.ic]}
        | ({"test_setup": True} if key.marked_test else {})
    )


def point_bytes(group: Curve, value: Any, name: str) -> bytes:
    """Coordinates stay as they are, for the reference to check."""
    try:
        return point_from(group, value, name).encode()
    except OverflowError:
        raise ValueError(f"{name} has a coordinate of more than 32 bytes") from None


def proof_from(value: Any) -> Proof:
    return proof_from_json(value).value.decode()


def key_from(members: Json) -> VerifyingKey:
    return key_from_json(members).value.decode()


def read_proof(path: Path) -> Proof:
    return proof_in(Document(path)).value.decode()


def read_key(path: Path) -> VerifyingKey:
    """In any form that `zkauth verify groth16` reads, a `.zkey` of any size among them."""
    return key_in(Document(path)).value
