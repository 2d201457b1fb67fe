"""Enrolment, and the feed."""

from zkauth.primitives.pasta import FP
from zkauth_conformance.live.servers import forms
from zkauth_conformance.live.servers.judging import has_status, one_wins, race, refused
from zkauth_conformance.live.servers.membership.actors import ROUTES, Member, some_element
from zkauth_conformance.live.servers.membership.authenticators import BAD_KEYS, Flaw, flaws_for
from zkauth_conformance.runner.probes import Violation, server_probe
from zkauth_conformance.runner.target import Target


@server_probe("membership/server/feed", "membership.event", ROUTES)
def feed(target: Target) -> None:
    """Two members enrol. Each gets a later index, and an event whose root is that of their position."""
    first = Member(target).enrol()
    second = Member(target).enrol()
    if second.position.index <= first.position.index:
        raise Violation("a later member does not get a later index")
    for member in (first, second):
        event = member.event()
        expected = {"index": member.position.index, "slot": 0, "leaf": member.secret.leaf.hex()}
        for name, value in expected.items():
            if event.get(name) != value:
                raise Violation(f"the {name} in the event of an enrolment is not the member's")
        nodes = event.get("nodes")
        if not isinstance(nodes, list) or nodes[-1:] != [FP.encode(member.position.root()).hex()]:
            raise Violation("the root in the event of an enrolment is not that of the member's position")


@server_probe("membership/server/enrol-again", "account.name-free", "membership.new-leaf")
def enrol_again(target: Target) -> None:
    """A stranger enrols under a member's name, and then with a member's leaf. Five enrol under one name at once."""
    member = Member(target).enrol()
    namesake = Member(target)
    namesake.name = member.name
    what = "a second enrolment of one name"
    has_status(refused(namesake.send("enrol", namesake.enrolment()), what), 409, what, ROUTES)

    copier = Member(target)
    copier.secret = member.secret
    refused(copier.send("enrol", copier.enrolment()), "a second enrolment of one leaf", "membership.new-leaf")

    rivals = [Member(target) for _ in range(5)]
    for rival in rivals:
        rival.name = rivals[0].name
    bodies = [rival.enrolment() for rival in rivals]
    one_wins(race(target, f"{member.base}/auth/enrol", bodies), "enrolments of one name")


@server_probe("membership/server/bad-leaf", "membership.new-leaf", "field.canonical")
def bad_leaf(target: Target) -> None:
    """The leaf is 0, or p, or a member's leaf plus p."""
    known = int(FP.decode(Member(target).enrol().secret.leaf))
    for what, leaf in {"the leaf 0": 0, "the leaf p": FP.p, "a member's leaf plus p": known + FP.p}.items():
        newcomer = Member(target)
        body = newcomer.enrolment() | {"leaf": int(leaf).to_bytes(32, "little").hex()}
        refused(newcomer.send("enrol", body), what)


@server_probe("membership/server/unprepared-name", "binding.username-prepared")
def unprepared_name(target: Target) -> None:
    """A name in upper case, with a space, or not in NFC could stand beside the one that it looks like."""
    name = Member(target).enrol().name
    for unprepared in (name.upper(), f"{name} x", f"{name}e\u0301"):
        newcomer = Member(target)
        newcomer.name = unprepared
        refused(newcomer.send("enrol", newcomer.enrolment()), f"the name {unprepared!a}")


@server_probe("membership/server/webauthn", "http.webauthn")
def webauthn(target: Target) -> None:
    """The credential of an enrolment has each flaw of WebAuthn in turn, or was made for another name."""
    Member(target).enrol()
    for flaw in (*flaws_for(target.realm), Flaw("a key of EdDSA", eddsa=True)):
        newcomer = Member(target)
        what = f"a credential with {flaw.what}"
        has_status(refused(newcomer.send("enrol", newcomer.enrolment(flaw=flaw)), what), 400, what, ROUTES)
    newcomer = Member(target)
    swapped = {"challenge": newcomer.challenge().hex(), "username": f"{newcomer.name}-2"}
    for name, value in swapped.items():
        refused(
            newcomer.send("enrol", newcomer.enrolment() | {name: value}), f"a credential for another {name}"
        )


@server_probe("membership/server/bad-passkey", "http.passkey-key")
def bad_passkey(target: Target) -> None:
    """A credential says ES256, but its key is of another curve or type, is misencoded, or is no point of P-256."""
    Member(target).enrol()
    for flaw in BAD_KEYS:
        newcomer = Member(target)
        what = f"a credential with {flaw.what}"
        has_status(refused(newcomer.send("enrol", newcomer.enrolment(flaw=flaw)), what), 400, what, ROUTES)


@server_probe("membership/server/malformed-bodies", "http.malformed", "http.strict-json", "http.body-size")
def malformed_bodies(target: Target) -> None:
    """Bodies that are no JSON object, have members of the wrong type, are ambiguous or are too large."""
    member = Member(target)
    bodies = {
        "enrol": member.enrolment(),
        "verify": member.login(proven=False),
        "devices": member.change("add", some_element(), proven=False),
    }
    for route, body in bodies.items():
        forms.refuses_malformed(target, f"{member.base}/auth/{route}", body)
    forms.refuses_disguises(target, f"{member.base}/auth/enrol", lambda: Member(target).enrolment())
    forms.check_not_cached(member.send("challenge", {}), "a challenge")
