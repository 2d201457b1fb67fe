"""A circuit of 16 rows that uses every part of the protocol."""

from functools import cache

from zkauth.primitives.pasta import FP
from zkauth.primitives.randomness import Randomness
from zkauth.proofs.halo2 import Circuit, Lookup, ProvingKey, Query, System, keygen, write_key
from zkauth_conformance.operations.halo2 import Witnessed

_A, _B, _SQUARE, _ON, _VALUES, _SQUARES = (Query(kind, i) for kind in ("Advice", "Fixed") for i in range(3))

SMALL_SYSTEM = System.of(
    4,
    gates=[_ON * (_A * _B - Query("Advice", 0, 1))],
    lookups=[Lookup([_ON * _B, _ON * _SQUARE], [_VALUES, _SQUARES])],
    permuted=[("Advice", 0), ("Advice", 1), ("Instance", 0), ("Advice", 2)],
)


@cache
def small_key() -> ProvingKey:
    """A secret is multiplied by two digits, each looked up beside its square. The product and one square are public."""
    copies = [(("Advice", 0, 2), ("Instance", 0, 0)), (("Advice", 2, 1), ("Instance", 0, 1))]
    return keygen(Circuit(SMALL_SYSTEM, [[1, 1], range(8), [i * i for i in range(8)]], copies))


def some_task(randomness: Randomness, witnesses: int = 1) -> Witnessed:
    key, instances, advice = small_key(), [], []
    for x in FP.draw(randomness, witnesses):
        a, b = (2 + byte % 3 + 3 * i for i, byte in enumerate(randomness(2)))
        instances.append([FP.encode(x * a * b % FP.p, b * b)])
        advice.append(
            [FP.encode(x, x * a % FP.p, x * a * b % FP.p), FP.encode(a, b), FP.encode(a * a, b * b)]
        )
    fixed, sigmas = ([FP.encode(*column) for column in table] for table in (key.fixed, key.sigmas))
    text = write_key(key.verifying_key).encode()
    return Witnessed(
        key=text, fixed=fixed, sigmas=sigmas, instances=instances, advice=advice, randomness=randomness(16)
    )


def with_cell(task: Witnessed, column: int, row: int, value: int, witness: int = 0) -> Witnessed:
    """The task with one advice cell replaced."""
    advice = [list(table) for table in task.advice]
    values = FP.decode_all(advice[witness][column])
    values[row] = value
    advice[witness][column] = FP.encode(*values)
    return task.but(advice=advice)
