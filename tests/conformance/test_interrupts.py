"""Ctrl-C in `zkauth conform`. What is being waited for sends the signal, so no test depends on timing."""

import json
import os
import signal
import socket
import subprocess
from xml.etree import ElementTree

import pytest
from support import ZKAUTH
from support.adapters import script
from support.own_circuit import files_of

from zkauth_conformance.own_circuit import suite
from zkauth_conformance.reports import wording
from zkauth_conformance.runner import interrupts, run
from zkauth_conformance.vectors import generation

CTRL_C = """
import signal
def ctrl_c():
    open({pid_file!r}, "w").write(str(os.getpid()))
    os.kill(os.getppid(), signal.SIGINT)
    time.sleep(600)
"""


@pytest.fixture(autouse=True)
def as_on_a_terminal():
    """A job in the background inherits an ignored SIGINT."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def adapter(tmp_path, body, prelude="", **options):
    return script(body, prelude=CTRL_C.format(pid_file=str(tmp_path / "pid")) + prelude, **options)


def start(tmp_path, *arguments):
    reports = [word for kind in ("json", "junit", "html") for word in (f"--{kind}", tmp_path / kind)]
    command = [*ZKAUTH, "conform", "--timeout", "600", *reports, *arguments]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def report_of(runner, tmp_path):
    """The JSON report, once the others have been checked."""
    output, errors = runner.communicate()
    assert runner.returncode == 130, errors
    assert "Traceback" not in errors
    report = json.loads((tmp_path / "json").read_text())
    not_run = report["left_out"]["interrupted"]
    sentence = f"interrupted: {not_run} of {not_run + len(report['cases'])} cases were not run"
    assert (report["interrupted"], report["conforms"], report["errors"]) == (True, False, [sentence])
    assert ElementTree.parse(tmp_path / "junit").find(".//error").get("message") == sentence
    for text in (output, (tmp_path / "html").read_text()):
        assert sentence in text
        assert "Conforms" not in text
    assert output.splitlines()[-1].startswith("Interrupted: ")
    return report


def is_gone(tmp_path):
    try:
        os.kill(int((tmp_path / "pid").read_text()), 0)
    except ProcessLookupError:
        return True
    return False


@pytest.mark.full
@pytest.mark.parametrize("jobs", ["1", "2"])
def test_what_has_run_is_reported(jobs, tmp_path):
    command = adapter(tmp_path, "return ctrl_c() if id == 4 else honest(request)")
    runner = start(tmp_path, "--jobs", jobs, "--only", "schnorr/verify", "--", *command)
    report = report_of(runner, tmp_path)
    assert [case["status"] for case in report["cases"]] == ["passed"] * 3
    assert is_gone(tmp_path)


@pytest.mark.full
def test_on_the_users_own_circuit(tmp_path):
    arguments = files_of("groth16/verify/honest", tmp_path).arguments
    command = adapter(tmp_path, "return ctrl_c() if id == 2 else honest(request)", ops=["groth16.verify"])
    report = report_of(start(tmp_path, *arguments, "--", *command), tmp_path)
    assert [case["id"] for case in report["cases"]] == ["groth16/verify/own/honest"]
    assert {each["reason"] for each in report["unreached"]} == {"not-run", "needs-key"}


@pytest.mark.full
def test_while_a_server_is_waited_for(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as server:
        runner = start(tmp_path, "--url", f"http://127.0.0.1:{server.getsockname()[1]}")
        server.accept()[0].close()  # The runner's look at whether anything listens.
        with server.accept()[0]:
            runner.send_signal(signal.SIGINT)
            assert report_of(runner, tmp_path)["summary"]["failed"] == 0


def interrupted(options, own=None):
    with interrupts.held():
        outcome = run.conform(options, own)
    assert (outcome.interrupted, wording.verdict(outcome), outcome.results) == (True, "Interrupted", [])
    return outcome


def ctrl_c(*arguments):
    signal.raise_signal(signal.SIGINT)


def test_during_hello(tmp_path):
    outcome = interrupted(run.Options(adapter(tmp_path, "pass", "ctrl_c()"), ["schnorr/verify"], timeout=600))
    assert outcome.left_out["interrupted"] > 0
    assert is_gone(tmp_path)


@pytest.mark.full
def test_during_generation(monkeypatch):
    monkeypatch.setattr(generation, "generate", ctrl_c)
    outcome = interrupted(run.Options(script("pass"), ["schnorr/verify"], seed=b"fresh"))
    assert outcome.left_out["interrupted"] > 0


def test_before_the_cases_are_known(monkeypatch, tmp_path):
    monkeypatch.setattr(suite, "_read", ctrl_c)
    outcome = interrupted(run.Options(), suite.OwnCircuit(suite.Files(tmp_path)))
    assert outcome.errors == ["interrupted before the cases were made: none was run"]


def test_an_early_signal_is_kept_and_a_second_spares_the_clean_up():
    with interrupts.held():
        ctrl_c()
        with pytest.raises(KeyboardInterrupt), interrupts.allowed():
            pass
        ctrl_c()
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
