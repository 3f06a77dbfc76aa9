"""The changes of a what-if: making them, naming them, and telling their effect from the search's noise."""

import math
from collections.abc import Sequence
from dataclasses import replace

from goalprog.checks import check_number
from goalprog.figures import counted, plain, tidy
from goalprog.project import LONGEST_PLANT_NAME, Change, Project
from goalprog.tables.draft import shortened
from goalprog.tables.stated_units import machine_label
from goalprog.tables.units import Units
from goalprog.whatif.clock import count_alike
from goalprog.whatif.hour_edits import DOWN, EXTRA_HOURS, SATURDAY_HOURS, with_day_down, with_saturday_shift
from goalprog.whatif.levers import (
    UNCHANGED_PERCENT,
    Lever,
    levers_of,
    why_not_offered,
)
from goalprog.whatif.moments import due_words, from_words, moment_entry, moment_name_of, words_after_verb
from goalprog.whatif.order_edits import NEW_ORDER, with_new_order, with_order_date
from goalprog.whatif.overruling import is_overruling, overruled, overruling_words
from goalprog.whatif.weeks import has_free_saturday, open_texts
from models.errors import InputError
from models.tolerances import LEAST_CLEAR_DIFFERENCE

MOST_CHANGES = 20
# The changes that move no lever. A Saturday shift with a name is for that machine only.
SATURDAY = Change("saturday")
DAY_DOWN = "day down"
OPEN_SHOP = Change("open shop")
# The search's noise is taken as this share of a plan's gap, and at least this share of its income.
NOISE_SHARE_OF_GAP = 0.1
LEAST_NOISE = 0.003

_DIGITS_SHOWN = 6
_MOMENT_VERBS = {"due": "due", "release": "released"}


def is_clear(difference: float, income: float, *gaps: float) -> bool:
    """Return whether a difference in income between plans with these gaps is more than the search's noise."""
    gap = max(gaps)
    noise = max(LEAST_NOISE, NOISE_SHARE_OF_GAP * gap)
    # The gap is proven, so the noise cannot exceed it.
    noise = min(gap, noise)
    return abs(difference) > abs(income) * max(LEAST_CLEAR_DIFFERENCE, noise)


def change_to(lever: Lever, value: float, old: float | None = None) -> Change:
    """Return the change that brings a lever to a value, as a step from the `old` value if that is given."""
    if lever.is_in_percent:
        return Change(lever.kind, lever.name, "%", tidy(value - UNCHANGED_PERCENT))
    if old is None:
        return Change(lever.kind, lever.name, "=", value, lever.due, lever.at, lever.unit)
    return Change(lever.kind, lever.name, "+", tidy(value - old))


def dropping(order: str) -> Change:
    """Return the change that takes an order out of the order book."""
    return Change("quantity", order, "=", 0.0)


def dated(change: Change, units: Units) -> Change:
    """Return the change with the date that its working time stands for, if it sets one that has a date.

    It then means the same whichever changes of hours are made before it.
    """
    if change.at is not None or change.how != "=":
        return change
    time = change.amount if Lever(change.kind).is_moment else change.due
    if time is None:
        return change
    entry = moment_entry(time, units, is_due=change.kind != "release")
    return change._replace(at=entry) if isinstance(entry, str) else change


def changed(project: Project, changes: Sequence[Change]) -> Project:
    """Return the project with the changes made in order, and with no what-if of its own.

    Raises InputError if a change does not fit the plant.
    """
    own_deadline = None
    for change in changes:
        project = _with_change(project, change)
        if change.kind == "makespan-target":
            own_deadline = project.deadline if change.how == "=" else None
        elif own_deadline:
            # A Saturday shift moves the plant's deadline from a Friday, but not one that the what-if names.
            project = project.due(own_deadline)
    return replace(project, what_if=())


def as_tried(project: Project) -> Project:
    """Return the project with its own what-if carried out, under a name that says so.

    That name goes on all that is printed or downloaded. Raises InputError if a change does not fit.
    """
    if not project.what_if:
        return project
    name = tried_name(project.name, project.what_if, project.units)
    return replace(changed(project, project.what_if), name=name)


def tried_name(plant: str, changes: Sequence[Change], units: Units) -> str:
    """Return a plant's name, followed by that of a what-if if there are any changes."""
    if not changes:
        return plant
    return f"{plant}, what if {shortened(name_of(changes, units), LONGEST_PLANT_NAME)}"


def _with_change(project: Project, change: Change) -> Project:
    """Return the project with one change made."""
    if change.kind == SATURDAY.kind:
        return with_saturday_shift(project, change.name)
    if change.kind == DAY_DOWN:
        return with_day_down(project, change.name, str(change.at), change.unit)
    if change == OPEN_SHOP:
        return replace(project, shop_type="open")
    if is_overruling(change):
        return overruled(project, change)

    lever = _lever_of(change)
    label = lever.label(project.units)
    if Lever(change.kind, change.name) not in levers_of(project):
        raise InputError(why_not_offered(lever, project) or f"The plant no longer has this input: {label}.")
    check_number("change", change.amount)
    if isinstance(change.at, str) and project.units.calendar:
        if change.kind == "makespan-target":
            return project.due(change.at)
        if change.kind == NEW_ORDER:
            return with_new_order(project, change.name, change.amount, change.at)
        if lever.is_moment:
            return with_order_date(project, change.kind, change.name, change.at)
    old_value = lever.value(project)
    if change.how != "=" and math.isinf(old_value):
        if lever.kind == "due":
            raise InputError(f"{lever.name} has no due date to move. Give it one.")
        raise InputError(f"{label} has no limit to change. Give it one, as in =100.")

    new_values = {
        "=": change.amount,
        "+": old_value + change.amount,
        "%": old_value + abs(old_value) * change.amount / 100,
    }
    new_value = new_values[change.how]
    if lever.kind == "machines" and new_value not in lever.whole_values:
        raise InputError(f"{label} would be {plain(new_value)}. Change it by a whole number, as in +1.")
    return lever.set(project, new_value)


def _lever_of(change: Change) -> Lever:
    return Lever(change.kind, change.name, change.due, change.at, change.unit)


def target_shifts(project: Project, trial: Project) -> dict[str, tuple[float, float]]:
    """Return the factor and the offset by which the what-if, which gave `trial`, moves each target.

    If the calendars differ, the makespan target is first put on the trial's scale. There is then an entry
    "hours" too, whose offset is 1 if a deadline on a Friday moves to Saturday.
    """
    assert project.targets and trial.targets
    shifts: dict[str, tuple[float, float]] = {}
    starts = {"income": project.targets.income, "makespan": project.targets.makespan}
    adds_saturday = any(change.kind in (SATURDAY.kind, SATURDAY_HOURS) for change in project.what_if)
    if not count_alike(project.units, trial.units):
        shifts["hours"] = 1.0, float(adds_saturday)
        if project.deadline:
            # That is where the changes of hours alone would leave it.
            of_hours = [change for change in project.what_if if changes_calendar(change)]
            starts["makespan"] = trial.units.time_until(
                changed(project, of_hours).deadline or project.deadline
            )
    for name in ("income", "makespan"):
        factor = 1.0
        for change in project.what_if:
            if change.kind == f"{name}-target":
                factor *= {"=": 0.0, "+": 1.0, "%": 1 + change.amount / 100}[change.how]
        shifts[name] = factor, getattr(trial.targets, name) - factor * starts[name]
    return shifts


def changes_calendar(change: Change) -> bool:
    """Return whether the change gives some machine other working hours."""
    return change.kind in (SATURDAY.kind, SATURDAY_HOURS, EXTRA_HOURS)


def can_add_saturday(units: Units) -> bool:
    """Return whether the plant has working hours, and some of them leave Saturday free."""
    if not units.calendar:
        return False
    return any(map(has_free_saturday, open_texts(units.calendar)))


def words_for(change: Change, units: Units) -> str:
    """Return a few words that describe the change to a user, such as "Saw 10% faster"."""
    if changes_calendar(change) or change.kind in (DOWN, DAY_DOWN):
        return _words_for_hours(change, units)
    if change == OPEN_SHOP:
        return "An open shop"
    if is_overruling(change):
        return overruling_words(change)
    if change.how == "=":
        return _words_for_new_value(change, units)
    if change.kind == "machines" and change.how == "+":
        return _words_for_machine_count(change)
    return _words_for_rise_or_fall(change, units)


def _words_for_hours(change: Change, units: Units) -> str:
    machine = Lever(DOWN, change.name, unit=change.unit).subject
    where = f" on {machine_label(change.name)}" if change.name else ""
    if change.kind == SATURDAY.kind:
        return f"A Saturday shift{where}"
    if change.kind == DAY_DOWN:
        return f"{machine} down on {moment_name_of(str(change.at), units)}"
    if change.kind == DOWN:
        return f"{machine} down for {units.duration(change.amount)}{from_words(change.at, units)}"
    size = plain(abs(change.amount), _DIGITS_SHOWN)
    hours = "hour" if size == "1" else "hours"
    if change.kind == SATURDAY_HOURS:
        return f"{size} {hours} on Saturdays{where}"
    if change.amount < 0:
        return f"{size} {hours} a day fewer{where}"
    return f"{size} more {hours} a day{where}"


def _words_for_new_value(change: Change, units: Units) -> str:
    date = change.at if units.calendar else None
    if change.kind == "makespan-target" and date:
        return f"Finish by {moment_name_of(date, units)}"
    if change.kind == "makespan-target":
        return f"Finish {units.within(change.amount)}"
    if change == dropping(change.name):
        return f"Without {change.name}"
    match change.kind:
        case "firm":
            return f"{change.name} as {'firm' if change.amount else 'a quote'}"
        case "due" | "release":
            return (
                f"{change.name} {_MOMENT_VERBS[change.kind]} {words_after_verb(date or change.amount, units)}"
            )
    if change.kind == NEW_ORDER:
        quantity = plain(change.amount, _DIGITS_SHOWN)
        return f"A new order for {quantity} {change.name}{due_words(date or change.due, units)}"
    return f"{_input_name(change, units)} at {plain(change.amount, _DIGITS_SHOWN)}"


def _words_for_machine_count(change: Change) -> str:
    count = int(abs(change.amount))
    if change.amount >= 0:
        return f"{counted(count, 'more machine')} at {machine_label(change.name)}"
    return f"{counted(count, 'machine')} fewer at {machine_label(change.name)}"


def _words_for_rise_or_fall(change: Change, units: Units) -> str:
    if change.how == "%":
        size = f"{plain(abs(change.amount), _DIGITS_SHOWN)}%"
    elif Lever(change.kind).is_moment:
        size = units.duration(abs(change.amount))
    else:
        size = plain(abs(change.amount), _DIGITS_SHOWN)

    is_rise = change.amount >= 0
    more_or_less = "more" if is_rise else "less"
    match change.kind:
        case "speed":
            faster_or_slower = "faster" if is_rise else "slower"
            return f"{machine_label(change.name)} {size} {faster_or_slower}"
        case "use":
            return f"{size} {more_or_less} {change.name}"
        case "time":
            return f"{size} {more_or_less} {units.times} available on {machine_label(change.name)}"
        case "price":
            dearer_or_cheaper = "dearer" if is_rise else "cheaper"
            return f"{change.name} {size} {dearer_or_cheaper}"
        case "income":
            return f"{change.name} earning {size} {more_or_less}"
        case "max" if change.how == "+":
            return f"{size} {'more' if is_rise else 'fewer'} {change.name} in demand"
        case "max":
            return f"{size} {more_or_less} demand for {change.name}"
        case "makespan-target":
            return f"{size} {more_or_less} time"
        case "due" | "release":
            return f"{change.name} {_MOMENT_VERBS[change.kind]} {size} {'later' if is_rise else 'earlier'}"
        case "changeovers":
            where = f" on {machine_label(change.name)}" if change.name else ""
            return f"{size} {'longer' if is_rise else 'shorter'} changeovers{where}"
        case _:
            sign = "+" if is_rise else "-"
            return f"{_input_name(change, units)} {sign}{size}"


def _input_name(change: Change, units: Units) -> str:
    """Return the label of the changed lever, without the percent sign that some labels end in."""
    return Lever(change.kind, change.name).label(units).removesuffix(" (%)")


def name_of(changes: Sequence[Change], units: Units) -> str:
    """Return a name for a what-if, which lists its changes."""
    return ", ".join(words_for(change, units) for change in changes)
