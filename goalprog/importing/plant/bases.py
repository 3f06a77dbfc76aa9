"""Bringing all figures of a product to the unit in which it is planned.

Money, work and amounts may each be for a piece, a pack or a weight. What the files state is converted where
they give the size. The user is asked where they do not, and where a figure could be for either.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from statistics import median
from typing import TYPE_CHECKING

from goalprog.figures import plain
from goalprog.importing.headings import heading_of
from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.measures import (
    BATCH,
    PIECE,
    is_pack,
    is_unit,
    noun_after_per,
    noun_counted,
)
from goalprog.importing.plant.cells import Cells
from goalprog.importing.plant.column_measures import (
    AMOUNT,
    MONEY,
    ROLES,
    WORK,
    count_for,
    noun_for,
    unit_column,
)
from goalprog.importing.plant.remarks import noun_kept_whole
from goalprog.importing.plant.sizes import Sizes
from goalprog.importing.plant.totals import volumes_of_totals
from goalprog.importing.survey.blocks import ROWS_SAMPLED
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import ratio
from goalprog.reading.sheet import few_of

if TYPE_CHECKING:
    from goalprog.importing.plant.items import Item

Placed = tuple[Table, Column]
# An hour of work that earns less than this suggests that its time is for many pieces.
_LEAST_FOR_AN_HOUR = 5


class Bases:
    """What each column's figures are for, and the factors that bring them to the planned unit."""

    def __init__(
        self,
        rows: Mapping[Table, Mapping[int, "Item"]],
        cells: Mapping[Table, Cells],
        remarks: Sequence[str],
        ledger: Ledger,
    ) -> None:
        self._rows, self._cells, self._ledger = rows, cells, ledger
        self._columns = [(table, column) for table in rows for column in table.having(*ROLES)]
        self.sizes = Sizes(rows, cells, [*(column.title for _, column in self._columns), *remarks], ledger)
        # An order book has its own units, and its own questions about them.
        self.has_orders = any(table.kind == "orders" for table in cells)
        self._counts = {
            placed: count_for(*placed, cells[placed[0]].titles, ledger) for placed in self._columns
        }
        self._nouns = {placed: self._noun_of(*placed) for placed in self._columns}
        self._units = {placed: units for placed in self._columns if (units := unit_column(*placed))}
        self._loosen_units()
        self.unit = self._settle_nouns()
        # For each column of totals, the column with the amounts that they are for.
        self._volumes: dict[Placed, Column] = {}
        if not self.has_orders:
            self._settle_counts()
            self._volumes = volumes_of_totals(rows, ledger)
        # The columns whose factor is the same on every row, as nearly all of a long table's are.
        self._fixed = {
            (placed[0], placed[1].place): count
            for placed, count in self._counts.items()
            if self._nouns[placed] in ("", self.unit) and placed not in self._units | self._volumes
        }
        self.whole = self.sizes.known_as(next(filter(None, map(noun_kept_whole, remarks)), ""))

    def units_in(self, table: Table, row: int, column: Column) -> float:
        """Return how many planned units a cell's figure is for. For an amount, how many one of it is."""
        if fixed := self._fixed.get((table, column.place)):
            return fixed
        if column.meaning not in ROLES:
            return column.heading.count
        placed = table, column
        count, noun = self._counts.get(placed, column.heading.count), self._nouns.get(placed, "")
        if self._units and placed in self._units:
            written = f"per {table.text(row, self._units[placed]).casefold().removeprefix('per ')}"
            count, noun = heading_of(written).count, self.sizes.known_as(noun_after_per(written)) or noun
        if self._volumes and placed in self._volumes:
            return self._cells[table].size(row, self._volumes[placed]) or 1.0
        if not noun or noun == self.unit:
            return count
        name = table.column_name(column)
        return count * self.sizes.of(noun, self.unit, self._rows[table][row], name)

    @property
    def works_in_batches(self) -> bool:
        """Whether figures are for a batch of a fixed size, rather than for a lot of any."""
        return BATCH in self._nouns.values() and BATCH not in self.sizes.once_for_a_lot

    def is_for_a_lot(self, table: Table, column: Column) -> bool:
        """Return whether a time is for a whole lot, however large that is."""
        return self._nouns.get((table, column)) in self.sizes.once_for_a_lot

    def _noun_of(self, table: Table, column: Column) -> str:
        noun = noun_for(table, column, self._cells[table].titles)
        if self.has_orders and (noun != BATCH or ROLES[column.meaning] != WORK):
            return ""
        return self.sizes.known_as(noun)

    def _stated(self, *roles: str) -> list[str]:
        """Return the nouns that the columns of these roles state, the commonest first."""
        nouns = [noun for (_, column), noun in self._nouns.items() if noun and ROLES[column.meaning] in roles]
        return sorted(dict.fromkeys(nouns), key=lambda noun: -nouns.count(noun))

    def _loosen_units(self) -> None:
        """Beside a demand in cases whose size nothing gives, a "unit price" is that of a case."""
        pieces = [placed for placed, noun in self._nouns.items() if noun == PIECE]
        is_vague = all(
            "unit" in column.title.casefold() and ROLES[column.meaning] == MONEY for _, column in pieces
        )
        counted = [noun for noun in self._stated(AMOUNT) if not self.sizes.usual(noun, PIECE)]
        if is_vague and self._stated(MONEY) == [PIECE] and counted:
            self._nouns |= dict.fromkeys(pieces, "")

    def _settle_nouns(self) -> str:
        """Give each column that states no noun one, and return the noun that is planned in."""
        stated = self._stated(AMOUNT) + self._stated(WORK) + self._stated(MONEY)
        # A pack that only the work is for says nothing of how the product is sold.
        made_in = {noun for noun in stated if is_pack(noun) and noun not in self._stated(MONEY, AMOUNT)}
        sold_in = list(dict.fromkeys(noun for noun in stated if noun not in made_in))
        sold_in = sold_in or [self.sizes.inner_of(noun) or PIECE for noun in stated[:1]] or [PIECE]
        open_columns = []
        stated_costs = [
            placed for placed in self._columns if placed[1].meaning == "cost" and self._nouns[placed]
        ]
        own_nouns = {
            role: [noun for noun in self._stated(role) if noun not in made_in]
            for role in (MONEY, WORK, AMOUNT)
        }
        # What a machine's output counts says little of the other work.
        of_rates = {noun for (_, column), noun in self._nouns.items() if column.meaning == "rate"}
        of_rates -= {noun for (_, column), noun in self._nouns.items() if column.meaning in ("time", "use")}
        own_nouns[WORK] = [noun for noun in own_nouns[WORK] if noun not in of_rates]
        for placed in self._columns:
            if self._nouns[placed]:
                continue
            own = own_nouns[ROLES[placed[1].meaning]]
            if placed[1].meaning == "cost" and len(sold_in) > 1:
                # Where the price is for a litre and the demand in bottles, a cost may be for either.
                own = [self._nouns[other] for other in stated_costs if self._nouns[other] not in made_in]
                own = list(dict.fromkeys(own))
            if len(own) == 1 and not self._is_far_below_the_price(placed, own[0]):
                self._nouns[placed] = own[0]
            elif placed not in self._units:
                open_columns.append(placed)
        noun = sold_in[0]
        if open_columns and sold_in != [PIECE] and not self.has_orders:
            noun = self._asked_noun(open_columns, sold_in)
        self._nouns |= dict.fromkeys(open_columns, noun)
        return next(iter(self._stated(AMOUNT)), noun)

    def _asked_noun(self, columns: Sequence[Placed], nouns: list[str]) -> str:
        """Return what the figures are for that do not say so. That is the only noun in sight, if any."""
        if len(nouns) == 1:
            noun, inner = nouns[0], self.sizes.partner_of(nouns[0])
            is_sold_so = noun in self._stated(MONEY) and noun in self._stated(AMOUNT)
            is_cheap = any(self._is_far_below_the_price(placed, noun) for placed in columns)
            if is_cheap or (inner and is_unit(noun)):
                nouns = [inner or PIECE, noun]
            elif inner:
                nouns = [noun, inner]
            if len(nouns) == 1 or (is_sold_so and not is_cheap):
                return noun
        elif PIECE in nouns and not self._stated(AMOUNT):
            nouns = [PIECE, *nouns]
        named = next(placed for placed, noun in self._nouns.items() if noun in nouns and noun != PIECE)
        titles = few_of(list(dict.fromkeys(column.title for _, column in columns)))
        text = f"{named[0].column_name(named[1])} goes by the {self._nouns[named]}. And {titles}?"
        options = {noun: f"By the {noun}" for noun in nouns}
        return self._ledger.ask("", "counted by", text, options, reach=WHOLE_COLUMN)

    def _is_far_below_the_price(self, placed: Placed, noun: str) -> bool:
        """Return whether all costs would stay below the price of a pack even if they were for each piece."""
        size = self.sizes.usual(noun, PIECE)
        if placed[1].meaning != "cost" or not is_pack(noun) or size <= 1:
            return False
        prices = self._typical(other for other in self._columns if other[1].meaning == "price")
        costs = sum(self._typical([other]) for other in self._columns if other[1].meaning == "cost")
        return 0 < costs * size < prices

    def _typical(self, columns: Iterable[Placed]) -> float:
        """Return the median of the first figures of some columns, with times in hours."""
        numbers = []
        for table, column in columns:
            for row in table.rows("entry")[:ROWS_SAMPLED]:
                if (figure := self._cells[table].figure(row, column)) and figure.number > 0:
                    factor = ratio(figure.unit, "hour") if column.meaning == "time" else 1
                    numbers.append(figure.number * (factor or math.nan))
        return median(numbers or [0.0])

    def _names_what_it_counts(self, column: Column) -> bool:
        """Return whether an amount names a known noun. An unknown word may itself mean "thousands"."""
        noun = noun_counted(column.title)
        is_shared = any(other.heading.per == noun for _, other in self._columns)
        return bool(noun) and (noun == PIECE or is_pack(noun) or is_unit(noun) or is_shared)

    def _settle_counts(self) -> None:
        """Beside a price for 1,000, a small demand or a long time that states no count may be for as many."""
        earnings = [placed for placed in self._columns if placed[1].meaning in ("price", "income")]
        count = max((self._counts[placed] for placed in earnings), default=1.0)
        if count < 100:
            return
        bare = [
            (table, column)
            for table, column in self._columns
            if self._counts[table, column] == 1
            and not (column.heading.per or table.having("base", "unit") or column.meaning == "rate")
        ]
        amounts = [placed for placed in bare if ROLES[placed[1].meaning] == AMOUNT]
        amounts = [placed for placed in amounts if not self._names_what_it_counts(placed[1])]
        work = [placed for placed in bare if ROLES[placed[1].meaning] == WORK]
        is_few = (
            0 < self._typical(placed for placed in amounts if placed[1].meaning == "max") < count**2 / 200
        )
        hours = self._typical(
            placed for placed in work if placed[1].meaning == "time" and placed[1].heading.unit
        )
        is_slow = self._typical(earnings) / count < _LEAST_FOR_AN_HOUR * hours
        if not (is_few or is_slow):
            return
        meant = {f"{count:g}": amounts + work, "amounts": amounts, "work": work, PIECE: []}
        options = {f"{count:g}": f"By the {plain(count)} too", PIECE: "By the piece"}
        if amounts and work:
            options |= {"amounts": f"Only the amounts by the {plain(count)}"}
            options |= {"work": f"Only the times and materials by the {plain(count)}"}
            likeliest = {(True, False): "amounts", (False, True): "work"}.get((is_few, is_slow and True))
            options = {key: options[key] for key in (likeliest if hours else None, *options) if key}
        titles = few_of([column.title for _, column in amounts + work])
        text = f"{earnings[0][1].title} is for {plain(count)} pieces. And {titles}?"
        answer = self._ledger.ask("", "counted by", text, options, reach=WHOLE_COLUMN, key="?countedbycount")
        self._counts |= dict.fromkeys(meant[answer], count)
