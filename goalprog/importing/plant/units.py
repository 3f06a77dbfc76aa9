"""Putting all times in one unit, and each limit in the unit of what it limits."""

from statistics import median

from goalprog.importing.ledger import Ledger
from goalprog.importing.plant.cells import Figure
from goalprog.importing.plant.loads import Load
from goalprog.importing.vocabulary import is_time, ratio
from goalprog.reading.numerals import SECONDS
from goalprog.reading.sheet import few_of

TIME_UNITS = {unit: f"{unit.capitalize()}s" for unit in SECONDS}
# A limit that allows fewer pieces than this is likely to be in another unit.
FEW_PIECES = 5


def settle_time_unit(machines: list[Load], ledger: Ledger) -> str:
    """It is also that of the times which state none."""
    stated = [
        it.unit
        for kind in ("time", "setup", "wait")
        for load in machines
        for it in load.figures[kind].values()
        if it.value and is_time(it.unit)
    ]
    bare = [
        load
        for load in machines
        if any(it.value and not it.unit for figures in load.figures.values() for it in figures.values())
    ]
    limited = [
        load for load in bare if "available" in load.limits and is_time(load.limits["available"][0].unit)
    ]
    given, names = ledger.chosen("?timeunit", "time unit", [*SECONDS]), few_of([it.name for it in bare])
    if bare and (len(set(stated)) > 1 or (limited and not stated)):
        likely = stated[0] if stated and not limited else None
        if limited:
            likely = "minute" if any(map(allows_few, limited)) else limited[0].limits["available"][0].unit
        return ledger.ask(
            "",
            "time unit",
            f"The times for {names} state no unit. What are they in?",
            TIME_UNITS,
            likely if not stated else None,
        )
    unit = given or next(iter(stated), "")
    if bare and unit and not given:
        ledger.guesses.append(f"Times without a unit were read as {unit}s: {names}.")
    if others := sorted(set(stated) - {unit}):
        days = " A day counts as 24 hours." if "day" in (*others, unit) else ""
        ledger.guesses.append(f"Times in {'s or '.join(others)}s were converted to {unit}s.{days}")
    return unit


def allows_few(load: Load) -> bool:
    limit, uses = (
        load.limits["available"][0].value,
        [it.value for it in load.figures["time"].values() if isinstance(it.value, float) and it.value > 0],
    )
    return bool(uses) and not isinstance(limit, str) and 0 < limit < FEW_PIECES * median(uses)


def converted(figure: Figure, unit: str, load: Load, ledger: Ledger) -> float | str:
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


def limits_of(load: Load, unit: str, others: list[Load], ledger: Ledger) -> dict[str, float | str]:
    """By special row."""
    found: dict[str, float | str] = {}
    for kind, (figure, heading) in load.limits.items():
        if kind == "machines":
            if load.kind == "time":
                found[kind] = figure.value
            continue
        if kind == "cost":
            found[kind] = figure.times((ratio(unit, figure.unit or load.unit) or 1) / heading.count).value
            continue
        if kind == "available" and not figure.unit and load.unit in ("second", "minute") and allows_few(load):
            text = f"{load.name} has {figure.value:g} available, with no unit. What is that in?"
            figure = Figure(figure.value, ledger.ask("", "limit unit", text, TIME_UNITS, "hour"))
        figure = Figure(figure.value, figure.unit or load.unit)
        if figure.unit and unit and ratio(figure.unit, unit) not in (1, None):
            ledger.guesses.append(
                f"What is available in {_plural(figure.unit)} was converted to {_plural(unit)}."
            )
        found[kind] = converted(
            figure.times(_machines_meant(load, others, ledger) if kind == "available" else 1),
            unit,
            load,
            ledger,
        )
    return found


def _plural(unit: str) -> str:
    return f"{unit}s" if is_time(unit) else unit


def _machines_meant(load: Load, others: list[Load], ledger: Ledger) -> float:
    """Hours may be those of each machine, or of the whole station."""
    (hours, heading), count = load.limits["available"], load.limits.get("machines", (Figure(1.0),))[0].value
    if (
        isinstance(count, str)
        or isinstance(hours.value, str)
        or count <= 1
        or heading.has("total")
        or heading.text == "available"
    ):
        return 1
    if heading.has("each") or heading.span in ("shift", "day"):
        return count
    pairs = [
        (it.limits["available"][0].value, it.limits.get("machines", (Figure(1.0),))[0].value)
        for it in others
        if "available" in it.limits
    ]
    known = [(a, b) for a, b in pairs if not isinstance(a, str) and not isinstance(b, str) and a > 0 < b]
    likely = None
    if len({b for _, b in known}) > 1:
        # Machines tend to work much the same hours.
        as_each, as_all = ([a for a, _ in known], [a / b for a, b in known])
        likely = "each" if max(as_each) / min(as_each) < max(as_all) / min(as_all) else "together"
    text = f"{load.name} has {count:g} machines and {hours.value:g} in '{heading.text}'. "
    text += "Is that for each machine?"
    options = {"together": "No, for all of them together", "each": "Yes, for each machine"}
    return count if ledger.ask("", heading.text, text, options, likely) == "each" else 1
