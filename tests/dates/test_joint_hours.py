"""A calendar that is open whenever any of several hours are, and the warning about summer time."""

import random
from datetime import date, datetime, timedelta
from itertools import accumulate
from zoneinfo import ZoneInfo

import pytest

from goalprog.dates.calendar import Calendar
from goalprog.dates.clock_changes import clock_change_note
from goalprog.dates.hours import DAY, WEEKDAYS, week_of
from goalprog.dates.open_periods import open_periods
from models.errors import InputError
from tests.conftest import seeds

DAYS_LISTED = 35
BERLIN = ZoneInfo("Europe/Berlin")


def random_hours(rng):
    """Return hours with a period of its own on some weekdays. Many of them run through the night."""
    while True:
        times = [f"{hour:02}:{minute:02}" for hour in range(0, 24, 2) for minute in (0, 45)]
        days = rng.sample(WEEKDAYS, rng.randint(1, 6))
        text = "; ".join(f"{day} {rng.choice(times)}-{rng.choice(times)}" for day in days)
        try:
            week_of(text)
        except InputError:
            continue
        return text


def open_minutes(calendar):
    """Return for each minute from the start whether any of the hours are open, without any arithmetic."""
    is_open = [False] * (DAYS_LISTED * DAY)
    for days in range(-1, DAYS_LISTED + 1):
        day = calendar.start.date() + timedelta(days=days)
        midnight = days * DAY - calendar.start.hour * 60 - calendar.start.minute
        for text in () if day in calendar.days_off else calendar.open_hours:
            for begin, end in week_of(text)[day.weekday()]:
                for minute in range(max(0, midnight + begin), min(len(is_open), midnight + end)):
                    is_open[minute] = True
    return is_open


@seeds(20)
def test_the_union_agrees_with_a_list_of_minutes(seed):
    rng = random.Random(seed)
    start = datetime(2027, 1, 4) + timedelta(minutes=rng.randrange(7 * DAY))
    days_off = sorted({start.date() + timedelta(days=rng.randint(-2, 14)) for _ in range(rng.randint(0, 6))})
    texts = tuple(random_hours(rng) for _ in range(rng.randint(2, 4)))
    calendar = Calendar(start, days_off=tuple(days_off), open_hours=texts)
    is_open = open_minutes(calendar)
    worked = list(accumulate(is_open, initial=0))
    in_hours = open_periods(calendar, 60)

    for minute in rng.sample(range(len(is_open)), 150):
        moment = start + timedelta(minutes=minute)
        assert calendar.worked_by(moment) == worked[minute]
        assert in_hours.worked_by(minute / 60) * 60 == pytest.approx(worked[minute])
        if is_open[minute]:
            assert calendar.moment(worked[minute], is_start=True) == moment
            assert calendar.moment(worked[minute] + 1) == moment + timedelta(minutes=1)


def test_a_day_off_gives_the_next_morning_back_to_the_early_shift():
    texts = ("Mon-Fri 22:00-06:00", "Mon-Fri 04:00-12:00")
    calendar = Calendar(datetime(2027, 1, 11), days_off=(date(2027, 1, 12),), open_hours=texts)
    # Monday's night shift still runs into the day off. Tuesday's is lost, so Wednesday opens at four.
    assert calendar.moment(16 * 60) == datetime(2027, 1, 12, 6)
    assert calendar.moment(16 * 60, is_start=True) == datetime(2027, 1, 13, 4)


def test_a_day_ends_with_its_own_work_even_within_a_night_shift():
    calendar = Calendar(datetime(2027, 1, 11), open_hours=("Fri 22:00-06:00", "Sat 02:00-04:00"))
    assert calendar.end_of("Saturday") == datetime(2027, 1, 16, 4)


def note_for(hours, start="2027-03-22", until="2027-04-02", waits="working", zone=BERLIN):
    calendar = Calendar.typed(start, hours, waits=waits)
    return clock_change_note(calendar, datetime.fromisoformat(until), zone)


def test_a_change_of_the_clocks_is_named_with_its_effect():
    assert note_for(None) == (
        "The clocks go forward by an hour on Sun 28 Mar 2027 at 02:00, while the plant is working. The plan "
        "does not allow for that, so work that runs through that night ends an hour later than shown."
    )
    autumn = note_for("Sat 22:00-06:00", "2027-10-25", "2027-11-05")
    assert "back by an hour on Sun 31 Oct 2027 at 03:00" in autumn and "an hour earlier" in autumn
    island = note_for(None, until="2027-04-09", zone=ZoneInfo("Australia/Lord_Howe"))
    assert "back by 30 minutes on Sun 4 Apr 2027 at 02:00" in island


def test_a_change_that_touches_no_work_is_not_mentioned():
    assert note_for("Three shifts") is None
    assert note_for("Two shifts", waits="clock") is None
    assert note_for(None, until="2027-03-28 02:00") is None
    assert note_for(None, start="2027-03-28 03:00") is None
    assert note_for(None, zone=ZoneInfo("Asia/Tokyo")) is None


def test_waits_by_the_clock_count_in_a_plant_that_works_at_night():
    assert "a wait that runs through that night" in note_for("Three shifts", waits="clock")
