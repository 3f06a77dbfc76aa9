"""Tables whose cells are already text, so that they can be shown without loading pandas."""

from collections.abc import Mapping, Sequence
from typing import TypeVar

Cell = TypeVar("Cell")

# The headings, then the rows.
TextTable = tuple[list[str], list[list[str]]]
# The dash in a cell that has nothing to show.
ABSENT = "\u2013"


def rows_from_columns(columns: Mapping[str, Sequence[Cell]]) -> list[list[Cell]]:
    """Return the rows of a table that is given as a column of cells for each heading."""
    return [list(row) for row in zip(*columns.values(), strict=True)]
