"""The live tests of each sound suite. `spec/proofs/leak-tests.md` says what they see."""

from base64 import b64decode
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from zkauth import Rejected
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.profiles.stark.statement import POSEIDON2, SOUND_SUITES, parameters_of, trace_of
from zkauth_conformance.generators.stark.statements import some_statement, with_proof
from zkauth_conformance.live.scanning import find_secret, spellings_of_bytes, spellings_of_number
from zkauth_conformance.live.stark import checks
from zkauth_conformance.live.stark.samples import LoginSource, Source, login_of
from zkauth_conformance.operations.stark.client import prove_login
from zkauth_conformance.operations.stark.proof import prove, verify
from zkauth_conformance.registry import Operation, description_of
from zkauth_conformance.runner.probes import Subject, Violation, probe
from zkauth_conformance.runner.results import Kind

Test = Callable[[str, Subject], None]


def _in_each_suite(operation: Operation[Any, Any], kind: Kind, *requirements: str) -> Callable[[Test], Test]:
    def declare(test: Test) -> Test:
        for suite in SOUND_SUITES:
            run = partial(test, suite)
            run.__doc__ = description_of(test)
            group = "prove" if kind is Kind.PROVER else "leak"
            id = f"stark/{group}/{suite.removeprefix('stark-')}/{test.__name__.replace('_', '-')}"
            probe(id, operation, kind, *requirements, slow=suite == POSEIDON2)(run)
        return test

    return declare


def _check_absent(output: bytes, secrets: Mapping[str, Sequence[bytes]]) -> None:
    if found := find_secret(output, secrets):
        raise Violation(f"the output holds {found}")


@_in_each_suite(prove, Kind.PROVER, "stark.proof")
def fresh_statements(suite: str, subject: Subject) -> None:
    """Proofs on fresh statements, made with the prover's own randomness, pass the reference verifier."""
    randomness = subject.randomness(f"{suite}/fresh")
    for purpose, context, h1 in [("login", b"", None), ("change", randomness(200), F.p - 1)]:
        statement = some_statement(randomness, suite, purpose, context, h1).but(randomness=None)
        try:
            verify(with_proof(statement, subject.ask(prove, statement).proof))
        except Rejected as rejection:
            detail = f"its proof for the witness {statement.witness.hex()} is rejected"
            raise Violation(detail, rejection.requirement) from None


@_in_each_suite(prove, Kind.LEAK, "stark.witness-hidden")
def witness_in_output(suite: str, subject: Subject) -> None:
    """The output holds neither the witness nor any other row of the trace."""
    sample = Source(suite).sample(subject, 0)
    k, h1 = F.decode_all(sample.statement.mimc_key + sample.statement.witness)
    rows = enumerate(trace_of(parameters_of(suite).air, k, h1))
    _check_absent(
        sample.proof,
        {f"row {i} of the trace" if i else "the witness": spellings_of_number(x) for i, x in rows},
    )


@_in_each_suite(prove_login, Kind.LEAK, "stark.witness-hidden")
def password_hash_in_output(suite: str, subject: Subject) -> None:
    """What a client sends holds neither the password, its Argon2id hash nor the witness."""
    login = subject.shared(login_of, suite)
    steps: dict[str, bytes] = {}
    witness = login.secret(steps.__setitem__).witness
    tag = b64decode(steps["password_hash"].rpartition(b"$")[2] + b"=")
    sent = subject.ask(prove_login, login)
    secrets = {
        "the password": spellings_of_bytes(login.password.encode()),
        "the Argon2id hash": spellings_of_bytes(tag),
        "the witness": spellings_of_number(F.decode(witness)),
    }
    _check_absent(
        sent.claim.suite.encode(errors="replace") + sent.claim.output + sent.claim.commitment + sent.proof,
        secrets,
    )


@_in_each_suite(prove, Kind.LEAK, "stark.trace-mask")
def trace_mask(suite: str, subject: Subject) -> None:
    """The trace's mask has all its 116 random coefficients, and none follows from another."""
    checks.check_trace_mask(Source(suite).with_masks(subject))


@_in_each_suite(prove, Kind.LEAK, "stark.segment-mask")
def segment_masks(suite: str, subject: Subject) -> None:
    """Each of the quotient's five masks has all its 58 random coefficients, and follows from no other mask."""
    checks.check_segment_masks(Source(suite).with_masks(subject))


@_in_each_suite(prove, Kind.LEAK, "stark.fri-mask")
def fri_mask(suite: str, subject: Subject) -> None:
    """The FRI mask is present, reaches the degree bound, and follows from no other mask."""
    checks.check_fri_mask(Source(suite).with_masks(subject))


@_in_each_suite(prove, Kind.LEAK, "stark.salts")
def salts(suite: str, subject: Subject) -> None:
    """Every opened leaf has a full-size salt of its own."""
    checks.check_salts(Source(suite).with_masks(subject))


@_in_each_suite(prove, Kind.LEAK, "stark.randomness-fresh")
def randomness_public(suite: str, subject: Subject) -> None:
    """No mask or salt is made in a plain way from the statement or the transcript."""
    checks.check_unguessable(Source(suite).with_masks(subject))


@_in_each_suite(prove, Kind.LEAK, "stark.randomness-fresh")
def randomness_reused(suite: str, subject: Subject) -> None:
    """In eight proofs of one statement, four of them after a restart, no mask or salt follows from another."""
    checks.check_fresh(Source(suite).samples(subject, with_masks=3))


@_in_each_suite(prove_login, Kind.LEAK, *checks.OF_ONE_PROOF)
def login_masks(suite: str, subject: Subject) -> None:
    """The proof of a login has every mask and salt in full."""
    sample = LoginSource(suite).with_masks(subject)
    for requirement, check in checks.OF_ONE_PROOF.items():
        try:
            check(sample)
        except Violation as violation:
            raise Violation(str(violation), requirement) from None


@_in_each_suite(prove_login, Kind.LEAK, "stark.randomness-fresh")
def login_randomness_reused(suite: str, subject: Subject) -> None:
    """In three proofs of one login, the last after a restart, no mask or salt follows from another."""
    checks.check_fresh(LoginSource(suite).samples(subject, with_masks=1))
