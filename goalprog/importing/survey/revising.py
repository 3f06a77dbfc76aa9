"""Second thoughts on a table's columns, from its numbers and from the limits in the other tables."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from goalprog.importing.headings import stems_of
from goalprog.importing.ledger import Ledger
from goalprog.importing.survey.blocks import ROWS_SAMPLED, is_figure
from goalprog.importing.survey.meanings import is_machine
from goalprog.importing.survey.tables import Column, Table
from goalprog.reading.guessing import size_of
from goalprog.reading.hidden import HIDDEN
from goalprog.reading.sheet import Cell, few_of
from goalprog.reading.special_rows import SIGNS
from goalprog.tables.vocabulary import documented_heading


def revised(tables: Sequence[Table], ledger: Ledger) -> list[Table]:
    tables = _without_hidden(tables, ledger)
    limited = {
        stems_of(table.text(row, column))
        for table in tables
        if table.kind == "limits"
        for column in table.having("station", "material", "code")
        for row in table.rows("entry")[:2000]
    } - {frozenset()}
    has_times = any(table.having("time", "rate") for table in tables)
    found = []
    for table in tables:
        changes = dict(_changes(table, limited, has_times, ledger)) if table.kind == "products" else {}
        columns = [
            it if it.is_chosen else replace(it, meaning=changes.get(it.place, it.meaning))
            for it in table.columns
        ]
        found.append(replace(table, columns=columns))
    return found


def sizes_of(table: Table, column: Column) -> list[float]:
    return [size_of(table.sheet.rows[row][column.place]) or 0 for row in table.rows("entry")[:ROWS_SAMPLED]]


def agree(one: Sequence[float], other: Sequence[float]) -> bool:
    """But for rounding to the cent."""
    return all(
        math.isclose(a, b, rel_tol=1e-4, abs_tol=0.011 * (abs(a) > 1))
        for a, b in zip(one, other, strict=True)
    )


def _changes(
    table: Table, limited: set[frozenset[str]], has_times: bool, ledger: Ledger
) -> Iterator[tuple[int, str]]:
    rows, limit_rows = table.sheet.rows, table.rows("available", "required")
    numeric = [
        it for it in table.columns if it.meaning not in ("product", "code") and any(sizes_of(table, it))
    ]
    asides = table.rows("skip")[:ROWS_SAMPLED]

    def has_limit(column: Column) -> bool:
        return any(is_figure(rows[row][column.place]) for row in limit_rows)

    for column in numeric:
        heading = column.heading
        if (documented_heading(heading.text) or ("", ""))[1]:
            continue
        is_signed = has_limit(column) and any(rows[row][column.place] in SIGNS for row in asides)
        is_limited = has_limit(column) or stems_of(heading.text) in limited
        is_spare = column.meaning in ("skip", "available") and not heading.has(
            "income", "price", "result", "decision", "total"
        )
        if not table.is_long and (
            (is_spare and is_limited)
            or (is_signed and column.meaning not in ("time", "rate", "income", "price", "cost"))
        ):
            yield column.place, "time" if is_machine(heading) and not heading.has("min", "max") else "use"
        elif column.meaning == "skip" and heading.has("total") and heading.is_timed and not has_times:
            yield column.place, "time"
        elif (
            column.meaning == "time"
            and heading.has("resting")
            and not is_limited
            and table.having("time")[0] is not column
        ):
            units = {it.heading.unit for it in table.having("time") if it is not column}
            text = f"{table.column_name(column)}: does this take up a machine, or does the lot only rest?"
            likely = "machine" if heading.unit in units and not (limited or limit_rows) else "wait"
            answer = ledger.ask(
                table.key,
                heading.text,
                text,
                {"machine": "It takes up a machine", "wait": "The lot only rests"},
                likely,
            )
            yield column.place, "time" if answer == "machine" else "wait"
    if table.having("station") and not table.having("time", "rate"):
        yield from (
            (it.place, "time") for it in table.having("use") if it.heading.is_timed or not it.heading.name
        )
    for naming in table.having("material", "station")[:1]:
        for column in table.having("cost", "price"):
            products = table.having("product", "code")[0] if table.having("product", "code") else naming
            is_its_own = (
                column.heading.has("material", "purchase")
                and naming.meaning == "material"
                and not table.having("income", "price")[column.meaning == "price" :]
            )
            if _follows(table, column, naming) and (is_its_own or not _follows(table, column, products)):
                yield column.place, "own cost"
    yield from ((column.place, "skip") for column in _derived(table, numeric))


def _follows(table: Table, column: Column, naming: Column) -> bool:
    """Whether each name has one figure, however many rows it has."""
    figures: dict[str, Cell] = {}
    name = ""
    for row in table.rows("entry")[:1000]:
        name, cell = table.text(row, naming) or name, table.sheet.rows[row][column.place]
        if cell != "" and figures.setdefault(name, cell) != cell:
            return False
    return True


def _derived(table: Table, numeric: list[Column]) -> Iterator[Column]:
    """In a Solver sheet: a figure per unit times the amount that was decided on."""
    decisions = [
        it for it in numeric if it.meaning == "skip" and it.heading.has("decision", "quantity", "unit")
    ]
    if table.is_long or len(numeric) > 100:
        return
    sizes = {it.place: sizes_of(table, it) for it in numeric}
    for decision in (it for it in decisions if set(sizes[it.place]) - {0, 1}):
        for column in (it for it in numeric if it.holds_figures):
            for other in (it for it in numeric if it.place < column.place and it is not decision):
                is_related = (
                    stems_of(other.heading.text) & stems_of(column.heading.text)
                    or other.meaning == column.meaning != "use"
                    or len([*filter(None, sizes[column.place])]) > 1
                )
                if is_related and agree(
                    sizes[column.place],
                    [*map(float.__mul__, map(float, sizes[other.place]), sizes[decision.place])],
                ):
                    yield column
    for column in table.having("use", "time"):
        twins = (it for it in table.having("use", "time") if it.place < column.place)
        if column.heading.has("result") and any(
            stems_of(it.heading.text) == stems_of(column.heading.text) for it in twins
        ):
            yield column


def _without_hidden(tables: Sequence[Table], ledger: Ledger) -> list[Table]:
    def rows(table: Table) -> list[int]:
        return [row for row, kind in table.row_kinds.items() if kind != "skip" and table.sheet.is_hidden(row)]

    def columns(table: Table) -> list[Column]:
        kept = (it for it in table.columns if it.holds_figures and it.meaning not in ("income", "price"))
        return [it for it in kept if table.sheet.column_numbers[it.place] in table.sheet.hidden_columns]

    names = [
        name for it in tables for name in (*map(it.row_name, rows(it)), *map(it.column_name, columns(it)))
    ]
    text = f"Hidden or filtered out in the file: {few_of(names)}. Does that belong to the plant?"
    if not names or ledger.ask("", "hidden", text, HIDDEN, "read") == "read":
        return [*tables]
    return [
        replace(
            table,
            row_kinds={**table.row_kinds, **dict.fromkeys(rows(table), "skip")},
            columns=[replace(it, meaning="skip") if it in columns(table) else it for it in table.columns],
        )
        for table in tables
    ]
