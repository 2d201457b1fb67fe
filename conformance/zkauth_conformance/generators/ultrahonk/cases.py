"""On the test setup: seeded proofs in the four flavours, and what a prover or a verifier must refuse."""

from collections.abc import Callable
from typing import Literal

from zkauth.primitives import bn254
from zkauth.primitives.bn254 import BASE, G1
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import Randomness
from zkauth.proofs.ultrahonk import Flavour
from zkauth.proofs.ultrahonk.columns import wire_columns
from zkauth.proofs.ultrahonk.flavours import PAIRING_WORDS
from zkauth.proofs.ultrahonk.keys import rows_of
from zkauth.proofs.ultrahonk.relations import RELATIONS
from zkauth_conformance.generators.drawing import until
from zkauth_conformance.generators.field import plus_p
from zkauth_conformance.generators.ultrahonk import cheats, unanchored
from zkauth_conformance.generators.ultrahonk.circuit import KINDS, some_task
from zkauth_conformance.generators.ultrahonk.designs import Design, keccak
from zkauth_conformance.generators.ultrahonk.edits import plus
from zkauth_conformance.generators.ultrahonk.forging import Plan, key_of
from zkauth_conformance.generators.ultrahonk.honest import FORMAT, empty_circuit
from zkauth_conformance.operations.field import decoded
from zkauth_conformance.operations.ultrahonk import Claim, Task, prove, verify
from zkauth_conformance.vectors.recipes import Recipe, accepts, rejects

UNHASHED = (
    "key",
    "inputs",
    "pairing_words",
    "w_4",
    "z",
    "round",
    "evaluations",
    "fold",
    "negatives",
    "shplonk",
)
UNHASHED_ZK = "mask", "libra_sum", "libra_value", "libra_q", "libra_openings"


def _flavour(hash: Literal["keccak", "poseidon2"], zk: bool) -> tuple[Recipe[Task], Recipe[Claim]]:
    name, why = hash + "-zk" * zk, "Every kind of gate, public inputs, and a deferred pairing."
    cited = ["ultrahonk.proof", "ultrahonk.trace", *["ultrahonk.blinding"] * zk, *FORMAT]
    features = Design(Flavour(hash, zk), KINDS, deferred=True).features()
    proving = accepts(prove, *cited, name=name, why=why, features=features)
    task = proving(lambda r: some_task(r, "", hash, zk))
    verifying = accepts(verify, *FORMAT, name=name, why=why, like=task, features=features, setup="test")
    return task, verifying(lambda r: Plan(task.draw(r)).forge())


plain_task, plain = _flavour("keccak", zk=False)
_, masked = _flavour("keccak", zk=True)
_, split = _flavour("poseidon2", zk=False)
_flavour("poseidon2", zk=True)


@rejects("ultrahonk.witness-valid", base=plain_task)
def false_gate(case: Task, randomness: Randomness) -> Task:
    """A product is off by one."""
    return some_task(randomness, "arithmetic-1")


@rejects("ultrahonk.witness-valid", base=plain_task)
def short_witness(case: Task, randomness: Randomness) -> Task:
    """The last variable, which is 0, has no value."""
    return case.but(witness=case.witness[:-1])


@rejects("ultrahonk.setup-size", base=plain_task)
def short_setup(case: Task, randomness: Randomness) -> Task:
    """The setup has 63 points for 64 rows."""
    return case.but(setup=case.setup.but(powers=case.setup.powers[: 64 * 63]))


_BARE = Design(keccak(), inputs=0, setup="test")
_LOOKUPS = Design(keccak(zk=True), ["lookup"], inputs=0, setup="test")


@accepts(prove, "ultrahonk.proof", "ultrahonk.trace", features=_BARE.features())
def leading_zero(randomness: Randomness) -> Task:
    """Sixteen rows, no public input, and a setup of sixteen points. `w_1` starts with a zero byte."""

    def draw() -> Task:
        task = _BARE.plan(randomness).task
        return task.but(setup=task.setup.but(powers=task.setup.powers[: 64 * 16]))

    def starts_with_zero(task: Task) -> bool:
        wires = wire_columns(rows_of(task.circuit()), decoded(F, task.witness), 16)
        return bn254.encode(G1, task.setup.setup().commit(wires["w_1"]))[0] == 0

    return until(draw, starts_with_zero)


@accepts(prove, "ultrahonk.proof", "ultrahonk.trace", features=_LOOKUPS.features())
def table_longer_than_gates(randomness: Randomness) -> Task:
    """Two lookups and no public input, so that the table has the last row."""
    return _LOOKUPS.plan(randomness).task


@rejects("ultrahonk.witness-valid", base=table_longer_than_gates)
def false_lookup(case: Task, randomness: Randomness) -> Task:
    """An entry that is looked up is not in the table."""
    return _LOOKUPS.plan(randomness, "lookup").task


@rejects("ultrahonk.setup-size", base=table_longer_than_gates)
def setup_short_for_libra(case: Task, randomness: Randomness) -> Task:
    """The setup has 258 points, and Libra's running sum has 259 coefficients."""
    return case.but(setup=case.setup.but(powers=case.setup.powers[: 64 * 258]))


def _false_last_subrelation(kind: str) -> None:
    name = f"{kind}-{RELATIONS[kind][1]}"
    rejects("ultrahonk.witness-valid", base=plain_task, name=f"false-{name}", why=f"Only `{name}` fails.")(
        lambda _, randomness: some_task(randomness, name)
    )


for _kind in ("range", "memory", "internal"):
    _false_last_subrelation(_kind)


def _forged(
    name: str, requirement: str, why: str, make: Callable[[Randomness], Claim], zk: bool = False
) -> None:
    rejects(f"ultrahonk.{requirement}", base=masked if zk else plain, name=name, why=why)(
        lambda _, r: make(r)
    )


def _without(name: str) -> None:
    zk = name == cheats.NEEDS_DISABLED_ROWS

    def make(randomness: Randomness) -> Claim:
        return cheats.without(name, Plan(some_task(randomness, cheats.fault_for(name), zk=zk)))

    _forged(f"without-{name}", "relations", f"Only `{name}` fails.", make, zk)


def _unhashed(label: str) -> None:
    def make(randomness: Randomness) -> Claim:
        return cheats.not_hashing(label, Plan(some_task(randomness, zk=label in UNHASHED_ZK)))

    late = {"libra_q": "libra", "libra_value": "libra"} | dict.fromkeys(
        ("evaluations", "fold", "negatives", "shplonk", "libra_openings"), "opening"
    )
    why = f"The prover's transcript leaves out `{label}`."
    _forged(f"{label}-not-absorbed", late.get(label, "sumcheck-round"), why, make, label in UNHASHED_ZK)


for _name in cheats.SUBRELATIONS:
    _without(_name)
for _name in (*UNHASHED, *UNHASHED_ZK):
    _unhashed(_name)


def _bare(randomness: Randomness, public: list[int]) -> Task:
    return some_task(randomness).but(gates=[], table=[], public=public, pairing_words=[0] * 8)


@accepts(
    verify, "ultrahonk.inputs", "ultrahonk.pairing-words", features=Design(keccak()).features(), setup="test"
)
def input_zero(randomness: Randomness) -> Claim:
    """The one public input is 0, and nothing is deferred."""
    return Plan(_bare(randomness, [0])).forge()


@accepts(verify, "ultrahonk.key-form", features=Design(keccak(), inputs=0).features(), setup="test")
def smallest(randomness: Randomness) -> Claim:
    """Sixteen rows and no public input. Most of the key's points are the identity."""
    return Plan(_bare(randomness, [])).forge()


def _under_key(randomness: Randomness, **header: int) -> Claim:
    return Plan(some_task(randomness), header=header).forge()


_forged(
    "false-sum",
    "sumcheck-round",
    "A gate is false, and the rounds are honest.",
    lambda r: Plan(some_task(r, "arithmetic-1")).forge(),
)
_forged(
    "false-libra-quotient",
    "libra",
    "The quotient is 1, and opens correctly.",
    lambda r: Plan(some_task(r, zk=True)).forge(Libra=cheats.NoQuotient),
    zk=True,
)
_forged(
    "false-pairing-words",
    "pairing-words",
    "The deferred pairing fails, and all else holds.",
    lambda r: Plan(some_task(r, "pairing")).forge(),
)
_forged(
    "input-plus-p", "inputs", "It is hashed as given.", lambda r: Plan(some_task(r), inputs=plus(F.p)).forge()
)
_forged("input-missing", "inputs", "The key counts one more.", lambda r: _under_key(r, inputs=11))
_forged("input-extra", "inputs", "The key counts one fewer.", lambda r: _under_key(r, inputs=9))
_forged("input-p", "inputs", "p in place of 0.", lambda r: Plan(_bare(r, [0]), inputs=plus(F.p)).forge())
_forged("other-offset", "version", "The key's inputs start on row 2.", lambda r: _under_key(r, offset=2))


@rejects("ultrahonk.opening", "ultrahonk.claims", base=masked)
def libra_sum_unanchored(case: Claim, randomness: Randomness) -> Claim:
    """A proof with no witness. Libra's running sum does not start at 0, which only its opening at 1 shows."""
    key, inputs = key_of(some_task(randomness, zk=True)), [*map(F.decode, case.inputs)]
    return case.but(proof=unanchored.forge(key, inputs, "5.0.0", randomness)[1])


def _edited(
    name: str, id: str, why: str, edit: Callable[[Claim], dict[str, object]], base: Recipe[Claim] = plain
) -> None:
    rejects(id, base=base, name=name, why=why)(lambda case, _: case.but(**edit(case)))


def _borrowing(case: Claim) -> dict[str, object]:
    low, high = F.decode_all(case.proof[-64:])
    return {"proof": case.proof[:-64] + F.encode(low + 2**136, high - 1)}


_edited(
    "other-quotient",
    "ultrahonk.opening",
    "W is the generator.",
    lambda c: {"proof": c.proof[:-64] + F.encode(1, 2)},
)
_edited(
    "inputs-swapped",
    "ultrahonk.sumcheck-round",
    "Two inputs change places.",
    lambda c: {"inputs": c.inputs[::-1]},
)
_edited("padded", "ultrahonk.proof-length", "A word follows.", lambda c: {"proof": c.proof + bytes(32)})
_edited("empty", "ultrahonk.proof-length", "No bytes.", lambda c: {"proof": b""})
_edited("key-padded", "ultrahonk.key-form", "A word follows the key.", lambda c: {"key": c.key + bytes(32)})
_edited("tau-padded", "bn254.length", "A word follows τ.", lambda c: {"tau": c.tau + bytes(32)})
_edited("key-huge", "ultrahonk.key-form", "k = 2^64.", lambda c: {"key": F.encode(2**64) + c.key[32:]})
_edited("limb-borrowed", "ultrahonk.limbs", "A second spelling of W's y.", _borrowing, split)
_edited(
    "point-off-curve", "curve.on-curve", "W is (1, 1).", lambda c: {"proof": c.proof[:-64] + F.encode(1, 1)}
)
_edited(
    "coordinate-plus-p",
    "field.canonical",
    "A second spelling of W's y.",
    lambda c: {"proof": c.proof[:-32] + plus_p(c.proof[-32:], BASE)},
)
_edited(
    "scalar-plus-p",
    "field.canonical",
    "A second spelling of the last of `negatives`.",
    lambda c: {"proof": c.proof[:-160] + plus_p(c.proof[-160:-128]) + c.proof[-128:]},
)
_edited(
    "version-3",
    "ultrahonk.version",
    "Row 1, and sixteen pairing words.",
    lambda c: {"key": c.key[:64] + F.encode(1) + c.key[96:], "proof": bytes(256) + c.proof},
)
_edited(
    "tau-plus-p",
    "field.canonical",
    "A second spelling of the setup's point.",
    lambda c: {"tau": c.tau[:-32] + plus_p(c.tau[-32:], BASE)},
    split,
)


@rejects("curve.on-curve", base=smallest)
def tau_off_curve(case: Claim, randomness: Randomness) -> Claim:
    """The setup's point is (4x, 8y), which has the right order on another curve. The circuit is empty."""
    scaled = [scale * c % BASE.p for scale, c in zip((4, 4, 8, 8), BASE.decode_all(case.tau), strict=True)]
    return empty_circuit(3, PAIRING_WORDS).but(tau=BASE.encode(*scaled))
