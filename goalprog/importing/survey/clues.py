"""What the rules may look at: a column with its table, and the names that the other tables give."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from goalprog.importing.headings import Heading, heading_of
from goalprog.importing.names import Directory
from goalprog.importing.survey.blocks import ROWS_SAMPLED, is_figure, says_nothing
from goalprog.importing.survey.shapes import sample_of
from goalprog.importing.vocabulary import is_time
from goalprog.reading.rough_numbers import size_of
from goalprog.reading.sheet import Cell, Sheet, text_of
from goalprog.reading.special_rows import SIGNS

# A column is taken to name known things if this share of its different cells do.
KNOWN_SHARE = 0.3
LONGEST_TITLE = 6


@dataclass(eq=False)
class Known:
    """The names that an earlier pass over all tables has found. In the first pass there are none."""

    products: Directory[str] = field(default_factory=Directory)
    # Those that an order book has orders for.
    ordered: Directory[str] = field(default_factory=Directory)
    # Those that were found only by the key that it shares with other tables.
    linked: Sequence[str] = ()
    # Roughly the highest price of one unit of each, where the order books state it.
    charged: dict[str, float] = field(default_factory=dict)
    # The numbers of its orders, and its customers.
    orders: Directory[str] = field(default_factory=Directory)
    customers: Directory[str] = field(default_factory=Directory)
    # Those that a routing or a column of times names, and those that a recipe or a column of uses names.
    machines: Directory[str] = field(default_factory=lambda: Directory(by_words=True))
    materials: Directory[str] = field(default_factory=lambda: Directory(by_words=True))
    # What a table of limits has a row for. Each is "time", "use" or "money" if its unit tells.
    limited: Directory[tuple[str, str]] = field(default_factory=lambda: Directory(by_words=True))
    # The loose names in the lists of machines and materials that have a word with another meaning.
    misleading: set[str] = field(default_factory=set)
    # The nouns that limits are counted in, as a kiln is in firings.
    counted_in: set[str] = field(default_factory=set)
    # The meanings that the columns of the tables of products have.
    meanings: set[str] = field(default_factory=set)
    # Whether a heading names a price or a margin, and whether there are tables such as an order book.
    has_named_earnings: bool = False
    has_further_tables: bool = False
    # Whether only its title says that a table has the prices of the products that another one lists.
    has_price_list: bool = False
    # Whether a table has prices or margins that hold for all customers.
    has_list_prices: bool = False
    # Whether these were found with the products known, so that what is missing here is not in the files.
    is_settled: bool = False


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
    # What each row holds, once that is known.
    row_kinds: Mapping[int, str] = field(default_factory=dict)
    # The columns that could hold names. By place, the meanings of those that do, and the reasons for them.
    naming: list["ColumnClues"] = field(default_factory=list)
    names: dict[int, str] | None = None
    reasons: dict[int, tuple[str, ...]] = field(default_factory=dict)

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
    def has_timed_title(self) -> bool:
        """Whether a title or the sheet's name speaks of times."""
        return any(title.is_timed for title in self.titles)

    def is_called(self, *topics: str) -> bool:
        """Return whether a title of a few words, rather than a remark, is about one of these topics."""
        return any(title.has(*topics) and len(title.text.split()) <= LONGEST_TITLE for title in self.titles)

    @cached_property
    def figures(self) -> list["ColumnClues"]:
        """The columns that hold figures. Ask for it only when the columns of names are known."""
        return [column for column in self.columns if column.holds_figures]

    @cached_property
    def entries(self) -> list[int]:
        """The first rows that are neither sums nor limits, as far as that is known."""
        rows = [row for row, kind in self.row_kinds.items() if kind == "entry"]
        return rows[:ROWS_SAMPLED] or list(range(1, len(self.sheet.rows))[:ROWS_SAMPLED])

    @cached_property
    def special_rows(self) -> dict[int, str]:
        """The kinds of the last rows that are not entries."""
        rows = [(row, kind) for row, kind in self.row_kinds.items() if kind != "entry"]
        return dict(rows[-ROWS_SAMPLED:])

    @cached_property
    def sign_places(self) -> list[int]:
        """The places of the columns that hold signs such as <=."""
        return [column.place for column in self.columns if any(cell in SIGNS for cell in column.cells)]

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
        sample = sample_of(self.table.sheet, self.place)
        if not self.table.row_kinds:
            return sample
        cells = (self.table.sheet.rows[row][self.place] for row in self.table.entries)
        return [cell for cell in cells if cell != ""] or sample * (len(self.table.entries) == ROWS_SAMPLED)

    @cached_property
    def is_numeric(self) -> bool:
        """Whether at least half of its cells are figures, or any is where its heading promises times."""
        if (
            self.heading.unit in ("second", "minute", "hour")
            and self.place
            and any(map(is_figure, self.cells))
        ):
            return True
        filled = sum(cell not in SIGNS and not says_nothing(cell) for cell in self.cells)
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

    @cached_property
    def holds_figures(self) -> bool:
        """Whether it has numbers that are not names."""
        return self.is_numeric and self.place not in (self.table.names or ())

    @cached_property
    def aligned(self) -> list[float]:
        """Roughly its number in each of the table's first entries, with 0 where it has none."""
        return [size_of(self.table.sheet.rows[row][self.place]) or 0.0 for row in self.table.entries]

    def _special_cells(self, *kinds: str) -> list[Cell]:
        rows = self.table.sheet.rows
        return [rows[row][self.place] for row, kind in self.table.special_rows.items() if kind in kinds]

    @cached_property
    def has_own_limit(self) -> bool:
        """Whether a row of limits has a figure for it."""
        return any(map(is_figure, self._special_cells("available", "required")))

    @cached_property
    def has_own_rate(self) -> bool:
        """Whether a row of costs has a figure for it."""
        return any(map(is_figure, self._special_cells("cost")))

    @cached_property
    def is_signed(self) -> bool:
        """Whether it is a constraint, with a sign such as <= and a limit."""
        return self.has_own_limit and any(cell in SIGNS for cell in self._special_cells("skip"))

    @cached_property
    def _limit(self) -> tuple[str, str] | None:
        limited = self.table.known.limited
        text, name = self.heading.text, self.heading.name
        if self.has("demand", "order", "firm") and " " not in name:
            # "Demand" is no short form of "Demand valve test".
            return limited.find(text) or limited.find(name)
        # Only the bare name tells "Oiling (min)" from "Oil (l)", whose words have the same stem.
        return limited.find(text) or limited.resembling(text) or limited.find(name)

    @cached_property
    def is_limited(self) -> bool:
        """Whether a limit or a rate stands in it, or a table of limits has a row of its name."""
        return self.has_own_limit or self.has_own_rate or self._limit is not None

    @property
    def limit_kind(self) -> str:
        """What its limit says that it is: "time", "use", "money" or nothing."""
        if self._limit:
            return self._limit[1]
        rows = (
            self.table.sheet.rows[row] for row, kind in self.table.special_rows.items() if kind == "available"
        )
        labels = [heading_of(text_of(cells[0])) for cells in rows if is_figure(cells[self.place])]
        # Below a title that speaks of times, a row such as "Hours available" is that of machines.
        is_timed = any(is_time(label.unit) for label in labels) and self.table.has_timed_title
        if is_timed and not (self.heading.unit or self.heading.currency):
            return "time"
        return ""
