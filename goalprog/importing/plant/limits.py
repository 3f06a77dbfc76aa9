"""Stock, hours, numbers of machines and their costs, each joined to its machine or material."""

from dataclasses import replace

from goalprog.importing.description import column_range, row_range
from goalprog.importing.headings import Heading, heading_of, stems_of
from goalprog.importing.ledger import Ledger
from goalprog.importing.plant.amounts import period_among
from goalprog.importing.plant.capacities import Stated, sides_of
from goalprog.importing.plant.cells import Figure, added
from goalprog.importing.plant.counted_machines import with_count_in_name
from goalprog.importing.plant.expiry import expired_rows
from goalprog.importing.plant.items import Item, Items
from goalprog.importing.plant.loads import Load, Loads
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.plant.shared_words import sharing_a_word
from goalprog.importing.plant.short_hours import days_stated
from goalprog.importing.plant.sites import rows_of_one_site
from goalprog.importing.plant.stated_limits import WHAT, put
from goalprog.importing.plant.supplies import capacities_of
from goalprog.importing.plant.unmatched_limits import LONGEST_OWN_LIST, settle_strangers
from goalprog.importing.survey.blocks import is_figure
from goalprog.importing.survey.columns import ask_for_meaning
from goalprog.importing.survey.known import lists_only_machines
from goalprog.importing.survey.rows import label_of
from goalprog.importing.survey.tables import Column, Table
from goalprog.importing.vocabulary import is_time, ratio
from goalprog.reading.special_rows import SIGNS
from goalprog.tables.columns import SPECIAL_ROWS

_MOST_SEARCHED = 200


def read_limits(assembly: Assembly) -> None:
    """Give the machines and materials their limits and rates, and the products the bounds among them."""
    strangers: list[tuple[Table, int, Stated]] = []
    for table in assembly.tables:
        if table.kind == "limits":
            strangers += _read_table(table, assembly)
        elif table.kind == "products":
            _read_special_rows(table, assembly)
            if table.having("station", "material") and table.having("available", "machines", "own cost"):
                strangers += _read_table(_as_limits(table, assembly.items), assembly)
    settle_strangers(strangers, assembly)


def _as_limits(table: Table, items: Items) -> Table:
    """A routing or a recipe may repeat each machine's or material's own figures on its rows."""
    naming = table.having("station", "material")[0]
    columns = [naming]
    for column in table.having("available", "machines", "own cost"):
        columns.append(replace(column, meaning=column.meaning.removeprefix("own ")))
    if naming.meaning == "material":
        columns += table.having("unit")
    first_rows = {table.text(row, naming): row for row in reversed(table.rows("entry"))}
    row_kinds = dict.fromkeys(sorted(first_rows.values()), "entry")
    limits = replace(table, kind="limits", columns=columns, row_kinds=row_kinds)
    items.cells[limits] = items.cells[table]
    return limits


def _read_special_rows(table: Table, assembly: Assembly) -> None:
    ledger, rows = assembly.ledger, table.sheet.rows
    sign_rows = table.rows("skip")[:_MOST_SEARCHED]
    for row in table.rows(*SPECIAL_ROWS):
        kind, label, origin = table.row_kinds[row], label_of(table, row), row_range(table, row)
        if label.text.casefold() != kind:
            ledger.guesses.append(f"{table.row_name(row)} holds {WHAT[kind]}.")
        for column in table.columns:
            load = assembly.loads.of_column.get((table, column.place))
            if not load:
                if column.holds_figures and is_figure(rows[row][column.place]):
                    place = table.place(row, column)
                    ledger.left_out.append(f"{place}: only machines and materials take such a figure.")
                    if kind == "available":
                        _ask_whether_limited(table, column, ledger)
                continue
            figure = assembly.items.cells[table].figure(row, replace(column, heading=Heading("")))
            if not figure:
                continue
            sides: tuple[str, ...] = (kind,)
            for other in sign_rows:
                if rows[other][column.place] in SIGNS and kind in ("available", "required"):
                    sides = sides_of(rows[other][column.place], row < other)
            figure = Figure(figure.value, _unit_in_row(figure, kind, label, load))
            put(load, dict.fromkeys(sides, (figure, label)), origin, assembly)


def _ask_whether_limited(table: Table, column: Column, ledger: Ledger) -> None:
    """A column with a unit and a limit may be a material's, though it is headed "Cap liners (kg)"."""
    heading = column.heading
    if heading.unit and heading.name and not (heading.currency or heading.has("total") or column.is_chosen):
        likely = "time" if is_time(heading.unit) else "use"
        ask_for_meaning(table, column, {it: table.meanings[it] for it in (likely, column.meaning)}, ledger)


def _unit_in_row(figure: Figure, kind: str, label: Heading, load: Load) -> str:
    """The label's unit holds for the columns that it could be the unit of."""
    if kind == "cost":
        per = label.span or label.per_unit
        return per * (ratio(per, load.unit) is not None)
    is_fitting = ratio(label.unit, load.unit) is not None and (load.kind != "time" or is_time(label.unit))
    return figure.unit or label.unit * is_fitting or load.unit


def _names_in(table: Table, row: int) -> list[str]:
    naming = table.having("station", "material") + table.having("code")
    return [name for column in naming if (name := table.text(row, column))]


def _read_table(table: Table, assembly: Assembly) -> list[tuple[Table, int, Stated]]:
    """Read a table of limits, and return the rows that are about nothing known."""
    ledger, loads = assembly.ledger, assembly.loads
    is_station = bool(table.having("station"))
    names = {row: found for row in table.rows("entry") if (found := _names_in(table, row))}
    is_timed = is_station or any(is_time(column.heading.unit) for column in table.having("available"))
    partners = {row: _partner(loads, found, is_timed, len(names) == 1) for row, found in names.items()}
    products = {row: _product_in(names[row][0], assembly.items) for row in names if not partners[row]}
    is_about_limits = any(column.heading.has("available") for column in table.having("available"))
    is_a_list = not any(column.heading.text for column in table.columns)
    is_about_limits |= any(
        heading_of(found[0]).has("limit") or (is_a_list and sharing_a_word(found[0], loads))
        for found in list(names.values())[:LONGEST_OWN_LIST]
    )
    if not (any(partners.values()) or any(products.values()) or is_about_limits or is_timed):
        ledger.left_out.append(f"{table.name}: it names nothing that the products use.")
        assembly.unrelated |= {column.key for column in table.columns if _is_only_a_name(column.heading)}
        return []

    capacities = capacities_of(table, assembly.items.cells[table], days_stated(assembly), ledger)
    columns = [*capacities.supplies, *capacities.rates, *table.columns]
    origin = column_range(table, columns[0])
    strangers = []
    merged: dict[Load, Stated] = {}
    expired = expired_rows(table, [row for row in names if partners[row]], assembly)
    rows = _rows_of_the_period(table, [row for row in names if row not in expired], assembly)
    rows = rows_of_one_site(table, rows, partners, ledger)
    # A row that only resembles a name comes after the row that has it, and is then asked about.
    exact = {row for row in rows if any(one.find(*names[row]) for one in loads.directories.values())}
    named = {partners[row] for row in exact} - {None}
    for row in sorted(rows, key=lambda row: row not in exact and partners[row] in named):
        stated = capacities.stated_in(row, names[row][0])
        if (table, row) in assembly.paces:
            stated = capacities.beside_pace(row, names[row][0])
        load = partners[row]
        if load and load.kind == "time":
            stated = with_count_in_name(table, row, stated, ledger)
        if load and (turns := table.having("sequence")):
            load.turn = capacities.cells.size(row, turns[0])
        if load and _is_namesake(table, row, stated, merged.get(load, {}), load, assembly):
            ledger.left_out.append(f"{table.row_name(row)}: it is no part of what is available.")
        elif load:
            if (
                load.name.removeprefix("Machine ") in names[row][1:]
                and load not in loads.of_column.values()
                and (
                    not table.having("station", "material", "code")[0].heading.has("code")
                    or len(table.having("code")) == 1
                )
            ):
                load.name = names[row][0]
            if "available" in stated:
                load.efficiency = capacities.efficiency_in(row)
            _merge(merged.setdefault(load, {}), stated, table.row_name(row), assembly)
        elif item := products[row]:
            _bound(item, table, row, stated, assembly)
        elif stated:
            strangers.append((table, row, stated))
    for row in expired:
        # A material of which every lot has expired is not one without a limit.
        stated = capacities.stated_in(row, names[row][0])
        if (load := partners[row]) and "available" in stated:
            stated["available"] = stated["available"][0].times(0), stated["available"][1]
            merged[load] = stated | merged.get(load, {})
    is_all_machines = lists_only_machines(table)
    for load, stated in merged.items():
        put(load, stated, origin, assembly, is_all_machines)
    return strangers


def _is_only_a_name(heading: Heading) -> bool:
    return not (heading.topics or heading.unit or heading.currency or heading.is_percent)


def _is_namesake(
    table: Table, row: int, stated: Stated, kept: Stated, load: Load, assembly: Assembly
) -> bool:
    """Return whether a further row only shares a word with a material, as "Cows in milk" does with milk."""
    if "available" not in stated.keys() & kept.keys():
        return False
    if any(directory.find(*_names_in(table, row)) for directory in assembly.loads.directories.values()):
        return False
    old, new = kept["available"][0], stated["available"][0]
    if old.unit and not new.unit:
        return True
    text = f"{table.row_name(row)}: does this add to what is available of {load.name}?"
    options = {"no": "No, leave it out", "yes": "Yes, add it"}
    return assembly.ledger.ask(table.key, f"add {table.label(row)}", text, options) == "no"


def _merge(kept: Stated, stated: Stated, place: str, assembly: Assembly) -> None:
    """Stock may lie in several places, so its rows add up."""
    for kind, (figure, heading) in stated.items():
        old = kept.setdefault(kind, (figure, heading))[0]
        if old is figure:
            continue
        if kind == "available" and (factor := ratio(figure.unit, old.unit)) is not None:
            kept[kind] = Figure(added([old.value, figure.times(factor).value]), old.unit), heading
            assembly.ledger.guesses.append(f"{place} was added to the figure above it.")
        elif old != figure:
            assembly.ledger.warnings.append(f"{place}: an earlier row has another figure, which was kept.")


def _rows_of_the_period(table: Table, rows: list[int], assembly: Assembly) -> list[int]:
    for column in table.having("period")[:1]:
        titles = list(dict.fromkeys(table.text(row, column) for row in rows))
        if len(titles) > 1:
            name = table.column_name(column)
            chosen = period_among(titles, table.key, name, assembly.ledger)
            assembly.ledger.left_out += [
                f"{name}, {title}: another period." for title in titles if title not in chosen
            ]
            return [row for row in rows if table.text(row, column) in chosen]
    return rows


def _bound(item: Item, table: Table, row: int, stated: Stated, assembly: Assembly) -> None:
    """A row of limits that names a product bounds its amount, unless it is its stock."""
    label = heading_of(table.label(row))
    is_signed = any(cell in SIGNS for cell in table.sheet.rows[row])
    if not (is_signed or label.has("min", "max", "demand", "firm")):
        assembly.ledger.left_out.append(f"{table.row_name(row)}: stock of a finished product.")
        return
    kinds = {"available": "max", "required": "min"}
    if label.has("min", "firm") and not is_signed:
        kinds["available"] = "min"
    for side in kinds.keys() & stated.keys():
        assembly.amounts[kinds[side]][item] = stated[side][0]


def _partner(loads: Loads, names: list[str], is_timed: bool, is_alone: bool) -> Load | None:
    """Return the machine or material that a row of limits names."""
    is_timed |= heading_of(names[0]).is_timed
    directories = [loads.directories["use"], loads.directories["time"]]
    if is_timed:
        directories.reverse()
    for directory in directories:
        if load := directory.find(*names):
            return load
    for directory in directories:
        load = directory.resembling(names[0])
        if load and ("available" not in load.limits or heading_of(names[0]).has("cost", "price")):
            return load
    if not is_timed or len(machines := loads.of_kind("time")) != 1:
        return None
    if not stems_of(names[0]) - {"machin"} or (machines[0].name == "Machine" and is_alone):
        return machines[0]
    return None


def _product_in(name: str, items: Items) -> Item | None:
    """Return the product that a label such as "Max demand for desks" names."""
    if item := items.directory.find(name):
        return item
    words = stems_of(name)
    found = [
        item for item in items.all[:_MOST_SEARCHED] if stems_of(item.name) and stems_of(item.name) <= words
    ]
    is_bound = heading_of(name).has("min", "max", "demand", "firm", "decision")
    if len(found) == 1 and (is_bound or stems_of(found[0].name) == words):
        return found[0]
    return None
