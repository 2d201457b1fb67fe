"""The live tests of `halo2.prove`. `spec/proofs/leak-tests.md` says what they see."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache

from zkauth import Rejected
from zkauth.primitives import pasta
from zkauth.primitives.multiplication import multi_scalar
from zkauth.primitives.pasta import FP, VESTA
from zkauth.primitives.randomness import Randomness
from zkauth.proofs.halo2.commitment import Blinded
from zkauth_conformance.generators.halo2.circuits import some_task
from zkauth_conformance.live.blinding import logarithms
from zkauth_conformance.live.blinding.algebra import dependencies
from zkauth_conformance.live.blinding.groups import Points
from zkauth_conformance.live.halo2 import checks, circuits
from zkauth_conformance.live.halo2.circuits import Task
from zkauth_conformance.live.halo2.recovery import View
from zkauth_conformance.live.sampling import Series, check_no_repeats, valid
from zkauth_conformance.operations import halo2
from zkauth_conformance.operations.halo2 import Claim
from zkauth_conformance.runner.probes import Subject, Violation, probe
from zkauth_conformance.runner.results import Kind

BLINDING = "halo2.blinding"
RUN = 8
"""A column that is opened once shows one of its six random rows in each proof. Eight leave two to spare."""
SMALL_RUN = 9
"""One more than the eight coefficients of the opening's mask."""


Maker = Callable[[Randomness], Task]


def _view(subject: Subject, make: Maker, number: int = 0) -> View:
    """Each circuit has one witness for all its proofs."""
    task = make(subject.randomness("halo2/leak"))
    return valid(lambda: View(task, subject.ask(halo2.prove, task.witnessed()).proof, number))


def _one(subject: Subject, make: Maker) -> View:
    return subject.shared(_view, make)


def _one_of_each(subject: Subject) -> Iterator[View]:
    yield _one(subject, circuits.with_every_column)
    yield _one(subject, circuits.with_known_quotient)
    yield _one(subject, circuits.with_many_rotations)
    yield _one(subject, circuits.with_two_witnesses)


def _series(subject: Subject) -> Series[View]:
    return Series(subject, lambda number: _view(subject, circuits.with_every_column, number), restart=RUN)


@cache
def _multiples_of_w() -> Points:
    return Points(VESTA, Blinded([], 1).commit())


@probe("halo2/prove/fresh-statements", halo2.prove, Kind.PROVER, "halo2.proof")
def fresh_statements(subject: Subject) -> None:
    """Proofs for fresh witnesses, made with the prover's own randomness, pass the reference verifier."""
    randomness = subject.randomness("halo2/fresh")
    tasks = [
        *(some_task(randomness, witnesses).but(randomness=None) for witnesses in (1, 2)),
        circuits.with_two_witnesses(randomness).witnessed(),
        circuits.with_many_rotations(randomness).witnessed(),
        circuits.with_known_quotient(randomness).witnessed(),
    ]
    for task in tasks:
        proof = subject.ask(halo2.prove, task).proof
        try:
            halo2.verify(Claim(key=task.key, instances=task.instances, proof=proof))
        except Rejected as rejection:
            raise Violation("its proof is rejected", rejection.requirement) from None


@probe("halo2/leak/blinding-absent", halo2.prove, Kind.LEAK, BLINDING)
def blinding_absent(subject: Subject) -> None:
    """Every column has enough random rows, the random polynomial is there, and the quotient has blinds."""
    for view in _one_of_each(subject):
        checks.check_present(view)
        for blind in view.quotient_blinds:
            logarithms.check_large(_multiples_of_w(), blind)


@probe("halo2/leak/blinding-short", halo2.prove, Kind.LEAK, BLINDING)
def blinding_short(subject: Subject) -> None:
    """The random rows and the quotient's blinds are not small numbers, and no column's rows are close together."""
    checks.check_wide(_one(subject, circuits.with_every_column))
    small = _one(subject, circuits.with_known_quotient)
    checks.check_wide(small)
    logarithms.check_large(_multiples_of_w(), small.quotient_blinds[0], bits=32)


@probe("halo2/leak/blinding-shared", halo2.prove, Kind.LEAK, BLINDING)
def blinding_shared(subject: Subject) -> None:
    """Within a proof, no column's random rows and no blind of the quotient follow from another's."""
    for view in _one_of_each(subject):
        checks.check_separate(view)
        logarithms.check_independent(_multiples_of_w(), view.quotient_blinds, ratios=2**12)


@probe("halo2/leak/blinding-public", halo2.prove, Kind.LEAK, BLINDING)
def blinding_public(subject: Subject) -> None:
    """No column's random rows are made in a plain way from a challenge or from the proof so far."""
    checks.check_unguessable(_one(subject, circuits.with_every_column))


@probe("halo2/leak/blinding-repeated", halo2.prove, Kind.LEAK, BLINDING)
def blinding_repeated(subject: Subject) -> None:
    """Nine proofs of one witness, the last after a restart, share no message."""
    check_no_repeats(view.messages for view in subject.shared(_series).first(RUN + 1))


@probe("halo2/leak/blinding-related", halo2.prove, Kind.LEAK, BLINDING)
def blinding_related(subject: Subject) -> None:
    """No column's random rows follow from its rows in earlier proofs."""
    checks.check_fresh(list(subject.shared(_series).first(RUN)))


@probe("halo2/leak/masks-related", halo2.prove, Kind.LEAK, BLINDING)
def masks_related(subject: Subject) -> None:
    """The random polynomial, the opening's mask and the quotient's blinds do not follow from earlier ones."""
    run = [_view(subject, circuits.with_known_quotient, number) for number in range(SMALL_RUN)]
    checks.check_fresh(run)
    blinds = [blind for view in run for blind in view.quotient_blinds]
    logarithms.check_independent(_multiples_of_w(), blinds, ratios=2**8)
    _check_opening_mask_fresh(run)


def _check_opening_mask_fresh(run: Sequence[View]) -> None:
    """A mask that is kept, and only shifted to have its root at x₃, makes S a polynomial in x₃."""
    factors, *_ = dependencies(FP, [FP.powers(view.scalar("x3"), view.system.n) for view in run])
    if multi_scalar(VESTA, factors, [pasta.decode(VESTA, view.steps["S"]) for view in run]) is None:
        raise Violation("the mask S of the inner-product argument is the same in every proof")
