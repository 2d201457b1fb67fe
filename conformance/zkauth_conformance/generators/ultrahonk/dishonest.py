"""Well-formed proofs on Aztec's setup, each from a prover that cheats in one step."""

from dataclasses import replace
from functools import partial

from zkauth.primitives.bn254 import G1
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import SeededGenerator
from zkauth.proofs.ultrahonk.transcript import point_from, point_words
from zkauth_conformance.generators.ultrahonk import cheats, edits, unanchored
from zkauth_conformance.generators.ultrahonk.forging import Edit, Plan
from zkauth_conformance.generators.ultrahonk.honest import (
    DEFERRED,
    GATES,
    NEW,
    OLD,
    OLD_GATES,
    SMALL_K,
    Base,
    Bases,
)
from zkauth_conformance.operations.ultrahonk import Claim

PLACES = {"first": 0, "middle": 1, "last": -1}
"""In a list of at least three."""
FALSE_GATE = "lookup"
SUBRELATIONS_IN_4 = (
    *("arithmetic-1", "arithmetic-2", "permutation-1", "permutation-2", "lookup-1", "lookup-2", "lookup-3"),
    *("range-4", "elliptic-2", "memory-6", "non-native-1", "external-4", "internal-4"),
)
"""All of the relations whose order differs in 4.0.4, and the last of each other."""
UNHASHED_IN_4 = "key", "shplonk"
UNHASHED_IN_5 = (
    *("key", "inputs", "pairing_words", "w_1", "w_2", "w_3", "counts", "tags", "inverses"),
    *("libra_g", "libra_a", "evaluations", "shplonk"),
)
"""With those on the test setup, these are all the messages."""


def _without(base: Base, name: str) -> None:
    forge = partial(cheats.without, name)
    base.forged(f"without-{name}", "relations", f"Only `{name}` fails.", forge, cheats.fault_for(name))


def _subrelations() -> None:
    for name in cheats.SUBRELATIONS:
        kind = name.rpartition("-")[0]
        _without(NEW.masked if name == cheats.NEEDS_DISABLED_ROWS else GATES.get(kind, NEW.plain), name)
    for name in SUBRELATIONS_IN_4:
        _without(OLD_GATES, name)


def _unhashed(base: Base, label: str) -> None:
    why = f"The prover's transcript leaves out `{label}`."
    base.forged(f"{label}-not-absorbed", cheats.UNHASHED[label], why, partial(cheats.not_hashing, label))


def _false_round(base: Base, name: str, i: int) -> None:
    why = f"A gate is false. The rounds before round {i} are moved to meet their targets, so only it fails."
    base.forged(name, "sumcheck-round", why, partial(cheats.hiding_until, i), FALSE_GATE)


def _false_final_value(base: Base, name: str) -> None:
    why = "A gate is false. Every round is moved to meet its target, so only the last comparison fails."
    base.forged(name, "relations", why, partial(cheats.hiding_until, None), FALSE_GATE)


def _sumcheck() -> None:
    _false_round(NEW.plain, "first-round-false", 0)
    _false_round(NEW.plain, "middle-round-false", SMALL_K // 2)
    _false_round(NEW.plain, "last-round-false", SMALL_K - 1)
    _false_round(NEW.masked, "zk-first-round-false", 0)
    _false_round(NEW.masked, "zk-last-round-false", SMALL_K - 1)
    _false_round(NEW.split_masked, "first-padding-round-false", SMALL_K)
    _false_round(NEW.split, "last-padding-round-false", 24)
    _false_final_value(NEW.plain, "final-value-false")
    _false_final_value(NEW.masked, "zk-final-value-false")

    _false_round(OLD.plain, "first-round-false", 0)
    _false_round(OLD.masked, "middle-round-false", SMALL_K // 2)
    _false_round(OLD.split_masked, "last-checked-round-false", SMALL_K - 1)
    _false_round(OLD.split, "last-padding-round-false", 27)
    _false_final_value(OLD.masked, "zk-final-value-false")


def _sent(base: Base, name: str, id: str, why: str, message: str, edit: Edit) -> None:
    base.forged(name, id, why, lambda plan: edits.sending(plan, message, edit))


def _folds() -> None:
    for place, i in {"first": 1, "middle": 2, "last": SMALL_K - 1}.items():
        why = f"`fold[{i}]` commits to another polynomial."
        _sent(NEW.plain, f"{place}-fold-false", "opening", why, f"fold[{i}]", edits.other_point)
    for place, i in {"first": 0, "last": -1}.items():
        why = f"The {place} of `negatives` is 1 more."
        _sent(NEW.plain, f"{place}-negative-false", "opening", why, "negatives", edits.other_element(i))
    why = "The last of the folds that pad the proof commits to another polynomial."
    _sent(NEW.split_masked, "padding-fold-false", "opening", why, "fold[24]", edits.other_point)
    why = "The last fold that is not padding commits to another polynomial."
    _sent(OLD.split_masked, "last-fold-false", "opening", why, f"fold[{SMALL_K - 1}]", edits.other_point)


def _openings(bases: Bases) -> None:
    why = "The value of `mask`, which no relation reads, is 1 more."
    _sent(bases.masked, "mask-value-false", "opening", why, "evaluations", edits.other_element(0))
    bases.masked.forged(
        "false-libra-quotient",
        "libra",
        "Libra's quotient is 1, and opens correctly.",
        lambda plan: plan.forge(Libra=cheats.NoQuotient),
    )


def _false_input(base: Base, place: str) -> None:
    why = f"The {place} public input is claimed to be 1 more than its cell."
    edit = edits.other_element(PLACES[place])
    base.forged(
        f"{place}-input-false", "sumcheck-round", why, lambda plan: replace(plan, inputs=edit).forge()
    )


def _false_pairing(base: Base, name: str, why: str, edit: Edit) -> None:
    base.forged(name, "pairing-words", why, lambda plan: edits.with_pairing_words(plan, edit))


def _negating(words: list[int]) -> list[int]:
    return [*words[:4], *point_words(G1.negate(point_from(words[4:])), 4)]


def _unanchored(plan: Plan) -> Claim:
    honest = plan.forge()
    inputs = [*map(F.decode, honest.inputs)]
    _, proof = unanchored.forge(plan.key(), inputs, "5.0.0", SeededGenerator(honest.proof))
    return honest.but(proof=proof)


_subrelations()
_sumcheck()
_folds()
_openings(NEW)
_openings(OLD)
for _label in UNHASHED_IN_5:
    _unhashed(NEW.masked, _label)
for _label in UNHASHED_IN_4:
    _unhashed(OLD.masked, _label)
for _place in PLACES:
    _false_input(NEW.plain, _place)
for _base in (DEFERRED, OLD_GATES):
    _false_pairing(_base, "false-pairing-words", "P₁ is negated, and all else holds.", _negating)
_sent(NEW.plain, "other-quotient", "opening", "W is another point.", "kzg", edits.other_point)
_sent(
    NEW.masked,
    "libra-sum-near",
    "sumcheck-round",
    "Libra's sum is 2^64 more, so the first round misses its target in neither the first nor the last bytes.",
    "libra_sum",
    edits.plus(2**64),
)
_false_pairing(
    DEFERRED, "first-pairing-point-zero", "Only P₀ is the identity.", lambda w: [0, 0, 0, 0, *w[4:]]
)
_false_pairing(
    DEFERRED, "second-pairing-point-zero", "Only P₁ is the identity.", lambda w: [*w[:4], 0, 0, 0, 0]
)
NEW.masked.forged(
    "libra-sum-unanchored",
    "opening",
    "A proof with no witness. Libra's running sum does not start at 0, which only its opening at 1 shows.",
    _unanchored,
)
