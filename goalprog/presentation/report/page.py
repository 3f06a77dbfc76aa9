"""From a story to the report's HTML, and to its charts as files."""

import base64
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from goalprog.dates.typed import moment_name
from goalprog.engine.plan import Plan
from goalprog.presentation import replanning
from goalprog.presentation.accounts import money_account, time_account
from goalprog.presentation.charts.comparison import comparison_picture
from goalprog.presentation.charts.export import charts_zip, svg_of
from goalprog.presentation.charts.gantt import gantt_height, gantt_picture
from goalprog.presentation.charts.gantt_orders import (
    LANES_ON_A_PAGE,
    lots_by_due_date,
    order_gantt_height,
    order_gantt_picture,
)
from goalprog.presentation.charts.picture import Picture
from goalprog.presentation.comparison import OUTCOME_LABELS, input_differences, plan_differences, rows_in_use
from goalprog.presentation.effects import Comparison
from goalprog.presentation.orders import by_urgency, orders_text, planned_orders
from goalprog.presentation.own_plan import own_plan_words
from goalprog.presentation.report.assumptions import assumption_lists, import_lists
from goalprog.presentation.report.first_page import amounts_sentence, first_page
from goalprog.presentation.report.inputs import MOST_ROWS, even_batches, input_tables
from goalprog.presentation.report.questions import assessment_of, own_plan_name
from goalprog.presentation.report.story import Story
from goalprog.presentation.risk import chance_words
from goalprog.presentation.sentences import (
    plan_proof,
    plant_label,
    snapshot_proof,
    tradeoff_sentence,
)
from goalprog.presentation.tables import (
    SHARE_HEADINGS,
    WEIGHT_HEADINGS,
    account_table,
    amounts_table,
    decimals_for,
    schedule_table,
    time_decimals,
    tradeoffs_table,
    use_table,
)
from goalprog.presentation.text_table import TextTable, rows_from_columns
from goalprog.presentation.workshop import decision_sentence, moves_table, plant_change_words, votes_table
from goalprog.project import Project
from goalprog.tables.units import Units
from goalprog.whatif.solved_scenarios import Solved
from goalprog.workshop.views import Result

TEMPLATE_FILE = Path(__file__).with_name("report.html")

# What fits across A4: pixels of a chart, and scenarios side by side.
CHART_WIDTH = 720
SCENARIOS_ACROSS = 5

# The heights of charts, in pixels.
FRONTIER_HEIGHT = 440
# With more than so many questions above it, the frontier is lower.
FEW_QUESTIONS = 2
LOW_FRONTIER_HEIGHT = 340
SLIDE_FRONTIER_HEIGHT = 500
COMPARISON_HEIGHT = 320
# Without a frontier, the schedule takes its place, unless that leaves it less than this share of its height.
LEAST_SHARE_OF_HEIGHT = 0.45

MOST_TRADEOFFS = 30


def report_html(story: Story, scenarios: Sequence[Solved], failures: Sequence[str]) -> bytes:
    """Return the report as one HTML file. `failures` say what is wrong with scenarios that have no plan."""
    project = story.project
    plan = story.plan
    units = project.units
    stated = project.stated(plan) if project.update else plan
    is_crowded = len(story.questions) > FEW_QUESTIONS
    first_height = LOW_FRONTIER_HEIGHT if is_crowded else FRONTIER_HEIGHT
    pictures = _pictures_with_heights(story, first_height)
    first_chart = _first_chart(pictures, first_height)
    if first_chart == "schedule" and pictures["schedule"][1] > first_height:
        # Lower lanes have no room for the lots' names, so the whole schedule follows too.
        first_chart = "overview"
        pictures["overview"] = pictures["schedule"][0], first_height
    own_plan = own_plan_words(story.baseline, units) if story.baseline else None
    tradeoffs = tradeoffs_table(story.snapshot, units)
    scenario_groups = [_scenario_group(story, batch) for batch in even_batches(scenarios, SCENARIOS_ACROSS)]

    html = _template().render(
        story=story,
        today=date.today().isoformat(),
        kind=plant_label(project),
        first=first_page(story, [*replanning.update_sentences(project, stated), amounts_sentence(story)]),
        first_chart=first_chart,
        own_plan_name=own_plan_name(project).full,
        own_plan_changes=own_plan.change_lists if own_plan else [],
        # A single one is told with the gain.
        own_plan_breaks=own_plan.breaks if own_plan and len(own_plan.breaks) > 1 else [],
        assumptions=assumption_lists(project, story.plant),
        import_notes=import_lists(story.plant),
        most_rows=MOST_ROWS,
        plan_proof=plan_proof(plan),
        frontier_proof=snapshot_proof(story.snapshot, units),
        charts={name: _image_url(picture, height) for name, (picture, height) in pictures.items()},
        moves=replanning.moves_table(project, stated),
        orders=_orders(project, plan),
        order_lanes=_order_lanes_words(project, plan),
        amounts=_amounts_made(project, plan),
        not_made=[name for name, amount in plan.quantities.items() if not amount],
        money=_as_text(account_table(money_account(project, plan))),
        machine_time=_times_as_text(account_table(time_account(project, plan))),
        use=_as_text(use_table(project.shop, plan, units)),
        schedule=_times_as_text(schedule_table(project.shop, plan, units)),
        tradeoff_sentence=tradeoff_sentence(story.snapshot, plan.makespan, units),
        tradeoffs=_tradeoffs_near(plan, tradeoffs, units),
        corners=len(tradeoffs),
        scenarios={"groups": scenario_groups, "failures": failures},
        rounds=_round_sections(story.rounds),
        inputs=input_tables(project.draft),
    )
    return html.encode()


def slide_charts(story: Story) -> bytes:
    """Return a zip file with the story's frontier and schedules as pictures for slides."""
    return charts_zip(_pictures_with_heights(story, SLIDE_FRONTIER_HEIGHT))


def _template() -> jinja2.Template:
    return jinja2.Template(
        TEMPLATE_FILE.read_text("utf-8"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


# The sections


def _pictures_with_heights(story: Story, frontier_height: int) -> dict[str, tuple[Picture, int]]:
    pictures = {}
    if story.project.units.has_tradeoff:
        pictures["frontier"] = (story.picture, frontier_height)
    if story.plan.schedule:
        pictures["schedule"] = _gantt_with_height(story.project, story.plan)
        if story.project.shop.orders:
            pictures["orders"] = _order_gantt_with_height(story.project, story.plan)
    return pictures


def _first_chart(pictures: Mapping[str, tuple[Picture, int]], room: int) -> str:
    """Return the name of the chart on the first page, or "" if none fits so many pixels."""
    if "frontier" in pictures:
        return "frontier"
    if "schedule" in pictures and LEAST_SHARE_OF_HEIGHT * pictures["schedule"][1] <= room:
        return "schedule"
    return ""


def _gantt_with_height(project: Project, plan: Plan) -> tuple[Picture, int]:
    return gantt_picture(project.shop, plan, project.units), gantt_height(project.shop, project.units)


def _order_gantt_with_height(project: Project, plan: Plan) -> tuple[Picture, int]:
    """Return the chart with a lane for each order, or for the most urgent ones if all do not fit a page."""
    shop = project.shop
    lots = lots_by_due_date(shop, plan)
    late = {result.order: result.late or 0.0 for result in plan.orders}
    urgent = set(sorted(lots, key=lambda lot: -late.get(lot, 0.0))[:LANES_ON_A_PAGE])
    lots = [lot for lot in lots if lot in urgent]
    return order_gantt_picture(shop, plan, project.units, lots), order_gantt_height(shop, len(lots))


def _order_lanes_words(project: Project, plan: Plan) -> str:
    lot_count = len(lots_by_due_date(project.shop, plan))
    if lot_count <= LANES_ON_A_PAGE:
        return ""
    return f"These are {LANES_ON_A_PAGE} of {lot_count:,} lots: the most late, and then those due first."


def _orders(project: Project, plan: Plan) -> TextTable:
    """Return the table of orders. If the times vary, it ends with each one's chance of keeping its date."""
    orders = by_urgency(planned_orders(project.shop, plan))
    headings, rows = orders_text(orders, project.units)
    assessment = assessment_of(project, plan)
    if not assessment or not assessment.order_chances:
        return headings, rows
    chances = [assessment.order_chances.get(planned.order.name) for planned in orders]
    cells = ["" if chance is None else chance_words(chance) for chance in chances]
    return [*headings, "Chance"], [[*row, cell] for row, cell in zip(rows, cells, strict=True)]


def _amounts_made(project: Project, plan: Plan) -> TextTable:
    amounts = amounts_table(project.shop, plan, project.units)
    return _as_text(amounts[amounts["Amount"] > 0])


def _tradeoffs_near(plan: Plan, tradeoffs: pd.DataFrame, units: Units) -> TextTable:
    """Return the `MOST_TRADEOFFS` rows of the trade-offs that lie around the plan, without the weights."""
    rows_up_to_plan = len(tradeoffs[tradeoffs[units.makespan_label] <= plan.makespan])
    centred_start = rows_up_to_plan - MOST_TRADEOFFS // 2
    latest_start = len(tradeoffs) - MOST_TRADEOFFS
    start = max(0, min(centred_start, latest_start))
    return _as_text(tradeoffs.drop(columns=list(WEIGHT_HEADINGS))[start : start + MOST_TRADEOFFS])


def _scenario_group(story: Story, scenarios: Sequence[Solved]) -> dict[str, Any]:
    """Return the chart and the two tables that compare as many scenarios as fit side by side."""
    units = story.project.units
    projects = [project for project, _, _ in scenarios]
    answers = [answer for _, _, answer in scenarios]
    names = [project.name for project in projects]

    plan_rows = plan_differences(projects, answers)
    comparisons = [Comparison(story.project, story.plan, project, answer) for project, _, answer in scenarios]
    gains = [comparison.income for comparison in comparisons]
    plan_rows.insert(OUTCOME_LABELS.index("Makespan") + 1, ["Income against this report", *gains])
    if story.plan.orders:
        delays = [comparison.lateness for comparison in comparisons]
        plan_rows.insert(OUTCOME_LABELS.index("Makespan") + 2, ["Lateness against this report", *delays])
    chart = ""
    if any(project.units.has_tradeoff for project in projects):
        chart = _image_url(comparison_picture(scenarios, units), COMPARISON_HEIGHT)
    return {
        "chart": chart,
        "plans": (["", *names], rows_in_use(plan_rows, projects)),
        "inputs": (["", "This report", *names], input_differences([story.project, *projects])),
    }


def _round_sections(results: Sequence[Result]) -> list[dict[str, Any]]:
    sections = []
    before = None
    for result in results:
        sections.append(_round_section(result, before, is_last=result is results[-1]))
        before = result
    return sections


def _round_section(result: Result, before: Result | None, is_last: bool) -> dict[str, Any]:
    """Return what the template shows of one round of a room."""
    this_round = result.round
    section = {
        "number": this_round.number,
        "plant_changes": plant_change_words(before.round.project, this_round.project) if before else "",
        "targets": moves_table(result, before),
        "left_out": [entry.person.name for entry in result.left_out],
        "decision": decision_sentence(result) if this_round.decision else None,
        "votes": None,
        "plan": None,
        "note": "",
    }
    # The last round's vote, plan and note are not repeated, since the report opens with them.
    if not is_last:
        section["votes"] = votes_table(result)
        if this_round.decision:
            section["plan"] = _earlier_plan(this_round.project, this_round.decision.plan)
            section["note"] = this_round.note
    return section


def _earlier_plan(project: Project, plan: Plan) -> dict[str, Any]:
    """Return what the template shows of a plan that was decided in an earlier round."""
    return {
        "orders": _orders(project, plan),
        "amounts": _amounts_made(project, plan),
        "chart": _image_url(*_gantt_with_height(project, plan)) if plan.schedule else "",
        "schedule": _times_as_text(schedule_table(project.shop, plan, project.units)),
    }


# Charts and numbers as text


def _image_url(picture: Picture, height: int) -> str:
    """Return a chart as a data URL. As an image, an SVG can neither run anything nor clash with other ids."""
    svg = svg_of(picture, CHART_WIDTH, height)
    return "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()


def _times_as_text(table: pd.DataFrame) -> TextTable:
    """Return a schedule or a time account as text, with the same decimals for all of its times."""
    return _as_text(table, time_decimals(table))


def _as_text(table: pd.DataFrame, decimals: Mapping[str, int] | None = None) -> TextTable:
    """Return a table as text. A column that is not in `decimals` gets as many as its numbers need."""
    decimals = decimals or {}
    columns = {heading: _column_as_text(table[heading], decimals.get(heading)) for heading in table.columns}
    return list(columns), rows_from_columns(columns)


def _column_as_text(column: pd.Series, decimals: int | None) -> list[str]:
    if pd.api.types.is_datetime64_any_dtype(column):
        return [moment_name(moment, column.min().year) for moment in column]
    if column.dtype != "float64":
        return column.tolist()
    if decimals is None:
        decimals = decimals_for(str(column.name), column.to_numpy())
    # The "z" keeps a tiny negative number from being shown as "-0".
    number_format = ".0%" if column.name in SHARE_HEADINGS else f"z,.{decimals}f"
    return ["" if pd.isna(number) else format(number, number_format) for number in column]
