"""The readers of zkLogin's files."""

from functools import cache
from unittest.mock import patch

from support import stored_input

from fuzzing.harness import as_json, in_file
from zkauth.proofs.groth16 import Proof
from zkauth_conformance.formats import _snarkjs, oidc
from zkauth_conformance.issuing import base64url


def zklogin_files(path):
    with patch.multiple(oidc, read_key=lambda _: stored_key()):
        oidc.verify_files(path, path, None)


@cache
def stored_key():
    return stored_input("oidc/verify/honest").key.decode()


def zklogin_seed():
    login = stored_input("oidc/verify/honest")
    s = login.statement.statement()
    jwk = {"n": base64url(int(s.modulus).to_bytes(256, "big")), "kid": "k"}
    members = {
        "ephemeral_key": s.ephemeral_key.hex(),
        "maxEpoch": s.max_epoch,
        "addressSeed": "7",
        "jwk": jwk,
    }
    members |= {
        "headerBase64": s.header,
        "issBase64Details": {"value": s.iss_base64, "indexMod4": s.index_mod_4},
    }
    return as_json(members | {"proofPoints": _snarkjs.proof_json(Proof.decode(login.proof))})


TARGETS = {"zklogin-files": in_file(zklogin_files, zklogin_seed, 1000)}
