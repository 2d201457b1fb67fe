"""Whether values that should be random could be foreseen.

Each test says how often it fails by chance on uniform values. Together, over all the samples of a run, that is
less than once in 10¹⁰.
"""

import hashlib
import random
import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Literal

from zkauth_conformance.live.servers.generators import recognise
from zkauth_conformance.runner.probes import Violation

COUNT = 256
"""How many values `check` takes. Its bounds are for this number."""

_HASHES = ("sha256", "sha512", "sha1", "md5", "sha3_256", "blake2b")
_ORDERS: tuple[Literal["big", "little"], ...] = ("big", "little")
_COUNTERS = 2**13
_MATCHED = 12
"""So many bytes of a guess have to be found in a value."""


@dataclass(frozen=True)
class Sample:
    """A value, the name that it was asked for, and the runner's clock in nanoseconds before and after."""

    value: bytes
    name: str
    asked: int
    answered: int


def collect(ask: Callable[[int], tuple[str, bytes]], count: int = COUNT) -> list[Sample]:
    """`ask(number)` makes one request, and returns the name that it used and the value."""
    samples = []
    for number in range(count):
        asked = time.time_ns()
        name, value = ask(number)
        samples.append(Sample(value, name, asked, time.time_ns()))
    return samples


def check(samples: Sequence[Sample], uniform: slice = slice(None)) -> None:
    """Raise `Violation` if the values show a pattern. The bytes in `uniform` are those that should be uniform."""
    values = [sample.value[uniform] for sample in samples]
    _check_repeats(values)
    _check_bytes(values, "the challenges")
    _check_bits(values)
    _check_rank(values)
    _check_steps(values)
    if generator := recognise(values):
        raise Violation(f"the challenges come from {generator}, whose next output follows from earlier ones")
    check_guesses(samples)


def _check_repeats(values: Sequence[bytes]) -> None:
    """No eight bytes occur twice, at any place. By chance: (256 · 25)² / 2⁶⁵, below 2 in 10¹²."""
    if len(set(values)) < len(values):
        raise Violation(f"only {len(set(values))} of {len(values)} challenges are distinct")
    stretches = Counter(stretch for value in values for stretch in _stretches(value, 8))
    [(stretch, count)] = stretches.most_common(1)
    if count > 1:
        raise Violation(f"the eight bytes {stretch.hex()} occur {count} times in {len(values)} challenges")


def _check_bytes(values: Sequence[bytes], what: str) -> None:
    """Each place takes at least 96 values, where 162 are expected.

    By chance, with McDiarmid's inequality: 32 · exp(−2 · 66² / 255), below 1 in 10¹³.
    """
    for place, column in enumerate(zip(*values, strict=True)):
        if len(set(column)) < 96:
            raise Violation(f"byte {place} of {what} takes {len(set(column))} values in {len(values)} draws")


def _check_bits(values: Sequence[bytes]) -> None:
    """Each bit is set 128 ± 66 times. By chance, with Hoeffding's: 256 · 2 exp(−2 · 66² / 256), below 1 in 10¹²."""
    numbers = [int.from_bytes(value, "little") for value in values]
    for bit in range(8 * len(values[0])):
        ones = sum(number >> bit & 1 for number in numbers)
        if abs(ones - len(values) // 2) > 66:
            raise Violation(f"bit {bit % 8} of byte {bit // 8} is set in {ones} of {len(values)} challenges")


def _check_rank(values: Sequence[bytes]) -> None:
    """As vectors of bits, the values span nearly all that they can. Copied bits and shift registers do not.

    By chance, a random matrix lacks more than 8 of its full rank with a probability below 2⁻⁷⁹.
    """
    basis: dict[int, int] = {}
    for value in values:
        vector = int.from_bytes(value)
        while vector and vector.bit_length() in basis:
            vector ^= basis[vector.bit_length()]
        if vector:
            basis[vector.bit_length()] = vector
    full = min(len(values), 8 * len(values[0]))
    if len(basis) < full - 8:
        raise Violation(f"the bits of the challenges are linear in {len(basis)} of them, out of {full}")


def _check_steps(values: Sequence[bytes]) -> None:
    """The differences of successive values are uniform too. Those of a counter with a large step are not."""
    length = len(values[0])
    for order in _ORDERS:
        numbers = [int.from_bytes(value, order) for value in values]
        steps = [
            ((later - earlier) % 256**length).to_bytes(length, order) for earlier, later in pairwise(numbers)
        ]
        _check_bytes(steps, "the steps from one challenge to the next")


def check_guesses(samples: Sequence[Sample]) -> None:
    """No value holds a hash of something that a stranger knows, or the output of a generator seeded with it.

    By chance: fewer than 2²¹ guesses, each against 2¹⁴ stretches of 96 bits, so below 2⁻⁶⁰.
    """
    seen = {stretch for sample in samples for stretch in _stretches(sample.value, _MATCHED)}
    if not seen.isdisjoint(_hashes_of_counters()):
        raise Violation("a value is the hash of a counter, or of two random bytes")
    for what, outputs in _guesses(samples):
        if any(output[:_MATCHED] in seen for output in outputs):
            raise Violation(f"a value is {what}")


def _guesses(samples: Sequence[Sample]) -> Iterator[tuple[str, Iterable[bytes]]]:
    for sample in (samples[0], samples[-2]):
        name = sample.name.encode()
        earlier = [sample.value, sample.value.lstrip(b"\0"), sample.value.hex().encode()]
        yield "the hash of the one before", _hashed([*earlier, *_joined(name, earlier)])
        yield "the hash of the name", _hashed([name])

    quickest = min(samples, key=lambda sample: sample.answered - sample.asked)
    name = quickest.name.encode()
    moments = list(_moments(quickest))
    times = [spelling for moment in moments for spelling in _spellings(moment)]
    yield "the hash of the time", _hashed(times)
    yield "the hash of the name and the time", _hashed(_joined(name, times), ["sha256"])
    counters = [spelling for counter in range(_COUNTERS) for spelling in _spellings(counter)]
    yield "the hash of the name and a counter", _hashed(_joined(name, counters), ["sha256"])
    seeded = (random.Random(moment).randbytes(_MATCHED) for moment in moments)
    yield "from a Mersenne Twister that is seeded with the time", seeded


def _moments(sample: Sample) -> Iterator[int]:
    """What a clock may have shown. In microseconds, only one that agrees with the runner's is found."""
    yield from range(sample.asked // 10**9 - 60, sample.answered // 10**9 + 61)
    yield from range(sample.asked // 10**6 - 1000, sample.answered // 10**6 + 1001)[:3000]
    yield from range(sample.asked // 10**3, sample.answered // 10**3 + 1)[:8000]


@cache
def _hashes_of_counters() -> frozenset[bytes]:
    counters = [spelling for counter in range(_COUNTERS) for spelling in _spellings(counter)]
    short = [number.to_bytes(2) for number in range(2**16)]
    digests = (*_hashed(counters), *_hashed(short, ["sha256"]))
    return frozenset(digest[:_MATCHED] for digest in digests)


def _spellings(number: int) -> list[bytes]:
    """In decimal, and in four or eight bytes of either order."""
    lengths = (4, 8) if number < 2**32 else (8,)
    return [
        str(number).encode(),
        *(number.to_bytes(length, order) for length in lengths for order in _ORDERS),
    ]


def _joined(name: bytes, parts: Iterable[bytes]) -> Iterator[bytes]:
    for part in parts:
        yield from (name + part, part + name, name + b":" + part)


def _hashed(inputs: Iterable[bytes], names: Sequence[str] = _HASHES) -> Iterator[bytes]:
    functions = [getattr(hashlib, name) for name in names]
    return (function(data).digest() for data in inputs for function in functions)


def _stretches(value: bytes, length: int) -> list[bytes]:
    return [value[start : start + length] for start in range(len(value) - length + 1)]
