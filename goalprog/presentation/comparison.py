"""What differs between scenarios, as a table of text."""

from collections.abc import Callable, Sequence, Set

from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.further import SENSES, subject_label
from goalprog.engine.goals.targets import Targets
from goalprog.figures import counted, percent_at_most, plain, signed, tidy
from goalprog.presentation.effects import Comparison, clock_duration, finish_name
from goalprog.presentation.further_inputs import INPUT_DIGITS, further_table_inputs
from goalprog.presentation.sentences import (
    MOST_LABEL,
    SCALES,
    calendar_words,
    deadline_name,
    method_label,
    shop_label,
)
from goalprog.presentation.text_table import ABSENT
from goalprog.presentation.what_if import MOST_ORDERS_NAMED
from goalprog.project import Outlay, Project
from goalprog.tables.columns import COUNT, HOURS, INCOMES, MAIN_COLUMNS, Column, Group, Key
from goalprog.tables.draft import Draft, Entry
from goalprog.tables.stated_units import machine_label
from goalprog.whatif.bottlenecks import judged_makespan
from goalprog.whatif.clock import by_the_clock, count_alike
from goalprog.whatif.costs import plans_to_pay_back
from goalprog.whatif.lateness import names_of_late
from models.errors import listed

MOST_ROWS = 300
OUTCOME_LABELS = ("Income", "Makespan", "Income target", "Makespan target", "Proven")
# These follow the makespan, where any of the plans has orders.
ORDER_LABELS = ("Lateness of promises", "Late orders", "Declined quotes")
# These follow, where any of the scenarios has a confidence, or a cost of that kind.
SAFE_MAKESPAN = "Safe makespan"
COST, LEFT, PURCHASE = "Cost for each plan", "Income after that cost", "Purchase"

# Each row is a label, followed by a cell for each scenario.
Rows = list[list[str]]
# The values of one scenario, by the labels of their rows.
LabelledValues = dict[str, Entry]


def input_differences(projects: Sequence[Project]) -> Rows:
    """Return a row for each setting, target and cell of the shop table on which the projects differ."""
    columns_in_use = {key.column for project in projects for key in project.draft.columns}
    inputs = [_inputs_of(project, columns_in_use) for project in projects]
    return _differing_rows(inputs, _input_text)


def plan_differences(projects: Sequence[Project], answers: Sequence[Answer | None]) -> Rows:
    """Return the outcomes of the projects' plans and of their orders, and then the amounts that differ."""
    outcomes = [_outcome_cells(project, answer) for project, answer in zip(projects, answers, strict=False)]
    outcome_rows = [list(row) for row in zip(OUTCOME_LABELS, *outcomes, strict=True)]
    if any(answer and answer.orders for answer in answers):
        pairs = zip(projects, answers, strict=False)
        is_by_clock = not all(count_alike(projects[0].units, project.units) for project in projects)
        cells = [_order_cells(project, answer, is_by_clock) for project, answer in pairs]
        after_makespan = OUTCOME_LABELS.index("Makespan") + 1
        *order_rows, declined_row = map(list, zip(ORDER_LABELS, *cells, strict=True))
        if any(not result.accepted for answer in answers if answer for result in answer.orders):
            order_rows.append(declined_row)
        outcome_rows[after_makespan:after_makespan] = order_rows
    before_targets = [row[0] for row in outcome_rows].index("Income target")
    outcome_rows[before_targets:before_targets] = _safe_rows(projects, answers) + _cost_rows(
        projects, answers
    )
    amounts = [_amounts_of(answer) for answer in answers]
    return outcome_rows + _differing_rows(amounts, _amount_text)


def rows_in_use(rows: Rows, projects: Sequence[Project]) -> Rows:
    """Return the rows of `plan_differences` without the figures that none of these plants has."""
    unused: set[str] = set()
    if not any(project.units.has_tradeoff for project in projects):
        unused |= {"Income target", "Makespan target"}
    if not any(project.units.has_times for project in projects):
        unused.add("Makespan")
    if not any(project.units.has_money for project in projects):
        unused |= {"Income", "Income against this report", LEFT}
    return [row for row in rows if row[0] not in unused]


def with_differences(
    headings: Sequence[str], projects: Sequence[Project], answers: Sequence[Answer | None]
) -> tuple[list[str], Rows]:
    """Return the table of the plans, with a further column for how each differs from the first.

    `headings` has one heading for the labels, and then the name of each plan.
    """
    first, *others = answers
    differences = [
        _differences_of(Comparison(projects[0], first, project, other)) if first and other else {}
        for project, other in zip(projects[1:], others, strict=True)
    ]
    other_names = headings[2:]
    new_headings = ["Difference"] if len(others) == 1 else [f"{name}: difference" for name in other_names]

    rows = []
    for row in rows_in_use(plan_differences(projects, answers), projects):
        label = row[0]
        rows.append(row + [column.get(label, "") for column in differences])
    return [*headings, *new_headings], rows


def _differing_rows(scenarios: Sequence[LabelledValues], as_text: Callable[[Entry], str]) -> Rows:
    """Return a row for each label whose values differ, even once they are rounded, up to `MOST_ROWS`."""
    labels = dict.fromkeys(label for scenario in scenarios for label in scenario)
    rows = []
    for label in labels:
        values = [scenario.get(label, ABSENT) for scenario in scenarios]
        if len(set(values)) == 1:
            continue
        cells = [as_text(value) for value in values]
        if len(set(cells)) > 1:
            rows.append([label, *cells])
    if len(rows) <= MOST_ROWS:
        return rows
    last_row = [f"And {len(rows) - MOST_ROWS:,} more"] + [""] * len(scenarios)
    return [*rows[:MOST_ROWS], last_row]


# The inputs


def _inputs_of(project: Project, columns_in_use: Set[Column]) -> LabelledValues:
    """Return all that a user can set in a project. `columns_in_use` are those that any scenario has."""
    calendar = project.units.calendar
    inputs: LabelledValues = {
        "Shop type": shop_label(project.shop_type),
        "Amounts": "Whole units" if project.whole_units else "Divisible",
        "Currency": project.units.currency,
        "Time unit": project.units.time,
        "Calendar": calendar_words(project.units),
        "Waits pass": "By the clock" if calendar and calendar.waits == "clock" else "In working time",
        "Order of machines": ", ".join(map(machine_label, project.draft.machines)),
    }
    if project.variability:
        inputs["Times vary by"] = f"{plain(100 * project.variability.spread)}%"
        if project.variability.confidence is not None:
            inputs["Confidence"] = f"{plain(100 * project.variability.confidence)}%"
    if project.targets:
        inputs |= _target_inputs(project, project.targets)
    for group in (*MAIN_COLUMNS, "products"):
        inputs |= _table_inputs(project.draft, group, columns_in_use)
    return inputs | further_table_inputs(project)


def _makespan_target(project: Project) -> Entry:
    """Return the target as a date if it has one. A number keeps more digits than a duration would."""
    assert project.targets
    if project.targets.wants_soonest or project.deadline:
        return deadline_name(project)
    return project.targets.makespan


def _target_inputs(project: Project, targets: Targets) -> LabelledValues:
    inputs: LabelledValues = {
        "Income target": MOST_LABEL if targets.wants_most else targets.income,
        "Makespan target": _makespan_target(project),
        "Income weight": targets.income_weight,
        "Makespan weight": targets.makespan_weight,
        "Method": method_label(targets),
        "A miss is a share of": SCALES[targets.scale],
        "Priority of the targets": targets.priority,
    }
    for goal in targets.goals:
        label = f"Goal: {subject_label(goal.of)} {SENSES[goal.sense]}"
        inputs[label] = f"{_input_text(goal.target)} (weight {goal.weight:g}, priority {goal.priority})"
    return inputs


def _table_inputs(draft: Draft, group: Group, columns_in_use: Set[Column]) -> LabelledValues:
    """Return the cells that the shop table has for its products, its machines or its resources."""
    _names_key, *possible_keys = draft.possible_keys(group)
    # A column that only the other scenarios have is empty here, but an income is not an empty price.
    keys = [
        key
        for key in possible_keys
        if key in draft.columns or (key.column in columns_in_use and key.kind not in INCOMES)
    ]
    # These are worked out once for each column, since a table can have thousands of rows.
    column_names = [_column_name(draft, key) for key in keys]
    empty_values = [_value_if_empty(key.column) for key in keys]

    inputs: LabelledValues = {}
    for index, (row_name, row) in enumerate(zip(draft.names(group), draft.rows_of(keys), strict=True)):
        for key, column_name, empty_value, entry in zip(keys, column_names, empty_values, row, strict=True):
            label = f"{row_name}: {column_name}" if group == "products" else _limit_label(draft, key, index)
            inputs[label] = empty_value if entry is None else entry
    return inputs


def _value_if_empty(column: Column) -> Entry:
    """Return what an empty cell stands for, so that typing a default is no difference, or else None."""
    if column == HOURS.column:
        return "the plant's"
    if column.default in (0, 1) and not column.if_zero:
        return column.default
    return None


def _limit_label(draft: Draft, key: Key, index: int) -> str:
    """Return the label for one cell of a machine or a resource, such as "Available Oak"."""
    if key == COUNT:
        return f"Machines at {machine_label(draft.machines[index])}"
    if key == HOURS:
        return f"Hours of {machine_label(draft.machines[index])}"
    name = _column_name(draft, Key(MAIN_COLUMNS[key.group], of=index))
    if key.kind == "cost":
        return f"Cost of {name}"
    return f"{draft.title(key)} {name}"


def _column_name(draft: Draft, key: Key) -> str:
    """Return a column's name within a label, such as "time on Saw". A resource goes by its own name."""
    if key.kind == "use":
        return draft.owner(key)
    phrase = key.column.phrase or key.kind
    return phrase.format(draft.owner_label(key))


def _input_text(entry: Entry) -> str:
    if isinstance(entry, float | int):
        return plain(entry, INPUT_DIGITS)
    return entry or "none"


# The plans


def _outcome_cells(project: Project, answer: Answer | None) -> list[str]:
    """Return a plan's cell for each of `OUTCOME_LABELS`."""
    if not answer:
        return ["no plan"] + [ABSENT] * (len(OUTCOME_LABELS) - 1)
    units = project.units
    return [
        units.money(answer.income),
        finish_name(project, answer),
        f"{units.money(answer.income_shortfall)} short" if answer.income_shortfall else "met",
        f"{units.delay(answer.makespan_overrun)} {units.too_long}" if answer.makespan_overrun else "met",
        _proof_cell(answer),
    ]


def _proof_cell(answer: Answer) -> str:
    if answer.status == "optimal":
        return "optimal"
    # No gap limits how much less late another plan might be.
    return "not proven" if answer.lateness else f"within {percent_at_most(answer.gap)}"


def _order_cells(project: Project, answer: Answer | None, is_by_clock: bool) -> list[str]:
    """Return a plan's cell for each of `ORDER_LABELS`."""
    if not answer or not answer.orders:
        return [ABSENT] * len(ORDER_LABELS)
    declined = [result.order for result in answer.orders if not result.accepted]
    lateness = project.units.delay(answer.lateness) if answer.lateness else "none"
    if answer.lateness and is_by_clock and project.units.calendar:
        lateness += f" ({clock_duration(by_the_clock(project, answer).lateness)} by the clock)"
    return [
        lateness,
        listed(names_of_late(answer), MOST_ORDERS_NAMED) or "none",
        listed(declined, MOST_ORDERS_NAMED) or "none",
    ]


def _safe_rows(projects: Sequence[Project], answers: Sequence[Answer | None]) -> Rows:
    """Return the row of the makespans by which plans with a confidence are judged, if there are any."""
    cells = [
        project.units.when(answer.safe_makespan) if answer and answer.safe_makespan is not None else ABSENT
        for project, answer in zip(projects, answers, strict=False)
    ]
    return [[SAFE_MAKESPAN, *cells]] if set(cells) - {ABSENT} else []


def _cost_rows(projects: Sequence[Project], answers: Sequence[Answer | None]) -> Rows:
    """Return the rows on what the scenarios' changes cost, and what that leaves of their incomes."""
    costs, incomes, purchases = [COST], [LEFT], [PURCHASE]
    outlays = [project.outlay or Outlay() for project in projects]
    for project, (each_plan, purchase), answer in zip(projects, outlays, answers, strict=False):
        money = project.units.money
        costs.append(money(each_plan) if each_plan else "none")
        incomes.append(money(answer.income - each_plan) if answer else ABSENT)
        purchases.append(money(purchase) if purchase else "none")
    rows = [costs, incomes] if any(outlay.each_plan for outlay in outlays) else []
    return [*rows, purchases] if any(outlay.purchase for outlay in outlays) else rows


def _cost_differences(comparison: Comparison) -> dict[str, str]:
    """Return what is left against the first plan, and when a dearer purchase has paid for itself."""
    first, other = (
        project.outlay or Outlay() for project in (comparison.old_project, comparison.new_project)
    )
    left = tidy(comparison.gain - other.each_plan + first.each_plan)
    differences = {LEFT: comparison.income}
    if other.each_plan != first.each_plan:
        size = comparison.old_project.units.money(abs(left))
        differences[LEFT] = f"{size} {'more' if left > 0 else 'less'}" if left else "the same"
    if other.purchase > first.purchase:
        plans = plans_to_pay_back(other.purchase - first.purchase, left)
        differences[PURCHASE] = f"paid back after {counted(plans, 'plan')}" if plans else "not paid back"
    return differences


def _amounts_of(answer: Answer | None) -> LabelledValues:
    if not answer:
        return {}
    return {_amount_label(name): amount for name, amount in answer.quantities.items()}


def _amount_label(product: str) -> str:
    return f"Amount of {product}"


def _amount_text(amount: Entry) -> str:
    return plain(amount) if isinstance(amount, float) else ABSENT


def _differences_of(comparison: Comparison) -> dict[str, str]:
    """Return how another plan differs from the first, by the labels of the rows."""
    first, other = comparison.old, comparison.new
    differences = {
        "Income": comparison.income,
        "Makespan" if judged_makespan(other) == other.makespan else SAFE_MAKESPAN: comparison.finish,
        "Lateness of promises": comparison.lateness,
        **_cost_differences(comparison),
    }
    for product in first.quantities.keys() | other.quantities.keys():
        first_amount = first.quantities.get(product, 0)
        change = other.quantities.get(product, 0) - first_amount
        differences[_amount_label(product)] = signed(change, first_amount)
    return differences
