"""Setups and seeded proofs."""

from collections.abc import Callable
from dataclasses import replace

from zkauth.primitives import bn254
from zkauth.primitives.bn254 import G1
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import Randomness, SeededGenerator
from zkauth.proofs import groth16
from zkauth.proofs.groth16 import R1cs
from zkauth.proofs.groth16.files import read_key, write_r1cs
from zkauth_conformance.generators.drawing import until
from zkauth_conformance.generators.groth16 import layouts
from zkauth_conformance.generators.groth16.systems import CUBIC, SHAPES, Shape, some_task
from zkauth_conformance.operations.field import decoded
from zkauth_conformance.operations.groth16 import System, Witnessed, prove, setup
from zkauth_conformance.vectors.recipes import Recipe, accepts, rejects

KEYS = "groth16.keys"
PROOF = "groth16.proof"
CUBIC_SHAPE = Shape(private=3, unused=(2,))


@accepts(setup, KEYS, name="cubic", features=CUBIC_SHAPE.features(KEYS))
def cubic_setup(randomness: Randomness) -> System:
    """Three constraints and two public inputs."""
    return System(system=write_r1cs(CUBIC), randomness=randomness(16))


@accepts(setup, KEYS, features=replace(CUBIC_SHAPE, constraints=6).features(KEYS))
def domain_just_overflows(randomness: Randomness) -> System:
    """Six constraints and the three added ones need 16 points, not 8."""
    return System(system=write_r1cs(R1cs(6, 2, [*CUBIC.constraints] * 2)), randomness=randomness(16))


@accepts(setup, KEYS, name="leading-zero", features=CUBIC_SHAPE.features(KEYS))
def alpha_with_zero(randomness: Randomness) -> System:
    """The key's first point starts with a zero byte."""

    def first_byte(seed: bytes) -> int:
        _, alpha = F.draw(SeededGenerator(seed), 2)
        return bn254.encode(G1, G1.multiply(alpha, G1.generator))[0]

    seed = until(lambda: randomness(16), lambda seed: first_byte(seed) == 0)
    return System(system=write_r1cs(CUBIC), randomness=seed)


cubic = accepts(
    prove,
    PROOF,
    "groth16.blinding",
    name="cubic",
    why="A seeded proof.",
    features=CUBIC_SHAPE.features(PROOF),
)(some_task)


@accepts(prove, PROOF, name="leading-zero", features=CUBIC_SHAPE.features(PROOF))
def proof_with_zero(randomness: Randomness) -> Witnessed:
    """The proof starts with a zero byte."""
    task = some_task(randomness)
    key = read_key(task.proving_key)
    bare_a = groth16.prove(key, decoded(F, task.witness), bytes).A

    def first_byte(seed: bytes) -> int:
        (rho,) = F.draw(SeededGenerator(seed), 1)
        return bn254.encode(G1, G1.add(bare_a, G1.multiply(rho, key.delta)))[0]

    return task.but(randomness=until(lambda: randomness(16), lambda seed: first_byte(seed) == 0))


def _shaped(name: str, shape: Shape) -> Recipe[Witnessed]:
    why = f"Public inputs: {shape.inputs}. Private wires: {shape.private}. Constraints: {shape.constraints}."

    @accepts(setup, KEYS, name=f"circuit/{name}", why=why, features=shape.features(KEYS))
    def system(randomness: Randomness) -> System:
        return System(system=write_r1cs(shape.draw(randomness)[0]), randomness=randomness(16))

    return accepts(prove, PROOF, name=f"circuit/{name}", why=why, features=shape.features(PROOF))(shape.task)


_CIRCUITS = {name: _shaped(name, shape) for name, shape in SHAPES.items()}


def _system_laid_out(name: str, layout: layouts.Layout) -> None:
    """`groth16.read` gives only a size, so it is here that a misread file shows."""

    @accepts(setup, KEYS, layouts.LAYOUT, name=f"file/{name}", why=layout.why, features=layout.features)
    def system(randomness: Randomness) -> System:
        content = write_r1cs(Shape().draw(randomness)[0])
        return System(system=layout.arrange(content), randomness=randomness(16))


def _key_laid_out(name: str, layout: layouts.Layout) -> None:
    @accepts(prove, PROOF, layouts.LAYOUT, name=f"file/{name}", why=layout.why, features=layout.features)
    def task(randomness: Randomness) -> Witnessed:
        plain = Shape().task(randomness)
        return plain.but(proving_key=layout.arrange(plain.proving_key))


for _name, _layout in layouts.OF_A_SYSTEM.items():
    _system_laid_out(_name, _layout)
for _name, _layout in layouts.OF_A_KEY.items():
    _key_laid_out(_name, _layout)


def _witness(name: str, why: str, edit: Callable[[list[bytes]], list[bytes]]) -> None:
    declare = rejects("groth16.witness-shape", base=cubic, name=name, why=why)
    declare(lambda case, _: case.but(witness=edit(case.witness)))


_witness("extra-wire", "The witness is for a larger system.", lambda wires: [*wires, bytes(32)])
_witness("missing-wire", "The last value is left out.", lambda wires: wires[:-1])
_witness("constant-not-one", "Wire 0 is 0.", lambda wires: [bytes(32), *wires[1:]])
_witness("constant-two", "Wire 0 is 2.", lambda wires: [F.encode(2), *wires[1:]])


@rejects("groth16.witness-shape", base=_CIRCUITS["unused-wires"])
def missing_unused_wire(case: Witnessed, randomness: Randomness) -> Witnessed:
    """The last value is left out, and no constraint needs it."""
    return case.but(witness=case.witness[:-1])
