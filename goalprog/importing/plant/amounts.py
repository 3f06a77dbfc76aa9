"""How much of each product may be made: demand, firm orders and lots, for one period."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from goalprog.importing.headings import heading_of, stems_of
from goalprog.importing.ledger import WHOLE_COLUMN, WHOLE_TABLE, Ledger
from goalprog.importing.measures import BATCH, PIECE, is_pack, is_unit
from goalprog.importing.names import loosely
from goalprog.importing.plant.cells import Figure, added
from goalprog.importing.plant.demand_parts import adjust_demand, split_off_extras
from goalprog.importing.plant.items import EARNINGS, Figures, Items, Series, by_title
from goalprog.importing.rules.signs import MONEY, names_a_period
from goalprog.importing.survey.tables import Column
from goalprog.importing.week.words import says_only
from goalprog.reading.sheet import few_of

ALL = "all"
KINDS = ("max", "min", "min lot", "step", "transfer")
_WORDS = {
    "max": "demand",
    "min": "minimum",
    "min lot": "least lot",
    "step": "pack size",
    "transfer": "transfer",
}


def period_among(titles: Sequence[str], scope: str, where: str, ledger: Ledger) -> list[str]:
    """Return the period that the user picks, or all. An earlier answer counts if it names one of these."""
    name = "period"
    for asked in ledger.questions.values():
        if asked.name == "period":
            name = f"period of {titles[0]}"
            answer = asked.answer or next(iter(asked.options))
            if answer == ALL:
                return list(titles)
            common = set.intersection(*(_words(option) for option in asked.options if option != ALL))
            same = [title for title in titles if _words(answer) - common <= _words(title)]
            if len(same) == 1:
                return same
    text = f"{where} has figures for several periods: {few_of(titles)}. Which is the plan for?"
    options = {title: title for title in titles} | {ALL: "All together"}
    answer = ledger.ask(scope, name, text, options, reach=WHOLE_TABLE)
    return [title for title in titles if answer in (title, ALL)]


def _words(title: str) -> set[str]:
    return {loosely(word) for word in title.replace("_", " ").split()}


def total_of(series: Sequence[Series]) -> Figures:
    """Return the sum of several series for each product that any of them has."""
    products = dict.fromkeys(item for one in series for item in one.figures)
    return {
        item: Figure(added(one.figures[item].value for one in series if item in one.figures))
        for item in products
    }


def for_the_period(series: list[Series], ledger: Ledger, adds_up: bool = True) -> list[Series]:
    """Return the series, with those that differ only in their period made one."""
    # Below "October", the columns "Shops" and "Web" are no periods.
    dated = [one for one in series if one.period or names_a_period(heading_of(one.column.heading.text))]
    titles = list(dict.fromkeys(one.title for one in dated))
    if len(titles) < 2:
        return series
    first = dated[0]
    where = first.table.name
    if first.period:
        where = first.name
    titles = period_among(titles, first.table.key, where, ledger)
    chosen = [one for one in dated if one.title in titles]
    if adds_up:
        figures = {item: Figure(0.0) for one in dated for item in one.figures} | total_of(chosen)
    else:
        chosen, figures = chosen[:1], chosen[0].figures
    totals = [one for one in series if one not in dated and one.column.heading.has("total")]
    for one in (*dated, *totals):
        if one not in chosen:
            ledger.left_out.append(f"{', '.join(filter(None, [one.name, one.period]))}: another period.")
    rest = [one for one in series if one not in (*dated, *totals)]
    return [Series(chosen[0].table, chosen[0].column, "", figures), *rest]


def amounts_of(items: Items, ledger: Ledger) -> dict[str, Figures]:
    """Return each product's figure under each of KINDS."""
    found = {kind: items.series(kind) for kind in KINDS}
    for kind in ("max", "min"):
        found[kind] = for_the_period(found[kind], ledger)
    found["max"] = [_in_pieces(series, items, ledger) for series in found["max"]]
    extras = split_off_extras(found, items, ledger)
    _settle_orders(found, ledger)
    found["min"] += _marked_binding(found["max"], items, ledger)
    _settle_steps(found, items, ledger)
    if len(found["max"]) == 1:
        _fill_list_of_demand(found["max"][0], items, ledger)
    amounts = {kind: _combined(series, kind, ledger) for kind, series in found.items()}
    adjust_demand(amounts, found, extras, items, ledger)
    bases = items.bases
    if is_pack(bases.whole) and not amounts["step"]:
        amounts["step"] = _whole_packs(items, ledger)
    return amounts


def _in_pieces(ceiling: Series, items: Items, ledger: Ledger) -> Series:
    """Return a ceiling on sales as an amount, if it is given in money."""
    heading, prices = ceiling.column.heading, items.series("price")
    if not (heading.currency or heading.has("revenue")) or not prices:
        return ceiling
    ledger.guesses.append(f"{ceiling.name} is in money, and was divided by {prices[0].title}.")
    figures = {
        item: Figure(figure.times(1 / (prices[0].figures.get(item, Figure(0.0)).number or 1)).value)
        for item, figure in ceiling.figures.items()
    }
    return replace(ceiling, figures=figures)


def _whole_packs(items: Items, ledger: Ledger) -> Figures:
    """Return the size of each product's pack, where a remark says that only whole ones are made."""
    bases, pack = items.bases, items.bases.whole
    sizes = {item: bases.sizes.given(pack, bases.unit, item)[0] for item in items.all}
    if not (any(sizes.values()) or bases.has_orders or pack == BATCH):
        unread = (column for table in items.rows for column in table.having("skip"))
        may_have_size = any(pack in it.title.casefold() and not it.heading.currency for it in unread)
        if may_have_size or is_unit(bases.unit):
            place = f"The remark on whole {pack}s"
            sizes = {item: bases.sizes.of(pack, bases.unit, item, place) for item in items.all}
        elif not any(pack in remark.casefold() and any(map(str.isdigit, remark)) for remark in items.remarks):
            ledger.guesses.append(
                f"Only whole {pack}s are made. Nothing gives their size, so amounts count them."
            )
            sizes = dict.fromkeys(items.all, 1.0)
    return {item: Figure(size) for item, size in sizes.items() if size}


def _settle_steps(found: dict[str, list[Series]], items: Items, ledger: Ledger) -> None:
    """Bring the sizes of packs and batches to the planned unit. One that only converts figures is no step."""
    bases, steps, batches = items.bases, [], []
    for series in found["step"]:
        placed = series.table, series.column
        size = bases.sizes.columns.get(placed)
        if size and not series.column.is_chosen:
            is_factor = placed in bases.sizes.used and size.outer not in (BATCH, bases.whole)
            if size.outer == bases.unit or is_factor:
                continue
            if bases.sizes.known_as(size.inner) not in (bases.unit, PIECE) or placed in bases.sizes.used:
                figures = {
                    item: Figure(bases.sizes.given(size.outer, bases.unit, item)[0] or figure.value)
                    for item, figure in series.figures.items()
                }
                series = replace(series, figures=figures)
        steps.append(series)
        if placed not in bases.sizes.used:
            batches.append(series)
    found["step"] = steps
    _settle_batch_sizes(batches, found, ledger)


def _settle_orders(found: dict[str, list[Series]], ledger: Ledger) -> None:
    """A column of orders may be the most that is wanted, or the least that must be made."""
    options = {"max": "Make at most these", "min": "Make at least these", "both": "Make exactly these"}
    for series in list(found["max"]):
        heading = series.column.heading
        if not heading.has("order") or heading.has("max", "demand") or series.column.is_chosen:
            continue
        likely = "max"
        if len(found["max"]) > 1:
            likely = "min"
        text = f"{series.name}: must these orders be made?"
        answer = ledger.ask(series.table.key, heading.text, text, options, likely)
        if answer != "max":
            found["min"].append(series)
        if answer == "min":
            found["max"].remove(series)


def _marked_binding(demands: list[Series], items: Items, ledger: Ledger) -> Iterator[Series]:
    """Yield the demand on the rows that have a yes under a heading such as "Tender qty is binding"."""
    for table, rows in items.rows.items():
        for column in table.having("binding"):
            heading, name = column.heading.text, table.column_name(column)
            rivals = by_title([one for one in demands if one.table is table] or demands)
            named = [
                it for it, one in rivals.items() if stems_of(one.column.heading.text) <= stems_of(heading)
            ]
            options = {title: f"All of {title}" for title in (*named, *rivals)} | {"skip": "Nothing"}
            text = f"{name}: what must be made of the products that are marked here?"
            likely = named[0] if len(named) == 1 else None
            if not rivals or (answer := ledger.ask(table.key, heading, text, options, likely)) == "skip":
                ledger.left_out.append(f"{name}: it does not count.")
                continue
            marked = {item for row, item in rows.items() if says_only(table.text(row, column), "yes")}
            figures = {item: figure for item, figure in rivals[answer].figures.items() if item in marked}
            yield Series(table, column, "", figures)


def _settle_batch_sizes(sizes: list[Series], found: dict[str, list[Series]], ledger: Ledger) -> None:
    options = {"step": "Only multiples of it", "min lot": "None, or at least this many", "skip": "Any amount"}
    for series in sizes:
        heading = series.column.heading
        if heading.has("lot") and not (heading.has("pack") or series.column.is_chosen):
            text = f"{series.name}: which amounts can be made?"
            answer = ledger.ask(series.table.key, heading.text, text, options, "step")
            found["step"].remove(series)
            found.get(answer, []).append(series)


def _fill_list_of_demand(series: Series, items: Items, ledger: Ledger) -> None:
    """Whoever is missing from a list that is only about demand has none."""
    if series.table.having(*EARNINGS, "time", "rate"):
        return
    listed = set(items.rows[series.table].values()) | series.figures.keys()
    for item in items.all:
        if item not in listed:
            series.figures[item] = Figure(0.0)
            ledger.unlisted.append((item.name, f"{series.name} has no figure"))


def _combined(series: list[Series], kind: str, ledger: Ledger) -> Figures:
    """Return the figures of the one series of a kind, or ask how several go together."""
    tightest = _tightest(series, is_upper=kind == "max")
    if all(tightest[item] == figure for one in series for item, figure in one.figures.items()):
        return tightest
    rivals = by_title(series)
    options = {"tightest": "Each of them holds", "sum": "They add up"}
    # What is called the most goes before sales with a date, which may be past ones.
    ranked = sorted(rivals, key=lambda title: names_a_period(rivals[title].column.heading))
    singles = {title: f"Only {title}" for title in ranked}
    # A demand and a maximum, or a firm order and a minimum, are different limits. Two demands are rivals.
    kinds = {one.column.heading.has("demand", "order", "firm") for one in series}
    likely = None
    if kind in ("max", "min") and len(kinds) == len(series):
        likely = "tightest"
    elif any(map(_is_a_total_amount, series[0].table.having("skip"))):
        options = {"sum": options["sum"]} | singles | options
    else:
        options = singles | options
    text = f"Several columns could be the {_WORDS[kind]}: {few_of(list(rivals))}. Which counts?"
    answer = ledger.ask(
        series[0].table.key, _WORDS[kind], text, options | singles, likely, reach=WHOLE_COLUMN
    )
    if answer == "tightest":
        return tightest
    if answer == "sum":
        return total_of(series)
    ledger.left_out += [
        f"{one.name}: {answer} counts instead." for title, one in rivals.items() if title != answer
    ]
    return rivals[answer].figures


def _is_a_total_amount(column: Column) -> bool:
    heading = column.heading
    return heading.has("total") and not (heading.has(*MONEY) or heading.currency or heading.is_timed)


def _tightest(series: list[Series], is_upper: bool) -> Figures:
    figures: Figures = {}
    for one in series:
        for item, figure in one.figures.items():
            old = figures.setdefault(item, figure).value
            if isinstance(figure.value, str) or (
                not isinstance(old, str) and (figure.value <= old) == is_upper
            ):
                figures[item] = figure
    return figures
