"""The controls of the plan page."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from goalprog.app import state
from goalprog.app.parts import display, saving
from goalprog.app.parts.binding import choosing, showing
from goalprog.app.parts.downloads import Download
from goalprog.checks import LARGEST_NUMBER
from goalprog.examples import EXAMPLES
from goalprog.figures import decimals
from goalprog.goals.suggestions import Span
from goalprog.goals.targets import Targets
from goalprog.presentation.sentences import METHODS, SCALES, shop_label
from goalprog.project import Project
from goalprog.table.columns import Key
from goalprog.table.units import Units
from models.shop_types import SHOP_TYPES

HEAVIEST_WEIGHT = 10.0
SHOP_TYPES_HELP = (
    "- **Flow shop:** every lot visits the machines in the same order, and no lot overtakes another.\n"
    "- **Open shop:** a lot may visit them in any order, which can save time.\n"
    "- **Job shop:** each product has its own route, set under Shop data. "
    "With **one sequence**, all machines take the products in the same order."
)
# Takes the name of a field of the targets, and its new value.
Write = Callable[[str, float], None]


def other_shop_type(project: Project) -> str:
    if project.shop_type != "open":
        return "open"
    return "job" if project.draft.has_routes else "flow"


def is_overlaid() -> bool:
    return st.session_state.get("is_overlaid", False)


def plant_controls(project: Project, results: Sequence[Download]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        names = list(dict.fromkeys([*EXAMPLES, *state.autosave().work.names]))
        st.selectbox(
            "Plant",
            label_visibility="collapsed",
            width=250,
            filter_mode=None,
            **choosing("plant", names, project.name, state.switch_plant),
        )
        saving.menu(project, results[1:])
        for report in results[:1]:
            report.button(project.name, is_wide=False)
        st.selectbox(
            "Shop type",
            format_func=shop_label,
            label_visibility="collapsed",
            filter_mode=None,
            width=215,
            **choosing(
                "shop_type", list(SHOP_TYPES), project.shop_type, lambda name: state.change(shop_type=name)
            ),
        )
        st.toggle(
            f"Compare with {other_shop_type(project)} shop",
            help=SHOP_TYPES_HELP,
            **showing("overlay", is_overlaid(), lambda on: st.session_state.update(is_overlaid=on)),
        )
        # It would change nothing where every product has a step of its own.
        if not all(project.draft[Key("step")]):
            st.toggle(
                "Whole units",
                help="Make only whole amounts: 12 tables, never 12.4.",
                **showing("whole_units", project.whole_units, lambda on: state.change(whole_units=on)),
            )


def target_controls(targets: Targets, spans: tuple[Span, Span], units: Units) -> None:
    target_boxes(targets, spans, units, _write)
    with st.popover(
        f"Rule: {METHODS[targets.method][0].lower()}",
        icon=":material/tune:",
        width="stretch",
        key="method_menu",
    ):
        _method(targets)


def target_boxes(targets: Targets, spans: tuple[Span, Span], units: Units, write: Write) -> None:
    income = f"Earn at least ({display.literal(units.currency)})" if units.currency else "Earn at least"
    _target("income", income, targets, spans[0], -LARGEST_NUMBER, write)
    _target("makespan", f"Finish within ({units.times})", targets, spans[1], 0.0, write)


def _write(field: str, value: object) -> None:
    state.change_targets(**{field: value})


def _target(name: str, label: str, targets: Targets, span: Span, least: float, write: Write) -> None:
    target, weight = float(getattr(targets, name)), float(getattr(targets, f"{name}_weight"))
    with st.container(border=True, gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(f"**{label}**", width="stretch")
            st.number_input(
                f"{name.capitalize()} target, typed",
                least,
                LARGEST_NUMBER,
                step=span.step,
                format="%.12g",
                required=True,
                label_visibility="collapsed",
                width=110,
                **showing(f"{name}_typed", target, partial(write, name)),
            )
        st.slider(
            f"{name.capitalize()} target",
            span.low,
            span.high,
            step=span.step,
            format=f"%,.{decimals(span.step, 1)}f",
            label_visibility="collapsed",
            **showing(f"{name}_slider", min(max(target, span.low), span.high), partial(write, name)),
        )
        st.slider(
            f"How much {'income' if name == 'income' else 'finishing in time'} matters",
            0.0,
            max(HEAVIEST_WEIGHT, weight),
            step=0.5,
            format="%g",
            disabled=targets.method == "lexicographic",
            **showing(f"{name}_weight", weight, partial(write, f"{name}_weight")),
        )


def _method(targets: Targets) -> None:
    st.radio(
        "When both targets can't be met",
        format_func=lambda method: METHODS[method][0],
        captions=[caption for _, caption in METHODS.values()],
        help="These are weighted, min-max and lexicographic goal programming.",
        **choosing("method", list(METHODS), targets.method, partial(_write, "method")),
    )
    if targets.method == "lexicographic":
        st.radio(
            "Which comes first",
            format_func=str.capitalize,
            horizontal=True,
            **choosing("first", ["income", "makespan"], targets.first, partial(_write, "first")),
        )
    st.radio(
        "Measure a miss as a share of",
        format_func=SCALES.__getitem__,
        horizontal=True,
        help="Money and time can be weighed against each other only as shares. "
        "The range runs from the quickest plan to the richest.",
        **choosing("scale", list(SCALES), targets.scale, partial(_write, "scale")),
    )
