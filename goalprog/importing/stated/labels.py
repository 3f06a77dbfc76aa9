"""The texts that name a model's cells. They give names and units, and never a number."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from goalprog.importing.headings import Heading, heading_of, stems_of
from goalprog.importing.stated.book import Book, Place
from goalprog.importing.stated.program import Constraint, Program, Relation
from goalprog.importing.vocabulary import folded, topics_in
from goalprog.reading.sheet import text_of
from goalprog.tables.draft import LONGEST_NAME, named, tidy_name
from goalprog.tables.text import distinct_names

# Rows down and columns to the right.
Direction = tuple[int, int]
LEFT, RIGHT, UP, DOWN = (0, -1), (0, 1), (-1, 0), (1, 0)

_SIGNS: dict[Relation, tuple[str, ...]] = {
    "<=": ("<=", "=<", "≤", "≦", "⩽", "<"),
    ">=": (">=", "=>", "≥", "≧", "⩾", ">"),
    "=": ("=", "=="),
}
# A mathematician's name for a variable, such as x1. A product's own name is better.
_SYMBOL = re.compile(r"[xyXY]_?\d*")
_ORNAMENTS = " -\u2013\u2022*:=>"
_NAMING_TOPICS = ("product", "code", "count", "filler")


class Label(NamedTuple):
    """A text, and where it stands."""

    place: Place
    text: str

    @property
    def heading(self) -> Heading:
        """What the text says."""
        return heading_of(self.text)


def relation_in(text: str) -> Relation | None:
    """Return the relation that a cell between a total and its limit shows, or None."""
    sign = text.replace(" ", "").strip("'\"")
    return next((relation for relation, signs in _SIGNS.items() if sign in signs), None)


def beyond(book: Book, place: Place, direction: Direction) -> Iterator[Place]:
    """Yield the places in one direction, the nearest first, without wholly empty rows and columns."""
    sheet = book.whole(place.sheet)
    numbers, own = sheet.column_numbers, place.column
    if direction in (UP, DOWN):
        numbers, own = sheet.row_numbers, place.row
    indexes = range(bisect_right(numbers, own), len(numbers))
    if direction in (LEFT, UP):
        indexes = range(bisect_left(numbers, own) - 1, -1, -1)
    for index in indexes:
        if direction in (UP, DOWN):
            yield Place(place.sheet, numbers[index], place.column)
        else:
            yield Place(place.sheet, place.row, numbers[index])


def labels_towards(book: Book, place: Place, direction: Direction) -> Iterator[Label]:
    """Yield the texts with words in one direction, the nearest first."""
    cells = book.worded(place, is_down=direction in (UP, DOWN))
    indexes = range(bisect_right(cells, place), len(cells))
    if direction in (LEFT, UP):
        indexes = range(bisect_left(cells, place) - 1, -1, -1)
    for index in indexes:
        yield Label(cells[index], tidy_name(book.text(cells[index])).strip(_ORNAMENTS))


def label_towards(book: Book, place: Place, direction: Direction) -> Label | None:
    """Return the nearest text in one direction that is more than a unit, or else the nearest."""
    labels = labels_towards(book, place, direction)
    nearest = next(labels, None)
    if nearest and _is_only_unit(nearest.heading):
        further = next(labels, None)
        if further:
            return Label(further.place, f"{further.text} ({nearest.text.strip('()[]')})")
    return nearest


def _is_only_unit(heading: Heading) -> bool:
    return bool(heading.unit) and not heading.name and heading.topics <= {"unit", "filler", "per"}


def label_of_line(book: Book, places: Sequence[Place]) -> Label | None:
    """Return the label of cells that lie in one column or in one row. That of one cell is on its left."""
    first = min(places)
    if len(places) > 1 and all(place.column == first.column for place in places):
        return label_towards(book, first, UP)
    if len(places) > 1:
        return label_towards(book, first, LEFT)
    return label_towards(book, first, LEFT) or label_towards(book, first, UP)


def described(book: Book, place: Place, label: str = "") -> str:
    """Return how a message names a cell with its label, as in "F6 (Sewing hours)"."""
    if not label and (found := label_of_line(book, [place])):
        label = found.text
    return named(book.named(place), label)


# Products


def product_labels(book: Book, variables: Sequence[Place]) -> dict[Place, list[Label]]:
    """Return each changing cell's labels. One in a grid has that of its row and that of its column."""
    rows, columns = defaultdict(list), defaultdict(list)
    for place in variables:
        rows[place.sheet, place.row].append(place)
        columns[place.sheet, place.column].append(place)
    labels: dict[Place, list[Label]] = {place: [] for place in variables}
    for lines, before, after in ((columns, LEFT, RIGHT), (rows, UP, DOWN)):
        for line in lines.values():
            if len(line) > 1:
                for place, label in _headings_of(book, line, before, after).items():
                    labels[place].append(label)
    for place in variables:
        if not labels[place] and (only := label_of_line(book, [place])):
            labels[place].append(only)
    return labels


def product_names(book: Book, variables: Sequence[Place]) -> list[str]:
    """Return a name of its own for each changing cell."""
    names = [
        ", ".join(label.text for label in labels)[: LONGEST_NAME // 2] or f"Product {place.address}"
        for place, labels in product_labels(book, variables).items()
    ]
    return distinct_names(names)


def _headings_of(book: Book, line: Sequence[Place], *directions: Direction) -> dict[Place, Label]:
    """Return the nearest cells alongside a line that give each of its cells a different name."""
    fallback: dict[Place, Label] = {}
    numbered: dict[Place, Label] = {}
    for direction in directions:
        for start in beyond(book, line[0], direction):
            cells = [place.moved(start.row - line[0].row, start.column - line[0].column) for place in line]
            if _are_product_numbers(book, cells):
                numbered = numbered or {
                    place: Label(cell, f"Product {text_of(book.cell(cell))}")
                    for place, cell in zip(line, cells, strict=True)
                }
            texts = [tidy_name(book.text(cell)) for cell in cells]
            if not all(texts) or len(set(texts)) < len(texts) or any(map(relation_in, texts)):
                continue
            labels = dict(zip(line, map(Label, cells, texts), strict=True))
            if all(_SYMBOL.fullmatch(text) for text in texts):
                fallback = fallback or labels
            elif not any(_is_about_limits(heading_of(text)) for text in texts):
                return labels
    return fallback or numbered


def _are_product_numbers(book: Book, cells: Sequence[Place]) -> bool:
    """Return whether a line holds different numbers, and is labelled "Product", "Code" or not at all."""
    numbers = [book.number(cell) for cell in cells]
    if None in numbers or len(set(numbers)) < len(cells):
        return False
    label = label_of_line(book, cells)
    if label:
        return label.heading.has("product", "code") and label.heading.topics <= {*_NAMING_TOPICS}
    return numbers == list(range(1, len(cells) + 1))


def _is_about_limits(heading: Heading) -> bool:
    return not heading.name and heading.has("available", "result")


# Limits


@dataclass(frozen=True)
class LimitLabels:
    """What the sheet says about one constraint."""

    name: Label | None
    # The texts that are about it alone, and the headings that it shares with its neighbours.
    own: tuple[Heading, ...]
    shared: tuple[Heading, ...]
    # The cells that hold its coefficients.
    inputs: tuple[Place, ...]


def limit_labels(program: Program, constraints: Sequence[Constraint]) -> list[LimitLabels]:
    """Return the labels of each constraint. A text that several would take is a heading, and names none."""
    book = program.book
    places = {constraint.place for constraint in constraints}
    takers = Counter(
        label.place
        for place in places
        for direction in (LEFT, UP)
        if (label := label_towards(book, place, direction))
    )
    headings = {place for place, count in takers.items() if count > 1}
    return [_labels_of(program, constraint, headings) for constraint in constraints]


def _labels_of(program: Program, constraint: Constraint, headings: set[Place]) -> LimitLabels:
    book, place, other = program.book, constraint.place, constraint.other
    inputs = tuple(cell for cell in program.evaluator.inputs(place) if cell != other)
    along, across, behind = LEFT, UP, RIGHT
    if _runs_down(book, place, inputs, headings):
        along, across, behind = UP, LEFT, DOWN
    line = main_line(inputs)

    own = [label_towards(book, place, along)]
    if line:
        own.append(label_of_line(book, line))
    if other:
        own.append(label_towards(book, other, along))
    if behind == RIGHT:
        own.append(_label_behind(book, other or place))
    found = list(dict.fromkeys(label for label in own if label))
    units = [label for label in found if along == LEFT and _is_in_column_of_units(book, label)]
    names = [label for label in found if label.heading.name and label.place not in headings]
    names.sort(key=lambda label: label in units)
    is_repeated = len(names) > 1 and stems_of(names[0].text) == stems_of(names[1].text)
    if is_repeated and names[0].heading.has("result"):
        # "Grain (kg)" is a better name than "Total grain used".
        del names[0]

    shared = [label_towards(book, cell, across) for cell in (place, other) if cell]
    if found and along == LEFT:
        shared += _titles_above(book, found[0].place, line)
    return LimitLabels(
        next(iter(names or found), None),
        tuple(label.heading for label in found),
        tuple(label.heading for label in shared if label and not _names_a_total(program, label)),
        inputs,
    )


def _is_in_column_of_units(book: Book, label: Label) -> bool:
    return any(
        above.heading.has("unit") and not above.heading.name
        for above in labels_towards(book, label.place, UP)
    ) and any(labels_towards(book, label.place, LEFT))


def main_line(places: Sequence[Place]) -> list[Place]:
    """Return the cells of the row or column that holds the most of these, if that is more than one."""
    lines = defaultdict(list)
    for place in places:
        lines[place.sheet, place.row, 0].append(place)
        lines[place.sheet, 0, place.column].append(place)
    longest = max(lines.values(), key=len, default=[])
    if len(longest) > 1:
        return longest
    return []


def _runs_down(book: Book, place: Place, inputs: Sequence[Place], headings: set[Place]) -> bool:
    """Return whether a total belongs to its column, so that its name stands above it."""
    line = main_line(inputs)
    if line and all(cell.sheet == place.sheet and cell.column == place.column for cell in line):
        return True
    left, above = (label_towards(book, place, direction) for direction in (LEFT, UP))
    if not above or above.place in headings or (line and all(cell.row == place.row for cell in line)):
        return False
    return not left or left.place in headings


def _label_behind(book: Book, place: Place) -> Label | None:
    """Return the text just after a limit, which is often its unit."""
    label = next(labels_towards(book, place, RIGHT), None)
    if label and label.place.column == place.column + 1:
        return label
    return None


def _titles_above(book: Book, name: Place, line: Sequence[Place]) -> list[Label]:
    """Return the title of the part of the table that a name stands in, and any above its coefficients."""
    titles = []
    for label in labels_towards(book, name, UP):
        if not any(book.is_figure(cell) for cell in beyond(book, label.place, RIGHT)):
            titles.append(label)
            break
    if line:
        above = list(labels_towards(book, min(line), UP))[:2]
        titles += [label for label in above if label.heading.unit and topics_in(folded(label.text)) & {"per"}]
    return titles


def _names_a_total(program: Program, label: Label) -> bool:
    """Return whether a text stands beside a formula of its own, and so is no heading of those below."""
    return program.evaluator.is_dependent(label.place.moved(*RIGHT)) and label.heading.has("income", "cost")
