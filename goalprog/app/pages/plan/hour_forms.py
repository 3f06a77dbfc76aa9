"""The forms of the "What if…" dialog that put a machine down, or change its hours."""

import streamlit as st

from goalprog.app.parts import dialogs, display
from goalprog.checks import LARGEST_NUMBER
from goalprog.dates.hours import DAY, HOUR
from goalprog.dates.typed import day_name
from goalprog.engine.plan import Plan
from goalprog.project import Change, Project
from goalprog.whatif.changes import DAY_DOWN, SATURDAY, change_to
from goalprog.whatif.hour_edits import DOWN, EXTRA_HOURS, can_work_saturday, hours_of, working_days
from goalprog.whatif.hour_offers import USUAL_EXTRA_HOURS, machines_by_need
from goalprog.whatif.levers import Lever
from goalprog.whatif.past import time_now
from models.errors import InputError

_HOURS_A_DAY = DAY / HOUR


def putting_a_machine_down(project: Project, plan: Plan) -> list[Change]:
    """Draw the form, and return its change once it is sent. Raises InputError if it cannot be read."""
    units = project.units
    with st.container(horizontal=True, vertical_alignment="bottom"):
        machine = st.selectbox("Machine", machines_by_need(project, plan), format_func=_machine_name)
        unit = unit_field(project, machine)
    with st.form("down", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        if units.calendar:
            year = units.calendar.start.year
            days = working_days(project, machine, plan.makespan)
            day = st.selectbox("Down on", days, format_func=lambda day: day_name(day, year))
            change = Change(DAY_DOWN, machine, at=day.isoformat(), unit=unit)
        else:
            begin = _time_field(f"From ({units.times})", time_now(project))
            length = _time_field(f"For ({units.times})", None)
            change = change_to(Lever(DOWN, machine, at=begin, unit=unit), length)
        is_sent = dialogs.pressed("Try it", st.form_submit_button, type="primary")
    if is_sent and change.kind == DOWN and not change.amount:
        raise InputError("Say for how long the machine is down.")
    return [change] if is_sent else []


def changing_hours(project: Project, plan: Plan) -> list[Change]:
    """Draw the form, and return its change once it is sent. Raises InputError if it cannot be read."""
    machines = machines_by_need(project, plan)
    if len(machines) > 1:
        machine = st.selectbox("Machine", [*machines, ""], format_func=_machine_name)
    else:
        machine = ""
    st.caption(display.literal(f"Now: {' and '.join(dict.fromkeys(hours_of(project, machine)))}"))
    with st.form("hours", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        hours = st.number_input(
            "More hours a day",
            -_HOURS_A_DAY,
            _HOURS_A_DAY,
            USUAL_EXTRA_HOURS,
            step=0.5,
            format="%g",
            help="Each working day ends so much later. Below 0 it ends earlier.",
        )
        is_sent = dialogs.pressed("Try it", st.form_submit_button, type="primary")
        if can_work_saturday(project, machine) and dialogs.pressed(
            "Try a Saturday instead", st.form_submit_button
        ):
            return [SATURDAY._replace(name=machine)]
    if is_sent and not hours:
        raise InputError("Give a number of hours above or below 0.")
    return [change_to(Lever(EXTRA_HOURS, machine), hours)] if is_sent else []


def _machine_name(machine: str) -> str:
    return Lever(DOWN, machine).subject if machine else "All machines"


def unit_field(project: Project, machine: str, default: int | None = 1) -> int | None:
    """Ask which machine of a station is down, if it has several. None stands for all of them."""
    count = int(Lever("machines", machine).value(project))
    if count == 1:
        return None
    names = {unit: Lever(DOWN, machine, unit=unit).subject for unit in range(1, count + 1)}
    place = default - 1 if default and default <= count else count
    unit = st.selectbox("Which", [*names, 0], place, format_func=lambda unit: names.get(unit, f"All {count}"))
    return unit or None


def _time_field(label: str, value: float | None) -> float:
    typed = st.number_input(label, 0.0, LARGEST_NUMBER, value, step=1.0, format="%.12g")
    return typed or 0.0
