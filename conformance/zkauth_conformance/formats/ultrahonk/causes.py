"""Why a proof is rejected: what mending shows, else what the sizes show, else what is possible."""

from collections.abc import Iterator
from dataclasses import replace

from zkauth import Rejected
from zkauth.proofs.ultrahonk import Flavour, VerifyingKey
from zkauth_conformance.examination.claims import Cause
from zkauth_conformance.formats.ultrahonk import layouts, mending
from zkauth_conformance.formats.ultrahonk.layouts import HASH_NAMES
from zkauth_conformance.formats.ultrahonk.mending import Attempt
from zkauth_conformance.formats.ultrahonk.parts import Labels
from zkauth_conformance.formats.ultrahonk.words import in_hex

_AFTER_THE_ROUNDS = ("ultrahonk.relations", "ultrahonk.libra", "ultrahonk.opening")
"""A proof that gets this far has the challenges of this key and these inputs."""

_NIGHTLIES = {
    "5.0.0": "a nightly build between 4 and 5, or of a release after 5.0.0",
    "4.x": "a nightly build between 4 and 5",
    "3.x": "a nightly build between 2 and 4",
}


def causes_of(attempt: Attempt, labels: Labels, rejection: Rejected) -> list[Cause]:
    if layouts.has_key_shape(attempt.proof) and layouts.shapes_of(attempt.key):
        return [Cause("files-swapped", "the sizes show that --proof and --key are swapped")]
    fitting = mending.with_fitting_sizes(attempt)
    if mended := mending.first_that_verifies(fitting):
        return _with_evidence(mended, "the proof then verifies")
    if fitting and fitting[0].undone:
        return _with_evidence(fitting[0], "the sizes then fit, but the proof still does not verify")
    key = layouts.decoded(attempt.key)
    if not key:
        return []
    shown = [*_other_shape(key, attempt.proof), *_other_key_hash(key, labels)]
    if shown:
        return shown
    if not key.flavours():
        return [
            Cause("nightly", "the key is of a nightly build or a release that we do not know", shown=False)
        ]
    flavour = layouts.exact_flavour(key, attempt.proof)
    possible = _possibilities(flavour, labels, rejection) if flavour else _other_length()
    return [replace(cause, shown=False) for cause in possible]


def _with_evidence(attempt: Attempt, evidence: str) -> list[Cause]:
    return [replace(cause, text=f"{cause.text} ({evidence})") for cause in attempt.undone]


def _other_shape(key: VerifyingKey, proof: bytes) -> Iterator[Cause]:
    """The proof is whole and well laid out, but for another key."""
    shapes = layouts.shapes_of(proof)
    if not shapes:
        return
    hash = shapes[0].flavour.hash
    k = shapes[0].k
    proof_versions = layouts.versions_of(shape.flavour for shape in shapes)
    key_versions = layouts.versions_of(key.flavours())
    advice = "write the key again, with the circuit, the bb and the options that made the proof"
    if hash != key.hash:
        yield Cause(
            "other-hash", f"this is a {HASH_NAMES[hash]} proof under a {HASH_NAMES[key.hash]} key; {advice}"
        )
    if key_versions and set(proof_versions).isdisjoint(key_versions):
        yield Cause(
            "other-version",
            f"the proof is laid out as in Barretenberg {' or '.join(proof_versions)},"
            f" and the key is of {' or '.join(key_versions)}; {advice}",
        )
    if hash == "keccak" and k != key.k:
        yield Cause("other-circuit", f"the proof is for 2^{k} rows, and the key for 2^{key.k}; {advice}")


def _other_key_hash(key: VerifyingKey, labels: Labels) -> Iterator[Cause]:
    if labels.key_hash is None:
        return
    digest = key.digest()
    if labels.key_hash != digest:
        yield Cause(
            "other-key",
            f"the proof's vk_hash is {in_hex(labels.key_hash)}, and this key's hash is {in_hex(digest)};"
            " give the key that the proof was made for",
        )


def _other_length() -> Iterator[Cause]:
    yield Cause(
        "cut-or-unknown",
        "the proof was cut short or added to, or is of a nightly build or a flavour that we do not know",
    )


def _possibilities(flavour: Flavour, labels: Labels, rejection: Rejected) -> Iterator[Cause]:
    stated = f" (the file's bb_version is {labels.bb_version})" if labels.bb_version else ""
    if rejection.requirement in _AFTER_THE_ROUNDS:
        yield Cause(
            "nightly",
            f"the proof is of {_NIGHTLIES[flavour.rules.label]}{stated}: such builds have these sizes and"
            " differ in this check; verify it with the bb that made it, or prove again with a release",
        )
    if rejection.requirement == "ultrahonk.opening":
        yield Cause("unknown-setup", "the proof was made with another setup; give that with --srs DIR")
    if rejection.requirement == "ultrahonk.sumcheck-round":
        yield Cause(
            "other-statement",
            "the proof is for other public inputs, or for another key, such as one from before the circuit"
            " was last compiled: either changes every challenge",
        )
        yield Cause(
            "other-transcript",
            f"the proof is of a build with other challenges{stated}: another version or a nightly build with"
            " these sizes, or one with the Starknet transcript",
        )
