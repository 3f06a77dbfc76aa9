"""How sure a plan is, in words."""

from dataclasses import replace

import numpy as np
import pytest

from goalprog.engine.goals.closest import Answer
from goalprog.engine.risk.assessment import Assessment, Deciding
from goalprog.engine.risk.variability import Variability
from goalprog.engine.search.watching import Figures
from goalprog.presentation import risk
from goalprog.tables.units import Units
from models.plant.scheduled import ScheduledOperation

UNITS = Units("€", "minute")
DATED = UNITS.with_dates("2027-01-04 08:00", "Mon-Fri 08:00-16:00", ())
SAWING = ScheduledOperation("Table", "Saw", 0, 2000, lot="Table")


def assessment(**order_chances):
    """Its 1,000 runs take from 1,601 to 2,600 minutes."""
    return Assessment(0.15, 2000, np.arange(1601.0, 2601), order_chances, (Deciding(SAWING, 0.74),))


def safe_answer(income, safe_makespan):
    ordinary = Figures(10_000, 2400, 0)
    return Answer(income, 2000, {}, (SAWING,), 1, 0, 0, safe_makespan=safe_makespan, _ordinary=ordinary)


@pytest.mark.parametrize(
    ("deadline", "units", "sentence"),
    [
        (2400, DATED, "Done by Fri 8 Jan 16:00 in 8 weeks of 10."),
        (2400, UNITS, "Done within 40 h in 8 runs of 10."),
        (2460, UNITS, "Done within 41 h in 9 runs of 10 (86%)."),
        (None, DATED, "Done by Fri 8 Jan 16:00 in 8 weeks of 10."),
        (2599, UNITS, "Done within 43 h 19 min in 99 runs of 100."),
        (2600, UNITS, "Done within 43 h 20 min in all 1,000 runs."),
        (1700, UNITS, "Done within 28 h 20 min in 1 run of 10."),
        (1601, UNITS, "Done within 26 h 41 min in under 1 run of 100."),
        (60, DATED, "Done by Mon 4 Jan 09:00 in none of 1,000 runs."),
    ],
)
def test_the_headline(deadline, units, sentence):
    assert risk.chance_sentence(assessment(), deadline, units) == sentence


def test_no_chance_is_rounded_to_certainty():
    for chance in np.linspace(0.0001, 0.9999, 2000):
        count, *_, total = risk.odds_words(chance, 10_000).split()
        assert count not in ("0", total)
        assert risk.chance_words(chance) not in ("0%", "100%")


@pytest.mark.parametrize(
    ("income", "safe_makespan", "sentence"),
    [
        (8800, 2400, "costs €1,200 (12%). If no time varied, you could earn €10,000 in 40 h."),
        (10_000, 2580, "costs no income, but means allowing 3 h more: count on being done within 43 h."),
        (10_000, 2400, "costs nothing."),
    ],
)
def test_what_the_safety_costs(income, safe_makespan, sentence):
    answer = safe_answer(income, safe_makespan)
    assert risk.safety_sentence(answer, Variability(0.15, 0.9), UNITS) == f"Being 90% sure {sentence}"
    assert risk.safety_sentence(answer, Variability(0.15), UNITS) == ""


def test_the_orders_and_the_deciding_operations():
    assert risk.orders_sentence(assessment()) == ""
    assert (
        risk.orders_sentence(assessment(A=1, B=0.94))
        == "Every order keeps its date in at least 9 runs of 10."
    )
    assert risk.orders_sentence(assessment(A=0.8, B=1, C=0.35)) == (
        "The orders least sure to keep their dates are C (35%) and A (80%)."
    )
    assert risk.deciding_sentence(assessment()) == "The finish is most often decided by Table on Saw (74%)."


def test_orders_that_are_late_as_planned_do_not_crowd_out_the_others():
    def sentence(**chances):
        return risk.orders_sentence(replace(assessment(Late=0, **chances), late_orders=frozenset({"Late"})))

    assert sentence(A=0.6) == "Of the orders planned to be on time, the least sure is A (60%)."
    assert sentence(A=1) == "Every order that is planned to be on time keeps its date in all 1,000 runs."
    assert sentence() == ""


def test_the_bars_hold_nearly_all_runs():
    bars = risk.finish_bars(assessment())
    assert (bars[0].begin, bars[-1].end) == (1601, 2599)
    assert [bar.share for bar in bars] == pytest.approx([1 / risk.BARS] * risk.BARS, abs=0.0015)
