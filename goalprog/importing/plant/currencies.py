"""Bringing prices, costs and rates to one currency."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from goalprog.importing.headings import CENTS
from goalprog.importing.ledger import Ledger
from goalprog.importing.plant.cells import Figure
from goalprog.importing.plant.items import Series
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.typed_numbers import ask_for_number
from goalprog.reading.numerals import is_currency, is_same_currency
from goalprog.tables.draft import shortened

_RATE = re.compile(r"\d+[.,]\d+")


def in_one_currency(
    found: dict[str, list[Series]], remarks: Sequence[str], ledger: Ledger
) -> dict[str, list[Series]]:
    """Return the columns in the commonest currency, at rates that the user confirms.

    A column that is wholly in another currency beside a rival of its kind is left as it is, since it may
    only repeat that rival.
    """
    counts = Counter(
        sign for alike in found.values() for one in alike for figure in one.figures.values()
        if (sign := _currency_of(figure, one))
    )  # fmt: skip
    if not counts:
        return found
    own = counts.most_common(1)[0][0]

    def converted(series: Series, has_rivals: bool) -> Series:
        signs = {item: _currency_of(figure, series) or own for item, figure in series.figures.items()}
        foreign = dict.fromkeys(sign for sign in signs.values() if not is_same_currency(sign, own))
        if not foreign or (has_rivals and len(set(signs.values())) == 1):
            return series
        rates = {sign: _rate(sign, own, f"{series.name} has figures", remarks, ledger) for sign in foreign}
        figures = {
            item: Figure(figure.times(rates.get(signs[item], 1)).value, own)
            for item, figure in series.figures.items()
        }
        column = replace(series.column, heading=replace(series.column.heading, currency=own))
        return replace(series, column=column, figures=figures)

    return {
        kind: [converted(one, kind != "cost" and len(alike) > 1) for one in alike]
        for kind, alike in found.items()
    }


def convert_rates(loads: Sequence[Load], own: str, remarks: Sequence[str], ledger: Ledger) -> None:
    """Bring the costs of machines and materials to the products' currency, or else to their commonest."""
    signs = {load: load.limits["cost"][1].currency for load in loads if "cost" in load.limits}
    signs = {load: sign for load, sign in signs.items() if sign != CENTS and is_currency(sign)}
    for load, sign in signs.items():
        own = own or Counter(signs.values()).most_common(1)[0][0]
        if not is_same_currency(sign, own):
            figure, heading = load.limits["cost"]
            rate = _rate(sign, own, f"The cost of {load.name} is", remarks, ledger)
            load.limits["cost"] = figure.times(rate), replace(heading, currency=own)


def _currency_of(figure: Figure, series: Series) -> str:
    signs = (figure.unit, series.column.heading.currency)
    return next((sign for sign in signs if sign != CENTS and is_currency(sign)), "")


def _rate(sign: str, own: str, subject: str, remarks: Sequence[str], ledger: Ledger) -> float:
    rates: list[float] = []
    quoted = ""
    for remark in (sentence for text in remarks for sentence in text.split(". ")):
        signs = [word for word in re.findall(r"[^\W\d]+|[^\w\s]", remark) if is_currency(word)]
        if any(is_same_currency(sign, word) for word in signs):
            stated = [float(number.replace(",", ".")) for number in _RATE.findall(remark)]
            # "£1 = €1.19" names the plant's currency first, and gives the inverse.
            way = 1 if is_same_currency(sign, signs[0]) else -1
            rates += [rate**power for rate in stated if rate not in (0, 1) for power in (way, -way)]
            if rates and not quoted:
                quoted = f" A remark says '{shortened(remark)}'."
    options = {f"{rate:.10g}": f"1 {sign} is {rate:.5g} {own}" for rate in (*rates, 1.0)}
    text = f"{subject} in {sign}, and other money is in {own}.{quoted}"
    text += f" How many {own} is 1 {sign}?"
    return ask_for_number(ledger, "", f"rate of {sign}", text, options)
