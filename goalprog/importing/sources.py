"""The sheets of a user's files, and the blocks on them that may be tables."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from goalprog.importing.description import Area, area_named
from goalprog.importing.ledger import RANGE, Ledger
from goalprog.importing.names import loosely
from goalprog.importing.survey.blocks import Block, block_from, part_of, pointed_block
from goalprog.importing.survey.cutting import blocks_of
from goalprog.importing.survey.footers import split_at_foot
from goalprog.reading.sheet import Sheet


@dataclass(frozen=True)
class Found:
    """A block with the source that it lies on."""

    block: Block
    source: "Source"
    # What choices about it are kept under, and what the command's flag calls it.
    key: str
    flag: str
    is_pointed_at: bool = False
    # By place, what a column is about where its links to other blocks say more than its heading.
    topics: Mapping[int, frozenset[str]] = field(default_factory=dict)
    # The headings of the columns that only say which row of another block holds for each product.
    links: frozenset[str] = frozenset()


@dataclass(frozen=True, eq=False)
class Source:
    """One sheet of a workbook, or one text file."""

    # The name of the sheet, or else of its file.
    title: str
    # How a message names it. It is empty if there is no other.
    name: str
    sheet: Sheet
    # What choices about it are kept under. It is the same for next week's file.
    scope: str = ""
    # The name of its file, if there are several.
    file: str = ""

    @property
    def key(self) -> str:
        """The key of the choice of its row of headings."""
        return f"headings of {self.name}"

    def range_key(self, area: Area) -> str:
        """Return the key of the choice that says what an area holds. An empty choice takes that back."""
        return f"{RANGE}{self.title}!{area}"

    def blocks(self, ledger: Ledger, is_whole: bool = False) -> list[Found]:
        """Return the areas that the user has pointed at, and the blocks that the rest of the sheet makes."""
        areas = self._pointed_areas(ledger)
        heading_row = ledger.choices.get(self.key, "")
        sheet = self.sheet
        if is_whole or areas:
            sheet = sheet.whole
        pointed = [
            Found(block, self, key, key, is_pointed_at=True)
            for key, area in areas.items()
            if (block := pointed_block(sheet, *area))
        ]
        if areas:
            blocks = _blocks_in(_without(sheet, list(areas.values())))
        elif heading_row.isdigit() and int(heading_row) < len(sheet.rows):
            ledger.heed(self.key, heading_row)
            blocks = [block_from(sheet, int(heading_row))]
        elif is_whole and self.sheet.read_whole:
            blocks = self._whole
        else:
            blocks = self._glance
        return pointed + [self._found(block, number) for number, block in enumerate(blocks, start=1)]

    def _found(self, block: Block, number: int) -> Found:
        name = self.name or "table"
        if number == 1:
            return Found(block, self, f"table {self.scope}", name)
        return Found(block, self, f"table {self.scope}#{number}", f"{name} part {number}")

    def _pointed_areas(self, ledger: Ledger) -> dict[str, Area]:
        areas = {}
        for key, way in ledger.choices.items():
            if not key.startswith(RANGE) or not way:
                continue
            title, _, cells = key.removeprefix(RANGE).rpartition("!")
            is_here = loosely(title) == loosely(self.title) or _undated(title) == self.scope or not self.name
            if is_here and (area := area_named(cells)):
                areas[key] = area
        return areas

    @cached_property
    def _glance(self) -> list[Block]:
        return _blocks_in(self.sheet)

    @cached_property
    def _whole(self) -> list[Block]:
        return _blocks_in(self.sheet.whole)


def with_scopes(sources: Sequence[Source]) -> list[Source]:
    """Return the sources, each with its title as its scope, less the numbers that next week will change."""
    alike = Counter(_undated(source.title) for source in sources)
    same = Counter(loosely(source.title) for source in sources)
    scoped = []
    for source in sources:
        scope = _undated(source.title)
        if same[loosely(source.title)] > 1:
            scope = loosely(source.name)
        elif alike[scope] > 1:
            scope = loosely(source.title)
        scoped.append(replace(source, scope=scope))
    return scoped


def _blocks_in(sheet: Sheet) -> list[Block]:
    return [part for block in blocks_of(sheet) for part in split_at_foot(block)]


def _undated(title: str) -> str:
    return re.sub(r"[\d.,]", "", loosely(title))


def _without(sheet: Sheet, areas: Sequence[Area]) -> Sheet:
    """Return the sheet without the cells of these areas."""
    rows = []
    for number, cells in zip(sheet.row_numbers, sheet.rows, strict=True):
        kept = list(cells)
        for area in areas:
            if area.first_row <= number <= area.last_row:
                for place, column in enumerate(sheet.column_numbers):
                    if area.first_column <= column <= area.last_column:
                        kept[place] = ""
        rows.append(kept)
    return part_of(replace(sheet, rows=rows), range(len(rows)))
