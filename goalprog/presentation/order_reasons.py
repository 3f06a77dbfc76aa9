"""Why an order is late, and why a quote is declined. Each sentence says only what is shown or proven."""

from goalprog.dates.typed import moment_name
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.targets import Targets
from goalprog.figures import plain
from goalprog.presentation.what_if import MOST_ORDERS_NAMED, effects_of
from goalprog.tables.stated_units import machine_label
from goalprog.tables.units import Units
from goalprog.whatif.changes import is_clear
from goalprog.whatif.lateness import LateOrder, Past, Queue, Standstill, lateness_change
from goalprog.whatif.quotes import DeclinedQuote, Obstacle
from models.errors import listed
from models.plant.orders import Order
from models.plant.shop import Shop
from models.tolerances import CHECK_TOLERANCE

MOST_QUEUES_NAMED = 2
MOST_STANDSTILLS_NAMED = 3


def late_headline(late: LateOrder, units: Units) -> str:
    """Return how late an order is, such as "A2 is 3 h late"."""
    words = f"{late.order.name} is {units.delay(late.late)} late"
    if late.order.late_cost:
        return f"{words}, which costs {units.money(late.order.late_cost * late.late)}"
    return words


def late_reason(late: LateOrder, units: Units) -> str:
    """Return what makes an order late: its own work, the past, and the machines that are busy or closed."""
    sentences = []
    by_the_clock = _closed_hours_sentence(late, units)
    allowed = _time_allowed_words(late.order, units)
    if late.is_hopeless:
        least_work = units.duration(late.least_work)
        sentences.append(f"No plan has it on time: its own work takes at least {least_work}, and {allowed}.")
    elif late.is_out_of_reach:
        sentences.append(
            f"No plan has it on time: at best it is ready {units.within(late.soonest_ready, 'in')}."
        )
    elif late.own_work > late.time_allowed or not (late.time_lost or by_the_clock):
        sentences.append(f"Its own work takes {units.duration(late.own_work)} in this plan, and {allowed}.")
    if late.past:
        sentences += _past_sentences(late.past, units)
    if late.standstills:
        sentences.append(_standstill_sentence(late.standstills, units))

    waits = [_queue_words(queue, late.order, units) for queue in late.queues[:MOST_QUEUES_NAMED]]
    others = late.queues[MOST_QUEUES_NAMED:]
    if others:
        waits.append(f"{units.duration(sum(queue.length for queue in others))} for other machines")
    if waits:
        subject = "It also waits" if sentences else "It waits"
        sentences.append(f"{subject} {'; '.join(waits)}.")
    return " ".join([*sentences, by_the_clock]).strip()


def _past_sentences(past: Past, units: Units) -> list[str]:
    """Return what had happened to an order before its plan was updated."""
    waited = units.duration(past.waited)
    if past.has_begun_all:
        sentences = ["All its steps had begun, so they stay as they are."]
        if past.waited:
            sentences.append(f"It had waited {waited} for them to start.")
        return sentences
    sentences = []
    if past.waited:
        now = units.when(past.now, is_start=True)
        sentences.append(f"Nothing new starts before now ({now}), and by then it has waited {waited}.")
    sentences += [
        f"Its step on {machine_label(operation.machine)} had begun, and ends {_at(operation.end, units)}."
        for operation in past.begun
        if operation.end > past.now
    ]
    return sentences


def _at(time: float, units: Units) -> str:
    return f"{'on' if units.moment(time) else 'at'} {units.when(time)}"


def _standstill_sentence(standstills: list[Standstill], units: Units) -> str:
    """Return a sentence such as "It loses 16 h while Mill is down and 8 h while Weld has no shift."."""
    losses = []
    for machine, is_downtime, length in standstills[:MOST_STANDSTILLS_NAMED]:
        cause = "is down" if is_downtime else "has no shift"
        losses.append(f"{units.duration(length)} while {machine_label(machine)} {cause}")
    others = standstills[MOST_STANDSTILLS_NAMED:]
    if others:
        losses.append(f"{units.duration(sum(other.length for other in others))} at other closed machines")
    return f"It loses {listed(losses)}."


def _closed_hours_sentence(late: LateOrder, units: Units) -> str:
    """Return when the order's last wait ends if the plant is closed then, since lateness leaves that out."""
    ready_at = late.last_times and late.last_times.ready_at(units)
    if not (units.calendar and ready_at) or ready_at == units.moment(late.ready):
        return ""
    until = moment_name(ready_at, units.calendar.start.year)
    if late.ready > late.order.due * (1 + CHECK_TOLERANCE):
        return f"It rests into closed hours, until {until}."
    return f"It rests into closed hours, until {until}, and a due date is kept or missed by the clock."


def _time_allowed_words(order: Order, units: Units) -> str:
    """Return a clause on how long an order has."""
    if order.due <= 0:
        return "it is due before work starts"
    allowed = units.duration(order.due - order.release)
    if order.release > 0:
        return f"it is due {allowed} after its release"
    return f"it is due {allowed} after the start"


def _queue_words(queue: Queue, order: Order, units: Units) -> str:
    """Return words such as "3 h for Saw, behind A1, A2 and 40 min of changeovers"."""
    words = f"{units.duration(queue.length)} for {machine_label(queue.machine)}"
    lots = list(dict.fromkeys(operation.lot for operation in queue.ahead if operation.lot != order.name))
    if not lots:
        return f"{words} to be changed over"
    names = [f"{lot} (begun)" if lot in queue.begun else lot for lot in lots]
    words += f", behind {listed(names, MOST_ORDERS_NAMED)}"
    if queue.changeovers > 0:
        words += f", with {units.duration(queue.changeovers)} of changeovers"
    return words


def obstacle_reason(quote: DeclinedQuote, obstacle: Obstacle, shop: Shop, units: Units) -> str:
    """Return why a quote is declined, where the tables alone prove it."""
    match obstacle.kind:
        case "limit":
            name = shop.limits[obstacle.limit].name
            if obstacle.limit < len(shop.machines):
                needed, allowed = units.duration(obstacle.needed), units.duration(obstacle.allowed)
                return (
                    f"It needs {needed} on {machine_label(name)}, "
                    f"and the firm orders leave at most {allowed} of the time available."
                )
            needed, allowed = plain(obstacle.needed), plain(obstacle.allowed)
            return f"It lacks stock: it needs {needed} {name}, and the firm orders leave {allowed}."
        case "due":
            allowed = _time_allowed_words(quote.order, units)
            least_work = units.duration(obstacle.needed)
            return f"It would be late itself: its work takes at least {least_work}, and {allowed}."
        case "money":
            sales, cost = units.money(obstacle.allowed), units.money(obstacle.needed)
            return f"It loses money: it brings in {sales} and costs at least {cost}."
        case "deadline":
            return f"It does not fit the deadline: at best it is ready {units.within(obstacle.needed, 'in')}."


def tried_reason(quote: Order, plan: Answer, firm: Answer | None, targets: Targets, units: Units) -> str:
    """Return why a quote is declined, from the closest plan in which it is `firm`, if any was found."""
    if firm is None:
        return "No plan was found that takes it."
    effects = listed(effects_of(plan, firm, units))
    is_proven = firm.status == "optimal"
    if not effects:
        return f"It makes no {'' if is_proven else 'clear '}difference to income, time or lateness."
    evidence = f"With it the {'plan' if is_proven else 'best plan found'} {effects}."
    verdict = _verdict_on(quote, plan, firm, targets)
    if not verdict:
        return evidence
    return f"{verdict}{'' if is_proven else ', as far as the search can tell'}. {evidence}"


def _verdict_on(quote: Order, plan: Answer, firm: Answer, targets: Targets) -> str:
    """Return in a few words what speaks against the plan with the quote, or "" if nothing clearly does."""
    gaps = plan.gap, firm.gap
    if lateness_change(plan, firm) > 0:
        return _lateness_verdict(quote, plan, firm)

    further_overrun = firm.makespan_overrun - plan.makespan_overrun
    if further_overrun > 0 and is_clear(further_overrun, plan.makespan, *gaps):
        # Unless the deadline is a must, a plan with the quote might keep it by earning less.
        if targets.must == "makespan" and not targets.goals:
            return "It does not fit the deadline"
        return f"It would take the plan {'further ' if plan.makespan_overrun else ''}past the deadline"

    loss = plan.income - firm.income
    if loss > 0 and is_clear(loss, plan.income, *gaps):
        return "It earns less than it costs or crowds out"
    if any(new.miss > old.miss for old, new in zip(plan.goals, firm.goals, strict=True)):
        return "It would cost a further goal"
    if not (plan.income_shortfall or targets.wants_most):
        return "It is not needed for the targets"
    return ""


def _lateness_verdict(quote: Order, plan: Answer, firm: Answer) -> str:
    """Return whom a quote makes late or later, such as "It would make A2 late"."""
    before = {result.order: result.late or 0.0 for result in plan.orders}
    delays = {result.order: (result.late or 0.0) - before[result.order] for result in firm.orders}
    later = sorted((name for name in delays if delays[name] > 0), key=lambda name: -delays[name])
    others = [name for name in later if name != quote.name]
    newly_late = [name for name in others if not before[name]]
    effects = ["be late itself"] if quote.name in later else []
    if newly_late:
        effects.append(f"make {listed(newly_late, MOST_ORDERS_NAMED)} late")
    elif others:
        effects.append(f"further delay {listed(others, MOST_ORDERS_NAMED)}")
    return f"It would {' and '.join(effects)}"
