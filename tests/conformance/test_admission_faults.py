"""The black-box tests of issuers and passkeys find the faults that they are about, and blame no correct server."""

from unittest.mock import patch

import pytest
from support.faults import around, nothing
from support.servers import in_thread

from zkauth.profiles import oidc
from zkauth_conformance.live.servers.oidc import configuration
from zkauth_conformance.runner.probes import all_probes
from zkauth_conformance.runner.target import Target
from zkauth_service.app import create_app
from zkauth_service.http import membership
from zkauth_service.http.oidc import router
from zkauth_service.membership import cose
from zkauth_service.oidc import admission
from zkauth_service.oidc.jobs import Jobs

PROBES = {probe.id: probe for probe in all_probes()}


def serving(folder, trust):
    def app(service):
        routes = router(service, trust, proving_key=folder / "absent", allow_test_setup=True)
        return create_app(service, {"oidc": routes, "membership": membership.router(service)})

    return in_thread(folder, app)


@pytest.fixture(scope="module")
def target(tmp_path_factory):
    with (
        serving(tmp_path_factory.mktemp("server"), configuration.trust()) as url,
        patch.object(Jobs, "start", return_value=bytes(32)),
    ):
        yield Target(url)


def only_at_creation():
    """The first check of each wallet's life is made, and that of the move, which comes third, is not."""
    calls = []

    def check(honest, *arguments):
        calls.append(arguments)
        return honest(*arguments) if len(calls) < 3 else None

    return around(admission, "check_issuer", check)


FAULTS = {
    "any issuer": ("oidc/server/untrusted-issuer", patch.object(admission, "check_issuer", nothing)),
    "any move": ("oidc/server/untrusted-issuer", only_at_creation()),
    "no longest life": ("oidc/server/prove-useless-lifetime", patch.object(admission, "LONGEST_LIFE", 2**64)),
    "no shortest life": ("oidc/server/prove-useless-lifetime", patch.object(admission, "SHORTEST_LIFE", 0)),
    "any point": ("membership/server/bad-passkey", patch.object(cose, "_check_point", nothing)),
    "any curve": ("membership/server/bad-passkey", patch.object(cose, "_REQUIRED", {})),
}


@pytest.mark.full
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_found_and_named(fault, target):
    test, planted = FAULTS[fault]
    assert PROBES[test].result(target).status == "passed"
    with planted:
        result = PROBES[test].result(target)
    assert (result.status, result.requirements[0]) == ("failed", PROBES[test].requirements[0]), result.detail


@pytest.mark.full
@pytest.mark.parametrize("trusted", ["https://accounts.google.com", configuration.ISSUER])
def test_a_server_that_trusts_one_issuer_with_its_own_keys_fails_no_test(trusted, tmp_path):
    trust = oidc.Trust(
        configuration.trust().key, lambda issuer: {"own": 2**2047 + 1} if issuer == trusted else {}
    )
    with serving(tmp_path, trust) as url:
        target = Target(url)
        results = [probe.result(target) for id, probe in PROBES.items() if id.startswith("oidc/server/")]
    assert {result.status for result in results} == {"passed", "inconclusive"}, [
        (result.id, result.detail) for result in results if result.status == "failed"
    ]
