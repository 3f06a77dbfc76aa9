"""Results as text for a terminal."""

from collections.abc import Sequence

from goalprog.engine.frontiers.result import Frontier
from goalprog.engine.goals.closest import Answer
from goalprog.engine.goals.compromise import Compromise
from goalprog.engine.goals.participants import Participant
from goalprog.engine.goals.targets import Targets
from goalprog.engine.plan import Plan
from goalprog.engine.plan_figures import figures_of
from goalprog.engine.plan_times import OperationTimes, operation_times
from goalprog.figures import plain, ratio, sum_of_money
from goalprog.presentation.accounts import (
    BUSY_HEADING,
    Account,
    lot_times,
    money_account,
    operation_names,
    operation_numbers,
    time_account,
)
from goalprog.presentation.features import has_named_lots
from goalprog.presentation.judgement import chance_sentences
from goalprog.presentation.orders import (
    by_urgency,
    order_book_sentences,
    orders_text,
    planned_orders,
    word_column_count,
)
from goalprog.presentation.own_plan import own_plan_lines
from goalprog.presentation.replanning import moves_table, update_sentences
from goalprog.presentation.sentences import answer_sentence, compromise_sentence, plan_proof
from goalprog.presentation.text_table import rows_from_columns
from goalprog.presentation.wishes import study_remark, wish_tables
from goalprog.presentation.workshop import concessions_table
from goalprog.project import Project
from goalprog.replanning.update import moment_words
from goalprog.tables.stated_units import machine_label
from goalprog.tables.units import Units
from models.plant.shop import Shop

# The significant digits of a plan's figures, and of the points of a frontier.
PLAN_DIGITS = 5
FRONTIER_DIGITS = 6
MOVES_SHOWN = 12


def answer_text(answer: Answer, targets: Targets, project: Project) -> str:
    """Return the closest plan as text: the headline, the orders, goals and limits, and then the plan."""
    lines = [
        answer_sentence(project.shop, answer, targets, project.units),
        plan_proof(answer),
        "",
        *_own_plan_lines(project, answer),
        *_chance_lines(project, answer, targets),
        *_update_lines(project, answer),
        *_order_lines(project, answer),
        *_goal_lines(answer, targets),
        *_limit_lines(answer),
        *_plan_lines(project, answer),
    ]
    return "\n".join(lines).rstrip()


def compromise_text(plan: Compromise, people: Sequence[Participant], project: Project) -> str:
    """Return a compromise as text: the headline, what each person gives up, and then the plan itself."""
    headings, rows = concessions_table(people, plan.participants, project.units)
    lines = [
        compromise_sentence(project.shop, plan, plan.participants, project.units),
        plan_proof(plan),
        "",
        *_update_lines(project, plan),
        *_order_lines(project, plan),
        *_table_lines(headings, rows, text_columns=1),
        "",
        *_wish_lines(plan, people, project.units),
        *_plan_lines(project, plan),
    ]
    return "\n".join(lines).rstrip()


def _wish_lines(plan: Compromise, people: Sequence[Participant], units: Units) -> list[str]:
    lines = []
    for title, (headings, rows) in wish_tables(people, plan, plan._study, units).items():
        lines += [f"{title}:", *_table_lines(headings, rows, text_columns=len(headings)), ""]
    if plan._study:
        lines += [study_remark(plan._study, plan, units), ""]
    return lines


def frontier_text(frontier: Frontier, summary: str, units: Units) -> str:
    """Return a frontier as text: its summary, and then a row for each weighted-sum point."""
    corners = frontier.supported
    weight_ranges = [corner.weight_range for corner in corners]
    columns = {}
    if units.calendar:
        columns["Finishes"] = [units.when(corner.makespan) for corner in corners]
    columns["Makespan"] = [plain(corner.makespan, FRONTIER_DIGITS) for corner in corners]
    columns["Income"] = [plain(corner.income, FRONTIER_DIGITS) for corner in corners]
    columns["Wins at income weight"] = [f"{lowest:.4f} to {highest:.4f}" for lowest, highest in weight_ranges]
    # The last point has no next one, so its ratios are blank.
    tradeoffs = frontier.tradeoffs
    columns[f"Next {units.time} earns"] = [ratio(tradeoff.income_per_time) for tradeoff in tradeoffs] + [""]
    columns["Time per income"] = [ratio(tradeoff.time_per_income) for tradeoff in tradeoffs] + [""]

    table = _table_lines(list(columns), rows_from_columns(columns), text_columns=0)
    return "\n".join([summary, "", *table])


def _own_plan_lines(project: Project, answer: Answer) -> list[str]:
    if answer.baseline is None:
        return []
    return [*map(_printable, own_plan_lines(answer.baseline, project.units)), ""]


def _chance_lines(project: Project, answer: Answer, targets: Targets) -> list[str]:
    sentences = chance_sentences(
        project.shop, project.shop_type, answer, targets, project.variability, project.units
    )
    if not sentences:
        return []
    return [*map(_printable, sentences), ""]


def _update_lines(project: Project, plan: Plan) -> list[str]:
    """Return what has begun, what is newly late, and the first moves, if there was an earlier plan."""
    if project.update is None:
        return []
    lines = [*map(_printable, update_sentences(project, plan)), ""]
    headings, rows = moves_table(project, plan)
    if rows:
        lines += _table_lines(headings, rows[:MOVES_SHOWN], text_columns=headings.index("Amount"))
        if len(rows) > MOVES_SHOWN:
            lines.append(f"And {len(rows) - MOVES_SHOWN:,} more, which --json lists under moved.")
        lines.append("")
    return lines


def _order_lines(project: Project, plan: Plan) -> list[str]:
    """Return a table of the orders, the late ones first, and what is said about the quotes."""
    shop, units = project.shop, project.units
    if not shop.orders:
        return []
    headings, rows = orders_text(by_urgency(planned_orders(shop, plan)), units)
    table = _table_lines(headings, rows, word_column_count(headings))
    return [*table, *order_book_sentences(shop, plan, units), ""]


def _goal_lines(answer: Answer, targets: Targets) -> list[str]:
    rows = [
        [
            f"{_limit_label(goal.of)} {goal.sense} {_figure(goal.target)}",
            _figure(result.value),
            _figure(result.miss),
        ]
        for goal, result in zip(targets.goals, answer.goals, strict=True)
    ]
    return _section(["Goal", "Reached", "Miss"], rows)


def _limit_lines(answer: Answer) -> list[str]:
    """Return a table of the limits that have a shadow price."""
    rows = [
        [_limit_label(limit.name), _figure(limit.used), _figure(limit.limit), ratio(limit.income_per_unit)]
        for limit in answer.limits
        if limit.income_per_unit
    ]
    return _section(["Limit", "Used", "Of", "One more earns"], rows)


def _plan_lines(project: Project, plan: Plan) -> list[str]:
    if not any(plan.quantities.values()):
        return ["Nothing is made."]
    return [
        *_amount_lines(project.shop, plan),
        *_account_lines(money_account(project, plan)),
        *_account_lines(time_account(project, plan)),
        *_schedule_lines(project.shop, plan, project.units),
    ]


def _amount_lines(shop: Shop, plan: Plan) -> list[str]:
    """Return the products that are made, with the part that is for no order if there is any."""
    columns = {"Product": list(shop.names), "Amount": [_figure(amount) for amount in plan.amounts]}
    extra = figures_of(shop, plan).free
    if shop.orders and extra.any():
        columns["Of that, extra"] = [_figure(amount) for amount in extra]
    rows = [row for row, amount in zip(rows_from_columns(columns), plan.amounts, strict=True) if amount]
    return _section(list(columns), rows)


def _account_lines(account: Account) -> list[str]:
    rows = []
    for name, *numbers in account.rows:
        row = [name]
        for heading, number in zip(account.headings[1:], numbers, strict=True):
            if heading == BUSY_HEADING:
                row.append(f"{number:.0%}")
            elif heading.startswith("Money"):
                row.append(sum_of_money(number))
            else:
                row.append(_figure(number))
        rows.append(row)
    return _section(account.headings, rows)


def _schedule_lines(shop: Shop, plan: Plan, units: Units) -> list[str]:
    if not shop.machines:
        return []
    columns = operation_names(shop, plan)
    text_columns = len(columns)
    for heading, numbers in operation_numbers(shop, plan).items():
        columns[heading] = [str(number) for number in numbers]
    if has_named_lots(shop):
        columns["Amount"] = [_figure(operation.amount) for operation in plan.schedule]
    for heading, times in lot_times(shop, plan).items():
        columns[heading] = [_figure(time) for time in times]
    if units.calendar:
        columns |= _date_columns(shop, plan, units)
    return _table_lines(list(columns), rows_from_columns(columns), text_columns)


def _date_columns(shop: Shop, plan: Plan, units: Units) -> dict[str, list[str]]:
    """Return each operation's start and end as dates, and when its wait is over if that goes by the clock."""
    columns = {
        "Start": [units.when(run.start, is_start=True) for run in plan.schedule],
        # An operation without a length must not end before the closure that it starts after.
        "End": [units.when(run.end, is_start=run.end == run.start) for run in plan.schedule],
    }
    if shop.hours.waits_by_clock:
        columns["Wait is over"] = [_end_of_wait(times, units) for times in operation_times(shop, plan)]
    return columns


def _end_of_wait(times: OperationTimes, units: Units) -> str:
    ready_at = times.ready_at(units)
    if times.ready_by_clock is None or ready_at is None:
        return ""
    return moment_words(ready_at, units)


def _limit_label(name: str) -> str:
    """Return the name of a limit or of a goal's subject, such as "time:Saw", without a machine's unit."""
    before, kind, machine = name.partition("time:")
    if kind and before in ("", "required:"):
        return f"{before}{kind}{machine_label(machine)}"
    return name


def _figure(number: float) -> str:
    return plain(number, PLAN_DIGITS)


def _section(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    """Return a table of named rows with an empty line after it, or nothing if there are no rows."""
    if not rows:
        return []
    return [*_table_lines(headings, rows, text_columns=1), ""]


def _table_lines(headings: Sequence[str], rows: Sequence[Sequence[str]], text_columns: int) -> list[str]:
    """Return a table's lines. The first `text_columns` are aligned left, and the numbers after them right."""
    table = [[_printable(cell) for cell in row] for row in (headings, *rows)]
    widths = [max(len(cell) for cell in column) for column in zip(*table, strict=True)]
    lines = []
    for row in table:
        padded = [
            cell.ljust(widths[column]) if column < text_columns else cell.rjust(widths[column])
            for column, cell in enumerate(row)
        ]
        lines.append("  ".join(padded).rstrip())
    return lines


def _printable(text: str) -> str:
    """Return the text with spaces for its control characters, which in a name would drive the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)
