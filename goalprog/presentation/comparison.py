"""What differs between scenarios, as a table of text."""

from collections.abc import Callable, Sequence, Set

from goalprog.figures import percent_at_most, plain, signed
from goalprog.goals.closest import Answer
from goalprog.goals.further import SENSES, subject_label
from goalprog.presentation.sentences import SCALES, calendar_words, method_label, shop_label
from goalprog.presentation.what_if import income_effect, time_effect
from goalprog.project import Project
from goalprog.table.columns import COUNT, INCOMES, MAIN_COLUMNS, Column, Key
from goalprog.table.draft import Draft, Entry

MOST_ROWS = 300
ABSENT = "\u2013"

Rows = list[list[str]]


def _text(entry: Entry) -> str:
    return plain(entry, 6) if isinstance(entry, float | int) else entry or "none"


def _inputs(project: Project, compared: Set[Column]) -> dict[str, Entry]:
    draft, targets = project.draft, project.targets
    inputs: dict[str, Entry] = {
        "Shop type": shop_label(project.shop_type),
        "Amounts": "Whole units" if project.whole_units else "Divisible",
        "Currency": project.units.currency,
        "Time unit": project.units.time,
        "Calendar": calendar_words(project.units),
        "Order of machines": ", ".join(draft.machines),
    }
    if targets:
        inputs |= {
            "Income target": targets.income,
            "Makespan target": targets.makespan,
            "Income weight": targets.income_weight,
            "Makespan weight": targets.makespan_weight,
            "Method": method_label(targets),
            "A miss is a share of": SCALES[targets.scale],
            "Priority of the targets": targets.priority,
        }
        for goal in targets.goals:
            wish = f"{_text(goal.target)} (weight {goal.weight:g}, priority {goal.priority})"
            inputs[f"Goal: {subject_label(goal.of)} {SENSES[goal.sense]}"] = wish
    for group in (*MAIN_COLUMNS, "products"):
        # A column that only the others have is empty here, but an income is not an empty price.
        keys = [
            key
            for key in draft.possible_keys(group)[1:]
            if key in draft.columns or (key.column in compared and key.kind not in INCOMES)
        ]
        columns = [(key, _name(draft, key), _if_empty(key.column)) for key in keys]
        for place, (owner, row) in enumerate(zip(draft.names(group), draft.rows_of(keys), strict=True)):
            for (key, name, empty), entry in zip(columns, row, strict=True):
                label = f"{owner}: {name}" if group == "products" else _limit_label(draft, key, place)
                inputs[label] = empty if entry is None else entry
    return inputs


def _if_empty(column: Column) -> Entry:
    return column.default if column.default in (0, 1) and not column.if_zero else None


def _limit_label(draft: Draft, key: Key, place: int) -> str:
    if key == COUNT:
        return f"Machines at {draft.machines[place]}"
    name = _name(draft, Key(MAIN_COLUMNS[key.group], of=place))
    return f"Cost of {name}" if key.kind == "cost" else f"{draft.title(key)} {name}"


def _name(draft: Draft, key: Key) -> str:
    return draft.owner(key) if key.kind == "use" else (key.column.phrase or key.kind).format(draft.owner(key))


def _differences(columns: Sequence[dict[str, Entry]], text: Callable[[Entry], str]) -> Rows:
    rows: Rows = []
    for label in dict.fromkeys(label for column in columns for label in column):
        if len({column.get(label, ABSENT) for column in columns}) > 1:
            cells = [text(column.get(label, ABSENT)) for column in columns]
            if len(set(cells)) > 1:
                rows.append([label, *cells])
    more = len(rows) - MOST_ROWS
    return [*rows[:MOST_ROWS], [f"And {more:,} more", *[""] * len(columns)]] if more > 0 else rows


def input_differences(projects: Sequence[Project]) -> Rows:
    compared = {key.column for project in projects for key in project.draft.columns}
    return _differences([_inputs(project, compared) for project in projects], _text)


def plan_differences(projects: Sequence[Project], answers: Sequence[Answer | None]) -> Rows:
    """The outcome of each, then the amounts that differ."""

    def outcome(project: Project, answer: Answer | None) -> list[str]:
        if not answer:
            return ["no plan", *[ABSENT] * 4]
        units = project.units
        return [
            units.money(answer.income),
            units.when(answer.makespan),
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


def with_differences(
    headings: Sequence[str], projects: Sequence[Project], answers: Sequence[Answer | None]
) -> tuple[list[str], Rows]:
    """The table of the plans, and for each but the first a column of how it differs from that."""
    rows, first, units = plan_differences(projects, answers), answers[0], projects[0].units
    columns = []
    for answer in answers[1:]:
        column = {}
        if first and answer:
            column = {
                "Income": income_effect(first, answer, units),
                "Makespan": time_effect(first, answer, units),
            }
            for name in first.quantities.keys() | answer.quantities.keys():
                step = answer.quantities.get(name, 0) - first.quantities.get(name, 0)
                column[f"Amount of {name}"] = signed(step, first.quantities.get(name, 0))
        columns.append(column)
    titles = ["Difference"] if len(columns) == 1 else [f"{name}: difference" for name in headings[2:]]
    return [*headings, *titles], [[*row, *(it.get(row[0], "") for it in columns)] for row in rows]
