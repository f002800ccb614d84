"""Text files, however they were saved.

A file in a Windows code page does not say which one. General detectors take a table whose only special character is
"°C" for Chinese or Korean, so each code page is tried here, and the one that gives ordinary words and signs wins.
"""

import codecs
import locale
import re
from functools import partial
from itertools import islice
from pathlib import Path

from config.errors import InputError
from config.messages import Message

_BLOCK = 65_536
# UTF-32 first: its mark begins like that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# In order of preference. The last two are Excel's "CSV (MS-DOS)" and "CSV (Macintosh)".
_CODE_PAGES = (
    *("cp1252", "gb18030", "cp1250", "cp1251", "cp932", "cp950", "cp949", "cp1254", "cp1253", "cp1257"),
    *("cp850", "mac-roman"),
)
# Where each East Asian code page keeps its everyday characters.
_EVERYDAY_BYTES = {
    "gb18030": re.compile(rb"[\xb0-\xd7][\xa1-\xfe]"),
    "cp932": re.compile(rb"[\x82\x83\x88-\x97].", re.DOTALL),
    "cp950": re.compile(rb"[\xa4-\xc5].", re.DOTALL),
    "cp949": re.compile(rb"[\xb0-\xc8][\xa1-\xfe]"),
}
_SIGNS = re.compile(
    r"[°º℃℉±§©®€£‰–—―‘’“”„«»…•·\xa0\u3000、。【】《》～\uff01-\uff5e]|[²³½¼¾×¡¿](?![^\W\d_])|(?<![^\W\d_])[µμΔαεØø]"
)
_UNITS = re.compile(r"[°º] ?[CF]\b|[℃℉]|\b[µμ]m\b")
_WORDS = re.compile(r"[^\W\d_]+")
_LATIN_WORD = re.compile(r"(?=.*[A-Za-z]|[àéè]$)(?!.*[^A-Za-z]{4})(?!.*[À-Þ][^A-Za-z]$)(?!.*[ÐÞðþ])[A-Za-zÀ-ž]+")
_OTHER_WORD = re.compile(r"[А-яЁёІіЇїЄє]+|[Ά-ώ]+")
_SPECIAL_STRETCH = re.compile(rb"[\x80-\xff][^\r\n]{0,200}")
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19]")


def read_bytes(path: Path, *, max_bytes: int) -> bytes:
    """Returns the file's content, or raises an InputError that says why it cannot."""
    if path.is_dir():
        raise InputError(Message("config.file-is-folder", path=str(path)))
    try:
        with path.open("rb") as file:
            # In blocks, since one read would set aside room for the whole limit.
            content = b"".join(islice(iter(partial(file.read, _BLOCK), b""), max_bytes // _BLOCK + 1))
    except PermissionError:
        raise InputError(Message("config.file-not-permitted", path=str(path))) from None
    except OSError as error:
        raise InputError(Message("config.file-unreadable", path=str(path), reason=str(error.strerror))) from None
    if len(content) > max_bytes:
        raise InputError(Message("config.file-too-large", path=str(path), most=max_bytes))
    return content


def read_text(path: Path, *, max_bytes: int, encoding: str | None = None) -> str:
    """Returns the file's text, with newlines as "\\n"."""
    return decode(read_bytes(path, max_bytes=max_bytes), path, encoding)[0]


def decode(content: bytes, path: Path, encoding: str | None = None) -> tuple[str, str]:
    """Returns the text in `content` and the name of its encoding. A byte-order mark overrules `encoding`."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS.items() if content.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_encoding(content)
    try:
        text = content.decode(encoding)
    except LookupError:
        raise InputError(Message("config.unknown-encoding", path=str(path), encoding=encoding)) from None
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(Message("config.wrong-encoding", path=str(path), line=line, encoding=encoding)) from None
    # DOS programs end a file with Ctrl-Z, and joined files have a mark where each began.
    text = text.rstrip("\x1a\x00").replace("\ufeff", "").replace("\r\r\n", "\n").replace("\r\n", "\n")
    if _CONTROLS.search(text):
        raise InputError(Message("config.not-a-text-file", path=str(path)))
    return text.replace("\r", "\n"), encoding


def _unmarked_encoding(content: bytes) -> str:
    start = content[:4096].rstrip(b"\x00")
    even = start[0::2].count(0)
    odd = start[1::2].count(0)
    if max(even, odd) > len(start) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    if _decodes(content, "utf-8"):
        return "utf-8"
    stretches = islice(_SPECIAL_STRETCH.finditer(content), 100)
    # Each stretch keeps the character before it, which shows whether it is inside a word.
    sample = b"\n".join(content[max(found.start() - 1, 0) : found.end()] for found in stretches)
    local = codecs.lookup(locale.getencoding()).name.replace("gbk", "gb18030")
    candidates = [name for name in dict.fromkeys((local, *_CODE_PAGES)) if _decodes(content, name)]
    return min(candidates, key=lambda name: _strangeness(sample.decode(name, "ignore"), name))


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeError:
        return False
    return True


def _strangeness(text: str, encoding: str) -> tuple[float, int]:
    """Returns a sort key: the share of special characters that are implausible, then minus the number of units."""
    rest = _SIGNS.sub(" ", text)
    if everyday := _EVERYDAY_BYTES.get(encoding):
        rest = "".join(char for char in rest if not everyday.fullmatch(char.encode(encoding, "replace")))
    else:
        rest = _WORDS.sub(lambda word: "" if _is_ordinary(word[0]) else word[0], rest)
    return _count_special(rest) / max(_count_special(text), 1), -len(_UNITS.findall(text))


def _is_ordinary(word: str) -> bool:
    one_alphabet = _LATIN_WORD.fullmatch(word) or _OTHER_WORD.fullmatch(word)
    return bool(one_alphabet) and (word.islower() or word.istitle() or word.isupper())


def _count_special(text: str) -> int:
    return sum(not char.isascii() for char in text)
