"""The stock and the cost of materials that stand in one list of articles with the products."""

import re
from collections.abc import Mapping

from goalprog.importing.headings import Heading
from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.names import loosely
from goalprog.importing.plant.cells import Figure, added
from goalprog.importing.plant.items import Figures, Item, Items, Series, by_title
from goalprog.importing.plant.loads import Load, Loads
from goalprog.importing.rules.signs import agree
from goalprog.importing.vocabulary import unit_in

_PACK = re.compile(
    r"(?i)(?:roll|reel|coil|sheet|bar|box|bag|sack|drum|carton|case|pack|pallet|thousand)(?:e?s)?\b.*|10{2,3}"
)
_SIZE = re.compile(r"\d+(?:\.\d+)?")


def bought_items(items: Items, loads: Loads) -> dict[Item, Load]:
    """Return the articles that a recipe uses and no machine makes, each with its material."""
    machines, in_columns = loads.of_kind("time"), set(loads.of_column.values())
    return {
        item: load
        for load in loads.of_kind("use")
        if load not in in_columns
        and (item := items.directory.find(load.name))
        and not any(machine.visits(item) for machine in machines)
        # A product may have the name of one of its own materials.
        and item not in load.figures["time"]
    }


def read_bought_items(bought: Mapping[Item, Load], items: Items, ledger: Ledger) -> None:
    """Give those materials their stock and their cost."""

    def about_materials(meaning: str) -> list[Series]:
        return [one for one in items.series(meaning) if bought.keys() & one.figures.keys()]

    for item, load in bought.items():
        _count_in_its_own_unit(item, load, items, ledger)
    stocks, changes = about_materials("available"), about_materials("stock change")
    for series in items.series("available", "stock change"):
        if series.figures.keys() - bought.keys():
            ledger.left_out.append(f"{series.name}: stock of finished products.")
    if stock := _net_stock(stocks, changes, bought):
        _put("available", stock, stock.figures, bought)
    elif stocks:
        stock = _one_of(stocks, "stock", bought, ledger)
        _put("available", stock, _changed(stock, changes, ledger), bought)

    # A list may have one column of prices for what is sold and what is bought.
    costs = about_materials("cost")
    costs = [one for one in costs if any(one.figures[item].value for item in bought if item in one.figures)]
    if costs := costs or about_materials("price"):
        for cost in (_one_of(costs, "cost", bought, ledger), *costs):
            _put(
                "cost", cost, {item: figure for item, figure in cost.figures.items() if figure.value}, bought
            )


def _count_in_its_own_unit(item: Item, load: Load, items: Items, ledger: Ledger) -> None:
    """A material may be stocked and priced by the roll or the box, and used by the metre or the piece."""
    if not load.unit or not _PACK.fullmatch(item.unit) or loosely(load.unit)[:2] == loosely(item.unit)[:2]:
        return
    sizes = re.findall(r"\d+", item.unit)
    for table, rows in items.rows.items():
        for row in (row for row in rows if rows[row] is item and not table.is_long):
            sizes += [table.text(row, column) for column in table.having("step", "base", "skip")]
    options = {size: size for size in (*sizes, "1") if _SIZE.fullmatch(size) and float(size)}
    text = f"{item.name} is listed in {item.unit} and used in {load.unit}. How many {load.unit} is one?"
    size = ledger.ask("", f"size of {item.name}", text, options, reach=WHOLE_COLUMN, is_free=True)
    if not _SIZE.fullmatch(size) or not float(size):
        ledger.obstacles.append(f"The size of one {item.unit} of {item.name} must be a number above 0.")
        return
    load.figures["time"] = {
        user: Figure(use.times(1 / float(size)).value) for user, use in load.figures["time"].items()
    }


def _put(kind: str, series: Series, figures: Figures, bought: Mapping[Item, Load]) -> None:
    for item in bought.keys() & figures.keys():
        load, figure = bought[item], figures[item]
        unit = unit_in(item.unit) or (figure.unit * (kind == "available"))
        load.limits.setdefault(kind, (Figure(figure.value, unit), Heading(series.title)))
        load.origins.setdefault(kind, series.origin)
        load.name = item.name


def _numbers(series: Series, bought: Mapping[Item, Load]) -> list[float]:
    return [series.figures.get(item, Figure(0.0)).number for item in bought]


def _net_stock(stocks: list[Series], changes: list[Series], bought: Mapping[Item, Load]) -> Series | None:
    """Return the column that is another less what is reserved, if there is one."""
    for change in changes:
        for gross in stocks:
            pairs = zip(_numbers(gross, bought), _numbers(change, bought), strict=True)
            left = [whole - part for whole, part in pairs]
            for net in stocks:
                if net is not gross and agree(_numbers(net, bought), left):
                    return net
    return None


def _one_of(rivals: list[Series], what: str, bought: Mapping[Item, Load], ledger: Ledger) -> Series:
    """Return the column that counts. If two give a material different figures, the user is asked."""
    rivals = [one for one in rivals if one.column.is_chosen] or rivals
    rivals = sorted(rivals, key=lambda one: not one.column.heading.has("free", "purchase"))
    if all(len({one.figures[item] for one in rivals if item in one.figures}) < 2 for item in bought):
        return max(rivals, key=lambda one: len(bought.keys() & one.figures.keys()))
    titled = by_title(rivals)
    text = f"Several columns could be the {what} of the materials. Which one counts?"
    options = {title: title for title in titled}
    return titled[ledger.ask(rivals[0].table.key, f"material {what}", text, options, reach=WHOLE_COLUMN)]


def _changed(stock: Series, changes: list[Series], ledger: Ledger) -> Figures:
    """Return the stock, less what is reserved and with what is to come, as far as the user says so."""
    figures = dict(stock.figures)
    for change in changes:
        sign, text = -1, f"{change.name}: is this taken off {stock.title}?"
        options = {"yes": "Yes, the plan cannot use it", "no": "No, the plan may use it"}
        if change.column.heading.has("incoming"):
            sign, text = 1, f"{change.name}: is this added to {stock.title}?"
            options = {"no": "No, it comes too late", "yes": "Yes, it is there in time"}
        if ledger.ask(change.table.key, change.title, text, options, reach=WHOLE_COLUMN) == "no":
            ledger.left_out.append(f"{change.name}: {stock.title} counts as it stands.")
            continue
        for item in figures.keys() & change.figures.keys():
            left = added([figures[item].value, change.figures[item].times(sign).value])
            if not isinstance(left, str):
                left = max(0.0, left)
            figures[item] = Figure(left, figures[item].unit)
    return figures
