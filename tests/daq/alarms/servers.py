"""Real SMTP and HTTP servers on loopback, which keep what they are sent."""

import asyncio
import email
import email.policy
import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

from aiosmtpd.smtp import SMTP


@contextmanager
def web_server():
    heard = SimpleNamespace(posts=[], gets=[], refusals=0, status=200)

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            self._answer(heard.posts, json.loads(self.rfile.read(int(self.headers["Content-Length"]))))

        def do_GET(self):
            self._answer(heard.gets, self.path)

        def _answer(self, kept, what):
            status = heard.status
            if status == 200:
                kept.append(what)
            heard.refusals += status != 200
            self.send_response(status)
            self.send_header("Content-Length", "0")
            self.end_headers()

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        heard.address = f"127.0.0.1:{server.server_port}"
        try:
            yield heard
        finally:
            server.shutdown()


@contextmanager
def mail_server():
    heard, loop = SimpleNamespace(mails=[]), asyncio.new_event_loop()

    class Handler:
        async def handle_DATA(self, server, session, envelope):
            heard.mails.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
            return "250 OK"

    starting = loop.create_server(lambda: SMTP(Handler(), hostname="localhost", loop=loop), "127.0.0.1", 0)
    server = loop.run_until_complete(starting)
    heard.address = f"127.0.0.1:{server.sockets[0].getsockname()[1]}"
    thread = threading.Thread(target=loop.run_forever, daemon=True)
    thread.start()
    try:
        yield heard
    finally:
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        server.close()
        loop.close()
