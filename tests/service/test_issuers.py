"""Reading the keys of issuers: from files, and from a mock issuer on loopback."""

import gzip
import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread
from unittest.mock import patch

import pytest

from zkauth_conformance.issuing import base64url
from zkauth_service.errors import Unavailable
from zkauth_service.oidc.issuers import FRESH, Issuers

NAME, DISCOVERY = "https://issuer.example", "/.well-known/openid-configuration"
MODULUS = 2**2047 + 12345
PATIENCE = 20
"""Seconds after which a test gives up on something that should happen at once."""


def jwk(kid, **changes):
    return {"kty": "RSA", "kid": kid, "e": "AQAB", "n": base64url(MODULUS.to_bytes(256))} | changes


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        page = self.server.pages[self.path]
        with suppress(OSError):
            page(self) if callable(page) else self.reply(json.dumps(page).encode())

    def reply(self, content, status=200, **headers):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name.replace("_", "-"), value)
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def mock():
    """Its `pages` are JSON, or functions of the handler. `issuers` discovers it, by the clock `now`."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        server.asked, server.now = [], 0
        server.pages = {
            DISCOVERY: {"issuer": server.url, "jwks_uri": f"{server.url}/keys"},
            "/keys": {"keys": [jwk("1")]},
        }
        server.issuers = Issuers({server.url: ""}, lambda: server.now)
        server.moduli = lambda: server.issuers(server.url)
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def from_file(folder, content):
    (folder / "jwks").write_bytes(content)
    return Issuers({NAME: str(folder / "jwks")})(NAME)


BAD_KEYS = [
    None,
    "text",
    [],
    {"kty": "RSA", "kid": "2", "e": "AQAB"},
    *(jwk("2", n=n) for n in (7, None, "", "!", "A", "AQAB", base64url(b"\xff" * 128), "_" * 4000)),
    *(jwk(kid) for kid in (2, None, ["2"])),
    jwk("2", e="Aw"),
    jwk("2", kty="EC"),
    jwk("2", use="enc"),
    jwk("2", alg="PS256"),
    jwk("2", key_ops=["encrypt"]),
    jwk("2", key_ops="verify"),
    jwk("1", n="!"),
]


@pytest.mark.parametrize("bad", BAD_KEYS, ids=lambda bad: str(BAD_KEYS.index(bad)))
def test_a_bad_key_is_skipped_and_takes_no_place(bad, tmp_path):
    keys = [*[bad] * 12, jwk("1"), bad]
    assert from_file(tmp_path, json.dumps({"keys": keys}).encode()) == {"1": MODULUS}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_a_file_reads_the_same_however_it_is_saved(encoding, tmp_path):
    text = json.dumps({"keys": [jwk("clé")]}, indent=2, ensure_ascii=False).replace("\n", "\r\n")
    assert from_file(tmp_path, text.encode(encoding)) == {"clé": MODULUS}


@pytest.mark.parametrize("content", [b"", b"[]", b"{}", b'{"keys": {}}', b"[" * 100_000])
def test_what_is_no_key_set_is_an_outage(content, tmp_path):
    with pytest.raises(Unavailable):
        from_file(tmp_path, content)


@pytest.mark.parametrize("named", ["https://other.example", "{url}/", "{url}/tenant", None])
def test_another_issuers_configuration_is_not_used(named, mock):
    mock.pages[DISCOVERY]["issuer"] = named and named.format(url=mock.url)
    with pytest.raises(Unavailable):
        mock.moduli()
    assert mock.asked == [DISCOVERY]


def test_an_unknown_kid_is_fetched_for_at_a_bounded_rate(mock):
    assert mock.moduli() == {"1": MODULUS}
    mock.pages["/keys"] = {"keys": [jwk("1"), jwk("2")]}
    assert mock.moduli().get("2") == MODULUS
    mock.pages["/keys"] = {"keys": [jwk("3")]}
    mock.now += 9
    assert not any(str(kid) in mock.moduli() for kid in range(3, 100))
    assert mock.asked.count("/keys") == 2
    mock.now += 1
    assert ("3" in mock.moduli(), "1" in mock.moduli()) == (True, False)
    assert mock.asked.count("/keys") == 3


def test_a_failing_source_is_not_asked_at_every_request(mock):
    mock.pages["/keys"] = lambda handler: handler.reply(b"", 500)
    for _ in range(5):
        with pytest.raises(Unavailable):
            mock.moduli()
    assert mock.asked.count("/keys") == 1
    mock.pages["/keys"] = {"keys": [jwk("1")]}
    mock.now += 10
    assert "1" in mock.moduli()


def test_a_known_key_does_not_wait_behind_a_fetch(mock):
    arrived, released = Event(), Event()

    def held(handler):
        arrived.set()
        released.wait(PATIENCE)
        handler.reply(json.dumps({"keys": [jwk("1"), jwk("2")]}).encode())

    mock.moduli()
    mock.pages["/keys"] = held
    mock.now += FRESH
    with ThreadPoolExecutor() as pool:
        newer = pool.submit(lambda: mock.moduli().get("2"))
        assert arrived.wait(PATIENCE)
        assert mock.moduli()["1"] == MODULUS
        released.set()
        assert newer.result() == MODULUS  # So the fetch was still open when the known key was served.


@pytest.mark.full
@pytest.mark.parametrize(
    "start", [b"HTTP/1.0 200 OK\r\nX-Slow: ", b"HTTP/1.0 200 OK\r\n\r\n"], ids=["head", "body"]
)
def test_a_dripping_issuer_is_hung_up_on(start, mock):
    hung_up = Event()

    def drip(handler):
        try:
            handler.wfile.write(start)
            for _ in range(PATIENCE * 20):
                handler.wfile.write(b" ")
                hung_up.wait(0.05)
        except OSError:
            hung_up.set()

    mock.pages["/keys"] = drip
    with patch("zkauth_service.oidc.key_sets.DEADLINE", 1), pytest.raises(Unavailable):
        mock.moduli()
    assert "/keys" not in mock.asked or hung_up.wait(PATIENCE)


@pytest.mark.parametrize("compressed", [False, True])
def test_a_key_set_has_at_most_a_mebibyte(compressed, mock):
    def serve(size):
        content = json.dumps({"keys": [jwk("1")]}).encode().ljust(size)
        headers = {"Content_Encoding": "gzip"} if compressed else {}
        mock.pages["/keys"] = lambda h: h.reply(gzip.compress(content) if compressed else content, **headers)
        mock.now += FRESH

    serve(2**20 + 1)
    with pytest.raises(Unavailable):
        mock.moduli()
    serve(2**20)
    assert mock.moduli() == {"1": MODULUS}


def test_a_redirect_is_not_followed_and_a_jwks_uri_is_no_file(mock, tmp_path):
    (tmp_path / "jwks").write_text(json.dumps(mock.pages["/keys"]))
    mock.pages["/moved"] = lambda handler: handler.reply(b"", 302, Location=f"{mock.url}/keys")
    for uri in (f"{mock.url}/moved", str(tmp_path / "jwks"), (tmp_path / "jwks").as_uri(), 7):
        mock.pages[DISCOVERY]["jwks_uri"] = uri
        mock.now += FRESH
        with pytest.raises(Unavailable):
            mock.moduli()
    assert "/keys" not in mock.asked
