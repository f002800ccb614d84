"""A zip file of XML parts, as .xlsx and .ods are. Parts are streamed, so that their size costs no memory."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO
from xml.parsers import expat
from zipfile import ZipFile

from config.errors import InputError
from daq.services.importer.cells.sheet import MAX_CELL_CHARACTERS
from daq.text.message import Message

Attributes = dict[str, str]

_BLOCK = 1_000_000


class Package:
    """An open zip file, of which at most `most_bytes` may be unpacked."""

    def __init__(self, path: Path, file: IO[bytes], most_bytes: int) -> None:
        self.path = path
        self.most_bytes = most_bytes
        self._archive = ZipFile(file)
        self._members = {each.filename.replace("\\", "/").lower(): each for each in self._archive.infolist()}
        self._unpacked = 0

    def has(self, part: str) -> bool:
        return part.lower() in self._members

    def reserve(self, *parts: str) -> None:
        """Counts parts that are about to be read. zipfile unpacks no more than a part's stated size."""
        self._unpacked += sum(self._members[part.lower()].file_size for part in parts)
        if self._unpacked > self.most_bytes:
            raise InputError(Message("import.workbook-too-large", path=self.path, most=self.most_bytes))

    def blocks(self, part: str) -> Iterator[bytes]:
        """Gives a part in blocks that cut no tag in two, so that tags can be counted."""
        rest = b""
        with self._archive.open(self._members[part.lower()]) as stream:
            while block := stream.read(_BLOCK):
                if len(block) == _BLOCK and b"<" not in block:
                    raise InputError(Message("import.cell-too-long", place=self.path, most=MAX_CELL_CHARACTERS))
                cut = max(block.rfind(b"<"), 0)
                yield rest + block[:cut]
                rest = block[cut:]
        yield rest

    def parse(
        self,
        part: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.EntityDeclHandler = _refuse_entity
        parser.StartElementHandler = start
        parser.EndElementHandler = end
        parser.CharacterDataHandler = text
        for block in self.blocks(part):
            parser.Parse(block)
        parser.Parse(b"", True)


def _refuse_entity(*_: object) -> None:
    raise ValueError("no spreadsheet declares entities, which can unpack without limit")
