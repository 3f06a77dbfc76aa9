"""A plan replayed one run at a time on the clock, by the reference's own rules of time."""

import math
import random

from tests.reference.detailed.clocked_floor import earliest_start, fresh_lot, states_after, usual_end
from tests.reference.detailed.progress import past_of, visit_of


def one_run(plant, plan, multiple_of):
    """Return the moment at which each lot is ready. `multiple_of` is asked only of what has not begun."""
    past = past_of(plant)
    lots = dict(past.states)
    machines = [list(units) for units in past.machines]
    for run in sorted(plan.schedule, key=lambda run: run.start):
        if (run.lot, run.step) in past.begun:
            continue
        visit, multiple = visit_of(plant, run), multiple_of(run.lot, run.step)
        mode = visit.mode
        mode = mode._replace(time_per_unit=multiple * mode.time_per_unit, setup=multiple * mode.setup)
        visit = visit._replace(mode=mode)
        lot = lots.get(run.lot) or fresh_lot(plant, visit.lot)
        machine = machines[mode.station][visit.unit]
        end = usual_end(plant, visit, machine, earliest_start(plant, visit, lot, machine))
        lots[run.lot], machines[mode.station][visit.unit] = states_after(plant, visit, lot, machine, end)
    made = {run.lot for run in plan.schedule}
    return {name: lot.rested for name, lot in lots.items() if name in made}


def makespan_of(plant, ready):
    return plant.open.open_until(max(ready.values(), default=0))


def makespans(plant, plan, spread, runs):
    """Return the makespans of runs with luck of the reference's own, in rising order."""
    dice, sigma = random.Random("varying"), math.sqrt(math.log(1 + spread**2))

    def multiple_of(lot, step):
        return dice.lognormvariate(-(sigma**2) / 2, sigma)

    return sorted(makespan_of(plant, one_run(plant, plan, multiple_of)) for _ in range(runs))
