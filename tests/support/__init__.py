import subprocess
import sys
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import pytest

from zkauth import Rejected
from zkauth_conformance import locate
from zkauth_conformance.examination import systems, verdicts
from zkauth_conformance.examination.claims import Given
from zkauth_conformance.registry import all_operations
from zkauth_conformance.vectors import files

ROOT = Path(__file__).parents[2]
ZKAUTH = [sys.executable, "-m", "zkauth_conformance"]


def zkauth(*arguments, **options):
    return subprocess.run([*ZKAUTH, *map(str, arguments)], capture_output=True, text=True, **options)


@cache
def stored_cases():
    return {case.id: case for case in files.load(locate.VECTORS)}


def stored_input(id):
    """The input of a shipped case, as its operation's model."""
    case = stored_cases()[id]
    return all_operations()[case.op].input.parse(case.input)


@contextmanager
def rejected(requirement):
    with pytest.raises(Rejected) as caught:
        yield
    assert caught.value.requirement == requirement


def verdict(function, *arguments, **keywords):
    """None if the call returns, or the requirement for which it is rejected."""
    try:
        function(*arguments, **keywords)
    except Rejected as rejection:
        return rejection.requirement
    return None


def claim_in(system, proof, key=None, public=None, jwks=None, srs=None):
    """What `zkauth verify` reads in these files."""
    given = Given.open(proof, key, public, jwks, srs)
    return systems.read(system or systems.told_by(given), given)


def judged(system, proof, key=None, public=None, jwks=None, srs=None):
    """The verdict of `zkauth verify`, without a process of its own."""
    return verdicts.judge(system, Given.open(proof, key, public, jwks, srs))
