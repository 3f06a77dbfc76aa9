"""Turning plans into the dicts and lists that the store saves as JSON, and back."""

from dataclasses import astuple, replace
from typing import Any

import numpy as np

from goalprog.engine.frontiers.result import Point
from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.frontiers.spans import Spans
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.further import GoalResult
from goalprog.engine.goals.kept import KeptAnswer, KeptFrontier
from goalprog.project import Project
from models.plan import Candidate, ScheduledOperation
from models.plant.configuration import Configuration

# The fields of an Answer that are single numbers.
ANSWER_FIGURES = ("income", "makespan", "gap", "income_shortfall", "makespan_overrun")
_OPERATION_FIELDS = ("product", "machine", "start", "end", "setup", "unit")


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
        "schedule": [
            [getattr(operation, name) for name in _OPERATION_FIELDS] for operation in answer.schedule
        ],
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
        schedule=tuple(
            ScheduledOperation(**dict(zip(_OPERATION_FIELDS, row, strict=True))) for row in stored["schedule"]
        ),
        goals=tuple(GoalResult(*goal) for goal in stored["goals"]),
        _notes=tuple(stored["notes"]),
        _spans=Spans(*stored["spans"]),
    )
    return KeptAnswer(stored["question"], answer, warm_starts, Point(answer.income, answer.makespan))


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
    """Return a plan's amounts and configuration as they are stored.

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


def candidate_from(stored: dict[str, Any], income: float, makespan: float) -> Candidate:
    """Return the plan that `stored_candidate` stored, with these figures."""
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
