"""Turning finished sweeps and rankings into the dicts and lists that the store saves as JSON, and back."""

from typing import Any

import numpy as np

from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.goals.closest import Answer
from goalprog.whatif.levers import Lever
from goalprog.whatif.studies import Study
from goalprog.whatif.sweeps import Trial
from models.plan import Candidate
from models.plant.configuration import Configuration

# A study whose plans have more numbers than this keeps only its figures. It then no longer follows the
# plans that are found later.
MOST_NUMBERS = 200_000
# A stored plan has up to three lists, none longer than its sequence: amounts, sequence and units.
_LISTS_IN_A_PLAN = 3
# The fields of an Answer that are stored.
_FIGURES = ("income", "makespan", "gap", "income_shortfall", "makespan_overrun")


def document_of_study(study: Study) -> dict[str, Any]:
    """Return a study as it is stored. The keys are the names of its fields."""
    plans = [trial.warm_start.right for trial in study.trials if trial.warm_start]
    sequence_lengths = [len(plan.configuration.sequence) for plan in plans if plan.configuration]
    with_plans = _LISTS_IN_A_PLAN * sum(sequence_lengths) <= MOST_NUMBERS
    trials = [_stored_trial(trial, with_plans) for trial in study.trials]
    return vars(study) | {"trials": trials}


def _stored_trial(trial: Trial, with_plan: bool) -> dict[str, Any]:
    lever, value = trial.setting
    stored: dict[str, Any] = {"input": [lever.kind, lever.name], "value": value, "message": trial.message}
    if trial.answer:
        stored["answer"] = {name: getattr(trial.answer, name) for name in _FIGURES}
    if trial.warm_start and with_plan:
        stored["plan"] = _stored_plan(trial.warm_start.right)
    return stored


def _stored_plan(plan: Candidate) -> dict[str, Any]:
    """The format knows an operation by its cell in a table of stations by products, counted row by row."""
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


def study_from(document: dict[str, Any]) -> Study:
    """Return the study that `document_of_study` stored."""
    fields = dict(document)
    fields["nows"] = tuple(document["nows"])
    fields["trials"] = tuple(_trial_from(stored) for stored in document["trials"])
    return Study(**fields)


def _trial_from(stored: dict[str, Any]) -> Trial:
    answer = None
    warm_start = None
    if "answer" in stored:
        answer = Answer(**stored["answer"], quantities={}, schedule=())
        if stored.get("plan"):
            warm_start = Segment.at(_plan_from(stored["plan"], answer))
    setting = (Lever(*stored["input"]), stored["value"])
    return Trial(setting, answer, stored["message"], warm_start)


def _plan_from(stored: dict[str, Any], answer: Answer) -> Candidate:
    amounts = np.array(stored["amounts"], float)
    sequence = np.array(stored["sequence"], np.intp)
    if stored["lists_products"]:
        return Candidate(answer.makespan, answer.income, amounts, Configuration(sequence))
    # The operations are numbered in the stored order. A plant finds its own among them by lot and station.
    stations, products = np.divmod(sequence, len(amounts))
    units = None if stored["units"] is None else np.array(stored["units"], np.intp)[sequence]
    configuration = Configuration(
        np.arange(len(sequence)), None, units, np.column_stack([products, stations])
    )
    return Candidate(answer.makespan, answer.income, amounts, configuration)
