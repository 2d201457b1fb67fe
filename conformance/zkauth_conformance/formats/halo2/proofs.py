"""The bytes of a proof, and what can be told from them alone."""

from gmpy2 import legendre

from zkauth.primitives.pasta import FP, FQ
from zkauth.proofs.halo2 import System
from zkauth.proofs.halo2.messages import MESSAGE_BYTES, proof_length
from zkauth_conformance.errors import UsageError
from zkauth_conformance.formats.halo2.lists import parse_lists
from zkauth_conformance.formats.halo2.parts import members_of
from zkauth_conformance.reading.documents import Document
from zkauth_conformance.reading.files import blaming
from zkauth_conformance.reading.values import Reading, bytes_from, bytes_in, bytes_under

_NAMES = ("proof", "proof_bytes", "proofBytes", "proof_hex", "proofHex", "transcript")

_FEWEST_MESSAGES = 20
_FIRST_POINTS = 4
"""An advice column, the random polynomial and two pieces of the quotient."""
_LAST_POINTS = 9
"""S and four rounds."""
_SIGN = 2**255


def proof_in(document: Document) -> Reading[bytes]:
    """The proof of the file that `--proof` names."""
    if reading := proof_among(document):
        return reading
    if _has_named_members(document):
        raise document.error(f"holds no proof: expected a member named {' or '.join(_NAMES)}")
    if document.is_text and document.text.startswith("["):
        with blaming(document.path):
            return bytes_from(parse_lists(document.text))
    return bytes_in(document)


def proof_among(document: Document) -> Reading[bytes] | None:
    return bytes_under(document, _NAMES) if members_of(document) else None


def _has_named_members(document: Document) -> bool:
    """Bytes that went through JSON.stringify are an object too."""
    names = document.members.keys()
    return not names <= {"type", "data"} and "0" not in names


def circuits_shown(system: System, proof: bytes) -> int | None:
    """The number of circuits for which a proof under this key has this length, if there is just one."""
    first = proof_length(system, 1)
    each_further = proof_length(system, 2) - first
    if each_further == 0 or len(proof) < first:
        return None
    further, left_over = divmod(len(proof) - first, each_further)
    return None if left_over else 1 + further


def evident_proof(document: Document) -> Reading[bytes] | None:
    """The file's bytes, if they show with no key that they are a proof on Vesta."""
    try:
        reading = proof_in(document)
    except UsageError:
        return None
    return reading if _has_shape_of_proof(reading.value) else None


def _has_shape_of_proof(data: bytes) -> bool:
    """A proof starts with points, and ends with points and two scalars. Random bytes pass once in 2³⁰ times."""
    count, left_over = divmod(len(data), MESSAGE_BYTES)
    if left_over or count < _FEWEST_MESSAGES:
        return False
    starts = range(0, len(data), MESSAGE_BYTES)
    words = [int.from_bytes(data[start : start + MESSAGE_BYTES], "little") for start in starts]
    *body, c, f = words
    if max(c, f) >= FP.p or any(word % _SIGN >= FQ.p for word in body):
        return False
    points = body[:_FIRST_POINTS] + body[-_LAST_POINTS:]
    if len(set(points)) < len(points):
        return False
    has_sign = any(word >= _SIGN for word in body)  # A list of scalars has none.
    return has_sign and all(_is_point(word) for word in points)


def _is_point(word: int) -> bool:
    x = word % _SIGN
    return bool(legendre(x**3 + 5, FQ.p) == 1)
