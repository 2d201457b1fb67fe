"""Fiat-Shamir with BLAKE2b."""

from collections.abc import Sequence
from hashlib import blake2b, sha256

from zkauth.conventions import Observer, implements, require, unobserved
from zkauth.primitives import pasta
from zkauth.primitives.curve import Point
from zkauth.primitives.pasta import FP, FQ, VESTA


@implements("halo2.transcript")
class Transcript:
    """What the prover and the verifier share: the hash of all that has been said so far."""

    def __init__(self, observe: Observer = unobserved) -> None:
        self._state = blake2b(person=b"Halo2-Transcript")
        self._observe = observe

    def absorb_point(self, name: str, P: Point) -> None:
        require(
            P is not None, "halo2.not-identity", found=f"{name} is the identity", allowed="any other point"
        )
        self._state.update(b"\1" + FQ.encode(*P or (0, 0)))
        self.report_point(name, P)

    def absorb_scalar(self, name: str, value: int) -> None:
        self._state.update(b"\2" + FP.encode(value))
        self.report_scalar(name, value)

    def challenge(self, name: str) -> int:
        self._state.update(b"\0")
        value = int.from_bytes(self._state.digest(), "little") % FP.p
        self.report_scalar(name, value)
        return value

    def report_point(self, name: str, P: Point) -> None:
        """Give a step to the observer. It does not enter the hash."""
        self._observe(name, pasta.encode(VESTA, P))

    def report_scalar(self, name: str, value: int) -> None:
        """Give a step to the observer. It does not enter the hash."""
        self._observe(name, FP.encode(value % FP.p))

    def report_list(self, name: str, values: Sequence[int]) -> None:
        """Give a long step to the observer, as a digest."""
        if self._observe is not unobserved:
            self._observe(name, sha256(FP.encode(*values)).digest())


class Writer(Transcript):
    proof = b""

    def point(self, name: str, P: Point) -> None:
        self.absorb_point(name, P)
        self.proof += pasta.encode(VESTA, P)

    def scalar(self, name: str, value: int) -> None:
        self.absorb_scalar(name, value)
        self.proof += FP.encode(value)


class Reader(Transcript):
    def __init__(self, proof: bytes, observe: Observer = unobserved) -> None:
        super().__init__(observe)
        self._proof, self._position = proof, 0

    def point(self, name: str) -> Point:
        P = pasta.decode(VESTA, self._take(name))
        self.absorb_point(name, P)
        return P

    def scalar(self, name: str) -> int:
        value = FP.decode(self._take(name))
        self.absorb_scalar(name, value)
        return value

    def finish(self) -> None:
        """Called after the last message."""
        length = len(self._proof)
        require(length <= self._position, "halo2.proof-end", found=f"{length} bytes", allowed=self._position)

    def _take(self, name: str) -> bytes:
        start = self._position
        self._position += 32
        require(
            len(self._proof) >= self._position,
            "halo2.proof-complete",
            found=f"{len(self._proof)} bytes",
            allowed=f"at least {self._position}, to hold {name}",
        )
        return self._proof[start : self._position].ljust(32, b"\0")
