"""Which new names are taken, and the spelling under which two suites' names are compared."""

import unicodedata

from precis_i18n.unicode import UnicodeData

from zkauth import Rejected
from zkauth.primitives.text import prepare_username
from zkauth_service.stores.volatile import name_bytes

_UNICODE = UnicodeData()
_CONTROL_CATEGORIES = ("Cc", "Cf", "Zl", "Zp")
_SHAPERS = "\u200c\u200d\ufe0e\ufe0f"
"""The joiners and the selectors that Persian, the Indic scripts and emoji are written with."""


def hidden_character(username: str) -> str | None:
    """The first character that controls a display or does not show in it, if the name has one."""
    previous = ""
    for character in username:
        shapes_previous = character in _SHAPERS and not previous.isascii()
        if _is_hidden(character) and not shapes_previous:
            return character
        previous = character
    return None


def _is_hidden(character: str) -> bool:
    if unicodedata.category(character) in _CONTROL_CATEGORIES:
        return True
    return _UNICODE.default_ignorable(ord(character))


def compared_name(username: str) -> bytes:
    """The prepared name. The database stores it, so a change to this function needs a migration."""
    try:
        return name_bytes(prepare_username(username))
    except Rejected:
        return name_bytes(_as_it_reads(username))


def _as_it_reads(username: str) -> str:
    """A name that cannot be prepared may still read as one that can: `alice` with a space after it."""
    visible = "".join(character for character in username if not _UNICODE.default_ignorable(ord(character)))
    plain = unicodedata.normalize("NFKC", visible)
    return unicodedata.normalize("NFC", plain.lower()).strip(" ")
