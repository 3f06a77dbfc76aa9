"""Putting all times in one unit, and each limit in the unit of what it limits."""

import math
from collections import defaultdict
from collections.abc import Sequence
from statistics import median

from goalprog.importing.ledger import WHOLE_COLUMN, WHOLE_TABLE, Ledger
from goalprog.importing.plant.cells import Figure
from goalprog.importing.plant.items import Figures
from goalprog.importing.plant.loads import Load
from goalprog.importing.plant.stock_units import PACKS
from goalprog.importing.plant.typed_numbers import ask_for_number
from goalprog.importing.trial import FAR_TOO_SMALL
from goalprog.importing.vocabulary import is_time, ratio, units_like
from goalprog.reading.numerals import SECONDS
from goalprog.reading.sheet import few_of

TIME_UNITS = {unit: f"{unit.capitalize()}s" for unit in SECONDS}
# A limit that allows fewer pieces than this is likely to be in another unit.
FEW_PIECES = 5
# So is a machine's if the demand would take this many times as much.
_OVERBOOKED = 20
# Without a demand, the likeliest unit is the one in which a stock lasts for about this many.
_USUAL_PIECES = 300
_OF_MANY_PIECES = ("box", "carton", "case", "pack", "bag", "pallet", "bundle", "crate")


def settle_time_unit(machines: list[Load], demand: Figures, ledger: Ledger) -> str:
    """Return the plant's time unit, which is also that of the times that state none."""
    stated = [
        figure.unit
        for kind in ("time", "setup", "wait")
        for load in machines
        for figure in load.figures[kind].values()
        if figure.value and is_time(figure.unit)
    ]
    bare = [
        load
        for load in machines
        if any(
            figure.value and not figure.unit
            for figures in load.figures.values()
            for figure in figures.values()
        )
    ]
    limited = [
        load for load in bare if "available" in load.limits and is_time(load.limits["available"][0].unit)
    ]
    given = ledger.chosen("?timeunit", "time unit", SECONDS)
    names = few_of([load.name for load in bare])
    if bare and (len(set(stated)) > 1 or (limited and not stated)):
        likely = None
        if not stated:
            likely = limited[0].limits["available"][0].unit
            if any(
                allows_few(load) or _needed(load, demand) > _OVERBOOKED * _stock(load) for load in limited
            ):
                likely = "minute"
        text = f"The times for {names} state no unit. What are they in?"
        return ledger.ask("", "time unit", text, TIME_UNITS, likely, reach=WHOLE_TABLE)
    unit = given or next(iter(stated), "")
    if bare and unit and not given:
        ledger.guesses.append(f"Times without a unit were read as {unit}s: {names}.")
    if others := sorted(set(stated) - {unit}):
        note = f"Times in {'s or '.join(others)}s were converted to {unit}s."
        if "day" in (*others, unit):
            note += " A day counts as 24 hours."
        ledger.guesses.append(note)
    return unit


def _stock(load: Load) -> float:
    return load.limits["available"][0].number or math.inf


def _needed(load: Load, demand: Figures) -> float:
    """Return what the whole demand takes, as far as there is one."""
    uses = load.figures["time"].items()
    return sum(figure.number * demand.get(item, Figure(0.0)).number for item, figure in uses)


def allows_few(load: Load) -> bool:
    """Return whether a limit, taken in the unit of the uses, would allow hardly any pieces."""
    uses = [figure.number for figure in load.figures["time"].values() if figure.number > 0]
    return bool(uses) and 0 < load.limits["available"][0].number < FEW_PIECES * median(uses)


def settle_use_units(materials: Sequence[Load], demand: Figures, ledger: Ledger) -> None:
    """Ask for the unit of uses that state none and do not fit their stock, once for each unit of stock."""
    by_unit: dict[str, list[Load]] = defaultdict(list)
    for load in materials:
        _count_in_packs(load, ledger)
        stock = load.limits.get("available", (Figure(0.0),))[0]
        is_used = any(figure.number > 0 for figure in load.figures["time"].values())
        if is_used and not load.unit and len(units_like(stock.unit)) > 1 and stock.number > 0:
            by_unit[stock.unit].append(load)
    for unit, alike in by_unit.items():
        odd = [
            load for load in alike if allows_few(load) or _needed(load, demand) > FAR_TOO_SMALL * _stock(load)
        ]
        if not odd:
            continue
        likeliest = _likeliest_units(odd[0], unit, demand)
        # A material that is plentiful in any unit is most likely written like the others.
        meant = [load for load in alike if load in odd or _likeliest_units(load, unit, demand)[0] != unit]
        options = {own: own for own in (likeliest[0], unit, *likeliest)}
        text = f"{odd[0].name} has {_stock(odd[0]):g} {unit} available. "
        text += f"What is each product's use of {few_of([load.name for load in meant])} in?"
        answer = ledger.ask("", f"use of {odd[0].name}", text, options, reach=WHOLE_COLUMN)
        for load in meant:
            load.figures["time"] = {
                item: Figure(use.value, answer) for item, use in load.figures["time"].items()
            }


def _count_in_packs(load: Load, ledger: Ledger) -> None:
    """Ask how much a sack or a box holds, if a stock is counted in those and its uses are not."""
    pack = load.limits.get("available", (Figure(0.0),))[0].unit
    found = PACKS.fullmatch(pack)
    if not found or found[1].casefold() in f"{load.name} {load.unit}".casefold():
        return
    uses = [figure.number for figure in load.figures["time"].values() if figure.number]
    are_pieces = max(uses, default=0) > 1 and all(use % 1 == 0 for use in uses)
    if not (load.unit or (are_pieces and found[1].casefold() in _OF_MANY_PIECES)):
        return
    text = f"{load.name} is stocked in {pack}. How many {load.unit or 'pieces'} does one hold?"
    options = {size: size for size in ("1", "10", "20", "25", "50", "100")}
    size = ask_for_number(ledger, "", f"size of {load.name}", text, options)
    unit = load.unit or "pcs"
    for kind, (figure, heading) in load.limits.items():
        if figure.unit in (pack, "") and kind in ("available", "required", "cost"):
            load.limits[kind] = (
                Figure(figure.times(1 / size if kind == "cost" else size).value, unit),
                heading,
            )


def _likeliest_units(load: Load, stock_unit: str, demand: Figures) -> list[str]:
    """Return the units that a material's uses could be in, first that in which its stock fits the demand."""
    sizes = [figure.number for figure in load.figures["time"].values() if figure.number > 0]
    needed = abs(_needed(load, demand)) or _USUAL_PIECES * median(sizes)
    return sorted(
        units_like(stock_unit),
        key=lambda unit: abs(math.log(needed * (ratio(unit, stock_unit) or 1) / _stock(load))),
    )


def converted(figure: Figure, unit: str, load: Load, ledger: Ledger) -> float | str:
    """Return a figure's value in another unit. One that cannot be converted is a fault, and stays text."""
    if isinstance(figure.value, str):
        return figure.value
    factor = ratio(figure.unit, unit)
    if factor is None or (load.kind == "time" and figure.unit and not is_time(figure.unit)):
        ledger.faults.append(
            f"{load.place}: {load.name} has figures in {figure.unit}, "
            f"which cannot be converted to {unit or 'a time'}."
        )
        return f"{figure.value:g} {figure.unit}"
    return float(f"{figure.value * factor:.15g}")


def rate_of(load: Load, unit: str) -> Figure:
    """Return what one of a unit costs. A rate without a unit is for the one that the limit is in."""
    figure, heading = load.limits["cost"]
    own_unit = figure.unit
    if not own_unit and "available" in load.limits and heading.text != "cost":
        own_unit = load.limits["available"][0].unit
    return figure.times((ratio(unit, own_unit or load.unit) or 1) / heading.count)


def limits_of(load: Load, unit: str, others: Sequence[Load], ledger: Ledger) -> dict[str, float | str]:
    """Return a machine's or a material's figure for each of the shop table's special rows that it has."""
    found: dict[str, float | str] = {}
    if "machines" in load.limits and load.kind == "time":
        found["machines"] = load.limits["machines"][0].value
    if "cost" in load.limits:
        found["cost"] = rate_of(load, unit).value
    for side in ("available", "required"):
        if side not in load.limits:
            continue
        figure = load.limits[side][0]
        if side == "available":
            figure = _with_likely_unit(figure, load, ledger).times(_machines_meant(load, others, ledger))
        figure = Figure(figure.value, figure.unit or load.unit)
        if ratio(figure.unit, unit) not in (1, None):
            ledger.guesses.append(
                f"What is available in {_plural(figure.unit)} was converted to {_plural(unit)}."
            )
        found[side] = converted(figure, unit, load, ledger)
    return found


def _with_likely_unit(figure: Figure, load: Load, ledger: Ledger) -> Figure:
    if figure.unit == "day" and is_time(load.unit) and load.unit != "day":
        text = f"What {load.name} has available is in days. How many hours has one?"
        options = {hours: f"{hours} hours" for hours in ("8", "24", "16", "7.5")}
        return Figure(figure.times(ask_for_number(ledger, "", "hours a day", text, options)).value, "hour")
    if figure.unit or load.unit not in ("second", "minute") or not allows_few(load):
        return figure
    text = f"{load.name} has {figure.value:g} available, with no unit. What is that in?"
    return Figure(figure.value, ledger.ask("", "limit unit", text, TIME_UNITS, "hour"))


def _plural(unit: str) -> str:
    if is_time(unit):
        return f"{unit}s"
    return unit


def _count_of(load: Load) -> float:
    if "machines" in load.limits:
        return load.limits["machines"][0].number
    return 1.0


def _machines_meant(load: Load, others: Sequence[Load], ledger: Ledger) -> float:
    """Return what to multiply hours by, since they may be those of each machine or of the whole station."""
    hours, heading = load.limits["available"]
    count = _count_of(load)
    if count <= 1 or not hours.number or heading.has("total") or heading.text == "available":
        return 1
    if heading.has("each") or heading.span in ("shift", "day"):
        return count
    pairs = [
        (other.limits["available"][0].number, _count_of(other))
        for other in others
        if "available" in other.limits
    ]
    pairs = [(available, number) for available, number in pairs if available > 0 and number > 0]
    likely = None
    if len({number for _, number in pairs}) > 1:
        # Machines tend to work much the same hours.
        as_each = _spread([available for available, _ in pairs])
        as_together = _spread([available / number for available, number in pairs])
        if as_each < 0.7 * as_together:
            likely = "each"
        elif as_together < 0.7 * as_each:
            likely = "together"
    text = f"{load.name} has {count:g} machines and {hours.value:g} in '{heading.text}'."
    text += " Is that for each machine?"
    options = {"together": "No, for all of them together", "each": "Yes, for each machine"}
    if ledger.ask("", heading.text, text, options, likely, reach=WHOLE_COLUMN) == "each":
        return count
    return 1


def _spread(numbers: Sequence[float]) -> float:
    return max(numbers) / min(numbers)
