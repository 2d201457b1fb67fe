"""Checks on random scalars of which the runner has only the multiple of a group's base."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, permutations
from typing import Generic

from zkauth_conformance.live.blinding.groups import E, Group
from zkauth_conformance.runner.probes import Violation


@dataclass(frozen=True)
class Hidden(Generic[E]):
    """A scalar that should be uniform, as that multiple of the base."""

    name: str
    element: E
    proof: int

    def __str__(self) -> str:
        return f"{self.name} in proof {self.proof + 1}"


def check_large(group: Group[E], scalar: Hidden[E], bits: int = 0) -> None:
    """The scalar is not within 2^bits of 0. The least that is searched is 16 bits."""
    found = group.small_logarithm(scalar.element, bits)
    if found == 0:
        raise Violation(f"{scalar} is missing: it is 0")
    if found is not None:
        raise Violation(f"{scalar} is {found}, a number of only {found.bit_length()} bits")


def check_distant(group: Group[E], first: Hidden[E], second: Hidden[E], bits: int = 0) -> None:
    """The two scalars are not within 2^bits of each other."""
    difference = group.small_logarithm(group.subtract(second.element, first.element), bits)
    if difference == 0:
        raise Violation(f"{first} equals {second}")
    if difference is not None:
        raise Violation(f"{second} is {first} plus {difference}")


def check_independent(group: Group[E], scalars: Sequence[Hidden[E]], ratios: int) -> None:
    """No two are close, or in a ratio of numbers up to `ratios`, and no two pairs are equally far apart."""
    scalars = [scalar for scalar in scalars if group.small_logarithm(scalar.element) is None]
    for first, second in combinations(scalars, 2):
        check_distant(group, first, second)
    _check_ratios(group, scalars, ratios)
    gaps: dict[int, str] = {}
    for first, second in combinations(scalars, 2):
        gap = f"{first} and {second}"
        key = group.key(group.subtract(second.element, first.element))
        if gaps.setdefault(key, gap) != gap:
            raise Violation(f"{gaps[key]} differ by as much as {gap}")


def check_not_affine(group: Group[E], scalars: Sequence[Hidden[E]]) -> None:
    """None is a·v + b for another scalar v, an a from −8 to 8 and a b of 16 bits."""
    for first, second in permutations(scalars, 2):
        start = group.add(second.element, group.times(8, first.element))
        for a, rest in enumerate(group.walk(start, group.negate(first.element), 17), start=-8):
            if a and (b := group.small_logarithm(rest)) is not None:
                raise Violation(f"{second} is {a} times {first}, plus {b}")


def _check_ratios(group: Group[E], scalars: Sequence[Hidden[E]], bound: int) -> None:
    multiples: dict[int, tuple[Hidden[E], int]] = {}
    for scalar in scalars:
        for k, key in enumerate(group.keys(scalar.element, scalar.element, bound), start=1):
            if key in multiples:
                other, factor = multiples[key]
                raise Violation(f"{scalar} is, up to sign, {Fraction(factor, k)} times {other}")
            multiples[key] = scalar, k
