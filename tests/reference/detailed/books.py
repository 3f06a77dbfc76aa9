"""Believable order books of any size, for a job shop with unlike machines and changeovers."""

import itertools
import random
from dataclasses import replace

from models.plant.orders import Changeover, Mode, Order
from models.plant.shop import Limit, Product, Shop
from tests.reference.detailed.clock import WEEKS_WRITTEN, Diary, clocked

WORK_CENTRES = ("Saw", "Lathe", "Mill", "Drill", "Grinder", "Washer")
FAMILIES = ("Steel", "Stainless", "Aluminium", "Brass", "Plastic")
STEPS = 5
# In minutes. The plant starts on a Monday at 06:00, and shifts are in hours from that time of day.
DAY = 24 * 60
TWO_SHIFTS = ((0, 16),)
OTHER_SHIFTS = (((0, 6), (6.5, 14)), ((2, 16),), ((0, 12),), ((1, 8), (8.5, 18)))


def order_book(orders, seed=0, has_setups=False, quote_share=0.0):
    """Return a plant with that many orders of five steps each, which cannot all be on time.

    Without set-ups and quotes it has only what PyJobShop can state exactly.
    """
    dice = random.Random(f"book {orders} {seed}")
    per_centre = 2 if orders < 100 else 3
    machines = tuple(Limit(f"{name}{n + 1}") for name in WORK_CENTRES for n in range(per_centre))
    products = tuple(
        Product(
            f"Part {number + 1}",
            dice.randint(40, 120),
            (0,) * len(machines),
            maximum=0,
            cost=dice.randint(5, 30),
            family=FAMILIES[number % len(FAMILIES)],
            routing=_routing(dice, per_centre, has_setups),
        )
        for number in range(10 + orders // 8)
    )
    changeovers = tuple(
        Changeover(one, other, 5 * dice.randint(2, 12), machine.name)
        for machine in machines
        for one, other in itertools.permutations(FAMILIES, 2)
    )
    book = _orders(dice, orders, products, len(machines), quote_share)
    return Shop(products, machines, orders=book, changeovers=changeovers)


def with_late_costs(shop):
    """Return the plant with a price on each order's lateness, in place of its promise."""
    dice = random.Random("late costs")
    return replace(shop, orders=tuple(replace(order, late_cost=dice.randint(1, 4)) for order in shop.orders))


def with_shifts(shop, spread):
    """Return the plant on two shifts with clock waits. One in `spread` machines has other hours and downtime.

    Its orders keep their working times.
    """
    dice = random.Random("shifts")
    has_own = [number % spread == 0 for number in range(len(shop.machines))]
    diaries = [_weekdays(dice.choice(OTHER_SHIFTS) if is_own else TWO_SHIFTS) for is_own in has_own]
    plant = Diary(period for diary in diaries for period in diary.periods)
    machines = []
    for diary, is_own in zip(diaries, has_own, strict=True):
        begin = 60 * dice.randrange(4 * 24)
        machines.append([diary.without(begin, begin + 6 * 60) if is_own else diary])
    orders = tuple(replace(order, due_by_clock=plant.first_moment_with(order.due)) for order in shop.orders)
    return clocked(replace(shop, orders=orders), "job", plant, machines, True, week=7 * DAY, minute=1)


def _weekdays(shifts):
    days = (day for day in range(7 * WEEKS_WRITTEN) if day % 7 < 5)
    return Diary(
        (day * DAY + 60 * opens, day * DAY + 60 * closes) for day in days for opens, closes in shifts
    )


def _routing(dice, per_centre, has_setups):
    """Parts mostly follow the work centres' order. A step can take some of its centre's machines."""
    centres = sorted(
        dice.sample(range(len(WORK_CENTRES)), STEPS), key=lambda centre: centre + 2 * dice.random()
    )
    steps = []
    for centre in centres:
        stations = range(centre * per_centre, (centre + 1) * per_centre)
        able = sorted(dice.sample(stations, dice.choice([1, 2, 2, per_centre])))
        usual_time, wait = dice.randint(2, 7), dice.choice([0, 0, 0, 0, 30, 60])
        setups = [5 * dice.randint(1, 8) * has_setups for _ in able]
        modes = (
            Mode(station, usual_time + dice.randint(0, 3), setup, wait)
            for station, setup in zip(able, setups, strict=True)
        )
        steps.append(tuple(modes))
    return tuple(steps)


def _orders(dice, count, products, machine_count, quote_share):
    """Due dates are spread over a little more than the time that evenly shared work would take."""
    lots = [(dice.choice(products), 5 * dice.randint(1, 6)) for _ in range(count)]
    works = [
        sum(min(mode.setup + mode.time_per_unit * quantity for mode in step) for step in product.routing)
        for product, quantity in lots
    ]
    horizon = 1.15 * sum(works) / machine_count
    orders = []
    for number, ((product, quantity), work) in enumerate(zip(lots, works, strict=True), 1):
        slack = dice.uniform(0.05, 1) * horizon
        release = dice.choice([0, 0, 10 * round(slack * dice.uniform(0, 0.06))])
        due = 10 * round((work + slack) / 10)
        is_firm = dice.random() >= quote_share
        orders.append(Order(f"SO-{number}", product.name, quantity, due, release, is_firm=is_firm))
    return tuple(orders)
