"""The readers of the password profiles' files."""

from support import claim_in, judged, stored_input

from fuzzing.harness import as_json, in_file

TARGETS = {
    "schnorr-files": in_file(
        lambda path: judged("schnorr", path),
        lambda: as_json(stored_input("schnorr/verify/honest").dump()),
        2000,
    ),
    "stark-files": in_file(
        lambda path: claim_in("stark", path).verify(),
        lambda: as_json(stored_input("stark/verify/toy/login").dump()),
        2000,
    ),
}
