"""Asking a prover for several proofs of one statement."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Generic, TypeVar

from zkauth import Rejected
from zkauth_conformance.runner.probes import Inconclusive, Subject, Violation

T = TypeVar("T")


def valid(sample: Callable[[], T]) -> T:
    """The sample. An invalid proof is for a prover test to report."""
    try:
        return sample()
    except Rejected:
        raise Inconclusive("the prover's proofs are not valid, so their blinding cannot be judged") from None


class Series(Generic[T]):
    """Samples that are made in order, each once, and only when a test needs it or a later one.

    Samples 0 and `restart` each come from a newly started process, so that a generator with a fixed seed repeats.
    """

    def __init__(self, subject: Subject, sample: Callable[[int], T], restart: int) -> None:
        self._subject, self._sample, self._restart = subject, sample, restart
        self._made: list[T] = []

    def __getitem__(self, number: int) -> T:
        while len(self._made) <= number:
            if len(self._made) in (0, self._restart):
                self._subject.restart()
            self._made.append(valid(lambda: self._sample(len(self._made))))
        return self._made[number]

    def first(self, count: int) -> Iterator[T]:
        return (self[number] for number in range(count))


def check_no_repeats(proofs: Iterable[Mapping[str, bytes]]) -> None:
    """These proofs of one statement share none of these messages."""
    seen: dict[tuple[str, bytes], int] = {}
    for number, messages in enumerate(proofs, start=1):
        for name, message in messages.items():
            if (first := seen.setdefault((name, message), number)) != number:
                raise Violation(
                    f"proofs {first} and {number} of one statement share {name}: its blinding is constant, "
                    "starts over with the process, or is derived from the input alone"
                )
