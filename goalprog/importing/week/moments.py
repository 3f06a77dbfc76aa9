"""A table's dates and other moments, as the entries of a draft."""

from datetime import datetime, timedelta

from goalprog.dates.hours import WEEKDAYS
from goalprog.dates.typed import day_name
from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.week.clock import cell_readings, is_date, time_of_day, weekdays_in, written
from goalprog.importing.week.words import says
from goalprog.reading.sheet import Cell, text_of

# The meanings of the columns that hold dates.
DATED = ("due", "release", "entered", "from", "to", "free from")
# Dates that one reading keeps this much closer together than the other are taken to be written that way.
_CLEARLY_CLOSER = 4


def readings_in(cell: Cell, column: Column) -> tuple[datetime, ...]:
    """Return each moment that a cell may hold. Its heading tells whether a bare number can be a date."""
    if isinstance(cell, float) and column.heading.unit in ("second", "minute"):
        return ()
    if isinstance(cell, str) and cell.isdecimal() and says(column.heading.text, "date"):
        # A spreadsheet saves a date that has lost its format as its number of days, such as 46401.
        return cell_readings(float(cell))
    return cell_readings(cell)


class Dates:
    """The dates of one table, all of which have either the day or the month first."""

    def __init__(self, table: Table, ledger: Ledger) -> None:
        self._table = table
        self._readings = {
            cell: readings
            for column in table.having(*DATED)
            for cell in {table.sheet.rows[row][column.place] for row in table.rows("entry")}
            if (readings := readings_in(cell, column))
        }
        self._choice = 0
        if doubtful := sorted(str(cell) for cell, readings in self._readings.items() if len(readings) > 1):
            self._choice = self._settle_order(doubtful[0], ledger)

    def _settle_order(self, doubtful: str, ledger: Ledger) -> int:
        """Return 0 if the day comes first, and -1 if the month does."""
        proofs = {
            int(str(cell).replace("-", "/").partition("/")[0][-2:]) == readings[0].day
            for cell, readings in self._readings.items()
            if len(readings) == 1 and readings[0].day > 12 and _is_slashed(cell)
        }
        if len(proofs) == 1:
            return 0 if proofs.pop() else -1
        day_first, month_first = self._readings[doubtful]
        options = {"day": f"The day: {day_name(day_first)}", "month": f"The month: {day_name(month_first)}"}
        spans = {"day": self._span(0), "month": self._span(-1)}
        closer, wider = sorted(spans, key=spans.__getitem__)
        likely = None
        if len(self._readings) > 2 and spans[closer] * _CLEARLY_CLOSER < spans[wider]:
            likely = closer
        text = f"{self._table.name}: which comes first in dates such as {doubtful}?"
        options = {order: options[order] for order in (closer, wider)}
        answer = ledger.ask("", "date order", text, options, likely, reach=WHOLE_COLUMN)
        return 0 if answer == "day" else -1

    def _span(self, choice: int) -> timedelta:
        moments = [readings[choice] for readings in self._readings.values()]
        return max(moments) - min(moments)

    def moment(self, cell: Cell) -> datetime | None:
        """Return the moment in a cell, if that is a whole date."""
        if cell in self._readings:
            return self._readings[cell][self._choice]
        return None

    def entry(self, cell: Cell, time: Cell = "") -> str:
        """Return a date as a draft holds it, with the time of day from another cell if there is one.

        What is no date stays as it is written, so that the editor can point it out.
        """
        minutes = time_of_day(time)
        if moment := self.moment(cell):
            if minutes is None:
                return written(moment)
            return f"{moment.replace(hour=0, minute=0) + timedelta(minutes=minutes):%Y-%m-%d %H:%M}"
        text = text_of(cell)
        day, _, rest = text.partition(" ")
        if not is_date(cell) and len(weekdays := weekdays_in(day)) == 1:
            text = f"{WEEKDAYS[weekdays[0]]} {rest}".strip()
        if minutes is None:
            return text
        return f"{text} {minutes // 60:02}:{minutes % 60:02}"


def _is_slashed(cell: Cell) -> bool:
    first, slash, _ = str(cell).replace("-", "/").partition("/")
    number = first.rpartition(" ")[2]
    return isinstance(cell, str) and bool(slash) and number.isdigit() and len(number) <= 2
