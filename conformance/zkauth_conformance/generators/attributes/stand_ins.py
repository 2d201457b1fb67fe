"""Circuits of 32 rows that have a relation's number of public inputs, and prove any values of them.

A server trusts the keys that are pinned, whatever their circuits. So these test it with short proofs, and with
public inputs that no true circuit admits, such as a hash that is wrong in one byte.
"""

from functools import lru_cache
from typing import Literal

from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import SeededGenerator
from zkauth.profiles.attributes.relations import RELATIONS, Relation
from zkauth_conformance.generators.ultrahonk.circuit import POINTS, Trace
from zkauth_conformance.generators.ultrahonk.forging import Plan
from zkauth_conformance.operations.ultrahonk import Claim
from zkauth_service.attributes.testing import forgeable_setup


@lru_cache(maxsize=128)
def prove(relation: Relation, public: tuple[int, ...], zk: bool, version: Literal["5.0.0", "4.0.4"]) -> Claim:
    """Its one gate holds the relation's number, so that each relation has a key of its own."""
    trace = Trace(SeededGenerator(F.encode(*public)), fault="")
    trace.public = [trace.variable(value) for value in public]
    trace.compute(0, plus=1 + RELATIONS.index(relation))
    task = trace.task(forgeable_setup(POINTS), "keccak", zk, words=[0] * 8)
    return Plan(task, version).forge()
