"""Results as text for a terminal."""

from collections.abc import Sequence

from goalprog.figures import plain, ratio
from goalprog.frontiers.result import Frontier
from goalprog.goals.closest import Answer
from goalprog.goals.compromise import Compromise
from goalprog.goals.participants import Participant
from goalprog.goals.targets import Targets
from goalprog.presentation.accounts import BUSY_HEADING, Account, lot_times, money_account, time_account
from goalprog.presentation.sentences import answer_sentence, compromise_sentence, frontier_proof, plan_proof
from goalprog.presentation.workshop import concessions_table
from goalprog.project import Project
from goalprog.table.units import Units
from models.plan import Plan
from models.plant.shop import Shop


def answer_text(answer: Answer, targets: Targets, project: Project) -> str:
    head = [answer_sentence(answer, targets, project.units), plan_proof(answer), ""]
    return "\n".join([*head, *_goals_and_limits(answer, targets), *_plan(project, answer)])


def compromise_text(plan: Compromise, people: Sequence[Participant], project: Project) -> str:
    units = project.units
    head = [compromise_sentence(plan, plan.participants, units), plan_proof(plan), ""]
    return "\n".join(
        [
            *head,
            *_table(*concessions_table(people, plan.participants, units), words=1),
            "",
            *_plan(project, plan),
        ]
    )


def _plan(project: Project, plan: Plan) -> list[str]:
    amounts = [(name, plain(amount, 5)) for name, amount in plan.quantities.items() if amount]
    if not amounts:
        return ["Nothing is made."]
    return [
        *_table(("Product", "Amount"), amounts, words=1),
        "",
        *_account(money_account(project, plan)),
        *_account(time_account(project, plan)),
        *_schedule(project.shop, plan, project.units),
    ]


def _account(account: Account) -> list[str]:
    def cell(heading: str, number: float) -> str:
        return f"{number:.0%}" if heading == BUSY_HEADING else plain(number, 5)

    rows = [[name, *map(cell, account.headings[1:], numbers)] for name, *numbers in account.rows]
    return [*_table(account.headings, rows, words=1), ""] if rows else []


def _schedule(shop: Shop, plan: Plan, units: Units) -> list[str]:
    lots = plan.schedule
    columns = {"Machine": [lot.machine for lot in lots], "Product": [lot.product for lot in lots]}
    if (shop.counts > 1).any():
        columns["Machine no."] = [str(lot.unit) for lot in lots]
    for heading, times in lot_times(shop, plan).items():
        is_dated = units.calendar and heading in ("Start", "End")
        columns[heading] = [units.when(it, heading == "Start") if is_dated else plain(it, 5) for it in times]
    return _table([*columns], [*zip(*columns.values(), strict=True)], words=2)


def _goals_and_limits(answer: Answer, targets: Targets) -> list[str]:
    goals = [
        (f"{goal.of} {goal.sense} {plain(goal.target, 5)}", plain(result.value, 5), plain(result.miss, 5))
        for goal, result in zip(targets.goals, answer.goals, strict=True)
    ]
    limits = [
        (limit.name, plain(limit.used, 5), plain(limit.limit, 5), ratio(limit.income_per_unit))
        for limit in answer.limits
        if limit.income_per_unit
    ]
    tables = ((("Goal", "Reached", "Miss"), goals), (("Limit", "Used", "Of", "One more earns"), limits))
    return [line for headings, rows in tables if rows for line in (*_table(headings, rows, words=1), "")]


def frontier_text(frontier: Frontier, whole_units: bool, units: Units) -> str:
    ratios = [(ratio(step.income_per_time), ratio(step.time_per_income)) for step in frontier.tradeoffs]
    rows: list[tuple[str, ...]] = [
        (
            plain(corner.makespan, 6),
            plain(corner.income, 6),
            "{:.4f} to {:.4f}".format(*corner.weight_range),
            *onward,
        )
        for corner, onward in zip(frontier.supported, [*ratios, ("", "")], strict=True)
    ]
    headings: tuple[str, ...] = ("Makespan", "Income", "Wins at income weight")
    headings += f"Next {units.time} earns", "Time per income"
    if units.calendar:
        headings = ("Finishes", *headings)
        rows = [(units.when(it.makespan), *row) for it, row in zip(frontier.supported, rows, strict=True)]
    return "\n".join([frontier_proof(frontier, whole_units), "", *_table(headings, rows, words=0)])


def _table(headings: Sequence[str], rows: Sequence[Sequence[str]], words: int) -> list[str]:
    """The first `words` columns are text and go left; the rest are numbers and go right."""
    # Control characters in a name would drive the terminal.
    cells = [
        ["".join(c if c.isprintable() else " " for c in cell) for cell in row] for row in (headings, *rows)
    ]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return [
        "  ".join(
            cell.ljust(widths[k]) if k < words else cell.rjust(widths[k]) for k, cell in enumerate(row)
        ).rstrip()
        for row in cells
    ]
