"""A program's constraints, sorted into the bounds of single products and the limits that they share."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from goalprog.figures import plain
from goalprog.importing.stated.book import Place
from goalprog.importing.stated.evaluator import CellError
from goalprog.importing.stated.labels import LimitLabels, limit_labels
from goalprog.importing.stated.program import Constraint, Program
from goalprog.importing.stated.switches import Switch, switches_of
from goalprog.importing.vocabulary import is_time
from goalprog.tables.draft import LONGEST_NAME, free_name

_BOUND_TOPICS = ("demand", "max", "min", "firm", "order")


@dataclass
class Span:
    """The least and the most that constraints allow, with the cells that say so."""

    least: float = -math.inf
    most: float = math.inf
    cells: dict[str, list[Place]] = field(default_factory=lambda: {"least": [], "most": []})

    def narrow(self, constraint: Constraint, bound: float) -> None:
        """Take in one more constraint, whose right side comes to `bound`."""
        others = [constraint.other] if constraint.other else []
        if constraint.relation != "<=":
            self.least = max(self.least, bound)
            self.cells["least"] += others
        if constraint.relation != ">=":
            self.most = min(self.most, bound)
            self.cells["most"] += others


@dataclass(eq=False)
class Limit:
    """A machine or a resource."""

    name: str
    place: Place
    labels: LimitLabels
    # By each product's changing cell: what one unit takes, and what its set-up does.
    uses: Mapping[Place, float]
    setups: Mapping[Place, float]
    unit: str = ""
    span: Span = field(default_factory=Span)

    @property
    def is_capacity(self) -> bool:
        """Whether it could be a machine's time: nothing gives any back, and it has an upper end."""
        figures = [*self.uses.values(), *self.setups.values()]
        return min(figures) >= 0 and 0 <= self.span.most < math.inf


@dataclass
class Parts:
    """What a program's changing cells and constraints are in a plant."""

    products: list[Place]
    bounds: dict[Place, Span]
    limits: list[Limit]
    switches: dict[Place, Switch]


def parts_of(program: Program) -> Parts:
    """Return the products, their bounds and the limits. Raise CellError for what no plant can hold."""
    switches, constraints = switches_of(program)
    products = [place for place in program.variables if place not in switches]
    bounds = {place: Span() for place in program.variables}
    totals = []
    for constraint in constraints:
        if not constraint.terms.nonzero:
            _check_constant(constraint)
        elif constraint.place in bounds and _is_one_amount(constraint):
            _add_bound(bounds, constraint)
        else:
            totals.append(constraint)

    limits: dict[object, Limit] = {}
    for constraint, labels in zip(totals, limit_labels(program, totals), strict=True):
        if _is_bound(constraint, labels):
            _add_bound(bounds, constraint)
            continue
        key = (constraint.place, *constraint.terms.nonzero.items())
        if key not in limits:
            limits[key] = _limit_of(constraint, labels, switches, [limit.name for limit in limits.values()])
        limits[key].span.narrow(constraint, constraint.bound)

    for place in program.binaries:
        bounds[place].most = min(bounds[place].most, 1.0)
        bounds[place].least = max(bounds[place].least, 0.0)
    for place, switch in switches.items():
        if bounds[place].least > 0 or bounds[place].most < 1:
            raise CellError(place, "is a switch that a constraint holds on or off")
        bounds[switch.product].most = min(bounds[switch.product].most, switch.most)
    _check_signs(program, products, bounds)
    return Parts(products, bounds, list(limits.values()), switches)


def _check_constant(constraint: Constraint) -> None:
    is_too_much = constraint.relation != ">=" and constraint.bound < 0
    is_too_little = constraint.relation != "<=" and constraint.bound > 0
    if is_too_much or is_too_little:
        raise CellError(constraint.place, "breaks its constraint, whatever the changing cells hold")


def _is_one_amount(constraint: Constraint) -> bool:
    return len(constraint.terms.nonzero) == 1 and min(constraint.terms.nonzero.values()) > 0


def _is_bound(constraint: Constraint, labels: LimitLabels) -> bool:
    """Return whether a total is just one product's amount, rather than a machine that only it uses."""
    if list(constraint.terms.nonzero.values()) != [1.0]:
        return False
    if any(is_time(heading.unit) for heading in labels.own):
        return False
    return len(constraint.terms.terms) == 1 or any(heading.has(*_BOUND_TOPICS) for heading in labels.own)


def _add_bound(bounds: Mapping[Place, Span], constraint: Constraint) -> None:
    ((place, coefficient),) = constraint.terms.nonzero.items()
    bounds[place].narrow(constraint, constraint.bound / coefficient)


def _limit_of(
    constraint: Constraint, labels: LimitLabels, switches: Mapping[Place, Switch], taken: list[str]
) -> Limit:
    terms = constraint.terms.nonzero
    uses = {place: use for place, use in terms.items() if place not in switches}
    setups = {switches[place].product: use for place, use in terms.items() if place in switches}
    name = f"Limit {constraint.place.address}"
    if labels.name and constraint.place not in terms:
        name = labels.name.text
        heading = labels.name.heading
        if (heading.is_timed or heading.has("labour", "station")) and min(terms.values()) > 0:
            # Its times may be converted, so its name must not state their unit.
            name = heading.name or name
    name = free_name(name[: LONGEST_NAME // 2], taken)
    return Limit(name, constraint.place, labels, uses, setups, constraint.unit)


def _check_signs(program: Program, products: Sequence[Place], bounds: Mapping[Place, Span]) -> None:
    """Raise CellError if the model counts on a negative amount, and warn if it merely allows one."""
    for place in products:
        if -math.inf < bounds[place].least < 0:
            raise CellError(place, f"may go down to {plain(bounds[place].least)}, but no amount is negative")
    free = [place for place in products if program.may_be_negative and bounds[place].least < 0]
    for place in free:
        if (program.book.number(place) or 0) < 0:
            raise CellError(place, "may be negative in Solver, and is, but no amount can be")
    if free:
        program.warnings.append(
            f"Solver lets changing cells such as {program.book.named(free[0])} be negative. "
            "In the plant no amount is below 0."
        )
