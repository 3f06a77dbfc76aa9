"""The headline of a plan that is made with a confidence. It is an estimate, and never called the best."""

from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.reach import Reach
from goalprog.engine.goals.targets import Targets
from goalprog.engine.plan import Plan
from goalprog.presentation.risk import share_words
from goalprog.tables.units import Units


def sure_words(targets: Targets | None) -> str:
    """Return words such as "90% sure", or "" if the targets have no confidence."""
    if targets and targets.safety and targets.safety.confidence is not None:
        return f"{share_words(targets.safety.confidence)} sure"
    return ""


def safe_makespan_in(plan: Plan) -> float | None:
    """Return the safe makespan of a plan that was made with a confidence, or None for any other."""
    return plan.safe_makespan if isinstance(plan, Answer) else None


def surely_done(answer: Answer, targets: Targets, units: Units) -> str:
    """Return a phrase such as "is 90% sure to be done by Fri 8 Jan 16:00"."""
    return f"is {sure_words(targets)} to be done {units.within(answer.judged.makespan)}"


def as_planned(sentence: str) -> str:
    """Return a sentence with the words that set it apart from what the confidence covers."""
    return sentence and f"As planned, {sentence[0].lower()}{sentence[1:]}"


def safe_reach_sentences(reach: Reach, targets: Targets, units: Units) -> list[str]:
    """Return what each target would allow by itself, as it is read off the safe frontier."""
    sure, in_time, wanted = sure_words(targets), units.within(targets.makespan), units.money(targets.income)
    by_deadline = f"No plan found is {sure} to be done {in_time}."
    if reach.income is not None:
        by_deadline = f"About {units.money(reach.income)} is {sure} {in_time}."
    for_income = f"No plan found earns {wanted}."
    if reach.makespan is not None:
        for_income = f"Earning {wanted} is {sure} {units.within(reach.makespan)}."
    return [by_deadline, for_income]


def estimate_proof(answer: Answer, is_searching: bool) -> str:
    """Return what takes the place of the gap, which would include all that the safety costs."""
    runs = f" from {answer.risk.runs:,} runs" if answer.risk else ""
    estimate = f"The plan is an estimate{runs}."
    return f"Still searching. {estimate}" if is_searching else estimate
