"""The plant that a linear program comes to, and the ranges of the sheet that it was read from."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from goalprog.figures import plain
from goalprog.importing.description import Range
from goalprog.importing.ledger import Ledger
from goalprog.importing.plant.parts import Plant
from goalprog.importing.plant.remarks import states_a_limit
from goalprog.importing.plant.stray_figures import Amendments
from goalprog.importing.sources import Source
from goalprog.importing.stated.book import Place
from goalprog.importing.stated.labels import (
    described,
    label_of_line,
    main_line,
    product_labels,
    product_names,
)
from goalprog.importing.stated.limits import Limit, Parts
from goalprog.importing.stated.machines import KINDS, MACHINE, Kind, kind_choice, kinds_of, time_units
from goalprog.importing.stated.marking import Marker, line_name, lines_of
from goalprog.importing.stated.program import Program
from goalprog.importing.stated.remarked_amounts import take_in_remarks
from goalprog.importing.unread.bearing import may_matter
from goalprog.importing.unread.passages import Passage
from goalprog.reading.numerals import is_currency, round_as_spreadsheet
from goalprog.reading.sheet import Measure
from goalprog.tables.columns import COUNT, INCOME, MAIN_COLUMNS, MAX, MIN, NAMES, Group, Key
from goalprog.tables.draft import Draft, Entry, check_size
from goalprog.tables.units import Units

Columns = dict[Key, list[Entry]]


def plant_of(
    program: Program, parts: Parts, marker: Marker, ledger: Ledger, remarked: Sequence[Source] = ()
) -> Plant:
    """Return the plant whose best income is the program's optimum. Raise CellError if there is none.

    The remarks on the `remarked` sheets may limit it further.
    """
    check_size(len(parts.products), len(parts.limits))
    kinds = kinds_of(program.book, parts.limits, ledger)
    machines = [limit for limit in parts.limits if kinds[limit].name == MACHINE]
    resources = [limit for limit in parts.limits if limit not in machines]
    time_unit, factors = time_units(program.book, machines, ledger)

    columns = _product_columns(program, parts)
    origins = _product_origins(program, parts, marker)
    groups: dict[Group, list[Limit]] = {"machines": machines, "resources": resources}
    for group, limits in groups.items():
        columns |= _limit_columns(group, limits, parts.products, factors)
        for of, limit in enumerate(limits):
            origins[Key(MAIN_COLUMNS[group], of=of)] += _limit_ranges(limit, kinds[limit], marker)
        for row, side in (("available", "most"), ("required", "least")):
            cells = [cell for limit in limits for cell in limit.span.cells[side]]
            origins[Key(row, group)] = marker.ranges(cells, row, row.capitalize())
    counts: list[Entry] = [program.machine_counts.get(machine.place) for machine in machines]
    if any(count not in (None, 1) for count in counts):
        columns[COUNT] = counts
    _follow_remarks(Amendments(columns, time_unit, ledger), remarked)
    _note_objective(program, ledger)
    amounts = marker.ranges(program.variables, "amount", "Changing cells")
    return Plant(
        Draft(columns),
        Units(_currency(program), time_unit or Units().time),
        _income_formula(program),
        dict(origins),
        [*amounts, *(found for ranges in origins.values() for found in ranges)],
    )


def _follow_remarks(draft: Amendments, sources: Sequence[Source]) -> None:
    """Ask about the remarks that state a limit, and name the others whose figures may matter."""
    for remark in take_in_remarks(draft, sources):
        if states_a_limit(remark) and may_matter(Passage("remark", remark, ""), names=()):
            draft.ask_about_remark(remark)
        else:
            draft.ledger.warnings.append(f"The model does not follow the remark '{remark}'.")


def _entries(figures: Iterable[float], empty: float | None = 0.0) -> list[Entry]:
    """Return figures as a draft's cells, in which infinity and the column's own default are left empty."""
    return [
        None if figure == empty or math.isinf(figure) else round_as_spreadsheet(figure) + 0.0
        for figure in figures
    ]


def _product_columns(program: Program, parts: Parts) -> Columns:
    products, incomes = parts.products, program.income.terms
    columns: Columns = {
        NAMES["products"]: [*product_names(program.book, products)],
        INCOME: _entries((incomes.get(place, 0.0) for place in products), empty=None),
        MIN: _entries(parts.bounds[place].least for place in products),
        MAX: _entries((parts.bounds[place].most for place in products), empty=None),
    }
    optional = {
        "step": dict.fromkeys(program.integers, 1.0),
        "setup cost": {switch.product: -incomes.get(place, 0.0) for place, switch in parts.switches.items()},
        "min lot": {switch.product: switch.min_lot for switch in parts.switches.values()},
    }
    for kind, figures in optional.items():
        entries = _entries(figures.get(place, 0.0) for place in products)
        if any(entries):
            columns[Key(kind)] = entries
    return columns


def _limit_columns(
    group: Group, limits: Sequence[Limit], products: Sequence[Place], factors: Mapping[Limit, float]
) -> Columns:
    names = [limit.name for limit in limits]
    if group == "machines":
        # In a route this sign stands between the machines.
        names = [name.replace(">", " ") for name in names]
    columns: Columns = {NAMES[group]: [*names]}
    for of, limit in enumerate(limits):
        factor = factors.get(limit, 1.0)
        columns[Key(MAIN_COLUMNS[group], of=of)] = _entries(
            limit.uses.get(place, 0) * factor for place in products
        )
        if limit.setups:
            columns[Key("setup", of=of)] = _entries(limit.setups.get(place, 0) * factor for place in products)
    mosts = (limit.span.most * factors.get(limit, 1.0) for limit in limits)
    leasts = (limit.span.least * factors.get(limit, 1.0) for limit in limits)
    columns[Key("available", group)] = _entries(mosts, empty=None)
    columns[Key("required", group)] = _entries(leasts, empty=None)
    return columns


def _product_origins(program: Program, parts: Parts, marker: Marker) -> dict[Key, list[Range]]:
    origins: dict[Key, list[Range]] = defaultdict(list)
    labels = product_labels(program.book, parts.products).values()
    names = [label.place for its_labels in labels for label in its_labels]
    origins[NAMES["products"]] = marker.ranges(names, "product", "Product")
    origins[INCOME] = marker.ranges(program.income_cells, "income", "Income")
    for key, side in ((MIN, "least"), (MAX, "most")):
        cells = [cell for place in parts.products for cell in parts.bounds[place].cells[side]]
        origins[key] = marker.ranges(cells, key.kind, key.column.meaning)
    return origins


def _limit_ranges(limit: Limit, kind: Kind, marker: Marker) -> list[Range]:
    """Return the ranges of a limit's coefficients, with the choice that says what it is."""
    key, name = kind_choice(limit)
    return marker.ranges(
        main_line(limit.labels.inputs) or [limit.place],
        kind.name,
        KINDS[kind.name],
        heading=limit.name,
        reasons=kind.reasons,
        key=key,
        options={kind.name: KINDS[kind.name], **KINDS},
        name=name,
        is_chosen=kind.is_chosen,
    )


def _income_formula(program: Program) -> str:
    """Return what the income is, in the sheet's own words."""
    objective = described(program.book, program.objective)
    if program.is_minimised:
        return f"minus what each unit adds to {objective}"
    before = ", before fixed costs" if program.allocated else ""
    before += "".join(f" \u2212 {cost}" for cost in program.further_costs)
    if not program.evaluator.is_dependent(program.objective):
        label = label_of_line(program.book, program.income_cells)
        return (label.text if label else objective) + before
    return f"what each unit adds to {objective}{before}"


def _note_objective(program: Program, ledger: Ledger) -> None:
    objective = described(program.book, program.objective)
    if program.is_minimised:
        ledger.guesses.append(
            f"{objective} is to be as small as possible. It counts as a negative income, "
            "so the plan with the most income is the cheapest."
        )
    for line in lines_of(program.allocated, program.is_down):
        ledger.left_out.append(f"{line_name(program.book, line)}: a fixed cost, which no plan changes.")
    if program.income.constant:
        constant = -program.income.constant if program.is_minimised else program.income.constant
        ledger.left_out.append(f"A fixed {plain(constant, 10)} in {objective}: no plan changes it.")


def _currency(program: Program) -> str:
    """Return the currency that the objective's cells or labels show, or ""."""
    book = program.book
    for place in (program.objective, *program.income_cells):
        cell = book.cell(place)
        if isinstance(cell, Measure) and is_currency(cell.unit):
            return cell.unit
    lines = ([program.objective], main_line(program.income_cells))
    labels = (label_of_line(book, line) for line in lines if line)
    return next((label.heading.currency for label in labels if label and label.heading.currency), "")
