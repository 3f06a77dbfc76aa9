"""Where the machines of a Gantt chart stand still, so that their lanes are shaded and their bars pause."""

from itertools import islice

from goalprog.engine.closed_time import MachineHours, MachineKey, Stop, machine_hours
from models.plant.hours import Period
from models.plant.shop import Shop

# More shifts than these would be too thin to see, or slow to draw. Only the downtime is then shaded.
MOST_SHIFTS_IN_A_LANE = 400
MOST_SHIFTS = 4000


class Stops:
    """The closed time that a chart of this length shows."""

    def __init__(self, shop: Shop, length: float, order_lanes: int = 0) -> None:
        self._real = machine_hours(shop)
        shifts = [
            len(list(islice(machine.hours.open_between(0.0, length), MOST_SHIFTS_IN_A_LANE + 1)))
            for machine in self._real.values()
        ]
        # An order may spend all its time at the machine that closes most often.
        in_all_lanes = order_lanes * max(shifts) or sum(shifts)
        self._drawn = self._real
        if max(shifts) > MOST_SHIFTS_IN_A_LANE or in_all_lanes > MOST_SHIFTS:
            self._drawn = {key: MachineHours(machine.up, machine.up) for key, machine in self._real.items()}

    def between(self, machine: MachineKey, begin: float, end: float) -> list[Stop]:
        """Return what is shaded of a stretch on a machine."""
        return list(self._drawn[machine].stops(begin, end))

    def pieces(self, machine: MachineKey, begin: float, end: float) -> list[Period]:
        """Return the parts of a stretch that are not shaded."""
        return list(self._drawn[machine].hours.open_between(begin, end))

    def open_time(self, machine: MachineKey, begin: float, end: float) -> float:
        """Return for how much of a stretch the machine is open, whether or not its shifts are drawn."""
        return self._real[machine].open_time(begin, end)
