"""Where a search keeps the plans that it has found, and what all searches of a detailed plant share."""

from typing import NamedTuple

import numpy as np

from models.detailed.plant import Arrangement, DetailedPlant, detailed_plant
from models.kernels.compiled_search import KernelRun, new_state
from models.kernels.detailed.layout import layout_of
from models.kernels.detailed.timing import Floor
from models.kernels.kernel import Floats, Numbers, Record, Records, kernel, record_type
from models.plant.orders import Order
from models.plant.shop import Limit, Product, Shop

# `count` is how many operations its plan has.
SLOT = record_type("income makespan", "count is_filled")
# The slot of a search's best plan.
BEST = 0


class Shelf(NamedTuple):
    """Slots for plans. The other arrays hold one stretch for each slot."""

    slots: Records
    amounts: Floats
    sequences: Numbers
    options: Numbers


def empty_shelf(plant: DetailedPlant, slot_count: int) -> Shelf:
    """Return a shelf with room for so many plans."""
    return Shelf(
        np.zeros(slot_count, SLOT),
        np.zeros(slot_count * len(plant.lots)),
        np.zeros(slot_count * len(plant.operations), np.uint32),
        np.zeros(slot_count * len(plant.operations), np.uint32),
    )


@kernel
def shelve(shelf: Shelf, slot: int, floor: Floor, count: int) -> None:
    """Keep the floor's plan, which has `count` operations."""
    shelf.slots[slot].count = count
    shelf.slots[slot].is_filled = 1
    for lot in range(len(floor.lots)):
        shelf.amounts[slot * len(floor.lots) + lot] = floor.lots[lot].amount
    offset = slot * len(floor.runs)
    for place in range(count):
        operation = floor.sequence[place]
        shelf.sequences[offset + place] = operation
        shelf.options[offset + place] = floor.runs[operation].option


class DetailedSearch(KernelRun):
    """A search that can be run in many short spells, each going on where the last one stopped.

    Before each, `state["progress"]` says what share of its time is over, and `state["pace"]` what share one
    unit of work stands for. It sets `state["is_done"]` once more work would be of no use.
    """

    plant: DetailedPlant
    shelf: Shelf

    @staticmethod
    def new_state(seed: int, floats: str, integers: str, **settings: float) -> Record:
        """Return the record for a search's numbers.

        Those that have no setting begin at 0. A setting that is not among the integers is a float.
        """
        more_floats = " ".join(name for name in settings if name not in integers.split())
        state = new_state(seed, f"progress pace {floats} {more_floats}", f"is_done {integers}")
        for name, value in settings.items():
            state[name] = value
        return state

    def begin_from(self, start: Arrangement, slot_count: int = 1) -> None:
        """Make the shelf, with this plan as the best so far."""
        self.shelf = empty_shelf(self.plant, slot_count)
        self.shelf.amounts[: len(start.amounts)] = start.amounts
        self.shelf.sequences[: len(start.sequence)] = start.sequence
        self.shelf.options[: len(start.sequence)] = start.options[start.sequence]
        self.shelf.slots["count"][BEST] = len(start.sequence)
        self.shelf.slots["is_filled"][BEST] = 1

    def found(self) -> list[Arrangement]:
        """Return the plans on the shelf, with the best one first."""
        plant = self.plant
        shelf = self.shelf
        arrangements = []
        for slot in np.flatnonzero(shelf.slots["is_filled"]).tolist():
            amounts = shelf.amounts[slot * len(plant.lots) :][: len(plant.lots)].tolist()
            first = slot * len(plant.operations)
            places = slice(first, first + shelf.slots["count"][slot])
            sequence = shelf.sequences[places].astype(np.intp)
            options = layout_of(plant).operations["first_option"].astype(np.intp)
            options[sequence] = shelf.options[places]
            # Adding steps up leaves a rounding error.
            exact = [
                amount and lot.allowed_near(amount) for lot, amount in zip(plant.lots, amounts, strict=True)
            ]
            arrangements.append(Arrangement(np.array(exact, dtype=float), sequence, options))
        return arrangements


def example_plant() -> DetailedPlant:
    """Return one order on one machine."""
    shop = Shop(
        (Product("Part", 1.0, (1.0,), maximum=0.0),), (Limit("Machine"),), orders=(Order("A", "Part", 1.0),)
    )
    return detailed_plant(shop, "flow", False)
