"""Vectors for the legacy primitives, witness and prover."""

from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import Randomness
from zkauth_conformance.generators.drawing import until, word
from zkauth_conformance.generators.field import some_elements
from zkauth_conformance.generators.stark_legacy.proofs import honest_document, some_login
from zkauth_conformance.operations import stark_legacy
from zkauth_conformance.operations.field import Elements, encoded
from zkauth_conformance.operations.poseidon2 import State
from zkauth_conformance.operations.stark_legacy import Login, Password
from zkauth_conformance.vectors.recipes import accepts, invalid_variant, rejects, valid_variant


@accepts(stark_legacy.permute, "stark-legacy.permutation")
def random_state(randomness: Randomness) -> State:
    """Some state."""
    return State(state=some_elements(randomness, 3))


valid_variant(random_state, "zero", "The transcript's first state.", state=encoded(F, [0, 0, 0]))


@accepts(stark_legacy.hash_list, "stark-legacy.hash")
def three(randomness: Randomness) -> Elements:
    """An odd last element."""
    return Elements(elements=some_elements(randomness, 3))


valid_variant(three, "empty", "No permutation is applied.", elements=[])
valid_variant(three, "pair", "A Merkle node.", elements=encoded(F, [1, 2]))


@accepts(stark_legacy.derive_witness, "stark-legacy.witness", "stark-legacy.key", "stark-legacy.bytes")
def argon2id(randomness: Randomness) -> Password:
    """One lane, and the salt's hex characters as the salt."""
    password, secret = word(randomness, 16), word(randomness, 20)
    return Password(algo="argon2id", password=password, server_secret=secret, salt=randomness(16).hex())


valid_variant(argon2id, "bcrypt", "The bcrypt string.", algo="bcrypt", salt="$2a$04$" + "e" * 22)
valid_variant(
    argon2id, "no-kdf", "The password as typed, in NFD.", algo="mimc-stark", password="cafe\u0301" * 9
)
valid_variant(argon2id, "a", "One byte.", algo="mimc-stark", password="a")
valid_variant(argon2id, "nul-then-a", "The same witness as `a`.", algo="mimc-stark", password="\0a")
invalid_variant(argon2id, "short-tag", "Four bytes.", "stark-legacy.argon2id-lengths", hash_length=4)
invalid_variant(argon2id, "one-pass", "Below the floor.", "argon2id.time-floor", time=1)
invalid_variant(argon2id, "tag-one-short", "15 bytes.", "stark-legacy.argon2id-lengths", hash_length=15)
invalid_variant(argon2id, "tag-one-long", "1,025 bytes.", "stark-legacy.argon2id-lengths", hash_length=1025)
invalid_variant(argon2id, "salt-one-short", "7 bytes.", "stark-legacy.argon2id-lengths", salt="s" * 7)
invalid_variant(argon2id, "salt-one-long", "1,025 bytes.", "stark-legacy.argon2id-lengths", salt="s" * 1025)
valid_variant(argon2id, "shortest", "A salt of 8 bytes and a tag of 16.", salt="s" * 8, hash_length=16)
valid_variant(argon2id, "longest", "A salt and a tag of 1,024 bytes.", salt="s" * 1024, hash_length=1024)


@accepts(stark_legacy.permute, "stark-legacy.permutation", name="leading-zero")
def state_with_leading_zero(randomness: Randomness) -> State:
    """Lane 0 of the result starts with a zero byte."""
    return until(
        lambda: random_state.draw(randomness), lambda case: stark_legacy.permute(case).state[0][0] == 0
    )


@accepts(stark_legacy.hash_list, "stark-legacy.hash", name="leading-zero")
def hash_with_leading_zero(randomness: Randomness) -> Elements:
    """The hash starts with a zero byte."""
    return until(lambda: three.draw(randomness), lambda case: stark_legacy.hash_list(case).element[0] == 0)


def _with_leading_zero(name: str, field: str) -> None:
    why = f"`{field}` starts with a zero byte."

    @accepts(stark_legacy.derive_witness, "stark-legacy.witness", "stark-legacy.key", name=name, why=why)
    def build(randomness: Randomness) -> Password:
        return until(
            lambda: argon2id.draw(randomness).but(algo="mimc-stark"),
            lambda case: getattr(stark_legacy.derive_witness(case), field)[0] == 0,
        )


_with_leading_zero("leading-zero", "witness")
_with_leading_zero("leading-zero-key", "mimc_key")


def _with_nonce(login: Login) -> Login:
    return login.but(first_nonce=int(honest_document(login)["public_inputs"]["pow_nonce"]))


@accepts(
    stark_legacy.prove,
    "stark-legacy.proof",
    "stark-legacy.transcript",
    "stark-legacy.columns",
    "stark-legacy.kdf-column",
    "stark-legacy.quotient",
)
def pattern_2(randomness: Randomness) -> Login:
    """Argon2id, with no pepper commitment."""
    return _with_nonce(some_login(randomness, "argon2id")).but(server_pepper=None)


@accepts(stark_legacy.prove, "stark-legacy.proof", slow=True)
def bcrypt(randomness: Randomness) -> Login:
    """bcrypt, with the pepper commitment."""
    return _with_nonce(some_login(randomness, "bcrypt"))


invalid_variant(
    bcrypt,
    "bcrypt-without-pepper",
    "Pattern 2 is for Argon2id alone.",
    "stark-legacy.pattern",
    server_pepper=None,
)


@rejects("stark-legacy.challenge", base=pattern_2, slow=True)
def no_challenge(case: Login, randomness: Randomness) -> Login:
    """ZK-Auth would absorb 0."""
    return case.but(server_challenge="")
