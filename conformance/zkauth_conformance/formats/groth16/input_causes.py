"""The usual mistakes in public inputs, each with the inputs that result from undoing it."""

from collections.abc import Iterator
from itertools import combinations

from zkauth.primitives.field import BN254_SCALAR as F
from zkauth_conformance.examination.claims import Cause
from zkauth_conformance.formats.groth16.inputs import Inputs
from zkauth_conformance.formats.groth16.points import WORD

MAX_REARRANGED = 6
"""Single inputs are moved about only in a list of at most this length."""

REVERSED = Cause("inputs-reversed", "the public inputs are in reverse order; list them from the other end")
BYTE_ORDER = Cause(
    "inputs-byte-order",
    "the public inputs are in the other byte order: arkworks and Sui are little-endian, and snarkjs, gnark"
    " and the EVM big-endian; reverse the 32 bytes of each",
)
NOT_REDUCED = Cause(
    "input-not-reduced", "a public input is not reduced, as happens with a 256-bit hash; take it modulo r"
)
LEADING_ONE = Cause("leading-one", "the public inputs open with the witness's constant 1; leave it out")

Mended = tuple[list[Cause], Inputs]


def input_variants(inputs: Inputs, count: int) -> list[Mended]:
    """Lists that a key with `count` inputs can take, each with the mistakes undone in it."""
    variants: dict[Inputs, list[Cause]] = {}
    for decoding, decoded in _decodings(inputs):
        for fitting, fitted in _fitted(decoded, count):
            variants.setdefault(fitted, [*decoding, *fitting])
            variants.setdefault(fitted[::-1], [*decoding, *fitting, REVERSED])
    return [(causes, variant) for variant, causes in variants.items()]


def rearrangements(inputs: Inputs) -> list[Mended]:
    """Two inputs exchanged, or the outputs, which circom lists first, put last."""
    if len(inputs) > MAX_REARRANGED:
        return []
    variants: dict[Inputs, list[Cause]] = {}
    for i, j in combinations(range(len(inputs)), 2):
        exchanged = list(inputs)
        exchanged[i] = inputs[j]
        exchanged[j] = inputs[i]
        text = f"public inputs {i + 1} and {j + 1} are exchanged; put them in the circuit's order"
        variants.setdefault(tuple(exchanged), [Cause("inputs-order", text)])
    for i in range(1, len(inputs)):
        text = f"the public inputs are out of order; move those from number {i + 1} on to the front"
        variants.setdefault(inputs[i:] + inputs[:i], [Cause("inputs-order", text)])
    return [(causes, variant) for variant, causes in variants.items() if variant != inputs]


def wrong_count(found: int, count: int) -> Cause:
    """The sizes alone show this one."""
    sizes = f"the key takes {count} public inputs, and the list has {found}"
    if found > count:
        return Cause("too-many-inputs", f"{sizes}; leave out private values, or use this circuit's own key")
    return Cause(
        "too-few-inputs", f"{sizes}; the circuit's outputs count too, or the key is another circuit's"
    )


def _decodings(inputs: Inputs) -> Iterator[Mended]:
    reduced = tuple(x % F.p for x in inputs)
    yield ([] if reduced == inputs else [NOT_REDUCED]), reduced
    if all(x < 2**256 for x in inputs):
        other_order = tuple(int.from_bytes(x.to_bytes(WORD, "big"), "little") for x in inputs)
        if all(x < F.p for x in other_order):
            yield [BYTE_ORDER], other_order


def _fitted(inputs: Inputs, count: int) -> Iterator[Mended]:
    surplus = len(inputs) - count
    if surplus == 0:
        yield [], inputs
    if surplus <= 0:
        return
    sizes = f"the key takes {count} public inputs, and the list has {len(inputs)}"
    if inputs[0] == 1 and surplus == 1:
        yield [LEADING_ONE], inputs[1:]
    elif inputs[0] == 1:
        text = f"{sizes}: it is a whole witness; give only the {count} values after its constant 1"
        yield [Cause("whole-witness", text)], inputs[1 : 1 + count]
    yield [Cause("too-many-inputs", f"{sizes}; leave out the last {surplus}")], inputs[:count]
    yield [Cause("too-many-inputs", f"{sizes}; leave out the first {surplus}")], inputs[surplus:]
