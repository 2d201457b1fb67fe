"""Putting a login together from the files of one call."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from zkauth import Rejected
from zkauth.profiles import oidc
from zkauth.profiles.oidc import login, networks
from zkauth.proofs.groth16 import VerifyingKey
from zkauth_conformance.errors import UsageError, printable
from zkauth_conformance.examination.claims import Given, Source, Unsupported
from zkauth_conformance.formats.groth16.keys import key_in
from zkauth_conformance.formats.groth16.proofs import WrittenProof, proof_from_json, proof_in
from zkauth_conformance.formats.oidc import parts
from zkauth_conformance.formats.oidc.key_sets import KeySet, key_set_in, label
from zkauth_conformance.formats.oidc.logins import Login, published_as
from zkauth_conformance.formats.oidc.members import MAX_MEMBERS, Holder
from zkauth_conformance.formats.oidc.signatures import kind_without_proof
from zkauth_conformance.reading.documents import Document
from zkauth_conformance.reading.values import Reading

_KEYS = {published.name: published for published in networks.KEYS} | {"testnet": networks.MAINNET}


def gather(given: Given) -> tuple[Login, list[Source]]:
    """The login, and where each of its parts was found."""
    documents = dict.fromkeys(each for each in (given.public, given.proof, given.key) if each)
    holders = {document: _searchable(document) for document in documents}
    in_order = list(holders.values())
    if given.public and not isinstance(holders[given.public].json, dict | list):
        _check_is_signature(holders[given.public])

    proof, proof_source = _proof(holders[given.proof], in_order)
    key, key_source = _verifying_key(given)
    search = parts.Search(in_order)
    header = search.required(parts.HEADER)
    issuer_run = search.required(parts.ISSUER_RUN)
    address_seed = search.address_seed()
    max_epoch = search.required(parts.MAX_EPOCH)
    ephemeral_key = search.ephemeral_key()
    suite = search.optional(parts.CIRCUIT) or _suite_of(key)
    key_set, key_set_source = _key_set(given.jwks, in_order, issuer_run)
    gathered = Login(
        proof=proof,
        key=key,
        suite=suite,
        header=header,
        issuer_run=issuer_run,
        address_seed=address_seed,
        max_epoch=max_epoch,
        ephemeral_key=ephemeral_key,
        key_set=key_set,
        modulus=_chosen_modulus(key_set, header, key_set_source),
    )
    return gathered, [proof_source, key_source, *search.sources, key_set_source]


def _searchable(document: Document) -> Holder:
    holder = Holder(document)
    if not holder.members:
        raise document.error(f"more JSON members than the limit of {MAX_MEMBERS:,}")
    return holder


def _check_is_signature(holder: Holder) -> None:
    """A file that was named for its parts, and can have none, is not passed over in silence."""
    if holder.signatures:
        return
    if holder.document.data and holder.document.is_json:
        _ = holder.document.json  # It raises the place of the fault, if there is one.
    raise holder.document.error("expected a JSON object with the parts of the statement")


def _proof(own: Holder, holders: Sequence[Holder]) -> tuple[WrittenProof, Source]:
    if reading := own.find(parts.PROOF_NAMES, _points):
        return reading.value, Source("proof", own.document.path, reading.form)
    try:
        reading = proof_in(own.document)
    except UsageError as error:
        return _proof_elsewhere(own, holders, error)
    return reading.value, Source("proof", own.document.path, reading.form)


def _proof_elsewhere(
    own: Holder, holders: Sequence[Holder], error: UsageError
) -> tuple[WrittenProof, Source]:
    """The prover's response may be in `--public`, and the other parts in `--proof`."""
    if isinstance(error, Unsupported):
        raise error
    for written in own.possible_signatures():
        if kind := kind_without_proof(written.value):
            raise own.document.error(f"holds {kind}")
    if own.document.members and not own.outermost(["proof", "pi_a", "a"]):
        for holder in holders:
            if reading := holder.find(parts.PROOF_NAMES, _points):
                return reading.value, Source("proof", holder.document.path, reading.form)
    raise UsageError(f"{error}; nor does it hold proofPoints or a zkLogin signature")


def _points(name: str, value: Any) -> Reading[WrittenProof]:
    return proof_from_json(value)


def _verifying_key(given: Given) -> tuple[VerifyingKey, Source]:
    """A key that came with the proof is not used unless `--key` names its file."""
    if given.key:
        reading = key_in(given.key)
        return reading.value, Source("key", given.key.path, reading.form)
    published = _KEYS[given.network or "mainnet"]
    reason = "" if given.network else ", since --key is not given"
    return published.key, Source("key", None, f"Sui's {published.name} key{reason}")


def _suite_of(key: VerifyingKey) -> parts.Suite:
    published = published_as(key)
    return published.suite if published else oidc.V1


def _key_set(own: Document | None, others: Sequence[Holder], run: parts.IssuerRun) -> tuple[KeySet, Source]:
    holders = [_searchable(own)] if own else others
    found = [(holder.document, reading) for holder in holders if (reading := key_set_in(holder))]
    if own and not found:
        raise own.error("holds no JWK: expected a JSON object with keys, or with kty, n and e")
    if not found:
        raise UsageError(f"the issuer's key is missing; give --jwks FILE with the key set of {_issuer(run)}")
    document, reading = found[0]
    if not reading.value.keys:
        reasons = "; ".join(map(str, reading.value.skipped)) or "the set is empty"
        raise document.error(f"holds no usable RSA key: {reasons}")
    form = reading.form
    for other in others:
        if other.document is not document and other.outermost(("jwk", "jwks")):
            form += f" (another in {other.document.path} is passed over)"
    return reading.value, Source("JWK", document.path, form)


def _issuer(run: parts.IssuerRun) -> str:
    with suppress(Rejected):
        return printable(run.issuer())
    return "the issuer"


def _chosen_modulus(key_set: KeySet, header: str, source: Source) -> int | None:
    try:
        kid = login.key_id_of(header)
    except Rejected:
        return None  # The verifier rejects this header in its turn.
    moduli = key_set.moduli_for(kid)
    if len(moduli) > 1:
        cause = f"could be read in two ways: {len(moduli)} different keys have the kid {label(kid)}"
        openings = " and ".join(f"{modulus:x}"[:16] + "…" for modulus in moduli[:2])
        raise UsageError(printable(f"{source.path}: {cause}, with the moduli {openings}", 1000))
    return moduli[0] if moduli else None
