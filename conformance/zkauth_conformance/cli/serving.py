"""`zkauth serve`."""

import logging
import os
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from zkauth_conformance.cli.options import File, file_option
from zkauth_conformance.errors import UsageError, needs_service, printable


def _count(help: str, **limits: int) -> "typer.models.OptionInfo":
    option: typer.models.OptionInfo = typer.Option(metavar="N", help=help, min=0, max=limits.get("max"))
    return option


def serve(
    port: Annotated[int, _count("0 picks a free one.", max=65535)] = 8000,
    host: Annotated[str, typer.Option(metavar="ADDRESS", help="The address to listen on.")] = "127.0.0.1",
    realm: Annotated[str, typer.Option(metavar="HOST", help="The host name that clients use.")] = "localhost",
    database: Annotated[
        str, typer.Option(metavar="URL", envvar="ZKAUTH_DATABASE", help="A SQLite file, or postgresql://…")
    ] = "zkauth.db",
    redis: Annotated[
        str | None,
        typer.Option(metavar="URL", envvar="ZKAUTH_REDIS", help="For challenges, sessions and limits."),
    ] = None,
    secrets: Annotated[Path, file_option("--secrets", "For secrets that are not in the environment.")] = Path(
        "zkauth-secrets.json"
    ),
    rate_limit: Annotated[int, _count("Requests a minute from one address. 0 turns all limits off.")] = 300,
    account_rate_limit: Annotated[int, _count("Attempts a minute on one name.")] = 30,
    new_account_limit: Annotated[int, _count("New accounts an hour from one address.")] = 300,
    workers: Annotated[int | None, _count("Processes that verify. Default: one for each core.")] = None,
    trust_proxy: Annotated[
        list[str] | None,
        typer.Option(metavar="ADDRESS", help="Believe the X-Forwarded-For of these addresses or networks."),
    ] = None,
    web: Annotated[File, typer.Option(metavar="DIR", help="Also serve this folder's pages.")] = None,
    pattern: Annotated[list[int] | None, _count("Also offer this weaker stark pattern.", max=3)] = None,
    no_pbkdf2: Annotated[
        bool, typer.Option("--no-schnorr-pbkdf2", help="Register no more accounts of that suite.")
    ] = False,
    by_invitation: Annotated[
        bool, typer.Option("--by-invitation", help="Enrolment in membership needs `zkauth invite`.")
    ] = False,
    refuse_synced_passkeys: Annotated[
        bool,
        typer.Option("--refuse-synced-passkeys", help="A new device's passkey must not be one that syncs."),
    ] = False,
    oidc_key: Annotated[File, file_option("--oidc-key", "Serve oidc, with this verifying key.")] = None,
    oidc_issuer: Annotated[
        list[str] | None, typer.Option(metavar="ISSUER[=JWKS]", help="Trust it. JWKS is a file or a URL.")
    ] = None,
    oidc_prover: Annotated[
        int, _count("Also prove, for tokens of this length. The key is then a .zkey.", max=8128)
    ] = 0,
    oidc_audience: Annotated[
        list[str] | None, typer.Option(metavar="CLIENT_ID", help="Prove only for tokens with this `aud`.")
    ] = None,
    attributes_issuer: Annotated[
        str, typer.Option(metavar="KEY", help="Serve attributes, trusting this public key in hex, or `test`.")
    ] = "",
    attributes_policy: Annotated[
        File, file_option("--attributes-policy", "Rules, groups and more keys.")
    ] = None,
    srs: Annotated[
        File, typer.Option(metavar="DIR", help="The setup of attributes: bn254_g1.dat and bn254_g2.dat.")
    ] = None,
    allow_test_setup: Annotated[
        bool, typer.Option("--allow-test-setup", help="Accept keys under which proofs can be forged.")
    ] = False,
) -> None:
    """Run the reference server."""
    with needs_service():
        from zkauth_conformance import preflight, wiring
        from zkauth_service import running
        from zkauth_service.app import create_app
        from zkauth_service.connections import CONNECTIONS_PER_ADDRESS
        from zkauth_service.errors import ConfigurationError
        from zkauth_service.http import membership
        from zkauth_service.proxies import trusted_networks
        from zkauth_service.service import Limits, Service

    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("zkauth").setLevel(logging.INFO)
    limits = Limits(rate_limit, account_rate_limit if rate_limit else 0, new_accounts=new_account_limit)
    processes = (os.cpu_count() or 1) if workers is None else workers
    try:
        trusted_networks(trust_proxy or ())  # Before any file is created.
        preflight.check_web(web)
        preflight.check_oidc(oidc_key, oidc_issuer or [])
        listener = running.listen(host, port)
        service = Service.open(
            realm=realm, database=database, redis=redis, secrets=secrets, limits=limits, workers=processes
        )
        routers = wiring.password_routers(service, pattern or [], offer_pbkdf2=not no_pbkdf2)
        routers["membership"] = membership.router(
            service, by_invitation=by_invitation, refuse_synced_passkeys=refuse_synced_passkeys
        )
        routers |= wiring.oidc_router(
            service, oidc_key, oidc_issuer or [], oidc_prover, allow_test_setup, oidc_audience or []
        )
        routers |= wiring.attributes_router(
            service, attributes_issuer, attributes_policy, srs, allow_test_setup
        )
        app = create_app(service, routers, web=web)
    except ConfigurationError as error:
        raise UsageError(printable(str(error), 1000)) from None
    typer.echo(f"Serving {', '.join(routers)} for the realm {realm} at {running.url_of(listener)}")
    with closing(service):
        connections = CONNECTIONS_PER_ADDRESS if rate_limit else 0
        running.server_for(app, trust_proxy or (), connections).run([listener])
