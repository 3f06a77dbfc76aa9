"""What may hold a plan back: its critical path, and the limits in which nothing more fits."""

import math
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from goalprog.engine.closed_time import MachineHours, MachineKey, machine_hours, open_times
from goalprog.engine.goals.closest import Answer
from goalprog.engine.plan import Plan
from goalprog.engine.plan_figures import figures_of
from goalprog.figures import decimals, tidy
from goalprog.project import Change, Project
from goalprog.whatif.changes import SATURDAY, can_add_saturday, dropping, is_clear
from goalprog.whatif.hour_edits import saturday_comes_in_time
from goalprog.whatif.lateness import late_orders, lateness_change, longest_queues
from goalprog.whatif.order_edits import delays_needed
from goalprog.whatif.order_needs import OrderNeeds
from goalprog.whatif.past import begun_lots
from goalprog.whatif.quotes import as_firm, declined_in
from models.detailed.lots import rounded_up
from models.plan import ScheduledOperation
from models.plant.hours import Hours
from models.plant.shop import Shop, Vector
from models.shop_types import ShopType
from models.tolerances import CHECK_TOLERANCE, FLOAT_ERROR, ROUNDING_ERROR

# Every bottleneck is eased by the same percentage, so that the gains can be compared, unless one step
# of a product needs more.
RELIEF_PERCENT = 10.0
# How many bottlenecks of each kind are tried.
MOST_MACHINES_TRIED = 2
MOST_LIMITS_TRIED = 3
MOST_DEMANDS_TRIED = 2
MOST_DEMANDS_WHEN_SOLD_OUT = 4
MOST_RELIEFS_SUGGESTED = 5
# A limit of which more than this share is used may be what keeps a whole lot out.
NEARLY_USED_UP = 0.95
_DECIMALS_OF_RANK = 6
_DIGITS_OF_A_STEP = 3


@dataclass(frozen=True)
class Tightness:
    """Which constraints leave no room for more in a plan."""

    # For the deadline.
    time: bool
    # For each of the shop's limits.
    limits: list[bool]
    # For each product's demand.
    demands: list[bool]


def judged_makespan(plan: Plan) -> float:
    """Return the makespan that is held against the target, which with a confidence is the safe one."""
    if isinstance(plan, Answer) and plan.safe_makespan is not None:
        return plan.safe_makespan
    return plan.makespan


def critical_shares(shop: Shop, plan: Plan) -> dict[str, float]:
    """Return each machine's share of the work on the critical path, with the largest first."""
    work: dict[str, float] = defaultdict(float)
    machines = machine_hours(shop)
    for operation in _critical_path(plan, machines):
        machine = machines[operation.machine, operation.unit]
        work[operation.machine] += machine.open_time(operation.start, operation.end)
    total_work = sum(work.values())
    busiest_first = sorted(work, key=lambda machine: -work[machine])
    return {machine: work[machine] / total_work for machine in busiest_first}


def _critical_path(plan: Plan, machines: dict[MachineKey, MachineHours]) -> list[ScheduledOperation]:
    """Return the chain of operations that ends last, from its end back to its start."""
    predecessors = _predecessors(plan)
    path = []
    operation = max(plan.schedule, key=lambda operation: operation.end, default=None)
    while operation is not None:
        path.append(operation)
        hours = machines[operation.machine, operation.unit].hours
        operation = _waited_for(operation, predecessors[operation], hours, plan.makespan)
    return path


def _predecessors(plan: Plan) -> dict[ScheduledOperation, list[ScheduledOperation]]:
    """Return, for each operation, the one before it on its machine and then the one before it in its lot."""
    predecessors: dict[ScheduledOperation, list[ScheduledOperation]] = {}
    last_on_machine: dict[tuple[str, int], ScheduledOperation] = {}
    last_of_lot: dict[tuple[str, str], ScheduledOperation] = {}
    for operation in sorted(plan.schedule, key=lambda operation: (operation.start, operation.end)):
        machine = (operation.machine, operation.unit)
        previous = (last_on_machine.get(machine), last_of_lot.get(_lot_of(operation)))
        predecessors[operation] = [earlier for earlier in previous if earlier is not None]
        last_on_machine[machine] = operation
        last_of_lot[_lot_of(operation)] = operation
    return predecessors


def _lot_of(operation: ScheduledOperation) -> tuple[str, str]:
    return operation.product, operation.lot


def _waited_for(
    operation: ScheduledOperation, predecessors: list[ScheduledOperation], hours: Hours, makespan: float
) -> ScheduledOperation | None:
    """Return the predecessor that kept the operation from starting sooner, if any did."""
    for predecessor in predecessors:
        is_same_lot = _lot_of(predecessor) == _lot_of(operation)
        free_at = hours.opening(hours.after(predecessor.end, 0.0 if is_same_lot else operation.changeover))
        if abs(operation.start - free_at) <= CHECK_TOLERANCE * makespan:
            return predecessor
    # An operation that did not follow its machine's last lot at once has waited for its own lot.
    for predecessor in predecessors:
        if _lot_of(predecessor) == _lot_of(operation):
            return predecessor
    return None


def tightness(run: ShopType, plan: Plan, within: float) -> Tightness:
    """Return which of the deadline `within`, the shop's limits and the demands bind in the plan.

    With steps, a limit binds when no step of a product that is wanted fits into what is left. In a
    detailed plant that depends on the sequence, so there a limit binds only when it is used up.
    """
    shop = run.shop
    figures = figures_of(shop, plan)
    one_step_more = figures.free + run.steps * (1 - ROUNDING_ERROR)
    is_at_maximum = one_step_more > shop.maximums * (1 - ROUNDING_ERROR)
    is_profitable = shop.incomes > 0
    is_wanted = is_profitable & ~is_at_maximum & (not shop.is_detailed)

    def binds(used: float, limit: float, use_per_unit: Vector) -> bool:
        use_per_step = (use_per_unit * run.steps)[is_wanted & (use_per_unit > 0)]
        smallest_step = use_per_step.min() if len(use_per_step) else 0
        room_needed = max(CHECK_TOLERANCE * abs(limit), smallest_step)
        return bool(limit - used < room_needed + FLOAT_ERROR)

    binding_limits = [
        bool(np.isfinite(available)) and binds(used, available, use_per_unit)
        for used, available, use_per_unit in zip(figures.totals, shop.available, shop.usage, strict=True)
    ]
    return Tightness(
        time=binds(judged_makespan(plan), within, shop.longest_times),
        limits=binding_limits,
        demands=(is_at_maximum & is_profitable).tolist(),
    )


def time_to_spare(project: Project, plan: Plan) -> float | None:
    """Return what a plan that makes all that is wanted leaves of the makespan target, or else None."""
    assert project.targets
    shop, target = project.shop, project.targets.makespan
    if not project.units.has_money or any(result.late or not result.accepted for result in plan.orders):
        return None
    is_sold_out = np.array(tightness(project.run, plan, target).demands)
    spare = target - judged_makespan(plan)
    if spare < -CHECK_TOLERANCE * target or (~is_sold_out & (shop.incomes > 0)).any():
        return None
    return spare if project.units.has_times and spare > CHECK_TOLERANCE * target else 0.0


def reliefs(project: Project, plan: Plan, fixed: Collection[str] = ()) -> list[Change]:
    """Return a change for each likely bottleneck, which eases it by `RELIEF_PERCENT`, or by one step.

    `plan` must be the one that earns the most within the makespan target. The demand for the `fixed`
    products is left as it is.
    """
    assert project.targets
    shop, run = project.shop, project.run
    figures = figures_of(shop, plan)
    makespan = judged_makespan(plan)
    within = makespan if project.targets.wants_soonest else project.targets.makespan
    tight = tightness(run, plan, within)
    is_wanted = (shop.incomes > 0) & ~np.array(tight.demands)
    next_steps = np.where(figures.free > 0, run.steps, np.maximum(run.steps, shop.min_lots))

    def relief(kind: str, name: str, limit: float, used: float, use_per_unit: Vector) -> Change:
        use_per_step = (use_per_unit * next_steps)[is_wanted & (use_per_unit > 0)]
        return _relief(kind, name, limit, used + min(use_per_step, default=0.0) - limit)

    changes = []
    if not project.targets.wants_soonest:
        changes.append(relief("makespan-target", "", within, min(within, makespan), shop.longest_times))
    changes += [Change("speed", machine, "%", RELIEF_PERCENT) for machine in _busiest_machines(shop, plan)]
    for limit in _scarce_limits(project, plan, tight)[:MOST_LIMITS_TRIED]:
        # The shop lists its machines' limits before its resources'.
        kind = "time" if limit < len(shop.machines) else "use"
        available, used = shop.available.item(limit), figures.totals.item(limit)
        changes.append(relief(kind, shop.limits[limit].name, available, used, shop.usage[limit]))

    is_free = np.array([name not in fixed for name in shop.names])
    sold_out_incomes = np.where(tight.demands & is_free, shop.incomes * figures.free, 0)
    most_demands = MOST_DEMANDS_TRIED if is_wanted.any() else MOST_DEMANDS_WHEN_SOLD_OUT
    for product in np.argsort(-sold_out_incomes)[:most_demands].tolist():
        if sold_out_incomes[product] > 0:
            demand = shop.maximums.item(product)
            lacking = figures.free.item(product) + run.steps.item(product) - demand
            changes.append(_relief("max", shop.names[product], demand, lacking))
    if any(operation.changeover for operation in plan.schedule):
        changes.append(Change("changeovers", "", "%", -RELIEF_PERCENT))
    return changes


def _relief(kind: str, name: str, limit: float, lacking: float) -> Change:
    """Return the usual rise of a limit, or what it lacks for one more step if that is more."""
    if lacking <= abs(limit) * RELIEF_PERCENT / 100 * (1 + ROUNDING_ERROR):
        return Change(kind, name, "%", RELIEF_PERCENT)
    last_digit = 10.0 ** -decimals(lacking, _DIGITS_OF_A_STEP)
    return Change(kind, name, "+", rounded_up(float(lacking), last_digit))


def overrun_change(best: Answer, eased: Answer) -> float:
    """Return how much later the eased plan ends, where that is clear and one of the two misses its deadline.

    Orders that must be made can leave no plan within the deadline, and then the end matters before income.
    """
    delay = judged_makespan(eased) - judged_makespan(best)
    overrun = eased.makespan_overrun if delay > 0 else best.makespan_overrun
    return delay if overrun and is_clear(delay, best.makespan, best.gap, eased.gap) else 0.0


def relief_rank(best: Answer, eased: Answer) -> tuple[float, ...]:
    """Return a key by which the eased plans sort best first: by lateness, then overrun, then income."""
    # Plans that earn the same, but for rounding error, keep their order.
    income = round(eased.income / (abs(best.income) or 1), _DECIMALS_OF_RANK)
    return lateness_change(best, eased), overrun_change(best, eased), -income


def _busiest_machines(shop: Shop, plan: Plan) -> list[str]:
    """Return the machines of the critical path, and before them those that may make orders late."""
    critical = list(critical_shares(shop, plan))
    late = late_orders(shop, plan)
    if not late:
        return critical[:MOST_MACHINES_TRIED]
    # Orders may queue at an early machine only because a later one could not take them anyway.
    open_time = np.array(open_times(shop, plan.makespan))
    loads = figures_of(shop, plan).totals[: len(shop.machines)] / np.where(open_time > 0, open_time, 1)
    most_loaded = [shop.machines[station].name for station in np.argsort(-loads) if loads[station] > 0]
    rankings = (most_loaded, longest_queues(late), critical)
    return list(dict.fromkeys(machine for ranking in rankings for machine in ranking[:MOST_MACHINES_TRIED]))


def _scarce_limits(project: Project, plan: Plan, tight: Tightness) -> list[int]:
    """Return the indices of the limits that bind, are nearly used up or keep a quote out.

    The most used comes first.
    """
    shop = project.shop
    available = shop.available
    totals = figures_of(shop, plan).totals
    keeps_quote_out = np.zeros(len(totals), dtype=bool)
    needs = OrderNeeds(shop)
    for quote in declined_in(shop, plan, math.inf):
        keeps_quote_out |= totals + quote.order.quantity * needs.least_use(quote.order.product) > available
    used_shares = np.divide(totals, available, out=np.zeros(len(totals)), where=available > 0)
    scarce = []
    for limit in np.argsort(-used_shares).tolist():
        used_share = used_shares[limit]
        is_used_up = used_share != 0 and (tight.limits[limit] or used_share > NEARLY_USED_UP)
        if is_used_up or keeps_quote_out[limit]:
            scarce.append(limit)
    return scarce


def suggestions(project: Project, plan: Plan) -> list[Change]:
    """Return the what-ifs to offer for this plan: other orders, more capacity, and a fall in income."""
    shop = project.shop
    more_capacity = [change for change in reliefs(project, plan) if change.kind != "max"]
    changes = _order_suggestions(project, plan) + more_capacity[:MOST_RELIEFS_SUGGESTED]

    busiest_machine = next(iter(_busiest_machines(shop, plan)), "")
    # A job shop with one sequence has one machine at each station.
    if busiest_machine and project.shop_type != "job-common":
        changes.append(Change("machines", busiest_machine, "+", 1.0))
    if shop.machines and can_add_saturday(project.units):
        dates = [late.order.due for late in late_orders(shop, plan)]
        if not project.deadline:
            dates.append(plan.makespan)
        if saturday_comes_in_time(project, dates):
            changes.append(SATURDAY)

    # A product's price says nothing about the orders that have their own.
    if project.units.has_money and all(order.price is None for order in shop.orders):
        best_product = shop.names[int((shop.incomes * plan.amounts).argmax())]
        changes.append(Change(project.draft.income_key.kind, best_product, "%", -RELIEF_PERCENT))
    return changes


def _order_suggestions(project: Project, plan: Plan) -> list[Change]:
    """Return another date for the latest order, the plan without it, and the largest quote that may fit."""
    shop = project.shop
    changes = []
    for late in late_orders(shop, plan)[:1]:
        name = late.order.name
        new_due = float(math.ceil(tidy(late.order.due + delays_needed(project, plan)[name])))
        changes.append(Change("due", name, "=", new_due))
        if name not in begun_lots(project):
            changes.append(dropping(name))
    quotes = [quote.order for quote in declined_in(shop, plan, math.inf) if not quote.is_ruled_out]
    return changes + [as_firm(quote) for quote in quotes[:1]]
