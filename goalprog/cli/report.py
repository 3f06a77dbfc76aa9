"""Solve all that `goalprog report` shows. Unlike the app, the command has no solved page to take it from."""

from collections.abc import Sequence

from goalprog.api.arguments import clock_change_notes
from goalprog.cli.output import print_notes
from goalprog.engine.frontiers.anytime import find_frontier
from goalprog.engine.frontiers.result import Point
from goalprog.engine.goals.closest import closest_plan
from goalprog.engine.goals.compromise import Rule, find_compromise
from goalprog.engine.goals.horizon import horizon_for
from goalprog.engine.goals.participants import Participant
from goalprog.presentation.report.page import report_html
from goalprog.presentation.report.story import group_story, own_story
from goalprog.presentation.sentences import plan_sentences
from goalprog.project import Project
from goalprog.whatif.solved_scenarios import solved_together
from goalprog.workshop.records import Entry, Round
from goalprog.workshop.views import Result

# Seconds of search for each participant's own closest plan, which starts from the frontier.
OWN_PLAN_PATIENCE = 0.05


def solved_report(project: Project, people: Sequence[Participant], rule: Rule, time_limit: float) -> bytes:
    """Return the HTML report on these people's compromise, or on the project's targets if there are none.

    The frontier, the plan and the scenarios each get the time limit.
    """
    if people:
        return _compromise_report(project, people, rule, time_limit)
    return _closest_plan_report(project, time_limit)


def _closest_plan_report(project: Project, time_limit: float) -> bytes:
    own_result, scenarios, failures = solved_together(project, time_limit, with_own=True)
    assert own_result and project.targets
    snapshot, reply = own_result
    sentences = plan_sentences(
        project.shop, reply.answer, reply.reach, snapshot, project.targets, project.units
    )
    print_notes(clock_change_notes(project.shop, reply.answer, project.units))
    story = own_story(project, snapshot, reply.answer, sentences)
    return report_html(story, scenarios, failures)


def _compromise_report(
    project: Project, people: Sequence[Participant], rule: Rule, time_limit: float
) -> bytes:
    _, scenarios, failures = solved_together(project, time_limit, with_own=False)
    run = project.run
    horizon = max(horizon_for(project.shop, person.targets) for person in people)
    snapshot = find_frontier(run, time_limit, horizon=horizon)
    plan = find_compromise(run, people, rule, time_limit, snapshot)
    print_notes(clock_change_notes(project.shop, plan, project.units))

    entries = []
    for person in people:
        own_plan = closest_plan(run, person.targets, time_limit, snapshot, OWN_PLAN_PATIENCE)
        entries.append(Entry(person, Point(own_plan.income, own_plan.makespan)))

    # The report tells it as a workshop of one round, without a shortlist, a vote or a decision.
    only_round = Round(1, project, (), None, "")
    result = Result(only_round, tuple(entries), ())
    story = group_story([result], snapshot, plan, rule, is_room=False)
    return report_html(story, scenarios, failures)
