"""A machine's efficiency, which makes its work last longer than the standard times say."""

from collections.abc import Iterable

from goalprog.figures import plain
from goalprog.importing.ledger import Ledger
from goalprog.importing.plant.loads import Load, Loads


def slow_down(machines: Iterable[Load], loads: Loads, ledger: Ledger) -> None:
    """Move each machine's efficiency from its hours to its times. As much fits, and the schedule is true.

    A machine with a rate keeps its standard times, since workbooks charge their rates on those.
    """
    factors = {
        machine: 1 / machine.efficiency
        for machine in machines
        if machine.efficiency > 0 and machine.efficiency != 1 and "cost" not in machine.limits
    }
    for machine, factor in factors.items():
        for kind in ("time", "setup"):
            machine.figures[kind] = {item: time.times(factor) for item, time in machine.figures[kind].items()}
        hours, heading = machine.limits["available"]
        machine.limits["available"] = hours.times(factor), heading
        ledger.guesses.append(
            f"{machine.name} works at {plain(100 * machine.efficiency)}%, so it keeps its hours, "
            "and its times are that much longer."
        )
    for steps in loads.steps.values():
        for _, machine, figures in steps:
            for kind in figures.keys() & {"time", "setup"} if machine in factors else ():
                figures[kind] = figures[kind].times(factors[machine])
