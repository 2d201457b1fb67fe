"""The user's secrets."""

from collections.abc import Callable

from mnemonic import Mnemonic

from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import Randomness
from zkauth_conformance.generators.drawing import until, word
from zkauth_conformance.operations.oidc import keys
from zkauth_conformance.vectors.recipes import accepts, invalid_variant, rejects, valid_variant

JOINED = "oidc.joined-salt"
PHRASE = "oidc.seed-phrase"
PHRASE_KEY = "oidc.seed-phrase-key"
RECOVERY_KEY = "oidc.recovery-key"
STRENGTH = "oidc.recovery-strength"


@accepts(keys.derive_salt, "oidc.salt")
def google(randomness: Randomness) -> keys.SaltPassword:
    """The issuer's short spelling, and a password in NFD."""
    return keys.SaltPassword(
        issuer="accounts.google.com",
        audience=word(randomness),
        subject=word(randomness),
        password="cafe\u0301",
    )


valid_variant(
    google, "google-in-full", "The same salt.", issuer="https://accounts.google.com", password="caf\xe9"
)
invalid_variant(google, "no-password", "The password is empty.", "text.password-allowed", password="")


# Each try of a search costs one Argon2id. So these inputs are fixed: the first of a count from 0 that gives the zero.
@accepts(keys.derive_salt, "oidc.salt", name="leading-zero")
def salt_with_zero(randomness: Randomness) -> keys.SaltPassword:
    """The tag itself starts with a zero byte, so the salt starts with seventeen."""
    return keys.SaltPassword(
        issuer="https://issuer.example", audience="app", subject="alice", password="password 163"
    )


def _recovery_with_zero(name: str, why: str, number: int) -> None:
    declare = accepts(keys.recovery_key, RECOVERY_KEY, name=name, why=why)
    declare(
        lambda _: keys.RecoveryPassword(password="correct horse battery 9", salt=number.to_bytes(16, "big"))
    )


_recovery_with_zero("leading-zero", "The key starts with a zero byte.", 45)
_recovery_with_zero("trailing-zero", "The key ends with a zero byte.", 607)

digits = accepts(keys.joined_salt, JOINED, name="digits", why="It gives 535455565748.")(
    lambda _: keys.Password(password="567890")
)
valid_variant(digits, "leading-zero", "One character: all but the salt's last byte are zero.", password="a")
valid_variant(
    digits,
    "code-points",
    "Beyond ASCII a character gives its code point, not its bytes or halves.",
    password="é\U0001f511",
)
valid_variant(digits, "longest", "77 characters of one digit each.", password="\1" * 77)


def _joining_to(number: int) -> str:
    """The code points 0 to 9 each give one digit."""
    return "".join(chr(int(digit)) for digit in str(number))


valid_variant(digits, "largest", "It gives r - 1.", password=_joining_to(F.p - 1))
invalid_variant(digits, "empty", "No password.", JOINED, password="")
invalid_variant(digits, "too-long", "78 digits.", JOINED, password="z" * 26)
invalid_variant(digits, "equal-to-r", "It gives r.", JOINED, password=_joining_to(F.p))


def _phrase(randomness: Randomness, entropy_bytes: int = 16) -> keys.Phrase:
    return keys.Phrase(phrase=Mnemonic("english").to_mnemonic(randomness(entropy_bytes)))


def _phrase_of(words: int) -> None:
    features = {f"{words} words": PHRASE}
    declare = accepts(
        keys.seed_phrase_key, PHRASE_KEY, name=f"{words}-words", why="A longer phrase.", features=features
    )
    declare(lambda randomness: _phrase(randomness, 4 * words // 3))


def _phrase_with_zero(name: str, why: str, index: int) -> None:
    @accepts(
        keys.seed_phrase_key, PHRASE_KEY, name=name, why=why, features={why.lower().rstrip("."): PHRASE_KEY}
    )
    def with_zero(randomness: Randomness) -> keys.Phrase:
        return until(
            lambda: _phrase(randomness), lambda case: keys.seed_phrase_key(case).public_key[index] == 0
        )


twelve_words = accepts(keys.seed_phrase_key, PHRASE_KEY, name="twelve-words", why="128 bits.")(_phrase)
for _words in (15, 18, 21, 24):
    _phrase_of(_words)
_phrase_with_zero("leading-zero", "The key starts with a zero byte.", 0)
_phrase_with_zero("trailing-zero", "The key ends with a zero byte.", -1)


def _mistyped(name: str, why: str, edit: Callable[[str], str]) -> None:
    rejects(PHRASE, base=twelve_words, name=name, why=why)(lambda case, _: case.but(phrase=edit(case.phrase)))


def _last_checksum_bit(phrase: str) -> str:
    words = Mnemonic("english").wordlist
    start, _, last = phrase.rpartition(" ")
    return f"{start} {words[words.index(last) ^ 1]}"


_mistyped("wrong-checksum", "A mistyped phrase would give another key.", lambda _: " ".join(["abandon"] * 12))
_mistyped("last-checksum-bit", "Only the checksum's last bit is wrong.", _last_checksum_bit)
_mistyped("eleven-words", "The last word is missing.", lambda phrase: phrase.rpartition(" ")[0])
_mistyped("unknown-word", "The first word is not in the list.", lambda phrase: "zz" + phrase)
_mistyped("two-spaces", "It would give another seed.", lambda phrase: phrase.replace(" ", "  ", 1))
_mistyped("space-at-end", "It would give another seed.", lambda phrase: phrase + " ")
_mistyped("upper-case", "It would give another seed.", str.upper)
_mistyped(
    "wide-space",
    "U+3000, which BIP-39's normalisation would make a space.",
    lambda phrase: phrase.replace(" ", "\u3000", 1),
)


@accepts(keys.recovery_key, RECOVERY_KEY, STRENGTH)
def shortest(randomness: Randomness) -> keys.RecoveryPassword:
    """Sixteen characters."""
    return keys.RecoveryPassword(password=f"abcdef{word(randomness)}-7", salt=randomness(16))


valid_variant(
    shortest,
    "least-varied",
    "Eight different characters, with one digit and a space.",
    password="7abcdef abcdefab",
)
for _name, (_why, _password) in {
    "short": ("Fifteen characters.", "abcdefghijklm-7"),
    "short-once-prepared": ("Sixteen code points, two of which compose.", "abcdefghijkle\u0301-7"),
    "short-in-characters": (
        "Fifteen code points, which are more in UTF-8 and in UTF-16.",
        "abcdefghijkl\U0001f511-7",
    ),
    "no-digit": ("It has no digit.", "abcdefghijklmno-"),
    "no-symbol": ("It has only letters and a digit.", "abcdefghijklmno7"),
    "accent-is-no-symbol": ("A letter beyond ASCII is a letter.", "abcdefghijklmn\xe97"),
    "repetitive": ("Three different characters.", "a-7" * 6),
    "seven-different": ("Seven different characters.", "abcde-7" * 3),
}.items():
    invalid_variant(shortest, _name, _why, STRENGTH, password=_password)
