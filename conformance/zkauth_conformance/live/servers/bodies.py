"""Malformed, ambiguous and oversized requests, in the password profiles."""

from contextlib import suppress

from zkauth_conformance.live.servers import forms
from zkauth_conformance.live.servers.actors import ACTIONS, User
from zkauth_conformance.live.servers.declaring import with_account
from zkauth_conformance.live.servers.judging import PROOF_VERIFIED, blames_form, refused
from zkauth_conformance.runner.target import Dropped, Response


def _refuses(user: User, action: str, disguise: forms.Disguise) -> None:
    who = user.on(action)

    def attempt(proven: bool) -> Response:
        return disguise.send(who.target, who.path(action), who.request(action, proven=proven))

    who.is_refused(attempt, blames_form, f"{disguise.what}, at {who.paths[action]},")


@with_account("http.malformed")
def malformed_bodies(user: User) -> None:
    """On each route, bodies that are no JSON object, and members of the wrong type."""
    for action in ACTIONS[user.suite]:
        forms.refuses_malformed(user.target, user.path(action), user.request(action, proven=False))
    refused(user.send("register", b"{"), "a truncated registration")


@with_account("http.malformed")
def malformed_proofs(user: User) -> None:
    """On each route, proofs that are all zeros, half zeros, short, empty, or not hex."""
    for action in ACTIONS[user.suite]:
        who = user.on(action)
        proof = who.request(action, proven=False)[who.proof_member]
        for spoiled in ("0" * len(proof), proof[:64].ljust(len(proof), "0"), proof[:-2], "", "zz"):
            body = who.request(action, proven=False) | {who.proof_member: spoiled}
            what = f"the proof {spoiled[-8:]!r}, at {who.paths[action]},"
            refused(who.send(action, body), what, PROOF_VERIFIED)


@with_account("http.strict-json")
def ambiguous_json(user: User) -> None:
    """An honest login with a repeated key, and one with a member that nests 65 deep."""
    for disguise in forms.AMBIGUOUS:
        _refuses(user, "login", disguise)


@with_account("http.media-type")
def media_type(user: User) -> None:
    """On each route, an honest request is marked as something that another site's form could post."""
    for action in ACTIONS[user.suite]:
        for disguise in forms.NOT_MARKED_AS_JSON:
            _refuses(user, action, disguise)


@with_account("http.body-size")
def oversized_body(user: User) -> None:
    """An honest login, after so many spaces that it is one byte over 4 MiB."""
    with suppress(Dropped):
        _refuses(user, "login", forms.OVERSIZED)


@with_account("http.no-store")
def not_cached(user: User) -> None:
    """A challenge, or a name's settings, may not be kept by a cache."""
    forms.check_not_cached(user.public_reply(), "a reply")
    if user.profile == "stark":
        forms.check_not_cached(user.send("nonce", None), "a nonce")
