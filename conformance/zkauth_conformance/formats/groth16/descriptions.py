"""Whether files are Groth16's, and what `zkauth inspect` says of them."""

from collections.abc import Callable
from typing import Any, TypeVar

from zkauth import Rejected
from zkauth_conformance.errors import UsageError
from zkauth_conformance.examination.claims import Description, Given
from zkauth_conformance.formats.groth16 import containers, relatives
from zkauth_conformance.formats.groth16.inputs import InputReader, Inputs
from zkauth_conformance.formats.groth16.keys import dangers_of, keys_from, usable
from zkauth_conformance.formats.groth16.members import content_of, named, search
from zkauth_conformance.formats.groth16.proofs import proofs_from
from zkauth_conformance.formats.groth16.relatives import RelativeFound
from zkauth_conformance.formats.groth16.setups import Facts, describe_container
from zkauth_conformance.formats.groth16.written import WrittenKey, WrittenProof
from zkauth_conformance.reading.documents import Document
from zkauth_conformance.reading.values import Reading

_Part = TypeVar("_Part")

_ZKLOGIN_NAMES = ("issbase64details", "proofpoints")
_TELLING_NAMES = ("pia", "krs", "vkalpha1", "vkalfa1")
_PRODUCERS = {
    "gnark": "gnark",
    "arkworks'": "arkworks",
    "Semaphore": "Semaphore",
    "snarkjs's": "snarkjs",
    "calldata": "snarkjs or gnark",
    "publicSignals": "snarkjs",
}
_MOST_INPUTS_SHOWN = 64


def recognises(given: Given) -> bool:
    """A zkLogin proof is a Groth16 proof too, but its inputs follow from a statement."""
    if given.jwks:
        return False
    if any(_has_member(_content(document), _ZKLOGIN_NAMES) for document in given.documents):
        return False
    return any(_shows_groth16(document) for document in (given.proof, given.key) if document)


def _shows_groth16(document: Document) -> bool:
    if containers.is_container(document):
        return True
    content = _content(document)
    if _has_member(content, _TELLING_NAMES):
        return True
    try:
        return bool(_proofs(content) or _found(keys_from, content))
    except RelativeFound:
        return True


def describe(document: Document) -> list[Description]:
    try:
        if containers.is_container(document):
            return [describe_container(document)]
        return _describe_parts(document)
    except RelativeFound as found:
        return [_of_relative(found, document)]


def _of_relative(found: RelativeFound, document: Document) -> Description:
    if containers.is_container(document):
        part = "proving key"
        form = ".zkey"
    elif document.is_json:
        part = _parts_in(_content(document))
        form = "JSON"
    else:
        part = "proof or key"
        form = "bytes"
    relative = found.relative
    facts: Facts = {"shown by": found.evidence, "what to do": relative.advice}
    return Description(part, relative.name, relative.producer, form, facts, supported=False)


def _describe_parts(document: Document) -> list[Description]:
    content = _content(document)
    if _has_member(content, _ZKLOGIN_NAMES):
        return []
    proofs = _proofs(content)
    keys = _found(keys_from, content)
    if not proofs and not keys and _has_member(content, _TELLING_NAMES):
        with relatives.reading(document):  # It is ours and broken, and one of these says how.
            proofs_from(content)
            keys_from(content)
    reader = InputReader.beside([each.form for each in proofs] + [each.form for each in keys])
    inputs = []
    if proofs or keys:
        inputs = _found(reader.among_others, content)
    elif _is_list_of_decimals(content) or _is_list_of_decimals(_signals(content)):
        inputs = _found(lambda listed: [reader.alone(listed)], content)
    return [*map(_of_proof, proofs), *map(_of_key, keys), *map(_of_inputs, inputs)]


def _content(document: Document) -> Any:
    """None for a file that cannot be read, which another system may know better."""
    try:
        return content_of(document)
    except UsageError:
        return None


def _found(find: Callable[[Any], list[Reading[_Part]]], content: Any) -> list[Reading[_Part]]:
    """Raises `RelativeFound` only if that is certain."""
    try:
        return find(content)
    except ValueError:
        return []
    except RelativeFound as found:
        if found.is_certain:
            raise
        return []


def _proofs(content: Any) -> list[Reading[WrittenProof]]:
    return [reading for reading in _found(proofs_from, content) if _is_beyond_chance(reading)]


def _is_beyond_chance(reading: Reading[WrittenProof]) -> bool:
    """Half of all numbers are the x of a point of G1, and other systems' proofs have such points too."""
    proof = reading.value
    if reading.form.startswith(("snarkjs's JSON", "gnark's JSON")):
        return True
    if proof.B.is_on_curve or proof.B.swapped().is_on_curve:
        return True
    if proof.wrong_length is not None or proof.B.undecompressed:
        return False
    return proof.A.is_on_curve and proof.C.is_on_curve


def _has_member(content: Any, names: tuple[str, ...]) -> bool:
    return bool(search(content, lambda members: [Reading(name, name) for name in named(members, names)]))


def _is_list_of_decimals(content: Any) -> bool:
    """snarkjs's public.json. Other systems write their lists in hex."""
    if not isinstance(content, list) or not content:
        return False
    return all(isinstance(item, str) and item.isdecimal() for item in content)


def _signals(content: Any) -> Any:
    return content.get("publicSignals") if isinstance(content, dict) else None


def _parts_in(content: Any) -> str:
    has_key = _has_member(content, ("ic", "x2", "g2", "qk", "gammaabc", "gammaabcg1"))
    if has_key and _has_member(content, ("proof",)):
        return "proof and verifying key"
    return "verifying key" if has_key else "proof"


def _producer(form: str) -> str:
    return next((producer for word, producer in _PRODUCERS.items() if word in form), "unknown")


def _of_proof(reading: Reading[WrittenProof]) -> Description:
    facts: Facts = {"curve": "BN254"}
    try:
        reading.value.decode()
        facts["points"] = "A, B and C are in their groups"
    except Rejected as rejection:
        facts["fault"] = f"{rejection.found}; allowed {rejection.allowed}"
        if reading.value.B.swapped().is_on_curve:
            facts["hint"] = "B is on the curve once the parts of each coordinate are swapped"
    return Description("proof", "groth16", _producer(reading.form), reading.form, facts)


def _of_key(reading: Reading[WrittenKey]) -> Description:
    facts: Facts = {"curve": "BN254", "public inputs": reading.value.input_count}
    dangers = []
    try:
        dangers = dangers_of(usable(reading.value))
    except ValueError as error:
        facts["fault"] = str(error)
    return Description("verifying key", "groth16", _producer(reading.form), reading.form, facts, dangers)


def _of_inputs(reading: Reading[Inputs]) -> Description:
    shown = [str(x) for x in reading.value[:_MOST_INPUTS_SHOWN]]
    if len(reading.value) > len(shown):
        shown.append(f"and {len(reading.value) - len(shown):,} more")
    facts: Facts = {"count": len(reading.value), "public inputs": shown}
    return Description("public inputs", "groth16", _producer(reading.form), reading.form, facts)
