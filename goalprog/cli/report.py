"""The report for the command, which has no solved page to take it from."""

from collections.abc import Sequence

from goalprog.frontiers.anytime import find_frontier
from goalprog.frontiers.result import Point
from goalprog.goals.closest import closest_plan
from goalprog.goals.compromise import Rule, find_compromise
from goalprog.goals.horizon import horizon_for
from goalprog.goals.participants import Participant
from goalprog.goals.reach import reach_of
from goalprog.goals.targets import Targets
from goalprog.presentation.report.story import group_story, own_story
from goalprog.presentation.sentences import plan_sentences
from goalprog.project import Project
from goalprog.search.deadline import Deadline
from goalprog.service.reports import report_of
from goalprog.workshop.host import Result
from goalprog.workshop.records import Entry, Round


def solved_report(project: Project, people: Sequence[Participant], rule: Rule, time_limit: float) -> bytes:
    """The frontier, the plan and the scenarios each get the time limit."""
    run = project.run
    wishes: list[Targets | None] = [person.targets for person in people] or [project.targets]
    horizon = max(horizon_for(project.shop, wish) for wish in wishes)
    snapshot = find_frontier(run, time_limit, horizon=horizon)
    if people:
        plan = find_compromise(run, people, rule, time_limit, snapshot)
        own_plans = (closest_plan(run, it.targets, time_limit, snapshot, 0.05) for it in people)
        entries = (
            Entry(it, Point(own.income, own.makespan)) for it, own in zip(people, own_plans, strict=True)
        )
        result = Result(Round(1, project, (), None, ""), tuple(entries), ())
        return report_of(group_story([result], snapshot, plan, rule, is_room=False), time_limit)
    assert project.targets
    deadline = Deadline(time_limit)
    answer = closest_plan(run, project.targets, time_limit, snapshot, 0.7 * time_limit)
    reach = reach_of(run, project.targets, snapshot, answer, deadline)
    sentences = plan_sentences(answer, reach, snapshot, project.targets, project.units)
    return report_of(own_story(project, snapshot, answer, sentences), time_limit)
