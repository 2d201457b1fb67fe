"""Valid proofs of every shape, and the faults of their public inputs."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import count

from zkauth.primitives.bn254 import BASE, G1, G2
from zkauth.primitives.curve import Point
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import Randomness
from zkauth.proofs.groth16 import Proof
from zkauth.proofs.groth16.files import read_verifying_key
from zkauth_conformance.generators.curve import some_point
from zkauth_conformance.generators.field import plus_p
from zkauth_conformance.generators.groth16.forging import Forger, places, some_scalar
from zkauth_conformance.generators.groth16.systems import SHAPES, some_task
from zkauth_conformance.operations.groth16 import Claim, KeyFields, Witnessed, prove, verify
from zkauth_conformance.vectors.recipes import Recipe, accepts, rejects

EQUATION = "groth16.equation"
COUNT = "groth16.input-count"
RANGE = "groth16.input-range"
ANY = None
"""Stands for an input that is drawn."""


def _proved(task: Witnessed) -> Claim:
    key = read_verifying_key(task.proving_key)
    return Claim(key=KeyFields.of(key), inputs=task.witness[1 : len(key.ic)], proof=prove(task).proof)


def _features(inputs: Sequence[int | None]) -> dict[str, str]:
    present = {
        ("no public input", COUNT): len(inputs) == 0,
        ("one public input", COUNT): len(inputs) == 1,
        ("more than 8 public inputs", EQUATION): len(inputs) > 8,
        ("an input of 0", RANGE): 0 in inputs,
        ("an input of 1", EQUATION): 1 in inputs,
        ("an input of r - 1", RANGE): F.p - 1 in inputs,
    }
    return {name: requirement for (name, requirement), has in present.items() if has}


@accepts(verify, EQUATION)
def honest(randomness: Randomness) -> Claim:
    """A real proof of a cubic equation."""
    return _proved(some_task(randomness))


@accepts(verify, EQUATION, like=honest)
def rerandomised(randomness: Randomness) -> Claim:
    """(-A, -B, C) is as good as the proof that it came from."""
    case = honest.draw(randomness)
    proof = Proof.decode(case.proof)
    return case.but(proof=replace(proof, A=G1.negate(proof.A), B=G2.negate(proof.B)).encode())


def _real(name: str) -> Recipe[Claim]:
    shape = SHAPES[name]
    why = f"A real proof for a system with {shape.inputs} public inputs and {shape.private} private wires."
    declare = accepts(
        verify, EQUATION, name=f"circuit/{name}", why=why, features=_features([ANY] * shape.inputs)
    )
    return declare(lambda randomness: _proved(shape.task(randomness)))


for _name in ("no-inputs", "one-input", "many-inputs", "no-private-wires", "8-rows", "9-rows"):
    _real(_name)
unused = _real("unused-wires")


def _simulated(name: str, why: str, inputs: Sequence[int | None]) -> Recipe[Claim]:
    @accepts(verify, EQUATION, name=name, why=why, features=_features(inputs))
    def simulated(randomness: Randomness) -> Claim:
        values = [some_scalar(randomness) if x is ANY else x for x in inputs]
        return Forger.draw(randomness, values).some_claim(randomness)

    return simulated


no_inputs = _simulated("no-inputs", "The key has one point IC.", [])
edges = _simulated("edge-inputs", "r - 1, 1 and 0.", [F.p - 1, 1, 0])
five = _simulated("five-inputs", "Five inputs.", [ANY] * 5)
many = _simulated("33-inputs", "More inputs than fit a small fixed array.", [ANY] * 33)
zeros = _simulated("zero-inputs", "Every input is 0, so X is the first point IC.", [0] * 4)
_simulated("input-zero", "An input of 0 lies between two others.", [ANY, 0, ANY])
_simulated("input-one", "The first input is 1.", [1, ANY])
_simulated("input-r-minus-1", "The last input is the largest.", [ANY, F.p - 1])
_simulated(
    "short-inputs", "The inputs start with zero bytes, and the last ends with some.", [2, 2**64, 2**240]
)


def _special(
    name: str, feature: str, requirement: str = EQUATION
) -> Callable[[Callable[[Forger, Randomness], Claim]], Recipe[Claim]]:
    """A valid case with two drawn inputs, whose key or proof has one rare feature."""

    def declare(make: Callable[[Forger, Randomness], Claim]) -> Recipe[Claim]:
        @accepts(verify, EQUATION, name=name, why=make.__doc__ or "", features={feature: requirement})
        def special(randomness: Randomness) -> Claim:
            return make(Forger.draw(randomness, F.draw(randomness, 2)), randomness)

        return special

    return declare


@_special("first-ic-identity", "the identity among the points IC")
def first_ic_identity(forger: Forger, randomness: Randomness) -> Claim:
    """The sum X starts from the identity."""
    return forger.with_ic(0, None).some_claim(randomness)


@_special("last-ic-identity", "the identity among the points IC")
def last_ic_identity(forger: Forger, randomness: Randomness) -> Claim:
    """The last term of X is the identity."""
    return forger.with_ic(-1, None).some_claim(randomness)


@_special("equal-terms", "two equal terms in X")
def equal_terms(forger: Forger, randomness: Randomness) -> Claim:
    """The first addition in X is a doubling."""
    return forger.with_ic(0, G1.multiply(forger.inputs[0], forger.ic[1])).some_claim(randomness)


@_special("opposite-terms", "two opposite terms in X")
def opposite_terms(forger: Forger, randomness: Randomness) -> Claim:
    """The first addition in X gives the identity."""
    return forger.with_ic(0, G1.multiply(F.p - forger.inputs[0], forger.ic[1])).some_claim(randomness)


@_special("x-identity", "X is the identity")
def x_identity(forger: Forger, randomness: Randomness) -> Claim:
    """X is the identity, so its pairing is 1."""
    terms = forger.with_ic(0, None).combination
    return forger.with_ic(0, G1.negate(terms)).some_claim(randomness)


@_special("gamma-equals-delta", "gamma equals delta", "groth16.key-sound")
def gamma_equals_delta(forger: Forger, randomness: Randomness) -> Claim:
    """Both are the generator, as snarkjs leaves them before any contribution."""
    return forger.with_secret(gamma=1, delta=1).some_claim(randomness)


@_special("leading-zero", "a coordinate that starts with zero bytes", "field.length")
def leading_zero(forger: Forger, randomness: Randomness) -> Claim:
    """A is the generator, (1, 2)."""
    return forger.claim(forger.solve_for_c(G1.generator, some_scalar(randomness)))


@_special("large-x", "a coordinate between r and p", "field.canonical")
def large_x(forger: Forger, randomness: Randomness) -> Claim:
    """A has the largest x of any point, which is more than r."""
    candidates = ((x, BASE.root(x**3 + 3)) for x in count(BASE.p - 1, -1))
    A: Point = next((x, y) for x, y in candidates if (y * y - x**3 - 3) % BASE.p == 0)
    return forger.claim(forger.solve_for_c(A, some_scalar(randomness)))


@_special("large-y", "a coordinate between r and p", "field.canonical")
def large_y(forger: Forger, randomness: Randomness) -> Claim:
    """C is (1, p - 2)."""
    return forger.claim(forger.solve_for_a(some_scalar(randomness), G1.negate(G1.generator)))


@_special("b-equals-delta", "two pairings that share a point of G2")
def b_equals_delta(forger: Forger, randomness: Randomness) -> Claim:
    """B is the key's delta."""
    return forger.claim(forger.solve_for_c(some_point(randomness, G1), forger.secret.delta))


Edit = Callable[[list[bytes]], list[bytes]]


def _inputs(base: Recipe[Claim], name: str, requirement: str, why: str, edit: Edit) -> None:
    rejects(requirement, base=base, name=name, why=why)(lambda case, _: case.but(inputs=edit(case.inputs)))


def _at(index: int, change: Callable[[bytes], bytes]) -> Edit:
    return lambda inputs: [*inputs[:index], change(inputs[index]), *inputs[index + 1 :]]


def _plus(amount: int, word: bytes) -> bytes:
    return F.encode(int.from_bytes(word, "big") + amount)


_inputs(edges, "extra-input", COUNT, "A verifier that zips ignores it.", lambda x: [*x, F.encode(7)])
_inputs(five, "extra-zero-input", COUNT, "An input of 0 follows.", lambda x: [*x, bytes(32)])
_inputs(no_inputs, "input-for-no-inputs", COUNT, "The key takes none.", lambda x: [bytes(32)])
_inputs(edges, "missing-input", COUNT, "The last input, which is 0, is left out.", lambda x: x[:-1])
_inputs(zeros, "all-inputs-missing", COUNT, "All are 0, and are left out.", lambda x: [])

_inputs(honest, "input-plus-r", RANGE, "The same point X, from a second spelling.", _at(0, plus_p))
_inputs(five, "middle-input-plus-r", RANGE, "A second spelling of the third of five.", _at(2, plus_p))
_inputs(five, "last-input-plus-r", RANGE, "A second spelling of the last of five.", _at(4, plus_p))
_inputs(many, "33rd-input-plus-r", RANGE, "A second spelling of the last of 33.", _at(32, plus_p))
_inputs(five, "input-plus-4r", RANGE, "A spelling with the top bit set.", _at(1, partial(_plus, 4 * F.p)))
_inputs(
    five,
    "input-top-bit",
    RANGE,
    "A verifier that masks to 254 bits drops it.",
    _at(3, partial(_plus, 2**255)),
)
_inputs(
    edges,
    "input-equal-to-r",
    RANGE,
    "0 is spelled r, which is below the base field's modulus.",
    _at(2, plus_p),
)
_inputs(zeros, "first-input-equal-to-r", RANGE, "0 is spelled r.", _at(0, plus_p))
_inputs(zeros, "middle-input-equal-to-r", RANGE, "0 is spelled r.", _at(2, plus_p))

_inputs(honest, "other-input", EQUATION, "The first input is changed.", lambda x: [x[1], x[1]])
_inputs(
    honest,
    "other-unused-input",
    EQUATION,
    "An input that is in no constraint is changed.",
    lambda x: [x[0], x[0]],
)
_inputs(
    unused,
    "other-unused-first-input",
    EQUATION,
    "The first input is in no constraint.",
    _at(0, partial(_plus, 1)),
)
_inputs(five, "inputs-reversed", EQUATION, "The inputs are in the other order.", lambda x: x[::-1])
for _place, _index in places(33).items():
    _inputs(
        many, f"{_place}-input-plus-one", EQUATION, "One of 33 is changed.", _at(_index, partial(_plus, 1))
    )
