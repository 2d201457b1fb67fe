"""What clients have in common."""

from typing import Self

from zkauth_service.http.client import Connection
from zkauth_service.http.messages import Body
from zkauth_service.http.sessions import COOKIE, Session


class Client:
    """Use it in a `with` block, or call `close`."""

    _connection: Connection

    def close(self) -> None:
        """Release the connection."""
        self._connection.http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()


class PasswordClient(Client):
    """It keeps the session's cookie between calls."""

    _profile: str
    _prefix: str

    @property
    def token(self) -> str | None:
        """The session's JWT, after a login."""
        return self._connection.http.cookies.get(COOKIE)

    def me(self) -> str:
        """The name that the server has for this session."""
        expect = {"profile": self._profile}
        return self._connection.call(Session, f"{self._prefix}/me", expect=expect).username

    def logout(self) -> None:
        """End the session."""
        self._connection.call(Body, f"{self._prefix}/logout", {}, expect={"status": "logged_out"})
