"""Keeping a Windows PC at work for months."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

_CONTINUOUS = 0x80000000
_SYSTEM_REQUIRED = 0x00000001
_STANDARD_INPUT = -10
_QUICK_EDIT = 0x0040
_EXTENDED_FLAGS = 0x0080


@contextmanager
def kept_awake() -> Iterator[None]:
    """Keeps the PC from sleeping when idle, and a click in the window from freezing its output."""
    if sys.platform != "win32":
        yield
    else:
        import ctypes
        from ctypes import wintypes

        kernel = ctypes.WinDLL("kernel32")
        kernel.GetStdHandle.restype = wintypes.HANDLE
        console = wintypes.HANDLE(kernel.GetStdHandle(_STANDARD_INPUT))
        mode = wintypes.DWORD()
        has_console = kernel.GetConsoleMode(console, ctypes.byref(mode))
        if has_console:
            kernel.SetConsoleMode(console, mode.value & ~_QUICK_EDIT | _EXTENDED_FLAGS)
        kernel.SetThreadExecutionState(wintypes.DWORD(_CONTINUOUS | _SYSTEM_REQUIRED))
        try:
            yield
        finally:
            kernel.SetThreadExecutionState(wintypes.DWORD(_CONTINUOUS))
            if has_console:
                kernel.SetConsoleMode(console, mode.value)
