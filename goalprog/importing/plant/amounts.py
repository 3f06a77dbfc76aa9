"""How much of each product may be made: demand, firm orders and lots, for one period."""

from collections.abc import Sequence

from goalprog.importing.ledger import Ledger
from goalprog.importing.names import loosely
from goalprog.importing.plant.cells import Figure, added
from goalprog.importing.plant.items import Item, Items, Series
from goalprog.importing.rules.signs import names_a_period
from goalprog.reading.sheet import few_of

ALL = "all"
Figures = dict[Item, Figure]


def period_among(titles: Sequence[str], scope: str, where: str, ledger: Ledger) -> list[str]:
    """The one that the user picks, or all. An earlier answer counts if it names just one of these."""
    for asked in ledger.questions.values():
        if asked.name == "period":
            answer = asked.answer or next(iter(asked.options))
            common = set.intersection(*(_words(it) for it in asked.options if it != ALL))
            same = [it for it in titles if _words(answer) - common <= _words(it)]
            if answer == ALL or len(same) == 1:
                return [*titles] if answer == ALL else same
    is_first = all(it.name != "period" for it in ledger.questions.values())
    text = f"{where} has figures for several periods: {few_of(titles)}. Which is the plan for?"
    options = {it: it for it in titles} | {ALL: "All together"}
    answer = ledger.ask(scope, "period" if is_first else f"period of {titles[0]}", text, options)
    return [*titles] if answer == ALL else [answer]


def _words(title: str) -> set[str]:
    return {loosely(word) for word in title.replace("_", " ").split()}


def for_the_period(series: list[Series], ledger: Ledger, adds_up: bool = True) -> list[Series]:
    """Those that differ only in their period become one."""
    dated = [it for it in series if it.period or names_a_period(it.column.heading)]
    if len({it.title for it in dated}) < 2:
        return series
    first = dated[0]
    titles = period_among(
        [*dict.fromkeys(it.title for it in dated)],
        first.table.key,
        first.name if first.period else first.table.name,
        ledger,
    )
    chosen = [it for it in dated if it.title in titles][: None if adds_up else 1]
    totals = [it for it in series if it not in dated and it.column.heading.has("total")]
    ledger.left_out += [
        f"{it.name}{f', {it.period}' * bool(it.period)}: another period."
        for it in (*dated, *totals)
        if it not in chosen
    ]
    products = dict.fromkeys(item for it in dated for item in it.figures)
    figures = {
        item: Figure(added(it.figures[item].value for it in chosen if item in it.figures))
        for item in products
    }
    return [
        Series(first.table, chosen[0].column, "", figures if adds_up else chosen[0].figures),
        *(it for it in series if it not in (*dated, *totals)),
    ]


def amounts_of(items: Items, ledger: Ledger) -> dict[str, Figures]:
    """By the shop table's column."""
    found = {kind: for_the_period(items.series(kind), ledger) for kind in ("max", "min")}
    found |= {kind: items.series(kind) for kind in ("min lot", "step", "transfer")}
    for series in [*found["max"]]:
        heading = series.column.heading
        if heading.has("order") and not (heading.has("max", "demand") or series.column.is_chosen):
            options = {
                "max": "Make at most these",
                "min": "Make at least these",
                "both": "Make exactly these",
            }
            likely = "min" if len(found["max"]) > 1 else "max"
            answer = ledger.ask(
                series.table.key, heading.text, f"{series.name}: must these orders be made?", options, likely
            )
            found["min"] += [series] * (answer != "max")
            found["max"] = [it for it in found["max"] if it is not series or answer != "min"]
    is_per_lot = any(it.heading.has("lot") for table in items.rows for it in table.having("time", "use"))
    for series in [*found["step"]]:
        heading = series.column.heading
        if heading.has("lot") and not (heading.has("pack") or series.column.is_chosen or is_per_lot):
            options = {
                "step": "Only multiples of it",
                "min lot": "None, or at least this many",
                "skip": "Any amount",
            }
            answer = ledger.ask(
                series.table.key, heading.text, f"{series.name}: which amounts can be made?", options, "step"
            )
            found["step"].remove(series)
            found.get(answer, []).append(series)
    for series in found["max"]:
        # Whoever is missing from a list of demand has none.
        listed = set(items.rows[series.table].values())
        if not series.table.having("income", "price", "time", "rate") and (
            missing := [it for it in items.all if it not in listed]
        ):
            series.figures |= dict.fromkeys(missing, Figure(0.0))
            ledger.unlisted += [(it.name, f"{series.name} has no figure") for it in missing]
    return {kind: _tightest(series, kind == "max") for kind, series in found.items()}


def _tightest(series: list[Series], is_upper: bool) -> Figures:
    figures: Figures = {}
    for one in series:
        for item, figure in one.figures.items():
            old = figures.get(item, figure).value
            if (
                isinstance(figure.value, str)
                or (not isinstance(old, str) and (figure.value <= old) == is_upper)
                or item not in figures
            ):
                figures[item] = figure
    return figures
