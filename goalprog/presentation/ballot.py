"""What a ballot says about each of its plans, on the projector, on the phones and in the report."""

from goalprog.engine.baseline.comparison import Baseline
from goalprog.engine.plan import Plan
from goalprog.engine.risk.assessment import Assessment, assess
from goalprog.figures import counted
from goalprog.presentation.effects import finish_name
from goalprog.presentation.orders import order_tallies
from goalprog.presentation.own_plan_breaks import break_sentences
from goalprog.presentation.risk import (
    USUAL_CONFIDENCE,
    chance_words,
    orders_at_risk,
    orders_sentence,
    share_words,
)
from goalprog.project import Project
from goalprog.tables.units import Units
from goalprog.workshop.records import PLANTS_PLAN


def times_vary(project: Project) -> bool:
    """Return whether a plant's plans have a chance of finishing to show."""
    return bool(project.variability and project.variability.spread and project.units.has_times)


def sureness(project: Project) -> str:
    """Return how sure a room's safe finishes are, as in "90% sure"."""
    return f"{share_words(_confidence(project))} sure"


def safe_finish(project: Project, plan: Plan) -> float:
    """Return the makespan that a plan keeps with the plant's confidence, or else with the usual one."""
    return _assessment(project, plan).safe_makespan(_confidence(project))


def planned_times_words(project: Project) -> str:
    """Return that a room's targets are about planned times, or "" for a plant whose times do not vary."""
    if not times_vary(project):
        return ""
    assert project.variability
    return (
        "Targets and plans here count planned times. "
        f"Real times vary by {share_words(project.variability.spread)}, so the finish may be later."
    )


def chance_of_finishing(project: Project, plan: Plan, own_target: float | None = None) -> str:
    """Return how sure a plan's finish and its orders are, or "" if times do not vary.

    `own_target` is the reader's makespan target.
    """
    if not times_vary(project) or not plan.schedule:
        return ""
    assessment, units = _assessment(project, plan), project.units
    sentences = [f"It is {sureness(project)} to be done {units.within(safe_finish(project, plan))}."]
    if own_target is not None and units.has_tradeoff:
        chance = chance_words(assessment.chance_within(own_target))
        sentences.append(f"The chance that it keeps your finish target is {chance}.")
    sentences.append(orders_sentence(assessment, _confidence(project)))
    return " ".join(sentences).strip()


def card_lines(project: Project, plan: Plan) -> list[str]:
    """Return the few words on a plan's card, by which a room can compare it with the others."""
    units = project.units
    lines = []
    if units.has_money:
        lines.append(units.money(plan.income))
    if units.has_times:
        lines.append(units.within(plan.makespan, "in"))
    finish = finish_name(project, plan)
    if finish != units.when(plan.makespan):
        lines.append(f"rests until {finish}")
    return lines + order_tallies(project.shop, plan)


def card_risks(project: Project, plan: Plan) -> list[str]:
    """Return the small print of a plan's card, on how sure it is. There is none if times do not vary."""
    if not times_vary(project) or not plan.schedule:
        return []
    lines = [f"{sureness(project)} {project.units.within(safe_finish(project, plan), 'in')}"]
    at_risk = orders_at_risk(_assessment(project, plan), _confidence(project))
    if at_risk:
        lines.append(f"{counted(len(at_risk), 'order')} at risk")
    return lines


def barred_plan_words(baseline: Baseline, units: Units) -> str:
    """Return why the plant's own plan cannot be chosen, or "" if it can."""
    if baseline._worked.is_allowed:
        return ""
    does = units.achievement(baseline.income, baseline.makespan)
    return " ".join([f"{PLANTS_PLAN} {does}, but cannot be chosen.", *break_sentences(baseline, units)[:2]])


def _confidence(project: Project) -> float:
    assert project.variability
    return project.variability.confidence or USUAL_CONFIDENCE


def _assessment(project: Project, plan: Plan) -> Assessment:
    assert project.variability
    return assess(project.shop, project.shop_type, plan, project.variability.spread)
