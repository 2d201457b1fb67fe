"""The honest proof of a shipped case, as the files that a user would hold."""

import json

from support import stored_input
from zkauth.primitives.pasta import FP
from zkauth.proofs.groth16 import Proof
from zkauth_conformance.formats._snarkjs import key_json, proof_json
from zkauth_conformance.own_circuit.suite import Files


def groth16_files(folder, key, inputs, proof):
    (folder / "proof.json").write_text(json.dumps(proof_json(Proof.decode(proof))))
    (folder / "verification_key.json").write_text(json.dumps(key_json(key)))
    (folder / "public.json").write_text(json.dumps([str(int.from_bytes(x, "big")) for x in inputs]))
    return Files(folder / "proof.json", folder / "verification_key.json", folder / "public.json")


def files_of(id, folder):
    given = stored_input(id)
    system = id.partition("/")[0]
    if system == "groth16":
        return groth16_files(folder, given.key.decode(), given.inputs, given.proof)
    if system == "halo2":
        numbers = [[[str(x) for x in FP.decode_all(column)] for column in table] for table in given.instances]
        public = json.dumps(numbers).encode()
    else:
        public = b"".join(given.inputs)
    for name, content in {"proof": given.proof, "vk": given.key, "public_inputs": public}.items():
        (folder / name).write_bytes(content)
    return Files(folder / "proof", folder / "vk", folder / "public_inputs", system=system)
