"""Adding and removing a table's optional columns."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import groupby

import streamlit as st

from goalprog.app import state
from goalprog.app.parts import dialogs, display
from goalprog.project import Project
from goalprog.tables.columns import COUNT, INCOME, PRICE, SET_FOR, Group, Key
from goalprog.tables.draft import Draft, shortened
from goalprog.tables.editing import distinct_names, with_income_as

# In a file these two share one row.
_COSTS = {
    Key("cost", "machines"): ("Machine cost", "Per time unit of a machine's work, set-ups included."),
    Key("cost", "resources"): ("Resource cost", "Per unit of a resource that is used."),
}


def menus(project: Project, groups: Sequence[Group]) -> None:
    """Draw the buttons that add and remove the optional columns of these groups."""
    draft = project.draft
    st.button(
        "Add a column",
        key=f"adding_to_{groups[0]}",
        icon=":material/add:",
        on_click=dialogs.show,
        args=[partial(_offers, groups)],
    )
    present = [key for key in _optional(draft, groups) if key in draft.columns]
    if present:
        # Two machines may have one name for the moment, and Streamlit refuses two equal entries.
        titles = dict(zip(present, distinct_names([_title(draft, key) for key in present]), strict=True))
        menu_key = f"removing_from_{groups[0]}"
        st.menu_button(
            "Remove a column",
            present,
            key=menu_key,
            icon=":material/remove:",
            format_func=lambda key: display.literal(titles[key]),
            on_click=lambda: state.edit(lambda now: now.without_column(st.session_state[menu_key])),
        )


def _optional(draft: Draft, groups: Sequence[Group]) -> list[Key]:
    keys = [
        key
        for group in groups
        for key in draft.possible_keys(group)
        if key.column.presence == "added" and key != PRICE and (group == "products" or draft.names(group))
    ]
    if draft.has_own_times:
        return keys
    return [key for key in keys if key.column.per != "machines"]


def _offered(project: Project, groups: Sequence[Group]) -> list[Key]:
    """Return the optional columns that the plant lacks, and that would mean something in it."""
    draft = project.draft
    barred = []
    if project.shop_type == "job-common":
        barred.append(COUNT)
    if "changeovers" not in draft.tables:
        barred.append(SET_FOR)
    return [key for key in _optional(draft, groups) if key not in draft.columns and key not in barred]


@st.dialog("Add a column", width="medium", on_dismiss=dialogs.close)
def _offers(groups: Sequence[Group]) -> None:
    draft = state.project().draft
    offered = _offered(state.project(), groups)
    with st.container(gap="small"):
        if "products" in groups:
            _offer_other_income(draft)
        elif not offered:
            st.text("These tables have all their columns.")
        for _, copies in groupby(offered, lambda key: (key.kind, key.group)):
            keys = [*copies]
            column = keys[0].column
            with _line():
                if column.per:
                    st.markdown(f"{column.meaning}:", width="content")
                for key in keys:
                    label = _machine(draft, key) if column.per else _title(draft, key)
                    _button(label, key, partial(Draft.with_column, key=key))
                st.caption(_COSTS[keys[0]][1] if keys[0] in _COSTS else column.help, width="content")


def _offer_other_income(draft: Draft) -> None:
    other = INCOME if draft.income_key == PRICE else PRICE
    with _line():
        label = f"{other.kind.capitalize()} in place of {draft.income_key.kind}"
        _button(label, other, partial(with_income_as, key=other))
        st.caption(f"{other.column.help} The numbers stay.", width="content")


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
