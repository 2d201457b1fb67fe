import shlex
import subprocess
import sys

import pytest
from support import ROOT, ZKAUTH, stored_cases

PYNACL = shlex.join([sys.executable, str(ROOT / "conformance/adapters/pynacl_adapter.py")])
CASES = sum(case.op == "schnorr.verify" for case in stored_cases().values())


@pytest.mark.parametrize(
    ("arguments", "status", "text"),
    [
        ([shlex.join([*ZKAUTH, "adapter"])], 0, f"{CASES + 1} passed"),
        ([PYNACL], 1, "requirement: schnorr.key-prime-order: "),
        ([PYNACL, f"--zkauth-expect-fail={ROOT}/conformance/adapters/expected/pynacl.txt"], 0, "5 xfailed"),
        (["true"], 1, "did not answer hello"),
        (["true", "--zkauth-only=shnorr"], 4, "did you mean"),
    ],
)
@pytest.mark.full
def test_one_item_for_each_case(arguments, status, text, tmp_path):
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        "--zkauth-only=schnorr/verify",
        "--zkauth-adapter",
        *arguments,
    ]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, text in done.stdout + done.stderr) == (status, True), done.stdout + done.stderr
