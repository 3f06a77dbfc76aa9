"""What the rules may look at: a column with its table, and the names that the other tables give."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from goalprog.importing.headings import Heading
from goalprog.importing.names import Directory
from goalprog.importing.survey.blocks import is_figure
from goalprog.importing.survey.shapes import sample_of
from goalprog.reading.rough_numbers import size_of
from goalprog.reading.sheet import Cell, Sheet, text_of
from goalprog.reading.special_rows import SIGNS

# A column is taken to name known things if this share of its different cells do.
KNOWN_SHARE = 0.3


@dataclass(eq=False)
class Known:
    """The names that an earlier pass over all tables has found. In the first pass there are none."""

    products: Directory[str] = field(default_factory=Directory)
    # Those that a routing or a column of times names, and those that a recipe or a column of uses names.
    machines: Directory[str] = field(default_factory=lambda: Directory(by_words=True))
    materials: Directory[str] = field(default_factory=lambda: Directory(by_words=True))
    # What a table of limits has a row for. Each is "time" or "use" if its unit tells, and otherwise "".
    limited: Directory[tuple[str, str]] = field(default_factory=lambda: Directory(by_words=True))
    # The meanings that the columns of the tables of products have.
    meanings: set[str] = field(default_factory=set)


def share_known(directory: Directory[str], cells: Sequence[Cell]) -> float:
    """Return the share of the different cells that name something in the directory."""
    names = set(map(text_of, cells))
    return sum(directory.find(name) is not None for name in names) / max(1, len(names))


@dataclass(eq=False)
class TableClues:
    """A block, read one way round as one kind of table. The sheet's first row holds the headings."""

    sheet: Sheet
    headings: Sequence[Heading]
    # The titles above it, the nearest first, and then the name of its sheet or file.
    titles: Sequence[Heading]
    known: Known
    # Whether it is a list of names with one number each, which has no headings of its own.
    is_list: bool = False
    # By place: first those of the columns that hold names, and for the table's own rules all that are clear.
    meanings: dict[int, str] = field(default_factory=dict)

    @cached_property
    def columns(self) -> list["ColumnClues"]:
        """The clues of each column."""
        return [ColumnClues(self, place, heading) for place, heading in enumerate(self.headings)]

    def having(self, *meanings: str) -> list["ColumnClues"]:
        """Return the columns that are known so far to have one of these meanings."""
        return [self.columns[place] for place, meaning in self.meanings.items() if meaning in meanings]

    def is_titled(self, *topics: str) -> bool:
        """Return whether a title or the sheet's name is about one of these topics."""
        return any(title.has(*topics) for title in self.titles)

    @cached_property
    def topics(self) -> frozenset[str]:
        """The topics of all its headings."""
        return frozenset(topic for heading in self.headings for topic in heading.topics)


@dataclass(eq=False)
class ColumnClues:
    """One column of a table."""

    table: TableClues
    place: int
    heading: Heading

    def has(self, *topics: str) -> bool:
        """Return whether its heading is about one of these topics of vocabulary.toml."""
        return self.heading.has(*topics)

    @cached_property
    def cells(self) -> list[Cell]:
        """The first of its cells that are not empty."""
        return sample_of(self.table.sheet, self.place)

    @cached_property
    def is_numeric(self) -> bool:
        """Whether at least half of its cells are figures."""
        filled = sum(cell not in SIGNS for cell in self.cells)
        return 2 * sum(map(is_figure, self.cells)) >= max(1, filled)

    @cached_property
    def numbers(self) -> list[float]:
        """Roughly the numbers among those cells."""
        return [size for cell in self.cells if is_figure(cell) and (size := size_of(cell)) is not None]

    @cached_property
    def is_distinct(self) -> bool:
        """Whether none of those cells comes twice."""
        return len(set(self.cells)) == len(self.cells)

    @cached_property
    def names_products(self) -> bool:
        """Whether its cells name products that another table has."""
        return share_known(self.table.known.products, self.cells) >= KNOWN_SHARE

    @cached_property
    def names_machines(self) -> bool:
        """Whether its cells name machines on which the products take time."""
        return share_known(self.table.known.machines, self.cells) >= KNOWN_SHARE

    @cached_property
    def names_materials(self) -> bool:
        """Whether its cells name materials that the products use."""
        return share_known(self.table.known.materials, self.cells) >= KNOWN_SHARE
