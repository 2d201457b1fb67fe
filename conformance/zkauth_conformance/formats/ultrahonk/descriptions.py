"""What a file is by itself: whether it is Barretenberg's, and what `zkauth inspect` says of it."""

import re
from collections.abc import Sequence
from dataclasses import replace

from zkauth import Rejected
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.proofs.ultrahonk import Flavour, VerifyingKey
from zkauth.proofs.ultrahonk.transcript import words_of
from zkauth_conformance.errors import UsageError
from zkauth_conformance.examination.claims import Description, Given
from zkauth_conformance.formats.ultrahonk import layouts, parts, relatives, setups
from zkauth_conformance.formats.ultrahonk.parts import INPUTS, KEY, PROOF, Part
from zkauth_conformance.formats.ultrahonk.relatives import Relative
from zkauth_conformance.formats.ultrahonk.words import WORD, in_hex
from zkauth_conformance.reading.documents import Document
from zkauth_conformance.reading.values import Reading

MAX_SHOWN_INPUTS = 64

Facts = dict[str, str | int | list[str]]

_INPUTS_FILE = re.compile(r"public.?inputs|pubs", re.IGNORECASE)
_HEX_WORD = re.compile(r"0x[0-9a-f]{64}", re.IGNORECASE)


def recognises(given: Given) -> bool:
    return any(_is_ours(document) for document in given.documents if not document.is_over_limit)


def _is_ours(document: Document) -> bool:
    labels = parts.labels_of(document)
    if labels.scheme == "ultra_honk" or labels.bb_version or relatives.of_labels(labels):
        return True
    if _describe_proof(document):
        return True
    key = _encoding(document, KEY)
    return key is not None and (layouts.has_key_shape(key.value) or relatives.of_key(key.value) is not None)


def describe(document: Document) -> list[Description]:
    setup = setups.describe(document)
    if setup or document.is_over_limit:
        return setup
    labels = parts.labels_of(document)
    if relative := relatives.of_labels(labels):
        held = [part.name for part in (PROOF, KEY, INPUTS) if parts.holds(document, part)]
        return [_unsupported(" and ".join(held) or "file", "JSON", relative)]
    found = [*_describe_proof(document), *_describe_key(document)]
    if parts.holds(document, INPUTS) or not found:
        found += _describe_key_hash(document) or _describe_inputs(document)
    if labels.bb_version:
        return [replace(each, producer=f"Barretenberg {labels.bb_version}") for each in found]
    return found


def _encoding(document: Document, part: Part) -> Reading[bytes] | None:
    try:
        return parts.encoding_in(document, part, whole=True)
    except UsageError:
        return None


def _description(part: str, form: str, facts: Facts, dangers: Sequence[str] = ()) -> Description:
    return Description(part, "ultrahonk", "Barretenberg", form, facts, dangers)


def _unsupported(part: str, form: str, relative: Relative) -> Description:
    facts: Facts = {"kind": relative.name.rstrip(","), "told by": relative.evidence}
    return Description(part, relative.system, "Barretenberg", form, facts, supported=False)


def _describe_proof(document: Document) -> list[Description]:
    proof = _encoding(document, PROOF)
    if not proof:
        return []
    if relative := relatives.of_proof(proof.value):
        return [_unsupported("proof", proof.form, relative)]
    shapes = layouts.shapes_of(proof.value) or layouts.shapes_at_end(proof.value)
    if not shapes:
        return []
    labels = parts.labels_of(document)
    shapes = [shape for shape in shapes if _is_release_of(labels.bb_version, shape.flavour)] or shapes
    flavour = shapes[0].flavour
    facts: Facts = {
        "version": " or ".join(layouts.versions_of(shape.flavour for shape in shapes)),
        "hash": flavour.hash,
        "zero knowledge": "yes" if flavour.zk else "no",
        "k": shapes[0].k if flavour.hash == "keccak" else "not told: these proofs have one length for all k",
        "words": len(proof.value) // WORD,
        "bytes": len(proof.value),
    }
    if flavour.rules.label == "3.x" and not flavour.masks_first:
        facts["note"] = "2.x has the same layout; verify tells them apart, given the key and the inputs"
    if in_front := len(proof.value) - WORD * shapes[0].words:
        facts["in front"] = f"{in_front:,} bytes that are no part of it, such as public inputs or a length"
    if labels.key_hash is not None:
        facts["key hash"] = in_hex(labels.key_hash)
    dangers = layouts.dangers_of(flavour)
    if not flavour.forgeable and any(shape.flavour.forgeable for shape in shapes):
        dangers = ["if it is of 4.x, which its key tells, proofs of this kind can be forged"]
    return [_description("proof", proof.form, facts, dangers)]


def _is_release_of(bb_version: str, flavour: Flavour) -> bool:
    """A nightly build bears the number of the next release before it has that release's protocol."""
    major, _, _ = flavour.rules.label.partition(".")
    return bb_version.startswith(f"{major}.") and "nightly" not in bb_version


def _describe_key(document: Document) -> list[Description]:
    encoded = _encoding(document, KEY)
    if not encoded:
        return []
    if relative := relatives.of_key(encoded.value):
        return [_unsupported("verifying key", encoded.form, relative)]
    if not layouts.has_key_shape(encoded.value):
        return []
    try:
        key = VerifyingKey.decode(encoded.value)
    except Rejected as rejection:
        facts: Facts = {
            "bytes": len(encoded.value),
            "malformed": f"{rejection.requirement}: {rejection.found}",
        }
        return [_description("verifying key", encoded.form, facts)]
    forgeable = [flavour.rules.label for flavour in key.flavours() if flavour.forgeable]
    dangers = []
    if forgeable:
        dangers.append(f"zero-knowledge proofs of {' and '.join(forgeable)} can be forged")
    if parts.labels_of(document).key_hash not in (None, key.digest()):
        dangers.append("the hash that the file states is not this key's")
    return [_description("verifying key", encoded.form, _key_facts(key), dangers)]


def _key_facts(key: VerifyingKey) -> Facts:
    counts = {flavour.rules.label: layouts.input_count(key, flavour) for flavour in key.flavours()}
    facts: Facts = {
        "version": " or ".join(counts) or f"none that we know has its first input on row {key.offset}",
        "hash": key.hash,
        "k": key.k,
        "rows": 2**key.k,
        "bytes": len(key.encode()),
        "public inputs": [f"{count} in {label}" for label, count in counts.items()],
        "proof lengths": [
            f"{flavour.proof_words(key.k)} words: {layouts.name_of(flavour)}" for flavour in key.flavours()
        ],
        "key hash": in_hex(key.digest()),
    }
    if len(counts) == 1:
        (facts["public inputs"],) = counts.values()
    if "3.x" in counts:
        facts["note"] = "a key of 2.x has the same form"
    return facts


def _describe_key_hash(document: Document) -> list[Description]:
    if "vk_hash" not in document.path.name or len(document.data) != WORD:
        return []
    return [_description("key hash", "a raw word", {"key hash": f"0x{document.data.hex()}"})]


def _describe_inputs(document: Document) -> list[Description]:
    """Numbers could be any system's, so something else must speak for Barretenberg."""
    if not (_is_ours(document) or _looks_like_inputs(document)):
        return []
    try:
        members = parts.inputs_in(document, whole=True)
    except UsageError:
        return []
    readings = [reading for member in members for reading in member]
    return [_description("public inputs", each.form, _input_facts(each.value)) for each in readings]


def _looks_like_inputs(document: Document) -> bool:
    """Whole big-endian words that are elements, with a small one among them or under Barretenberg's name."""
    is_named = bool(_INPUTS_FILE.search(document.path.name))
    if document.is_text:
        is_named = is_named or parts.holds(document, INPUTS)
        is_alone = not parts.holds(document, PROOF) and len(document.members) <= 2
        return is_named and is_alone and bool(_HEX_WORD.search(document.text))
    words = words_of(document.data)
    if len(document.data) % WORD or max(words) >= F.p:
        return False
    return is_named or 0 < min(words) < 2**128


def _input_facts(inputs: Sequence[int]) -> Facts:
    shown = [str(x) if x < 2**64 else in_hex(x) for x in inputs[:MAX_SHOWN_INPUTS]]
    if len(inputs) > MAX_SHOWN_INPUTS:
        shown.append(f"and {len(inputs) - MAX_SHOWN_INPUTS:,} more")
    return {"count": len(inputs), "public inputs": shown}
