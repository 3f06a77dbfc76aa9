"""The sheets of an import, grouped into the workbooks within which their formulas refer to each other."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from goalprog.importing.sources import Source
from goalprog.importing.stated.book import Book


class Workbook(NamedTuple):
    """One file's cells, and the source of each of its sheets by the sheet's name."""

    book: Book
    sources: Mapping[str, Source]


def workbooks_of(sources: Sequence[Source]) -> list[Workbook]:
    """Return a workbook for each file."""
    files: dict[str, dict[str, Source]] = defaultdict(dict)
    for source in sources:
        files[source.file][source.sheet.name] = source
    return [Workbook(Book([source.sheet for source in sheets.values()]), sheets) for sheets in files.values()]
