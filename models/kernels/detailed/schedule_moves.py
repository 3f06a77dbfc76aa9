"""The annealing's moves that keep the amounts: of one operation, of a lot, and of a run of one family.

Each returns whether it has found something to try.
"""

from models.kernels.detailed.layout import NOTHING, Layout
from models.kernels.detailed.lifting import LAST_KEY, NONE, SOONEST, Standing, lift
from models.kernels.kernel import Record, exponential, kernel, random_below, uniform

# This share of the moves begins at an operation that holds up a late lot or the last one.
CRITICAL_SHARE = 0.6
# A partner for an operation is looked for among this many, on one side of it in the list.
PLACES_SEARCHED = 120


@kernel
def some_operation(standing: Standing, state: Record) -> int:
    """Return a random operation of the present plan, which must have one."""
    if state.critical_count > 0 and uniform(state) < CRITICAL_SHARE:
        return standing.critical[random_below(state, state.critical_count)]
    return standing.sequence[random_below(state, state.count)]


@kernel
def key_at(standing: Standing, state: Record, place: int) -> float:
    """Return the key that puts an operation before the one at this place of the list."""
    if place >= state.count:
        return LAST_KEY
    return standing.entries[standing.sequence[max(0, place)]].key


@kernel
def key_after(standing: Standing, state: Record, operation: int) -> float:
    """Return the next key of the list that is higher than an operation's."""
    entry = standing.entries[operation]
    place = entry.place + 1
    while key_at(standing, state, place) <= entry.key:
        place += 1
    return key_at(standing, state, place)


@kernel
def place_near(state: Record, place: int) -> int:
    """Return a random place of the list, up to just past its end. Near ones are likelier."""
    distance = int((state.count + 1.0) ** uniform(state) * (1 + exponential(state)))
    return min(state.count, max(0, place + (distance if uniform(state) < 0.5 else -distance)))


@kernel
def lift_lot(
    layout: Layout, standing: Standing, state: Record, lot: int, key: float, keeps_machines: bool
) -> None:
    """Have a lot begin at a key, and let its other steps follow as it arrives."""
    facts = layout.facts[0]
    count = layout.lots[lot].operation_count
    first_step = random_below(state, count) if facts.is_open else 0
    for turn in range(count):
        operation = layout.lots[lot].first_operation + (first_step + turn) % count
        option = standing.entries[operation].option if keeps_machines else SOONEST
        lift(standing, state, operation, key, option, turn > 0 and not facts.keeps_one_sequence)


@kernel
def _lift_operation(
    layout: Layout, standing: Standing, state: Record, operation: int, key: float, option: int
) -> None:
    """Give an operation a key and an option, and take along the steps of its lot that would be in the way."""
    lot_number = layout.operations[operation].lot
    lot = layout.lots[lot_number]
    if layout.facts[0].keeps_one_sequence:
        lift_lot(layout, standing, state, lot_number, key, True)
        return
    if layout.facts[0].is_open:
        lift(standing, state, operation, key, option, False)
        return
    for earlier in range(lot.first_operation, operation):
        entry = standing.entries[earlier]
        if entry.key >= key:
            lift(standing, state, earlier, key, entry.option, False)
    lift(standing, state, operation, key, option, False)
    rest_floats = uniform(state) < 0.2
    for later in range(operation + 1, lot.first_operation + lot.operation_count):
        entry = standing.entries[later]
        if rest_floats or entry.key < key:
            lift(standing, state, later, key, entry.option, rest_floats)


@kernel
def _option_on(layout: Layout, operation: int, machine: int) -> int:
    """Return an operation's option on a machine, or NONE."""
    step = layout.operations[operation]
    for option in range(step.first_option, step.first_option + step.option_count):
        if layout.options[option].machine == machine:
            return option
    return NONE


@kernel
def pass_neighbours(layout: Layout, standing: Standing, state: Record) -> bool:
    """Move an operation past one or a few of its neighbours on its machine."""
    operation = some_operation(standing, state)
    is_earlier = uniform(state) < 0.6
    passed = operation
    for _ in range(1 + int(1.2 * exponential(state))):
        neighbour = standing.entries[passed].before if is_earlier else standing.entries[passed].after
        if neighbour != NONE:
            passed = neighbour
    if passed == operation:
        return False
    key = standing.entries[passed].key if is_earlier else key_after(standing, state, passed)
    _lift_operation(layout, standing, state, operation, key, standing.entries[operation].option)
    return True


@kernel
def change_machine(layout: Layout, standing: Standing, state: Record) -> bool:
    """Move an operation to another machine, at some time between its lot's arrival and a little later."""
    operation = some_operation(standing, state)
    step = layout.operations[operation]
    entry = standing.entries[operation]
    if step.option_count == 1:
        return False
    option = step.first_option + random_below(state, step.option_count - 1)
    if option >= entry.option:
        option += 1
    key = entry.arrival + uniform(state) * (entry.key - entry.arrival)
    key += state.time_step * (exponential(state) - 0.7)
    _lift_operation(layout, standing, state, operation, key, option)
    return True


@kernel
def _partner(layout: Layout, standing: Standing, state: Record, operation: int, is_kin: bool) -> int:
    """Return a nearby operation of another lot on a machine that this one can take, or NONE.

    With `is_kin` it is of the same family. Otherwise it is on another machine.
    """
    entry = standing.entries[operation]
    own = layout.options[entry.option]
    direction = 1 if uniform(state) < 0.5 else -1
    passed_over = int(exponential(state))
    for distance in range(1, PLACES_SEARCHED):
        place = entry.place + direction * distance
        if not 0 <= place < state.count:
            break
        other = standing.sequence[place]
        theirs = layout.options[standing.entries[other].option]
        fits = theirs.family == own.family if is_kin else theirs.machine != own.machine
        is_other_lot = layout.operations[other].lot != layout.operations[operation].lot
        if fits and is_other_lot and _option_on(layout, operation, theirs.machine) != NONE:
            if passed_over == 0:
                return other
            passed_over -= 1
    return NONE


@kernel
def join_kin(layout: Layout, standing: Standing, state: Record) -> bool:
    """Put an operation right before or after one of its family, which may spare a changeover or a set-up."""
    operation = some_operation(standing, state)
    kin = _partner(layout, standing, state, operation, True)
    if kin == NONE:
        return False
    option = _option_on(layout, operation, layout.options[standing.entries[kin].option].machine)
    key = standing.entries[kin].key if uniform(state) < 0.4 else key_after(standing, state, kin)
    _lift_operation(layout, standing, state, operation, key, option)
    return True


@kernel
def trade_machines(layout: Layout, standing: Standing, state: Record) -> bool:
    """Put an operation in the place of one on another machine, which takes its place if it can."""
    operation = some_operation(standing, state)
    if layout.operations[operation].option_count == 1:
        return False
    other = _partner(layout, standing, state, operation, False)
    if other == NONE:
        return False
    own = standing.entries[operation]
    theirs = standing.entries[other]
    option = _option_on(layout, operation, layout.options[theirs.option].machine)
    in_return = _option_on(layout, other, layout.options[own.option].machine)
    _lift_operation(layout, standing, state, operation, theirs.key, option)
    _lift_operation(layout, standing, state, other, own.key, SOONEST if in_return == NONE else in_return)
    return True


@kernel
def first_entry(layout: Layout, standing: Standing, lot: int) -> Record:
    """Return the entry of the first step of a lot that is made and has steps."""
    return standing.entries[layout.lots[lot].first_operation]


@kernel
def move_lot(layout: Layout, standing: Standing, state: Record) -> bool:
    """Have a whole lot begin earlier or later. A late one is more often chosen."""
    lot = layout.operations[some_operation(standing, state)].lot
    key = key_at(standing, state, place_near(state, first_entry(layout, standing, lot).place))
    lift_lot(layout, standing, state, lot, key, uniform(state) < 0.3)
    return True


@kernel
def swap_lots(layout: Layout, standing: Standing, state: Record) -> bool:
    """Have two lots begin at each other's time. Two of one product take each other's every place."""
    one = layout.operations[some_operation(standing, state)].lot
    operation = layout.lots[one].first_operation
    if uniform(state) < 0.4:
        partner = _partner(layout, standing, state, operation, True)
    else:
        partner = standing.sequence[
            min(state.count - 1, place_near(state, standing.entries[operation].place))
        ]
    if partner == NONE or layout.operations[partner].lot == one:
        return False
    other = layout.operations[partner].lot
    if layout.lots[one].route == layout.lots[other].route:
        take_places_of(layout, standing, state, one, other)
        take_places_of(layout, standing, state, other, one)
    else:
        lift_lot(layout, standing, state, one, first_entry(layout, standing, other).key, False)
        lift_lot(layout, standing, state, other, first_entry(layout, standing, one).key, False)
    return True


@kernel
def return_to_plan(layout: Layout, standing: Standing, state: Record) -> bool:
    """Give one operation, or all of its lot, the machine and the time that the earlier plan had for it."""
    operation = standing.sequence[random_below(state, state.count)]
    step = layout.operations[operation]
    if step.planned_option == NOTHING:
        return False
    if uniform(state) < 0.5:
        _lift_operation(layout, standing, state, operation, step.planned_start, step.planned_option)
        return True
    lot = layout.lots[step.lot]
    key = 0.0
    for number in range(lot.first_operation, lot.first_operation + lot.operation_count):
        step = layout.operations[number]
        # Outside an open shop, the keys must rise along the route.
        key = step.planned_start if layout.facts[0].is_open else max(key, step.planned_start)
        lift(
            standing,
            state,
            number,
            key,
            SOONEST if step.planned_option == NOTHING else step.planned_option,
            False,
        )
    return True


@kernel
def take_places_of(layout: Layout, standing: Standing, state: Record, lot: int, other: int) -> None:
    """Give a lot the keys and machines of another lot of its product."""
    for step in range(layout.lots[lot].operation_count):
        entry = standing.entries[layout.lots[other].first_operation + step]
        lift(standing, state, layout.lots[lot].first_operation + step, entry.key, entry.option, False)


@kernel
def move_family(layout: Layout, standing: Standing, state: Record) -> bool:
    """Move a machine's run of one family together: either its operations there, or their whole lots."""
    entries = standing.entries
    operation = some_operation(standing, state)
    family = layout.options[entries[operation].option].family
    while entries[operation].before != NONE:
        before = entries[operation].before
        # Where all machines keep one sequence, any few lots may belong together.
        is_taken_along = layout.facts[0].keeps_one_sequence and uniform(state) < 0.6
        if layout.options[entries[before].option].family != family and not is_taken_along:
            break
        operation = before

    step = layout.operations[operation]
    machine = layout.options[step.first_option + random_below(state, step.option_count)].machine
    key = key_at(standing, state, place_near(state, entries[operation].place))
    moves_lots = uniform(state) < 0.4
    moved = 0
    while operation != NONE:
        number = layout.operations[operation].lot
        lot = layout.lots[number]
        is_kin = layout.options[entries[operation].option].family == family
        has_room = state.lifted_count + lot.operation_count <= len(standing.lifted)
        if not has_room or not (is_kin or (layout.facts[0].keeps_one_sequence and uniform(state) < 0.7)):
            break
        if _is_lifted(standing, state, lot):
            break
        option = _option_on(layout, operation, machine)
        if moves_lots:
            lift_lot(layout, standing, state, number, key, True)
        else:
            _lift_operation(layout, standing, state, operation, key, SOONEST if option == NONE else option)
        moved += 1
        operation = entries[operation].after
    return moved > 1


@kernel
def _is_lifted(standing: Standing, state: Record, lot: Record) -> bool:
    for operation in range(lot.first_operation, lot.first_operation + lot.operation_count):
        if standing.entries[operation].lifted_in == state.move:
            return True
    return False
