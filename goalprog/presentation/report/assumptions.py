"""All that a report's figures rest on beyond the plant's tables, as lists of sentences under titles."""

from goalprog.importing.hand_edits import Merge
from goalprog.presentation.ballot import planned_times_words
from goalprog.presentation.hours_words import hours_notes
from goalprog.presentation.report.questions import own_plan_name
from goalprog.presentation.risk import share_words
from goalprog.presentation.sentences import calendar_words
from goalprog.project import ChangeCost, Project
from goalprog.tables.stated_units import machine_label
from goalprog.tables.units import Units
from goalprog.whatif.changes import SATURDAY, words_for
from goalprog.whatif.costs import PER_HOUR, PER_PLAN, PER_UNIT, PURCHASE, is_paid_by_the_hour
from goalprog.whatif.levers import Lever
from goalprog.whatif.overruling import is_overruling

# Lists of sentences by their titles.
Lists = dict[str, list[str]]

MOST_HAND_EDITS = 100


def assumption_lists(project: Project, plant: Project) -> Lists:
    """Return what the user has stated, and what the planning takes for granted.

    `project` is what was planned. `plant` is the same before any what-if is carried out.
    """
    fixed = [change for change in plant.what_if if is_overruling(change)]
    tried = [change for change in plant.what_if if not is_overruling(change)]
    lists = {
        "Your own": list(plant.assumptions),
        "The what-if": [f"{words_for(change, plant.units)}." for change in tried],
        "Fixed amounts": [f"{words_for(change, plant.units)}." for change in fixed],
        "Costs of changes": [_cost_sentence(cost, plant.units) for cost in plant.change_costs],
        "Your answers to the import's questions": list(plant.import_notes.answers),
        "Edited by hand since the import": _hand_edits(plant),
        "How the plant is planned": _planning_sentences(project),
    }
    return _without_empty(lists)


def import_lists(plant: Project) -> Lists:
    """Return what the import of the plant's files left out, guessed or doubted."""
    notes = plant.import_notes
    lists = {"Left out": notes.left_out, "Guessed": notes.guesses, "Doubtful": notes.warnings}
    return _without_empty({title: list(lines) for title, lines in lists.items()})


def _without_empty(lists: Lists) -> Lists:
    return {title: lines for title, lines in lists.items() if lines}


def _hand_edits(plant: Project) -> list[str]:
    if plant.imported is None:
        return []
    edits = Merge(plant.imported, plant.draft, plant.imported, dropped=()).edits
    if len(edits) > MOST_HAND_EDITS + 1:
        return [*edits[:MOST_HAND_EDITS], f"And {len(edits) - MOST_HAND_EDITS:,} more."]
    return edits


def _cost_sentence(cost: ChangeCost, units: Units) -> str:
    """Return a sentence such as "Available Oak: €12 for each unit added."."""
    hour = "hour" if is_paid_by_the_hour(units) else units.time
    ways = {
        PER_HOUR: f"for each {hour} added",
        PER_UNIT: "for each unit added",
        PER_PLAN: "for each plan",
        PURCHASE: "once, as a purchase",
    }
    if cost.kind == "machines":
        subject = f"Each further machine at {machine_label(cost.name)}"
        ways[PER_HOUR] = f"for each {hour} of the plan"
    elif cost.kind == SATURDAY.kind:
        subject = words_for(SATURDAY._replace(name=cost.name), units)
    else:
        subject = Lever(cost.kind, cost.name).label(units).removesuffix(" (%)")
    return f"{subject}: {units.money(cost.amount)} {ways[cost.per]}."


def _planning_sentences(project: Project) -> list[str]:
    units, variability = project.units, project.variability
    sentences = [calendar_words(units), *hours_notes(project.draft, units).values()]
    if project.whole_units:
        sentences.append("Only whole units are made.")
    if variability and units.has_times:
        sentences.append(
            f"Each operation's time varies by {share_words(variability.spread)} (one standard deviation), "
            "independently of the others. The chances come from replaying the plan with such times, "
            "and leave out breakdowns and late material."
        )
    # Only a group's plan is without targets, and a confidence does not move that.
    if not project.targets:
        sentences.append(planned_times_words(project))
    elif variability and variability.confidence is not None and units.has_times:
        sentences.append(f"The plan is to keep its finish in {share_words(variability.confidence)} of runs.")
    if project.own_plan and project.own_plan.source:
        sentences.append(f"The source of {own_plan_name(project).full}: {project.own_plan.source}.")
    return [sentence for sentence in sentences if sentence]
