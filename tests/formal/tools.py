"""Exact facts about primes and matrices."""

from functools import cache

import sympy
from gmpy2 import invert, mpz

HINTS = [
    198211423230930754013084525763697,
    31757755568855353,
    539204044132271846773,
    1690502597179744445941507,
]
"""Divisors that would take long to find. A wrong one costs time and proves nothing."""


@cache
def prime_factors(n):
    hint = next((hint for hint in HINTS if n % hint == 0 and n > hint), None)
    return prime_factors(hint) | prime_factors(n // hint) if hint else set(sympy.factorint(n))


def generates(g, p):
    """Lucas's test: g has order p − 1, which also proves p prime."""
    if pow(g, p - 1, p) != 1:  # Factoring the neighbour of a wrong modulus might never end.
        return False
    factors = prime_factors(p - 1)
    full_order = all(pow(g, (p - 1) // q, p) != 1 for q in factors)
    return full_order and all(map(is_proved_prime, factors))


def is_proved_prime(n):
    """sympy's test is exact below 2⁶⁴. Above that, this is a Pratt certificate."""
    return sympy.isprime(n) if n < 2**64 else any(generates(g, n) for g in range(2, 60))


def rank(rows, p):
    """By Gaussian elimination. Each row is kept as its non-zero entries."""
    pivots = {}
    for dense in rows:
        row = {j: mpz(int(x)) % p for j, x in enumerate(dense) if x % p}
        while row and min(row) in pivots:
            factor = row[min(row)]
            for j, x in pivots[min(row)].items():
                row[j] = (row.get(j, 0) - factor * x) % p
                if row[j] == 0:
                    del row[j]
        if row:
            scale = invert(row[min(row)], p)
            pivots[min(row)] = {j: x * scale % p for j, x in row.items()}
    return len(pivots)


def units(length):
    return [[int(i == j) for j in range(length)] for i in range(length)]
