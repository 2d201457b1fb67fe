"""What one address may send, and take of a server."""

import asyncio
import json
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from unittest.mock import patch

import pytest
from fastapi import FastAPI
from sqlalchemy import text
from support.callers import START, client_at, with_clock
from support.servers import open_service

from zkauth.profiles.stark.statement import SOUND_SUITES, parameters_of
from zkauth.proofs.stark.encoding import size_limit
from zkauth.proofs.ultrahonk.flavours import Flavour
from zkauth_conformance.live.servers.oidc import configuration
from zkauth_service.app import create_app
from zkauth_service.attributes.testing import ISSUER, forgeable_setup
from zkauth_service.http import attributes, membership, oidc, schnorr, stark
from zkauth_service.service import Limits
from zkauth_service.stores.volatile import key_of
from zkauth_service.workers import Workers

MALLORY, ALICE = "192.0.2.1", "192.0.2.2"
JSON = {"Content-Type": "application/json"}
KIB = 1024
WORD = "00" * 32
LARGER_ROUTES = {
    **{f"/stark/api/{route}": 512 for route in ("p2/register", "p2/login", "p2/change", "verify")},
    "/attributes/auth/verify": 256,
    "/membership/auth/session": 256,
    "/membership/auth/devices": 96,
    "/membership/auth/enrol": 64,
    "/membership/auth/verify": 32,
    "/oidc/wallets/{id}/messages": 32,
    "/oidc/proofs": 32,
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """All five profiles and a page, at three requests a minute. Each test takes addresses of its own."""
    folder = tmp_path_factory.mktemp("site")
    (folder / "index.html").write_text("")
    with open_service(folder, limits=Limits(3, 0)) as opened:
        service = with_clock(opened)
        routers = {
            "schnorr": schnorr.router(service),
            "stark": stark.router(service),
            "membership": membership.router(service),
            "oidc": oidc.router(service, configuration.trust(), proving_key=folder, allow_test_setup=True),
            "attributes": attributes.router(
                service, ISSUER.public_key, forgeable_setup(1), keys=[], allow_test_setup=True
            ),
        }
        posts = [
            f"/{name}{route.path}"
            for name, router in routers.items()
            for route in router.routes
            if "POST" in route.methods
        ]
        app = create_app(service, routers, web=folder)
        app.state.posts, app.state.service = posts, service
        app.state.addresses = (f"2001:db8:{i:x}::1" for i in range(2**16))
        yield app


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    """The pauses that were asked for, none of which takes time."""
    pauses = []

    async def sleep(seconds):
        pauses.append(seconds)

    monkeypatch.setattr("anyio.sleep", sleep)
    return pauses


def ask(app, method, path, times=1, address=None, **options):
    async def run():
        client = client_at(app, address or next(app.state.addresses))
        return [await client.request(method, path.replace("{id}", WORD), **options) for _ in range(times)]

    return asyncio.run(run())


def statuses(replies):
    return [reply.status_code for reply in replies]


class Watched:
    """A body that notes how much of it was taken."""

    def __init__(self, *chunks):
        self.chunks, self.taken = chunks, 0

    async def __aiter__(self):
        for chunk in self.chunks:
            self.taken += 1
            yield chunk


@pytest.mark.parametrize(
    ("method", "path", "options", "status"),
    [
        ("POST", "/schnorr/auth/verify", {"content": b"{", "headers": JSON}, 400),
        ("POST", "/membership/auth/verify", {"json": {}}, 400),
        ("POST", "/attributes/auth/verify", {"content": b"{}"}, 415),
        ("GET", "/oidc/wallets/zz", {}, 400),
        ("POST", "/schnorr/auth/logout", {"json": {}}, 200),
        ("POST", "/stark/api/logout", {"json": {}}, 200),
        ("GET", "/nowhere", {}, 404),
        ("DELETE", "/stark/api/nonce", {}, 404),
        ("GET", "/", {}, 200),
        ("GET", "/openapi.json", {}, 200),
    ],
)
def test_every_request_counts_once(site, method, path, options, status):
    assert statuses(ask(site, method, path, 4, **options)) == [status] * 3 + [429]


def test_unknown_paths_and_methods_count_without_pages_but_an_added_route_does_not(site):
    app = create_app(site.state.service, {})
    app.get("/own")(lambda: "")
    app.state.addresses = site.state.addresses
    assert statuses(ask(app, "GET", "/nowhere", 4)) == [404] * 3 + [429]
    assert statuses(ask(app, "POST", "/health", 4)) == [405] * 3 + [429]
    assert statuses(ask(app, "GET", "/own", 4)) == [200] * 4


def test_beyond_the_limit_no_body_is_read_and_no_store_is_asked_in_any_application(site):
    app, service, body = FastAPI(), site.state.service, Watched(b"[[],[]]")
    app.include_router(stark.router(service))
    ask(app, "GET", "/api/nonce", 4, MALLORY)
    with patch.object(service.volatile, "count", side_effect=AssertionError):
        [reply] = ask(app, "POST", "/api/p2/login", 1, MALLORY, content=body, headers=JSON)
    assert (reply.status_code, reply.json()["code"], body.taken) == (429, "RATE_LIMITED", 0)


def test_polls_of_health_are_slowed_but_neither_refused_nor_counted(site, no_pauses, monkeypatch):
    monkeypatch.setattr("zkauth_service.admission.FREE_POLLS", 4)
    assert statuses(ask(site, "GET", "/health", 6, ALICE)) == [200] * 6
    assert len(no_pauses) == 2
    assert statuses(ask(site, "GET", "/stark/api/nonce", 1, ALICE)) == [200]


def test_only_overlapping_and_refused_requests_pause(site, no_pauses):
    async def at_once():
        client = client_at(site, next(site.state.addresses))
        return await asyncio.gather(*(client.get("/stark/api/nonce") for _ in range(3)))

    assert statuses(ask(site, "GET", "/stark/api/nonce", 5)) == [200] * 3 + [429] * 2
    assert len(no_pauses) == 1
    assert statuses(asyncio.run(at_once())) == [200] * 3
    assert len(no_pauses) == 3


def test_a_stored_count_cannot_be_found_from_the_address_alone(site):
    ask(site, "GET", "/stark/api/nonce", 1, "192.0.2.3")
    stored = {key for (key,) in site.state.service.database.run(text("SELECT key FROM counters"))}
    end = str(START + 60_000)
    assert stored
    assert not stored & {key_of("rate", end, "address", "192.0.2.3"), key_of("requests", end, "192.0.2.3")}


@pytest.mark.parametrize(
    "spellings",
    [
        ["192.0.2.4", "::ffff:192.0.2.4", "::ffff:c000:204", "192.0.2.4:80"],
        [f"2001:db8:ffff:1::{i}" for i in range(4)],
        ["unknown", "_hidden", "", "a.example"],
    ],
)
def test_another_spelling_is_no_other_address(site, spellings):
    async def run():
        return [await client_at(site, address).get("/stark/api/nonce") for address in spellings]

    assert statuses(asyncio.run(run())) == [200] * 3 + [429]


def test_each_route_takes_its_size_and_refuses_a_byte_more_unread(site):
    assert set(LARGER_ROUTES) < set(site.state.posts)
    for path in site.state.posts:
        size = LARGER_ROUTES.get(path, 16) * KIB
        [fitting] = ask(site, "POST", path, content=b"[]".rjust(size), headers=JSON)
        body = Watched(b"[]".rjust(size + 1))
        [over] = ask(site, "POST", path, content=body, headers=JSON | {"Content-Length": str(size + 1)})
        assert (fitting.status_code, over.status_code, body.taken) == (400, 413, 0), path


def test_a_body_without_a_length_is_read_only_up_to_the_size(site):
    body = Watched(*[b" " * KIB] * 100)
    [reply] = ask(site, "POST", "/schnorr/auth/verify", content=body, headers=JSON)
    assert (reply.status_code, body.taken) == (413, 17)


def test_the_largest_proofs_fit_with_indentation_and_unknown_members(site):
    longest = max(size_limit(parameters_of(suite)) for suite in SOUND_SUITES)
    words = max(Flavour(hash, True).proof_words(25) for hash in ("keccak", "poseidon2"))
    proof = {"relation": "face_match", "circuit_id": WORD, "inputs": [WORD] * 16, "proof": WORD * words}
    for path, members in [
        ("/stark/api/p2/change", {"proof": "00" * longest}),
        ("/attributes/auth/verify", {"proofs": [proof] * 6}),
    ]:
        content = json.dumps(members | {"note": "[a, {b}], " * 3000}, indent=8)
        [reply] = ask(site, "POST", path, content=content, headers=JSON)
        assert "MISSING_FIELD" in reply.text


@pytest.mark.parametrize("part", ["[],", "{},", "0,", '"",'])
def test_a_body_of_very_many_parts_is_not_parsed(site, part):
    content = '{"unknown": [' + part * 100_000 + "0]}"
    with patch("zkauth_service.strict_json.loads", return_value={}) as loads:
        [reply] = ask(site, "POST", "/stark/api/p2/login", content=content, headers=JSON)
    assert (reply.status_code, loads.called) == (413, False)


@pytest.mark.parametrize("path", ["/stark/api/nonce", "/health"])
def test_the_escapes_of_a_strangers_cookies_are_not_undone(site, path):
    with patch("http.cookies._unquote", return_value="") as unquote:
        [reply] = ask(site, "GET", path, headers={"Cookie": 'auth=token; a="' + "\\1" * 100 + '"'})
    assert reply.status_code == 200
    assert [call.args for call in unquote.call_args_list] == [("token",)]


def test_a_body_that_never_ends_gets_408(site, monkeypatch):
    async def endless():
        yield b"{"
        await asyncio.Event().wait()

    monkeypatch.setattr("zkauth_service.bodies.GRACE", -1)
    [reply] = ask(site, "POST", "/schnorr/auth/verify", content=endless(), headers=JSON)
    assert (reply.status_code, reply.json()["error"]["code"]) == (408, "REQUEST_TIMEOUT")


def test_new_accounts_are_counted_by_the_hour_in_every_profile(site):
    limited = replace(site.state.service, limits=replace(Limits(), new_accounts=2))
    app = create_app(with_clock(limited, now := [START]))

    def register(path, address="192.0.2.5"):
        return ask(app, "POST", path, 1, address, json={})[0]

    paths = ["/schnorr/auth/register", "/stark/api/p2/register", "/membership/auth/enrol"]
    assert statuses(map(register, paths)) == [400, 400, 429]
    now[0] += 60_000
    assert register(paths[0]).headers["Retry-After"] == "3540"
    assert statuses([register("/schnorr/auth/verify"), register(paths[0], "192.0.2.6")]) == [400, 400]
    now[0] += 3_540_000
    assert register(paths[0]).status_code == 400
    for path in ("/oidc/wallets", "/attributes/auth/register"):
        with patch.object(site.state.service.admission, "count_new_account") as count:
            ask(site, "POST", path, json={})
        assert count.called


@pytest.mark.parametrize(("addresses", "most"), [(1, 2), (45, 24)])
def test_a_flood_of_slow_proofs_leaves_threads_for_others(tmp_path, addresses, most):
    release, entered = threading.Event(), []

    def slow_login(*_):
        entered.append(1)
        release.wait(20)
        raise stark.Refusal(401, "PROOF_INVALID", "")

    async def run(app):
        claim = {"suite": SOUND_SUITES[0], "pattern": 2, "output": WORD}
        body = {"username": "a", "nonce": WORD, "proof": "", "claim": claim}
        senders = [client_at(app, f"198.51.100.{i % addresses}") for i in range(45)]
        flood = asyncio.gather(*(sender.post("/stark/api/verify", json=body) for sender in senders))
        while len(entered) < most:
            await asyncio.sleep(0.001)
        honest = [await client_at(app, ALICE).get("/stark/api/nonce") for _ in range(5)]
        held = len(entered)
        release.set()
        return statuses(honest), held, set(statuses(await flood))

    with (
        open_service(tmp_path, limits=Limits(300, 0)) as service,
        patch.object(stark.Server, "login", slow_login),
    ):
        assert asyncio.run(run(create_app(service, {"stark": stark.router(service)}))) == (
            [200] * 5,
            most,
            {401},
        )


def test_one_address_has_only_its_share_of_the_workers(tmp_path):
    from zkauth_service.callers import CALLER, Caller

    with open_service(tmp_path, limits=Limits(), workers=2) as service:
        share = service.workers.share
    started, release, order = threading.Event(), threading.Event(), []

    def work(address):
        order.append(address)
        started.set()
        if address == MALLORY:
            release.wait(20)

    def run_for(address):
        CALLER.set(Caller.at(address))
        workers.run(work, address)

    with closing(Workers(0, share)) as workers, ThreadPoolExecutor(4) as pool:
        for _ in range(3):
            pool.submit(run_for, MALLORY)
        started.wait(20)
        pool.submit(run_for, ALICE).result()
        release.set()
    assert order == [MALLORY, ALICE, MALLORY, MALLORY]
