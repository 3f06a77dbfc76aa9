"""What differs between scenarios, as a table of text."""

from collections.abc import Callable, Sequence

from goalprog.figures import percent_at_most, plain
from goalprog.goals.closest import Answer
from goalprog.goals.further import SENSES, subject_label
from goalprog.presentation.sentences import METHODS, SCALES, shop_label
from goalprog.project import Project
from goalprog.table.draft import SIDES, Entry

MOST_ROWS = 300
ABSENT = "\u2013"

Rows = list[list[str]]


def _text(entry: Entry) -> str:
    return plain(entry, 6) if isinstance(entry, float | int) else entry or "none"


def _inputs(project: Project) -> dict[str, Entry]:
    draft, targets = project.draft, project.targets
    inputs: dict[str, Entry] = {
        "Shop type": shop_label(project.shop_type),
        "Amounts": "Whole units" if project.whole_units else "Divisible",
        "Currency": project.units.currency,
        "Time unit": project.units.time,
        "Order of machines": ", ".join(machine.name for machine in draft.machines),
    }
    if targets:
        inputs |= {
            "Income target": targets.income,
            "Makespan target": targets.makespan,
            "Income weight": targets.income_weight,
            "Makespan weight": targets.makespan_weight,
            "Method": METHODS[targets.method][0] + f": {targets.first}" * (targets.method == "lexicographic"),
            "A miss is a share of": SCALES[targets.scale],
            "Priority of the targets": targets.priority,
        }
        for goal in targets.goals:
            wish = f"{_text(goal.target)} (weight {goal.weight:g}, priority {goal.priority})"
            inputs[f"Goal: {subject_label(goal.of)} {SENSES[goal.sense]}"] = wish
    names = [*(f"time on {row.name}" for row in draft.machines), *(row.name for row in draft.resources)]
    for name, limit in zip(names, draft.limits, strict=True):
        inputs |= {f"{side.capitalize()} {name}": getattr(limit, side) for side in SIDES}
    for row in draft.products:
        cells = zip(("income", *names, "min"), row.cells[1:-1], strict=True)
        inputs |= {f"{row.name}: {name}": entry or 0.0 for name, entry in cells} | {
            f"{row.name}: max": row.maximum,
            f"{row.name}: route": row.route,
        }
    return inputs


def _differences(columns: Sequence[dict[str, Entry]], text: Callable[[Entry], str]) -> Rows:
    rows: Rows = []
    for label in dict.fromkeys(label for column in columns for label in column):
        if len({column.get(label, ABSENT) for column in columns}) > 1:
            cells = [text(column.get(label, ABSENT)) for column in columns]
            rows += [[label, *cells]] * (len(set(cells)) > 1)
    more = len(rows) - MOST_ROWS
    return rows[:MOST_ROWS] + [[f"And {more:,} more", *[""] * len(columns)]] * (more > 0)


def input_differences(projects: Sequence[Project]) -> Rows:
    return _differences([*map(_inputs, projects)], _text)


def plan_differences(projects: Sequence[Project], answers: Sequence[Answer | None]) -> Rows:
    """The outcome of each, then the amounts that differ."""

    def outcome(project: Project, answer: Answer | None) -> list[str]:
        if not answer:
            return ["no plan", *[ABSENT] * 4]
        units = project.units
        return [
            units.money(answer.income),
            units.duration(answer.makespan),
            f"{units.money(answer.income_shortfall)} short" if answer.income_shortfall else "met",
            f"{units.duration(answer.makespan_overrun)} over" if answer.makespan_overrun else "met",
            "optimal" if answer.status == "optimal" else f"within {percent_at_most(answer.gap)}",
        ]

    labels = ("Income", "Makespan", "Income target", "Makespan target", "Proven")
    amounts: list[dict[str, Entry]] = [
        {f"Amount of {name}": amount for name, amount in answer.quantities.items()} if answer else {}
        for answer in answers
    ]
    outcomes = zip(labels, *map(outcome, projects, answers), strict=True)
    return [
        *map(list, outcomes),
        *_differences(amounts, lambda it: plain(it) if isinstance(it, float) else ABSENT),
    ]
