"""Plants with further tables, as drafts."""

import random

from goalprog.dates.calendar import Calendar
from goalprog.project import Project
from goalprog.tables.columns import NO_LIMIT, Key
from goalprog.tables.draft import Draft
from goalprog.tables.units import Units

CALENDAR = Calendar.typed("2027-01-04 07:00", "Mon-Fri 07:00-15:00", ["2027-01-06"])
NAMES = ["007", "NA", "Crème", "<b>x</b>", 'the "big" one', "a;b", "c,d", "1.250", "桌子", "Orders", "no"]
NAMES += [
    "=SUM(A1)",
    "+1",
    "-x",
    "@a",
    "'=x",
    "Total",
    "available",
    "product",
    "machine",
    "# 5",
    "2027-01-08",
]


def columns_of(group, kinds, rows):
    """`kinds` are separated by commas. Cells at the end of a row may be left out."""
    return {
        Key(kind, group): [_cell(row[place]) if place < len(row) else None for row in rows]
        for place, kind in enumerate(kinds.split(","))
    }


def _cell(value):
    return float(value) if isinstance(value, int) else value


PAINTS = Draft(
    columns_of(
        "products",
        "product,price,family,max,lots",
        [("Chalk", 30, "White", 40, 2), ("Ivory", 34, "White"), ("Soot", 25, "Black", NO_LIMIT)],
    )
    | columns_of(
        "machines", "name,available,set for", [("Mixer", 900, "Black"), ("Line 1",), ("Line 2", 600)]
    )
    | columns_of(
        "operations",
        "product,step,machine,time,setup",
        [
            ("Chalk", 10, "Mixer", 2, 15),
            ("Chalk", 20, "Line 1", 3),
            ("Chalk", 20, "Line 2", 4),
            ("Ivory", 10, "Mixer", 2.5),
            ("Ivory", 20, "Line 1", 3),
            ("Soot", 10, "Mixer", 1),
            ("Soot", 20, "Line 2", 2),
            ("Soot", 30, "Mixer", 0.5),
        ],
    )
    | columns_of(
        "changeovers",
        "from,to,time,machine",
        [("Black", "White", 90), ("*", "*", 10), ("Black", "*", 45, "Line 2")],
    )
    | columns_of(
        "orders",
        "order,product,quantity,due,release,price,firm,late cost,customer",
        [
            ("A-1", "Chalk", 20, "2027-01-05", None, None, None, None, "Café Nord"),
            ("A-2", "Soot", 30, 400, 60, 27.5, "yes", 0.5),
            ("Q-3", "Ivory", 50, "Thu 7 Jan 12:00", "5 Jan", None, "no"),
        ],
    )
)
PAINT_PLANT = Project("Paints", PAINTS, Units("€", "minute", CALENDAR), "job")


def random_plant(seed):
    """A draft without faults, with any mix of tables and with names that spreadsheets like to misread."""
    dice = random.Random(seed)

    def number():
        return round(dice.uniform(1, 500), dice.choice([0, 1, 20]))

    def maybe(value):
        return dice.choice([None, value])

    def some_columns(group, kinds, rows, required):
        columns = columns_of(group, kinds, rows)
        return {
            key: cells for place, (key, cells) in enumerate(columns.items()) if place < required or maybe(1)
        }

    products, machines = dice.sample(NAMES, dice.randint(1, 5)), dice.sample(NAMES, dice.randint(1, 3))
    tables = dice.sample(["operations", "changeovers", "orders"], dice.randint(1, 3))
    family_names = dice.sample(NAMES, 2)
    rows = [
        (name, number(), maybe(number()), maybe(dice.choice(family_names)), maybe(3)) for name in products
    ]
    columns = some_columns("products", "product,income,max,family,lots", rows, 3)
    families = Draft(columns).families
    rows = [(name, maybe(number()), maybe(2), maybe(number()), maybe(families[0])) for name in machines]
    columns |= some_columns("machines", "name,available,machines,cost,set for", rows, 2)
    if maybe(1):
        columns |= columns_of("resources", "name,available", [(dice.choice(NAMES), maybe(number()))])
        columns[Key("use")] = [maybe(number()) for _ in products]

    routed = dice.sample(products, dice.choice([1, len(products)])) if "operations" in tables else []
    for station in range(len(machines)):
        columns[Key("time", of=station)] = [None if name in routed else number() for name in products]
    if routed:
        rows = [
            (product, step, machine, number(), maybe(number()), maybe(number()))
            for product in routed
            for step in (10, 20)
            for machine in dice.sample(machines, dice.randint(1, len(machines)))
        ]
        columns |= some_columns("operations", "product,step,machine,time,setup,wait", rows, 4)
    if "changeovers" in tables:
        pairs = [(one, other) for one in (*families, "*") for other in (*families, "*")]
        rows = [
            (*pair, number(), maybe(dice.choice(machines))) for pair in dice.sample(pairs, dice.randint(0, 4))
        ]
        columns |= some_columns("changeovers", "from,to,time,machine", rows, 3)
    if "orders" in tables:
        rows = [
            (
                *(name, dice.choice(products), number()),
                dice.choice([None, 500 + number(), "2027-01-08", "2027-01-11 09:30", "Fri 8 Jan 12:00"]),
                *(maybe(dice.choice([number(), "2027-01-05"])), maybe(number())),
                *(dice.choice([None, "yes", "no"]), maybe(number()), maybe(dice.choice(NAMES))),
            )
            for name in dice.sample(NAMES, dice.randint(0, 5))
        ]
        kinds = "order,product,quantity,due,release,price,firm,late cost,customer"
        columns |= some_columns("orders", kinds, rows, 3)
    return Project("Random", Draft(columns), Units("€", "minute", CALENDAR), "job")
