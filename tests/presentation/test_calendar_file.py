"""The calendar file, as a program sees it that imports one plan after another."""

import json
import random
from dataclasses import replace
from datetime import datetime, timedelta

import icalendar
import pytest

from goalprog.cli import main
from goalprog.presentation.floor import events as events_module
from goalprog.presentation.floor.calendar_file import calendar_notes, schedule_ics
from goalprog.presentation.floor.events import calendar_events
from goalprog.presentation.floor.files import released_file
from goalprog.replanning.events import events_as_json, events_from_json
from goalprog.replanning.update import update_of
from models.errors import InputError
from tests.conftest import seeds
from tests.presentation.floor_plans import MONDAY, laid_out, plant

TABLE = """product,income,time:Saw,time:Paint,setup:Saw,max
Door,10,10,7,30,1e9
Sash,10,13,5,,1e9
Sill,10,4,9,15,1e9
machines,,2,1,,
"""
MINUTE = timedelta(minutes=1)
# Whether a machine with these hours is open in the minute that begins at some moment.
IS_OPEN = {
    "Mon-Fri 08:00-16:00": lambda at: at.weekday() < 5 and 8 <= at.hour < 16,
    "Mon-Sat 06:00-10:00,11:00-14:00": lambda at: at.weekday() < 6 and 6 <= at.hour < 14 and at.hour != 10,
    "Mon-Sun 22:00-06:00": lambda at: not 6 <= at.hour < 22,
    "Mon-Fri 00:00-24:00": lambda at: at.weekday() < 5,
}


def events_in(content):
    return icalendar.Calendar.from_ical(content).events


def shown(event):
    return event.start, event.end, str(event["summary"]), str(event["location"]), event.get("description")


class Importer:
    """A calendar that keeps, for each UID, the event with the highest SEQUENCE (RFC 5546, section 2.1.5).

    It takes no notice of DTSTAMP, so a change that does not raise the sequence number is lost on it.
    """

    def __init__(self):
        self.held = {}

    def take(self, content):
        for event in events_in(content):
            held = self.held.get(event["uid"])
            if held is None or event["sequence"] > held["sequence"]:
                self.held[event["uid"]] = event

    def calendar(self):
        return sorted(shown(event) for event in self.held.values() if event["status"] != "CANCELLED")


def on_its_own(project, plan):
    """Return the calendar that a plan gives if nothing came before it."""
    importer = Importer()
    importer.take(schedule_ics(replace(project, update=None, released=None), plan))
    return importer.calendar()


def random_steps(rng, product):
    amount = rng.randint(1, 90)
    saw = "Saw", rng.randint(1, 2)
    return [(product, amount, saw, rng.randint(0, 300)), (product, amount, "Paint", 9000)]


def random_plans(seed, count):
    """Yield projects and plans, each with some of the one before, and their hours and downtime."""
    rng = random.Random(seed)
    steps = {product: random_steps(rng, product) for product in ("Door", "Sash", "Sill")}
    hours = {"Saw": rng.choice(list(IS_OPEN)), "Paint": rng.choice(list(IS_OPEN))}
    for number in range(count):
        product = rng.choice(list(steps))
        steps[product] = random_steps(rng, product)
        if rng.random() < 0.3:
            hours = hours | {"Saw": rng.choice(list(IS_OPEN))}
        down_from = MONDAY + timedelta(minutes=rng.randint(0, 3000))
        down = down_from, down_from + timedelta(minutes=rng.randint(1, 600))
        project = plant(TABLE, hours["Paint"], {"Saw": hours["Saw"]}, [("Saw", *down, 1)])
        made = [step for product in steps if rng.random() < 0.75 for step in steps[product]]
        yield replace(project, name=f"Plant {number}"), laid_out(project, made), hours, down


@seeds(6)
def test_the_events_cover_all_the_work_and_no_closed_minute(seed):
    for project, plan, hours, (down_from, down_to) in random_plans(seed, 2):
        minutes = []
        for event in events_in(schedule_ics(project, plan)):
            assert event.end > event.start
            machine = str(event["location"])
            minutes += [(machine, event.start + n * MINUTE) for n in range(event.duration // MINUTE)]
        assert all(IS_OPEN[hours[machine.split()[0]]](at) for machine, at in minutes)
        assert not any(machine == "Saw #1" and down_from <= at < down_to for machine, at in minutes)
        shop = project.shop
        work = sum(
            run.setup + run.amount * shop.times[run.step - 1, shop.product_numbers[run.product]]
            for run in plan.schedule
        )
        assert len(minutes) == len(set(minutes)) == work


def files_by_release(plans):
    released = None
    for project, plan, *_ in plans:
        project = replace(project, released=released)
        released = project.releasing(plan, MONDAY, calendar_events(project, plan)).released
        yield project, plan, released_file(released, ".ics")


def files_by_result(plans):
    update = None
    for project, plan, *_ in plans:
        project = replace(project, update=update)
        yield project, plan, schedule_ics(project, plan)
        record = json.dumps(events_as_json(calendar_events(project, plan)))
        update = replace(update_of(project.stated(plan), MONDAY), events=events_from_json(json.loads(record)))


@seeds(6)
@pytest.mark.parametrize("chain", [files_by_release, files_by_result])
def test_an_importer_ends_up_with_the_newest_plan(chain, seed):
    diligent, forgetful, before, first_file = Importer(), Importer(), {}, None
    for number, (project, plan, content) in enumerate(chain(random_plans(seed, 7))):
        first_file = first_file or content
        expected = on_its_own(project, plan)
        diligent.take(content)
        diligent.take(first_file)
        assert diligent.calendar() == expected
        if number % 3 == 0:
            forgetful.take(content)
            assert forgetful.calendar() == expected

        after = {event["uid"]: event for event in events_in(content)}
        assert len(after) == len(events_in(content))
        for uid, old in before.items():
            is_changed = shown(after[uid]) != shown(old)
            assert after[uid]["sequence"] == old["sequence"] + is_changed
        before = after


def test_a_job_that_gets_shorter_keeps_its_first_day_and_cancels_its_last():
    project = plant(TABLE)
    first = laid_out(project, [("Sill", 120, "Paint", 0)])
    project = project.releasing(first, MONDAY, calendar_events(project, first))
    second = laid_out(project, [("Sill", 120, "Paint", 0)])
    second = replace(second, schedule=(replace(second.schedule[0], end=600),))
    events = events_in(schedule_ics(project, second))
    assert [(event["sequence"], event["status"], f"{event.end:%a %H:%M}") for event in events] == [
        (0, "CONFIRMED", "Mon 16:00"),
        (1, "CONFIRMED", "Tue 10:00"),
        (1, "CANCELLED", "Wed 10:00"),
    ]


def test_a_plan_without_a_record_of_its_events_is_replaced_too():
    project, importer = plant(TABLE), Importer()
    first = laid_out(project, [("Door", 5, "Saw", 0), ("Sash", 5, "Paint", 0)])
    importer.take(schedule_ics(project, first))
    project = replace(project, update=update_of(project.stated(first), MONDAY))
    second = laid_out(project, [("Door", 5, "Saw", 450)])
    importer.take(schedule_ics(project, second))
    assert importer.calendar() == on_its_own(project, second) and len(importer.calendar()) == 2


def test_a_first_plans_ids_do_not_depend_on_hours_or_downtime():
    projects = plant(TABLE), plant(TABLE, downtime=[("Saw", 10, 20)])
    plain, split = (calendar_events(each, laid_out(each, [("Door", 5, "Saw", 0)])) for each in projects)
    assert len(split) == 2 and split[0].uid == plain[0].uid


def test_the_next_weeks_plan_leaves_the_last_weeks_events_alone():
    project, importer = plant(TABLE), Importer()
    plan = laid_out(project, [("Door", 5, "Saw", 0)])
    released = project.releasing(plan, MONDAY, calendar_events(project, plan)).released
    importer.take(released_file(released, ".ics"))
    importer.take(schedule_ics(replace(plant(TABLE, start=datetime(2027, 1, 11)), released=released), plan))
    assert [start.day for start, *_ in importer.calendar()] == [4, 11]


def test_a_part_that_rounds_to_no_length_has_no_event():
    project = plant(TABLE)
    # The sashes run 18 seconds into Tuesday, and the sills take 5 seconds.
    plan = laid_out(project, [("Sash", 96.06, "Paint", 0), ("Sill", 0.01, "Paint", 0)])
    assert [(event.start, event.end) for event in events_in(schedule_ics(project, plan))] == [
        (MONDAY, datetime(2027, 1, 4, 16))
    ]


def test_the_file_of_a_plan_that_runs_for_centuries_stops_and_says_so(monkeypatch):
    monkeypatch.setattr(events_module, "MOST_FURTHER_EVENTS", 8)
    project = plant(TABLE)
    plan = laid_out(project, [("Sash", 5e6, "Saw", 0), ("Sill", 5e6, "Paint", 0)])
    calendar = icalendar.Calendar.from_ical(schedule_ics(project, plan))
    assert [event.start.day for event in calendar.events] == [4, 5, 6, 7, 8] * 2
    assert [calendar["description"]] == calendar_notes(project, plan)
    assert "ends at Mon 11 Jan 2027 08:00" in calendar["description"]


@pytest.mark.parametrize(
    "change",
    [{"sequence": -1}, {"uid": None}, {"starts_at": "soon"}, {"ends_at": "2027-01-04T08:00"}],
    ids=str,
)
def test_a_damaged_record_of_events_is_refused(change):
    project = plant(TABLE)
    (row,) = events_as_json(calendar_events(project, laid_out(project, [("Door", 5, "Saw", 0)])))
    with pytest.raises(InputError, match="Entry 2 of the earlier plan's 'events'"):
        events_from_json([row, row | change])


def test_the_command_replaces_a_file_that_was_made_under_other_hours(tmp_path, capsys):
    importer = Importer()

    def write(name, table, hours, *flags):
        (tmp_path / f"{name}.csv").write_text(f"product,income,time:Saw,min,max\n{table}")
        output = tmp_path / f"{name}.ics"
        dates = "--time-unit=hour", "--start=2027-01-04", f"--hours=Mon-Fri {hours}"
        wish = "--income=1", "--makespan=99", "--json", f"--output={output}"
        assert main(["sheets", str(tmp_path / f"{name}.csv"), *dates, *wish, *flags]) == 0
        (tmp_path / f"{name}.json").write_text(capsys.readouterr().out)
        importer.take(output.read_bytes())
        return [f"{start:%a %H}-{end:%H}" for start, end, *_ in importer.calendar()]

    door = "Door,10,1,20,20"
    assert write("first", door, "08:00-16:00") == ["Mon 08-16", "Tue 08-16", "Wed 08-12"]
    flags = f"--from-plan={tmp_path / 'first.json'}", "--now=2027-01-04 12:00"
    assert write("second", door, "08:00-20:00", *flags) == ["Mon 08-20", "Tue 08-16"]
    flags = f"--from-plan={tmp_path / 'second.json'}", "--now=2027-01-04 13:00"
    assert write("third", door, "08:00-15:00", *flags) == ["Mon 08-15", "Tue 08-15", "Wed 08-14"]
