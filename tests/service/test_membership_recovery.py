"""A `membership` client that has missed something: another device's change, a request or a reply."""

from dataclasses import replace
from itertools import product

import httpx
import pytest
from support import rejected
from support.membership import PASSWORD, Reply, behind_middleman

from zkauth.primitives.encoding import frame
from zkauth_service.clients import MembershipClient, ServiceError
from zkauth_service.membership.authenticator import SoftwareAuthenticator


@pytest.fixture
def server(tmp_path):
    with behind_middleman(tmp_path) as middleman:
        yield middleman


@pytest.fixture
def client(server):
    with MembershipClient(server.url) as client:
        yield client


@pytest.fixture
def phone(client):
    return client.enrol("alice", PASSWORD, SoftwareAuthenticator())


def lose(server, route, what, status=0):
    """Each `request` to the route, or each `reply`, or `nothing`."""

    def before(request):
        return Reply(status) if what == "request" and request.path.endswith(route) else None

    def after(request, reply):
        if what == "reply" and request.path.endswith(route):
            reply.status, reply.content = status, b""

    server.before, server.after = before, after


def test_the_owner_revokes_a_device_although_the_thief_has_added_another(client, phone):
    stolen = client.add_device(phone, PASSWORD, SoftwareAuthenticator())
    thiefs = client.add_device(stolen, PASSWORD, SoftwareAuthenticator())
    client.revoke_device(phone, PASSWORD, stolen.leaf)
    assert client.devices(phone) == [phone.leaf, thiefs.leaf]


@pytest.mark.full
@pytest.mark.parametrize("has_snapshot", [True, False])
def test_a_device_sees_and_follows_what_the_others_did(server, client, phone, has_snapshot):
    server.before = lambda request: None if has_snapshot or "/snapshot" not in request.path else Reply(404)
    laptop = client.add_device(replace(phone), PASSWORD, SoftwareAuthenticator())
    client.enrol("bob", PASSWORD, SoftwareAuthenticator())
    tablet = client.add_device(replace(phone), PASSWORD, SoftwareAuthenticator())
    assert client.devices(replace(phone)) == [phone.leaf, laptop.leaf, tablet.leaf]
    client.revoke_device(laptop, PASSWORD, tablet.leaf)
    client.login(replace(phone), PASSWORD)
    client.revoke_device(phone, PASSWORD, laptop.leaf)
    assert client.devices(phone) == [phone.leaf]
    with rejected("membership.in-tree"):
        client.devices(laptop)
    with pytest.raises(ServiceError, match="401"):
        client.revoke_device(laptop, PASSWORD, phone.leaf)


@pytest.mark.full
def test_a_revocation_is_proved_again_if_the_thief_adds_a_device_meanwhile(server, client, phone):
    stolen = client.add_device(phone, PASSWORD, SoftwareAuthenticator())
    sign, thiefs = phone.authenticator.get, []

    def overtaken(*ceremony):
        if not thiefs:
            thiefs.append(client.add_device(stolen, PASSWORD, SoftwareAuthenticator()))
        return sign(*ceremony)

    phone.authenticator.get = overtaken
    client.revoke_device(phone, PASSWORD, stolen.leaf)
    assert client.devices(phone) == [phone.leaf, thiefs[0].leaf]


def test_a_session_outlives_a_lost_reply(server, client, phone):
    client.login(phone, PASSWORD)
    lose(server, "/session", "reply")
    with pytest.raises(ServiceError):
        client.request(b"first")
    lose(server, "/session", "nothing")
    client.request(b"second")


@pytest.mark.full
@pytest.mark.parametrize("status", [0, 401], ids=["dropped", "a proxy's 401"])
def test_after_any_run_of_losses_the_session_goes_on_and_no_replay_counts_twice(
    server, client, phone, status
):
    client.login(phone, PASSWORD)
    counted = []

    def losing(what):
        lose(server, "/session", "request" if what == "request" else "nothing", status)

        def after(request, reply):
            if reply.status == 200:
                counted.append(request.body["content"])
            if what == "any reply" or (what == "success" and reply.status == 200):
                reply.status, reply.content = status, b""

        server.after = after

    with httpx.Client(base_url=server.url, trust_env=False) as eavesdropper:
        for run, losses in enumerate(product(["request", "any reply", "success"], repeat=3)):
            server.requests.clear()
            for step, what in enumerate(losses):
                losing(what)
                with pytest.raises(ServiceError):
                    client.request(bytes([run, step]))
            losing("nothing")
            client.request(bytes([run, 9]))
            assert counted[-1] == bytes([run, 9]).hex()
            for request in list(server.requests):
                assert eavesdropper.post(request.path, json=request.body).status_code == 401
    assert len(counted) == len(set(counted))


@pytest.mark.full
@pytest.mark.parametrize("status", [0, 504])
def test_a_lost_reply_to_an_enrolment_or_a_change_is_made_good(server, client, status):
    lose(server, ("/enrol", "/devices"), "reply", status)
    phone = client.enrol("alice", PASSWORD, SoftwareAuthenticator())
    laptop = client.add_device(phone, PASSWORD, SoftwareAuthenticator())
    client.revoke_device(phone, PASSWORD, phone.leaf)
    assert client.devices(laptop) == [laptop.leaf]
    client.login(laptop, PASSWORD)


@pytest.mark.full
def test_a_lost_request_is_not_taken_for_a_success(server, client, phone):
    laptop = client.add_device(phone, PASSWORD, SoftwareAuthenticator())
    lose(server, ("/enrol", "/devices"), "request")
    for attempt in (
        lambda: client.enrol("bob", PASSWORD, SoftwareAuthenticator()),
        lambda: client.add_device(phone, PASSWORD, SoftwareAuthenticator()),
        lambda: client.revoke_device(phone, PASSWORD, laptop.leaf),
        lambda: client.revoke_device(phone, PASSWORD, b"\1" * 32),
    ):
        with pytest.raises(ServiceError, match="cannot reach"):
            attempt()


@pytest.mark.full
def test_a_device_is_recovered_after_an_outage(server, client):
    authenticator = SoftwareAuthenticator()
    lose(server, ("/enrol", "/snapshot"), "reply")
    with pytest.raises(ServiceError):
        client.enrol("Alice", PASSWORD, authenticator)
    lose(server, "", "nothing")
    with rejected("membership.in-tree"):
        client.recover("Alice", "wrong", authenticator)
    client.login(client.recover("Alice", PASSWORD, authenticator), PASSWORD)


@pytest.mark.full
def test_a_change_that_is_refused_after_its_proof_has_spent_its_nullifier(server, client, phone):
    with pytest.raises(ServiceError, match="401"):
        client.revoke_device(phone, PASSWORD, phone.leaf)
    [refused] = [request for request in server.requests if request.path.endswith("/devices")]
    nullifier = bytes.fromhex(refused.body["nullifier"])
    assert server.service.records("membership").get(frame("nullifier", nullifier)) is not None
    client.add_device(phone, PASSWORD, SoftwareAuthenticator())
