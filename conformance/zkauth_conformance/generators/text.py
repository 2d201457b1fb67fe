"""Vectors for text preparation. Every character has had the same properties since Unicode 14."""

from zkauth.primitives.randomness import Randomness
from zkauth_conformance.generators.drawing import word
from zkauth_conformance.operations.text import Typed, prepare_password, prepare_username
from zkauth_conformance.vectors.recipes import Recipe, accepts, invalid_variant, valid_variant


@accepts(prepare_username, "text.username-mapping", name="ascii")
def username(randomness: Randomness) -> Typed:
    """Upper case is mapped; digits and ASCII punctuation stay."""
    return Typed(text=f"{word(randomness).title()}_7@Example.org")


@accepts(prepare_password, "text.password-mapping", name="ascii")
def password(randomness: Randomness) -> Typed:
    """Case and spaces stay, also at the ends."""
    return Typed(text=f" {word(randomness).title()}  {word(randomness)}! ")


def _valid(base: Recipe[Typed], cases: dict[str, tuple[str, str]]) -> None:
    for name, (text, why) in cases.items():
        valid_variant(base, name, why, text=text)


def _invalid(base: Recipe[Typed], requirement: str, cases: dict[str, tuple[str, str]]) -> None:
    for name, (text, why) in cases.items():
        invalid_variant(base, name, why, requirement, text=text)


_valid(
    username,
    {
        "nfc": ("J\u00fcrgen", "A composed umlaut stays composed."),
        "nfd": ("Ju\u0308rgen", "A decomposed umlaut is composed."),
        "full-width": ("\uff21\uff4c\uff49\uff43\uff45", "Full-width letters become ASCII."),
        "half-width": ("\uff76\uff9e\uff77", "Half-width katakana are widened, then composed."),
        "sharp-s": ("Stra\u00dfe", "Lower-casing keeps the sharp s; case folding would write ss."),
        "final-sigma": ("\u039f\u0394\u039f\u03a3", "A capital sigma that ends a word becomes U+03C2."),
        "dotted-capital-i": ("\u0130pek", "U+0130 becomes i and a combining dot, in every locale."),
        "right-to-left": ("\u05d3\u05e0\u05d47", "Hebrew that ends in a digit obeys the Bidi Rule."),
        "astral": ("\U00010400\U00010437", "Case is mapped outside the Basic Multilingual Plane too."),
        "joiner-after-virama": ("\u0915\u094d\u200d\u0937", "A joiner is allowed in this context."),
    },
)
valid_variant(username, "longest", "Exactly 256 bytes.", "text.username-length", text="\u00e9" * 128)
_invalid(
    username,
    "text.username-length",
    {
        "too-long": ("\u00e9" * 128 + "a", "257 bytes in 129 characters."),
        "too-long-as-given": ("\uff41" * 86, "258 bytes that would shrink to 86."),
        "too-long-as-prepared": ("\u0130" * 86, "172 bytes that grow to 258."),
    },
)
_invalid(
    username,
    "text.username-allowed",
    {
        "empty": ("", "A name has at least one character."),
        "space": ("alice smith", "Spaces are no part of a name."),
        "trailing-newline": ("alice\n", "A control is refused, not trimmed."),
        "symbol": ("alice\u265a", "Symbols beyond ASCII are refused."),
        "ligature": ("\ufb01ona", "A compatibility form is refused, not decomposed."),
        "half-width-jamo": ("\uffa1\uffc2", "These widen to compatibility jamo. NFKC would make a syllable."),
        "stray-joiner": ("al\u200dice", "An invisible joiner would make a second alice."),
        "mixed-directions": ("a\u05d3\u05e0", "Hebrew after a Latin letter breaks the Bidi Rule."),
    },
)
_valid(
    password,
    {
        "nfc": ("caf\u00e9", "A composed accent stays composed."),
        "nfd": ("cafe\u0301", "A decomposed accent is composed."),
        "other-spaces": ("a\u00a0b\u2003c\u3000d", "Each non-ASCII space becomes U+0020."),
        "compatibility-forms": ("\uff53\ufb01\u00b2", "NFC keeps these; NFKC would change them."),
        "hangul": ("\u1112\u1161\u11ab", "Modern jamo compose to a syllable."),
        "emoji": ("key\U0001f511", "Symbols are allowed."),
    },
)
valid_variant(password, "longest", "Exactly 4096 bytes.", "text.password-length", text="\u00e9" * 2048)
_invalid(password, "text.password-length", {"too-long": ("\u00e9" * 2048 + "a", "4097 bytes.")})
_invalid(
    password,
    "text.password-allowed",
    {
        "empty": ("", "A password has at least one character."),
        "trailing-nul": ("secret\0", "NUL is a control."),
        "tab": ("a\tb", "A tab is a control, not a space."),
        "soft-hyphen": ("se\u00adcret", "A default-ignorable code point is refused, not dropped."),
        "private-use": ("a\ue000", "Private-use code points are refused."),
        "lone-jamo": ("a\u1112", "A conjoining jamo that composes with nothing is refused."),
    },
)
