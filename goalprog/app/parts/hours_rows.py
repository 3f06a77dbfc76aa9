"""The part of the Working hours dialog in which machines get their own hours and their downtime."""

from functools import partial
from typing import Literal

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from goalprog.app.parts import display
from goalprog.app.parts.binding import choosing, showing
from goalprog.app.parts.hours_form import DowntimeRow, HoursForm, HoursRow, has_downtime_faults
from goalprog.dates.hours import PRESETS
from goalprog.presentation.hours_words import stretch_words
from goalprog.tables.columns import COUNT, MOST_MACHINES
from goalprog.tables.downtime import downtime_in
from goalprog.tables.draft import Draft
from goalprog.tables.stated_units import machine_label
from goalprog.tables.text import Entry, distinct_names, shown
from goalprog.tables.units import Units

# In pixels.
MACHINE_WIDTH = 140

# The place beneath each row, by its id, in which it is told how the row is read.
Notes = dict[str, DeltaGenerator]


def machine_rows(form: HoursForm, draft: Draft, is_open: bool) -> Notes:
    """Draw the fold with the form's rows."""
    machines = list(distinct_names(draft.machines))
    notes = {}
    with st.expander("Machines' own hours and downtime", expanded=is_open, type="compact"):
        for row in form.hours:
            notes[row.id] = _hours_row(form, row, machines)
        without_hours = [name for name in machines if all(row.machine != name for row in form.hours)]
        st.button(
            "Give a machine its own hours",
            icon=":material/add:",
            type="tertiary",
            disabled=not without_hours,
            on_click=lambda: form.hours.append(HoursRow(without_hours[0])),
        )
        if form.unlisted:
            st.caption(f"The Shop data page lists the plant's {len(form.unlisted):,} rows of downtime.")
        for down in form.downtime:
            notes[down.id] = _downtime_row(form, down, draft)
        st.button(
            "Add downtime",
            icon=":material/add:",
            type="tertiary",
            on_click=lambda: form.downtime.append(DowntimeRow(machines[0])),
        )
    return notes


def _hours_row(form: HoursForm, row: HoursRow, machines: list[str]) -> DeltaGenerator:
    menu_key = f"preset_{row.id}"
    with st.container(gap="xxsmall", key=f"own_hours_{row.id}"):
        with _line():
            st.selectbox(
                "Machine",
                format_func=machine_label,
                width=MACHINE_WIDTH,
                label_visibility=_labels(form.hours.index(row)),
                **choosing(
                    f"machine_{row.id}",
                    list(dict.fromkeys([*machines, row.machine])),
                    row.machine,
                    partial(setattr, row, "machine"),
                ),
            )
            st.text_input(
                "Works",
                placeholder="As the plant does",
                label_visibility=_labels(form.hours.index(row)),
                **showing(f"hours_{row.id}", row.hours, partial(setattr, row, "hours")),
            )
            st.menu_button(
                "Shifts",
                list(PRESETS),
                key=menu_key,
                on_click=lambda: setattr(row, "hours", PRESETS[st.session_state[menu_key]]),
            )
            _remove_button(form, row)
        return st.container()


def _downtime_row(form: HoursForm, row: DowntimeRow, draft: Draft) -> DeltaGenerator:
    def choose(machine_and_unit: tuple[str, Entry]) -> None:
        row.machine, row.unit = machine_and_unit

    chosen = row.machine, row.unit
    options = list(dict.fromkeys([*_single_machines(draft), chosen]))
    labels = _labels(form.downtime.index(row))
    with st.container(gap="xxsmall", key=f"downtime_{row.id}"):
        with _line():
            st.selectbox(
                "Machine that is down",
                format_func=_machine_words,
                width=MACHINE_WIDTH,
                label_visibility=labels,
                **choosing(f"machine_{row.id}", options, chosen, choose),
            )
            for label, name, hint in (
                ("From", "begin", "When it stops"),
                ("To", "end", "When it ends, or its last day"),
            ):
                st.text_input(
                    label,
                    placeholder=hint,
                    label_visibility=labels,
                    **showing(f"{name}_{row.id}", getattr(row, name), partial(setattr, row, name)),
                )
            _remove_button(form, row)
        return st.container()


def _line() -> DeltaGenerator:
    return st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall")


def _labels(place: int) -> Literal["visible", "collapsed"]:
    """Return whether a row shows its labels. The first does, and they head the rest."""
    return "collapsed" if place else "visible"


def _remove_button(form: HoursForm, row: HoursRow | DowntimeRow) -> None:
    st.button("Remove", key=f"remove_{row.id}", type="tertiary", on_click=_remove, args=[form, row])


def _remove(form: HoursForm, row: HoursRow | DowntimeRow) -> None:
    form.hours = [other for other in form.hours if other is not row]
    form.downtime = [other for other in form.downtime if other is not row]


def _single_machines(draft: Draft) -> list[tuple[str, Entry]]:
    """Return each station, and after one that has several machines each of those."""
    options: list[tuple[str, Entry]] = []
    for name, count in zip(distinct_names(draft.machines), draft[COUNT], strict=True):
        options.append((name, None))
        if isinstance(count, float) and 1 < count <= MOST_MACHINES:
            options += [(name, float(unit)) for unit in range(1, int(count) + 1)]
    return options


def _machine_words(machine_and_unit: tuple[str, Entry]) -> str:
    machine, unit = machine_and_unit
    return machine_label(machine) if unit is None else f"{machine_label(machine)} #{shown(unit)}"


def tell(notes: Notes, form: HoursForm, faults: dict[str, str], draft: Draft, units: Units) -> None:
    """Write beneath each row what is wrong with it, or else the dates that its downtime is read as."""
    for row_id, cause in faults.items():
        notes[row_id].error(display.literal(cause))
    readings = {}
    if form.filled_downtime and not has_downtime_faults(draft, units):
        stretches = downtime_in(draft, draft.units_for(units))[len(form.unlisted) :]
        for row, stretch in zip(form.filled_downtime, stretches, strict=True):
            readings[row.id] = f"Down {stretch_words(stretch, units)}."
            if stretch.end <= 0:
                readings[row.id] = "This is over before work starts."
    # Every row has a line, since one that came with the last entry would move the buttons under a click.
    hint = f"Write dates, as in 8 Jan 06:00. A number is {units.times} of work from the start."
    for row in form.downtime:
        if row.id not in faults:
            notes[row.id].caption(display.literal(readings.get(row.id, hint)))
