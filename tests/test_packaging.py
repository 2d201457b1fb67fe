import re
import subprocess
import sys
from urllib.parse import quote

import pytest
from support import ROOT

CLIENTS = "client.login, client.login_anonymously, client.register"
"""The operations that need the `service` extra."""


@pytest.mark.full
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_conforms_in_an_empty_directory(source, tmp_path):
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "venv"], check=True)
    pip, command = tmp_path / "venv/bin/pip", tmp_path / "venv/bin/zkauth"
    if source == "wheel":
        subprocess.run([pip, "wheel", "-q", "--no-deps", "-w", tmp_path, ROOT], check=True)
        target = next(tmp_path.glob("*.whl"))
    else:  # pip 23 refuses a named git URL that has no host.
        target = f"zkauth-spec[service] @ git+file://localhost{quote(str(ROOT))}"
    subprocess.run([pip, "install", "-q", target], check=True)
    (empty := tmp_path / "empty").mkdir()
    only = [] if source == "wheel" else ["--only", "schnorr"]
    done = subprocess.run(
        [command, "conform", "--reference", *only], cwd=empty, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    lacking = re.findall(r"unsupported: (.*)", done.stdout)
    assert lacking == ([CLIENTS] if source == "wheel" else [])
    demo = subprocess.run([command, "demo", "schnorr"], cwd=empty, capture_output=True, text=True)
    assert (demo.returncode, "[service]" in demo.stderr) == ((2, True) if source == "wheel" else (0, False))
    explained = subprocess.run([command, "explain", "schnorr.equation"], cwd=empty, capture_output=True)
    assert b"MUST" in explained.stdout
    assert not list(empty.iterdir())
