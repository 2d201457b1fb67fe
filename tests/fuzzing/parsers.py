"""The parsers of the reference and of the runner."""

import json
from contextlib import suppress
from functools import cache

from support import stored_cases, stored_input

from fuzzing.harness import Target, as_json, in_file
from zkauth import Rejected
from zkauth.primitives import bn254, ed25519, pasta, text
from zkauth.profiles.attributes.dates import parse_date
from zkauth.profiles.oidc import token
from zkauth.profiles.stark_legacy import document
from zkauth.proofs import halo2, ultrahonk
from zkauth.proofs.groth16 import Proof, files
from zkauth_conformance.adapter import client
from zkauth_conformance.adapter.child import Fault
from zkauth_conformance.reading.files import read_value
from zkauth_conformance.registry import all_operations
from zkauth_conformance.runner.expectations import read_expectations
from zkauth_service import strict_json


def values(prefix, name):
    return lambda: [getattr(stored_input(id), name) for id in stored_cases() if id.startswith(prefix)][:12]


def in_operation(id, name, runs):
    """One member of a vector's input."""
    given = cache(lambda: stored_input(id))
    operation = all_operations()[stored_cases()[id].op]
    return Target(lambda data: operation(given().but(**{name: data})), lambda: [getattr(given(), name)], runs)


def points(data):
    decoders = [ed25519.decode, Proof.decode, Proof.decompress, lambda data: pasta.decode(pasta.VESTA, data)]
    decoders += [
        lambda data, f=f, g=g: f(g, data)
        for f in (bn254.decode, bn254.decompress)
        for g in (bn254.G1, bn254.G2)
    ]
    decoders[sum(data[:1]) % len(decoders)](data[1:])


def legacy(data):
    try:
        parsed = json.loads(data)
    except (ValueError, RecursionError):
        return
    document.from_json(parsed)


def loosely(parse):
    return lambda data: parse(data.decode(errors="replace"))


def token_parts(data):
    login = stored_input("oidc/verify/honest").statement.statement()
    for parse in (token.json_object, token.find_claims, loosely(token.base64url_decode)):
        with suppress(Rejected):
            parse(data)
    type(login)(**vars(login) | {"iss_base64": data.decode(errors="replace")}).public_input()


TARGETS = {
    "json": Target(
        loosely(strict_json.loads), lambda: as_json({"a": [1, -2.5e3, '\\"]']}), errors=(ValueError,)
    ),
    "reply": Target(
        loosely(lambda line: client._parse(line, 1)),
        lambda: [
            b'{"id":1,"output":{"proof":"0xAB"},"steps":{"c":"00"}}',
            b'{"id":1,"reject":"no","steps":[]}',
        ],
        errors=(Fault,),
    ),
    "username": Target(loosely(text.prepare_username), lambda: ["Zo\u00eb\uff41\u05d3".encode()]),
    "date": Target(loosely(parse_date), lambda: [b"2000-02-29"]),
    "points": Target(
        points, lambda: [bytes([i]) + bytes(n) for i in range(8) for n in (32, 64, 128, 256)], 3000
    ),
    "stark-proof": in_operation("stark/verify/toy/login", "proof", 3000),
    "legacy-proof": Target(
        legacy, lambda: as_json(stored_input("stark-legacy/verify/pattern-2").dump()), 500
    ),
    "token": Target(
        token_parts, lambda: [b'{"iss":"i","sub":"\\u00e9","aud":"a","nonce":"n","x":[{}]}'], 3000
    ),
    "r1cs": Target(files.read_r1cs, values("groth16/read/r1cs", "content")),
    "wtns": Target(files.read_witness, values("groth16/read/wtns", "content")),
    "zkey": Target(files.read_key, values("groth16/read/zkey", "content"), 500),
    "halo2-key": Target(loosely(halo2.read_key), values("halo2/read_key", "key"), 1500),
    "halo2-proof": in_operation("halo2/verify/small", "proof", 300),
    "ultrahonk-key": Target(ultrahonk.VerifyingKey.decode, values("ultrahonk/verify/poseidon2", "key"), 5000),
    "ultrahonk-proof": in_operation("ultrahonk/verify/keccak-zk", "proof", 500),
    "value-file": in_file(read_value, lambda: [*as_json("0xab", {"proof": "ab"}), b"AB cd\r\n"]),
    "expectations": in_file(lambda path: read_expectations(path, ["a/b"]), lambda: [b"# why\na/b\n*/[b]\n"]),
}
