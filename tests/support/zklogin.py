"""zkLogin's files, for logins of our own. Their proofs are made under Sui's test keys, which need no witness."""

import json
from base64 import b64encode
from functools import cache
from hashlib import shake_256

from zkauth.primitives.bn254 import G1, G2, coordinates
from zkauth.profiles import oidc
from zkauth.profiles.oidc import networks
from zkauth_conformance.issuing import base64url

ISSUER = "https://issuer.example"
ED25519 = b"\0" + shake_256(b"ephemeral").digest(32)
POINT = b"\3" + ED25519[1:]
SEED = 2**250 + 7


def b64(data):
    return b64encode(data).decode()


def jwk(kid="k", of=None):
    modulus = b"\xc0" + shake_256((of or kid).encode()).digest(255)
    return {"kty": "RSA", "e": "AQAB", "kid": kid, "n": base64url(modulus)}


def points(A, B, C):
    a, b, c = ([str(x) for x in coordinates(group, P)] for group, P in ((G1, A), (G2, B), (G1, C)))
    return {"a": [*a, "1"], "b": [b[:2], b[2:], ["1", "0"]], "c": [*c, "1"]}


@cache
def response(ephemeral_key=ED25519, seed=SEED, network=networks.DEVNET, suite=None):
    """As Sui's prover answers."""
    header = base64url(b'{"alg":"RS256","kid":"k"}')
    run = base64url(f'"iss":"{ISSUER}",'.encode())
    modulus = int.from_bytes(b"\xc0" + shake_256(b"k").digest(255))
    statement = oidc.Statement(
        ephemeral_key, 10, seed.to_bytes(32), header, run, 0, modulus, suite or network.suite
    )
    key = network.key
    X = G1.add(key.ic[0], G1.multiply(statement.public_input(), key.ic[1]))
    return {
        "proofPoints": points(key.alpha, key.beta, G1.negate(X)),
        "issBase64Details": {"value": run, "indexMod4": 0},
        "headerBase64": header,
    }


def whole(ephemeral_key=ED25519, seed=SEED, **options):
    """One object with every part."""
    rest = {"addressSeed": str(seed), "maxEpoch": 10, "ephemeral_key": ephemeral_key.hex(), "jwk": jwk()}
    return response(ephemeral_key, seed, **options) | rest


def length(number):
    return bytes([number]) if number < 128 else bytes([128 + number % 128]) + length(number // 128)


def bcs(value):
    if isinstance(value, list):
        return length(len(value)) + b"".join(map(bcs, value))
    data = value.encode() if isinstance(value, str) else value
    return length(len(data)) + data


def user_signature(key=ED25519):
    if key[0] == 6:
        return b"\6" + bcs(bytes(37)) + bcs("{}") + bcs(user_signature(b"\2" + key[1:]))
    return key[:1] + b"\x55" * 64 + key[1:]


def signature(members=None, user=None):
    members = members or whole()
    run = members["issBase64Details"]
    return b"".join(
        [
            b"\5",
            *(bcs(members["proofPoints"][name]) for name in "abc"),
            bcs(run["value"]),
            bytes([run["indexMod4"]]),
            bcs(members["headerBase64"]),
            bcs(members["addressSeed"]),
            members["maxEpoch"].to_bytes(8, "little"),
            bcs(user_signature(bytes.fromhex(members["ephemeral_key"])) if user is None else user),
        ]
    )


def multisig(*signatures):
    """An Ed25519 member, and then these."""
    count = length(1 + len(signatures))
    signed = b"\0" + bytes(64) + b"".join(b"\3" + bcs(each) for each in signatures)
    keys = ED25519 + b"\1" + (b"\3" + bcs(b"identifier") + b"\1") * len(signatures)
    return b"\3" + count + signed + b"\3\0" + count + keys + b"\1\0"


def saved(folder, **contents):
    """The paths of new files with these contents, by the same names."""
    paths = {}
    for name, content in contents.items():
        paths[name] = folder / name
        if isinstance(content, dict | list):
            content = json.dumps(content)
        paths[name].write_bytes(content.encode() if isinstance(content, str) else content)
    return paths
