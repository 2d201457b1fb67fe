"""One honest Groth16 claim, written in each form that `zkauth verify` reads."""

import base64
import json
import struct

from Crypto.Hash import keccak

from support import stored_input
from zkauth.primitives import bn254
from zkauth.primitives.bn254 import G1, G2
from zkauth.proofs.groth16 import Proof
from zkauth.proofs.groth16.container import Kind, write_field, write_sections
from zkauth_conformance.formats._snarkjs import key_json, proof_json

_HONEST = stored_input("groth16/verify/honest")
KEY = _HONEST.key.decode()
PROOF = Proof.decode(_HONEST.proof)
INPUTS = tuple(int.from_bytes(x) for x in _HONEST.inputs)
SIGNALS = [str(x) for x in INPUTS]
SNARKJS = proof_json(PROOF)
SNARKJS_KEY = key_json(KEY)


def as_bytes(content):
    if isinstance(content, bytes):
        return content
    return (content if isinstance(content, str) else json.dumps(content, default=int)).encode()


def words(numbers, order="big"):
    return b"".join(number.to_bytes(32, order) for number in numbers)


def in_hex(numbers):
    return [f"0x{number:064x}" for number in numbers]


def evm(group, P):
    c = bn254.coordinates(group, P)
    return c if group is G1 else [c[1], c[0], c[3], c[2]]


def evm_lists(group, P):
    c = in_hex(evm(group, P))
    return c if group is G1 else [c[:2], c[2:]]


def gnark_json(group, P):
    c = bn254.coordinates(group, P)
    if group is G1:
        return {"X": str(c[0]), "Y": c[1]}
    return {"X": {"A0": c[0], "A1": c[1]}, "Y": {"A0": c[2], "A1": c[3]}}


def gnark_raw(group, P):
    return words(evm(group, P))


def gnark_compressed(group, P):
    c = evm(group, P)
    is_larger = c > evm(group, group.negate(P))
    x = words(c[: len(c) // 2])
    return bytes([x[0] | (0xC0 if is_larger else 0x80)]) + x[1:]


def arkworks_raw(group, P):
    data = words(bn254.coordinates(group, P), "little")
    return data[:-1] + bytes([data[-1] | bn254.compress(group, P)[-1] & 0x80])


def arkworks_hex(group, P):
    return "0x" + arkworks_raw(group, P).hex()


def three(write):
    return [write(G1, PROOF.A), write(G2, PROOF.B), write(G1, PROOF.C)]


def named(names, values):
    return dict(zip(names.split(), values, strict=True))


def four(write):
    return [write(G1, KEY.alpha), *(write(G2, Q) for Q in (KEY.beta, KEY.gamma, KEY.delta))]


def ic(write):
    return [write(G1, P) for P in KEY.ic]


def arkworks_key(write):
    return b"".join([*four(write), struct.pack("<Q", len(KEY.ic)), *ic(write)])


def gnark_key(write, trailer=bytes(8)):
    alpha, beta, gamma, delta = four(write)
    unused = write(G1, G1.generator)
    return b"".join(
        [alpha, unused, beta, gamma, unused, delta, struct.pack(">I", len(KEY.ic)), *ic(write), trailer]
    )


def contract():
    values = named("alpha beta gamma delta", four(evm)) | {f"IC{i}": c for i, c in enumerate(ic(evm))}
    lines = ["// SPDX-License-Identifier: MIT", "contract Verifier {", "// uint256 constant alphax = 1;"]
    for name, coordinates in values.items():
        suffixes = ["x", "y"] if len(coordinates) == 2 else ["x1", "x2", "y1", "y2"]
        lines += [f"uint256 constant {name}{s} = {c};" for s, c in zip(suffixes, coordinates, strict=True)]
    return "\n".join([*lines, "}"])


def abi_call(inputs_type, *tail):
    signature = f"verifyProof(uint256[2],uint256[2][2],uint256[2],{inputs_type})"
    selector = keccak.new(data=signature.encode(), digest_bits=256).digest()[:4]
    return "0x" + (selector + words([*EIGHT, *tail])).hex()


def ptau(contributions):
    sections = {1: write_field(bn254.BASE) + struct.pack("<II", 8, 8), 7: struct.pack("<I", contributions)}
    return write_sections(Kind(b"ptau", 1), sections)


EIGHT = [int(c) for point in three(evm) for c in point]
CALL = [*three(evm_lists), in_hex(INPUTS)]
GNARK = named("Ar Bs Krs", three(gnark_json)) | {"Commitments": [], "CommitmentPok": {"X": 0, "Y": 0}}
GNARK_KEY = {
    "G1": {"Alpha": gnark_json(G1, KEY.alpha), "K": ic(gnark_json)},
    "G2": named("Beta Gamma Delta", four(gnark_json)[1:]),
    "PublicAndCommitmentCommitted": [],
}

PROOFS = {
    "snarkjs": SNARKJS,
    "rapidsnark": json.dumps(SNARKJS).encode() + bytes(90),
    "json-in-a-string": {"result": {"proof": json.dumps(SNARKJS)}},
    "sui": named("a b c", [SNARKJS["pi_a"], SNARKJS["pi_b"], SNARKJS["pi_c"]]),
    "zokrates": {"scheme": "g16", "proof": named("a b c", [SNARKJS[f"pi_{n}"][:2] for n in "abc"])},
    "ethers": named("_pA _pB _pC", three(evm_lists)),
    "point-bytes": named("proof_a proof_b proof_c", [list(point) for point in three(gnark_raw)]),
    "eight": [str(c) for c in EIGHT],
    "eight-real-first": [c for point in three(bn254.coordinates) for c in point],
    "eight-as-text": ",\n".join(map(str, EIGHT)),
    "semaphore": {"points": in_hex(EIGHT)},
    "raw": PROOF.encode(),
    "evm-hex": "0x" + words(EIGHT).hex(),
    "evm-base64": base64.b64encode(words(EIGHT)),
    "buffer": {"proof": {"type": "Buffer", "data": list(words(EIGHT))}},
    "arkworks": PROOF.compress().hex(),
    "arkworks-raw": b"".join(three(arkworks_raw)),
    "gnark": GNARK,
    "gnark-raw": b"".join(three(gnark_raw)) + bytes(68),
    "gnark-compressed": b"".join(three(gnark_compressed)) + bytes(4) + b"\x40" + bytes(31),
    "gnark-compressed-alone": b"".join(three(gnark_compressed)),
}

PROOFS_WITH_INPUTS = {
    "full-prove": {"proof": SNARKJS, "publicSignals": SIGNALS},
    "wrapped": {"data": {"proof": SNARKJS, "pub_signals": SIGNALS, "input": {"secret": 5}}},
    "pair": [SNARKJS, SIGNALS],
    "calldata": json.dumps(CALL)[1:-1],
    "calldata-list": CALL,
    "calldata-unquoted": json.dumps(CALL)[1:-1].replace('"', ""),
    "calldata-member": {"calldata": json.dumps(CALL)[1:-1]},
    "calldata-eight": [in_hex(EIGHT), SIGNALS],
    "abi": abi_call(f"uint256[{len(INPUTS)}]", *INPUTS),
    "abi-dynamic": abi_call("uint256[]", 9 * 32, len(INPUTS), *INPUTS),
    "zkverify": {
        "proof": {"curve": "Bn254", "proof": named("a b c", three(arkworks_hex))},
        "publicSignals": ["0x" + words([x], "little").hex() for x in INPUTS],
    },
}

KEYS = {
    "snarkjs": SNARKJS_KEY,
    "wrapped": {"verification_key": SNARKJS_KEY},
    "gnark": GNARK_KEY,
    "zokrates": named("alpha beta gamma delta gamma_abc", [*four(evm_lists), ic(evm_lists)]),
    "zkverify": named(
        "alpha_g1 beta_g2 gamma_g2 delta_g2 gamma_abc_g1", [*four(arkworks_hex), ic(arkworks_hex)]
    ),
    "arkworks": arkworks_key(bn254.compress).hex(),
    "arkworks-raw": arkworks_key(arkworks_raw),
    "gnark-raw": gnark_key(gnark_raw),
    "gnark-compressed": gnark_key(gnark_compressed),
    "contract": contract(),
}

PUBLIC = {
    "list": SIGNALS,
    "json-numbers": list(INPUTS),
    "hex": in_hex(INPUTS),
    "lines": "\r\n".join(SIGNALS),
    "member": {"publicInputs": SIGNALS, "count": 1, "note": "x"},
    "gnark-witness": {"Z": INPUTS[0], "Inputs": {"Rest": SIGNALS[1:]}},
    "gnark-binary": struct.pack(">III", len(INPUTS), 1, len(INPUTS) + 1) + words([*INPUTS, 7]),
    "big-endian": "0x" + words(INPUTS).hex(),
    "arkworks-vector": struct.pack("<Q", len(INPUTS)) + words(INPUTS, "little"),
}
