"""Versions of a plant, solved side by side where there is no server to keep their plans."""

from collections.abc import Sequence
from dataclasses import replace

from goalprog.engine.frontiers.anytime import FrontierSearch
from goalprog.engine.frontiers.result import Frontier
from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.frontiers.warm_starts import warm_starts_along
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.horizon import horizon_for
from goalprog.engine.goals.replies import Reply, reply_with
from goalprog.engine.goals.suggestions import opening_targets
from goalprog.engine.search.deadline import Deadline
from goalprog.project import Project
from models.errors import GoalprogError

# A scenario with the targets that it was solved for, its frontier, and its plan.
Solved = tuple[Project, Frontier, Answer]

MOST_SHARING_ROUNDS = 5
SECONDS_TO_ADOPT_WARM_STARTS = 1
# A scenario's frontier and its plan are each searched for this share of the scenario's time.
TIME_SHARE_PER_SEARCH = 0.4


def solved_as(project: Project, snapshot: Snapshot, reply: Reply) -> Solved:
    """Return a scenario with its results. With a confidence, its frontier's curve is the safe one."""
    frontier = snapshot.frontier
    return project, replace(frontier, curve=reply.safe_curve or frontier.curve), reply.answer


class _SolvedVersion:
    """One version of the plant with its frontier and its plan, which other versions' plans may improve."""

    def __init__(
        self, project: Project, time_limit: float, patience: float, warm_starts: Sequence[Segment]
    ) -> None:
        """Search for the frontier and then for the plan, each for `patience` seconds."""
        self.project = project.solvable
        self._shop_type = project.run
        self._time_limit = time_limit
        self.products_and_machines = _products_and_machines(project)

        horizon = horizon_for(project.shop, self.project.targets)
        self._search = FrontierSearch(self._shop_type, time_limit, horizon)
        self._search.advance(patience)
        self.snapshot = self._search.snapshot()
        self.targets = self.project.targets or opening_targets(self.project.shop, self.snapshot)
        self.reply = self._find_reply(warm_starts, None, patience)

    @property
    def warm_starts(self) -> list[Segment]:
        """The plans that this version can offer to the others."""
        return [*self.reply.warm_starts, *warm_starts_along(self._shop_type, self.snapshot.segments)]

    @property
    def result(self) -> Solved:
        """The version with its targets, its frontier and its plan, as they now stand."""
        return solved_as(replace(self.project, targets=self.targets), self.snapshot, self.reply)

    def adopt(self, warm_starts: Sequence[Segment]) -> bool:
        """Improve the frontier and the plan with these warm starts. Return whether the answer changed."""
        if self.snapshot.frontier.status != "optimal":
            deadline = Deadline(SECONDS_TO_ADOPT_WARM_STARTS)
            if self._search.findings.adopt(self._shop_type, warm_starts, deadline):
                self.snapshot = self._search.snapshot()
        old_reply = self.reply
        self.reply = self._find_reply(warm_starts, old_reply, patience=0)
        return self.reply.answer != old_reply.answer

    def _find_reply(self, warm_starts: Sequence[Segment], old_reply: Reply | None, patience: float) -> Reply:
        return reply_with(
            self._shop_type, self.targets, self.snapshot, warm_starts, old_reply, patience, self._time_limit
        )


def solved_together(
    project: Project, time_limit: float, with_own: bool = True
) -> tuple[tuple[Snapshot, Reply] | None, list[Solved], list[str]]:
    """Solve a project and its scenarios, and let each gain from the others' plans.

    Returns the project's own result (None unless `with_own`), its scenarios that have a plan, and a
    message for each of the others. The project's frontier and its plan each get the time limit, and
    the scenarios share one.
    """
    versions: list[_SolvedVersion] = []
    own = None
    if with_own:
        own = _SolvedVersion(project, time_limit, patience=time_limit, warm_starts=())
        versions.append(own)

    failures = []
    deadline = Deadline(time_limit)
    for index, scenario in enumerate(project.scenarios):
        scenarios_left = len(project.scenarios) - index
        patience = TIME_SHARE_PER_SEARCH * deadline.remaining / scenarios_left
        try:
            warm_starts = _warm_starts_for(_products_and_machines(scenario), versions)
            versions.append(_SolvedVersion(scenario, time_limit, patience, warm_starts))
        except GoalprogError as error:
            failures.append(f"{scenario.name}: {error}")

    if len(versions) > 1:
        _share_plans(versions)
    solved = [version.result for version in versions if version is not own]
    if own is None:
        return None, solved, failures
    return (own.snapshot, own.reply), solved, failures


def _products_and_machines(project: Project) -> object:
    """Return what two versions must have in common for a plan to pass between them."""
    return project.shop.names, project.draft.machines


def _warm_starts_for(products_and_machines: object, versions: Sequence[_SolvedVersion]) -> list[Segment]:
    """Return the plans of all the versions that have these products and machines."""
    warm_starts = []
    for version in versions:
        if version.products_and_machines == products_and_machines:
            warm_starts += version.warm_starts
    return warm_starts


def _share_plans(versions: Sequence[_SolvedVersion]) -> None:
    """Offer each version the others' plans, until no answer changes or the rounds run out."""
    for _ in range(MOST_SHARING_ROUNDS):
        any_changed = False
        for version in versions:
            if version.adopt(_warm_starts_for(version.products_and_machines, versions)):
                any_changed = True
        if not any_changed:
            return
