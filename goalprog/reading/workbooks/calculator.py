"""Working out some of a sheet's formulas with formualizer, a spreadsheet engine.

It gets only formulas whose work is bounded, and whose result depends on nothing but their own sheet.
It checks 10,000 formulas in 0.4 s, and also gives their syntax trees. ironcalc 0.9 is as quick but gives no
trees, and formulas 1.3 takes 2.5 s to import and 3 ms for each formula.
"""

import re
from collections.abc import Mapping
from datetime import timedelta
from itertools import product
from typing import Any

from goalprog.reading.formulas import Position
from goalprog.reading.sheet import Cell, Measure, Sheet
from goalprog.tables.draft import MOST_CELLS

# Each of these passes an error on, so a result that rests on an unknown cell is unknown too.
_FUNCTIONS = {"IF", "AND", "OR", "NOT", "SUM", "SUMPRODUCT", "PRODUCT", "MIN", "MAX", "ABS", "INT", "ROUND"}
_FUNCTION_CALL = re.compile(r"([\w.]+)\(")
# Joining texts can double their length in each cell, and a range after a bracket has no known size.
_UNBOUNDED_OPERATOR = re.compile(r"&|\):|:[A-Z]+\(")
# A sheet holds errors, truth values, dates and codes such as 007 as texts, though they are none in the file.
_NOT_REALLY_TEXT = re.compile(r"[#\d]|(TRUE|FALSE)$")
_UNKNOWN = "=NA()"
_SHEET_NAME = "Sheet"


def calculated_results(sheet: Sheet, formulas: Mapping[Position, str]) -> dict[Position, float | str]:
    """Return the results of those formulas that can be worked out. Other cells count as they were saved."""
    import formualizer

    settings = formualizer.EvaluationConfig()
    settings.enable_parallel = False
    config = formualizer.WorkbookConfig(eval_config=settings, enable_changelog=False)
    engine = formualizer.Workbook(config=config)
    engine.add_sheet(_SHEET_NAME)

    known_formulas, inputs = _simple_formulas(formulas)
    for position in inputs - formulas.keys():
        _set_cell(engine, position, sheet.at(*position))
    for position in formulas:
        engine.set_formula(_SHEET_NAME, *position, known_formulas.get(position, _UNKNOWN))
    try:
        engine.evaluate_all()
    except formualizer.ExcelEvaluationError:
        return {}

    results: dict[Position, float | str] = {}
    for position in known_formulas:
        result = engine.get_value(_SHEET_NAME, *position)
        if isinstance(result, str):
            results[position] = result
        elif isinstance(result, int | float):
            results[position] = float(result)
    return results


def _simple_formulas(formulas: Mapping[Position, str]) -> tuple[dict[Position, str], set[Position]]:
    """Return the formulas that the engine may work out, and all the cells that they refer to."""
    simple = {}
    inputs: set[Position] = set()
    cell_reads_left = MOST_CELLS
    for position, text in formulas.items():
        ranges = _ranges_in(text)
        if ranges is None:
            continue
        # A column times a row gives a whole table, so each range counts as large as they are together.
        height = max((len(rows) for rows, _ in ranges), default=0)
        width = max((len(columns) for _, columns in ranges), default=0)
        cell_reads = height * width * len(ranges)
        if cell_reads <= cell_reads_left:
            cell_reads_left -= cell_reads
            simple[position] = f"={text}"
            for rows, columns in ranges:
                inputs.update(product(rows, columns))
    return simple, inputs


def _ranges_in(formula: str) -> list[tuple[range, range]] | None:
    """Return the rows and columns of each reference in a formula, or None if it is not a simple one."""
    import formualizer

    capitals = formula.upper()
    if _UNBOUNDED_OPERATOR.search(capitals) or not _FUNCTIONS.issuperset(_FUNCTION_CALL.findall(capitals)):
        return None
    try:
        references = list(formualizer.parse(f"={formula}").walk_refs())
    except (formualizer.ParserError, formualizer.TokenizerError):
        return None
    ranges = []
    for reference in references:
        if not isinstance(reference, formualizer.CellRef | formualizer.RangeRef) or reference.sheet:
            return None
        if isinstance(reference, formualizer.CellRef):
            first = last = reference
        elif reference.start and reference.end:
            first, last = reference.start, reference.end
        else:
            return None
        if last.row < first.row or last.col < first.col:
            return None
        ranges.append((range(first.row, last.row + 1), range(first.col, last.col + 1)))
    return ranges


def _set_cell(engine: Any, position: Position, cell: Cell) -> None:
    if isinstance(cell, Measure):
        cell = cell.stored
    elif isinstance(cell, timedelta):
        cell = cell / timedelta(days=1)
    if isinstance(cell, str) and _NOT_REALLY_TEXT.match(cell):
        engine.set_formula(_SHEET_NAME, *position, _UNKNOWN)
    elif cell != "":
        engine.set_value(_SHEET_NAME, *position, cell)
