"""Tests of `attributes.prove`. A prover may have a circuit of its own, whose columns the runner does not know."""

from collections.abc import Sequence

from zkauth import Rejected
from zkauth.primitives.bn254 import G1
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.profiles.attributes import circuits
from zkauth.profiles.attributes.relations import BINDING, RELATIONS, Relation
from zkauth.proofs.ultrahonk import AZTEC
from zkauth.proofs.ultrahonk.flavours import WITNESS
from zkauth.proofs.ultrahonk.keys import FIRST
from zkauth_conformance.generators.attributes.statements import some_statement
from zkauth_conformance.live.blinding import equations, logarithms, values
from zkauth_conformance.live.blinding.equations import Equation, Sight
from zkauth_conformance.live.blinding.logarithms import Hidden
from zkauth_conformance.live.blinding.values import Draw
from zkauth_conformance.live.sampling import Series, check_no_repeats
from zkauth_conformance.live.scanning import find_secret, spellings_of_number
from zkauth_conformance.live.ultrahonk import checks
from zkauth_conformance.live.ultrahonk.recovery import Recovery, is_of_circuit, row_weights
from zkauth_conformance.live.ultrahonk.view import View
from zkauth_conformance.operations import attributes
from zkauth_conformance.operations.attributes import Witnessed
from zkauth_conformance.operations.ultrahonk import SetupFields
from zkauth_conformance.runner.probes import Subject, Violation, probe
from zkauth_conformance.runner.results import Kind
from zkauth_service.attributes.testing import forgeable_setup

BLINDING, CIRCUIT = "ultrahonk.blinding", "attributes.circuit"
POINTS = 2**13 + 1
"""Enough for circuits eight times the size of the reference's."""
EARLY = "w_1", "w_2", "w_3", "counts", "tags"
"""Columns that depend on no challenge."""
LOOKUP = "counts", "tags", "inverses"
"""Columns that are 0, but for their random rows, in a circuit without lookups."""


def _task(subject: Subject, relation: Relation, holds: bool) -> tuple[Witnessed, list[bytes]]:
    """With the public inputs that its proof should have."""
    statement = some_statement(subject.randomness(f"attributes/{relation}/{holds}"), relation, holds=holds)
    setup = SetupFields.of(forgeable_setup(POINTS))
    task = Witnessed(relation=relation, inputs=statement.inputs, setup=setup)
    return task, attributes.evaluate(statement).inputs


def _view(subject: Subject, task: Witnessed, inputs: Sequence[bytes], number: int = 0) -> View:
    claim = subject.ask(attributes.prove, task)
    if claim.inputs != inputs:
        raise Violation("its public inputs are not the relation's", "attributes.public-inputs")
    if claim.tau not in (task.setup.tau, SetupFields.of(AZTEC).tau):
        raise Violation("its setup is neither the given one nor Aztec's", CIRCUIT)
    try:
        return View(claim, number)
    except Rejected as rejection:
        raise Violation("its proof is rejected", rejection.requirement) from None


def _declare(relation: Relation) -> None:
    id = f"attributes/prove/fresh-{relation.replace('_', '-')}"
    slow = relation != "age_verification"

    @probe(id, attributes.prove, Kind.PROVER, CIRCUIT, slow=slow)
    def fresh(subject: Subject) -> None:
        """Proofs of two fresh statements, the second false where it can be, verify under one key."""
        first, second = (_view(subject, *_task(subject, relation, holds)) for holds in (True, False))
        if first.claim.key != second.claim.key:
            raise Violation("its key depends on the inputs")


for _relation in RELATIONS:
    _declare(_relation)


@probe("attributes/leak/binding", attributes.prove, Kind.LEAK, BLINDING, CIRCUIT)
def binding(subject: Subject) -> None:
    """Three binding proofs of one witness, the last after a restart, hold no secret and are blinded afresh."""
    task, inputs = _task(subject, BINDING, holds=True)
    views = list(Series(subject, lambda number: _view(subject, task, inputs, number), restart=2).first(3))
    hidden = "binding_secret", "document_hash", "document_blinder"
    spellings = {name: spellings_of_number(F.decode(task.inputs[name])) for name in hidden}
    if name := find_secret(views[0].claim.proof, spellings):
        raise Violation(f"the proof holds {name}", CIRCUIT)
    check_no_repeats([view.commitments for view in views])
    _check_any_circuit(views)
    _check_reference_circuit(task, views)


def _check_any_circuit(views: Sequence[View]) -> None:
    """What can be seen without knowing the columns, or the setup's secret."""
    opened = []
    for view in views:
        for name in (*WITNESS, "mask"):
            opened.append(Draw.of(f"the value of {name} at u", [view.evaluations[name]], view.number))
        for name in ("libra_sum", "libra_value"):
            opened.append(Draw.of(f"`{name}`", view.scalars(name), view.number))
    for draw in opened:
        values.check_full_size(F, draw, "values")
    values.check_unrelated(F, opened)
    first, *later = views
    # Two commitments to one column differ only by their random rows.
    changes = [
        Hidden(
            f"the change in the random rows of {name}",
            G1.add(view.point(name), G1.negate(first.point(name))),
            view.number,
        )
        for view in later
        for name in (*EARLY, "mask")
    ]
    logarithms.check_independent(checks.multiples_of_generator(), changes, checks.RATIOS)
    if first.key.commitments[first.flavour.fixed.index("q_lookup")] is None:
        weights = row_weights(first.u, FIRST)[1:]
        for name in LOOKUP:
            equations.check_wide(
                Sight(f"the column {name}", 0, F, [Equation(weights, first.evaluations[name])])
            )


def _check_reference_circuit(task: Witnessed, views: Sequence[View]) -> None:
    """If the key is that of the reference's circuit on the given setup, the runner knows every column."""
    built = circuits.build(task.relation, task.elements())
    if not all(is_of_circuit(view, built.circuit()) for view in views[:2]):
        return
    first, second = (Recovery(view, built.circuit(), built.witness) for view in views[:2])
    checks.check_present(first)
    checks.check_wide(first)
    checks.check_separate(first)
    checks.check_unguessable(first)
    checks.check_fresh([first, second])
