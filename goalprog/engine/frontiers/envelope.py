"""The upper envelope of line segments."""

from bisect import bisect_right
from dataclasses import dataclass
from typing import Generic, TypeVar

Source = TypeVar("Source")


@dataclass(frozen=True, eq=False, slots=True)
class Cell(Generic[Source]):
    """A line over a range of makespans, with where it comes from. `height` is its value at `start`."""

    start: float
    end: float
    height: float
    slope: float
    source: Source

    def at(self, makespan: float) -> float:
        """Return the line's value at any makespan, within its range or not."""
        return self.height + self.slope * (makespan - self.start)

    def part(self, start: float, end: float) -> "Cell[Source]":
        """Return the same line over another range."""
        return Cell(start, end, self.at(start), self.slope, self.source)


class Envelope(Generic[Source]):
    """The highest of some lines at each makespan, as cells that follow one another without gaps."""

    def __init__(self, base: Cell[Source], noise: float) -> None:
        """`base` spans all makespans. A line that is higher by no more than `noise` changes nothing."""
        self.cells = [base]
        self._noise = noise

    def cell_at(self, makespan: float) -> Cell[Source]:
        """Return the cell that holds a makespan. At a border, that is the later one."""
        return self.cells[self._index(makespan)]

    def at(self, makespan: float) -> float:
        """Return the envelope's value."""
        return self.cell_at(makespan).at(makespan)

    def over(self, start: float, end: float) -> list[Cell[Source]]:
        """Return the cells that share more than a point with a range."""
        cells = self.cells[self._index(start) : self._index(end) + 1]
        return [cell for cell in cells if cell.start < end and cell.end > start]

    def lift(self, new: Cell[Source]) -> None:
        """Take the new line wherever it is higher. Untouched cells keep their identity."""
        first = self._index(new.start)
        beyond = self._index(new.end) + 1
        merged: list[Cell[Source]] = []
        # Where the last cell of `merged` starts, if that is a part of the new line which may go on.
        lifted_from: float | None = None
        for old in self.cells[first:beyond]:
            start, end = self._where_higher(new, old)
            if start >= end:
                merged.append(old)
                lifted_from = None
                continue
            if start > old.start:
                merged.append(old.part(old.start, start))
                lifted_from = None
            if lifted_from is None:
                lifted_from = start
            else:
                merged.pop()
            merged.append(new.part(lifted_from, end))
            if end < old.end:
                merged.append(old.part(end, old.end))
                lifted_from = None
        self.cells[first:beyond] = merged

    def _index(self, makespan: float) -> int:
        return max(0, bisect_right(self.cells, makespan, key=lambda cell: cell.start) - 1)

    def _where_higher(self, new: Cell[Source], old: Cell[Source]) -> tuple[float, float]:
        """Return the range in which the new line is above the old. It is empty if there is none."""
        start = max(new.start, old.start)
        end = min(new.end, old.end)
        if start >= end:
            return start, start
        lead_at_start = new.at(start) - old.at(start)
        lead_at_end = new.at(end) - old.at(end)
        if max(lead_at_start, lead_at_end) <= self._noise:
            return start, start
        if min(lead_at_start, lead_at_end) >= -self._noise:
            return start, end
        crossing = start + (end - start) * lead_at_start / (lead_at_start - lead_at_end)
        if lead_at_start > 0:
            return start, crossing
        return crossing, end
