"""What a report is about: one person's closest plan, or a group's plan."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from goalprog.figures import plain
from goalprog.frontiers.snapshot import Snapshot
from goalprog.goals.closest import Answer
from goalprog.goals.compromise import RULES, Rule, concessions_for
from goalprog.goals.proven import ProvenPlan
from goalprog.presentation.charts.frontier import frontier_picture
from goalprog.presentation.charts.picture import Picture
from goalprog.presentation.charts.room import ballot_picture, room_picture
from goalprog.presentation.curve import has_table_steps
from goalprog.presentation.sentences import SCALES, compromise_sentence, deadline_name, method_label
from goalprog.presentation.tables import GOAL_HEADINGS, goal_rows
from goalprog.presentation.workshop import (
    TextTable,
    concessions_table,
    decision_sentence,
    disagreement_sentence,
    votes_table,
)
from goalprog.project import Project
from goalprog.workshop.views import Result
from models.errors import listed

PRINT_FONT = 13
MISS_EXPLAINED = (
    "A person's weighted miss is their shortfall and their overrun, each as a share of its target, "
    "averaged with their two weights."
)


@dataclass(frozen=True)
class Story:
    project: Project
    snapshot: Snapshot
    plan: ProvenPlan
    heading: str
    # The first is the headline.
    sentences: Sequence[str]
    picture: Picture
    tables: dict[str, TextTable]
    note: str = ""
    rounds: Sequence[Result] = field(default_factory=tuple)


def own_story(project: Project, snapshot: Snapshot, answer: Answer, sentences: Sequence[str]) -> Story:
    targets, units = project.targets, project.units
    assert targets
    incomes = targets.income, answer.income, answer.income_shortfall, targets.income_weight
    times = targets.makespan, answer.makespan, answer.makespan_overrun, targets.makespan_weight
    rows = [[units.income_label, *map(plain, incomes)], [units.makespan_label, *map(plain, times)]]
    if units.calendar:
        late = units.duration(answer.makespan_overrun) if answer.makespan_overrun else "0"
        rows[1] = ["Finish", deadline_name(project), units.when(answer.makespan), late, rows[1][-1]]
    tables = {"Targets": (["", "Target", "Plan", "Miss", "Weight"], rows)}
    if goals := goal_rows(project, answer):
        tables["Further goals"] = [*GOAL_HEADINGS], [[*row[:2], *map(plain, row[2:])] for row in goals]
    rule, scale = method_label(targets).lower(), SCALES[targets.scale].lower()
    method = f"Rule: {rule}, with each miss as a share of {scale}."
    picture = frontier_picture(snapshot, targets, answer, units, has_table_steps=has_table_steps(project))
    return Story(project, snapshot, answer, "The plan", [*sentences, method], picture, tables)


def group_sentences(result: Result, snapshot: Snapshot, plan: ProvenPlan, rule: Rule) -> list[str]:
    """`plan` is the round's decision, or else its compromise."""
    project, people, decision = result.round.project, result.people, result.round.decision
    sentences = (
        [decision_sentence(result), f"Chosen as: {decision.title.lower()}."]
        if decision
        else [
            compromise_sentence(
                plan, concessions_for(project.shop, snapshot.spans, plan, people), project.units
            ),
            f"Rule: {RULES[rule].lower()}.",
        ]
    )
    if result.left_out:
        sentences.append(f"Left out: the answer of {listed([it.person.name for it in result.left_out], 5)}.")
    return sentences + ([disagreement_sentence(people, project.units)] if people else [])


def group_picture(
    results: Sequence[Result], snapshot: Snapshot, plan: ProvenPlan | None, font: int
) -> Picture:
    *before, now = results
    one = now.round
    if one.shortlist and not one.decision:
        return ballot_picture(snapshot, one, font)
    chosen = (one.decision_letter or "Decision") if one.decision else "Compromise"
    earlier = before[-1].people if before else ()
    return room_picture(
        snapshot, one.project.units, now.entries, earlier, (chosen, plan) if plan else None, font
    )


def group_story(
    results: Sequence[Result], snapshot: Snapshot, plan: ProvenPlan, rule: Rule, is_room: bool = True
) -> Story:
    now = results[-1]
    project, people, decision = now.round.project, now.people, now.round.decision
    tables = {"The vote": votes_table(now)} if now.round.shortlist else {}
    if people:
        given_up = concessions_for(project.shop, snapshot.spans, plan, people)
        tables["What each person gives up"] = concessions_table(people, given_up, project.units)
    return Story(
        project,
        snapshot,
        plan,
        "The decision" if decision else "The compromise" + (", not yet decided" if is_room else ""),
        [
            *group_sentences(now, snapshot, plan, rule),
            MISS_EXPLAINED if people else "The answers are hidden.",
        ],
        group_picture(results, snapshot, plan, PRINT_FONT),
        tables,
        now.round.note if decision else "",
        results if is_room else (),
    )
