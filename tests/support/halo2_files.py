"""Small files in each form that the Halo2 reader knows, made from shipped vectors."""

import base64
import json
import re
from functools import cache

from support import stored_input
from zkauth.primitives import pasta
from zkauth.primitives.bn254 import G1
from zkauth.primitives.field import BN254_SCALAR
from zkauth.primitives.pasta import FP, FQ, VESTA
from zkauth.proofs.halo2.commitment import generators
from zkauth_conformance.operations.halo2 import tables


@cache
def parts(name="small"):
    """The key's text, the instances and the proof of a case of `halo2/verify`."""
    case = stored_input(f"halo2/verify/{name}")
    instances = [[list(map(int, column)) for column in table] for table in tables(case.instances)]
    return case.key.decode(), instances, case.proof


def as_bytes(content):
    if isinstance(content, bytes):
        return content
    return (content if isinstance(content, str) else json.dumps(content)).encode()


def pretty(text):
    return re.sub(r"(?<![(\[])([)\]])", r",\n\1", text).replace(" }", ",\n}")


def key_forms(key):
    return {
        "one line": key,
        "pretty": pretty(key),
        "UTF-16 with CRLF": pretty(key).replace("\n", "\r\n").encode("utf-16"),
        "a mark and padding": b"\xef\xbb\xbf" + key.encode() + b"\n\0\0",
        "a JSON string": json.dumps(key),
        "a member": {"vk": key},
    }


def proof_forms(proof):
    return {
        "raw": proof,
        "hex": f"0x{proof.hex().upper()}\n",
        "base64": base64.encodebytes(proof),
        "a list": list(proof),
        "Rust's pretty list": pretty(str(list(proof))),
        "a member": {"proof": proof.hex()},
        "a list under a member": {"proofBytes": list(proof)},
        "a Uint8Array": dict(enumerate(proof)),
    }


def input_forms(column):
    debug = f"[[{', '.join(f'{value:#066x}' for value in column)}]]"
    return {
        "circuits": [[column]],
        "columns": [column],
        "flat": column,
        "decimal strings": [[str(value) for value in column]],
        "hex strings": [hex(value) for value in column],
        "Rust's debug text": debug,
        "Rust's pretty text": pretty(debug).encode("utf-16"),
        "to_repr": [[FP.encode(value).hex() for value in column]],
        "raw": FP.encode(*column),
        "lines": "\r\n".join(map(str, column)),
        "a member": {"instances": [column], "note": "x"},
        "an only member": {"values": column},
    }


def params_file(k):
    """The Lagrange form, which nothing reads, is zeros."""
    W, U, *G = (pasta.encode(VESTA, P) for P in generators(2**k))
    return k.to_bytes(4, "little") + b"".join(G) + bytes(32 * 2**k) + W + U


def relative_forms(key):
    """Each file, with the words that name it."""
    points = [G1.multiply(i, G1.generator) for i in range(1, 17)]
    raw = b"".join(int(c * 2**256 % G1.base.p).to_bytes(32, "little") for P in points for c in P)
    compressed = b"".join(int(x + 2**254 * (y % 2)).to_bytes(32, "little") for x, y in points)
    count = (16).to_bytes(4, "little")
    scroll_key = base64.b64encode(bytes([0, 0, 0, 9, 0, 0, 0, 16]) + compressed).decode()
    modulus = f'scalar_modulus: "{FP.p:#066x}"'

    def over(order):
        return key.replace(modulus, f'scalar_modulus: "{order:#066x}"')

    return {
        "pinned on BN254": (over(BN254_SCALAR.p), "KZG"),
        "pinned on Pallas": (over(FQ.p), "Pallas"),
        "pinned on another curve": (over(0xABC), "order 0xabc"),
        "challenges": (key.replace("gates:", "num_challenges: 1, gates:"), "challenges"),
        "shuffles": (key.replace("constants:", "shuffles: [], constants:"), "shuffles"),
        "logarithmic lookups": (key.replace("lookups:", "lookups_map:"), "logarithmic"),
        "large k": (key.replace(" k: 4,", " k: 19,"), "k = 19"),
        "unversioned key": (bytes([0, 0, 0, 9, 0, 0, 0, 16]) + raw, "KZG"),
        "key of version 2": (bytes([2, 9, 0, 0, 0, 1]) + count + raw, "KZG"),
        "key of version 3": (bytes([3, 9, 1]) + count + raw, "KZG"),
        "compressed key of version 4": (bytes([4, 9]) + count + compressed, "KZG"),
        "key in hex": ((bytes([3, 9, 1]) + count + raw).hex(), "KZG"),
        "Scroll's proofs": ({"chunk_proofs": [{"proof": "AA==", "vk": scroll_key}]}, "KZG"),
        "ezkl's witness": ({"pretty_elements": {}, "max_lookup_inputs": 0}, "KZG.*ezkl"),
        "raw params": (bytes([2, 0, 0, 0]) + raw[:512] + bytes(256), "KZG"),
        "compressed params": (bytes([2, 0, 0, 0]) + compressed[:256] + bytes(128), "KZG"),
        "ezkl's proof": ({"instances": [], "proof": [1], "transcript_type": "EVM"}, "KZG.*ezkl"),
        "ezkl's settings": ({"run_args": {}, "model_instance_shapes": []}, "KZG.*ezkl"),
        "a Snark": ({"instances": [], "proof": [1], "protocol": {"preprocessed": []}}, "snark-verifier"),
    }
