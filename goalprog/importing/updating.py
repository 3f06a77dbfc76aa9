"""Updating a plant from a newer file. The file brings the tables, and the plant keeps all else."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from statistics import median_low

from goalprog.dates.calendar import Calendar
from goalprog.figures import counted, tidy
from goalprog.importing.hand_edits import Merge, entry_words
from goalprog.importing.intake import Intake
from goalprog.importing.week.calendar import NO_DATES
from goalprog.project import Project
from goalprog.tables.columns import DOWN_TO, DUE, SINGULAR, Group, Key
from goalprog.tables.draft import Draft
from goalprog.tables.editing import without_row
from goalprog.tables.moments import on_the_clock
from goalprog.tables.records import Row, field_words, records_of
from goalprog.tables.text import Entry
from goalprog.tables.units import MINUTES, TIME_UNITS, Units
from models.errors import InputError, listed

# The keys of the questions that a plant's calendar answers.
START, HOURS, WAITS = "?start", "?hours", "?waits"
WEEK = timedelta(weeks=1)
MOST_NAMES_ON_A_LINE = 12
_NO_TIME_UNIT = TIME_UNITS[0]
# These are sums of money for each unit of time.
_COSTS_OF_TIME = (Key("cost", "machines"), Key("late cost", "orders"))
_UNKNOWN_EDITS = "This plant has no record of its last file, so the new one replaces any edits by hand."


@dataclass(frozen=True)
class UpdateOptions:
    """What a user has said about an update."""

    # The name of the plant that it is for.
    plant: str
    # None keeps the calendar's start.
    start: datetime | None = None
    # The sentences of the edits by hand that are not to be made again.
    dropped: frozenset[str] = frozenset()
    # Whether the released plan and its progress go.
    withdraws: bool = False


@dataclass(frozen=True)
class FileUpdate:
    """An updated plant, and what its user should know about it."""

    project: Project
    # One sentence that counts the changes. It has none of the user's own text.
    summary: str
    # A line for each change, under titles such as "New" and "Changed".
    changes: dict[str, list[str]]
    # The edits by hand that can be made again, and those that the file has overtaken.
    edits: list[str]
    lost_edits: list[str]
    warnings: list[str]


def without_start(intake: Intake) -> Intake:
    """Return the intake without the start that an earlier file was given, which would be last week's."""
    if intake.choices.get(START, NO_DATES) == NO_DATES:
        return intake
    return intake.choosing({START: ""})


def read_for(plant: Project, intake: Intake) -> Intake:
    """Return newer files as they are read for a plant: with its corrections and its calendar."""
    calendar = plant.units.calendar
    intake = without_start(intake.remembering(plant)).with_calendar(calendar)
    if not calendar:
        return intake
    answers = {START: "", HOURS: ""}
    if any(any(cells) for key, cells in plant.draft.columns.items() if key.kind == "wait"):
        answers[WAITS] = calendar.waits
    return intake.choosing(answers)


def updated(plant: Project, read: Project, options: UpdateOptions) -> FileUpdate:
    """Return the plant with the tables of `read`, which is the project that the newer files come to."""
    warnings = []
    new_file, units = _in_units_of(plant, read)
    if units.calendar and options.start:
        units = replace(units, calendar=replace(units.calendar, start=options.start))
    merge = Merge(
        plant.imported or plant.draft, _without_past_breakdowns(plant, units), new_file, options.dropped
    )
    project = replace(
        plant.with_tables(merge.draft, units),
        imported=new_file,
        import_choices=read.import_choices,
        import_notes=read.import_notes,
    )
    if read.own_plan:
        project = replace(project, own_plan=read.own_plan)
    if options.withdraws:
        project = replace(project, released=None, update=None)
    if _has_routes(project.draft) != _has_routes(plant.draft):
        project = replace(project, shop_type=read.shop_type)
        if project.shop_type != plant.shop_type:
            warnings.append(f"The plant becomes a {read.shop_type} shop, to suit the file's routes.")
    if plant.units.time not in (units.time, _NO_TIME_UNIT):
        project = replace(project, targets=None, finish=None, what_if=())
        warnings.append(
            f"Times are now in {units.times}, not {plant.units.times}, so the targets start afresh."
        )
    if plant.units.currency not in (units.currency, ""):
        warnings.append(f"Money is now in {units.currency}. The targets keep their figures.")
    if plant.imported is None and merge.draft != plant.draft:
        warnings.append(_UNKNOWN_EDITS)
    summary, changes = _changes(plant.draft, project.draft)
    if project.own_plan != plant.own_plan:
        summary += " Your own plan is now the file's."
    elif plant.own_plan and not read.own_plan:
        warnings.append("The file has no plan of your own, so the earlier one stays.")
    return FileUpdate(project, summary, changes, merge.edits, merge.lost, warnings)


def _without_past_breakdowns(plant: Project, units: Units) -> Draft:
    """Return the plant's tables without the downtime that was added by hand and is over by the new start."""
    draft, calendar = plant.draft, units.calendar
    if not calendar or not plant.imported or not draft.names("downtime"):
        return draft
    from_file = records_of(plant.imported)
    rows = [row for row in records_of(draft) if row.group == "downtime"]
    for place, row in reversed(list(enumerate(rows))):
        if row not in from_file and _is_past(plant.draft[DOWN_TO][place], calendar):
            draft = without_row(draft, "downtime", place)
    return draft


def _is_past(end: Entry, calendar: Calendar) -> bool:
    """Return whether this is a date that is over by the start. A working time moves along with the start."""
    try:
        return isinstance(end, str) and on_the_clock(end, calendar, True) <= calendar.start
    except InputError:
        return False


def _has_routes(draft: Draft) -> bool:
    return draft.has_routes or draft.has_operations


def _in_units_of(plant: Project, read: Project) -> tuple[Draft, Units]:
    """Return the new tables and their units. Times go into the plant's unit, which its targets are in."""
    draft, time = read.draft, read.units.time
    if time in MINUTES and plant.units.time in MINUTES:
        draft = _scaled(draft, MINUTES[time] / MINUTES[plant.units.time])
        time = plant.units.time
    elif time == _NO_TIME_UNIT:
        time = plant.units.time
    calendar = None
    if time in MINUTES:
        calendar = read.units.calendar or plant.units.calendar
    return draft, Units(read.units.currency or plant.units.currency, time, calendar)


def _scaled(draft: Draft, factor: float) -> Draft:
    """Return the draft with all its times multiplied by a factor."""
    if factor == 1:
        return draft
    columns = dict(draft.columns)
    for key, cells in draft.columns.items():
        if key in _COSTS_OF_TIME:
            columns[key] = tuple(tidy(cell / factor) if isinstance(cell, float) else cell for cell in cells)
        elif key.unit in ("time", "moment"):
            columns[key] = tuple(tidy(cell * factor) if isinstance(cell, float) else cell for cell in cells)
    return Draft(columns)


def _changes(before: Draft, after: Draft) -> tuple[str, dict[str, list[str]]]:
    """Return a sentence that counts the differences between two drafts, and the lines that name them."""
    old, new = records_of(before), records_of(after)
    added = _by_group([row for row in new if row not in old])
    gone = _by_group([row for row in old if row not in new])
    changed = []
    for row, cells in new.items():
        if row not in old or old[row] == cells:
            continue
        for field in dict.fromkeys([*cells, *old[row]]):
            was, now = old[row].get(field), cells.get(field)
            if was != now:
                column = field_words(row.group, field, after.income_key)
                changed.append(f"{row.title}, {column}: {entry_words(was)} \u2192 {entry_words(now)}")
    if before.income_key != after.income_key:
        changed.insert(0, f"Each product's figure: {before.income_key.kind} \u2192 {after.income_key.kind}")
    machines = [name for name in after.machines if name in before.machines]
    if machines != [name for name in before.machines if name in after.machines]:
        changed.insert(0, f"The order of the machines: now {listed(after.machines)}")

    counts = [counted(len(rows), f"new {SINGULAR[group]}") for group, rows in added.items()]
    counts += [f"{counted(len(rows), SINGULAR[group])} gone" for group, rows in gone.items()]
    if changed:
        counts.append(f"{counted(len(changed), 'figure')} changed")
    summary = f"{listed(counts) or 'Nothing changes in the tables'}."
    return summary, {"New": _names(added), "Gone": _names(gone), "Changed": changed}


def _by_group(rows: list[Row]) -> dict[Group, list[Row]]:
    groups: dict[Group, list[Row]] = {}
    for row in rows:
        groups.setdefault(row.group, []).append(row)
    return groups


def _names(groups: dict[Group, list[Row]]) -> list[str]:
    """Return a line for the rows of each group, or a line for each row where one line would be long."""
    lines = []
    for group, rows in groups.items():
        if 1 < len(rows) <= MOST_NAMES_ON_A_LINE and len(rows[0].names) == 1:
            lines.append(f"{group.capitalize()} {listed([str(row) for row in rows])}")
        else:
            lines += [row.title for row in rows]
    return lines


def later_start(plant: Project, intake: Intake) -> datetime | None:
    """Return the start that newer files call for, or None if the plant's own still suits them.

    That is a later one that the files state, or else the plant's own, moved as far as the due dates have.
    """
    calendar = plant.units.calendar
    if not calendar:
        return None
    suggested, is_stated = _start_in_files(intake)
    if suggested and is_stated and suggested.date() > calendar.start.date():
        return suggested
    before = _middle_due_date(plant.imported or plant.draft, calendar)
    after = _middle_due_date(intake.draft, calendar)
    if not before or not after:
        # Without due dates there is still the week that a title names, or any other date in the files.
        before, after = calendar.start, suggested or calendar.start
    weeks = round((after - before) / WEEK)
    if weeks < 1:
        return None
    return calendar.start + weeks * WEEK


def _middle_due_date(draft: Draft, calendar: Calendar) -> datetime | None:
    """Return the median of the due dates, which a few overdue or far-off orders do not sway."""
    try:
        dates = [calendar.beginning_of(due) for due in draft[DUE] if isinstance(due, str)]
    except InputError:
        return None
    if not dates:
        return None
    return median_low(dates)


def _start_in_files(intake: Intake) -> tuple[datetime | None, bool]:
    """Return the likeliest start of the files as a new plant, and whether they state it."""
    alone = intake.with_calendar(None)
    try:
        calendar = alone.plant.units.calendar
    except InputError:
        return None, False
    if not calendar:
        return None, False
    return calendar.start, all(question.key != START for question in alone.open_questions)
