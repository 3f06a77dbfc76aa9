"""The controls for the two targets and the weight between them, for a planner and for a phone."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import streamlit as st

from goalprog.app.parts import display
from goalprog.app.parts.binding import showing
from goalprog.checks import LARGEST_NUMBER
from goalprog.dates.typed import AmbiguousDate
from goalprog.engine.goals.suggestions import Span
from goalprog.engine.goals.targets import Targets
from goalprog.figures import decimals, tidy
from goalprog.tables.units import MINUTES, Units
from models.errors import InputError

MOST_DATES = 200
MINUTE_STEPS = (1, 5, 15, 30, 60, 120, 240)


@dataclass(frozen=True)
class TargetControls:
    targets: Targets
    spans: tuple[Span, Span]
    units: Units
    # Takes fields of the targets.
    write: Callable[..., object]
    # The makespan target in words, and what takes a typed date in its place.
    deadline: str
    write_finish: Callable[[str], object]

    def income(self) -> None:
        currency = self.units.currency
        label = f"Earn at least ({display.literal(currency)})" if currency else "Earn at least"
        self._number("income", label, self.spans[0], -LARGEST_NUMBER)

    def makespan(self) -> None:
        if self.units.moment(self.spans[1].high):
            self._date()
        else:
            self._number("makespan", f"Finish within ({self.units.times})", self.spans[1], 0.0)

    def weight(self) -> None:
        def write(percent: int) -> None:
            both = self.targets.income_weight + self.targets.makespan_weight or 2
            shares = {"income_weight": percent / 100, "makespan_weight": 1 - percent / 100}
            self.write(**{name: tidy(both * share) for name, share in shares.items()})

        st.slider(
            "Weight on income, the rest on time",
            0,
            100,
            format="%d%%",
            disabled=bool(self.targets.must),
            **showing("weight", round(100 * self.targets.income_share), write),
        )

    def _number(self, name: str, label: str, span: Span, least: float) -> None:
        target = float(getattr(self.targets, name))

        def write(value: float) -> None:
            self.write(**{name: value})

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
                **showing(f"{name}_typed", target, write),
            )
        st.slider(
            f"{name.capitalize()} target",
            span.low,
            span.high,
            step=span.step,
            format=f"%,.{decimals(span.step, 1)}f",
            label_visibility="collapsed",
            **showing(f"{name}_slider", min(max(target, span.low), span.high), write),
        )

    def _date(self) -> None:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown("**Finish by**", width="stretch")
            st.text_input(
                "Finish by",
                placeholder="Friday 16:00",
                label_visibility="collapsed",
                width=175,
                **showing("finish_typed", self.deadline, self._take_date),
            )
        with st.container(gap="xsmall"):
            self._date_fault()
            dates = _dates(self.units, self.spans[1].high)
            nearest = min(dates, key=lambda it: abs(it - self.targets.makespan))
            st.select_slider(
                "Makespan target",
                [*dates],
                format_func=dates.__getitem__,
                label_visibility="collapsed",
                **showing("finish_slider", nearest, lambda it: self.write(makespan=it)),
            )

    def _take_date(self, text: str) -> None:
        try:
            self.write_finish(text)
            st.session_state.date_fault = None
        except InputError as error:
            st.session_state.date_fault = error, self.targets.makespan

    def _date_fault(self) -> None:
        """It stays until the target is set in another way."""
        error, makespan = st.session_state.get("date_fault") or (None, None)
        if makespan != self.targets.makespan:
            st.session_state.date_fault = None
        elif isinstance(error, AmbiguousDate):
            st.text("Which do you mean?")
            for name in error.choices:
                st.button(name, on_click=self._take_date, args=[name], width="stretch")
        else:
            st.error(display.literal(str(error)))


@lru_cache(maxsize=16)
def _dates(units: Units, longest: float) -> dict[float, str]:
    """Working times at round steps, each with a name of its own."""
    minutes = longest * MINUTES[units.time]
    days = 480 * math.ceil(minutes / MOST_DATES / 480)
    step = next((it for it in MINUTE_STEPS if minutes <= it * MOST_DATES), days)
    times = (tidy(k * step / MINUTES[units.time]) for k in range(math.ceil(minutes / step) + 1))
    return {time: units.when(time) for time in times}
