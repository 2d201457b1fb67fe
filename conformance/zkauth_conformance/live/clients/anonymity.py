"""Two members of `membership` log in at a server that tries to tell them apart."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from secrets import token_hex

from zkauth import Rejected
from zkauth.primitives.pasta import FP
from zkauth.profiles.membership import Event
from zkauth_conformance.errors import printable
from zkauth_conformance.live.clients.tracker import Request, Tracker, Tree, serving
from zkauth_conformance.operations import client_membership, membership
from zkauth_conformance.operations.client_membership import Member, login_anonymously
from zkauth_conformance.runner.probes import Inconclusive, Subject, Violation, probe
from zkauth_conformance.runner.results import Kind

ANONYMOUS = "http.client-anonymous"
SNAPSHOT_ROOT = "http.client-snapshot-root"
COMPLETES = "http.client-completes"


@dataclass(frozen=True)
class Login:
    succeeded: bool
    requests: Sequence[Request]

    def to(self, route: str) -> list[Request]:
        """The requests to that route, under any base."""
        return [request for request in self.requests if f"/auth/{route}" in request.line]

    def asked(self) -> Counter[str]:
        """In any order, since a client may get several chunks at once."""
        return Counter(request.line for request in self.requests)

    def said(self) -> set[str]:
        """Each header, and each body but a proof's."""
        headers = {header for request in self.requests for header in request.headers}
        bodies = {repr(request.body) for request in self.requests if request not in self.to("verify")}
        return headers | bodies


@dataclass(frozen=True)
class Scene:
    subject: Subject
    tracker: Tracker
    alice: Member
    bob: Member

    def log_in(self, member: Member, tree: Sequence[Event]) -> Login:
        """The server shows that tree."""
        self.tracker.shown = tree
        self.tracker.begin_act()
        succeeded = self.subject.accepts(login_anonymously, member)
        return Login(succeeded, self.tracker.requests)


@contextmanager
def _two_members(subject: Subject, *, offers_snapshot: bool) -> Iterator[Scene]:
    """They get versions far apart, and find the routes under different bases."""
    tracker = Tracker(offers_snapshot)
    with serving(tracker) as url:
        alice = Member(url=url, username=f"alice-{token_hex(4)}", password=token_hex(12))
        bob = Member(url=url, username=f"bob-{token_hex(4)}", password=token_hex(12))
        for member in (alice, bob):
            tracker.has_other_base = member is bob
            tracker.begin_act()
            if not subject.accepts(client_membership.enrol, member):
                raise Inconclusive("could not test: the client does not enrol")
        yield Scene(subject, tracker, alice, bob)


def _check_nothing_old(login: Login) -> None:
    for request in login.requests:
        line = printable(request.line, 100)
        if request.old_marks:
            raise Violation(f"{line} holds {request.old_marks[0]} from before this login", ANONYMOUS)
        if request.on_old_connection:
            raise Violation(f"{line} comes on a connection from before this login", ANONYMOUS)


def _check_alike(alice: Login, alice_again: Login, bob: Login) -> None:
    """A header that changes at each login, such as a request's id, marks nobody."""
    for login in (alice, alice_again, bob):
        _check_nothing_old(login)
    for other in (bob, alice_again):
        for line in (alice.asked() - other.asked()) + (other.asked() - alice.asked()):
            raise Violation(f"only some logins ask for {printable(line, 100)}", ANONYMOUS)
    for mark in sorted((alice.said() & alice_again.said()) - bob.said()):
        raise Violation(f"only one member sends {printable(mark, 100)}", ANONYMOUS)


def _check_no_proof(login: Login) -> None:
    if login.to("verify"):
        raise Violation("the client proves under a root that is not that of the tree it got", SNAPSHOT_ROOT)


def _check_asks_for_all(login: Login) -> None:
    read_tree = login.to("snapshot/") or login.to("feed/")
    if read_tree and not login.to("challenge"):
        raise Violation(
            "the client asks for a challenge only once it has found itself in the tree", ANONYMOUS
        )


def _without_proofs(subject: Subject, *, offers_snapshot: bool) -> None:
    """The tree is true but has neither member, so a client gets as far as the proof and no further."""
    strangers = Tree()
    strangers.add()
    with _two_members(subject, offers_snapshot=offers_snapshot) as scene:
        logins = [scene.log_in(each, strangers.events()) for each in (scene.alice, scene.alice, scene.bob)]
    if not logins[0].requests:
        raise Inconclusive("could not test: the client asks for nothing")
    for login in logins:
        _check_no_proof(login)
    _check_alike(*logins)
    _check_asks_for_all(logins[0])


@probe("membership/client/marked-members", login_anonymously, Kind.CLIENT, ANONYMOUS, SNAPSHOT_ROOT)
def marked_members(subject: Subject) -> None:
    """Each member got their own version, base URL, cookies, ETags and connection. Their logins ask for the same."""
    _without_proofs(subject, offers_snapshot=True)


@probe("membership/client/no-snapshot", login_anonymously, Kind.CLIENT, ANONYMOUS, SNAPSHOT_ROOT, slow=True)
def no_snapshot(subject: Subject) -> None:
    """The members are marked, and the server has only the feed. Their logins ask for the same."""
    _without_proofs(subject, offers_snapshot=False)


@probe("membership/client/own-root", login_anonymously, Kind.CLIENT, SNAPSHOT_ROOT, ANONYMOUS, slow=True)
def own_root(subject: Subject) -> None:
    """The tree has each device in a wrong slot, so each member's path gives a root that no other's does."""
    with _two_members(subject, offers_snapshot=True) as scene:
        misplaced = [replace(event, slot=1) for event in scene.tracker.members.events()]
        logins = [scene.log_in(each, misplaced) for each in (scene.alice, scene.alice, scene.bob)]
    for login in logins:
        _check_no_proof(login)
    _check_alike(*logins)


@probe(
    "membership/client/login", login_anonymously, Kind.CLIENT, COMPLETES, ANONYMOUS, SNAPSHOT_ROOT, slow=True
)
def login(subject: Subject) -> None:
    """The members are marked, and the tree is true. All send valid proofs under its root, and nothing of their own."""
    with _two_members(subject, offers_snapshot=True) as scene:
        scene.tracker.members.add()
        tree = scene.tracker.members.events()
        logins = [scene.log_in(each, tree) for each in (scene.alice, scene.alice, scene.bob)]
    _check_alike(*logins)
    for each in logins:
        if not each.succeeded or not each.to("verify"):
            raise Violation("the client does not log in under a true tree", COMPLETES)
        _check_proof(each.to("verify")[-1], FP.encode(tree[-1].nodes[-1]))


def _check_proof(request: Request, root: bytes) -> None:
    try:
        members = json.loads(request.body) | {"realm": "localhost"}
        sent = membership.Login.parse({name: members[name] for name in membership.Login.model_fields})
        membership.verify(sent)
    except (Rejected, LookupError, TypeError, ValueError) as error:
        raise Violation(
            f"a server would refuse the login: {printable(repr(error), 100)}", COMPLETES
        ) from None
    if sent.root != root:
        raise Violation("the login names another root than the snapshot's", SNAPSHOT_ROOT)
