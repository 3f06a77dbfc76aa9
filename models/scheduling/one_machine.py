"""A shop of one machine or none, whose makespan is its work in any order."""

from models.plant.configuration import Configuration
from models.plant.shop import Vector
from models.scheduling.scheduler import RuleScheduler


class OneMachine(RuleScheduler):
    """Schedules a single machine without waits, or a plant that has no machine."""

    def makespan(self, amounts: Vector, configuration: Configuration | None = None) -> float:
        """Return the machine's work."""
        return float(self.workload.station_durations(amounts).sum())
