"""What can go wrong on the server's own side."""

__all__ = ["ConfigurationError"]


class ConfigurationError(Exception):
    """The service cannot start as it is set up. The message names the cause and holds no secret."""


class Unavailable(Exception):
    """A store cannot be reached, so no request can be granted."""


class Full(Exception):
    """A bounded table has no room, or a limit is reached. `retry_after` is in seconds."""

    def __init__(self, message: str = "Too many requests are pending", retry_after: int = 60) -> None:
        super().__init__(message)
        self.message = message
        self.retry_after = retry_after
