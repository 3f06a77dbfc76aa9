"""The ballot on the projector."""

import html

import streamlit as st

from goalprog.app import state
from goalprog.app.hosting import server
from goalprog.app.parts import display
from goalprog.engine.baseline.comparison import Baseline
from goalprog.figures import counted
from goalprog.presentation.ballot import card_lines, card_risks
from goalprog.presentation.wishes import granted_tally
from goalprog.service.own_plan import asked
from goalprog.service.tasks import Progress
from goalprog.workshop.records import PLANTS_PLAN, letter
from goalprog.workshop.views import HostView


def ballot(view: HostView) -> None:
    """Draw a card for each plan, with its votes once the vote is closed."""
    now = view.now
    if now.votes:
        display.headline("The vote is closed. Here is the tally.")
    else:
        display.headline("The vote is open. Choose a plan on your phone.")
    cards = []
    for place, option in enumerate(now.round.shortlist):
        aside = " the plant's own" if option.title == PLANTS_PLAN else ""
        lines = card_lines(now.round.project, option.plan)
        if granted := granted_tally(now.people, option.plan):
            lines = [*lines, granted]
        rows = "".join(f"<div>{html.escape(line)}</div>" for line in lines)
        for line in card_risks(now.round.project, option.plan):
            rows += f'<div style="font-size:.95rem">{html.escape(line)}</div>'
        if now.votes:
            rows += f"<div><strong>{counted(now.votes[place], 'vote')}</strong></div>"
        cards.append(f"<div><b>{letter(place)}</b><small>{aside}</small>{rows}</div>")
    st.html(f'<div class="ballot">{"".join(cards)}</div>')


def plants_own_plan(view: HostView, progress: Progress) -> Baseline | None:
    """Return the plant's own plan with its figures, or None if it has none or they are not yet known.

    It is worked out in the background from the start of a round, so that the Vote dialog need not wait.
    """
    project = view.now.round.project
    if not project.own_plan:
        return None
    question = asked(server.planner(), progress, project.own_plan)
    outcome = state.visitor().background.outcome("own plan", *question)
    return outcome.result if outcome else None
