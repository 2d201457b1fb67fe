"""What a proof is bound to, so that it is worth nothing anywhere else."""

import re
from dataclasses import dataclass

from zkauth.conventions import implements, require
from zkauth.primitives.encoding import frame
from zkauth.primitives.text import prepare_username

__all__ = ["Binding"]

PURPOSES = ("register", "login", "change")
NONCE_BYTES = 32

_LABEL = re.compile(r"[a-z0-9]([a-z0-9-]*[a-z0-9])?")


def check_realm(realm: str) -> None:
    """A realm has one spelling, so that a client and a server hash the same bytes."""
    require(len(realm) <= 253, "binding.realm", "length", found=len(realm), allowed="at most 253")
    for label in realm.split("."):
        require(len(label) <= 63, "binding.realm", "label-length", found=len(label), allowed="at most 63")
        require(
            _LABEL.fullmatch(label) is not None,
            "binding.realm",
            "label-form",
            found=f"'{label}'",
            allowed="lower-case letters, digits and inner hyphens",
        )


def check_username(username: str) -> None:
    """A server prepares no name for its client: the proof is bound to the bytes that were sent."""
    prepared = prepare_username(username)
    # People type their password into the wrong field, so the facts do not quote a name.
    require(
        username == prepared,
        "binding.username-prepared",
        found="a name that preparation changes",
        allowed="the prepared name",
    )


@dataclass(frozen=True)
class Binding:
    """Where, by whom, why, when and about what a proof is made."""

    realm: str
    username: str
    purpose: str
    nonce: bytes
    context: bytes = b""

    @implements("binding.encoding")
    def encode(self) -> bytes:
        check_realm(self.realm)
        check_username(self.username)
        require(
            self.purpose in PURPOSES,
            "binding.purpose",
            found=self.purpose,
            allowed="register, login or change",
        )
        require(
            len(self.nonce) == NONCE_BYTES, "binding.nonce-length", found=len(self.nonce), allowed=NONCE_BYTES
        )
        return frame(self.realm, self.username, self.purpose, self.nonce, self.context)
