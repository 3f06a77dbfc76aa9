"""Orders in another currency than the plant's."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from math import isfinite, log
from statistics import median

from goalprog.importing.ledger import WHOLE_COLUMN
from goalprog.importing.plant.parts import Assembly
from goalprog.importing.week.lines import Line, listed_lines
from goalprog.importing.week.notes import remarks_in
from goalprog.importing.week.order_rules import RATES
from goalprog.importing.week.price_checks import list_prices
from goalprog.importing.week.words import says
from goalprog.reading.numerals import is_currency, is_same_currency
from goalprog.reading.sheet import text_of

_MONEY = ("price", "value", "income", "cost", "late cost")
_NUMBER = re.compile(r"\d+[.,]\d+")
_PER_CURRENCY = re.compile(r"(?i)\bper (?:1 ?|one )?([^\W\d]+|[^\w\s])")
# A table of rates is no longer and no wider than this.
_MOST_ROWS, _MOST_CELLS = 40, 5


def settle_currencies(assembly: Assembly) -> None:
    """Give the plant its currency, and each line in another one its rate, which the user is asked for."""
    lines_in: dict[str, list[Line]] = defaultdict(list)
    for line in assembly.order_lines:
        if sign := _currency_of(line):
            lines_in[next((known for known in lines_in if is_same_currency(known, sign)), sign)].append(line)
    if not is_currency(assembly.currency):
        counts = Counter({sign: len(lines) for sign, lines in lines_in.items()})
        assembly.currency = next((sign for sign, _ in counts.most_common(1)), "")
    for sign, lines in lines_in.items():
        if not is_same_currency(assembly.currency, sign):
            rate = _asked_rate(sign, lines, assembly)
            for line in lines:
                line.exchange_rate = rate


def _currency_of(line: Line) -> str:
    """Return the currency in a column of its own, or else in a cell of money or its heading, or ""."""
    signs = []
    if line.table.having("price", "value"):
        columns = (column for column in line.table.columns if says(column.heading.text, "currency"))
        signs += [line.table.text(line.row, column) for column in columns]
    for column in sorted(line.table.having(*_MONEY), key=lambda column: _MONEY.index(column.meaning)):
        if figure := line.cells.figure(line.row, column):
            signs += [figure.unit, column.heading.currency]
    return next(filter(is_currency, signs), "")


def _asked_rate(sign: str, lines: list[Line], assembly: Assembly) -> float:
    own = assembly.currency
    rates = [rate for stated in _stated_rates(sign, assembly) for rate in (stated, 1 / stated)]
    listed = _prices_at_home(assembly) | list_prices(assembly)
    factors = [
        price / listed[line.item]
        for line in lines
        if listed.get(line.item) and isinstance(price := line.figure("price"), float) and price > 0
    ]
    if _are_rates_per_own(assembly):
        rates.reverse()
    if factors:
        rates.sort(key=lambda rate: abs(log(rate * median(factors))))
    options = {f"{rate:.10g}": f"1 {sign} is {rate:.5g} {own}" for rate in (*rates, 1.0)}
    labels = listed_lines([line.label for line in lines])
    text = f"Orders {labels} are in {sign}, and other money in {own}. How many {own} is 1 {sign}?"
    answer = assembly.ledger.ask("", f"rate of {sign}", text, options, reach=WHOLE_COLUMN, is_free=True)
    try:
        rate = float(answer.replace(",", "."))
    except ValueError:
        rate = 0.0
    if rate > 0 and isfinite(rate):
        return rate
    assembly.ledger.obstacles.append(f"The rate of {sign} must be a number above 0, such as 0.85.")
    return 1.0


def _are_rates_per_own(assembly: Assembly) -> bool:
    """Return whether a table's rates are headed like "Units per £1", so that each has to be inverted."""
    headings = (it.heading.text for table in assembly.tables if table.kind == RATES for it in table.columns)
    signs = (sign for heading in headings for sign in _PER_CURRENCY.findall(heading))
    return any(is_same_currency(assembly.currency, sign) for sign in signs)


def _prices_at_home(assembly: Assembly) -> dict[object, float]:
    """Return a price for each product that some line has in the plant's own currency."""
    lines = (line for line in assembly.order_lines if is_same_currency(assembly.currency, _currency_of(line)))
    return {line.item: price for line in lines if isinstance(price := line.figure("price"), float)}


def _stated_rates(sign: str, assembly: Assembly) -> Iterator[float]:
    """Yield the fractional numbers that stand beside a currency in a remark or in a small table."""
    texts = remarks_in(assembly.sources, assembly.tables)
    for table in assembly.tables:
        if table.kind in ("skip", "limits", RATES) and len(table.sheet.column_numbers) <= _MOST_CELLS:
            texts += [" ".join(map(text_of, row)) for row in table.sheet.rows[:_MOST_ROWS]]
    for text in dict.fromkeys(texts):
        if any(is_same_currency(sign, word) for word in re.findall(r"[^\W\d]+|[^\w\s]", text)):
            numbers = (float(number.replace(",", ".")) for number in _NUMBER.findall(text))
            yield from (number for number in numbers if number not in (0, 1))
