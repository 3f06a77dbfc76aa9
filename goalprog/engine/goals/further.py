"""Soft targets on a product's amount, on a resource's or machine's total, or on the orders' lateness."""

import math
import re
from dataclasses import dataclass
from typing import Literal, cast, get_args

import numpy as np

from goalprog.checks import check_number, check_priority
from goalprog.tables.stated_units import machine_label
from goalprog.tables.text import tidy_name
from models.detailed.figures import FIRST_TOTAL
from models.errors import InputError
from models.plan import Candidate
from models.plant.lot_values import Layout
from models.plant.shop import Shop, Vector
from models.plant.workload import Workload
from models.shop_types import ShopType
from models.tolerances import beyond_rounding

Sense = Literal[">=", "<=", "="]
SENSES: dict[Sense, str] = {">=": "at least", "<=": "at most", "=": "exactly"}
MOST_GOALS = 50
# The lateness of all orders together, with a late cost or without.
ALL_LATENESS = "lateness:*"

_WRITTEN_GOAL = re.compile(
    r"(?P<kind>\w+):(?P<name>.+?)(?P<sense>>=|<=|=)(?P<target>[^,=]+)"
    r"(?P<options>(?:, *(?:weight|priority)=[^,]+)*)"
)


@dataclass(frozen=True)
class FurtherGoal:
    """`of` is "product:NAME", "use:RESOURCE", "time:MACHINE", "lateness:ORDER" or "lateness:*".

    A lower priority number comes first.
    """

    of: str
    sense: Sense
    target: float
    weight: float = 1.0
    priority: int = 1

    def __post_init__(self) -> None:
        if not isinstance(self.of, str) or not re.fullmatch("(product|use|time|lateness):.+", self.of):
            raise InputError(
                f"A goal is of product:NAME, use:NAME, time:NAME or lateness:ORDER, not {self.of!r}."
            )
        if self.sense not in get_args(Sense):
            raise InputError(f"A goal's sense must be >=, <= or =, not {self.sense!r}.")
        if self.of.startswith("lateness:") and self.sense != "<=":
            raise InputError("A goal on lateness can only be at most (<=) its target.")
        check_number("goal's target", self.target)
        check_number("goal's weight", self.weight, least=0)
        check_priority(self.priority)

    @property
    def directions(self) -> list[Literal[1, -1]]:
        """1 if falling short of the target is a miss, -1 if passing it is, or both."""
        if self.sense == ">=":
            return [1]
        if self.sense == "<=":
            return [-1]
        return [1, -1]

    def miss(self, value: float) -> float:
        """Return by how much a value misses the target."""
        return max(0.0, *(direction * (self.target - value) for direction in self.directions))


@dataclass(frozen=True)
class GoalResult:
    """What a further goal's subject comes to in a plan, and by how much that misses the target."""

    of: str
    value: float
    miss: float


def subjects_of(shop: Shop) -> list[str]:
    """Return all that a goal can be of: the products, the shop's limits, and the orders with a due date."""
    dated = [f"lateness:{order.name}" for order in shop.orders if math.isfinite(order.due)]
    return [*_amounts_and_limits(shop), *([ALL_LATENESS] if dated else []), *dated]


def _amounts_and_limits(shop: Shop) -> list[str]:
    return [
        *(f"product:{name}" for name in shop.names),
        *(f"time:{machine.name}" for machine in shop.machines),
        *(f"use:{resource.name}" for resource in shop.resources),
    ]


def check_subject(shop: Shop, subject: str) -> None:
    """Raise InputError if a goal cannot be of this, because the plant's tables do not have it."""
    _place_of(shop, subject)


def per_unit_of(shop: Shop, subject: str) -> Vector:
    """Return what one unit of each product adds to the subject. Raises InputError if the shop has no such."""
    place = _place_of(shop, subject)
    product_count = len(shop.products)
    if place >= product_count:
        return shop.usage[place - product_count]
    per_unit = np.zeros(product_count)
    per_unit[place] = 1
    return per_unit


def terms_of(workload: Workload, subject: str) -> Vector:
    """Return the subject as coefficients over a plan's values. Time on a machine counts its set-ups."""
    shop = workload.shop
    limit = _place_of(shop, subject) - len(shop.products)
    if limit >= 0:
        return workload.limit_terms(limit)
    return workload.layout.terms(per_unit_of(shop, subject)[workload.product_of])


def _place_of(shop: Shop, subject: str) -> int:
    """Return the subject's place among the totals of a detailed plant's plan, which begin as any plant's."""
    totals = [*_amounts_and_limits(shop), *(f"lateness:{order.name}" for order in shop.orders)]
    if subject == ALL_LATENESS and shop.orders:
        return len(totals)
    if subject not in totals:
        raise InputError(f"A goal is of {subject}, which is not in the table.")
    return totals.index(subject)


def subject_terms(shop_type: ShopType, subject: str) -> Vector:
    """Return the subject as coefficients over `values_of` a plan, in any kind of plant."""
    if shop_type.detailed is None:
        return terms_of(shop_type.workload, subject)
    terms = np.zeros(shop_type.detailed.places.length - FIRST_TOTAL)
    terms[_place_of(shop_type.shop, subject)] = 1
    return terms


def layout_of(shop_type: ShopType) -> Layout | None:
    """Return how a plan's values follow from its amounts, or None for a detailed plant, where they do not."""
    return None if shop_type.detailed else shop_type.workload.layout


def values_of(plan: Candidate, layout: Layout | None) -> Vector:
    """Return the numbers of a plan that goals on totals are sums over."""
    if layout is not None:
        return layout.values(plan.amounts)
    assert plan.detail is not None
    return plan.detail.totals


def result_of(shop_type: ShopType, goal: FurtherGoal, plan: Candidate) -> GoalResult:
    """Return how a plan meets a further goal."""
    terms = subject_terms(shop_type, goal.of)
    values = values_of(plan, layout_of(shop_type))
    value = float(terms @ values)
    return GoalResult(
        goal.of, value, beyond_rounding(goal.miss(value), float(np.abs(terms) @ np.abs(values)))
    )


def subject_label(subject: str) -> str:
    """Return a subject in words, such as "Use of Wood"."""
    if subject == ALL_LATENESS:
        return "Lateness of all orders"
    kind, _, name = subject.partition(":")
    words = {"product": "Amount of", "use": "Use of", "time": "Time on", "lateness": "Lateness of"}
    return f"{words[kind]} {machine_label(name) if kind == 'time' else name}"


def parse_goal(text: str) -> FurtherGoal:
    """Read a goal as the command takes it, such as use:Wood<=40,weight=2,priority=3."""
    not_understood = InputError(
        f"The goal {text!r} is not understood. Write it like 'use:Wood<=40,weight=2,priority=1'."
    )
    parts = _WRITTEN_GOAL.fullmatch(text.strip())
    if parts is None:
        raise not_understood
    options = dict(re.findall(r"(\w+)=([^,]+)", parts["options"]))
    try:
        target = float(parts["target"])
        weight = float(options.get("weight", 1))
        priority = int(options.get("priority", 1))
    except ValueError:
        raise not_understood from None
    subject = f"{parts['kind'].lower()}:{tidy_name(parts['name'])}"
    return FurtherGoal(subject, cast(Sense, parts["sense"]), target, weight, priority)
