"""Versions of a plant, solved side by side where there is no server to keep their plans."""

from collections.abc import Sequence
from dataclasses import replace

from goalprog.frontiers.anytime import FrontierSearch
from goalprog.frontiers.result import Frontier
from goalprog.frontiers.seeds import Seed, seeds_along
from goalprog.frontiers.snapshot import Snapshot
from goalprog.goals.closest import Answer
from goalprog.goals.horizon import horizon_for
from goalprog.goals.replies import Reply, reply_with
from goalprog.goals.suggestions import opening_targets
from goalprog.project import Project
from goalprog.search.deadline import Deadline
from models.errors import GoalprogError

# A scenario with the targets that it was solved for, its frontier, and its plan.
Solved = tuple[Project, Frontier, Answer]

MOST_SHARING_ROUNDS = 5
SECONDS_TO_ADOPT_SEEDS = 1
# A scenario's frontier and its plan are each searched for this share of the scenario's time.
TIME_SHARE_PER_SEARCH = 0.4


class _SolvedVersion:
    """One version of the plant with its frontier and its plan, which other versions' plans may improve."""

    def __init__(self, project: Project, time_limit: float, patience: float, seeds: Sequence[Seed]) -> None:
        """Search for the frontier and then for the plan, each for `patience` seconds."""
        self.project = project.solvable
        self._shop_type = project.run
        self._time_limit = time_limit
        self.products_and_machines = _products_and_machines(project)

        horizon = horizon_for(project.shop, self.project.targets)
        self._search = FrontierSearch(self._shop_type, time_limit, horizon)
        self._search.advance(patience)
        self.snapshot = self._search.snapshot()
        self.targets = self.project.targets or opening_targets(self.snapshot)
        self.reply = self._find_reply(seeds, None, patience)

    @property
    def seeds(self) -> list[Seed]:
        """The plans that this version can offer to the others."""
        return [*self.reply.seeds, *seeds_along(self._shop_type, self.snapshot.segments)]

    @property
    def result(self) -> Solved:
        """The version with its targets, its frontier and its plan, as they now stand."""
        return replace(self.project, targets=self.targets), self.snapshot.frontier, self.reply.answer

    def adopt(self, seeds: Sequence[Seed]) -> bool:
        """Improve the frontier and the plan with these seeds, and return whether the answer has changed."""
        if self.snapshot.frontier.status != "optimal":
            deadline = Deadline(SECONDS_TO_ADOPT_SEEDS)
            if self._search.findings.adopt(self._shop_type, seeds, deadline):
                self.snapshot = self._search.snapshot()
        old_reply = self.reply
        self.reply = self._find_reply(seeds, old_reply, patience=0)
        return self.reply.answer != old_reply.answer

    def _find_reply(self, seeds: Sequence[Seed], old_reply: Reply | None, patience: float) -> Reply:
        return reply_with(
            self._shop_type, self.targets, self.snapshot, seeds, old_reply, patience, self._time_limit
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
        own = _SolvedVersion(project, time_limit, patience=time_limit, seeds=())
        versions.append(own)

    failures = []
    deadline = Deadline(time_limit)
    for index, scenario in enumerate(project.scenarios):
        scenarios_left = len(project.scenarios) - index
        patience = TIME_SHARE_PER_SEARCH * deadline.remaining / scenarios_left
        try:
            seeds = _seeds_for(_products_and_machines(scenario), versions)
            versions.append(_SolvedVersion(scenario, time_limit, patience, seeds))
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


def _seeds_for(products_and_machines: object, versions: Sequence[_SolvedVersion]) -> list[Seed]:
    """Return the plans of all the versions that have these products and machines."""
    seeds = []
    for version in versions:
        if version.products_and_machines == products_and_machines:
            seeds += version.seeds
    return seeds


def _share_plans(versions: Sequence[_SolvedVersion]) -> None:
    """Offer each version the others' plans, until no answer changes or the rounds run out."""
    for _ in range(MOST_SHARING_ROUNDS):
        any_changed = False
        for version in versions:
            if version.adopt(_seeds_for(version.products_and_machines, versions)):
                any_changed = True
        if not any_changed:
            return
