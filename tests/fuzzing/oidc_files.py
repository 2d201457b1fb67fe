"""The readers of zkLogin's files."""

from contextlib import suppress

from support.zklogin import ED25519, POINT, b64, jwk, multisig, response, signature, whole

from fuzzing.harness import as_json, in_file
from zkauth_conformance.errors import UsageError
from zkauth_conformance.examination.claims import Given
from zkauth_conformance.formats import oidc
from zkauth_conformance.issuing import base64url
from zkauth_conformance.reading.documents import Document


def zklogin_files(path):
    """A file without a JWK gets one from another file. Pairings are left out, for their cost."""
    document = Document(path)
    key_set = path.with_name("jwks")
    if not key_set.exists():
        key_set.write_bytes(as_json(jwk())[0])
    with suppress(UsageError):
        oidc.describe(document)
    oidc.recognises(Given(document))
    try:
        claim = oidc.read(Given(document))
    except UsageError:
        claim = oidc.read(Given(document, jwks=Document(key_set)))
    claim.login.statement().public_input()


def zklogin_seeds():
    passkey = signature(whole(b"\6" + POINT))
    token = "e30." + base64url(b'{"iss":"i","sub":"s","aud":"a","nonce":"n"}') + ".AA"
    request = {"jwt": token, "salt": "5", "maxEpoch": "10", "extendedEphemeralPublicKey": b64(ED25519)}
    documents = as_json(
        whole(),
        whole() | {"ephemeral_key": str(int.from_bytes(ED25519)), "jwk": {"keys": [jwk(), {"kty": "EC"}]}},
        response() | request,
        {"txSignatures": [b64(signature())]},
    )
    return [
        *documents,
        signature(),
        passkey,
        multisig(signature()),
        b64(passkey).encode(),
        passkey.hex().encode(),
    ]


TARGETS = {"zklogin-files": in_file(zklogin_files, zklogin_seeds, 300)}
