"""ZK-Auth's witness, and the values that follow from it. Insecure."""

import hmac
from collections.abc import Mapping
from dataclasses import dataclass

from argon2.low_level import Type, hash_secret

from zkauth.conventions import implements, require
from zkauth.primitives.argon2id import Costs, check_costs
from zkauth.primitives.bcrypt import bcrypt_string
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.mimc import round_constants
from zkauth.primitives.text import check_password_length, utf8
from zkauth.profiles.stark_legacy.hashing import hash_bytes, hash_list, permute

PROOF_TYPES = {"argon2id": "zk-stark-argon2", "bcrypt": "zk-stark-bcrypt", "mimc-stark": "zk-stark-fri-full"}


@implements("stark-legacy.witness")
@dataclass(frozen=True, repr=False)
class Witness:
    """h₁, with the members that its kind adds to a proof's public inputs."""

    algo: str
    h1: int
    members: Mapping[str, object]


def check_argon2id(time: int, mem: int, hash_length: int, salt: bytes) -> None:
    check_costs(Costs(time_cost=time, memory_cost=mem))
    require(
        8 <= len(salt) <= 1024, "stark-legacy.argon2id-lengths", "salt", found=len(salt), allowed="8 to 1,024"
    )
    require(
        16 <= hash_length <= 1024,
        "stark-legacy.argon2id-lengths",
        "tag",
        found=hash_length,
        allowed="16 to 1,024",
    )


def argon2id_witness(
    password: str, salt: str, time: int = 3, mem: int = 65_536, hash_length: int = 32
) -> Witness:
    """The witness of patterns 1 and 2."""
    check_password_length(password)
    check_argon2id(time, mem, hash_length, utf8(salt))
    encoded = hash_secret(utf8(password), utf8(salt), time, mem, 1, hash_length, Type.ID)
    costs = {"time": time, "mem": mem, "hashLen": hash_length}
    members = {"argon2_params": costs, "hash_encoded": encoded.decode(), "params": costs | {"salt": salt}}
    return Witness("argon2id", hash_bytes(encoded), members)


def bcrypt_witness(password: str, setting: str) -> Witness:
    """The witness of pattern 1 with bcrypt. `setting` is the first 29 characters of a bcrypt string."""
    check_password_length(password)
    h1 = hash_bytes(bcrypt_string(utf8(password), setting).encode())
    return Witness("bcrypt", h1, {"argon2_params": None, "salt": setting, "cost": int(setting[4:6])})


def password_witness(password: str) -> Witness:
    """The witness of pattern 3."""
    check_password_length(password)
    return Witness("mimc-stark", hash_bytes(utf8(password)), {"argon2_params": None})


@implements("stark-legacy.key")
def mimc_key(server_secret: str, h1: int) -> int:
    return int.from_bytes(hmac.digest(utf8(server_secret), str(h1).encode(), "sha256"), "big") % F.p


@implements("stark-legacy.kdf-column")
def kdf_column(k: int, h1: int) -> list[int]:
    rows = [h1]
    for i, constant in enumerate(round_constants(F)[:63]):
        rows.append(permute(rows[i], k + constant, i + 1)[0])
    return rows


def pepper_commitment(y: int, server_pepper: str) -> int:
    return hash_list(y, hash_bytes(utf8(server_pepper)))
