"""Reading a pandas DataFrame as a sheet."""

import math
import sys
from collections.abc import Iterable
from datetime import datetime, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any

from goalprog.reading.sheet import Cell, CellBudget, Sheet, build_sheet

# NumPy's codes for signed and unsigned integers.
_INTEGER_KINDS = "iu"


def is_frame(source: object) -> bool:
    """Return whether this is a DataFrame, without importing pandas: whoever has one has loaded it."""
    return "pandas" in sys.modules and isinstance(source, sys.modules["pandas"].DataFrame)


def frame_sheet(frame: Any) -> Sheet:
    """Return a DataFrame as a sheet. Its rows are numbered as a spreadsheet's, below a row of headings."""
    headings = [_flat_heading(label) for label in frame.columns]
    rows = frame.astype(object).where(frame.notna(), None).itertuples(index=False)
    has_product_column = any(str(heading).strip().lower() == "product" for heading in headings)
    if not has_product_column and _index_holds_names(frame):
        headings = [frame.index.name or "product", *headings]
        rows = ((name, *row) for name, row in zip(frame.index, rows, strict=True))
    return _sheet_of(headings, rows)


def further_frame_sheet(frame: Any, first_heading: str) -> Sheet:
    """Return the DataFrame of a further table as a sheet. An index without a name gets `first_heading`."""
    headings = [_flat_heading(label) for label in frame.columns]
    rows = frame.astype(object).where(frame.notna(), None).itertuples(index=False)
    index_headings = [name or first_heading for name in frame.index.names]
    taken = {str(heading).strip().lower() for heading in headings}
    repeats_column = any(str(heading).strip().lower() in taken for heading in index_headings)
    if _index_holds_names(frame) and not repeats_column:
        index = frame.index.to_frame(index=False)
        labels = index.astype(object).where(index.notna(), None).itertuples(index=False)
        headings = [*index_headings, *headings]
        rows = ((*label, *row) for label, row in zip(labels, rows, strict=True))
    return _sheet_of(headings, rows)


def _sheet_of(headings: Iterable[object], rows: Iterable[Iterable[object]]) -> Sheet:
    cell_rows = (list(map(_cell, row)) for row in (headings, *rows))
    return build_sheet("", enumerate(cell_rows, start=1), CellBudget())


def _flat_heading(label: object) -> object:
    """Return a label of several levels, such as ("time", "Saw"), as time:Saw. Others stay as they are."""
    if not isinstance(label, tuple):
        return label
    levels = [str(level) for level in label]
    return ":".join(level for level in levels if level)


def _index_holds_names(frame: Any) -> bool:
    """Return whether the index is more than the unnamed row counter that pandas adds."""
    return bool(frame.index.name) or frame.index.dtype.kind not in _INTEGER_KINDS


def _cell(value: object) -> Cell:
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        number = float(value)
        if not math.isfinite(number):
            return str(number)
        # Adding 0.0 turns -0.0 into 0.0.
        return number + 0.0
    if isinstance(value, timedelta):
        return timedelta(seconds=value.total_seconds())
    # As in a spreadsheet, a midnight is a day without a time.
    if isinstance(value, datetime) and value.hour == 0 and value.minute == 0:
        return str(value.date())
    if value is None:
        return ""
    return str(value).strip()
