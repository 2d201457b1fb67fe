"""Barretenberg's files: each form, each relative that we refuse, each cause and each danger."""

import base64
import json
from dataclasses import replace

import pytest
from support import claim_in, judged, stored_input

from zkauth.primitives import bn254
from zkauth.primitives.bn254 import G1, G2
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.proofs.ultrahonk import AZTEC, Setup, VerifyingKey
from zkauth.proofs.ultrahonk.transcript import hash_words, point_words, words_of
from zkauth_conformance.errors import UsageError
from zkauth_conformance.examination.claims import Given, Unsupported
from zkauth_conformance.formats import ultrahonk
from zkauth_conformance.formats.ultrahonk.words import in_hex
from zkauth_conformance.reading.documents import Document


def case(name):
    return stored_input(f"ultrahonk/verify/{name}")


HONEST = case("aztec-5/keccak")
INPUTS = b"".join(HONEST.inputs)
KEY = VerifyingKey.decode(HONEST.key)
KEY_HASH = "0x" + F.encode(KEY.digest()).hex()


def joined(numbers):
    return b"".join(number.to_bytes(32, "big") for number in numbers)


def fields(data):
    return [f"{word:#066x}" for word in words_of(data)]


def prefixed(data):
    return (len(data) // 32).to_bytes(4, "big") + data


def parts_of(claim):
    return {"proof": claim.proof, "key": claim.key, "public": b"".join(claim.inputs)}


@pytest.fixture
def saved(tmp_path):
    """Writes each part that is not None. The parts that are not named are the honest ones."""

    def save(**contents):
        paths = {}
        for option, content in (parts_of(HONEST) | contents).items():
            if content is None:
                continue
            text = content if isinstance(content, str | bytes) else json.dumps(content)
            paths[option] = tmp_path / option
            paths[option].write_bytes(text.encode() if isinstance(text, str) else text)
        return paths

    return save


FORMS = {
    "raw": lambda data: data,
    "hex": lambda data: f"0X{data.hex().upper()}\r\n",
    "wrapped hex": lambda data: data.hex("\n", -30),
    "UTF-16": lambda data: data.hex().encode("utf-16-be"),
    "base64": lambda data: base64.b64encode(data).decode(),
    "commas": lambda data: ",".join(map(str, data)),
    "lines": lambda data: "\n".join(fields(data)),
    "decimal lines": lambda data: "\n".join(map(str, words_of(data))),
    "fields": fields,
    "bare fields": lambda data: [field[2:] for field in fields(data)],
    "numbers": words_of,
    "arrays": lambda data: [list(word.to_bytes(32, "big")) for word in words_of(data)],
    "bytes": list,
    "stringified": lambda data: dict(enumerate(data)),
    "Buffer": lambda data: {"type": "Buffer", "data": list(data)},
    "tagged": lambda data: {"Plain": data.hex()},
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_claim(form, saved):
    written = {option: FORMS[form](data) for option, data in parts_of(HONEST).items()}
    assert claim_in(None, **saved(**written)).operation_input() == HONEST
    if not isinstance(written["proof"], bytes):
        together = {"proof": written["proof"], "publicInputs": written["public"], "vk": written["key"]}
        paths = saved(proof={"result": together}, key=None, public=None)
        assert claim_in(None, **paths).operation_input() == HONEST


@pytest.mark.parametrize("member", ["inputs", "publicInputs", "public_inputs", "pubs", "values"])
def test_inputs_under_a_member(member, saved):
    assert claim_in(None, **saved(public={member: fields(INPUTS)})).operation_input() == HONEST


@pytest.mark.parametrize("quote", ["", "'"])
def test_a_list_that_was_printed(quote, saved):
    printed = str(fields(INPUTS)).replace("'", quote)
    assert claim_in(None, **saved(public=printed)).operation_input() == HONEST


def test_an_option_goes_before_a_member(saved):
    claim = claim_in(None, **saved(proof={"proof": HONEST.proof.hex(), "publicInputs": ["1"]}))
    assert claim.operation_input() == HONEST
    assert "passing over" in claim.sources[2].form


@pytest.mark.parametrize(("count", "expected"), [(32, [0] * 31 + [7]), (1, [7])])
def test_the_key_tells_bytes_from_fields(count, expected, saved):
    paths = saved(key=replace(KEY, inputs=8 + count).encode(), public=[0] * 31 + [7])
    assert claim_in(None, **paths).attempt.inputs == expected


@pytest.mark.parametrize("public", [None, b"", "\n", [], {"publicInputs": []}])
def test_a_circuit_without_inputs(public, saved):
    honest = case("aztec-5/no-input")
    assert claim_in(None, **saved(**parts_of(honest) | {"public": public})).operation_input() == honest


def test_version_3_counts_more_pairing_words(saved):
    honest = case("aztec-3/keccak")
    key = replace(VerifyingKey.decode(honest.key), inputs=16).encode()
    assert claim_in(None, **saved(proof=honest.proof, key=key, public=None)).attempt.inputs == []
    with pytest.raises(UsageError, match=r"\(8\).*--public"):
        claim_in(None, **saved(proof=case("aztec-4/keccak").proof, key=key, public=None))


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        ({"public": None}, "--public"),
        ({"key": None}, "--key"),
        ({"key": joined([KEY.digest()])}, "vk_hash"),
        ({"proof": INPUTS + HONEST.proof, "public": None}, "--public.*in front of the proof"),
        ({"public": ["1", "x"]}, "public: the inputs: item 1"),
        ({"public": INPUTS[:-1]}, "words of 32 bytes"),
        ({"public": {"inputs": ["1"], "pubs": ["2"]}}, "two ways.*under inputs.*under pubs"),
        ({"public": "1" * 64, "key": replace(KEY, inputs=9).encode()}, "two ways.*fields.*hex"),
        ({"proof": [2**256]}, "item 0 does not fit"),
        ({"proof": {"vk": HONEST.key.hex()}}, "holds no proof"),
        ({"proof": {"a": {"b": {"c": {"d": {"proof": HONEST.proof.hex()}}}}}}, "holds no proof"),
    ],
)
def test_a_wrong_call(contents, message, saved):
    with pytest.raises(UsageError, match=message) as caught:
        judged("ultrahonk", **saved(**contents))
    assert not isinstance(caught.value, Unsupported)


@pytest.mark.parametrize(
    ("name", "remark"),
    [
        ("aztec-5/keccak-zk", "5.0.0, keccak, with zero knowledge"),
        (
            "aztec-5/keccak",
            "5.0.0, keccak, without zero knowledge; the proof may reveal its witness",
        ),
        (
            "aztec-4/keccak-zk",
            "4.x, keccak, with zero knowledge; insecure: proofs of this kind can be forged",
        ),
        (
            "aztec-3/keccak-zk",
            "3.x, keccak, with zero knowledge; insecure: proofs of this kind can be forged",
        ),
    ],
)
def test_an_acceptance_names_the_flavour(name, remark, saved):
    assert judged(None, **saved(**parts_of(case(name)))).outcome.remark == f"Barretenberg {remark}"


SPLIT = point_words(G1.multiply(5, G1.generator), 4)
ROWS_FIRST = (32).to_bytes(8, "big") + (5).to_bytes(8, "big")


def old_proof(words, commitments):
    return joined([*SPLIT * commitments, *[7] * (words - 4 * commitments - 8), *SPLIT * 2])


def rollup(name, pairing_words, claim_words):
    words = words_of(case(name).proof)
    return joined([*words[:pairing_words], *[7] * claim_words, *words[pairing_words:], *[7] * 64])


RELATIVES = {
    "key of 1,760 bytes": ({"key": ROWS_FIRST.ljust(1760, b"\1")}, "0.x or 1.x"),
    "key of 1,764 bytes": ({"key": ROWS_FIRST.ljust(1764, b"\1")}, "0.x or 1.x"),
    "key of 1,825 bytes": ({"key": ROWS_FIRST.ljust(1825, b"\1")}, "0.x, a version before 3"),
    "key of 112 fields": ({"key": fields(joined([32, 17, 1, 1, *SPLIT * 27]))}, "0.x or 1.x"),
    "440 words with inputs": ({"proof": prefixed(INPUTS + old_proof(440, 8))}, "before 3.*4-byte"),
    "456 words": ({"proof": joined([7] * 16) + old_proof(440, 8)}, "before 3"),
    "507 words": ({"proof": joined([7] * 16) + old_proof(491, 9)}, "before 3"),
    "rollup of 5": ({"proof": rollup("aztec-5/poseidon2", 8, 6)}, "rollup"),
    "rollup of 3": ({"proof": rollup("aztec-3/poseidon2", 16, 10)}, "rollup"),
    "UltraPlonk proof": ({"proof": joined([*[2, 1] * 11, *[7] * 41, *[2, 1] * 2])}, "UltraPlonk"),
    "UltraPlonk key": ({"key": (b"\0\0\0\2" + bytes(16) + b"ID_1").ljust(1779, b"\1")}, "UltraPlonk"),
    "zkVerify's UltraPlonk key": ({"key": joined([2, 64, 1, *[1, 2] * 24])}, "UltraPlonk"),
    "Mega key": ({"key": joined([15, 30, 1, *SPLIT * 31])}, "Mega"),
    "scheme": ({"proof": {"proof": ["0x01"], "scheme": "chonk"}}, "Chonk"),
    "older bb_version": ({"proof": {"proof": ["0x01"], "bb_version": "2.1.11"}}, r"2\.x"),
    "newer bb_version": ({"proof": {"proof": ["0x01"], "bb_version": "6.0.0"}}, r"6\.x"),
}


@pytest.mark.parametrize("name", RELATIVES)
def test_a_relative_is_named(name, saved):
    contents, message = RELATIVES[name]
    paths = saved(**contents, public=None)
    with pytest.raises(Unsupported, match=message):
        judged(None, **paths)
    (option,) = contents
    assert [each.supported for each in ultrahonk.describe(Document(paths[option]))] == [False]


def with_rounds_for(honest, alpha_hashes):
    """Its rounds are lines that hold if challenges have 128 bits, and so many hashes are drawn for alpha."""
    key = VerifyingKey.decode(honest.key)
    words = words_of(honest.proof)
    first = [key.digest(), *words_of(b"".join(honest.inputs)), *words[:22]]
    digest = hash_words("keccak", first)
    for absorbed in [[], words[22:28], words[28:32], *[[]] * alpha_hashes]:
        digest = hash_words("keccak", [digest, *absorbed])
    target = 0
    for start in range(32, 32 + 8 * key.k, 8):
        slope = target - 2
        words[start : start + 8] = [(1 + slope * x) % F.p for x in range(8)]
        digest = hash_words("keccak", [digest, *words[start : start + 8]])
        target = 1 + slope * (digest % 2**128)
    return parts_of(honest) | {"proof": joined(words)}


def test_version_2_is_told_by_its_challenges(saved):
    with pytest.raises(Unsupported, match=r"2\.x"):
        judged(None, **saved(**with_rounds_for(case("aztec-3/keccak"), 14)))
    assert not judged(None, **saved(**with_rounds_for(case("aztec-3/keccak"), 13))).accepted


def under_other_hash(name, hash):
    honest = case(name)
    return parts_of(honest) | {"key": replace(VerifyingKey.decode(honest.key), hash=hash).encode()}


def changed(data, word):
    words = words_of(data)
    words[word] ^= 1
    return joined(words)


MENDABLE = [
    (["inputs-in-front"], {"proof": INPUTS + HONEST.proof}),
    (["length-prefix", "inputs-in-front"], {"proof": prefixed(INPUTS + HONEST.proof)}),
    (["length-prefix"], {"key": prefixed(HONEST.key)}),
    (["line-end"], {"proof": HONEST.proof + b"\n"}),
    (["pairing-words-in-inputs"], {"public": INPUTS + HONEST.proof[:256]}),
    (["pairing-words-in-inputs"], {"public": INPUTS + HONEST.proof[:256], "proof": HONEST.proof[256:]}),
    (["inputs-reversed"], {"public": b"".join(HONEST.inputs[::-1])}),
    (["inputs-byte-order"], {"public": b"".join(word[::-1] for word in HONEST.inputs)}),
    (["inputs-reversed", "inputs-byte-order"], {"public": INPUTS[::-1]}),
    (["other-hash"], under_other_hash("aztec-5/keccak", "poseidon2")),
    (["other-hash"], under_other_hash("aztec-5/poseidon2", "keccak")),
    (["other-setup"], parts_of(case("keccak"))),
]


@pytest.mark.parametrize(("ids", "contents"), MENDABLE)
def test_a_mistake_that_can_be_undone(ids, contents, saved):
    verdict = judged(None, **saved(**contents))
    assert not verdict.accepted
    assert [cause.id for cause in verdict.causes] == ids
    assert all(cause.shown and "then verifies" in cause.text for cause in verdict.causes)


@pytest.mark.parametrize(
    ("id", "contents"),
    [
        ("other-version", {"proof": case("aztec-3/keccak").proof}),
        ("other-circuit", {"key": replace(KEY, k=KEY.k + 1).encode()}),
        ("other-key", {"proof": {"proof": fields(changed(HONEST.proof, 30)), "vk_hash": f"{1:#066x}"}}),
        ("files-swapped", {"proof": HONEST.key, "key": HONEST.proof}),
        ("inputs-in-front", {"proof": INPUTS + changed(HONEST.proof, 30)}),
    ],
)
def test_a_mistake_that_the_sizes_show(id, contents, saved):
    (cause,) = judged(None, **saved(**contents)).causes
    assert (cause.id, cause.shown) == (id, True)
    assert "then verifies" not in cause.text


@pytest.mark.parametrize(
    ("ids", "contents"),
    [
        (["other-statement", "other-transcript"], {"public": changed(INPUTS, 0)}),
        (["nightly"], {"proof": changed(HONEST.proof, 24 + 8 * KEY.k)}),
        (["nightly", "unknown-setup"], {"proof": HONEST.proof[:-64] + joined([1, 2])}),
        (["nightly"], {"key": replace(KEY, offset=2).encode()}),
        (["cut-or-unknown"], {"proof": HONEST.proof[:-32]}),
        (["cut-or-unknown"], {"proof": HONEST.proof.ljust(32 * 456, b"\1")}),
        ([], {"proof": {"proof": fields(changed(HONEST.proof, 8)), "vk_hash": KEY_HASH}}),
        ([], {"public": INPUTS[:-32]}),
        ([], {"public": [2**256] * len(HONEST.inputs)}),
        ([], {"key": HONEST.key[:-32]}),
    ],
)
def test_a_false_proof_has_only_possibilities(ids, contents, saved):
    verdict = judged("ultrahonk", **saved(**contents))
    assert not verdict.accepted
    assert [(cause.id, cause.shown) for cause in verdict.causes] == [(id, False) for id in ids]


def test_the_test_setup_is_a_danger(saved, tmp_path):
    (tmp_path / "bn254_g2.dat").write_bytes(case("keccak").tau)
    assert (
        "secret is public" in judged(None, **saved(**parts_of(case("keccak"))), srs=tmp_path).outcome.remark
    )
    assert [cause.id for cause in judged(None, **saved(), srs=tmp_path).causes] == ["other-setup"]


@pytest.fixture
def described(saved):
    return lambda content: ultrahonk.describe(Document(saved(proof=content)["proof"]))


def test_a_key_is_described(described):
    honest = case("aztec-3/keccak")
    (description,) = described(honest.key)
    count = len(honest.inputs)
    assert description.facts["public inputs"] == [f"{count + 8} in 4.x", f"{count} in 3.x"]
    assert any(
        line.startswith(f"{len(honest.proof) // 32} words") for line in description.facts["proof lengths"]
    )
    assert "forged" in description.dangers[0]
    (description,) = described({"vk": fields(HONEST.key), "hash": KEY_HASH, "bb_version": "5.0.0"})
    assert (description.producer, description.facts["rows"], description.dangers) == (
        "Barretenberg 5.0.0",
        32,
        [],
    )
    assert description.facts["key hash"] == KEY_HASH
    (description,) = described({"vk": fields(HONEST.key), "hash": f"{1:#066x}"})
    assert "not this key's" in description.dangers[0]


@pytest.mark.parametrize(
    ("name", "version", "danger"),
    [
        ("aztec-5/keccak", "5.0.0 or 4.x", "may reveal"),
        ("aztec-5/keccak-zk", "5.0.0 or 4.x", "if it is of 4.x"),
        ("aztec-5/poseidon2-zk", "5.0.0", None),
        ("aztec-4/poseidon2-zk", "4.x", "forged"),
        ("aztec-3/keccak-zk", "3.x", "forged"),
        ("aztec-3/poseidon2", "3.x", "may reveal"),
    ],
)
def test_a_proof_is_described(name, version, danger, described):
    (description,) = described(case(name).proof)
    key = VerifyingKey.decode(case(name).key)
    facts = description.facts
    assert (facts["version"], facts["hash"]) == (version, key.hash)
    assert (facts["zero knowledge"] == "yes") == name.endswith("zk")
    assert (facts["k"] == key.k) == (key.hash == "keccak")
    assert [danger in each for each in description.dangers] == ([True] if danger else [])


@pytest.mark.parametrize(("stated", "version"), [("4.2.0", "4.x"), ("5.0.0-nightly.1", "5.0.0 or 4.x")])
def test_a_stated_release_narrows_the_version(stated, version, described):
    (description,) = described({"proof": fields(HONEST.proof), "bb_version": stated})
    assert description.facts["version"] == version


def test_a_hash_is_shown_with_its_leading_zeros():
    assert in_hex(F.p >> 252) == "0x" + "0" * 63 + "3"


def test_inputs_are_described(described):
    for content in (joined([3, 7]), {"inputs": fields(joined([3, 7]))}):
        assert [each.facts["public inputs"] for each in described(content)] == [["3", "7"]]


@pytest.mark.parametrize(("seed", "danger"), [(b"zkauth", "secret is public"), (b"other", "do not know")])
def test_a_setup_is_described(seed, danger, described):
    setup = Setup.for_tests(seed, 16)
    powers = b"".join(bn254.encode(G1, P) for P in setup.powers)
    (of_tau,) = described(bn254.encode(G2, setup.tau))
    (of_powers,) = described(powers.ljust(64 * 2**17, b"\0"))
    assert of_powers.facts["points"] == 2**17
    assert danger in of_tau.dangers[0]
    assert of_powers.dangers == of_tau.dangers


def test_ignition_is_no_danger(described):
    (description,) = described(bn254.encode(G2, AZTEC.tau))
    assert (description.producer, description.dangers) == ("Aztec's Ignition ceremony", [])


@pytest.mark.parametrize(
    "content",
    [
        b"",
        '["1"],["2"]',
        b"\xff" * 1888,
        ["1", "2"],
        {"proof": "00" * 64},
        {"scheme": "g16", "inputs": ["1"]},
    ],
)
def test_other_files_are_not_ours(content, saved, described):
    assert described(content) == []
    assert not ultrahonk.recognises(Given.open(saved(proof=content)["proof"]))
