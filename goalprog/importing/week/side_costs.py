"""Costs that differ from one order to the next: an agent's commission, and material that a customer sends."""

from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.names import loosely
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.week.elsewhere import figures_by_name, shares_of
from goalprog.importing.week.lines import Line, listed_lines, scaled
from goalprog.importing.week.price_checks import list_prices
from goalprog.importing.week.words import says, says_only
from goalprog.tables.draft import Entry

_COMMISSIONS = {"commission": "Yes, take it off", "skip": "No, leave it out"}
_NONE = "none"


def less_commissions(assembly: Assembly, prices: list[Entry]) -> list[Entry]:
    """Return the orders' prices, less the share that another table gives to their agent or customer."""
    lines, listed = assembly.order_lines, list_prices(assembly)
    if any(says(column.heading.text, "commission") for column in lines[0].table.having("extra")):
        return prices
    names = [_names_on(line) for line in lines]
    prices = list(prices)
    for table, heading, figures in figures_by_name(set().union(*names), "commission", assembly):
        text = f"{table.name}: does '{heading}' come off the prices of these orders, as a share?"
        if assembly.ledger.ask(table.key, heading, text, _COMMISSIONS, reach=WHOLE_COLUMN) == "skip":
            continue
        assembly.ledger.guesses.append(f"{table.name}: only '{heading}' is used, as a share of the price.")
        shares = shares_of(figures)
        for place, line in enumerate(lines):
            price = listed.get(line.item) if prices[place] is None else prices[place]
            if price and (own := names[place] & shares.keys()):
                prices[place] = scaled(price, 1 - shares[min(own)])
    return prices


def _names_on(line: Line) -> set[str]:
    columns = [column for column in line.table.columns if says(column.heading.text, "agent", "customer")]
    rows = (line.row, line.first_row or line.row)
    return {loosely(line.table.text(row, column)) for row in rows for column in columns} - {""}


def with_free_issue(assembly: Assembly, prices: list[Entry]) -> list[Entry]:
    """Return the orders' prices, plus the cost of the material that their customers supply."""
    lines = assembly.order_lines
    supplied = {place: line for place, line in enumerate(lines) if _is_free_issue(line)}
    if not supplied:
        return prices
    costs = {series.title: series for series in assembly.items.series("cost")}
    titles = sorted(costs, key=lambda title: not costs[title].column.heading.has("material"))
    options = {title: f"They do not bear {title}" for title in titles} | {_NONE: "They bear all costs"}
    labels = listed_lines([line.label for line in supplied.values()])
    text = f"The customer supplies the material for orders {labels}. Which cost do they save?"
    answer = assembly.ledger.ask("", "free issue", text, options, reach=WHOLE_COLUMN)
    if answer not in costs:
        return prices
    assembly.ledger.guesses.append(f"Orders {labels}: {answer} is added to the price, since it is not spent.")
    prices, listed = list(prices), list_prices(assembly)
    for place, line in supplied.items():
        price = listed.get(line.item) if prices[place] is None else prices[place]
        if isinstance(price, float) and line.item in costs[answer].figures:
            prices[place] = price + costs[answer].figures[line.item].number
    return prices


def _is_free_issue(line: Line) -> bool:
    for column in line.table.having("free issue"):
        text = line.text("free issue")
        is_ticked = says_only(text, "yes") and says(column.heading.text, "free_issue", "customer")
        is_by_customer = bool(text) and loosely(text) == loosely(line.text("customer"))
        return is_ticked or is_by_customer or says(text, "customer", "free_issue")
    return False
