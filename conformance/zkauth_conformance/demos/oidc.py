"""From a signed token to a transfer, and recovery from a lost device."""

import time
from secrets import token_bytes

from fastapi import APIRouter, FastAPI
from mnemonic import Mnemonic
from typer import echo

from zkauth.profiles import oidc
from zkauth.profiles.oidc.keys import signing_key
from zkauth_conformance.demos._narration import heading, refusal, show, step
from zkauth_conformance.demos._server import demo_server
from zkauth_conformance.formats._snarkjs import read_key
from zkauth_conformance.issuing import Issuer, sign_in
from zkauth_conformance.setups import SHORT, cached_key
from zkauth_service.clients import OidcClient
from zkauth_service.http.oidc import router
from zkauth_service.oidc.issuers import Issuers
from zkauth_service.running import on_loopback
from zkauth_service.service import Service

SUBJECT, AUDIENCE, RECIPIENT = "alice", "wallet-app", b"\xb0" * 32


def run() -> None:
    zkey, site = cached_key(SHORT, echo), FastAPI()
    with on_loopback(site) as address:
        issuer = Issuer.draw(token_bytes, address)
        site.get("/.well-known/openid-configuration")(
            lambda: {"issuer": address, "jwks_uri": f"{address}/keys"}
        )
        site.get("/keys")(lambda: {"keys": [issuer.jwk]})
        echo(f"An OpenID issuer is running at {address}.")
        trust = oidc.Trust(read_key(zkey), Issuers({address: ""}))

        def routers(service: Service) -> dict[str, APIRouter]:
            return {
                "oidc": router(
                    service,
                    trust,
                    proving_key=zkey,
                    token_bytes=SHORT,
                    audiences=[AUDIENCE],
                    allow_test_setup=True,
                )
            }

        with demo_server(routers) as (url, _), OidcClient(url) as client:
            _tell(client, issuer)


def _tell(client: OidcClient, issuer: Issuer) -> None:
    heading("A new wallet")
    with step("client", "derives the salt, the seed-phrase key and the recovery key"):
        salt, recovery_salt = (
            oidc.derive_salt(issuer.name, AUDIENCE, SUBJECT, "a salt password"),
            token_bytes(16),
        )
        seed = oidc.seed_phrase_key(Mnemonic("english").generate())
        recovery = oidc.recovery_key("a long recovery password, no. 1", recovery_salt)
    with step("server", "creates the wallet"):
        zk_id = oidc.zk_id_of(SUBJECT, AUDIENCE, salt)
        id = client.create(issuer.name, zk_id, seed.public_key, recovery.public_key, recovery_salt)
    show(
        "wallet stores",
        issuer=issuer.name,
        zk_id=zk_id,
        seed_key=seed.public_key,
        recovery_key=recovery.public_key,
    )

    heading("Signing in on a phone")
    phone, stages = signing_key(token_bytes(32)), set[str]()
    with step("issuer", "signs a token whose nonce commits to the phone's key"):
        witness = sign_in(
            issuer, token_bytes, phone.public_key, int(time.time()) + 14 * 86_400, SUBJECT, AUDIENCE, salt
        )
    show("prover sees", token=witness.token, salt="(the salt)")

    def progress(percent: int, stage: str) -> None:
        if stage not in stages:
            stages.add(stage)
            echo(f"         {percent:3}% {stage}")

    with step("prover", "proves the token's signature and claims"):
        statement, proof = oidc.check(witness), client.prove(witness, progress)
    show("wallet sees", ephemeral_key=phone.public_key, header=statement.header, proof=proof.encode())
    with step("server", "verifies the proof, and accepts the login: the key is a factor"):
        client.add_factor(id, phone, statement, proof)
    with step("server", "accepts a transfer of 25, signed by the phone"):
        show(
            "wallet stores",
            transferred=client.send(id, phone, "transfer", [RECIPIENT, (25).to_bytes(16)]).transferred,
        )

    heading("The phone is lost")
    with step("server", "removes its key, at the seed phrase's word"):
        client.send(id, seed, "remove-factor", [phone.public_key])
    with refusal("the finder's transfer"):
        client.send(id, phone, "transfer", [RECIPIENT, (1000).to_bytes(16)])
    with refusal("the phone's old proof"):
        client.add_factor(id, phone, statement, proof)
    laptop = signing_key(token_bytes(32))
    with refusal("that proof for another key"):
        client.add_factor(id, laptop, statement, proof)
    stages.clear()
    with step("prover", "proves a new sign-in on a laptop"):
        witness = sign_in(
            issuer, token_bytes, laptop.public_key, int(time.time()) + 86_400, SUBJECT, AUDIENCE, salt
        )
        client.add_factor(id, laptop, oidc.check(witness), client.prove(witness, progress))
    with step("server", "accepts a transfer of 5, signed by the laptop"):
        show(
            "wallet stores",
            transferred=client.send(id, laptop, "transfer", [RECIPIENT, (5).to_bytes(16)]).transferred,
        )
