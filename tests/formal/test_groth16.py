"""The pairing, and Groth16's completeness."""

from hypothesis import example, given, settings
from hypothesis import strategies as st
from py_ecc import optimized_bn128 as oracle
from support import verdict

from formal import lemma
from zkauth.primitives import pairing
from zkauth.primitives.bn254 import G1, G2
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.multiplication import multi_scalar, multiples
from zkauth.primitives.randomness import SeededGenerator
from zkauth.proofs import groth16

R = int(G1.scalars.p)
scalars = st.integers(0, R - 1) | st.sampled_from([0, 1, R - 1])


@lemma("pairing.bilinear", "sampled")
@settings(max_examples=2)
@given(st.integers(1, R - 1), st.integers(1, R - 1))
@example(2, 3)
def test_the_pairing(a, b):
    ours = pairing.pairing_product((G1.multiply(a, G1.generator), G2.multiply(b, G2.generator)))
    assert ours == pairing.pairing_product((G1.multiply(a * b, G1.generator), G2.generator)) != pairing.ONE
    aG, bG = G1.multiply(a, G1.generator), G1.multiply(b, G1.generator)
    product = pairing.pairing_product((aG, G2.generator), (None, G2.generator), (bG, G2.generator))
    assert product == pairing.pairing_product((G1.add(aG, bG), G2.generator))
    assert ours == list(oracle.pairing(oracle.multiply(oracle.G2, b), oracle.multiply(oracle.G1, a)).coeffs)


@settings(max_examples=20)
@given(st.lists(st.tuples(scalars, scalars | st.just(2)), max_size=80))
def test_many_multiplications_against_py_ecc(terms):
    total = oracle.multiply(oracle.G1, sum(a * b for a, b in terms) % R)
    ours = multi_scalar(G1, [a for a, _ in terms], multiples(G1, G1.generator, [b for _, b in terms]))
    assert ours == (None if oracle.is_inf(total) else tuple(c.n for c in oracle.normalize(total)))


def some_system(randomness, inputs, count):
    """Each constraint makes a new wire the product of two combinations of all the wires before it."""
    witness, constraints = [1, *F.draw(randomness, inputs + 1)], []
    for _ in range(count):
        a, b = F.draw(randomness, len(witness)), F.draw(randomness, len(witness))
        constraints.append((dict(enumerate(a)), dict(enumerate(b)), {len(witness): 1}))
        witness.append(F.dot(a, witness) * F.dot(b, witness) % R)
    return groth16.R1cs(len(witness), inputs, constraints), witness


@lemma("groth16.complete", "sampled")
@settings(max_examples=5)
@given(st.binary(max_size=8), st.integers(0, 3), st.integers(1, 6))
@example(b"", 2, 3)
def test_completeness(seed, inputs, count):
    randomness = SeededGenerator(seed)
    system, witness = some_system(randomness, inputs, count)
    key, public = groth16.setup(system, randomness), witness[1 : 1 + inputs]
    proof = groth16.prove(key, witness, randomness)
    assert verdict(groth16.verify, key.verifying_key, public, proof) is None

    # What it satisfied was the equation: a false witness does not.
    proof = groth16.prove(key, [*witness[:-1], (witness[-1] + 1) % R], randomness)
    assert verdict(groth16.verify, key.verifying_key, public, proof) == "groth16.equation"
