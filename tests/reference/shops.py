"""Seeded shops."""

import math
import random
from dataclasses import replace

from models.plant.shop import Limit, Product, Shop


def awkward_shop(seed, products=(1, 5), largest=60, machines=2):
    """A small shop with a plan and a highest income, and every awkward feature now and then."""
    dice = random.Random(seed)
    resources = dice.randint(0, 2)
    made, witness = [], []
    for j in range(dice.randint(*products)):
        first, second = (dice.choice([0, *range(1, 10), 2.5, 19]) for _ in range(2))
        times = (first, first if dice.random() < 0.1 else second)
        times = (*times, *(dice.choice([0, 0, *range(1, 10), 19]) for _ in range(machines - 2)))[:machines]
        uses = tuple(dice.choice([-2, 0, 1, 2, 3, 5, 8]) for _ in range(resources))
        most = dice.randint(1, largest)
        least = dice.randint(0, most) if dice.random() < 0.2 else 0
        income = (
            dice.choice([0, -3.5])
            if dice.random() < 0.15
            else round(dice.uniform(0.5, 2) * (sum(times) + 1), 1)
        )
        is_capped_by_resource = resources and uses[0] > 0 and dice.random() < 0.4
        made.append(
            Product(f"P{j + 1}", income, times, uses, least, math.inf if is_capped_by_resource else most)
        )
        witness.append(dice.randint(least, most))

    def limit(name, per_unit, chance):
        total = sum(use * amount for use, amount in zip(per_unit, witness, strict=True))
        return Limit(
            name,
            total + dice.randint(0, 9) if dice.random() < chance else math.inf,
            total - abs(total) * dice.choice([0.3, 0.7]) if dice.random() < 0.12 else -math.inf,
        )

    return Shop(
        tuple(made),
        tuple(limit(f"M{m + 1}", [p.times[m] for p in made], 0.15) for m in range(machines)),
        tuple(limit(f"R{r + 1}", [p.uses[r] for p in made], 1) for r in range(resources)),
    )


def plant(products, seed=0, resources=None, machines=2, has_routes=False):
    """A believable shop of any size: incomes follow times, and resources cover about half of demand."""
    dice = random.Random(f"{products}-{seed}")
    resources = max(2, products // 5) if resources is None else resources
    made = []
    for j in range(products):
        times = tuple(dice.randint(1, 19) for _ in range(machines))
        uses = tuple(dice.randint(1, 15) if r == 0 or dice.random() < 0.65 else 0 for r in range(resources))
        income = round(sum(times) * dice.uniform(0.6, 2), 1)
        made.append(Product(f"P{j + 1}", income, times, uses, 0, dice.randint(50, 1000)))
    limits = (
        Limit(f"R{r + 1}", round(dice.uniform(0.35, 0.7) * sum(p.uses[r] * p.maximum for p in made)))
        for r in range(resources)
    )
    shop = Shop(tuple(made), tuple(Limit(f"M{m + 1}") for m in range(machines)), tuple(limits))
    return routed(shop, seed) if has_routes else shop


def routed(shop, seed):
    """A route names the machines where the product has a time, and now and then the others too."""
    dice = random.Random(seed)

    def route(product):
        stops = [
            m.name
            for m, time in zip(shop.machines, product.times, strict=True)
            if time or dice.random() < 0.3
        ]
        return ">".join(dice.sample(stops, len(stops)))

    return replace(shop, products=tuple(replace(p, route=route(p)) for p in shop.products))


def rescaled(shop, money=1.0, time=1.0):
    return Shop(
        tuple(
            replace(p, income=p.income * money, times=tuple(t * time for t in p.times)) for p in shop.products
        ),
        tuple(Limit(m.name, m.available * time, m.required * time) for m in shop.machines),
        shop.resources,
    )


def as_csv(shop):
    def cells(*numbers):
        return [repr(number) if math.isfinite(number) else "" for number in numbers]

    columns = [f"time:{m.name}" for m in shop.machines] + [f"use:{r.name}" for r in shop.resources]
    rows = [["product", "income", *columns, "min", "max"]]
    rows += [[p.name, *cells(p.income, *p.times, *p.uses, p.minimum, p.maximum)] for p in shop.products]
    for side in ("available", "required"):
        rows.append([side, "", *cells(*(getattr(limit, side) for limit in shop.limits)), "", ""])
    if shop.setups.any():
        rows[0] += [*(f"setup:{m.name}" for m in shop.machines), "setup cost", "min lot"]
        for row, p in zip(rows[1:], shop.products, strict=False):
            row += cells(*p.setups, p.setup_cost, p.min_lot)
    if any(p.route for p in shop.products):
        routes = ["route", *(p.route for p in shop.products), "", ""]
        rows = [[*row, route] for row, route in zip(rows, routes, strict=True)]
    if shop.counts.max() > 1:
        rows.append(["machines", "", *map(str, shop.counts)])
    return "".join(",".join(row) + "\n" for row in rows)


def tiny_shop(seed, shop_type, machines, least=1, largest=60):
    """As large as brute force can take."""
    most = 4 if shop_type in ("flow", "job-common") or machines < 3 else 3 if shop_type == "job" else 2
    most += machines == 2 and "job" not in shop_type and largest > 10
    shop = awkward_shop(seed, (min(least, most), most), largest, machines)
    if largest <= 10:
        shop = replace(
            shop, products=tuple(replace(p, maximum=min(p.maximum, largest)) for p in shop.products)
        )
    return routed(shop, seed) if "job" in shop_type else shop


def lopsided_shop(seed, shop_type, machines):
    """Cells from thousandths to millions side by side, and limits that may stand for "none"."""
    dice = random.Random(f"lopsided {seed}")

    def cell(zero, negative=0.0):
        size = dice.choice([1, 1, 1, 1, 1, 1e-3, 0.01, 100, 1e4]) * dice.randint(1, 40)
        return 0.0 if dice.random() < zero else -size if dice.random() < negative else size

    resources, made, witness = dice.randint(0, 2), [], []
    for j in range(dice.randint(1, 2 if shop_type == "open" and machines > 2 else 3)):
        most = dice.choice([*(dice.randint(1, 60) for _ in range(4)), 3e6, 1e7, 999_999_999, 1e12, math.inf])
        least = dice.randint(1, int(min(most, 20))) if dice.random() < 0.2 else 0
        times = tuple(cell(0.15) for _ in range(machines))
        made.append(
            Product(
                f"P{j}",
                cell(0.08, 0.08),
                times,
                tuple(cell(0.2, 0.25) for _ in range(resources)),
                least,
                most,
            )
        )
        witness.append(dice.choice([least, dice.randint(least, int(min(most, 60)))]))

    def limit(name, per_unit, chance):
        total = sum(use * amount for use, amount in zip(per_unit, witness, strict=True))
        most = dice.choice([total + 1e-3 * abs(total), total + abs(total), 999_999_999 + abs(total)])
        return Limit(
            name,
            most if dice.random() < chance else math.inf,
            total - 0.5 * abs(total) if dice.random() < 0.15 else -math.inf,
        )

    shop = Shop(
        tuple(made),
        tuple(limit(f"M{m}", [p.times[m] for p in made], 0.1) for m in range(machines)),
        tuple(limit(f"R{r}", [p.uses[r] for p in made], 1) for r in range(resources)),
    )
    return routed(shop, seed) if "job" in shop_type else shop
