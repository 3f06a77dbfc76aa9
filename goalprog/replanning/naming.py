"""Finding the lot and the step of an earlier plan that a planner means, in whichever way they name them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from goalprog.figures import counted
from goalprog.replanning.update import PlannedOperation
from goalprog.tables.draft import Draft
from goalprog.tables.references import proper_names
from goalprog.tables.stated_units import machine_label
from goalprog.tables.text import shortened
from models.errors import NAMES_LISTED, InputError, listed

# The operations of one lot, by rising step.
Steps = Sequence[PlannedOperation]

_ORDINAL = re.compile(r"([0-9]{1,6})(?:st|nd|rd|th)")
_NUMBER = re.compile(r"(?:step |op ?)?([0-9]{1,15}(?:\.[0-9]+)?)")
_STEPS_LISTED = 12


class PlannedLots:
    """The lots of an earlier plan. Each method raises InputError rather than guess between two readings."""

    def __init__(self, schedule: Iterable[PlannedOperation], draft: Draft) -> None:
        self._steps: dict[str, list[PlannedOperation]] = defaultdict(list)
        for run in sorted(schedule, key=lambda run: run.step):
            self._steps[run.lot].append(run)
        self._lots_by_spelling: dict[str, list[str]] = defaultdict(list)
        self._lots_by_product: dict[str, list[str]] = defaultdict(list)
        for lot, steps in self._steps.items():
            self._lots_by_spelling[lot.casefold()].append(lot)
            self._lots_by_product[steps[0].product.casefold()].append(lot)
        self._orders = {order.casefold() for order in draft.names("orders")}
        self._table_numbers = _table_numbers_of(draft)

    def is_new_order(self, name: str) -> bool:
        """Return whether this is an order of the present tables that the earlier plan did not make."""
        return name.casefold() in self._orders and name.casefold() not in self._lots_by_spelling

    def steps_of(self, name: str) -> Steps:
        """Return the steps of the lot of this name, or of the only lot of the product of this name."""
        if name in self._steps:
            return self._steps[name]
        if self.is_new_order(name):
            raise InputError(f"the earlier plan does not make {shortened(name)}, so it cannot have begun.")
        lots = self._lots_by_spelling.get(name.casefold()) or self._lots_by_product.get(name.casefold())
        if not lots:
            known = listed(list(self._steps), NAMES_LISTED) or "none"
            raise InputError(f"the earlier plan has no lot '{shortened(name)}'. It has {known}.")
        if len(lots) > 1:
            raise InputError(
                f"'{shortened(name)}' could be any of {listed(lots, NAMES_LISTED)}. Name the lot."
            )
        return self._steps[lots[0]]

    def step_named(self, steps: Steps, text: str, machine: str = "") -> PlannedOperation:
        """Return the one of a lot's steps that a text stands for, and that is on `machine` if that is given.

        The text is a place on the route, a step number of the operations table, or the name of a machine.
        """
        fitting = self._readings(steps, text.casefold())
        lot = shortened(steps[0].lot)
        if not fitting:
            raise InputError(f"{lot} has no step '{shortened(text)}'. {_route_sentence(steps)}")
        if machine:
            fitting = [run for run in fitting if _is_on(run, machine.casefold())]
        if not fitting:
            raise InputError(
                f"the earlier plan does not have this on {shortened(machine)}. {_route_sentence(steps)}"
            )
        if len(fitting) == 1:
            return fitting[0]
        if not text and not machine:
            raise InputError(f"say which step of {lot} this is. {_route_sentence(steps)}")
        choices = [f"{_ordinal(run.step)} for the one on {machine_label(run.machine)}" for run in fitting]
        raise InputError(
            f"'{shortened(text or machine)}' could mean {len(fitting)} of the steps of {lot}. "
            f"Write {', or '.join(choices[:_STEPS_LISTED])}."
        )

    def _readings(self, steps: Steps, text: str) -> Steps:
        """Return every step that a text in lower case could stand for."""
        if not text:
            return steps
        places: set[float] = set()
        if ordinal := _ORDINAL.fullmatch(text):
            places.add(int(ordinal[1]))
        elif numeral := _NUMBER.fullmatch(text):
            number = float(numeral[1])
            places.add(number)
            table_numbers = self._table_numbers.get(steps[0].product, [])
            if number in table_numbers:
                places.add(table_numbers.index(number) + 1)
        return [run for run in steps if run.step in places or _is_on(run, text)]


def _table_numbers_of(draft: Draft) -> dict[str, list[float]]:
    """Return the step numbers that the operations table gives each product, in rising order."""
    if not draft.has_operations:
        return {}
    product_key, step_key, *_ = draft.possible_keys("operations")
    numbers = defaultdict(set)
    for product, number in zip(proper_names(draft, product_key), draft.values(step_key), strict=True):
        numbers[product].add(number)
    return {product: sorted(steps) for product, steps in numbers.items()}


def _is_on(run: PlannedOperation, machine: str) -> bool:
    return machine in (run.machine.casefold(), machine_label(run.machine).casefold())


def _route_sentence(steps: Steps) -> str:
    route = [f"{run.step} on {machine_label(run.machine)}" for run in steps]
    return f"It has {counted(len(steps), 'step')}: {listed(route, _STEPS_LISTED)}."


def _ordinal(number: int) -> str:
    """Return a number as in 1st, 2nd or 11th."""
    if number % 100 in (11, 12, 13):
        return f"{number}th"
    ending = {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{ending}"
