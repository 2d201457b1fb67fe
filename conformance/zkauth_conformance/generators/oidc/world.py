"""An issuer, a user, and a key whose trapdoor stands in for the circuit."""

from functools import cache, lru_cache

from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.poseidon import circom_hash
from zkauth.primitives.randomness import Randomness, SeededGenerator
from zkauth.profiles import oidc
from zkauth.profiles.oidc import hashing
from zkauth.profiles.oidc.hashing import hash_limbs
from zkauth.proofs.groth16 import VerifyingKey
from zkauth.proofs.groth16.setup import Trapdoor, simulate
from zkauth_conformance.generators.drawing import word
from zkauth_conformance.issuing import Issuer, sign_in
from zkauth_conformance.operations.groth16 import KeyFields
from zkauth_conformance.operations.oidc.statement import TrustedKey, modulus_bytes

NOW, DAY = 1_800_000_000, 86_400


@cache
def _issuer(seed: bytes, name: str) -> Issuer:
    return Issuer.draw(SeededGenerator(seed + name.encode()), name)


@lru_cache(maxsize=4)
def _key(trapdoor: Trapdoor, ic: tuple[int, ...]) -> VerifyingKey:
    """The rejection cases replay their base, and so ask for one key many times."""
    return trapdoor.verifying_key(ic)


class World:
    def __init__(self, randomness: Randomness) -> None:
        self.randomness = randomness
        seed = bytes([randomness(1)[0] % 4])  # Few seeds, since primes are slow to find.
        self.issuer = _issuer(seed, "https://issuer.example")
        self.other = _issuer(seed, "https://other.example")
        self.subject = word(randomness, 21)
        self.audience = word(randomness)
        self.salt = F.encode(*F.draw(randomness, 1))
        self.zk_id = oidc.zk_id_of(self.subject, self.audience, self.salt)
        self.trapdoor = Trapdoor(*F.draw(randomness, 5))
        self.key = _key(self.trapdoor, tuple(F.draw(randomness, 2)))
        self.moduli = {issuer.name: {issuer.kid: issuer.modulus} for issuer in (self.issuer, self.other)}
        """What the verifier trusts, by issuer and `kid`."""

    def trusting(self) -> dict[str, object]:
        keys = [
            TrustedKey(issuer=issuer, kid=kid, modulus=modulus_bytes(modulus))
            for issuer, moduli in self.moduli.items()
            for kid, modulus in moduli.items()
        ]
        return {"key": KeyFields.of(self.key), "trusted": keys}

    def trust(self) -> oidc.Trust:
        return oidc.Trust(self.key, lambda name: self.moduli.get(name, {}))

    def witness(
        self, key: bytes, max_epoch: int = NOW + DAY, issuer: Issuer | None = None, subject: str = ""
    ) -> oidc.Witness:
        return sign_in(
            issuer or self.issuer,
            self.randomness,
            key,
            max_epoch,
            subject or self.subject,
            self.audience,
            self.salt,
        )

    def proof(self, statement: oidc.Statement) -> bytes:
        a, b = F.draw(self.randomness, 2)
        return simulate(self.trapdoor, self.key, [unchecked_input(statement)], a, b).encode()

    def factor_arguments(self, witness: oidc.Witness) -> list[bytes]:
        return self.arguments_for(oidc.check(witness))

    def arguments_for(self, statement: oidc.Statement) -> list[bytes]:
        """Those of `add-factor`."""
        return [
            statement.max_epoch.to_bytes(8, "big"),
            statement.header.encode(),
            statement.iss_base64.encode(),
            bytes([statement.index_mod_4]),
            self.proof(statement),
        ]


def unchecked_input(statement: oidc.Statement) -> int:
    """The public input of a verifier that checks no length and no range. For a valid statement it is the true one."""

    def text(data: bytes, length: int) -> int:
        return hash_limbs(int.from_bytes(data.ljust(length, b"\0"), "big"), 8 * length)

    header = statement.header.encode()
    if statement.suite == oidc.V1:
        issuer = text(statement.iss_base64.encode(), hashing.MAX_ISSUER_RUN)
        row = [
            issuer,
            statement.index_mod_4,
            text(header, hashing.MAX_HEADER),
            hash_limbs(statement.modulus, 2048),
        ]
    else:
        issuer = text(statement.issuer_claim(), hashing.V2_MAX_ISSUER_CLAIM)
        modulus = hash_limbs(statement.modulus, 8192)
        row = [issuer, text(header, hashing.V2_MAX_HEADER), modulus, statement.modulus.bit_length()]
    hi, lo = divmod(int.from_bytes(statement.ephemeral_key, "big"), 2**128)
    return circom_hash(hi, lo, int.from_bytes(statement.zk_id, "big"), statement.max_epoch, *row)
