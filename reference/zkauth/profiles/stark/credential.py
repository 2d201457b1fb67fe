"""From a password to what the client keeps, what it sends and what the server stores."""

from dataclasses import astuple, dataclass, field
from hashlib import sha256

from zkauth.conventions import Observer, implements, require, unobserved
from zkauth.primitives import argon2id, bcrypt
from zkauth.primitives.argon2id import Costs
from zkauth.primitives.binding import check_realm
from zkauth.primitives.encoding import frame
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.poseidon2 import COMMITMENT, SECRET, hash_bytes, hash_elements
from zkauth.primitives.text import prepare_password, prepare_username
from zkauth.profiles.stark.statement import SHA256, SOUND_SUITES, output_of, parameters_of

PATTERNS = (0, 1, 2, 3)
KDFS = ("argon2id", "bcrypt")
SALT_BYTES = 16
BCRYPT_COST = 12


@dataclass(frozen=True)
class Settings:
    """An account's public values. Ones that are malformed, too weak or too costly are rejected."""

    salt: bytes
    costs: Costs
    mimc_key: bytes

    def __post_init__(self) -> None:
        require(len(self.salt) == SALT_BYTES, "stark.salt-length", found=len(self.salt), allowed=SALT_BYTES)
        argon2id.check_costs(self.costs)
        F.decode(self.mimc_key)

    def encode(self) -> bytes:
        return self.salt + b"".join(cost.to_bytes(4, "big") for cost in astuple(self.costs)) + self.mimc_key

    @classmethod
    def decode(cls, encoded: bytes) -> "Settings":
        costs = Costs(*(int.from_bytes(encoded[i : i + 4], "big") for i in (16, 20, 24)))
        return cls(encoded[:16], costs, encoded[28:])


@implements("stark.kdf-salt")
def kdf_salt(realm: str, username: str, pattern: int, settings: Settings) -> bytes:
    check_realm(realm)
    name = prepare_username(username)
    return sha256(frame("zkauth/stark/salt", realm, name, str(pattern), settings.salt)).digest()


@implements("stark.witness", "stark.unstretched-witness", "stark.plain-hash")
def password_hash(password: str, salt: bytes, costs: Costs, pattern: int, kdf: str) -> bytes:
    """The bytes from which the witness is hashed, or which pattern 0 sends."""
    require(pattern in PATTERNS, "stark.pattern", "number", found=pattern, allowed="0, 1, 2 or 3")
    require(kdf in KDFS, "stark.pattern", "kdf", found=f"'{kdf}'", allowed="argon2id or bcrypt")
    if kdf == "bcrypt":
        require(pattern == 0, "stark.pattern", "bcrypt", found=f"pattern {pattern}", allowed="pattern 0")
    prepared = prepare_password(password).encode()
    if pattern == 3:
        return frame(salt, prepared)
    if kdf == "bcrypt":
        require(
            len(prepared) <= bcrypt.MAX_BYTES,
            "stark.bcrypt-length",
            found="a longer password",
            allowed=f"at most {bcrypt.MAX_BYTES} bytes",
        )
        return bcrypt.bcrypt_string(prepared, bcrypt.setting_of(BCRYPT_COST, salt[:16])).encode()
    return argon2id.phc_string(costs, salt, argon2id.stretch(password, salt, costs, 32)).encode()


def check_pepper(pepper: bytes) -> None:
    require(len(pepper) >= 16, "stark.pepper-length", found="a shorter secret", allowed="at least 16 bytes")


@implements("stark.commit")
def commit(username: str, pattern: int, output: bytes, pepper: bytes) -> bytes:
    check_pepper(pepper)
    y = hash_bytes(SECRET, output) if pattern == 0 else F.decode(output)
    return F.encode(hash_elements(COMMITMENT, [y, hash_bytes(SECRET, frame(pepper, username))]))


@dataclass(frozen=True)
class Claim:
    """What a client sends beside its proof. The output lets its holder test password guesses."""

    suite: str
    pattern: int
    output: bytes = field(repr=False)
    commitment: bytes = field(default=b"", repr=False)

    def __post_init__(self) -> None:
        require(
            self.suite in SOUND_SUITES,
            "stark.account-suite",
            found=f"'{self.suite}'",
            allowed=" or ".join(SOUND_SUITES),
        )


@dataclass(frozen=True)
class Secret:
    """What a client needs to prove. In pattern 0 there is no witness."""

    witness: bytes = field(repr=False)
    settings: Settings
    claim: Claim


def derive_secret(
    realm: str,
    username: str,
    password: str,
    settings: Settings,
    *,
    suite: str = SHA256,
    pattern: int = 2,
    kdf: str = "argon2id",
    shared_pepper: bytes = b"",
    observe: Observer = unobserved,
) -> Secret:
    """Stretch the password. `kdf="bcrypt"` is for pattern 0, and `shared_pepper` for pattern 1."""
    salt = kdf_salt(realm, username, pattern, settings)
    observe("kdf_salt", salt)
    hashed = password_hash(password, salt, settings.costs, pattern, kdf)
    observe("password_hash", hashed)
    if pattern == 0:
        return Secret(b"", settings, Claim(suite, pattern, hashed))
    h1 = hash_bytes(SECRET, hashed)
    observe("witness", F.encode(h1))
    output = F.encode(output_of(parameters_of(SHA256).air, F.decode(settings.mimc_key), h1))
    observe("output", output)
    commitment = commit(prepare_username(username), pattern, output, shared_pepper) if pattern == 1 else b""
    return Secret(F.encode(h1), settings, Claim(suite, pattern, output, commitment))
