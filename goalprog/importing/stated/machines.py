"""Which of a model's limits are machines, and the unit of their times. Neither changes the best income."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from itertools import combinations

from goalprog.importing.evidence import DECISIVE, SIGN, STRONG, Rule, weigh
from goalprog.importing.headings import Heading, stems_of
from goalprog.importing.ledger import WHOLE_COLUMN, Ledger
from goalprog.importing.names import loosely
from goalprog.importing.plant.units import TIME_UNITS
from goalprog.importing.stated.book import Book
from goalprog.importing.stated.evaluator import CellError
from goalprog.importing.stated.limits import Limit
from goalprog.importing.vocabulary import is_time, topics_in, unit_in
from goalprog.reading.numerals import SECONDS
from goalprog.reading.sheet import Measure, few_of

MACHINE, RESOURCE = "time", "use"
KINDS = {MACHINE: "Machine time", RESOURCE: "Material or other limit"}
# For so few unclear limits the question offers every selection.
_MOST_COMBINED = 3
_WORKPLACES = ("station", "process", "operation")


@dataclass(frozen=True)
class _Clues:
    """What the rules may look at."""

    limit: Limit
    own: Sequence[Heading]
    shared: Sequence[Heading]
    # The time unit that its cells' formats show.
    shown_unit: str
    # Whether the name of any limit says that it is a time.
    is_time_said: bool

    @property
    def names_workplace(self) -> bool:
        words = " ".join(stems_of(self.limit.name))
        return _has(self.own, *_WORKPLACES) or not topics_in(words).isdisjoint(_WORKPLACES)


def _has(headings: Sequence[Heading], *topics: str) -> bool:
    return any(heading.has(*topics) for heading in headings)


def _is_timed(headings: Sequence[Heading]) -> bool:
    return any(heading.is_timed for heading in headings)


def _is_measured(headings: Sequence[Heading]) -> bool:
    return any(heading.currency or (heading.unit and not is_time(heading.unit)) for heading in headings)


_RULES: list[Rule[_Clues]] = [
    Rule(MACHINE, STRONG, "its label states a time", lambda clues: _is_timed(clues.own)),
    Rule(MACHINE, STRONG, "its cells are shown as times", lambda clues: clues.shown_unit),
    Rule(MACHINE, STRONG, "set-ups take some of it", lambda clues: clues.limit.setups),
    Rule(MACHINE, SIGN, "its label names a machine or a process", lambda clues: clues.names_workplace),
    Rule(MACHINE, SIGN, "its label names labour", lambda clues: _has(clues.own, "labour")),
    Rule(MACHINE, SIGN, "its heading states a time", lambda clues: _is_timed(clues.shared)),
    Rule(MACHINE, SIGN, "its heading names machines", lambda clues: _has(clues.shared, *_WORKPLACES)),
    Rule(RESOURCE, 2 * DECISIVE, "it is not a capacity", lambda clues: not clues.limit.is_capacity),
    Rule(
        RESOURCE,
        DECISIVE,
        "its unit is not a time",
        lambda clues: _is_measured(clues.own) and not _is_timed(clues.own),
    ),
    Rule(
        RESOURCE,
        STRONG,
        "its label names a material, money or demand",
        lambda clues: _has(clues.own, "material", "cost", "income", "demand") and not _is_timed(clues.own),
    ),
    Rule(RESOURCE, SIGN, "its heading names materials", lambda clues: _has(clues.shared, "material")),
    Rule(
        RESOURCE,
        SIGN,
        "its limit is a stock",
        lambda clues: (
            _has(clues.shared, "stock") and not (clues.names_workplace or _has(clues.own, "labour"))
        ),
    ),
    Rule(
        RESOURCE,
        SIGN,
        "it counts units",
        lambda clues: len(clues.limit.uses) > 1 and set(clues.limit.uses.values()) == {1.0},
    ),
    Rule(
        RESOURCE,
        SIGN,
        "other labels state a time, and this one does not",
        lambda clues: clues.is_time_said and not _is_timed([*clues.own, *clues.shared]),
    ),
    Rule(
        RESOURCE,
        SIGN,
        "its brackets hold something other than a time",
        lambda clues: clues.is_time_said and clues.limit.name.endswith(")") and not _is_timed(clues.own),
    ),
]


@dataclass(frozen=True)
class Kind:
    """Whether a limit is a machine or a resource, and why."""

    name: str
    reasons: tuple[str, ...] = ()
    is_chosen: bool = False


def kind_choice(limit: Limit) -> tuple[str, str]:
    """Return the key and the flag's name of the choice that says what a limit is."""
    return f"?limit {loosely(limit.name)}", f"limit {limit.name}"


def kinds_of(book: Book, limits: Sequence[Limit], ledger: Ledger) -> dict[Limit, Kind]:
    """Return what each limit is, and ask about those that the labels leave open."""
    is_time_said = any(_is_timed(limit.labels.own) for limit in limits)
    kinds, unclear, labour = {}, {}, []
    for limit in limits:
        clues = _Clues(limit, limit.labels.own, limit.labels.shared, _shown_unit(book, limit), is_time_said)
        verdict = weigh(_RULES, clues)
        if chosen := ledger.chosen(*kind_choice(limit), KINDS):
            kinds[limit] = Kind(chosen, is_chosen=True)
        elif verdict.meaning:
            kinds[limit] = Kind(verdict.meaning, verdict.reasons(verdict.meaning))
            if _has(clues.own, "labour") and not clues.names_workplace and not limit.setups:
                labour.append(limit)
        else:
            unclear[limit] = MACHINE in verdict.scores
    kinds |= _asked(unclear, ledger)

    if any(kind.name == MACHINE and not _has(limit.labels.own, "labour") for limit, kind in kinds.items()):
        for limit in labour:
            kinds[limit] = Kind(RESOURCE, ("it is labour, which the machines share",))
    for limit, kind in kinds.items():
        _check_kind(limit, kind, ledger)
    return {limit: kinds[limit] for limit in limits}


def _asked(unclear: dict[Limit, bool], ledger: Ledger) -> dict[Limit, Kind]:
    """Ask which of these limits are machines. Each comes with whether anything speaks for that."""
    if not unclear:
        return {}
    limits = tuple(unclear)
    selections = [tuple(limit for limit in limits if unclear[limit]), (), limits]
    for size in range(1, len(limits)):
        if len(limits) <= _MOST_COMBINED:
            selections += combinations(limits, size)
        else:
            selections += [limits[:size], limits[-size:]]
    answers, options = {}, {}
    for selection in selections:
        names = [limit.name for limit in selection]
        answer = " and ".join(names).replace("=", " ") or "none"
        if len(selection) == len(limits) > 1:
            answer = "all"
        answers[answer] = selection
        options[answer] = ", ".join(names) or "None: they are materials or other limits"
    listed = few_of([limit.name for limit in limits])
    text = f"Which of these limits are a machine's time, to be scheduled: {listed}?"
    machines = answers[ledger.ask("", "machines", text, options, reach=WHOLE_COLUMN)]
    return {limit: Kind(MACHINE if limit in machines else RESOURCE) for limit in limits}


def _check_kind(limit: Limit, kind: Kind, ledger: Ledger) -> None:
    is_negative = min([*limit.uses.values(), *limit.setups.values()]) < 0
    if kind.name == MACHINE and is_negative:
        raise CellError(limit.place, "cannot be a machine, since a time in it is negative")
    if limit.setups and (kind.name != MACHINE or not limit.uses or limit.span.least > 0):
        raise CellError(limit.place, "limits which products are made together, which a plant cannot do")
    if is_negative and _is_timed(limit.labels.own):
        ledger.guesses.append(
            f"{limit.name} has a negative time, as for overtime, so it limits the plan but is not scheduled."
        )


def time_units(book: Book, machines: Sequence[Limit], ledger: Ledger) -> tuple[str, dict[Limit, float]]:
    """Return the plant's time unit, or "", and the factor that puts each machine's figures in it."""
    units = {machine: _unit_of(book, machine, ledger) for machine in machines}
    stated = list(dict.fromkeys(unit for unit in units.values() if unit))
    bare = few_of([machine.name for machine, unit in units.items() if not unit])
    wanted = ledger.chosen("?timeunit", "time unit", SECONDS)
    if bare and len(stated) > 1:
        wanted = ledger.ask(
            "", "time unit", f"The times for {bare} state no unit. What are they in?", TIME_UNITS
        )
    elif bare and stated and not wanted:
        ledger.guesses.append(f"Times without a unit were read as {stated[0]}s: {bare}.")
    if not wanted and any(isinstance(book.cell(machine.place), timedelta) for machine in machines):
        wanted = "minute"
    wanted = wanted or next(iter(stated), "")
    if others := [unit for unit in stated if unit != wanted]:
        ledger.guesses.append(f"Times in {'s or '.join(others)}s were converted to {wanted}s.")
    return wanted, {
        machine: SECONDS[unit] / SECONDS[wanted] if unit else 1.0 for machine, unit in units.items()
    }


def _shown_unit(book: Book, limit: Limit) -> str:
    """Return the time unit that the format of a total or of its limit shows, or ""."""
    for place in (limit.place, *limit.span.cells["most"]):
        cell = book.cell(place)
        if isinstance(cell, timedelta):
            return "day"
        if isinstance(cell, Measure) and is_time(unit := unit_in(cell.unit)):
            return unit
    return ""


def _unit_of(book: Book, machine: Limit, ledger: Ledger) -> str:
    """Return the unit in which a machine's total is held against its limit, or "" if nothing says."""
    if shown := _shown_unit(book, machine):
        return shown
    if is_time(machine.unit):
        return machine.unit
    own, shared = (
        list(dict.fromkeys(heading.unit for heading in headings if is_time(heading.unit)))
        for headings in (machine.labels.own, machine.labels.shared)
    )
    named = list(dict.fromkeys([*own, *shared]))
    # A total such as SUMPRODUCT(...)/60 is in a larger unit than the times that it adds up.
    factor = _conversion_in(book, machine)
    pairs = [
        (a, b) for a in SECONDS for b in SECONDS if a != b and math.isclose(SECONDS[a] / SECONDS[b], factor)
    ]
    if named and pairs:
        return max(reversed(pairs), key=lambda pair: (pair[0] in named) + (pair[1] in named))[1]
    candidates = own or shared
    if len(candidates) > 1:
        text = f"The labels of {machine.name} name several units. What is {book.named(machine.place)} in?"
        return ledger.ask(
            "", f"unit for {machine.name}", text, {unit: TIME_UNITS[unit] for unit in candidates}
        )
    return next(iter(candidates), "")


def _conversion_in(book: Book, machine: Limit) -> float:
    """Return the factor between the times in the cells and those in the total, if it converts a unit."""
    figures = {f"{book.number(place) or 0:.9g}" for place in machine.labels.inputs}
    for factor in (1, 1 / 60, 60, 1 / 3600):
        if all(f"{use / factor:.9g}" in figures for use in machine.uses.values()):
            return factor
    return 1
