"""The questions that an owner asks about a plan, each with its answer. They make the report's first page."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from goalprog.engine.baseline.comparison import Baseline
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.wish_costs import WishStudy
from goalprog.engine.plan import Plan
from goalprog.engine.risk.assessment import Assessment, assess
from goalprog.figures import percent
from goalprog.presentation import risk
from goalprog.presentation.next_step import best_next_step, what_holds_it_back
from goalprog.presentation.own_plan import OWN_PLAN, PLANTS_OWN_PLAN, like_for_like, own_plan_words
from goalprog.project import Project
from goalprog.tables.stated_units import machine_label
from goalprog.tables.units import Units
from goalprog.whatif.bottlenecks import critical_shares
from goalprog.whatif.changes import words_for
from goalprog.whatif.easing import Easing
from models.errors import listed
from models.tolerances import OPTIMAL_GAP

WHAT_IF = "Is the what-if worth it?"
BOTTLENECK = "What holds it back?"
NEXT_STEP = "What is the best next step?"
CHANCE = "How sure is it?"


class OwnPlanName(NamedTuple):
    """What a report calls the own plan within a sentence: in full, and where "plan" has just been said."""

    full: str
    short: str

    @property
    def question(self) -> str:
        """The question that the comparison answers."""
        return f"How much better than {self.full}?"


YOURS = OwnPlanName(OWN_PLAN.lower(), "yours")
THE_PLANTS = OwnPlanName(PLANTS_OWN_PLAN.lower(), "the plant's own")


def own_plan_name(project: Project) -> OwnPlanName:
    """Return what the report on this project calls its own plan. Only a group's plan is without targets."""
    return YOURS if project.targets else THE_PLANTS


@dataclass(frozen=True)
class Findings:
    """What has been solved beside a report's plan. The command and the app each find these in their way."""

    baseline: Baseline | None = None
    # Why the project's own plan could not be compared, or "".
    own_plan_fault: str = ""
    easing: Easing | None = None
    # Whether the easing was given up for want of time.
    is_cut_short: bool = False
    # What an open what-if changes, the headline first.
    what_if: Sequence[str] = ()
    # The costs and conflicts of a group's wishes.
    wishes: WishStudy | None = None


class Answered(NamedTuple):
    """A question, its answer, and the sentences that bear that out, with those that matter most first."""

    question: str
    answer: str
    details: Sequence[str] = ()


def assessment_of(project: Project, plan: Plan) -> Assessment | None:
    """Return how the plan fares when its times vary, or None if they do not."""
    if not project.variability or not plan.schedule:
        return None
    return assess(project.shop, project.shop_type, plan, project.variability.spread)


def answered_questions(project: Project, plan: Plan, findings: Findings) -> list[Answered]:
    """Return the questions that this plant gives rise to, in the order in which they are shown."""
    answered = []
    own = own_plan_name(project)
    if findings.what_if:
        answered.append(Answered(WHAT_IF, findings.what_if[0], findings.what_if[1:]))
    if findings.baseline:
        answered.append(_gain(plan, findings.baseline, project.units, own))
    elif findings.own_plan_fault:
        fault = findings.own_plan_fault.replace(OWN_PLAN, own.full.capitalize())
        answered.append(Answered(own.question, f"{own.full.capitalize()} cannot be compared.", [fault]))
    if findings.easing:
        answered += _limits(plan, findings.easing)
    elif findings.is_cut_short:
        no_answer = "That could not be worked out within the time limit."
        answered.append(Answered(BOTTLENECK, no_answer, _critical_machine(project, plan)))
    if assessment := assessment_of(project, plan):
        answered.append(_chance(project, plan, assessment))
    return answered


# Against the own plan


def _gain(plan: Plan, baseline: Baseline, units: Units, own: OwnPlanName = YOURS) -> Answered:
    words = own_plan_words(baseline, units, own.full.capitalize())
    answer = gain_sentence(plan, baseline, units, own.short)
    if fair := like_for_like(baseline, units, own.short.capitalize()):
        # A plan that cannot be run is no measure for one that can, so the fair comparison leads.
        details = [words.outcome, words.breaks[0], words.caveat, answer]
        return Answered(own.question, fair, [sentence for sentence in details if sentence])
    if words.breaks:
        answer = f"{own.short.capitalize()} {_what_it_breaks(baseline)}. {answer}"
    details = [words.outcome, *words.breaks[:1], words.verdict, words.caveat]
    return Answered(own.question, answer, [sentence for sentence in details if sentence])


def _what_it_breaks(baseline: Baseline) -> str:
    """Return why the own plan's figures cannot be taken at face value."""
    if baseline.breaks:
        return "needs more than the plant has"
    if all(name.startswith("due:") for name in baseline.other_breaks):
        return "does not keep every promise"
    return "does not keep to the amounts that the tables allow"


def gain_sentence(plan: Plan, baseline: Baseline, units: Units, own: str) -> str:
    """Return how the report's plan differs from the own one. It need not be the best in that one's time."""
    gain, time_saved = plan.income - baseline.income, baseline.makespan - plan.makespan
    differs_in_income = units.has_money and abs(gain) > OPTIMAL_GAP * abs(baseline.income)
    differs_in_time = units.has_times and abs(time_saved) > OPTIMAL_GAP * baseline.makespan

    earns = f"earns as much as {own}"
    if differs_in_income:
        share = f" ({percent(abs(gain) / baseline.income)})" if baseline.income > 0 else ""
        earns = f"earns {units.money(abs(gain))} {'more' if gain > 0 else 'less'} than {own}{share}"
    if not units.has_times:
        return f"This plan {earns}."
    if not differs_in_time:
        return (
            f"This plan {earns} in the same time."
            if units.has_money
            else f"This plan takes as long as {own}."
        )
    shift = f"{units.delay(abs(time_saved))} {'sooner' if time_saved > 0 else 'later'}"
    if not units.has_money:
        return f"This plan finishes {shift} than {own}{units.in_working_time}."
    is_a_trade = differs_in_income and (gain > 0) != (time_saved > 0)
    return f"This plan {earns}, {'but' if is_a_trade else 'and'} finishes {shift}{units.in_working_time}."


# What holds it back, and what to do about that


def _limits(plan: Plan, easing: Easing) -> list[Answered]:
    project, best = easing.asked, easing.best
    units = project.units
    if not best:
        assert project.targets
        details = _critical_machine(project, plan)
        in_time = units.within(project.targets.makespan)
        return [Answered(BOTTLENECK, f"Time: no plan was found that finishes {in_time}.", details)]

    # The changes are tried on the plan that earns most in time, which other targets may not have chosen.
    basis = []
    if units.money(best.income) != units.money(plan.income) or best.lateness != plan.lateness:
        basis = [f"Gains are against the best plan in time, which {_achievement(best, units)}."]
    holding = what_holds_it_back(easing)
    if next_step := _next_step(easing):
        return [Answered(BOTTLENECK, holding, basis), next_step]
    if best.status == "optimal":
        return [Answered(BOTTLENECK, holding)]
    doubt = "The plans are not proven, so a gain may have been missed."
    return [Answered(BOTTLENECK, holding, [doubt, *_critical_machine(project, plan)])]


def _critical_machine(project: Project, plan: Plan) -> list[str]:
    """Return a sentence on the machine that has most of the critical path, if there is a schedule."""
    machines = list(critical_shares(project.shop, plan))[:1]
    return [f"The finish depends most on {machine_label(machine)}." for machine in machines]


def _achievement(plan: Answer, units: Units) -> str:
    late = f", with {units.delay(plan.lateness)} of lateness" if plan.lateness else ""
    return f"{units.achievement(plan.income, plan.makespan)}{late}"


def _next_step(easing: Easing) -> Answered | None:
    step = best_next_step(easing)
    if not step:
        return None
    change, worth = step
    units = easing.asked.units
    effects = worth.comparison.effects
    effect = f"The plan then {listed(effects)}." if effects else worth.comparison.sentence
    answer = f"{words_for(change, units)}. {effect}"
    if worth.charges:
        return Answered(NEXT_STEP, f"{answer} {worth.sentence}")
    price = "No cost has been given for it."
    if worth.left > 0:
        price = f"It is worth it if it costs less than {units.money(worth.left)} for each such plan."
    return Answered(NEXT_STEP, answer, [price])


# How sure it is


def _chance(project: Project, plan: Plan, assessment: Assessment) -> Answered:
    variability, units = project.variability, project.units
    assert variability
    # A group's plan is not made for the project's own targets, so it has no one deadline.
    if isinstance(plan, Answer) and project.targets:
        sentences = risk.risk_sentences(assessment, plan, project.targets.deadline, variability, units)
    else:
        sentences = [
            risk.chance_sentence(assessment, None, units),
            risk.range_sentence(assessment, units),
            risk.orders_sentence(assessment, variability.confidence),
            risk.deciding_sentence(assessment),
        ]
    # A sure finish must not hide orders that are due before it.
    answer = sentences[0]
    if at_risk := risk.orders_at_risk(assessment, variability.confidence):
        sure = risk.share_words(variability.confidence or risk.USUAL_CONFIDENCE)
        verb, dates = ("is", "its date") if len(at_risk) == 1 else ("are", "their dates")
        answer += f" Of the orders, {len(at_risk):,} {verb} less than {sure} sure to keep {dates}."
    return Answered(CHANCE, answer, [sentence for sentence in sentences[1:] if sentence])
