from dataclasses import replace

from goalprog.app.parts.hours_form import MOST_DOWNTIME_ROWS, DowntimeRow, HoursForm, HoursRow, without_dates
from goalprog.tables.columns import DOWN_FROM, DOWN_TO, DOWN_UNIT, HOURS
from goalprog.tables.hours_editing import with_downtime
from goalprog.tables.units import Units
from tests.presentation.shifts import DRAFT, PLAIN_DRAFT, UNITS


def test_a_form_that_is_left_alone_changes_nothing():
    form = HoursForm.of(DRAFT)
    form.hours.append(HoursRow("Saw"))
    form.downtime.append(DowntimeRow("Weld"))
    assert form.applied_to(DRAFT) is DRAFT


def test_the_column_and_the_table_go_with_their_last_rows():
    draft = HoursForm([], [], []).applied_to(DRAFT)
    assert HOURS not in draft.columns and "downtime" not in draft.tables


def test_a_long_downtime_table_is_only_added_to():
    draft = PLAIN_DRAFT
    for hour in range(MOST_DOWNTIME_ROWS + 1):
        draft = with_downtime(draft, "Saw", hour, hour + 0.5)
    form = HoursForm.of(draft)
    form.downtime.append(DowntimeRow("Weld", "30", "20"))
    longer = form.applied_to(draft)
    assert longer[DOWN_FROM] == (*draft[DOWN_FROM], 30) and DOWN_UNIT not in longer.columns
    assert form.faults(longer, UNITS)[form.downtime[0].id].startswith("To: 20 is not after")


def test_faults_are_told_in_their_rows():
    rows = [HoursRow("Saw", "Mon-Fri 9-5"), HoursRow("Weld", "Two shifts"), HoursRow("Weld", "One shift")]
    form = HoursForm(rows, [], [])
    faults = form.faults(form.applied_to(DRAFT), UNITS)
    assert faults.keys() == {rows[0].id, rows[2].id}
    assert "would run through the night" in faults[rows[0].id]


def test_without_dates_the_downtime_becomes_working_time_and_the_plant_can_be_planned():
    dated = replace(HoursForm.of(DRAFT), downtime=[DowntimeRow("Saw", "4 Jan 15:00", "5 Jan")])
    draft = without_dates(dated.applied_to(PLAIN_DRAFT), UNITS)
    assert draft.rows_of([DOWN_FROM, DOWN_TO]) == [(7, 16)]
    assert HOURS not in draft.columns and not draft.faults_in(Units(time="hour"))
