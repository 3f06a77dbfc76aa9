"""Turning finished sweeps and rankings into the dicts and lists that the store saves as JSON, and back."""

from datetime import datetime
from typing import Any

from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.goals.closest import Answer
from goalprog.project import Change
from goalprog.saving.stored_plans import ANSWER_FIGURES, candidate_from, stored_candidate
from goalprog.saving.stored_schedules import orders_from, stored_orders
from goalprog.whatif.clock import ByTheClock
from goalprog.whatif.levers import Lever
from goalprog.whatif.studies import Study
from goalprog.whatif.sweeps import Trial
from models.plan import Candidate

# A study whose plans have more numbers than this keeps only its figures. It then no longer follows the
# plans that are found later.
MOST_NUMBERS = 200_000
# A stored plan has up to three lists, none longer than its sequence: amounts, sequence and units.
_LISTS_IN_A_PLAN = 3


def document_of_study(study: Study) -> dict[str, Any]:
    """Return a study as it is stored. The keys are the names of its fields."""
    plans = [trial.warm_start.right for trial in study.trials if trial.warm_start]
    with_plans = sum(map(_numbers_in, plans)) <= MOST_NUMBERS
    trials = [_stored_trial(trial, with_plans) for trial in study.trials]
    document = vars(study) | {"trials": trials, "what_if": [change._asdict() for change in study.what_if]}
    if not study.what_if:
        del document["what_if"]
    return document


def _numbers_in(plan: Candidate) -> int:
    """Return about how many numbers it takes to store a plan."""
    configuration = plan.configuration
    if configuration is None:
        return 0
    count = _LISTS_IN_A_PLAN * len(configuration.sequence)
    if plan.detail and configuration.visits is not None:
        count += configuration.visits.size + len(plan.detail.lot_amounts)
    return count


def _stored_trial(trial: Trial, with_plan: bool) -> dict[str, Any]:
    lever, value = trial.setting
    stored: dict[str, Any] = {"input": [lever.kind, lever.name], "value": value, "message": trial.message}
    if lever.at is not None or lever.unit is not None:
        stored["input"] += [lever.due, lever.at, lever.unit]
    elif lever.due is not None:
        stored["input"].append(lever.due)
    if trial.by_clock:
        finish, deadline, lateness, safe_finish = trial.by_clock
        stored["by_clock"] = [finish and finish.isoformat(), deadline and deadline.isoformat(), lateness]
        if safe_finish:
            stored["safe_finish"] = safe_finish.isoformat()
    if trial.answer:
        figures = {name: getattr(trial.answer, name) for name in ANSWER_FIGURES}
        if trial.answer.safe_makespan is not None:
            figures["safe_makespan"] = trial.answer.safe_makespan
        stored["answer"] = figures | stored_orders(trial.answer)
    if trial.warm_start and with_plan:
        stored["plan"] = stored_candidate(trial.warm_start.right)
    return stored


def study_from(document: dict[str, Any]) -> Study:
    """Return the study that `document_of_study` stored."""
    fields = dict(document)
    fields["nows"] = tuple(document["nows"])
    fields["trials"] = tuple(_trial_from(stored) for stored in document["trials"])
    fields["what_if"] = tuple(Change(**stored) for stored in document.get("what_if", ()))
    return Study(**fields)


def _trial_from(stored: dict[str, Any]) -> Trial:
    answer = None
    warm_start = None
    if "answer" in stored:
        fields = stored["answer"] | orders_from(stored["answer"])
        answer = Answer(**fields, quantities={}, schedule=())
        if stored.get("plan"):
            warm_start = Segment.at(candidate_from(stored["plan"], answer.income, answer.makespan))
    setting = (Lever(*stored["input"]), stored["value"])
    by_clock = None
    if "by_clock" in stored:
        *dates, lateness = stored["by_clock"]
        finish, deadline = (text and datetime.fromisoformat(text) for text in dates)
        safe_finish = datetime.fromisoformat(stored["safe_finish"]) if "safe_finish" in stored else None
        by_clock = ByTheClock(finish, deadline, lateness, safe_finish)
    return Trial(setting, answer, stored["message"], warm_start, by_clock)
