"""One reading of opened files: as documented tables, as a stated model, or by their headings."""

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime, time
from typing import NamedTuple

from goalprog.dates.calendar import Calendar
from goalprog.engine.baseline.own_plan import OwnPlan
from goalprog.importing import registry
from goalprog.importing.description import ranges_of
from goalprog.importing.documented import chosen_layout, documented_plant
from goalprog.importing.doubts import ask_about_doubts
from goalprog.importing.ledger import Ledger
from goalprog.importing.plant.assembly import assembled
from goalprog.importing.plant.expiry import month_of_the_plan
from goalprog.importing.plant.parts import Plant
from goalprog.importing.plant.remarks import remarks_in
from goalprog.importing.plant.units import TIME_UNITS
from goalprog.importing.sources import Source
from goalprog.importing.survey.bounds import with_bounds_settled
from goalprog.importing.survey.channels import with_channels
from goalprog.importing.survey.leftovers import (
    note_left_out,
    without_hidden_cells,
    without_rivals,
    without_struck_rows,
)
from goalprog.importing.survey.retired import without_retired_rows
from goalprog.importing.survey.sorting import surveyed
from goalprog.importing.survey.tables import Table
from goalprog.importing.survey.variants import with_variants
from goalprog.importing.trial import findings_of, trial_warnings
from goalprog.importing.unread.amending_rows import with_amended_rows
from goalprog.importing.unread.passages import passages_in
from goalprog.importing.unread.remarks import note_comments
from goalprog.importing.week.coded_statuses import with_coded_statuses
from goalprog.importing.week.own_plan import holds_own_plan, own_plan_in
from goalprog.importing.week.own_plan_rules import OWN_PLAN, is_called_own, mentions_own_plan
from goalprog.reading.layout import Layout
from goalprog.reading.sheet import few_of
from goalprog.reading.table_set import TableSet
from goalprog.tables.draft import shortened


class Outcome(NamedTuple):
    """What one reading of the files comes to."""

    plant: Plant
    ledger: Ledger
    # Empty if the plant is documented or stated, and so does not come from surveyed tables.
    tables: list[Table]
    own_plan: OwnPlan | None


@dataclass(frozen=True, eq=False)
class Reader:
    """Works out the plant that opened files come to with the user's choices."""

    sources: Sequence[Source]
    documented: Sequence[Layout]
    table_set: TableSet
    choices: Mapping[str, str]
    calendar: Calendar | None

    @property
    def is_as_documented(self) -> bool:
        """Whether the documented tables are taken as they are, since no choice corrects them."""
        if self.documented and self.table_set.further:
            return True
        return bool(self.documented) and not any(
            option and _is_correction(key) for key, option in self.choices.items()
        )

    def outcome(self) -> Outcome:
        """Return the plant, with all that was asked and noted on the way."""
        with _without_garbage_collection():
            return self._read()

    def _read(self) -> Outcome:
        ledger = Ledger(self.choices)
        if hidden := [name for source in self.sources for name in source.sheet.hidden_sheets]:
            names = few_of([f"'{shortened(name)}'" for name in dict.fromkeys(hidden)])
            ledger.left_out.append(f"Hidden sheets: {names}. Unhide one in the workbook to have it read.")
        if self.is_as_documented:
            plant = documented_plant(self.documented, self.table_set, self.sources, ledger)
            if self.calendar:
                plant = replace(plant, units=replace(plant.units, calendar=self.calendar))
            return self._with_own_plan_beside(plant, ledger)
        for stated_plant in registry.STATED_PLANTS:
            if stated := stated_plant(self.sources, ledger):
                plant = self._on_calendar(stated, ledger)
                note_comments(self.sources, ledger)
                self._check(plant, ledger, [])
                return self._with_own_plan_beside(plant, ledger)
        tables = self.survey(ledger)
        start = self.calendar.start.date() if self.calendar else month_of_the_plan(remarks_in(self.sources))
        tables = with_bounds_settled(tables, start, ledger)
        tables = with_coded_statuses(tables, self.sources)
        passages = passages_in(self.sources, tables)
        tables = with_amended_rows(tables, passages, ledger)
        note_left_out(tables, ledger)
        plant = assembled(tables, ledger, self.calendar, self.sources, passages)
        self._check(plant, ledger, tables)
        return Outcome(plant, ledger, tables, own_plan_in(tables, plant.draft, ledger))

    def _with_own_plan_beside(self, plant: Plant, ledger: Ledger) -> Outcome:
        """Return the outcome for a documented or stated plant, with any plan that is called the user's."""
        if ledger.obstacles or not any(map(mentions_own_plan, self.sources)):
            return Outcome(plant, ledger, [], None)
        tables = [
            table
            for table in self.survey(Ledger(self.choices), is_all_wanted=True)
            if table.kind != OWN_PLAN or any(is_called_own(title.text) for title in table.titles)
        ]
        own_plan = own_plan_in(tables, plant.draft, ledger)
        if own_plan:
            ledger.left_out = [line for line in ledger.left_out if not line.startswith(f"{own_plan.source}:")]
        if own_plan and plant.ranges:
            ranges = [
                found
                for table in filter(holds_own_plan, tables)
                for found in ranges_of(table)
                if OWN_PLAN in (table.kind, found.meaning)
            ]
            # Like the rest of a stated model, these are only shown. A correction would set the model aside.
            shown = (replace(found, key="", options={}) for found in ranges)
            plant = replace(plant, ranges=[*plant.ranges, *shown])
        return Outcome(plant, ledger, [], own_plan)

    def _on_calendar(self, plant: Plant, ledger: Ledger) -> Plant:
        """Return a stated plant with the calendar that the user has given, which needs a time unit."""
        if not self.calendar:
            return plant
        time_unit = plant.units.time
        if time_unit not in TIME_UNITS:
            time_unit = "hour"
            if plant.draft.machines:
                text = "The times state no unit. What are they in?"
                time_unit = ledger.ask("", "time unit", text, TIME_UNITS)
        return replace(plant, units=replace(plant.units, time=time_unit, calendar=self.calendar))

    def _check(self, plant: Plant, ledger: Ledger, tables: list[Table]) -> None:
        """Add the plant's faults, the warnings of its trial and the last questions to the ledger."""
        has_unreadable_cells = bool(ledger.faults)
        ledger.faults = list(dict.fromkeys(ledger.faults))
        for fault in plant.draft.faults:
            if ledger.obstacles:
                break
            # A cell that could not be read has been named by its place in the file already.
            if not (has_unreadable_cells and isinstance(plant.draft[fault.key][fault.row], str)):
                ledger.faults.append(plant.draft.describe(fault))
        findings = findings_of(plant.draft, plant.units)
        ledger.warnings += trial_warnings(findings, plant.origins)
        if tables:
            ask_about_doubts(plant, findings, tables, ledger)
        for check in registry.CHECKS:
            check(plant, self.sources, tables, ledger)

    def survey(self, ledger: Ledger, is_all_wanted: bool = False) -> list[Table]:
        """Return the tables on the sheets. Those beside a documented sheet are left out unless wanted."""
        unwanted = []
        if self.documented and not is_all_wanted:
            wanted = chosen_layout(self.documented, ledger).sheet.name
            unwanted = [source.name for source in self.sources if source.sheet.name != wanted]
        blocks = [block for source in self.sources for block in source.blocks(ledger)]
        if any(source.sheet.read_whole for source in self.sources):
            # A long sheet is read to its end only if it is of use.
            glance = surveyed(blocks, ledger.for_rehearsal(), unwanted)
            used = {table.source for table in glance if table.kind != "skip"}
            blocks = [
                block for source in self.sources for block in source.blocks(ledger, source.name in used)
            ]
        tables = without_rivals(surveyed(blocks, ledger, unwanted), ledger)
        tables = without_struck_rows(without_hidden_cells(tables, ledger), ledger)
        start = self.calendar.start if self.calendar else None
        if not start and (month := month_of_the_plan(remarks_in(self.sources))):
            start = datetime.combine(month, time())
        return with_channels(with_variants(without_retired_rows(tables, ledger, start), ledger), ledger)


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Pause the collector, which spends a third of a large import on looking at cells that are all in use."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _is_correction(key: str) -> bool:
    """Return whether a choice gives a part of a sheet another meaning, rather than answers a question."""
    # A flag's key begins with "--". Among the lasting keys, only that of a question has a "?".
    if key.startswith("--"):
        return key.startswith("--column")
    return "?" not in key
