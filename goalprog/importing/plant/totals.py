"""Figures that are totals for a budgeted or a past volume, as in a profit and loss account by product."""

from collections.abc import Iterable

from goalprog.importing.ledger import WHOLE_TABLE, Ledger
from goalprog.importing.measures import THOUSAND, money_scale
from goalprog.importing.survey.blocks import is_figure
from goalprog.importing.survey.tables import Column, Table


def volumes_of_totals(tables: Iterable[Table], ledger: Ledger) -> dict[tuple[Table, Column], Column]:
    """Return the column of volumes for each column that the user says holds totals."""
    volumes: dict[tuple[Table, Column], Column] = {}
    for table in tables:
        earnings = table.having("price", "income")
        if table.is_long or not earnings or not all(map(_may_be_a_total, earnings)):
            continue
        volume = next((column for column in table.having("skip") if _is_a_volume(table, column)), None)
        if not volume or not any(_is_called_a_total(column) for column in earnings):
            continue
        money = [column for column in table.having("price", "income", "cost") if _may_be_a_total(column)]
        work = [column for column in table.having("time", "use") if _may_be_a_total(column)]
        meant = {"money": money, "all": money + work, "no": []}
        options = {"money": "Yes, the money is"}
        if work:
            options["all"] = "Yes, and so are the times and materials"
        options["no"] = "No, all is for one piece"
        text = f"{table.column_name(earnings[0])}: is this the total for {volume.title}?"
        answer = ledger.ask(table.key, "totals", text, options, reach=WHOLE_TABLE)
        volumes |= {(table, column): volume for column in meant[answer]}
    return volumes


def _may_be_a_total(column: Column) -> bool:
    heading = column.heading
    return not (heading.per or heading.count != 1 or heading.has("price", "unit", "each"))


def _is_called_a_total(column: Column) -> bool:
    return column.heading.has("revenue", "demand") or money_scale(column.heading.text) == THOUSAND


def _is_a_volume(table: Table, column: Column) -> bool:
    heading = column.heading
    is_named = heading.has("quantity", "decision", "budget") or heading.unit == "pcs"
    has_figures = all(is_figure(table.sheet.rows[row][column.place]) for row in table.rows("entry")[:1])
    return is_named and has_figures and not (heading.currency or heading.is_timed or column.is_chosen)
