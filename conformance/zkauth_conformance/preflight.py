"""Options of `zkauth serve` that are checked before it makes a database or secrets."""

from collections.abc import Sequence
from pathlib import Path

import httpx

from zkauth.profiles.oidc.login import canonical_issuer
from zkauth_conformance.errors import UsageError, printable
from zkauth_conformance.formats._snarkjs import read_key
from zkauth_conformance.reading.files import read_object
from zkauth_service.http.client import realm_of
from zkauth_service.pages import Pages


def check_web(folder: Path | None) -> None:
    if folder:
        try:
            Pages(folder)
        except OSError as error:
            raise UsageError(printable(f"--web: {error.strerror}")) from None


def check_oidc(key: Path | None, issuers: Sequence[str]) -> None:
    """An issuer whose keys can never be read would otherwise show only as a 503 to its users."""
    for given in issuers:
        _check_issuer(given)
    if bool(key) != bool(issuers):
        raise UsageError("oidc needs both --oidc-key and --oidc-issuer")
    if key and key.suffix != ".zkey":  # That is too large to read twice.
        read_key(key)


def _check_issuer(given: str) -> None:
    issuer, _, source = given.partition("=")
    if not issuer or " " in issuer or not issuer.isprintable():
        raise UsageError("--oidc-issuer takes ISSUER or ISSUER=JWKS, where ISSUER is the tokens' `iss`")
    if ",http" in issuer:
        raise UsageError("--oidc-issuer takes one issuer; repeat it for more")
    if not source:
        discovered_at = canonical_issuer(issuer)
        if "?" in issuer or not _can_be_fetched(discovered_at):
            raise UsageError("--oidc-issuer: without =JWKS, the issuer must be an https:// URL with no query")
    elif "://" not in source:
        read_object(Path(source))
    elif not _can_be_fetched(source):
        raise UsageError("--oidc-issuer: JWKS must be a file or an https:// URL")


def _can_be_fetched(url: str) -> bool:
    """Keys are fetched over https, or from this machine."""
    try:
        realm = realm_of(url.partition("?")[0])
        parsed = httpx.URL(url)
    except (ValueError, httpx.InvalidURL):
        return False
    if parsed.port is not None and not 0 < parsed.port < 2**16:
        return False
    return parsed.scheme == "https" or realm == "localhost"
