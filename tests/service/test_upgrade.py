"""What the first release stored opens whole, and its clients go on where they were."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from sqlalchemy import MetaData, create_engine, select
from support import released
from support.servers import free_port, in_process

from zkauth_service.clients import SchnorrClient, StarkClient

pytestmark = pytest.mark.full

LASTING = ("settings", "accounts", "records")
POLICY = {"min_age": 21, "nationalities": {"DE": [4474197]}, "keys": []}


def stored(database, columns=None):
    """The rows that last, in the given columns of each table, or in all of them. Also those columns."""
    engine = create_engine(database.replace("postgresql:", "postgresql+psycopg:"))
    schema = MetaData()
    schema.reflect(engine, only=LASTING)
    columns = columns or {name: schema.tables[name].columns.keys() for name in LASTING}
    rows = set()
    with engine.connect() as connection:
        for name in LASTING:
            chosen = select(*(schema.tables[name].columns[column] for column in columns[name]))
            rows |= {(name, *row) for row in connection.execute(chosen)}
    engine.dispose()
    return rows, columns


@pytest.mark.parametrize("kind", ["sqlite", "postgresql"])
def test_a_database_with_all_five_profiles(kind, request, tmp_path):
    database = f"sqlite:///{tmp_path}/zkauth.db"
    if kind == "postgresql":
        database = request.getfixturevalue("postgres").new_database()
    release = released.environment(tmp_path / "release")
    (tmp_path / "policy.json").write_text(json.dumps(POLICY))
    command = [sys.executable, "-P", Path(__file__).with_name("released_users.py")]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}

    with subprocess.Popen(command, cwd=tmp_path, env=release, text=True, **pipes) as users:

        def go_on(url):
            print(url, file=users.stdin, flush=True)
            return users.stdout.readline().strip()

        issuer, package = users.stdout.readline().split()
        assert Path(package).is_relative_to(tmp_path / "release")
        options = [
            *("--port", free_port(), "--database", database, "--workers", 0, "--by-invitation"),
            *("--oidc-key", "key.json", "--oidc-issuer", f"{issuer}=jwks.json", "--allow-test-setup"),
            *("--attributes-issuer", "test", "--attributes-policy", "policy.json"),
        ]
        with in_process(tmp_path, *options, env=release) as server:
            assert go_on(server.url) == "stored"
        before, columns = stored(database)
        secrets = (tmp_path / "zkauth-secrets.json").read_bytes()
        profiles = {row[1] for row in before if row[0] != "settings"}
        assert profiles == {"schnorr", "stark", "oidc", "membership", "attributes"}

        with in_process(tmp_path, *options) as server:
            after, _ = stored(database, columns)
            assert before <= after
            assert go_on(server.url) == "done"
            for kind_of_client in (SchnorrClient, StarkClient):
                with kind_of_client(server.url) as client:
                    client.login("Alice", "correct horse")
                    assert client.me() == "alice"
        assert (tmp_path / "zkauth-secrets.json").read_bytes() == secrets
