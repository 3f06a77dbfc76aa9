"""What holds for the whole plant: its units, how it is run, and its working hours."""

import streamlit as st

from goalprog.app import state
from goalprog.app.parts import display
from goalprog.app.parts.binding import choosing, showing
from goalprog.app.parts.calendar_dialog import edit_calendar
from goalprog.presentation.hours_words import hours_notes
from goalprog.presentation.sentences import calendar_words, shop_label
from goalprog.project import Project
from goalprog.tables.columns import Key
from goalprog.tables.draft import tidy_name
from goalprog.tables.units import LONGEST_CURRENCY, TIME_UNITS
from models.shop_types import SHOP_TYPES

ONLY_A_LABEL = "A label for the numbers as they stand. Changing it converts nothing."
SHOP_TYPES_HELP = (
    "- **Flow shop:** every lot visits the machines in the same order.\n"
    "- **Open shop:** a lot may visit them in any order, which can save time.\n"
    "- **Job shop:** each product has its own route. "
    "With **one sequence**, all machines take the products in the same order."
)


def plant_facts(project: Project) -> None:
    units = project.units
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if units.has_times:
            st.selectbox(
                "Shop type",
                format_func=shop_label,
                filter_mode=None,
                width=250,
                help=SHOP_TYPES_HELP,
                **choosing(
                    "shop_type", [*SHOP_TYPES], project.shop_type, lambda it: state.change(shop_type=it)
                ),
            )
        st.text_input(
            "Currency",
            max_chars=LONGEST_CURRENCY,
            placeholder="€, $, CHF",
            width=110,
            help=ONLY_A_LABEL,
            **showing("currency", units.currency, lambda sign: state.edit(currency=tidy_name(sign))),
        )
        if units.has_times:
            st.selectbox(
                "Time in",
                format_func="{}s".format,
                width=130,
                filter_mode=None,
                help=ONLY_A_LABEL,
                **choosing("time_unit", TIME_UNITS, units.time, lambda unit: state.edit(time=unit)),
            )
            st.button("Working hours", icon=":material/calendar_month:", on_click=edit_calendar)
        # It would change nothing where every product has a step of its own.
        if not all(project.draft[Key("step")]):
            st.toggle(
                "Whole units",
                help="Make only whole amounts: 12 tables, never 12.4.",
                **showing("whole_units", project.whole_units, lambda on: state.change(whole_units=on)),
            )
    sentences = [calendar_words(units), *hours_notes(project.draft, units).values()]
    st.caption(display.literal(" ".join(sentences).strip()))
