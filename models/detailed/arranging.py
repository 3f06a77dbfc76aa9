"""Arrangements that need no search: a first one, and one that is taken over from another plant."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from models.detailed.lengths import lengths_of
from models.detailed.lots import rounded_up
from models.detailed.plant import Arrangement, DetailedPlant
from models.plant.configuration import Configuration
from models.plant.shop import Indices, Vector


def required_amounts(plant: DetailedPlant) -> Vector:
    """Return the amounts of the firm orders, with each product's minimum in as few lots as hold it."""
    amounts = np.array([lot.least * lot.is_required for lot in plant.lots], dtype=float)
    for product in range(len(plant.shop.products)):
        _fit_free_lots(plant, product, amounts)
    return amounts


def _fit_free_lots(plant: DetailedPlant, product: int, amounts: Vector) -> None:
    """Change the amounts so that a product's free lots add up to between its min and its max."""
    numbers = plant.free_lots_of(product)
    row = plant.shop.products[product]
    for number in numbers:
        lot = plant.lots[number]
        lacking = row.minimum - amounts[numbers].sum()
        if lacking > 0:
            amounts[number] = lot.allowed_near(rounded_up(amounts.item(number) + lacking, lot.step))
    for number in reversed(numbers):
        lot = plant.lots[number]
        surplus = amounts[numbers].sum() - row.maximum
        if surplus > 0 and amounts[number] > 0:
            smaller = -rounded_up(surplus - amounts.item(number), lot.step)
            amounts[number] = lot.allowed_near(smaller) if smaller >= lot.least or lot.is_required else 0.0


def quickest_options(plant: DetailedPlant) -> Indices:
    """Return each operation's option with the least time per unit."""
    options = plant.options
    return np.array(
        [
            min(operation.options, key=lambda option: options[option].mode.time_per_unit)
            for operation in plant.operations
        ],
        dtype=np.intp,
    )


def by_urgency(plant: DetailedPlant) -> list[int]:
    """Return the lots by their due dates, and then by their releases, with the longest first."""
    lengths = lengths_of(plant).lots

    def urgency(number: int) -> tuple[float, float, float]:
        lot = plant.lots[number]
        return lot.due, lot.release, -lengths[number].of(lot.least)

    return sorted(range(len(plant.lots)), key=urgency)


def arranged(
    plant: DetailedPlant, amounts: Vector, preferred: Iterable[int], options: Indices
) -> Arrangement:
    """Return an arrangement that keeps as much of a preferred order of operations as the shop type allows.

    The lots that this order leaves out come last, by their urgency.
    """
    is_made = (amounts > 0).tolist()
    missing = (number for lot in by_urgency(plant) for number in plant.operations_of(lot))
    sequence = [
        number for number in dict.fromkeys([*preferred, *missing]) if is_made[plant.operations[number].lot]
    ]
    lots = [plant.operations[number].lot for number in sequence]
    if plant.keeps_one_sequence:
        sequence = [number for lot in dict.fromkeys(lots) for number in plant.operations_of(lot)]
    elif not plant.is_open:
        # Each lot keeps its places in the sequence, and fills them along its route.
        routes = {lot: iter(plant.operations_of(lot)) for lot in set(lots)}
        sequence = [next(routes[lot]) for lot in lots]
    return Arrangement(amounts, np.array(sequence, dtype=np.intp), options)


def first_arrangement(plant: DetailedPlant) -> Arrangement:
    """Return what must be made, one lot after another."""
    return arranged(plant, required_amounts(plant), (), quickest_options(plant))


def configuration_of(plant: DetailedPlant, arrangement: Arrangement) -> Configuration:
    """Return an arrangement's choices in the form that other versions of the plant can take over."""
    taken = [plant.options[option] for option in arrangement.options.tolist()]
    visits = [
        (operation.lot, option.mode.station)
        for operation, option in zip(plant.operations, taken, strict=True)
    ]
    return Configuration(
        arrangement.sequence,
        units=np.array([option.unit for option in taken], dtype=np.intp),
        visits=np.array(visits, dtype=np.intp).reshape(-1, 2),
        lot_names=plant.lot_names,
    )


def taken_over(plant: DetailedPlant, configuration: Configuration, lot_amounts: Vector) -> Arrangement:
    """Return the arrangement that is most like a plan of this plant, or of another version of it."""
    assert configuration.lot_names is not None and configuration.visits is not None
    old_lots = {name: number for number, name in enumerate(configuration.lot_names)}
    visits = configuration.visits.tolist()
    units = [0] * len(visits) if configuration.units is None else configuration.units.tolist()
    old_operations = defaultdict(list)
    for number, (old_lot, _) in enumerate(visits):
        old_operations[old_lot].append(number)

    amounts = np.array([lot.least * lot.is_required for lot in plant.lots], dtype=float)
    options = quickest_options(plant)
    new_numbers = {}
    for number, lot in enumerate(plant.lots):
        old_lot = old_lots.get(lot.name)
        if old_lot is None or lot_amounts[old_lot] <= 0:
            continue
        amounts[number] = lot.allowed_near(lot_amounts.item(old_lot))
        for old, new in zip(old_operations[old_lot], plant.operations_of(number), strict=False):
            new_numbers[old] = new
            for option in plant.operations[new].options:
                machine = plant.options[option]
                if machine.mode.station == visits[old][1] and machine.unit <= units[old]:
                    options[new] = option
    for product in range(len(plant.shop.products)):
        _fit_free_lots(plant, product, amounts)
    preferred = [new_numbers[old] for old in configuration.sequence.tolist() if old in new_numbers]
    return arranged(plant, amounts, preferred, options)


def can_be_mixed(plant: DetailedPlant, one: Arrangement, other: Arrangement) -> bool:
    """Return whether two plans differ only in divisible amounts, each on the same side of its batch size."""
    if not (np.array_equal(one.sequence, other.sequence) and np.array_equal(one.options, other.options)):
        return False
    for number in np.flatnonzero(one.amounts != other.amounts).tolist():
        smaller, larger = sorted((one.amounts[number], other.amounts[number]))
        if (
            not plant.lots[number].is_divisible
            or smaller == 0
            or smaller < plant.transfer_of(number) < larger
        ):
            return False
    return True
