"""The spelling under which two suites' names are compared."""

import unicodedata

from precis_i18n.unicode import UnicodeData

from zkauth import Rejected
from zkauth.primitives.text import prepare_username
from zkauth_service.stores.volatile import name_bytes

_UNICODE = UnicodeData()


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
