"""Rows that were taken for products, and whose figures show that they may be something else."""

from math import isclose
from statistics import mean

from goalprog.importing.survey.tables import Table
from goalprog.reading.rough_numbers import size_of

# A figure that is shown rounded stays this close to the mean or the sum.
_ROUNDING = 0.005
_FEWEST_FIGURES = 3


def is_odd_row(table: Table, row: int) -> bool:
    """Return whether a row sums up the others, or has a price but no cost and no work."""
    return _sums_up(table, row) or _has_only_a_price(table, row)


def _sums_up(table: Table, row: int) -> bool:
    *others, last = table.rows("entry")
    if row != last or len(others) < 2:
        return False
    fits = []
    for column in (column for column in table.columns if column.holds_figures):
        cells = table.sheet.columns[column.place]
        own, figures = size_of(cells[row]), [size for other in others if (size := size_of(cells[other]))]
        if own and len(set(figures)) > 1:
            fits.append(
                any(isclose(own, whole, rel_tol=_ROUNDING) for whole in (mean(figures), sum(figures)))
            )
    return len(fits) >= _FEWEST_FIGURES and all(fits)


def _has_only_a_price(table: Table, row: int) -> bool:
    prices, costs, work = table.having("price"), table.having("cost"), table.having("time", "rate")
    if not (prices and costs and work and table.text(row, prices[0])):
        return False
    return not any(table.text(row, column) for column in (*costs, *work, *table.having("use")))
