"""From a sheet and its layout to a draft, with every fault placed in the file."""

from dataclasses import dataclass
from itertools import repeat

from goalprog.reading.entries import RECALCULATE, Entries, typed_entry
from goalprog.reading.hidden import hidden_notes
from goalprog.reading.layout import Layout
from goalprog.reading.numerals import Decimal
from goalprog.reading.sheet import UNCALCULATED, text_of
from goalprog.reading.stated_units import is_rate, stated_in, units_covered
from goalprog.table.draft import HEADING_ROW, SIDES, Draft, Entry, LimitRow, ProductRow, check_size
from goalprog.table.units import Units
from goalprog.table.vocabulary import PLAIN_KINDS, documented_heading, mentions_total, unmarked
from models.plant.routes import stops_of

# The signs that Excel Solver sheets put between a total and its limit.
SIGNS = {
    **dict.fromkeys(("<=", "≤", "<"), SIDES[:1]),
    **dict.fromkeys((">=", "≥", ">"), SIDES[1:]),
    "=": SIDES,
}


@dataclass(frozen=True)
class Reading:
    draft: Draft
    units: Units
    faults: list[str]
    # What the user must say, by the name of the option that says it.
    questions: dict[str, str]
    # What was left out or assumed.
    notes: list[str]


def read_table(layout: Layout, decimal: Decimal | None = None, time_unit: str | None = None) -> Reading:
    sheet, rows = layout.sheet, layout.rows("product")
    totals = layout.columns("time", "use")
    check_size(len(rows), len(totals))
    entries = Entries(layout, decimal, time_unit)
    faults = [*_repeats(layout), *_unusable_times(layout), *_uncalculated_words(layout)]
    product, income, least, most = (
        next(iter(layout.columns(k)), None) for k in ("product", "income", "min", "max")
    )
    # The sheet's column for each of the draft's.
    sources = [product, income, *totals, least, most]

    names = [unmarked(text_of(sheet.rows[row][product])) if product is not None else "" for row in rows]
    numbers = (repeat(None) if column is None else entries.column(column, rows) for column in sources[1:])
    machines = len(layout.columns("time"))
    limit_rows = _limit_rows(layout, faults)
    headed = {c: found[1] for c in layout.columns("time") if (found := documented_heading(layout.heading(c)))}

    def limit(column: int, side: str) -> Entry:
        if side in layout.roles[column].typed:
            return typed_entry(layout.roles[column].typed[side])
        row = limit_rows.get((column, side))
        return None if row is None else entries.column(column, [row], is_limit=True)[0]

    def name(column: int) -> str:
        """Without a unit that its times are no longer in."""
        role = layout.roles[column]
        is_converted = role.unit not in ("", entries.time_unit) and role.name == headed.get(column)
        return (stated_in(role.name).name if is_converted else role.name) or layout.heading(column)

    limits = [LimitRow(name(c), *(limit(c, side) for side in SIDES)) for c in totals]
    renamed = {old.casefold(): name(c) for c, old in headed.items() if name(c) != old}
    routes = [
        [_route(unmarked(text_of(sheet.rows[row][c])), renamed) for row in rows]
        for c in layout.columns("route")
    ]
    products = zip(next(iter(routes), repeat("")), names, *numbers, strict=False)
    draft = Draft(
        tuple(ProductRow.of(cells, machines, route) for route, *cells in products),
        tuple(limits[:machines]),
        tuple(limits[machines:]),
    )

    for fault in draft.faults:
        if (column := sources[fault.column]) is None:
            continue
        if fault.row < len(rows):
            row = layout.heading_row if fault.row == HEADING_ROW else rows[fault.row]
            entry = None if fault.row == HEADING_ROW else draft.products[fault.row].cells[fault.column]
        else:
            side = SIDES[fault.row - len(rows)]
            if side in layout.roles[column].typed:
                faults.append(draft.describe(fault))
                continue
            row, entry = limit_rows[column, side], getattr(limits[fault.column - 2], side)
        if (cause := entries.cause(column, entry)) != "":
            faults.append(f"{layout.place(row, column)}: {cause or fault.cause}")
    if not rows:
        faults.append("The table has no products.")
    units = Units(entries.currency, entries.time_unit or Units().time)
    notes = [*sheet.notes, *hidden_notes(layout), *_left_out(layout), *entries.notes]
    return Reading(draft, units, faults, entries.questions, notes)


def _route(text: str, renamed: dict[str, str]) -> str:
    """A route follows a machine whose name has lost its unit."""
    stops = stops_of(text)
    followed = [renamed.get(stop.casefold(), stop) for stop in stops]
    return text if followed == stops else ">".join(followed)


def _unusable_times(layout: Layout) -> list[str]:
    covered = {column: units_covered(layout.heading(column)) for column in layout.columns("time")}
    is_mixed = len(set(covered.values())) > 1
    faults = []
    for column, count in covered.items():
        if is_rate(layout.heading(column)):
            what = "a rate"
        elif count and is_mixed:
            what = f"the time for {count} units, unlike the other times"
        else:
            continue
        faults.append(
            f"{layout.place(layout.heading_row, column)}: this is {what}. Give the time for one unit."
        )
    return faults


def _uncalculated_words(layout: Layout) -> list[str]:
    """Any text passes for a name, so the draft would not object."""
    return [
        f"{layout.sheet.place(row, column, '', layout.heading(column))}: {RECALCULATE}"
        for column in layout.columns("product", "route")
        for row in layout.rows("product")
        if layout.sheet.rows[row][column] == UNCALCULATED
    ]


def _repeats(layout: Layout) -> list[str]:
    return [
        f"{layout.place(layout.heading_row, column)}: there is a column for {kind} already."
        for kind in PLAIN_KINDS
        for column in layout.columns(kind)[1:]
    ]


def _limit_rows(layout: Layout, faults: list[str]) -> dict[tuple[int, str], int]:
    """The row that holds each column's limit on each side."""
    found: dict[tuple[int, str], int] = {}
    asides = layout.rows("text")[:100]
    for row in layout.rows(*SIDES):
        cells = layout.sheet.rows[row]
        for column in layout.columns("income", "min", "max"):
            if cells[column] != "":
                faults.append(f"{layout.place(row, column)}: only machines and resources take a limit.")
        for column in layout.columns("time", "use"):
            signs = (SIGNS.get(str(layout.sheet.rows[aside][column])) for aside in asides)
            for side in next(filter(None, signs), [layout.row_kinds[row]]) if cells[column] != "" else ():
                if found.setdefault((column, side), row) != row:
                    faults.append(f"{layout.place(row, column)}: this limit is given twice.")
    return found


def _left_out(layout: Layout) -> list[str]:
    sheet, notes = layout.sheet, []
    for row, kind in layout.row_kinds.items():
        if kind == "product" or (kind in SIDES and layout.label(row).lower().rstrip(":") == kind):
            continue
        name = sheet.row_name(row, layout.label(row))
        if kind == "total":
            hint = f" If it is a product, name it '{layout.label(row)}, with the apostrophe."
            may_be_product = mentions_total(layout.label(row)) and layout.is_documented
            notes.append(f"{name} holds totals and was left out.{hint if may_be_product else ''}")
        elif kind == "text":
            if not (sheet.is_hidden(row) or SIGNS.keys() & set(sheet.rows[row])):
                notes.append(f"{name} is not a product and was left out.")
        else:
            notes.append(f"{name} was read as the {kind} amounts.")
    for column in layout.columns("skip"):
        if any(sheet.rows[row][column] != "" for row in layout.rows("product")):
            notes.append(f"{sheet.column_name(column, layout.heading(column))} was left out.")
    return notes
