"""The test configuration: two issuers and a Groth16 key whose secrets everyone knows."""

from functools import cache
from secrets import token_bytes

from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import SeededGenerator
from zkauth.profiles import oidc
from zkauth.proofs.groth16 import VerifyingKey
from zkauth.proofs.groth16.setup import Trapdoor, simulate
from zkauth_conformance.issuing import Issuer

ISSUER, OTHER_ISSUER = "https://issuer.example", "https://other.example"


@cache
def rsa_key() -> Issuer:
    """Both issuers sign with it."""
    return Issuer.draw(SeededGenerator(b"zkauth/oidc/test-issuer"), ISSUER)


@cache
def _setup() -> tuple[Trapdoor, VerifyingKey]:
    randomness = SeededGenerator(b"zkauth/oidc/test-key")
    trapdoor = Trapdoor(*F.draw(randomness, 5))
    return trapdoor, trapdoor.verifying_key(F.draw(randomness, 2))


def trust() -> oidc.Trust:
    """What a server in the test configuration trusts."""
    moduli = {rsa_key().kid: rsa_key().modulus}
    return oidc.Trust(_setup()[1], lambda issuer: moduli if issuer in (ISSUER, OTHER_ISSUER) else {})


def proof_of(statement: oidc.Statement) -> bytes:
    """A valid proof, made with the trapdoor."""
    return simulate(*_setup(), [statement.public_input()], *F.draw(token_bytes, 2)).encode()
