"""Soft targets on a product's amount, or on a resource's or machine's total."""

import re
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from goalprog.checks import check_number, check_priority
from goalprog.table.draft import tidy_name
from models.errors import InputError
from models.plant.operations import Operations
from models.plant.shop import Shop, Vector

Sense = Literal[">=", "<=", "="]
SENSES: dict[Sense, str] = {">=": "at least", "<=": "at most", "=": "exactly"}
MOST_GOALS = 50


@dataclass(frozen=True)
class FurtherGoal:
    """`of` is "product:NAME", "use:RESOURCE" or "time:MACHINE". A lower priority number comes first."""

    of: str
    sense: Sense
    target: float
    weight: float = 1.0
    priority: int = 1

    def __post_init__(self) -> None:
        if not isinstance(self.of, str) or not re.fullmatch("(product|use|time):.+", self.of):
            raise InputError(f"A goal is of product:NAME, use:NAME or time:NAME, not {self.of!r}.")
        if self.sense not in get_args(Sense):
            raise InputError(f"A goal's sense must be >=, <= or =, not {self.sense!r}.")
        check_number("goal's target", self.target)
        check_number("goal's weight", self.weight, least=0)
        check_priority(self.priority)

    @property
    def directions(self) -> list[Literal[1, -1]]:
        return [1] if self.sense == ">=" else [-1] if self.sense == "<=" else [1, -1]

    def miss(self, value: float) -> float:
        return max(0.0, *(direction * (self.target - value) for direction in self.directions))


@dataclass(frozen=True)
class GoalResult:
    of: str
    value: float
    miss: float


def subjects_of(shop: Shop) -> list[str]:
    """All that a goal can be of: the products, then the rows of `Shop.usage`."""
    return [
        *(f"product:{name}" for name in shop.names),
        *(f"time:{machine.name}" for machine in shop.machines),
        *(f"use:{resource.name}" for resource in shop.resources),
    ]


def per_unit_of(shop: Shop, subject: str) -> Vector:
    """What one unit of each product adds to the subject."""
    subjects, count = subjects_of(shop), len(shop.products)
    if subject not in subjects:
        raise InputError(f"A goal is of {subject}, which is not in the table.")
    index = subjects.index(subject)
    return (np.arange(count) == index).astype(float) if index < count else shop.usage[index - count]


def terms_of(operations: Operations, subject: str) -> Vector:
    """Over a plan's values, so that time on a machine counts its set-ups."""
    shop = operations.shop
    per_unit, limit = per_unit_of(shop, subject), subjects_of(shop).index(subject) - len(shop.products)
    return operations.limit_terms(limit) if limit >= 0 else operations.terms(per_unit)


def subject_label(subject: str) -> str:
    kind, _, name = subject.partition(":")
    return {"product": "Amount of", "use": "Use of", "time": "Time on"}[kind] + f" {name}"


def parse_goal(text: str) -> FurtherGoal:
    """As the command takes it: use:Wood<=40,weight=2,priority=3."""
    match = re.fullmatch(r"(\w+):(.+?)(>=|<=|=)([^,=]+)((?:, *(?:weight|priority)=[^,]+)*)", text.strip())
    try:
        if not match:
            raise ValueError
        options = dict(re.findall(r"(\w+)=([^,]+)", match[5]))
        numbers = float(match[4]), float(options.get("weight", 1)), int(options.get("priority", 1))
    except ValueError:
        raise InputError(
            f"The goal {text!r} is not understood. Write it like 'use:Wood<=40,weight=2,priority=1'."
        ) from None
    return FurtherGoal(f"{match[1].lower()}:{tidy_name(match[2])}", match[3], *numbers)  # type: ignore[arg-type]
