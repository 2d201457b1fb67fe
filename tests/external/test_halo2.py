"""Proofs of zcash/halo2, and the vectors of Orchard's Poseidon, of BLAKE3 and of WebAuthn."""

import json
from dataclasses import replace

import pytest
from support import verdict, zkauth

from zkauth.primitives.pasta import FP, VESTA
from zkauth.primitives.poseidon import p128_pow5_t3, pallas_hash
from zkauth.profiles.membership.hashing import tag_of
from zkauth.proofs import halo2
from zkauth_conformance.examination import inspection
from zkauth_conformance.issuing import base64url
from zkauth_service.membership import passkeys

pytestmark = pytest.mark.external


@pytest.mark.parametrize("number", range(16))
def test_a_proof(number, external, tmp_path):
    path = sorted((external / "halo2").glob("vk_*"))[number]
    name = path.stem.removeprefix("vk_")
    proof_path = path.with_name("plonk_api_proof.bin" if name == "plonk_api" else f"proof_{name}.bin")
    key, proof = halo2.read_key(path.read_text()), proof_path.read_bytes()
    instances = [[[2]], [[2]]] if name == "plonk_api" else [[]]
    (tmp_path / "public").write_text(json.dumps(instances))
    done = zkauth("verify", "halo2", "--key", path, "--proof", proof_path, "--public", tmp_path / "public")
    assert done.stdout == "accepted\n", done.stderr
    assert [each.part for each in inspection.describe(proof_path)] == ["proof"]
    at = (len(proof) // 32 - 1) * number // 15 * 32
    assert verdict(halo2.verify, key, instances, proof[:at] + bytes([proof[at] ^ 1]) + proof[at + 1 :])
    if name == "plonk_api":
        assert verdict(halo2.verify, key, [[[2]], [[3]]], proof) == "halo2.opening"
        assert verdict(halo2.verify, replace(key, fixed=[VESTA.generator, *key.fixed[1:]]), instances, proof)


def test_poseidon(external):
    def rows(name):
        return json.loads((external / "hashes" / f"orchard_{name}.json").read_text())[2:]

    def elements(listed):
        return FP.decode_all(bytes.fromhex("".join(listed)))

    assert len(rows("poseidon")) == len(rows("poseidon_hash")) == 11
    for before, after in rows("poseidon"):
        assert p128_pow5_t3().permute(elements(before)) == elements(after)
    for pair, digest in rows("poseidon_hash"):
        assert [pallas_hash(0, *elements(pair))] == elements(digest)


def test_blake3(external):
    cases = json.loads((external / "hashes" / "blake3_test_vectors.json").read_text())["cases"]
    assert len(cases) == 35
    for case in cases:
        data = bytes(i % 251 for i in range(case["input_len"]))
        assert tag_of(data[:32], data[32:]).hex() == case["hash"][:64]


def response(vector, step, *names):
    id = base64url(bytes.fromhex(vector["registration"]["credential_id"]))
    members = {name: base64url(bytes.fromhex(vector[step][name])) for name in ("clientDataJSON", *names)}
    return {"id": id, "rawId": id, "type": "public-key", "response": members}, bytes.fromhex(
        vector[step]["challenge"]
    )


@pytest.mark.parametrize(
    "name",
    [
        "none-es256",
        "packed-self-es256",
        "packed-es256",
        "none-es256-long-credential-id",
        "none-es256-crossOrigin",
        "none-es256-topOrigin",
    ],
)
def test_webauthn(name, external):
    data = json.loads((external / "webauthn" / "webauthn-l3-es256.json").read_text())
    [vector] = [each for each in data["vectors"] if each["anchor"] == f"sctn-test-vectors-{name}"]
    credential, challenge = response(vector, "registration", "attestationObject")
    if name.endswith("Origin"):
        with pytest.raises(passkeys.NotVerified):
            passkeys.check_credential(credential, data["rp_id"], challenge, verified_user=False)
        return
    passkey = passkeys.check_credential(credential, data["rp_id"], challenge, verified_user=False)
    assertion, challenge = response(vector, "authentication", "authenticatorData", "signature")
    passkeys.check_assertion(assertion, passkey, data["rp_id"], challenge, verified_user=False)
    with pytest.raises(passkeys.NotVerified):
        passkeys.check_assertion(assertion, passkey, data["rp_id"], bytes(32), verified_user=False)
