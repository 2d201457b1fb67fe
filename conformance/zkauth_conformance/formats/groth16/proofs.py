"""A proof in each form in which its producers write it."""

from typing import Any

from zkauth.primitives.bn254 import G1, G2
from zkauth_conformance.formats.groth16 import relatives
from zkauth_conformance.formats.groth16.calldata import call_from_lists, from_eight
from zkauth_conformance.formats.groth16.members import (
    content_of,
    is_bytes,
    member,
    named,
    plain,
    search,
    under,
    unquoted,
)
from zkauth_conformance.formats.groth16.points import (
    ARKWORKS_POINTS,
    WORD,
    is_arkworks_point,
    number_from,
    point_from,
)
from zkauth_conformance.formats.groth16.proof_bytes import best_of, in_either_order, proof_from_bytes
from zkauth_conformance.formats.groth16.relatives import RelativeFound
from zkauth_conformance.formats.groth16.written import WrittenProof
from zkauth_conformance.reading.documents import Document
from zkauth_conformance.reading.values import Reading, bytes_from, only_reading

__all__ = ["WrittenProof", "proof_from_json", "proof_in", "proofs_from"]

PROOF_NAMES = (
    "proof",
    "points",
    "proofpoints",
    "proofbytes",
    "proofpointsbytes",
    "proofhex",
    "packedproof",
    "solidityproof",
    "groth16proof",
    "calldata",
)
_UNORDERED_NAMES = (("a", "b", "c"), ("pA", "pB", "pC"), ("proof_a", "proof_b", "proof_c"))


def proof_in(document: Document) -> Reading[WrittenProof]:
    """Raises `UsageError` with the file's name, and never `Rejected`."""
    with relatives.reading(document):
        return proof_from_json(content_of(document))


def proof_from_json(value: Any) -> Reading[WrittenProof]:
    """From a JSON value, or from bytes. Raises `ValueError` or `Unsupported`."""
    readings = proofs_from(value)
    if not readings:
        raise ValueError("holds no Groth16 proof: no pi_a, a, Ar, proof or points, and no calldata")
    return only_reading(readings)


def proofs_from(value: Any) -> list[Reading[WrittenProof]]:
    """Every proof that the value holds."""
    if reading := _unnamed(value):
        return [reading]
    return search(value, _in_object, PROOF_NAMES)


def _unnamed(value: Any) -> Reading[WrittenProof] | None:
    """The forms that are no object with names."""
    if isinstance(value, bytes):
        return proof_from_bytes(value)
    if isinstance(value, str) and (numbers := _eight_in_text(value)):
        return _from_numbers(numbers)
    if isinstance(value, str) or is_bytes(value):
        data = bytes_from(value)
        proof = proof_from_bytes(data.value)
        return Reading(proof.value, f"{proof.form} ({data.form})")
    if not isinstance(value, list):
        return None
    if call := call_from_lists(value):
        return Reading(call.proof, "Solidity calldata")
    if len(value) == 2 and isinstance(value[0], list) and len(value[0]) == 24:
        raise RelativeFound(relatives.PACKED_PLONK, "calldata whose proof has 24 numbers")
    try:
        return _from_numbers([number_from(item) for item in value])
    except ValueError:
        if any(isinstance(unquoted(item), list | dict) for item in value):
            return None
        raise


def _eight_in_text(text: str) -> list[int]:
    """Eight numbers between commas or on lines. Eight lines of bare hex are bytes."""
    items = text.replace(",", " ").split()
    if len(items) != 8:
        return []
    try:
        return [number_from(item) for item in items]
    except ValueError:
        return []


def _from_numbers(numbers: list[int]) -> Reading[WrittenProof]:
    if len(numbers) == 8:
        real_first = from_eight(numbers).with_b_swapped()
        return best_of(in_either_order(real_first, "eight packed numbers")[::-1])
    try:
        data = b"".join(number.to_bytes(WORD, "big") for number in numbers)
        proof = proof_from_bytes(data).value
    except (ValueError, OverflowError):
        proof = None
    if proof is None or proof.wrong_length is None:
        raise ValueError(f"a list of {len(numbers)} numbers is no proof; a packed proof has 8")
    return Reading(proof, f"{len(numbers)} packed numbers")


def _in_object(members: dict[str, Any]) -> list[Reading[WrittenProof]]:
    relatives.check_object(members)
    readings = []
    if reading := _from_named_points(members):
        readings.append(reading)
    names = named(members, PROOF_NAMES)
    unreadable = []
    for name in names:
        try:
            if reading := _in_member(name, unquoted(members[name])):
                readings.append(under(name, reading))
        except ValueError as error:
            if plain(name) == "proof":
                raise ValueError(f"{name}: {error}") from None
            unreadable.append(f"{name}: {error}")  # Beside a proof, such a name may mean something else.
    if unreadable and not readings and not named(members, ("proof",)):
        raise ValueError(unreadable[0])
    return readings


def _in_member(name: str, value: Any) -> Reading[WrittenProof] | None:
    if plain(name) == "points" and isinstance(value, list) and len(value) == 8:
        numbers = [number_from(item) for item in value]
        return Reading(from_eight(numbers), "Semaphore's eight packed numbers")
    return _unnamed(value)


def _from_named_points(members: dict[str, Any]) -> Reading[WrittenProof] | None:
    if named(members, ("pia", "pib", "pic")):
        return Reading(_three_points(members, "pi_a", "pi_b", "pi_c"), "snarkjs's JSON")
    if named(members, ("krs",)):
        if commitments := member(members, "commitments"):
            count = len(commitments) if isinstance(commitments, list) else 1
            raise RelativeFound(relatives.COMMITMENTS, f"the proof has {count} of them")
        return Reading(_three_points(members, "Ar", "Bs", "Krs"), "gnark's JSON")
    for names in _UNORDERED_NAMES:
        a, b, c = (member(members, plain(name)) for name in names)
        if (isinstance(b, list | dict) or is_bytes(b)) and (a or c):
            return _in_order_of_curve(_three_points(members, *names), a, b, names)
    return None


def _in_order_of_curve(proof: WrittenProof, a: Any, b: Any, names: tuple[str, ...]) -> Reading[WrittenProof]:
    """People keep both orders of G2 under these names, unless the way in which `b` is written tells it."""
    form = f"{names[0]}, {names[1]} and {names[2]}"
    if is_arkworks_point(a):
        return Reading(proof, f"{form}, {ARKWORKS_POINTS}")
    if isinstance(b, list) and len(b) == 3:
        return Reading(proof, f"{form} with snarkjs's projective coordinates")
    return best_of(in_either_order(proof, form))


def _three_points(members: dict[str, Any], a: str, b: str, c: str) -> WrittenProof:
    protocol = members.get("protocol", "groth16")
    if str(protocol).lower() not in ("groth16", "groth", ""):
        raise ValueError("it is not for Groth16 over BN254")
    A = point_from(G1, member(members, plain(a), "a"), a)
    B = point_from(G2, member(members, plain(b), "b"), b)
    C = point_from(G1, member(members, plain(c), "c"), c)
    return WrittenProof(A, B, C)
