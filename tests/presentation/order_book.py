"""A detailed plant and a plan for it, both small enough to check by hand. Times are in minutes.

    Mixer   A1 0-25, A2 25-35 | changeover | Q1 50-71 | changeover | White 101-112
    Line 1  A1 25-46, A2 50-60, White 112-118
    Line 2  Q1 71-95, which then rests for 5
    Mixer   Q1 again, 127-135, after a changeover

A2 is a promise, and is 20 late. Q1 is a quote that is taken, and its 15 minutes of lateness cost 30.
"""

from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.targets import Targets
from goalprog.engine.plan import OrderResult
from goalprog.project import Project
from goalprog.tables.from_shop import draft_of
from goalprog.tables.units import Units
from models.plan import ScheduledOperation
from models.plant.orders import Changeover, Mode, Order
from models.plant.shop import Limit, Product, Shop

MIXER, LINE_1, LINE_2 = range(3)
WHITE_ROUTING = ((Mode(MIXER, 2, 5),), (Mode(LINE_1, 2, 1), Mode(LINE_2, 3, 1)))
BLACK_ROUTING = ((Mode(MIXER, 2, 5),), (Mode(LINE_1, 1, 9), Mode(LINE_2, 3, 0, 5)), (Mode(MIXER, 1),))

SHOP = Shop(
    products=(
        Product("White", 20, (0, 0, 0), (1,), maximum=3, cost=4, setup_cost=7, routing=WHITE_ROUTING),
        Product("Black", 30, (0, 0, 0), (2,), maximum=0, cost=5, routing=BLACK_ROUTING),
    ),
    machines=(Limit("Mixer", available=200, cost=0.5), Limit("Line 1"), Limit("Line 2")),
    resources=(Limit("Resin", available=50, cost=2),),
    orders=(
        Order("A1", "White", 10, due=60, customer="Mill & Co"),
        Order("A2", "White", 5, due=40, price=26),
        Order("Q1", "Black", 8, due=120, is_firm=False, late_cost=2),
        Order("Q2", "Black", 40, due=100, is_firm=False),
    ),
    changeovers=(Changeover("White", "Black", 15, "Mixer"), Changeover("Black", "White", 30, "Mixer")),
)

SCHEDULE = (
    ScheduledOperation("White", "Mixer", 0, 25, setup=5, lot="A1", amount=10),
    ScheduledOperation("White", "Mixer", 25, 35, lot="A2", amount=5),
    ScheduledOperation("Black", "Mixer", 50, 71, setup=5, lot="Q1", amount=8, changeover=15),
    ScheduledOperation("White", "Mixer", 101, 112, setup=5, lot="White", amount=3, changeover=30),
    ScheduledOperation("Black", "Mixer", 127, 135, lot="Q1", amount=8, step=3, changeover=15),
    ScheduledOperation("White", "Line 1", 25, 46, setup=1, lot="A1", amount=10, step=2),
    ScheduledOperation("White", "Line 1", 50, 60, lot="A2", amount=5, step=2),
    ScheduledOperation("White", "Line 1", 112, 118, lot="White", amount=3, step=2),
    ScheduledOperation("Black", "Line 2", 71, 95, lot="Q1", amount=8, step=2),
)
ORDERS = (
    OrderResult("A1", True, 46, 0),
    OrderResult("A2", True, 60, 20),
    OrderResult("Q1", True, 135, 15),
    OrderResult("Q2", False, None, None),
)
# Sales of 630, less 112 of unit costs, 68 of resin, 67.5 on the mixer, 7 for a set-up and 30 for being late.
INCOME = 345.5

PLAN = Answer(
    INCOME,
    135.0,
    {"White": 18.0, "Black": 8.0},
    SCHEDULE,
    gap=0.0,
    income_shortfall=0.0,
    makespan_overrun=0.0,
    lateness=20.0,
    orders=ORDERS,
)


def project_of(shop=SHOP, calendar=None):
    return Project(
        "Paints", draft_of(shop), Units("$", "minute", calendar), "job", targets=Targets(345.5, 135)
    )
