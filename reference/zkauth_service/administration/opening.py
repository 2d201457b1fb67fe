"""Opens what a server has made. It creates nothing, so a mistyped path cannot pass for an empty database."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from sqlalchemy import inspect

from zkauth_service import keys
from zkauth_service.errors import ConfigurationError
from zkauth_service.keys import Secrets
from zkauth_service.stores.database import SEAL, Database
from zkauth_service.stores.locations import database_url


@contextmanager
def existing_database(location: str) -> Iterator[Database]:
    """Its schema stays as it is."""
    url = database_url(location)
    if url.get_backend_name() == "sqlite" and not Path(str(url.database)).is_file():
        raise ConfigurationError(f"the database {url.database} does not exist; give the server's --database")
    with closing(Database(location, as_is=True)) as database:
        if database.revision() is None or database.setting("realm") is None:
            raise ConfigurationError("no server has used this database; give the server's --database")
        yield database


def prepare_to_write(database: Database) -> bool:
    """Migrate as a server would, and say whether that changed the schema."""
    with database.snapshot() as connection:
        is_backup = inspect(connection).has_table(SEAL)
    if is_backup:
        raise ConfigurationError(
            "this database is a backup, which no server reads; give the server's --database"
        )
    before = database.revision()
    database.migrate()
    return database.revision() != before


def existing_secrets(path: Path) -> Secrets:
    return keys.load(path, os.environ, may_create=False)


def check_together(database: Database, secrets: Secrets) -> None:
    if database.setting("pepper") != secrets.from_pepper("fingerprint").hex():
        raise ConfigurationError(
            "the database was created with another pepper; check --database and --secrets"
        )
