"""Valid proofs on Aztec's setup, the only one that Barretenberg can load, in each version."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import Randomness
from zkauth.proofs.ultrahonk import AZTEC, Flavour, VerifyingKey
from zkauth.proofs.ultrahonk.flavours import FIXED, PAIRING_WORDS
from zkauth.proofs.ultrahonk.versions import VERSIONS, Release
from zkauth_conformance.generators.ultrahonk.circuit import KINDS
from zkauth_conformance.generators.ultrahonk.designs import REQUIREMENTS, Design, keccak
from zkauth_conformance.generators.ultrahonk.forging import Plan
from zkauth_conformance.operations.ultrahonk import Claim, SetupFields, verify
from zkauth_conformance.vectors.recipes import Recipe, accepts, rejects

FORMAT = [
    f"ultrahonk.{id}"
    for id in ("columns", "transcript", "message-order", "delta", "subrelations", "batching", "claims")
]
FOLDERS: dict[Release, str] = {
    "5.0.0": "aztec-5",
    "4.0.4": "aztec-4",
    "3.0.3": "aztec-3",
    "3.0.0-nightly": "aztec-3",
}
SMALL_K = 5
"""That of the circuits on which most faults are made, whatever is drawn."""


@dataclass(frozen=True)
class Base:
    """A valid case, from which rejections are made under the same key."""

    design: Design
    recipe: Recipe[Claim]

    def forged(self, name: str, id: str, why: str, make: Callable[[Plan], Claim], fault: str = "") -> None:
        """Declare a case that is proved anew, with that fault in its witness."""
        self._rejects(name, id, why, lambda _, randomness: make(self.design.plan(randomness, fault)))

    def edited(self, name: str, id: str, why: str, edit: Callable[[Claim], Claim]) -> None:
        """Declare a case that is made from the finished proof."""
        self._rejects(name, id, why, lambda claim, _: edit(claim))

    def _rejects(self, name: str, id: str, why: str, make: Callable[[Claim, Randomness], Claim]) -> None:
        requirement = id if "." in id else f"ultrahonk.{id}"
        folder = FOLDERS[self.design.flavour.version]
        rejects(requirement, base=self.recipe, name=f"{folder}/{name}", why=why)(make)


def _valid(name: str, why: str, design: Design, make: Callable[[Plan], Claim] = Plan.forge) -> Base:
    flavour = design.flavour
    cited = [f"ultrahonk.{REQUIREMENTS[flavour.version]}", *FORMAT] if flavour.old else FORMAT
    declare = accepts(
        verify,
        *cited,
        name=f"{FOLDERS[flavour.version]}/{name}",
        why=why,
        features=design.features(),
        setup="aztec",
    )
    return Base(design, declare(lambda randomness: make(design.plan(randomness))))


@dataclass(frozen=True)
class Bases:
    """The small circuits of one version."""

    plain: Base
    """Keccak without zero knowledge."""
    masked: Base
    """Keccak with it."""
    split: Base
    """Poseidon2 without it."""
    split_masked: Base
    """Poseidon2 with it."""


def _bases(version: Release, inputs: int = 3) -> Bases:
    deferred = not VERSIONS[version].defers_identity

    def flavour(hash: Literal["keccak", "poseidon2"], zk: bool) -> Base:
        design = Design(Flavour(hash, zk, version), ["lookup"], inputs, deferred)
        return _valid(hash + "-zk" * zk, "32 rows, with lookups.", design)

    return Bases(
        plain=flavour("keccak", zk=False),
        masked=flavour("keccak", zk=True),
        split=flavour("poseidon2", zk=False),
        split_masked=flavour("poseidon2", zk=True),
    )


def with_extreme_inputs(plan: Plan) -> Plan:
    """Its two public inputs become the least and the greatest element."""
    witness = list(plan.task.witness)
    for variable, value in zip(plan.task.public, (0, F.p - 1), strict=True):
        witness[variable] = F.encode(value)
    return replace(plan, task=plan.task.but(witness=witness))


def empty_circuit(k: int, inputs: int, zk: bool = False) -> Claim:
    """A key whose columns are all 0, with which a proof of zeros holds for any sizes, and any public inputs."""
    flavour = keccak(zk=zk)
    key = VerifyingKey(flavour.hash, k, inputs, flavour.offset, [None] * len(FIXED))
    return Claim(
        key=key.encode(),
        inputs=[F.encode(1)] * (inputs - PAIRING_WORDS),
        proof=bytes(32 * flavour.proof_words(k)),
        tau=SetupFields.of(AZTEC).tau,
    )


NEW = _bases("5.0.0")
OLD = _bases("4.0.4")
THIRD = _bases("3.0.3", inputs=1)

GATES = {
    kind: _valid(f"{kind}-gate", f"The {kind} gate alone.", Design(keccak(), [kind], inputs=1))
    for kind in KINDS
    if kind != "lookup"
}
_EVERY = "Every kind of gate in one circuit, and a deferred pairing."
_valid("every-gate", _EVERY, Design(keccak(zk=True), KINDS, deferred=True))
OLD_GATES = _valid("every-gate", _EVERY, Design(keccak("4.0.4"), KINDS, deferred=True))
_valid("every-gate", _EVERY, Design(keccak("3.0.3"), KINDS, inputs=0, deferred=True))
for _zk in (False, True):
    _valid(
        "early-keccak" + "-zk" * _zk,
        "As the early builds of 3.0.0 prove, with challenges of 128 bits and any `mask` after the sumcheck.",
        Design(keccak("3.0.0-nightly", _zk), inputs=1, deferred=True),
    )
DEFERRED = _valid("pairing-words", "The circuit defers a pairing.", Design(keccak(), deferred=True))

for _bases_of_version in (NEW, OLD):
    _flavour = _bases_of_version.masked.design.flavour
    _valid("no-input", "Sixteen rows, and no public input.", Design(_flavour, inputs=0))
_valid("many-inputs", "Forty public inputs, in 64 rows.", Design(keccak(zk=True), inputs=40))
EXTREMES = _valid(
    "extreme-inputs",
    "The inputs are 0 and −1, and the last of sixteen rows is used.",
    Design(keccak(), inputs=2, spare_rows=1),
    lambda plan: with_extreme_inputs(plan).forge(),
)
LARGEST = _valid("k-25", "2^25 rows, the most that a key may have.", Design(keccak(), ["lookup"], k=25))
SMALLEST = _valid(
    "k-3",
    "The least k, and as many public inputs as rows. Only columns of zeros fit, so every point is the identity.",
    Design(keccak(), inputs=0),
    lambda _: empty_circuit(3, PAIRING_WORDS),
)
