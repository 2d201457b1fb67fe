"""The files of docs/examples are shipped vectors in their producers' forms, some with one usual mistake."""

import json

from support import ROOT, stored_input

from zkauth.proofs.groth16 import Proof
from zkauth_conformance.formats._snarkjs import key_json, proof_json


def examples():
    claim = stored_input("groth16/verify/circuit/8-rows")
    proof = proof_json(Proof.decode(claim.proof))
    x, y, z = proof["pi_b"]
    inputs = [int.from_bytes(each, "big") for each in claim.inputs]
    return {
        "verification_key.json": key_json(claim.key.decode()),
        "proof.json": proof,
        "public.json": [str(each) for each in inputs],
        "proof-for-contract.json": proof | {"pi_b": [x[::-1], y[::-1], z]},
        "other-public.json": [str(inputs[0]), str(inputs[1] + 1)],
    }


def test_the_examples_are_those_of_the_vectors():
    stored = {path.name: json.loads(path.read_text()) for path in (ROOT / "docs/examples").iterdir()}
    assert stored == examples()
