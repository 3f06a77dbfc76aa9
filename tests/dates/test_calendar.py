import random
from contextlib import suppress
from datetime import date, datetime, timedelta

import pytest

from goalprog.dates.calendar import Calendar
from goalprog.dates.hours import PRESETS, WEEKDAYS
from goalprog.dates.typed import AmbiguousDate, days_in, moment_of, runs_of
from goalprog.tables.units import Units
from models.errors import InputError
from tests.conftest import seeds

MONDAY = date(2027, 1, 4)
HOURS = "Mon-Thu 07:00-12:00,12:30-16:00; Fri 07:00-13:00"
MINUTE = timedelta(minutes=1)


@seeds(25)
def test_against_a_walk_through_every_minute(seed):
    dice = random.Random(seed)
    # A day's periods lie within the 24 hours from this minute on, so some pass midnight.
    first = dice.choice([0, 360, 1320])
    week = {}
    for day in dice.sample(range(7), dice.randint(1, 7)):
        ends = [first + offset for offset in sorted(dice.sample(range(0, 1441, 30), 4))]
        week[day] = [period for period in (ends[:2], ends[2:]) if period[0] < 1440] or [[first, first + 60]]

    def clock(minute):
        return f"{minute // 60 % 24:02}:{minute % 60:02}"

    hours = "; ".join(
        f"{WEEKDAYS[day]} {','.join(f'{clock(opens)}-{clock(closes)}' for opens, closes in periods)}"
        for day, periods in week.items()
    )
    off = [MONDAY + timedelta(days=dice.randint(-1, 9)) for _ in range(3)]
    start = datetime(2027, 1, 4) + dice.randrange(7 * 1440) * MINUTE
    days = (datetime(2027, 1, 3) + timedelta(days=offset) for offset in range(42))
    worked = [
        moment
        for day in days
        if day.date() not in off
        for a, b in week.get(day.weekday(), ())
        for minute in range(a, b)
        if (moment := day + minute * MINUTE) >= start
    ]
    calendar = Calendar.typed(start, hours, off)
    breaks = [k for k in range(1, len(worked)) if worked[k] - worked[k - 1] > MINUTE]
    for k in breaks + dice.sample(range(1, len(worked)), 20):
        assert calendar.moment(k * (1 - 1e-9), is_start=True) == worked[k]
        assert calendar.moment(k * (1 + 1e-9)) == worked[k - 1] + MINUTE
        assert calendar.worked_by(worked[k]) == calendar.worked_by(worked[k - 1] + MINUTE) == k
    assert calendar.moment(0) == worked[0]


def test_the_presets_and_a_time_too_far_off_for_a_date():
    weeks = [Calendar.typed(MONDAY, hours).minutes_a_week / 60 for hours in PRESETS.values()]
    assert weeks == [40, 80, 120, 168]
    assert Units("", "hour", Calendar.typed(MONDAY, HOURS)).within(1e9) == "within 1,000,000,000 h"


@pytest.mark.parametrize(
    "text",
    [
        *(
            "2027-01-08 16:00",
            "2027-01-08T16:00",
            "8.1.2027 16.00",
            "8.1.27 16:00",
            "Friday 16:00",
            "fri 4pm",
        ),
        *(
            "8 Jan 16:00",
            "January 8th, 2027 at 4 p.m.",
            "Fri 8 Jan 16:00",
            "Fri 01/08/2027 16:00",
            "Friday 16",
        ),
    ],
)
def test_a_date_as_people_write_it(text):
    assert moment_of(text, MONDAY) == datetime(2027, 1, 8, 16)


@pytest.mark.parametrize(
    ("text", "choices"),
    [
        ("01/08/2027", ["Fri 8 Jan 2027", "Sun 1 Aug 2027"]),
        ("Friday at four", ["Fri 8 Jan 2027 04:00", "Fri 8 Jan 2027 16:00"]),
    ],
)
def test_an_ambiguous_date_is_a_question(text, choices):
    with pytest.raises(AmbiguousDate) as doubt:
        moment_of(text, MONDAY)
    assert doubt.value.choices == choices and all(moment_of(choice, MONDAY) for choice in choices)


def test_a_deadline_without_a_time_is_the_end_of_that_days_work():
    assert Calendar.typed(MONDAY, HOURS).deadline("Friday") == datetime(2027, 1, 8, 13)
    assert Calendar.typed(MONDAY, "Mon-Fri 22:00-06:00").deadline("8 Jan") == datetime(2027, 1, 9, 6)


def test_a_day_just_past_is_not_moved_on_by_a_year():
    calendar = Calendar.typed("2026-12-28", "one shift", ["24 Dec to 1 Jan", "6 Jan"])
    assert runs_of(calendar.days_off) == ["Thu 24 Dec 2026 to Fri 1 Jan 2027", "Wed 6 Jan 2027"]
    assert days_in("\n".join(runs_of(calendar.days_off)), date(2030, 1, 1)) == [*calendar.days_off]
    assert calendar.moment(0) == datetime(2027, 1, 4, 8)
    assert moment_of("28 Dec", date(2027, 1, 4)) == datetime(2026, 12, 28)
    assert moment_of("1 Oct", date(2027, 1, 4)) == datetime(2027, 10, 1)
    with pytest.raises(InputError, match="is before the start"):
        Calendar.typed("2027-01-04", None).deadline("1 Jan")


def test_days_off_in_lines_lists_and_runs():
    days = days_in("Jan 6, 2027\n7 Jan, 8 Jan; 2027-01-11, 2027-01-12\nThu, 14 Jan to 15 Jan", MONDAY)
    assert [day.day for day in days] == [6, 7, 8, 11, 12, 14, 15]


@pytest.mark.parametrize(
    ("start", "hours", "finish", "message"),
    [
        ("2027-02-30", HOURS, "", "'2027-02-30' is not a date"),
        ("Tue 4 Jan 2027", HOURS, "", "wrong weekday: that is Mon 4 Jan 2027"),
        (MONDAY, "", "", "no working time in the week"),
        (MONDAY, "Mon-Sun closed", "", "no working time in the week"),
        (MONDAY, "07:00-16:00", "", "no weekday is named"),
        (MONDAY, "Mon-Fry 07:00-16:00", "", "'Mon-Fry' is not a weekday"),
        (MONDAY, "Mon 07:00-25:00", "", "'07:00-25:00' is not a period"),
        (MONDAY, "Mon-Fri 9-5", "", "would run through the night"),
        (MONDAY, "Mon 22:00-08:00; Tue 07:00-12:00", "", "overlap on Tuesday at 07:00"),
        (MONDAY, HOURS, "2027-01-01 16:00", "Fri 1 Jan 2027 16:00, is before the start"),
        (MONDAY, HOURS, "2400", "'2400' is not a date"),
    ],
)
def test_what_cannot_be_right(start, hours, finish, message):
    with pytest.raises(InputError, match=message):
        Calendar.typed(start, hours).deadline(finish)


@seeds(5)
def test_mangled_text_is_read_or_refused(seed):
    dice, read = random.Random(seed), 0
    pieces = [
        *"0123456789:-,;./ ",
        "Mon",
        "Sun",
        "pm",
        "at",
        "to",
        "24:00",
        "9999",
        "Feb",
        "\u0663",
        "\u00b2",
        "",
        "\n",
    ]
    for _ in range(400):
        texts = ["2027-01-04 07:00", HOURS, "Fri 8 Jan 16:00", "6.1.2027 to 7 Jan"]
        k = dice.randrange(4)
        for _ in range(dice.randint(1, 3)):
            at = dice.randrange(len(texts[k]) + 1)
            texts[k] = texts[k][:at] + dice.choice(pieces) + texts[k][at + dice.randint(0, 3) :]
        with suppress(InputError):
            calendar = Calendar.typed(texts[0], texts[1], days_in(texts[3], MONDAY))
            worked = calendar.worked_by(deadline := calendar.deadline(texts[2]))
            assert not worked or calendar.moment(worked) <= deadline
            read += 1
    assert read


@pytest.mark.parametrize(
    ("unit", "length", "words"),
    [
        ("minute", 2300, "38 h 20 min"),
        ("hour", 40, "40 h"),
        ("minute", 45, "45 min"),
        ("day", 3, "3 days"),
    ],
)
def test_long_times_read_as_hours(unit, length, words):
    assert Units(time=unit).duration(length) == words


def test_rounding_error_does_not_decide_which_way_half_a_minute_goes():
    calendar = Calendar.typed("2027-01-04 07:00", None)
    assert calendar.moment(4912.5 - 1e-9) == calendar.moment(4912.5) == datetime(2027, 1, 7, 16, 53)
