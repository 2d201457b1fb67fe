"""The attributes service and its client, over HTTP."""

import json
from dataclasses import replace
from datetime import date, timedelta
from unittest.mock import patch

import pytest
from sqlalchemy import text
from support import zkauth
from support.servers import in_process, in_thread, open_service

from zkauth.primitives.encoding import frame, unframe
from zkauth.profiles.attributes import PinnedKey, Policy
from zkauth.profiles.attributes.client import circuit_id
from zkauth.proofs.ultrahonk import AZTEC, Setup
from zkauth_conformance.runner.run import Options, conform
from zkauth_service.app import create_app
from zkauth_service.attributes.testing import ISSUER, Passport, forgeable_setup
from zkauth_service.clients import AttributesClient, ServiceError
from zkauth_service.clients import attributes as client_module
from zkauth_service.errors import ConfigurationError
from zkauth_service.http import attributes

RULES = ["identity_binding", "face_match"]


def test_a_presentation_is_kept_and_its_token_expires(tmp_path):
    ahead, kept, setup = [0], {}, forgeable_setup()
    keys = [PinnedKey.of_reference(relation, setup) for relation in RULES]

    def app(service):
        kept["service"] = service = replace(service, now=lambda now=service.now: now() + ahead[0])
        router = attributes.router(service, ISSUER.public_key, setup, keys=keys, allow_test_setup=True)
        return create_app(service, {"attributes": router})

    with in_thread(tmp_path, app) as url, AttributesClient(url, setup) as client:
        client.unlock("Alice", "passkey", bytes(32))
        client.register()
        token = client.present(
            Passport("1").attested("localhost", "alice"), "shop", RULES[1:], client.policy()
        )
        with pytest.raises(ValueError, match="unlock first"):
            client.register()
        grant = client.introspect(token, "shop")
        assert (grant.verdicts, grant.nullifier) == ({"face_match": "3500"}, "")

        rows = kept["service"].database.run(text("SELECT key, value FROM records"))
        proofs = {
            unframe(value)[2].decode(): unframe(value)
            for key, value in rows
            if key.startswith(frame("proof"))
        }
        for pinned in keys:
            prover, circuit_hash, _, id = proofs[pinned.relation][3:7]
            assert (prover.decode(), circuit_hash, id) == (
                pinned.prover,
                pinned.circuit_hash,
                circuit_id(pinned.key),
            )
        ahead[0] = 3_600_000
        with pytest.raises(ServiceError, match="401"):
            client.introspect(token, "shop")


def test_the_client_sends_no_false_result_and_forgets_its_secret():
    sent = []
    with AttributesClient(
        "http://127.0.0.1:1", forgeable_setup(), listener=lambda *call: sent.append(call)
    ) as client:
        client.unlock("alice", "opaque", bytes(64))
        child = Passport("1", born=date.today() - timedelta(9)).attested("localhost", "alice")
        with pytest.raises(ValueError, match="age_verification"):
            client.present(child, "shop", ["age_verification"], Policy())
        with patch.object(client_module, "SECRET_LIFETIME", 0):
            client.unlock("alice", "opaque", bytes(64))
        client._timer.join()
        with pytest.raises(ValueError, match="unlock first"):
            client.register()
    assert not sent


def test_a_test_setup_or_issuer_needs_the_flag(tmp_path):
    unmarked = replace(forgeable_setup(), is_test=False)
    with open_service(tmp_path) as service:
        for issuer, setup in (
            (bytes(32), Setup.for_tests(b"", 1)),
            (bytes(32), unmarked),
            (ISSUER.public_key, AZTEC),
        ):
            with pytest.raises(ConfigurationError, match="--allow-test-setup"):
                attributes.router(service, issuer, setup)


@pytest.mark.parametrize(
    ("arguments", "policy", "cause"),
    [
        ([], {}, "needs --srs DIR"),
        (["--srs", "."], {}, "bn254_g2.dat"),
        (["--allow-test-setup"], {"min_aeg": 21}, "min_aeg"),
        (["--allow-test-setup"], {"nationalities": {"EU": [0]}}, "nationalities.EU.0"),
    ],
)
@pytest.mark.full
def test_a_wrong_configuration_is_named(arguments, policy, cause, tmp_path):
    (tmp_path / "policy.json").write_text(json.dumps(policy))
    done = zkauth(
        "serve",
        "--port=0",
        "--attributes-issuer=test",
        "--attributes-policy=policy.json",
        *arguments,
        cwd=tmp_path,
    )
    assert (done.returncode, cause in done.stderr) == (2, True), done.stderr


@pytest.mark.full
@pytest.mark.parametrize("profile", ["attributes", "membership"])
def test_the_server_passes_every_black_box_case(profile, tmp_path):
    with in_process(tmp_path, "--attributes-issuer", "test", "--allow-test-setup") as server:
        outcome = conform(Options(only=(f"{profile}/server",), url=server.url))
    assert {result.id: result.detail for result in outcome.results if result.status != "passed"} == {}
    assert outcome.conforms
