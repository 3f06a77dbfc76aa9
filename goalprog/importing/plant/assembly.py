"""The shop table that a set of surveyed tables comes to."""

from collections import Counter
from collections.abc import Sequence

from goalprog.dates.calendar import Calendar
from goalprog.importing import registry
from goalprog.importing.headings import Heading
from goalprog.importing.ledger import Ledger
from goalprog.importing.plant import routing
from goalprog.importing.plant.amounts import Figures, amounts_of
from goalprog.importing.plant.items import Item, Items
from goalprog.importing.plant.limits import read_limits
from goalprog.importing.plant.loads import Load, Loads
from goalprog.importing.plant.money import Money, is_general, money_of, term_of
from goalprog.importing.plant.parts import Assembly, Plant
from goalprog.importing.plant.units import converted, limits_of, settle_time_unit
from goalprog.importing.sources import Source
from goalprog.importing.survey.tables import Table
from goalprog.reading.sheet import few_of
from goalprog.tables.columns import MAIN_COLUMNS, NAMES, ROUTE, SPECIAL_ROWS, Group, Key
from goalprog.tables.draft import Draft, Entry, check_size, free_name, tidy_name
from goalprog.tables.units import Units


def assembled(
    tables: Sequence[Table], ledger: Ledger, calendar: Calendar | None = None, sources: Sequence[Source] = ()
) -> Plant:
    items = Items([it for it in tables if it.kind != "skip"], ledger)
    loads = Loads(items, ledger)
    assembly = Assembly(tables, ledger, calendar, items, loads, sources, amounts=amounts_of(items, ledger))
    for step in registry.EARLY_STEPS:
        step(assembly)
    money, amounts = money_of(items, ledger, assembly.needs_income), assembly.amounts
    routes, dropped = routing.routes_of(items, loads, ledger)
    dropped |= routing.without_subassemblies(items, loads, ledger)
    for bound in read_limits(tables, items, loads, ledger):
        amounts[bound.kind][bound.item] = bound.figure
    materials = _read_bought_items(items, loads, money, ledger)
    machines = routing.in_order(_machines(loads, ledger), routes)
    routing.place_setups(items, loads, machines, ledger)
    products = _planned(items, machines, money, dropped, materials, ledger)
    resources = _resources(loads, products, ledger)
    check_size(len(products), len(machines) + len(resources))
    paid = _settle_costs(money, [*machines, *resources], ledger)

    unit = settle_time_unit(machines, ledger)
    columns: dict[Key, list[Entry]] = {NAMES["products"]: [*_names(products)]}
    for kind, figures in (money.columns | amounts).items():
        if figures or kind == "price":
            columns[Key(kind)] = _entries(figures, products, is_zero_empty=kind in ("transfer", "step"))
    columns |= _columns_of("machines", machines, products, unit, ledger)
    columns |= _columns_of("resources", resources, products, unit, ledger)
    if _needs_routes(routes, machines, products):
        names = dict(zip(machines, map(str, columns[NAMES["machines"]]), strict=True))
        orders = (
            [*dict.fromkeys([*routes.get(item, ()), *(it for it in machines if it.visits(item))])]
            for item in products
        )
        columns[ROUTE] = [">".join(names[it] for it in order if it in names) or None for order in orders]
    terms = [
        money.earned,
        *map(term_of, money.costs),
        *paid,
        *["set-up cost"] * ("setup cost" in money.columns),
    ]
    assembly.products, assembly.machines, assembly.resources = products, machines, resources
    assembly.time_unit, assembly.currency, assembly.columns = unit, money.currency, columns
    assembly.formula = " \u2212 ".join(terms) if money.earned else ""
    for step in registry.LAST_STEPS:
        step(assembly)
    time_unit = assembly.time_unit or ("minute" if assembly.calendar else Units().time)
    units = Units(assembly.currency, time_unit, assembly.calendar)
    return Plant(Draft(assembly.columns), units, assembly.formula, assembly.origins)


def _machines(loads: Loads, ledger: Ledger) -> list[Load]:
    if not loads.of_kind("time"):
        for load in (it for it in loads.all if it.is_labour and not it.is_settled):
            load.kind = "time"
            ledger.guesses.append(f"{load.place} is planned like a machine, since there is no other.")
    if not loads.of_kind("time"):
        ledger.obstacles.append("No column was found for the time on a machine.")
    return loads.of_kind("time")


def _read_bought_items(items: Items, loads: Loads, money: Money, ledger: Ledger) -> set[Item]:
    """A list of articles may hold the materials too, with their stock and their cost."""
    pairs = [
        (load, item)
        for load in loads.of_kind("use")
        if load not in loads.of_column.values() and (item := items.directory.find(load.name))
    ]
    pairs = [(load, item) for load, item in pairs if not any(it.visits(item) for it in loads.of_kind("time"))]
    for kind in ("available", "cost"):
        for series in items.series(kind):
            for load, item in (pair for pair in pairs if pair[1] in series.figures):
                figure = series.figures[item]
                load.limits.setdefault(
                    kind, (figure._replace(unit="") if kind == "cost" else figure, Heading(series.title))
                )
                load.name = item.name
            if kind == "available" and series.figures.keys() - {item for _, item in pairs}:
                ledger.left_out.append(f"{series.name}: stock of finished products.")
    return {item for _, item in pairs}


def _planned(
    items: Items, machines: list[Load], money: Money, dropped: set[Item], materials: set[Item], ledger: Ledger
) -> list[Item]:
    """A product that no table gives a time for would seem to earn for nothing."""
    timed = {
        item
        for table, rows in items.rows.items()
        if table.having("time", "rate", "setup") and not table.is_long
        for item in rows.values()
    }
    timed |= {item for load in machines for figures in load.figures.values() for item in figures}
    untimed = [it for it in items.all if it not in timed and it not in materials and machines]
    if untimed:
        subject = "they are" if untimed[1:] else "it is"
        names = few_of([it.name for it in untimed])
        ledger.warnings.append(f"No table has a time for {names}, so {subject} left out.")
    if dropped:
        ledger.left_out.append(f"{few_of([it.name for it in items.all if it in dropped])}: as you chose.")
    gone = {*untimed, *dropped, *materials}
    products = [it for it in items.all if it not in gone]
    for cause in dict.fromkeys(cause for _, cause in ledger.unlisted):
        kept = {it.name for it in products}
        if missing := [name for name, its in ledger.unlisted if its == cause and name in kept]:
            ledger.warnings.append(f"{cause} for {few_of(missing)}, so none is made.")
    if money.costs and (free := [it.name for it in products if it not in money.columns["cost"]]):
        ledger.warnings.append(f"There is no cost for {few_of(free)}.")
    if not products and not ledger.obstacles:
        ledger.obstacles.append("No product was found that has both an income and a time.")
    return products


def _resources(loads: Loads, products: list[Item], ledger: Ledger) -> list[Load]:
    resources = loads.of_kind("use")
    if free := [it for it in resources if not it.limits.keys() & {"available", "required"}]:
        ledger.guesses.append(
            f"No limit was found for {few_of([it.name for it in free])}, so there is taken to be enough."
        )
    # A long recipe has many that cannot matter.
    return [it for it in resources if it.limits] if len(free) > 20 else resources


def _settle_costs(money: Money, loads: list[Load], ledger: Ledger) -> list[str]:
    """Those of machines and materials count, unless the products' own figures hold them already."""
    groups = {
        "machine costs": ([it for it in loads if it.kind == "time" and not it.is_labour], ("station",)),
        "labour costs": ([it for it in loads if it.is_labour], ("labour",)),
        "material costs": ([it for it in loads if it.kind == "use" and not it.is_labour], ("material",)),
    }
    paid = []
    for what, (members, topics) in groups.items():
        if not (priced := [it for it in members if "cost" in it.limits]):
            continue
        is_documented = all(
            it.limits["cost"][1].text == "cost" for it in priced
        ) and money.earned.casefold() in ("income", "price")
        holder = (
            money.earned
            if money.is_net
            else next((term_of(it) for it in money.costs if it.column.heading.has(*topics)), "")
        )
        if not holder and not is_documented and (general := next(filter(is_general, money.costs), None)):
            text = f"{general.name}: does it include the {what} of {few_of([it.name for it in priced])}?"
            options = {"yes": "Yes, they are included", "no": "No, take them off too"}
            holder = term_of(general) * (ledger.ask(general.table.key, what, text, options, "yes") == "yes")
        if holder and not is_documented:
            ledger.left_out.append(
                f"The {what} of {few_of([it.name for it in priced])}: {holder} counts them already."
            )
            for load in priced:
                del load.limits["cost"]
        else:
            paid.append(what)
    return paid


def _names(products: list[Item]) -> list[str]:
    counts = Counter(it.name for it in products)
    return [f"{it.name} ({it.code})" if counts[it.name] > 1 and it.code else it.name for it in products]


def _entries(figures: Figures, products: list[Item], is_zero_empty: bool) -> list[Entry]:
    values = (figures[it].value if it in figures else None for it in products)
    return [
        None if is_zero_empty and not it else float(f"{it:.15g}") if isinstance(it, float) else it
        for it in values
    ]


def _columns_of(
    group: Group, members: list[Load], products: list[Item], time_unit: str, ledger: Ledger
) -> dict[Key, list[Entry]]:
    columns: dict[Key, list[Entry]] = {}
    names: list[str] = []
    limits = []
    for of, load in enumerate(members):
        unit = (
            time_unit
            if group == "machines"
            else load.unit or (load.limits["available"][0].unit if "available" in load.limits else "")
        )
        names.append(
            free_name(tidy_name(load.name.replace(">", " ") if group == "machines" else load.name), names)
        )
        for kind, figures in load.figures.items():
            if kind == "time" or any(it.value for it in figures.values()):
                known = {
                    figure: converted(figure, unit, load, ledger)
                    for figure in {figures[it] for it in products if it in figures}
                }
                columns[Key(MAIN_COLUMNS[group] if kind == "time" else kind, of=of)] = [
                    known[figures[it]] if it in figures else None for it in products
                ]
        limits.append(limits_of(load, unit, members, ledger))
    columns[NAMES[group]] = [*names]
    for kind in SPECIAL_ROWS:
        if any(it.get(kind) not in (None, 1 if kind == "machines" else None) for it in limits):
            columns[Key(kind, group)] = [it.get(kind) for it in limits]
    return columns


def _needs_routes(routes: routing.Routes, machines: list[Load], products: list[Item]) -> bool:
    """Where all products pass all machines in one order, it is a flow shop."""
    return any(routes[it] != machines for it in products if it in routes) and len(machines) > 1
