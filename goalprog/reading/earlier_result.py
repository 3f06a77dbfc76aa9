"""Reading the JSON result of `solve` or `compromise`, of any version, to plan again from it."""

import json
import math
import os
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import datetime
from numbers import Real
from pathlib import Path
from typing import Any, TypeGuard

from goalprog.checks import LARGEST_NUMBER
from goalprog.dates.typed import YEARS
from goalprog.engine.plan import FIRST_REVISION
from goalprog.engine.results import ProgressReport
from goalprog.project import Project
from goalprog.reading.decoding import decode
from goalprog.replanning.events import events_from_json
from goalprog.replanning.update import PlannedOperation, Update
from goalprog.tables.text import shortened
from models.errors import InputError

_MOST_MB = 200
_LARGEST_COUNT = 10**9
_ADVICE = "An earlier plan is what 'goalprog solve --json' or 'goalprog compromise --json' printed."


def read_result(path: str | os.PathLike[str], project: Project) -> Update:
    """Return `update_in` the result that a file holds. A message about it names the file."""
    most_bytes = _MOST_MB * 2**20
    try:
        with Path(path).open("rb") as file:
            content = file.read(most_bytes + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    try:
        if len(content) > most_bytes:
            raise InputError(f"It is larger than {_MOST_MB} MB.")
        return update_in(_parsed(content), project)
    except InputError as error:
        raise InputError(f"Cannot plan again from {path}. {error}") from None


def _parsed(content: bytes) -> object:
    if not content.strip():
        raise InputError(
            "It is empty. If the new result is sent to the same file, the shell empties that file first."
        )
    try:
        # PowerShell writes what a command prints as UTF-16.
        text, _ = decode(content, None)
        return json.loads(text)
    except (ValueError, RecursionError):
        raise InputError(f"It is not JSON, or it is cut short. {_ADVICE}") from None


def update_in(document: object, project: Project) -> Update:
    """Return the update that goes on from a result of this plant. Its `now` is still the result's own."""
    if not isinstance(document, Mapping) or "schedule" not in document:
        raise InputError(f"{_what_it_is(document)} {_ADVICE}")
    result = _Fields(document, "the result")
    schedule = _schedule_of(result, project)
    earlier_now = None
    if result.has("now"):
        earlier_now = result.date("now_at") or result.number("now")
    lateness = tuple(
        (order.text("order"), order.number("late")) for order in result.entries("orders") if order.has("late")
    )
    return Update(
        schedule,
        now=earlier_now or 0.0,
        lateness=lateness,
        revision=result.count("revision", FIRST_REVISION),
        reports=_reports_of(result),
        earlier_now=earlier_now,
        events=events_from_json(document.get("events", [])),
    )


def _what_it_is(document: object) -> str:
    if isinstance(document, Mapping) and "supported" in document:
        return "It is a frontier, which has no schedule."
    if isinstance(document, Mapping) and "format" in document:
        return "It is a project file. If that has a released plan, give it as the plant, with --now."
    return "It has no schedule."


class _Fields:
    """One object of a result. Each method returns a field of one type, or raises InputError."""

    def __init__(self, fields: object, place: str) -> None:
        if not isinstance(fields, Mapping):
            raise InputError(f"Expected named fields in {place}. {_ADVICE}")
        self._fields: Mapping[str, Any] = fields
        self._place = place

    def has(self, name: str) -> bool:
        """Return whether the field is there, and not null."""
        return self._fields.get(name) is not None

    def text(self, name: str) -> str:
        """Return a name."""
        value = self._fields.get(name)
        if not isinstance(value, str) or not value:
            raise self._fault(name, "a name")
        return value

    def number(self, name: str, default: float | None = None) -> float:
        """Return a time or an amount."""
        if default is not None and not self.has(name):
            return default
        value = self._fields.get(name)
        if not _is_number(value) or not 0 <= value <= LARGEST_NUMBER:
            raise self._fault(name, "a number, 0 or more")
        return float(value)

    def count(self, name: str, default: int | None = None) -> int:
        """Return a number that counts from 1."""
        if default is not None and not self.has(name):
            return default
        value = self._fields.get(name)
        if not _is_number(value) or not 1 <= value <= _LARGEST_COUNT or value % 1:
            raise self._fault(name, "a whole number, 1 or more")
        return int(value)

    def date(self, name: str) -> datetime | None:
        """Return a date and time, or None if the field is not there."""
        if not self.has(name):
            return None
        try:
            moment = datetime.fromisoformat(str(self._fields[name]))
        except ValueError:
            moment = None
        if moment is None or moment.tzinfo or moment.year not in YEARS:
            raise self._fault(name, "a date such as 2027-01-04T07:00")
        return moment

    def part(self, name: str) -> "_Fields":
        """Return an object."""
        return _Fields(self._fields.get(name), f"'{name}'")

    def entries(self, name: str) -> list["_Fields"]:
        """Return a list of objects, which is empty if the field is not there."""
        rows = self._fields.get(name, [])
        if not isinstance(rows, list | tuple):
            raise self._fault(name, "a list")
        return [_Fields(row, f"entry {number} of '{name}'") for number, row in enumerate(rows, start=1)]

    def _fault(self, name: str, wanted: str) -> InputError:
        if name not in self._fields:
            return InputError(f"There is no '{shortened(name)}' in {self._place}.")
        given = shortened(repr(self._fields[name]))
        return InputError(f"In {self._place}, '{shortened(name)}' must be {wanted}, not {given}.")


def _is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, Real) and not isinstance(value, bool)


def _schedule_of(result: _Fields, project: Project) -> tuple[PlannedOperation, ...]:
    entries = result.entries("schedule")
    if any(entry.has("lot") for entry in entries) or not entries:
        schedule = [
            _operation(entry, entry.text("lot"), entry.number("amount"), entry.count("step"))
            for entry in entries
        ]
    else:
        schedule = _with_one_lot_of_each_product(entries, result.part("quantities"), project)
    _check_lots(schedule)
    return tuple(schedule)


def _operation(entry: _Fields, lot: str, amount: float, step: int) -> PlannedOperation:
    return PlannedOperation(
        lot,
        entry.text("product"),
        amount,
        step,
        entry.text("machine"),
        entry.count("unit", 1),
        entry.number("start"),
        entry.number("end"),
        entry.date("starts_at"),
        entry.date("ends_at"),
        entry.number("changeover", 0.0),
    )


def _with_one_lot_of_each_product(
    entries: Sequence[_Fields], quantities: _Fields, project: Project
) -> list[PlannedOperation]:
    """Return a schedule from before lots had names, with each operation's lot, amount and step filled in."""
    schedule = []
    for entry in entries:
        product = entry.text("product")
        schedule.append(_operation(entry, product, quantities.number(product), step=1))
    columns = {machine: column for column, machine in enumerate(project.draft.machines)}

    def place_on_route(number: int) -> tuple[float, ...]:
        run = schedule[number]
        # An open shop runs the steps in any order, and numbers them by the table's columns.
        if project.shop_type == "open":
            return (columns.get(run.machine, len(columns)),)
        return run.start, run.end

    steps_seen: Counter[str] = Counter()
    for number in sorted(range(len(schedule)), key=place_on_route):
        run = schedule[number]
        steps_seen[run.lot] += 1
        schedule[number] = run._replace(step=steps_seen[run.lot])
    return schedule


def _check_lots(schedule: Sequence[PlannedOperation]) -> None:
    """Raise InputError if the schedule contradicts itself, as one that was edited by hand may."""
    first_runs: dict[str, PlannedOperation] = {}
    seen = set()
    for number, run in enumerate(schedule, start=1):
        first = first_runs.setdefault(run.lot, run)
        place = f"Entry {number} of 'schedule'"
        lot = shortened(run.lot)
        if (run.lot, run.step) in seen:
            raise InputError(f"{place} repeats step {run.step} of {lot}.")
        if run.product != first.product or not math.isclose(run.amount, first.amount):
            raise InputError(f"{place} gives {lot} another product or amount than an entry before it.")
        if run.end < run.start:
            raise InputError(f"{place} ends before it starts.")
        if run.amount == 0:
            raise InputError(f"{place} has an amount of 0.")
        seen.add((run.lot, run.step))


def _reports_of(result: _Fields) -> tuple[ProgressReport, ...]:
    reports = [
        ProgressReport(
            entry.text("lot"),
            entry.count("step"),
            entry.number("done"),
            entry.number("time"),
            entry.date("reported_at"),
        )
        for entry in result.entries("progress")
    ]
    return tuple(sorted(reports, key=lambda report: report.time))
