"""Stored proofs of three versions of Barretenberg, and bb.js itself on Aztec's setup."""

import json
import subprocess
from dataclasses import replace
from pathlib import Path
from secrets import token_bytes

import pytest
from support import ROOT, stored_cases, verdict, zkauth
from support.adapters import ask, ids, run

from zkauth.primitives import poseidon2_t4
from zkauth.primitives.bn254 import G1
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.profiles.attributes.relations import RELATIONS
from zkauth.proofs.ultrahonk import AZTEC, Flavour, VerifyingKey, verify
from zkauth.proofs.ultrahonk.flavours import FIXED, GATES
from zkauth.proofs.ultrahonk.transcript import words_of
from zkauth_conformance.formats.ultrahonk import read_setup
from zkauth_conformance.generators.attributes.statements import some_statement
from zkauth_conformance.generators.ultrahonk import cheats
from zkauth_conformance.generators.ultrahonk.circuit import KINDS
from zkauth_conformance.generators.ultrahonk.designs import Design
from zkauth_conformance.operations import attributes, ultrahonk
from zkauth_conformance.vectors import aztec, files

pytestmark = pytest.mark.external
FILES = {"--key": "vk", "--public": "public_inputs", "--proof": "proof"}


@pytest.fixture
def srs(external):
    return external / "ultrahonk" / "srs"


@pytest.fixture
def bbjs(srs):
    return ["node", str(ROOT / "conformance" / "adapters" / "bbjs.mjs"), str(srs)]


def command(folder):
    return zkauth("verify", "ultrahonk", *(f"{flag}={folder / name}" for flag, name in FILES.items()))


@pytest.mark.parametrize("number", range(13))
def test_a_stored_proof(number, external):
    folder = sorted((external / "ultrahonk").glob("bb[345]*"))[number]
    key, inputs, proof = ((folder / name).read_bytes() for name in FILES.values())
    key, inputs, meta = (
        VerifyingKey.decode(key),
        words_of(inputs),
        json.loads((folder / "meta.json").read_text()),
    )
    flavour = verify(key, inputs, proof)
    assert (flavour.version, f"{flavour.hash}-{'no' * (not flavour.zk)}zk") == (meta["bb"], meta["flavour"])
    said = command(folder).stdout
    assert (flavour.rules.label in said, "forge" in said) == (True, flavour.forgeable)
    for i in range(len(inputs)):
        assert verdict(verify, key, [x ^ (j == i) for j, x in enumerate(inputs)], proof)
    for end in range(len(proof), 0, -32 * 23):
        assert verdict(verify, key, inputs, proof[: end - 1] + bytes([proof[end - 1] ^ 1]) + proof[end:])
    assert verdict(verify, replace(key, commitments=[G1.generator, *key.commitments[1:]]), inputs, proof)


@pytest.mark.parametrize(("name", "zk"), [("plain", False), ("zk", True)])
def test_zkverifys_proofs_are_of_version_3(name, zk, external):
    folder = external / "field" / "zkverify"
    key, inputs, proof = ((folder / f"{name}.{ending}").read_bytes() for ending in ("vk", "pubs", "proof"))
    key, (x,) = VerifyingKey.decode(key), words_of(inputs)
    assert verify(key, [x], proof) == Flavour("keccak", zk, "3.0.3")
    assert verdict(verify, key, [x + 1], proof) == "ultrahonk.sumcheck-round"


def test_a_build_between_4_and_5_is_not_called_valid(external):
    folder = external / "field" / "bb" / "5.0.0-nightly.20260324-keccak-zk"
    key, inputs, proof = ((folder / name).read_bytes() for name in FILES.values())
    assert verdict(verify, VerifyingKey.decode(key), words_of(inputs), proof) == "ultrahonk.opening"


def test_poseidon2(external):
    vectors = json.loads((external / "hashes" / "poseidon2-bn254-t4.json").read_text())
    assert (len(vectors["permutation"]), len(vectors["hash"])) == (20, 24)
    for case in vectors["permutation"]:
        assert poseidon2_t4.permute([int(x, 16) for x in case["input"]]) == [
            int(x, 16) for x in case["output"]
        ]
    for case in vectors["hash"]:
        assert poseidon2_t4.hash_elements(*(int(x, 16) for x in case["input"])) == int(case["output"], 16)


def test_the_default_setup_is_the_ceremonys(srs):
    assert read_setup(srs, 259).tau == AZTEC.tau


def test_bbjs_passes_the_prover_and_leak_tests(bbjs):
    outcome = run(bbjs, ("attributes/prove", "attributes/leak"), slow=True)
    assert outcome.conforms, [result.detail for result in outcome.results]
    fresh = {f"attributes/prove/fresh-{relation.replace('_', '-')}" for relation in RELATIONS}
    refused = {f"attributes/prove/age-verification/{name}" for name in ("born-tomorrow", "false-claim")}
    assert ids(outcome, "passed") >= {*fresh, *refused, "attributes/leak/binding"}


def test_we_verify_lookups_ranges_memory_and_curve_operations(srs):
    x = next(x for x in range(2, 99) if pow(x**3 - 17, (F.p - 1) // 2, F.p) == 1)
    inputs = {"a": 0xDEADBEEF, "b": 12345, "index": 2, "x": x, "y": F.root(x**3 - 17)}
    given = json.dumps({name: F.encode(value).hex() for name, value in inputs.items()})
    output = subprocess.check_output(
        ["node", Path(__file__).with_name("every_gate.mjs"), srs, given], text=True
    )
    flavours = set()
    for proved in map(ultrahonk.Proved.parse, json.loads(output.splitlines()[-1])):
        key, public = VerifyingKey.decode(proved.key), [*map(F.decode, proved.inputs)]
        flavours.add(verify(key, public, proved.proof))
        used = {name for name, P in zip(FIXED, key.commitments, strict=True) if P}
        assert used >= {"q_lookup", *GATES} - {"q_nnf"}
        assert verdict(verify, key, public[::-1], proved.proof)
    assert len(flavours) == 4


def test_bbjs_verifies_our_proofs_and_refuses_each_cheat(srs, bbjs):
    setup = read_setup(srs, 1024)
    with aztec.reading_from(srs):
        flavours = [Flavour(hash, zk) for hash in ("keccak", "poseidon2") for zk in (True, False)]
        designs = [Design(flavour, KINDS, deferred=True) for flavour in flavours]
        honest = [design.plan(token_bytes).forge() for design in designs]
        plans = {name: designs[0].plan(token_bytes, cheats.fault_for(name)) for name in cheats.SUBRELATIONS}
        forged = [cheats.without(name, plan) for name, plan in plans.items()]
    for relation in RELATIONS:
        inputs = some_statement(token_bytes, relation).inputs
        task = attributes.Witnessed(relation=relation, inputs=inputs, setup=ultrahonk.SetupFields.of(setup))
        honest.append(attributes.prove(task))
    replies = ask(bbjs, "ultrahonk.verify", honest + forged)
    assert ["output" in reply for reply in replies] == [True] * len(honest) + [False] * len(forged)


def test_the_cases_on_aztecs_setup_are_proved_again_and_reseeded(srs, tmp_path):
    checked = zkauth("vectors", "check", "--only", "ultrahonk/verify/aztec-*", "--slow", "--srs", srs)
    assert (checked.returncode, "Confirmed" in checked.stdout) == (0, False), checked.stdout
    chosen = "ultrahonk/verify/aztec-4/k*"
    zkauth("vectors", "generate", "--only", chosen, "--seed", "01", "--srs", srs, "--out", tmp_path)
    fresh = files.load(tmp_path)
    assert fresh
    assert all(case.input["proof"] != stored_cases()[case.id].input["proof"] for case in fresh)
