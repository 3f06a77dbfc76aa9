"""The shop table that a set of surveyed tables comes to."""

from collections.abc import Sequence

from goalprog.dates.calendar import Calendar
from goalprog.importing import registry
from goalprog.importing.headings import heading_of
from goalprog.importing.ledger import WHOLE_TABLE, Ledger
from goalprog.importing.plant import routing
from goalprog.importing.plant.allowances import add_allowances
from goalprog.importing.plant.amounts import amounts_of
from goalprog.importing.plant.bought import bought_items, read_bought_items
from goalprog.importing.plant.cost_measures import settle_minus_rates
from goalprog.importing.plant.cost_parts import term_of
from goalprog.importing.plant.currencies import convert_rates
from goalprog.importing.plant.demand_parts import settle_demand_unit
from goalprog.importing.plant.efficiency import slow_down
from goalprog.importing.plant.free_setups import settle_free_setups
from goalprog.importing.plant.items import Item, Items
from goalprog.importing.plant.limits import read_limits
from goalprog.importing.plant.loads import Load, Loads
from goalprog.importing.plant.loose_figures import read_loose_figures
from goalprog.importing.plant.losses import allow_for_losses
from goalprog.importing.plant.money import Money, money_of
from goalprog.importing.plant.outturns import read_outturns
from goalprog.importing.plant.overtime import settle_overtime
from goalprog.importing.plant.own_rates import read_own_rates
from goalprog.importing.plant.parts import Assembly, Plant
from goalprog.importing.plant.periods import read_rows_of_factors, settle_periods
from goalprog.importing.plant.rates import settle_rates, settle_setup_charges
from goalprog.importing.plant.remarked_limits import ask_about_remarked_limits
from goalprog.importing.plant.remarks import remarks_in
from goalprog.importing.plant.repeats import multiply_by_repeats
from goalprog.importing.plant.shared_demand import settle_shared_demand
from goalprog.importing.plant.short_hours import settle_short_hours
from goalprog.importing.plant.subassemblies import settle_subassemblies
from goalprog.importing.plant.throughputs import read_throughputs
from goalprog.importing.plant.units import settle_time_unit, settle_use_units
from goalprog.importing.plant.working_time import read_working_time
from goalprog.importing.plant.writing import write_columns
from goalprog.importing.sources import Source
from goalprog.importing.survey.tables import Table
from goalprog.importing.unread.passages import Passage
from goalprog.importing.unread.step import doubt_what_is_unread
from goalprog.importing.vocabulary import is_time
from goalprog.reading.sheet import few_of, text_of
from goalprog.tables.columns import NAMES
from goalprog.tables.draft import Draft, check_size
from goalprog.tables.units import Units

# Of more materials than this without a limit, those that cost nothing are dropped.
_MOST_FREE_MATERIALS = 20


def assembled(
    tables: Sequence[Table],
    ledger: Ledger,
    calendar: Calendar | None = None,
    sources: Sequence[Source] = (),
    passages: Sequence[Passage] = (),
) -> Plant:
    """Return the plant that the tables describe. The ledger gets all that was asked, assumed or left out."""
    items = Items([table for table in tables if table.kind != "skip"], ledger, list(remarks_in(sources)))
    loads = Loads(items, ledger)
    assembly = Assembly(
        tables, ledger, calendar, items, loads, sources, passages, amounts=amounts_of(items, ledger)
    )
    for step in registry.EARLY_STEPS:
        step(assembly)

    # What each product takes and earns.
    read_outturns(items, loads)
    read_loose_figures(assembly)
    allow_for_losses(items, loads, ledger)
    multiply_by_repeats(items, loads, ledger)
    add_allowances(assembly)
    read_own_rates(assembly)
    read_throughputs(assembly)
    dropped = settle_subassemblies(items, loads, ledger)
    routes, unwanted = routing.routes_of(items, loads, ledger)
    dropped |= unwanted
    bought = bought_items(items, loads)
    money = money_of(items, loads, ledger, assembly.needs_income, bought)

    # What is available, and for which period.
    read_limits(assembly)
    read_working_time(assembly)
    read_rows_of_factors(assembly)
    settle_short_hours(assembly)
    ask_about_remarked_limits(assembly)
    settle_periods(assembly)
    read_bought_items(bought, items, ledger)

    # Which machines, products and materials the plant has.
    assembly.machines = routing.in_order(_machines(loads, ledger), routes)
    if not (assembly.machines or any(is_time(load.unit) or load.is_labour for load in loads.all)):
        _ask_for_a_routing(tables, ledger)
    routing.place_setups(items, loads, assembly.machines, ledger)
    parts = {item for item in items.all if item.is_part}
    assembly.products = _planned(assembly, money, dropped, {*bought, *parts})
    assembly.resources = _resources(loads, ledger)

    # Their units and rates.
    settle_demand_unit(assembly.amounts, items, [*assembly.machines, *assembly.resources], ledger)
    demand = assembly.amounts.get("max", {})
    settle_use_units(assembly.resources, demand, ledger)
    check_size(len(assembly.products), len(assembly.machines) + len(assembly.resources))
    assembly.time_unit = settle_time_unit(assembly.machines, demand, ledger)
    used = [*assembly.machines, *assembly.resources]
    convert_rates(used, money.currency, items.remarks, ledger)
    settle_minus_rates(used, ledger)
    paid = settle_rates(money, used, assembly.products, ledger)
    settle_setup_charges(money, assembly.machines, ledger)
    slow_down(assembly.machines, loads, ledger)
    settle_free_setups(assembly, money)
    settle_overtime(assembly, money)

    write_columns(assembly, money, paid, routes)
    for step in registry.LAST_STEPS:
        step(assembly)
    settle_shared_demand(assembly)
    doubt_what_is_unread(assembly)
    return _finished(assembly, money)


def _finished(assembly: Assembly, money: Money) -> Plant:
    time_unit = assembly.time_unit or Units().time
    if assembly.calendar and not assembly.time_unit:
        time_unit = "minute"
    cost_terms = {
        str(name): [
            (term_of(cost), cost.figures[item].number) for cost in money.costs if item in cost.figures
        ]
        for name, item in zip(assembly.columns[NAMES["products"]], assembly.products, strict=False)
    }
    units = Units(assembly.currency, time_unit, assembly.calendar)
    # A table that is being asked about has its own question.
    doubts = [
        doubt
        for doubt in assembly.doubts
        if not (doubt.table and doubt.table.key in assembly.ledger.questions)
    ]
    draft = Draft(assembly.columns)
    return Plant(
        draft,
        units,
        assembly.formula,
        assembly.origins,
        cost_terms=cost_terms,
        doubts=doubts,
        unrelated=assembly.unrelated,
    )


def _ask_for_a_routing(tables: Sequence[Table], ledger: Ledger) -> None:
    """Ask about the first table that has times and was not understood, since the plant has no machine."""
    for table in tables:
        ways = [way for way in ("products", "products across") if way in table.ways]
        is_open = (table.kind == "skip" and not table.reasons) or (
            table.kind == "limits" and not table.is_chosen
        )
        if is_open and ways and len(table.sheet.rows) > 2:
            headings = [heading_of(text_of(cell)) for cell in table.sheet.rows[0]]
            if any(heading.is_timed and not heading.has("aside", "available") for heading in headings):
                options = {way: table.ways[way] for way in (*ways, table.way, "skip")}
                text = f"No machine was found. {table.name}: what does this table hold?"
                ledger.ask(table.key, table.flag, text, options, reach=WHOLE_TABLE, key=table.key)
                return


def _machines(loads: Loads, ledger: Ledger) -> list[Load]:
    """Return the machines. If there are none, labour is planned like a machine."""
    if not loads.of_kind("time"):
        for load in loads.all:
            if load.is_labour and not load.is_settled:
                load.kind = "time"
                ledger.guesses.append(f"{load.place} is planned like a machine, since there is no other.")
    return loads.of_kind("time")


def _planned(assembly: Assembly, money: Money, dropped: set[Item], bought: set[Item]) -> list[Item]:
    """Return the products to plan. One without any work is left out, since it would earn for nothing."""
    items, ledger = assembly.items, assembly.ledger
    worked = {
        item
        for table, rows in items.rows.items()
        if table.having("time", "rate", "setup") and not table.is_long
        for item in rows.values()
    }
    loads = assembly.machines or assembly.loads.all
    worked |= {item for load in loads for figures in load.figures.values() for item in figures}
    idle = [item for item in items.all if item not in worked and item not in bought and loads]
    if idle:
        what = "a material"
        if assembly.machines:
            what = "a time"
        ledger.warnings.append(
            f"Left out, since no table has {what} for them: {few_of([item.name for item in idle])}."
        )
    if dropped:
        ledger.left_out.append(
            f"{few_of([item.name for item in items.all if item in dropped])}: as you chose."
        )
    gone = {*idle, *dropped, *bought}
    products = [item for item in items.all if item not in gone]

    names = {item.name for item in products}
    for cause in dict.fromkeys(cause for _, cause in ledger.unlisted):
        if missing := [name for name, own_cause in ledger.unlisted if own_cause == cause and name in names]:
            ledger.warnings.append(f"{cause} for {few_of(missing)}, so none is made.")
    free = [item.name for item in products if item not in money.columns.get("cost", ())]
    if money.costs and 0 < len(free) < len(products):
        ledger.warnings.append(f"There is no cost for {few_of(free)}.")
    if not loads:
        ledger.obstacles.append("No column was found for the time on a machine, or the use of a material.")
    if not products and not ledger.obstacles:
        ledger.obstacles.append("No product was found that has both an income and a time.")
    return products


def _resources(loads: Loads, ledger: Ledger) -> list[Load]:
    """Return the materials that the plant keeps, and note those that have no limit."""
    resources = [load for load in loads.of_kind("use") if load.limits or not load.has_own_rates]
    free = [load for load in resources if not load.limits.keys() & {"available", "required"}]
    if free:
        names = few_of([load.name for load in free])
        ledger.guesses.append(f"No limit was found for {names}, so there is taken to be enough.")
    if len(free) > _MOST_FREE_MATERIALS:
        return [load for load in resources if load.limits]
    return resources
