"""Telling a formula that gives 0 from one that a program saved with a 0 and nobody calculated.

Simple formulas are worked out, to check the saved result and never to replace it with another number.
"""

from goalprog.reading.formulas import Formulas, Position
from goalprog.reading.sheet import UNCALCULATED, Cell, Measure, Sheet, column_letters, few_of
from goalprog.reading.workbooks.calculator import Calculator

# A result this close to 0 is a 0 with rounding noise.
_ZERO_TOLERANCE = 1e-9


class SavedResults:
    """The saved results of a sheet's formulas. A reader adds them, and they are checked at the end."""

    def __init__(self) -> None:
        # Whether the file looks saved by a spreadsheet program, which calculates first.
        self.is_trusted = True
        # What the user should know about the results. `corrections` fills it in.
        self.notes: tuple[str, ...] = ()
        # The results that may be only placeholders. None means that nothing was saved, not even "".
        self._suspects: dict[Position, Cell | None] = {}
        # The rows and columns that have a formula with a real result.
        self._calculated_rows: set[int] = set()
        self._calculated_columns: set[int] = set()

    def add(self, row: int, column: int, saved_result: Cell | None) -> None:
        """Record the result that the file has for the formula in a cell, if any."""
        if saved_result is None or _is_zero_or_empty(saved_result):
            self._suspects[row, column] = saved_result
        else:
            self._calculated_rows.add(row)
            self._calculated_columns.add(column)

    def corrections(self, sheet: Sheet, formulas: Formulas) -> dict[Position, Cell]:
        """Return the cells that do not hold what was saved for them, each with what it holds instead."""
        calculator = Calculator(sheet, {position: formulas[position] for position in self._suspects})
        changes: dict[Position, Cell] = {}
        unchecked_cells = []
        for (row, column), saved_result in self._suspects.items():
            has_result = saved_result is not None
            is_believed = self.is_trusted and has_result
            try:
                result = calculator.result(row, column)
            except ValueError:
                if is_believed:
                    continue
                # Real results in the same row or column suggest that this formula was calculated too.
                if has_result and (row in self._calculated_rows or column in self._calculated_columns):
                    unchecked_cells.append(f"{column_letters(column)}{row}")
                else:
                    changes[row, column] = UNCALCULATED
                continue
            if _disproves_placeholder(result):
                changes[row, column] = UNCALCULATED
            elif not is_believed:
                changes[row, column] = "" if result == "" else 0.0
        if unchecked_cells:
            self.notes = (
                f"A formula saved as 0 or empty was read so, in {few_of(unchecked_cells)}. "
                "If that is wrong, recalculate the file in a spreadsheet program and save it.",
            )
        return changes


def _is_zero_or_empty(cell: Cell) -> bool:
    """Return whether a saved result is one that programs write as a placeholder."""
    if isinstance(cell, str):
        return cell.strip("0") == ""
    if isinstance(cell, Measure):
        return cell.number == 0
    return not cell


def _disproves_placeholder(result: float | str) -> bool:
    """Return whether a formula really gives something other than 0 or an empty text."""
    if isinstance(result, str):
        return result != ""
    return abs(result) > _ZERO_TOLERANCE
