import io
import json
import re
import subprocess
import sys

import pytest
from support import ROOT, zkauth
from typer.testing import CliRunner

from zkauth.profiles import schnorr
from zkauth.profiles.stark.statement import SOUND_SUITES
from zkauth_conformance.cli import app
from zkauth_conformance.examination import systems
from zkauth_conformance.registry import all_operations
from zkauth_conformance.terminal import say


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("conform -- no-such-adapter", "cannot run 'no-such-adapter': command not found"),
        ("conform -- /", "cannot run '/': Permission denied"),
        ("conform", "give exactly one of"),
        ("conform --reference -- true", "give exactly one of"),
        ("conform --reference --only schnor", "no case matches 'schnor'; did you mean 'schnorr'?"),
        ("conform --reference --only */deployed-iterations-any-password", "add --slow"),
        ("conform --reference --seed xyz", "--seed is not hex"),
        ("conform --reference --timeout 0", "positive"),
        ("conform --reference --expect-fail absent", "absent: No such file"),
        ("conform --reference --html .", "is a directory"),
        ("conform --reference --expect-fail a --json a", "a file of their own"),
        ("explain schnorr.equations", "did you mean 'schnorr.equation'?"),
        ("verify snark --proof x", "unknown proof system 'snark'; choose from"),
        ("demo snark", "unknown profile 'snark'"),
    ],
)
def test_a_wrong_call_gets_one_line_and_status_2(arguments, message, tmp_path):
    done = zkauth(*arguments.split(), cwd=tmp_path)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert message in done.stderr


def test_help_imports_nothing_heavy():
    code = "import sys, zkauth_conformance.cli; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.split()
    assert "typer" in modules
    assert not {"pydantic", "Crypto", "argon2", "gmpy2", "fastapi"} & set(modules)


@pytest.mark.parametrize(
    ("command", "choices"),
    [
        ("verify", lambda: systems.all_systems()),
        ("demo", lambda: ["schnorr", "stark", "oidc", "membership", "attributes"]),
        ("audit", lambda: {name.partition(".")[0] for name in all_operations()}),
        ("login", lambda: [schnorr.ARGON2ID, schnorr.PBKDF2, *SOUND_SUITES]),
    ],
)
def test_help_lists_the_choices(command, choices):
    text = CliRunner().invoke(app, [command, "--help"], terminal_width=500).output
    assert set(choices()) <= set(re.findall(r"[a-z0-9-]+", text))


@pytest.mark.parametrize(("no_color", "coloured"), [("", True), ("1", False)])
def test_no_color_is_honoured_on_a_terminal(no_color, coloured, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stdout", terminal := Terminal())
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("NO_COLOR", no_color)
    say("rejected", colour="red", bold=True)
    assert ("\x1b" in terminal.getvalue(), "rejected" in terminal.getvalue()) == (coloured, True)


def test_all_colour_goes_through_one_function():
    styled = re.compile(r"\bsecho\b|typer\.style")
    sources = (ROOT / "conformance/zkauth_conformance").rglob("*.py")
    assert [path.name for path in sources if styled.search(path.read_text())] == ["terminal.py"]


def test_a_pipe_gets_no_progress_and_no_colour():
    done = zkauth("conform", "--reference", "--only", "schnorr.verify")
    assert (done.returncode, done.stderr, "\x1b" in done.stdout) == (0, "", False)


@pytest.mark.parametrize(
    ("id", "expected"),
    [
        ("schnorr.response-canonical", ["MUST be less than L", "schnorr/verify/response-plus-order"]),
        ("schnorr/verify/response-plus-order", ["MUST be less than L", '"proof"', "schnorr/verify/honest"]),
        ("schnorr/prove/seeded", ["Output", "\n  r = "]),
        ("schnorr/leak/nonce-short", ["schnorr.nonce-size", "live leak test"]),
        ("stark.trace-mask-rank", ["rank 116", "Tested on samples"]),
        ("ed25519", ["ed25519/decode/identity: "]),
    ],
)
def test_explain(id, expected):
    output = zkauth("explain", id).stdout
    assert [text for text in expected if text not in output] == []


def test_the_adapter_answers_bad_lines_and_goes_on():
    witness = {"secret_key": "01" + "00" * 31, "challenge": "00" * 32}
    requests = [
        {"id": 1, "op": "hello", "input": {"protocol": 2}},
        {"id": 2, "op": "no.such", "input": {}},
        {"id": 3, "op": "ed25519.decode", "input": {"point": "0A"}},
        {"id": 4, "op": "ed25519.decode", "input": {"point": "0a"}},
        {"id": 5, "op": "text.prepare_password", "input": {"text": "a\ud800"}},
        {"id": 6, "op": "schnorr.prove", "input": witness | {"secret_key": "hunter2"}},
        {"id": 7, "op": "schnorr.prove", "input": witness},
    ]
    done = zkauth("adapter", input="\ufeffnot json\n" + "\r\n".join(map(json.dumps, requests)))
    replies = [json.loads(line) for line in done.stdout.splitlines()]
    assert [reply.pop("id") for reply in replies] == [None, 1, 2, 3, 4, 5, 6, 7]
    kinds = ["error", "error", "unsupported", "error", "reject", "reject", "error", "output"]
    assert [list(reply) for reply in replies] == [[kind] for kind in kinds]
    assert "hunter2" not in done.stdout + done.stderr


@pytest.mark.parametrize("profile", ["schnorr", "stark"])
@pytest.mark.full
def test_a_demo(profile):
    done = zkauth("demo", profile)
    assert (done.returncode, done.stdout.count("refuses")) == (0, 3)
    assert "accepts the login" in done.stdout
    assert "horse" not in done.stdout
