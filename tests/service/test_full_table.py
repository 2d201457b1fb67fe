"""A few addresses cannot keep the others from their challenges, on any store."""

import asyncio
from dataclasses import replace
from secrets import token_bytes

import pytest
from support.callers import START, client_at, with_clock
from support.servers import open_service

from zkauth.profiles.membership import Session, sessions
from zkauth.proofs.schnorr import KeyPair
from zkauth_service.app import create_app
from zkauth_service.attributes.testing import ISSUER, forgeable_setup
from zkauth_service.errors import Full
from zkauth_service.http import attributes, membership, schnorr, stark
from zkauth_service.service import Limits

ROOM = 12
WANTED = {"username": "alice", "audience": "shop", "relation": "age_verification"}
ROUTES = {
    "schnorr": ("POST", "/auth/challenge", {"userId": "alice"}),
    "stark": ("GET", "/api/nonce", None),
    "membership": ("POST", "/auth/challenge", {}),
    "attributes": ("POST", "/auth/challenge", WANTED),
}


@pytest.fixture
def service(storage, tmp_path):
    with open_service(tmp_path, **storage, limits=Limits(0, 0, ROOM)) as opened:
        yield with_clock(opened)


def router_of(service, profile):
    if profile == "attributes":
        return attributes.router(
            service, ISSUER.public_key, forgeable_setup(1), keys=[], allow_test_setup=True
        )
    return {"schnorr": schnorr, "stark": stark, "membership": membership}[profile].router(service)


def ask_in_turn(service, profile, addresses):
    app = create_app(service, {profile: router_of(service, profile)})
    method, path, body = ROUTES[profile]

    async def run():
        return [
            await client_at(app, each).request(method, f"/{profile}{path}", json=body) for each in addresses
        ]

    return asyncio.run(run())


def test_a_newcomer_gets_a_challenge_from_a_full_table_in_every_profile(service):
    flood = ["192.0.2.1", "192.0.2.2"] * 7
    for profile in ROUTES:
        replies = ask_in_turn(replace(service), profile, [*flood, "192.0.2.3", "192.0.2.3", "192.0.2.1"])
        assert [reply.status_code for reply in replies] == [200] * ROOM + [429, 429, 200, 200, 429], profile


@pytest.mark.parametrize("hostile", ["198.51.100.{}", "2001:db8:0:{}::1"])
def test_a_first_challenge_outlives_the_flood_and_the_table_stays_bounded(service, hostile):
    """These are the challenges with which a device is revoked. A /48 of IPv6 counts as one address."""
    count = 5 if "." in hostile else 15
    flood = [hostile.format(i) for i in range(count)] * (15 // count)
    replies = ask_in_turn(service, "membership", ["192.0.2.1", *flood, "192.0.2.2", *flood])
    store = service.store("membership")
    live = [
        reply.is_success and store.take_challenge("", bytes.fromhex(reply.json()["challenge"])) is not None
        for reply in replies
    ]
    assert (live[0], live[1 + len(flood)], sum(live)) == (True, True, ROOM)


def test_sessions_start_and_go_on_however_many_others_there_are(service):
    store, key = service.store("membership sessions"), KeyPair.from_scalar(7)
    crowd = [Session(token_bytes(32), key.public_key, START + sessions.CAP) for _ in range(ROOM + 2)]
    for session in crowd:
        sessions.expect_request(store, session, 0, START)
    for session in (crowd[0], crowd[-1]):
        signature = sessions.sign_request(key, "localhost", session, 0, b"", token_bytes)
        assert sessions.accept_request(store, "localhost", session, 0, b"", signature, START) > START


def test_a_challenge_that_is_stored_twice_is_one_even_in_a_full_table(service):
    store = service.store("a")
    for i in [0, *range(ROOM)]:
        store.put_challenge("", bytes([i]), START + 100)
    store.put_challenge("", b"\0", START + 200)
    with pytest.raises(Full):
        store.put_challenge("", b"another", START + 100)
    assert [store.take_challenge("", b"\0") for _ in range(2)] == [START + 200, None]


def test_the_highest_live_rank_gives_way_and_only_to_a_lower_one(service):
    def put(key, rank, now=0, expiry=100):
        return service.volatile.put_challenge("a", key, expiry, now, 3, rank)

    assert [put(b"old", 9, expiry=10), put(b"high", 5), put(b"middle", 3), put(b"low", 0, now=10)] == [
        True
    ] * 4
    assert [put(b"equal", 5, now=10), put(b"lower", 4, now=10)] == [False, True]
    taken = [service.volatile.take_challenge("a", key) for key in (b"high", b"middle", b"low", b"lower")]
    assert taken == [None, 100, 100, 100]
