"""Which of a table's rows are its entries, which hold limits, and which only sums or remarks."""

import re
from collections.abc import Sequence
from functools import lru_cache

from goalprog.importing.evidence import weigh
from goalprog.importing.headings import Heading, heading_of
from goalprog.importing.ledger import WHOLE_COLUMN, Ledger, flag_key
from goalprog.importing.rules.rows import RULES, RowClues
from goalprog.importing.rules.tables import EARNINGS
from goalprog.importing.stated.total_rows import is_row_of_totals
from goalprog.importing.survey.blocks import is_figure, is_word
from goalprog.importing.survey.clues import Known
from goalprog.importing.survey.tables import ROW_KINDS, Table
from goalprog.reading.rough_numbers import size_of
from goalprog.reading.sheet import Cell, text_of
from goalprog.reading.special_rows import SIGNS
from goalprog.tables.vocabulary import is_total

# Sums and limits stand among the last rows. Above those, a name with an income is a product.
LAST_ROWS = 8
_LONGEST_TOTAL = 16
_FEWEST_SUMMED = 3
_REMARKS = re.compile(
    r"(?i)(?:remark|note|comment|source|basis|unit|bemerkung|anmerkung|remarque|nota)(?:s|en)?:?|uwagi"
)


def row_kinds_of(table: Table, known: Known, ledger: Ledger) -> dict[int, str]:
    """Return one of ROW_KINDS for each row below the headings."""
    rows = _Rows(table, known, ledger)
    kinds = {row: rows.kind_of(row) for row in range(1, len(table.sheet.rows))}
    if any(key.startswith((f"{table.key}:", flag_key("row"))) for key in ledger.choices):
        for row in kinds:
            kinds[row] = ledger.chosen(table.row_key(row), f"row {table.label(row)}", ROW_KINDS) or kinds[row]
    return kinds


def label_of(table: Table, row: int) -> Heading:
    """Return a row's name. Without one, its label may be spread over several cells."""
    cells = table.sheet.rows[row]
    if any(cells[column.place] != "" for column in table.having("product", "code")):
        return heading_of(table.label(row))
    return heading_of(" ".join(dict.fromkeys(text_of(cell) for cell in cells if is_word(cell))))


class _Rows:
    def __init__(self, table: Table, known: Known, ledger: Ledger) -> None:
        self._table, self._known, self._ledger = table, known, ledger
        self._rows = table.sheet.rows
        self._names = [column.place for column in table.having("product", "code", "station", "material")]
        self._incomes = [column.place for column in table.having(*EARNINGS)]
        self._figures = [
            column.place for column in table.columns if not column.is_text and column.place not in self._names
        ]
        if table.kind == "limits":
            self._figures += [column.place for column in table.having("operators")]
        self._has_limits = False

    def kind_of(self, row: int) -> str:
        table, cells = self._table, self._rows[row]
        if cells == self._rows[0] or (_is_sum(cells) and not self._has_signs(row - 1)):
            return "skip"
        if table.kind not in ("products", "limits"):
            return "entry"
        is_a_sum_of_limits = table.kind == "limits" and row == len(self._rows) - 1
        if (
            (table.kind == "products" or is_a_sum_of_limits)
            and not self._has_signs(row - 1)
            and is_row_of_totals(table.sheet, row)
        ):
            return "skip"
        name = next((cells[place] for place in self._names if cells[place] != ""), "")
        if not any(is_figure(cells[place]) for place in self._figures):
            return self._kind_without_figures(row, name)
        if name == "" and self._is_spare(row):
            return "skip"
        if table.kind == "limits" or table.is_long:
            if name != "":
                return "entry"
            return "skip"
        if is_article(table, row) or self._known.ordered.find(text_of(name)):
            return "entry"
        has_income = any(is_figure(cells[place]) for place in self._incomes)
        is_known = name != "" and self._known.products.find(text_of(name)) is not None
        if name != "" and (has_income or is_known) and len(self._rows) - row >= LAST_ROWS:
            return "entry"
        if has_income and self._is_too_small_for_a_total(row, name):
            return "entry"
        return self._weighed(row, name != "", is_known, has_income)

    def _is_too_small_for_a_total(self, row: int, name: Cell) -> bool:
        """Return whether a row such as "Total Wash" has a full set of figures of the size of those above."""
        if row < _FEWEST_SUMMED + 1 or not heading_of(text_of(name)).has("total") or len(self._figures) < 3:
            return False
        for place in self._figures:
            own, *above = (size_of(self._rows[other][place]) or 0 for other in range(row, 0, -1))
            if not 0 < own <= 1.5 * max(above):
                return False
        return True

    def _is_spare(self, row: int) -> bool:
        """Return whether a row has only noughts, and none where a limit would stand, as in a template."""
        cells = self._rows[row]
        is_in_unused = all(
            column.meaning == "skip" for column in self._table.columns if cells[column.place] != ""
        )
        return is_in_unused and all(cell in ("", 0) for cell in cells)

    def _kind_without_figures(self, row: int, name: Cell) -> str:
        """A product whose income is mistyped is an entry, and so is one that heads its group of rows."""
        cells = self._rows[row]
        is_faulty = any(cells[place] not in ("", self._rows[0][place]) for place in self._incomes)
        is_faulty &= not (
            heading_of(text_of(name)).has("result", "total") or _REMARKS.fullmatch(text_of(name))
        )
        is_described = any(
            cells[column.place] != "" for column in self._table.columns if column.meaning == "hours"
        )
        is_entry = is_described or (row > 1 and is_faulty) or (self._table.is_long and not is_unit_row(cells))
        if name != "" and is_entry and not any(cell in SIGNS for cell in cells):
            return "entry"
        return "skip"

    def _weighed(self, row: int, is_named: bool, is_known: bool, has_income: bool) -> str:
        clues = RowClues(
            label_of(self._table, row),
            is_named,
            is_known,
            is_known and self._known.has_named_earnings,
            has_income,
            bool(self._incomes),
            self._has_signs(row - 1),
            self._has_signs(row + 1),
            self._precedes_rate_words(row),
            self._has_limits,
        )
        verdict = weigh(RULES, clues)
        self._has_limits |= verdict.meaning == "available"
        if verdict.meaning or not verdict.scores or (self._has_limits and not clues.label.text):
            return verdict.meaning or "skip"
        options = {kind: ROW_KINDS[kind] for kind in (*verdict.contenders, "skip")}
        return self._ledger.ask(
            self._table.key,
            f"row {self._table.label(row) or self._table.sheet.row_numbers[row]}",
            f"{self._table.row_name(row)}: what does this hold?",
            options,
            reach=WHOLE_COLUMN,
            key=self._table.row_key(row),
        )

    def _has_signs(self, row: int) -> bool:
        if not 0 < row < len(self._rows):
            return False
        cells = self._rows[row]
        return not any(map(is_figure, cells)) and any(cell in SIGNS for cell in cells)

    def _precedes_rate_words(self, row: int) -> bool:
        if row + 1 == len(self._rows):
            return False
        pairs = zip(self._rows[row], self._rows[row + 1], strict=True)
        beside = [after for cell, after in pairs if is_figure(cell)]
        return all(is_word(cell) and heading_of(text_of(cell)).span == "hour" for cell in beside)


def is_article(table: Table, row: int) -> bool:
    """Return whether a row has an article number and a name of its own, as no row of limits has."""
    codes, names = (
        [table.text(row, column) for column in table.having(kind)[:1]] for kind in ("code", "product")
    )
    if table.sheet.is_turned or not (codes and any(names)) or codes == names:
        return False
    return " " not in codes[0] and bool(re.search(r"[^\W\d_].*\d|\d.*\d.*\d|[A-Z]-[A-Z]", codes[0]))


def is_unit_row(cells: Sequence[Cell]) -> bool:
    """Return whether a row has only units, as one below the headings may."""
    return all(cell == "" or heading_of(f"({text_of(cell)})").unit for cell in cells)


def _is_sum(cells: Sequence[Cell]) -> bool:
    return any(map(_says_total, cells[:3]))


@lru_cache(maxsize=2**14)
def _says_total(cell: Cell) -> bool:
    return isinstance(cell, str) and 2 < len(cell) < _LONGEST_TOTAL and is_total(cell)
