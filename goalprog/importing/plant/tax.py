"""Taking the tax out of a price that includes it."""

import re
from dataclasses import replace

from goalprog.importing.headings import heading_of
from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.plant.items import Items, Series

_WITH_TAX = re.compile(
    r"(?i)\b(?:in[ck]l?\.?|includ\w+|inclusive of|with|con) (?:[\d.,]+ ?% )?(?:vat|tax|gst|mwst|iva)\b"
    r"|\bttc\b"
)
_DENIED = re.compile(r"(?i)\b(?:not|never|rrp|retail)\b|n't")
_MOST_QUOTED = 200
_PERCENTAGE = re.compile(r"(\d+(?:[.,]\d+)?) ?%")


def stated_tax(heading: str) -> str | None:
    """Return the percentage in a heading such as "Price inc. VAT @ 20%", or None."""
    if found := _PERCENTAGE.search(heading):
        return found[1].replace(",", ".")
    return None


def _what_says_so(price: Series, items: Items) -> str:
    """Return the heading or the remark that says that a price includes tax, or nothing."""
    heading = price.column.heading
    if _WITH_TAX.search(heading.text):
        return heading.text
    if heading.has("tax"):
        return ""
    for remark in items.remarks:
        found = _WITH_TAX.search(remark)
        subject = re.split(r"[;!]|\. (?=[A-Z])", remark[: found.start()])[-1] if found else ""
        if heading_of(subject).has("price") and not _DENIED.search(subject):
            return remark
    return ""


def without_tax(price: Series, items: Items, ledger: Ledger) -> Series:
    """Return a price that includes tax without it, at the rate that the user gives."""
    table = price.table
    said = _what_says_so(price, items)
    if not said or table.is_long:
        return price
    rates = {
        column.title: column
        for column in table.having("skip")
        if column.heading.has("tax") and not column.heading.has("price")
    }
    options = {title: f"As {title} says" for title in rates} | {
        rate: f"{rate}%" for rate in ("20", "19", "21", "10")
    }
    options["0"] = "None"
    if stated := stated_tax(said):
        options = {stated: f"{stated}%"} | options
    text = f"{price.name} includes tax. Which percentage is taken out?"
    likely = stated
    if said != price.column.heading.text:
        # A remark may be about other prices than this column's.
        text, likely = (
            f"A remark says '{said[:_MOST_QUOTED]}'. Which percentage is taken out of {price.title}?",
            None,
        )
    answer = ledger.ask(table.key, "tax", text, options, likely, reach=WHOLE_COLUMN, is_free=True)
    if answer not in rates and not answer.replace(".", "", 1).isdecimal():
        ledger.obstacles.append(f"The percentage of tax must be a number, not '{answer}'.")
        return price
    figures = dict(price.figures)
    for row, item in items.rows[table].items():
        rate = items.cells[table].size(row, rates[answer]) if answer in rates else float(answer) / 100
        if item in figures:
            figures[item] = price.figures[item].times(1 / (1 + (rate / 100 if rate >= 1 else rate)))
    return replace(price, figures=figures)
