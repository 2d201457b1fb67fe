"""The membership service and its client, over HTTP."""

import json
from dataclasses import replace
from datetime import datetime
from unittest.mock import patch

import pytest
from support import rejected
from support.servers import SECRETS, in_thread, open_service

from zkauth.primitives.pasta import FP
from zkauth.profiles.membership import Server, tree
from zkauth.profiles.membership.registry import EPOCH
from zkauth_service.app import create_app
from zkauth_service.clients import MembershipClient, ServiceError
from zkauth_service.clients import membership as client_module
from zkauth_service.http import membership
from zkauth_service.membership.authenticator import SoftwareAuthenticator
from zkauth_service.service import Limits

PASSWORD = "correct horse"


@pytest.mark.full
def test_nothing_at_a_login_is_constant_for_a_user_or_a_device(tmp_path):
    received = []

    def recording(service):
        app = create_app(service)

        async def recorded(scope, receive, send):
            async def listening():
                message = await receive()
                for name, value in json.loads(message.get("body") or "{}").items():
                    received.extend((name, str(value)[i : i + 16]) for i in range(0, len(str(value)), 16))
                return message

            received.extend([scope.get("raw_path"), scope.get("query_string"), *scope.get("headers", ())])
            await app(scope, listening, send)

        return recorded

    def seen_at_login(device):
        received.clear()
        with (
            patch("zkauth_service.clients.visit.parsedate_to_datetime", lambda _: minute),
            MembershipClient(url) as client,
        ):
            client.login(device, PASSWORD)
        return set(received)

    with in_thread(tmp_path, recording) as url, MembershipClient(url) as client:
        bob, phone = (client.enrol(name, PASSWORD, SoftwareAuthenticator()) for name in ("bob", "alice"))
        laptop, minute = client.add_device(phone, PASSWORD, SoftwareAuthenticator()), datetime.now()
        client.enrol("carol", PASSWORD, SoftwareAuthenticator())
        first, again, other_device, stranger = map(seen_at_login, (phone, phone, laptop, bob))
    assert len(first - stranger) > 200
    assert first & again == first & other_device == first & stranger


@pytest.mark.full
def test_each_missing_factor_is_refused_at_login_and_at_a_change(tmp_path):
    ahead, sent = [0], {}

    def with_clock(service):
        return create_app(replace(service, now=lambda: service.now() + ahead[0]))

    with in_thread(tmp_path, with_clock) as url, MembershipClient(url, listener=sent.__setitem__) as client:
        phone = client.enrol("alice", PASSWORD, SoftwareAuthenticator())
        laptop = client.add_device(phone, PASSWORD, SoftwareAuthenticator())
        with pytest.raises(ServiceError, match="401"):
            client._connection.call(membership.Body, "/auth/devices", sent["/auth/devices"])
        client.revoke_device(laptop, PASSWORD, phone.leaf)
        ahead[0] = EPOCH

        stranger = replace(laptop, authenticator=SoftwareAuthenticator())
        for device, password in ((stranger, PASSWORD), (laptop, "wrong")):
            with rejected("membership.in-tree"):
                client.login(device, password)
            # The thief's best is a tree with the leaf that they can open.
            leaf = FP.decode(client._secret("alice", password, device.authenticator).leaf)
            forged = replace(device, position=replace(device.position, devices=[0, leaf]))
            refuse_both(client, forged, password)
        refuse_both(client, phone, PASSWORD)
        client.login(laptop, PASSWORD)


def refuse_both(client, device, password):
    with pytest.raises(ServiceError, match="401"):
        client.login(device, password, sync=False)
    with pytest.raises(ServiceError, match="401"):
        client.add_device(device, password, SoftwareAuthenticator())


@pytest.mark.full
def test_the_prfs_output_stays_with_the_client_and_strangers_use_up_no_limit(tmp_path):
    class Talkative(SoftwareAuthenticator):
        def _json(self, **parts):
            return super()._json(**parts) | {
                "clientExtensionResults": {"prf": {"results": {"first": "SECRET"}}}
            }

    sent = {}
    with (
        in_thread(tmp_path, limits=Limits(0, 1)) as url,
        MembershipClient(url, listener=sent.__setitem__) as client,
    ):
        phone = client.enrol("alice", PASSWORD, Talkative())
        junk = dict.fromkeys(("root", "challenge", "nullifier", "leaf", "proof"), "00" * 32)
        junk |= {
            "timestamp": 0,
            "username": "alice",
            "action": "revoke",
            "assertion": sent["/auth/enrol"]["credential"],
        }
        for _ in range(3):
            with pytest.raises(ServiceError, match="401"):
                client._connection.call(membership.Body, "/auth/devices", junk)
        laptop = client.add_device(phone, PASSWORD, authenticator := Talkative(), "another password")
        assert laptop.leaf == client._secret("alice", "another password", authenticator).leaf
    assert "SECRET" not in json.dumps(sent)


def test_a_client_follows_the_feed_across_pages(tmp_path):
    with (
        patch.object(membership, "PAGE", 2),
        patch.object(client_module, "PAGE", 2),
        in_thread(tmp_path) as url,
        MembershipClient(url) as client,
    ):
        devices = [client.enrol(name, PASSWORD, SoftwareAuthenticator()) for name in "abc"]
        for device in devices:
            client.sync(device)
    assert {(device.position.version, device.position.root()) for device in devices} == {
        (3, devices[2].position.root())
    }


def test_enrolment_by_invitation(tmp_path):
    def inviting(service):
        return create_app(service, {"membership": membership.router(service, by_invitation=True)})

    with in_thread(tmp_path, inviting) as url, MembershipClient(url) as client:
        invitation = membership.invitation_for(SECRETS, "alice")
        for name, given in (("alice", None), ("bob", invitation)):
            with pytest.raises(ServiceError, match="403"):
                client.enrol(name, PASSWORD, SoftwareAuthenticator(), given)
        assert client.enrol("Alice", PASSWORD, SoftwareAuthenticator(), invitation).position.index == 0


def test_a_restart_does_not_rehash_the_tree(tmp_path):
    def hashes_to_enrol(number):
        with patch.object(tree, "H", wraps=tree.H) as counted, open_service(tmp_path) as service:
            server = Server("localhost", service.store("m"), service.store("s"), service.records("m"))
            challenge = server.challenge(service.now(), bytes)
            assert (
                server.enrol(f"u{number}", FP.encode(1 + number), b"a", challenge, service.now()).index
                == number
            )
            return counted.call_count

    counts = [hashes_to_enrol(number) for number in range(9)]
    assert set(counts[1:]) == {tree.DEVICES.depth + tree.USERS.depth}
