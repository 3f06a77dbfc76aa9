"""The step between a user's own table and a plant: what each row and column means, with a preview."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from operator import attrgetter
from typing import Any

import streamlit as st

from goalprog.app import state
from goalprog.app.parts import display, grid
from goalprog.app.parts.binding import choosing, showing
from goalprog.app.parts.display import MOST_ROWS_SHOWN
from goalprog.reading.decoding import CODE_PAGES
from goalprog.reading.guessing import ROWS_SEARCHED, heading_row_of, layout_at, with_roles
from goalprog.reading.hidden import hidden_notes, without_hidden
from goalprog.reading.intake import Intake
from goalprog.reading.layout import Layout, RowKind
from goalprog.reading.numerals import SECONDS
from goalprog.reading.opening import in_full
from goalprog.reading.sheet import Cell, Measure, Sheet, text_of
from goalprog.reading.table import read_table
from goalprog.table.columns import COLUMNS, INCOMES, MAIN_COLUMNS, NAMES, SIDES, SPECIAL_ROWS, Key
from goalprog.table.draft import Entry, shortened, shown, tidy_name
from models.errors import InputError, listing

KINDS = {"skip": "Leave out"} | {kind: column.meaning for kind, column in COLUMNS.items()}
ANSWERS = {
    "decimal": (
        "Which decimal mark does the table use?",
        {"point": "Point: 1,250.50", "comma": "Comma: 1.250,50"},
    ),
    "time_unit": ("What are the plain times in?", {unit: f"{unit.capitalize()}s" for unit in SECONDS}),
}
PREVIEW_ROWS = 200


def accept(intake: Intake, notes: Sequence[str] = ()) -> None:
    """`notes` are those that the user has not seen yet."""
    if state.open_project(intake.project):
        st.session_state.update(intake=intake, is_matching=False, import_notes=notes)
        state.go_to("data" if intake.reading.draft.faults else "plan")


def hidden_offer(leave_out: Callable[[Layout], None]) -> None:
    if (intake := st.session_state.get("intake")) and (layout := without_hidden(intake.layout)):
        st.button(
            "Leave out what is hidden", icon=":material/visibility_off:", on_click=leave_out, args=(layout,)
        )


def reopen(layout: Layout) -> None:
    """Read the open plant anew. One that was edited meanwhile is kept beside the new one."""
    before, after, now = _intake(), replace(_intake(), layout=layout), state.project()
    if (now.draft, now.units, now.shop_type) == (
        before.reading.draft,
        after.reading.units,
        after.project.shop_type,
    ):
        state.edit(lambda _: after.reading.draft)
        st.session_state.update(intake=after, import_notes=after.notes)
    else:
        accept(after, after.notes)


def _intake() -> Intake:
    return st.session_state.intake


def _change(**changes: Any) -> None:
    st.session_state.intake = replace(_intake(), **changes)


def _try_layout(finding: Callable[[], Layout]) -> None:
    try:
        _change(layout=finding())
    except InputError as error:
        state.autosave().notice = str(error)


def _lay_out(sheet: Sheet, heading_row: int | None = None) -> None:
    _try_layout(lambda: layout_at(sheet, heading_row_of(sheet) if heading_row is None else heading_row))


def matching(intake: Intake) -> None:
    header = st.container(horizontal=True, vertical_alignment="center")
    with header:
        st.subheader("Check how your table is read", anchor=False, width="stretch")
        st.button("Cancel", on_click=lambda: st.session_state.update(is_matching=False))
    _where(intake)
    try:
        reading = intake.reading
    except InputError as error:
        display.problem("This table cannot be opened", str(error))
        return
    with st.container():
        _questions(intake)
        if count := len(reading.faults) + len(intake.obstacles) - len(reading.questions):
            st.warning(
                f"{count:,} {'thing needs' if count == 1 else 'things need'} attention. See below the table."
            )
        if without_hidden(intake.layout):
            with st.container(border=True, horizontal=True, vertical_alignment="center"):
                st.text(hidden_notes(intake.layout)[0], width="stretch")
                hidden_offer(lambda layout: _change(layout=layout))
    _columns(intake)
    _rows(intake.layout)
    with header:
        st.button(
            "Open this plant",
            type="primary",
            disabled=bool(intake.obstacles),
            on_click=lambda: accept(_intake()),
        )
    with st.container():
        if intake.obstacles:
            display.problem("Before this plant can be opened", listing(intake.obstacles))
        if reading.faults:
            advice = "" if intake.obstacles else " You can open the plant and mend them there."
            display.problem(f"Some cells need attention.{advice}", listing(reading.faults))
    _preview(intake)


def _where(intake: Intake) -> None:
    layout, sheet = intake.layout, intake.layout.sheet
    guesses = {guess.sheet.name: guess for guess in intake.guesses}
    # Streamlit tells options apart by their labels, so each file and sheet needs widgets of its own.
    suffix = f"{id(intake.guesses)}_{list(guesses).index(sheet.name)}_{sheet.is_turned}"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if len(guesses) > 1:
            st.selectbox(
                "Sheet",
                width=220,
                **choosing(
                    f"sheet_{id(intake.guesses)}",
                    list(guesses),
                    sheet.name,
                    lambda name: _try_layout(partial(in_full, guesses[name])),
                ),
            )
        st.selectbox(
            "Products run",
            format_func=lambda is_turned: "Across the columns" if is_turned else "Down the rows",
            width=200,
            filter_mode=None,
            **choosing("direction", [False, True], sheet.is_turned, lambda _: _lay_out(sheet.turned)),
        )
        st.selectbox(
            "Headings are in",
            format_func=lambda row: sheet.row_name(
                row, ", ".join(filter(None, map(text_of, sheet.rows[row][:6])))
            ),
            width=380,
            **choosing(
                f"headings_{suffix}",
                range(len(sheet.rows))[:ROWS_SEARCHED],
                layout.heading_row,
                lambda row: _lay_out(sheet, row),
            ),
        )
        if intake.code_page:
            st.selectbox(
                "Alphabet",
                format_func=CODE_PAGES.__getitem__,
                help="The file does not say how its letters are stored. Try another if names look wrong.",
                width=200,
                **choosing("code_page", list(CODE_PAGES), intake.code_page, _decode_again),
            )


def _decode_again(code_page: str) -> None:
    try:
        st.session_state.intake = _intake().in_code_page(code_page)
    except InputError:
        state.autosave().notice = f"This file cannot be read as {CODE_PAGES[code_page]}."


def _answer(option: str, answer: str | None) -> None:
    _change(**{option: answer})


def _questions(intake: Intake) -> None:
    """An answered question stays, so that the answer can be changed."""
    is_answered = intake.decimal or intake.time_unit
    for option, doubt in (read_table(intake.layout) if is_answered else intake.reading).questions.items():
        label, answers = ANSWERS[option]
        with st.container(border=True, gap="xsmall"):
            st.text(doubt)
            st.segmented_control(
                f"**{label}**",
                list(answers),
                format_func=answers.__getitem__,
                **showing(option, getattr(intake, option), partial(_answer, option), "default"),
            )


def _sample(cell: Cell) -> str:
    return shortened(str(cell) if isinstance(cell, Measure) else text_of(cell), 24)


def _columns(intake: Intake) -> None:
    layout, sheet = intake.layout, intake.layout.sheet
    line = "Row" if sheet.is_turned else "Column"
    limits: dict[int, tuple[Entry, ...]] = {}
    for group, main in MAIN_COLUMNS.items():
        own = intake.reading.draft.rows_of([NAMES[group], *(Key(side, group) for side in SIDES)])
        limits |= zip(layout.columns(main), own, strict=True)
    for column, owner in layout.owners.items():
        name = layout.roles[column].name if owner is None else intake.reading.draft.machines[owner]
        limits[column] = (name, *[None] * len(SIDES))
    filled = [
        c
        for c, cells in enumerate(sheet.columns)
        if any(cell != "" for cell in cells[layout.heading_row + 1 :])
    ]

    def row(column: int) -> list[str]:
        samples = (_sample(sheet.rows[r][column]) for r in layout.rows("product")[:3])
        return [
            sheet.column_name(column, layout.heading(column)),
            "  |  ".join(filter(None, samples)),
            KINDS[layout.roles[column].kind],
            *map(shown, limits.get(column, [None] * (1 + len(SIDES)))),
        ]

    def write(edited: grid.Rows) -> None:
        now = _intake().layout
        roles = list(now.roles)
        for column, (_, cells), first in zip(filled, edited, grid.first_rows("matching"), strict=True):
            role = roles[column]
            kind = next((kind for kind, label in KINDS.items() if label == cells[2]), "skip")
            sides = zip(SIDES, cells[4:], first[4:], strict=True)
            typed = {side: text for side, text, old in sides if text != old or side in role.typed}
            name = tidy_name(cells[3]) or role.name
            roles[column] = replace(
                role, kind=kind, name=name, typed=typed, is_guess=role.is_guess or kind != role.kind
            )
        changed = with_roles(sheet, now.heading_row, roles)
        is_anchored = all(changed.columns(*kinds) == now.columns(*kinds) for kinds in (["product"], INCOMES))
        # The user's own choice of rows stands, unless the columns that it rested on have changed.
        _change(layout=replace(changed, row_kinds=now.row_kinds) if is_anchored else changed)

    shown_parts = attrgetter("layout.sheet", "layout.heading_row", "layout.row_kinds", "decimal", "time_unit")
    grid.grid(
        "matching",
        lambda: shown_parts(_intake()),
        lambda: [*map(row, filled)],
        [
            st.column_config.TextColumn(f"{line} in your table", disabled=True),
            st.column_config.TextColumn("First values", disabled=True),
            st.column_config.SelectboxColumn("Use as", options=list(KINDS.values()), required=True),
            st.column_config.TextColumn("Name of machine or resource"),
            *(grid.number_column(side.capitalize(), SPECIAL_ROWS[side].help) for side in SIDES),
        ],
        write,
        height="content" if len(filled) <= MOST_ROWS_SHOWN else MOST_ROWS_SHOWN * display.ROW_HEIGHT,
        alt="What each part of your table is used as",
    )
    st.caption(
        "Double-click a cell to change what it is used as, or to type a limit. "
        "A set-up or a wait needs its machine's name."
    )


def _rows(layout: Layout) -> None:
    names = {layout.sheet.row_name(row, layout.label(row)): row for row in layout.row_kinds}

    def picker(label: str, kinds: tuple[RowKind, ...]) -> None:
        def write(picked: list[str]) -> None:
            now = _intake().layout
            moved: dict[int, RowKind] = dict.fromkeys(now.rows(*kinds), "product")
            moved |= {names[name]: kinds[0] for name in picked}
            _change(layout=replace(now, row_kinds={**now.row_kinds, **moved}))

        chosen = [name for name, row in names.items() if layout.row_kinds[row] in kinds]
        st.multiselect(
            label,
            list(names),
            placeholder="None",
            **showing(f"rows_{kinds[0]}_{hash(tuple(names))}", chosen, write, "default"),
        )

    lines = "Columns" if layout.sheet.is_turned else "Rows"
    pickers: dict[str, tuple[RowKind, ...]] = {
        "that say what is available": ("available",),
        "with numbers of machines": ("machines",),
        "with machine and resource costs": ("cost",),
        "to leave out": ("text", "total"),
    }
    for place, (what, kinds) in zip(st.columns(len(pickers)), pickers.items(), strict=True):
        with place:
            picker(f"{lines} {what}", kinds)


def _preview(intake: Intake) -> None:
    draft = intake.reading.draft
    count, rows = len(draft.products), draft.rows
    st.subheader(f"Preview: {count:,} {'product' if count == 1 else 'products'}", anchor=False)
    del rows[PREVIEW_ROWS:count]
    display.text_table(
        [*draft.headings], [[*map(shown, row)] for row in rows], "The plant as it will be opened"
    )
    if intake.reading.notes:
        st.text(listing(intake.reading.notes))
