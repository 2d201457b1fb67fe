"""Can a stranger tell which names have accounts?"""

from zkauth.profiles.stark import SHA256
from zkauth_conformance.live.servers.actors import User, stranger
from zkauth_conformance.live.servers.declaring import BOUND, with_account
from zkauth_conformance.live.servers.judging import PROOF_VERIFIED, form_of, refused
from zkauth_conformance.runner.probes import Violation
from zkauth_conformance.runner.target import Response


def _compare(what: str, *replies: tuple[Response, str]) -> None:
    known, unknown = replies
    if form_of(*known) != form_of(*unknown):
        raise Violation(f"{what} gets {known[0]} with an account, and {unknown[0]} without")


@with_account("http.no-enumeration")
def enumerate_by_asking(user: User) -> None:
    """The challenge or the settings of an unknown name look like those of an account."""
    _compare("a name", *((who.public_reply(), who.name) for who in (user, stranger(user.target, user.suite))))


@with_account("http.no-enumeration", "account.exists")
def enumerate_by_failing(user: User) -> None:
    """A login to an unknown name fails as a wrong password does, with a valid proof and with a spoiled one."""
    for proven in (True, False):
        _compare_failures(user, "login", proven)


@with_account("http.no-enumeration", "account.current", suites=BOUND)
def enumerate_by_changing(user: User) -> None:
    """A change for an unknown name fails as one with a wrong password does."""
    for proven in (True, False):
        _compare_failures(user, "change", proven)


def _compare_failures(user: User, action: str, proven: bool) -> None:
    replies = []
    for who in (user, stranger(user.target, user.suite)):
        body = who.request(action, secret=who.some_secret(), proven=proven)
        if proven:
            reply = refused(who.send(action, body), "a wrong secret", _wrong_secret_rule(who, user))
        else:
            reply = refused(who.send(action, body), "a proof that does not verify", PROOF_VERIFIED)
        replies.append((reply, who.name))
    _compare(f"a request to {user.paths[action]}", *replies)


def _wrong_secret_rule(who: User, registered: User) -> str:
    if who is not registered:
        return "account.exists"
    return "stark.commitment" if who.profile == "stark" else PROOF_VERIFIED


@with_account("http.no-enumeration", "stark.stand-in", suites=[SHA256])
def enumerate_by_repeating(user: User) -> None:
    """The settings of an unknown name stay the same, and differ from another's."""
    first, second = (stranger(user.target, user.suite) for _ in range(2))
    once, again, other = (who.public_reply().json for who in (first, first, second))
    if once != again:
        raise Violation("the settings of an unknown name change from one request to the next")
    if shared := [name for name in ("salt", "mimc_key") if once.get(name) == other.get(name)]:
        raise Violation(f"two unknown names have the same {' and '.join(shared)}")
