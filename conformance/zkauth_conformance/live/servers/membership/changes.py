"""Adding and revoking devices.

The tests that need two devices come first, so that the revocation's epoch runs out while the others work.
"""

import time
from collections.abc import Callable

from zkauth_conformance.live.servers.judging import (
    PROOF_VERIFIED,
    blames_challenge,
    has_status,
    refused,
    refused_without_proving,
)
from zkauth_conformance.live.servers.membership.actors import (
    ROUTES,
    Action,
    Member,
    after_revocation,
    some_element,
    with_second_device,
)
from zkauth_conformance.live.servers.membership.authenticators import HONEST, Flaw, flaws_for
from zkauth_conformance.runner.probes import Inconclusive, server_probe
from zkauth_conformance.runner.target import Response, Target
from zkauth_conformance.wire import Json

Draft = Callable[[bytes, bool], Json]
"""Makes a change for a challenge, with a valid proof or without."""


def _send(member: Member, body: Json) -> Response:
    """Send a change that should be refused. If it is not, later tests need a member whose devices are known."""
    response = member.send("devices", body)
    if response.ok:
        member.target.forget(with_second_device)
        member.target.forget(after_revocation)
    return response


def _refuses(member: Member, body: Json, what: str) -> None:
    has_status(refused(_send(member, body), what), 401, what, ROUTES)


def _refuses_webauthn(member: Member, draft: Draft, what: str) -> None:
    """WebAuthn is checked before the challenge is, so a server that has the check does not blame the challenge."""
    in_that_order = member.target.shared(_checks_webauthn_first)

    def attempt(proven: bool) -> Response:
        return _send(member, draft(member.challenge() if proven else some_element(), proven))

    refused_without_proving(attempt, lambda reply: in_that_order and reply.status == 401, what)


def _checks_webauthn_first(target: Target) -> bool:
    """Whether a good assertion gets an unknown challenge blamed, so that 401 can only be about WebAuthn."""
    member = Member(target).enrol()
    body = member.change("add", some_element(), challenge=some_element(), proven=False)
    return blames_challenge(member.send("devices", body))


def _flawed(
    member: Member, action: Action, leaf: bytes, assertion: Flaw = HONEST, credential: Flaw = HONEST
) -> Draft:
    return lambda challenge, proven: member.change(
        action, leaf, challenge=challenge, assertion_flaw=assertion, credential_flaw=credential, proven=proven
    )


def _signed_by(signer: Member, member: Member) -> Draft:
    return lambda challenge, proven: member.change(
        "add", some_element(), challenge=challenge, signer=signer, proven=proven
    )


@server_probe("membership/server/forged-change", PROOF_VERIFIED, "halo2.opening")
def forged_change(target: Target) -> None:
    """An honest change is granted. An addition and a revocation with a proof of something else are not."""
    household = target.shared(with_second_device)
    member = household.member
    _refuses(member, member.change("add", some_element(), proven=False), "an addition whose proof is wrong")
    body = member.change("revoke", household.second, proven=False)
    _refuses(member, body, "a revocation whose proof is wrong")


@server_probe("membership/server/revoke-strangers-device", "membership.revocable")
def revoke_strangers_device(target: Target) -> None:
    """A member with two devices revokes the leaf of somebody else."""
    member = target.shared(with_second_device).member
    victim = Member(target).enrol()
    _refuses(member, member.change("revoke", victim), "the revocation of another member's leaf")


@server_probe("membership/server/change-webauthn", "http.webauthn")
def change_webauthn(target: Target) -> None:
    """The assertion of an addition or a revocation, or the new credential, has each flaw of WebAuthn in turn."""
    household = target.shared(with_second_device)
    member = household.member
    of_assertions = [
        Flaw("a wrong signature", wrong_signature=True),
        Flaw("a counter that has not grown", counter=household.counter),
    ]
    leaves: dict[Action, bytes] = {"add": some_element(), "revoke": household.second.secret.leaf}
    for flaw in (*of_assertions, *flaws_for(target.realm)):
        for action, leaf in leaves.items():
            draft = _flawed(member, action, leaf, assertion=flaw)
            _refuses_webauthn(member, draft, f"an assertion ({action}) with {flaw.what}")
    for flaw in flaws_for(target.realm):
        draft = _flawed(member, "add", some_element(), credential=flaw)
        _refuses_webauthn(member, draft, f"a new credential with {flaw.what}")


@server_probe("membership/server/change-without-device", "membership.live-authenticator", "http.webauthn")
def change_without_device(target: Target) -> None:
    """The proof is right, and the authenticator is unknown, another member's, or revoked."""
    household = target.shared(after_revocation)
    signers = {
        "an unknown authenticator": Member(target),
        "another member's authenticator": Member(target).enrol(),
        "a revoked authenticator": household.second,
    }
    for what, signer in signers.items():
        _refuses_webauthn(
            household.member, _signed_by(signer, household.member), f"a change signed by {what}"
        )


@server_probe("membership/server/change-without-password", "membership.own-devices")
def change_without_password(target: Target) -> None:
    """A thief of the device signs with it, and proves with an account of their own."""
    target.shared(with_second_device)
    member = Member(target).enrol()
    thief = Member(target).enrol()
    _refuses(member, member.change("add", some_element(), prover=thief), "a change without the password")


@server_probe("membership/server/revoke-last-device", "membership.revocable")
def revoke_last_device(target: Target) -> None:
    """A member who has revoked one of two devices revokes the other."""
    member = target.shared(after_revocation).member
    _refuses(member, member.change("revoke", member), "the revocation of the last device")


@server_probe("membership/server/revoked-leaf", "membership.new-leaf")
def revoked_leaf(target: Target) -> None:
    """A thief enrols with a revoked device's leaf, and adds it to an account of their own."""
    stolen = target.shared(after_revocation).second
    newcomer = Member(target)
    newcomer.secret = stolen.secret
    refused(newcomer.send("enrol", newcomer.enrolment()), "an enrolment with a revoked leaf")
    thief = Member(target).enrol()
    _refuses(thief, thief.change("add", stolen.secret.leaf), "the addition of a revoked leaf")


@server_probe("membership/server/future-timestamp", "membership.timestamp")
def future_timestamp(target: Target) -> None:
    """The timestamp of a change is seven minutes ahead."""
    target.shared(with_second_device)
    member = Member(target).enrol()
    body = member.change("add", some_element(), age=-420)
    if body["timestamp"] - time.time() < 330:
        raise Inconclusive("could not test: the proof took so long that its timestamp is nearly in range")
    _refuses(member, body, "a timestamp seven minutes ahead")
