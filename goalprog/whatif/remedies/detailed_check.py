"""Telling whether a remedy is enough in a detailed plant, where only the ordinary goal solve can tell."""

from collections.abc import Sequence

from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.frontiers.warm_starts import warm_start_of
from goalprog.engine.goals.closest import Answer, closest_plan
from goalprog.engine.goals.targets import Targets
from goalprog.engine.search.deadline import Deadline
from goalprog.project import Project
from goalprog.whatif.order_needs import OrderNeeds
from goalprog.whatif.remedies.remedy import Remedy
from goalprog.whatif.remedies.target_check import SECONDS_PER_TRY, TargetCheck, Verdict
from models.errors import InputError, NoPlanError, SolverError
from models.plant.shop import Shop
from models.shop_types import ShopType
from models.tolerances import CHECK_TOLERANCE

# Each known plan is scheduled again for every try, so only the newest are offered.
MOST_PLANS_OFFERED = 6


class DetailedCheck(TargetCheck):
    """Tests whether a remedy keeps every promise and, unless only those matter, meets both targets too.

    A plan with no lateness stays one when a limit is eased, so more of a change never hurts. That would not
    hold for the targets of a plant that is late, which gives up any income for a little less lateness.
    """

    def __init__(
        self, project: Project, deadline: Deadline, warm_starts: Sequence[Segment], is_for_promises: bool
    ) -> None:
        super().__init__(project, deadline, warm_starts)
        self._is_for_promises = is_for_promises

    def is_confirmed(self, remedy: Remedy) -> bool:
        """Return whether the ordinary goal solve finds the remedy enough. Every verdict comes from that."""
        return self.is_feasible(remedy)

    def _find_verdict(self, remedy: Remedy) -> Verdict:
        """Try the known plans first, and search only if none of them will do."""
        self._deadline.check()
        try:
            version = remedy.applied_to(self._project)
            shop_type = version.run
        except InputError:
            # A number has left the range that a table allows.
            return Verdict.UNKNOWN
        if _has_hopeless_promise(shop_type.shop):
            return Verdict.INFEASIBLE
        # Under other hours the deadline is another working time.
        targets = version.targets
        assert targets
        verdict = self._solved(shop_type, targets, patience=0)
        if verdict is not Verdict.UNKNOWN:
            return verdict
        if self._change_deadline.passed:
            self.has_skipped_search = True
            return verdict
        return self._solved(shop_type, targets, SECONDS_PER_TRY)

    def _solved(self, shop_type: ShopType, targets: Targets, patience: float) -> Verdict:
        known = [*self.found_warm_starts[-MOST_PLANS_OFFERED:], *self._given_warm_starts[:MOST_PLANS_OFFERED]]
        try:
            answer = closest_plan(shop_type, targets, self._deadline.remaining, None, patience, known)
        except (InputError, NoPlanError, SolverError):
            return Verdict.UNKNOWN
        if self._is_enough(answer):
            self.found_warm_starts.append(warm_start_of(shop_type, answer.candidate))
            return Verdict.FEASIBLE
        # A machine with a required time can be too fast, so there one failure rules out nothing less.
        can_be_too_fast = any(machine.required > 0 for machine in shop_type.shop.machines)
        if answer.status == "optimal" and not can_be_too_fast:
            return Verdict.INFEASIBLE
        return Verdict.UNKNOWN

    def _is_enough(self, answer: Answer) -> bool:
        if answer.lateness:
            return False
        return self._is_for_promises or not (answer.income_shortfall or answer.makespan_overrun)


def _has_hopeless_promise(shop: Shop) -> bool:
    """Return whether some firm order's own work makes it late, which spares a search."""
    needs = OrderNeeds(shop)
    promises = (order for order in shop.orders if order.is_firm and order.is_promise)
    return any(needs.soonest_ready(order) > order.due * (1 + CHECK_TOLERANCE) for order in promises)
