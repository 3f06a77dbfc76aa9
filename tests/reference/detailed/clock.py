"""Plants whose machines have hours of their own, with every open period written out on the clock.

The engine's `Hours` are only filled in here, as its input. No answer is worked out with them.
"""

import bisect
import itertools
import math
import random
from dataclasses import dataclass, replace

from models.plant.hours import Hours
from models.plant.shop import Shop
from models.plant.timetable import timetable_of

# Days and weeks are short, so that the plan of a tiny plant crosses several of each.
DAY = 48
DAYS_IN_A_WEEK = 3
WEEK = DAY * DAYS_IN_A_WEEK
WEEKS_WRITTEN = 150
# Days off and downtime are over after this many.
IRREGULAR_WEEKS = 40
MINUTE = 0.25
SHIFTS = (((0, 48),), ((8, 32),), ((8, 32),), ((8, 44),), ((20, 40),), ((4, 18), (22, 36)), ((36, 60),))
TINY = 1e-6
TIME_CELLS = ("times", "setups", "waits")


class Diary:
    """The periods in which something is open, as pairs of moments on the clock."""

    def __init__(self, periods):
        self.periods = []
        for opens, closes in sorted((max(0, opens), closes) for opens, closes in periods):
            if self.periods and opens <= self.periods[-1][1]:
                self.periods[-1] = self.periods[-1][0], max(closes, self.periods[-1][1])
            elif opens < closes:
                self.periods.append((opens, closes))
        self.edges = [moment for period in self.periods for moment in period]
        self._open_before = [0, *itertools.accumulate(closes - opens for opens, closes in self.periods)]

    def without(self, begin, end):
        before = [(opens, min(closes, begin)) for opens, closes in self.periods]
        return Diary(before + [(max(opens, end), closes) for opens, closes in self.periods])

    def open_until(self, moment):
        """Return how long it has been open by a moment."""
        whole_periods, is_open = divmod(bisect.bisect(self.edges, moment), 2)
        if is_open:
            return self._open_before[whole_periods] + moment - self.periods[whole_periods][0]
        return self._open_before[whole_periods]

    def first_moment_with(self, open_time):
        """Return the first moment by which it has been open so long. Work ends at such a moment."""
        if open_time < TINY:
            return 0
        number = bisect.bisect(self._open_before, open_time - TINY) - 1
        opens, closes = self.periods[number]
        return min(closes, opens + open_time - self._open_before[number])

    def last_moment_with(self, open_time):
        """Return the last moment by which it has been open only so long. Work starts at such a moment."""
        number = bisect.bisect(self._open_before, open_time + TINY) - 1
        return self.periods[number][0] + max(0, open_time - self._open_before[number])

    def after(self, moment, length):
        return self.first_moment_with(self.open_until(moment) + length) if length else moment

    def edges_between(self, begin, end):
        return self.edges[bisect.bisect_left(self.edges, begin) : bisect.bisect(self.edges, end)]


NEVER_CLOSED = Diary([(0, 1e12)])


@dataclass(frozen=True, eq=False)
class ClockedPlant:
    """A shop as the engine is given it, and its hours as the reference knows them."""

    shop: Shop
    shop_type: str
    # The plant is open when any machine's hours are, whatever the downtime.
    open: Diary
    # By station and then by unit, less the downtime.
    machines: tuple
    waits_by_clock: bool
    # The lengths of both in the plant's unit of time.
    week: float = WEEK
    minute: float = MINUTE

    @property
    def resting(self):
        """The time in which a wait passes."""
        return NEVER_CLOSED if self.waits_by_clock else self.open

    def late_by(self, order, ready):
        """Return the lateness of an order that is ready at a moment on the clock."""
        working_time = max(0, self.open.open_until(ready) - order.due)
        if not self.waits_by_clock:
            return working_time
        return max(working_time, self.minute) if ready > order.due_by_clock + TINY else 0

    def with_downtime(self, station, unit, begin, end):
        """Return the plant with one machine closed for a stretch on the clock."""
        machines = [list(diaries) for diaries in self.machines]
        machines[station][unit] = machines[station][unit].without(begin, end)
        return clocked(
            self.shop, self.shop_type, self.open, machines, self.waits_by_clock, self.week, self.minute
        )


def clocked(shop, shop_type, plant_diary, machines, waits_by_clock, week=WEEK, minute=MINUTE):
    """Return the plant with these hours. Its orders must be in working time already."""
    hours = [[_as_hours(diary, week) for diary in diaries] for diaries in machines]
    shop = replace(shop, timetable=timetable_of(_as_hours(plant_diary, week), hours, waits_by_clock, minute))
    is_ever_closed = len(plant_diary.periods) > 1 or plant_diary.edges[0] > 0
    machines = tuple(map(tuple, machines))
    return ClockedPlant(
        shop, shop_type, plant_diary, machines, waits_by_clock and is_ever_closed, week, minute
    )


def in_other_unit(plant, factor):
    """Return the plant with every time multiplied, and every cost of time divided, by a factor."""
    shop = plant.shop

    def scaled(record, *names, by=factor):
        changes = {name: getattr(record, name) * by for name in names if getattr(record, name) is not None}
        return record._replace(**changes) if isinstance(record, tuple) else replace(record, **changes)

    def scaled_product(product):
        cells = {name: tuple(factor * cell for cell in getattr(product, name)) for name in TIME_CELLS}
        routing = tuple(tuple(scaled(mode, *mode._fields[1:]) for mode in step) for step in product.routing)
        return replace(product, routing=routing, **cells)

    def scaled_diary(diary):
        return Diary((factor * opens, factor * closes) for opens, closes in diary.periods)

    machines = (scaled(machine, "available") for machine in shop.machines)
    orders = (scaled(order, "due", "release", "due_by_clock") for order in shop.orders)
    shop = replace(
        shop,
        products=tuple(map(scaled_product, shop.products)),
        machines=tuple(scaled(machine, "cost", by=1 / factor) for machine in machines),
        orders=tuple(scaled(order, "late_cost", by=1 / factor) for order in orders),
        changeovers=tuple(scaled(row, "time") for row in shop.changeovers),
    )
    if shop.earlier:
        operations = tuple(scaled(run, "start") for run in shop.earlier.operations)
        shop = replace(shop, earlier=scaled(shop.earlier, "now")._replace(operations=operations))
    diaries = [list(map(scaled_diary, station)) for station in plant.machines]
    lengths = factor * plant.week, factor * plant.minute
    return clocked(shop, plant.shop_type, scaled_diary(plant.open), diaries, plant.waits_by_clock, *lengths)


def never_closed(shop, shop_type):
    machines = [[NEVER_CLOSED] * int(machine.count) for machine in shop.machines]
    return clocked(shop, shop_type, NEVER_CLOSED, machines, waits_by_clock=False)


def _as_hours(diary, week):
    if len(diary.periods) < WEEKS_WRITTEN // 2:
        return Hours.of([*diary.periods[:-1], (diary.periods[-1][0], math.inf)])

    def week_from(begin):
        edges = [round(edge - begin, 6) for edge in diary.edges_between(begin + TINY, begin + week + TINY)]
        return edges, round(diary.open_until(begin + week) - diary.open_until(begin), 6)

    repeats_from = week * IRREGULAR_WEEKS
    while repeats_from and week_from(repeats_from - week) == week_from(repeats_from):
        repeats_from -= week
    return Hours.of(diary.periods, repeats_from, week)


def with_seeded_hours(shop, shop_type, seed):
    """Return the plant with shifts, a day off, downtime and clock waits, each about every other time."""
    dice = random.Random(f"hours {seed} {shop_type}")
    while True:
        begins_at = dice.choice([0, 8, 8, 30, 70])
        day_off = dice.choice([None, None, 1, 3])
        usual = _shifts(dice, begins_at, day_off) if dice.random() < 0.85 else NEVER_CLOSED
        share_on_own_hours = dice.choice([0, 0.5, 1]) if usual is not NEVER_CLOSED else 0
        stations = [
            _shifts(dice, begins_at, day_off) if dice.random() < share_on_own_hours else usual
            for _ in shop.machines
        ]
        plant_diary = Diary(period for diary in stations for period in diary.periods)
        machines = [
            _with_downtime(dice, diary, int(machine.count))
            for diary, machine in zip(stations, shop.machines, strict=True)
        ]
        dated = replace(shop, orders=tuple(_dated(order, plant_diary) for order in shop.orders))
        plant = clocked(dated, shop_type, plant_diary, machines, waits_by_clock=dice.random() < 0.5)
        if plant.shop.timetable:
            return plant


def _shifts(dice, begins_at, day_off):
    shifts, working_days = dice.choice(SHIFTS), dice.choice([2, 2, 3])
    diary = Diary(
        (day * DAY + opens - begins_at, day * DAY + closes - begins_at)
        for day in range(-1, WEEKS_WRITTEN * DAYS_IN_A_WEEK)
        if day % DAYS_IN_A_WEEK < working_days
        for opens, closes in shifts
    )
    if day_off is None:
        return diary
    return diary.without(day_off * DAY - begins_at, (day_off + 1) * DAY - begins_at)


def _with_downtime(dice, diary, count):
    """Close the whole station, or one of its units, for a stretch or two."""
    units = [diary] * count
    for _ in range(dice.choice([0, 0, 1, 2])):
        begin = dice.choice([0, *range(2, 90, 4)])
        end = begin + dice.choice([3, 10, 25, 60])
        for unit in dice.choice([range(count), [dice.randrange(count)]]):
            units[unit] = units[unit].without(begin, end)
    return units


def _dated(order, plant_diary):
    """Read an order's moments as times on the clock. They are stretched, since the plant is often closed."""
    order = replace(order, release=plant_diary.open_until(2 * order.release))
    if math.isinf(order.due):
        return order
    return replace(order, due=plant_diary.open_until(2 * order.due), due_by_clock=2 * order.due)
