"""Proxies, and the bounds on a connection, against our own server on loopback."""

import socket
import threading
from contextlib import ExitStack, contextmanager, suppress

import httpx
import pytest
from fastapi import FastAPI, Request
from support import zkauth

from zkauth_service import running
from zkauth_service.errors import ConfigurationError

GET = b"GET / HTTP/1.1\r\nHost: localhost\r\n"
APP = FastAPI()


@APP.get("/")
async def whose(request: Request):
    return request.client.host


@contextmanager
def serving(*arguments):
    with running.listen("127.0.0.1", 0) as listener:
        server = running.server_for(APP, *arguments)
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            yield listener.getsockname()
        finally:
            server.should_exit = True
            thread.join()


@pytest.fixture(scope="module")
def place():
    with serving() as where:
        yield where


def all_that_comes(place, sent):
    """It returns only when the server closes the connection."""
    received = b""
    with socket.create_connection(place, timeout=20) as connection, suppress(ConnectionError):
        connection.sendall(sent)
        while more := connection.recv(2**16):
            received += more
    return received


@pytest.mark.parametrize(
    ("options", "seen"),
    [
        (["localhost"], "10.0.0.7"),
        (["10.0.0.7, 127.0.0.1"], "192.0.2.1"),
        (["10.0.0.0/8,fd00::/8", "::ffff:127.0.0.1"], "192.0.2.1"),
        (["10.0.0.7", "173.245.48.0/20"], "127.0.0.1"),
    ],
)
def test_the_address_is_the_last_that_no_trusted_proxy_has(options, seen):
    with serving(options) as (host, port):
        forwarded = {"X-Forwarded-For": "203.0.113.9, 192.0.2.1, 10.0.0.7"}
        assert httpx.get(f"http://{host}:{port}", headers=forwarded, verify=False).json() == seen


@pytest.mark.parametrize(
    "option",
    [
        *("*", "10.0.0.2,*", "0.0.0.0/0", "::/0", "0.0.0.0/1,128.0.0.0/1", "2000::/3", "::ffff:0:0/96"),
        *("0.0.0.0", "::", "", "10.0.0.2,", "proxy.example", "10.0.0.2:80", "10.0.0.2/24", "10.0.0.0/33"),
    ],
)
def test_a_proxy_that_means_anyone_or_nobody_is_refused_with_advice(option):
    with pytest.raises(ConfigurationError, match=r"--trust-proxy .*; write the proxy's own address"):
        running.server_for(APP, [option])


@pytest.mark.full
def test_serve_refuses_a_star_before_it_creates_anything(tmp_path):
    done = zkauth("serve", "--port", "0", "--trust-proxy", "*", cwd=tmp_path)
    assert (done.returncode, list(tmp_path.iterdir())) == (2, [])
    assert "choose its own address" in " ".join(done.stderr.split())


@pytest.mark.parametrize(
    "sent",
    [
        GET + b"X: " + b"a" * 100_000,
        GET + b"X: a\r\n" * 300 + b"Connection: close\r\n\r\n",
        GET.replace(b"/", b"/?" + b"a" * 9000, 1) + b"Connection: close\r\n\r\n",
        GET + b"Transfer-Encoding: chunked\r\n\r\n" + b"1\r\na\r\n" * 5000,
        (GET + b"\r\n") * 100,
    ],
    ids=["endless header", "many headers", "long URL", "tiny chunks", "long pipeline"],
)
def test_what_costs_the_parser_without_bound_ends_the_connection(place, sent):
    assert all_that_comes(place, sent).count(b"200 OK") <= (1 if b"chunked" in sent else 0)


def test_large_cookies_and_a_short_pipeline_are_served(place):
    request = GET + b"Cookie: " + b"a" * 30_000 + b"\r\n"
    sent = (request + b"\r\n") * 3 + request + b"Connection: close\r\n\r\n"
    assert all_that_comes(place, sent).count(b"200 OK") == 4


def test_a_head_that_does_not_end_in_time_ends_the_connection(place, monkeypatch):
    monkeypatch.setattr("zkauth_service.connections.HEAD_DEADLINE", 0)
    assert all_that_comes(place, GET) == b""


@pytest.mark.parametrize(("proxies", "served"), [([], 2), (["localhost"], 3)])
def test_only_a_proxy_has_any_number_of_connections(proxies, served):
    replies = []
    with serving(proxies, 2) as place, ExitStack() as stack:
        for _ in range(3):
            with suppress(ConnectionError):
                connection = stack.enter_context(socket.create_connection(place, timeout=20))
                connection.sendall(GET + b"\r\n")
                replies.append(connection.recv(15))
    assert replies.count(b"HTTP/1.1 200 OK") == served
