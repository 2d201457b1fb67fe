"""The live tests of `ultrahonk.prove`. `spec/proofs/leak-tests.md` says what they see."""

from collections.abc import Iterator

from zkauth import Rejected
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth_conformance.generators.ultrahonk.circuit import some_task
from zkauth_conformance.live.blinding import logarithms
from zkauth_conformance.live.sampling import Series, check_no_repeats
from zkauth_conformance.live.ultrahonk import checks, libra
from zkauth_conformance.live.ultrahonk.circuits import chain
from zkauth_conformance.live.ultrahonk.recovery import Recovery, is_of_circuit
from zkauth_conformance.live.ultrahonk.view import View
from zkauth_conformance.operations import ultrahonk
from zkauth_conformance.operations.field import decoded
from zkauth_conformance.operations.ultrahonk import Claim
from zkauth_conformance.runner.probes import Inconclusive, Subject, Violation, probe
from zkauth_conformance.runner.results import Kind

BLINDING = "ultrahonk.blinding"
RUN = 4
"""A column that is not shifted shows two of its three random rows in each proof."""


def _series(subject: Subject) -> Series[Recovery]:
    """Proofs of one witness on 16 rows with Keccak, the last after a restart; then one on 64 with Poseidon2."""
    randomness = subject.randomness("ultrahonk/leak")
    tasks = [*[chain(randomness, 1, "keccak")] * (RUN + 1), chain(randomness, 20, "poseidon2")]

    def recovery(number: int) -> Recovery:
        task = tasks[number]
        view = View(Claim(tau=task.setup.tau, **dict(subject.ask(ultrahonk.prove, task))), number)
        if not is_of_circuit(view, task.circuit()):
            raise Inconclusive("the prover's key is not the circuit's, so its columns are not known")
        return Recovery(view, task.circuit(), decoded(F, task.witness))

    return Series(subject, recovery, restart=RUN)


def _one_of_each(subject: Subject) -> Iterator[Recovery]:
    for number in (0, RUN + 1):
        yield subject.shared(_series)[number]


@probe("ultrahonk/prove/fresh-statements", ultrahonk.prove, Kind.PROVER, "ultrahonk.proof")
def fresh_statements(subject: Subject) -> None:
    """A proof for a fresh witness, made with the prover's own randomness, passes the reference verifier."""
    task = some_task(subject.randomness("ultrahonk"), zk=True).but(randomness=None)
    proved = subject.ask(ultrahonk.prove, task)
    expected = ultrahonk.prove(task.but(zk=False))
    if proved.but(proof=b"") != expected.but(proof=b""):
        raise Violation("its key or its public inputs are not the circuit's", "ultrahonk.trace")
    try:
        View(Claim(tau=task.setup.tau, **dict(proved)), 0)
    except Rejected as rejection:
        raise Violation("its proof is rejected", rejection.requirement) from None


@probe("ultrahonk/leak/blinding-absent", ultrahonk.prove, Kind.LEAK, BLINDING)
def blinding_absent(subject: Subject) -> None:
    """Each of the witness's columns has enough random rows, and Gemini's and Libra's masks are whole."""
    for proof in _one_of_each(subject):
        checks.check_present(proof)


@probe("ultrahonk/leak/libra-unmasked", ultrahonk.prove, Kind.LEAK, BLINDING, slow=True)
def libra_unmasked(subject: Subject) -> None:
    """On setups made to show them, Libra's G and A have their highest masking coefficients."""
    subject.shared(_series)[0]  # Inconclusive, if its ordinary proofs are not valid.
    for highest in (libra.highest_of_g, libra.highest_of_a):
        logarithms.check_large(checks.multiples_of_generator(), highest(subject), bits=24)


@probe("ultrahonk/leak/blinding-short", ultrahonk.prove, Kind.LEAK, BLINDING)
def blinding_short(subject: Subject) -> None:
    """The random rows and Libra's coefficients are not small numbers."""
    for proof in _one_of_each(subject):
        checks.check_wide(proof)


@probe("ultrahonk/leak/blinding-shared", ultrahonk.prove, Kind.LEAK, BLINDING)
def blinding_shared(subject: Subject) -> None:
    """Within a proof, no random row or coefficient follows from another."""
    for proof in _one_of_each(subject):
        checks.check_separate(proof)


@probe("ultrahonk/leak/blinding-public", ultrahonk.prove, Kind.LEAK, BLINDING)
def blinding_public(subject: Subject) -> None:
    """No random row or mask is made in a plain way from a challenge or from the proof so far."""
    checks.check_unguessable(subject.shared(_series)[0])


@probe("ultrahonk/leak/blinding-repeated", ultrahonk.prove, Kind.LEAK, BLINDING)
def blinding_repeated(subject: Subject) -> None:
    """Five proofs of one witness, the last after a restart, share no commitment."""
    check_no_repeats(proof.view.commitments for proof in subject.shared(_series).first(RUN + 1))


@probe("ultrahonk/leak/blinding-related", ultrahonk.prove, Kind.LEAK, BLINDING)
def blinding_related(subject: Subject) -> None:
    """The random rows and the masks do not follow from those of earlier proofs, or start over with the process."""
    series = subject.shared(_series)
    checks.check_fresh(list(series.first(RUN)))
    checks.check_fresh([series[0], series[RUN]])
