"""The target fields take what the page itself writes."""

import random

import pytest

from goalprog.reading.typed_targets import AmbiguousNumber, typed_target
from goalprog.tables.units import Units
from models.errors import InputError


@pytest.mark.parametrize(
    ("text", "time_unit", "target"),
    [
        ("38 h 30 min", "hour", 38.5),
        ("38h30min", "minute", 2310),
        ("38:30", "hour", 38.5),
        ("20 h", "minute", 1200),
        ("1,5 h", "second", 5400),
        ("2.5 days", "day", 2.5),
        ("13,5", "time unit", 13.5),
        ("€1,200.50", None, 1200.5),
        ("MAX", None, "max"),
    ],
)
def test_a_target_is_read_in_the_tables_unit(text, time_unit, target):
    assert typed_target(text, time_unit) == target


@pytest.mark.parametrize(
    ("text", "time_unit"),
    [("2 days", "hour"), ("20 h", "time unit"), ("20 h", None), ("1 h 2 h", "hour"), ("1 h 30", "hour")],
)
def test_a_duration_that_would_need_a_guess_is_refused(text, time_unit):
    with pytest.raises(InputError, match="is not a number"):
        typed_target(text, time_unit)


@pytest.mark.parametrize(
    ("text", "meanings"), [("5,500", [5500, 5.5]), ("€5,556", [5556, 5.556]), ("1,200 min", [20, 0.02])]
)
def test_a_comma_that_could_mean_two_things_offers_both(text, meanings):
    with pytest.raises(AmbiguousNumber) as doubt:
        typed_target(text, "hour")
    assert [typed_target(choice, "hour") for choice in doubt.value.choices] == meanings


def test_each_duration_that_the_page_writes_reads_back():
    for minutes in random.Random(1).sample(range(1, 59_000), 200):
        assert typed_target(Units(time="minute").duration(minutes), "minute") == minutes
