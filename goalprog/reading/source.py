"""The cell of a file that an entry of a draft came from."""

from typing import NamedTuple

from goalprog.reading.entries import EntryReader
from goalprog.reading.layout import Layout


class Source(NamedTuple):
    """A cell, with its table and with the reader that knows why it could not be read, if it could not."""

    layout: Layout
    reader: EntryReader
    row: int
    column: int

    @property
    def place(self) -> str:
        """How a message names the cell, as in "orders.csv, row 3 (A2), column C (quantity)"."""
        return self.layout.place(self.row, self.column)

    @property
    def row_number(self) -> int:
        """The number of the cell's row in the file."""
        return self.layout.sheet.row_numbers[self.row]
