"""A pandas DataFrame as a sheet. Its rows are numbered as a spreadsheet's, below a row of headings."""

import math
import sys
from datetime import datetime, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any

from goalprog.reading.sheet import Budget, Cell, Sheet


def is_frame(source: object) -> bool:
    """Whoever has one has loaded pandas."""
    return "pandas" in sys.modules and isinstance(source, sys.modules["pandas"].DataFrame)


def frame_sheet(frame: Any) -> Sheet:
    headings = [":".join(filter(None, map(str, it))) if isinstance(it, tuple) else it for it in frame.columns]
    rows = frame.astype(object).where(frame.notna(), None).itertuples(index=False)
    has_names = any(str(it).strip().lower() == "product" for it in headings)
    if not has_names and (frame.index.name or frame.index.dtype.kind not in "iu"):
        headings = [frame.index.name or "product", *headings]
        rows = ((name, *row) for name, row in zip(frame.index, rows, strict=True))
    return Budget().sheet(
        "", ((number, [*map(_cell, row)]) for number, row in enumerate((headings, *rows), 1))
    )


def _cell(value: object) -> Cell:
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return number + 0.0 if math.isfinite(number := float(value)) else str(number)
    if isinstance(value, timedelta):
        return timedelta(seconds=value.total_seconds())
    # As in a spreadsheet, a midnight is a day without a time.
    if isinstance(value, datetime) and not (value.hour or value.minute):
        return str(value.date())
    return "" if value is None else str(value).strip()
