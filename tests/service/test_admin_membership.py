"""Removing a member, and withdrawing an invitation."""

from contextlib import contextmanager
from unittest.mock import patch

import pytest
from support import rejected
from support.operators import PASSWORD, Operator, on_both_databases, run

from zkauth.primitives.storage import MemoryRecords, MemoryStore
from zkauth.profiles.membership import Server, tree
from zkauth.profiles.membership.hashing import user_leaf
from zkauth.profiles.membership.registry import Member, Registry
from zkauth_service.clients import MembershipClient, ServiceError
from zkauth_service.http.membership import invitation_for
from zkauth_service.membership import passkeys
from zkauth_service.membership.authenticator import SoftwareAuthenticator


@pytest.fixture(autouse=True)
def without_stretching():
    with patch("zkauth.profiles.membership.hashing.credential_of", lambda *_: 7):
        yield


@contextmanager
def without_proofs(while_verifying=lambda: None):
    """A removal is enforced by the checks around a proof, which takes seconds."""
    with (
        patch("zkauth.profiles.membership.client._prove", lambda *_: b""),
        patch("zkauth.profiles.membership.server.verify", lambda *_: while_verifying()),
    ):
        yield


def enrol(url, name, invitation):
    with MembershipClient(url) as client:
        return client.enrol(name, PASSWORD, SoftwareAuthenticator(), invitation)


@pytest.mark.full
@on_both_databases
def test_a_removed_member_leaves_the_tree_and_every_session_ends(storage, tmp_path):
    operator = Operator(tmp_path, storage)
    with (
        without_proofs(),
        operator.serving() as url,
        MembershipClient(url) as alice,
        MembershipClient(url) as bob,
    ):
        invitation = bytes.fromhex(run("invite", "alice", "--secrets", operator.secrets).stdout)
        phone = enrol(url, "alice", invitation)
        bobs = enrol(url, "bob", bytes.fromhex(run("invite", "bob", "--secrets", operator.secrets).stdout))
        laptop = alice.add_device(phone, PASSWORD, SoftwareAuthenticator())
        for client, device in ((alice, phone), (bob, bobs)):
            client.login(device, PASSWORD)
            client.request()
        assert [(entry["name"], entry["devices"]) for entry in operator.accounts()] == [
            ("bob", 1),
            ("alice", 2),
        ]

        operator.admin("remove", "membership", "Alice")
        assert [entry["name"] for entry in operator.accounts()] == ["bob"]
        for client in (alice, bob):
            with pytest.raises(ServiceError, match="401"):
                client.request()
        operator.ahead = -30_000  # Even a server whose clock is behind refuses the old root.
        with pytest.raises(ServiceError, match="401"):
            alice.login(laptop, PASSWORD, sync=False)
        with pytest.raises(ServiceError, match="401"):
            alice.add_device(laptop, PASSWORD, SoftwareAuthenticator())
        alice.sync(phone)
        assert not any(phone.position.devices)
        bob.login(bobs, PASSWORD)
        bob.request()

        with pytest.raises(ServiceError, match="403"):
            enrol(url, "alice", invitation)
        newcomer = enrol(url, "alice", operator.invite("alice"))
        assert (newcomer.position.index, len(newcomer.position.devices)) == (2, 1)
        bob.request()


@pytest.mark.full
def test_a_login_that_races_with_a_removal_gets_no_live_session(tmp_path):
    operator = Operator(tmp_path)
    with operator.serving() as url, MembershipClient(url) as client:
        phone = enrol(url, "alice", operator.invite("alice"))
        with without_proofs(lambda: operator.admin("remove", "membership", "alice")):
            client.login(phone, PASSWORD)
        with pytest.raises(ServiceError, match="401"):
            client.request()


@pytest.mark.full
def test_an_enrolment_that_races_with_the_removal_is_refused(tmp_path):
    operator, check = Operator(tmp_path), passkeys.check_credential

    def removing(*arguments, **options):
        operator.admin("remove", "membership", "alice")
        return check(*arguments, **options)

    with operator.serving() as url:
        invitation = operator.invite("alice")
        enrol(url, "alice", invitation)
        with patch.object(passkeys, "check_credential", removing), pytest.raises(ServiceError, match="403"):
            enrol(url, "alice", invitation)
    assert operator.accounts() == []


@pytest.mark.full
@on_both_databases
def test_a_withdrawn_invitation_fails_on_every_server_and_the_next_works(storage, tmp_path):
    operator = Operator(tmp_path, storage)
    with operator.serving() as first, operator.serving() as second, operator.open() as service:
        withdrawn = [invitation_for(service.secrets, "alice")]
        operator.admin("withdraw", "Alice")
        withdrawn.append(operator.invite("alice"))
        operator.admin("withdraw", "alice")
        for url, invitation in zip((first, second), withdrawn, strict=True):
            with pytest.raises(ServiceError, match="403"):
                enrol(url, "alice", invitation)
        enrol(first, "alice", operator.invite("ALICE"))
        enrol(second, "bob", invitation_for(service.secrets, "bob"))
        assert "stays a member" in operator.admin("withdraw", "bob").stderr


def test_the_secrets_alone_give_the_first_invitation(tmp_path, monkeypatch):
    operator = Operator(tmp_path, {"database": str(tmp_path / "elsewhere.db")})
    monkeypatch.chdir(tmp_path)
    with operator.open() as service:
        expected = invitation_for(service.secrets, "alice").hex()
    for environment in ({}, {"ZKAUTH_DATABASE": "zkauth-to-be.db"}):
        printed = run("invite", "Alice", env=environment)
        assert printed.stdout == f"{expected}\n"
        assert "may have been withdrawn" in printed.stderr
    assert not list(tmp_path.glob("zkauth*.db"))


@pytest.mark.parametrize("leaves", [[5], [0, 6], [1, 2, 0, 4, 5, 6, 7, 0, 9, 0]])
def test_each_event_of_a_removal_is_an_ordinary_revocation(leaves):
    removed, revoked = Registry(MemoryRecords()), Registry(MemoryRecords())
    member = Member(3, leaves, [b"id"] * len(leaves))
    for registry in (removed, revoked):
        registry.set_device("alice", member, 0, leaves[0], b"id", 0)
    removed.remove_member("alice", member, 1)
    for slot in reversed(range(len(leaves))):
        if leaves[slot]:
            revoked.set_device("alice", revoked.member("alice"), slot, 0, b"", 1)
    assert [*map(removed.event, range(12))] == [*map(revoked.event, range(12))]
    assert removed.event(removed.last_removal()).nodes[0] == user_leaf(tree.DEVICES.root([]))
    assert (removed.member("alice"), removed.number("members")) == (None, 4)


def test_the_server_checks_its_realm():
    with rejected("binding.realm"):
        Server("localhost:8000", MemoryStore(), MemoryStore(), MemoryRecords())
