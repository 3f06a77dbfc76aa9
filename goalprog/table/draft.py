"""A shop table as its user left it. Unlike a Shop it may be unfinished or wrong, so no edit is refused."""

import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count

from goalprog.figures import exact
from models.errors import InputError
from models.plant.shop import Limit, Product, Shop

# Empty, a number, or text that could not be read as one.
Entry = float | str | None

MOST_PRODUCTS = 5_000
MOST_LIMITS = 1_000
MOST_CELLS = 2_000_000
LONGEST_NAME = 200
LARGEST, SMALLEST = 1e15, 1e-12
FAULTS_LISTED = 50
SIDES = ("available", "required")
HEADING_ROW = -1

_UNSEEN = re.compile("[\x00-\x1f\x7f-\x9f\u200b\ufeff\ufffe\uffff\ud800-\udfff]")


def tidy_name(text: str) -> str:
    """Names that look alike are alike: one form of each accent, single spaces, nothing invisible."""
    return " ".join(filter(None, (_UNSEEN.sub("", w) for w in unicodedata.normalize("NFC", text).split())))


def free_name(name: str, taken: list[str]) -> str:
    return next(free for n in count(1) if (free := f"{name} ({n})" if n > 1 else name) not in taken)


def shown(entry: Entry) -> str:
    return exact(entry) if isinstance(entry, float) else entry or ""


def shortened(text: str, length: int = 40) -> str:
    text = tidy_name(text[: 2 * length])
    return text if len(text) <= length else f"{text[: length - 1]}…"


def listing(lines: Sequence[str]) -> str:
    more = len(lines) - FAULTS_LISTED
    return "\n".join([*lines[:FAULTS_LISTED], *[f"And {more:,} more."] * (more > 0)])


def check_size(products: int, limits: int) -> None:
    for size, most, what in (
        (products, MOST_PRODUCTS, "products"),
        (limits, MOST_LIMITS, "machines and resources"),
    ):
        if size > most:
            raise InputError(f"The table has {size:,} {what}; goalprog takes at most {most:,}.")


@dataclass(frozen=True)
class ProductRow:
    name: str
    income: Entry
    times: tuple[Entry, ...]
    uses: tuple[Entry, ...]
    minimum: Entry = None
    maximum: Entry = None
    route: str = ""

    @property
    def cells(self) -> tuple[Entry, ...]:
        """All but the route."""
        return self.name, self.income, *self.times, *self.uses, self.minimum, self.maximum

    @classmethod
    def of(cls, cells: Sequence[Entry], machines: int, route: str = "") -> "ProductRow":
        times, uses = tuple(cells[2 : 2 + machines]), tuple(cells[2 + machines : -2])
        return cls(shown(cells[0]), cells[1], times, uses, cells[-2], cells[-1], route)


@dataclass(frozen=True)
class LimitRow:
    name: str
    available: Entry = None
    required: Entry = None


@dataclass(frozen=True)
class Fault:
    """Its place counts in `Draft.rows` and `Draft.headings`."""

    row: int
    column: int
    cause: str


@dataclass(frozen=True)
class Draft:
    products: tuple[ProductRow, ...]
    machines: tuple[LimitRow, ...]
    resources: tuple[LimitRow, ...]

    def __post_init__(self) -> None:
        check_size(len(self.products), len(self.limits))

    @property
    def limits(self) -> tuple[LimitRow, ...]:
        return self.machines + self.resources

    @cached_property
    def headings(self) -> tuple[str, ...]:
        times = (f"time:{machine.name}" for machine in self.machines)
        uses = (f"use:{resource.name}" for resource in self.resources)
        return "product", "income", *times, *uses, "min", "max"

    @property
    def rows(self) -> list[tuple[Entry, ...]]:
        """The products, then the available row and the required row."""
        sides = [(side, None, *(getattr(one, side) for one in self.limits), None, None) for side in SIDES]
        return [*(product.cells for product in self.products), *sides]

    @property
    def has_routes(self) -> bool:
        return any(product.route for product in self.products)

    @property
    def table(self) -> list[tuple[Entry, ...]]:
        """The headings and the rows, with a last column for routes if there are any."""
        rows: list[tuple[Entry, ...]] = [self.headings, *self.rows]
        routes = ["route", *(product.route or None for product in self.products), None, None]
        return [(*row, route) for row, route in zip(rows, routes, strict=True)] if self.has_routes else rows

    @cached_property
    def faults(self) -> list[Fault]:
        found = [*self._name_faults(), *self._number_faults(), *self._order_faults()]
        return sorted(found, key=lambda fault: (fault.row, fault.column))

    @cached_property
    def shop(self) -> Shop:
        """Raises InputError with every fault."""
        if self.faults or not self.products:
            raise InputError(listing([*map(self.describe, self.faults)]) or "There are no products yet.")
        products = tuple(
            Product(
                row.name,
                _number(row.income),
                tuple(time or 0.0 for time in row.times),  # type: ignore[misc]
                tuple(use or 0.0 for use in row.uses),  # type: ignore[misc]
                _number(row.minimum),
                _number(row.maximum, math.inf),
                row.route,
            )
            for row in self.products
        )
        limits = tuple(
            Limit(row.name, _number(row.available, math.inf), _number(row.required, -math.inf))
            for row in self.limits
        )
        return Shop(products, limits[: len(self.machines)], limits[len(self.machines) :])

    def describe(self, fault: Fault) -> str:
        """In the terms of the shop data page, where machines and resources have tables of their own."""
        kind, _, name = self.headings[fault.column].partition(":")
        if 0 <= fault.row < len(self.products):
            row = named(f"Product {fault.row + 1}", self.products[fault.row].name)
            return f"{row}, column {shortened(name) or kind.capitalize()}: {fault.cause}"
        number = fault.column - 1 - len(self.machines) * (kind == "use")
        row = named(f"{'Machine' if kind == 'time' else 'Resource'} {number}", name)
        column = "name" if fault.row == HEADING_ROW else SIDES[fault.row - len(self.products)]
        return f"{row}, column {column.capitalize()}: {fault.cause}"

    def _name_faults(self) -> Iterator[Fault]:
        for row, cause in _name_faults(self.products):
            yield Fault(row, 0, cause)
        for first, limits in ((2, self.machines), (2 + len(self.machines), self.resources)):
            for index, cause in _name_faults(limits):
                yield Fault(HEADING_ROW, first + index, cause)

    def _number_faults(self) -> Iterator[Fault]:
        for column, entries in enumerate(zip(*self.rows, strict=True)):
            kind = self.headings[column].partition(":")[0]
            # A large table repeats a few values many times.
            causes = {entry: cause for entry in set(entries) if column and (cause := _cause(entry, kind))}
            for row, entry in enumerate(entries if causes else ()):
                if entry in causes and (entry is not None or row < len(self.products)):
                    yield Fault(row, column, causes[entry])

    def _order_faults(self) -> Iterator[Fault]:
        for row, product in enumerate(self.products):
            if _number(product.minimum) > _number(product.maximum, math.inf) >= 0:
                cause = f"{shown(product.minimum)} is above the max of {shown(product.maximum)}."
                yield Fault(row, len(self.headings) - 2, cause)
        for column, limit in enumerate(self.limits, 2):
            if _number(limit.required, -math.inf) > _number(limit.available, math.inf):
                cause = (
                    f"{shown(limit.required)} is required, but only {shown(limit.available)} is available."
                )
                yield Fault(len(self.products) + 1, column, cause)


BLANK = Draft((), (LimitRow("Machine 1"), LimitRow("Machine 2")), ())


def named(place: str, name: str) -> str:
    return f"{place} ({shortened(name)})" if name else place


def _number(entry: Entry, otherwise: float = 0.0) -> float:
    return entry if isinstance(entry, float) else otherwise


def _name_faults(rows: Sequence[ProductRow | LimitRow]) -> Iterator[tuple[int, str]]:
    seen = set()
    for index, row in enumerate(rows):
        if not row.name:
            yield index, "the name is missing."
        elif len(row.name) > LONGEST_NAME:
            yield index, f"the name is longer than {LONGEST_NAME} characters."
        elif row.name in seen:
            yield index, "the name is used twice. Give each one a name of its own."
        seen.add(row.name)


def _cause(entry: Entry, kind: str) -> str:
    if entry is None:
        return "the cell is empty. Write 0 if it earns nothing." if kind == "income" else ""
    open_ended = " Leave it empty for no limit." if kind == "max" else ""
    if isinstance(entry, str):
        if re.fullmatch(r"\d+([-/])\d+\1\d+", entry):
            return f"{entry} is a date, not a number."
        if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", entry):
            return f"'{entry}' could mean {entry.replace(',', '')} or {entry.replace(',', '.')}. Write one."
        return f"'{shortened(entry)}' is not a number. Write it like 1250.5.{open_ended}"
    if entry < 0 and kind in ("time", "min", "max"):
        return f"{exact(entry)} is negative."
    if not abs(entry) <= LARGEST:
        return f"{exact(entry)} is beyond the largest number allowed, {LARGEST:g}.{open_ended}"
    if 0 < abs(entry) < SMALLEST:
        return f"{exact(entry)} is closer to 0 than {SMALLEST:g}. Write 0."
    return ""
