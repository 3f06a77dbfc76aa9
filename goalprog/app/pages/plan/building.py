"""Keeping what has been built for a plan, since news of a search often leaves the plan as it was."""

from collections.abc import Callable
from typing import TypeVar

import streamlit as st

from goalprog.engine.plan import Plan
from goalprog.project import Project

Built = TypeVar("Built")


def built_once(
    name: str, project: Project, plan: Plan, build: Callable[[], Built], choice: object = None
) -> Built:
    """Return what `build` gives. It is called again only for another plant, plan or `choice`."""
    key = project.draft, project.units, plan.quantities, plan.schedule, plan.orders, choice
    built_for, built = st.session_state.get(f"built_{name}", (None, None))
    if built_for != key:
        built = build()
        st.session_state[f"built_{name}"] = key, built
    return built
