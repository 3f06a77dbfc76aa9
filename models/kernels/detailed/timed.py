"""One arrangement with its times and figures, worked out in Python by the kernels' own functions."""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from models.detailed.figures import EXCESS, INCOME, LATENESS, MAKESPAN
from models.detailed.plant import Arrangement, DetailedPlant
from models.kernels.detailed.layout import Layout, layout_of
from models.kernels.detailed.scoring import add_up_amounts, add_up_times
from models.kernels.detailed.timing import Floor, append, clear, empty_floor, hold, set_amount
from models.kernels.interpreting import as_lists
from models.plant.shop import Vector


@dataclass(frozen=True, eq=False)
class Timed:
    """A plan of a detailed plant, as its searches handle it."""

    arrangement: Arrangement
    figures: Vector
    # By operation. Those that are not run have 0.
    starts: Vector
    ends: Vector
    # By lot.
    ready: Vector

    @property
    def income(self) -> float:
        """What it earns after all costs."""
        return self.figures.item(INCOME)

    @property
    def makespan(self) -> float:
        """When its last lot is ready."""
        return self.figures.item(MAKESPAN)

    @property
    def lateness(self) -> float:
        """The total lateness of its promises."""
        return self.figures.item(LATENESS)

    @property
    def keeps_limits(self) -> bool:
        """Whether it keeps every limit, and every product's min and max."""
        return self.figures.item(EXCESS) == 0


@lru_cache(maxsize=8)
def layout_as_lists(plant: DetailedPlant) -> Layout:
    """Return a plant's arrays in the form that Python reads quickest."""
    layout = layout_of(plant)
    # The changeovers can be many, and a view reads them as quickly as a list would.
    return as_lists(layout._replace(changeovers=np.zeros(0)))._replace(changeovers=layout.changeovers.data)


def floor_with(layout: Layout, plant: DetailedPlant, amounts: Sequence[float]) -> Floor:
    """Return a floor on which Python can time lots of these amounts."""
    floor = as_lists(empty_floor(plant))
    for lot, amount in enumerate(amounts):
        set_amount(layout, floor, lot, amount)
    clear(layout, floor)
    return floor


def timed(plant: DetailedPlant, arrangement: Arrangement, held: Container[int] = ()) -> Timed:
    """Return the plan that an arrangement gives. The `held` operations wait for their planned starts."""
    layout = layout_as_lists(plant)
    floor = floor_with(layout, plant, arrangement.amounts.tolist())
    options = arrangement.options.tolist()
    for place, operation in enumerate(arrangement.sequence.tolist()):
        if held:
            not_before = plant.planned[operation].start if operation in held else 0.0
            hold(layout, floor, operation, options[operation], not_before)
        append(layout, floor, operation, options[operation], place)
    add_up_times(layout, floor, *add_up_amounts(layout, floor))
    return Timed(
        arrangement,
        np.array(floor.figures, dtype=float),
        np.array([run.start for run in floor.runs], dtype=float),
        np.array([run.end for run in floor.runs], dtype=float),
        np.array([lot.ready for lot in floor.lots], dtype=float),
    )
