"""The valid cases of each shape of circuit."""

from zkauth.conventions import unobserved
from zkauth.primitives.randomness import Randomness, SeededGenerator
from zkauth.proofs.halo2.prover import Prover
from zkauth_conformance.generators.drawing import until
from zkauth_conformance.generators.halo2 import features
from zkauth_conformance.generators.halo2.cheats import forge
from zkauth_conformance.generators.halo2.shapes import SHAPES, Shape
from zkauth_conformance.operations.halo2 import Claim, Keyed, Witnessed, prove, read_key, tables, verify
from zkauth_conformance.vectors.recipes import Recipe, accepts

VERIFIED: dict[str, Recipe[Claim]] = {}
PROVED: dict[str, Recipe[Witnessed]] = {}
READ: dict[str, Recipe[Keyed]] = {}
"""By the name of the shape. A shape's cases have one key."""


def _declare(name: str, shape: Shape) -> None:
    of_proof = features.of_design(shape.example)
    governing = list(dict.fromkeys(of_proof.values()))
    cited = dict.fromkeys(["halo2.opening", "halo2.lagrange-values", "halo2.quotient", *governing])

    @accepts(verify, *cited, name=name, why=shape.why, features=of_proof)
    def verified(randomness: Randomness) -> Claim:
        return forge(shape.task(randomness))

    VERIFIED[name] = verified

    if shape.proved:
        if shape.example.system.lookups:
            governing += ["halo2.sorted-lookup", "halo2.running-products"]
        declare = accepts(
            prove, "halo2.proof", *governing, name=name, why=shape.why, like=verified, features=of_proof
        )
        PROVED[name] = declare(shape.task)

    if shape.read:
        of_key = features.of_key(shape.example.system)

        @accepts(
            read_key,
            "halo2.key-digest",
            "halo2.key-form",
            name=name,
            why=shape.why,
            like=verified,
            features=of_key,
        )
        def read(randomness: Randomness) -> Keyed:
            return Keyed(key=shape.task(randomness).key)

        READ[name] = read


for _name, _shape in SHAPES.items():
    _declare(_name, _shape)


@accepts(prove, "halo2.proof", features=features.of_design(SHAPES["one-chunk"].example))
def leading_zero(randomness: Randomness) -> Witnessed:
    """The proof starts with a zero byte."""
    task = SHAPES["one-chunk"].task(randomness)
    key = task.proving_key()

    def starts_with_zero(seed: bytes) -> bool:
        prover = Prover(key, tables(task.instances), SeededGenerator(seed), unobserved)
        prover.send_advice(tables(task.advice))
        return prover.transcript.proof[0] == 0

    return task.but(randomness=until(lambda: randomness(16), starts_with_zero))
