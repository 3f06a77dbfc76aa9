"""Why a plan leaves products out, and what would bring them in."""

from collections.abc import Sequence

from goalprog.presentation.accounts import has_costs, has_prices
from goalprog.presentation.workshop import TextTable
from goalprog.project import Project
from goalprog.whatif.shadow_prices import ShadowPrice
from models.plant.shop import Shop

MOST_NAMES = 8


def left_out_sentences(shop: Shop, unmade: Sequence[ShadowPrice]) -> list[str]:
    """One for each cause that the table's break-even figures do not show."""
    held_back: dict[str, list[str]] = {}
    for shadow in unmade:
        if shadow.is_held_back:
            held_back.setdefault(_obstacles(shop, shadow.index), []).append(shop.names[shadow.index])
    sentences = [
        f"{_listed(names)} are each left out only because of their {obstacles}."
        if names[1:]
        else f"{names[0]} is left out only because of its {obstacles}."
        for obstacles, names in held_back.items()
    ]
    losing = [shop.names[it.index] for it in unmade if shop.incomes[it.index] < 0 and not it.is_held_back]
    if losing and has_costs(shop):
        sentences.append(f"Each unit of {_listed(losing)} costs more than it brings in.")
    return sentences


def break_even_table(project: Project, unmade: Sequence[ShadowPrice]) -> TextTable:
    """Both figures are in the terms of the table's own cell, so that one can be typed over the other."""
    shop, units = project.shop, project.units
    if has_prices(project):
        headings = ["Price now", "Worth making above"]
    elif has_costs(shop):
        headings = ["Income before costs", "Worth making above"]
    else:
        headings = ["Earns now", "Worth making if it earned more than"]

    def break_even(shadow: ShadowPrice) -> str:
        if shadow.break_even is None:
            return "never: it does not fit" if shadow.basis or shadow.is_held_back else "not worked out"
        amount = units.price(shadow.break_even) if shadow.break_even else "nothing"
        return f"≈ {amount}" if shadow.basis == "estimated" else amount

    return ["Product", *headings], [
        [shop.names[it.index], units.price(shop.products[it.index].income), break_even(it)] for it in unmade
    ]


def _obstacles(shop: Shop, j: int) -> str:
    product = shop.products[j]
    present = {
        "set-up": shop.setups[:, j].any() or product.setup_cost,
        "waiting time": shop.waits[:, j].any(),
        "minimum lot": product.min_lot,
    }
    return _listed([name for name, is_there in present.items() if is_there])


def _listed(names: Sequence[str]) -> str:
    if len(names) > MOST_NAMES:
        names = [*names[: MOST_NAMES - 1], f"{len(names) - MOST_NAMES + 1} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
