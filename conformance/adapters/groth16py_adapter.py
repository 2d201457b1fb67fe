"""groth16py's (arkworks's) Groth16 verifier and prover."""

import json
import struct
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import groth16py
from adapter_loop import Unsupported, numbers, serve

ORDER = 21888242871839275222246405745257275088548364400416034343698204186575808495617


def g1(encoded: bytes) -> list[str]:
    """As snarkjs writes a point in JSON."""
    return [*map(str, numbers(encoded)), "1"] if any(encoded) else ["0", "1", "0"]


def g2(encoded: bytes) -> list[list[str]]:
    if not any(encoded):
        return [["0", "0"], ["1", "0"], ["0", "0"]]
    coordinates = [str(number) for number in numbers(encoded)]
    return [coordinates[:2], coordinates[2:], ["1", "0"]]


def other_order(proof: bytes) -> bytes:
    """To or from Ethereum's layout, which has the two halves of each coordinate of B the other way round."""
    return proof[:64] + proof[96:128] + proof[64:96] + proof[160:192] + proof[128:160] + proof[192:]


def verify(key: dict[str, Any], inputs: list[bytes], proof: bytes) -> None:
    document = {
        "protocol": "groth16",
        "curve": "bn128",
        "nPublic": len(key["ic"]) - 1,
        "vk_alpha_1": g1(key["alpha"]),
        "vk_beta_2": g2(key["beta"]),
        "vk_gamma_2": g2(key["gamma"]),
        "vk_delta_2": g2(key["delta"]),
        "IC": [g1(point) for point in key["ic"]],
    }
    verifier = groth16py.Verifier(groth16py.VerifyingKey.from_snarkjs(json.dumps(document)))
    if not verifier.verify(other_order(proof), [int.from_bytes(x, "big") for x in inputs]):
        raise groth16py.VerificationError("verify returned False")


def witness_file(values: list[bytes]) -> bytes:
    """The container of a `.wtns` file."""
    header = struct.pack("<I32sI", 32, ORDER.to_bytes(32, "little"), len(values))
    body = b"".join(value[::-1] for value in values)
    sections = [struct.pack("<IQ", kind, len(data)) + data for kind, data in ((1, header), (2, body))]
    return b"wtns" + struct.pack("<II", 2, len(sections)) + b"".join(sections)


def prove(proving_key: bytes, witness: list[bytes], randomness: bytes | None = None) -> dict[str, str]:
    if randomness is not None:
        raise Unsupported
    with TemporaryDirectory() as folder:
        key_path = Path(folder, "key.zkey")
        key_path.write_bytes(proving_key)
        witness_path = Path(folder, "witness.wtns")
        witness_path.write_bytes(witness_file(witness))
        key, _ = groth16py.import_zkey(str(key_path))
        proof = groth16py.prove_wtns(key, str(witness_path))
    return {"proof": other_order(proof).hex()}


REFUSALS = (
    groth16py.EncodingError,
    groth16py.VerificationError,
    groth16py.SetupError,
    groth16py.WitnessError,
)
serve("groth16py", REFUSALS, {"groth16.verify": verify, "groth16.prove": prove})
