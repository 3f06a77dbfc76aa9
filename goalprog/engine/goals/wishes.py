"""What a participant can wish for beside the two targets, and how far a plan grants it."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Literal, cast

from goalprog.checks import check_number
from goalprog.engine.plan import OrderResult, Plan
from goalprog.figures import exact
from goalprog.tables.text import shortened, tidy_name
from models.errors import InputError
from models.plant.shop import Shop
from models.tolerances import beyond_rounding

Kind = Literal["at least", "at most", "taken", "on time"]
KINDS_ABOUT_PRODUCTS: tuple[Kind, ...] = ("at least", "at most")
KINDS_ABOUT_ORDERS: tuple[Kind, ...] = ("taken", "on time")
MOST_WISHES = 2

_AMOUNT = r"(?P<amount>\.?\d[\d.,']*(?:e[-+]?\d+)?)"
_WRITTEN_WISHES = (
    re.compile(rf"(?P<kind>at least|at most) {_AMOUNT} (?P<name>.+)", re.IGNORECASE),
    re.compile(rf"(?P<name>.+?) ?(?P<kind>>=|<=|≥|≤) ?{_AMOUNT}", re.IGNORECASE),
    re.compile(r"(?P<name>.+) (?P<kind>taken|on time)", re.IGNORECASE),
)
_KIND_OF_SIGN = {">=": "at least", "≥": "at least", "<=": "at most", "≤": "at most"}


@dataclass(frozen=True, order=True)
class Wish:
    """At least or at most an amount of a product, orders included, or an order taken or on time."""

    kind: Kind
    # That of the product or the order.
    name: str
    amount: float = 0.0

    def __post_init__(self) -> None:
        check_number("wished amount", self.amount, least=0)
        if self.kind == "at least" and self.amount == 0:
            raise InputError(f"Every plan makes at least 0 {shortened(self.name)}. Wish for more than 0.")

    def __str__(self) -> str:
        if self.is_about_a_product:
            return f"{self.kind} {exact(self.amount)} {self.name}"
        return f"{self.name} {self.kind}"

    @property
    def is_about_a_product(self) -> bool:
        """Whether it is about a product's amount, and not about an order."""
        return self.kind in KINDS_ABOUT_PRODUCTS

    def in_plant(self, shop: Shop) -> "Wish":
        """Return the wish with the plant's spelling of its name. Raises InputError if it does not fit."""
        if self.is_about_a_product:
            return replace(self, name=_spelling_among(list(shop.names), self.name, "product"))
        orders = {order.name: order for order in shop.orders}
        name = _spelling_among(list(orders), self.name, "order")
        if self.kind == "on time" and math.isinf(orders[name].due):
            raise InputError(f"The order {name} has no due date, so it cannot be late.")
        return replace(self, name=name)

    def fits(self, shop: Shop) -> bool:
        """Return whether the plant has what the wish is about."""
        try:
            return self.in_plant(shop) == self
        except InputError:
            return False

    def order_in(self, plan: Plan) -> OrderResult:
        """Return what becomes of the order that the wish is about."""
        return next(order for order in plan.orders if order.order == self.name)

    def miss(self, plan: Plan) -> float | None:
        """Return the amount or the time by which a plan misses the wish, or None if it declines the order."""
        if self.is_about_a_product:
            made = plan.quantities[self.name]
            beyond = self.amount - made if self.kind == "at least" else made - self.amount
            return beyond_rounding(beyond, max(self.amount, *plan.quantities.values()))
        order = self.order_in(plan)
        if not order.accepted:
            return None
        return order.late if self.kind == "on time" else 0.0

    def is_granted_by(self, plan: Plan) -> bool:
        """Return whether a plan does all that the wish asks."""
        return self.miss(plan) == 0


def _spelling_among(names: list[str], name: str, noun: str) -> str:
    if name in names:
        return name
    alike = [known for known in names if known.casefold() == name.casefold()]
    if len(alike) == 1:
        return alike[0]
    near = alike or get_close_matches(shortened(name), names, n=1)
    hint = f" Did you mean {near[0]}?" if near else ""
    raise InputError(f"The plant has no {noun} '{shortened(name)}'.{hint}")


def _plain_number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"Write the amount '{shortened(text)}' like 1250 or 12.5.") from None


def parse_wish(text: str, number_in: Callable[[str], float] = _plain_number) -> Wish:
    """Read a wish such as "at least 40 Chairs", "Chairs <= 10", "Q-7 taken" or "A-12 on time"."""
    for pattern in _WRITTEN_WISHES:
        if parts := pattern.fullmatch(tidy_name(text)):
            kind = cast(Kind, _KIND_OF_SIGN.get(parts["kind"], parts["kind"].lower()))
            amount = number_in(parts["amount"]) if kind in KINDS_ABOUT_PRODUCTS else 0.0
            return Wish(kind, parts["name"], amount)
    raise InputError(
        f"The wish '{shortened(text)}' is not understood. Write it like 'at least 40 PRODUCT', "
        "'at most 10 PRODUCT', 'ORDER taken' or 'ORDER on time'."
    )


def checked_wishes(wishes: object) -> tuple[Wish, ...]:
    """Return one person's wishes, which may be given as texts. Raises InputError if they cannot stand."""
    if isinstance(wishes, str):
        wishes = [wishes]
    if not isinstance(wishes, list | tuple) or not all(isinstance(wish, str | Wish) for wish in wishes):
        raise InputError(f"The wishes must be a list of texts, not {wishes!r}.")
    if len(wishes) > MOST_WISHES:
        raise InputError(f"A participant can have up to {MOST_WISHES} wishes, not {len(wishes)}.")
    parsed = tuple(parse_wish(wish) if isinstance(wish, str) else wish for wish in wishes)
    if len({(wish.kind, wish.name) for wish in parsed}) < len(parsed):
        raise InputError(f"The wishes '{parsed[0]}' and '{parsed[1]}' ask for the same thing. Keep one.")
    if len(parsed) > 1 and contradict(*parsed):
        raise InputError(f"The wishes '{parsed[0]}' and '{parsed[1]}' contradict each other.")
    return parsed


def contradict(one: Wish, other: Wish) -> bool:
    """Return whether one wish asks for more of a product than the other allows."""
    least, most = sorted((one, other))
    are_bounds = (least.kind, most.kind) == KINDS_ABOUT_PRODUCTS
    return are_bounds and least.name == most.name and least.amount > most.amount
