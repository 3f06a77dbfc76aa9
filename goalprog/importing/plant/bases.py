"""Bringing all figures of a product to the unit in which it is planned.

Money, work and amounts may each be for a piece, a pack or a weight. What the files state is converted where
they give the size. The user is asked where they do not, and where a figure could be for either.
"""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from statistics import median
from typing import TYPE_CHECKING

from goalprog.figures import plain
from goalprog.importing.headings import BATCH_MACHINE, Heading, heading_of
from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.measures import (
    BATCH,
    PIECE,
    THOUSAND,
    is_pack,
    is_unit,
    money_scale,
    noun_after_per,
    noun_counted,
    noun_of,
    says_thousands,
    sizes_stated,
)
from goalprog.importing.plant.cells import Cells
from goalprog.importing.plant.remarks import noun_kept_whole
from goalprog.importing.plant.sizes import Sizes
from goalprog.importing.survey.blocks import ROWS_SAMPLED
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import folded, ratio
from goalprog.reading.sheet import few_of

if TYPE_CHECKING:
    from goalprog.importing.plant.items import Item

Placed = tuple[Table, Column]
MONEY, WORK, AMOUNT = "money", "work", "amount"
ROLES = {
    **dict.fromkeys(("income", "price", "cost"), MONEY),
    **dict.fromkeys(("time", "rate", "use", "quantity"), WORK),
    **dict.fromkeys(("min", "max", "min lot"), AMOUNT),
}
_TOPICS = {
    MONEY: ("price", "cost", "income"),
    WORK: ("time", "rate", "recipe", "material", "usage"),
    AMOUNT: ("demand", "order", "max", "min"),
}
_LONGEST_TITLE = 12
# An hour of work that earns less than this suggests that its time is for many pieces.
_LEAST_FOR_AN_HOUR = 5
_NUMBER_IN_BRACKETS = re.compile(r"[(\[] ?x? ?(10|12|100) ?(?:s|pcs)?[)\]]")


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
        self._has_orders = any(table.kind == "orders" for table in cells)
        self._counts = {placed: self._count_of(*placed) for placed in self._columns}
        self._nouns = {placed: self._noun_of(*placed) for placed in self._columns}
        self._units = {placed: units for placed in self._columns if (units := _unit_column(*placed))}
        self.unit = self._settle_nouns()
        if not self._has_orders:
            self._settle_counts()
        self.whole = self.sizes.known_as(next(filter(None, map(noun_kept_whole, remarks)), ""))

    def units_in(self, table: Table, row: int, column: Column) -> float:
        """Return how many planned units a cell's figure is for. For an amount, how many one of it is."""
        placed = table, column
        count, noun = self._counts.get(placed, column.heading.count), self._nouns.get(placed, "")
        if self._units and placed in self._units:
            written = f"per {table.text(row, self._units[placed]).casefold().removeprefix('per ')}"
            count, noun = heading_of(written).count, self.sizes.known_as(noun_after_per(written)) or noun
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

    def _count_of(self, table: Table, column: Column) -> float:
        """Return the number of things that a figure is for. A bare number in a heading is a question."""
        heading, role = column.heading, ROLES[column.meaning]
        texts = [heading.text, heading.above]
        if role == AMOUNT or column.meaning == "rate":
            titles = [title.text for title in _titles_for(table, role) if not sizes_stated(title.text)]
            titles = [title for title in titles if not heading_of(title).has(*_TOPICS[MONEY])]
            if any(map(says_thousands, texts + titles * (role == AMOUNT))):
                return THOUSAND
            return heading.count if column.meaning == "rate" else 1.0
        if heading.count != 1:
            return heading.count
        bare = _NUMBER_IN_BRACKETS.search(folded(heading.text))
        is_scaled = money_scale(" ".join(texts)) == THOUSAND
        if not bare and (is_scaled or not any(map(says_thousands, texts))):
            is_single = heading.per or (column.meaning == "cost" and heading.has("lot"))
            if is_single or role != MONEY:
                return 1.0
            return next((title.count for title in table.titles if title.has(*_TOPICS[MONEY])), 1.0)
        count = float(bare[1]) if bare else THOUSAND
        options = {
            "per": f"The figure is for {plain(count)} pieces",
            "times": f"The figure is for one piece, and counts in {plain(count)}s",
            "nothing": "Nothing: take the figure as it is written",
        }
        text = f"{table.column_name(column)}: what does the {plain(count)} mean?"
        answer = self._ledger.ask("", f"meaning of {count:g}", text, options, reach=WHOLE_COLUMN)
        return {"per": count, "times": 1 / count, "nothing": 1.0}[answer]

    def _noun_of(self, table: Table, column: Column) -> str:
        heading, role = column.heading, ROLES[column.meaning]
        titles = _titles_for(table, role)
        if role == AMOUNT or column.meaning == "rate":
            texts = [heading.text, heading.above, *(title.text for title in titles if _is_label(title))]
            # "Max jars" counts what a price or a time is for.
            spoken_of = {other.heading.per for _, other in self._columns}
            spoken_of |= {size.inner for size in self.sizes.columns.values()}
            plurals = (noun_of(word) for word in folded(heading.text).split() if word.endswith("s"))
            nouns = [*map(noun_counted, texts), *(noun for noun in plurals if noun in spoken_of)]
        elif role == WORK and table.having("base"):
            return ""
        else:
            nouns = [heading.per, _noun_in_name(column), *(title.per for title in titles)]
            if heading.count != 1 and not heading.per:
                nouns = []
        noun = next(filter(None, nouns), "")
        if self._has_orders and (noun != BATCH or role != WORK):
            return ""
        return self.sizes.known_as(noun)

    def _stated(self, *roles: str) -> list[str]:
        """Return the nouns that the columns of these roles state, the commonest first."""
        nouns = [noun for (_, column), noun in self._nouns.items() if noun and ROLES[column.meaning] in roles]
        return sorted(dict.fromkeys(nouns), key=lambda noun: -nouns.count(noun))

    def _settle_nouns(self) -> str:
        """Give each column that states no noun one, and return the noun that is planned in."""
        stated = self._stated(AMOUNT) + self._stated(WORK) + self._stated(MONEY)
        # A batch that only the work is for says nothing of how the product is sold.
        of_work = [noun for noun in stated if is_pack(noun) and noun not in self._stated(MONEY, AMOUNT)]
        made_in = {noun for noun in of_work if noun == BATCH or self.sizes.inner_of(noun)}
        sold_in = list(dict.fromkeys(noun for noun in stated if noun not in made_in))
        sold_in = sold_in or [self.sizes.inner_of(noun) or PIECE for noun in stated[:1]] or [PIECE]
        open_columns = []
        own_nouns = {role: [noun for noun in self._stated(role) if noun not in made_in] for role in _TOPICS}
        # What a machine's output counts says little of the other work.
        of_rates = {noun for (_, column), noun in self._nouns.items() if column.meaning == "rate"}
        of_rates -= {noun for (_, column), noun in self._nouns.items() if column.meaning in ("time", "use")}
        own_nouns[WORK] = [noun for noun in own_nouns[WORK] if noun not in of_rates]
        for placed in self._columns:
            if self._nouns[placed]:
                continue
            own = own_nouns[ROLES[placed[1].meaning]]
            if len(own) == 1 and not self._is_far_below_the_price(placed, own[0]):
                self._nouns[placed] = own[0]
            elif placed not in self._units:
                open_columns.append(placed)
        noun = sold_in[0]
        if open_columns and sold_in != [PIECE] and not self._has_orders:
            noun = self._asked_noun(open_columns, sold_in, of_work)
        self._nouns |= dict.fromkeys(open_columns, noun)
        return next(iter(self._stated(AMOUNT)), noun)

    def _asked_noun(self, columns: Sequence[Placed], nouns: list[str], of_work: Sequence[str]) -> str:
        """Return what the figures are for that do not say so. That is the only noun in sight, if any."""
        if len(nouns) == 1:
            noun, inner = nouns[0], self.sizes.partner_of(nouns[0])
            is_sold_so = noun in self._stated(MONEY) and noun in self._stated(AMOUNT)
            is_cheap = any(self._is_far_below_the_price(placed, noun) for placed in columns)
            if noun in of_work or is_cheap or (inner and is_unit(noun)):
                nouns = [inner or PIECE, noun]
            elif inner:
                nouns = [noun, inner]
            if len(nouns) == 1 or (is_sold_so and not is_cheap):
                return noun
        elif PIECE in nouns and not self._stated(AMOUNT):
            nouns = [PIECE, *nouns]
        named = next(placed for placed, noun in self._nouns.items() if noun in nouns and noun != PIECE)
        titles = few_of([column.title for _, column in columns])
        text = f"{named[0].column_name(named[1])} goes by the {self._nouns[named]}. What does {titles} go by?"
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
        amounts = [placed for placed in amounts if not noun_counted(placed[1].title)]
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
        text = f"{earnings[0][1].title} is for {plain(count)} pieces. What does {titles} go by?"
        answer = self._ledger.ask("", "counted by", text, options, reach=WHOLE_COLUMN, key="?countedbycount")
        self._counts |= dict.fromkeys(meant[answer], count)


def _titles_for(table: Table, role: str) -> list[Heading]:
    """Return the titles that speak of this role, or of all figures alike."""
    titles = []
    for title in table.titles:
        roles = {own for own, topics in _TOPICS.items() if title.has(*topics)}
        if title.is_timed or (title.unit not in ("", "pcs") and title.per):
            roles.add(WORK)
        is_a_size = any(map(str.isdigit, title.text)) and title.count == 1 and bool(title.per)
        if (role in roles or not roles) and len(title.text.split()) <= _LONGEST_TITLE and not is_a_size:
            titles.append(title)
    return titles


def _is_label(title: Heading) -> bool:
    """Return whether a title is like "Sales (dozens)" or "Cases per hour", and not the name of a firm."""
    return title.has(*_TOPICS[AMOUNT]) or title.is_of_outputs


def _noun_in_name(column: Column) -> str:
    """Return the noun in "Case price", "Unit cost" or "Batch time". A "Box cost" may be that of the box."""
    text = BATCH_MACHINE.sub("", column.heading.text)
    if ROLES[column.meaning] == WORK:
        return BATCH * heading_of(text).has("lot")
    first, *others = [*folded(text).split(), ""]
    noun = noun_of(first)
    is_named = heading_of(others[0]).has(*_TOPICS[MONEY]) if others else False
    if is_named and (first in ("unit", "piece") or (is_pack(noun) and column.meaning != "cost")):
        return noun
    return ""


def _unit_column(table: Table, column: Column) -> Column | None:
    """Return the column that says row by row what a price is for, such as "per 100" or "case"."""
    if ROLES[column.meaning] != MONEY or table.is_long or column.heading.per or column.heading.count != 1:
        return None
    for units in table.having("unit"):
        is_headed_so = units.heading.has("price_base", "price") or units.heading.topics <= {"per", "filler"}
        if is_headed_so and units.heading.text and (column.meaning != "cost" or units.place > column.place):
            return units
    return None
