"""bcrypt strings, for the modes of ZK-Auth that use them."""

import re
from base64 import b64encode
from string import ascii_lowercase, ascii_uppercase, digits

from bcrypt import hashpw

from zkauth.conventions import require

MAX_BYTES = 72

_ALPHANUMERIC = ascii_uppercase + ascii_lowercase + digits
_ALPHABET = str.maketrans(_ALPHANUMERIC + "+/", "./" + _ALPHANUMERIC, "=")
_SETTING = re.compile(r"\$2[ab]\$[0-9]{2}\$[./A-Za-z0-9]{21}[.Oeu]")


def setting_of(cost: int, salt: bytes) -> str:
    return f"$2b${cost:02}${b64encode(salt).decode().translate(_ALPHABET)}"


def bcrypt_string(password: bytes, setting: str) -> str:
    require(
        _SETTING.fullmatch(setting) is not None,
        "bcrypt.setting",
        "form",
        found=setting,
        allowed="$2a$ or $2b$, two digits, $ and 22 characters",
    )
    cost = int(setting[4:6])
    require(4 <= cost <= 16, "bcrypt.setting", "cost", found=cost, allowed="4 to 16")
    return hashpw(password[:MAX_BYTES], setting.encode()).decode()
