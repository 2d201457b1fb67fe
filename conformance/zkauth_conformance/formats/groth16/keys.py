"""A verifying key in each form in which its producers write it, and its dangers."""

from contextlib import suppress
from typing import Any

from zkauth import Rejected
from zkauth.primitives.bn254 import G1, G2
from zkauth.proofs.groth16 import VerifyingKey, files
from zkauth_conformance.formats.groth16 import containers, relatives
from zkauth_conformance.formats.groth16.contracts import is_contract, key_from_contract
from zkauth_conformance.formats.groth16.key_bytes import check_input_count, key_from_bytes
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
    IMAGINARY_FIRST,
    REAL_FIRST,
    is_arkworks_point,
    point_from,
)
from zkauth_conformance.formats.groth16.relatives import RelativeFound
from zkauth_conformance.formats.groth16.written import WrittenKey
from zkauth_conformance.reading.documents import Document
from zkauth_conformance.reading.values import Reading, bytes_from, only_reading

_KEY_NAMES = ("vk", "vkey", "key", "verifyingkey", "verificationkey", "vkbytes", "verifyingkeybytes")
_SNARKJS_NAMES = ("vk_alpha_1", "vk_beta_2", "vk_gamma_2", "vk_delta_2")
_OTHER_NAMES = (
    ("alpha_g1", "beta_g2", "gamma_g2", "delta_g2"),
    ("alpha1", "beta2", "gamma2", "delta2"),
    ("alpha", "beta", "gamma", "delta"),
)
_FORGEABLE = "test setup: proofs under this key can be forged"


def key_in(document: Document) -> Reading[VerifyingKey]:
    """Raises `UsageError` with the file's name, and never `Rejected`."""
    key = written_key_in(document)
    with relatives.reading(document):
        return Reading(usable(key.value), key.form)


def written_key_in(document: Document) -> Reading[WrittenKey]:
    with relatives.reading(document):
        if containers.is_container(document):
            return Reading(WrittenKey.of(_from_zkey(containers.whole(document))), "snarkjs's .zkey")
        return key_from_json(content_of(document))


def usable(key: WrittenKey) -> VerifyingKey:
    """Raises `ValueError`: a key that is none says nothing about a proof."""
    try:
        return key.decode()
    except Rejected as rejection:
        if key.is_swapped:
            raise ValueError("not a usable key: the parts of each coordinate in G2 are swapped") from None
        raise ValueError(f"not a usable key: {containers.in_words(rejection)}") from None


def dangers_of(key: VerifyingKey) -> list[str]:
    """Why a proof that this key accepts may mean nothing."""
    reasons = []
    if key.gamma == key.delta:
        reasons.append("gamma = delta (γ = δ), as before any phase-2 contribution")
    elif key.gamma == G2.negate(key.delta):
        reasons.append("gamma = -delta")
    elif key.delta == G2.generator:
        reasons.append("delta is the generator, as before any phase-2 contribution")
    if key.alpha == G1.generator and key.beta == G2.generator:
        reasons.append("alpha and beta are the generators, as before any phase-1 contribution")
    dangers = [f"{_FORGEABLE}, since {reason}" for reason in reasons]
    if key.marked_test and not dangers:
        dangers.append(_FORGEABLE)
    ignored = [str(i) for i, point in enumerate(key.ic) if i > 0 and point is None]
    if ignored:
        numbers = ", ".join(ignored[:20]) + (" and more" if len(ignored) > 20 else "")
        dangers.append(
            f"the key ignores public input {numbers}: its IC is at infinity, so any value verifies"
        )
    return dangers


def key_from_json(value: Any) -> Reading[WrittenKey]:
    """From a JSON value, or from bytes. Raises `ValueError` or `Unsupported`."""
    readings = keys_from(value)
    if not readings:
        raise ValueError("holds no Groth16 verifying key: no vk_alpha_1, G1.Alpha, alpha_g1 or alpha")
    return only_reading(readings)


def keys_from(value: Any) -> list[Reading[WrittenKey]]:
    """Every key that the value holds."""
    if isinstance(value, bytes):
        return [key_from_bytes(value)]
    if isinstance(value, str) and is_contract(value):
        return [Reading(key_from_contract(value), "the constants of snarkjs's Solidity verifier")]
    if isinstance(value, str) or is_bytes(value):
        return [_from_encoded(value)]
    return search(value, _in_object, _KEY_NAMES)


def _from_encoded(value: Any) -> Reading[WrittenKey]:
    data = bytes_from(value)
    key = key_from_bytes(data.value)
    return Reading(key.value, f"{key.form} ({data.form})")


def _from_zkey(data: bytes) -> VerifyingKey:
    try:
        containers.check_zkey_is_ours(data)
        return files.read_verifying_key(data)
    except Rejected as rejection:
        raise ValueError(f"not a usable key: {containers.in_words(rejection)}") from None


def _in_object(members: dict[str, Any]) -> list[Reading[WrittenKey]]:
    relatives.check_object(members)
    readings = []
    if reading := _from_named_points(members):
        readings.append(reading)
    for name in named(members, _KEY_NAMES):
        with suppress(ValueError):  # Such a member may also hold a path, a hash or an object.
            readings.append(under(name, _from_encoded(unquoted(members[name]))))
    return readings


def _from_named_points(members: dict[str, Any]) -> Reading[WrittenKey] | None:
    if named(members, ("vkalpha1", "vkalfa1", "vkbeta2", "vkdelta2")):
        if str(members.get("protocol", "groth16")).lower() not in ("groth16", "groth"):
            raise ValueError("it is not for Groth16 over BN254")
        return Reading(_key_of(members, _SNARKJS_NAMES), "snarkjs's JSON")
    in_g1 = member(members, "g1")
    in_g2 = member(members, "g2")
    if member(in_g1, "k") is not None and isinstance(in_g2, dict):
        if member(members, "publicandcommitmentcommitted") or member(members, "commitmentkeys"):
            raise RelativeFound(relatives.COMMITMENTS, "the key lists commitments")
        points = in_g2 | {"Alpha": member(in_g1, "alpha"), "IC": member(in_g1, "k")}
        return Reading(_key_of(points, ("Alpha", "Beta", "Gamma", "Delta")), "gnark's JSON")
    for names in _OTHER_NAMES:
        alpha, beta, gamma, _ = (member(members, plain(name)) for name in names)
        if all(isinstance(point, list | dict) or is_bytes(point) for point in (alpha, beta, gamma)):
            key = _key_of(members, names)
            form = f"JSON with {names[0]}"
            if is_arkworks_point(alpha):
                return Reading(key, f"{form}, {ARKWORKS_POINTS}")
            if key.is_swapped:
                return Reading(key.swapped(), f"{form}, {IMAGINARY_FIRST}")
            return Reading(key, f"{form}, {REAL_FIRST}")
    return None


def _key_of(members: dict[str, Any], names: tuple[str, ...]) -> WrittenKey:
    alpha = point_from(G1, member(members, plain(names[0]), "vkalfa1"), names[0])
    beta, gamma, delta = (point_from(G2, member(members, plain(name)), name) for name in names[1:])
    listed = member(members, "ic", "gammaabc", "gammaabcg1")
    if not isinstance(listed, list) or not listed:
        raise ValueError("IC is missing, or is no list of points")
    check_input_count(len(listed) - 1)
    ic = tuple(point_from(G1, point, f"IC[{i}]") for i, point in enumerate(listed))
    return WrittenKey(alpha, beta, gamma, delta, ic, marked_test=bool(members.get("test_setup")))
