"""The exact model of a detailed plant in the form that other solvers take."""

from collections import Counter

import numpy as np
import pyomo.core as pyo

from models.detailed.extent import largest_lots, scale_of
from models.detailed.figures import FIRST_TOTAL
from models.detailed.plant import DetailedPlant
from models.errors import NAMES_LISTED, InputError, listed
from models.formulations.detailed.periods import closures_in
from models.formulations.detailed.schedule import ScheduleModel
from models.tolerances import ROUNDING_ERROR

# Each ordered pair of operations that may share a machine takes about this many constraints.
ROWS_PER_PAIR = 4
# The most yes-or-no variables for closures, each of which takes about one constraint more.
MOST_CLOSURES = 100_000


def rows_in(plant: DetailedPlant) -> int:
    """Return about how many constraints the model has."""
    machines = (
        plant.options[option].machine for operation in plant.operations for option in operation.options
    )
    return ROWS_PER_PAIR * sum(count**2 for count in Counter(machines).values())


def exported_model(plant: DetailedPlant, horizon: float, lateness: float) -> pyo.ConcreteModel:
    """Return the model of the plans that end by the horizon, and whose promises are no later than this."""
    largest = largest_lots(plant, horizon)
    endless = [plant.lot_names[lot] for lot in np.flatnonzero(np.isinf(largest))]
    if endless:
        raise InputError(f"The whole model needs a max for {listed(endless, NAMES_LISTED)}.")
    closures = closures_in(plant, horizon)
    if closures > MOST_CLOSURES:
        raise InputError(
            f"The whole model would have about {closures:,.0f} yes-or-no variables for closed time, and "
            f"goalprog writes at most {MOST_CLOSURES:,}. They grow with the operations, and with every night "
            "before the horizon. Give a shorter horizon, or plan fewer lots."
        )
    model = ScheduleModel(plant, largest, horizon, scale_of(plant, horizon)).model
    for family in model.whole_numbers:
        for variable in family:
            variable.domain = pyo.Binary if variable.ub == 1 else pyo.NonNegativeIntegers
    if any(order.is_promise for order in plant.shop.orders):
        model.promises_come_first = pyo.Constraint(expr=model.lateness <= lateness * (1 + ROUNDING_ERROR))
    # Goals on totals are sums over these.
    model.lot_values = model.figures[FIRST_TOTAL:]
    model.del_component(model.scaling_factor)
    for variables in list(model.component_objects(pyo.Var)):
        if len(variables) == 0:
            model.del_component(variables)
    return model
