"""The columns of the lookup and permutation arguments."""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, pairwise
from math import prod

from zkauth.conventions import implements
from zkauth.primitives.pasta import FP
from zkauth.proofs.halo2.keys import ProvingKey, Table, labels


@implements("halo2.sorted-lookup")
def sorted_pair(given: Sequence[int], table: Sequence[int]) -> tuple[list[int], list[int]]:
    A = sorted(given)
    spare = iter(sorted((Counter(table) - Counter(set(A))).elements()))
    return A, [value if value != before else next(spare) for before, value in pairwise([-1, *A])]


@implements("halo2.running-products")
def running_product(start: int, numerators: Sequence[int], denominators: Sequence[int]) -> list[int]:
    ratios = (a * b for a, b in zip(numerators, FP.inverses(denominators), strict=True))
    return list(accumulate(ratios, lambda product, ratio: product * ratio % FP.p, initial=start))


def lookup_product(unsorted: Table, ordered: Table, beta: int, gamma: int) -> list[int]:
    numerators, denominators = (
        [(a + beta) * (s + gamma) for a, s in zip(*pair, strict=True)] for pair in (unsorted, ordered)
    )
    return running_product(1, numerators, denominators)


def permutation_products(key: ProvingKey, columns: Table, beta: int, gamma: int) -> list[list[int]]:
    """`columns` are the permuted ones, in order."""
    system, products = key.verifying_key.system, [[1]]
    for chunk in system.chunks:
        numerators, denominators = (
            [prod(columns[j][i] + beta * marks[j][i] + gamma for j in chunk) for i in range(system.usable)]
            for marks in (labels(system), key.sigmas)
        )
        products.append(running_product(products[-1][-1], numerators, denominators))
    return products[1:]
