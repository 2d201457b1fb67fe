"""A server on loopback that answers as a test tells it to, right or wrong."""

import json
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

PAGE = b"<html>Caf\xe9 proxy: error</html>"
NO_ANSWER = (None, None)


def error(code):
    return {"error": {"code": code, "message": "because"}}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        reply = self.server.replies.get(self.path, (404, PAGE))
        with suppress(OSError):
            if callable(reply):
                reply(self.wfile)
            elif reply != NO_ANSWER:
                self.answer(*reply)

    do_POST = do_GET

    def answer(self, status, body, headers=None):
        content = body if isinstance(body, bytes) else json.dumps(body).encode()
        self.send_response(status)
        for name, value in {"Content-Length": str(len(content)), **(headers or {})}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *arguments):
        pass


@contextmanager
def scripted():
    """Set `replies[path]` to a status, a body and any headers, or to a function that writes the raw reply."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.replies = {}
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.005,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
