"""Checking the reading: a workbook's own totals are worked out again from the imported plant."""

from collections.abc import Mapping, Sequence

import numpy as np

from goalprog.importing.doubts import ask_about_doubts
from goalprog.importing.ledger import Ledger
from goalprog.importing.names import Directory
from goalprog.importing.plant.parts import Plant
from goalprog.importing.sources import Source
from goalprog.importing.stated.book import Book, Place
from goalprog.importing.stated.column_sums import column_sums, products_at
from goalprog.importing.stated.comparison import UNIT_FACTORS, Comparison, report
from goalprog.importing.stated.evaluator import CellError
from goalprog.importing.stated.labels import (
    LEFT,
    RIGHT,
    UP,
    described,
    label_of_line,
    label_towards,
    main_line,
)
from goalprog.importing.stated.limits import Parts
from goalprog.importing.stated.linear import Linear
from goalprog.importing.stated.margins import margin_of
from goalprog.importing.stated.marking import line_name, lines_of
from goalprog.importing.stated.pasted import figures_on, plans_among, with_recovered_formulas
from goalprog.importing.stated.program import Program, expression_at
from goalprog.importing.stated.sources import workbooks_of
from goalprog.importing.stated.totals import Totals, proportions, totals_on
from goalprog.importing.stated.words import is_money
from goalprog.importing.survey.tables import Table
from goalprog.importing.trial import Finding
from goalprog.tables.columns import INCOME, PRICE, Key
from models.plant.shop import Vector

_MONEY = (INCOME, PRICE, Key("cost"))


def check_plan(program: Program, parts: Parts, plant: Plant, ledger: Ledger) -> None:
    """Hold a stated model's plant against the results that the spreadsheet saved for its changing cells."""
    book = program.book
    plan = {place: book.number(place) or 0.0 for place in program.variables}
    if plant.draft.faults or not any(plan.values()):
        return
    shop = plant.draft.shop
    amounts = np.array([plan[place] for place in parts.products])
    is_on = {switch.product: plan[place] for place, switch in parts.switches.items()}
    started = np.array([is_on.get(place, 0.0) for place in parts.products])

    found = {}
    if program.evaluator.is_dependent(program.objective) and not (program.allocated or program.further_costs):
        income = float(shop.incomes @ amounts - shop.lot_costs @ started) + program.income.constant
        found[program.objective] = "", -income if program.is_minimised else income
    for limit in parts.limits:
        if limit.place not in plan and not _is_a_test(program, limit.place):
            expression = expression_at(program.evaluator, limit.place)
            found.setdefault(limit.place, (limit.name, _weighed(expression, plan) + expression.constant))
    advice = "Recalculate the workbook and save it. If they still differ, do not rely on this import."
    comparisons = [
        Comparison(described(book, place, name), saved, total, advice)
        for place, (name, total) in found.items()
        if (saved := book.number(place)) is not None
    ]
    report(comparisons, ledger)


def _is_a_test(program: Program, place: Place) -> bool:
    """Return whether a cell holds only the outcome of comparing a total with its limit."""
    try:
        program.evaluator.value(place)
    except CellError:
        return True
    return False


def _weighed(expression: Linear, plan: Mapping[Place, float]) -> float:
    """Return an expression's value for a plan, without its constant."""
    return sum(coefficient * plan[place] for place, coefficient in expression.terms.items())


def check_totals(plant: Plant, sources: Sequence[Source], tables: Sequence[Table], ledger: Ledger) -> None:
    """Hold a plant that was read by its headings against any plan that the workbook adds up."""
    if not tables or ledger.obstacles or plant.draft.faults_in(plant.units) or not plant.draft.products:
        return
    products: Directory[str] = Directory()
    for product in plant.draft.products:
        products.add(product, [product])
    comparisons: list[Comparison] = []
    read = {table.source for table in tables if table.kind != "skip"}
    for book, sheets in workbooks_of(sources):
        for name, source in sheets.items():
            if source.name in read or not source.sheet.read_whole:
                recovered = with_recovered_formulas(book, name)
                if not plant.draft.has_orders:
                    comparisons += _on_sheet(recovered or book, name, plant, products)
                comparisons += column_sums(book, name, plant.draft, products)
    report(comparisons, ledger)
    doubts = [
        Finding(total.sentence, total.keys, is_grave=True)
        for total in comparisons
        if total.keys and not total.agrees
    ]
    is_corrected = any(column.is_chosen for table in tables for column in table.columns)
    if doubts and not is_corrected:
        ask_about_doubts(plant, doubts, tables, ledger)


def _on_sheet(book: Book, sheet: str, plant: Plant, products: Directory[str]) -> list[Comparison]:
    """Return the comparisons for the first line of amounts on a sheet that is about the plant's products."""
    for totals in totals_on(book, sheet):
        names = products_at(book, totals.amounts, products)
        if names and (comparisons := _PlanCheck(totals, names, plant).comparisons()):
            return comparisons
    return _typed_income(book, sheet, plant, products)


def _typed_income(book: Book, sheet: str, plant: Plant, products: Directory[str]) -> list[Comparison]:
    """Return the comparison for a sheet that has one plan and one total income, with no formula between."""
    figures = figures_on(book, sheet)
    plans = {}
    for line in plans_among(book, figures):
        label = label_of_line(book, line)
        if label and label.heading.has("decision") and (names := products_at(book, line, products)):
            plans[line_name(book, line)] = names
    incomes = []
    for line in lines_of(figures):
        label = label_towards(book, line[0], LEFT)
        if label and label.heading.has("income") and label.heading.has("total", "decision"):
            is_alone = not any(book.is_figure(line[0].moved(*side)) for side in (LEFT, RIGHT))
            if is_alone and not label.heading.has("aside") and not label.heading.is_percent:
                incomes.append(line[0])
    if len(plans) != 1 or len(incomes) != 1:
        return []
    ((cells, names),) = plans.items()
    shop = plant.draft.shop_in(plant.units)
    found = 0.0
    for place, name in names.items():
        if amount := book.number(place):
            number = shop.product_numbers[name]
            found += amount * shop.incomes[number] - shop.lot_costs[number]
    advice = f"Check what the income is made of: {plant.formula}."
    stated = book.number(incomes[0]) or 0.0
    return [
        Comparison(
            described(book, incomes[0]), stated, float(found), advice, f"the amounts in {cells}", _MONEY
        )
    ]


class _PlanCheck:
    """Works out again what a sheet totals for one line of amounts."""

    def __init__(self, totals: Totals, names: Mapping[Place, str], plant: Plant) -> None:
        self._totals = totals
        self._book = totals.evaluator.book
        self._plant = plant
        self._shop = plant.draft.shop_in(plant.units)
        self._plan = {place: self._book.number(place) or 0.0 for place in totals.amounts}
        self._words = f"the amounts in {line_name(self._book, totals.amounts)}"
        if not any(self._plan.values()):
            self._plan = dict.fromkeys(self._plan, 1.0)
            self._words = "one unit of each product"
        self._amounts = np.zeros(len(self._shop.names))
        for place, name in names.items():
            self._amounts[self._shop.product_numbers[name]] = self._plan[place]

    def comparisons(self) -> list[Comparison]:
        """Return a comparison for each total that is an income, a revenue, or a machine's or material's."""
        incomes, others, seen = [], [], set()
        for place, expression in self._totals.expressions.items():
            weights = proportions(expression)
            if len(expression.terms) == 1 or weights in seen or set(expression.terms.values()) == {1.0}:
                continue
            seen.add(weights)
            headings = self._totals.headings(place)
            if any(heading.has("income") for heading in headings):
                advice = f"Check what the income is made of: {self._plant.formula}."
                comparison = self._comparison(place, self._shop.incomes, advice)
                # A formula has had its own question. A pasted total may be out of date, so only asks to look.
                is_pasted = (place.row, place.column) not in self._book.sheets[place.sheet].formulas
                incomes.append(comparison._replace(keys=_MONEY if is_pasted else ()))
            elif any(heading.has("revenue", "price") for heading in headings):
                others += self._revenue(place)
            elif not expression.constant and not any(map(is_money, headings)):
                others += self._use(place)
        margin = margin_of(self._totals, self._totals.shared)
        if margin and margin.allocated and margin.is_total:
            cell = f"{described(self._book, margin.cells[0])} before fixed costs"
            stated, found = _weighed(margin.income, self._plan), float(self._shop.incomes @ self._amounts)
            incomes.insert(0, Comparison(cell, stated, found, "Check the costs.", self._words))
        # A gross and a net margin may stand side by side, and the plant can only be one of them.
        return ([income for income in incomes if income.agrees] or incomes) + others

    def _comparison(self, place: Place, figures: Vector, advice: str, label: str = "") -> Comparison:
        """Return a total beside the amounts times the plant's figures for one unit."""
        expression = self._totals.expressions[place]
        cell = described(self._book, place, label)
        if expression.constant:
            cell += " without its fixed part"
        found = float(figures @ self._amounts)
        return Comparison(cell, _weighed(expression, self._plan), found, advice, self._words)

    def _revenue(self, place: Place) -> list[Comparison]:
        if self._plant.draft.income_key != PRICE:
            return []
        return [self._comparison(place, self._shop.column("income"), "Check which column is the price.")]

    def _use(self, place: Place) -> list[Comparison]:
        """Return the comparison for a total that is named after a machine or a resource, if it is."""
        if self._plant.draft.has_operations:
            return []
        usage = dict(zip((limit.name for limit in self._shop.limits), self._shop.usage, strict=True))
        found = limit_named(self._totals, place, list(usage))
        if not found:
            return []
        advice = f"Check the column and the unit of {found}."
        tries = [self._comparison(place, usage[found] * factor, advice, found) for factor in UNIT_FACTORS]
        return [next((total for total in tries if total.agrees), tries[0])]


def limit_named(totals: Totals, place: Place, names: Sequence[str]) -> str | None:
    """Return the machine or resource that a total, or the line that it adds up, is named after."""
    limits: Directory[str] = Directory(by_words=True)
    for name in names:
        limits.add(name, [name])
    labels = [label_towards(totals.book, place, direction) for direction in (LEFT, UP)]
    if line := main_line(totals.evaluator.inputs(place)):
        labels.insert(0, label_of_line(totals.book, line))
    for label in labels:
        if not label or is_money(label.heading) or label.heading.has("setup", "wait"):
            continue
        if found := limits.find(label.text):
            return found
    return None
