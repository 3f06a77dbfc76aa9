"""The constraints on a lot's yes-or-no choices: whether it is started, and whether it fills a batch."""

from typing import Any, NamedTuple

import numpy as np
import pyomo.core as pyo

from models.errors import InputError, listed
from models.formulations.rows import Row
from models.plant.lot_values import AMOUNT, BATCHED, MADE, REST, Layout
from models.plant.shop import Vector
from models.plant.workload import Workload


class Link(NamedTuple):
    """Says that a part of a lot is 0 unless a choice is made. Both are positions in the values."""

    lot: int
    part: int
    choice: int
    # How much of the lot does not belong to that part.
    excluded: float


def add_lot_choices(model: pyo.ConcreteModel, workload: Workload) -> list[Any]:
    """Add the choices as continuous variables, with all rows but the links. Returns the new variables."""
    layout = workload.layout
    if not layout.has_choices:
        return []
    min_lots = workload.shop.min_lots[workload.product_of]
    model.is_made = pyo.Var(model.lots, bounds=(0, 1))

    @model.Constraint(np.flatnonzero(min_lots).tolist())
    def lot_is_at_least_its_minimum(model: pyo.ConcreteModel, lot: int) -> Any:
        return model.amount[lot] >= min_lots.item(lot) * model.is_made[lot]

    if not layout.has_batches:
        return list(model.is_made.values())
    model.rest = pyo.Var(model.lots, bounds=(0, None))
    model.fills_a_batch = pyo.Var(model.lots, bounds=(0, 1))

    @model.Constraint(np.flatnonzero(layout.batches).tolist())
    def rest_follows_a_full_batch(model: pyo.ConcreteModel, lot: int) -> Any:
        return model.rest[lot] <= model.amount[lot] - layout.batches.item(lot) * model.fills_a_batch[lot]

    return [*model.is_made.values(), *model.rest.values(), *model.fills_a_batch.values()]


def start_links(layout: Layout) -> list[Link]:
    """Return the links by which only a started lot has an amount."""
    return [
        Link(lot, layout.position(AMOUNT, lot), layout.position(MADE, lot), 0.0)
        for lot in np.flatnonzero(layout.has_start_cost).tolist()
    ]


def batch_links(layout: Layout) -> list[Link]:
    """Return the links by which only a lot that fills its first batch has a rest."""
    return [
        Link(lot, layout.position(REST, lot), layout.position(BATCHED, lot), layout.batches.item(lot))
        for lot in np.flatnonzero(layout.batches).tolist()
    ]


def link_row(model: pyo.ConcreteModel, link: Link, largest_lot: float) -> Row:
    """Return a link as a big-M row, given an amount that the lot cannot pass."""
    largest_part = max(largest_lot - link.excluded, 0.0)
    return Row([model.lot_values[link.part], model.lot_values[link.choice]], [1.0, -largest_part])


def add_links(model: pyo.ConcreteModel, workload: Workload, largest_lots: Vector) -> None:
    """Make the choices binary and add every link, as a whole model needs."""
    families = {
        "only_a_started_lot_has_an_amount": start_links(workload.layout),
        "only_a_full_batch_has_a_rest": batch_links(workload.layout),
    }
    linked_lots = dict.fromkeys(link.lot for links in families.values() for link in links)
    endless = [workload.shop.names[lot] for lot in linked_lots if np.isinf(largest_lots[lot])]
    if endless:
        raise InputError(f"The whole model needs a max for {listed(endless, 5)}.")

    for name, links in families.items():
        family = pyo.Constraint([link.lot for link in links])
        model.add_component(name, family)
        for link in links:
            model.lot_values[link.choice].domain = pyo.Binary
            family[link.lot] = link_row(model, link, largest_lots.item(link.lot)).excess <= 0
