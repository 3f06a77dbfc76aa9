"""The open lines of the order books: what is still to be made, of which product, and under which name."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from goalprog.importing.headings import IN_THOUSANDS, heading_of
from goalprog.importing.ledger import Ledger
from goalprog.importing.plant.cells import Cells
from goalprog.importing.plant.items import Item
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.week.statuses import FIRM, QUOTE, Statuses, status_in
from goalprog.reading.rough_numbers import size_of
from goalprog.reading.sheet import Cell, few_of, text_of
from goalprog.tables.text import free_name

_MOST_NAMED = 20
_PARTLY = {"rest": "Only the rest", "all": "All, since the machines still have it to do"}
_OF_WHOLE_ORDER = ("order", "customer", "due", "due time", "release", "status", "taxed")


@dataclass(eq=False)
class Line:
    """One open line of an order book."""

    table: Table
    cells: Cells
    row: int
    number: str
    # What was ordered, and what is still to be made. A text is a cell that cannot be read.
    ordered: float | str
    quantity: float | str
    is_quote: bool
    item: Item | None = None
    # How many of the product's own units one unit of the book is.
    unit_size: float = 1.0
    # What one unit of the line's currency is worth in the plant's.
    exchange_rate: float = 1.0
    # The share of its quantity that is paid for. The rest is free of charge.
    paid_share: float = 1.0
    # The first row of its order, if the book states the order's number, customer and dates only there.
    first_row: int | None = None
    # The column with its quantity, if the book has one for each product.
    product_column: Column | None = None

    def cell(self, column: Column) -> Cell:
        """Return what the line has in a column."""
        cell = self.table.sheet.rows[self.row][column.place]
        if cell == "" and self.first_row and column.meaning in _OF_WHOLE_ORDER:
            return self.table.sheet.rows[self.first_row][column.place]
        return cell

    def text(self, meaning: str) -> str:
        """Return the first text that the line has in a column of this meaning, or ""."""
        return next(filter(None, self.texts(meaning)), "")

    def texts(self, meaning: str) -> list[str]:
        """Return what the line has in each column of this meaning."""
        if meaning == "product" and self.product_column:
            return [self.table.text(0, self.product_column)]
        return [text_of(self.cell(column)) for column in self.table.having(meaning)]

    def figure(self, meaning: str) -> float | str | None:
        """Return the line's number in the first column of this meaning, or None if there is none."""
        columns = self.table.having(meaning)
        if meaning == "quantity" and self.product_column:
            columns = [self.product_column]
        for column in columns[:1]:
            if figure := self.cells.figure(self.row, column):
                return figure.value
        return None

    @property
    def is_negative(self) -> bool:
        """Whether it takes something back, as an amendment or a return does."""
        return all(not isinstance(amount, str) and amount < 0 for amount in (self.ordered, self.quantity))

    @property
    def label(self) -> str:
        """How a message names the line."""
        return self.number or f"row {self.table.sheet.row_numbers[self.row]}"


def open_lines(table: Table, cells: Cells, statuses: Statuses, ledger: Ledger) -> list[Line]:
    """Return the lines of an order book that are still to be made, and name the others as left out."""
    lines = []
    left_out: dict[str, list[str]] = defaultdict(list)
    for line in _all_lines(table, cells, statuses, ledger):
        texts = line.texts("status")
        status, words = FIRM, ""
        # The status of a line that has all gone out is worth no question.
        if not _has_all_gone(line) or (texts and all(map(status_in, texts))):
            status, words = statuses.of(line.row, texts)
        if status not in (FIRM, QUOTE):
            left_out[f"the status is '{words}'"].append(line.label)
        elif cause := _read_quantity(line, ledger):
            left_out[cause].append(line.label)
        else:
            line.is_quote = status == QUOTE
            lines.append(line)
    if statuses.explained:
        meanings = ", ".join(f"{code} is '{words}'" for code, words in sorted(statuses.explained.items()))
        ledger.guesses.append(f"The statuses were read as the files explain them: {meanings}.")
    for cause, labels in left_out.items():
        ledger.left_out.append(table.within(f"Orders {listed_lines(labels)}: {cause}."))
    if table.having("delivered") and table.having("quantity") and not table.having("remaining"):
        terms = (table.having(meaning)[0].heading.text for meaning in ("quantity", "delivered"))
        ledger.guesses.append(f"{table.name}: what is still to be made is {' less '.join(terms)}.")
    return lines


def _all_lines(table: Table, cells: Cells, statuses: Statuses, ledger: Ledger) -> Iterator[Line]:
    """Yield a line for each entry, or for each of its products where those run across the columns."""
    first_row = None
    for row, kind in table.row_kinds.items():
        filled = [cell for cell in table.sheet.rows[row] if cell != ""]
        is_title = len(filled) == 1 and statuses.begin_section(text_of(filled[0]))
        if is_title or kind != "entry":
            continue
        if len(filled) == 1 and " " in text_of(filled[0]) and table.having("quantity", "remaining"):
            ledger.left_out.append(f"{table.row_name(row)}: it is a title or a remark.")
            continue
        line = Line(table, cells, row, "", 1.0, 1.0, is_quote=False)
        is_sum = heading_of(table.label(row)).has("total") and not line.text("due")
        if line.text("order"):
            first_row = row
        elif not line.text("customer") and (line.text("product") or line.text("station")):
            line.first_row = first_row
        line.number = line.text("order")
        if is_sum and first_row != row:
            ledger.left_out.append(f"{table.row_name(row)}: it is a sum.")
        elif table.having("quantity of"):
            columns = table.having("quantity of")
            yield from (replace(line, product_column=column) for column in columns if line.cell(column))
        elif line.number or line.text("product"):
            yield line
        else:
            ledger.left_out.append(f"{table.row_name(row)}: it names no order and no product.")


def listed_lines(labels: list[str]) -> str:
    """Return the names of some lines for a message, each once."""
    labels = list(dict.fromkeys(labels))
    if len(labels) > _MOST_NAMED:
        return few_of(labels)
    return ", ".join(labels)


def _has_all_gone(line: Line) -> bool:
    ordered, delivered, remaining = (
        size_of(line.text(meaning)) for meaning in ("quantity", "delivered", "remaining")
    )
    return remaining == 0 or (bool(ordered) and ordered == delivered)


def _share_done(line: Line, ledger: Ledger) -> float:
    """Return the share of a line that is done, and is not to be planned."""
    for column in line.table.having("share done")[:1]:
        figure = line.cells.figure(line.row, column)
        share = 0.0
        if figure:
            share = figure.number / (1 if figure.unit == "%" else 100)
        text = f"{line.table.column_name(column)}: some lines are partly done. How much of them is planned?"
        if share >= 1 or (share > 0 and ledger.ask(line.table.key, "partly done", text, _PARTLY) == "rest"):
            return share
    return 0.0


def _read_quantity(line: Line, ledger: Ledger) -> str:
    """Set a line's quantities, and return why nothing is to be made for it, or ""."""
    columns = line.table.having("quantity", "quantity of") + line.table.having("remaining")
    if not columns:
        return ""
    ordered, delivered, remaining = map(line.figure, ("quantity", "delivered", "remaining"))
    if ordered is None:
        ordered, delivered = remaining, None
    if ordered is None:
        return "there is no quantity"
    if remaining is None:
        remaining = ordered
        if isinstance(delivered, str):
            remaining = delivered
        elif delivered and not isinstance(ordered, str):
            remaining = ordered - delivered
        if not isinstance(remaining, str):
            figures = (line.cells.figure(line.row, column) for column in line.table.having("taken off"))
            remaining -= sum(figure.number for figure in figures if figure)
            if not line.table.having("delivered"):
                remaining *= 1 - _share_done(line, ledger)
    if IN_THOUSANDS.search(columns[0].heading.text):
        ordered, remaining = scaled(ordered, 1000), scaled(remaining, 1000)
    line.ordered, line.quantity = ordered, remaining
    if not isinstance(remaining, str) and remaining <= 0 and not line.is_negative:
        return "nothing is left to make"
    return ""


def scaled(number: float | str, factor: float) -> float | str:
    """Return a number times a factor, without binary dust. A cell that could not be read stays as it is."""
    if isinstance(number, str):
        return number
    return float(f"{number * factor:.15g}")


def order_names(lines: list[Line]) -> list[str]:
    """Return a name of its own for each line. Those of one order get their line's number after a slash."""
    counts = Counter(line.number for line in lines)
    seen: Counter[str] = Counter()
    names: dict[str, None] = {}
    for line in lines:
        seen[line.number] += 1
        name = line.number or f"Order {seen['']}"
        if line.number and counts[line.number] > 1:
            name = f"{line.number}/{line.text('line') or seen[line.number]}"
        if name in names:
            name = free_name(name, list(names))
        names[name] = None
    return list(names)
