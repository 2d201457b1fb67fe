"""One change to an honest proof or to its inputs, and the changes that every system shares."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial

from zkauth.primitives.field import Field
from zkauth_conformance.wire import Json

WORD = 32
WORD_LIMIT = 2 ** (8 * WORD)


class Shows(Enum):
    """What it shows that a verifier rejects a case."""

    CHECK = auto()
    """The case is valid but for one check, so the verifier has that check."""
    CHECK_OR_HASH = auto()
    """The verifier has the check, or it hashes the changed bytes as they are."""
    SOME_CHECK = auto()
    """The case breaks later checks too, and any of them may have refused it."""


@dataclass(frozen=True)
class Change:
    part: str
    """What is changed, such as `input-2`. With `how` it makes the end of the case's id."""
    how: str
    description: str
    members: Callable[[], Json]
    """Makes the members of the operation's input that differ from the honest ones."""
    kind: str
    """Changes of one kind differ only in their part, so a few of them can stand for all."""
    well_formed: bool = False
    """Every length and every encoding is right. Only a whole verification tells the verdict."""
    shows: Shows = Shows.SOME_CHECK
    is_costly: bool = False
    """It takes a whole verification, although a verifier's types may be unable to hold it."""

    @property
    def name(self) -> str:
        return f"{self.part}/{self.how}"


@dataclass(frozen=True)
class Part:
    """Some bytes of the proof, or one public input."""

    name: str
    title: str
    """Its name in a sentence."""
    kind: str
    """`input`, `scalar` or `point`."""
    value: bytes
    replaced_by: Callable[[bytes], Json]
    """The members of the operation's input, with other bytes in this part's place."""
    other_value: Shows = Shows.SOME_CHECK
    """What a case shows that has another valid value here."""
    other_spelling: Shows = Shows.CHECK
    """What a case shows that has the same value here, in a forbidden encoding."""

    def changed(self, how: str, description: str, value: bytes) -> Change:
        """To another valid value."""
        return self._change(how, description, value, well_formed=True, shows=self.other_value)

    def respelled(self, how: str, description: str, value: bytes) -> Change:
        return self._change(how, description, value, well_formed=False, shows=self.other_spelling)

    def spoiled(self, how: str, description: str, value: bytes) -> Change:
        """To a value that the part may not have."""
        return self._change(how, description, value, well_formed=False, shows=Shows.SOME_CHECK)

    def _change(self, how: str, description: str, value: bytes, well_formed: bool, shows: Shows) -> Change:
        members = partial(self.replaced_by, value)
        return Change(self.name, how, description, members, f"{self.kind} {how}", well_formed, shows)


def within(proof: bytes, start: int, size: int) -> Callable[[bytes], Json]:
    """The `replaced_by` of a part of the proof."""
    return lambda value: {"proof": (proof[:start] + value + proof[start + size :]).hex()}


def element_changes(part: Part, field: Field) -> Iterator[Change]:
    """For a public input, or a scalar of the proof."""
    x = int.from_bytes(part.value, field.byte_order)
    p = int(field.p)
    yield part.respelled("plus-modulus", f"The modulus is added to {part.title}.", field.encode(x + p))
    if part.kind == "input":
        # A check that compares signed words lets this one through.
        largest = x + (WORD_LIMIT - 1 - x) // p * p
        description = f"The largest multiple of the modulus that fits is added to {part.title}."
        yield part.respelled("plus-multiple", description, field.encode(largest))
    yield part.changed("changed", f"One is added to {part.title}.", field.encode((x + 1) % p))


def input_changes(
    inputs: Sequence[bytes],
    field: Field,
    members: Callable[[Sequence[bytes]], Json],
    naming: Callable[[int], tuple[str, str]],
    other_value: Shows = Shows.SOME_CHECK,
    other_spelling: Shows = Shows.CHECK,
) -> Iterator[Change]:
    """For one list of inputs. `naming` gives the name and the title of the input at a position."""

    def replaced(i: int, value: bytes) -> Json:
        return members([*inputs[:i], value, *inputs[i + 1 :]])

    def exchanged(i: int) -> Json:
        return members([*inputs[:i], inputs[i + 1], inputs[i], *inputs[i + 2 :]])

    for i, value in enumerate(inputs):
        name, title = naming(i)
        part = Part(name, title, "input", value, partial(replaced, i), other_value, other_spelling)
        yield from element_changes(part, field)
        if i + 1 < len(inputs) and inputs[i + 1] != value:
            description = f"The next input changes places with {title}."
            swap = partial(exchanged, i)
            yield Change(name, "exchanged", description, swap, "input exchanged", True, other_value)


def count_changes(
    part: str, inputs: Sequence[bytes], members: Callable[[Sequence[bytes]], Json], surplus: Shows
) -> Iterator[Change]:
    """`surplus` is what a case with one more input shows."""
    longer = partial(members, [*inputs, bytes(WORD)])
    yield Change(part, "one-more", "A zero follows the last input.", longer, "one more input", shows=surplus)
    if inputs:
        shorter = partial(members, inputs[:-1])
        yield Change(part, "one-fewer", "The last input is missing.", shorter, "one input fewer")


def length_changes(proof: bytes) -> Iterator[Change]:
    def resized(how: str, description: str, other: bytes, shows: Shows) -> Change:
        return Change("proof", how, description, lambda: {"proof": other.hex()}, f"proof {how}", shows=shows)

    yield resized("byte-more", "A zero byte follows the proof.", proof + bytes(1), Shows.CHECK)
    yield resized("word-more", "A zero word follows the proof.", proof + bytes(WORD), Shows.CHECK)
    yield resized("byte-fewer", "The proof's last byte is missing.", proof[:-1], Shows.SOME_CHECK)
    yield resized("word-fewer", "The proof's last word is missing.", proof[:-WORD], Shows.SOME_CHECK)
    yield resized("empty", "The proof has no bytes.", b"", Shows.SOME_CHECK)


def listed_inputs(inputs: Sequence[bytes]) -> Json:
    """The member of a system that has one list of inputs."""
    return {"inputs": [value.hex() for value in inputs]}


def words(data: bytes) -> list[bytes]:
    return [data[start : start + WORD] for start in range(0, len(data), WORD)]
