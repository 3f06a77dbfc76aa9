"""How much a case, a batch or a piece of each product holds, from columns, headings and remarks."""

import re
from collections.abc import Mapping, Sequence
from statistics import median
from typing import TYPE_CHECKING

from goalprog.figures import plain
from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.measures import BATCH, PIECE, Size, is_pack, is_unit, size_headed, sizes_stated
from goalprog.importing.plant.cells import Cells
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import ratio

if TYPE_CHECKING:
    from goalprog.importing.plant.items import Item

_ALWAYS = (Size("dozen", PIECE, 12), Size("gross", PIECE, 144), Size("thousand", PIECE, 1000))
_SINGLE = re.compile(r"(?i)\bper single\b")
_SAME, _ONCE = "same", "lot"
_USUAL_SIZES = ("12", "6", "24", "100", "1000")


class Sizes:
    """The sizes that the files give. Those that are needed and missing are asked for."""

    def __init__(
        self,
        rows: Mapping[Table, Mapping[int, "Item"]],
        cells: Mapping[Table, Cells],
        texts: Sequence[str],
        ledger: Ledger,
    ) -> None:
        self._rows, self._cells, self._ledger = rows, cells, ledger
        self.columns: dict[tuple[Table, Column], Size] = {}
        for table in rows:
            has_a_row_each = not table.is_long or len(set(rows[table].values())) == len(rows[table])
            for column in table.having("size", "step", "base", "skip") * has_a_row_each:
                if size := _size_in(column):
                    self.columns[table, column] = size
        self._stated = [size for text in texts for size in sizes_stated(text)]
        if any(map(_SINGLE.search, texts)):
            # Elsewhere, a pair is simply what is made.
            self._stated.append(Size("pair", PIECE, 2))
        # In a list headed "Pack", each product is a pack, and so a pack is one piece unless it has a size.
        headings = (column.title.casefold() for table in rows for column in table.having("product"))
        sized = {
            size.outer for (_, column), size in self.columns.items() if size.outer in column.title.casefold()
        }
        self._sold_as = set(filter(is_pack, headings)) - sized - {size.outer for size in self._stated}
        self._figures: dict[tuple[Table, Column], dict[Item, float]] = {}
        self._known: dict[tuple[str, str, Item], float] = {}
        # The columns that a conversion has drawn on, and the packs whose time is spent once for each lot.
        self.used: set[tuple[Table, Column]] = set()
        self.once_for_a_lot: set[str] = set()

    def known_as(self, noun: str) -> str:
        """Return PIECE for a word such as "bottle", unless the files say how many pieces it holds."""
        holds_pieces = any(
            size.outer == noun and not is_unit(size.inner) for size in (*self.columns.values(), *self._stated)
        )
        if noun in self._sold_as:
            return PIECE
        if noun in ("", "gross") or is_pack(noun) or is_unit(noun) or holds_pieces:
            return noun
        return PIECE

    def inner_of(self, noun: str) -> str:
        """Return what the files give the size of a pack in, or nothing."""
        sizes = (*self.columns.values(), *self._stated)
        return next((self.known_as(size.inner) for size in sizes if size.outer == noun), "")

    def partner_of(self, noun: str) -> str:
        """Return the noun that a column relates this one to, as a weight relates a kilogram to a piece."""
        for size in self.columns.values():
            if size.outer == noun:
                return self.known_as(size.inner)
            if is_unit(noun) and is_unit(size.inner) and ratio(size.inner, noun) and size.outer != BATCH:
                return self.known_as(size.outer)
        return ""

    def usual(self, noun: str, wanted: str) -> float:
        """Return how many of the wanted noun one of the other is for a typical product, or 0."""
        items = [item for rows in list(self._rows.values())[:1] for item in list(rows.values())[:20]]
        return median([self.given(noun, wanted, item)[0] for item in items] or [0.0])

    def of(self, noun: str, wanted: str, item: "Item", place: str) -> float:
        """Return how many of the wanted noun one of the other is. `place` names the column that needs it."""
        if (noun, wanted, item) not in self._known:
            size, columns = self.given(noun, wanted, item)
            for table, column in set(columns) - self.used:
                self.used.add((table, column))
                guess = f"Figures per {noun} were converted to figures per {wanted}, by {column.title}."
                self._ledger.guesses.append(guess)
            self._known[noun, wanted, item] = size or self._missing(noun, wanted, item, place)
        return self._known[noun, wanted, item]

    def given(self, noun: str, wanted: str, item: "Item") -> tuple[float, list[tuple[Table, Column]]]:
        """Return the size as far as the files give it, or else 0, and the columns that it follows from."""
        links: list[tuple[Size, list[tuple[Table, Column]]]] = [
            (size._replace(amount=self._figures_of(placed).get(item, 0.0)), [placed])
            for placed, size in self.columns.items()
        ]
        links += [(size, []) for size in (*self._stated, *_ALWAYS)]
        reached: list[tuple[str, float, list[tuple[Table, Column]]]] = [(noun, 1.0, [])]
        for own, count, path in reached:
            if factor := _between(own, wanted):
                return count * factor, path
            for size, placed in links:
                outer, inner = self.known_as(size.outer), self.known_as(size.inner)
                for start, end, power in ((outer, inner, 1), (inner, outer, -1)):
                    is_new = all(end != earlier for earlier, _, _ in reached)
                    if size.amount > 0 and is_new and (factor := _between(own, start)):
                        reached.append((end, count * factor * size.amount**power, path + placed))
        return 0.0, []

    def _figures_of(self, placed: tuple[Table, Column]) -> dict["Item", float]:
        if placed not in self._figures:
            table, column = placed
            found = {item: self._cells[table].size(row, column) for row, item in self._rows[table].items()}
            self._figures[placed] = {item: size for item, size in found.items() if size > 0}
        return self._figures[placed]

    def _missing(self, noun: str, wanted: str, item: "Item", place: str) -> float:
        """Ask for a size that no column has. One that a column has only for other products is 1."""
        for (table, column), size in self.columns.items():
            if (
                size.outer in (noun, wanted)
                and column.meaning != "skip"
                and item not in self._figures_of((table, column))
            ):
                self._ledger.warnings.append(
                    f"{table.column_name(column)} is empty for {item.name}, and taken as 1."
                )
                return 1.0
        outer, inner = noun, wanted
        if not is_pack(noun) and (is_pack(wanted) or wanted == PIECE):
            outer, inner = wanted, noun
        options = {_SAME: f"Here a {outer} and a {inner} are the same"}
        if outer == noun == BATCH:
            options = {_ONCE: "A batch is the whole lot, however large"} | options
        candidates = {
            column.title: (table, column)
            for table in self._rows
            for column in table.having("skip", "step", "size")
            if not (table.is_long or (column.reasons[:1] and column.meaning == "skip"))
            and self._figures_of((table, column))
        }
        options = {title: f"As many as {title} says" for title in candidates} | options
        options |= {size: plain(float(size)) for size in _USUAL_SIZES}
        text = f"{place} goes by the {noun}, and other figures by the {wanted}. "
        text += f"What is the size of one {outer}, counted by the {inner}?"
        answer = self._ledger.ask("", f"size of {outer}", text, options, reach=WHOLE_COLUMN, is_free=True)
        if answer == _ONCE:
            self.once_for_a_lot.add(noun)
        if answer in (_SAME, _ONCE):
            return 1.0
        if answer in candidates:
            self.used.add(candidates[answer])
            count = self._figures_of(candidates[answer]).get(item, 1.0)
        elif answer.replace(".", "", 1).isdecimal() and float(answer):
            count = float(answer)
        else:
            fault = f"The size of one {outer} must be a number above 0, not '{answer}'."
            self._ledger.obstacles += [fault] * (fault not in self._ledger.obstacles)
            return 1.0
        return count if outer == noun else 1 / count


def _between(noun: str, other: str) -> float:
    """Return how many of the other noun one is without any size, as with a tonne and a kilogram, or 0."""
    if is_unit(noun) and is_unit(other):
        return ratio(noun, other) or 0.0
    return float(noun == other)


def _size_in(column: Column) -> Size | None:
    heading = column.heading
    if heading.currency or heading.is_percent or heading.is_timed or heading.span:
        return None
    if column.meaning == "skip" and (column.is_chosen or not heading.has("measure", "aside", "lot", "pack")):
        return None
    size = size_headed(heading.text)
    if column.meaning in ("step", "base") and heading.has("lot", "base") and not heading.has("pack"):
        return Size(BATCH, size.inner if size else PIECE)
    if not size and column.meaning in ("step", "size"):
        return Size("pack", PIECE)
    return size
