"""A client that takes too much for a success fails the case that is about that, and ours passes them."""

import pytest
from support.adapters import ids, run, script

PRELUDE = """
from dataclasses import replace
from zkauth_service.http import client

def overlook(edit):
    '''The client sees each reply's members as `edit` leaves them.'''
    honest = client._members
    client._members = lambda reply, path: edit(honest(reply, path), path)

def at(route, **members):
    overlook(lambda found, path: found | members if path.startswith(route) else found)

def by_default(route, **members):
    overlook(lambda found, path: members | found if path.startswith(route) else found)

def any_name():
    honest = client.Connection.call
    def call(self, *arguments, expect={}):
        return honest(self, *arguments, expect={name: expect[name] for name in expect if name != "userId"})
    client.Connection.call = call

def any_status():
    honest = client._members
    client._members = lambda reply, path: honest(replace(reply, status=200), path)
"""
FAULTS = {
    "schnorr/client/denied": "at('/auth/verify', status='authenticated')",
    "schnorr/client/no-status": "by_default('/auth/verify', status='authenticated')",
    "schnorr/client/other-name": "any_name()",
    "schnorr/client/register-denied": "at('/auth/register', status='registered')",
    "stark/client/success-absent": "by_default('/api/p2/login', success=True)",
    "stark/client/salt-no-success": "at('/api/p2/salt', success=True)",
    "stark/client/outage": "any_status()",
}
OPERATIONS = ["client.login", "client.register"]

pytestmark = pytest.mark.full


@pytest.mark.parametrize("case", FAULTS)
def test_a_fault_fails_its_case(case):
    adapter = script("return honest(request)", prelude=PRELUDE + FAULTS[case], ops=OPERATIONS)
    [result] = run(adapter, [case]).results
    assert (result.status, result.requirements) == ("failed", ("http.client-confirmed",))


def test_without_a_fault_each_passes():
    adapter = script("return honest(request)", prelude=PRELUDE, ops=OPERATIONS)
    assert ids(run(adapter, list(FAULTS)), "passed") == set(FAULTS)
