"""A detailed plant's plans in the forms that the rest of goalprog handles: candidates and schedules."""

import numpy as np

from models.detailed.arranging import arranged, configuration_of, taken_from_plain, taken_over
from models.detailed.crumbs import SMALLEST_SHARE
from models.detailed.figures import DISTURBANCE, FIRST_TOTAL
from models.detailed.lots import in_steps
from models.detailed.mixing import differ_only_in_amounts, have_same_periods
from models.detailed.plant import DetailedPlant
from models.kernels.detailed.timed import Timed, timed
from models.plan import Candidate, Detail, ScheduledOperation
from models.tolerances import NOTICEABLE


def as_candidate(plant: DetailedPlant, plan: Timed) -> Candidate:
    """Return a plan as a candidate, which any version of the plant can take over."""
    places = plant.places
    # Adding lots up leaves a rounding error.
    quantities = [in_steps(1, total) for total in plan.figures[places.products : places.limits].tolist()]
    return Candidate(
        plan.makespan,
        plan.income,
        np.array(quantities),
        configuration_of(plant, plan.arrangement),
        Detail(plan.arrangement.amounts, plan.lateness, plan.figures[FIRST_TOTAL:]),
    )


def as_timed(plant: DetailedPlant, candidate: Candidate) -> Timed | None:
    """Return the plan that is most like a candidate of any version, or None if that one has no sequence.

    It may break this version's limits.
    """
    if candidate.configuration is None:
        return None
    if candidate.detail is None:
        return timed(plant, taken_from_plain(plant, candidate.configuration, candidate.amounts))
    return timed(plant, taken_over(plant, candidate.configuration, candidate.detail.lot_amounts))


def disturbs_less(plant: DetailedPlant | None, candidate: Candidate, other: Candidate) -> bool:
    """Return whether a plan is nearer than another to the plan that the plant goes on from, if any."""
    if plant is None or not plant.goes_on:
        return False
    one, two = as_timed(plant, candidate), as_timed(plant, other)
    return bool(one and two and one.figures[DISTURBANCE] < two.figures[DISTURBANCE] * (1 - NOTICEABLE))


def without_crumbs(plant: DetailedPlant, plan: Timed) -> Timed:
    """Return the plan without the lots that a linear program has shrunk to nothing, if its limits allow."""
    amounts, sequence, options = plan.arrangement
    is_optional = np.array([lot.is_divisible and not lot.is_required for lot in plant.lots], dtype=bool)
    is_crumb = is_optional & (amounts > 0) & (amounts <= 2 * SMALLEST_SHARE)
    if not is_crumb.any():
        return plan
    without = timed(plant, arranged(plant, np.where(is_crumb, 0.0, amounts), sequence.tolist(), options))
    return without if without.keeps_limits and without.lateness <= plan.lateness else plan


def detailed_schedule(plant: DetailedPlant, plan: Timed) -> tuple[ScheduledOperation, ...]:
    """Return the operations that are run, by station and then by their start.

    If one of them takes no time, they go by their start alone, since only that keeps every lot's order clear.
    """
    shop = plant.shop
    sequence = sorted(plan.arrangement.sequence.tolist(), key=plan.starts.item)
    names = names_by_start(plant, sequence)
    last_on_machine = {
        number: plant.options[machine.last]
        for number, machine in plant.underway.machines.items()
        if machine.last is not None
    }
    # Where a station's machines are alike, they are numbered as they come into use.
    unit_numbers = [
        {} if plant.has_like_machines(station) else {unit: unit + 1 for unit in range(count)}
        for station, count in enumerate(shop.counts.tolist())
    ]
    stations = {machine.name: station for station, machine in enumerate(shop.machines)}
    runs = [(stations[run.machine], run) for run in plant.underway.settled]
    for number in sequence:
        lot, step, _ = plant.operations[number]
        option = plant.options[plan.arrangement.options[number]]
        before = last_on_machine.get(option.machine)
        last_on_machine[option.machine] = option
        units = unit_numbers[option.mode.station]
        run = ScheduledOperation(
            product=shop.names[option.product],
            machine=shop.machines[option.mode.station].name,
            start=plan.starts.item(number),
            end=plan.ends.item(number),
            setup=float(plant.setup(before, option)),
            unit=units.setdefault(option.unit, len(units) + 1),
            lot=names[lot],
            amount=plan.arrangement.amounts.item(lot),
            step=step + 1,
            changeover=float(plant.changeover(before, option)),
        )
        runs.append((option.mode.station, run))
    runs.sort(key=lambda entry: entry[1].start)
    if all(run.end > run.start for _, run in runs):
        runs.sort(key=lambda entry: entry[0])
    return tuple(run for _, run in runs)


def names_by_start(plant: DetailedPlant, sequence: list[int]) -> dict[int, str]:
    """Return the name of each lot that is run. A product's free lots take their names as they begin."""
    if plant.goes_on:
        # The floor knows them by their names already.
        return dict(enumerate(plant.lot_names))
    free_lots = [iter(plant.free_lots_of(product)) for product in range(len(plant.shop.products))]
    names = {}
    for number in dict.fromkeys(plant.operations[operation].lot for operation in sequence):
        lot = plant.lots[number]
        names[number] = lot.name if lot.order else plant.lot_names[next(free_lots[lot.product])]
    return names


def can_be_mixed(plant: DetailedPlant, one: Timed, other: Timed) -> bool:
    """Return whether every mix of two plans is a plan that is at least as good as their mixed figures."""
    if not differ_only_in_amounts(plant, one.arrangement, other.arrangement):
        return False
    return have_same_periods(plant, one.arrangement, one.ends, other.ends)


def pieces_between(
    plant: DetailedPlant, one: Timed, other: Timed, halvings: int
) -> list[tuple[Timed, Timed]]:
    """Return pairs that can be mixed, along the way between two plans that differ only in amounts.

    Where closures break the way, it is halved up to so many times. A piece that stays broken gives its ends.
    """
    if can_be_mixed(plant, one, other):
        return [(one, other)]
    if halvings == 0:
        return [(one, one), (other, other)]
    amounts = (one.arrangement.amounts + other.arrangement.amounts) / 2
    middle = timed(plant, one.arrangement._replace(amounts=amounts))
    return pieces_between(plant, one, middle, halvings - 1) + pieces_between(
        plant, middle, other, halvings - 1
    )
