"""From a sheet and its layout to a draft, with every fault placed in the file."""

from dataclasses import dataclass

from goalprog.reading.entries import RECALCULATE, Entries
from goalprog.reading.hidden import hidden_notes
from goalprog.reading.layout import Layout
from goalprog.reading.numerals import Decimal
from goalprog.reading.sheet import UNCALCULATED, few_of, text_of
from goalprog.reading.stated_units import is_rate, stated_in, units_covered
from goalprog.table.columns import (
    COLUMNS,
    INCOMES,
    MAIN_COLUMNS,
    NAMES,
    ROUTE,
    SIDES,
    SPECIAL_ROWS,
    Key,
    declared,
)
from goalprog.table.draft import Draft, Entry, check_size, shortened
from goalprog.table.editing import rerouted
from goalprog.table.units import Units
from goalprog.table.vocabulary import documented_heading, mentions_total, unmarked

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
    check_size(len(rows), len(layout.columns(*MAIN_COLUMNS.values())))
    entries = Entries(layout, decimal, time_unit)
    faults: list[str] = []
    sources = _sources(layout, faults)
    faults += [*_unusable_times(layout), *_uncalculated_words(layout)]
    special = _special_cells(layout, faults)
    headed = {c: found[1] for c in layout.columns("time") if (found := documented_heading(layout.heading(c)))}

    def name(column: int) -> str:
        """Without a unit that its times are no longer in."""
        role = layout.roles[column]
        is_converted = role.unit not in ("", entries.time_unit) and role.name == headed.get(column)
        return (stated_in(role.name).name if is_converted else role.name) or layout.heading(column)

    def special_entry(column: int, key: Key) -> Entry:
        if key == NAMES[key.group]:
            return name(column) or None
        row = special.get((column, key.kind))
        return None if row is None else entries.column(column, [row], key)[0]

    def product_entries(column: int, key: Key) -> list[Entry]:
        if key.unit != "text":
            return entries.column(column, rows, key)
        texts = [unmarked(text_of(sheet.rows[row][column])) for row in rows]
        return [(rerouted(text, renamed) if key == ROUTE else text) or None for text in texts]

    renamed = {old.casefold(): name(c) for c, old in headed.items() if name(c) != old}
    columns: dict[Key, list[Entry]] = {NAMES["products"]: [None] * len(rows)}
    columns |= {key: product_entries(column, key) for key, column in sources.items()}
    for group, main in MAIN_COLUMNS.items():
        for key in (Key(it.kind, group) for it in declared(group)):
            cells = [special_entry(column, key) for column in layout.columns(main)]
            # An optional row belongs where it has entries, and everywhere while it has none.
            is_blank = cells and layout.rows(key.kind) and all(kind != key.kind for _, kind in special)
            if key.column.presence == "always" or is_blank or any(cell is not None for cell in cells):
                columns[key] = cells
    draft = Draft(columns)

    for fault in draft.faults:
        kind, group, _ = key = fault.key
        column = sources.get(key if group == "products" else Key(MAIN_COLUMNS[group], of=fault.row))
        if column is None:
            continue
        if (cause := entries.cause(column, draft[key][fault.row])) != "":
            row = rows[fault.row] if group == "products" else special.get((column, kind), layout.heading_row)
            faults.append(f"{layout.place(row, column)}: {cause or fault.cause}")
    if not rows:
        faults.append("The table has no products.")
    units = Units(entries.currency, entries.time_unit or Units().time)
    notes = [*sheet.notes, *hidden_notes(layout), *_left_out(layout), *entries.notes]
    return Reading(draft, units, faults, entries.questions, notes)


def _sources(layout: Layout, faults: list[str]) -> dict[Key, int]:
    """The sheet's column for each of the products' columns."""
    sources: dict[Key, int] = {}
    machines = few_of([shortened(layout.roles[column].name) for column in layout.columns("time")])
    for kind, declaration in COLUMNS.items():
        for place, column in enumerate(layout.columns(kind)):
            of = layout.owners.get(column, place if declaration.per else 0)
            if of is None:
                cause = f"there is no machine of this name. The machines are {machines}."
            elif kind in INCOMES[1:] and layout.columns(INCOMES[0]):
                cause = "a table has income or price, not both. Keep the price and its costs, or the income."
            elif sources.setdefault(Key(kind, of=of), column) != column:
                cause = f"there is a column for {kind} already."
            else:
                continue
            if declaration.presence != "added" or layout.is_filled(column):
                faults.append(f"{layout.place(layout.heading_row, column)}: {cause}")
    return sources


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
        for column in layout.columns(*(kind for kind, it in COLUMNS.items() if it.unit == "text"))
        for row in layout.rows("product")
        if layout.sheet.rows[row][column] == UNCALCULATED
    ]


def _special_cells(layout: Layout, faults: list[str]) -> dict[tuple[int, str], int]:
    """The row that holds each column's entry of each special kind."""
    found: dict[tuple[int, str], int] = {}
    asides = layout.rows("text")[:100]
    for row in layout.rows(*SPECIAL_ROWS):
        kind = layout.row_kinds[row]
        groups = SPECIAL_ROWS[kind].groups
        filled = [column for column in layout.numbers() if layout.sheet.rows[row][column] != ""]
        takers = set(layout.columns(*(MAIN_COLUMNS[group] for group in groups)))
        what = "limit" if kind in SIDES else "row"
        mains = " or ".join(f"{MAIN_COLUMNS[group]}:" for group in groups)
        misplaced = (
            "only machines and resources take a limit."
            if kind in SIDES
            else f"this row takes entries only under {mains} columns. A product needs an income or price."
        )
        faults += [f"{layout.place(row, column)}: {misplaced}" for column in filled if column not in takers]
        for column in (column for column in filled if column in takers):
            signs = (SIGNS.get(str(layout.sheet.rows[aside][column])) for aside in asides if kind in SIDES)
            for side in next(filter(None, signs), [kind]):
                if found.setdefault((column, side), row) != row:
                    faults.append(f"{layout.place(row, column)}: this {what} is given twice.")
    return found


def _left_out(layout: Layout) -> list[str]:
    sheet, notes = layout.sheet, []
    for row, kind in layout.row_kinds.items():
        if kind == "product" or (kind in SPECIAL_ROWS and layout.label(row).lower().rstrip(":") == kind):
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
            what = f"{kind} amounts" if kind in SIDES else SPECIAL_ROWS[kind].meaning.lower()
            notes.append(f"{name} was read as the {what}.")
    for column in layout.columns("skip"):
        if layout.is_filled(column):
            notes.append(f"{sheet.column_name(column, layout.heading(column))} was left out.")
    return notes
