"""What a report is about: one person's closest plan, or a group's plan."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from goalprog.dates.typed import moment_name
from goalprog.engine.baseline.comparison import Baseline
from goalprog.engine.frontiers.snapshot import Snapshot
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.compromise import RULES, Rule, concessions_for
from goalprog.engine.goals.participants import Participant
from goalprog.engine.goals.safe.frontier import Curve
from goalprog.engine.plan import Plan
from goalprog.engine.plan_times import finish_date
from goalprog.figures import plain, sum_of_money
from goalprog.presentation.charts.frontier import frontier_picture
from goalprog.presentation.charts.picture import Picture
from goalprog.presentation.charts.room import ballot_picture, room_picture
from goalprog.presentation.curve import has_table_steps
from goalprog.presentation.estimates import sure_words
from goalprog.presentation.orders import order_book_sentences
from goalprog.presentation.report.questions import Answered, Findings, answered_questions, assessment_of
from goalprog.presentation.sentences import (
    MOST_LABEL,
    SCALES,
    SOONEST_LABEL,
    compromise_sentence,
    deadline_name,
    method_label,
)
from goalprog.presentation.tables import GOAL_HEADINGS, goal_rows
from goalprog.presentation.text_table import TextTable
from goalprog.presentation.wishes import granted_words, study_remark, wish_tables
from goalprog.presentation.workshop import (
    concessions_table,
    decision_sentence,
    disagreement_sentence,
    votes_table,
)
from goalprog.project import Project
from goalprog.workshop.views import Result
from models.errors import listed

PRINT_FONT_SIZE = 13
MOST_PEOPLE_NAMED = 5
NO_FINDINGS = Findings()
MISS_EXPLAINED = (
    "A person's weighted miss is their shortfall and their overrun, each as a share of its target, "
    "averaged with their two weights."
)


@dataclass(frozen=True)
class Story:
    """The plan that a report presents, with what is said about it and how it was chosen."""

    project: Project
    # The project before any what-if is carried out. It has the assumptions.
    plant: Project
    snapshot: Snapshot
    plan: Plan
    heading: str
    # The first is the headline.
    sentences: Sequence[str]
    # The frontier, with the targets and the plan on it.
    picture: Picture
    questions: Sequence[Answered]
    baseline: Baseline | None
    # The tables that say how the plan was chosen, by their titles, and a remark on them or "".
    tables: dict[str, TextTable]
    remark: str
    # What the facilitator wrote down with a room's decision.
    note: str = ""
    # The rounds of a room, from first to last.
    rounds: Sequence[Result] = ()


def own_story(
    project: Project,
    snapshot: Snapshot,
    answer: Answer,
    sentences: Sequence[str],
    findings: Findings = NO_FINDINGS,
    safe_curve: Curve = (),
    plant: Project | None = None,
) -> Story:
    """Return the story of one person's closest plan. The first of `sentences` is the headline.

    If the project is a what-if that has been carried out, `plant` is the one that it is tried on.
    """
    targets = project.targets
    assert targets
    tables = {}
    remark = ""
    if project.units.has_tradeoff:
        tables["Targets"] = _targets_table(project, answer)
        method = method_label(targets).lower()
        scale = SCALES[targets.scale].lower()
        remark = f"Rule: {method}, with each miss as a share of {scale}."
    if targets.goals:
        tables["Further goals"] = _goals_table(project, answer)
    picture = frontier_picture(
        snapshot,
        targets,
        answer,
        project.units,
        has_table_steps=has_table_steps(project),
        baseline=findings.baseline,
        assessment=assessment_of(project, answer),
        safe_curve=safe_curve,
    )
    return Story(
        project=project,
        plant=plant or replace(project, what_if=()),
        snapshot=snapshot,
        plan=answer,
        heading="Recommendation",
        sentences=sentences,
        picture=picture,
        questions=answered_questions(project, answer, findings),
        baseline=findings.baseline,
        tables=tables,
        remark=remark,
    )


def _targets_table(project: Project, answer: Answer) -> TextTable:
    targets = project.targets
    assert targets
    units = project.units
    income_row = [
        units.income_label,
        MOST_LABEL if targets.wants_most else sum_of_money(targets.income),
        sum_of_money(answer.income),
        sum_of_money(answer.income_shortfall),
        plain(targets.income_weight),
    ]
    # Under a confidence the miss is that of the safe makespan, so the row shows that one.
    makespan = answer.judged.makespan
    if_sure = f" if {sure_words(targets)}" if targets.safety else ""
    if units.calendar:
        finish = units.moment(makespan) if targets.safety else finish_date(project.shop, answer, units)
        makespan_row = [
            f"Finish{if_sure}",
            deadline_name(project),
            moment_name(finish, units.calendar.start.year) if finish else units.duration(makespan),
            f"{units.delay(answer.makespan_overrun)} {units.too_long}" if answer.makespan_overrun else "0",
            plain(targets.makespan_weight),
        ]
    else:
        makespan_row = [
            units.makespan_label + if_sure,
            SOONEST_LABEL if targets.wants_soonest else plain(targets.makespan),
            plain(makespan),
            plain(answer.makespan_overrun),
            plain(targets.makespan_weight),
        ]
    return ["", "Target", "Plan", "Miss", "Weight"], [income_row, makespan_row]


def _goals_table(project: Project, answer: Answer) -> TextTable:
    rows = []
    for subject, sense, *numbers in goal_rows(project, answer):
        rows.append([subject, sense, *map(plain, numbers)])
    return list(GOAL_HEADINGS), rows


def group_story(
    results: Sequence[Result],
    snapshot: Snapshot,
    plan: Plan,
    rule: Rule,
    findings: Findings = NO_FINDINGS,
    is_room: bool = True,
) -> Story:
    """Return the story of a group's plan, which is the last round's decision or else its compromise.

    `is_room` is false for targets that come from a file, where there are no rounds and nothing to decide.
    """
    latest = results[-1]
    # The group's plan owes nothing to the targets or the what-if that its facilitator had open.
    project = replace(latest.round.project, targets=None, what_if=())
    if latest.round.decision:
        heading = "The decision"
    elif is_room:
        heading = "The compromise, not yet decided"
    else:
        heading = "The compromise"

    sentences = group_sentences(latest, snapshot, plan, rule)
    tables = {}
    remark = ""
    if latest.round.shortlist:
        tables["The vote"] = votes_table(latest)
    if latest.people:
        concessions = concessions_for(project.shop, snapshot.spans, plan, latest.people)
        tables["What each person gives up"] = concessions_table(latest.people, concessions, project.units)
        tables |= wish_tables(latest.people, plan, findings.wishes, project.units)
        remark = miss_explained(latest.people)
        if findings.wishes and any(person.wishes for person in latest.people):
            remark += f" {study_remark(findings.wishes, plan, project.units)}"
    else:
        sentences.append("The answers are hidden.")

    return Story(
        project=project,
        plant=project,
        snapshot=snapshot,
        plan=plan,
        heading=heading,
        sentences=sentences,
        picture=group_picture(results, snapshot, plan, PRINT_FONT_SIZE, findings.baseline),
        questions=answered_questions(project, plan, findings),
        baseline=findings.baseline,
        tables=tables,
        remark=remark,
        note=latest.round.note if latest.round.decision else "",
        rounds=results if is_room else (),
    )


def miss_explained(people: Sequence[Participant]) -> str:
    """Return how these people's weighted misses are worked out."""
    if any(person.wishes for person in people):
        return f"{MISS_EXPLAINED} One wish takes a third of that person's weight, and two a quarter each."
    return MISS_EXPLAINED


def group_sentences(result: Result, snapshot: Snapshot, plan: Plan, rule: Rule) -> list[str]:
    """Return what is said about a round, the headline first. `plan` is its decision or its compromise."""
    project = result.round.project
    decision = result.round.decision
    if decision:
        sentences = [decision_sentence(result), f"Chosen as: {decision.title.lower()}."]
    else:
        concessions = concessions_for(project.shop, snapshot.spans, plan, result.people)
        sentences = [
            compromise_sentence(project.shop, plan, concessions, project.units),
            f"Rule: {RULES[rule].lower()}.",
        ]
    if granted := granted_words(result.people, plan):
        sentences.insert(1, granted)
    sentences += order_book_sentences(project.shop, plan, project.units)
    if result.left_out:
        names = [entry.person.name for entry in result.left_out]
        sentences.append(f"Left out: the answer of {listed(names, MOST_PEOPLE_NAMED)}.")
    if result.people:
        sentences.append(disagreement_sentence(result.people, project.units))
    return sentences


def group_picture(
    results: Sequence[Result], snapshot: Snapshot, plan: Plan | None, font: int, baseline: Baseline | None
) -> Picture:
    """Return the chart of the last round: its shortlist during a vote, or else everyone's targets."""
    *earlier_results, latest = results
    this_round = latest.round
    if this_round.shortlist and not this_round.decision:
        return ballot_picture(snapshot, this_round, font)

    label = "Compromise"
    if this_round.decision:
        label = this_round.decision_letter or "Decision"
    chosen = (label, plan) if plan else None
    earlier_people = earlier_results[-1].people_for(latest) if earlier_results else []
    units = this_round.project.units
    return room_picture(snapshot, units, latest.entries, earlier_people, chosen, font, baseline)
