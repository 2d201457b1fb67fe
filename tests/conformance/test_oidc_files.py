"""zkLogin's files in each form, what is wrong with them, and what `inspect` says of them."""

import json
import re
import subprocess
from base64 import b64decode
from pathlib import Path

import pytest
from support import ROOT, claim_in, judged, stored_input
from support.zklogin import (
    ED25519,
    ISSUER,
    POINT,
    SEED,
    b64,
    jwk,
    multisig,
    response,
    saved,
    signature,
    user_signature,
    whole,
)

from zkauth import Rejected
from zkauth.primitives.bn254 import BASE
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.profiles import oidc
from zkauth.profiles.oidc import networks
from zkauth.proofs.groth16 import VerifyingKey
from zkauth_conformance.errors import UsageError
from zkauth_conformance.examination.claims import Given
from zkauth_conformance.formats import oidc as reader
from zkauth_conformance.formats._snarkjs import key_json
from zkauth_conformance.issuing import base64url
from zkauth_conformance.reading.documents import Document

DEVNET = Path("devnet")
KEY_SET = {"keys": [{"kty": "EC", "kid": "k"}, jwk("old"), jwk("k", of="x") | {"use": "enc"}, jwk(), 7]}
SIGNATURE = signature()
NUMBER = int.from_bytes(ED25519)


def without(members, *names):
    return {name: value for name, value in members.items() if name not in names}


@pytest.fixture
def read(tmp_path):
    return lambda **contents: claim_in("oidc", **{"key": DEVNET} | saved(tmp_path, **contents))


@pytest.fixture
def judge(tmp_path):
    return lambda network=DEVNET, **contents: judged("oidc", **{"key": network} | saved(tmp_path, **contents))


@pytest.fixture
def login(read):
    """What every form must be read as."""
    return read(proof=whole()).login


@pytest.fixture
def described(tmp_path):
    return lambda content: reader.describe(Document(saved(tmp_path, file=content)["file"]))


def same(first, second):
    return (first.statement(), first.proof.decode()) == (second.statement(), second.proof.decode())


@pytest.mark.parametrize("published", networks.KEYS, ids=lambda published: published.name)
def test_the_page_states_the_keys_of_the_module(published):
    page = (ROOT / "spec/profiles/oidc/networks.md").read_text("utf-8")
    section = page.split(f"## `{published.name}`")[1].split("## ")[0]
    n = [int(digits) for digits in re.findall(r"= ([0-9]+)", section)]
    alpha, beta, gamma, delta, *ic = (
        BASE.encode(*n[start:stop]) for start, stop in ((0, 2), (2, 6), (6, 10), (10, 14), (14, 16), (16, 18))
    )
    assert VerifyingKey.decode(alpha, beta, gamma, delta, ic) == published.key
    assert f"| `{published.name}` | `{published.suite}` |" in page
    assert published.key.is_test == (published is not networks.MAINNET)


def test_an_acceptance_says_what_it_rests_on(judge):
    remark = judge(proof=b64(SIGNATURE), jwks=KEY_SET).outcome.remark
    assert remark.startswith(f"if the JWK is one of {ISSUER}; under Sui's devnet key")
    assert "the user's signature and the expiry are not checked" in remark
    assert "test setup" in remark


def test_a_key_that_is_not_suis(judge):
    stored = stored_input("oidc/verify/honest")
    s = stored.statement.statement()
    parts = {
        "ephemeral_public_key_hex": s.ephemeral_key.hex(),
        "max_epoch": s.max_epoch,
        "zk_id": "0x" + s.zk_id.hex(),
        "header_base64": s.header,
        "iss_base64_details": {"value": s.iss_base64, "index_mod_4": s.index_mod_4},
        "jwk": {"n": base64url(int(s.modulus).to_bytes(256)), "kid": oidc.login.key_id_of(s.header)},
    }
    verdict = judge(proof=stored.proof, public=parts, key=key_json(stored.key.decode()))
    assert verdict.accepted
    assert "Sui" not in verdict.outcome.kind


INPUTS = response() | {"addressSeed": str(SEED)}
SIGNATURES = {
    "raw": SIGNATURE,
    "base64": b64(SIGNATURE) + "\r\n",
    "utf-16": b64(SIGNATURE).encode("utf-16"),
    "hex": "0x" + SIGNATURE.hex().upper(),
    "string": json.dumps(b64(SIGNATURE)),
    "bytes": list(SIGNATURE),
    "no-flag": b64(SIGNATURE[1:]),
    "member": {"signature": b64(SIGNATURE), "bytes": "AAAA"},
    "list": [b64(SIGNATURE)],
    "sponsored": {"result": {"transaction": {"txSignatures": [b64(user_signature()), b64(SIGNATURE)]}}},
    "multisig": b64(multisig(SIGNATURE)),
    "parsed": {"inputs": INPUTS, "maxEpoch": "10", "userSignature": dict(enumerate(user_signature()))},
    "rust-sdk": {
        "scheme": "zklogin",
        "inputs": {
            "proof_points": INPUTS["proofPoints"],
            "iss_base64_details": {"value": INPUTS["issBase64Details"]["value"], "index_mod_4": 0},
            "header_base64": INPUTS["headerBase64"],
            "address_seed": str(SEED),
        },
        "max_epoch": 10,
        "signature": {"scheme": "ed25519", "signature": b64(bytes(64)), "public_key": b64(ED25519[1:])},
    },
    "unserialized": {"inputs": INPUTS, "maxEpoch": 10, "userSignature": b64(user_signature())},
}


@pytest.mark.parametrize("form", SIGNATURES)
def test_a_signature(form, read, login, tmp_path):
    assert same(read(proof=SIGNATURES[form], jwks=KEY_SET).login, login)
    assert reader.recognises(Given.open(tmp_path / "proof"))


@pytest.mark.parametrize(("flag", "scheme"), [(1, "secp256k1"), (2, "secp256r1"), (6, "passkey")])
def test_the_ephemeral_key_of_each_scheme(flag, scheme, read):
    key = bytes([flag]) + POINT
    found = read(proof=signature(whole(key)), jwks=jwk()).login.ephemeral_key
    assert (found.data, found.scheme) == (key, scheme)


@pytest.mark.parametrize("name", ["ephemeral_key", "extendedEphemeralPublicKey"])
@pytest.mark.parametrize("key", [ED25519, b"\1" + POINT, b"\0\0\5" + ED25519[3:], b"\0" + b"\x12" * 32])
def test_an_ephemeral_key_in_each_base(name, key, read):
    number = int.from_bytes(key)
    rest = without(whole(), "ephemeral_key")
    for written in (key.hex(), hex(number), b64(key), base64url(key), str(number), number, list(key)):
        assert read(proof=rest | {name: written}).login.ephemeral_key.number == number, written


@pytest.mark.parametrize(
    "files",
    [
        {"jwks": jwk()},
        {"jwks": without(jwk(), "kid")},
        {"jwks": jwk() | {"kty": "rsa"}},
        {"jwks": [jwk("old"), jwk(), jwk()]},
        {"public": {"jwk": KEY_SET}},
        {"public": {"jwks": KEY_SET}},
        {"public": KEY_SET},
        {"public": {"jwk": jwk("k", of="other")}, "jwks": KEY_SET},
    ],
)
def test_the_kid_chooses_the_key(files, read, login):
    assert read(proof=SIGNATURE, **files).login.modulus == login.modulus


def test_the_provers_request_gives_the_address_seed(read):
    claims = {"iss": ISSUER, "sub": "alice", "aud": "app", "nonce": "n"}
    request = {"jwt": f"e30.{base64url(json.dumps(claims).encode())}.AA", "maxEpoch": "10"}
    request |= {"extendedEphemeralPublicKey": str(NUMBER), "keyClaimName": "sub"}
    for salt in ("5", b64((5).to_bytes(16))):
        found = read(proof={"data": response()}, public=request | {"salt": salt}, jwks=jwk()).login
        assert found.statement().zk_id == oidc.zk_id_of("alice", "app", F.encode(5))


def test_the_response_may_be_the_public_file(read, login):
    assert same(read(proof=without(whole(), *response()), public=response()).login, login)


def test_a_part_in_the_public_file_wins_and_the_other_is_noted(read):
    claim = read(proof=whole() | {"maxEpoch": 99}, public={"maxEpoch": 10.0})
    assert claim.login.max_epoch == 10
    assert [source.path.name for source in claim.sources if "another maxEpoch" in source.form] == ["public"]


def test_the_key_is_mainnets_unless_one_is_chosen(tmp_path, monkeypatch):
    proof = saved(tmp_path, proof=whole())["proof"]
    monkeypatch.chdir(tmp_path)
    claim = claim_in(None, proof)
    assert claim.login.key == networks.MAINNET.key
    assert [source.path for source in claim.sources if "mainnet" in source.form] == [None]
    assert claim_in(None, proof, Path("testnet")).login.key == networks.MAINNET.key
    assert claim_in(None, proof, Path("devnet-v2")).login.suite == oidc.V2
    saved(tmp_path, mainnet=key_json(networks.DEVNET.key))
    assert claim_in(None, proof, Path("mainnet")).login.key == networks.DEVNET.key
    with pytest.raises(UsageError, match="for oidc alone"):
        claim_in("groth16", proof, DEVNET)


OTHER_SIGNATURE = signature(whole() | {"maxEpoch": 11})
UNREADABLE = [
    ({"proof": SIGNATURE[:-5]}, "cut short in userSignature"),
    ({"proof": SIGNATURE + b"\1"}, "left over"),
    ({"proof": SIGNATURE + bytes(2**16)}, "limit of 64 KiB"),
    ({"proof": signature(user=b"\4" + bytes(96))}, "has the flag 4"),
    ({"proof": signature(user=bytes(96))}, "Ed25519 signature has 96 bytes, and should have 97"),
    ({"proof": b64(user_signature())}, "Sui signature of the scheme Ed25519, with no zkLogin proof"),
    ({"proof": b64(multisig())}, "multisig with no zkLogin"),
    ({"proof": multisig(SIGNATURE, OTHER_SIGNATURE)}, "two ways: as signature 2 .* as signature 3"),
    ({"proof": {"signatures": [b64(SIGNATURE), b64(OTHER_SIGNATURE)]}}, r"signatures\[0\].*signatures\[1\]"),
    ({"proof": SIGNATURE, "public": {"maxEpoch": 11}}, "maxEpoch could be read in two ways"),
    ({"proof": whole() | {"max_epoch": 11}}, "two ways: as maxEpoch, and as max_epoch"),
    ({"proof": whole() | {"maxEpoch": "soon"}}, "maxEpoch: expected a natural number"),
    ({"proof": whole() | {"addressSeed": float(SEED)}}, "addressSeed: expected a natural number"),
    ({"proof": whole() | {"circuit": "v3"}}, "circuit: expected v1 or v2"),
    ({"proof": whole() | {"ephemeral_key": ED25519.hex()[:-1] + "g"}}, "hex, base64 or decimal"),
    ({"proof": whole() | {"ephemeral_key": float(NUMBER)}}, "floating-point"),
    ({"proof": whole() | {"ephemeralPublicKey": "1234"}}, "two ways: as hex, and as decimal"),
    ({"proof": SIGNATURE, "public": "00ff"}, "public: expected a JSON object"),
    ({"proof": response(), "public": {"jwt": "a.b", "salt": 1}}, "jwt has 2 parts"),
    ({"proof": response(), "public": {"jwt": "a.b.c", "salt": 1, "keyClaimName": "email"}}, "other than sub"),
    ({"proof": response()}, "no addressSeed .* --public"),
    ({"proof": without(whole(), "proofPoints")}, "proofPoints"),
    ({"proof": SIGNATURE, "jwks": [jwk(), jwk("k", of="x")]}, "two ways: .* have the kid 'k'"),
    ({"proof": SIGNATURE, "jwks": jwk() | {"e": "Aw"}}, "no usable RSA key.*exponent"),
    ({"proof": SIGNATURE, "jwks": [jwk()] * 1001}, "limit is 1,000"),
    ({"proof": SIGNATURE, "jwks": {"error": "not found"}}, "holds no JWK"),
]


@pytest.mark.parametrize(("files", "message"), UNREADABLE, ids=[message for _, message in UNREADABLE])
def test_an_unreadable_file(files, message, read):
    with pytest.raises(UsageError, match=message):
        read(**{"jwks": jwk()} | files)


@pytest.mark.full
def test_the_limit_on_members(read):
    with pytest.raises(UsageError, match="limit of 200,000"):
        read(proof=SIGNATURE, public=[""] * 200_001)


def test_a_missing_key_set_names_its_option(read):
    with pytest.raises(UsageError, match=f"--jwks FILE.*{ISSUER}"):
        read(proof=SIGNATURE)


@pytest.mark.parametrize(
    ("change", "requirement", "found"),
    [
        ({"addressSeed": str(F.p)}, "field.canonical", f"addressSeed is {F.p}"),
        ({"maxEpoch": 2**64}, "oidc.ephemeral-range", f"maxEpoch is {2**64}"),
        ({"ephemeral_key": "ab" * 48}, "oidc.ephemeral-range", "the ephemeral key has 48 bytes"),
        ({"headerBase64": "e30"}, "oidc.header", "headerBase64"),
        ({"issBase64Details": {"value": "AAAA", "indexMod4": 3}}, "oidc.issuer-run", "indexMod4 is 3"),
    ],
)
def test_a_rejection_names_the_item(change, requirement, found, read):
    with pytest.raises(Rejected) as caught:
        read(proof=whole() | change).verify()
    assert caught.value.requirement == requirement
    assert found in caught.value.found


def test_an_unknown_kid_lists_the_others(judge):
    verdict = judge(proof=SIGNATURE, jwks=[jwk("new"), {"kty": "EC", "kid": "k"}])
    assert verdict.outcome.requirement == "oidc.known-key"
    assert "'new'; skipped: 'k' (its kty is not RSA)" in verdict.outcome.allowed
    assert [(cause.id, cause.shown) for cause in verdict.causes] == [("key-rotated", False)]


def with_points(**points):
    return whole() | {"proofPoints": response()["proofPoints"] | points}


A, B, _ = response()["proofPoints"].values()
B_SWAPPED = with_points(b=[B[0][::-1], B[1][::-1], B[2]])
SECP256K1 = whole(b"\1" + POINT)


def mistake(members, ids, text, network=DEVNET, marks=()):
    return pytest.param(members, network, ids, text, marks=marks, id="+".join(ids))


@pytest.mark.parametrize(
    ("members", "network", "ids", "text"),
    [
        mistake(whole(), ["other-network"], "--key devnet (a test key", network=None),
        mistake(B_SWAPPED, ["b-swapped"], ""),
        mistake(B_SWAPPED, ["other-network", "b-swapped"], "--key devnet", network=None),
        mistake(whole() | {"jwk": jwk("j", of="k")}, ["other-jwk"], "'j'"),
        *(
            mistake(*row, marks=pytest.mark.full)
            for row in [
                (whole(network=networks.DEVNET_V2), ["other-network"], "--key devnet-v2"),
                (with_points(a=[A[0], str(BASE.p - int(A[1])), "1"]), ["a-negated"], ""),
                (whole() | {"jwk": [jwk("k", of="j"), jwk("j", of="k")]}, ["other-jwk"], "'j'"),
                (whole(suite=oidc.V2), ["other-circuit"], '"circuit": "v2"'),
                (SECP256K1 | {"ephemeral_key": POINT.hex()}, ["ephemeral-flag"], "01 of secp256k1"),
                (SECP256K1 | {"ephemeral_key": "02" + POINT.hex()}, ["ephemeral-flag"], "01 of secp256k1"),
                (whole() | {"ephemeral_key": "05" + ED25519[1:].hex()}, ["ephemeral-flag"], "without"),
                (whole() | {"maxEpoch": 12}, ["other-max-epoch"], "maxEpoch 10, not 12"),
            ]
        ),
    ],
)
def test_a_cause(members, network, ids, text, judge):
    verdict = judge(network, proof=members)
    assert not verdict.accepted
    assert [(cause.id, cause.shown) for cause in verdict.causes] == [(id, True) for id in ids]
    assert text in verdict.causes[0].text


@pytest.mark.full
@pytest.mark.parametrize(("seed", "possibilities"), [(SEED + 1, []), (2**127, ["salt-as-address-seed"])])
def test_a_false_proof_has_no_shown_cause(seed, possibilities, judge):
    verdict = judge(proof=whole() | {"addressSeed": seed, "jwk": KEY_SET})
    assert verdict.outcome.requirement == "groth16.equation"
    assert [(cause.id, cause.shown) for cause in verdict.causes] == [(id, False) for id in possibilities]


def test_inspecting_a_signature_and_a_response(described):
    (found,) = described(b64(SIGNATURE))
    expected = {"issuer": ISSUER, "kid": "k", "maxEpoch": 10, "address seed": str(SEED), "scheme": "Ed25519"}
    assert found.facts.items() >= expected.items()
    assert len(described(multisig(SIGNATURE, OTHER_SIGNATURE))) == 2
    (found,) = described(response())
    assert found.facts == {"issuer": ISSUER, "kid": "k", "lacks": "addressSeed, maxEpoch, ephemeral_key"}


def test_inspecting_a_key_set(described):
    (found,) = described([jwk(), jwk() | {"n": "_w"}, {"kty": "EC"}])
    assert found.facts["keys"] == ["'k': RSA, 2048 bits", "'k': RSA, 8 bits"]
    assert found.facts["skipped"] == ["one without a kid (its kty is not RSA)"]
    assert len(found.dangers) == 2


@pytest.mark.parametrize("published", networks.KEYS, ids=lambda published: published.name)
def test_inspecting_a_key_of_suis(published, described):
    (found,) = described(key_json(published.key))
    assert found.facts["key"] == f"Sui's {published.name} key"
    assert bool(found.dangers) == published.key.is_test


def test_other_systems_files_are_not_ours(described, tmp_path):
    stored = stored_input("groth16/verify/honest")
    others = [stored.proof, key_json(stored.key.decode()), '["0x1","0x2"],[["0x3"]]', {"keys": ["1"]}, ""]
    for content in [*others, {"signature": b64(user_signature())}, response()["proofPoints"]]:
        assert described(content) == []
        assert not reader.recognises(Given.open(tmp_path / "file"))


SERIALISE = """
import { readFileSync } from "node:fs";
import { parseSerializedSignature } from "@mysten/sui/cryptography";
import { Ed25519Keypair } from "@mysten/sui/keypairs/ed25519";
import { Secp256k1Keypair } from "@mysten/sui/keypairs/secp256k1";
import { Secp256r1Keypair } from "@mysten/sui/keypairs/secp256r1";
import { MultiSigPublicKey } from "@mysten/sui/multisig";
import { bcs } from "@mysten/sui/bcs";
import * as zk from "@mysten/sui/zklogin";

const { inputs, issuer } = JSON.parse(readFileSync(0, "utf8"));
const seed = BigInt(inputs.addressSeed);
const pairs = [Ed25519Keypair, Secp256k1Keypair, Secp256r1Keypair].map((K) => K.fromSecretKey(Buffer.alloc(32, 7)));
const users = [];
for (const pair of pairs) {
  const { signature } = await pair.signPersonalMessage(Buffer.from("hello"));
  users.push([zk.getExtendedEphemeralPublicKey(pair.getPublicKey()), signature]);
}
const flagged = (flag, bytes) => Buffer.concat([Buffer.of(flag), bytes]).toString("base64");
const wrapped = bcs.PasskeyAuthenticator.serialize({
  authenticatorData: Buffer.alloc(37),
  clientDataJson: "{}",
  userSignature: Buffer.from(users[2][1], "base64"),
});
users.push([flagged(6, pairs[2].getPublicKey().toRawBytes()), flagged(6, wrapped.toBytes())]);

const members = [pairs[0].getPublicKey(), zk.toZkLoginPublicIdentifier(seed, issuer)];
const publicKeys = members.map((publicKey) => ({ publicKey, weight: 1 }));
const group = MultiSigPublicKey.fromPublicKeys({ threshold: 2, publicKeys });
const logins = users.map(([key, userSignature]) => {
  const signature = zk.getZkLoginSignature({ inputs, maxEpoch: 10, userSignature });
  const parsed = zk.parseZkLoginSignature(Buffer.from(signature, "base64").subarray(1));
  const multisig = group.combinePartialSignatures([users[0][1], signature]);
  return { key, forms: [signature, parsed, parseSerializedSignature(signature), multisig] };
});
const addresses = [false, true].map((legacy) => zk.computeZkLoginAddressFromSeed(seed, issuer, legacy));
console.log(JSON.stringify({ logins, addresses }, (_, value) => (typeof value === "bigint" ? String(value) : value)));
"""


@pytest.mark.full
def test_what_suis_library_writes(read, described):
    def by_sui(inputs):
        command = ["node", "--input-type=module", "-e", SERIALISE]
        given = json.dumps({"inputs": inputs, "issuer": ISSUER})
        folder = ROOT / "conformance/adapters"
        return json.loads(subprocess.check_output(command, input=given, text=True, cwd=folder))

    seed = 2**240 + 1
    keys = [b64decode(each["key"]) for each in by_sui(INPUTS)["logins"]]
    assert [key[0] for key in keys] == [0, 1, 2, 6]
    for position, key in enumerate(keys):
        written = by_sui(response(key, seed) | {"addressSeed": str(seed)})
        for form in written["logins"][position]["forms"]:
            assert read(proof=form, jwks=KEY_SET).verifies()
            facts = described(form)[0].facts
            assert [facts["Sui address"], facts["legacy address"]] == written["addresses"]
