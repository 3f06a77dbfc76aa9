"""Open hours, held against a list of every minute."""

import math
import random
from itertools import accumulate

from models.plant.hours import ALWAYS_OPEN, Hours
from models.plant.timetable import timetable_of
from tests.conftest import seeds

LENGTH = 400
CYCLE = 20


def random_hours(dice):
    """Return some hours, and for each minute whether they are open in it."""
    first = [dice.random() < 0.6 for _ in range(dice.choice([0, 7, 31]))]
    cycle = [dice.random() < dice.choice([0.5, 0.95]) for _ in range(CYCLE - 1)]
    cycle.insert(dice.randrange(CYCLE), True)
    listed = [(minute, minute + 1) for minute, is_open in enumerate(first + cycle) if is_open]
    return Hours.of(listed, len(first), CYCLE), (first + cycle * LENGTH)[:LENGTH]


def assert_same(hours, minutes):
    assert [hours.worked_by(moment) for moment in range(len(minutes) + 1)] == [0, *accumulate(minutes)]
    open_minutes = [minute for minute, is_open in enumerate(minutes) if is_open]
    for worked, minute in enumerate(open_minutes):
        assert hours.moment_of(worked, is_start=True) == minute
        assert hours.moment_of(worked + 0.5) == minute + 0.5
        assert hours.moment_of(worked + 1) == minute + 1
    for begin in (0, 13, 77):
        for parts, wanted in ((hours.open_between, True), (hours.closed_between, False)):
            stretches = list(parts(begin, len(minutes)))
            covered = [minute for first, last in stretches for minute in range(int(first), int(last))]
            assert covered == [minute for minute in range(begin, len(minutes)) if minutes[minute] == wanted]
            assert not {first for first, _ in stretches} & {last for _, last in stretches}


@seeds(12)
def test_hours_with_downtime_and_in_working_time(seed):
    dice = random.Random(seed)
    plant, plant_minutes = random_hours(dice)
    assert_same(plant, plant_minutes)

    down = [(begin, begin + dice.randint(1, 50)) for begin in dice.sample(range(90), 2)]
    minutes = [
        is_open and not any(begin <= minute < end for begin, end in down)
        for minute, is_open in enumerate(plant_minutes)
    ]
    machine = plant.without(down)
    assert_same(machine, minutes)
    in_working_time = [is_open for is_open, counts in zip(minutes, plant_minutes, strict=True) if counts]
    assert_same(machine.counted_in(plant), in_working_time)


def test_rounding_error_does_not_carry_an_end_over_the_night():
    hours = Hours.of([(0, 0.3)], 0, 1)
    assert hours.moment_of(0.1 + 0.2) == 0.3
    assert hours.moment_of(0.3 - 1e-16, is_start=True) == 1


def test_downtime_needs_no_calendar():
    hours = ALWAYS_OPEN.without([(20, 200)])
    assert hours.periods == ((0, 20), (200, math.inf))
    assert hours.after(0, 310) == 490


def test_one_calendar_needs_no_timetable():
    week = Hours.of([(0, 480), (1440, 1920)], 0, 10080)
    assert timetable_of(week, [[week], [week, week]], waits_by_clock=False, minute=1) is None
    assert timetable_of(week, [[week]], waits_by_clock=True, minute=1).rested(0, 480, 60) == 540
