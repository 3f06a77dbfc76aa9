from dataclasses import replace

import pytest

import goalprog
from goalprog.engine.goals.targets import Targets
from goalprog.examples import EXAMPLES, example_project
from goalprog.importing.intake import take_in
from goalprog.whatif.levers import Lever
from goalprog.whatif.remedies import remedies_for
from tests.conftest import seeds
from tests.reference.brute_force import EverySequence
from tests.reference.shop_floor import FloorModel
from tests.reference.shops import as_csv, plant

pytestmark = pytest.mark.usefixtures("by_effort")


def meets(project):
    shop, makespan = project.shop, project.targets.makespan
    if shop.setups.any() or shop.counts.max() > 1:
        best = FloorModel(shop, project.shop_type, makespan).most_income()
    else:
        best = EverySequence(shop, project.shop_type).most_income(makespan)
    return best >= project.targets.income * (1 - 1e-8)


def shrunk(remedy, project, share):
    olds = [lever.value(project) for lever, _ in remedy.settings]
    pairs = zip(remedy.settings, olds, strict=True)
    return replace(remedy, settings=tuple((lever, old + share * (new - old)) for (lever, new), old in pairs))


@seeds(5)
def test_each_change_is_enough_and_a_slightly_smaller_one_is_not(seed):
    project = take_in("", as_csv(plant(4, seed)).encode()).project
    corners = goalprog.frontier(project.shop).supported
    corner = corners[-1 - seed % (len(corners) - 1)]
    project = replace(project, targets=Targets(1.04 * corner.income, corner.makespan * (1 + seed % 2)))
    if meets(project):
        project = replace(project, targets=Targets(1.04 * corners[-1].income, 2 * corners[-1].makespan))
    found = remedies_for(project, 60)

    assert found.is_complete and found.single
    for remedy in filter(None, [*found.single, found.combined]):
        assert meets(remedy.applied_to(project)) and remedy.is_smallest
        is_divisible = remedy.settings and not remedy.settings[0][0].is_whole
        assert not is_divisible or not meets(shrunk(remedy, project, 0.989).applied_to(project))
    for part in found.combined.settings if found.combined else ():
        fewer = tuple(setting for setting in found.combined.settings if setting != part)
        assert not meets(replace(found.combined, settings=fewer).applied_to(project))
    listed = {remedy.settings[0][0] if remedy.settings else "open" for remedy in found.single}
    assert ("open" in listed) == meets(replace(project, shop_type="open"))
    for lever in (Lever("use", "R1"), Lever("use", "R2"), Lever("speed", "M1"), Lever("speed", "M2")):
        assert (lever in listed) == meets(lever.set(project, 11 * lever.value(project)))


def test_the_papers_example():
    # 220,000 / 186,956 is 1.1767, and as an open shop it earns 220,000 in 100,000 minutes.
    found = remedies_for(example_project("Kuchta's 2007 example"), 60)
    assert {"Incomes +17.7%", "Open shop"} <= {remedy.name for remedy in found.single}


@pytest.mark.parametrize("name", [name for name in EXAMPLES if EXAMPLES[name].path.is_file()])
def test_whole_units(name):
    project = replace(example_project(name), whole_units=True)
    for remedy in remedies_for(project, 0.5).single[:1]:
        changed = remedy.applied_to(project)
        answer = goalprog.solve(
            changed.shop,
            **changed.targets.as_stated(),
            shop_type=changed.shop_type,
            whole_units=True,
            effort=2,
        )
        assert (answer.income_shortfall, answer.makespan_overrun) == (0, 0)
        return
    pytest.fail("No change was found.")


def test_a_speed_that_helps_only_up_to_a_point_is_found():
    # 40 units earn 600 and take 240 + 200 / 1.25 minutes. Over 100% faster, 60 cannot fill the 150 required.
    table = b"product,income,time:M0,time:M1,max\nP0,15,6,5,60\nrequired,,,150,"
    project = replace(take_in("", table).project, targets=Targets(600, 400))
    found = {remedy.name: remedy for remedy in remedies_for(project, 60).single}
    assert found["M1 25% faster"].is_smallest

    # Here only 25% to 33% will do, since a faster M1 needs more units than M0 has time for.
    narrow = replace(project, draft=take_in("", table.replace(b"60", b"40")).project.draft)
    assert "M1 25% faster" in {remedy.name for remedy in remedies_for(narrow, 60).single}


def test_shorter_setups_and_one_more_machine():
    # Both lots take 40 + 60 on the saw, and the last one 10 more to paint: 210, or 120 with two saws.
    table = b"product,income,time:Saw,time:Paint,setup:Saw,max\nA,10,6,1,40,10\nB,10,6,1,40,10"
    project = replace(take_in("", table).project, targets=Targets(200, 190))
    found = {remedy.name: remedy for remedy in remedies_for(project, 60).single}
    assert found["Saw set-ups -25%"].sentence == "Make the set-ups on Saw 25% shorter."
    assert found["One more Saw"].sentence == "Get one more machine at Saw: 2 instead of 1."
    assert "One more Paint" not in found
    assert all(meets(remedy.applied_to(project)) for remedy in found.values())

    # The saw must work 178, so only cuts of 25% to 27.5% will do.
    narrow = replace(project, draft=take_in("", table + b"\nrequired,,178,,,").project.draft)
    assert "Saw set-ups -25%" in {remedy.name for remedy in remedies_for(narrow, 60).single}


def test_running_out_of_time_is_said():
    assert not remedies_for(example_project("Kuchta's 2007 example"), 0).is_complete
