"""A detailed plant as the arrays that kernels read. No kernel changes them."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from models.detailed.lengths import lengths_of
from models.detailed.lots import Lot
from models.detailed.plant import DetailedPlant, Option
from models.kernels.detailed.hours import Periods, hours_arrays
from models.kernels.kernel import Floats, Records, record_type
from models.plant.hours import Hours
from models.tolerances import CLEAR_OF_ROUNDING

# `length` is what one more unit adds to the time that the lot takes. Lots of one `route` have the same steps
# left. The four fields that begin with `first` are those of its state before any operation is timed.
LOT = record_type(
    "release due due_by_clock late_cost margin batch least most step length planned_amount "
    "first_ready first_rested first_lead",
    "first_operation operation_count is_required is_promise is_order is_free takes_time route",
    "product first_last",
)
# `rate` is its least time per unit. `work` and `tail` are those of `StepTimes`. It has a `planned_option`,
# other than NOTHING, if an earlier plan had it.
OPERATION = record_type("rate work tail planned_start", "first_option option_count planned_option", "lot")
# Options of one `kind` are the same step of the same product. `within` is its changeover after another
# product of its family. After any other family, that is at the sum of `row` before and `column` after.
OPTION = record_type(
    "per_unit setup wait within", "kind product family needs_resting_time", "machine station row column"
)
# `first_state` is an option that stands for what the machine is set for at the start. `free`, `work` and
# `open_until` are those of its state then. A changeover to `next_family` may have begun before now. The two
# kinds of hours are places in `Layout.hours`.
MACHINE = record_type(
    "rate free work open_until",
    "is_first_of_station is_like_the_last is_alone next_family",
    "station first_state working_hours resting_hours",
)
PRODUCT = record_type("minimum maximum setup_cost", "first_free_lot free_lot_count")
# Only the limits that have a bound are listed.
LIMIT = record_type("required available size", "", "figure")
# `move_size` is the disturbance of one operation that starts late. It is 0 without an earlier plan.
FACTS = record_type(
    "now precision least_lateness move_size",
    "is_open keeps_one_sequence has_timetable waits_by_clock "
    "products limits resources orders all_orders taken",
)
# The place of the plant's own hours in `Layout.hours`.
PLANT_HOURS = 0
# Moving an operation weighs as much as having this many of a usual length end that much later.
OPERATIONS_IN_A_MOVE = 10
# Stands for the kind, product or family of a machine that has had none.
NOTHING = -1


class Layout(NamedTuple):
    """The plant. `facts` has one record, with its shop type and the places of its figures."""

    facts: Records
    lots: Records
    operations: Records
    options: Records
    machines: Records
    products: Records
    limits: Records
    changeovers: Floats
    # For each product in turn, what one unit uses of each resource.
    uses: Floats
    hours: Records
    periods: Periods


def records(kind: np.dtype, rows: list[dict[str, Any]]) -> Records:
    """Return an array of records, from each one's fields by name."""
    assert kind.names is not None
    return np.array([tuple(row[name] for name in kind.names) for row in rows], dtype=kind)


@lru_cache(maxsize=8)
def layout_of(plant: DetailedPlant) -> Layout:
    """Return a plant's arrays."""
    shop = plant.shop
    timetable = shop.hours
    facts = {
        "is_open": plant.is_open,
        "keeps_one_sequence": plant.keeps_one_sequence,
        "has_timetable": shop.timetable is not None,
        "waits_by_clock": timetable.waits_by_clock,
        "least_lateness": timetable.least_lateness,
        "now": plant.underway.now,
        "precision": plant.underway.precision,
        "move_size": _move_size(plant),
    }
    options, changeovers = _options_and_changeovers(plant)
    of_machines = (hours for station in (*timetable.machines, *timetable.working) for hours in station)
    all_hours = list(dict.fromkeys([timetable.plant, *of_machines]))
    return Layout(
        records(FACTS, [facts | plant.places._asdict()]),
        _lots(plant),
        _operations(plant),
        options,
        _machines(plant, options, all_hours),
        _products(plant),
        _limits(plant),
        changeovers,
        shop.usage[len(shop.machines) :].T.flatten(),
        *hours_arrays(all_hours),
    )


def _move_size(plant: DetailedPlant) -> float:
    """Return the disturbance of one move as a time, so that it can stand in the place of the flow time."""
    if not plant.goes_on:
        return 0.0
    works = [
        plant.options[run.option].mode.setup + plant.options[run.option].mode.time_per_unit * run.amount
        for run in plant.planned.values()
    ]
    works = [work for work in works or [times.work for times in lengths_of(plant).operations] if work > 0]
    return OPERATIONS_IN_A_MOVE * sum(works) / len(works) if works else 1.0


def _lots(plant: DetailedPlant) -> Records:
    rows = []
    planned_amounts = {plant.operations[number].lot: run.amount for number, run in plant.planned.items()}
    for number, (lot, length) in enumerate(zip(plant.lots, lengths_of(plant).lots, strict=True)):
        rows.append(
            lot._asdict()
            | _first_state_of(plant, lot)
            | {
                "due": lot.due,
                "due_by_clock": lot.order.due_by_clock if lot.order else math.inf,
                "planned_amount": planned_amounts.get(number, 0.0),
                "is_free": lot.is_free,
                "takes_time": plant.takes_time(number),
                "route": len(plant.products) + number if lot.underway else lot.product,
                "late_cost": (lot.order and lot.order.late_cost) or 0.0,
                "batch": plant.transfer_of(number) or math.inf,
                "length": length.per_unit,
                "first_operation": plant.operations_of(number).start,
                "operation_count": len(plant.operations_of(number)),
                "is_promise": bool(lot.order and lot.order.is_promise),
                "is_order": lot.order is not None,
            }
        )
    return records(LOT, rows)


def _first_state_of(plant: DetailedPlant, lot: Lot) -> dict[str, float]:
    underway = lot.underway
    if underway is None:
        return {"first_ready": lot.release, "first_rested": 0.0, "first_lead": 0.0, "first_last": 0}
    # A release that is still to come holds up the first batches too.
    has_lead = underway.lead > 0 and lot.release <= plant.underway.now
    return {
        "first_ready": underway.ready if has_lead else max(underway.ready, lot.release),
        "first_rested": underway.rested,
        "first_lead": underway.lead * has_lead,
        "first_last": underway.last,
    }


def _operations(plant: DetailedPlant) -> Records:
    rows = []
    for number, times in enumerate(lengths_of(plant).operations):
        operation = plant.operations[number]
        planned = plant.planned.get(number)
        modes = plant.routings[plant.lots[operation.lot].product][operation.step]
        rows.append(
            times._asdict()
            | {
                "rate": min(mode.time_per_unit for mode in modes),
                "first_option": operation.options.start,
                "option_count": len(operation.options),
                "lot": operation.lot,
                "planned_option": planned.option if planned else NOTHING,
                "planned_start": planned.start if planned else 0.0,
            }
        )
    return records(OPERATION, rows)


def _options_and_changeovers(plant: DetailedPlant) -> tuple[Records, Floats]:
    """Return the options followed by each station's first state, and the tables that they point to."""
    tables = list(dict.fromkeys(plant.tables))
    # The row of a machine that is set for nothing comes first.
    parts = [np.zeros(max(len(table.times) for table in tables)), *(table.times.ravel() for table in tables)]
    offsets = dict(zip(tables, np.cumsum([len(part) for part in parts]).tolist(), strict=False))
    family_numbers: dict[str, int] = {}

    def family_fields(station: int, family: str) -> dict[str, Any]:
        table = plant.tables[station]
        number = table.number_of(family)
        return {
            "station": station,
            "family": family_numbers.setdefault(family, len(family_numbers)) if family else NOTHING,
            "within": table.between(family, family),
            "row": offsets[table] + number * len(table.times) if family else 0,
            "column": number,
        }

    kinds: dict[tuple[int, int], int] = {}
    rows = [
        family_fields(option.mode.station, plant.families[option.product])
        | {
            "per_unit": option.mode.time_per_unit,
            "setup": option.mode.setup,
            "wait": option.mode.wait,
            "kind": kinds.setdefault((option.product, option.step), len(kinds)),
            "product": option.product,
            "machine": option.machine,
            "needs_resting_time": _needs_resting_time(plant, option),
        }
        for option in plant.options
    ]
    no_work = {"per_unit": 0, "setup": 0, "wait": 0, "kind": NOTHING, "product": NOTHING, "machine": 0}
    for station, machine in enumerate(plant.shop.machines):
        rows.append(family_fields(station, machine.set_for) | no_work | {"needs_resting_time": False})
    return records(OPTION, rows), np.concatenate(parts)


def _needs_resting_time(plant: DetailedPlant, option: Option) -> bool:
    """Return whether working time alone cannot tell when a lot, or its batches, are through an option."""
    timetable = plant.shop.timetable
    if timetable is None:
        return False
    # An operation without a length may take place just after a closure, and so miss a date within it.
    depends_on_clock = option.mode.wait > 0 or option.mode.time_per_unit == 0
    return plant.products[option.product].transfer > 0 or (timetable.waits_by_clock and depends_on_clock)


def _machines(plant: DetailedPlant, options: Records, all_hours: list[Hours]) -> Records:
    timetable = plant.shop.hours
    places = {hours: place for place, hours in enumerate(all_hours)}
    rows = []
    for station, machine in enumerate(plant.shop.machines):
        for unit, number in enumerate(plant.machines_of(station)):
            underway = plant.underway.machine(number)
            hours = timetable.working[station][unit]
            rows.append(
                {
                    "rate": machine.cost,
                    "free": underway.free,
                    "work": underway.work,
                    "open_until": _first_closing(plant, hours),
                    "is_first_of_station": unit == 0,
                    "is_like_the_last": unit > 0 and plant.has_like_machines(station),
                    "is_alone": machine.count == 1,
                    "next_family": NOTHING if underway.next is None else options["family"][underway.next],
                    "station": station,
                    "first_state": len(plant.options) + station if underway.last is None else underway.last,
                    "working_hours": places[hours],
                    "resting_hours": places[timetable.machines[station][unit]],
                }
            )
    return records(MACHINE, rows)


def _first_closing(plant: DetailedPlant, hours: Hours) -> float:
    """Return until when work on a machine can be timed without a look at its hours or at now."""
    opening, closing = hours.periods[0]
    if plant.goes_on or opening > 0:
        return -math.inf
    return closing * (1 - CLEAR_OF_ROUNDING)


def _products(plant: DetailedPlant) -> Records:
    rows = []
    for number, product in enumerate(plant.products):
        free_lots = plant.free_lots_of(number)
        rows.append(
            vars(product) | {"first_free_lot": min(free_lots, default=0), "free_lot_count": len(free_lots)}
        )
    return records(PRODUCT, rows)


def _limits(plant: DetailedPlant) -> Records:
    shop = plant.shop
    rows = []
    for number, limit in enumerate(shop.limits):
        if limit.is_set:
            bounds = [abs(bound) for bound in (limit.available, limit.required) if math.isfinite(bound)]
            size = min(bounds) or max(bounds) or np.abs(shop.usage[number]).max() or 1.0
            rows.append(vars(limit) | {"size": size, "figure": plant.places.limits + number})
    return records(LIMIT, rows)
