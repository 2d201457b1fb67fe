"""The guides run as written."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import benchmarks
import pytest
from benchmarks import page
from support import ROOT
from support.servers import in_process

from zkauth_conformance import wiring


def blocks(name):
    return re.findall(r"^```(\w+)\n(.*?)^```", (ROOT / name).read_text("utf-8"), re.DOTALL | re.MULTILINE)


def shell(line, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path}
    return subprocess.run(line, shell=True, cwd=folder, env=environment, capture_output=True, text=True)


def test_the_library_examples(capsys):
    for _, code in blocks("docs/library.md"):
        exec(code, {})
    assert capsys.readouterr().out.startswith("challenge.single-use\nX ")


def test_the_service_examples(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec("\n".join(code for language, code in blocks("docs/service.md") if language == "python"), {})
    assert capsys.readouterr().out == "alice\n"


@pytest.mark.parametrize("name", ["README.md", "docs/vectors.md", "docs/ci.md", "docs/results.md"])
@pytest.mark.full
def test_the_commands(name, tmp_path):
    """`.ci/run` itself runs the README's two `make` commands."""
    for folder in ("conformance", "docs"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    lines = [line for language, text in blocks(name) if language == "sh" for line in text.splitlines()]
    for line in lines:
        if line.startswith("make "):
            assert re.search(
                rf"^make .*\b{line.split()[1]}\b|^{line}$", (ROOT / ".ci/run").read_text(), re.MULTILINE
            )
        else:
            done = shell(
                line + " -p no:cacheprovider --ignore conformance --ignore docs" * line.startswith("pytest"),
                tmp_path,
            )
            assert done.returncode == 0, line + done.stdout + done.stderr
    assert lines


@pytest.mark.full
def test_the_guide_to_a_rejected_proof():
    """In what it shows of the output, … stands for any text."""
    output, shown = "", 0
    for language, text in blocks("docs/why-rejected.md"):
        if language == "text":
            assert re.search(".*".join(map(re.escape, text.split("…"))), output, re.DOTALL), output
            shown += 1
            continue
        for line in text.splitlines():
            done = shell(line, ROOT / "docs/examples")
            output = done.stderr + done.stdout
            assert done.returncode == line.endswith("# exits with 1"), output
    assert shown == 5


@pytest.mark.full
def test_the_service_guide_at_the_command_line(tmp_path):
    [policy] = [text for language, text in blocks("docs/service.md") if language == "json"]
    (tmp_path / "policy.json").write_text(policy)
    assert wiring._read_policy(tmp_path / "policy.json")[0].min_age == 21
    typed = "".join(text for _, text in blocks("docs/service.md"))
    lines = re.findall(r"^\$ (zkauth (?:register|login) [^#\n]*)", typed, re.MULTILINE)
    with in_process(tmp_path) as server:
        for line in lines:
            assert shell(f"echo password | {line} --url {server.url}", tmp_path).returncode == 0
    assert len(lines) == 2


def test_the_benchmark_page_shows_the_record():
    record, text = (
        json.loads((ROOT / "docs/benchmarks.json").read_text()),
        (ROOT / "docs/benchmarks.md").read_text(),
    )
    assert tuple(record) == benchmarks.ORDER
    assert page.refreshed(text, record) == text
    assert page.plot(record) == (ROOT / "docs/benchmarks.svg").read_text()


@pytest.mark.full
@pytest.mark.parametrize("profile", ["membership", "attributes"])
def test_a_demo(profile, tmp_path):
    done = shell(f"zkauth demo {profile}", tmp_path)
    assert (done.returncode, done.stdout.count("server refuses") >= 2) == (0, True), done.stderr


@pytest.mark.full
def test_the_adapter_guide(tmp_path):
    files = iter(["adapter.mjs", "handlers.mjs", "handlers.mjs"])
    output = ""
    for language, text in blocks("docs/adapter.md"):
        if language == "js":
            (tmp_path / next(files)).write_text(text)
        elif language == "text":
            assert text in output
        else:
            for line in text.splitlines():
                done = shell(line, tmp_path)
                assert done.returncode == line.endswith("# exits with 1"), done.stdout + done.stderr
                output = done.stdout
    assert "Conforms" in output
    handlers = tmp_path / "handlers.mjs"
    handlers.write_text(handlers.read_text().replace("randomBytes(64)", "randomBytes(16)"))
    assert "FAIL schnorr/leak/nonce-short" in shell("zkauth conform -- node adapter.mjs", tmp_path).stdout
