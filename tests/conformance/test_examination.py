"""What `zkauth verify` and `zkauth inspect` do for every system."""

import base64
import json
import os

import pytest
from support import judged, stored_cases, stored_input
from typer.testing import CliRunner

from zkauth_conformance.cli import app
from zkauth_conformance.errors import UsageError
from zkauth_conformance.reading.documents import Document
from zkauth_conformance.reading.values import bytes_in

HONEST = stored_input("schnorr/verify/honest")
WRITTEN = {
    "raw bytes": lambda data: data,
    "hex": lambda data: data.hex().encode() + b"\n\0\0\0",
    "base64": lambda data: base64.encodebytes(data),
    "a list of bytes": lambda data: json.dumps(list(data)).encode("utf-16"),
    "bytes between commas": lambda data: ", ".join(map(str, data)).encode(),
    "a Uint8Array through JSON.stringify": lambda data: json.dumps(
        dict(enumerate(data)), sort_keys=True
    ).encode(),
    "a Buffer through JSON.stringify": lambda data: json.dumps(
        {"type": "Buffer", "data": list(data)}
    ).encode(),
}


@pytest.mark.parametrize("form", WRITTEN)
@pytest.mark.parametrize(
    "data", [HONEST.proof, bytes(31) + b"\5" + bytes(64)], ids=["random", "mostly-zeros"]
)
def test_bytes_are_read_in_each_form(form, data, tmp_path):
    (path := tmp_path / "bytes").write_bytes(WRITTEN[form](data))
    reading = bytes_in(Document(path))
    assert (reading.value, reading.form) == (data, form)


def test_a_stray_letter_does_not_make_hex_base64(tmp_path):
    (path := tmp_path / "bytes").write_text(HONEST.proof.hex()[:-1] + "O")
    with pytest.raises(UsageError, match="not hex: digit 128"):
        bytes_in(Document(path))


def saved(folder, given):
    (path := folder / "all.json").write_text(json.dumps(given.dump()))
    return path


def run(*arguments):
    return CliRunner().invoke(app, [*map(str, arguments)])


def test_a_pipe_may_hold_every_part():
    reading, writing = os.pipe()
    os.write(writing, json.dumps(HONEST.dump()).encode())
    os.close(writing)
    path = f"/dev/fd/{reading}"
    assert run("verify", "--proof", path, "--key", path).stdout == "accepted\n"
    os.close(reading)


def test_json_gives_the_facts_the_cause_and_the_steps(tmp_path):
    swapped = HONEST.but(proof=HONEST.proof[:32] + HONEST.proof[:31:-1])
    done = run("verify", "--proof", saved(tmp_path, swapped), "--json", "--steps")
    report = json.loads(done.stdout)
    assert (done.exit_code, report["verdict"], report["system"]) == (1, "rejected", "schnorr")
    assert [cause["id"] for cause in report["causes"]] == ["response-byte-order"]
    assert report["found"] in run("verify", "--proof", tmp_path / "all.json").stdout

    report = json.loads(run("verify", "--proof", saved(tmp_path, HONEST), "--json", "--steps").stdout)
    steps = stored_cases()["schnorr/verify/honest"].steps
    assert report["steps"] == [{"name": step.name, "value": step.value.hex()} for step in steps]
    assert report["read"][0]["form"] == "hex under proof"


def test_json_also_says_that_there_is_no_verdict(tmp_path):
    report = json.loads(run("verify", "--proof", tmp_path / "absent", "--json").stdout)
    assert (report["verdict"], "No such file" in report["error"]) == ("unreadable", True)


@pytest.mark.parametrize(
    ("given", "causes"),
    [
        (HONEST.but(proof=HONEST.proof[32:] + HONEST.proof[:32]), ["halves-swapped"]),
        (HONEST.but(public_key=HONEST.challenge, challenge=HONEST.public_key), ["files-swapped"]),
        (HONEST.but(challenge=bytes(32)), []),
        (stored_input("stark/verify/toy/login").but(purpose="change"), ["other-purpose"]),
        (stored_input("stark/verify/toy/login").but(username="bob"), []),
    ],
)
def test_a_cause_is_given_only_if_undoing_it_verifies(given, causes, tmp_path):
    verdict = judged(None, saved(tmp_path, given))
    assert (verdict.accepted, [cause.id for cause in verdict.causes]) == (False, causes)


def test_files_that_tell_no_system_or_two_are_refused(tmp_path):
    (path := tmp_path / "proof").write_bytes(HONEST.proof)
    with pytest.raises(UsageError, match="do not tell their proof system; name one of groth16, "):
        judged(None, path)
    path.write_text(json.dumps(HONEST.dump() | stored_input("stark/verify/toy/login").dump()))
    with pytest.raises(UsageError, match="as schnorr or as stark"):
        judged(None, path)


def test_files_of_another_system_are_pointed_out(tmp_path):
    with pytest.raises(UsageError, match="files of schnorr, not of stark"):
        judged("stark", saved(tmp_path, HONEST))


def test_inspect_goes_on_after_a_file_that_it_does_not_know(tmp_path):
    (tmp_path / "notes").write_text('{"title": "hello"}')
    done = run(
        "inspect", tmp_path / "notes", saved(tmp_path, stored_input("stark/verify/toy/login")), "--json"
    )
    unknown, known = json.loads(done.stdout)["files"]
    assert (done.exit_code, "the members title" in unknown["error"]) == (2, True)
    assert [part["dangers"] for part in known["parts"]] == [["test only: stark-toy has no security"], []]
