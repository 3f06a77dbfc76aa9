"""Writing the products, machines, materials and routes of an assembly into the columns of its draft."""

from collections import Counter

from goalprog.importing.plant.cells import Figure
from goalprog.importing.plant.cost_parts import term_of
from goalprog.importing.plant.items import Figures, Item
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.money import Money
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.plant.routing import Routes
from goalprog.importing.plant.units import converted, limits_of
from goalprog.tables.columns import MAIN_COLUMNS, NAMES, ROUTE, SPECIAL_ROWS, Group, Key
from goalprog.tables.draft import Entry, free_name, tidy_name


def write_columns(assembly: Assembly, money: Money, paid: list[str], routes: Routes) -> None:
    """Fill in the draft's columns. `paid` names the costs of machines and materials for the formula."""
    _write_products(assembly, money, paid)
    _write_loads(assembly, "machines", assembly.machines)
    _write_loads(assembly, "resources", assembly.resources)
    _write_routes(assembly, routes)


def _write_products(assembly: Assembly, money: Money, paid: list[str]) -> None:
    products = assembly.products
    counts = Counter(item.name for item in products)
    names: list[Entry] = []
    for item in products:
        if counts[item.name] > 1 and item.code:
            names.append(f"{item.name} ({item.code})")
        else:
            names.append(item.name)
    assembly.columns[NAMES["products"]] = names
    for kind, figures in (money.columns | assembly.amounts).items():
        if kind == "price" or any(item in figures for item in products):
            assembly.columns[Key(kind)] = [_entry(figures, item, kind) for item in products]
            series = {"income": money.earnings, "price": money.earnings, "cost": money.costs}.get(kind)
            assembly.origins[Key(kind)] = [one.origin for one in series or assembly.items.series(kind)]

    assembly.currency = money.currency
    costs = [cost for cost in money.costs if any(item in cost.figures for item in products)]
    terms = [money.earned, *map(term_of, costs), *paid]
    if "setup cost" in money.columns:
        terms.append("set-up cost")
    if money.earned:
        assembly.formula = " \u2212 ".join(terms)


def _entry(figures: Figures, item: Item, kind: str) -> Entry:
    if item not in figures:
        return None
    value = figures[item].value
    if isinstance(value, str):
        return value
    if value == 0 and kind in ("transfer", "step"):
        return None
    return float(f"{value:.15g}")


def _write_loads(assembly: Assembly, group: Group, members: list[Load]) -> None:
    products, ledger = assembly.products, assembly.ledger
    names: list[str] = []
    limits = []
    for index, load in enumerate(members):
        name, unit = load.name.replace(">", " "), assembly.time_unit
        if group == "resources":
            name, unit = load.name, load.unit or load.limits.get("available", (Figure(0.0),))[0].unit
        names.append(free_name(tidy_name(name), names))
        for kind, figures in {"time": load.figures["time"], **load.figures}.items():
            key = Key(kind, of=index)
            if kind == "time":
                key = Key(MAIN_COLUMNS[group], of=index)
            elif not any(figure.value for figure in figures.values()):
                continue
            cells = [figures.get(item) for item in products]
            values = {figure: converted(figure, unit, load, ledger) for figure in set(cells) if figure}
            assembly.columns[key] = [figure and values[figure] for figure in cells]
            if kind in load.origins:
                assembly.origins[key] = [load.origins[kind]]
        limits.append(limits_of(load, unit, members, ledger))
    assembly.columns[NAMES[group]] = [*names]
    for kind in SPECIAL_ROWS:
        entries: list[Entry] = [own.get(kind) for own in limits]
        if any(entry is not None and (kind, entry) != ("machines", 1) for entry in entries):
            assembly.columns[Key(kind, group)] = entries
            origins = {
                load.origins[kind].place: load.origins[kind] for load in members if kind in load.origins
            }
            assembly.origins[Key(kind, group)] = list(origins.values())


def _write_routes(assembly: Assembly, routes: Routes) -> None:
    """Write the routes, unless all products pass all machines in one order, as in a flow shop."""
    machines = assembly.machines
    is_a_line = all(routes[item] == machines for item in assembly.products if item in routes)
    # While one order of a routing is away or on hold, the others must be free to pass it.
    is_held = any(wait.value for machine in machines for wait in machine.figures.get("wait", {}).values())
    if len(machines) < 2 or (is_a_line and not (is_held and assembly.order_lines and assembly.loads.steps)):
        return
    names = dict(zip(machines, map(str, assembly.columns[NAMES["machines"]]), strict=True))
    cells: list[Entry] = []
    for item in assembly.products:
        stops = dict.fromkeys([*routes.get(item, ()), *(load for load in machines if load.visits(item))])
        cells.append(">".join(names[load] for load in stops if load in names) or None)
    assembly.columns[ROUTE] = cells
