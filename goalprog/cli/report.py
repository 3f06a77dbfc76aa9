"""The report for the command, which has no solved page to take it from."""

from collections.abc import Sequence

from goalprog.frontiers.anytime import find_frontier
from goalprog.frontiers.result import Point
from goalprog.goals.closest import closest_plan
from goalprog.goals.compromise import Rule, find_compromise
from goalprog.goals.horizon import horizon_for
from goalprog.goals.participants import Participant
from goalprog.presentation.report.page import report_html
from goalprog.presentation.report.story import group_story, own_story
from goalprog.presentation.sentences import plan_sentences
from goalprog.project import Project
from goalprog.whatif.solved_scenarios import solved_together
from goalprog.workshop.records import Entry, Round
from goalprog.workshop.views import Result


def solved_report(project: Project, people: Sequence[Participant], rule: Rule, time_limit: float) -> bytes:
    """The frontier, the plan and the scenarios each get the time limit."""
    own, solved, failures = solved_together(project, time_limit, with_own=not people)
    if people:
        run, horizon = project.run, max(horizon_for(project.shop, person.targets) for person in people)
        snapshot = find_frontier(run, time_limit, horizon=horizon)
        plan = find_compromise(run, people, rule, time_limit, snapshot)
        own_plans = (closest_plan(run, it.targets, time_limit, snapshot, 0.05) for it in people)
        entries = (
            Entry(it, Point(one.income, one.makespan)) for it, one in zip(people, own_plans, strict=True)
        )
        result = Result(Round(1, project, (), None, ""), tuple(entries), ())
        return report_html(group_story([result], snapshot, plan, rule, is_room=False), solved, failures)
    assert own and project.targets
    snapshot, reply = own
    sentences = plan_sentences(reply.answer, reply.reach, snapshot, project.targets, project.units)
    return report_html(own_story(project, snapshot, reply.answer, sentences), solved, failures)
