"""Cookies that cannot hold up the event loop."""

from starlette.types import Scope


def without_escaped_cookies(scope: Scope) -> Scope:
    """The same request, less each cookie that has a backslash. None of ours has.

    FastAPI undoes the escapes of all cookies on every route, in a time that is quadratic in older versions of Python.
    """
    headers = []
    for name, value in scope["headers"]:
        if name == b"cookie":
            plain = [pair for pair in value.split(b";") if b"\\" not in pair]
            headers.append((name, b";".join(plain)))
        else:
            headers.append((name, value))
    return {**scope, "headers": headers}
