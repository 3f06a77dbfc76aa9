"""Telling a table's rows of totals by their formulas, whatever they are called."""

from goalprog.importing.stated.syntax import Call, FormulaError, Reference, parsed, parts_of
from goalprog.reading.sheet import Sheet

_SUMS = ("SUM", "SUBTOTAL", "SUMPRODUCT", "AVERAGE")
_COLUMNS_SAMPLED = 40


def formula_at(sheet: Sheet, row: int, place: int) -> str:
    """Return the formula of a cell of a table that may be turned, or ""."""
    position = sheet.row_numbers[row], sheet.column_numbers[place]
    if sheet.is_turned:
        position = position[1], position[0]
    return sheet.formulas.get(position, "")


def has_typed_number(sheet: Sheet, row: int) -> bool:
    """Return whether a row has a number that is not the result of a formula."""
    cells = enumerate(sheet.rows[row][:_COLUMNS_SAMPLED])
    return any(not isinstance(cell, str) and not formula_at(sheet, row, place) for place, cell in cells)


def is_row_of_totals(sheet: Sheet, row: int) -> bool:
    """Return whether a row has no typed number, and sums over the table's other rows."""
    if not sheet.formulas or has_typed_number(sheet, row):
        return False
    formulas = (
        formula_at(sheet, row, place) for place in range(len(sheet.column_numbers))[:_COLUMNS_SAMPLED]
    )
    return any(_sums_other_rows(sheet, row, formula) for formula in formulas if formula)


def _sums_other_rows(sheet: Sheet, row: int, formula: str) -> bool:
    try:
        calls = [part for part in parts_of(parsed(formula)) if isinstance(part, Call)]
    except FormulaError:
        return False
    for operand in (operand for call in calls if call.function in _SUMS for operand in call.operands):
        if isinstance(operand, Reference) and operand.sheet in ("", sheet.name):
            first, last = operand.top, operand.bottom
            if sheet.is_turned:
                first, last = operand.left, operand.right
            is_within = sheet.row_numbers[0] <= first < last <= sheet.row_numbers[-1]
            if is_within and not first <= sheet.row_numbers[row] <= last:
                return True
    return False
