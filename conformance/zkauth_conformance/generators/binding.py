"""Vectors for bindings."""

from zkauth.primitives.randomness import Randomness
from zkauth_conformance.generators.drawing import word
from zkauth_conformance.operations.binding import BindingFields, encode
from zkauth_conformance.vectors.recipes import accepts, invalid_variant, valid_variant

_LONGEST_REALM = ".".join(["a" * 63] * 3 + ["b" * 61])


def some_binding(randomness: Randomness, purpose: str = "login", context: bytes = b"") -> BindingFields:
    realm, username, nonce = f"{word(randomness)}.example", word(randomness), randomness(32)
    return BindingFields(realm=realm, username=username, purpose=purpose, nonce=nonce, context=context)


@accepts(encode, "binding.encoding")
def login(randomness: Randomness) -> BindingFields:
    """A login, whose empty context keeps its length."""
    return some_binding(randomness)


valid_variant(login, "register", "A registration with a context.", purpose="register", context=b"\0\1")
valid_variant(login, "change", "A name's length is counted in bytes.", purpose="change", username="zo\u00eb")
valid_variant(login, "one-label", "A realm may be one label.", "binding.realm", realm="localhost")
valid_variant(login, "address", "An IPv4 address has this form too.", "binding.realm", realm="192.0.2.7")
valid_variant(login, "punycode", "An internationalised name.", "binding.realm", realm="xn--bcher-kva.example")
valid_variant(login, "longest-realm", "253 bytes, labels of 63.", "binding.realm", realm=_LONGEST_REALM)

for _name, (_realm, _why) in {
    "empty": ("", "No realm binds nothing."),
    "upper-case": ("Login.example", "A realm is refused, not lower-cased."),
    "port": ("login.example:443", "The port is no part of the realm."),
    "trailing-dot": ("login.example.", "A second spelling of one host."),
    "trailing-newline": ("login.example\n", "A regular expression's $ often lets this through."),
    "leading-hyphen": ("-login.example", "A label starts with a letter or a digit."),
    "unicode": ("b\u00fccher.example", "Only the xn-- form is a realm."),
    "long-label": ("a" * 64 + ".example", "A label of 64 bytes."),
    "long-middle-label": ("login." + "a" * 64 + ".example", "A label of 64 bytes between two good ones."),
    "long-last-label": ("login." + "a" * 64, "The last label has 64 bytes."),
    "trailing-hyphen": ("login-.example", "A label ends with a letter or a digit."),
    "empty-label": ("login..example", "Two dots in a row."),
    "underscore": ("login.my_site.example", "A regular expression's \\w lets this through."),
    "too-long": (_LONGEST_REALM + "b", "254 bytes."),
}.items():
    invalid_variant(login, f"realm-{_name}", _why, "binding.realm", realm=_realm)

invalid_variant(login, "name-unprepared", "Upper case.", "binding.username-prepared", username="Alice")
invalid_variant(
    login,
    "name-unprepared-at-end",
    "The last letter is upper case.",
    "binding.username-prepared",
    username="alicE",
)
invalid_variant(login, "purpose-longer", "A purpose is its whole text.", "binding.purpose", purpose="login2")
invalid_variant(login, "purpose-unknown", "Purposes are case-sensitive.", "binding.purpose", purpose="Login")
invalid_variant(login, "nonce-short", "31 bytes.", "binding.nonce-length", nonce=bytes(range(31)))
invalid_variant(login, "nonce-long", "33 bytes.", "binding.nonce-length", nonce=bytes(range(33)))
