"""The hours of machines whose list says how long or on which days they work, but not from when to when."""

from collections.abc import Iterator

from goalprog.dates.hours import DAY, DAYS_A_WEEK, HOUR
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.plant.routing import find_machine
from goalprog.importing.survey.tables import Table
from goalprog.importing.week.clock import Stint, hours_text
from goalprog.importing.week.remarked_hours import ask_for_hours, stints_of
from goalprog.importing.week.shift_rows import days_of
from goalprog.importing.week.shifts import Hours
from goalprog.tables.columns import Key
from goalprog.tables.units import MINUTES

AVAILABLE = Key("available", "machines")
_USUAL_SHIFT = 8 * HOUR
_DAILY_STOPS = {"no": "No, it is done outside them", "yes": "Yes, work ends that much earlier each day"}


def _listed(assembly: Assembly) -> Iterator[tuple[Table, int, Load]]:
    """Yield each row of a list of machines, with its machine."""
    for table in assembly.tables:
        for row in table.rows("entry") if table.kind == "limits" else ():
            machine = find_machine(assembly.loads, table.label(row))
            if machine and machine in assembly.machines:
                yield table, row, machine


def _factor(table: Table, row: int, topic: str, assembly: Assembly) -> float:
    """Return a row's number of shifts, days or weeks, or 0."""
    for column in table.having("factor"):
        is_meant = column.heading.has(topic) and (topic == "shifts" or not column.heading.has("shifts"))
        if is_meant and (figure := assembly.items.cells[table].figure(row, column)):
            return figure.number
    return 0


def add_hours_of_lists(hours: Hours, plant_hours: str, has_weeks: bool, assembly: Assembly) -> None:
    """Give a machine of an order book its hours a shift, a day or a week on each of its days.

    As a total they would allow only one day's or one week's work. `has_weeks` says that the orders span more.
    """
    rows = {machine: (table, row) for table, row, machine in _listed(assembly)}
    for place, machine in enumerate(assembly.machines if assembly.order_lines else ()):
        usual = stints_of(plant_hours)
        days: tuple[int, ...] = ()
        counted = 0.0
        if machine in rows:
            counted = _factor(*rows[machine], "days", assembly)
            days = days_of(*rows[machine]) or tuple(range(min(int(counted), DAYS_A_WEEK)))
        stints = _on_days(usual, days) if days and counted <= DAYS_A_WEEK else usual
        is_total = counted > DAYS_A_WEEK or (machine in rows and _factor(*rows[machine], "weeks", assembly))
        day_count = len({day for day, _ in stints})
        if not is_total and (minutes := _minutes_a_day(machine, counted, day_count * has_weeks, assembly)):
            assembly.columns[AVAILABLE][place] = None
            stints = lasting(stints, minutes)
        if machine not in hours.of_machine and hours_text(stints) != hours_text(usual):
            hours.of_machine[machine] = stints
    _ask_about_numbers_of_shifts(hours, plant_hours, rows, assembly)


def _minutes_a_day(machine: Load, counted_days: float, days_a_week: int, assembly: Assembly) -> int:
    """Return how long a machine works each day, or 0 if what it has available is a total."""
    figure, heading = machine.limits.get("available", (None, None))
    if not (figure and heading and isinstance(figure.value, float)):
        return 0
    ledger = assembly.ledger
    asked = [question for key in ("?days", "?shifts") if (question := ledger.questions.get(key))]
    if heading.span in ("shift", "day") and all(question.answer == "1" for question in asked):
        days = counted_days or 1
    elif heading.span == "week" and days_a_week:
        # A week's hours of several machines may be those of each or of all.
        if "machines" in machine.limits and machine.limits["machines"][0].value != 1:
            return 0
        days = days_a_week
    else:
        return 0
    minutes = round(figure.value * MINUTES.get(figure.unit, HOUR) / days)
    if not 0 < minutes <= DAY:
        return 0
    for question in asked:
        if heading.span != "week" and not question.is_chosen:
            del ledger.questions[question.key]
    ledger.guesses.append(f"'{heading.text}' gives the hours of each {heading.span}, not a total.")
    return minutes


def _on_days(stints: list[Stint], days: tuple[int, ...]) -> list[Stint]:
    """Return the periods of these days. A day without any takes those of the first that has some."""
    worked = {day for day, _ in stints}
    return [
        (day, period)
        for day in days
        for own, period in stints
        if own == (day if day in worked else min(worked))
    ]


def lasting(stints: list[Stint], minutes: int) -> list[Stint]:
    """Return each day's periods, cut short or drawn out to this much work."""
    kept: list[Stint] = []
    for day in {day for day, _ in stints}:
        periods = sorted(period for own, period in stints if own == day)
        left = minutes
        for start, end in periods:
            length = left if (start, end) == periods[-1] else min(left, end - start)
            if length > 0:
                kept.append((day, (start, start + length)))
            left -= length
    return kept


def _ask_about_numbers_of_shifts(
    hours: Hours, plant_hours: str, rows: dict[Load, tuple[Table, int]], assembly: Assembly
) -> None:
    """Ask for the hours of machines that work another number of shifts than the plant seems to."""
    counts = {
        machine: count
        for machine, (table, row) in rows.items()
        if assembly.order_lines and "available" not in machine.limits and machine not in hours.of_machine
        if (count := _factor(table, row, "shifts", assembly))
    }
    stints = stints_of(plant_hours)
    length = sum(end - start for day, (start, end) in stints if day == stints[0][0])
    usual = min(counts.values(), key=lambda count: abs(length / count - _USUAL_SHIFT), default=0)
    for count in sorted(set(counts.values()) - {usual}):
        machines = [machine for machine, own in counts.items() if own == count]
        scaled = hours_text(lasting(stints, min(DAY, round(length * count / usual))))
        names = ", ".join(machine.name for machine in machines)
        text = f"Shifts: {count:g} on {names}, and {usual:g} elsewhere. What are the hours of {names}?"
        options = {one: one for one in (scaled, plant_hours)}
        answer = ask_for_hours(assembly.ledger, f"hours of {machines[0].name}", text, options)
        hours.of_machine.update({machine: stints_of(answer) for machine in machines})


def take_off_daily_stops(hours: Hours, plant_hours: str, assembly: Assembly) -> None:
    """Ask about each column of regular cleaning or upkeep, and end its machines' days that much earlier."""
    for table, row, machine in _listed(assembly):
        for column in table.having("daily stop"):
            figure = assembly.items.cells[table].figure(row, column)
            if not figure or not figure.number:
                continue
            text = f"{table.column_name(column)}: does this take up working hours?"
            if assembly.ledger.ask(table.key, column.title, text, _DAILY_STOPS) == "no":
                assembly.ledger.left_out.append(f"{table.column_name(column)}: as you chose.")
                continue
            stints = stints_of(hours_text(hours.of_machine.get(machine, ())) or plant_hours)
            days = {day for day, _ in stints}
            minutes = figure.number * MINUTES.get(figure.unit, HOUR)
            if column.heading.span == "week":
                minutes /= len(days)
            shortened = []
            for day in days:
                own = [stint for stint in stints if stint[0] == day]
                shortened += lasting(own, sum(end - start for _, (start, end) in own) - round(minutes))
            hours.of_machine[machine] = shortened
