"""Barretenberg's `bn254_g2.dat` and `bn254_g1.dat`, and whose setup they are."""

from functools import cache
from pathlib import Path

from zkauth import Rejected
from zkauth.primitives import bn254
from zkauth.primitives.bn254 import G1, G2
from zkauth.proofs.ultrahonk import AZTEC, Setup
from zkauth_conformance.examination.claims import Description
from zkauth_conformance.reading.documents import Document
from zkauth_conformance.reading.files import blaming, read_bytes

TEST_DANGER = "this is zkauth's test setup, whose secret is public, so anyone can forge proofs under it"

_G1_BYTES = 64
_G2_BYTES = 128
_CHECKED_POINTS = 16
_IGNITION = "Aztec's Ignition ceremony"
_TEST = "zkauth's test setup"
_UNKNOWN = "not Aztec's Ignition ceremony"
_DANGERS = {
    _IGNITION: [],
    _TEST: [TEST_DANGER],
    _UNKNOWN: ["a setup that we do not know: whoever knows its secret can forge proofs"],
}


def read_setup(folder: Path, points: int = 0) -> Setup:
    """From `bn254_g2.dat` and the start of `bn254_g1.dat`."""
    tau = read_bytes(folder / "bn254_g2.dat")
    powers = _first_powers(folder / "bn254_g1.dat", points) if points else b""
    with blaming(folder):
        try:
            setup = Setup.decode(tau, powers)
        except Rejected as rejection:
            raise ValueError(f"a point of the setup breaks {rejection.requirement}") from None
        if not setup.is_consistent():
            raise ValueError("its points are not the powers of one secret")
    return setup


def _first_powers(path: Path, points: int) -> bytes:
    with blaming(path), path.open("rb") as file:
        powers = file.read(_G1_BYTES * points)
        if len(powers) < _G1_BYTES * points:
            raise ValueError(f"holds fewer than {points} points")
    return powers


@cache
def shipped_test_setup() -> Setup:
    """That of the vectors, and of the service's test mode."""
    return Setup.for_tests(b"zkauth", 1)


def _known_setups() -> dict[str, Setup]:
    return {_IGNITION: AZTEC, _TEST: shipped_test_setup()}


def describe(document: Document) -> list[Description]:
    """Reads only the file's start, so it may have any size."""
    try:
        if len(document.start) >= 2 * _G1_BYTES and document.start.startswith(bn254.encode(G1, G1.generator)):
            return [_describe_powers(document)]
        if len(document.start) == _G2_BYTES:
            return [_describe_tau(document.start)]
    except Rejected:
        return []
    return []


def _describe_tau(encoded: bytes) -> Description:
    tau = bn254.decode(G2, encoded)
    origin = next((name for name, setup in _known_setups().items() if setup.tau == tau), _UNKNOWN)
    dangers = _DANGERS[origin]
    if not Setup(tau).is_consistent():
        dangers = ["its secret is 0 or 1, so anyone can forge proofs"]
    return Description("setup", "ultrahonk", origin, "bn254_g2.dat", {"holds": "τ in G2"}, dangers)


def _describe_powers(document: Document) -> Description:
    size = len(document.start)
    if document.is_over_limit:
        with blaming(document.path):
            size = max(size, document.path.stat().st_size)
    points = size // _G1_BYTES
    checked = min(points, _CHECKED_POINTS)
    starts = range(0, _G1_BYTES * checked, _G1_BYTES)
    powers = [bn254.decode(G1, document.start[start : start + _G1_BYTES]) for start in starts]
    fitting = (name for name, setup in _known_setups().items() if Setup(setup.tau, powers).is_consistent())
    origin = next(fitting, _UNKNOWN)
    facts: dict[str, str | int | list[str]] = {
        "holds": "the powers of τ in G1",
        "points": points,
        "checked": f"the first {checked} points",
    }
    if size % _G1_BYTES:
        facts["left over"] = f"{size % _G1_BYTES} bytes, so the file may be cut short"
    return Description("setup", "ultrahonk", origin, "bn254_g1.dat", facts, _DANGERS[origin])
