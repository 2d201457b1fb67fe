"""Adding a factor, which takes a Groth16 proof; and the proof service."""

import time
from contextlib import suppress
from dataclasses import replace
from secrets import token_bytes
from typing import Any

from zkauth.primitives.bn254 import G1
from zkauth.proofs.groth16 import Proof
from zkauth_conformance.issuing import Issuer, base64url, sign_in
from zkauth_conformance.live.servers.judging import PROOF_VERIFIED, refused
from zkauth_conformance.live.servers.oidc.actors import (
    DAY,
    Owner,
    UntrustedIssuer,
    arguments_of,
    base_of,
    header_of,
    need_factors,
    run_of,
    some_element,
    some_key,
)
from zkauth_conformance.live.servers.oidc.configuration import ISSUER, OTHER_ISSUER, proof_of, rsa_key
from zkauth_conformance.runner.probes import Unsupported, server_probe
from zkauth_conformance.runner.target import Target


def _refuses_login(owner: Owner, what: str, requirement: str | None = None, **changes: Any) -> None:
    """A factor whose proof is valid for the honest statement with these changes."""
    key = some_key()
    statement = replace(owner.statement(key), **changes)
    owner.refuse(owner.message(key, "add-factor", *arguments_of(statement)), what, requirement)


@server_probe("oidc/server/forged-proof", PROOF_VERIFIED, "groth16.equation")
def forged_proof(target: Target) -> None:
    """A factor's proof has a wrong point, as the wallet's first and as its second. A valid one is granted."""
    owner = Owner(target)

    def refuse_forgery(which: str) -> None:
        key = some_key()
        statement = owner.statement(key)
        valid = Proof.decode(proof_of(statement))
        forged = replace(valid, C=G1.negate(valid.C)).encode()
        body = owner.message(key, "add-factor", *arguments_of(statement, forged))
        owner.refuse(body, f"a proof that does not verify, for the {which} factor,")

    refuse_forgery("first")
    need_factors(target)
    owner.add_factor()
    refuse_forgery("second")


@server_probe("oidc/server/other-statement", PROOF_VERIFIED, "groth16.equation", "oidc.public-input")
def other_statement(target: Target) -> None:
    """A factor's proof is valid for another key, another account or an earlier expiry."""
    need_factors(target)
    owner = Owner(target)
    _refuses_login(owner, "a proof for another ephemeral key", ephemeral_key=some_key().public_key)
    _refuses_login(owner, "a proof for another zkID", zk_id=some_element())
    key = some_key()
    statement = owner.statement(key)
    prolonged = arguments_of(replace(statement, max_epoch=statement.max_epoch + 1), proof_of(statement))
    owner.refuse(owner.message(key, "add-factor", *prolonged), "a proof for an earlier expiry")


@server_probe("oidc/server/own-issuer", "oidc.known-key")
def own_issuer(target: Target) -> None:
    """The proof is for a modulus that the runner made, a `kid` that the issuer lacks, or an issuer nobody trusts."""
    owner = Owner(target)
    own = replace(rsa_key(), modulus=rsa_key().modulus + 2)
    key = some_key()
    statement = replace(owner.statement(key), modulus=own.modulus)
    body = owner.message(key, "add-factor", *arguments_of(statement)) | {"jwk": own.jwk}
    owner.refuse(body, "a login under the prover's own modulus")
    # A server that finds no key might go on with none, or with any that it has.
    for modulus in (rsa_key().modulus, 0):
        _refuses_login(owner, "a login under an unknown kid", header=header_of(kid="2"), modulus=modulus)
        with suppress(UntrustedIssuer):
            _refuses_login(
                Owner(target, "https://unknown.invalid"), "an unknown issuer's login", modulus=modulus
            )


@server_probe("oidc/server/other-issuer", "oidc.wallet-issuer")
def other_issuer(target: Target) -> None:
    """Another issuer that the server trusts vouches for the wallet's zkID."""
    need_factors(target)
    _refuses_login(Owner(target), "another issuer's login", iss_base64=run_of(OTHER_ISSUER))


@server_probe("oidc/server/bad-header", "oidc.header", "oidc.issuer-claim")
def bad_header(target: Target) -> None:
    """The proof is valid for a token of another algorithm, or for a claim that is not `iss`."""
    need_factors(target)
    owner = Owner(target)
    for algorithm in ("none", "HS256", "RS2560"):
        _refuses_login(owner, f"the algorithm {algorithm}", "oidc.header", header=header_of(alg=algorithm))
    for claim in (f'"aud":"{ISSUER}",', f'"iss":"{ISSUER}" '):
        _refuses_login(
            owner, f"the claim {claim!r}", "oidc.issuer-claim", iss_base64=base64url(claim.encode())
        )


@server_probe("oidc/server/factor-lifetime", "oidc.factor-lifetime")
def factor_lifetime(target: Target) -> None:
    """A factor's life is a minute within each of its bounds, and then half a minute beyond."""
    need_factors(target)
    owner = Owner(target)
    for life in (360, 180 * DAY - 60):
        key = some_key()
        body = owner.message(key, "add-factor", *arguments_of(owner.statement(key, life)))
        owner.accept(body, f"a factor for {life} s", "oidc.factor-lifetime")
    for life in (270, 180 * DAY + 30):
        _refuses_login(owner, f"a factor for {life} s", max_epoch=int(time.time()) + life)


@server_probe("oidc/server/outliving-message", "oidc.message-expiry")
def outliving_message(target: Target) -> None:
    """A factor's first message, and a later one, expire a second after the factor. At the same second they pass."""
    need_factors(target)
    owner = Owner(target)
    key = some_key()
    statement = owner.statement(key)
    for operation, arguments in {"add-factor": arguments_of(statement), "leave": []}.items():
        message = owner.draft(key, operation, arguments)
        late = owner.signed(replace(message, expiry=statement.max_epoch + 1), key)
        owner.refuse(late, f"{operation} that expires after its factor")
        in_time = owner.signed(replace(message, expiry=statement.max_epoch), key)
        owner.accept(in_time, f"{operation} that expires with its factor", "oidc.message-expiry")


@server_probe("oidc/server/factor-count", "oidc.factor-count")
def factor_count(target: Target) -> None:
    """A wallet takes ten factors, and no eleventh."""
    need_factors(target)
    owner = Owner(target)
    for number in range(1, 11):
        key = some_key()
        body = owner.message(key, "add-factor", *arguments_of(owner.statement(key)))
        owner.accept(body, f"factor number {number}", "oidc.factor-count")
    _refuses_login(owner, "an eleventh factor")


@server_probe("oidc/server/expired-factor", "oidc.factor-expiry", slow=True)
def expired_factor(target: Target) -> None:
    """After six minutes, the proposal of a factor that lived no longer is accepted."""
    need_factors(target)
    owner = Owner(target)
    proposed = some_key().public_key
    owner.act(owner.add_factor(life=360), "propose-seed-key", proposed)
    time.sleep(362)
    owner.refuse(owner.message(owner.recovery, "accept-seed-key", proposed), "an expired factor's proposal")


@server_probe("oidc/server/prove-forged-token", "http.prove-checked")
def prove_forged_token(target: Target) -> None:
    """The proof service is asked to work on a token that its issuer did not sign, or that is for another key."""
    forger = replace(rsa_key(), private_exponent=3)
    max_epoch = int(time.time()) + DAY
    for what, issuer, key in (
        ("a forged token", forger, b"a" * 32),
        ("another key's token", rsa_key(), b"b" * 32),
    ):
        _refuses_to_prove(target, what, issuer, key, max_epoch)


@server_probe("oidc/server/prove-useless-lifetime", "http.prove-lifetime")
def prove_useless_lifetime(target: Target) -> None:
    """The proof service is asked to work on a good token whose key no wallet would take, for its expiry."""
    for life in (-DAY, 270, 181 * DAY, 36_500 * DAY):
        max_epoch = int(time.time()) + life
        _refuses_to_prove(target, f"a proof for a key that lives {life} s", rsa_key(), b"a" * 32, max_epoch)
    need_factors(target)


def _refuses_to_prove(target: Target, what: str, issuer: Issuer, key: bytes, max_epoch: int) -> None:
    """The token is for the ephemeral key of 32 letters `a`, and the request names `key`."""
    witness = sign_in(issuer, token_bytes, b"a" * 32, max_epoch, "subject", "audience", some_element())
    body = {
        "token": witness.token,
        "ephemeral_key": key.hex(),
        "max_epoch": max_epoch,
        "randomness": witness.randomness.hex(),
        "salt": witness.salt.hex(),
    }
    if refused(target.send(f"{base_of(target)}/proofs", body), what).status in (404, 405):
        raise Unsupported
