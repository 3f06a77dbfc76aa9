"""The sentences on a plan whose user has fixed some of its amounts."""

from goalprog.figures import plain
from goalprog.presentation.effects import NO_EFFECT, Comparison, no_effect_words
from goalprog.project import Project
from goalprog.whatif.changes import changed
from goalprog.whatif.overruling import KEPT_OUT, is_overruling, orders_for
from models.errors import listed

_MOST_ORDERS_NAMED = 4


def cost_of_overruling(comparison: Comparison) -> str:
    """Return what the fixed amounts cost, or "" if the plan differs otherwise than by earning less."""
    old, new, units = comparison.old, comparison.new, comparison.old_project.units
    if not comparison.effects:
        is_proven = no_effect_words(old, new) == NO_EFFECT
        return "Your choice costs nothing." if is_proven else "Your choice has no clear cost."
    if comparison.gain >= 0:
        return ""
    cost = f"Your choice costs {units.money(-comparison.gain)}"
    others = [effect for effect in comparison.effects if effect != f"earns {comparison.income}"]
    return f"{cost}, and the plan {listed(others)}." if others else f"{cost}."


def overruled_limits(project: Project) -> list[str]:
    """Return a sentence on each min, max and order of the tables that the project's what-if overrules."""
    sentences = []
    for place, change in enumerate(project.what_if):
        if not is_overruling(change):
            continue
        before = changed(project, project.what_if[:place])
        product = before.shop.products[before.shop.product_numbers[change.name]]
        if change.kind == KEPT_OUT and (orders := orders_for(before, product.name)):
            sentences.append(f"Keeping {product.name} out drops {listed(orders, _MOST_ORDERS_NAMED)}.")
        if change.amount < product.minimum:
            sentences.append(f"{product.name} stays below its min of {plain(product.minimum)}.")
        elif change.amount > product.maximum:
            surplus = plain(change.amount - product.maximum)
            sentences.append(f"That counts {surplus} {product.name} as sold beyond the demand in the table.")
    return sentences
