"""Arrangements that need no search: a first one, and those that are taken over from another plan."""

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
    row = plant.products[product]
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
    """Return what is left of the earlier plan, if any, and then what else must be made, lot after lot."""
    amounts = np.array([lot.least * lot.is_required for lot in plant.lots], dtype=float)
    options = quickest_options(plant)
    for number, run in plant.planned.items():
        lot = plant.operations[number].lot
        amounts[lot] = plant.lots[lot].allowed_near(run.amount)
        options[number] = run.option
    return _fitted(plant, amounts, plant.planned, options)


def _fitted(plant: DetailedPlant, amounts: Vector, preferred: Iterable[int], options: Indices) -> Arrangement:
    """Return what `arranged` does, with each product's free lots brought between its min and its max."""
    for product in range(len(plant.products)):
        _fit_free_lots(plant, product, amounts)
    return arranged(plant, amounts, preferred, options)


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
        # A lot that has begun has only its last steps left.
        direction = -1 if lot.underway else 1
        pairs = zip(
            old_operations[old_lot][::direction], plant.operations_of(number)[::direction], strict=False
        )
        for old, new in pairs:
            new_numbers[old] = new
            for option in plant.operations[new].options:
                machine = plant.options[option]
                if machine.mode.station == visits[old][1] and machine.unit <= units[old]:
                    options[new] = option
    preferred = [new_numbers[old] for old in configuration.sequence.tolist() if old in new_numbers]
    return _fitted(plant, amounts, preferred, options)


def taken_from_plain(plant: DetailedPlant, configuration: Configuration, by_product: Vector) -> Arrangement:
    """Return the arrangement that is most like a plan of a plain version, with a lot of each product."""
    amounts = np.array([lot.least * lot.is_required for lot in plant.lots], dtype=float)
    options = quickest_options(plant)
    # The options of each product's first free lot, each with its operation.
    choices: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for product in np.flatnonzero(by_product > 0).tolist():
        for lot in plant.free_lots_of(product)[:1]:
            amounts[lot] = plant.lots[lot].allowed_near(by_product.item(product))
            for number in plant.operations_of(lot):
                choices[product] += [(number, option) for option in plant.operations[number].options]

    sequence = configuration.sequence.tolist()
    if configuration.visits is None:
        preferred = [number for product in sequence for number, _ in choices[product]]
        return _fitted(plant, amounts, preferred, options)
    preferred = []
    for old in sequence:
        product, station = configuration.visits[old].tolist()
        unit = 0 if configuration.units is None else configuration.units.item(old)
        for number, option in choices[product]:
            if plant.options[option].mode.station == station and plant.options[option].unit <= unit:
                options[number] = option
                preferred.append(number)
    return _fitted(plant, amounts, preferred, options)
