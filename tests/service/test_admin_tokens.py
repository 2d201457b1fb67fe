"""Removing an `attributes` account, and rotating the JWT key."""

import json
import os
import time
from functools import cache
from unittest.mock import patch

import jwt
import pytest
from support.operators import Operator, is_live, new_session, on_both_databases

from zkauth.profiles.attributes import PinnedKey, Server
from zkauth_conformance.errors import UsageError
from zkauth_service import keys
from zkauth_service.app import create_app
from zkauth_service.attributes.testing import ISSUER, Passport, forgeable_setup
from zkauth_service.clients import AttributesClient, ServiceError
from zkauth_service.errors import ConfigurationError
from zkauth_service.http import attributes, schnorr

HOUR = 3_600_000


@cache
def pinned():
    return [PinnedKey.of_reference(rule, forgeable_setup()) for rule in ("identity_binding", "face_match")]


def app(service):
    router = attributes.router(
        service, ISSUER.public_key, forgeable_setup(), keys=pinned(), allow_test_setup=True
    )
    return create_app(service, {"attributes": router, "schnorr": schnorr.router(service)})


@pytest.fixture
def without_proofs():
    """Everything but the proofs, which take seconds, is made and checked."""
    with (
        patch("zkauth.proofs.ultrahonk.prove", lambda *_, **__: b""),
        patch.object(Server, "_verify", lambda *_: pinned()[0]),
    ):
        yield


def register(url, name):
    with AttributesClient(url, forgeable_setup()) as client:
        client.unlock(name, "passkey", bytes(32))
        client.register()


def present(url, name, document, audience="shop"):
    with AttributesClient(url, forgeable_setup()) as client:
        client.unlock(name, "passkey", bytes(32))
        credential = Passport(document).attested("localhost", name)
        return client.present(credential, audience, ["face_match"], client.policy(), sybil=True)


def nullifier(url, token):
    """None if the token is refused."""
    with AttributesClient(url, forgeable_setup()) as client:
        try:
            return client.introspect(token, "shop").nullifier
        except ServiceError as error:
            if "401" not in str(error):
                raise
            return None


def released_token(operator):
    """An access token as the first release made them."""
    key = json.loads(operator.secrets.read_text())["ZKAUTH_JWT_KEY"].encode() + b" attributes"
    claims = {"verdicts": {}, "sybil_nullifier": "n", "jti": "A" * 22, "iss": "localhost", "aud": "shop"}
    return jwt.encode(claims | {"exp": int(time.time()) + 30 * 3600}, key, "HS256")


@pytest.mark.full
@pytest.mark.usefixtures("without_proofs")
@on_both_databases
def test_tokens_end_and_nullifiers_follow_the_documents_not_the_name(storage, tmp_path):
    operator = Operator(tmp_path, storage)
    with operator.serving(app) as url:
        for name in ("alice", "bob", "returned"):
            register(url, name)
        first, bobs = present(url, "alice", "1"), present(url, "bob", "9")
        hers = nullifier(url, first)
        assert nullifier(url, present(url, "alice", "2")) == hers

        operator.admin("remove", "attributes", "Alice")
        assert nullifier(url, first) is None
        assert nullifier(url, bobs) not in (None, hers)
        assert nullifier(url, released_token(operator)) == "n"
        with pytest.raises(ServiceError, match="401"):
            present(url, "alice", "1")

        register(url, "alice")
        assert nullifier(url, first) is None
        assert nullifier(url, present(url, "alice", "3")) not in (None, hers)
        for name in ("alice", "bob"):
            with pytest.raises(ServiceError, match="409"):
                present(url, name, "2")
        assert nullifier(url, present(url, "returned", "2")) == hers
        assert nullifier(url, present(url, "returned", "1")) == hers


@pytest.mark.full
@pytest.mark.usefixtures("without_proofs")
def test_a_presentation_that_races_with_the_removal_leaves_nothing_to_the_name(tmp_path):
    operator = Operator(tmp_path)
    with operator.serving(app) as url:
        for name in ("alice", "bob"):
            register(url, name)
        with (
            patch.object(
                Server, "_check_context", lambda *_: operator.admin("remove", "attributes", "alice")
            ),
            pytest.raises(ServiceError, match="401"),
        ):
            present(url, "alice", "1")
        assert nullifier(url, present(url, "bob", "1"))


@pytest.mark.full
@pytest.mark.usefixtures("without_proofs")
def test_a_tokens_id_shows_nothing_of_its_account(tmp_path):
    with Operator(tmp_path).serving(app) as url:
        for name in ("alice", "b" * 200):
            register(url, name)
        tokens = [
            present(url, "alice", "1"),
            present(url, "alice", "1", "bank"),
            present(url, "b" * 200, "2"),
        ]
    claims = [jwt.decode(token, options={"verify_signature": False}) for token in tokens]
    assert set(claims[0]) == {"verdicts", "sybil_nullifier", "jti", "iss", "aud", "exp"}
    shop, bank, other = (each["jti"] for each in claims)
    assert len(shop) == len(other)
    assert not any(shop[start : start + 6] in bank for start in range(len(shop) - 5))


@pytest.mark.full
def test_an_access_token_outlives_a_rotation_but_not_the_old_key_or_a_leak(tmp_path):
    operator = Operator(tmp_path)
    with operator.open():
        token = released_token(operator)
    operator.admin("rotate-jwt-key")
    with operator.serving(app) as url:
        assert nullifier(url, token) == "n"
        operator.ahead = 25 * HOUR  # The token claims 30 hours, as one that is forged with the old key could.
        assert nullifier(url, token) is None
    operator.ahead = 0
    operator.admin("rotate-jwt-key", "--leaked")
    with operator.serving(app) as url:
        assert nullifier(url, token) is None


@pytest.mark.full
@on_both_databases
def test_a_session_outlives_two_rotations_but_not_a_leak(storage, tmp_path):
    operator = Operator(tmp_path, storage)
    with operator.serving() as not_restarted:
        operator.admin("rotate-jwt-key")
        operator.admin("rotate-jwt-key")
        old = new_session(not_restarted, "alice")
    with operator.serving() as url:
        new = new_session(url, "bob")
        assert is_live(url, old)
    key = json.loads(operator.secrets.read_text())["ZKAUTH_JWT_KEY"]
    assert jwt.decode(next(iter(new.values())), key, ["HS256"], audience="schnorr")["sub"] == "bob"
    operator.admin("rotate-jwt-key", "--leaked")
    with operator.serving() as url:
        assert (is_live(url, old), is_live(url, new)) == (False, False)


@pytest.fixture
def operator(tmp_path):
    """One who has secrets, and no database."""
    operator = Operator(tmp_path)
    keys.load(operator.secrets, {}, may_create=True)
    return operator


def test_the_file_keeps_its_link_its_mode_and_its_other_members(operator, tmp_path):
    before = json.loads(operator.secrets.read_text()) | {"note": ["café", 1]}
    target = operator.secrets.rename(tmp_path / "target.json")
    target.write_text(json.dumps(before), "utf-16")
    target.chmod(0o440)
    operator.secrets.symlink_to(target)
    printed = operator.admin("rotate-jwt-key").output
    after = json.loads(target.read_text())
    assert {name for name in before if before[name] != after[name]} == {"ZKAUTH_JWT_KEY"}
    assert after["ZKAUTH_JWT_KEY"] not in printed
    assert (operator.secrets.is_symlink(), target.stat().st_mode & 0o777) == (True, 0o440)
    assert set(tmp_path.iterdir()) == {target, operator.secrets}


def test_a_rotation_that_fails_leaves_the_file_whole(operator, tmp_path):
    before = operator.secrets.read_bytes()
    with (
        patch.object(os, "fsync", side_effect=OSError(28, "No space left on device")),
        pytest.raises(UsageError, match="No space left"),
    ):
        operator.admin("rotate-jwt-key")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]


def test_a_key_from_the_environment_is_rotated_there(operator):
    operator.admin("rotate-jwt-key")
    before, given = operator.secrets.read_bytes(), {"ZKAUTH_JWT_KEY": "é" * 16}

    def verifying(environment):
        return keys.load(operator.secrets, environment, may_create=False).verifying_keys(
            time.time_ns() // 10**6
        )

    assert verifying(given) == ["é".encode() * 16]
    for flags, kept in (([], verifying(given)), (["--leaked"], [])):
        printed = operator.admin("rotate-jwt-key", *flags, env=given).stdout
        values = dict(line.split("=") for line in printed.splitlines())
        assert verifying(values) == [values["ZKAUTH_JWT_KEY"].encode(), *kept]
    assert operator.secrets.read_bytes() == before


@pytest.mark.parametrize("value", ["ab" * 32, "1:" + "ab" * 31, "soon:" + "ab" * 32])
def test_a_malformed_list_of_keys_is_named_and_not_quoted(operator, value):
    with pytest.raises(ConfigurationError, match="ZKAUTH_PREVIOUS_JWT_KEYS") as caught:
        keys.load(operator.secrets, {"ZKAUTH_PREVIOUS_JWT_KEYS": value}, may_create=False)
    assert "abab" not in str(caught.value)
