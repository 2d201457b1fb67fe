"""Halo2's generated circuits have the features that they claim, and tell wrong verifiers from right ones."""

from dataclasses import replace
from functools import cache
from unittest.mock import patch

import pytest
from support import stored_input, verdict

from zkauth import Rejected
from zkauth.primitives.randomness import SeededGenerator
from zkauth.proofs.halo2 import System, constraints
from zkauth.proofs.halo2.system import Constant, Expression
from zkauth_conformance.generators.halo2 import cheats, features, statements
from zkauth_conformance.generators.halo2.shapes import SHAPES
from zkauth_conformance.operations import halo2
from zkauth_conformance.runner.steps import first_difference, requirement_of
from zkauth_conformance.vectors import files


@pytest.mark.parametrize("name", SHAPES)
def test_a_shape_has_the_same_features_under_every_seed(name):
    shape = SHAPES[name]
    for seed in range(20):
        design = shape.draw_design(SeededGenerator(bytes([seed])))
        assert features.of_design(design) == features.of_design(shape.example)


@pytest.mark.parametrize("name", statements.LACKING)
def test_a_false_statement_breaks_one_constraint(name):
    with cheats.lacking(statements.LACKING[name]):
        assert verdict(halo2.verify, stored_input(f"halo2/verify/{name}")) is None


@cache
def stored_cases():
    return {case.id: case for case in files.load()}


def without_minimum_degree(system):
    return REAL_DEGREE(replace(system, minimum_degree=None))


def constants_as_zero(expression, read):
    return 0 if isinstance(expression, Constant) else REAL_VALUE(expression, read)


def first_lookup_again(lookup, w, i, read, drawn):
    def read_first(name, rotation):
        return read((name[0], w, 0) if name[0] == "Y" else name, rotation)

    return REAL_LOOKUP(lookup, w, i, read_first, drawn)


REAL_DEGREE = System.degree.func
REAL_VALUE = Expression.value
REAL_LOOKUP = constraints._lookup_constraints


@pytest.mark.parametrize(
    ("fault", "shape", "step", "requirement"),
    [
        (
            patch.object(System, "degree", property(without_minimum_degree)),
            "minimum-degree-raises",
            None,
            None,
        ),
        (
            patch.object(System, "usable", property(lambda s: s.n - 6)),
            "four-queries",
            "usable-rows",
            "halo2.sizes",
        ),
        (patch.object(Expression, "value", constants_as_zero), "constant", "gate[0][0]", "halo2.constraints"),
        (
            patch.object(constraints, "_lookup_constraints", first_lookup_again),
            "three-lookups",
            "lookup-first[0][1]",
            "halo2.constraints",
        ),
    ],
)
def test_a_fault_that_the_small_circuit_misses_is_caught_at_its_step(fault, shape, step, requirement):
    case = stored_cases()[f"halo2/verify/{shape}"]
    steps = []
    with fault:
        assert verdict(halo2.verify, stored_input("halo2/verify/small")) is None
        with pytest.raises(Rejected):
            halo2.verify.answer(case.input, steps)
    difference = first_difference(case.steps, steps)
    assert (difference and difference.step) == step
    assert (difference and requirement_of(difference.step, halo2.verify.steps)) == requirement


def test_a_value_and_its_commitment_have_different_requirements():
    assert requirement_of("Advice[0][2]", halo2.verify.steps) == "halo2.message-order"
    assert requirement_of("Advice[0][2]@-1", halo2.verify.steps) == "halo2.evaluation-order"
