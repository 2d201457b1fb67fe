"""A `membership` session at the client, which outlives lost requests and lost replies."""

from dataclasses import dataclass
from secrets import token_bytes

from zkauth.profiles.membership import Session, sign_request
from zkauth.proofs.schnorr import KeyPair
from zkauth_service.http.client import Connection, ServiceError
from zkauth_service.http.membership import Valid


@dataclass(repr=False)
class SignedSession:
    """The server's next counter is `counter`, or if that is `in_doubt`, perhaps the one after it."""

    connection: Connection
    session: Session
    key: KeyPair
    counter: int = 0
    in_doubt: bool = False

    def request(self, content: bytes) -> None:
        """The lower counter goes first. Refused, it is spent for good, so no replay makes `content` count twice."""
        if self.in_doubt:
            try:
                self._send(content)
            except ServiceError as error:
                if not _is_refusal(error):
                    raise
                self.counter += 1
            else:
                return
        try:
            self._send(content)
        except ServiceError as error:
            self.in_doubt = not _is_refusal(error)
            raise

    def _send(self, content: bytes) -> None:
        realm = self.connection.realm
        signature = sign_request(self.key, realm, self.session, self.counter, content, token_bytes)
        body = {
            "session_token": self.session.token.hex(),
            "session_key": self.session.key.hex(),
            "ends": self.session.ends,
            "counter": self.counter,
            "content": content.hex(),
            "signature": signature.hex(),
        }
        self.in_doubt = True
        self.connection.call(Valid, "/auth/session", body)
        self.in_doubt = False
        self.counter += 1


def _is_refusal(error: ServiceError) -> bool:
    """Only the route's own refusal shows that the request did not count. A proxy's error shows nothing."""
    return error.refused and error.status == 401
