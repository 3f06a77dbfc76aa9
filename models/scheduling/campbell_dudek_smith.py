"""Campbell, Dudek and Smith's rule (1970): Johnson's, on the first few machines against the last few."""

import numpy as np

from models.plant.shop import Indices, Vector
from models.plant.workload import Workload
from models.scheduling.johnson import johnson_sequence


def campbell_dudek_smith(workload: Workload, amounts: Vector, tries: int = 4) -> list[Indices]:
    """Return up to `tries` sequences of the lots, each for another number of machines in the two groups."""
    durations, delays = map(
        workload.by_station, workload.durations_and_delays(workload.layout.values(amounts))
    )
    # Mitten (1959) showed that a delay between the two machines counts on both.
    delay_between = delays[:-1].sum(axis=0)
    times = workload.station_times
    group_sizes = np.linspace(max(1, workload.station_count - 1), 1, tries).round().astype(int)

    sequences = []
    for size in dict.fromkeys(group_sizes.tolist()):
        first = durations[:size].sum(axis=0) + delay_between
        second = durations[-size:].sum(axis=0) + delay_between
        lean_per_unit = times[-size:].sum(axis=0) - times[:size].sum(axis=0)
        lean = np.where(amounts > 0, second - first, lean_per_unit)
        sequences.append(johnson_sequence(np.array([first, second]), lean))
    return sequences
