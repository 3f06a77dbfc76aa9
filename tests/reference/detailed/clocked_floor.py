"""When an operation can take place under machines' own hours. All moments here are on the clock."""

from typing import NamedTuple

from tests.reference.detailed import rules


class MachineState(NamedTuple):
    free: float = 0
    busy: float = 0
    # The names of the last operation's product, and its step.
    product: str = ""
    step: int = -1
    # After an update, only a changeover to the `expected` family can have begun before `now`.
    now: float = 0
    expected: str = ""


class Source(NamedTuple):
    """The operation that a lot comes from."""

    station: int
    unit: int
    end: float
    time_per_unit: float
    wait: float


class LotState(NamedTuple):
    steps_left: tuple
    # When the whole lot has rested after its last operation, or else its release.
    rested: float
    source: Source | None = None


class Visit(NamedTuple):
    """One step of a lot on one machine. Steps and units count from 0."""

    lot: rules.Lot
    step: int
    mode: rules.Mode
    unit: int


def fresh_lot(plant, lot):
    steps = rules.steps_of(plant.shop, plant.shop_type, lot.product)
    return LotState(tuple(range(len(steps))), plant.open.last_moment_with(lot.release))


def preparation(plant, visit, machine):
    """Return the changeover and the set-up that a visit needs as the next on its machine."""
    product = visit.lot.product
    previous = rules.product_named(plant.shop, machine.product) if machine.product else None
    changeover = rules.changeover_time(plant.shop, visit.mode.station, previous, product)
    is_repeated = (machine.product, machine.step) == (product.name, visit.step)
    return changeover, 0 if is_repeated else visit.mode.setup


def earliest_start(plant, visit, lot_state, machine, not_before=0):
    """Return the first moment at which the machine is open and prepared, and the lot has come far enough."""
    diary = plant.machines[visit.mode.station][visit.unit]
    changeover, setup = preparation(plant, visit, machine)
    product = visit.lot.product
    free = machine.free
    if (product.family or product.name) != machine.expected:
        free = max(free, machine.now)
    open_times = [diary.open_until(free) + changeover, diary.open_until(max(machine.now, not_before))]

    batch = rules.batch_of(plant.shop_type, visit.lot, visit.mode)
    if lot_state.source is None or batch == visit.lot.amount:
        open_times.append(diary.open_until(lot_state.rested))
    else:
        arrivals = _arrivals(plant, visit, lot_state.source, batch)
        open_times.append(diary.open_until(arrivals[0][0]))
        # Whatever has arrived, the machine may have worked on all of it but one batch.
        for moment, arrived in arrivals:
            open_times.append(diary.open_until(moment) - setup - visit.mode.time_per_unit * (arrived - batch))
    return diary.last_moment_with(max(open_times))


def _arrivals(plant, visit, source, batch):
    """Return moments from the first batch's arrival to the last one's, each with the amount that has come.

    Between two of them neither machine opens or closes, so both amounts change at a steady rate.
    """
    amount, resting = visit.lot.amount, plant.resting
    sender = plant.machines[source.station][source.unit]
    last = resting.after(source.end, source.wait)
    if not source.time_per_unit:
        return [(last, batch)]

    def arrived_by(moment):
        sent_at = resting.first_moment_with(resting.open_until(moment) - source.wait)
        return (
            amount - max(0, sender.open_until(source.end) - sender.open_until(sent_at)) / source.time_per_unit
        )

    rest = source.time_per_unit * (amount - batch)
    first_sent = sender.first_moment_with(sender.open_until(source.end) - rest)
    first = resting.after(first_sent, source.wait)
    moments = [resting.after(edge, source.wait) for edge in sender.edges_between(first_sent, source.end)]
    moments += plant.machines[visit.mode.station][visit.unit].edges_between(first, last)
    return [(first, batch), *((moment, max(batch, arrived_by(moment))) for moment in moments), (last, amount)]


def usual_end(plant, visit, machine, start):
    diary = plant.machines[visit.mode.station][visit.unit]
    _, setup = preparation(plant, visit, machine)
    return diary.after(start, setup + visit.mode.time_per_unit * visit.lot.amount)


def states_after(plant, visit, lot_state, machine, end):
    """Return the states of the lot and of the machine once a visit has taken place."""
    mode = visit.mode
    # The tables say what counts as its machine's work, even if the floor has reported another pace.
    busy = machine.busy + sum(preparation(plant, visit, machine)) + mode.time_per_unit * visit.lot.amount
    steps_left = tuple(step for step in lot_state.steps_left if step != visit.step)
    source = Source(mode.station, visit.unit, end, mode.time_per_unit, mode.wait)
    return (
        LotState(steps_left, plant.resting.after(end, mode.wait), source),
        MachineState(end, busy, visit.lot.product.name, visit.step, machine.now),
    )


def outcome_on_the_clock(plant, lots, rested, busy):
    """`rested` is a moment for each lot, and `busy` a time for each station."""
    ready = [plant.open.open_until(moment) for moment in rested]
    lateness = [
        plant.late_by(lot.order, moment) if lot.order else 0 for lot, moment in zip(lots, rested, strict=True)
    ]
    return rules.outcome_of(plant.shop, lots, ready, busy, lateness)
