"""What titles and remarks outside the tables say: when the plan starts, and when the plant works."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

from goalprog.importing.sources import Source
from goalprog.importing.survey.tables import Table
from goalprog.importing.week.clock import (
    Stint,
    is_clock_time,
    readings_of,
    stints_in,
    time_of_day,
    weekdays_in,
)
from goalprog.importing.week.stacking import states_hours
from goalprog.importing.week.words import says
from goalprog.reading.sheet import Cell, text_of

# A remark has at most this many cells, and stands this near to the top or the bottom of its sheet.
_MOST_CELLS = 4
_ROWS_SEARCHED = 60
_BETWEEN_SENTENCES = re.compile(r"(?<=[\w)]{3})\. (?=[A-Z])|; (?=\D{12})| - (?=\D{4})|, (?=\D{12})")


def remarks_in(sources: Sequence[Source], tables: Sequence[Table]) -> list[str]:
    """Return the sheets' names, and the text of each short row that is no entry of a table in use."""
    entries = {
        (table.source, table.sheet.row_numbers[row])
        for table in tables
        if not table.sheet.is_turned
        for row in table.rows("entry")
        if table.kind != "skip" and len(cells := table.sheet.rows[row]) - cells.count("") > 2
    }
    remarks = []
    for source in sources:
        remarks.append(source.title)
        rows = list(zip(source.sheet.row_numbers, source.sheet.rows, strict=True))
        for number, row in rows[:_ROWS_SEARCHED] + rows[_ROWS_SEARCHED:][-_ROWS_SEARCHED:]:
            filled = [cell for cell in row if cell != ""]
            if len(filled) <= _MOST_CELLS and (source.name, number) not in entries:
                remarks.append(" ".join(map(_shown, filled)))
            elif _ends_in_hours(row, source.sheet.column_numbers):
                remarks.append(" ".join(map(_shown, filled[-2:])))
    return remarks


def _ends_in_hours(row: Sequence[Cell], numbers: Sequence[int]) -> bool:
    """Return whether labelled working hours stand beside a table's row, after a column that is empty."""
    places = [place for place, cell in enumerate(row) if cell != ""]
    if len(places) < 3:
        return False
    label = places[-2]
    is_apart = numbers[label] > numbers[label - 1] + 1
    return is_apart and states_hours(row[label:]) and says(text_of(row[label]), "hours")


def _shown(cell: Cell) -> str:
    if isinstance(cell, timedelta) and (minutes := time_of_day(cell)) is not None:
        return f"{minutes // 60:02}:{minutes % 60:02}"
    if isinstance(cell, str):
        return cell
    return text_of(cell)


def _sentences(remarks: Sequence[str]) -> Iterator[str]:
    for remark in remarks:
        yield from _BETWEEN_SENTENCES.split(remark)


def stated_starts(remarks: Sequence[str]) -> dict[datetime, str]:
    """Return each moment that a remark gives as the start of the plan, with the remark."""
    starts = {}
    for sentence in _sentences(remarks):
        before_date = re.split(r"\d", sentence, maxsplit=1)[0]
        if says(before_date, "plan_start") and not says(sentence, "downtime", "holiday", "not_the_plan"):
            for moment in readings_of(_without_hours(sentence)):
                starts[moment] = sentence.strip()
    return starts


def _without_hours(sentence: str) -> str:
    return re.sub(r"\d\d?:\d\d ?[-\u2013] ?\d\d?:\d\d", "", sentence)


def _joined_settings(remarks: Sequence[str]) -> str:
    """Return as one remark the hours that rows such as "Shift start 06:00" and "Shift end 14:00" state."""
    times: dict[str, list[str]] = {"start": [], "end": []}
    days = ""
    for remark in remarks:
        label, _, last_word = remark.rpartition(" ")
        if (
            is_clock_time(last_word)
            and says(label, "shift", "hours", "works", "days")
            and not readings_of(label)
        ):
            for edge, found in times.items():
                found += [last_word] * (says(label, edge) and not any(map(str.isdigit, label)))
        elif says(label, "days") and len(weekdays_in(last_word)) > 1:
            days = last_word
    if len(times["start"]) != 1 or len(times["end"]) != 1:
        return ""
    return f"Hours {days} {times['start'][0]}-{times['end'][0]}"


def stated_hours(remarks: Sequence[str]) -> list[tuple[str, list[Stint]]]:
    """Return each remark that states working hours, with its periods."""
    found = []
    for remark in [*remarks, _joined_settings(remarks)]:
        for sentence in re.split(r"(?<=[\w)]{3})\. (?=[A-Z])", remark):
            has_clock = re.search(r"(?i)\d[:h]\d\d|\d ?(?:[ap]m|uhr)\b|\dh\b", sentence)
            is_about_work = says(sentence, "hours", "shift", "works") or len(weekdays_in(sentence)) > 1
            is_other = says(sentence, "downtime", "overtime", "not_the_plan")
            if has_clock and is_about_work and not is_other and (stints := stints_in(sentence)):
                found.append((sentence.strip(), stints))
    return found
