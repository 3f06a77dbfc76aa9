"""The zipped XML that xlsx and ods are made of, unpacked only as far as it is read."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from typing import IO, Any
from xml.etree.ElementTree import Element, XMLPullParser

from goalprog.reading.sheet import ONLY_THE_TABLE
from models.errors import InputError

MOST_UNPACKED_MB = 100
CHUNK = 2**16
# What may precede the root. A DOCTYPE may not: its entities could expand without bound.
_PROLOG = re.compile(rb"[^<]*(?:(?><\?.*?\?>|<!--.*?-->)\s*)*<\w", re.DOTALL)


def check_unpacked(size: int, most_mb: int = MOST_UNPACKED_MB) -> None:
    if size > most_mb * 2**20:
        raise InputError(f"The workbook is larger than {most_mb} MB when unpacked. {ONLY_THE_TABLE}")


class Archive:
    def __init__(self, content: bytes) -> None:
        self.zip = zipfile.ZipFile(io.BytesIO(content))
        self.names = set(self.zip.namelist())
        self._unpacked = 0

    def _spend(self, size: int) -> None:
        self._unpacked += size
        check_unpacked(self._unpacked)

    def read(self, name: str) -> bytes:
        # zipfile never gives more than the size that an entry states.
        self._spend(self.zip.getinfo(name).file_size)
        return self.zip.read(name)

    def chunks(self, stream: IO[bytes], size: int) -> Iterator[bytes]:
        while chunk := stream.read(min(CHUNK, size)):
            size -= len(chunk)
            self._spend(len(chunk))
            yield chunk

    def elements(self, name: str) -> Iterator[tuple[str, Element]]:
        """Of a part, if there is one of this name."""
        if name in self.names:
            yield from elements(self.chunks(self.zip.open(name), self.zip.getinfo(name).file_size))

    def root(self, name: str) -> Element:
        return parsed(self.read(name)) if name in self.names else Element("missing")


def elements(chunks: Iterable[bytes], is_whole: bool = True) -> Iterator[tuple[str, Element]]:
    """Each element as it ends, with its name. The namespace is dropped, since xlsx has two sets of them."""
    parser: Any = XMLPullParser()

    def ended() -> Iterator[tuple[str, Element]]:
        for _, element in parser.read_events():
            element.tag = element.tag.rpartition("}")[2]
            yield element.tag, element

    for number, chunk in enumerate(chunks):
        if number == 0 and not _PROLOG.match(chunk.replace(b"\0", b"")):
            raise ValueError("not plain XML")
        parser.feed(chunk)
        yield from ended()
    if is_whole:
        parser.close()
        yield from ended()


def parsed(xml: bytes) -> Element:
    *_, (_, root) = elements([xml])
    return root
