"""A detailed plant as the arrays that kernels read. No kernel changes them."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from models.detailed.lengths import lengths_of
from models.detailed.plant import DetailedPlant
from models.kernels.kernel import Floats, Records, record_type

# `length` is what one more unit adds to the time that the lot takes.
LOT = record_type(
    "release due late_cost margin batch least most step length",
    "first_operation operation_count is_required is_promise is_order",
    "product",
)
# `rate` is its least time per unit. `work` and `tail` are those of `StepTimes`.
OPERATION = record_type("rate work tail", "first_option option_count", "lot")
# Options of one `kind` are the same step of the same product. `within` is its changeover after another
# product of its family. After any other family, that is at the sum of `row` before and `column` after.
OPTION = record_type("per_unit setup wait within", "kind product family", "machine station row column")
# `first_state` is an option that stands for what the machine is set for at the start.
MACHINE = record_type("rate", "is_first_of_station is_alone", "station first_state")
PRODUCT = record_type("minimum maximum setup_cost", "first_free_lot free_lot_count")
# Only the limits that have a bound are listed.
LIMIT = record_type("required available size", "", "figure")
FACTS = record_type("", "is_open keeps_one_sequence products limits resources orders all_orders")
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


def records(kind: np.dtype, rows: list[dict[str, Any]]) -> Records:
    """Return an array of records, from each one's fields by name."""
    assert kind.names is not None
    return np.array([tuple(row[name] for name in kind.names) for row in rows], dtype=kind)


@lru_cache(maxsize=8)
def layout_of(plant: DetailedPlant) -> Layout:
    """Return a plant's arrays."""
    shop = plant.shop
    facts = {"is_open": plant.is_open, "keeps_one_sequence": plant.keeps_one_sequence}
    options, changeovers = _options_and_changeovers(plant)
    return Layout(
        records(FACTS, [facts | plant.places._asdict()]),
        _lots(plant),
        _operations(plant),
        options,
        _machines(plant),
        _products(plant),
        _limits(plant),
        changeovers,
        shop.usage[len(shop.machines) :].T.flatten(),
    )


def _lots(plant: DetailedPlant) -> Records:
    rows = []
    for number, (lot, length) in enumerate(zip(plant.lots, lengths_of(plant).lots, strict=True)):
        rows.append(
            lot._asdict()
            | {
                "release": lot.release,
                "due": lot.due,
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


def _operations(plant: DetailedPlant) -> Records:
    rows = []
    for operation, times in zip(plant.operations, lengths_of(plant).operations, strict=True):
        modes = plant.routings[plant.lots[operation.lot].product][operation.step]
        rows.append(
            times._asdict()
            | {
                "rate": min(mode.time_per_unit for mode in modes),
                "first_option": operation.options.start,
                "option_count": len(operation.options),
                "lot": operation.lot,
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
        }
        for option in plant.options
    ]
    no_work = {"per_unit": 0, "setup": 0, "wait": 0, "kind": NOTHING, "product": NOTHING, "machine": 0}
    for station, machine in enumerate(plant.shop.machines):
        rows.append(family_fields(station, machine.set_for) | no_work)
    return records(OPTION, rows), np.concatenate(parts)


def _machines(plant: DetailedPlant) -> Records:
    rows = [
        {
            "rate": plant.shop.machines[station].cost,
            "is_first_of_station": plant.stations.index(station) == machine,
            "is_alone": plant.shop.counts[station] == 1,
            "station": station,
            "first_state": len(plant.options) + station,
        }
        for machine, station in enumerate(plant.stations)
    ]
    return records(MACHINE, rows)


def _products(plant: DetailedPlant) -> Records:
    rows = []
    for number, product in enumerate(plant.shop.products):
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
