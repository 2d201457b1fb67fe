"""The TypeScript client tells a refusal, an outage and an unusable reply apart, as the Python one does."""

import json
import subprocess

import pytest
from support import ROOT
from support.scripted import NO_ANSWER, PAGE, error, scripted

PROGRAM = """
const [library, ...urls] = process.argv.slice(1);
const { SchnorrClient } = await import(library);
for (const url of urls) {
  const failure = await new SchnorrClient(url).me().then(() => ({}), (error) => error);
  const kind = failure.refused ? "refused" : failure.unavailable ? "unavailable" : failure.name ?? "success";
  console.log(JSON.stringify([kind, failure.status, failure.code]));
}
"""


def broken_off(stream):
    stream.write(b"HTTP/1.1 200 OK\r\nContent-Length: 99\r\n\r\n{")


SESSION = {"profile": "schnorr", "username": "alice"}
OUTCOMES = [
    ((200, SESSION), ["success", None, None]),
    ((401, error("NOT_AUTHENTICATED")), ["refused", 401, "NOT_AUTHENTICATED"]),
    ((503, error("UNAVAILABLE")), ["unavailable", 503, "UNAVAILABLE"]),
    ((429, error("RATE_LIMITED")), ["unavailable", 429, "RATE_LIMITED"]),
    ((502, PAGE), ["unavailable", 502, None]),
    ((403, PAGE), ["unavailable", 403, None]),
    (NO_ANSWER, ["unavailable", None, None]),
    (broken_off, ["unavailable", None, None]),
    ((404, PAGE), ["ServiceError", 404, None]),
    ((200, SESSION | {"profile": "stark"}), ["ServiceError", None, None]),
    ((200, SESSION | {"success": False}), ["ServiceError", None, None]),
    ((200, SESSION | error("NOT_AUTHENTICATED")), ["ServiceError", None, None]),
]


@pytest.mark.full
def test_each_reply_has_its_outcome():
    library = (ROOT / "conformance/typescript/dist/index.js").as_uri()
    with scripted() as server:
        server.replies = {f"/{number}/auth/me": reply for number, (reply, _) in enumerate(OUTCOMES)}
        urls = [f"{server.url}/{number}" for number in range(len(OUTCOMES))]
        lines = subprocess.check_output(["node", "--input-type=module", "-e", PROGRAM, library, *urls])
    assert [json.loads(line) for line in lines.splitlines()] == [outcome for _, outcome in OUTCOMES]
