"""Asking a controller that answers in lines of text."""

import re

from drivers.errors import BadReply
from drivers.links.link import Link, ended_by
from drivers.messages import Message

NUMBER = r"[-+]?[0-9]{1,6}(?:\.[0-9]{1,16})?"


def ask_line(link: Link, request: str, form: str, *, tries: int, pause_after_s: float = 0.0) -> re.Match[str]:
    """Sends a request and returns the reply, all of which must match the regular expression `form`.

    The reply ends in LF or CR LF. The request must bring its own ending.
    """

    def parse(raw: bytes) -> re.Match[str]:
        if match := re.fullmatch(rf"(?:{form})\r?\n", raw.decode("latin-1")):
            return match
        raise BadReply(
            Message(
                "drivers.controller.bad-reply",
                address=link.address,
                request=repr(request.strip()),
                reply=repr(raw[:60]),
            )
        )

    return link.ask(request.encode("latin-1"), ended_by(b"\n"), parse, tries=tries, pause_after_s=pause_after_s)
