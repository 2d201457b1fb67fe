"""A Schnorr proof as raw bytes, as hex, or in the JSON bodies that ZKP Auth exchanges."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from zkauth import Rejected
from zkauth.conventions import Observer, unobserved
from zkauth.proofs.schnorr import verify
from zkauth_conformance.examination.claims import Acceptance, Cause, Claim, Description, Given, Source
from zkauth_conformance.reading.documents import Document
from zkauth_conformance.reading.values import bytes_in, bytes_under

_PROOF = ("proof", "proofHex")
_KEY = ("public_key", "publicKeyHex")
_CHALLENGE = ("challenge", "challengeHex")


@dataclass(frozen=True)
class SchnorrClaim(Claim):
    public_key: bytes
    challenge: bytes
    proof: bytes
    sources: Sequence[Source]

    def verify(self, observe: Observer = unobserved) -> Acceptance:
        verify(self.public_key, self.challenge, self.proof, observe=observe)
        return Acceptance()

    def causes(self, rejection: Rejected) -> list[Cause]:
        R = self.proof[:32]
        s = self.proof[32:]
        mended = {
            Cause("halves-swapped", "the proof has s before R; it verifies as R, then s"): replace(
                self, proof=s + R
            ),
            Cause("response-byte-order", "s is big-endian; the proof verifies with s little-endian"): replace(
                self, proof=R + s[::-1]
            ),
            Cause(
                "files-swapped", "--key and --public are swapped; the proof verifies the other way"
            ): replace(self, public_key=self.challenge, challenge=self.public_key),
        }
        return [cause for cause, claim in mended.items() if claim.verifies()]


def recognises(given: Given) -> bool:
    names = {name for document in given.documents for name in document.members}
    return not names.isdisjoint({"proofHex", "publicKeyHex", "challengeHex"}) or names >= {
        "public_key",
        "challenge",
    }


def read(given: Given) -> SchnorrClaim:
    """The key and the challenge may be left out if the proof's file is an object that holds them."""
    proof, proof_source = _part("proof", _PROOF, given.proof, given, "--proof")
    key, key_source = _part("key", _KEY, given.key, given, "--key")
    challenge, challenge_source = _part("challenge", _CHALLENGE, given.public, given, "--public")
    return SchnorrClaim(key, challenge, proof, [proof_source, key_source, challenge_source])


def _part(
    part: str, names: Sequence[str], own: Document | None, given: Given, option: str
) -> tuple[bytes, Source]:
    document = own or given.proof
    reading = bytes_under(document, names)
    if reading is None and own and not _has_named_members(own):
        reading = bytes_in(own)
    if reading is None:
        advice = "" if own else f"; give {option} FILE"
        raise document.error(f"holds no {' or '.join(names)}{advice}")
    return reading.value, Source(part, document.path, reading.form)


def _has_named_members(document: Document) -> bool:
    """Bytes that went through JSON.stringify are an object too."""
    return not document.members.keys() <= {"type", "data"} and "0" not in document.members


def describe(document: Document) -> list[Description]:
    """Bare bytes are not described: 32 or 64 of them could be anything."""
    if not recognises(Given(document)):
        return []
    descriptions = []
    for part, names in {"proof": _PROOF, "public key": _KEY, "challenge": _CHALLENGE}.items():
        if reading := bytes_under(document, names):
            producer = "ZKP Auth" if names[1] in document.members else "zkauth"
            facts: dict[str, str | int | list[str]] = {"curve": "Ed25519", "bytes": len(reading.value)}
            descriptions.append(Description(part, "schnorr", producer, reading.form, facts))
    return descriptions
