"""What an operator may give as a database. No message quotes it, since it may hold a password."""

# pathlib raises for a name that is too long or out of reach, where os.path answers no.
# ruff: noqa: PTH100, PTH110, PTH112, PTH113, PTH120

import logging
import os
import re
from contextlib import suppress
from urllib.parse import unquote

import psycopg
from psycopg.conninfo import conninfo_to_dict
from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from zkauth_service.errors import ConfigurationError

_POSTGRESQL = "postgresql+psycopg"
_FORMS = "the database must be a file, sqlite:///FILE, postgresql://… or libpq's 'host=… dbname=…'"

_KEYWORD = re.compile(
    r"(^|[\s;,'\"])(host|hostaddr|port|dbname|user|password|passfile|service|ssl\w+|options|application_name"
    r"|connect_timeout|server|database|source|username|uid|pwd|\w*_(database|url))\s*=",
    re.IGNORECASE,
)
_PASSWORD = re.compile(r"(password|pwd)\s*=", re.IGNORECASE)
_SCHEME = re.compile(
    r"\s*(postgres\w*|pg\w*|sqlite3?|mysql|mariadb|rediss?|jdbc|file)(\+\w+)?:", re.IGNORECASE
)
_USER_AND_PASSWORD = re.compile(r"[^/]*:.*@")
_HOST_AND_PORT = re.compile(r"[^/]+:\d+(/|$)")
_UNEXPANDED_VARIABLE = re.compile(r"\$[{(]?\w+[})]?$")


def database_url(location: str) -> URL:
    """The URL of a SQLite file or a PostgreSQL database. Nothing is opened or created."""
    if "://" not in location and os.path.isfile(location):
        if _KEYWORD.search(location) or _SCHEME.match(location):
            logging.getLogger("zkauth").warning(
                "the database looks like a connection string, but a SQLite file has that name and is used"
            )
        return _file(location)
    if not location.strip():
        raise ConfigurationError(f"{_FORMS}; it is empty")
    if re.match(r"[\w+]+://", location):
        return _from_url(location)
    if _KEYWORD.search(location):
        return _from_keywords(location)
    if "://" in location:
        raise ConfigurationError(f"the database's URL is malformed; {_FORMS}")
    return _from_new_name(location)


def _from_new_name(name: str) -> URL:
    """A name that no file has. What is plainly an attempt at something else must not become one."""
    with suppress(ArgumentError, ValueError):
        # A name may also be written as in a URL, with escapes and a query.
        unescaped = make_url(f"sqlite:///{name}").database or ""
        if os.path.isfile(unescaped):
            return _file(unescaped)
    mistakes = (_SCHEME, _USER_AND_PASSWORD, _HOST_AND_PORT, _UNEXPANDED_VARIABLE)
    if any(mistake.match(name) for mistake in mistakes) or _PASSWORD.search(name):
        raise ConfigurationError(f"{_FORMS}; this looks like a mistyped URL, and no file has that name")
    if not name.isprintable():
        raise ConfigurationError("the database's name has a control character, or is not UTF-8")
    return _file(name)


def _from_url(location: str) -> URL:
    try:
        url = make_url(location)
    except (ArgumentError, ValueError):
        raise ConfigurationError("the database's URL is malformed") from None
    if url.get_backend_name() in ("postgres", "postgresql"):
        # The rest of such a password would be taken for the host, and shown when that is not found.
        after_password = location.partition("?")[0].partition("://")[2].partition(":")[2]
        if "@" in (url.host or "") or (url.password and after_password.count("@") > 1):
            raise ConfigurationError("the database's URL is malformed; write an @ in a password as %40")
        return _postgresql(url)
    if url.drivername not in ("sqlite", "sqlite+pysqlite"):
        raise ConfigurationError(_FORMS)
    if url.host or url.username or url.port or url.query.get("mode") == "memory":
        raise ConfigurationError(_FORMS)
    name = url.database or ""
    if "uri" in url.query and name.startswith("file:"):
        name = unquote(name.removeprefix("file:"))
    return _file(name)


def _from_keywords(location: str) -> URL:
    try:
        parameters = {name: str(value) for name, value in conninfo_to_dict(location).items()}
    except (psycopg.Error, ValueError):
        raise ConfigurationError(
            "the database looks like a connection string, but is not in libpq's form 'host=… dbname=…'"
        ) from None
    password = parameters.pop("password", None)
    return _postgresql(URL.create(_POSTGRESQL, password=password, query=parameters))


def _postgresql(url: URL) -> URL:
    """The driver's errors quote every part but the password, so a password must not have slipped into one."""
    others = [value for name, value in url.query.items() if "password" not in name]
    for part in (url.host, url.username, url.database, *others):
        if _PASSWORD.search(str(part)):
            raise ConfigurationError("the database's password is not set apart from the part before it")
    if url.port is not None and not 0 < url.port < 2**16:
        raise ConfigurationError("the database's port must be from 1 to 65535")
    return url.set(drivername=_POSTGRESQL)


def _file(name: str) -> URL:
    if name in ("", ":memory:") or "\0" in name:
        raise ConfigurationError(_FORMS)
    if name.endswith("/") or (os.path.exists(name) and not os.path.isfile(name)):
        raise ConfigurationError("the database is a folder or a device, not a file")
    if not os.path.isdir(os.path.dirname(name) or "."):
        raise ConfigurationError("unable to open the database file: its folder does not exist")
    return URL.create("sqlite", database=os.path.abspath(name))
