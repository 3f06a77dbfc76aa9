"""Turning plans into the dicts and lists that the store saves as JSON, and back."""

from dataclasses import astuple, replace
from typing import Any

import numpy as np

from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.frontiers.spans import Spans
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.further import GoalResult
from goalprog.engine.goals.kept import KeptAnswer, KeptFrontier, SavedFigures
from goalprog.project import Project
from goalprog.saving.stored_schedules import orders_from, schedule_from, stored_orders, stored_schedule
from models.plan import Candidate, Detail
from models.plant.configuration import Choices, Configuration

# The fields of an Answer that are single numbers.
ANSWER_FIGURES = ("income", "makespan", "gap", "income_shortfall", "makespan_overrun")


def stored_answers(project: Project) -> list[dict[str, Any]]:
    """Return the answers that are kept with a project, as they are stored."""
    return [_stored_answer(kept) for kept in project.kept_answers]


def stored_frontier(project: Project) -> dict[str, Any] | None:
    """Return the plans along a project's frontier as they are stored, if it keeps any."""
    kept = project.kept_frontier
    if not kept:
        return None
    return {"shop": kept.shop, "plans": [_stored_segment(segment) for segment in kept.warm_starts]}


def with_plans(project: Project, parts: dict[str, Any]) -> Project:
    """Return the project with the plans in its parts of the store.

    Plans can be found again, so damaged ones are left out, and do not keep the work from opening.
    """
    try:
        scenarios = list(project.scenarios)
        for index, answers in enumerate(parts.get("scenario answers", ())):
            scenarios[index] = replace(scenarios[index], kept_answers=tuple(map(_answer_from, answers)))
        frontier = parts.get("frontier")
        return replace(
            project,
            scenarios=tuple(scenarios),
            kept_answers=tuple(map(_answer_from, parts.get("answers", ()))),
            kept_frontier=frontier and KeptFrontier(frontier["shop"], _segments_from(frontier["plans"])),
        )
    except (LookupError, TypeError, ValueError):
        return project


def _stored_answer(kept: KeptAnswer) -> dict[str, Any]:
    answer = kept.answer
    return {
        "question": kept.question,
        **{name: getattr(answer, name) for name in ANSWER_FIGURES},
        "quantities": answer.quantities,
        "schedule": stored_schedule(answer),
        **stored_orders(answer),
        "goals": [astuple(goal) for goal in answer.goals],
        "notes": answer._notes,
        "spans": astuple(answer._spans),
        "plans": [_stored_segment(segment) for segment in kept.warm_starts],
    }


def _answer_from(stored: dict[str, Any]) -> KeptAnswer:
    warm_starts = _segments_from(stored["plans"])
    answer = Answer(
        **{name: stored[name] for name in ANSWER_FIGURES},
        quantities=stored["quantities"],
        schedule=schedule_from(stored["schedule"], stored["quantities"]),
        **orders_from(stored),
        goals=tuple(GoalResult(*goal) for goal in stored["goals"]),
        _notes=tuple(stored["notes"]),
        _spans=Spans(*stored["spans"]),
        _detail=warm_starts[0].right.detail,
    )
    return KeptAnswer(stored["question"], answer, warm_starts, SavedFigures.of(answer))


def _stored_segment(segment: Segment) -> list[dict[str, Any]]:
    ends = [segment.right] if segment.is_point else [segment.left, segment.right]
    return [
        {
            "income": end.income,
            "makespan": end.makespan,
            **stored_candidate(replace(end, configuration=segment.right.configuration)),
        }
        for end in ends
    ]


def _segments_from(stored: list[list[dict[str, Any]]]) -> tuple[Segment, ...]:
    segments = []
    for stored_ends in stored:
        ends = [candidate_from(end, end["income"], end["makespan"]) for end in stored_ends]
        segments.append(Segment(ends[0], ends[-1]))
    return tuple(segments)


def stored_candidate(plan: Candidate) -> dict[str, Any]:
    """Return a plan's amounts and configuration as they are stored."""
    if plan.detail:
        return _stored_by_lot(plan)
    return _stored_by_product(plan)


def candidate_from(stored: dict[str, Any], income: float, makespan: float) -> Candidate:
    """Return the plan that `stored_candidate` stored, with these figures."""
    if "lots" in stored:
        return _candidate_by_lot(stored, income, makespan)
    return _candidate_by_product(stored, income, makespan)


def _stored_by_lot(plan: Candidate) -> dict[str, Any]:
    """Return a plan of a detailed plant as it is stored. Its configuration already names its lots."""
    configuration = plan.configuration
    assert plan.detail and configuration and configuration.visits is not None
    stored = {
        "amounts": plan.amounts.tolist(),
        "lots": configuration.lot_names,
        "lot_amounts": plan.detail.lot_amounts.tolist(),
        "lateness": plan.detail.lateness,
        "sequence": configuration.sequence.tolist(),
        "visits": configuration.visits.tolist(),
    }
    if configuration.units is not None:
        stored["units"] = configuration.units.tolist()
    if configuration.choices is not None:
        stored["choices"] = [mask.tolist() for mask in configuration.choices]
    return stored


def _candidate_by_lot(stored: dict[str, Any], income: float, makespan: float) -> Candidate:
    units = None
    if "units" in stored:
        units = np.array(stored["units"], np.intp)
    choices = None
    if "choices" in stored:
        choices = Choices(*(np.array(mask, bool) for mask in stored["choices"]))
    sequence = np.array(stored["sequence"], np.intp)
    # A plan that makes nothing may have no visits, and its table of them still needs two columns.
    visits = np.array(stored["visits"], np.intp).reshape(-1, 2)
    configuration = Configuration(sequence, choices, units, visits, tuple(stored["lots"]))
    detail = Detail(np.array(stored["lot_amounts"], float), stored["lateness"], totals=np.empty(0))
    return Candidate(makespan, income, np.array(stored["amounts"], float), configuration, detail)


def _stored_by_product(plan: Candidate) -> dict[str, Any]:
    """Return a plan that has one lot of each product as it is stored.

    The format knows an operation by its cell in a table of stations by products, counted row by row.
    """
    configuration = plan.configuration
    assert configuration is not None
    sequence = configuration.sequence
    units = None
    if configuration.visits is not None:
        products, stations = configuration.visits.T
        shape = (stations.max(initial=0) + 1, len(plan.amounts))
        sequence = np.ravel_multi_index((stations, products), shape)[sequence]
        if configuration.units is not None:
            table = np.zeros(shape, np.intp)
            table[stations, products] = configuration.units
            units = table.ravel().tolist()
    return {
        "amounts": plan.amounts.tolist(),
        "sequence": sequence.tolist(),
        "lists_products": configuration.lists_lots,
        "units": units,
    }


def _candidate_by_product(stored: dict[str, Any], income: float, makespan: float) -> Candidate:
    amounts = np.array(stored["amounts"], float)
    sequence = np.array(stored["sequence"], np.intp)
    if stored["lists_products"]:
        return Candidate(makespan, income, amounts, Configuration(sequence))
    # The operations are numbered in the stored order. A plant finds its own among them by lot and station.
    stations, products = np.divmod(sequence, len(amounts))
    units = None if stored["units"] is None else np.array(stored["units"], np.intp)[sequence]
    configuration = Configuration(
        np.arange(len(sequence)), None, units, np.column_stack([products, stations])
    )
    return Candidate(makespan, income, amounts, configuration)
