"""Remarks and columns that may change the working hours which the files state elsewhere."""

from collections.abc import Callable, Mapping

from goalprog.dates.hours import ALWAYS, spelled_out, week_of
from goalprog.importing.ledger import WHOLE_TABLE, Ledger
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.week.calendar_rules import SHIFTS
from goalprog.importing.week.clock import Stint, hours_text, is_clock_time, weekdays_in
from goalprog.importing.week.machines import machines_in
from goalprog.importing.week.phrases import as_amended, has_clock_time, hours_in, moves_an_edge
from goalprog.importing.week.shifts import Hours
from goalprog.importing.week.words import says
from goalprog.reading.sheet import Cell, text_of
from goalprog.tables.text import shortened
from models.errors import InputError

_ROWS_SEARCHED = 60


def ask_or_type(
    ledger: Ledger,
    name: str,
    text: str,
    options: Mapping[str, str],
    likely: str | None,
    read: Callable[[str], object],
) -> str:
    """Put a question whose answer may also be any text that `read` takes without an InputError."""
    answer = ledger.ask("", name, text, options, likely, reach=WHOLE_TABLE, is_free=True)
    try:
        if answer not in options:
            read(answer)
    except InputError as error:
        ledger.obstacles.append(f"The {name}: {error}")
        return next(iter(options))
    return answer


def ask_for_hours(
    ledger: Ledger, name: str, text: str, options: Mapping[str, str], likely: str | None = None
) -> str:
    """Put a question that any working hours answer, and return them."""
    answer = ask_or_type(ledger, name, text, options, likely, lambda typed: week_of(spelled_out(typed)))
    return spelled_out(answer)


def stints_of(hours: str) -> list[Stint]:
    """Return the working periods of hours in the notation of a calendar."""
    return [(day, period) for day, periods in enumerate(week_of(hours)) for period in periods]


def unread_hours(remarks: list[str], assembly: Assembly) -> str:
    """Return the place or the words that speak of working hours, in files from which none were read."""
    for table in assembly.tables:
        cells = (cell for row in table.sheet.rows[:_ROWS_SEARCHED] for cell in row if cell != "")
        may_be_shifts = table.kind in ("skip", "limits") and not table.is_chosen
        if table.kind == SHIFTS or (may_be_shifts and any(map(_is_time_of_day, cells))):
            return table.name
        for column in table.columns if table.kind == "limits" and table.having("station") else ():
            if says(column.heading.text, "shift") or column.heading.span in ("shift", "day"):
                return table.column_name(column)
    for remark in remarks:
        is_timed = has_clock_time(remark) or len(weekdays_in(remark)) > 1
        if says(remark, "shift") or (says(remark, "hours", "works") and is_timed):
            return f"'{shortened(remark)}'"
    return ""


def _is_time_of_day(cell: Cell) -> bool:
    return is_clock_time(cell) or has_clock_time(text_of(cell))


def settle_doubts(hours: Hours, plant_hours: str, remarks: list[str], assembly: Assembly) -> str:
    """Ask for the hours wherever the files say more of them than was read, and return the plant's."""
    doubts = list(hours.doubts)
    for remark in remarks:
        if _may_change_hours(remark):
            named = machines_in(remark, assembly.machines)
            doubts += [(machine, remark, False) for machine in named]
            if not named:
                doubts.append((None, remark, False))
        elif says(remark, "unattended"):
            doubts += [(machine, remark, True) for machine in machines_in(remark, assembly.machines)]
    words: dict[Load | None, list[tuple[str, bool]]] = {}
    for owner, text, is_unclear in doubts:
        words.setdefault(owner, []).append((text, is_unclear))
    if None in words and not hours.are_given:
        settled = _settled("hours", plant_hours, words[None], assembly)
        for machine, stints in list(hours.of_machine.items()):
            if hours_text(stints) == plant_hours:
                del hours.of_machine[machine]
        plant_hours = settled
    for machine in assembly.machines:
        if machine in words:
            own = hours_text(hours.of_machine.get(machine, ())) or plant_hours
            settled = _settled(f"hours of {machine.name}", own, words[machine], assembly)
            if settled != own:
                hours.of_machine[machine] = stints_of(settled)
    return plant_hours


def _may_change_hours(remark: str) -> bool:
    if says(remark, "not_the_plan") or (says(remark, "downtime") and not moves_an_edge(remark)):
        return False
    if says(remark, "break"):
        return any(map(str.isdigit, remark))
    if says(remark, "holiday"):
        return bool(weekdays_in(remark)) and (has_clock_time(remark) or not any(map(str.isdigit, remark)))
    return has_clock_time(remark) and bool(weekdays_in(remark) or hours_in(remark))


def _settled(name: str, stated: str, words: list[tuple[str, bool]], assembly: Assembly) -> str:
    """Return the hours that hold. Nothing is asked about remarks that only repeat them."""
    stints = stints_of(stated)
    quoted = []
    for text, is_unclear in dict.fromkeys(words):
        amended = stints if is_unclear else as_amended(stints, text)
        if is_unclear or hours_text(amended) != hours_text(stints):
            quoted.append(f"'{text[:120]}'")
            assembly.read_remarks.add(text)
        stints = amended or stints
    if not quoted:
        return stated
    offered = [hours_text(stints), stated]
    if any(says(text, "uncertain") for text, _ in words):
        offered.reverse()
    if any(says(text, "unattended") for text, _ in words):
        offered.append(ALWAYS)
    question = f"The files also say {' and '.join(quoted)}. What are the {name}?"
    return ask_for_hours(assembly.ledger, name, question, {text: text for text in offered})
