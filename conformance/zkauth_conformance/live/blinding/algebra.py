"""Linear algebra over a prime field, and finding small solutions."""

from collections.abc import Sequence
from fractions import Fraction

from gmpy2 import mpz

from zkauth.primitives.field import Field

Vector = Sequence[int]

SMALL_TERMS = 2**80
"""The bound on the numerator and the denominator of a small fraction."""
MARGIN_BITS = 64
"""Random equations have a solution that counts as small at most once in 2⁶⁴ tries."""


def signed(field: Field, value: int) -> int:
    """The integer nearest to 0 that is `value` mod p."""
    value %= field.p
    return value if 2 * value < field.p else value - field.p


def as_fraction(field: Field, value: int) -> Fraction | None:
    """The small fraction that is `value` mod p, if there is one, by Euclid's algorithm stopped early."""
    previous, numerator = field.p, value % field.p
    previous_factor, denominator = 0, 1
    while numerator >= SMALL_TERMS:
        quotient, remainder = divmod(previous, numerator)
        previous, numerator = numerator, remainder
        previous_factor, denominator = denominator, previous_factor - quotient * denominator
        if abs(denominator) >= SMALL_TERMS:
            return None
    return Fraction(int(numerator), int(denominator))


def lagrange_at(field: Field, subgroup: Vector, point: int) -> list[int]:
    """The Lagrange polynomial of each element of a subgroup, at a point outside it."""
    scale = (pow(point, len(subgroup), field.p) - 1) * field.inverse(len(subgroup)) % field.p
    inverses = field.inverses([point - x for x in subgroup])
    return [scale * x * inverse % field.p for x, inverse in zip(subgroup, inverses, strict=True)]


def dependencies(field: Field, rows: Sequence[Vector]) -> list[list[int]]:
    """A basis of the factors y for which Σ yᵢ·rowsᵢ = 0.

    Each has the factor 1 for one row that depends on the rows before it, and 0 for all later rows.
    """
    found = []
    pivots: list[tuple[int, list[int]]] = []
    for i, row in enumerate(rows):
        width = len(row)
        # The second part records which combination of the given rows the first part is.
        reduced = [*(weight % field.p for weight in row), *(int(i == j) for j in range(len(rows)))]
        for column, pivot in pivots:
            if factor := reduced[column]:
                reduced = [(a - factor * b) % field.p for a, b in zip(reduced, pivot, strict=True)]
        leading = next((column for column in range(width) if reduced[column]), None)
        if leading is None:
            found.append(reduced[width:])
        else:
            scale = field.inverse(reduced[leading])
            pivots.append((leading, [weight * scale % field.p for weight in reduced]))
    return found


def small_solution(field: Field, rows: Sequence[Vector], values: Vector) -> list[int] | None:
    """Integers r with rowsᵢ·r = valuesᵢ mod p that are too small to exist by chance, if some are found.

    The pairs (r, t) with rows·r = t·values are a lattice. With t weighted by the bound on r, a small solution
    is its shortest vector.
    """
    unknowns = len(rows[0])
    columns = [*zip(*rows, strict=True), [-value for value in values]]
    solutions = dependencies(field, columns)
    if not solutions or not solutions[-1][-1]:
        return None
    free = {max(i for i, factor in enumerate(solution) if factor) for solution in solutions}
    fixed = [i for i in range(unknowns) if i not in free]
    bits = (len(fixed) * (field.p.bit_length() - 1) - MARGIN_BITS) // unknowns - 1
    if bits < 1:
        return None
    bound = 2**bits
    moduli = [[field.p * (i == j) for j in range(unknowns + 1)] for i in fixed]
    for *r, t in _reduced([*moduli, *([*r, t * bound] for *r, t in solutions)]):
        if abs(t) == bound and all(abs(entry) < bound for entry in r):
            return [entry if t > 0 else -entry for entry in r]
    return None


def _reduced(vectors: Sequence[Vector]) -> list[list[int]]:
    """A basis of short vectors for the same lattice, by the algorithm of Lenstra, Lenstra and Lovász.

    It keeps to integers. `d[i]` is the Gram determinant of the first i vectors, and `m[i][j]` is `d[j + 1]`
    times the Gram-Schmidt coefficient of vector i on vector j.
    """
    basis = [[mpz(entry) for entry in vector] for vector in vectors]
    d, m = _gram_schmidt(basis)

    def shorten(k: int, j: int) -> None:
        if q := (2 * m[k][j] + d[j + 1]) // (2 * d[j + 1]):
            basis[k] = [a - q * b for a, b in zip(basis[k], basis[j], strict=True)]
            m[k][j] -= q * d[j + 1]
            for i in range(j):
                m[k][i] -= q * m[j][i]

    def swap(k: int) -> None:
        overlap = m[k][k - 1]
        basis[k - 1], basis[k] = basis[k], basis[k - 1]
        m[k - 1], m[k] = m[k][: k - 1], [*m[k - 1], overlap]
        determinant = (d[k - 1] * d[k + 1] + overlap**2) // d[k]
        for row in m[k + 1 :]:
            former = row[k]
            row[k] = (d[k + 1] * row[k - 1] - overlap * former) // d[k]
            row[k - 1] = (determinant * former + overlap * row[k]) // d[k + 1]
        d[k] = determinant

    k = 1
    while k < len(basis):
        shorten(k, k - 1)
        if 2 * (d[k + 1] * d[k - 1] + m[k][k - 1] ** 2) < d[k] ** 2:
            swap(k)
            k = max(1, k - 1)
        else:
            for j in reversed(range(k - 1)):
                shorten(k, j)
            k += 1
    return basis


def _gram_schmidt(basis: Sequence[Vector]) -> tuple[list[int], list[list[int]]]:
    d: list[int] = [1]
    m: list[list[int]] = []
    for k, vector in enumerate(basis):
        m.append([])
        for j in range(k + 1):
            product = sum(a * b for a, b in zip(vector, basis[j], strict=True))
            for i in range(j):
                product = (d[i + 1] * product - m[k][i] * m[j][i]) // d[i]
            m[k].append(product)
        d.append(m[k].pop())
    return d, m
