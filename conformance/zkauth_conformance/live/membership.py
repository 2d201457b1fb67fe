"""Leak tests of `membership.prove`, whose circuit is fixed, so that the runner knows every column."""

from functools import cache

from zkauth import Rejected
from zkauth.primitives.pasta import FP
from zkauth.profiles.membership import circuit
from zkauth.profiles.membership.client import login_statement
from zkauth.profiles.membership.relation import Witness
from zkauth.profiles.membership.tree import DEVICES, Path
from zkauth.proofs.halo2 import ProvingKey, read_key
from zkauth.proofs.halo2.keys import sigmas
from zkauth.proofs.schnorr import KeyPair
from zkauth_conformance.generators.membership.story import some_attempt
from zkauth_conformance.live.halo2 import checks
from zkauth_conformance.live.halo2.circuits import Task
from zkauth_conformance.live.halo2.recovery import View
from zkauth_conformance.live.sampling import check_no_repeats
from zkauth_conformance.live.scanning import find_secret, spellings_of_bytes
from zkauth_conformance.operations.membership import Attempt, EvidenceFields, prove
from zkauth_conformance.runner.probes import Subject, Violation, probe
from zkauth_conformance.runner.results import Kind
from zkauth_conformance.vectors import files

BLINDING, UNLINKABLE = "halo2.blinding", "membership.unlinkable"
RUN = 4
"""A column that is opened twice shows two of its six random rows in each proof."""


@cache
def _key() -> ProvingKey:
    """The verifying key comes from its vector, because making it takes seconds."""
    [pinned] = [case for case in files.load() if case.id == "membership/key/pinned"]
    text = bytes.fromhex(str((pinned.output or {})["key"])).decode()
    laid_out = circuit.circuit()
    return ProvingKey(read_key(text), laid_out.fixed, sigmas(laid_out))


def _attempt(subject: Subject) -> Attempt:
    return some_attempt(subject.randomness("membership/leak")).but(randomness=None)


def _login(subject: Subject, attempt: Attempt, number: int) -> tuple[EvidenceFields, View]:
    sent = subject.ask(prove, attempt)
    secret = attempt.secret()
    position = attempt.position.position()
    device_path = DEVICES.path(position.devices, position.devices.index(FP.decode(secret.leaf)))
    user_path = Path(position.index, position.siblings)
    witness = Witness(secret.credential, secret.device_secret, device_path, user_path)
    try:
        statement = login_statement(attempt.realm, sent.evidence(), attempt.session_key)
        task = Task(_key(), [statement.instance()], [circuit.advice_of(statement, witness)])
        return sent, View(task, sent.proof, number)
    except Rejected as rejection:
        raise Violation("its proof is rejected", rejection.requirement) from None


def _repeated_login(subject: Subject, number: int) -> tuple[EvidenceFields, View]:
    return _login(subject, subject.shared(_attempt), number)


def _view(subject: Subject, number: int) -> View:
    return subject.shared(_repeated_login, number)[1]


@probe("membership/leak/secret-in-output", prove, Kind.LEAK, UNLINKABLE)
def secret_in_output(subject: Subject) -> None:
    """The evidence holds no secret, leaf or sibling of the member's."""
    attempt = subject.shared(_attempt)
    sent, _ = subject.shared(_repeated_login, 0)
    own = {
        "the credential": attempt.credential,
        "the device secret": attempt.device_secret,
        "a sibling of the member's": attempt.position.siblings[0],
        **{f"device leaf {slot}": leaf for slot, leaf in enumerate(attempt.position.devices)},
    }
    spellings = {name: spellings_of_bytes(value) for name, value in own.items() if any(value)}
    if found := find_secret(sent.nullifier + sent.proof, spellings):
        raise Violation(f"the evidence holds {found}")


@probe("membership/leak/blinding-weak", prove, Kind.LEAK, BLINDING, UNLINKABLE)
def blinding_weak(subject: Subject) -> None:
    """In a login, each column has enough random rows, which are large, secret and its own."""
    view = _view(subject, 0)
    checks.check_present(view)
    checks.check_separate(view)
    checks.check_unguessable(view)
    checks.check_wide(view)


@probe("membership/leak/blinding-repeated", prove, Kind.LEAK, BLINDING, UNLINKABLE)
def blinding_repeated(subject: Subject) -> None:
    """Two proofs of one login share no message."""
    check_no_repeats([_view(subject, number).messages for number in range(2)])


@probe("membership/leak/blinding-related", prove, Kind.LEAK, BLINDING, UNLINKABLE, slow=True)
def blinding_related(subject: Subject) -> None:
    """In four proofs of one login, the random rows do not follow from those before."""
    checks.check_fresh([_view(subject, number) for number in range(RUN)])


@probe("membership/leak/logins-linkable", prove, Kind.LEAK, UNLINKABLE, BLINDING, slow=True)
def logins_linkable(subject: Subject) -> None:
    """Two logins on one challenge, with a restart between, share neither a nullifier nor a message."""
    messages = []
    for number in range(2):
        subject.restart()
        attempt = subject.shared(_attempt).but(session_key=KeyPair.from_scalar(1 + number).public_key)
        sent, view = _login(subject, attempt, number)
        messages.append({"the nullifier": sent.nullifier, **view.messages})
    first, second = messages
    if shared := [name for name, message in first.items() if message in second.values()]:
        raise Violation(f"two logins share {shared[0]}")
