"""Bindings that no proof may have, for the provers that make one all the same."""

from zkauth.primitives.binding import Binding
from zkauth.primitives.encoding import frame

LONGEST_REALM = ".".join(["a" * 63] * 3 + ["b" * 61])
LONGEST_NAME = "n" * 256

BAD_REALMS = {
    "realm-in-upper-case": ("Login.site.example", "The realm's first label has a capital."),
    "realm-with-underscore": ("login.my_site.example", "The realm's middle label has an underscore."),
    "realm-with-port": ("login.site.example:443", "The realm's last label has a port."),
    "realm-label-too-long": (f"login.{'a' * 64}.example", "The realm's middle label has 64 bytes."),
    "realm-too-long": (LONGEST_REALM + "b", "The realm has 254 bytes."),
}
"""By the name of the case: the realm, and what is wrong with it."""

BAD_NAMES = {
    "name-in-upper-case": ("Alice", "binding.username-prepared", "The name has a capital."),
    "name-decomposed": ("zoe\u0308", "binding.username-prepared", "The name is not in NFC."),
    "name-with-space": ("a b", "text.username-allowed", "The name has a space."),
    "name-too-long": (LONGEST_NAME + "n", "text.username-length", "The name has 257 bytes."),
}
"""By the name of the case: the user name, the requirement that it breaks, and how."""


def encode_unchecked(binding: Binding) -> bytes:
    return frame(binding.realm, binding.username, binding.purpose, binding.nonce, binding.context)


def with_bit_flipped(data: bytes, place: int) -> bytes:
    """A near miss: only the lowest bit of one byte differs."""
    changed = bytearray(data)
    changed[place] ^= 1
    return bytes(changed)
