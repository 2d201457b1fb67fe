"""An instance of the proof system, and the sizes that follow from it."""

from dataclasses import dataclass
from functools import cached_property

from zkauth.conventions import implements, require
from zkauth.primitives.field import Field
from zkauth.primitives.hashing import Hash
from zkauth.primitives.polynomial import Domain
from zkauth.proofs.stark.air import Air, Row


@implements("stark.sizes")
@dataclass(frozen=True)
class Parameters:
    """An AIR, a hash and the numbers that set the cost and the soundness. Unusable ones are rejected."""

    name: str
    air: Air
    hash: Hash
    domain_size: int
    degree_bound: int
    queries: int
    grinding_bits: int

    def __post_init__(self) -> None:
        self._check_domains()
        self._check_counts()
        masked_length = self.air.rows + self.trace_mask_length
        require(
            masked_length <= self.degree_bound,
            "stark.mask-fits",
            found=f"n + h = {masked_length}",
            allowed=f"at most D = {self.degree_bound}",
        )
        require(
            self.quotient_length <= self.domain_size,
            "stark.quotient-fits",
            found=f"m = {self.quotient_length}",
            allowed=f"at most N = {self.domain_size}",
        )
        require(
            self.hash.field.p == self.field.p,
            "stark.hash-field",
            found=f"a hash for {self.hash.field.name}",
            allowed=f"one for {self.field.name}",
        )

    def _check_domains(self) -> None:
        n = self.air.rows
        D = self.degree_bound
        N = self.domain_size
        order = self.field.p - 1
        require(_is_power_of_two(n), "stark.domain-sizes", "rows", found=n, allowed="a power of two")
        require(_is_power_of_two(D), "stark.domain-sizes", "degree-bound", found=D, allowed="a power of two")
        require(_is_power_of_two(N), "stark.domain-sizes", "domain", found=N, allowed="a power of two")
        require(D < N, "stark.domain-sizes", "rate", found=f"D = {D}", allowed=f"less than N = {N}")
        require(order > N, "stark.domain-sizes", "coset", found=N, allowed="less than p − 1")
        require(order % N == 0, "stark.domain-sizes", "divides", found=N, allowed="a divisor of p − 1")

    def _check_counts(self) -> None:
        d = self.air.degree
        w = self.air.columns
        q = self.queries
        b = self.grinding_bits
        require(d >= 1, "stark.counts", "degree", found=d, allowed="at least 1")
        require(w >= 1, "stark.counts", "columns", found=w, allowed="at least 1")
        require(1 <= q <= 1024, "stark.counts", "queries", found=q, allowed="1 to 1,024")
        require(0 <= b <= 32, "stark.counts", "grinding", found=b, allowed="0 to 32")

    @property
    def field(self) -> Field:
        return self.air.field

    @property
    def trace_mask_length(self) -> int:
        return 2 * (self.queries + 1)

    @property
    def segment_mask_length(self) -> int:
        return self.queries + 1

    @property
    def quotient_length(self) -> int:
        return self.air.degree * (self.air.rows + self.trace_mask_length - 1)

    @property
    def segment_length(self) -> int:
        return self.degree_bound - self.segment_mask_length

    @property
    def segments(self) -> int:
        return -(-self.quotient_length // self.segment_length)

    @property
    def folds(self) -> int:
        return self.degree_bound.bit_length() - 1

    @cached_property
    def domain(self) -> Domain:
        return Domain(self.field, self.domain_size, self.field.generator)

    @cached_property
    def quotient_domain(self) -> Domain:
        """The fewest points of the evaluation domain that determine the quotient."""
        return Domain(self.field, 2 ** (self.quotient_length - 1).bit_length(), self.field.generator)

    @cached_property
    def public_rows(self) -> list[Row]:
        """The public columns at each point of `quotient_domain`."""
        columns = [self.quotient_domain.evaluate(f) for f in self.air.public_polynomials]
        return [[column[i] for column in columns] for i in range(self.quotient_domain.size)]


def _is_power_of_two(size: int) -> bool:
    next_power: int = 2 ** (size - 1).bit_length()
    return size == next_power
