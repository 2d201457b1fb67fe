"""Keys, public inputs and proofs on Aztec's setup that are true, but not in the form that is allowed.

A lenient verifier hashes a second spelling either as it is given, or after it has reduced it. The prover has
to do the same, so such cases come in both kinds.
"""

from dataclasses import replace
from functools import partial
from itertools import count

from zkauth.primitives.bn254 import BASE
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.proofs.ultrahonk.flavours import FIXED, PAIRING_WORDS
from zkauth.proofs.ultrahonk.transcript import point_words
from zkauth_conformance.generators.field import plus_p
from zkauth_conformance.generators.ultrahonk import edits
from zkauth_conformance.generators.ultrahonk.dishonest import PLACES
from zkauth_conformance.generators.ultrahonk.edits import borrowing, plus, split_plus
from zkauth_conformance.generators.ultrahonk.forging import Edit, Plan
from zkauth_conformance.generators.ultrahonk.honest import (
    DEFERRED,
    EXTREMES,
    LARGEST,
    NEW,
    OLD,
    SMALL_K,
    SMALLEST,
    Base,
    empty_circuit,
    with_extreme_inputs,
)
from zkauth_conformance.operations.ultrahonk import Claim

CANONICAL = "field.canonical"
ON_CURVE = "curve.on-curve"
AS_GIVEN = "The prover hashes it as it is given."
REDUCED = "The prover hashes the honest spelling."

SCALARS = {
    "pairing-word": ("pairing_words", 0),
    "libra-sum": ("libra_sum", 0),
    "first-round": ("round[0]", 0),
    "middle-round": (f"round[{SMALL_K // 2}]", 4),
    "last-round": (f"round[{SMALL_K - 1}]", -1),
    "evaluation": ("evaluations", 20),
    "libra-value": ("libra_value", 0),
    "negative": ("negatives", 0),
    "libra-opening": ("libra_openings", -1),
}
"""A word of each message of scalars."""
POINTS = "mask", "w_1", "tags", "z", "libra_g", "libra_q", "fold[2]", "shplonk", "kzg"
"""One of each run of points in a proof."""


def _as_given(base: Base, name: str, id: str, what: str, message: str, edit: Edit) -> None:
    base.forged(name, id, f"{what} {AS_GIVEN}", lambda plan: edits.sending(plan, message, edit))


def _reduced(base: Base, name: str, id: str, what: str, message: str, edit: Edit) -> None:
    base.edited(f"{name}-reduced", id, f"{what} {REDUCED}", lambda c: edits.afterwards(c, message, edit))


def _key_as_given(base: Base, name: str, id: str, what: str, edit: Edit) -> None:
    base.forged(name, id, f"{what} {AS_GIVEN}", lambda plan: replace(plan, key_words=edit).forge())


def _key_reduced(base: Base, name: str, id: str, what: str, edit: Edit) -> None:
    base.edited(f"{name}-reduced", id, f"{what} {REDUCED}", lambda claim: edits.in_key(claim, edit))


def _scalars() -> None:
    for name, (message, index) in SCALARS.items():
        fault = f"{name}-plus-p", CANONICAL, f"A word of `{message}` is p more.", message, plus(F.p, index)
        if name != "middle-round":
            _as_given(NEW.masked, *fault)
        if name in ("middle-round", "evaluation"):
            _reduced(NEW.masked, *fault)
        if name == "evaluation":
            _reduced(OLD.masked, *fault)


def _points() -> None:
    for i, message in enumerate(POINTS):
        name = message.partition("[")[0]
        coordinate = i % 2
        which = f"The {'xy'[coordinate]} of `{message}`"
        unreduced = f"{name}-plus-p", CANONICAL, f"{which} is p more.", message, plus(BASE.p, coordinate)
        borrowed = f"{name}-limb-borrowed", "limbs", f"{which} has a low word of 137 bits.", message
        _as_given(NEW.masked, *unreduced)
        _as_given(NEW.split_masked, *borrowed, borrowing(2 * coordinate))
        if message == "w_1":
            _reduced(NEW.masked, *unreduced)
            _reduced(NEW.split_masked, *borrowed, borrowing(2 * coordinate))
            _reduced(OLD.masked, *unreduced)
    for name, what, edit in (
        ("split-plus-p", "The split x of W is p more.", split_plus(BASE.p, 0)),
        ("split-overflows", "The split y of W is 2^256 more.", split_plus(2**256, 2)),
    ):
        _as_given(NEW.split, name, CANONICAL, what, "kzg", edit)
    what = "The identity, as `counts`, is spelled (p, 0)."
    _as_given(EXTREMES, "identity-as-p", CANONICAL, what, "counts", plus(BASE.p))
    what = "A fold that is padding, and so may be any point, has an x whose low word is exactly 2^136."
    _as_given(OLD.split_masked, "limb-on-bound", "limbs", what, "fold[27]", _with_limb_on_bound)


def _with_limb_on_bound(honest: list[int]) -> list[int]:
    for high in count(1):
        x = high << 136
        y = BASE.root(x**3 + 3)
        if (y * y - x**3 - 3) % BASE.p == 0:
            break
    return borrowing(0)(point_words((x, y), 4))


def _off_curve() -> None:
    """The formulas for addition give (1, 0) the order 2, and its pairing with any point is 1.

    Among the zeros of the empty circuit it meets no other point, so a verifier that lets it in accepts.
    """
    why = "is (1, 0), which adds nothing to a pairing, and every other point is the identity."

    def in_proof(message: str) -> None:
        zk = message.startswith(("mask", "libra"))
        SMALLEST.edited(
            f"{message.partition('[')[0]}-off-curve",
            ON_CURVE,
            f"`{message}` {why}",
            lambda _: edits.afterwards(empty_circuit(3, PAIRING_WORDS, zk), message, plus(1)),
        )

    for message in POINTS:
        in_proof(message)
    for place, index in {"first": 3, "last": -2}.items():
        what = f"The key's {place} point {why}"
        SMALLEST.edited(
            f"key-{place}-point-off-curve", ON_CURVE, what, partial(edits.in_key, edit=plus(1, index))
        )
    OLD.split_masked.forged(
        "padding-fold-off-curve",
        ON_CURVE,
        "A fold that is padding, and takes no part in the opening, is (1, 0). The next is the generator.",
        lambda plan: edits.sending_several(plan, {"fold[9]": plus(1), "fold[10]": edits.other_point}),
    )
    for base in (NEW.masked, OLD.masked):
        _as_given(
            base, "w_2-off-curve", ON_CURVE, "In a real proof, the x of `w_2` is 1 more.", "w_2", plus(1)
        )


def _pairing_points() -> None:
    def declare(name: str, id: str, why: str, edit: Edit) -> None:
        DEFERRED.forged(name, id, why, lambda plan: edits.with_pairing_words(plan, edit))

    for place, coordinate, low in (("first", "x of P₀", 0), ("second", "y of P₁", 6)):
        name = f"{place}-pairing-point"
        declare(f"{name}-plus-p", CANONICAL, f"The {coordinate} is p more.", split_plus(BASE.p, low))
        declare(
            f"{name}-limb-borrowed", "limbs", f"The {coordinate} has a low word of 137 bits.", borrowing(low)
        )
    why = "is (1, 0), which adds nothing to a pairing, and the other point is the identity."
    declare("first-pairing-point-off-curve", ON_CURVE, f"P₀ {why}", lambda _: [1, 0, 0, 0, 0, 0, 0, 0])
    declare("second-pairing-point-off-curve", ON_CURVE, f"P₁ {why}", lambda _: [0, 0, 0, 0, 1, 0, 0, 0])


def _key_points() -> None:
    for place, column in {"first": 0, "middle": FIXED.index("table_1"), "last": len(FIXED) - 1}.items():
        what = f"The key's {place} point has an x that is p more."
        x = 3 + 4 * column
        _key_reduced(NEW.split, f"key-{place}-point-plus-p", CANONICAL, what, split_plus(BASE.p, x))
    what = "The key's first point has a y that is p more."
    _key_as_given(NEW.plain, "key-first-point-plus-p", CANONICAL, what, plus(BASE.p, 4))
    borrowed = "key-limb-borrowed", "limbs", "The key's first x has a low word of 137 bits.", borrowing(3)
    _key_as_given(NEW.split, *borrowed)
    what = "The key's point for `table_4` has a y with a low word of 137 bits."
    _key_reduced(NEW.split, "key-limb-borrowed", "limbs", what, borrowing(5 + 4 * FIXED.index("table_4")))


def _key_header() -> None:
    for i, (word, id) in enumerate({"k": "key-form", "inputs": "key-form", "offset": "version"}.items()):
        what = f"The key's word {i} is 2^64 more, which a machine's integer drops."
        _key_as_given(NEW.plain, f"key-{word}-wraps", id, what, plus(2**64, i))
    _key_reduced(NEW.split, "key-k-wraps", "key-form", "The key's k is 2^64 more.", plus(2**64))
    LARGEST.forged("k-26", "key-form", "2^26 rows.", lambda plan: replace(plan, header={"k": 26}).forge())
    SMALLEST.edited("k-2", "key-form", "Four rows.", lambda _: empty_circuit(2, PAIRING_WORDS))
    SMALLEST.edited(
        "key-inputs-7", "key-form", "Fewer than the pairing words.", lambda _: empty_circuit(3, 7)
    )
    SMALLEST.edited("key-inputs-9", "key-form", "More inputs than rows.", lambda _: empty_circuit(3, 9))
    OLD.plain.forged(
        "offset-0",
        "version",
        "The key says that its inputs start on row 0.",
        lambda plan: replace(plan, header={"offset": 0}).forge(),
    )


def _counting(plan: Plan, more: int) -> Claim:
    """The key counts more public inputs than the circuit has, and than are given."""
    return replace(plan, header={"inputs": len(plan.task.public) + PAIRING_WORDS + more}).forge()


def _input_plus_p(base: Base, place: str, as_given: bool) -> None:
    index = PLACES[place]
    name = f"{place}-input-plus-p"
    what = f"The {place} public input is p more."

    def respelled(claim: Claim) -> Claim:
        inputs = list(claim.inputs)
        inputs[index] = plus_p(inputs[index])
        return claim.but(inputs=inputs)

    if as_given:
        edit = plus(F.p, index)
        base.forged(name, "inputs", f"{what} {AS_GIVEN}", lambda plan: replace(plan, inputs=edit).forge())
    base.edited(f"{name}-reduced", "inputs", f"{what} {REDUCED}", respelled)


def _input_counts() -> None:
    NEW.plain.forged("input-missing", "inputs", "The key counts one more.", lambda plan: _counting(plan, 1))
    NEW.plain.forged("input-extra", "inputs", "The key counts one fewer.", lambda plan: _counting(plan, -1))


def _cut_or_extended() -> None:
    for base in (NEW.plain, OLD.plain):
        base.edited("padded", "proof-length", "A word follows.", lambda c: c.but(proof=c.proof + bytes(32)))
    NEW.split.edited(
        "key-padded", "key-form", "A word follows the key.", lambda c: c.but(key=c.key + bytes(32))
    )
    NEW.masked.edited("zk-padded", "proof-length", "A byte follows.", lambda c: c.but(proof=c.proof + b"\0"))
    NEW.masked.edited(
        "zk-cut", "proof-length", "The last word is missing.", lambda c: c.but(proof=c.proof[:-32])
    )
    NEW.plain.edited(
        "input-appended", "inputs", "A 0 follows the inputs.", lambda c: c.but(inputs=[*c.inputs, bytes(32)])
    )
    NEW.split.edited(
        "key-byte-added", "key-form", "A byte follows the key.", lambda c: c.but(key=c.key + b"\0")
    )
    why = "Its last byte, which is 0, is missing."
    NEW.plain.edited("key-byte-cut", "key-form", why, lambda c: c.but(key=c.key[:-1]))
    SMALLEST.edited("byte-cut", "proof-length", why, lambda c: c.but(proof=c.proof[:-1]))
    OLD.plain.edited(
        "version-3", "version", "Sixteen pairing words.", lambda c: c.but(proof=bytes(256) + c.proof)
    )


_scalars()
_points()
_off_curve()
_pairing_points()
_key_points()
_key_header()
for _place in PLACES:
    _input_plus_p(NEW.plain, _place, as_given=_place != "middle")
_input_plus_p(OLD.plain, "last", as_given=False)
EXTREMES.forged(
    "input-p",
    "inputs",
    f"p in place of 0. {AS_GIVEN}",
    lambda plan: replace(with_extreme_inputs(plan), inputs=plus(F.p)).forge(),
)
_input_counts()
_cut_or_extended()
