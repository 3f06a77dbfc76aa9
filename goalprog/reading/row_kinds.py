"""Telling the products among a table's rows from its limits, totals and remarks."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

from goalprog.reading.layout import Layout, Role, RowKind
from goalprog.reading.rough_numbers import CELLS_SAMPLED, is_number, is_number_or_uncalculated, size_of
from goalprog.reading.sheet import Cell, Sheet, text_of
from goalprog.tables.columns import INCOMES, SIDES, SPECIAL_ROWS
from goalprog.tables.draft import MOST_LIMITS, check_size
from goalprog.tables.vocabulary import TOTALS, is_marked, is_total, mentions_total

# "Capacity used" and "Stock left" are results of a plan, and no limits.
_USED_OR_LEFT = re.compile(r"\b(used|left|remaining)\b")
_TOTAL_OR_RESULT = re.compile(rf"\b({TOTALS}|used?|usage|lhs|slack|left|remaining)\b")

# A total may have been rounded, so it need only be this close to the sum, relative to its size.
_SUM_TOLERANCE = 1e-3
_MOST_ROWS_SUMMED = 2000


def classify_rows(sheet: Sheet, heading_row: int, roles: Sequence[Role], needs_times: bool = True) -> Layout:
    """Return the layout with these column roles, and a kind for each row below the headings."""
    layout = Layout(sheet, heading_row, tuple(roles), row_kinds={}, needs_times=needs_times)
    if len(roles) > MOST_LIMITS:
        check_size(0, len(layout.columns("time", "use")))
    return replace(layout, row_kinds=_RowClassifier(layout).classify())


class _RowClassifier:
    """One pass down a table. It remembers the products so far, to know a row of their sums."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._rows = layout.sheet.rows
        self._name_columns = layout.columns("product")
        self._income_columns = layout.columns(*INCOMES)
        self._number_columns = layout.number_columns()
        self._products: list[int] = []
        self._products_since_total: list[int] = []

    def classify(self) -> dict[int, RowKind]:
        """Return the kind of each row below the headings."""
        kinds: dict[int, RowKind] = {}
        for row in range(self._layout.heading_row + 1, len(self._rows)):
            kinds[row] = self._kind_of(self._rows[row])
            if kinds[row] == "product":
                self._products.append(row)
                self._products_since_total.append(row)
            elif kinds[row] == "total":
                self._products_since_total = []
        # A last row named Total may hold sums that are weighted by the amounts.
        if len(self._products) > 1 and is_total(self._layout.label(self._products[-1])):
            kinds[self._products[-1]] = "total"
        return kinds

    def _kind_of(self, cells: Sequence[Cell]) -> RowKind:
        name = text_of(cells[self._name_columns[0]]) if self._name_columns else ""
        label = name.lower() or " ".join(cell for cell in cells if isinstance(cell, str)).lower()
        keyword = label.rstrip(":")
        has_income = any(cells[column] != "" for column in self._income_columns)

        if keyword in SIDES:
            return keyword
        if keyword in SPECIAL_ROWS and not has_income:
            return "text" if self._has_only_words(cells) else keyword
        if not any(is_number(cells[column]) for column in self._number_columns):
            return "product" if has_income and self._could_name_product(name) else "text"
        if not has_income:
            kind = _kind_suggested_by(label)
            if kind:
                return kind
        if not name:
            return self._kind_of_unnamed(cells)
        # Sums decide nothing for a named row without an income, and a long list has thousands of those.
        if has_income and self._is_named_total(name, cells):
            return "total"
        return "product"

    def _has_only_words(self, cells: Sequence[Cell]) -> bool:
        """Return whether a row has entries in the number columns, and none of them is a number."""
        filled = [cells[column] for column in self._number_columns if cells[column] != ""]
        return bool(filled) and not any(is_number_or_uncalculated(cell) for cell in filled)

    def _could_name_product(self, name: str) -> bool:
        """Return False for no name, a comment, the headings once more, or a row of units."""
        if not name or name.startswith("#"):
            return False
        repeats_heading = name == self._layout.heading(self._name_columns[0])
        return not repeats_heading and name.lower() not in ("unit", "units")

    def _kind_of_unnamed(self, cells: Sequence[Cell]) -> RowKind:
        if self._share_of_sums(cells) == 1:
            return "total"
        # The missing name is then reported as a fault.
        return "product"

    def _is_named_total(self, name: str, cells: Sequence[Cell]) -> bool:
        """Return whether both name and numbers are a total's. For a bare "Total", one sum is enough."""
        if not mentions_total(name) or is_marked(name):
            return False
        share = self._share_of_sums(cells)
        return share == 1 or (share > 0 and is_total(name))

    def _share_of_sums(self, cells: Sequence[Cell]) -> float:
        """Return the share of a row's numbers that are sums: of all products, or of those since a total."""
        groups = [group for group in (self._products, self._products_since_total) if group]
        return max((self._share_summing(cells, group) for group in groups), default=0)

    def _share_summing(self, cells: Sequence[Cell], group: list[int]) -> float:
        """Return the share of a row's numbers, other than 0, that are the sums of a group of rows."""
        group = group[-_MOST_ROWS_SUMMED:]
        numbers = 0
        sums = 0
        for column in self._number_columns[:CELLS_SAMPLED]:
            number = size_of(cells[column])
            if not number:
                continue
            numbers += 1
            column_sum = sum(size_of(self._rows[row][column]) or 0 for row in group)
            if math.isclose(column_sum, number, rel_tol=_SUM_TOLERANCE):
                sums += 1
        return sums / numbers if numbers else 0.0


def _kind_suggested_by(label: str) -> RowKind | None:
    """Return the kind that the words of a row without an income suggest, if any."""
    if not _USED_OR_LEFT.search(label):
        # Later special rows are the more specific: a minimum stock is required, not available.
        for special_row in reversed(SPECIAL_ROWS.values()):
            if special_row.synonyms and re.search(rf"\b({special_row.synonyms})\b", label):
                return special_row.kind
    if _TOTAL_OR_RESULT.search(label):
        return "total"
    return None
