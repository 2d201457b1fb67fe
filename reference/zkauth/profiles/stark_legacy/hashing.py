"""ZK-Auth's own hash, trees, transcript and grinding. Insecure."""

from collections.abc import Sequence
from functools import reduce
from hashlib import sha256
from itertools import count

from zkauth.conventions import Observer, implements, require, unobserved
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.mimc import round_constants

State = tuple[int, int, int]

PARTIAL_ROUNDS = range(4, 61)
WORK_BITS = 24


@implements("stark-legacy.permutation")
def rounds(state: State, numbers: range) -> State:
    (a, b, c), C, p = state, round_constants(F), F.p
    for r in numbers:
        a, b, c = pow(a + C[3 * r], 5, p), b + C[3 * r + 1], c + C[3 * r + 2]
        if r not in PARTIAL_ROUNDS:
            b, c = pow(b, 5, p), pow(c, 5, p)
        total = a + b + c
        a, b, c = total + a, total + b, total + c
    return a % p, b % p, c % p


def permute(a: int, b: int, c: int) -> State:
    return rounds((a, b, c), range(65))


@implements("stark-legacy.hash")
def hash_list(*elements: int) -> int:
    a, b, c = 0, 0, len(elements)
    for left, right in zip(elements[0::2], [*elements[1::2], 0], strict=False):
        a, b, c = permute(a + left, b + right, c)
    return a


def chain(elements: Sequence[int]) -> int:
    return reduce(hash_list, elements, 0)


@implements("stark-legacy.bytes")
def hash_bytes(data: bytes) -> int:
    return hash_list(*(int.from_bytes(data[i : i + 31], "big") for i in range(0, len(data), 31)))


class Tree:
    def __init__(self, leaves: Sequence[int]) -> None:
        self.leaves, self.levels = leaves, [leaves]
        while len(level := self.levels[-1]) > 1:
            self.levels.append(list(map(hash_list, level[0::2], level[1::2])))
        self.root = level[0]

    def path(self, index: int) -> list[int]:
        return [level[index >> height ^ 1] for height, level in enumerate(self.levels[:-1])]


def check_path(root: int, index: int, value: int, path: Sequence[int]) -> None:
    node = value
    for height, sibling in enumerate(path):
        is_right_child = index >> height & 1
        node = hash_list(sibling, node) if is_right_child else hash_list(node, sibling)
    require(
        node == root, "stark-legacy.path", found=f"the path of leaf {index} leads elsewhere", allowed=root
    )


class Transcript:
    def __init__(self, observe: Observer = unobserved) -> None:
        self.state: State = (0, 0, 0)
        self.observe = observe

    def absorb(self, label: str, value: int) -> None:
        a, b, c = self.state
        self.state = permute(a + value, b, c)
        self.observe(label, F.encode(value))
        self.observe(f"{label}.state", F.encode(*self.state))

    def challenge(self, label: str) -> int:
        a, b, c = self.state
        self.state = permute(a, b + 1, c)
        self.observe(label, F.encode(self.state[0]))
        return self.state[0]


def work_digest(lanes: bytes, nonce: int) -> bytes:
    return sha256(lanes + nonce.to_bytes(4, "big")).digest()


def has_work(lanes: bytes, nonce: int) -> bool:
    return work_digest(lanes, nonce).startswith(b"\0\0\0")


def grind(state: State, start: int = 0) -> int:
    lanes = F.encode(*state)
    return next(nonce % 2**32 for nonce in count(start) if has_work(lanes, nonce % 2**32))
