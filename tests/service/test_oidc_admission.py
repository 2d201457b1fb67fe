"""Whom the oidc service works for, how much a wallet keeps, and what its client takes for success."""

import json
import time
from contextlib import contextmanager
from dataclasses import replace
from secrets import token_bytes
from unittest.mock import patch

import httpx
import pytest
from support import zkauth
from support.servers import in_thread, open_service

from zkauth.primitives.storage import Account
from zkauth.profiles import oidc
from zkauth.profiles.oidc.keys import signing_key
from zkauth.proofs.groth16 import Proof
from zkauth_conformance import wiring
from zkauth_conformance.generators.oidc.world import DAY, World
from zkauth_conformance.issuing import compact
from zkauth_service.app import create_app
from zkauth_service.clients import OidcClient, ServiceError
from zkauth_service.http.oidc import router
from zkauth_service.oidc import state
from zkauth_service.oidc.issuers import Issuers
from zkauth_service.oidc.jobs import Jobs
from zkauth_service.running import on_loopback

WORLD = World(token_bytes)
ISSUER, GOOGLE, DOWN = WORLD.issuer.name, "https://accounts.google.com", "https://down.example"
SEVEN = [bytes(32), (7).to_bytes(16)]


def some_key():
    return signing_key(token_bytes(32))


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A server that trusts three issuers, one of whose keys cannot be read. Its jobs are queued and never run."""
    folder = tmp_path_factory.mktemp("oidc")
    (folder / "jwks").write_text(json.dumps({"keys": [WORLD.issuer.jwk]}))
    sources = {ISSUER: folder / "jwks", GOOGLE: folder / "jwks", DOWN: folder / "absent"}
    trust = oidc.Trust(WORLD.key, Issuers({name: str(path) for name, path in sources.items()}))
    with open_service(folder) as service, patch.object(Jobs, "_run", lambda *_: None):
        options = {"proving_key": folder / "absent", "audiences": ["app", "other-app"]}
        routes = router(service, trust, allow_test_setup=True, **options)
        with on_loopback(create_app(service, {"oidc": routes})) as url, OidcClient(url) as client:
            client.url, client.store = url, service.store("oidc")
            yield client


class Owner:
    def __init__(self, client, issuer=ISSUER):
        self.client, self.seed, self.recovery = client, some_key(), some_key()
        self.id = client.create(
            issuer, WORLD.zk_id, self.seed.public_key, self.recovery.public_key, bytes(16)
        )

    def send(self, key, operation, *arguments):
        return self.client.send(self.id, key, operation, arguments)

    def add_factor(self):
        key = some_key()
        statement = oidc.check(WORLD.witness(key.public_key, int(time.time()) + DAY))
        self.client.add_factor(self.id, key, statement, Proof.decode(WORLD.proof(statement)))
        return key

    def rewrite(self, **changes):
        """Put the wallet in a state that an earlier release, or a long history, could have left."""
        old = self.client.store.get_account(self.id.hex())
        wallet = replace(self.client.wallet(self.id), **changes)
        new = Account(old.username, old.suite, json.dumps(state.to_json(wallet)).encode())
        assert self.client.store.replace_account(old, new)


@contextmanager
def refused(status, code):
    with pytest.raises(ServiceError) as caught:
        yield
    assert (caught.value.status, caught.value.code) == (status, code)


@pytest.mark.parametrize("issuer", ["https://unknown.example", f"{ISSUER}/", ISSUER.upper(), "x"])
def test_no_wallet_is_created_for_an_untrusted_issuer_or_moved_to_one(issuer, site):
    with refused(403, "UNTRUSTED_ISSUER"):
        Owner(site, issuer)
    owner = Owner(site)
    with refused(403, "UNTRUSTED_ISSUER"):
        owner.send(owner.seed, "replace-identity", issuer.encode(), WORLD.zk_id)
    assert site.wallet(owner.id).issuer == ISSUER


def test_trust_takes_either_spelling_and_needs_no_keys(site):
    owner = Owner(site, "accounts.google.com")
    assert owner.send(owner.seed, "replace-identity", DOWN.encode(), WORLD.zk_id).issuer == DOWN
    assert owner.send(owner.seed, "remove-factor", bytes(32)).issuer == DOWN
    assert site.wallet(Owner(site, DOWN).id).issuer == DOWN


def test_a_stored_wallet_outlives_the_trust_in_its_issuer(site):
    owner = Owner(site)
    phone = owner.add_factor()
    owner.rewrite(issuer="https://former.example")
    assert owner.send(phone, "transfer", *SEVEN).transferred == 7
    owner.send(owner.seed, "replace-recovery-key", some_key().public_key, bytes(16))
    owner.send(owner.seed, "replace-identity", b"https://former.example", bytes(32))
    assert owner.send(owner.seed, "replace-identity", ISSUER.encode(), WORLD.zk_id).issuer == ISSUER


def test_a_wallet_remembers_a_bounded_number_of_factors_and_can_still_be_defended(site):
    owner = Owner(site)
    removed = {token_bytes(32): int(time.time()) + DAY for _ in range(511)}
    owner.rewrite(removed=removed, sequences=dict.fromkeys(removed, 2))
    last = owner.add_factor()
    with refused(403, "WALLET_FULL"):
        owner.add_factor()
    assert not owner.send(owner.seed, "remove-factor", last.public_key).factors
    owner.rewrite(removed=dict.fromkeys(removed, 1))
    owner.add_factor()


def test_a_wallet_remembers_a_bounded_number_of_standing_keys(site):
    owner = Owner(site)
    phone, first, second = owner.add_factor(), some_key(), some_key()
    owner.rewrite(sequences={phone.public_key: 1} | {token_bytes(32): 1 for _ in range(127)})
    owner.send(phone, "propose-seed-key", first.public_key)
    owner.send(owner.recovery, "accept-seed-key", first.public_key)
    owner.send(first, "remove-factor", bytes(32))
    owner.send(phone, "propose-seed-key", second.public_key)
    with refused(403, "WALLET_FULL"):
        owner.send(owner.recovery, "accept-seed-key", second.public_key)


def ask_for_proof(url, life=DAY, **claims):
    max_epoch = int(time.time()) + life
    nonce = oidc.nonce_of(bytes(32), max_epoch, bytes(32))
    token = WORLD.issuer.sign(compact({"iss": ISSUER, "sub": "alice", "aud": "app", "nonce": nonce} | claims))
    body = dict.fromkeys(("ephemeral_key", "randomness", "salt"), "00" * 32)
    body |= {"token": token, "max_epoch": max_epoch}
    return httpx.post(f"{url}/oidc/proofs", json=body, verify=False).status_code


UNPROVEN = [
    *({"life": life} for life in (-1, 270, 180 * DAY + 60, 2**52)),
    *({"aud": audience} for audience in ("ap", "App", ["app"], ["app", "stranger"], {"app": 1})),
    *({"exp": expiry} for expiry in (1_000_000_000, "never", None)),
    {"iss": "https://unknown.example"},
]


@pytest.mark.parametrize("request_", UNPROVEN, ids=str)
def test_no_work_is_queued_for(request_, site):
    with patch.object(Jobs, "start", return_value=bytes(32)):
        assert ask_for_proof(site.url, **request_) == 400


def test_googles_two_spellings_are_one_account(site):
    assert ask_for_proof(site.url, 360, iss=GOOGLE, exp=int(time.time()) + 3600) == 202
    assert ask_for_proof(site.url, iss="accounts.google.com") == 429
    assert ask_for_proof(site.url, 180 * DAY - 60, aud="other-app") == 202


def test_a_prover_without_an_audience_starts_with_a_warning(tmp_path, caplog):
    def app(service):
        routes = router(service, WORLD.trust(), proving_key=tmp_path / "absent", allow_test_setup=True)
        return create_app(service, {"oidc": routes})

    with in_thread(tmp_path, app) as url, patch.object(Jobs, "_run", lambda *_: None):
        assert ask_for_proof(url, aud="anything") == 202
    assert "--oidc-audience" in caplog.text


def test_the_options_of_serve_name_the_audiences(tmp_path):
    (tmp_path / "jwks").write_text(json.dumps({"keys": [WORLD.issuer.jwk]}), "utf-16")
    options = tmp_path / "key.zkey", [f"{ISSUER}={tmp_path / 'jwks'}"], 512, True, ["app"]

    def app(service):
        with patch.object(wiring, "read_key", return_value=WORLD.key):
            return create_app(service, wiring.oidc_router(service, *options))

    with in_thread(tmp_path, app) as url, patch.object(Jobs, "_run", lambda *_: None):
        assert (ask_for_proof(url, aud="stranger"), ask_for_proof(url)) == (400, 202)


@pytest.mark.full
def test_an_audience_needs_a_prover(tmp_path):
    done = zkauth("serve", "--port", 0, "--oidc-audience", "app", cwd=tmp_path, timeout=60)
    assert (done.returncode, "needs --oidc-prover" in done.stderr) == (2, True)


@contextmanager
def network(client, *fates):
    """The client's next requests meet these fates in turn, and later ones pass. Each is `fate(forward)`."""
    honest, left = client._connection.http.send, list(fates)

    def send(request, **options):
        fate = left.pop(0) if left else passes
        return fate(lambda: honest(request, **options))

    with patch.object(client._connection.http, "send", send):
        yield


def passes(forward):
    return forward()


def request_lost(forward):
    raise httpx.ConnectError("lost")


def reply_lost(forward):
    forward().read()
    raise httpx.ReadError("lost")


def answered(members, status=200):
    return lambda _: httpx.Response(status, stream=httpx.ByteStream(json.dumps(members).encode()))


def gateway_timeout(forward):
    forward().read()
    return answered("timeout", 504)(forward)


@pytest.fixture(scope="module")
def payer(site):
    owner = Owner(site)
    owner.phone = owner.add_factor()
    return owner


@pytest.mark.parametrize(
    "fates", [[reply_lost], [request_lost], [gateway_timeout], [request_lost, passes, reply_lost]]
)
def test_a_transfer_happens_once_whatever_is_lost(fates, site, payer):
    before = site.wallet(payer.id).transferred
    with network(site, passes, *fates):
        assert payer.send(payer.phone, "transfer", *SEVEN).transferred == before + 7
    assert site.wallet(payer.id).transferred == before + 7


def test_a_message_that_arrives_late_is_not_reported_as_refused(site, payer):
    before = site.wallet(payer.id)
    with network(site, passes, reply_lost, answered(state.to_json(before))):
        assert payer.send(payer.phone, "transfer", *SEVEN).transferred == before.transferred + 7


@pytest.mark.parametrize("fate", [reply_lost, request_lost])
def test_repeating_a_call_whose_outcome_is_unknown_pays_once(fate, site, payer):
    before = site.wallet(payer.id).transferred
    with network(site, passes, fate, request_lost), pytest.raises(ServiceError, match="not known"):
        payer.send(payer.phone, "transfer", *SEVEN)
    assert payer.send(payer.phone, "transfer", *SEVEN).transferred == before + 7
    assert payer.send(payer.phone, "transfer", *SEVEN).transferred == before + 14


def test_a_state_without_the_messages_effect_is_no_success(site, payer):
    wallet = site.wallet(payer.id)
    counted = replace(wallet, sequences={key: number + 1 for key, number in wallet.sequences.items()})
    for reply in (state.to_json(wallet), state.to_json(counted), {"status": "denied"}):
        with network(site, passes, answered(reply)), pytest.raises(ServiceError):
            payer.send(payer.phone, "transfer", *SEVEN)


@pytest.mark.parametrize("members", [{"issuer": 7}, {"factors": {"00": "soon"}}, {"transferred": "-1"}])
def test_an_ill_typed_state_is_refused(members, site, payer):
    reply = state.to_json(site.wallet(payer.id)) | members
    with network(site, answered(reply)), pytest.raises(ServiceError):
        site.wallet(payer.id)


def test_a_creation_survives_a_lost_reply_and_checks_the_state(site):
    with network(site, reply_lost):
        assert site.wallet(Owner(site).id).issuer == ISSUER
    parts = ISSUER, WORLD.zk_id, some_key().public_key, some_key().public_key, bytes(16)
    hijacked = replace(oidc.create("localhost", *parts), seed_key=some_key().public_key)
    with network(site, answered(state.to_json(hijacked), 201)), pytest.raises(ServiceError):
        site.create(*parts)


@pytest.mark.full
def test_a_proof_counts_only_from_a_job_that_is_done_and_a_poll_may_be_lost(site):
    witness = WORLD.witness(bytes(32))
    proof = WORLD.proof(oidc.check(witness))
    queued = answered({"job": "00" * 32}, 202)
    done = {"status": "done", "percent": 100, "stage": "done", "proof": proof.hex()}
    for wrong in ({"status": "failed"}, {"proof": "00"}, {"proof": None}):
        with network(site, queued, answered(done | wrong)), pytest.raises(ServiceError):
            site.prove(witness)
    with network(site, queued, request_lost, answered(done)):
        assert site.prove(witness).encode() == proof
