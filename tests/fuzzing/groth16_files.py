"""The readers of Groth16's files."""

from support import stored_input

from fuzzing.harness import as_json, in_file
from zkauth_conformance.formats import _snarkjs

TARGETS = {
    "snarkjs-key": in_file(
        _snarkjs.read_key,
        lambda: as_json(_snarkjs.key_json(stored_input("oidc/verify/honest").key.decode())),
        1000,
    ),
}
