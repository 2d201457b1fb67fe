import struct
import subprocess
import sys
from dataclasses import replace

import pytest
from support import claim_in, judged, stored_input
from support import groth16_forms as forms
from support.groth16_forms import EIGHT, INPUTS, KEY, PROOF, SIGNALS, SNARKJS, SNARKJS_KEY, words

from zkauth.primitives import bn254
from zkauth.primitives.bn254 import G1, G2, p
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.proofs.groth16.container import Kind, write_field, write_sections
from zkauth_conformance.errors import UsageError
from zkauth_conformance.examination.claims import Given, Unsupported
from zkauth_conformance.formats import groth16
from zkauth_conformance.formats._snarkjs import key_json, proof_json
from zkauth_conformance.formats.groth16.causes import mended_proofs
from zkauth_conformance.formats.groth16.inputs import InputReader
from zkauth_conformance.formats.groth16.keys import dangers_of, written_key_in
from zkauth_conformance.formats.groth16.members import content_of
from zkauth_conformance.formats.groth16.proofs import proof_in
from zkauth_conformance.formats.groth16.written import WrittenKey, WrittenProof
from zkauth_conformance.reading.documents import Document

COUNT = len(INPUTS)
WRITTEN = WrittenProof.of(PROOF)
SWAPPED = SNARKJS | {"pi_b": [row[::-1] for row in SNARKJS["pi_b"]]}
NEGATED = proof_json(replace(PROOF, A=G1.negate(PROOF.A)))
SWAPPED_KEY = SNARKJS_KEY | {
    name: [row[::-1] for row in SNARKJS_KEY[name]] for name in ("vk_beta_2", "vk_gamma_2", "vk_delta_2")
}
OTHER_INPUTS = [INPUTS[0] + 1, *INPUTS[1:]]
BLS_X = 0x17F1D3A73197D7942695638C4FA9AC0FC3688C4F9774B905A14E3A3F171BAC586C55E83FF97A1AEFFB3AF00ADB22C6BB
BLS_Y = 0x08B3F481E3AAA0F1A09E30ED741D8AE4FCF5E095D5D00AF600DB18CB2C04B3EDD03CC744A2888AE40CAA232946C5E7E1
BLS_COMPRESSED = (BLS_X | 1 << 383).to_bytes(48)
PLONK_WORDS = [*EIGHT[:2] * 9, *[5] * 6]


@pytest.fixture
def files(tmp_path):
    """The honest claim's three files, with some of them replaced or left out."""

    def write(**changes):
        contents = {"proof": SNARKJS, "key": SNARKJS_KEY, "public": SIGNALS} | changes
        paths = {name: tmp_path / name for name, content in contents.items() if content is not None}
        for name, path in paths.items():
            path.write_bytes(forms.as_bytes(contents[name]))
        return paths

    return write


@pytest.fixture
def document(files):
    return lambda content: Document(files(proof=content, key=None, public=None)["proof"])


@pytest.mark.parametrize("form", forms.PROOFS)
def test_each_form_of_a_proof_gives_the_same_points(form, document):
    written = document(forms.PROOFS[form])
    assert proof_in(written).value == WRITTEN
    assert groth16.recognises(Given(written))


@pytest.mark.parametrize("form", forms.PROOFS_WITH_INPUTS)
def test_a_proof_may_bring_its_inputs(form, document):
    written = document(forms.PROOFS_WITH_INPUTS[form])
    proof = proof_in(written)
    (inputs,) = InputReader.beside([proof.form], COUNT).among_others(content_of(written))
    assert (proof.value, inputs.value) == (WRITTEN, INPUTS)


@pytest.mark.parametrize("form", forms.KEYS)
def test_each_form_of_a_key_gives_the_same_points(form, document):
    assert written_key_in(document(forms.KEYS[form])).value == WrittenKey.of(replace(KEY, marked_test=False))


@pytest.mark.parametrize("form", forms.PUBLIC)
def test_each_form_of_the_inputs_gives_the_same_numbers(form, document):
    assert InputReader(COUNT).alone(content_of(document(forms.PUBLIC[form]))).value == INPUTS


def test_the_order_of_g2_that_was_found_is_told(document):
    assert "imaginary parts first" in proof_in(document(words(EIGHT))).form
    assert "real parts first" in proof_in(document(PROOF.encode())).form


def test_bytes_of_inputs_are_little_endian_beside_arkworks(files):
    paths = files(proof=PROOF.compress(), key=forms.KEYS["arkworks"], public=words(INPUTS, "little").hex())
    assert judged(None, **paths).accepted


def test_a_list_beside_a_compressed_proof_is_of_numbers(files):
    public = forms.as_bytes(forms.in_hex(INPUTS)).decode().encode("utf-16")
    assert claim_in("groth16", **files(proof=PROOF.compress(), public=public)).inputs == INPUTS


def test_one_file_may_hold_all_three_parts(files):
    whole = {"proof": SNARKJS, "public_signals": SIGNALS, "vk": SNARKJS_KEY}
    claim = claim_in(None, **files(proof=whole, key=None, public=None))
    assert claim.operation_input() == stored_input("groth16/verify/honest")


def test_an_option_wins_over_a_member_and_says_so(files):
    claim = claim_in("groth16", **files(proof={"proof": SNARKJS, "publicSignals": OTHER_INPUTS}))
    assert claim.inputs == INPUTS
    assert "passed over" in claim.sources[-1].form


def test_semaphores_message_and_scope_are_hashed():
    members = {"merkleTreeRoot": "5", "nullifier": "6", "message": "0", "scope": "1", "points": EIGHT}
    # Keccak-256 of the words 0 and 1, without the last byte.
    of_zero = 0x290DECD9548B62A8D60345A988386FC84BA6BC95484008F6362F93160EF3E5
    of_one = 0xB10E2D527612073B26EECDFD717E6A320CF44B4AFAC2B0732D9FCBE2B7FA0C
    assert InputReader(4).alone(members).value == (5, 6, of_zero, of_one)


FULL = pytest.mark.full


@pytest.mark.parametrize(
    ("changes", "requirement", "found", "causes"),
    [
        ({"proof": SWAPPED}, "curve.on-curve", "B is not on", "b-swapped"),
        ({"proof": NEGATED}, "groth16.equation", "pairings", "a-negated"),
        ({"public": [1, *INPUTS]}, "groth16.input-count", f"{COUNT + 1} public inputs", "leading-one"),
        ({"public": INPUTS[1:]}, "groth16.input-count", f"{COUNT - 1} public inputs", "too-few-inputs"),
        ({"public": [*INPUTS, 4]}, "groth16.input-count", f"{COUNT + 1} public inputs", "too-many-inputs"),
        (
            {"public": [*INPUTS[:-1], INPUTS[-1] + F.p]},
            "groth16.input-range",
            f"public input {COUNT} is {INPUTS[-1] + F.p}",
            "input-not-reduced",
        ),
        ({"proof": [*EIGHT[:7], EIGHT[7] + p]}, "field.canonical", "C.y is", "coordinate-not-reduced"),
        ({"key": SWAPPED_KEY}, "curve.on-curve", "the key's beta", "key-swapped"),
        ({"proof": words([*EIGHT, *INPUTS])}, "bn254.length", f"{256 + 32 * COUNT} bytes", "proof-surplus"),
        ({"proof": words(EIGHT)[:-1]}, "bn254.length", "255 bytes", ""),
        ({"proof": [EIGHT[0] + 1, *EIGHT[1:]]}, "curve.on-curve", "A is not on", ""),
        ({"proof": [2**300, *EIGHT[1:]]}, "field.canonical", "A.x is", ""),
        *(
            pytest.param(*case, marks=FULL)
            for case in [
                ({"public": INPUTS[::-1]}, "groth16.equation", "", "inputs-reversed"),
                (
                    {"public": [int.from_bytes(words([x]), "little") for x in INPUTS]},
                    "",
                    "",
                    "inputs-byte-order",
                ),
                ({"public": [1, *INPUTS, 8, 9]}, "groth16.input-count", "", "whole-witness"),
                ({"proof": proof_json(replace(PROOF, A=PROOF.C, C=PROOF.A))}, "", "", "a-c-exchanged"),
                ({"proof": proof_json(replace(PROOF, C=G1.negate(PROOF.C)))}, "", "", "c-negated"),
                ({"proof": [forms.CALL[0], SNARKJS["pi_b"][:2], forms.CALL[2]]}, "", "B", "b-swapped"),
                ({"proof": NEGATED | {"pi_b": SWAPPED["pi_b"]}}, "", "B", "b-swapped a-negated"),
                ({"proof": NEGATED, "public": INPUTS[::-1]}, "", "", "a-negated inputs-reversed"),
                ({"public": OTHER_INPUTS}, "groth16.equation", "", ""),
                ({"proof": SWAPPED, "public": OTHER_INPUTS}, "curve.on-curve", "B", ""),
            ]
        ),
    ],
)
def test_a_rejection_names_its_item_and_only_a_true_cause(changes, requirement, found, causes, files):
    verdict = judged("groth16", **files(**changes))
    assert verdict.outcome.requirement.startswith(requirement)
    assert found in verdict.outcome.found
    assert [cause.id for cause in verdict.causes if cause.shown] == causes.split()


@FULL
def test_two_inputs_in_each_others_place_are_named(files):
    """An input that the key ignores makes the list long enough for this to differ from reversing it."""
    key = key_json(replace(KEY, ic=[*KEY.ic, None]))
    verdict = judged("groth16", **files(key=key, public=[INPUTS[1], INPUTS[0], *INPUTS[2:], 77]))
    assert "public inputs 1 and 2 are exchanged" in verdict.causes[0].text


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (SNARKJS | {"pi_b": SNARKJS["pi_b"][1::-1]}, "b-reversed"),
        ([int.from_bytes(words([c]), "little") for c in EIGHT], "proof-byte-order"),
    ],
)
def test_a_mistake_that_the_curve_shows_is_undone_first(content, cause, document):
    first, proof = mended_proofs(proof_in(document(content)).value)[0]
    assert (first.id, proof) == (cause, WRITTEN)


def zkey_of(system, field):
    return write_sections(Kind(b"zkey", 1), {1: struct.pack("<I", system), 2: field})


BLS_FIELD = struct.pack("<I", 32) + words(
    [0x73EDA753299D7D483339D80809A1D80553BDA402FFFE5BFEFFFFFFFF00000001], "little"
)


@pytest.mark.parametrize(
    ("part", "content", "name"),
    [
        ("proof", SNARKJS | {"curve": "bls12381"}, "BLS12-381"),
        ("proof", forms.GNARK | {"Ar": {"X": BLS_X, "Y": BLS_Y}}, "BLS12-381"),
        ("proof", forms.GNARK | {"Ar": {"X": 2**700, "Y": 2**700}}, "a larger curve"),
        ("proof", BLS_COMPRESSED * 4, "BLS12-381"),
        ("key", BLS_COMPRESSED * 7 + struct.pack("<Q", 1) + BLS_COMPRESSED, "BLS12-381"),
        ("key", BLS_COMPRESSED * 9 + struct.pack(">I", 1) + BLS_COMPRESSED, "BLS12-381"),
        ("key", zkey_of(1, BLS_FIELD), "BLS12-381"),
        ("proof", {"proof": {"protocol": "plonk"}}, "PLONK"),
        ("proof", {"polynomials": {}, "evaluations": {}}, "FFLONK"),
        ("proof", {"LRO": [], "BatchedProof": {}}, "PLONK"),
        ("proof", f"{PLONK_WORDS}[9]", "PLONK or FFLONK"),
        ("proof", words(PLONK_WORDS), "PLONK or FFLONK"),
        ("key", {"protocol": "fflonk"}, "FFLONK"),
        ("key", zkey_of(2, write_field(bn254.BASE)), "PLONK"),
        ("key", zkey_of(10, write_field(bn254.BASE)), "FFLONK"),
        ("proof", forms.GNARK | {"Commitments": [forms.GNARK["Ar"]]}, "commitments"),
        ("proof", words(EIGHT) + struct.pack(">I", 1) + words(EIGHT[:2] * 2), "commitments"),
        ("key", forms.GNARK_KEY | {"PublicAndCommitmentCommitted": [[]]}, "commitments"),
        ("key", forms.gnark_key(forms.gnark_raw, struct.pack(">II", 1, 0)), "commitments"),
        ("proof", {"seal": "0x00", "journal": "0x"}, "RISC Zero"),
        ("proof", b"\xa3\x65inner" + bytes(40), "RISC Zero"),
        ("proof", "0xbb001d44" + words(EIGHT).hex(), "RISC Zero seal or an SP1"),
        ("proof", {"vkey": "0x00", "publicValues": "0x", "proof": "0x00"}, "SP1"),
        ("proof", b"\xa4\x59\x4c\x59" + words([0, 1, 0, *EIGHT]), "SP1"),
        ("proof", struct.pack("<IQ", 3, 75) + b"7" * 75, "SP1"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_a_relative_is_refused_by_name(part, content, name, files):
    paths = files(**{part: content})
    with pytest.raises(Unsupported, match=f"{part}: .*{name}.* is not supported"):
        claim_in("groth16", **paths)
    alone = Document(paths[part])
    (description,) = groth16.describe(alone)
    assert name in description.system
    assert not description.supported
    assert groth16.recognises(Given(alone))


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        ({"key": None}, "give --key"),
        ({"public": None}, "--public"),
        ({"key": forms.as_bytes(SNARKJS_KEY)[:-9]}, "not JSON"),
        ({"key": SNARKJS_KEY | {"vk_beta_2": None}}, "vk_beta_2 is missing"),
        ({"key": SNARKJS_KEY | {"vk_alpha_1": ["1", "3"]}}, "not a usable key: found the key's alpha is not"),
        pytest.param({"key": SNARKJS_KEY | {"IC": [0] * (2**16 + 2)}}, "the limit of 65,536", marks=FULL),
        (
            {"key": stored_input("groth16/read/zkey/truncated").content},
            "every byte that its header announces",
        ),
        ({"key": stored_input("groth16/read/zkey/huge-section").content}, "every byte that its header"),
        ({"key": stored_input("groth16/read/zkey/foreign").content}, "the letters and the version"),
        ({"proof": forms.KEYS["arkworks"]}, "holds a verifying key"),
        ({"proof": SIGNALS}, "is no proof"),
        ({"proof": b"// mine\n" + forms.as_bytes(SNARKJS)}, "not JSON: other text"),
        ({"proof": SNARKJS | {"proof": NEGATED}}, "two ways: as snarkjs's JSON, and as .* under proof"),
        ({"proof": {"first": SNARKJS, "second": NEGATED}}, "under first, and as .* under second"),
        ({"public": {"publicSignals": SIGNALS, "inputs": OTHER_INPUTS}}, "publicSignals, and as .* inputs"),
        ({"public": "1" * 64}, "as numbers as text, and as big-endian words"),
        ({"public": [1e30]}, "public input 1: a number was rounded"),
        ({"public": SNARKJS}, "holds no public inputs"),
    ],
)
def test_a_wrong_call_says_what_is_wrong(changes, text, files):
    with pytest.raises(UsageError, match=text):
        claim_in("groth16", **files(**changes))


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        ({"delta": KEY.gamma}, "can be forged, since gamma = delta"),
        ({"delta": G2.negate(KEY.gamma)}, "can be forged, since gamma = -delta"),
        ({"gamma": KEY.beta, "delta": G2.generator}, "can be forged, since delta is the generator"),
        ({"alpha": G1.generator, "beta": G2.generator}, "can be forged, since alpha and beta"),
        ({"marked_test": True}, "test setup: proofs under this key can be forged"),
        ({"ic": [*KEY.ic, None]}, f"ignores public input {COUNT + 1}"),
    ],
)
def test_a_danger_of_a_key(changes, text):
    sound = replace(KEY, marked_test=False)
    (danger,) = dangers_of(replace(sound, **changes))
    assert text in danger
    assert not dangers_of(sound)


def test_inspect_describes_each_part_of_a_file(document):
    whole = {"proof": SWAPPED, "publicSignals": SIGNALS, "vk": key_json(replace(KEY, delta=KEY.gamma))}
    proof, key, inputs = groth16.describe(document(whole))
    assert proof.facts["fault"].startswith("B is not on the curve")
    assert (key.facts["public inputs"], len(key.dangers)) == (COUNT, 1)
    assert inputs.facts["public inputs"] == SIGNALS


def test_inspect_reads_the_headers_of_circoms_files(document):
    stored = {kind: stored_input(f"groth16/read/{kind}/cubic").content for kind in ("zkey", "r1cs", "wtns")}
    zkey, r1cs, wtns = (groth16.describe(document(content))[0] for content in stored.values())
    assert zkey.facts["wires"] == r1cs.facts["wires"] == wtns.facts["wires"] > 1
    assert zkey.facts["public inputs"] == r1cs.facts["public inputs"]
    assert "no contribution" in zkey.dangers[-1]


@pytest.mark.parametrize("contributions", [0, 3])
def test_inspect_reads_a_setup_of_any_size(contributions, tmp_path):
    size = 2**30
    start = bytearray(forms.ptau(contributions) + struct.pack("<IQ", 2, size))
    start[8] += 1  # One more section, which stays a hole in the file.
    with (tmp_path / "big.ptau").open("wb") as file:
        file.write(start)
        file.truncate(len(start) + size)
    (setup,) = groth16.describe(Document(tmp_path / "big.ptau"))
    assert (setup.facts["power"], setup.facts["contributions"]) == (8, contributions)
    assert bool(setup.dangers) == (contributions == 0)


@pytest.mark.parametrize(
    "content",
    [
        {"proofPoints": forms.PROOFS["sui"]},
        {"inputs": {"proof": SNARKJS, "iss_base64_details": {}}},
        {"curve": "secp256k1", "proof": "ab" * 64},
        bytes(range(128, 256)),
        bytes(256),
        b"\xff" * 192,
        "",
    ],
)
def test_other_systems_files_are_left_alone(content, document):
    assert not groth16.recognises(Given(document(content)))
    assert groth16.describe(document(content)) == []


def test_wrapping_is_followed_to_its_limit_and_no_further(document):
    wrapped = SNARKJS
    for _ in range(4):
        wrapped = {"proof": wrapped}
    assert proof_in(document(wrapped)).value == WRITTEN
    with pytest.raises(UsageError, match="holds no Groth16 proof"):
        proof_in(document({"proof": wrapped}))


def test_a_key_set_makes_it_zklogin(document):
    proof = document(SNARKJS)
    assert not groth16.recognises(Given(proof, jwks=proof))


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
