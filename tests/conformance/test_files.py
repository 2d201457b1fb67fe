"""Files as people save them, and the limits on them."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import claim_in, rejected, zkauth

from zkauth_conformance.errors import UsageError
from zkauth_conformance.reading.files import read_value
from zkauth_conformance.vectors import files
from zkauth_service import strict_json

CASES = {case.id: case.input for case in files.load()}
HONEST = CASES["schnorr/verify/honest"]
FORMS = {
    "raw": bytes.fromhex,
    "hex": str.encode,
    "upper-0x": lambda h: f"0x{h.upper()}".encode(),
    "bom-crlf": lambda h: f"{h}\r\n\r\n".encode("utf-8-sig"),
    "utf-16": lambda h: f"{h}\r\n".encode("utf-16"),
    "utf-16-be-no-mark": lambda h: h.encode("utf-16-be"),
    "wrapped": lambda h: f"{h[:60]}\n{h[60:]}\n".encode(),
    "json-string": lambda h: json.dumps(h).encode(),
}


def verify_files(*paths):
    return claim_in("schnorr", *paths).verify().remark


def save(folder, case, form=str.encode):
    for name, value in case.items():
        (folder / name).write_bytes(form(value))
    return folder / "proof", folder / "public_key", folder / "challenge"


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_verdicts(form, tmp_path):
    assert (
        verify_files(*save(tmp_path, CASES["schnorr/verify/challenge-starts-with-zeros"], FORMS[form])) == ""
    )
    with rejected("schnorr.response-canonical"):
        verify_files(*save(tmp_path, CASES["schnorr/verify/response-plus-order"], FORMS[form]))


@pytest.mark.parametrize("start", [b"\xff\xfe", b"\xfe\xff", b"\xef\xbb\xbf", b"\0a", b"{", b"0x", b" \n"])
def test_raw_bytes_that_open_like_text_are_raw(start, tmp_path):
    (path := tmp_path / "raw").write_bytes(data := start + bytes.fromhex(HONEST["challenge"])[len(start) :])
    assert read_value(path) == data


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_one_json_object_with_zkp_auths_names(encoding, tmp_path):
    body = {"userId": "zoë", "proofHex": HONEST["proof"].upper(), "publicKeyHex": HONEST["public_key"]}
    text = json.dumps(body | {"challengeHex": HONEST["challenge"]}, ensure_ascii=False, indent=1)
    (path := tmp_path / "body.json").write_text(text, encoding)
    assert verify_files(path, None, None) == ""


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"abc", "odd number of digits"),
        (b"12g4", "digit 3"),
        (b"0" * (4 * 2**20 + 2), "limit of 4 MiB"),
        (b'{"proof": "00", "proof": "01"}', "duplicate JSON key 'proof'"),
        (b'{"proof": "00", "proofHex": "01"}', "two ways: as hex under proof, and as hex under proofHex"),
        (b'{"proof": 7}', "proof: expected bytes"),
        (b'{"proof": "00",', "line 1"),
        (b'{"signature": "00"}', "holds no proof or proofHex"),
        (b'{"userId": "zo\xeb", "proof": "00"}', "save it as UTF-8"),
        (b"[" * 65 + b"]" * 65, "limit of 64"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unreadable_file_is_named_with_the_cause(content, message, tmp_path):
    paths = save(tmp_path, HONEST)
    paths[0].write_bytes(content)
    with pytest.raises(UsageError, match=f"proof: .*{message}"):
        verify_files(*paths)


def test_exit_statuses(tmp_path):
    proof, key, public = save(tmp_path, HONEST)
    assert zkauth("verify", "schnorr", "--proof", proof, "--key", key, "--public", public).returncode == 0
    refused = zkauth("verify", "schnorr", "--proof", proof, "--key", key, "--public", key)
    assert (refused.returncode, refused.stdout.splitlines()[0]) == (1, "rejected: schnorr.equation")
    incomplete = zkauth("verify", "schnorr", "--proof", proof)
    assert (incomplete.returncode, "give --key FILE" in incomplete.stderr) == (2, True)


def test_json_depth_counts_brackets_outside_strings():
    assert strict_json.loads("[" * 64 + json.dumps('\\"' + "[" * 99) + "]" * 64)
    with pytest.raises(ValueError, match="NaN"):
        strict_json.loads("[NaN]")


@given(st.recursive(st.integers() | st.text('[{"\\]}a'), lambda inner: st.lists(inner, max_size=40)))
def test_strict_json_agrees_with_json(value):
    assert strict_json.loads(json.dumps(value)) == value
