"""The planner's own plan, read against the finished plant. It asks nothing, and cannot change the plant."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from goalprog.engine.baseline.own_plan import OwnLot, OwnPlan
from goalprog.figures import counted
from goalprog.importing.ledger import Ledger
from goalprog.importing.names import Directory
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.week.clock import cell_readings, time_of_day, weekdays_in
from goalprog.importing.week.own_amounts import Amounts
from goalprog.importing.week.own_plan_rules import OWN_PLAN, names_present_plan
from goalprog.importing.week.packs import pack_in
from goalprog.importing.week.words import says
from goalprog.reading.rough_numbers import size_of
from goalprog.reading.sheet import Cell, few_of
from goalprog.tables.columns import Key
from goalprog.tables.draft import Draft
from goalprog.tables.vocabulary import unmarked

_UNKNOWN = "the plant has no such product"


class _Run(NamedTuple):
    """An amount that a plan has in one cell."""

    product: str
    amount: float
    machine: str
    # Its day, time and number, as far as the plan has them.
    turn: tuple[float, ...]
    order: str


def holds_own_plan(table: Table) -> bool:
    """Return whether a table is a plan of the user's, or has one in a column."""
    return table.kind == OWN_PLAN or bool(table.having(OWN_PLAN))


def own_plan_in(tables: Sequence[Table], draft: Draft, ledger: Ledger) -> OwnPlan | None:
    """Return the first plan in these tables that makes anything. The ledger gets what is left out."""
    candidates = list(filter(holds_own_plan, tables))
    if not candidates:
        return None
    # A plan that is called the present one goes before last week's, or a draft.
    candidates.sort(key=lambda table: not any(says(title.text, "present") for title in table.titles))
    plant = _Names(tables, draft)
    plan = None
    for table in candidates:
        place = _place_of(table, tables)
        if plan:
            ledger.left_out.append(f"{place}: another plan of yours counts instead.")
        elif lots := _lots(list(_runs_in(table, plant, ledger)), plant):
            plan = OwnPlan(lots, place)
            ledger.guesses.append(f"{place} is your own plan, with {counted(len(lots), 'lot')}.")
        else:
            ledger.left_out.append(f"{place}: a plan of your own, but with no amount of any product.")
    return plan


def _place_of(table: Table, tables: Sequence[Table]) -> str:
    if table.kind != OWN_PLAN:
        return table.column_name(table.having(OWN_PLAN)[0])
    if table.source and sum(other.source == table.source for other in tables) == 1:
        return table.source
    return table.name


class _Names:
    """The plant's products, orders and machines, under all the names that the files have for them."""

    def __init__(self, tables: Sequence[Table], draft: Draft) -> None:
        self.products: Directory[str] = Directory()
        for product in draft.products:
            self.products.add(product, [product])
        self.rows = {table: self._learn(table) for table in tables if table.kind == "products"}
        self.machines: Directory[str] = Directory(by_words=True)
        for machine in draft.machines:
            self.machines.add(machine, [machine])

        self.orders: Directory[tuple[str, str, float]] = Directory()
        keys = [Key(kind, "orders") for kind in ("order", "product", "quantity")]
        for order, ordered, quantity in draft.rows_of(keys):
            if isinstance(quantity, float):
                self.orders.add((str(order), str(ordered), quantity), [str(order)])
        # For each product, the machines that can do each of its steps.
        self._steps: dict[object, dict[object, list[object]]] = defaultdict(lambda: defaultdict(list))
        keys = [Key(kind, "operations") for kind in ("product", "step", "machine")]
        for made, step, place in draft.rows_of(keys):
            self._steps[made][step].append(place)
        # Only these machines are worth naming for a lot.
        self.alternatives = {
            machine for product in draft.products for choice in self.choices_of(product) for machine in choice
        }

    def _learn(self, table: Table) -> dict[int, str]:
        """Return the product of each row, and enter its article number."""
        found = {}
        naming = table.having("code") + table.having("product")[:1]
        for row in table.rows("entry"):
            names = [unmarked(text) for column in naming if (text := table.text(row, column))]
            # Products of one name are told apart by their numbers.
            numbered = [f"{names[-1]} ({names[0]})"] if len(names) > 1 else []
            if product := self.products.find(*numbered) or self.products.find(*names):
                self.products.add(product, names[:1])
                found[row] = product
        return found

    def choices_of(self, product: str) -> list[list[object]]:
        """Return the machines of each step at which a product has a choice."""
        return [machines for machines in self._steps[product].values() if len(machines) > 1]


def _runs_in(table: Table, plant: _Names, ledger: Ledger) -> Iterator[_Run]:
    columns = _columns_of_amounts(table, ledger)
    amounts = {column: Amounts(table, column, plant.rows) for column in columns}
    naming = table.having("product", "code")
    left_out: dict[str, list[str]] = defaultdict(list)
    for row in table.rows("entry"):
        names = [unmarked(text) for column in naming if (text := table.text(row, column))]
        order, product, ordered = plant.orders.find(*names) or ("", "", 0.0)
        product = plant.products.find(*names) or product
        run = _Run(product, ordered, _machine_in(table, row, plant), _turn_of(table, row), order)
        if not columns and ordered:
            yield run
        for column in columns:
            amount = amounts[column].of(row, product)
            if amount and not product:
                amount = _UNKNOWN
            if isinstance(amount, str):
                left_out[amount].append(table.label(row) or f"row {table.sheet.row_numbers[row]}")
            elif amount and column.meaning == "amount on machine":
                yield run._replace(amount=amount, machine=plant.machines.find(column.heading.text) or "")
            elif amount and column.meaning == "amount on day":
                yield run._replace(amount=amount, turn=(column.place, *run.turn))
            elif amount:
                yield run._replace(amount=amount)
    for cause, labels in left_out.items():
        ledger.warnings.append(f"Your own plan is without {few_of(list(dict.fromkeys(labels)))}: {cause}.")


def _columns_of_amounts(table: Table, ledger: Ledger) -> list[Column]:
    """Return the columns for each day or machine, or else the one that is most plainly what is planned."""
    if parts := table.having("amount on day", "amount on machine"):
        return parts
    columns = sorted(table.having("amount", OWN_PLAN), key=_plainness, reverse=True)
    for column in columns[1:]:
        ledger.left_out.append(
            f"{table.column_name(column)}: your own plan is taken from {columns[0].title}."
        )
    return columns[:1]


def _plainness(column: Column) -> tuple[bool, ...]:
    heading = column.heading
    return (
        column.is_chosen,
        names_present_plan(heading),
        not (pack_in(heading.text) or says(heading.text, "delivered", "ordered")),
        heading.has("decision"),
        heading.has("quantity") or bool(heading.unit),
    )


def _machine_in(table: Table, row: int, plant: _Names) -> str:
    for column in table.having("station"):
        text = table.text(row, column)
        # Below "Line", a 2 is Line 2.
        found = plant.machines.find(text, f"{column.heading.text} {text}") or plant.machines.resembling(text)
        if text and found:
            return found
    return ""


def _turn_of(table: Table, row: int) -> tuple[float, ...]:
    cells = table.sheet.rows[row]
    starts = [column for column in table.having("start") if not says(column.heading.text, "end")]
    moments = [_moment(cells[column.place]) for column in starts]
    numbers = [size_of(cells[column.place]) for column in table.having("sequence")]
    return tuple(number for number in (*moments, *numbers) if number is not None)


def _moment(cell: Cell) -> float | None:
    """Return a number that rises with a date, a weekday or a time of day."""
    if readings := cell_readings(cell):
        return (readings[0] - readings[0].min).total_seconds()
    day, _, time = str(cell).partition(" ")
    if weekdays := weekdays_in(day):
        return weekdays[0] + (time_of_day(time) or 0) / (24 * 60)
    return time_of_day(cell)


def _lots(runs: Sequence[_Run], plant: _Names) -> tuple[OwnLot, ...]:
    runs = _at_one_step(runs, plant)
    turns = sorted({run.turn for run in runs if run.turn})
    sequence = {turn: float(place) for place, turn in enumerate(turns, start=1)}
    lots = []
    for run in runs:
        machine = run.machine if run.machine in plant.alternatives else ""
        lots.append(OwnLot(run.product, run.amount, sequence.get(run.turn), machine, run.order))
    return tuple(lots)


def _at_one_step(runs: Sequence[_Run], plant: _Names) -> list[_Run]:
    """Return each product's runs at just one step, since a plan may list a lot again for each machine."""
    visited: dict[str, list[str]] = defaultdict(list)
    for run in runs:
        if run.machine:
            visited[run.product].append(run.machine)
    counted_at: dict[str, Sequence[object]] = {}
    for product, machines in visited.items():
        choices = [choice for choice in plant.choices_of(product) if not set(choice).isdisjoint(machines)]
        counted_at[product] = next(iter(choices), machines[:1])
    return [run for run in runs if not run.machine or run.machine in counted_at[run.product]]
