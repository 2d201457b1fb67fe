"""The reference's decoders, each with its encoder and a valid input."""

from base64 import urlsafe_b64encode
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import cache, partial

from support import stored_input

from zkauth.primitives import bn254, ed25519, pasta
from zkauth.primitives.argon2id import Costs
from zkauth.primitives.bn254 import G1, G2
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.field import F257
from zkauth.primitives.hashing import Poseidon2
from zkauth.primitives.merkle import Opening
from zkauth.profiles.attributes.dates import parse_date
from zkauth.profiles.oidc.token import base64url_decode
from zkauth.profiles.stark import POSEIDON2, SHA256, TOY, Settings
from zkauth.profiles.stark.server import Record
from zkauth.profiles.stark.statement import parameters_of
from zkauth.proofs import groth16, schnorr, ultrahonk
from zkauth.proofs.groth16 import files
from zkauth.proofs.halo2 import pinned
from zkauth.proofs.stark import encoding
from zkauth.proofs.stark.deep import Evaluations


@dataclass(frozen=True)
class Codec:
    decode: Callable
    encode: Callable
    sample: bytes
    one_spelling: bool = True
    """Other people's file formats spell one value in several ways."""


def of_value(decode, encode, value):
    return Codec(decode, encode, encode(value))


def of_field(field):
    return of_value(field.decode, field.encode, 5)


def of_point(curve, decode, encode):
    return of_value(partial(decode, curve), partial(encode, curve), curve.multiply(3, curve.generator))


def of_text(decode, encode, sample, one_spelling=True):
    """Each byte is a character."""
    return Codec(
        lambda data: decode(data.decode("latin-1")),
        lambda value: encode(value).encode("latin-1"),
        sample.encode(),
        one_spelling,
    )


def of_stark(suite):
    """The real suites' sample has empty openings, which only the verifier would refuse."""
    parameters = parameters_of(suite)
    opening = Opening([], [])
    if suite == TOY:
        sample = stored_input("stark/verify/toy/login").proof
    else:
        evaluations = Evaluations([1], [2], [3] * parameters.segments)
        roots, openings = [bytes(32)] * parameters.folds, [opening] * parameters.folds
        proof = encoding.Proof(bytes(32), bytes(32), evaluations, roots, 4, 5, opening, opening, openings)
        sample = encoding.encode(F, proof)
    return Codec(partial(encoding.decode, parameters), partial(encoding.encode, parameters.field), sample)


def of_file(read, write, kind):
    return Codec(read, write, stored_input(f"groth16/read/{kind}/cubic").content, one_spelling=False)


def of_ultrahonk_key(flavour):
    key = ultrahonk.VerifyingKey
    return Codec(key.decode, key.encode, stored_input(f"ultrahonk/verify/{flavour}").key)


def of_halo2_key():
    key = pinned.read_key(stored_input("halo2/verify/small").key.decode())
    return of_text(pinned.read_key, pinned.write_key, pinned.write_key(key), one_spelling=False)


def base64url_encode(data):
    return urlsafe_b64encode(data).decode().rstrip("=")


SETTINGS = Settings(bytes(range(16)), Costs(4, 70_000, 5), F.encode(6))
PROOF = groth16.Proof(G1.generator, G2.generator, G1.negate(G1.generator))
CODECS = {
    "element": lambda: of_field(F),
    "element-f257": lambda: of_field(F257),
    "element-pasta": lambda: of_field(pasta.FP),
    "elements": lambda: of_value(F.decode_all, lambda values: F.encode(*values), [1, 2, 3]),
    "digest": lambda: Codec(Poseidon2().decode, bytes, F.encode(5)),
    "ed25519": lambda: of_value(ed25519.decode, ed25519.Point.encode, ed25519.IDENTITY),
    "public-key": lambda: of_value(schnorr.decode_public_key, ed25519.Point.encode, ed25519.G),
    "secret-key": lambda: of_value(schnorr.decode_secret_key, lambda x: x.to_bytes(32, "little"), 5),
    "g1": lambda: of_point(G1, bn254.decode, bn254.encode),
    "g2": lambda: of_point(G2, bn254.decode, bn254.encode),
    "g1-compressed": lambda: of_point(G1, bn254.decompress, bn254.compress),
    "g2-compressed": lambda: of_point(G2, bn254.decompress, bn254.compress),
    "pallas": lambda: of_point(pasta.PALLAS, pasta.decode, pasta.encode),
    "vesta": lambda: of_point(pasta.VESTA, pasta.decode, pasta.encode),
    "settings": lambda: of_value(Settings.decode, Settings.encode, SETTINGS),
    "record": lambda: of_value(Record.decode, Record.encode, Record(2, SETTINGS, bytes(range(32)))),
    TOY: lambda: of_stark(TOY),
    SHA256: lambda: of_stark(SHA256),
    POSEIDON2: lambda: of_stark(POSEIDON2),
    "groth16": lambda: of_value(groth16.Proof.decode, groth16.Proof.encode, PROOF),
    "groth16-compressed": lambda: of_value(groth16.Proof.decompress, groth16.Proof.compress, PROOF),
    "r1cs": lambda: of_file(files.read_r1cs, files.write_r1cs, "r1cs"),
    "wtns": lambda: of_file(files.read_witness, files.write_witness, "wtns"),
    "zkey": lambda: of_file(files.read_key, files.write_key, "zkey"),
    "halo2-key": of_halo2_key,
    "ultrahonk-keccak": lambda: of_ultrahonk_key("keccak"),
    "ultrahonk-poseidon2": lambda: of_ultrahonk_key("poseidon2"),
    "date": lambda: of_text(parse_date, date.isoformat, "2024-02-29"),
    "base64url": lambda: of_text(base64url_decode, base64url_encode, "ab-_AQ"),
}


@cache
def codec_of(name):
    return CODECS[name]()
