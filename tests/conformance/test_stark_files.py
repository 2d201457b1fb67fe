"""`zkauth verify stark` and `stark-legacy`."""

import json

import pytest
from support import stored_input, zkauth

LEGACY = stored_input("stark-legacy/verify/pattern-2")


def verify(folder, system, **files):
    for name, content in files.items():
        (folder / name).write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
    done = zkauth("verify", system, *(f"--{name}={folder / name}" for name in files))
    return done.returncode, done.stderr if done.returncode == 2 else done.stdout


@pytest.mark.parametrize(
    ("case", "status", "text"),
    [("sha256/login", 0, "accepted\n"), ("toy/login", 0, "test only"), ("sha256/no-work", 1, "stark.work")],
)
def test_a_raw_proof_and_one_object_get_the_same_verdict(case, status, text, tmp_path):
    given = stored_input(f"stark/verify/{case}")
    statement = json.dumps(given.dump()).encode("utf-16")
    result = verify(tmp_path, "stark", proof=given.proof, public=statement)
    assert result == verify(tmp_path, "stark", proof=statement)
    assert (result[0], text in result[1]) == (status, True)


def test_a_missing_part_of_the_statement_is_named(tmp_path):
    given = stored_input("stark/verify/toy/login").dump()
    del given["mimc_key"]
    status, text = verify(tmp_path, "stark", proof=given)
    assert (status, "mimc_key" in text) == (2, True)


@pytest.mark.parametrize(
    ("key", "status", "text"),
    [
        ({}, 0, "insecure"),
        ({"stored_commitment": "0x01"}, 1, "stark-legacy.pepper"),
        ({"server_secret": None}, 2, "server_secret is missing"),
    ],
)
def test_a_legacy_proof(key, status, text, tmp_path):
    key = {"server_secret": LEGACY.server_secret, "server_pepper": LEGACY.server_pepper} | key
    result = verify(tmp_path, "stark-legacy", proof=b"".join(LEGACY.proof_json), key=key)
    assert (result[0], text in result[1]) == (status, True)
