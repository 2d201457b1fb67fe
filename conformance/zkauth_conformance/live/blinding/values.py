"""Checks on random field elements that the runner has recovered in full."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from hashlib import sha256, sha512
from itertools import combinations, pairwise

from zkauth.primitives.field import Field
from zkauth.primitives.randomness import SeededGenerator
from zkauth_conformance.live.blinding.algebra import as_fraction, signed
from zkauth_conformance.runner.probes import Violation

SHORT = 2**192
"""A value this near to 0 is too small."""
CLOSE = 2**160
"""Two values this near to each other are related."""
FACTORS = (1, 2, 3, 4)
"""The multiples of each value that are compared for closeness."""
SHIFTS = (-256, 64, 128, 192, 256, 320, 384, 448)
"""Where a short value ends up in Montgomery's form, or in a wide buffer that is filled only in part."""
ENOUGH_FOR_BITS = 56
"""So many values agree in a bit once in 2⁵⁵ tries."""


@dataclass(frozen=True)
class Draw:
    """Elements that should be uniform and independent, such as the coefficients of one mask in one proof."""

    name: str
    values: Mapping[int, int]
    """By position. Some positions may be unknown."""
    proof: int | None = None
    """The number of the proof, where several are compared."""

    @classmethod
    def of(cls, name: str, values: Iterable[int], proof: int | None = None) -> "Draw":
        return cls(name, dict(enumerate(values)), proof)

    def __str__(self) -> str:
        return self.name if self.proof is None else f"{self.name} in proof {self.proof + 1}"

    def at(self, position: int) -> str:
        return str(self) if len(self.values) == 1 else f"element {position} of {self}"


def is_short(field: Field, value: int) -> bool:
    return abs(signed(field, value)) < SHORT


def check_full_size(field: Field, draw: Draw, noun: str = "coefficients") -> None:
    """Each element is there, is as large as a random one, and differs from the others."""
    values = list(draw.values.values())
    count = len(values)
    if not any(values):
        raise Violation(f"{draw} is missing: " + ("it is 0" if count == 1 else f"all {count} {noun} are 0"))
    if zeros := values.count(0):
        raise Violation(f"{draw} is too small: only {count - zeros} of {count} {noun} are not 0")
    if short := sum(is_short(field, value) for value in values):
        raise Violation(f"{draw} is not uniform: {short} of {count} {noun} are within 2^192 of 0")
    if (distinct := len(set(values))) < count:
        raise Violation(f"{draw} repeats: {count} {noun} take {distinct} values")
    check_unscaled(field, draw)
    check_bits(field, draw)


def check_unscaled(field: Field, draw: Draw) -> None:
    """No element is a short number in disguise."""
    for shift in SHIFTS:
        undo = pow(2, -shift, field.p)
        for position, value in draw.values.items():
            if is_short(field, value * undo):
                raise Violation(f"{draw.at(position)} is 2^{shift} times a number of at most 192 bits")


def check_bits(field: Field, draw: Draw) -> None:
    """The elements reach the upper half of the field, and none of their low bits is fixed or copies another."""
    values = list(draw.values.values())
    if len(values) < ENOUGH_FOR_BITS:
        return
    if max(values) < field.p // 2:
        bits = max(values).bit_length()
        raise Violation(f"{draw} is not uniform: the largest of {len(values)} elements has {bits} bits")
    lowest_bit_first = [f"{value:0256b}"[::-1] for value in values]
    seen: dict[tuple[str, ...], int] = {}
    for bit, column in zip(range(248), zip(*lowest_bit_first, strict=True), strict=False):
        if len(set(column)) == 1:
            raise Violation(f"{draw} is not uniform: bit {bit} is {column[0]} in all {len(values)} elements")
        if seen.setdefault(column, bit) != bit:
            raise Violation(f"{draw} is not uniform: bit {bit} always equals bit {seen[column]}")


def check_unrelated(field: Field, draws: Sequence[Draw]) -> None:
    """No element follows simply from others. Short elements are left to `check_full_size`."""
    draws = [_without_short(field, draw) for draw in draws]
    _check_apart(field, draws)
    for sequence in (*draws, *_from_proof_to_proof(draws)):
        _check_sequence(field, sequence)
    for first, second in combinations(draws, 2):
        _check_pair(field, first, second)


def sound(field: Field, draws: Sequence[Draw]) -> list[Draw]:
    """The draws, without each one that fails `check_unrelated` with those kept before it."""
    try:
        check_unrelated(field, draws)
    except Violation:
        kept = sound(field, draws[:-1])
        try:
            check_unrelated(field, [*kept, draws[-1]])
        except Violation:
            return kept
        return [*kept, draws[-1]]
    return list(draws)


def check_secret(field: Field, draws: Sequence[Draw], public: Mapping[str, bytes], depth: int = 4) -> None:
    """No element is one that `guesses` makes from a public value."""
    places = {value: (draw, position) for draw in draws for position, value in draw.values.items()}
    for source, guessed in guesses(field, public, depth):
        for value in guessed:
            if value in places and not is_short(field, value):
                draw, position = places[value]
                raise Violation(f"{draw.at(position)} is public: it comes from {source}")


def guesses(field: Field, public: Mapping[str, bytes], count: int) -> Iterator[tuple[str, list[int]]]:
    """The first `count` elements of a prover that takes its randomness from one of these public values."""
    for name, data in public.items():
        yield f"the seeded generator, with {name} as its seed", field.draw(SeededGenerator(data), count)
        readings = {name: data} if len(data) <= 64 else {}
        readings[f"the SHA-256 of {name}"] = sha256(data).digest()
        readings[f"the SHA-512 of {name}"] = sha512(data).digest()
        for source, reading in readings.items():
            for value in (int.from_bytes(reading, "big"), int.from_bytes(reading, "little")):
                yield f"the powers of {source}", field.powers(value, count, first=value)


def _without_short(field: Field, draw: Draw) -> Draw:
    kept = {position: value for position, value in draw.values.items() if not is_short(field, value)}
    return Draw(draw.name, kept, draw.proof)


def _check_apart(field: Field, draws: Sequence[Draw]) -> None:
    """Compare all pairs at once: sorting brings any two that are close side by side."""
    places = [(draw, position) for draw in draws for position in draw.values]
    values = [draw.values[position] for draw, position in places]

    def name(index: int, factor: int = 1) -> str:
        draw, position = places[index]
        return draw.at(position) if factor == 1 else f"{factor} times {draw.at(position)}"

    for value, count in Counter(values).items():
        if count > 1:
            first = values.index(value)
            raise Violation(f"{name(first)} equals {name(values.index(value, first + 1))}")
    for factors in (FACTORS[:1], FACTORS):
        multiples = sorted(
            (abs(signed(field, factor * value)), index, factor)
            for index, value in enumerate(values)
            for factor in factors
        )
        for (low, *one), (high, *other) in pairwise(multiples):
            if high - low < CLOSE:
                raise Violation(f"{name(*one)} and {name(*other)} differ, up to sign, by {high - low}")
    index_of = {value: index for index, value in enumerate(values)}
    images = {"square": [value * value % field.p for value in values], "inverse": field.inverses(values)}
    for function, results in images.items():
        for index, result in enumerate(results):
            if result in index_of:
                raise Violation(f"{name(index_of[result])} is the {function} of {name(index)}")


def _from_proof_to_proof(draws: Sequence[Draw]) -> list[Draw]:
    """The first element of each kind of draw, as a sequence whose positions are the proofs."""
    firsts: defaultdict[str, dict[int, int]] = defaultdict(dict)
    for draw in draws:
        if draw.proof is not None and 0 in draw.values:
            firsts[draw.name][draw.proof] = draw.values[0]
    return [Draw(f"{name} from proof to proof", values) for name, values in firsts.items()]


def _check_sequence(field: Field, draw: Draw) -> None:
    positions = sorted(draw.values)
    v = draw.values
    for i, j in pairwise(positions):
        _check_ratio(field, draw, i, draw, j)
    for i, j, k in zip(positions, positions[1:], positions[2:], strict=False):
        if on_a_line(field, [(i, v[i]), (j, v[j]), (k, v[k])]):
            raise Violation(f"the elements of {draw} are evenly spaced, as from a counter")
    for i in positions:
        steps = [(v[j], v[j + 1]) for j in range(i, i + 3) if j in v and j + 1 in v]
        if len(steps) == 3 and on_a_line(field, steps):
            raise Violation(f"each element of {draw} is a·v + b, for the element v before it and one a and b")


def _check_pair(field: Field, first: Draw, second: Draw) -> None:
    if not first.values or not second.values:
        return
    _check_ratio(field, first, max(first.values), second, min(second.values))
    common = sorted(first.values.keys() & second.values.keys())[:3]
    for position in common[:1]:
        _check_ratio(field, first, position, second, position)
    if len(common) == 3 and on_a_line(field, [(first.values[i], second.values[i]) for i in common]):
        raise Violation(f"each element of {second} is a·v + b, for the same element v of {first}")


def _check_ratio(field: Field, first: Draw, i: int, second: Draw, j: int) -> None:
    if ratio := as_fraction(field, second.values[j] * field.inverse(first.values[i])):
        raise Violation(f"{second.at(j)} is {ratio} times {first.at(i)}")


def on_a_line(field: Field, points: Sequence[tuple[int, int]]) -> bool:
    """Whether one a and b give y = a·x + b at all three points."""
    (x0, y0), (x1, y1), (x2, y2) = points
    return ((x1 - x0) * (y2 - y0) - (x2 - x0) * (y1 - y0)) % field.p == 0
