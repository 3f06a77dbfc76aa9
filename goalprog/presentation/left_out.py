"""Why a plan leaves products out, and what would bring them in."""

from collections.abc import Sequence

from goalprog.presentation.accounts import has_prices
from goalprog.presentation.features import has_costs
from goalprog.presentation.text_table import TextTable
from goalprog.project import Project
from goalprog.tables.units import Units
from goalprog.whatif.shadow_prices import ShadowPrice
from models.errors import listed
from models.plant.shop import Shop

MOST_NAMES = 8


def left_out_sentences(shop: Shop, unmade: Sequence[ShadowPrice]) -> list[str]:
    """Return a sentence for each cause of leaving products out that the break-even table does not show.

    `unmade` has the shadow price of each product that the plan does not make.
    """
    names_by_obstacle: dict[str, list[str]] = {}
    loss_makers = []
    for shadow_price in unmade:
        name = shop.names[shadow_price.index]
        if shadow_price.is_held_back:
            names_by_obstacle.setdefault(_obstacles(shop, shadow_price.index), []).append(name)
        elif shop.incomes[shadow_price.index] < 0:
            loss_makers.append(name)

    sentences = []
    for obstacles, names in names_by_obstacle.items():
        if len(names) == 1:
            sentences.append(f"{names[0]} is left out only because of its {obstacles}.")
        else:
            subject = listed(names, MOST_NAMES)
            sentences.append(f"{subject} are each left out only because of their {obstacles}.")
    if loss_makers and has_costs(shop):
        sentences.append(f"Each unit of {listed(loss_makers, MOST_NAMES)} costs more than it brings in.")
    return sentences


def break_even_table(project: Project, unmade: Sequence[ShadowPrice]) -> TextTable:
    """Return what each unmade product brings in now, and above what it would be worth making.

    Both figures are in the terms of the table's own cell, so that one can be typed over the other.
    """
    shop = project.shop
    if has_prices(project):
        headings = ["Product", "Price now", "Worth making above"]
    elif has_costs(shop):
        headings = ["Product", "Income before costs", "Worth making above"]
    else:
        headings = ["Product", "Earns now", "Worth making if it earned more than"]

    rows = []
    for shadow_price in unmade:
        product = shop.products[shadow_price.index]
        break_even = _break_even_words(shadow_price, project.units)
        rows.append([product.name, project.units.price(product.income), break_even])
    return headings, rows


def _break_even_words(shadow_price: ShadowPrice, units: Units) -> str:
    if shadow_price.break_even is None:
        was_worked_out = shadow_price.basis or shadow_price.is_held_back
        return "never: it does not fit" if was_worked_out else "not worked out"
    price = units.price(shadow_price.break_even) if shadow_price.break_even else "nothing"
    return f"≈ {price}" if shadow_price.basis == "estimated" else price


def _obstacles(shop: Shop, product_index: int) -> str:
    """Return what a product's lot needs however small it is, such as "set-up and minimum lot"."""
    product = shop.products[product_index]
    obstacles = []
    if shop.setups[:, product_index].any() or product.setup_cost:
        obstacles.append("set-up")
    if shop.waits[:, product_index].any():
        obstacles.append("waiting time")
    if product.min_lot:
        obstacles.append("minimum lot")
    return listed(obstacles, MOST_NAMES)
