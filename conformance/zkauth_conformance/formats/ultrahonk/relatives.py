"""Barretenberg's other versions, flavours and proof systems, which we know and do not verify."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from zkauth.proofs.ultrahonk.transcript import words_of
from zkauth_conformance.formats.ultrahonk import layouts
from zkauth_conformance.formats.ultrahonk.layouts import WITNESS_POINTS, are_points, is_laid_out
from zkauth_conformance.formats.ultrahonk.parts import Labels
from zkauth_conformance.formats.ultrahonk.words import WORD

_PROVE_AGAIN = "verify it with the bb that made it, or prove again with bb 5.0.0"

_OLD_PROOF_WORDS = {440: WITNESS_POINTS, 491: WITNESS_POINTS + 1}
"""After any pairing words, 0.x and 1.x have one of two lengths. Each has its run of commitments."""
_OLD_KEY_FIELDS = (112, 113, 128)
_IPA_PROOF_WORDS = 64
_IPA_CLAIM_WORDS = (6, 10)
_ULTRAPLONK_PROOF_WORDS = 67
_ULTRAPLONK_KEY_BYTES = 1632


@dataclass(frozen=True)
class Relative:
    name: str
    evidence: str
    advice: str = _PROVE_AGAIN
    system: str = "ultrahonk"

    @property
    def refusal(self) -> str:
        return f"{self.name} is not supported: {self.evidence}; {self.advice}"


def before_3(versions: str, evidence: str) -> Relative:
    return Relative(f"UltraHonk of Barretenberg {versions}, a version before 3,", evidence)


VERSION_2 = before_3(
    "2.x", "the proof has the sizes of 3.x, but its rounds hold only with the challenges of 2.x"
)


def _ultraplonk(evidence: str) -> Relative:
    return Relative("UltraPlonk, the PLONK of Barretenberg 0.x,", evidence, system="UltraPlonk")


def _mega(evidence: str) -> Relative:
    advice = "verify it with bb, or prove again with --scheme ultra_honk"
    return Relative("Barretenberg's MegaHonk (ClientIVC, Chonk)", evidence, advice, system="MegaHonk")


def of_labels(labels: Labels) -> Relative | None:
    scheme = labels.scheme.replace("_", "")
    evidence = f"the file's scheme is {labels.scheme}"
    if scheme in ("chonk", "clientivc", "megahonk"):
        return _mega(evidence)
    if scheme == "ultraplonk":
        return _ultraplonk(evidence)
    if scheme == "avm":
        return Relative(
            "Barretenberg's proof system for the AVM", evidence, "verify it with bb", system="AVM"
        )
    release = re.match(r"v?([0-9]+)\.([0-9]+)", labels.bb_version)
    if not release:
        return None
    major, minor = map(int, release.groups())
    evidence = f"the file's bb_version is {labels.bb_version}"
    if major > 5:
        return Relative(f"Barretenberg {major}.x, a version after 5,", evidence)
    if major < 3 and (major, minor) != (0, 0):  # A build that is no release has zeros.
        return before_3(f"{major}.x", evidence)
    return None


def of_key(key: bytes) -> Relative | None:
    if len(key) in layouts.KEY_BYTES or not 1024 <= len(key) <= 2**14:
        return None
    size = f"the key has {len(key):,} bytes"
    if key.startswith(b"\0\0\0\2") and b"ID_1" in key[:32]:
        return _ultraplonk(f"{size}, and names its commitments")
    rows = int.from_bytes(key[:8], "big")
    k = int.from_bytes(key[8:16], "big")
    if k <= 32 and rows == 2**k:
        versions = "0.x" if len(key) == 1825 else "0.x or 1.x"
        return before_3(versions, f"{size}, and starts with its number of rows in 8 bytes")
    if len(key) % WORD:
        return None
    return _of_key_words(words_of(key))


def _of_key_words(words: Sequence[int]) -> Relative | None:
    size = f"the key has {len(words)} words"
    if WORD * len(words) == _ULTRAPLONK_KEY_BYTES and words[0] == 2 and words[1].bit_count() == 1:
        return _ultraplonk(f"{size}, as zkVerify keeps it")
    if len(words) in _OLD_KEY_FIELDS and words[0].bit_count() == 1 and max(words[:4]) < 2**32:
        return before_3("0.x or 1.x", f"{size}, and starts with its number of rows")
    commitments, left_over = divmod(len(words) - 3, 4)
    if left_over or commitments <= 28 or not layouts.has_key_header(words):
        return None
    starts = [start for start in range(3, len(words), 4) if any(words[start : start + 4])]
    is_longer = any(start >= 3 + 4 * 28 for start in starts)
    if is_longer and all(layouts.is_point(words, start, 4) for start in starts):
        return _mega(f"{size}, which are {commitments} commitments where UltraHonk has 28")
    return None


def of_proof(proof: bytes) -> Relative | None:
    """A length alone names nothing: the points must be where that relative has them."""
    if layouts.shapes_at_end(proof):
        return None
    words = layouts.last_words(proof)
    size = f"the proof has {len(proof) // WORD:,} words"
    if len(proof) % WORD == layouts.PREFIX_BYTES:
        size += " after a 4-byte length"
    if _is_rollup(words):
        return Relative(
            "Barretenberg's rollup flavour (IPA accumulation)",
            f"{size}, of which the last {_IPA_PROOF_WORDS} are an IPA proof",
            "verify it with bb, or prove again for a --verifier_target other than noir-rollup",
        )
    for length, commitments in _OLD_PROOF_WORDS.items():
        if len(words) >= length and is_laid_out(words[-length:], 0, commitments, 4):
            return before_3("0.x or 1.x", f"{size}, laid out as in those versions")
    if _is_ultraplonk(words):
        return _ultraplonk(
            f"{size}, of which the last {_ULTRAPLONK_PROOF_WORDS} are laid out as in UltraPlonk"
        )
    return None


def _is_rollup(words: Sequence[int]) -> bool:
    """The IPA claim follows the pairing words, and the IPA proof follows all else."""
    body = words[:-_IPA_PROOF_WORDS]
    for shape in layouts.all_shapes():
        claim_words = len(body) - shape.words
        if shape.flavour.hash != "poseidon2" or claim_words not in _IPA_CLAIM_WORDS:
            continue
        start = shape.flavour.rules.pairing_words + claim_words
        if are_points(body, start, WITNESS_POINTS, 4) and are_points(body, len(body) - 8, 2, 4):
            return True
    return False


def _is_ultraplonk(words: Sequence[int]) -> bool:
    """Eleven points, 41 scalars and two points. A point has y before x."""
    if len(words) < _ULTRAPLONK_PROOF_WORDS:
        return False
    backwards = list(reversed(words[-_ULTRAPLONK_PROOF_WORDS:]))
    return are_points(backwards, 0, 2, 2) and are_points(backwards, 4 + 41, 11, 2)
