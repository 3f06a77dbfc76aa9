"""Places on the Plan page that are filled again whenever the plan changes."""

from collections.abc import Callable

import streamlit as st

from goalprog.app.pages.plan.shown import Shown


class Slots:
    """A section draws its fields once, and leaves a slot wherever it shows something of the plan.

    The page's live part fills the slots, so a new plan never touches a field that is being typed in.
    """

    def __init__(self) -> None:
        self._slots: list[tuple[st.delta_generator.DeltaGenerator, Callable[[Shown], None]]] = []

    def add(self, draw: Callable[[Shown], None]) -> None:
        """Leave a slot here, which `draw` fills."""
        self._slots.append((st.container(), draw))

    def fill(self, shown: Shown) -> None:
        """Draw every slot for this plan."""
        for container, draw in self._slots:
            # Streamlit lets the live part write only where it has written before, so it always writes this.
            with container, st.container():
                draw(shown)
