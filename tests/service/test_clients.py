"""The clients, against a server that is down, hidden by a proxy, or does not say that a call succeeded."""

import io
import ssl
import sys
import threading
from functools import cache
from types import SimpleNamespace
from unittest.mock import patch

import httpx
import pytest
from support.scripted import NO_ANSWER, PAGE, error, scripted

from zkauth.profiles import schnorr
from zkauth.proofs.schnorr import KeyPair
from zkauth_conformance import cli
from zkauth_conformance.demos._narration import refusal
from zkauth_conformance.operations import client as operations
from zkauth_conformance.registry import Refused
from zkauth_service.clients import AttributesClient, OidcClient, SchnorrClient, ServiceError, StarkClient
from zkauth_service.clients import attributes as attributes_module
from zkauth_service.http import client as connection_module
from zkauth_service.http.client import Connection
from zkauth_service.http.membership import Valid
from zkauth_service.http.messages import Body

CHALLENGE = {"status": "challenge_issued", "challengeHex": "ab" * 32, "expiresInMs": 60_000}
SESSION = {"profile": "schnorr", "username": "alice"}
SUCCESSES = {
    "/auth/challenge": (200, CHALLENGE),
    "/auth/register": (201, {"status": "registered", "userId": "alice", "suite": schnorr.ARGON2ID}),
    "/auth/verify": (200, {"status": "authenticated", "userId": "alice"}),
    "/auth/change": (200, {"status": "changed", "userId": "alice"}),
    "/auth/me": (200, SESSION),
    "/auth/logout": (200, {"status": "logged_out"}),
}
CALLS = {
    "/auth/challenge": lambda client: client.login("Alice", "password"),
    "/auth/register": lambda client: client.register("Alice", "password"),
    "/auth/verify": lambda client: client.login("Alice", "password"),
    "/auth/change": lambda client: client.change_password("Alice", "password", "new"),
    "/auth/me": lambda client: client.me(),
    "/auth/logout": lambda client: client.logout(),
}
OUTAGES = [
    (503, error("UNAVAILABLE")),
    (500, {"success": False, "error": "because", "code": "INTERNAL"}),
    (429, error("RATE_LIMITED")),
    (502, PAGE),
    (403, PAGE),
    (403, {"message": "a gateway says no"}),
    NO_ANSWER,
]


@pytest.fixture(scope="module", autouse=True)
def quick_clients():
    """Neither stretching a password nor loading certificates matters here, and they would take most of the time."""
    key = KeyPair.from_scalar(7)
    with (
        patch.object(schnorr, "derive_key", return_value=key),
        patch.object(schnorr, "derive_pbkdf2_key", return_value=key),
        patch.object(ssl, "create_default_context", cache(ssl.create_default_context)),
    ):
        yield


@pytest.fixture
def server():
    with scripted() as started:
        started.replies |= {f"/schnorr{path}": reply for path, reply in SUCCESSES.items()}
        yield started


def failure_of(call, *arguments):
    with pytest.raises(ServiceError) as caught:
        call(*arguments)
    return caught.value


@pytest.mark.parametrize("path", CALLS)
def test_each_schnorr_call_needs_its_own_success(server, path):
    status, success = SUCCESSES[path]
    wrong = [{}, success | error("PROOF_INVALID"), success | {"success": False}]
    for member in success.keys() & {"status", "userId", "profile"}:
        wrong.append(success | {member: "denied"})
        wrong.append({name: value for name, value in success.items() if name != member})
    with SchnorrClient(server.url) as client:
        CALLS[path](client)
        for body in wrong:
            server.replies[f"/schnorr{path}"] = status, body
            assert failure_of(CALLS[path], client).status is None, body


@pytest.mark.parametrize(
    ("body", "cookie", "succeeds"),
    [
        ({"status": "authenticated", "userId": "alice"}, False, True),
        ({"status": "verified", "userId": "alice", "token": "a.b.c"}, False, True),
        ({"token": "a.b.c"}, False, True),
        ({"userId": "alice"}, True, True),
        ({"userId": "alice"}, False, False),
        ({}, True, False),
        ({"userId": "bob", "token": "a.b.c"}, True, False),
        ({"status": "denied", "userId": "alice"}, True, False),
    ],
)
def test_the_logins_that_zkp_auths_applications_send(server, body, cookie, succeeds):
    server.replies["/schnorr/auth/verify"] = 200, body, {"Set-Cookie": "auth=a.b.c"} if cookie else {}
    with SchnorrClient(server.url, suite=schnorr.PBKDF2) as client:
        if succeeds:
            client.login("alice", "password")
        else:
            assert "/auth/verify" in str(failure_of(client.login, "alice", "password"))


@pytest.mark.parametrize("flag", [{}, {"success": 1}, {"success": "true"}])
def test_starks_settings_need_success_to_be_true(server, flag):
    costs = {"time": 3, "mem": 65_536, "parallelism": 4, "hashLen": 32}
    settings = {"salt": "00" * 16, "mimc_key": "00" * 32, "argon2_params": costs}
    server.replies["/stark/api/p2/salt/alice"] = 200, settings | flag
    with StarkClient(server.url) as client:
        assert "success" in str(failure_of(client.login, "alice", "password"))


@pytest.mark.parametrize("flag", [{}, {"valid": False}, {"valid": 1}])
def test_a_signed_request_needs_valid_to_be_true(server, flag):
    server.replies["/membership/auth/session"] = 200, {"expires_at": 1} | flag
    connection = Connection(server.url, "membership", {})
    assert "valid" in str(failure_of(connection.call, Valid, "/auth/session", {}))


def test_a_policy_gets_no_defaults(server):
    server.replies["/attributes/auth/policy"] = 200, {"issuer": "00" * 32, "circuit_ids": []}
    with AttributesClient(server.url, None) as client:
        assert "min_age" in str(failure_of(client.policy))


@pytest.mark.parametrize(
    ("granted", "cause"),
    [
        ({"verdicts": {}, "access_token": "token"}, "no verdict on age_verification"),
        ({"verdicts": {"age_verification": "18"}, "access_token": ""}, "empty access_token"),
    ],
)
def test_a_presentation_needs_a_token_and_a_verdict_on_each_rule(server, granted, cause):
    server.replies["/attributes/auth/challenge"] = 200, {"nonce": "00" * 32}
    server.replies["/attributes/auth/verify"] = 200, granted
    unproved = SimpleNamespace(model_validate=lambda _: Body())
    with (
        patch.multiple(
            attributes_module, _terms=lambda *_: {}, asdict=lambda _: {}, PresentationBody=unproved
        ),
        patch.object(attributes_module.attributes, "present"),
        AttributesClient(server.url, None) as client,
    ):
        client._user = "alice", 1
        assert cause in str(failure_of(client.present, None, "shop", ["age_verification"], None))


@pytest.mark.parametrize("base", ["/schnorr", ""])
@pytest.mark.parametrize("first", [(404, error("NOT_FOUND")), (404, PAGE), (200, PAGE), *OUTAGES[::3]])
def test_no_failure_settles_the_base(server, base, first):
    with SchnorrClient(server.url) as client:
        server.replies = {"/schnorr/auth/me": first, "/auth/me": first}
        failure_of(client.me)
        server.replies = {f"{base}/auth/me": (200, SESSION)}
        assert client.me() == "alice"


def test_a_success_settles_the_base(server):
    with SchnorrClient(server.url) as client:
        client.me()
        server.replies = {"/auth/me": (200, SESSION)}
        assert failure_of(client.me).status == 404


@pytest.mark.parametrize("base", ["/oidc", ""])
@pytest.mark.parametrize("elsewhere", [(404, PAGE), (405, {"detail": "Method Not Allowed"})])
def test_a_missing_wallet_is_reported_as_that_each_time(server, base, elsewhere):
    path = f"/wallets/{'00' * 32}"
    server.replies = {path: elsewhere, f"/oidc{path}": elsewhere} | {base + path: (404, error("NOT_FOUND"))}
    with OidcClient(server.url) as client:
        failures = [failure_of(client.wallet, bytes(32)) for _ in range(2)]
    assert [(failure.status, failure.code) for failure in failures] == [(404, "NOT_FOUND")] * 2


def test_a_host_with_a_profiles_name_is_no_base():
    connection = Connection("https://stark", "stark", {})
    asked = []

    def answer(request):
        asked.append(request.url.path)
        return httpx.Response(200, stream=httpx.ByteStream(b"{}"))

    connection.http = httpx.Client(transport=httpx.MockTransport(answer))
    connection.call(Body, "/api/nonce")
    assert asked == ["/stark/api/nonce"]


@pytest.mark.parametrize("reply", OUTAGES)
def test_an_outage_is_no_refusal(server, reply):
    server.replies["/schnorr/auth/challenge"] = reply
    with SchnorrClient(server.url) as client:
        failure = failure_of(client.login, "alice", "password")
    assert "unavailable, try again" in str(failure)
    assert (failure.status, failure.unavailable, failure.refused) == (reply[0], True, False)
    with pytest.raises(ServiceError), refusal("a demo's attack"):
        raise failure


def test_status_code_and_wait_are_kept(server):
    with SchnorrClient(server.url) as client:
        server.replies["/schnorr/auth/me"] = 503, error("UNAVAILABLE"), {"Retry-After": "5"}
        down = failure_of(client.me)
        server.replies["/schnorr/auth/me"] = 401, error("NOT_AUTHENTICATED")
        refused = failure_of(client.me)
    assert "try again in 5 s" in str(down)
    assert (down.status, down.code, down.retry_after) == (503, "UNAVAILABLE", 5)
    assert (refused.code, refused.refused, refused.unavailable) == ("NOT_AUTHENTICATED", True, False)


def test_the_adapter_names_an_outage(server):
    server.replies["/schnorr/auth/challenge"] = 503, PAGE
    given = operations.Credentials(
        url=server.url, suite=schnorr.ARGON2ID, username="alice", password="password"
    )
    with pytest.raises(Refused, match="unavailable, try again"):
        operations._run(given, lambda client: client.login("alice", "password"))


@pytest.mark.parametrize(
    "start",
    [b"HTTP/1.1 200 OK\r\nX-Slow:", b"HTTP/1.1 200 OK\r\nContent-Length: 9999\r\n\r\n"],
    ids=["head", "body"],
)
def test_a_reply_that_drips_meets_the_deadline(server, start):
    """Each byte comes well within the limit on one read. Without a deadline the client would see the end."""
    given_up = threading.Event()

    def drip(stream):
        stream.write(start)
        for _ in range(500):
            if given_up.wait(0.01):
                return
            stream.write(b" ")

    server.replies["/schnorr/auth/me"] = drip
    with patch.object(connection_module, "DEADLINE", 0.05, create=True), SchnorrClient(server.url) as client:
        failure = failure_of(client.me)
        given_up.set()
    assert "no whole reply within" in str(failure)


@pytest.fixture
def command(monkeypatch, capsys):
    """Runs `zkauth` in this process. Gives its exit status and what it wrote."""

    def run(name, url, *more):
        passwords = b"password\nnew\n" if name == "change-password" else b"password\n"
        monkeypatch.setattr(sys, "argv", ["zkauth", name, "schnorr", "alice", "--url", url, *more])
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(passwords)))
        with patch("signal.signal"), pytest.raises(SystemExit) as caught:
            cli.main()
        written = capsys.readouterr()
        return caught.value.code, written.out + written.err

    return run


@pytest.mark.parametrize("name", ["register", "login", "change-password"])
def test_a_command_tells_an_outage_from_a_refusal(server, command, name):
    assert command(name, server.url)[0] == 0
    for reply in OUTAGES[:4]:
        server.replies["/schnorr/auth/challenge"] = reply
        status, text = command(name, server.url)
        assert (status, "unavailable, try again" in text, "refused" in text) == (2, True, False)
    server.replies["/schnorr/auth/challenge"] = 401, error("PROOF_INVALID")
    assert command(name, server.url) == (1, "refused: the server answered 401: because\n")


def test_a_login_without_a_cookie_prints_no_empty_token(server, command):
    status, text = command("login", server.url, "--token")
    assert (status, "no session's token" in text) == (2, True)


@pytest.mark.parametrize(
    "url",
    [
        "",
        "127.0.0.1:8000",
        "ftp://127.0.0.1",
        "http://[::1",
        "http://127.0.0.1:port",
        "http://127.0.0.1:-1",
        "http://127.0.0.1:99999999999999999999",
        "{url}?",
        "{url}#",
        "{url}/\udcff",
        "{url}/a\nb",
        pytest.param("{url}/" + "a" * 65_500, id="long"),
        "{url}/elsewhere",
    ],
)
def test_a_bad_url_gets_one_line_and_status_2(server, command, url):
    status, text = command("login", url.format(url=server.url))
    assert (status, text.count("\n"), "URL" in text) == (2, 1, True), text
