"""The login page in Chromium, against the server and beside the Python client."""

import json
import unicodedata
from base64 import b64encode
from functools import partial
from urllib.parse import quote

import pytest
from support.browser import WEB, chromium, outcome, press, submit
from support.servers import in_thread

from zkauth.profiles import schnorr
from zkauth_service.app import create_app
from zkauth_service.clients import SchnorrClient, ServiceError, StarkClient

pytestmark = pytest.mark.full
CLIENTS = {"schnorr-argon2id": SchnorrClient, "stark-sha256": StarkClient}
NFC, NFD = (unicodedata.normalize(form, "crème brûlée 한글") for form in ("NFC", "NFD"))


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture
def received():
    """Everything that reaches the server: targets, headers and bodies."""
    return []


@pytest.fixture
def url(tmp_path, received):
    def recording(service):
        app = create_app(service, web=WEB)

        async def recorded(scope, receive, send):
            async def listening():
                message = await receive()
                received.append(message.get("body", b""))
                return message

            received.append(
                repr([scope.get(part) for part in ("raw_path", "query_string", "headers")]).encode()
            )
            await app(scope, listening, send)

        return recorded

    with in_thread(tmp_path, recording) as started:
        yield started


@pytest.fixture
def page(browser, url):
    with browser.new_context(viewport={"width": 360, "height": 740}) as context:
        requested, complaints = [], []
        context.on("request", lambda request: requested.append(request.url))
        context.on("weberror", complaints.append)
        context.on("console", lambda line: "Content Security" in line.text and complaints.append(line.text))
        opened = context.new_page()
        assert "default-src 'none'" in opened.goto(url).headers["content-security-policy"]
        yield opened
        assert not complaints
        assert all(address.startswith(url) for address in requested)
        assert opened.evaluate("() => document.documentElement.scrollWidth") <= 360


@pytest.mark.parametrize("suite", CLIENTS)
def test_accounts_cross_between_the_browser_and_python(page, url, suite):
    assert NFC != NFD
    assert submit(page, "Register", suite, "Zoë", NFC).startswith("Registered")
    assert "zoë" in page.inner_text("#stored")
    with CLIENTS[suite](url) as client:
        client.login("zoë", NFD)
        assert client.me() == "zoë"
        with pytest.raises(ServiceError, match="401"):
            client.login("zoë", "another")
        client.register("bob", NFC)
    assert submit(page, "Log in", suite, "bob", "another").startswith("The name or the password is wrong")
    assert page.is_hidden("#session")
    assert submit(page, "Log in", suite, "bob", NFD) == "The proof holds."
    assert "Stretch the password" in page.inner_text("#steps")
    page.reload()
    assert page.locator("#user:visible").inner_text() == "bob"
    assert press(page, "Log out") == "Logged out."
    assert not page.context.cookies()


@pytest.mark.parametrize("suite", CLIENTS)
def test_no_request_holds_a_secret_and_the_panel_shows_what_was_sent(page, url, received, suite):
    submit(page, "Register", suite, "alice", NFC)
    assert submit(page, "Log in", suite, "alice", NFC) == "The proof holds."
    traffic = b"".join(received)
    assert page.inner_text("details[open] pre >> nth=0").encode() in traffic

    steps = {}
    if suite == "stark-sha256":
        with StarkClient(url, observe=steps.setdefault) as client:
            client.login("alice", NFC)
        secrets = [steps["password_hash"], steps["password_hash"].split(b"$")[-1], steps["witness"]]
    else:
        schnorr.derive_key("localhost", "alice", NFC, observe=steps.setdefault)
        secrets = [steps["stretched"]]
    secrets += [text.encode() for form in (NFC, NFD) for text in (form, json.dumps(form)[1:-1], quote(form))]
    for secret in secrets:
        for spelling in (
            secret,
            secret.hex().encode(),
            secret[::-1].hex().encode(),
            b64encode(secret).rstrip(b"="),
        ):
            assert spelling not in traffic


def test_a_name_of_html_stays_text(page):
    name = "<img/src=x/onerror=alert(1)><b>x</b>"
    submit(page, "Register", "stark-sha256", name, "password")
    submit(page, "Log in", "stark-sha256", name, "password")
    assert page.inner_text("#user") == name
    assert name in page.inner_text("#stored")
    assert page.locator("img, b").count() == 0


def test_the_keyboard_is_enough(page):
    for step in (["Tab", "End", "Tab"], "alice", ["Tab"], "password", ["Tab", "Tab", "Enter"]):
        page.keyboard.type(step) if isinstance(step, str) else [page.keyboard.press(key) for key in step]
    assert outcome(page).startswith("Registered")
    for expected in ("The proof holds.", "Logged out."):
        page.keyboard.press("Enter")
        page.get_by_text(expected).wait_for()


def test_each_error_names_its_cause(page):
    register = partial(submit, page, "Register", "schnorr-argon2id")
    assert register("alice smith", "password").startswith("Enter a name")
    assert page.locator("#username[aria-invalid]:focus").count() == 1
    assert register("alice", "").startswith("Enter a password")
    register("alice", "password")
    assert register("alice", "other") == "That name is taken."
    page.context.set_offline(True)
    assert "cannot be reached" in register("bob", "password")


def test_an_outage_is_not_shown_as_a_refusal(page):
    replies = [
        {"status": 503, "json": {"error": {"code": "UNAVAILABLE", "message": "down"}}},
        {"status": 502, "body": "<html>Bad gateway</html>"},
    ]
    for reply in replies:
        with_reply = partial(lambda reply, route: route.fulfill(**reply), reply)
        page.context.route("**/auth/challenge", with_reply)
        assert submit(page, "Log in", "schnorr-argon2id", "alice", "password").startswith(
            "The server is unavailable"
        )
