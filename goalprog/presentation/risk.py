"""How sure a plan is, in a plant manager's words, for the app, the command and the report alike."""

import math
from datetime import timedelta
from typing import NamedTuple

import numpy as np

from goalprog.engine.goals.closest import Answer
from goalprog.engine.risk.assessment import Assessment
from goalprog.engine.risk.variability import Variability
from goalprog.figures import percent, plain
from goalprog.tables.units import Units
from models.errors import listed
from models.plant.scheduled import ScheduledOperation
from models.tolerances import CLEAR_OF_ROUNDING, OPTIMAL_GAP

# A chance this near to 0 or to 1 is told in hundredths, since tenths would call it impossible or certain.
NEAR_THE_ENDS = 0.05
# A plan that ends this long after its calendar starts is a week's plan.
SHORTEST_WEEK = timedelta(days=2)
LONGEST_WEEK = timedelta(days=8)
# An order whose chance is lower is named as being at risk, unless another confidence is asked for.
USUAL_CONFIDENCE = 0.9
MOST_NAMED = 3
BARS = 40
# So many of the runs at either end are left out of the bars, since a few far ones would squeeze the rest.
SHARE_OF_OUTLIERS = 0.001


class Bar(NamedTuple):
    """The share of runs whose makespan lies in one range."""

    begin: float
    end: float
    share: float


def share_words(share: float) -> str:
    """Return a spread or a confidence as it was typed, such as "15%" or "97.5%"."""
    return f"{plain(100 * share)}%"


def chance_words(chance: float) -> str:
    """Return a chance in whole percent, but never rounded to 0% or to 100%."""
    if 0 < chance < 0.01:
        return "under 1%"
    if 0.99 < chance < 1:
        return "over 99%"
    return f"{100 * chance:.0f}%"


def odds_words(chance: float, runs: int, noun: str = "run") -> str:
    """Return a chance in words that follow "in", such as "8 weeks of 10" or "all 10,000 runs"."""
    if chance == 1:
        return f"all {runs:,} runs"
    if chance == 0:
        return f"none of {runs:,} runs"
    if chance < 0.01:
        return f"under 1 {noun} of 100"
    if NEAR_THE_ENDS <= chance < 1 - NEAR_THE_ENDS:
        count, total = int(10 * chance + 0.5), 10
    else:
        count, total = math.floor(100 * chance + CLEAR_OF_ROUNDING), 100
    return f"{count} {noun}{'' if count == 1 else 's'} of {total}"


def _noun_for(makespan: float, units: Units) -> str:
    """Return "week" for a plan that fills about one, or else "run"."""
    finish = units.moment(makespan)
    if units.calendar and finish and SHORTEST_WEEK <= finish - units.calendar.start <= LONGEST_WEEK:
        return "week"
    return "run"


def chance_sentence(assessment: Assessment, deadline: float | None, units: Units) -> str:
    """Return the headline, such as "Done by Fri 8 Jan 16:00 in 8 weeks of 10 (81%)."

    Without a deadline it tells the makespan that 8 runs of 10 keep.
    """
    makespan = assessment.kept_in(0.8) if deadline is None else deadline
    chance = assessment.chance_within(makespan)
    odds = odds_words(chance, assessment.runs, _noun_for(makespan, units))
    if deadline is not None and odds.endswith(" of 10") and round(100 * chance) % 10:
        odds += f" ({chance_words(chance)})"
    return f"Done {units.within(makespan)} in {odds}."


def range_sentence(assessment: Assessment, units: Units) -> str:
    """Return how far the finish moves, or "" if it does not."""
    usual, late = units.within(assessment.kept_in(0.5)), units.within(assessment.kept_in(0.95))
    if usual == late:
        return ""
    return (
        f"With times that vary by {share_words(assessment.spread)}, "
        f"half of the runs are done {usual}, and 19 of 20 {late}."
    )


def safety_sentence(answer: Answer, variability: Variability, units: Units) -> str:
    """Return what the confidence costs against the answer without it, or "" if there is no confidence."""
    ordinary = answer._ordinary
    if variability.confidence is None or ordinary is None or answer.safe_makespan is None:
        return ""
    being_sure = f"Being {share_words(variability.confidence)} sure"
    lost = ordinary.income - answer.income
    allowed = answer.safe_makespan - ordinary.makespan
    if units.has_money and lost > OPTIMAL_GAP * abs(ordinary.income):
        share = f" ({percent(lost / ordinary.income)})" if ordinary.income > 0 else ""
        without = units.outcome(ordinary.income, ordinary.makespan)
        about = "" if ordinary.gap <= OPTIMAL_GAP else "about "
        cost = f"{about}{units.money(lost)}{share}"
        return f"{being_sure} costs {cost}. If no time varied, you could earn {without}."
    if allowed > OPTIMAL_GAP * ordinary.makespan:
        no_cost = "costs no income, but " if units.has_money else ""
        return (
            f"{being_sure} {no_cost}means allowing {units.delay(allowed)} more{units.in_working_time}: "
            f"count on being done {units.within(answer.safe_makespan)}."
        )
    return f"{being_sure} costs nothing."


def orders_at_risk(assessment: Assessment, confidence: float | None = None) -> list[tuple[str, float]]:
    """Return the orders whose chance is below the confidence, with their chances, the least sure first."""
    least = confidence or USUAL_CONFIDENCE
    at_risk = [(order, chance) for order, chance in assessment.order_chances.items() if chance < least]
    return sorted(at_risk, key=lambda pair: pair[1])


def orders_sentence(assessment: Assessment, confidence: float | None = None) -> str:
    """Return how sure the dates are that the plan keeps, or "" if it keeps none.

    The orders that are late as planned are told of elsewhere, and would crowd out those that are news.
    """
    late = assessment.late_orders
    chances = [chance for order, chance in assessment.order_chances.items() if order not in late]
    if not chances:
        return ""
    at_risk = [
        (order, chance) for order, chance in orders_at_risk(assessment, confidence) if order not in late
    ]
    if not at_risk:
        least = min(chances)
        at_least = "" if least == 1 else "at least "
        # Rounding up would promise more than the least sure order keeps.
        rounded = math.floor(10 * least) / 10 if least < 1 - NEAR_THE_ENDS else least
        every = "Every order that is planned to be on time" if late else "Every order"
        return f"{every} keeps its date in {at_least}{odds_words(rounded, assessment.runs)}."
    named = listed([f"{order} ({chance_words(chance)})" for order, chance in at_risk], MOST_NAMED)
    if late:
        verb = "is" if len(at_risk) == 1 else "are"
        return f"Of the orders planned to be on time, the least sure {verb} {named}."
    if len(at_risk) == 1:
        return f"The order least sure to keep its date is {named}."
    return f"The orders least sure to keep their dates are {named}."


def operation_words(operation: ScheduledOperation) -> str:
    """Return an operation as its lot and its machine, such as "Tables on Saw"."""
    return f"{operation.lot} on {operation.machine}"


def deciding_sentence(assessment: Assessment) -> str:
    """Return which operations most often decide the finish, or "" if nothing varies."""
    if not assessment.deciding or assessment.spread == 0:
        return ""
    foremost = assessment.deciding[:MOST_NAMED]
    names = [f"{operation_words(operation)} ({chance_words(share)})" for operation, share in foremost]
    return f"The finish is most often decided by {listed(names, MOST_NAMED)}."


def risk_sentences(
    assessment: Assessment, answer: Answer, deadline: float | None, variability: Variability, units: Units
) -> list[str]:
    """Return all that is said about how sure an answer is, the headline first. A product mix has nothing."""
    if not answer.schedule:
        return []
    sentences = [
        chance_sentence(assessment, deadline, units),
        safety_sentence(answer, variability, units),
        range_sentence(assessment, units),
        orders_sentence(assessment, variability.confidence),
        deciding_sentence(assessment),
    ]
    return [sentence for sentence in sentences if sentence]


def finish_bars(assessment: Assessment) -> list[Bar]:
    """Return the spread of the finishing times as bars of equal width, or none if they do not vary."""
    first, last = assessment.kept_in(SHARE_OF_OUTLIERS), assessment.kept_in(1 - SHARE_OF_OUTLIERS)
    if last - first <= CLEAR_OF_ROUNDING * last:
        return []
    counts, edges = np.histogram(assessment.makespans, BARS, (first, last))
    return [
        Bar(edges.item(bar), edges.item(bar + 1), counts.item(bar) / assessment.runs) for bar in range(BARS)
    ]
