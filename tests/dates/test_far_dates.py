"""Dates beyond the years that a calendar covers."""

from datetime import date, datetime

import pytest

from goalprog.cli import main
from goalprog.dates.typed import later_by, moment_of
from models.errors import InputError


@pytest.mark.parametrize(
    "given", ["10000-01-01", "9999-12-31 24:00", "1 Jan 12027", "1.1.1969", date.max, datetime.max]
)
def test_the_message_names_the_years(given):
    with pytest.raises(InputError, match="not a date in the years 1970 to 8999"):
        moment_of(given, date(2027, 1, 4))


def test_a_moment_that_is_too_far_off_has_no_date():
    assert later_by(datetime(2027, 1, 4), 90.4) == datetime(2027, 1, 4, 1, 30)
    assert later_by(datetime(2027, 1, 4), 1e13) is None


def test_a_batch_that_rests_past_the_year_9999_is_timed_in_hours(tmp_path):
    plant, sheets = tmp_path / "plant.csv", tmp_path / "sheets.html"
    plant.write_text(
        "product,income,min,max,time:Saw (h),time:Mill (h),wait:Saw (h),transfer\nA,5,4,4,1,1,90000000,1\n"
    )
    options = "--income 20 --makespan 100 --start 2027-01-04 --waits clock --hours".split()  # noqa: SIM905
    assert main(["sheets", str(plant), *options, "Mon-Fri 06:00-14:00", "--output", str(sheets)]) == 0
    assert "The first goes at 90,000,001 h" in sheets.read_text(encoding="utf-8")
