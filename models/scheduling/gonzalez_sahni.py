"""Gonzalez and Sahni's algorithm (1976): the shortest schedule of a two-machine open shop."""

import numpy as np

from models.plant.configuration import Configuration
from models.plant.shop import Vector
from models.scheduling.scheduler import RuleScheduler


class GonzalezSahni(RuleScheduler):
    """Schedules a two-machine open shop without waits."""

    def makespan(self, amounts: Vector, configuration: Configuration | None = None) -> float:
        """Return the busier machine's work or the longest lot's, whichever takes longer."""
        durations = self.workload.station_durations(amounts)
        return float(max(durations.sum(axis=1).max(), durations.sum(axis=0).max()))

    def to_run(self, amounts: Vector, configuration: Configuration | None) -> Configuration:
        """Return an order of the operations that has that makespan.

        All lots but one flow from one machine to the other. The one that runs against the stream has the
        longest of the lots' shorter operations, and so covers every wait of the rest.
        """
        workload = self.workload
        durations = workload.station_durations(amounts)
        contrary = int(durations.min(axis=0).argmax())
        upstream, downstream = (0, 1) if durations[0, contrary] <= durations[1, contrary] else (1, 0)
        quicker_upstream_first = np.argsort(durations[upstream] > durations[downstream], kind="stable")

        visits = [(contrary, downstream)]
        for lot in quicker_upstream_first.tolist():
            if lot != contrary:
                visits += [(lot, upstream), (lot, downstream)]
        visits.append((contrary, upstream))
        order = [workload.operation_at[visit] for visit in visits if visit in workload.operation_at]
        return Configuration(np.array(order, dtype=np.intp), visits=workload.visits)
