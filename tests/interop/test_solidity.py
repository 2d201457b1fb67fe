"""A user's own verifier contract, tested from one honest proof."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT, stored_cases, stored_input
from support.adapters import ask
from support.own_circuit import files_of, groth16_files

from zkauth.proofs.groth16.files import read_verifying_key
from zkauth_conformance.operations.groth16 import Claim, KeyFields
from zkauth_conformance.own_circuit.suite import OwnCircuit
from zkauth_conformance.runner.run import Options, conform

pytestmark = pytest.mark.full

ADAPTERS = ROOT / "conformance" / "adapters"
PROVED = "groth16/prove/cubic"

WRAPPERS = """
pragma solidity ^0.8.0;
import "./lib/Verifier.sol";

library Calls {
    function accepts(Groth16Verifier inner, uint[8] memory p, uint[COUNT] memory x) public view returns (bool) {
        return inner.verifyProof([p[0], p[1]], [[p[2], p[3]], [p[4], p[5]]], [p[6], p[7]], x);
    }
}

contract Reverting {
    Groth16Verifier inner = new Groth16Verifier();
    bool used;

    function verifyProof(uint[8] calldata p, uint[COUNT] calldata x) external {
        require(!used && Calls.accepts(inner, p, x));
        used = true;
    }
}

contract Dynamic {
    Groth16Verifier inner = new Groth16Verifier();

    function verifyProof(uint[2] memory a, uint[2][2] memory b, uint[2] memory c, uint[] memory input)
        public view returns (bool)
    {
        uint[COUNT] memory x;
        for (uint i = 0; i < COUNT; i++) x[i] = input[i];
        return inner.verifyProof(a, b, c, x);
    }
}
"""


def adapter(*arguments):
    return ["node", str(ADAPTERS / "solidity.mjs"), *map(str, arguments)]


@pytest.fixture(scope="module")
def honest():
    given = stored_input(PROVED)
    key = read_verifying_key(given.proving_key)
    proof = bytes.fromhex(stored_cases()[PROVED].output["proof"])
    return Claim(key=KeyFields.of(key), inputs=given.witness[1 : len(key.ic)], proof=proof)


@pytest.fixture(scope="module")
def folder(tmp_path_factory, honest):
    """The proof's files, and the contract that snarkjs's command line writes for its key."""
    folder = tmp_path_factory.mktemp("snarkjs")
    groth16_files(folder, honest.key.decode(), honest.inputs, honest.proof)
    (folder / "circuit.zkey").write_bytes(stored_input(PROVED).proving_key)
    export = ["zkey", "export", "solidityverifier", "circuit.zkey", "Verifier.sol"]
    subprocess.run([ADAPTERS / "node_modules/.bin/snarkjs", *export], cwd=folder, check=True)
    return folder


def test_the_guide_catches_a_contract_without_its_range_check(folder):
    (folder / "conformance").symlink_to(ROOT / "conformance")
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    page = (ROOT / "docs/own-circuit.md").read_text("utf-8")
    outputs = []
    for language, text in re.findall(r"^```(\w+)\n(.*?)^```", page, re.DOTALL | re.MULTILINE):
        if language == "text":
            assert text.strip() in outputs[-1]
            continue
        for line in text.splitlines():
            done = subprocess.run(
                line, shell=True, cwd=folder, env=environment, capture_output=True, text=True
            )
            assert done.returncode == line.endswith("# exits with 1"), done.stdout + done.stderr
            outputs.append(done.stdout)
    real, _, careless, _ = outputs
    assert re.search(r"^Conforms: \d\d passed, 0 failed in .*; 0 left out", real, re.MULTILINE)
    assert set(re.findall(r"requirement +([\w.-]+):", careless)) == {"groth16.input-range"}


def test_other_signatures_with_an_import_and_a_library(folder, honest, tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/Verifier.sol").write_text((folder / "Verifier.sol").read_text())
    path = tmp_path / "Wrappers.sol"
    path.write_text(WRAPPERS.replace("COUNT", str(len(honest.inputs))), "utf-16", newline="\r\n")
    false = honest.but(inputs=[bytes(32)] * len(honest.inputs))
    longer = honest.but(inputs=[*honest.inputs, bytes(32)])

    def accepted(name):
        replies = ask(adapter(path, "--contract", name), "groth16.verify", [honest, honest, false, longer])
        assert all(reply.keys() & {"output", "reject"} for reply in replies)
        return ["output" in reply for reply in replies]

    assert accepted("Reverting") == [True, True, False, False]
    assert accepted("Dynamic") == [True, True, False, True]  # It does not count its inputs.


VERIFY = "function verify(bytes calldata, bytes32[] calldata) external {}"


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (None, "cannot read"),
        (
            "pragma solidity ^0.6.11; contract V {}",
            r"pragma does not fit solc 0\.8(.|\n)*0\.6\.11(.|\n)*--solc",
        ),
        ("contract V {\nuint x = }", r"cannot compile V\.sol(.|\n)*V\.sol:2:"),
        ('import "./Absent.sol";', "Absent.sol.* not found"),
        ("contract V {}", "no contract in V.sol has one of these functions"),
        (f"contract A {{ {VERIFY} }} contract B {{ {VERIFY} }}", "add --contract with one of A, B"),
    ],
)
def test_a_contract_that_cannot_be_used(source, message, tmp_path):
    if source:
        (tmp_path / "V.sol").write_text(source)
    done = subprocess.run(adapter(tmp_path / "V.sol"), input="", capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "")
    assert re.search(message, done.stderr), done.stderr
    assert len(done.stderr.splitlines()) <= 8


WRITE_HONK_VERIFIER = """
import { start } from "./barretenberg.mjs";
const { backend } = await start();
const flavour = { ipaAccumulation: false, oracleHashType: "keccak", disableZk: false };
const settings = { ...flavour, optimizedSolidityVerifier: false };
const verificationKey = new Uint8Array(Buffer.from(process.argv[1], "hex"));
console.log(JSON.stringify(backend.circuitWriteSolidityVerifier({ verificationKey, settings }).solidityCode));
"""


@pytest.mark.external
def test_barretenbergs_contract(tmp_path):
    id = "ultrahonk/verify/aztec-5/keccak-zk"
    command = ["node", "--input-type=module", "-e", WRITE_HONK_VERIFIER, stored_input(id).key.hex()]
    (tmp_path / "Verifier.sol").write_text(json.loads(subprocess.check_output(command, cwd=ADAPTERS)))
    only = [f"*/own/{part}" for part in ("honest", "input-0/*", "inputs/*", "kzg/*", "proof/*")]
    outcome = conform(Options(adapter(tmp_path / "Verifier.sol"), only), OwnCircuit(files_of(id, tmp_path)))
    assert outcome.conforms, [result for result in outcome.results if result.status == "failed"]
    assert outcome.counts["passed"] >= 15
