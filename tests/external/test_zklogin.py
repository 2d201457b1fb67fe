"""Real zkLogin proofs, @mysten/sui's hashes, and circom's and snarkjs's files."""

import json
import re
from base64 import urlsafe_b64decode, urlsafe_b64encode
from dataclasses import replace
from pathlib import Path
from secrets import token_bytes

import pytest
from support import claim_in, judged, verdict, zkauth
from support.zklogin import b64, jwk, multisig, saved, signature

from zkauth.primitives.bn254 import G1
from zkauth.primitives.poseidon import circom_hash
from zkauth.profiles import oidc
from zkauth.profiles.oidc import networks
from zkauth.profiles.oidc.hashing import hash_text
from zkauth.proofs import groth16
from zkauth.proofs.groth16 import files
from zkauth_conformance.formats._snarkjs import key_from, proof_from
from zkauth_conformance.formats.oidc import describe
from zkauth_conformance.reading.documents import Document

pytestmark = pytest.mark.external

NETWORKS = {"prod_v1": "mainnet", "test_v1": "devnet", "test_v2": "devnet-v2"}


def load(external, name):
    return json.loads((external / f"oidc/{name}.json").read_text())


def another_issuer(statement):
    """The run of base64url with the last letter of the issuer's name in the other case."""
    start, run = statement.index_mod_4, statement.iss_base64
    claim = urlsafe_b64decode("A" * start + run + "A" * (-(start + len(run)) % 4))
    changed = re.sub(rb'[a-z](?=[^a-z]*"\s*[,}])', lambda letter: letter[0].upper(), claim, count=1)
    return urlsafe_b64encode(changed).decode()[start : start + len(run)]


@pytest.mark.parametrize("number", range(12))
def test_a_real_proof(number, external, tmp_path):
    case, keys = load(external, "zklogin_proofs")["cases"][number], load(external, "verifying_keys")
    statement = claim_in("oidc", **saved(tmp_path, proof=case)).login.statement()
    proof, expected = proof_from(case["proof"]), case["expected"]
    assert statement.public_input() == int(expected["public_input"])
    assert proof == proof_from(expected["proof_arkworks_compressed_hex"])
    assert proof.compress().hex() == expected["proof_arkworks_compressed_hex"]

    def outcome(statement, proof=proof, key=keys[case["verifying_key"]]):
        return verdict(groth16.verify, key_from(key), [statement.public_input()], proof)

    assert [name for name, key in keys.items() if outcome(statement, key=key) is None] == [
        case["verifying_key"]
    ]
    changes = {
        "ephemeral_key": b"\1" * 32,
        "max_epoch": 11,
        "zk_id": bytes(32),
        "header": statement.header[:-1] + "_",
        "iss_base64": another_issuer(statement),
        "modulus": statement.modulus + 2,
    }
    for name, value in changes.items():
        assert outcome(replace(statement, **{name: value})) == "groth16.equation", name
    shifted = replace(statement, index_mod_4=(statement.index_mod_4 + 1) % 3)
    assert verdict(shifted.public_input) or outcome(shifted)
    assert outcome(statement, replace(proof, C=G1.negate(proof.C))) == "groth16.equation"

    for name, content in {"case": case, "key": keys[case["verifying_key"]]}.items():
        (tmp_path / name).write_text(json.dumps(content))
    done = zkauth("verify", "oidc", "--proof", tmp_path / "case", "--key", tmp_path / "key")
    assert (done.returncode, "test setup" in done.stdout) == (0, "test" in case["verifying_key"])
    assert expected["iss"] in done.stdout


def test_our_constants_are_suis_keys(external):
    theirs = {NETWORKS[name]: key_from(key) for name, key in load(external, "verifying_keys").items()}
    assert {published.name: published.key for published in networks.KEYS} == theirs


def forms_of(case):
    """The files of a call, for each way to hold the proof."""
    response = {
        "proofPoints": case["proof"],
        "issBase64Details": case["iss_base64_details"],
        "headerBase64": case["header_base64"],
    }
    rest = {"addressSeed": case["address_seed"], "maxEpoch": case["max_epoch"]}
    key = bytes.fromhex(case["ephemeral_public_key_hex"])
    for written in (key.hex(), b64(key), str(int.from_bytes(key))):
        yield {"proof": response, "public": rest | {"extendedEphemeralPublicKey": written}}
    compressed = case["expected"]["proof_arkworks_compressed_hex"]
    yield {"proof": compressed, "public": response | rest | {"ephemeral_key": key.hex()}}
    if len(key) <= 33:  # One proof is for a key of no scheme, which no signature can hold.
        serialized = signature(response | rest | {"ephemeral_key": key.rjust(33, b"\0").hex()})
        for proof in (
            serialized,
            serialized.hex(),
            {"txSignatures": [b64(serialized)]},
            multisig(serialized),
        ):
            yield {"proof": proof}


@pytest.mark.parametrize("number", range(12))
def test_a_real_proof_in_every_form(number, external, tmp_path):
    case = load(external, "zklogin_proofs")["cases"][number]
    network = NETWORKS[case["verifying_key"]]
    key_set = {"keys": [jwk("another"), case["jwk"]]}
    for form in forms_of(case):
        files = saved(tmp_path, jwks=key_set, **form)
        assert case["expected"]["iss"] in judged(None, key=Path(network), **files).outcome.remark

    by_default = judged(None, **files)
    assert by_default.accepted == (network == "mainnet")
    mistaken = judged(None, key=Path("devnet"), **files) if by_default.accepted else by_default
    assert [cause.id for cause in mistaken.causes] == ["other-network"]
    assert f"--key {network}" in mistaken.causes[0].text


def test_a_real_signatures_address(external):
    (found,) = describe(Document(external / "field/sui/signature.b64"))
    assert found.facts["Sui address"] == load(external, "zklogin_proofs")["cases"][0]["sui_address"]


def test_the_primitives(external):
    known = load(external, "primitives")
    for case in known["poseidon"]:
        assert circom_hash(*map(int, case["inputs"])) == int(case["hash"])
    for case in known["string_to_field"]:
        assert hash_text(case["string"].encode(), case["max_len"]) == int(case["hash"])
    for case in known["address_seed"]:
        zk_id = oidc.zk_id_of(case["claim_value"], case["aud"], int(case["salt"]).to_bytes(32))
        assert zk_id == int(case["address_seed"]).to_bytes(32)
    for case in known["nonce"]:
        key, randomness = (
            bytes.fromhex(case["ephemeral_public_key_hex"]),
            int(case["randomness"]).to_bytes(32),
        )
        assert oidc.nonce_of(key, case["max_epoch"], randomness) == case["nonce"]


def test_circoms_files(external):
    folder = external / "groth16"
    system, wires, key = (
        read((folder / f"preimage.{kind}").read_bytes())
        for kind, read in {
            "r1cs": files.read_r1cs,
            "wtns": files.read_witness,
            "zkey": files.read_key,
        }.items()
    )
    assert system.is_satisfied(wires)
    assert files.write_witness(wires) == (folder / "preimage.wtns").read_bytes()
    theirs = key_from(json.loads((folder / "verification_key.json").read_text()))
    assert verdict(groth16.verify, theirs, wires[1:4], groth16.prove(key, wires, token_bytes)) is None
    assert (
        zkauth(
            "verify",
            "groth16",
            "--proof=proof.json",
            "--key=verification_key.json",
            "--public=public.json",
            cwd=folder,
        ).returncode
        == 0
    )
