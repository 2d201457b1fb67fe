"""Recognising the output of generators that are not cryptographic.

Each test looks for the generator's own recurrence among the words of successive values. Uniform words satisfy
one with a probability of about 2⁻³⁰, and a test demands eight matches among at most 2¹¹ places, or 96 bits in a row.
"""

from collections.abc import Iterator, Sequence
from typing import Literal

_MATCHES = 8
_ORDERS: tuple[Literal["big", "little"], ...] = ("big", "little")


def recognise(values: Sequence[bytes]) -> str | None:
    """The name of the generator that gave these values one after another, if it is a known one."""
    for words in _streams(values, 4):
        if _is_mersenne_twister(words):
            return "a Mersenne Twister"
        if _is_congruential(words, 2**32) or _is_congruential(words, 2**31 - 1):
            return "a linear congruential generator"
        if _is_java_random(words):
            return "the generator of java.util.Random"
    if any(_is_congruential(words, 2**64) for words in _streams(values, 8)):
        return "a linear congruential generator"
    return None


def _streams(values: Sequence[bytes], width: int) -> Iterator[list[int]]:
    """The words, in either order of bytes, and from either end of each value."""
    for order in _ORDERS:
        for direction in (1, -1):
            words = []
            for value in values:
                starts = range(0, len(value) - width + 1, width)[::direction]
                words += [int.from_bytes(value[start : start + width], order) for start in starts]
            yield words


def _is_mersenne_twister(words: Sequence[int]) -> bool:
    """In MT19937 a word of the state follows from those 624, 623 and 227 places before it."""
    state = [_untempered(word) for word in words]
    matches = 0
    for i in range(len(state) - 624):
        joined = state[i] & 0x80000000 | state[i + 1] & 0x7FFFFFFF
        twisted = joined >> 1 ^ (0x9908B0DF if joined & 1 else 0)
        matches += state[i + 624] == state[i + 397] ^ twisted
    return matches >= _MATCHES


def _untempered(word: int) -> int:
    """The word of MT19937's state that gave this output. Each of the four steps of tempering is undone."""
    word ^= word >> 18
    word ^= word << 15 & 0xEFC60000
    result = word
    for _ in range(4):
        result = word ^ (result << 7 & 0x9D2C5680)
    return result ^ result >> 11 ^ result >> 22


def _is_congruential(words: Sequence[int], modulus: int) -> bool:
    """If each word is `a · previous + c`, then the differences form a geometric sequence, whatever a and c are."""
    matches = 0
    for start in range(0, len(words) - 3, 4):
        w0, w1, w2, w3 = words[start : start + 4]
        matches += ((w2 - w1) ** 2 - (w1 - w0) * (w3 - w2)) % modulus == 0
    return matches >= _MATCHES


def _is_java_random(words: Sequence[int]) -> bool:
    """A word is the top 32 bits of a state of 48. The other 16 are found by trying, and three more words confirm it."""

    def step(state: int) -> int:
        return (state * 0x5DEECE66D + 11) % 2**48

    for state in range(words[0] << 16, (words[0] + 1) << 16):
        second = step(state)
        if second >> 16 == words[1]:
            third = step(second)
            if third >> 16 == words[2] and step(third) >> 16 == words[3]:
                return True
    return False
