"""The Working hours dialog: the plant's start, hours and days off, and what differs for single machines."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from goalprog.app import state
from goalprog.app.parts import dialogs, display, hours_rows
from goalprog.app.parts.hours_form import HoursForm, has_dated_downtime, without_dates
from goalprog.dates.calendar import Calendar, Waits
from goalprog.dates.hours import PRESETS
from goalprog.dates.typed import AmbiguousDate, day_name, days_in, moment_name, moment_of, runs_of
from goalprog.presentation.hours_words import states_waits
from goalprog.project import Project
from goalprog.tables.columns import HOURS
from goalprog.tables.draft import Draft
from goalprog.tables.moments import has_dates
from goalprog.tables.units import MINUTES, Units
from models.errors import InputError, listed

TEXTS = ("calendar_start", "calendar_hours", "calendar_off")
MEND_THE_ROWS = "Mend or remove the marked rows under the machines' own hours and downtime."


def edit_calendar() -> None:
    """Open the dialog with what the plant has, or else with one shift from next Monday on."""
    project = state.project()
    calendar, today = project.units.calendar, date.today()
    if calendar:
        texts = moment_name(calendar.start), calendar.hours, "\n".join(runs_of(calendar.days_off))
    else:
        texts = day_name(today + timedelta(days=7 - today.weekday())), next(iter(PRESETS.values())), ""
    st.session_state.update(dict(zip(TEXTS, texts, strict=True)))
    st.session_state.calendar_waits = calendar is None or calendar.waits == "clock"
    form = HoursForm.of(project.draft)
    dialogs.show(partial(_dialog, form, is_open=bool(form.hours or form.downtime)))


@st.dialog("Working hours", width="medium", on_dismiss=dialogs.close)
def _dialog(form: HoursForm, is_open: bool) -> None:
    project = state.project()
    time: str | None = project.units.time
    if time not in MINUTES:
        time = st.segmented_control("The table's times are in", MINUTES, format_func="{}s".format)
    calendar = _calendar_fields(project, time)
    notes = hours_rows.machine_rows(form, project.draft, is_open)
    draft = form.applied_to(project.draft)
    warning = st.container()
    offers_undated = bool(project.units.calendar or form.downtime or is_open)

    with st.container(horizontal=True):
        is_dated = dialogs.pressed("Use these dates", type="primary", disabled=not time)
        is_undated = offers_undated and dialogs.pressed("Plan without dates")
    if offers_undated and (loss := _loss_without_dates(draft, project.units)):
        st.caption(loss)

    if is_undated:
        _go_on_without_dates(form, notes, warning)
    elif calendar:
        # Until the time unit is chosen, any one will do for reading dates.
        units = replace(project.units, time=time or "minute", calendar=calendar)
        faults = form.faults(draft, units)
        if is_dated and not faults:
            _finish(form.applied_to, calendar=calendar, time=time)
        if is_dated:
            warning.error(MEND_THE_ROWS)
        else:
            # A row that is still being filled in is not yet wrong.
            half_filled = {row.id for row in form.downtime if not (row.begin and row.end)}
            faults = {row: cause for row, cause in faults.items() if row not in half_filled}
        hours_rows.tell(notes, form, faults, draft, units)


def _calendar_fields(project: Project, time: str | None) -> Calendar | None:
    """Draw what holds for the whole plant. Return its calendar, or None while that cannot be read."""
    start = st.text_input("Work starts", key="calendar_start", placeholder="2027-01-04 07:00")
    _presets()
    hours = st.text_input(
        "Hours",
        key="calendar_hours",
        label_visibility="collapsed",
        placeholder="Mon-Thu 07:00-12:00,12:30-16:00; Fri 07:00-13:00",
    )
    off = st.text_area(
        "Days off, one to a line", key="calendar_off", placeholder="6 Jan\n24 Dec to 1 Jan", height=90
    )
    with st.container():
        calendar = _read(start, hours, off)
        if calendar:
            st.text(_summary(calendar, time))
    waits = _waits(project)
    return calendar and replace(calendar, waits=waits)


def _summary(calendar: Calendar, time: str | None) -> str:
    week = Units(time="minute").duration(calendar.minutes_a_week)
    sentences = [f"{week} a week, from {moment_name(calendar.moment(0) or calendar.start)}."]
    if calendar.days_off:
        sentences.append(f"Closed {listed(runs_of(calendar.days_off), 4)}.")
    if time == "day":
        sentences.append("A day in the table counts as 24 working hours.")
    return " ".join(sentences)


def _waits(project: Project) -> Waits:
    """Draw the choice of how waits count, if the plant has any. Without them the setting stays as it is."""
    if not states_waits(project.draft):
        return project.units.calendar.waits if project.units.calendar else "working"
    by_clock = st.checkbox(
        "Waits run on through nights and weekends",
        key="calendar_waits",
        help="Paint dries and parts cool while nobody is there. Otherwise a wait counts only working hours.",
    )
    return "clock" if by_clock else "working"


def _loss_without_dates(draft: Draft, units: Units) -> str:
    """Return what else changes if the calendar is removed, or "" if nothing does."""
    effects = []
    if any(draft[HOURS]):
        effects.append("the machines' own hours are removed")
    if units.calendar and has_dated_downtime(draft):
        effects.append("downtime is kept as working time from the start")
    if effects and has_dates(draft):
        effects.append("the orders' dates must be rewritten as times")
    return f"Without dates, {listed(effects)}. Undo on the Shop data page takes that back." if effects else ""


def _go_on_without_dates(form: HoursForm, notes: hours_rows.Notes, warning: DeltaGenerator) -> None:
    project = state.project()

    def undated(draft: Draft) -> Draft:
        return without_dates(form.applied_to(draft), project.units)

    draft = form.applied_to(project.draft)
    of_downtime = {row.id for row in form.downtime}
    faults = {row: cause for row, cause in form.faults(draft, project.units).items() if row in of_downtime}
    if not project.units.calendar:
        for row in form.filled_downtime:
            if any(isinstance(cell, str) for cell in row.cells[1:3]):
                faults[row.id] = f"Without dates, write From and To as {project.units.times} from the start."
    if not faults:
        _finish(undated, calendar=None)
    warning.error(MEND_THE_ROWS)
    hours_rows.tell(notes, form, faults, draft, project.units)


def _presets() -> None:
    def fill() -> None:
        st.session_state.calendar_hours = PRESETS.get(
            st.session_state.preset, st.session_state.calendar_hours
        )

    hours = st.session_state.get("calendar_hours")
    st.session_state.preset = next((name for name, its in PRESETS.items() if its == hours), None)
    st.segmented_control("The plant works", PRESETS, key="preset", on_change=fill)


def _read(start: str, hours: str, off: str) -> Calendar | None:
    try:
        begins = moment_of(start, date.today())
        return Calendar.typed(begins, hours, days_in(off, begins.date()))
    except AmbiguousDate as doubt:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.text(f"Which day is {doubt.text}?")
            for name in doubt.choices:
                st.button(name, on_click=_settle, args=[doubt.text, name])
    except InputError as error:
        st.error(display.literal(str(error)))
    return None


def _settle(text: str, meant: str) -> None:
    for key in (TEXTS[0], TEXTS[2]):
        lines = (" ".join(line.split()) for line in st.session_state[key].splitlines())
        st.session_state[key] = "\n".join(lines).replace(text, meant)


def _finish(editing: Callable[[Draft], Draft], **units: Any) -> None:
    state.edit(editing, **units)
    dialogs.close()
    st.rerun()
