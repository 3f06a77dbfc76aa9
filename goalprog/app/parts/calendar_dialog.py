"""Setting the plant's start, working hours and days off."""

from datetime import date, timedelta
from typing import Any

import streamlit as st

from goalprog.app import state
from goalprog.app.parts import dialogs, display
from goalprog.dates.calendar import Calendar
from goalprog.dates.hours import PRESETS
from goalprog.dates.typed import AmbiguousDate, day_name, days_in, moment_name, moment_of, runs_of
from goalprog.tables.units import MINUTES, Units
from models.errors import InputError, listed

TEXTS = ("calendar_start", "calendar_hours", "calendar_off")


def edit_calendar() -> None:
    calendar, today = state.project().units.calendar, date.today()
    if calendar:
        texts = moment_name(calendar.start), calendar.hours, "\n".join(runs_of(calendar.days_off))
    else:
        texts = day_name(today + timedelta(days=7 - today.weekday())), next(iter(PRESETS.values())), ""
    st.session_state.update(dict(zip(TEXTS, texts, strict=True)))
    dialogs.show(_dialog)


@st.dialog("Working hours", width="medium", on_dismiss=dialogs.close)
def _dialog() -> None:
    units = state.project().units
    time: str | None = units.time
    if time not in MINUTES:
        time = st.segmented_control("The table's times are in", MINUTES, format_func="{}s".format)
    start = st.text_input("Work starts", key="calendar_start", placeholder="2027-01-04 07:00")
    _presets()
    hours = st.text_input(
        "Hours",
        key="calendar_hours",
        label_visibility="collapsed",
        placeholder="Mon-Thu 07:00-12:00,12:30-16:00; Fri 07:00-13:00",
    )
    off = st.text_area("Days off, one to a line", key="calendar_off", placeholder="6 Jan\n24 Dec to 1 Jan")
    calendar = _read(start, hours, off)
    if calendar:
        week, opens = Units(time="minute").duration(calendar.minutes_a_week), calendar.moment(0)
        closed = f"Closed {listed(runs_of(calendar.days_off), 4)}. " if calendar.days_off else ""
        st.text(
            f"{week} a week, from {moment_name(opens or calendar.start)}. {closed}"
            "Outside these hours everything pauses, waits too."
            + (" A day in the table counts as 24 working hours." if time == "day" else "")
        )
    with st.container(horizontal=True):
        if dialogs.pressed("Use these dates", type="primary", disabled=not time) and calendar:
            _finish(calendar=calendar, time=time)
        if units.calendar and dialogs.pressed("Plan without dates"):
            _finish(calendar=None)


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


def _finish(**units: Any) -> None:
    state.edit(**units)
    dialogs.close()
    st.rerun()
