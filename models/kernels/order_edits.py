"""What a move of the annealing does to a common sequence of lots, or to a list of operations."""

from models.kernels.annealing_moves import ADD, OPEN, RELOCATE, REORDER, REPLACE, ROUTES, Move
from models.kernels.kernel import Record, kernel, random_below, shift, uniform
from models.kernels.timing import Schedule

# In a sequence, two lots change places this often, and otherwise one moves.
CHANCE_OF_A_SWAP = 0.3
# In a list, a lot that replaces another starts where that one did this often. Any other new lot starts at a
# random time, which may lie this share of the makespan before 0, so that it often goes first.
CHANCE_OF_THE_SAME_START = 0.6
EARLY_SHARE = 0.2
MOST_RIVALS_PASSED = 3


@kernel
def edit_sequence(schedule: Schedule, move: Move, partner_was_made: bool, state: Record) -> tuple[int, int]:
    """Make the move in a common sequence. Returns how many first lots and last lots it leaves untouched."""
    order = schedule.order
    place = move.place
    first = place
    last = place
    if move.kind in (REORDER, RELOCATE) or partner_was_made:
        first = min(place, move.other_place)
        last = max(place, move.other_place)
    untouched_at_end = max(0, state.order_length - 1 - last)

    if move.kind == ADD:
        if move.amount > 0:
            _insert(schedule, move.lot, min(place + random_below(state, 2), state.order_length), state)
    elif move.kind == REORDER:
        if uniform(state) < CHANCE_OF_A_SWAP:
            order[place], order[move.other_place] = order[move.other_place], order[place]
        else:
            shift(order, place, move.other_place)
    elif move.kind == RELOCATE and move.amount > 0:
        shift(order, place, move.other_place)
    else:
        if not partner_was_made and move.partner_amount > 0:
            _insert(schedule, move.partner, place + random_below(state, 2), state)
        _remove_unmade(schedule, first, state.order_length - untouched_at_end, state)
    return first, untouched_at_end


@kernel
def _insert(schedule: Schedule, entry: int, place: int, state: Record) -> None:
    schedule.order[state.order_length] = entry
    shift(schedule.order, state.order_length, place)
    state.order_length += 1


@kernel
def _remove_unmade(schedule: Schedule, first: int, end: int, state: Record) -> None:
    """Take the lots without an amount out of a stretch of a common sequence."""
    for place in range(end - 1, first - 1, -1):
        if schedule.lots[schedule.order[place]].amount == 0:
            state.order_length -= 1
            shift(schedule.order, place, state.order_length)


@kernel
def edit_list(schedule: Schedule, move: Move, partner_was_made: bool, makespan: float, state: Record) -> None:
    """Make the move in a list of operations."""
    if move.kind == REORDER:
        _pass_rivals(schedule, move.place, state)
        return
    start = makespan * ((1 + EARLY_SHARE) * uniform(state) - EARLY_SHARE)
    if move.kind == REPLACE and uniform(state) < CHANCE_OF_THE_SAME_START:
        start = schedule.operations[schedule.lots[move.lot].first_operation].start

    if move.kind == RELOCATE or move.amount == 0:
        _unlist(schedule, move.lot, state)
    if move.kind in (ADD, RELOCATE) and move.amount > 0:
        _enlist(schedule, move.lot, start, state)
    if partner_was_made and move.partner_amount == 0:
        _unlist(schedule, move.partner, state)
    if not partner_was_made and move.partner_amount > 0:
        _enlist(schedule, move.partner, start, state)


@kernel
def _unlist(schedule: Schedule, lot: int, state: Record) -> None:
    kept = 0
    for place in range(state.order_length):
        operation = schedule.order[place]
        if schedule.operations[operation].lot != lot:
            schedule.order[kept] = operation
            kept += 1
    state.order_length = kept


@kernel
def _enlist(schedule: Schedule, lot: int, start: float, state: Record) -> None:
    """List a lot's operations where they would stand if it started at this time, and little held it up."""
    record = schedule.lots[lot]
    first_step = random_below(state, record.operation_count) if state.order_kind == OPEN else 0
    place = 0
    for step in range(first_step, first_step + record.operation_count):
        number = record.first_operation + step % record.operation_count
        while place < state.order_length and schedule.operations[schedule.order[place]].start < start:
            place += 1
        _insert(schedule, number, place, state)
        place += 1
        operation = schedule.operations[number]
        # Now and then it leaves some slack before the next operation.
        start += (operation.duration + operation.delay) * (1 + uniform(state) ** 3)


@kernel
def _pass_rivals(schedule: Schedule, old_place: int, state: Record) -> None:
    """Let one operation pass one or more rivals.

    On a route it pushes its lot's other operations ahead of it.
    """
    order = schedule.order
    moved = schedule.operations[order[old_place]]
    direction = 1 if uniform(state) < 0.5 else -1
    # The power makes a single rival by far the likeliest.
    rivals_to_pass = 1 + int(MOST_RIVALS_PASSED * uniform(state) ** 4)
    new_place = old_place
    while rivals_to_pass > 0 and 0 <= new_place + direction < state.order_length:
        new_place += direction
        other = schedule.operations[order[new_place]]
        if other.first_machine == moved.first_machine or (
            state.order_kind == OPEN and other.lot == moved.lot
        ):
            rivals_to_pass -= 1
    for place in range(new_place, old_place - direction, -direction):
        is_pushed = state.order_kind == ROUTES and schedule.operations[order[place]].lot == moved.lot
        if place == old_place or is_pushed:
            shift(order, place, new_place)
            new_place -= direction


@kernel
def sort_by_start(schedule: Schedule, state: Record) -> None:
    """Sort a list of operations. That makes no schedule longer, and keeps neighbours in time together."""
    order = schedule.order
    for old_place in range(1, state.order_length):
        start = schedule.operations[order[old_place]].start
        new_place = old_place
        while new_place > 0 and schedule.operations[order[new_place - 1]].start > start:
            new_place -= 1
        shift(order, old_place, new_place)
