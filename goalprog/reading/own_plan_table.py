"""Reading the rows of a planner's own plan, against the names that the plant has."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from difflib import get_close_matches
from typing import TypeVar

from goalprog.checks import LARGEST_NUMBER
from goalprog.engine.baseline.lots import machines_for, machines_named
from goalprog.engine.baseline.own_plan import OwnLot, OwnPlan
from goalprog.reading.entries import RECALCULATE
from goalprog.reading.numerals import DASH, DecimalMark, decimal_mark_of, is_currency, numeral
from goalprog.reading.own_plan_headings import find_headings
from goalprog.reading.sheet import UNCALCULATED, Cell, Measure, Sheet, few_of, text_of
from goalprog.tables.stated_units import PIECES
from goalprog.tables.text import shortened
from goalprog.tables.vocabulary import is_total, unmarked
from models.errors import FAULTS_LISTED, NAMES_LISTED, InputError, listed, listing
from models.plant.shop import Shop

Entry = TypeVar("Entry")


class _Names:
    """The names of some things, which may be typed in any case."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = dict.fromkeys(names)
        self.in_lower_case = {name.casefold(): name for name in self._names}

    def find(self, text: str) -> str | None:
        """Return the name as the plant spells it, or None."""
        return text if text in self._names else self.in_lower_case.get(text.casefold())

    def hint(self, text: str) -> str:
        """Return a question about the name that was probably meant, or ""."""
        near = get_close_matches(shortened(text).casefold(), self.in_lower_case, n=1)
        return f" Is it {self.in_lower_case[near[0]]}?" if near else ""


class OwnPlanTable:
    """A table with one lot to a row. It collects all of its faults, to report them together."""

    def __init__(self, sheets: Sequence[Sheet], shop: Shop, decimal: DecimalMark | None) -> None:
        self._shop = shop
        self._products = _Names(shop.names)
        self._orders = _Names(shop.orders_by_name)
        self._machines = _Names(machine.name for machine in shop.machines)
        self._headings = find_headings(sheets, self._products.in_lower_case | self._orders.in_lower_case)
        self._sheet = self._headings.sheet
        self._rows = range(self._headings.row + 1, len(self._sheet.rows))
        cells = {self._cell(row, kind) for row in self._rows for kind in ("amount", "sequence")}
        texts = sorted(cell for cell in cells if isinstance(cell, str))
        numerals = {text: parsed for text in texts if (parsed := numeral(text))}
        self._decimal = decimal or decimal_mark_of(numerals, self._sheet.separator)[0]
        # What stands beside the amounts, such as "L". Two such units cannot both be the plant's.
        self._amount_unit = ""
        self._faults: list[str] = []
        self._left_out: list[str] = []

    def read(self, source: str) -> tuple[OwnPlan, list[str]]:
        """Return the plan and the notes. Raise InputError if there is any fault."""
        lots = {}
        for row in self._rows:
            if len(self._faults) > FAULTS_LISTED:
                raise InputError(listing([*self._faults[: FAULTS_LISTED - 1], "Later rows were not read."]))
            if lot := self._read_row(row):
                lots[row] = lot
        self._check_for_steps(lots)
        if self._faults:
            raise InputError(listing(self._faults))
        if not lots:
            raise InputError("The plan makes nothing. Give at least one product an amount.")
        return OwnPlan(tuple(lots.values()), source), self._notes(lots)

    def _cell(self, row: int, kind: str) -> Cell:
        column = self._headings.columns.get(kind)
        return "" if column is None else self._sheet.rows[row][column]

    def _text(self, row: int, kind: str) -> str:
        text = unmarked(text_of(self._cell(row, kind)))
        return "" if DASH.fullmatch(text) else text

    def _label(self, row: int) -> str:
        return self._text(row, "product") or self._text(row, "order")

    def _place(self, row: int, column: int) -> str:
        return self._sheet.place(row, column, self._label(row), self._headings.label(column))

    def _entry(self, row: int, kind: str, read: Callable[[str], Entry]) -> Entry | None:
        """Return what `read` makes of a cell's text, or None if the cell is empty or has a fault."""
        text = self._text(row, kind)
        try:
            if self._cell(row, kind) == UNCALCULATED:
                raise InputError(RECALCULATE)
            return read(text) if text else None
        except InputError as error:
            self._add_fault(row, kind, str(error))
            return None

    def _add_fault(self, row: int, kind: str, cause: str) -> None:
        columns = self._headings.columns
        self._faults.append(f"{self._place(row, columns.get(kind, min(columns.values())))}: {cause}")

    def _read_row(self, row: int) -> OwnLot | None:
        """Return a row's lot, or None if it makes nothing or has a fault."""
        label, has_amount = self._label(row), bool(self._text(row, "amount"))
        if not self._products.find(label) and not self._orders.find(label):
            is_sum = any(is_total(text_of(cell)) for cell in self._sheet.rows[row])
            if is_sum or (not has_amount and not self._text(row, "order")):
                self._left_out.append(self._sheet.row_name(row, label))
                return None
            if not label:
                self._add_fault(row, "product", "the product is missing.")
                return None
        faults_before = len(self._faults)
        self._check_stray_numbers(row)
        product, order = self._subject(row)
        amount = self._entry(row, "amount", lambda _: self._amount(self._cell(row, "amount")))
        sequence = self._entry(row, "sequence", lambda _: self._number(self._cell(row, "sequence"))[0])
        if order and not has_amount:
            amount = self._shop.orders_by_name[order].quantity
        if len(self._faults) > faults_before or not amount:
            return None
        machine = self._entry(row, "machine", lambda text: self._machine(text, product))
        return OwnLot(product, amount, sequence, machine or "", order)

    def _check_stray_numbers(self, row: int) -> None:
        """An unquoted 1,200 pushes its last digits into a column of their own."""
        for column, cell in enumerate(self._sheet.rows[row]):
            is_unheaded = not self._headings.label(column) and column > max(self._headings.columns.values())
            if is_unheaded and self._sheet.separator == "," and text_of(cell).isdigit():
                cause = "it has no heading. A number with a comma needs quotes around it."
                self._faults.append(f"{self._place(row, column)}: {cause}")

    def _subject(self, row: int) -> tuple[str, str]:
        """Return the product that a row makes, and the order that it is for, if it names one."""
        orders = self._shop.orders_by_name
        name = self._entry(row, "product", self._product_or_order) or ""
        product = name if name in self._shop.product_numbers else ""
        order = self._entry(row, "order", self._order) or ("" if product else name)
        if order and product and orders[order].product != product:
            self._add_fault(row, "product", f"order {order} is for {orders[order].product}.")
        if order:
            return orders[order].product, order
        # A lot for stock goes by its product's name.
        return product or self._products.find(_without_lot_number(self._text(row, "order"))) or "", ""

    def _product_or_order(self, text: str) -> str:
        name = self._products.find(text) or self._orders.find(text)
        if name is None:
            what = "product or order" if self._shop.orders else "product"
            hint = self._products.hint(text) or self._orders.hint(text)
            raise InputError(f"the plant has no {what} '{shortened(text)}'.{hint}")
        return name

    def _order(self, text: str) -> str:
        name = self._orders.find(text)
        if name is None and not self._products.find(_without_lot_number(text)):
            raise InputError(f"the plant has no order '{shortened(text)}'.{self._orders.hint(text)}")
        return name or ""

    def _machine(self, text: str, product: str) -> str:
        """Return the machines that a cell names, as the plant spells them."""
        able = machines_for(self._shop, self._shop.products[self._shop.product_numbers[product]])
        names = []
        for typed in machines_named(self._shop, self._machines.find(text) or text):
            # Under the heading "Line", a 2 is Line 2.
            heading = self._headings.label(self._headings.columns["machine"])
            name = self._machines.find(typed) or self._machines.find(f"{heading} {typed}")
            if name is None:
                raise InputError(
                    f"the plant has no machine '{shortened(typed)}'.{self._machines.hint(typed)}"
                )
            if name not in able:
                where = f"It takes {listed(able, NAMES_LISTED)}." if able else "It needs no machine."
                raise InputError(f"{product} cannot be made on {name}. {where}")
            names.append(name)
        return ", ".join(names)

    def _amount(self, cell: Cell) -> float:
        number, unit = self._number(cell)
        if unit == "%" or is_currency(unit):
            raise InputError(f"'{shortened(str(cell))}' is not an amount to make.")
        if unit and unit.lower() not in PIECES:
            self._amount_unit = self._amount_unit or unit
            if unit.lower() != self._amount_unit.lower():
                raise InputError(
                    f"'{shortened(str(cell))}' is not in {self._amount_unit}, like the other amounts. "
                    "Write each as a plain number, in the unit of its product."
                )
        if not 0 <= number <= LARGEST_NUMBER:
            raise InputError(f"an amount must lie between 0 and {LARGEST_NUMBER:g}.")
        return number

    def _number(self, cell: Cell) -> tuple[float, str]:
        """Return the number in a cell, and what stands beside it."""
        if isinstance(cell, Measure):
            return cell.number, cell.unit
        if isinstance(cell, float) and math.isfinite(cell):
            return cell, ""
        text = shortened(text_of(cell))
        parsed = numeral(text)
        if not parsed or ":" in text:
            raise InputError(f"'{text}' is not a number.")
        return parsed.value_with(self._decimal, text), parsed.affix

    def _check_for_steps(self, lots: Mapping[int, OwnLot]) -> None:
        """Add a fault if the rows are a schedule's, in which a lot's amount comes once for each step."""
        first_steps: dict[tuple[str, str, float], str] = {}
        for row, lot in lots.items():
            step = self._text(row, "step")
            if first_steps.setdefault((lot.product, lot.order, lot.amount), step) != step:
                self._add_fault(row, "step", "this is another step of the same lot. Give each lot one row.")
                return

    def _notes(self, lots: Mapping[int, OwnLot]) -> list[str]:
        sheet, headings = self._sheet, self._headings
        unread = [column for column in range(len(sheet.columns)) if column not in headings.columns.values()]
        left_out = [
            *(sheet.column_name(column, headings.label(column)) for column in unread),
            *self._left_out,
        ]
        hidden = [sheet.row_name(row, self._label(row)) for row in lots if sheet.is_hidden(row)]
        notes = [f"Left out of the own plan: {few_of(left_out)}."] if left_out else []
        if hidden:
            notes.append(f"Hidden or filtered out in the own plan, but still read: {few_of(hidden)}.")
        if self._amount_unit:
            notes.append(f"The own plan's amounts in {self._amount_unit} were read as the products' units.")
        return notes


def _without_lot_number(name: str) -> str:
    return re.sub(r"( #\d+)?( \(stock\))*$", "", name)
