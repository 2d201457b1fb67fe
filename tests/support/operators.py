"""An operator at the command line, beside servers that run in this process."""

import json
from contextlib import closing, contextmanager
from dataclasses import replace
from unittest.mock import patch

import httpx
import pytest
from typer.testing import CliRunner

from support.servers import UNLIMITED
from zkauth.proofs.schnorr import KeyPair
from zkauth_conformance.cli import app
from zkauth_conformance.errors import UsageError
from zkauth_service.app import create_app
from zkauth_service.clients import SchnorrClient
from zkauth_service.http import membership, schnorr, stark
from zkauth_service.running import on_loopback
from zkauth_service.service import Service

PASSWORD = "correct horse"

on_both_databases = pytest.mark.parametrize(
    "storage", ["sqlite", pytest.param("postgresql+redis", marks=pytest.mark.full)], indirect=True
)


def run(*arguments, **options):
    """The result of a command that has to succeed. A wrong call raises `UsageError`."""
    result = CliRunner().invoke(app, [*map(str, arguments)], **options)
    if isinstance(result.exception, UsageError):
        raise result.exception
    assert result.exit_code == 0, (result.output, result.exception)
    return result


def default_app(service):
    routers = {"schnorr": schnorr.router(service), "stark": stark.router(service)}
    return create_app(service, routers | {"membership": membership.router(service, by_invitation=True)})


class Operator:
    """`ahead` is how many milliseconds the servers' clock is ahead."""

    def __init__(self, folder, storage=None):
        self.secrets = folder / "zkauth-secrets.json"
        self.storage = storage or {"database": str(folder / "zkauth.db")}
        self.ahead = 0

    def admin(self, command, *arguments, **options):
        stores = [f"--{name}={value}" for name, value in self.storage.items()]
        return run("admin", command, f"--secrets={self.secrets}", *stores, *arguments, **options)

    def accounts(self, *profile):
        return json.loads(self.admin("accounts", "--json", *profile).stdout)

    def invite(self, name):
        printed = run("invite", name, "--secrets", self.secrets, "--database", self.storage["database"])
        return bytes.fromhex(printed.stdout)

    def open(self):
        return closing(Service.open(**self.storage, secrets=self.secrets, limits=UNLIMITED))

    @contextmanager
    def serving(self, make_app=default_app):
        with self.open() as service:
            shifted = replace(service, now=lambda: service.now() + self.ahead)
            with on_loopback(make_app(shifted)) as url:
                yield url


def new_session(url, name):
    """The cookies of a new `schnorr-pbkdf2` account. Every account has the same key, which costs no hashing."""
    with (
        patch("zkauth.profiles.schnorr.derive_pbkdf2_key", lambda *_: KeyPair.from_scalar(7)),
        SchnorrClient(url, suite="schnorr-pbkdf2") as client,
    ):
        client.register(name, PASSWORD)
        client.login(name, PASSWORD)
        return dict(client._connection.http.cookies)


def is_live(url, cookies):
    # The URL is plain HTTP on loopback, and loading the certificates would cost more than the request.
    status = httpx.get(f"{url}/schnorr/auth/me", cookies=cookies, verify=False).status_code
    assert status in (200, 401)
    return status == 200
