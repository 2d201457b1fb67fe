"""The first release, read from the repository's history."""

import io
import os
import subprocess
import tarfile

from support import ROOT

RELEASE = "d8f3ec8"


def unpack(folder, *paths):
    archive = subprocess.check_output(["git", "archive", RELEASE, *paths], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as opened:
        opened.extractall(folder, filter="data")
    return folder


def environment(folder):
    """That of a Python which imports the release in the place of this checkout."""
    unpack(folder, "reference", "conformance/zkauth_conformance", "spec")
    return os.environ | {"PYTHONPATH": os.pathsep.join([f"{folder}/reference", f"{folder}/conformance"])}
