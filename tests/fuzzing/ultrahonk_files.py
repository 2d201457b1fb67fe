"""The readers of Barretenberg's files."""

from fuzzing.harness import as_json, in_file
from zkauth_conformance.formats import ultrahonk as bb_files

TARGETS = {
    "bb-inputs": in_file(
        bb_files._inputs, lambda: [*as_json(["0x01", "2"], {"public_inputs": "00" * 32}), bytes(64)]
    ),
}
