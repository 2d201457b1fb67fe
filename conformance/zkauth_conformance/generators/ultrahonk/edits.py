"""Changing words of a key or a proof: before the prover hashes them, or in a finished proof."""

from collections.abc import Mapping, Sequence

from zkauth.primitives.bn254 import G1
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.proofs.ultrahonk import Flavour, VerifyingKey, messages
from zkauth.proofs.ultrahonk.transcript import Writer, point_from, point_words, words_of
from zkauth_conformance.generators.ultrahonk.forging import Edit, Plan
from zkauth_conformance.operations.ultrahonk import Claim


def plus(amount: int, index: int = 0) -> Edit:
    """Add to one word, as an integer."""

    def edit(words: list[int]) -> list[int]:
        changed = list(words)
        changed[index] += amount
        return changed

    return edit


def other_element(index: int = 0) -> Edit:
    """Add 1 to one word, as an element."""
    return lambda words: [word % F.p for word in plus(1, index)(words)]


def other_point(words: list[int]) -> list[int]:
    """Add the generator."""
    return point_words(G1.add(point_from(words), G1.generator), len(words))


def borrowing(index: int) -> Edit:
    """Spell the split coordinate whose low word is at `index` with 2^136 more in it, and 1 less in the next."""
    return lambda words: plus(2**136, index)(plus(-1, index + 1)(words))


def split_plus(amount: int, index: int) -> Edit:
    """Add to the split coordinate whose low word is at `index`."""

    def edit(words: list[int]) -> list[int]:
        high, low = divmod(words[index] + (words[index + 1] << 136) + amount, 2**136)
        return [*words[:index], low, high, *words[index + 2 :]]

    return edit


def sending(plan: Plan, message: str, edit: Edit) -> Claim:
    """The prover sends and hashes the edited message, and goes on with the honest one."""
    return sending_several(plan, {message: edit})


def sending_several(plan: Plan, edits: Mapping[str, Edit]) -> Claim:
    class Editing(Writer):
        def _write(self, name: str, words: Sequence[int]) -> None:
            edit = edits.get(name, list)
            super()._write(name, edit(list(words)))

    return plan.forge(Writer=Editing)


def afterwards(claim: Claim, message: str, edit: Edit) -> Claim:
    """The message is edited in a finished proof, whose challenges are those of the honest one."""
    key = VerifyingKey.decode(claim.key)
    words = words_of(claim.proof)
    start = 0
    for name, size in messages_of(key.flavour_of(claim.proof), key.k).items():
        if name == message:
            words[start : start + size] = edit(words[start : start + size])
        start += size
    return claim.but(proof=F.encode(*words))


def in_key(claim: Claim, edit: Edit) -> Claim:
    """The key is edited after the proof was made."""
    return claim.but(key=F.encode(*edit(words_of(claim.key))))


def with_pairing_words(plan: Plan, edit: Edit) -> Claim:
    """The circuit leaves its pairing words free, so the rest of the proof holds for any."""
    witness = list(plan.task.witness)
    variables = plan.key().circuit.pairing_words
    for variable, word in zip(variables, edit([F.decode(witness[v]) for v in variables]), strict=True):
        witness[variable] = F.encode(word)
    return Plan(plan.task.but(witness=witness), plan.version).forge()


def messages_of(flavour: Flavour, k: int) -> dict[str, int]:
    """The number of words in each message of a proof, in order."""
    return {message.name: message.size for message in messages.messages_of(flavour, k)}
