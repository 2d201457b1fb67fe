"""The prover."""

from collections.abc import Sequence
from hashlib import sha256

from zkauth.conventions import Observer, implements, require, unobserved
from zkauth.primitives import bn254
from zkauth.primitives.bn254 import G1, G2
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.multiplication import multi_scalar
from zkauth.primitives.polynomial import Domain
from zkauth.primitives.randomness import Randomness
from zkauth.proofs.groth16.r1cs import Combination, value_of
from zkauth.proofs.groth16.setup import ProvingKey
from zkauth.proofs.groth16.verifier import Proof


def odd_values(key: ProvingKey, witness: Sequence[int], *, observe: Observer = unobserved) -> list[int]:
    """The values of ab − c at the odd points of the domain of size 2n."""
    n = len(key.H)
    even = Domain(F, n)
    odd = Domain(F, n, F.root_of_unity(2 * n))

    a = _row_values(key.a_rows, witness, n)
    _observe_list(observe, "a_even", a)
    b = _row_values(key.b_rows, witness, n)
    _observe_list(observe, "b_even", b)
    c = [x * y % F.p for x, y in zip(a, b, strict=True)]
    _observe_list(observe, "c_even", c)

    a_odd = odd.evaluate(even.interpolate(a))
    _observe_list(observe, "a_odd", a_odd)
    b_odd = odd.evaluate(even.interpolate(b))
    _observe_list(observe, "b_odd", b_odd)
    c_odd = odd.evaluate(even.interpolate(c))
    _observe_list(observe, "c_odd", c_odd)

    h = [(x * y - z) % F.p for x, y, z in zip(a_odd, b_odd, c_odd, strict=True)]
    _observe_list(observe, "h", h)
    return h


@implements("groth16.blinding", "groth16.proof")
def prove(
    key: ProvingKey, witness: Sequence[int], randomness: Randomness, *, observe: Observer = unobserved
) -> Proof:
    """A proof for the public inputs in `witness`, which has the value of every wire."""
    wires = len(key.u)
    require(len(witness) == wires, "groth16.witness-shape", "length", found=len(witness), allowed=wires)
    require(witness[0] == 1, "groth16.witness-shape", "constant", found="another value on wire 0", allowed=1)
    public = key.verifying_key

    rho, sigma = F.draw(randomness, 2)
    observe("rho", F.encode(rho))
    observe("sigma", F.encode(sigma))
    h = odd_values(key, witness, observe=observe)

    bare_a = multi_scalar(G1, [1, *witness], [public.alpha, *key.u])
    observe("bare_a", bn254.encode(G1, bare_a))
    A = G1.add(bare_a, G1.multiply(rho, key.delta))
    observe("A", bn254.encode(G1, A))

    bare_b = multi_scalar(G2, [1, *witness], [public.beta, *key.v2])
    observe("bare_b", bn254.encode(G2, bare_b))
    B = G2.add(bare_b, G2.multiply(sigma, public.delta))
    observe("B", bn254.encode(G2, B))

    bare_b1 = multi_scalar(G1, [1, *witness], [key.beta, *key.v])
    observe("bare_b1", bn254.encode(G1, bare_b1))
    private_sum = multi_scalar(G1, witness[len(public.ic) :], key.k)
    observe("private_sum", bn254.encode(G1, private_sum))
    quotient_sum = multi_scalar(G1, h, key.H)
    observe("quotient_sum", bn254.encode(G1, quotient_sum))
    # ρB' − ρσ[δ]₁ is ρ times B' without its blinding.
    C = multi_scalar(G1, [1, 1, sigma, rho], [private_sum, quotient_sum, A, bare_b1])
    observe("C", bn254.encode(G1, C))
    return Proof(A, B, C)


def _row_values(rows: Sequence[Combination], witness: Sequence[int], n: int) -> list[int]:
    values = [value_of(row, witness) for row in rows]
    return values + [0] * (n - len(rows))


def _observe_list(observe: Observer, name: str, values: Sequence[int]) -> None:
    """A list can have a million values, so its step is a hash, and is computed only for an observer."""
    if observe is not unobserved:
        observe(name, sha256(F.encode(*values)).digest())
