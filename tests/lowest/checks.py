"""What `make test-lowest` runs beside the command tests. They need its environment, so no other run collects them."""

import os
import shlex
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest
from lowest.pins import requirements
from packaging.requirements import Requirement
from support import ZKAUTH
from support.adapters import ids, run
from support.servers import all_profiles, in_thread

from zkauth_conformance.runner.run import Options, conform

SERVER_CASES = {
    "schnorr": ["schnorr/server"],
    "stark": ["stark/server/sha256/logout", "stark/server/sha256/malformed-bodies"],
    "membership": ["membership/server/webauthn", "membership/server/bad-passkey", "membership/server/feed"],
    "oidc": ["oidc/server/honest", "oidc/server/bad-creation", "oidc/server/malformed-bodies"],
    "attributes": ["attributes/server/register-again", "attributes/server/malformed-bodies"],
}


@pytest.mark.parametrize("pin", requirements())
def test_the_lowest_version_is_installed(pin):
    requirement = Requirement(pin)
    assert version(requirement.name) in requirement.specifier


def test_the_schnorr_cases_in_the_adapter():
    outcome = run([*ZKAUTH, "adapter"], ["schnorr", "ed25519"])
    assert (ids(outcome, "failed"), outcome.conforms) == (set(), True)


@pytest.mark.parametrize("profile", SERVER_CASES)
def test_a_server(profile, tmp_path):
    with in_thread(tmp_path, lambda service: all_profiles(service, profile)) as url:
        outcome = conform(Options([], SERVER_CASES[profile], url=url))
    assert (ids(outcome, "failed"), outcome.conforms) == (set(), True)


@pytest.mark.parametrize(
    "options",
    [[], ["--zkauth-only=ed25519", "--zkauth-adapter", shlex.join([*ZKAUTH, "adapter"])]],
    ids=["unused", "used"],
)
def test_the_plugin_under_pytest_6(options, tmp_path):
    (tmp_path / "test_own.py").write_text("def test_own(): pass")
    old_pytest = {"PYTHONPATH": str(Path(sys.prefix) / "pytest6")}
    need_pytest_7 = ["-pno:anyio", "-pno:xdist", "-pno:xdist.looponfail"]
    command = [sys.executable, "-m", "pytest", *need_pytest_7, *options]
    done = subprocess.run(command, cwd=tmp_path, env=os.environ | old_pytest, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "pytest-6." in done.stdout
    assert "zkauth-spec" in done.stdout
