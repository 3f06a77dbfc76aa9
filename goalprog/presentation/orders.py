"""What becomes of the order book in a plan: who is late, and which quotes are taken."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from goalprog.dates.typed import moment_name
from goalprog.engine.plan import Plan
from goalprog.engine.plan_times import OperationTimes, finish_date, operation_times
from goalprog.figures import counted, plain
from goalprog.presentation.features import has_due_dates
from goalprog.presentation.text_table import TextTable, rows_from_columns
from goalprog.tables.units import TIME_UNITS, Units
from models.detailed.figures import FIRST_TOTAL, FigurePlaces
from models.errors import listed
from models.plan import Candidate
from models.plant.orders import Order
from models.plant.shop import Shop
from models.tolerances import NOTICEABLE, UNSETTLED_GAP

# The significant digits of an amount to make or to fetch.
AMOUNT_DIGITS = 5
MOST_ORDERS_NAMED = 5
# The columns of an order table that hold words, and come before its figures.
WORD_HEADINGS = ("Order", "Customer", "Product", "Status")


class PlannedOrder(NamedTuple):
    """An order, and what a plan does with it. Its times are working times."""

    order: Order
    # None for a declined quote.
    ready: float | None
    late: float
    # The times of its last step, if a wait follows that passes by the clock.
    last_wait: OperationTimes | None = None

    @property
    def is_accepted(self) -> bool:
        """Whether it is made."""
        return self.ready is not None

    @property
    def status(self) -> str:
        """A word or two for a table, such as "On time" or "Quote declined"."""
        if not self.is_accepted:
            return "Quote declined"
        if not self.order.is_firm:
            return "Quote taken, late" if self.late else "Quote taken"
        if self.late:
            return "Late"
        return "On time" if math.isfinite(self.order.due) else "Made"

    @property
    def late_cost(self) -> float:
        """What its lateness takes off the income."""
        return (self.order.late_cost or 0.0) * self.late

    @property
    def ready_rank(self) -> tuple[float, float]:
        """A key by which orders sort as they become ready, also within the same closed hours."""
        by_clock = self.last_wait and self.last_wait.ready_by_clock
        return self.ready or 0.0, by_clock or 0.0

    def ready_at(self, units: Units) -> datetime | None:
        """Return the date at which it is ready, which may be in closed hours, if it is made and has one."""
        if self.last_wait:
            return self.last_wait.ready_at(units)
        return None if self.ready is None else units.moment(self.ready)

    def ready_words(self, units: Units) -> str:
        """Return when it is ready, or "" for a declined quote."""
        ready_at = self.ready_at(units)
        if units.calendar and ready_at:
            return moment_name(ready_at, units.calendar.start.year)
        return "" if self.ready is None else units.duration(self.ready)

    def due_at(self, units: Units) -> datetime | None:
        """Return the due date in the calendar, if there are both."""
        # Its working time would turn a due date that is past, or in closed hours, into another one.
        if units.calendar and self.order.typed_due:
            return units.calendar.end_of(self.order.typed_due)
        return units.moment(self.order.due)

    def due_words(self, units: Units) -> str:
        """Return when it is due, or "" if it has no due date."""
        due_at = self.due_at(units)
        if units.calendar and due_at:
            return moment_name(due_at, units.calendar.start.year)
        return units.duration(self.order.due) if math.isfinite(self.order.due) else ""


def planned_orders(shop: Shop, plan: Plan) -> list[PlannedOrder]:
    """Return every order with its result, in the order book's order."""
    last_waits = _last_waits(shop, plan)
    return [
        PlannedOrder(order, result.ready, result.late or 0.0, last_waits.get(order.name))
        for order, result in zip(shop.orders, plan.orders, strict=True)
    ]


def _last_waits(shop: Shop, plan: Plan) -> dict[str, OperationTimes]:
    """Return the times of each lot's last step by the lot's name, where a wait by the clock follows it."""
    if not (shop.orders and shop.hours.waits_by_clock):
        return {}
    in_order = sorted(plan.schedule, key=lambda operation: (operation.end, operation.step))
    last_steps = {operation.lot: operation for operation in in_order}
    all_times = operation_times(shop, replace(plan, schedule=tuple(last_steps.values())))
    return {
        lot: times
        for lot, times in zip(last_steps, all_times, strict=True)
        if times.ready_by_clock is not None
    }


def by_urgency(orders: Sequence[PlannedOrder]) -> list[PlannedOrder]:
    """Return the late orders, the latest first, then the others by due date, and then the declined quotes."""
    return sorted(orders, key=lambda planned: (not planned.is_accepted, -planned.late, planned.order.due))


def is_less_late(lateness: float, other: float) -> bool:
    """Return whether one total lateness is noticeably less than another."""
    return other - lateness > NOTICEABLE * other


def is_only_lateness_open(gap: float, lateness: float) -> bool:
    """Return whether a gap only marks that the least lateness is not proven, and so is no figure to show."""
    return lateness > 0 and gap == UNSETTLED_GAP


# In words


def promise_sentence(shop: Shop, plan: Plan, units: Units) -> str:
    """Return the sentence that leads an answer, such as "All 8 orders are on time."

    It is "" if no order that is made has a due date.
    """
    accepted = [
        (planned.order, planned.late) for planned in planned_orders(shop, plan) if planned.is_accepted
    ]
    return lateness_sentence(accepted, plan.status == "optimal", units)


def led_by_promises(sentence: str, shop: Shop, plan: Plan, units: Units) -> str:
    """Return a sentence about a plan, between those on its promises and its last wait if it has them."""
    sentences = promise_sentence(shop, plan, units), sentence, resting_sentence(shop, plan, units)
    return " ".join(filter(None, sentences))


def resting_sentence(shop: Shop, plan: Plan, units: Units) -> str:
    """Return until when the last lot rests, if that is in the closed hours after the plan's makespan."""
    finish = finish_date(shop, plan, units)
    if not (units.calendar and finish) or finish == units.moment(plan.makespan):
        return ""
    return f"The last lot rests into closed hours, until {moment_name(finish, units.calendar.start.year)}."


def accepted_in(shop: Shop, candidate: Candidate) -> list[tuple[Order, float]] | None:
    """Return the orders that a frontier's plan makes, each with its lateness, or None if it does not say."""
    detail, configuration = candidate.detail, candidate.configuration
    if not (shop.orders and detail and len(detail.totals) and configuration and configuration.lot_names):
        return None
    amounts = dict(zip(configuration.lot_names, detail.lot_amounts.tolist(), strict=True))
    places = FigurePlaces.of(shop)
    lateness = detail.totals[places.orders - FIRST_TOTAL : places.all_orders - FIRST_TOTAL].tolist()
    return [
        (order, late) for order, late in zip(shop.orders, lateness, strict=True) if amounts.get(order.name)
    ]


def preview_promise_sentence(shop: Shop, candidate: Candidate, is_proven: bool, units: Units) -> str:
    """Return `promise_sentence` for a plan of the frontier, which has no schedule yet."""
    accepted = accepted_in(shop, candidate)
    if accepted is not None:
        return lateness_sentence(accepted, is_proven, units)
    if candidate.lateness:
        return f"Promises are missed by {units.delay(candidate.lateness)} in all, {least_words(is_proven)}."
    return ""


def lateness_sentence(accepted: Sequence[tuple[Order, float]], is_proven: bool, units: Units) -> str:
    """Return `promise_sentence` for these orders, each with how late it is."""
    if not any(math.isfinite(order.due) for order, _ in accepted):
        return ""
    late_count = sum(late > 0 for _, late in accepted)
    if not late_count:
        return f"{_all_orders_are(len(accepted))} on time."

    if late_count == len(accepted):
        tally = f"{_all_orders_are(late_count)} late"
    else:
        tally = f"{late_count:,} of {len(accepted):,} orders {'is' if late_count == 1 else 'are'} late"
    missed_promises = [late for order, late in accepted if late > 0 and order.is_promise]
    if not missed_promises:
        return f"{tally}, at a late cost."

    in_all = " in all" if len(missed_promises) > 1 else ""
    miss = f"by {units.delay(sum(missed_promises))}{in_all}, {least_words(is_proven)}"
    if len(missed_promises) == late_count:
        return f"{tally}, {miss}."
    promises = "One promise is" if len(missed_promises) == 1 else f"{len(missed_promises):,} promises are"
    return f"{tally}. {promises} missed {miss}."


def least_words(is_proven: bool) -> str:
    """Return the words that say whether some plan might be less late on its promises."""
    return "which is the least possible" if is_proven else "which is the least found"


def _all_orders_are(count: int) -> str:
    return {1: "The order is", 2: "Both orders are"}.get(count, f"All {count:,} orders are")


def order_book_sentences(shop: Shop, plan: Plan, units: Units) -> list[str]:
    """Return how many quotes are taken and what the late costs come to, as far as there are any."""
    orders = planned_orders(shop, plan)
    sentences = []
    quotes = [planned for planned in orders if not planned.order.is_firm]
    if quotes:
        sentences.append(_quotes_sentence(sum(quote.is_accepted for quote in quotes), len(quotes)))
    late_costs = sum(planned.late_cost for planned in orders)
    if late_costs:
        sentences.append(f"Late costs take {units.money(late_costs)} off the income.")
    return sentences


def _quotes_sentence(taken: int, quote_count: int) -> str:
    if quote_count == 1:
        return "The quote is taken." if taken else "The quote is declined."
    if taken in (0, quote_count):
        every = "Both" if quote_count == 2 else f"All {quote_count:,}"
        return f"{every} quotes are {'taken' if taken else 'declined'}."
    return f"{taken:,} of {quote_count:,} quotes {'is' if taken == 1 else 'are'} taken."


def order_tallies(shop: Shop, plan: Plan) -> list[str]:
    """Return a few words each on the late orders and the quotes, by which plans can be compared."""
    orders = planned_orders(shop, plan)
    tallies = []
    if has_due_dates(shop):
        late_count = sum(planned.late > 0 for planned in orders)
        tallies.append(f"{counted(late_count, 'order')} late" if late_count else "none late")
    if not all(order.is_firm for order in shop.orders):
        taken = sum(planned.is_accepted and not planned.order.is_firm for planned in orders)
        tallies.append(f"{counted(taken, 'quote')} taken")
    return tallies


def order_names_words(shop: Shop, plan: Plan) -> str:
    """Return which orders are late and which quotes are taken and declined, by name."""
    orders = by_urgency(planned_orders(shop, plan))
    quotes = [planned for planned in orders if not planned.order.is_firm]
    groups = {
        "Late:": [planned for planned in orders if planned.late],
        "Takes": [quote for quote in quotes if quote.is_accepted],
        "Declines": [quote for quote in quotes if not quote.is_accepted],
    }
    return " ".join(
        f"{opening} {listed([planned.order.name for planned in group], MOST_ORDERS_NAMED)}."
        for opening, group in groups.items()
        if group
    )


# As a table


def order_words(orders: Sequence[PlannedOrder]) -> dict[str, list[str]]:
    """Return the columns of `WORD_HEADINGS`. That of the customers is left out if none is named."""
    columns = {
        "Order": [planned.order.name for planned in orders],
        "Customer": [planned.order.customer for planned in orders],
        "Product": [planned.order.product for planned in orders],
        "Status": [planned.status for planned in orders],
    }
    return _filled(columns)


def orders_text(orders: Sequence[PlannedOrder], units: Units, leaving_out: Sequence[str] = ()) -> TextTable:
    """Return a row of text for each order, without the columns that would be empty."""
    # An order that is ready a night after its due date may be only minutes late.
    late_heading = "Late by (working time)" if units.in_working_time else "Late by"
    columns = order_words(orders) | {
        "Quantity": [plain(planned.order.quantity, AMOUNT_DIGITS) for planned in orders],
        "Due": [planned.due_words(units) for planned in orders],
        "Ready": [planned.ready_words(units) for planned in orders],
        late_heading: [units.delay(planned.late) if planned.late else "" for planned in orders],
        "Late cost": [units.money(planned.late_cost) if planned.late_cost else "" for planned in orders],
    }
    for heading in ("Due", "Ready", late_heading):
        columns[heading] = [time_cell(words, units) for words in columns[heading]]
    columns = _filled({heading: cells for heading, cells in columns.items() if heading not in leaving_out})
    return list(columns), rows_from_columns(columns)


def time_cell(words: str, units: Units) -> str:
    """Return a date or a duration for a table. A unit without a name would only fill every row."""
    return words.partition(" ")[0] if units.time == TIME_UNITS[0] else words


def word_column_count(headings: Sequence[str]) -> int:
    """Return how many of an order table's columns hold words."""
    return sum(heading in WORD_HEADINGS for heading in headings)


def _filled(columns: dict[str, list[str]]) -> dict[str, list[str]]:
    return {heading: cells for heading, cells in columns.items() if any(cells)}
