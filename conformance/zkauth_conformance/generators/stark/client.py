"""Vectors for a client's derivations."""

from collections.abc import Callable

from zkauth.primitives.argon2id import FLOOR
from zkauth.primitives.randomness import Randomness
from zkauth.profiles.stark.credential import commit
from zkauth.profiles.stark.statement import POSEIDON2, SHA256, TOY
from zkauth_conformance.generators.drawing import until, word
from zkauth_conformance.generators.field import plus_p, some_elements
from zkauth_conformance.operations.stark.client import (
    ClaimFields,
    Derived,
    Login,
    NewCredential,
    Password,
    SettingsFields,
    context,
    derive_secret,
    prove_login,
)
from zkauth_conformance.vectors.recipes import accepts, invalid_variant, rejects, valid_variant


def some_settings(randomness: Randomness) -> SettingsFields:
    return SettingsFields(salt=randomness(16), mimc_key=some_elements(randomness, 1)[0], **vars(FLOOR))


def some_password(randomness: Randomness, suite: str = SHA256) -> Password:
    realm, username, password = f"{word(randomness)}.example", word(randomness), word(randomness, 16)
    settings = some_settings(randomness)
    return Password(
        suite=suite, pattern=2, realm=realm, username=username, password=password, settings=settings
    )


@accepts(derive_secret, "stark.witness", "stark.kdf-salt", "stark.output")
def pattern_2(randomness: Randomness) -> Password:
    """The default pattern."""
    return some_password(randomness)


@accepts(derive_secret, "stark.witness")
def higher_costs(randomness: Randomness) -> Password:
    """The costs are in the PHC string as well as in the tag."""
    case = some_password(randomness)
    return case.but(settings=case.settings.but(time_cost=4, memory_cost=66_000, parallelism=5))


valid_variant(
    pattern_2, "poseidon2", "The suite changes neither the witness nor the output.", suite=POSEIDON2
)
valid_variant(pattern_2, "composed", "Text in NFC.", username="zo\u00eb", password="caf\u00e9 au lait")
valid_variant(
    pattern_2,
    "decomposed",
    "The same, before preparation.",
    username="ZOE\u0308",
    password="cafe\u0301\u00a0au lait",
)
valid_variant(
    pattern_2,
    "pattern-1",
    "The client states the commitment.",
    "stark.commit",
    pattern=1,
    shared_pepper=bytes(range(16)),
)
valid_variant(pattern_2, "pattern-0", "The PHC string itself is sent.", "stark.plain-hash", pattern=0)
unstretched = valid_variant(pattern_2, "pattern-3", "No Argon2id.", "stark.unstretched-witness", pattern=3)
bcrypt = valid_variant(
    pattern_2,
    "pattern-0-bcrypt",
    "The longest password.",
    "stark.plain-hash",
    pattern=0,
    kdf="bcrypt",
    password="x" * 72,
)


def _with_leading_zero(name: str, what: str, value: Callable[[Derived], bytes]) -> None:
    """In pattern 3, where a try costs no Argon2id."""

    @accepts(
        derive_secret, "stark.unstretched-witness", name=name, why=f"The {what} starts with a zero byte."
    )
    def build(randomness: Randomness) -> Password:
        return until(
            lambda: some_password(randomness).but(pattern=3), lambda case: value(derive_secret(case))[0] == 0
        )


_with_leading_zero("leading-zero", "witness", lambda derived: derived.witness)
_with_leading_zero("leading-zero-output", "output", lambda derived: derived.claim.output)


@accepts(derive_secret, "stark.commit")
def leading_zero_commitment(randomness: Randomness) -> Password:
    """In pattern 1, the commitment starts with a zero byte."""
    case = some_password(randomness).but(pattern=1, shared_pepper=bytes(16))
    output = derive_secret(case).claim.output
    pepper = until(lambda: randomness(32), lambda pepper: commit(case.username, 1, output, pepper)[0] == 0)
    return case.but(shared_pepper=pepper)


invalid_variant(
    bcrypt,
    "bcrypt-long-password-in-bytes",
    "37 characters, but 73 bytes.",
    "stark.bcrypt-length",
    password="\u00e9" * 36 + "x",
)
invalid_variant(
    pattern_2, "kdf-unknown", "A client must not fall back on Argon2id.", "stark.pattern", kdf="scrypt"
)
invalid_variant(
    unstretched, "pattern-3-bcrypt", "bcrypt is for pattern 0 alone.", "stark.pattern", kdf="bcrypt"
)
invalid_variant(unstretched, "realm-with-port", "No realm.", "binding.realm", realm="localhost:8000")
invalid_variant(unstretched, "name-with-space", "No user name.", "text.username-allowed", username="a b")
invalid_variant(unstretched, "empty-password", "No password.", "text.password-allowed", password="")
invalid_variant(
    bcrypt,
    "bcrypt-long-password",
    "bcrypt would ignore the last byte.",
    "stark.bcrypt-length",
    password="x" * 73,
)
invalid_variant(pattern_2, "pattern-4", "There is no such pattern.", "stark.pattern", pattern=4)
invalid_variant(
    pattern_2, "pattern-2-bcrypt", "bcrypt is for pattern 0 alone.", "stark.pattern", kdf="bcrypt"
)
invalid_variant(
    pattern_2, "short-pepper", "15 bytes.", "stark.pepper-length", pattern=1, shared_pepper=bytes(15)
)
invalid_variant(unstretched, "toy-suite", "No account has the toy suite.", "stark.account-suite", suite=TOY)
invalid_variant(
    unstretched,
    "legacy-suite",
    "No account has the legacy suite.",
    "stark.account-suite",
    suite="stark-legacy",
)


def _hostile(name: str, requirement: str, why: str, **changes: object) -> None:
    declare = rejects(requirement, base=pattern_2, name=name, why=why)
    declare(lambda case, _: case.but(settings=case.settings.but(**changes)))


_hostile("no-salt", "stark.salt-length", "A server sends an empty salt.", salt=b"")
_hostile("short-salt", "stark.salt-length", "A server sends 15 bytes.", salt=bytes(15))
_hostile("long-salt", "stark.salt-length", "A server sends 17 bytes.", salt=bytes(17))
_hostile("weak-costs", "argon2id.memory-floor", "A server asks for 1 MiB.", memory_cost=1024)
_hostile("enormous-costs", "argon2id.time-ceiling", "A server asks for 17 passes.", time_cost=17)
_hostile("two-passes", "argon2id.time-floor", "A server asks for one pass too few.", time_cost=2)
_hostile(
    "memory-one-short", "argon2id.memory-floor", "A server asks for 1 KiB too little.", memory_cost=65_535
)
_hostile("three-lanes", "argon2id.parallelism-floor", "A server asks for one lane too few.", parallelism=3)
_hostile(
    "seventeen-lanes", "argon2id.parallelism-ceiling", "A server asks for one lane too many.", parallelism=17
)
_hostile("short-key", "field.length", "A server sends a k of 31 bytes.", mimc_key=bytes(31))


@rejects("field.canonical", base=unstretched)
def key_plus_p(case: Password, randomness: Randomness) -> Password:
    """A server sends a second spelling of k."""
    return case.but(settings=case.settings.but(mimc_key=plus_p(case.settings.mimc_key)))


@accepts(context, "stark.context", name="pattern-2")
def new_credential(randomness: Randomness) -> NewCredential:
    """The empty commitment keeps its length."""
    claim = ClaimFields(suite=SHA256, pattern=2, output=some_elements(randomness, 1)[0], commitment=b"")
    return NewCredential(settings=some_settings(randomness).but(time_cost=5), claim=claim)


@accepts(context, "stark.context", name="pattern-1")
def stated_commitment(randomness: Randomness) -> NewCredential:
    """With a commitment."""
    output, commitment = some_elements(randomness, 2)
    claim = ClaimFields(suite=POSEIDON2, pattern=1, output=output, commitment=commitment)
    return NewCredential(settings=some_settings(randomness), claim=claim)


@accepts(context, "stark.context", name="leading-zero")
def context_of_zeros(randomness: Randomness) -> NewCredential:
    """The salt, the key, the output and the commitment each start with a zero byte."""
    key, output, commitment = (b"\0" + randomness(31) for _ in range(3))
    settings = some_settings(randomness).but(salt=b"\0" + randomness(15), mimc_key=key, parallelism=16)
    claim = ClaimFields(suite=SHA256, pattern=1, output=output, commitment=commitment)
    return NewCredential(settings=settings, claim=claim)


@accepts(prove_login, "stark.request-proof", name="sha256/pattern-2")
def login(randomness: Randomness) -> Login:
    """From a password to a proof."""
    return Login(**dict(some_password(randomness)), nonce=randomness(32), randomness=randomness(16))


valid_variant(login, "sha256/pattern-0", "There is no proof.", pattern=0)


@accepts(prove_login, "stark.request-proof", name="leading-zero")
def login_with_leading_zero(randomness: Randomness) -> Login:
    """In pattern 3, with an output that starts with a zero byte."""
    password = until(
        lambda: some_password(randomness).but(pattern=3),
        lambda case: derive_secret(case).claim.output[0] == 0,
    )
    return Login(**dict(password), nonce=randomness(32), randomness=randomness(16))
