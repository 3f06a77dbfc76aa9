"""All that a real week adds to the import: kinds of table, columns of the other kinds, and steps."""

from goalprog.importing.week.arrivals import wait_for_arrivals
from goalprog.importing.week.calendar import write_calendar
from goalprog.importing.week.calendar_rules import SHIFT_TABLE
from goalprog.importing.week.changeover_rules import CHANGEOVER_TABLE
from goalprog.importing.week.changeovers import write_changeovers
from goalprog.importing.week.downtime import write_downtime
from goalprog.importing.week.downtime_rules import DOWNTIME_TABLE
from goalprog.importing.week.due_dates import write_due_dates
from goalprog.importing.week.further_columns import MEANINGS, RULES, TEXTS
from goalprog.importing.week.late_costs import write_late_costs
from goalprog.importing.week.machines import name_as_listed
from goalprog.importing.week.named_machines import read_named_machines
from goalprog.importing.week.operations import write_operations
from goalprog.importing.week.order_money import write_prices
from goalprog.importing.week.order_rules import DELIVERY_LOG, EXCHANGE_RATES, ORDER_BOOK, ORDER_DETAILS
from goalprog.importing.week.orders import read_orders, write_orders
from goalprog.importing.week.overload import settle_overload
from goalprog.importing.week.own_plan_rules import PLANNERS_PLAN
from goalprog.importing.week.price_checks import settle_losses
from goalprog.importing.week.progress import leave_out_finished_steps
from goalprog.importing.week.routings import (
    add_alternatives,
    join_like_operations,
    keep_one_version,
    make_outside_steps_waits,
)
from goalprog.importing.week.speeds import apply_efficiencies
from goalprog.importing.week.splitting import settle_splitting
from goalprog.importing.week.time_bases import read_time_bases
from goalprog.importing.week.unit_sizes import CONVERSIONS
from goalprog.importing.week.unmodelled import name_operators, settle_deliveries
from goalprog.importing.week.waits import settle_waits
from goalprog.importing.week.work_centres import count_members, place_queues

__all__ = ["EARLY_STEPS", "KINDS", "LAST_STEPS", "MEANINGS", "RULES", "TEXTS"]

KINDS = (
    ORDER_BOOK,
    ORDER_DETAILS,
    DELIVERY_LOG,
    EXCHANGE_RATES,
    CONVERSIONS,
    PLANNERS_PLAN,
    CHANGEOVER_TABLE,
    SHIFT_TABLE,
    DOWNTIME_TABLE,
)
EARLY_STEPS = (
    keep_one_version,
    read_orders,
    read_time_bases,
    join_like_operations,
    read_named_machines,
    add_alternatives,
    place_queues,
    make_outside_steps_waits,
    name_as_listed,
    count_members,
)
# Dates need the calendar, and a penalty for each day needs the dates and the prices.
LAST_STEPS = (
    write_operations,
    apply_efficiencies,
    write_changeovers,
    write_orders,
    write_prices,
    settle_losses,
    write_calendar,
    write_downtime,
    write_due_dates,
    wait_for_arrivals,
    write_late_costs,
    settle_overload,
    settle_splitting,
    settle_waits,
    settle_deliveries,
    name_operators,
    leave_out_finished_steps,
)
