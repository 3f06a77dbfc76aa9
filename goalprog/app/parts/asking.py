"""Asking for plans, so that each starts from the plan that was saved with the work, and is saved in turn."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import streamlit as st

from goalprog.app import state
from goalprog.app.hosting import server
from goalprog.engine.goals.replies import Reply
from goalprog.project import Project
from goalprog.saving.work import Work
from goalprog.service.keeping import as_kept, keeping_answer, keeping_frontier, offer_kept
from goalprog.service.tasks import FrontierRequest, Progress


def frontiers(asked: Sequence[tuple[Project, FrontierRequest]], has_spinner: bool = True) -> list[Progress]:
    """Return each project's frontier as far as it is known. The spinner shows only if that takes time."""
    for project, _ in asked:
        offer_kept(server.planner().pools, project)
    visitor = state.visitor()
    requests = [request for _, request in asked]
    if not has_spinner or visitor.knows(requests):
        return visitor.frontiers(requests)
    with st.spinner("Working out the frontier…"):
        return visitor.frontiers(requests)


def replies(asked: Sequence[tuple[Project, Progress]]) -> list[Reply]:
    """Return a reply for each project, which must have targets. It is no worse than the kept one."""
    questions = []
    for project, progress in asked:
        targets = project.solvable.targets
        assert targets
        questions.append((progress, targets))
    found = state.visitor().replies(questions)
    return [as_kept(project, reply) for (project, _), reply in zip(asked, found, strict=True)]


def keep(progress: Progress, answered: Sequence[tuple[Project, Reply]]) -> None:
    """Save the open plant's frontier, and the replies for the plant itself or for its what-if."""

    def keeping(plant: Project) -> Project:
        for asked, reply in answered:
            plant = keeping_answer(plant, asked, reply)
        if plant.shop.fingerprint != progress.request.shop.fingerprint:
            return plant
        return keeping_frontier(server.planner().pools, plant, progress)

    _keep_in_open_plant(keeping)


def keep_for_scenario(asked: Project, reply: Reply) -> None:
    """Save the reply for the open plant's scenario of this name."""

    def keeping(plant: Project) -> Project:
        for index, scenario in enumerate(plant.scenarios):
            kept = keeping_answer(scenario, asked, reply) if scenario.name == asked.name else scenario
            if kept is not scenario:
                return replace(
                    plant, scenarios=(*plant.scenarios[:index], kept, *plant.scenarios[index + 1 :])
                )
        return plant

    _keep_in_open_plant(keeping)


def _keep_in_open_plant(keeping: Callable[[Project], Project]) -> None:
    def changing(work: Work) -> Work:
        plant = keeping(work.project)
        return work if plant is work.project else work.changed(plant)

    state.autosave().keep_plans(changing)
