"""Checks on random elements of which the runner has only some linear equations.

A proof is zero-knowledge because it gives too few equations to solve. But a faulty prover has fewer unknowns
than it should. Each check supposes one such fault, and asks whether the equations, now too many, agree.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, pairwise

from zkauth.primitives.bn254 import G1
from zkauth.primitives.curve import Point
from zkauth.primitives.field import Field
from zkauth.primitives.multiplication import multi_scalar
from zkauth.primitives.polynomial import combine
from zkauth_conformance.live.blinding.algebra import Vector, as_fraction, dependencies, small_solution
from zkauth_conformance.live.blinding.values import guesses
from zkauth_conformance.runner.probes import Violation

Pattern = Mapping[int, int]
"""A vector, by its entries that are not 0. A fault confines the unknowns to the span of some patterns."""

FEW = 9
"""Up to so many unknowns, lattices are quick and every run of positions is tried."""
SMALL_FACTORS = (-1, 2, 3)


@dataclass(frozen=True)
class Equation:
    """Σ weightsᵢ·rᵢ = value."""

    weights: Vector
    value: int


@dataclass(frozen=True)
class Sealed:
    """Σ weightsᵢ·rᵢ times the generator of BN254's G1 is `point`, as a KZG commitment says."""

    weights: Vector
    point: Point


@dataclass(frozen=True)
class Sight:
    """What one proof shows of a list r of random elements. Its equations are linearly independent."""

    name: str
    proof: int
    field: Field
    equations: Sequence[Equation]
    sealed: Sequence[Sealed] = ()
    noun: str = "random rows"

    def __str__(self) -> str:
        return f"{self.name} in proof {self.proof + 1}"

    @property
    def size(self) -> int:
        return len(self.equations[0].weights)

    @property
    def rows(self) -> list[Vector]:
        return [*(known.weights for known in self.equations), *(known.weights for known in self.sealed)]

    def fits(self, patterns: Sequence[Pattern]) -> bool:
        """Whether there are equations to spare if r is a combination of the patterns, and all of those hold."""
        rows = [[sum(row[i] * entry for i, entry in each.items()) for each in patterns] for row in self.rows]
        spare = dependencies(self.field, rows)
        return bool(spare) and all(self._cancels(factors) for factors in spare)

    def _cancels(self, factors: Vector) -> bool:
        total = self.field.dot(factors, [equation.value for equation in self.equations])
        sealed_factors = factors[len(self.equations) :]
        if not any(sealed_factors):
            return total == 0
        points = [G1.generator, *(known.point for known in self.sealed)]
        return multi_scalar(G1, [total, *sealed_factors], points) is None

    def padded(self, before: int, after: int) -> "Sight":
        """The same equations, in a list with more unknowns on either side."""

        def longer(weights: Vector) -> Vector:
            return [*[0] * before, *weights, *[0] * after]

        equations = [Equation(longer(known.weights), known.value) for known in self.equations]
        sealed = [Sealed(longer(known.weights), known.point) for known in self.sealed]
        return replace(self, equations=equations, sealed=sealed)


def joined(sights: Sequence[Sight]) -> Sight:
    """All their equations, about their lists of unknowns one after another."""
    total = sum(sight.size for sight in sights)
    equations: list[Equation] = []
    sealed: list[Sealed] = []
    start = 0
    for sight in sights:
        placed = sight.padded(start, total - start - sight.size)
        equations += placed.equations
        sealed += placed.sealed
        start += sight.size
    return replace(sights[0], equations=equations, sealed=sealed)


def run_of(start: int, count: int) -> list[Pattern]:
    """These positions are free, and all others are 0."""
    return [{i: 1} for i in range(start, start + count)]


def check_present(sight: Sight) -> None:
    """The elements are there, are more than the equations can solve for, and are not made from one or two."""
    size, noun = sight.size, sight.noun
    if not any(equation.value for equation in sight.equations):
        raise Violation(f"{sight} has no {noun}: it is opened at the values that it has without them")
    for count in sorted({*range(1, min(size, len(sight.rows))), size // 2}):
        for start in range(size - count + 1) if size <= FEW else (0, size - count):
            if sight.fits(run_of(start, count)):
                raise Violation(f"{sight} has only {count} of its {size} {noun}, too few for its openings")
    ones = dict.fromkeys(range(size), 1)
    if sight.fits([ones]):
        raise Violation(f"the {noun} of {sight} all hold one value")
    if sight.fits([ones, {i: i for i in range(size)}]):
        raise Violation(f"the {noun} of {sight} are evenly spaced, as from a counter")
    for factor in SMALL_FACTORS:
        if sight.fits([dict(enumerate(sight.field.powers(factor, size)))]):
            raise Violation(f"each of the {noun} of {sight} is {factor} times the one before")


def check_wide(sight: Sight) -> None:
    """The elements are not small, and not close to each other."""
    if sight.size > FEW or not any(equation.value for equation in sight.equations):
        return
    if bits := _bits_of_solution(sight.field, sight.equations):
        raise Violation(f"the {sight.noun} of {sight} have only {bits} bits")
    without_common_part = [
        _combined(sight.field, factors, sight.equations)
        for factors in dependencies(sight.field, [[sum(known.weights)] for known in sight.equations])
    ]
    # Adding one number to all elements changes nothing in these equations, so take the first element as 0.
    differences = [Equation(known.weights[1:], known.value) for known in without_common_part]
    if bits := _bits_of_solution(sight.field, differences):
        raise Violation(f"the {sight.noun} of {sight} differ from each other by only {bits} bits")


def check_unguessable(sights: Sequence[Sight], public: Mapping[str, bytes]) -> None:
    """No list is one that `guesses` makes from a public value."""
    few = [sight for sight in sights if sight.size <= 2 * FEW and sight.equations[0].value]
    for source, guessed in guesses(sights[0].field, public, 2 * FEW):
        for sight in few:
            if sight.field.dot(sight.equations[0].weights, guessed) == sight.equations[0].value:
                raise Violation(f"the {sight.noun} of {sight} are public: they come from {source}")


def check_separate(sights: Sequence[Sight]) -> None:
    """No list is a copy or a multiple of another, or close to it. Only neighbours are searched in depth."""
    for (i, first), (j, second) in combinations(enumerate(sights), 2):
        for one, other in _alignments(first, second):
            _compare(one, other, in_depth=j == i + 1)


def check_fresh(run: Sequence[Sight]) -> None:
    """One list, in successive proofs of one process, is drawn anew each time."""
    for first, second in pairwise(run):
        _compare(first, second, in_depth=first is run[0])
    name, noun, size = run[0].name, run[0].noun, run[0].size
    if size > FEW or not any(equation.value for sight in run for equation in sight.equations):
        return
    whole = joined(run)
    proofs = range(len(run))

    def scaled(factors: Sequence[int]) -> list[Pattern]:
        """Each element is the same in all proofs, but for that proof's factor."""
        return [{t * size + i: factors[t] for t in proofs} for i in range(size)]

    constant = scaled([1] * len(run))
    one_step = {t * size + i: t for t in proofs for i in range(size)}
    faults = {
        "are the same in every proof": constant,
        "all move by one step from each proof to the next": [*constant, one_step],
        "move by fixed steps from each proof to the next": [*constant, *scaled(proofs)],
    }
    for factor in SMALL_FACTORS:
        faults[f"are multiplied by {factor} for each new proof"] = scaled([factor**t for t in proofs])
    for count in range(1, len(run[0].rows)):
        for start in (0, size - count):
            renewed = [pattern for t in proofs for pattern in run_of(t * size + start, count)]
            where = "last" if start else "first"
            faults[f"are the same in every proof, but for the {where} {count}"] = [*constant, *renewed]
    for fault, patterns in faults.items():
        if whole.fits(patterns):
            raise Violation(f"the {noun} of {name} {fault}")


def _alignments(first: Sight, second: Sight) -> Iterator[tuple[Sight, Sight]]:
    """A list that is one shorter than another may share the other's start or its end."""
    shorter, longer = sorted((first, second), key=lambda sight: sight.size)
    if shorter.size == longer.size:
        yield first, second
    elif shorter.size + 1 == longer.size:
        yield longer, shorter.padded(0, 1)
        yield longer, shorter.padded(1, 0)


def _compare(first: Sight, second: Sight, in_depth: bool) -> None:
    """Find the weighted sums that are known for both lists, and compare their values."""
    field = first.field
    count = len(first.equations)
    both = [known.weights for known in (*first.equations, *second.equations)]
    differences, ratios = [], []
    for factors in dependencies(field, both):
        one = _combined(field, factors[:count], first.equations)
        other = _combined(field, [-factor for factor in factors[count:]], second.equations)
        if one.value and other.value:
            differences.append(Equation(one.weights, (other.value - one.value) % field.p))
            ratios.append(other.value * field.inverse(one.value) % field.p)
    if not ratios:
        return
    subject = f"the {first.noun} of {second}"
    if ratios[0] == 1:
        raise Violation(f"{subject} are those of {first}")
    if ratio := as_fraction(field, ratios[0]):
        raise Violation(f"{subject} are {ratio} times those of {first}")
    if len(set(ratios)) < len(ratios):
        raise Violation(f"{subject} are a multiple of those of {first}")
    steps = [known.value * field.inverse(sum(known.weights)) % field.p for known in differences]
    if step := as_fraction(field, steps[0]):
        raise Violation(f"{subject} are those of {first} plus {step}, as far as they can be compared")
    if len(set(steps)) < len(steps):
        raise Violation(f"{subject} are those of {first}, with one number added to all")
    if in_depth and first.size <= FEW and (bits := _bits_of_solution(field, differences)):
        raise Violation(f"{subject} differ by only {bits} bits from those of {first}")


def _combined(field: Field, factors: Vector, equations: Sequence[Equation]) -> Equation:
    weights = combine(field, factors, [known.weights for known in equations])
    return Equation(weights, field.dot(factors, [known.value for known in equations]))


def _bits_of_solution(field: Field, equations: Sequence[Equation]) -> int:
    """The size of a small solution, or 0 if none is found but 0."""
    if not equations:
        return 0
    rows, values = [known.weights for known in equations], [known.value for known in equations]
    return max(entry.bit_length() for entry in small_solution(field, rows, values) or [0])
