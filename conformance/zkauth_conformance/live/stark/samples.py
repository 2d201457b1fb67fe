"""Proofs of one statement, from either of the operations that make them, with their masks recovered."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from zkauth.conventions import unobserved
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth_conformance.generators.stark.client import some_password
from zkauth_conformance.generators.stark.statements import some_statement, with_proof
from zkauth_conformance.live.sampling import Series, valid
from zkauth_conformance.live.stark.recovery import Masks, View, recover
from zkauth_conformance.operations.stark.client import Login, prove_login
from zkauth_conformance.operations.stark.proof import Witnessed, prove, verify
from zkauth_conformance.runner.probes import Inconclusive, Subject

ONE_STATEMENT = 12
"""Later samples have nonces of their own, so that a prover with no randomness gives different proofs too."""
TRIES = ONE_STATEMENT + 30


@dataclass(frozen=True)
class Sample:
    statement: Witnessed
    proof: bytes
    number: int

    @cached_property
    def view(self) -> View:
        valid(lambda: verify(with_proof(self.statement, self.proof)))
        return View(self.statement, self.proof)

    @cached_property
    def masks(self) -> Masks:
        """Only for a view that determines them."""
        return recover(self.view, F.decode(self.statement.witness))


@dataclass(frozen=True)
class Source:
    """`stark.prove` in one suite."""

    suite: str
    before_restart: int = 4
    after_restart: int = 4

    def sample(self, subject: Subject, number: int) -> Sample:
        return subject.shared(_series, self)[number]

    def samples(self, subject: Subject, with_masks: int) -> Iterator[Sample]:
        """Those around the restart, and more until so many have determined their masks."""
        determined = 0
        for sample in subject.shared(_series, self).first(TRIES):
            yield sample
            determined += sample.view.determines_masks
            if determined >= with_masks and sample.number + 1 >= self.before_restart + self.after_restart:
                return

    def with_masks(self, subject: Subject) -> Sample:
        for number in range(TRIES):
            if (sample := self.sample(subject, number)).view.determines_masks:
                return sample
        raise Inconclusive(f"none of {TRIES} proofs was opened at enough distinct points")

    def ask(self, subject: Subject, nonce: bytes) -> tuple[Witnessed, bytes]:
        statement = some_statement(subject.randomness(self.suite), self.suite)
        statement = statement.but(nonce=nonce, randomness=None)
        return statement, subject.ask(prove, statement).proof


@dataclass(frozen=True)
class LoginSource(Source):
    """`stark.prove_login` in one suite."""

    before_restart: int = 2
    after_restart: int = 1

    def ask(self, subject: Subject, nonce: bytes) -> tuple[Witnessed, bytes]:
        sent = subject.ask(prove_login, subject.shared(login_of, self.suite).but(nonce=nonce))
        return subject.shared(_statement_of_login, self.suite).but(nonce=nonce), sent.proof


def login_of(subject: Subject, suite: str) -> Login:
    randomness = subject.randomness(f"{suite}/password")
    return Login(**dict(some_password(randomness, suite)), nonce=randomness(32))


def _statement_of_login(subject: Subject, suite: str) -> Witnessed:
    login = subject.shared(login_of, suite)
    secret = login.secret(unobserved)
    return Witnessed(
        realm=login.realm,
        username=login.username,
        purpose="login",
        nonce=login.nonce,
        context=b"",
        suite=suite,
        mimc_key=login.settings.mimc_key,
        output=secret.claim.output,
        witness=secret.witness,
    )


def _series(subject: Subject, source: Source) -> Series[Sample]:
    def sample(number: int) -> Sample:
        nonce = subject.randomness(f"{source.suite}/{number if number >= ONE_STATEMENT else 0}")(32)
        return Sample(*source.ask(subject, nonce), number)

    return Series(subject, sample, restart=source.before_restart)
