"""Real servers for tests: ours in a thread or a process, PostgreSQL and Redis. All are on loopback."""

import os
import shutil
import socket
import subprocess
import tempfile
import time
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path
from secrets import token_hex

from support import ZKAUTH
from zkauth.profiles.attributes import Group, PinnedKey, Policy
from zkauth.profiles.attributes.relations import RELATIONS
from zkauth_conformance.live.servers.oidc import configuration
from zkauth_service.app import create_app
from zkauth_service.attributes.testing import ISSUER, forgeable_setup
from zkauth_service.http import attributes, membership, oidc, schnorr, stark
from zkauth_service.keys import Secrets
from zkauth_service.running import on_loopback
from zkauth_service.service import Limits, Service

SECRETS, UNLIMITED = Secrets(b"p" * 32, b"k" * 32, b"j" * 32), Limits(0, 0)


def open_service(folder, **options):
    defaults = {"database": str(folder / "test.db"), "secrets": SECRETS, "limits": UNLIMITED}
    return closing(Service.open(**defaults | options))


@contextmanager
def in_thread(folder, make_app=create_app, **options):
    with open_service(folder, **options) as service, on_loopback(make_app(service)) as url:
        yield url


@contextmanager
def in_process(folder, *arguments, wait=True, env=None):
    """`zkauth serve`, whose log is appended to `folder/log`."""
    command = [*ZKAUTH, "serve", "--port", "0", "--rate-limit", "0", *map(str, arguments)]
    with (
        (folder / "log").open("a") as log,
        subprocess.Popen(
            command, cwd=folder, env=env, stdout=subprocess.PIPE, stderr=log, text=True
        ) as process,
    ):
        try:
            process.url = url_of(process, folder) if wait else None
            yield process
        finally:
            process.kill()


def url_of(process, folder):
    line = process.stdout.readline()
    assert line, (folder / "log").read_text()
    return line.split()[-1]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Postgres:
    def __init__(self):
        self.bin = (
            max(Path("/usr/lib/postgresql").glob("*/bin"), default=None)
            or Path(shutil.which("initdb")).parent
        )
        self.folder, self.port = tempfile.mkdtemp(), free_port()
        self.user = "postgres" if os.geteuid() == 0 else None  # It refuses to run as root.
        if self.user:
            shutil.chown(self.folder, self.user)
        self._run("initdb", "-D", "data", "--auth=trust", "--username=zkauth", "--no-sync")
        self.start()

    def _run(self, program, *arguments):
        subprocess.run(
            [self.bin / program, *arguments],
            cwd=self.folder,
            user=self.user,
            check=True,
            stdout=subprocess.DEVNULL,
        )

    def start(self):
        self._run("pg_ctl", "start", "-D", "data", "-l", "log", "-o", f"-h 127.0.0.1 -p {self.port} -k ''")

    def stop(self):
        self._run("pg_ctl", "stop", "-D", "data", "-m", "immediate")

    def new_database(self):
        name = f"test_{token_hex(4)}"
        self._run("createdb", "-h", "127.0.0.1", "-p", str(self.port), "-U", "zkauth", name)
        return f"postgresql://zkauth:hunter2@127.0.0.1:{self.port}/{name}"

    def close(self):
        self.stop()
        shutil.rmtree(self.folder)


class Redis:
    def __init__(self):
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}"
        self.start()

    def start(self):
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        for _ in range(200):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", self.port)) == 0:
                    return
            time.sleep(0.05)
        raise TimeoutError("Redis did not start")

    def stop(self):
        self.process.kill()
        self.process.wait()

    close = stop


def all_profiles(service, *profiles):
    """The application with these profiles, or all five, in the configurations that the server tests need."""
    policy = Policy(nationalities={"own": Group([4, 5])}, jurisdictions={"home": Group([276])})
    makers = {
        "schnorr": lambda: schnorr.router(service),
        "stark": lambda: stark.router(service, patterns=[2, 3]),
        "membership": lambda: membership.router(service),
        "oidc": lambda: oidc.router(service, configuration.trust(), allow_test_setup=True),
        "attributes": lambda: attributes.router(
            service,
            ISSUER.public_key,
            forgeable_setup(),
            policy=policy,
            keys=_pinned(),
            allow_test_setup=True,
        ),
    }
    return create_app(service, {profile: makers[profile]() for profile in profiles or makers})


@cache
def _pinned():
    return [PinnedKey.of_reference(relation, forgeable_setup()) for relation in RELATIONS]
