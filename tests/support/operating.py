"""What an operator does, without a process for each command."""

import io
import signal
import sys
from contextlib import closing, redirect_stderr, redirect_stdout
from unittest.mock import patch

import pytest
import uvicorn

from zkauth_conformance.cli import main
from zkauth_service.service import Service


def command(*arguments):
    """The status and the output of `zkauth`. A server that starts stops at once, with the status 0."""
    said = io.StringIO()
    with (
        patch.object(sys, "argv", ["zkauth", *map(str, arguments)]),
        patch.object(signal, "signal"),
        patch.object(uvicorn.Server, "run"),
        patch("logging.basicConfig"),
        redirect_stdout(said),
        redirect_stderr(said),
        pytest.raises(SystemExit) as ended,
    ):
        main()
    return ended.value.code, said.getvalue()


def start(**options):
    """Open the service as `zkauth serve` does in this folder, and close it. Returns its secrets."""
    with closing(Service.open(**options)) as service:
        return service.secrets
