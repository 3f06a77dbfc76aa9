"""The zipped XML that xlsx and ods files are made of, unpacked only as far as it is read."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from typing import IO, Any
from urllib.parse import unquote
from xml.etree.ElementTree import Element, XMLPullParser

from goalprog.reading.sheet import TOO_LARGE_ADVICE
from models.errors import InputError

MOST_UNPACKED_MB = 100
CHUNK_BYTES = 2**16
# What may precede the root element. A DOCTYPE may not: its entities could expand without bound.
_PROLOG = re.compile(rb"[^<]*(?:(?><\?.*?\?>|<!--.*?-->)\s*)*<\w", re.DOTALL)


def check_unpacked_size(size: int, most_mb: int = MOST_UNPACKED_MB) -> None:
    """Raise InputError if this many bytes are too many to unpack."""
    if size > most_mb * 2**20:
        raise InputError(f"The workbook is larger than {most_mb} MB when unpacked. {TOO_LARGE_ADVICE}")


class Archive:
    """A zip file of XML parts. It counts the bytes that it unpacks, and refuses to unpack too many."""

    def __init__(self, content: bytes) -> None:
        self.zip = zipfile.ZipFile(io.BytesIO(content))
        self.names = set(self.zip.namelist())
        self._names_by_spelling = {_plain_spelling(name): name for name in self.zip.namelist()}
        self._bytes_unpacked = 0

    def part_named(self, name: str) -> str:
        """Return the archive's own spelling of a part's name, or the name itself if there is no such part."""
        if name in self.names:
            return name
        return self._names_by_spelling.get(_plain_spelling(name), name)

    def read(self, name: str) -> bytes:
        """Return the whole of a part."""
        # zipfile never gives more than the size that an entry states.
        self._count_unpacked(self.zip.getinfo(name).file_size)
        return self.zip.read(name)

    def chunks(self, stream: IO[bytes], size: int) -> Iterator[bytes]:
        """Yield the next `size` bytes of an open part, a chunk at a time."""
        bytes_left = size
        while chunk := stream.read(min(CHUNK_BYTES, bytes_left)):
            bytes_left -= len(chunk)
            self._count_unpacked(len(chunk))
            yield chunk

    def elements(self, name: str) -> Iterator[tuple[str, Element]]:
        """Yield the tag and the element as each element of a part ends. A missing part has none."""
        if name in self.names:
            yield from parse_elements(self.chunks(self.zip.open(name), self.zip.getinfo(name).file_size))

    def root(self, name: str) -> Element:
        """Return the root element of a part, or an empty element if the part is missing."""
        if name not in self.names:
            return Element("missing")
        return parse_root(self.read(name))

    def _count_unpacked(self, size: int) -> None:
        self._bytes_unpacked += size
        check_unpacked_size(self._bytes_unpacked)


def _plain_spelling(name: str) -> str:
    """Return one spelling for all that name the same part. Letter case does not count, by ECMA-376 part 2."""
    return unquote(name).replace("\\", "/").lstrip("/").lower()


def parse_elements(chunks: Iterable[bytes], is_whole: bool = True) -> Iterator[tuple[str, Element]]:
    """Yield the tag and the element as each element ends.

    Tags lose their namespace, since xlsx has two sets of them. Unless `is_whole`, the XML may break off.
    """
    parser: Any = XMLPullParser()

    def finished_elements() -> Iterator[tuple[str, Element]]:
        for _, element in parser.read_events():
            element.tag = element.tag.rpartition("}")[2]
            yield element.tag, element

    for index, chunk in enumerate(chunks):
        # Without its zero bytes, UTF-16 can be checked by the same pattern.
        if index == 0 and not _PROLOG.match(chunk.replace(b"\0", b"")):
            raise ValueError("not plain XML")
        parser.feed(chunk)
        yield from finished_elements()
    if is_whole:
        parser.close()
        yield from finished_elements()


def parse_root(xml: bytes) -> Element:
    """Return the root element of a document, with the namespaces dropped from its tags."""
    # The root is the last element to end.
    _, root = list(parse_elements([xml]))[-1]
    return root
