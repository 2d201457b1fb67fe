"""User names and passwords, prepared as RFC 8265 says."""

import unicodedata

from precis_i18n import get_profile
from precis_i18n.profile import Profile

from zkauth.conventions import implements, require

__all__ = ["prepare_password", "prepare_username"]

MAX_USERNAME_BYTES = 256
MAX_PASSWORD_BYTES = 4096

_USERNAME = get_profile("UsernameCaseMapped")
_PASSWORD = get_profile("OpaqueString")


def utf8(text: str) -> bytes:
    """Encode as a browser does: a surrogate that is not half of a pair becomes U+FFFD."""
    return text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace").encode()


def check_username_length(username: str) -> None:
    length = len(utf8(username))
    require(
        length <= MAX_USERNAME_BYTES,
        "text.username-length",
        found=length,
        allowed=f"at most {MAX_USERNAME_BYTES}",
    )


def check_password_length(password: str) -> None:
    require(
        len(utf8(password)) <= MAX_PASSWORD_BYTES,
        "text.password-length",
        found="a longer password",
        allowed=f"at most {MAX_PASSWORD_BYTES} bytes",
    )


@implements("text.username-mapping")
def prepare_username(username: str) -> str:
    """The one spelling under which a name is stored and hashed."""
    check_username_length(username)
    username = "".join(map(_ordinary_width, username))
    prepared = _mapped(_USERNAME, username)
    check_username_length(prepared)
    require(
        _allows(_USERNAME, username),
        "text.username-allowed",
        found="an empty name, or a character that is not allowed there",
        allowed="letters, digits, marks and printable ASCII, with no space",
    )
    return prepared


def is_prepared(username: str) -> bool:
    """Whether preparation would allow this name and leave it as it is. Its length is not looked at."""
    return _allows(_USERNAME, username) and _USERNAME.enforce(username) == username


@implements("text.password-mapping")
def prepare_password(password: str) -> str:
    """The one spelling of a password from which keys are derived."""
    check_password_length(password)
    require(
        _allows(_PASSWORD, password),
        "text.password-allowed",
        found="an empty password, or a character that is not allowed",
        allowed="no control, unassigned or invisible character",
    )
    return _mapped(_PASSWORD, password)


def _ordinary_width(character: str) -> str:
    """One step of decomposition. The library would take the NFKC form, which goes further."""
    tag, _, code = unicodedata.decomposition(character).partition(" ")
    return chr(int(code, 16)) if tag in ("<wide>", "<narrow>") else character


def _mapped(profile: Profile, text: str) -> str:
    text = profile.additional_mapping_rule(text)
    return profile.normalization_rule(profile.case_mapping_rule(text))


def _allows(profile: Profile, text: str) -> bool:
    try:
        profile.enforce(text)
    except UnicodeError:  # It quotes the text, so it must not travel further.
        return False
    return True
