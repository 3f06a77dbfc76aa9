"""What has begun keeps its times, whatever the tables or a what-if say afterwards."""

from dataclasses import replace

import pytest

from goalprog.engine.plan import Plan
from goalprog.project import Project
from goalprog.replanning.update import Progress, update_of
from goalprog.tables.from_shop import draft_of
from goalprog.tables.hours_editing import with_downtime
from goalprog.tables.units import Units
from goalprog.whatif.levers import Lever
from goalprog.whatif.past import with_progress_stated
from models.plan import ScheduledOperation
from models.plant.shop import Limit, Product, Shop
from models.replay import begun_operations

# Ten gears are sawn from 0 to 10. The mill is then set up until 14, and works until 34.
PLANT = Shop((Product("Gear", 5, (1, 2), setups=(0, 4)),), (Limit("Saw"), Limit("Mill")))
SCHEDULE = (
    ScheduledOperation("Gear", "Saw", 0, 10, 0, 1, "Gear", 10, 1),
    ScheduledOperation("Gear", "Mill", 10, 34, 4, 1, "Gear", 10, 2),
)


def updated(now, *progress):
    update = update_of(Plan(50, 34, {"Gear": 10}, SCHEDULE, 0), now, progress)
    return Project("Works", draft_of(PLANT), Units(), update=update)


def begun(project):
    return [(run.start, run.end, run.setup) for run in begun_operations(project.shop, project.shop_type)]


@pytest.mark.parametrize(("done", "end"), [(3, 44), (10, 20)])
def test_a_report_outweighs_a_breakdown_that_is_dated_before_the_start(done, end):
    """The step used to start at the time of the report, without its set-up."""
    project = updated(20, Progress("Gear", 2, done))
    project = replace(project, draft=with_downtime(project.draft, "Mill", 8, 30))
    assert begun(project) == [(0, 10, 0), (10, end, 4)]


@pytest.mark.parametrize("now", [12, 20])
def test_a_slower_machine_does_not_delay_what_it_has_done(now):
    """The sawing used to last until now, so that the mill's set-up was lost, or had to begin again."""
    assert begun(Lever("speed", "Saw").set(updated(now), 10)) == [(0, 10, 0), (10, 34, 4)]


def test_stating_the_progress_again_changes_nothing():
    stated = with_progress_stated(updated(20))
    assert with_progress_stated(stated).update == stated.update
