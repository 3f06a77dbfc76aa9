"""Holding a plant that was read by its headings against what the formulas around a plan state.

Where the two differ, the user says which counts. The formulas' figures then take the place of the others,
and all that the formulas do not speak of stays as it was read.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from goalprog.figures import plain
from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.names import Directory
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.plant.stray_figures import amendments_of
from goalprog.importing.stated.book import Place
from goalprog.importing.stated.card_margins import card_margins
from goalprog.importing.stated.checking import limit_named
from goalprog.importing.stated.column_sums import products_at
from goalprog.importing.stated.comparison import UNIT_FACTORS
from goalprog.importing.stated.evaluator import CellError
from goalprog.importing.stated.held_against import constraints_of, loose_totals, unit_of_total
from goalprog.importing.stated.labels import described, label_of_line
from goalprog.importing.stated.linear import Linear
from goalprog.importing.stated.margins import margin_of
from goalprog.importing.stated.sources import workbooks_of
from goalprog.importing.stated.totals import Totals, proportions, totals_on
from goalprog.importing.vocabulary import ratio
from goalprog.reading.numerals import round_as_spreadsheet
from goalprog.reading.sheet import few_of
from goalprog.tables.columns import INCOME, MAIN_COLUMNS, PRICE, Group, Key
from goalprog.tables.draft import Draft, Entry, shortened
from goalprog.tables.units import Units
from models.plant.shop import Shop, Vector

_KEY = "?figures"
_OPTIONS = {"formulas": "The formulas' figures", "headings": "The figures as they were read"}
_TOLERANCE = 1e-3
_HALF_A_CENT = 0.005
# Whoever has answered one of these has said that the plan pays for more than the workbook's margin does.
_FURTHER_COSTS = ("further costs", "machine costs", "labour costs", "material costs")


@dataclass(frozen=True)
class _Use:
    """What a total says that each product takes, with its limit if one was found."""

    place: Place
    figures: Vector
    available: float | None
    # Its index among the plant's machines and resources, if one has its name.
    index: int | None


def reconcile(assembly: Assembly) -> None:
    """Ask which counts if the formulas around a plan give another income or use than the plant has."""
    ledger = assembly.ledger
    has_formulas = any(source.sheet.formulas for source in assembly.sources)
    if not has_formulas or assembly.order_lines or ledger.obstacles or not assembly.products:
        return
    draft, units = Draft(assembly.columns), Units(time=assembly.time_unit or Units().time)
    if draft.has_operations or draft.faults_in(units):
        return
    plan = next(_plans(assembly, draft, units), None)
    if not plan:
        _reconcile_cards(assembly, draft, units)
    elif _do_formulas_count(plan.differences(), ledger):
        plan.take_over()


def _do_formulas_count(differences: list[str], ledger: Ledger) -> bool:
    # While another question is open, its answer may yet mend the difference.
    is_preview = any(question.answer is None for question in ledger.questions.values())
    if (not ledger.chosen(_KEY, "figures", _OPTIONS) and is_preview) or not differences:
        return False
    text = f"The workbook's formulas differ from what its headings say. {' '.join(differences)} Which counts?"
    return ledger.ask("", "figures", text, _OPTIONS, reach=WHOLE_COLUMN, key=_KEY) == "formulas"


def _reconcile_cards(assembly: Assembly, draft: Draft, units: Units) -> None:
    found = card_margins(assembly.sources, draft.products)
    if not found:
        return
    book, places = found
    stated, shop = np.array([book.number(place) for place in places]), draft.shop_in(units)
    if _is_settled(stated, shop, assembly) or _is_by_the_pack(stated, shop.incomes):
        return
    cell = described(book, places[int(np.argmax(abs(stated - shop.incomes)))])
    if _do_formulas_count([_difference(cell, stated, shop, assembly)], assembly.ledger):
        _put_incomes(stated, "the margin on each product's own sheet", assembly)


def _is_by_the_pack(stated: Vector, read: Vector) -> bool:
    """Return whether each margin is a whole multiple of the other, as that of a batch is of a piece's."""
    if not (stated.all() and read.all()):
        return False
    return any(_agree(sizes, sizes.round()) for sizes in (stated / read, read / stated))


def _is_settled(stated: Vector, shop: Shop, assembly: Assembly) -> bool:
    """Return whether the plant has these margins, or the user has taken further costs off them."""
    if np.allclose(stated, shop.incomes, rtol=_TOLERANCE, atol=_HALF_A_CENT):
        return True
    questions = assembly.ledger.questions.values()
    is_answered = any(asked.name in _FURTHER_COSTS and asked.is_chosen for asked in questions)
    columns = (column for table in assembly.tables for column in table.having("income", "price", "cost"))
    is_corrected = any(column.is_chosen for column in columns)
    return (is_answered or is_corrected) and bool((shop.incomes <= stated).all())


def _difference(cell: str, stated: Vector, shop: Shop, assembly: Assembly) -> str:
    row = int(np.argmax(abs(stated - shop.incomes)))
    return (
        f"By {cell}, {shortened(shop.names[row])} earns {plain(stated[row], 6)}, "
        f"and by {assembly.formula} it earns {plain(shop.incomes[row], 6)}."
    )


def _put_incomes(incomes: Vector, formula: str, assembly: Assembly) -> None:
    """A margin is net of all costs, so the plant's own prices and rates go."""
    for key in (PRICE, Key("cost"), Key("cost", "machines"), Key("cost", "resources")):
        assembly.columns.pop(key, None)
    assembly.columns[INCOME] = _entries(incomes)
    assembly.formula = formula


def _plans(assembly: Assembly, draft: Draft, units: Units) -> Iterator["_Plan"]:
    products: Directory[str] = Directory()
    for product, item in zip(draft.products, assembly.products, strict=False):
        products.add(product, filter(None, [product, item.code]))
    read = {table.source for table in assembly.tables if table.kind != "skip"}
    for book, sheets in workbooks_of(assembly.sources):
        for name in (name for name, source in sheets.items() if source.name in read):
            for totals in totals_on(book, name):
                names = products_at(book, totals.amounts, products)
                if totals.shared and len(names) == len(draft.products):
                    try:
                        yield _Plan(totals, names, draft.shop_in(units), assembly)
                    except CellError:
                        continue


def _agree(one: Vector, other: Vector) -> bool:
    return bool(np.allclose(one, other, rtol=_TOLERANCE, atol=1e-12))


def _entries(figures: Vector) -> list[Entry]:
    return [round_as_spreadsheet(float(figure)) for figure in figures]


class _Plan:
    """The income and the uses that one plan's formulas give, as far as the plant has others."""

    def __init__(self, totals: Totals, names: Mapping[Place, str], shop: Shop, assembly: Assembly) -> None:
        self._totals, self._shop, self._assembly = totals, shop, assembly
        self._amounts = sorted(names, key=lambda place: shop.product_numbers[names[place]])
        constraints = [one for one in constraints_of(totals) if one.place in totals.shared]
        limits = {one.place: one.bound for one in constraints if one.relation == "<=" and one.bound > 0}
        terms = {one.place: one.terms for one in constraints if one.place in limits}
        loose = {
            proportions(totals.shared[total]): total for total in reversed(loose_totals(totals, constraints))
        }
        terms |= {
            place: totals.shared[place] for place in loose.values() if not totals.shared[place].constant
        }
        uses = [self._use(place, expression, limits.get(place)) for place, expression in terms.items()]
        self._margin = margin_of(totals, [place for place in totals.shared if place not in terms])
        self._scale = self._likeliest_scale(uses)
        uses = [replace(use, figures=use.figures * self._scale) for use in uses]
        self._uses = [use for use in uses if not self._has(use)]
        if self._margin and _is_settled(self._incomes, shop, assembly):
            self._margin = None

    def _figures(self, expression: Linear) -> Vector:
        return np.array([expression.terms.get(place, 0.0) for place in self._amounts])

    @property
    def _incomes(self) -> Vector:
        assert self._margin
        return self._figures(self._margin.income) * self._scale

    def _likeliest_scale(self, uses: list[_Use]) -> Vector:
        """Return how many of the plan's units each of the plant's is, since that may count in batches.

        It is 1 unless several totals differ from the plant by the same factor for each product.
        """
        ones = np.ones(len(self._amounts))
        pairs = [(self._shop.incomes, self._figures(self._margin.income))] if self._margin else []
        for use in uses:
            if use.index is not None:
                own, most = self._shop.usage[use.index], self._shop.available[use.index]
                unit = use.available / most if use.available and 0 < most < math.inf else 1
                pairs.append((own * unit, use.figures))

        def votes(scale: Vector) -> int:
            return sum(_agree(own, stated * scale) for own, stated in pairs)

        scales = [own / stated for own, stated in pairs if own.all() and stated.all()]
        # Times that are all in minutes, where the totals are in hours, say nothing of the amounts.
        has_limits = any(use.available for use in uses)
        scales = [
            scale for scale in scales if has_limits or not any(_agree(scale, ones * f) for f in UNIT_FACTORS)
        ]
        return max([ones, *(scale for scale in scales if votes(scale) > 1)], key=votes)

    def _use(self, place: Place, expression: Linear, available: float | None) -> _Use:
        names = [limit.name for limit in self._shop.limits]
        name = limit_named(self._totals, place, names)
        return _Use(place, self._figures(expression), available, names.index(name) if name else None)

    def _has(self, use: _Use) -> bool:
        """Return whether the plant says the same as a total, or the total says nothing that matters."""
        shop, figures = self._shop, use.figures
        if use.available:
            shares = (own / most for own, most in zip(shop.usage, shop.available, strict=True) if most)
            return any(_agree(share, figures / use.available) for share in shares)
        if use.index is None or self._is_slowed(use.index):
            return True
        return any(_agree(shop.usage[use.index], figures * factor) for factor in UNIT_FACTORS)

    def _is_slowed(self, index: int) -> bool:
        loads = [*self._assembly.machines, *self._assembly.resources]
        return index < len(loads) and loads[index].efficiency != 1

    def differences(self) -> list[str]:
        """Return a sentence on the income, and one on the limits, if those differ."""
        book, sentences = self._totals.book, []
        if self._margin:
            sentences.append(_difference(self._margin_name(), self._incomes, self._shop, self._assembly))
        if self._uses:
            names = few_of([described(book, use.place) for use in self._uses])
            sentences.append(f"The plant has other uses or limits than {names}.")
        return sentences

    def _margin_name(self) -> str:
        assert self._margin
        label = label_of_line(self._totals.book, self._margin.cells)
        return described(self._totals.book, self._margin.cells[0], label.text if label else "")

    def take_over(self) -> None:
        """Put the formulas' figures into the plant."""
        assembly = self._assembly
        if self._margin:
            _put_incomes(self._incomes, f"what each unit adds to {self._margin_name()}", assembly)
        for use in self._uses:
            if use.index is not None:
                self._replace(use, use.index)
            elif use.available:
                label = label_of_line(self._totals.book, [use.place])
                name = shortened(label.text) if label else f"Limit {use.place.address}"
                amendments_of(assembly).add_resource(name, _entries(use.figures), use.available)

    def _replace(self, use: _Use, index: int) -> None:
        columns, machines = self._assembly.columns, len(self._shop.machines)
        group: Group = "machines" if index < machines else "resources"
        of, factor = index if index < machines else index - machines, self._factor(use, index)
        columns[Key(MAIN_COLUMNS[group], of=of)] = _entries(use.figures * factor)
        if use.available:
            entries = list(columns.get(Key("available", group)) or [None] * len(getattr(self._shop, group)))
            entries[of] = round_as_spreadsheet(use.available * factor)
            columns[Key("available", group)] = entries

    def _factor(self, use: _Use, index: int) -> float:
        """Return what puts a total into the plant's unit: its own unit, or else the figures that agree."""
        shop, unit = self._shop, unit_of_total(self._totals, use.place)
        if index < len(shop.machines) and unit and (factor := ratio(unit, self._assembly.time_unit)):
            return factor
        for factor in UNIT_FACTORS:
            is_same_limit = use.available and math.isclose(use.available * factor, shop.available[index])
            if is_same_limit or _agree(use.figures * factor, shop.usage[index]):
                return factor
        used = self._totals.for_the_plan(self._totals.shared[use.place])
        if use.available or used <= 0 or not 0 < shop.available[index] < math.inf:
            return 1
        return min(UNIT_FACTORS, key=lambda factor: abs(math.log(used * factor / shop.available[index])))
