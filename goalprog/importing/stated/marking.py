"""Cells of a model as ranges that the page can tint, and the figures that the model does not use."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from goalprog.importing.description import Area, Range
from goalprog.importing.sources import Source
from goalprog.importing.stated.book import Book, Place
from goalprog.importing.stated.labels import label_of_line, product_labels
from goalprog.importing.stated.program import Program


def lines_of(places: Iterable[Place], is_down_first: bool = False) -> list[list[Place]]:
    """Return the cells in unbroken lines. Those that join up the preferred way are taken first."""
    remaining = set(places)
    lines = []
    directions = [(0, 1), (1, 0)]
    if is_down_first:
        directions.reverse()
    for direction in directions:
        for place in sorted(remaining):
            line = [place]
            while place in remaining and line[-1].moved(*direction) in remaining:
                line.append(line[-1].moved(*direction))
            if place in remaining and (len(line) > 1 or direction == directions[-1]):
                lines.append(line)
                remaining.difference_update(line)
    return sorted(lines)


def area_of(places: Collection[Place]) -> Area:
    """Return the smallest rectangle that holds these cells."""
    rows, columns = [place.row for place in places], [place.column for place in places]
    return Area(min(rows), max(rows), min(columns), max(columns))


def line_name(book: Book, line: list[Place]) -> str:
    """Return how a message names a line of cells, as in "B9:F9 (Profit)"."""
    name = book.named(line[0])
    if len(line) > 1:
        name += f":{line[-1].address}"
    label = label_of_line(book, line)
    if label:
        return f"{name} ({label.text})"
    return name


def unused_lines(program: Program) -> list[list[Place]]:
    """Return the figures on a model's sheets that nothing in the model rests on."""
    book = program.book
    used = program.used_cells()
    for labels in product_labels(book, program.variables).values():
        used.update(label.place for label in labels)
    unused = [
        place
        for sheet in sorted({place.sheet for place in used})
        if sheet == program.sheet or not book.sheets[sheet].read_whole
        for place in book.filled(sheet)
        if place not in used and book.is_figure(place) and not _follows_from(book, place, used)
    ]
    lines = []
    for line in lines_of(unused, program.is_down):
        # Figures one below the other that are no products' each have a label of their own.
        is_list = not program.is_down and line[0].column == line[-1].column
        lines += [[place] for place in line] if is_list else [line]
    return lines


def _follows_from(book: Book, place: Place, used: set[Place]) -> bool:
    """Return whether a cell is worked out from the model's cells, and so says nothing of its own."""
    if not book.has_formula(place):
        return False
    return not (used.isdisjoint(book.precedents(place)) and used.isdisjoint(book.with_precedents([place])))


class Marker:
    """Makes ranges on the sheets of one workbook."""

    def __init__(self, book: Book, sources: Mapping[str, Source]) -> None:
        """Take the source of each sheet, by the sheet's name."""
        self._book = book
        self._sources = sources

    def ranges(self, places: Iterable[Place], meaning: str, label: str, **details: Any) -> list[Range]:
        """Return a range for each line of these cells. `details` are further fields of a Range."""
        ranges = []
        for line in lines_of(places):
            source = self._sources[line[0].sheet].name
            place = f"Range {line_name(self._book, line)}"
            ranges.append(Range(source, area_of(line), "column", meaning, label, place=place, **details))
        return ranges
