"""A group of countries as a Merkle tree."""

from collections.abc import Sequence

from zkauth.conventions import implements, require
from zkauth.primitives.poseidon2_t4 import hash_elements as H

DEPTH = 8


def nationality_code(country: str) -> int:
    """From three letters, such as `DEU`."""
    return int.from_bytes(country.encode(), "big")


@implements("attributes.group-tree")
class Group:
    """The codes, and the `root` of their tree."""

    def __init__(self, codes: Sequence[int]) -> None:
        require(
            1 <= len(codes) <= 2**DEPTH,
            "attributes.group-size",
            "count",
            found=f"{len(codes)} codes",
            allowed="from 1 to 256",
        )
        for code in codes:
            require(
                0 < code < 2**32, "attributes.group-size", "code", found=code, allowed="from 1 to 2^32 − 1"
            )
        self.codes, self._levels = list(codes), list[list[int]]()
        padding = H(0)
        level = [H(code) for code in codes] or [padding]
        for _ in range(DEPTH):
            level += [padding] * (len(level) % 2)
            self._levels.append(level)
            level, padding = [*map(H, level[0::2], level[1::2])], H(padding, padding)
        self.root = level[0]

    def path(self, code: int) -> dict[str, int]:
        """As private inputs. A code that is no member gets the first member's."""
        index = self.codes.index(code) if code in self.codes else 0
        siblings = {f"sibling_{i}": level[index >> i ^ 1] for i, level in enumerate(self._levels)}
        return siblings | {f"bit_{i}": index >> i & 1 for i in range(DEPTH)}


def root_from(code: int, siblings: Sequence[int], bits: Sequence[int]) -> int:
    node = H(code)
    for sibling, bit in zip(siblings, bits, strict=True):
        node = H(sibling, node) if bit else H(node, sibling)
    return node
