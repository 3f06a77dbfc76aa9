"""Whether a change is worth its cost: what it earns, what it costs and what is left."""

from collections.abc import Sequence
from dataclasses import dataclass

from goalprog.engine.plan import Plan
from goalprog.figures import counted, plain, tidy
from goalprog.presentation.effects import NO_EFFECT, Comparison, no_effect_words
from goalprog.project import Change, Outlay, Project
from goalprog.tables.units import Units
from goalprog.whatif.changes import changed
from goalprog.whatif.costs import (
    PER_HOUR,
    PER_PLAN,
    PURCHASE,
    Charge,
    charges_for,
    is_paid_by_the_hour,
    outlay_of,
    plans_to_pay_back,
)
from models.errors import listed


@dataclass(frozen=True)
class Worth:
    """The plan with some changes against the plan without them, and what is paid for the changes."""

    comparison: Comparison
    # It is empty if no cost has been given.
    charges: Sequence[Charge]

    @classmethod
    def of(cls, project: Project, old: Plan, changes: Sequence[Change], new: Plan) -> "Worth":
        """Return the worth of the changes that turn the project's `old` plan into the `new` one."""
        comparison = Comparison(project, old, changed(project, changes), new)
        return cls(comparison, charges_for(project, changes, new.makespan))

    @property
    def outlay(self) -> Outlay:
        """What is paid for each plan, and what is paid once."""
        return outlay_of(self.charges)

    @property
    def left(self) -> float:
        """What each such plan leaves of its gain. A purchase is not taken off."""
        return tidy(self.comparison.gain - self.outlay.each_plan)

    @property
    def rank(self) -> tuple[int, float]:
        """A key that puts first what leaves most, then purchases by how soon they pay, and then the rest."""
        if self.left <= 0:
            return 2, self.outlay.purchase - self.left
        if self.outlay.purchase:
            return 1, self.outlay.purchase / self.left
        return 0, -self.left

    @property
    def sentence(self) -> str:
        """What the changes cost and what is left, to follow a sentence on what they earn."""
        comparison = self.comparison
        units = comparison.new_project.units
        costs = f"That costs {_cost_words(self.charges, units)}"
        if comparison.gain > 0:
            return f"{costs}, {left_words(comparison.gain, self.outlay, units)}."
        if comparison.gains_time:
            return f"{costs}, and buys time rather than income."
        if comparison.gain < 0:
            return f"{costs} as well."
        is_proven = no_effect_words(comparison.old, comparison.new) == NO_EFFECT
        return f"{costs}, and {'earns nothing' if is_proven else 'no gain was found'} to pay for it."

    @property
    def summary(self) -> str:
        """What the changes do to the plan, followed by `sentence` if they have a cost."""
        effects = self.comparison.sentence
        return f"{effects} {self.sentence}" if self.charges else effects


def left_words(gain: float, outlay: Outlay, units: Units) -> str:
    """Return a clause on what an outlay leaves of a gain, such as "which leaves €750"."""
    left = tidy(gain - outlay.each_plan)
    if not outlay.purchase:
        if left < 0:
            return f"which leaves a loss of {units.money(-left)}"
        return f"which leaves {units.money(left) if left else 'nothing'}"
    plans = plans_to_pay_back(outlay.purchase, left)
    if plans is None:
        return "so it never pays for itself"
    pays = f"pays for itself after {counted(plans, 'such plan')}"
    return f"which leaves {units.money(left)} and {pays}" if outlay.each_plan else f"which {pays}"


def _cost_words(charges: Sequence[Charge], units: Units) -> str:
    """Return words such as "€450 (10 h at €45)", or "€9,000 to buy and €200 for each plan"."""
    each_plan, purchase = outlay_of(charges)
    running = [charge for charge in charges if charge.cost.per != PURCHASE]
    words = units.money(each_plan)
    if any(charge.cost.per != PER_PLAN for charge in running):
        words += f" ({listed([_charge_words(charge, units) for charge in running])})"
    if not purchase:
        return words
    bought = f"{units.money(purchase)} to buy"
    return f"{bought} and {words} for each plan" if running else bought


def _charge_words(charge: Charge, units: Units) -> str:
    cost, times = charge
    if cost.per == PER_PLAN:
        return units.money(cost.amount * times)
    count = plain(times)
    if cost.per == PER_HOUR:
        count += " h" if is_paid_by_the_hour(units) else f" {units.times}"
    return f"{count} at {units.money(cost.amount)}"
