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

Solved = tuple[Project, Frontier, Answer]
MOST_ROUNDS = 5


class _Version:
    def __init__(self, project: Project, time_limit: float, patience: float, seeds: Sequence[Seed]) -> None:
        self.project, self._run, self._time_limit = project.solvable, project.run, time_limit
        self.family = project.shop.names, project.draft.machines
        self._search = FrontierSearch(self._run, time_limit, horizon_for(project.shop, self.project.targets))
        self._search.advance(patience)
        self.snapshot = self._search.snapshot()
        self.targets = self.project.targets or opening_targets(self.snapshot)
        self.reply = reply_with(self._run, self.targets, self.snapshot, seeds, None, patience, time_limit)

    @property
    def seeds(self) -> list[Seed]:
        return [*self.reply.seeds, *seeds_along(self._run, self.snapshot.segments)]

    def take_in(self, seeds: Sequence[Seed]) -> bool:
        """Whether its answer has changed."""
        if self.snapshot.frontier.status != "optimal" and self._search.findings.adopt(
            self._run, seeds, Deadline(1)
        ):
            self.snapshot = self._search.snapshot()
        old = self.reply
        self.reply = reply_with(self._run, self.targets, self.snapshot, seeds, old, 0, self._time_limit)
        return self.reply.answer != old.answer


def solved_together(
    project: Project, time_limit: float, with_own: bool = True
) -> tuple[tuple[Snapshot, Reply] | None, list[Solved], list[str]]:
    """The project's own result, its scenarios that have a plan, and what is wrong with the others.

    Its frontier and its plan each get the time limit, and the scenarios share one.
    """
    own = [_Version(project, time_limit, time_limit, ())] if with_own else []
    deadline, versions, failures = Deadline(time_limit), [*own], []

    def seeds_for(family: object) -> list[Seed]:
        return [seed for it in versions if it.family == family for seed in it.seeds]

    for place, scenario in enumerate(project.scenarios):
        patience = 0.4 * deadline.remaining / (len(project.scenarios) - place)
        try:
            seeds = seeds_for((scenario.shop.names, scenario.draft.machines))
            versions.append(_Version(scenario, time_limit, patience, seeds))
        except GoalprogError as error:
            failures.append(f"{scenario.name}: {error}")
    for _ in range(MOST_ROUNDS if versions[1:] else 0):
        if not sum(it.take_in(seeds_for(it.family)) for it in versions):
            break
    solved = [
        (replace(it.project, targets=it.targets), it.snapshot.frontier, it.reply.answer)
        for it in versions[len(own) :]
    ]
    return next(((it.snapshot, it.reply) for it in own), None), solved, failures
