"""Adding and removing a table's optional columns."""

from collections.abc import Callable
from functools import partial
from itertools import groupby

import streamlit as st

from goalprog.app import state
from goalprog.app.parts import dialogs, display
from goalprog.project import Project
from goalprog.tables.columns import COUNT, GROUPS, INCOME, PRICE, Key
from goalprog.tables.draft import Draft, shortened
from goalprog.tables.editing import distinct_names, with_income_as

# In a file these two share one row.
_COSTS = {
    Key("cost", "machines"): ("Machine cost", "Per time unit of a machine's work, set-ups included."),
    Key("cost", "resources"): ("Resource cost", "Per unit of a resource that is used."),
}


def menus(project: Project) -> None:
    draft = project.draft
    with st.container(horizontal=True):
        st.button("Add a column", icon=":material/add:", on_click=dialogs.show, args=[_offers])
        if present := [key for key in _optional(draft) if key in draft.columns]:
            # Two machines may have one name for the moment, and Streamlit refuses two equal entries.
            titles = dict(zip(present, distinct_names([_title(draft, key) for key in present]), strict=True))
            st.menu_button(
                "Remove a column",
                present,
                key="removing",
                icon=":material/remove:",
                format_func=lambda key: display.literal(titles[key]),
                on_click=lambda: state.edit(lambda now: now.without_column(st.session_state.removing)),
            )


def _optional(draft: Draft) -> list[Key]:
    return [
        key
        for group in GROUPS
        for key in draft.possible_keys(group)
        if key.column.presence == "added" and key != PRICE and (group == "products" or draft.names(group))
    ]


@st.dialog("Add a column", width="medium", on_dismiss=dialogs.close)
def _offers() -> None:
    draft = state.project().draft
    barred = [COUNT] if state.project().shop_type == "job-common" else []
    absent = [key for key in _optional(draft) if key not in draft.columns and key not in barred]
    other = INCOME if draft.income_key == PRICE else PRICE
    with st.container(gap="small"):
        with _line():
            label = f"{other.kind.capitalize()} in place of {draft.income_key.kind}"
            _button(label, other, partial(with_income_as, key=other))
            st.caption(f"{other.column.help} The numbers stay.", width="content")
        for _, copies in groupby(absent, lambda key: (key.kind, key.group)):
            keys = [*copies]
            column = keys[0].column
            with _line():
                if column.per:
                    st.markdown(f"{column.meaning}:", width="content")
                for key in keys:
                    label = _machine(draft, key) if column.per else _title(draft, key)
                    _button(label, key, partial(Draft.with_column, key=key))
                st.caption(_COSTS[keys[0]][1] if keys[0] in _COSTS else column.help, width="content")


def _line() -> st.delta_generator.DeltaGenerator:
    return st.container(horizontal=True, vertical_alignment="center", gap="xsmall")


def _machine(draft: Draft, key: Key) -> str:
    return shortened(draft.owner(key)) or f"Machine {key.of + 1}"


def _title(draft: Draft, key: Key) -> str:
    if key in _COSTS:
        return _COSTS[key][0]
    return draft.title(key) if key.column.per else key.column.meaning


def _button(label: str, key: Key, editing: Callable[[Draft], Draft]) -> None:
    if st.button(display.literal(label), f"add_{key.group}_{key.kind}_{key.of}"):
        state.edit(editing)
        dialogs.close()
        st.rerun()
