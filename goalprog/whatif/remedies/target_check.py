"""Telling whether a plant meets both of its targets once a remedy is applied."""

from collections.abc import Sequence
from enum import Enum, auto
from functools import cached_property

from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.frontiers.warm_starts import WarmStarts, warm_start_of
from goalprog.engine.goals.closest import closest_plan
from goalprog.engine.goals.targets import Targets
from goalprog.engine.search.deadline import Deadline
from goalprog.engine.search.program import Program, program_of
from goalprog.engine.search.strategies import expects_proof
from goalprog.engine.search.tree import BranchAndBound
from goalprog.project import Project
from goalprog.whatif.remedies.remedy import Remedy
from models.errors import InputError, NoPlanError
from models.plan import Candidate
from models.plant.magnitudes import magnitudes_of, shortest_lot
from models.shop_types import ShopType
from models.tolerances import ROUNDING_ERROR

SECONDS_PER_TRY = 0.25
# In a small shop, a longer search has a good chance of ending in a proof.
SECONDS_PER_TRY_IN_SMALL_SHOP = 4 * SECONDS_PER_TRY
# The share of the time that one change may take, so that none uses up the time of the others.
TIME_SHARE_PER_CHANGE = 0.2


class Verdict(Enum):
    """What is known about whether a remedy meets the targets."""

    FEASIBLE = auto()
    INFEASIBLE = auto()
    # Neither a plan nor a proof was found in time.
    UNKNOWN = auto()


class TargetCheck:
    """Tests remedies against a project's targets, and reuses the plans and verdicts that it finds."""

    def __init__(self, project: Project, deadline: Deadline, warm_starts: Sequence[Segment]) -> None:
        assert project.targets
        self._project = project
        self._own_targets = project.targets
        self._deadline = deadline
        self._change_deadline = deadline
        self._given_warm_starts = warm_starts
        self._verdicts: dict[Remedy, Verdict] = {}
        self.found_warm_starts: list[Segment] = []
        # Whether a search was left out because its change had no time left.
        self.has_skipped_search = False

    @property
    def can_prove(self) -> bool:
        """Whether a verdict of infeasible is a proof. With a confidence it is only an estimate."""
        return self._own_targets.safety is None

    @cached_property
    def _targets(self) -> Targets:
        """The targets that are searched for. The searches know only planned makespans.

        With a confidence, the deadline is therefore brought forward by the margin of the present plan.
        """
        targets = self._own_targets
        if not targets.safety:
            return targets
        answer = closest_plan(
            self._project.run, targets, self._deadline.remaining, None, 0, self._given_warm_starts
        )
        planned_share = answer.makespan / answer.safe_makespan if answer.safe_makespan else 1.0
        return targets.under(None).changed(makespan=targets.makespan * planned_share)

    def start_next_change(self) -> None:
        """Give the next change its share of the time. Once that has passed, only known plans are tried."""
        self._change_deadline = self._deadline.share(TIME_SHARE_PER_CHANGE)

    def is_feasible(self, remedy: Remedy) -> bool:
        """Return whether a plan is found that meets both targets with the remedy."""
        return self.verdict(remedy) is Verdict.FEASIBLE

    def verdict(self, remedy: Remedy) -> Verdict:
        """Return whether the remedy meets both targets. Raise OutOfTime once all the time has gone."""
        if remedy not in self._verdicts:
            self._verdicts[remedy] = self._find_verdict(remedy)
        return self._verdicts[remedy]

    def is_confirmed(self, remedy: Remedy) -> bool:
        """Return whether the ordinary goal solve, which a user would run, meets both targets with it."""
        shop_type = remedy.applied_to(self._project).run
        patience = 0 if self._has_known_plan(shop_type) else SECONDS_PER_TRY
        known = self._known_warm_starts()
        try:
            answer = closest_plan(
                shop_type, self._own_targets, self._deadline.remaining, None, patience, known
            )
        except NoPlanError:
            return False
        self.found_warm_starts.append(warm_start_of(shop_type, answer.candidate))
        return not (answer.income_shortfall or answer.makespan_overrun)

    def program_for(self, project: Project) -> Program:
        """Return the linear program of a version of the project, scaled for the makespan target."""
        sizes = magnitudes_of(project.shop, self._targets.makespan or shortest_lot(project.shop))
        return program_of(project.run, self._deadline, sizes)

    def _find_verdict(self, remedy: Remedy) -> Verdict:
        """Try the known plans first, and search only if none of them will do."""
        self._deadline.check()
        try:
            project = remedy.applied_to(self._project)
            if self._has_known_plan(project.run):
                return Verdict.FEASIBLE
            if self._change_deadline.passed:
                self.has_skipped_search = True
                return Verdict.UNKNOWN
            program = self.program_for(project)
        except InputError:
            # A number has left the range that a table allows.
            return Verdict.UNKNOWN
        return self._search_for_plan(program)

    def _search_for_plan(self, program: Program) -> Verdict:
        """Search briefly for any plan that meets both targets, and keep the plan if there is one."""
        if program.least_makespan > self._targets.makespan * (1 + ROUNDING_ERROR):
            return Verdict.INFEASIBLE
        program.limit_makespan(longest=self._targets.makespan)
        program.charge_for_time(0)
        # The search minimises minus the income, so this cuts off every plan that misses the income target.
        cutoff = ROUNDING_ERROR * program.sizes.income - self._targets.income
        search = BranchAndBound(program, lambda _: 0, cutoff=cutoff)

        seconds = SECONDS_PER_TRY_IN_SMALL_SHOP if expects_proof(program.shop_type) else SECONDS_PER_TRY
        try_deadline = Deadline(seconds)
        while not (search.best or search.finished or try_deadline.passed):
            search.step()

        if search.best:
            self.found_warm_starts.append(warm_start_of(program.shop_type, search.best))
            return Verdict.FEASIBLE
        if search.finished:
            return Verdict.INFEASIBLE
        return Verdict.UNKNOWN

    def _known_warm_starts(self) -> list[Segment]:
        return [*self.found_warm_starts, *self._given_warm_starts]

    def _has_known_plan(self, shop_type: ShopType) -> bool:
        """Return whether a plan that is known already meets both targets in this version of the plant."""
        # The targets stand in as the plan to beat. The first plan that meets them wins, and stays.
        target = Candidate(self._targets.makespan, self._targets.income, shop_type.shop.minimums)

        def is_first_to_meet_targets(plan: Candidate, best: Candidate) -> bool:
            return best is target and plan.makespan <= target.makespan and plan.income >= target.income

        return (
            WarmStarts(shop_type, self._known_warm_starts()).best(is_first_to_meet_targets, target)
            is not target
        )
