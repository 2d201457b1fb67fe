"""I know h₁ with y = MiMC_k(h₁) + h₁."""

from functools import cache

from zkauth.conventions import Observer, implements, require, unobserved
from zkauth.primitives import mimc
from zkauth.primitives.binding import Binding
from zkauth.primitives.field import BN254_SCALAR, F257, Field
from zkauth.primitives.hashing import Poseidon2, Sha256
from zkauth.primitives.randomness import Randomness
from zkauth.proofs import stark
from zkauth.proofs.stark.air import Air, Row
from zkauth.proofs.stark.parameters import Parameters

SHA256 = "stark-sha256"
POSEIDON2 = "stark-poseidon2"
TOY = "stark-toy"
SOUND_SUITES = (SHA256, POSEIDON2)


@implements("stark.trace")
def trace_of(air: Air, k: int, h1: int) -> list[int]:
    rounds = sum(air.public_columns[1])
    states = mimc.states(air.field, k, h1, rounds)
    return states + [states[-1]] * (air.rows - len(states))


@implements("stark.output")
def output_of(air: Air, k: int, h1: int) -> int:
    return (trace_of(air, k, h1)[-1] + h1) % air.field.p


@implements("stark.air")
def constraints(row: Row, next_row: Row, public_row: Row, inputs: Row) -> Row:
    x, x_next, k, y = row[0], next_row[0], inputs[0], inputs[1]
    constant, round, hold, last = public_row
    return round * (x_next - (x + k + constant) ** 7), hold * (x_next - x), last * (x + x_next - y)


def mimc_air(field: Field, rounds: int, rows: int) -> Air:
    public_columns = [
        [*mimc.round_constants(field, rounds), *[0] * (rows - rounds)],
        [int(i < rounds) for i in range(rows)],
        [int(rounds <= i < rows - 1) for i in range(rows)],
        [int(i == rows - 1) for i in range(rows)],
    ]
    return Air(f"mimc7-{rounds}-feed-forward", field, rows, 1, 2, 7, public_columns, constraints)


def parameters_of(suite: str) -> Parameters:
    require(
        suite in (*SOUND_SUITES, TOY),
        "stark.suite",
        found=f"'{suite}'",
        allowed=f"{SHA256}, {POSEIDON2} or {TOY}",
    )
    return _parameters(suite)


@cache
def _parameters(suite: str) -> Parameters:
    if suite == TOY:
        air = mimc_air(F257, rounds=2, rows=4)
        return Parameters(
            suite, air, Sha256(F257), domain_size=64, degree_bound=16, queries=2, grinding_bits=4
        )
    air = mimc_air(BN254_SCALAR, rounds=mimc.ROUNDS, rows=256)
    hash = Poseidon2() if suite == POSEIDON2 else Sha256(BN254_SCALAR)
    return Parameters(suite, air, hash, domain_size=8192, degree_bound=512, queries=57, grinding_bits=16)


def prove(
    suite: str,
    binding: Binding,
    mimc_key: bytes,
    output: bytes,
    witness: bytes,
    randomness: Randomness,
    *,
    observe: Observer = unobserved,
) -> bytes:
    """A proof of knowledge of the `witness` that gives `output` under `mimc_key`."""
    parameters = parameters_of(suite)
    k, y, h1 = map(parameters.field.decode, (mimc_key, output, witness))
    trace = [trace_of(parameters.air, k, h1)]
    return stark.prove(parameters, [k, y], trace, binding.encode(), randomness, observe=observe)


def verify(
    suite: str,
    binding: Binding,
    mimc_key: bytes,
    output: bytes,
    proof: bytes,
    *,
    observe: Observer = unobserved,
) -> None:
    """Return if `proof` shows knowledge of a witness for `output`; raise `Rejected` otherwise."""
    parameters = parameters_of(suite)
    k, y = map(parameters.field.decode, (mimc_key, output))
    stark.verify(parameters, [k, y], binding.encode(), proof, observe=observe)
