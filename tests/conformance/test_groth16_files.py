import json
import subprocess
import sys

import pytest
from support import stored_input, zkauth

from zkauth.proofs.groth16 import Proof
from zkauth_conformance.formats._snarkjs import key_json, proof_json

HONEST = stored_input("groth16/verify/honest")
PROOF, KEY = Proof.decode(HONEST.proof), json.dumps(key_json(HONEST.key.decode())).encode()


def verify(folder, **changes):
    public = json.dumps([f"0x{x.hex()}" for x in HONEST.inputs]).encode("utf-16")
    contents = {"proof": json.dumps(proof_json(PROOF)).encode(), "key": KEY, "public": public} | changes
    for name, content in contents.items():
        (folder / name).write_bytes(content)
    done = zkauth("verify", "groth16", *(f"--{name}={folder / name}" for name in contents))
    return done.returncode, done.stdout + done.stderr


@pytest.mark.parametrize(
    ("changes", "status", "text"),
    [
        ({}, 0, "accepted"),
        ({"proof": PROOF.compress()}, 0, "accepted"),
        ({"public": b"[1]"}, 1, "groth16.input-count"),
        ({"proof": b'{"protocol": "plonk"}'}, 2, "PLONK is not supported"),
        ({"key": KEY[:-9]}, 2, "not JSON"),
        ({"key": KEY.replace(b"vk_beta_2", b"other")}, 2, "vk_beta_2 is missing"),
        (
            {"key": stored_input("groth16/read/zkey/truncated").content},
            2,
            "every byte that its header announces",
        ),
        (
            {"key": stored_input("groth16/read/zkey/huge-section").content},
            2,
            "every byte that its header announces",
        ),
        ({"key": stored_input("groth16/read/zkey/foreign").content}, 2, "the letters and the version"),
    ],
)
def test_a_file(changes, status, text, tmp_path):
    result = verify(tmp_path, **changes)
    assert (result[0], text in result[1]) == (status, True), result


def test_a_rejection_that_is_kept_in_a_cycle_can_be_collected():
    program = """
import gc
from zkauth import Rejected
from zkauth.proofs.groth16 import files

def read():
    try:
        files.read_witness(files.write_witness([1, 2])[:-32] + bytes([255] * 32))
    except Rejected as rejection:
        kept = rejection
        print(kept)

read()
gc.collect()
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "groth16.file-range\n", "")
