"""Telling a formula that gives 0 from one that a program saved with a 0 and nobody calculated.

Simple formulas are worked out, to check the saved result and never to replace it with another number.
"""

from goalprog.reading.formulas import Formulas, Position
from goalprog.reading.sheet import UNCALCULATED, Cell, Measure, Sheet, column_letters, few_of
from goalprog.reading.workbooks.calculator import calculated_results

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
        # A spreadsheet program may save a file without calculating it, but then no formula has a result.
        is_calculated = self.is_trusted and bool(self._calculated_rows)
        suspects = {
            position: saved_result
            for position, saved_result in self._suspects.items()
            if saved_result is None or not is_calculated
        }
        if not suspects:
            return {}
        results = calculated_results(sheet, {position: formulas[position] for position in suspects})
        changes: dict[Position, Cell] = {}
        unchecked_cells = []
        for (row, column), saved_result in suspects.items():
            result = results.get((row, column))
            has_result = saved_result is not None
            if result is not None and _disproves_placeholder(result):
                changes[row, column] = UNCALCULATED
            elif self.is_trusted and has_result:
                continue
            elif result is not None:
                changes[row, column] = "" if isinstance(result, str) else 0.0
            # Real results in the same row or column suggest that this formula was calculated too.
            elif has_result and (row in self._calculated_rows or column in self._calculated_columns):
                unchecked_cells.append(f"{column_letters(column)}{row}")
            else:
                changes[row, column] = UNCALCULATED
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
        return result.strip() != ""
    return abs(result) > _ZERO_TOLERANCE
