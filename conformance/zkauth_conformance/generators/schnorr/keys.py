"""Key derivation in both suites."""

from zkauth.primitives.argon2id import FLOOR
from zkauth.primitives.randomness import Randomness
from zkauth.profiles.schnorr.keys import ITERATIONS
from zkauth_conformance.generators.drawing import until, word
from zkauth_conformance.operations.schnorr import Credentials, derive_key
from zkauth_conformance.vectors.recipes import accepts, invalid_variant, valid_variant

STRETCHED = {"the suite schnorr-argon2id": "schnorr.argon2id-key"}
DEPLOYED = {"the suite schnorr-pbkdf2": "schnorr.pbkdf2-key"}


@accepts(
    derive_key, "schnorr.argon2id-key", "schnorr.argon2id-salt", name="argon2id/ascii", features=STRETCHED
)
def argon2id(randomness: Randomness) -> Credentials:
    """The default suite at its real costs."""
    realm, username, password = f"{word(randomness)}.example", word(randomness), word(randomness, 16)
    return Credentials(
        suite="schnorr-argon2id", realm=realm, username=username, password=password, **vars(FLOOR)
    )


_PREPARED = ("schnorr.argon2id-key", "text.username-mapping", "text.password-mapping")

valid_variant(
    argon2id, "argon2id/nfc", "Composed text.", *_PREPARED, username="j\u00fcrgen", password="Caf\u00e9 7"
)
valid_variant(
    argon2id,
    "argon2id/nfd",
    "Decomposed text, a capital in the name and a no-break space: the same key as the nfc case.",
    *_PREPARED,
    username="Ju\u0308rgen",
    password="Cafe\u0301\u00a07",
)
valid_variant(argon2id, "argon2id/other-realm", "Another realm, another key.", realm="localhost")
valid_variant(
    argon2id, "argon2id/hex-like", "Text that looks like hex is text.", username="00ff", password="0x00ff"
)
valid_variant(argon2id, "argon2id/higher-costs", "Costs above the floor.", time_cost=4, parallelism=8)

# A search costs hundreds of runs of Argon2id, so these passwords are the same under every seed.
for _name, (_password, _why) in {
    "leading-zero": ("zero-251", "The secret key starts with a zero byte."),
    "trailing-zero": ("zero-63", "The secret key ends with a zero byte."),
    "leading-zero-public-key": ("zero-118", "The public key starts with a zero byte."),
}.items():
    valid_variant(
        argon2id, f"argon2id/{_name}", _why, realm="login.example", username="alice", password=_password
    )

invalid_variant(argon2id, "argon2id/weak-memory", "8 MiB.", "argon2id.memory-floor", memory_cost=8192)
invalid_variant(argon2id, "argon2id/realm-with-port", "No realm.", "binding.realm", realm="localhost:8000")
invalid_variant(
    argon2id, "argon2id/name-with-space", "No user name.", "text.username-allowed", username="a b"
)
invalid_variant(argon2id, "argon2id/empty-password", "No password.", "text.password-allowed", password="")


@accepts(derive_key, "schnorr.pbkdf2-key", name="pbkdf2/ascii", features=DEPLOYED)
def pbkdf2(randomness: Randomness) -> Credentials:
    """At 1,000 iterations, for speed."""
    username, password = word(randomness), word(randomness, 16)
    return Credentials(suite="schnorr-pbkdf2", username=username, password=password, iterations=1000)


valid_variant(
    pbkdf2,
    "pbkdf2/deployed-iterations",
    "The real 600,000 iterations, with a password whose second candidate is the key.",
    username="alice",
    password="fjord harbour",
    iterations=ITERATIONS,
)


@accepts(
    derive_key,
    "schnorr.pbkdf2-key",
    name="pbkdf2/deployed-iterations-any-password",
    slow=True,
    features=DEPLOYED,
)
def any_password(randomness: Randomness) -> Credentials:
    """The real 600,000 iterations, for as many candidates as it takes."""
    username, password = word(randomness), word(randomness, 16)
    return Credentials(suite="schnorr-pbkdf2", username=username, password=password, iterations=ITERATIONS)


valid_variant(
    pbkdf2,
    "pbkdf2/counter-past-127",
    "The counter reaches 129. It is one byte, not a character in UTF-8.",
    username="alice",
    password="unlucky-9688",
    iterations=1,
)

for _name, (_password, _why) in {
    "nfc": ("caf\u00e9", "A composed accent."),
    "nfd": ("cafe\u0301", "A decomposed accent gives another key than the nfc case."),
    "trailing-nul": ("caf\u00e9\0", "HMAC pads with zeros, so this is the key of the nfc case."),
    "embedded-nul": ("a\0b", "The password does not end at a NUL."),
    "empty-password": ("", "This suite allows it."),
    "hex-like": ("00ff", "Text that looks like hex is text."),
    "one-hmac-block": ("k" * 116, "With the prefix, exactly one block of SHA-512."),
    "over-one-hmac-block": ("k" * 117, "One byte more, so HMAC hashes its key."),
    "longest-password": ("\U0001f511" * 1024, "4096 bytes."),
}.items():
    valid_variant(
        pbkdf2, f"pbkdf2/{_name}", _why, "schnorr.pbkdf2-text", "schnorr.pbkdf2-key", password=_password
    )

valid_variant(
    pbkdf2, "pbkdf2/raw-name", "The name is not prepared.", "schnorr.pbkdf2-text", username=" Zoe\u0308"
)

invalid_variant(pbkdf2, "pbkdf2/empty-name", "No user name.", "schnorr.pbkdf2-username", username="")
invalid_variant(pbkdf2, "pbkdf2/long-name", "257 bytes.", "text.username-length", username="u" * 257)
invalid_variant(pbkdf2, "pbkdf2/long-password", "4097 bytes.", "text.password-length", password="p" * 4097)
invalid_variant(pbkdf2, "pbkdf2/no-iterations", "A count of 0.", "schnorr.pbkdf2-iterations", iterations=0)
invalid_variant(
    pbkdf2,
    "pbkdf2/no-candidate",
    "At one iteration, all 256 candidates of this password are out of range.",
    "schnorr.pbkdf2-exhausted",
    username="alice",
    password="unlucky-13054849",
    iterations=1,
)
invalid_variant(
    pbkdf2, "pbkdf2/too-many-iterations", "A count of 2^31.", "schnorr.pbkdf2-iterations", iterations=2**31
)
valid_variant(pbkdf2, "pbkdf2/longest-name", "256 bytes.", "text.username-length", username="u" * 256)


def _with_zero(name: str, key: str, byte: int) -> None:
    why = f"`{key}` {'starts' if byte == 0 else 'ends'} with a zero byte."

    @accepts(derive_key, "schnorr.pbkdf2-key", name=name, why=why, features=DEPLOYED)
    def build(randomness: Randomness) -> Credentials:
        return until(
            lambda: pbkdf2.draw(randomness).but(iterations=1),
            lambda case: getattr(derive_key(case), key)[byte] == 0,
        )


_with_zero("leading-zero", "secret_key", 0)
_with_zero("trailing-zero", "secret_key", -1)
_with_zero("leading-zero-public-key", "public_key", 0)
_with_zero("trailing-zero-public-key", "public_key", -1)
