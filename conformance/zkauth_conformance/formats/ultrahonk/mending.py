"""The usual mistakes that can be undone, and the search for those whose undoing makes a proof verify."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from zkauth import Rejected
from zkauth.conventions import Observer, unobserved
from zkauth.proofs.ultrahonk import AZTEC, Flavour, Setup, VerifyingKey, verify
from zkauth.proofs.ultrahonk.transcript import words_of
from zkauth_conformance.examination.claims import Cause
from zkauth_conformance.formats.ultrahonk import layouts, setups
from zkauth_conformance.formats.ultrahonk.layouts import HASH_NAMES, PREFIX_BYTES
from zkauth_conformance.formats.ultrahonk.words import WORD, join_words

MAX_TRIES = 12
"""Of mended claims whose sizes fit."""


@dataclass(frozen=True)
class Attempt:
    """All that a verifier takes, and the mistakes that have been undone in it."""

    key: bytes
    inputs: Sequence[int]
    proof: bytes
    setup: Setup
    undone: tuple[Cause, ...] = ()

    def verify(self, observe: Observer = unobserved) -> Flavour:
        return verify(VerifyingKey.decode(self.key), self.inputs, self.proof, self.setup, observe=observe)

    def broken_requirement(self) -> str | None:
        try:
            self.verify()
        except Rejected as rejection:
            return rejection.requirement
        return None

    def sizes_fit(self) -> bool:
        key = layouts.decoded(self.key)
        if not key:
            return False
        flavour = layouts.exact_flavour(key, self.proof)
        return flavour is not None and layouts.input_count(key, flavour) == len(self.inputs)

    def noting(self, id: str, text: str) -> "Attempt":
        return replace(self, undone=(*self.undone, Cause(id, text)))


Mend = Callable[[Attempt], Iterator[Attempt]]


def _has_length_prefix(data: bytes) -> bool:
    """It counts bytes or words."""
    length = len(data) - PREFIX_BYTES
    stated = int.from_bytes(data[:PREFIX_BYTES], "big")
    return length > 0 and length % WORD == 0 and stated in (length, length // WORD)


def _without_frame(data: bytes, part: str) -> tuple[bytes, Cause] | None:
    if _has_length_prefix(data):
        text = f"the {part} has a 4-byte length prefix; take its first 4 bytes off"
        return data[PREFIX_BYTES:], Cause("length-prefix", text)
    end = len(data) - len(data) % WORD
    if data[end:] in (b"\n", b"\r\n"):
        return data[:end], Cause("line-end", f"a line end follows the raw bytes of the {part}; take it off")
    return None


def _unframe_key(attempt: Attempt) -> Iterator[Attempt]:
    if found := _without_frame(attempt.key, "key"):
        key, cause = found
        yield replace(attempt, key=key).noting(cause.id, cause.text)


def _unframe_proof(attempt: Attempt) -> Iterator[Attempt]:
    if found := _without_frame(attempt.proof, "proof"):
        proof, cause = found
        yield replace(attempt, proof=proof).noting(cause.id, cause.text)


def _convert_key(attempt: Attempt) -> Iterator[Attempt]:
    """A circuit's two keys hold the same commitments."""
    key = layouts.decoded(attempt.key)
    if not key:
        return
    (other,) = (hash for hash in layouts.HASHES if hash != key.hash)
    if all(shape.flavour.hash != other for shape in layouts.shapes_at_end(attempt.proof)):
        return
    text = (
        f"this is a {HASH_NAMES[other]} proof under a {HASH_NAMES[key.hash]} key; write the key with the same"
        " --verifier_target or --oracle_hash as the proof"
    )
    yield replace(attempt, key=replace(key, hash=other).encode()).noting("other-hash", text)


def _take_inputs_off(attempt: Attempt) -> Iterator[Attempt]:
    key = layouts.decoded(attempt.key)
    if not key:
        return
    for shape in layouts.shapes_at_end(attempt.proof):
        count = layouts.input_count(key, shape.flavour)
        if count <= 0 or len(attempt.proof) != WORD * (count + shape.words):
            continue
        in_front = words_of(attempt.proof[: WORD * count])
        text = f"the public inputs are left in front of the proof; take its first {count} words off"
        if in_front != list(attempt.inputs):
            text += ", and give those as the inputs, since they differ from the ones given"
        mended = replace(attempt, inputs=in_front, proof=attempt.proof[WORD * count :])
        yield mended.noting("inputs-in-front", text)


def _move_pairing_words(attempt: Attempt) -> Iterator[Attempt]:
    """A key counts them as inputs, but they belong at the start of the proof."""
    key = layouts.decoded(attempt.key)
    if not key or len(attempt.inputs) != key.inputs or max(attempt.inputs) >= 2**256:
        return
    for count in sorted({flavour.rules.pairing_words for flavour in key.flavours()}):
        pairing_words = join_words(attempt.inputs[-count:])
        mended = replace(attempt, inputs=attempt.inputs[:-count])
        mistake = f"the {count} pairing words are among the public inputs, at their end"
        if attempt.proof.startswith(pairing_words):
            yield mended.noting(
                "pairing-words-in-inputs", f"{mistake}; leave them out, as the proof has them"
            )
        moved = replace(mended, proof=pairing_words + attempt.proof)
        if layouts.shapes_of(moved.proof):
            yield moved.noting("pairing-words-in-inputs", f"{mistake}; move them to the start of the proof")


def _reverse_inputs(attempt: Attempt) -> Iterator[Attempt]:
    text = "the public inputs are in reverse order; give them as main declares them, and its results last"
    yield replace(attempt, inputs=attempt.inputs[::-1]).noting("inputs-reversed", text)


def _swap_input_bytes(attempt: Attempt) -> Iterator[Attempt]:
    if max(attempt.inputs, default=0) >= 2**256:
        return
    swapped = [int.from_bytes(x.to_bytes(WORD, "big"), "little") for x in attempt.inputs]
    text = "the public inputs are in the other byte order, little-endian; write each as a big-endian word"
    yield replace(attempt, inputs=swapped).noting("inputs-byte-order", text)


_OF_SIZE: list[Mend] = [_unframe_key, _unframe_proof, _convert_key, _take_inputs_off, _move_pairing_words]
_OF_VALUE: list[Mend] = [_reverse_inputs, _swap_input_bytes]


def _combinations(attempts: Sequence[Attempt], mends: Sequence[Mend]) -> list[Attempt]:
    """With each mistake undone or not, the fewest first, and no claim twice."""
    found = list(attempts)
    for mend in mends:
        found += [mended for attempt in found for mended in mend(attempt)]
    distinct: dict[tuple[bytes, tuple[int, ...], bytes], Attempt] = {}
    for attempt in sorted(found, key=lambda each: len(each.undone)):
        distinct.setdefault((attempt.key, tuple(attempt.inputs), attempt.proof), attempt)
    return list(distinct.values())


def with_fitting_sizes(attempt: Attempt) -> list[Attempt]:
    return [each for each in _combinations([attempt], _OF_SIZE) if each.sizes_fit()]


def first_that_verifies(attempts: Sequence[Attempt]) -> Attempt | None:
    for attempt in _combinations(attempts, _OF_VALUE)[:MAX_TRIES]:
        broken = attempt.broken_requirement()
        if broken is None:
            return attempt
        if broken != "ultrahonk.opening":  # The first check that a setup takes part in.
            continue
        for other in _under_other_setups(attempt):
            if other.broken_requirement() is None:
                return other
    return None


def _under_other_setups(attempt: Attempt) -> Iterator[Attempt]:
    test_setup = setups.shipped_test_setup()
    if attempt.setup.tau != AZTEC.tau:
        text = "the proof was made with Aztec's setup, not with that of --srs; leave --srs out"
        yield replace(attempt, setup=AZTEC).noting("other-setup", text)
    if attempt.setup.tau != test_setup.tau:
        text = (
            "the proof was made with zkauth's test setup, under which anyone can forge proofs; give that"
            " setup with --srs DIR, or prove again with Aztec's"
        )
        yield replace(attempt, setup=test_setup).noting("other-setup", text)
