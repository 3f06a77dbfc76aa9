"""Turning finished sweeps and rankings into the dicts and lists that the store saves as JSON, and back."""

from typing import Any

import numpy as np

from goalprog.frontiers.dichotomic import Candidate
from goalprog.frontiers.seeds import Seed
from goalprog.goals.closest import Answer
from goalprog.whatif.levers import Lever
from goalprog.whatif.studies import Study
from goalprog.whatif.sweeps import Trial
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
    sequence_lengths = [len(trial.seed.configuration.sequence) for trial in study.trials if trial.seed]
    with_plans = _LISTS_IN_A_PLAN * sum(sequence_lengths) <= MOST_NUMBERS
    trials = [_stored_trial(trial, with_plans) for trial in study.trials]
    return vars(study) | {"trials": trials}


def _stored_trial(trial: Trial, with_plan: bool) -> dict[str, Any]:
    lever, value = trial.setting
    stored: dict[str, Any] = {"input": [lever.kind, lever.name], "value": value, "message": trial.message}
    if trial.answer:
        stored["answer"] = {name: getattr(trial.answer, name) for name in _FIGURES}
    if trial.seed and with_plan:
        stored["plan"] = _stored_plan(trial.seed)
    return stored


def _stored_plan(seed: Seed) -> dict[str, Any]:
    units = seed.configuration.units
    return {
        "amounts": seed.plan.amounts.tolist(),
        "sequence": seed.configuration.sequence.tolist(),
        "lists_products": seed.lists_products,
        "units": None if units is None else units.tolist(),
    }


def study_from(document: dict[str, Any]) -> Study:
    """Return the study that `document_of_study` stored."""
    fields = dict(document)
    fields["nows"] = tuple(document["nows"])
    fields["trials"] = tuple(_trial_from(stored) for stored in document["trials"])
    return Study(**fields)


def _trial_from(stored: dict[str, Any]) -> Trial:
    answer = None
    seed = None
    if "answer" in stored:
        answer = Answer(**stored["answer"], quantities={}, schedule=())
        if stored.get("plan"):
            seed = _seed_from(stored["plan"], answer)
    setting = (Lever(*stored["input"]), stored["value"])
    return Trial(setting, answer, stored["message"], seed)


def _seed_from(stored_plan: dict[str, Any], answer: Answer) -> Seed:
    units = None
    if stored_plan["units"] is not None:
        units = np.array(stored_plan["units"], np.intp)
    sequence = np.array(stored_plan["sequence"], np.intp)
    amounts = np.array(stored_plan["amounts"], float)
    configuration = Configuration(sequence, None, units)
    candidate = Candidate(answer.makespan, answer.income, amounts, configuration)
    return Seed(candidate, configuration, stored_plan["lists_products"])
