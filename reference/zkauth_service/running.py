"""Running an application under uvicorn."""

import socket
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import uvicorn
from fastapi import FastAPI

from zkauth_service.connections import Census, bounded_protocol
from zkauth_service.errors import ConfigurationError
from zkauth_service.proxies import trusted_networks

__all__ = ["on_loopback"]


def listen(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except OSError as error:
        raise ConfigurationError(f"cannot listen on {host}, port {port}: {error.strerror}") from None
    except (TypeError, ValueError):
        raise ConfigurationError(
            f"cannot listen on {host}: it is neither an address nor a host name"
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def url_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def server_for(
    app: FastAPI, trusted_proxies: Sequence[str] = (), connections_per_address: int = 0
) -> uvicorn.Server:
    """There is no access log, which would tie addresses to anonymous logins. Raises `ConfigurationError`."""
    proxies = trusted_networks(trusted_proxies)
    return uvicorn.Server(
        uvicorn.Config(
            app,
            http=bounded_protocol(Census(connections_per_address, proxies)),
            log_config=None,
            log_level="warning",
            access_log=False,
            server_header=False,
            proxy_headers=bool(trusted_proxies),
            forwarded_allow_ips=[str(network) for network in proxies],
            timeout_graceful_shutdown=5,
        )
    )


@contextmanager
def on_loopback(app: FastAPI) -> Iterator[str]:
    """Serve from a thread, on a free port, for the length of the block. Yields the URL."""
    with listen("127.0.0.1", 0) as listener:
        server = server_for(app)
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        try:
            yield url_of(listener)
        finally:
            server.should_exit = True
            thread.join()
