"""zksnake's Groth16 verifier. Its prover takes only keys of its own making."""

from typing import Any

from adapter_loop import numbers, serve
from zksnake.ecc import EllipticCurve
from zksnake.groth16 import Groth16
from zksnake.groth16.serialization import Proof, VerifyingKey

CURVE = EllipticCurve("BN254")


class Verifier(Groth16):  # type: ignore[misc]
    """The library's constructor wants a circuit, which verifying does not use."""

    def __init__(self, key: VerifyingKey) -> None:
        self.E = CURVE
        self.verifying_key = key


def point(*coordinates: object) -> object:
    """The library refuses a point by a panic in Rust, whose class cannot be imported."""
    try:
        return CURVE(*coordinates)
    except BaseException as error:
        if type(error).__name__ == "PanicException":
            raise ValueError(str(error)) from error
        raise


def g1(encoded: bytes) -> object:
    if encoded == bytes(64):
        return CURVE.G1() * 0
    x, y = numbers(encoded)
    return point(x, y)


def g2(encoded: bytes) -> object:
    if encoded == bytes(128):
        return CURVE.G2() * 0
    x0, x1, y0, y1 = numbers(encoded)
    return point((x0, x1), (y0, y1))


def verify(key: dict[str, Any], inputs: list[bytes], proof: bytes) -> None:
    ic = [g1(encoded) for encoded in key["ic"]]
    verifier = Verifier(
        VerifyingKey(g1(key["alpha"]), g2(key["beta"]), g2(key["gamma"]), g2(key["delta"]), ic)
    )
    sent = Proof(g1(proof[:64]), g2(proof[64:192]), g1(proof[192:]))
    if not verifier.verify(sent, [1, *(int.from_bytes(x, "big") for x in inputs)]):
        raise ValueError("verify returned False")


serve("zksnake", (ValueError, AssertionError), {"groth16.verify": verify})
