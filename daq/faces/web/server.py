"""Serving one page over HTTP. No request ever names a file, and none changes anything."""

import hashlib
import ipaddress
import socket
import sys
from collections.abc import Callable
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from socketserver import ThreadingTCPServer
from typing import Any
from urllib.parse import urlsplit

from config.errors import InputError

_HEADERS = {
    "Cache-Control": "no-cache",
    "X-Content-Type-Options": "nosniff",
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; "
    "connect-src 'self'; img-src data:",
}


class PageServer(ThreadingTCPServer):
    """An HTTP server for one read-only page, which `page` supplies for each request."""

    daemon_threads = True
    request_queue_size = 64
    allow_reuse_address = sys.platform != "win32"  # there it would let two programs share the port

    def __init__(self, host: str, port: int, page: Callable[[], str]) -> None:
        self.page = page
        self._host = host
        try:
            # IPv4 first: where "localhost" means both, that is the one that every browser tries.
            self.address_family, *_, address = min(socket.getaddrinfo(host, port, type=socket.SOCK_STREAM))
            super().__init__(address, _Handler)  # type: ignore[arg-type]
        except (OSError, UnicodeError) as error:
            raise InputError(
                f"Cannot serve on {host}, port {port} ({getattr(error, 'strerror', None) or error}). If the port is "
                "taken, give another, or --port 0 for any that is free. --host takes an address of this computer."
            ) from None
        self._address = ipaddress.ip_address(str(self.server_address[0]))

    @property
    def is_private(self) -> bool:
        return self._address.is_loopback

    @property
    def url(self) -> str:
        if self._address.is_unspecified:
            host = socket.gethostname()
        else:
            host = f"[{self._address}]" if self._address.version == 6 else str(self._address)
        return f"http://{host}:{self.server_address[1]}/"

    def answers_to(self, host_header: str) -> bool:
        """Whether a request with this Host header is served.

        A web site can point a name of its own at loopback, and so read the page through the user's browser.
        """
        try:
            name = urlsplit(f"//{host_header}").hostname
        except ValueError:
            return False
        return not self.is_private or name in ("localhost", "127.0.0.1", "::1", self._host.lower(), str(self._address))

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exception(), ConnectionError):  # a phone that walked out of range
            super().handle_error(request, client_address)


class _Handler(BaseHTTPRequestHandler):
    server: PageServer
    timeout = 30

    def do_GET(self) -> None:
        if not self.server.answers_to(self.headers.get("Host", "")):
            self._send(HTTPStatus.FORBIDDEN, f"Open {self.server.url} instead.")
        elif self.path.partition("?")[0] != "/":
            self._send(HTTPStatus.NOT_FOUND, "There is only one page here, at /.")
        else:
            try:
                self._send(HTTPStatus.OK, self.server.page(), "text/html")
            except InputError as error:
                self._send(HTTPStatus.SERVICE_UNAVAILABLE, str(error))

    do_HEAD = do_GET

    def _refuse(self) -> None:
        self._send(HTTPStatus.METHOD_NOT_ALLOWED, "This page is read-only.")

    do_POST = do_PUT = do_PATCH = do_DELETE = _refuse

    def _send(self, status: HTTPStatus, text: str, kind: str = "text/plain") -> None:
        body = text.encode(errors="replace")
        tag = f'"{hashlib.sha256(body).hexdigest()[:24]}"'
        unchanged = status is HTTPStatus.OK and self.headers.get("If-None-Match") == tag
        self.send_response(HTTPStatus.NOT_MODIFIED if unchanged else status)
        facts = {"Content-Type": f"{kind}; charset=utf-8", "Content-Length": str(len(body)), "Allow": "GET, HEAD"}
        for name, value in {**_HEADERS, **facts, "ETag": tag}.items():
            self.send_header(name, value)
        self.end_headers()
        if not unchanged and self.command != "HEAD":
            self.wfile.write(body)

    def log_message(self, format: str, *args: Any) -> None:
        """Logs nothing, since a line for each refresh would bury the address."""
