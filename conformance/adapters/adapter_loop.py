"""The adapter protocol, for the Python adapters beside this file. Every string in an input is hex."""

import json
import sys
from collections.abc import Callable
from importlib.metadata import version

Handler = Callable[..., dict[str, str] | None]


class Unsupported(Exception):
    """A handler raises this for a request that its library has no way to take."""


def serve(distribution: str, refusals: tuple[type[Exception], ...], handlers: dict[str, Handler]) -> None:
    """`refusals` are the exceptions by which the library says no. Any other ends the process."""
    for line in sys.stdin:
        request = json.loads(line)
        reply: dict[str, object]
        if request["op"] == "hello":
            reply = {
                "output": {"name": distribution, "version": version(distribution), "ops": list(handlers)}
            }
        else:
            arguments = {name: _from_hex(value) for name, value in request["input"].items()}
            try:
                reply = {"output": handlers[request["op"]](**arguments) or {}}
            except Unsupported:
                reply = {"unsupported": True}
            except refusals as refusal:
                reply = {"reject": repr(refusal)}
        print(json.dumps({"id": request["id"], **reply}), flush=True)


def _from_hex(value: object) -> object:
    if isinstance(value, dict):
        return {name: _from_hex(member) for name, member in value.items()}
    if isinstance(value, list):
        return [_from_hex(item) for item in value]
    return bytes.fromhex(value) if isinstance(value, str) else value


def numbers(data: bytes) -> list[int]:
    """Each 32 bytes, as a big-endian number."""
    return [int.from_bytes(data[i : i + 32], "big") for i in range(0, len(data), 32)]
