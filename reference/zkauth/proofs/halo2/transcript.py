"""Fiat-Shamir with BLAKE2b."""

from collections.abc import Sequence
from hashlib import blake2b, sha256

from zkauth.conventions import Observer, implements, require, unobserved
from zkauth.primitives import pasta
from zkauth.primitives.curve import Point
from zkauth.primitives.pasta import FP, FQ, VESTA


def check_not_identity(item: str, P: Point) -> None:
    """The identity has no coordinates to absorb."""
    require(P is not None, "halo2.not-identity", found=f"{item} is the identity", allowed="any other point")


@implements("halo2.transcript")
class Transcript:
    """What the prover and the verifier share: the hash of all that has been said so far."""

    def __init__(self, observe: Observer = unobserved) -> None:
        self._state = blake2b(person=b"Halo2-Transcript")
        self._observe = observe

    def absorb_point(self, name: str, P: Point) -> None:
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
        check_not_identity(name, P)
        self.absorb_point(name, P)
        self.proof += pasta.encode(VESTA, P)

    def scalar(self, name: str, value: int) -> None:
        self.absorb_scalar(name, value)
        self.proof += FP.encode(value)


class Reader(Transcript):
    """Hands out the messages of a decoded proof in order, and absorbs each."""

    def __init__(
        self, points: Sequence[Point], scalars: Sequence[int], observe: Observer = unobserved
    ) -> None:
        super().__init__(observe)
        self._points = iter(points)
        self._scalars = iter(scalars)

    def point(self, name: str) -> Point:
        P = next(self._points)
        self.absorb_point(name, P)
        return P

    def scalar(self, name: str) -> int:
        value = next(self._scalars)
        self.absorb_scalar(name, value)
        return value
