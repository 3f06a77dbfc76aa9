"""Checking any plan under machines' own hours, also one that goes on from an earlier plan."""

from collections import defaultdict

import pytest

from tests.reference.detailed import checks, rules
from tests.reference.detailed.clocked_floor import (
    earliest_start,
    fresh_lot,
    outcome_on_the_clock,
    preparation,
    states_after,
    usual_end,
)
from tests.reference.detailed.progress import past_of, visit_of

SLACK = 1e-4


def assert_real_clocked_plan(plant, plan):
    """Go through the plan's schedule on the clock, and return its outcome."""
    shop, past = plant.shop, past_of(plant)
    runs_of = defaultdict(list)
    for run in plan.schedule:
        runs_of[run.lot].append(run)
    lots = {name: checks.lot_in(shop, name, runs) for name, runs in runs_of.items()}
    checks.assert_allowed_amounts(shop, lots)
    _assert_past_is_kept(plant, past, plan, lots)

    states = {name: past.states.get(name) or fresh_lot(plant, lot) for name, lot in lots.items()}
    machines = [list(station) for station in past.machines]
    runs = [run for run in plan.schedule if (run.lot, run.step) not in past.begun]
    while runs:
        run = _next_of(plant, runs, states, machines)
        runs.remove(run)
        visit = visit_of(plant, run)
        station = machines[visit.mode.station]
        states[run.lot], station[visit.unit] = _checked(plant, run, states[run.lot], station[visit.unit])
    assert not any(state.steps_left for state in states.values()), "A lot lacks a step."

    busy = [sum(machine.busy for machine in station) for station in machines]
    assert rules.keeps(shop.machines, busy), "A machine breaks its limit."
    if rules.keeps_one_sequence(shop, plant.shop_type):
        by_start = sorted(plan.schedule, key=lambda run: run.start)
        queues = ([run for run in by_start if run.machine == machine.name] for machine in shop.machines)
        checks.assert_one_sequence(queues, SLACK)
        _assert_leaders_go_first(past, by_start)

    rested = {name: state.rested for name, state in states.items()}
    outcome = outcome_on_the_clock(plant, list(lots.values()), list(rested.values()), busy)
    told = plan.lateness, plan.makespan, plan.income
    assert told == pytest.approx(outcome[:3], abs=10 * SLACK), f"The plan says {told}, not {outcome[:3]}."
    for order in plan.orders:
        assert order.accepted == (order.order in lots)
        if order.accepted:
            true = plant.open.open_until(rested[order.order]), outcome.totals[f"lateness:{order.order}"]
            assert (order.ready, order.late) == pytest.approx(true, abs=SLACK), f"{order} is not {true}."
    return outcome


def _assert_past_is_kept(plant, past, plan, lots):
    for name, lot in past.lots.items():
        assert lots.get(name) == lot, f"{name} was under way, and is dropped or changed."
    for run in plan.schedule:
        if (run.lot, run.step) in past.begun:
            machine, unit, *moments = past.begun[run.lot, run.step]
            times = list(map(plant.open.open_until, moments))
            assert (run.machine, run.unit) == (machine, unit), f"{run} had begun on {machine} {unit}."
            assert [run.start, run.end] == pytest.approx(times, abs=SLACK), f"{run} is settled at {times}."


def _assert_leaders_go_first(past, runs):
    turns = defaultdict(list)
    for run in runs:
        if (run.lot, run.step) not in past.begun and run.end > run.start + SLACK:
            turns[run.machine].append((*past.leaders, run.lot).index(run.lot))
    assert all(own == sorted(own) for own in turns.values()), f"{past.leaders} must go first."


def _next_of(plant, runs, states, machines):
    """Return the run that starts first. Times do not tell the order of those that have no length."""
    soonest = min(run.start for run in runs)
    first_ones = [run for run in runs if run.start <= soonest + SLACK]

    def doubts(run):
        visit = visit_of(plant, run)
        is_out_of_turn = plant.shop_type != "open" and states[run.lot].steps_left[:1] != (visit.step,)
        must_wait = any(
            other.end < run.end - SLACK
            and (other.lot == run.lot or (other.machine, other.unit) == (run.machine, run.unit))
            for other in first_ones
        )
        needs = preparation(plant, visit, machines[visit.mode.station][visit.unit])
        return is_out_of_turn, must_wait, needs != (run.changeover, run.setup), visit.mode.wait

    return min(first_ones, key=doubts)


def _checked(plant, run, state, machine):
    """Check a run as the next of its lot and on its machine, and return the states of both after it."""
    visit = visit_of(plant, run)
    diary = plant.machines[visit.mode.station][visit.unit]
    due_steps = state.steps_left if plant.shop_type == "open" else state.steps_left[:1]
    assert visit.step in due_steps, f"{run} is out of turn."
    needs = preparation(plant, visit, machine)
    assert (run.changeover, run.setup) == pytest.approx(needs), f"{run} needs {needs} to prepare."

    start = plant.open.last_moment_with(run.start)
    assert diary.last_moment_with(diary.open_until(start)) <= start + SLACK, f"{run} starts in closed hours."
    earliest = earliest_start(plant, visit, state, machine)
    assert start >= earliest - SLACK, f"{run} cannot start before {plant.open.open_until(earliest)}."
    end = usual_end(plant, visit, machine, start)
    true_end = plant.open.open_until(end)
    assert run.end == pytest.approx(true_end, abs=SLACK), f"{run} ends at {true_end}."
    return states_after(plant, visit, state, machine, end)
