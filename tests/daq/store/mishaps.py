"""What befalls a database: damage, a read-only or full disk, and a cable that is cut."""

import ctypes
import os
import select
import socket
import sqlite3
import sys
import threading
from contextlib import closing, contextmanager, suppress
from functools import partial
from unittest.mock import patch
from urllib.parse import urlsplit

import pytest

from tests.daq import commands

_CAPABILITIES_VERSION = 0x20080522


def cut_short(file, by=1000):
    os.truncate(file, file.stat().st_size - by)


def garble(file, table, column, value):
    """Puts an SQL value in every row, behind the back of the triggers."""
    with closing(sqlite3.connect(file)) as connection:
        connection.executescript(f"DROP TRIGGER IF EXISTS {table}_no_update; UPDATE {table} SET {column} = {value}")


def wipe_page(file, name):
    """The first page of a table or an index."""
    with closing(sqlite3.connect(file)) as connection:
        (page,) = connection.execute("SELECT rootpage FROM sqlite_master WHERE name = ?", [name]).fetchone()
    with file.open("r+b") as opened:
        opened.seek((page - 1) * 4096)
        opened.write(b"\xff" * 4096)


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir() if file.is_file() and file.suffix != ".lock"}


@contextmanager
def commands_that(prepare):
    """Each command that starts inside calls this function first, in its own process."""
    with patch.object(commands, "_be_the_command", partial(_prepared, prepare)):
        yield


def _prepared(prepare, *arguments):
    prepare()
    commands._be_the_command(*arguments)


def without_privileges():
    """File permissions then bind root too."""
    if os.name != "posix" or (os.geteuid() == 0 and sys.platform != "linux"):
        pytest.skip("needs file permissions that bind this user")
    return commands_that(_drop_capabilities)


def _drop_capabilities():
    if os.geteuid() == 0:
        assert ctypes.CDLL(None).capset((ctypes.c_uint32 * 2)(_CAPABILITIES_VERSION, 0), (ctypes.c_uint32 * 6)()) == 0


def on_a_full_disk(room=0):
    """No file can grow beyond `room` bytes."""
    pytest.importorskip("resource", reason="limits a process's writing")
    return commands_that(partial(limit_files, room))


def limit_files(size):
    import resource

    resource.setrlimit(resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))


@contextmanager
def full_disk_here():
    """For this process. Print nothing inside: pytest collects output in a file."""
    resource = pytest.importorskip("resource", reason="limits a process's writing")
    limit_files(0)
    try:
        yield
    finally:
        limit_files(resource.RLIM_INFINITY)


class Cable:
    """A loopback proxy to the tests' PostgreSQL server. When it is cut, only the PC's side notices."""

    def __init__(self, url):
        parts = urlsplit(url)
        self._server = parts.hostname, parts.port or 5432
        self._listener = socket.create_server(("127.0.0.1", 0))
        login = parts.netloc.rpartition("@")[0]
        self.url = parts._replace(netloc=f"{login}@127.0.0.1:{self._listener.getsockname()[1]}").geturl()
        self.is_plugged = True
        self.hung = set()  # the PC's ends on which nothing more is carried, though they stay open
        self.at_next_reading = None  # "lose the commit", "lose the answer" or "lose the server"
        self._pc_ends, self._server_ends = [], []
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self):
        for end in list(self._pc_ends):
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)

    def hang(self):
        self.hung |= set(self._pc_ends)

    def close(self):
        for end in (self._listener, *self._pc_ends, *self._server_ends):
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)
            end.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                pc, _ = self._listener.accept()
                if not self.is_plugged:
                    pc.close()
                    continue
                server = socket.create_connection(self._server)
                for end in (pc, server):
                    end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self._pc_ends.append(pc)
                self._server_ends.append(server)
                threading.Thread(target=self._carry, args=(pc, server), daemon=True).start()

    def _carry(self, pc, server):
        has_reading = False
        with suppress(OSError, ValueError):
            while data := (end := select.select([pc, server], [], [])[0][0]).recv(65536):
                if pc in self.hung:
                    return
                has_reading |= end is pc and b"INSERT INTO readings" in data
                if has_reading and self.at_next_reading and end is pc and b"COMMIT" in data:
                    self._lose(data, server)
                    break
                (server if end is pc else pc).sendall(data)
            pc.shutdown(socket.SHUT_RDWR)

    def _lose(self, commit, server):
        mishap, self.at_next_reading = self.at_next_reading, None
        if mishap != "lose the commit":
            server.sendall(commit)
            server.recv(65536)
        if mishap == "lose the server":
            self.is_plugged = False
            self.cut()
