"""What `zkauth inspect` says of Halo2's files."""

import re

from zkauth.primitives.pasta import FP
from zkauth.proofs.halo2 import System, VerifyingKey
from zkauth.proofs.halo2.messages import MESSAGE_BYTES, proof_length
from zkauth.proofs.halo2.pinned import key_digest
from zkauth_conformance.errors import UsageError
from zkauth_conformance.examination.claims import Description
from zkauth_conformance.formats.halo2 import inputs
from zkauth_conformance.formats.halo2.keys import key_among
from zkauth_conformance.formats.halo2.params import Params, params_in
from zkauth_conformance.formats.halo2.parts import members_of
from zkauth_conformance.formats.halo2.proofs import evident_proof
from zkauth_conformance.formats.halo2.relatives import relative_in
from zkauth_conformance.reading.documents import Document
from zkauth_conformance.reading.values import Reading

Facts = dict[str, str | int | list[str]]

_PRODUCER = "zcash/halo2"
_COMMITMENTS = "inner-product argument on Vesta, with no trusted setup"
_DEBUG_LISTS = re.compile(r"\[\s*+\[[\[\s]*+0x[0-9a-f]{64}\b")
"""Rust prints field elements in full and with no quotes."""


def describe(document: Document) -> list[Description]:
    if relative := relative_in(document):
        part, system, producer = relative.part, relative.system, relative.producer
        return [Description(part, system, producer, relative.form, relative.facts, supported=False)]
    if params := params_in(document):
        return [_of_params(params)]

    found = []
    if key := key_among(document):
        found.append(_of_key(key))
    if proof := evident_proof(document):
        found.append(_of_proof(proof))
    if written := _evident_inputs(document, beside_other_parts=bool(found)):
        found.append(_of_inputs(written))
    return found


def _of_key(key: Reading[VerifyingKey]) -> Description:
    system = key.value.system
    one = proof_length(system, 1)
    each_further = proof_length(system, 2) - one
    facts: Facts = {
        "commitments": _COMMITMENTS,
        "k": system.k,
        "rows": f"{system.n:,}, of which {system.usable:,} are usable",
        "advice columns": system.columns["Advice"],
        "fixed columns": system.columns["Fixed"],
        "instance columns": system.columns["Instance"],
        "permuted columns": len(system.permuted),
        "gates": len(system.gates),
        "lookups": len(system.lookups),
        "degree": system.degree,
        "proof length": f"{one:,} bytes for one circuit, and {each_further:,} for each further one",
        "digest": f"{key_digest(key.value):#066x}",
    }
    return Description("verifying key", "halo2", _PRODUCER, key.form, facts, _dangers(system))


def _dangers(system: System) -> list[str]:
    expressions = list(system.gates)
    for lookup in system.lookups:
        expressions += [*lookup.inputs, *lookup.table]
    constrained = set(system.permuted)
    for expression in expressions:
        constrained.update((query.kind, query.index) for query in expression.queries())

    free = [str(i) for i in range(system.columns["Instance"]) if ("Instance", i) not in constrained]
    if not free:
        return []
    which = f"instance column {free[0]}" if len(free) == 1 else f"instance columns {', '.join(free)}"
    return [f"no gate, lookup or copy reads {which}, so a prover can put any values there"]


def _of_proof(proof: Reading[bytes]) -> Description:
    length = len(proof.value)
    facts: Facts = {"commitments": _COMMITMENTS, "bytes": length, "messages": length // MESSAGE_BYTES}
    return Description("proof", "halo2", f"{_PRODUCER} or a fork", proof.form, facts)


def _of_params(params: Params) -> Description:
    facts: Facts = {
        "commitments": _COMMITMENTS,
        "k": params.k,
        "compared with the derived generators": params.compared,
    }
    return Description("setup", "halo2", _PRODUCER, "Params::write", facts, params.faults)


def _evident_inputs(document: Document, beside_other_parts: bool) -> Reading[inputs.Numbers] | None:
    """Numbers alone could be any system's. Halo2's come in columns, under `instances` or as Rust prints them."""
    if document.is_over_limit or not document.is_text:
        return None
    is_named = "instances" in members_of(document)
    try:
        if is_named or beside_other_parts:
            written = inputs.numbers_among(document)
        elif _DEBUG_LISTS.match(document.text):
            written = inputs.numbers_in(document)
        else:
            return None
    except UsageError:
        return None
    if written and (beside_other_parts or written.value.depth > 1):
        return written
    return None


def _of_inputs(written: Reading[inputs.Numbers]) -> Description:
    tables = written.value.lists
    for _ in range(3 - written.value.depth):
        tables = [tables]

    lines = []
    dangers = []
    for w, table in enumerate(tables):
        for i, column in enumerate(table):
            place = f"circuit {w}, column {i}"
            lines += [f"{place}, row {row}: {value}" for row, value in enumerate(column)]
            if any(value >= FP.p for value in column):
                dangers.append(f"{place} has a value of p or more")
    facts: Facts = {"circuits": len(tables), "public inputs": lines}
    return Description("public inputs", "halo2", "any", written.form, facts, dangers)
