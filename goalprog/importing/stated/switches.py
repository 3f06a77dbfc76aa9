"""Binary cells that say whether a product is made, and so charge its set-up or ask for a minimum lot."""

import math
from dataclasses import dataclass

from goalprog.importing.stated.book import Place
from goalprog.importing.stated.evaluator import CellError
from goalprog.importing.stated.program import MIRRORED, Constraint, Program


@dataclass
class Switch:
    """What a binary cell means for the one product that it switches on."""

    product: Place
    most: float = math.inf
    min_lot: float = 0.0


def switches_of(program: Program) -> tuple[dict[Place, Switch], list[Constraint]]:
    """Return the switches by their cells, and the constraints that are left without their links.

    A link is "amount <= most * switch" or "amount >= min lot * switch". Raise CellError for a switch that
    does more than a plant's set-up can.
    """
    switches: dict[Place, Switch] = {}
    others = []
    for constraint in program.constraints:
        if not _is_link(constraint, program.binaries):
            others.append(constraint)
            continue
        terms = constraint.terms.nonzero
        binary = next(place for place in terms if place in program.binaries)
        product = next(place for place in terms if place not in program.binaries)
        switch = switches.setdefault(binary, Switch(product))
        if len(terms) > 2 or switch.product != product:
            raise CellError(binary, "switches several amounts at once, which a product's set-up cannot")
        relation = constraint.relation
        if terms[product] < 0:
            relation = MIRRORED[relation]
        amount = -terms[binary] / terms[product]
        if relation != ">=":
            switch.most = min(switch.most, amount)
        if relation != "<=":
            switch.min_lot = max(switch.min_lot, amount)
    _check_switches(program, switches)
    return switches, others


def _is_link(constraint: Constraint, binaries: set[Place]) -> bool:
    terms = constraint.terms.nonzero
    binary_signs = {coefficient > 0 for place, coefficient in terms.items() if place in binaries}
    amount_signs = {coefficient > 0 for place, coefficient in terms.items() if place not in binaries}
    return (
        constraint.bound == 0 and len(binary_signs) == len(amount_signs) == 1 and binary_signs != amount_signs
    )


def _check_switches(program: Program, switches: dict[Place, Switch]) -> None:
    switched = set()
    for place, switch in switches.items():
        if switch.most == math.inf:
            raise CellError(
                place, "is a switch that does not keep its product from being made when it is off"
            )
        if program.income.terms.get(place, 0) > 0:
            raise CellError(place, "is a switch that earns money, which a set-up cannot")
        if switch.product in switched:
            raise CellError(place, "is a second switch for one product")
        switched.add(switch.product)
