import json
import time
from secrets import token_bytes

import httpx
import pytest
from support import zkauth
from support.adapters import run
from support.faults import around
from support.servers import in_process, in_thread

from zkauth.profiles import oidc
from zkauth.profiles.oidc.keys import signing_key
from zkauth.proofs.groth16 import Proof
from zkauth_conformance.formats._snarkjs import key_json
from zkauth_conformance.generators.oidc.world import DAY, World
from zkauth_service.app import create_app
from zkauth_service.clients import OidcClient, ServiceError
from zkauth_service.errors import Unavailable
from zkauth_service.http.oidc import router
from zkauth_service.oidc.issuers import FRESH, USABLE, Issuers
from zkauth_service.workers import Workers

WORLD = World(token_bytes)


def serving(**options):
    return lambda service: create_app(
        service, {"oidc": router(service, WORLD.trust(), allow_test_setup=True, **options)}
    )


def wallet_with_a_factor(client):
    seed, recovery, phone = (signing_key(token_bytes(32)) for _ in range(3))
    id = client.create(WORLD.issuer.name, WORLD.zk_id, seed.public_key, recovery.public_key, bytes(16))
    statement = oidc.check(WORLD.witness(phone.public_key, int(time.time()) + DAY))
    client.add_factor(id, phone, statement, Proof.decode(WORLD.proof(statement)))
    return id, phone


def test_a_transfer_and_its_ledger_entry_stand_or_fall_together(storage, tmp_path):
    ledger = []

    def on_transfer(wallet, recipient, amount):
        if amount > 100:
            raise Unavailable("the ledger is down")
        ledger.append(amount)

    with in_thread(tmp_path, serving(on_transfer=on_transfer), **storage) as url, OidcClient(url) as client:
        id, phone = wallet_with_a_factor(client)
        client.send(id, phone, "transfer", [bytes(32), (7).to_bytes(16)])
        with pytest.raises(ServiceError, match="503"):
            client.send(id, phone, "transfer", [bytes(32), (101).to_bytes(16)])
        assert (client.wallet(id).transferred, ledger) == (7, [7])


def test_outside_the_test_configuration_the_server_tests_say_what_they_cannot_test(tmp_path):
    chosen = ["oidc/server/forged-*", "oidc/server/prove-forged-token"]
    with in_thread(tmp_path, serving(proving_key=tmp_path / "absent.zkey")) as url:
        statuses = {
            result.id.rpartition("/")[2]: result.status for result in run([], chosen, url=url).results
        }
    assert statuses == {
        "forged-proof": "inconclusive",
        "forged-signature": "passed",
        "prove-forged-token": "passed",
    }


@pytest.mark.full
def test_the_queue_is_bounded_and_a_dead_prover_is_reported(tmp_path):
    witness = WORLD.witness(bytes(32), int(time.time()) + DAY)
    body = {
        name: value.hex() if isinstance(value, bytes) else value
        for name, value in vars(witness).items()
        if name != "modulus"
    }
    with in_thread(tmp_path, serving(proving_key=tmp_path / "absent.zkey", token_bytes=256)) as url:
        first, second = (httpx.post(f"{url}/oidc/proofs", json=body) for _ in range(2))
        assert (first.status_code, second.status_code) == (202, 429)
        for _ in range(600):
            if (status := httpx.get(f"{url}/oidc/proofs/{first.json()['job']}").json()["status"]) == "failed":
                break
            time.sleep(0.2)
        assert status == "failed"


def test_keys_rotate_and_outlive_a_short_outage(tmp_path):
    now, path = [0], tmp_path / "jwks"
    issuers, name = Issuers({"accounts.google.com": str(path)}, lambda: now[0]), "https://accounts.google.com"
    path.write_text(json.dumps({"keys": [WORLD.issuer.jwk, {"kty": "EC", "kid": "2"}]}))
    assert (issuers(name), issuers("https://other.example")) == ({"1": WORLD.issuer.modulus}, {})
    path.write_text(json.dumps({"keys": [WORLD.other.jwk | {"kid": "2"}]}), "utf-16")
    now[0] += FRESH
    assert issuers(name) == {"2": WORLD.other.modulus}
    path.unlink()
    now[0] += USABLE - 1
    assert "2" in issuers(name)
    now[0] += 1
    with pytest.raises(Unavailable):
        issuers(name)


@pytest.mark.full
def test_serve_takes_a_test_key_only_when_told_to(tmp_path):
    (tmp_path / "key.json").write_text(json.dumps(key_json(WORLD.key)))
    (tmp_path / "jwks.json").write_text(json.dumps({"keys": [WORLD.issuer.jwk]}))
    options = ["--oidc-key", "key.json", "--oidc-issuer", f"{WORLD.issuer.name}=jwks.json"]
    done = zkauth("serve", "--port", 0, *options, cwd=tmp_path, timeout=60)
    assert (done.returncode, "--allow-test-setup" in done.stderr) == (2, True)
    with in_process(tmp_path, *options, "--allow-test-setup") as server, OidcClient(server.url) as client:
        id, phone = wallet_with_a_factor(client)
        assert list(client.wallet(id).factors) == [phone.public_key]


@pytest.mark.full
def test_the_pairing_check_of_a_new_factor_goes_to_a_worker(tmp_path):
    with (
        around(Workers, "run", lambda honest, *job: jobs.append(job) or honest(*job)),
        in_thread(tmp_path, serving(), workers=1) as url,
        OidcClient(url) as client,
    ):
        jobs = []
        id, phone = wallet_with_a_factor(client)
        assert (len(jobs), list(client.wallet(id).factors)) == (1, [phone.public_key])
