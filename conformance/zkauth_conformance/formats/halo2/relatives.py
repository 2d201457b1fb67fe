"""Files of Halo2 that we know and do not verify: KZG, other curves, and the features of forks."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from zkauth.primitives.field import BN254_SCALAR
from zkauth.primitives.pasta import FP, FQ
from zkauth.proofs.halo2.pinned import MAX_K
from zkauth_conformance.errors import printable
from zkauth_conformance.examination.claims import Unsupported
from zkauth_conformance.formats.halo2.forks import ForkFile, binary_key_in, kzg_params_in
from zkauth_conformance.formats.halo2.parts import members_of, pinned_texts
from zkauth_conformance.reading.documents import Document
from zkauth_conformance.reading.values import Reading, bytes_from

KZG = "Halo2 over KZG (BN254)"
_FORKS = "a fork of halo2 (PSE, Axiom, Scroll or ezkl)"
_USE_ITS_OWN = "verify it with the library that made it"

_BLS12_381_ORDER = 0x73EDA753299D7D483339D80809A1D80553BDA402FFFE5BFEFFFFFFFF00000001
_BY_SCALAR_MODULUS = {
    BN254_SCALAR.p: KZG,
    _BLS12_381_ORDER: "Halo2 over KZG (BLS12-381)",
    FQ.p: "Halo2 with commitments on Pallas",
}
_FEATURES = {
    "challenges and phases": re.compile(r"\b(num_challenges|advice_column_phase|phase):"),
    "shuffles": re.compile(r"\bshuffles:"),
    "logarithmic-derivative lookups": re.compile(r"\b(lookups_map|inputs_expressions):"),
}


@dataclass(frozen=True)
class Relative:
    part: str
    system: str
    producer: str
    form: str
    facts: dict[str, str | int | list[str]] = field(default_factory=dict)
    advice: str = _USE_ITS_OWN


def refuse(document: Document) -> None:
    """Raises `Unsupported` if the file is a relative's."""
    if relative := relative_in(document):
        text = (
            f"{document.path}: {relative.system} is not supported, and this is its {relative.part}, from "
            f"{relative.producer}. We verify zcash/halo2 on Vesta; {relative.advice}"
        )
        raise Unsupported(printable(text, 1000))


def relative_in(document: Document) -> Relative | None:
    if params := kzg_params_in(document.start):
        return Relative("setup", KZG, _FORKS, f"ParamsKZG, {params.form}", {"k": params.k})
    if key := binary_key_in(document.start):
        return _binary_key(key)
    for text in pinned_texts(document):
        if relative := _pinned_key(text):
            return relative
    return _json_file(document) or _encoded_key(document)


def _encoded_key(document: Document) -> Relative | None:
    """A binary key in hex or base64: the whole file, or a member `vk`, as beside each of Scroll's proofs."""
    if document.is_over_limit or not document.is_text:
        return None
    members = members_of(document)
    for text in _strings_under_vk(members) if members else [document.text.strip('"')]:
        try:
            reading = bytes_from(text)
        except ValueError:
            continue
        if key := binary_key_in(reading.value):
            part = "proof and key" if members else "key"
            return replace(_binary_key(key), part=part, form=f"{key.form} in {reading.form}")
    return None


def _strings_under_vk(value: Any) -> Iterator[str]:
    if isinstance(value, dict):
        if isinstance(value.get("vk"), str):
            yield value["vk"]
        yield from _strings_under_vk(list(value.values()))
    elif isinstance(value, list):
        for item in value:
            yield from _strings_under_vk(item)


def _binary_key(key: ForkFile) -> Relative:
    """It lacks the constraints, which its reader takes from the circuit's code."""
    system = KZG if key.curve == "BN254" else f"Halo2 with a binary key ({key.curve})"
    facts: dict[str, str | int | list[str]] = {"k": key.k, "fixed columns": key.fixed_columns or 0}
    return Relative("verifying or proving key", system, _FORKS, f"binary, {key.form}", facts)


def _pinned_key(text: Reading[str]) -> Relative | None:
    form = f"the pinned key's text{text.form}"
    modulus = re.search(r'scalar_modulus:\s*"0x([0-9a-f]{1,128})"', text.value)
    stated_k = re.search(r"\bk:\s*([0-9]{1,2})\b", text.value)
    k = int(stated_k[1]) if stated_k else 0
    facts: dict[str, str | int | list[str]] = {"k": k} if k else {}

    order = int(modulus[1], 16) if modulus else FP.p
    if order != FP.p:
        system = _BY_SCALAR_MODULUS.get(order, f"Halo2 over a curve of order {order:#x}")
        producer = "zcash/halo2 or a fork" if order == FQ.p else _FORKS
        return Relative("verifying key", system, producer, form, facts)
    if features := [name for name, pattern in _FEATURES.items() if pattern.search(text.value)]:
        return Relative("verifying key", f"Halo2 with {', '.join(features)}", _FORKS, form, facts)
    if k > MAX_K:
        advice = f"the limit is k = {MAX_K}, so {_USE_ITS_OWN}"
        return Relative("verifying key", f"Halo2 with k = {k}", "zcash/halo2", form, facts, advice)
    return None


def _json_file(document: Document) -> Relative | None:
    """ezkl's proof, settings and witness, and the `Snark` of snark-verifier, which ezkl's proof extends."""
    members = members_of(document)
    names = members.keys()
    if names >= {"run_args", "model_instance_shapes"}:
        return Relative("settings", KZG, "ezkl", "JSON", advice="use ezkl verify")
    if names >= {"pretty_elements", "max_lookup_inputs"}:
        return Relative("witness", KZG, "ezkl", "JSON", advice="use ezkl verify")
    if not names >= {"instances", "proof"}:
        return None
    if not names.isdisjoint({"transcript_type", "hex_proof", "pretty_public_inputs"}):
        system = "Halo2 over IPA (BN254)" if members.get("commitment") == "IPA" else KZG
        stated = {"version": members.get("version"), "transcript": members.get("transcript_type")}
        facts: dict[str, str | int | list[str]] = {}
        facts |= {label: value for label, value in stated.items() if isinstance(value, str)}
        return Relative("proof", system, "ezkl", "JSON", facts, advice="use ezkl verify")
    protocol = members.get("protocol")
    if isinstance(protocol, dict) and "preprocessed" in protocol:
        return Relative("proof", KZG, "snark-verifier", "JSON")
    return None
