"""The user's own sheets, with how each range was read, beside the controls for the selected one."""

from collections.abc import Sequence
from dataclasses import dataclass

import streamlit as st

from goalprog.app.pages.importing.corrections import corrections
from goalprog.app.pages.importing.sheet_data import sheet_data
from goalprog.app.parts import display, inbox
from goalprog.app.parts.binding import choosing, showing
from goalprog.app.parts.intake import change
from goalprog.importing.description import Area, Range, area_named
from goalprog.importing.intake import Intake
from goalprog.importing.opening import File
from goalprog.importing.sources import Source
from goalprog.reading.decoding import CODE_PAGES
from goalprog.reading.sheet import Sheet, column_letters
from goalprog.tables.text import distinct_names, shortened
from models.errors import InputError

MOST_TABS = 12


@dataclass
class _View:
    """Which sheet of which files is open, and what is selected on it."""

    files: Sequence[File]
    source: int
    selection: Area | None = None
    # What was typed as an address, if it is none.
    slip: str = ""

    def open(self, source: int | None) -> None:
        if source is not None:
            self.source, self.selection, self.slip = source, None, ""

    def select(self, item: inbox.Item) -> None:
        self.selection, self.slip = Area(*map(int, item["area"])), ""

    def type_address(self, text: str) -> None:
        self.selection = area_named(text.replace(" ", ""))
        self.slip = ""
        if not self.selection:
            self.slip = text

    @property
    def address(self) -> str:
        area = self.selection
        if not area:
            return self.slip
        if (area.first_row, area.first_column) == (area.last_row, area.last_column):
            return f"{column_letters(area.first_column)}{area.first_row}"
        return str(area)


def sheets(intake: Intake) -> None:
    """Draw a tab for each sheet, the open sheet, and the controls that correct its reading."""
    if not intake.sources:
        return
    view = _view(intake)
    _tabs(intake, view)
    source = intake.sources[view.source]
    ranges = [found for found in intake.ranges if found.source == source.name]
    left, right = st.columns([5, 2], gap="small")
    with left:
        data = sheet_data(
            source.title or intake.name, _sheet_of(source, ranges, view), ranges, view.selection
        )
        inbox.mount(
            "sheet.js",
            "sheet",
            {"sheet": data, "selection": view.selection},
            lambda: f"{id(view.files)} {view.source}",
            view.select,
        )
    with right, st.container(gap="xsmall", key="corrections"):
        st.text_input(
            "Selected cells",
            placeholder="Such as B2 or A1:D9",
            **showing("sheet_address", view.address, view.type_address),
        )
        if view.slip:
            st.error("Write a cell such as B2, or a range such as A1:D9.")
        if view.selection:
            corrections(intake, source, ranges, view.selection)
        else:
            st.caption(
                "Click a cell to see why it is read that way, or to correct it. "
                "If a table was missed, drag over it with its headings, and say what it holds."
            )
        _alphabet(intake)


def _view(intake: Intake) -> _View:
    """Return the view of these files. A new one opens on the first sheet that is used."""
    view: _View | None = st.session_state.get("sheet_view")
    if not view or view.files is not intake.files:
        used = _used_sources(intake)
        first = next((place for place, source in enumerate(intake.sources) if source.name in used), 0)
        view = st.session_state.sheet_view = _View(intake.files, first)
    return view


def _used_sources(intake: Intake) -> set[str]:
    return {found.source for found in intake.ranges if found.meaning != "skip"}


def _tabs(intake: Intake, view: _View) -> None:
    if len(intake.sources) == 1:
        return
    used = _used_sources(intake)
    titles = [shortened(source.title, 30) for source in intake.sources]
    for place, source in enumerate(intake.sources):
        if source.name not in used:
            titles[place] += " (left out)"
    places = range(len(titles))
    if len(titles) > MOST_TABS:
        bound = choosing("sheet_list", places, view.source, view.open)
        st.selectbox("Sheet", format_func=lambda place: f"{place + 1}. {titles[place]}", width=380, **bound)
        return
    # Options are told apart by their labels, and two files may have sheets of one name.
    labels = [display.literal(title) for title in distinct_names(titles)]
    st.pills(
        "Sheet",
        places,
        format_func=labels.__getitem__,
        required=True,
        wrap=True,
        label_visibility="collapsed",
        **showing(f"sheet_tab_{hash(tuple(labels))}", view.source, view.open, "default"),
    )


def _sheet_of(source: Source, ranges: Sequence[Range], view: _View) -> Sheet:
    """Return a source's cells. Of a long sheet that is not used, the first rows will do until it is."""
    sheet = source.sheet
    is_beyond = view.selection and sheet.row_numbers and view.selection.last_row > sheet.row_numbers[-1]
    if is_beyond or any(found.meaning != "skip" for found in ranges):
        try:
            return sheet.whole
        except InputError as error:
            st.error(display.literal(str(error)))
    return sheet


def _alphabet(intake: Intake) -> None:
    if intake.code_page:
        st.selectbox(
            "Alphabet",
            format_func=CODE_PAGES.__getitem__,
            help="The file does not say how its letters are stored. Try another if names look wrong.",
            **choosing("code_page", list(CODE_PAGES), intake.code_page, _decode_again),
        )


def _decode_again(code_page: str) -> None:
    change(lambda intake: intake.in_code_page(code_page))
