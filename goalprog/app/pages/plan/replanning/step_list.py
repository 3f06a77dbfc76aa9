"""The short list in the Update dialog, in which the planner corrects what is assumed of the floor."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import streamlit as st

from goalprog.app.pages.plan.replanning.steps import Step, StepKey
from goalprog.app.parts import display
from goalprog.replanning.update import Progress
from goalprog.tables.units import Units
from models.plan import ScheduledOperation

AS_PLANNED, DONE, SOME_LEFT, NOT_BEGUN = CHOICES = ("As planned", "Done", "Some left", "Not begun")
MOST_RUNNING_LISTED = 8
# The others are offered in a box that can be searched. A browser is slow with more than this.
MOST_OFFERED = 3_000
_LEFT_WIDTH = 90


@dataclass
class StepList:
    """The choices in the list. They are kept here, since Streamlit forgets a widget that is not drawn."""

    # It makes the widgets' keys those of this opening of the dialog.
    prefix: str
    choices: dict[StepKey, str] = field(default_factory=dict)
    left: dict[StepKey, float | None] = field(default_factory=dict)
    # The steps that stay in the list whatever the time, since the planner has picked or corrected them.
    picked: list[StepKey] = field(default_factory=list)

    def take_up(self, progress: Iterable[Progress], schedule: Iterable[ScheduledOperation]) -> None:
        """Start from the corrections of an update that has not been released yet."""
        amounts = {(operation.lot, operation.step): operation.amount for operation in schedule}
        for lot, step, done in progress:
            key = lot, step
            if key in amounts:
                self.picked.append(key)
                self.choices[key] = {0.0: NOT_BEGUN, amounts[key]: DONE}.get(done, SOME_LEFT)
                self.left[key] = amounts[key] - done

    def draw(self, steps: Sequence[Step], units: Units) -> None:
        """Draw a row for each step that is running or was picked, and a box from which to pick another."""
        by_key = {step.key: step for step in steps}
        running = [step.key for step in steps if step.stage == "running"]
        listed = dict.fromkeys([*running[:MOST_RUNNING_LISTED], *self.picked])
        if not running:
            st.caption("Nothing is running at that time.")
        for key in listed:
            self._row(by_key[key], units)
        others = [step for step in steps if step.key not in listed][:MOST_OFFERED]
        if others:
            self._picker(others, units, max(0, len(running) - MOST_RUNNING_LISTED))

    def entries(self) -> tuple[dict[StepKey, str], dict[StepKey, float | None]]:
        """Return a copy of all that is entered."""
        return dict(self.choices), dict(self.left)

    def progress(self, steps: Sequence[Step]) -> tuple[Progress, ...]:
        """Return the corrections. Raises InputError if one has a number that cannot be."""
        reports = []
        for step in sorted(steps, key=lambda step: step.key):
            left = {DONE: 0.0, SOME_LEFT: self.left.get(step.key), NOT_BEGUN: step.operation.amount}
            choice = self.choices.get(step.key, AS_PLANNED)
            if choice != AS_PLANNED:
                reports.append(step.with_left(left[choice]))
        return tuple(reports)

    def _row(self, step: Step, units: Units) -> None:
        key, label = step.key, display.literal(step.title)
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            display.note(step.title, step.assumption(units))
            # The number stands before the choices, so that they do not move from under the pointer.
            number = st.empty()
            choice = st.segmented_control(
                label,
                CHOICES,
                default=self.choices.get(key, AS_PLANNED),
                required=True,
                key=f"{self.prefix}_choice_{key}",
                label_visibility="collapsed",
            )
            self.choices[key] = choice
            if choice == SOME_LEFT:
                self.left[key] = number.number_input(
                    f"Left of {label}",
                    value=self.left.get(key),
                    step=1.0,
                    format="%.12g",
                    placeholder="How many",
                    key=f"{self.prefix}_left_{key}",
                    label_visibility="collapsed",
                    width=_LEFT_WIDTH,
                )
        if choice != AS_PLANNED and key not in self.picked:
            self.picked.append(key)

    def _picker(self, others: Sequence[Step], units: Units, more_running: int) -> None:
        words = {step.key: f"{step.title}. {step.assumption(units)}" for step in others}
        # A new key empties the box after each pick.
        widget = f"{self.prefix}_pick_{len(self.picked)}"

        def pick() -> None:
            if st.session_state[widget]:
                self.picked.append(st.session_state[widget])

        prompt = "Correct a step that has just ended, is next, or any other"
        if more_running:
            prompt = f"Correct another step ({more_running:,} more running)"
        st.selectbox(
            "Another step",
            words,
            index=None,
            format_func=words.__getitem__,
            placeholder=prompt,
            key=widget,
            on_change=pick,
            label_visibility="collapsed",
        )
