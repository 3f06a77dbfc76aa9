"""Files on their way to becoming a plant, with the choices made about them so far."""

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePath
from typing import NamedTuple

from goalprog.dates.calendar import Calendar
from goalprog.engine.baseline.own_plan import OwnPlan
from goalprog.importing import registry
from goalprog.importing.checks import is_counted, summary_of
from goalprog.importing.description import Range, as_used, ranges_of
from goalprog.importing.documented import chosen_layout, documented_plant
from goalprog.importing.doubts import ask_about_doubts
from goalprog.importing.kept_notes import kept_notes
from goalprog.importing.ledger import Ledger, Question
from goalprog.importing.memory import headings_in, memory_of, to_keep
from goalprog.importing.plant.assembly import assembled
from goalprog.importing.plant.parts import Plant
from goalprog.importing.plant.remarks import remark_on_whole_pieces
from goalprog.importing.plant.units import TIME_UNITS
from goalprog.importing.sources import Source, with_scopes
from goalprog.importing.survey.leftovers import (
    note_left_out,
    without_hidden_cells,
    without_rivals,
    without_struck_rows,
)
from goalprog.importing.survey.retired import without_retired_rows
from goalprog.importing.survey.sorting import surveyed
from goalprog.importing.survey.tables import Table
from goalprog.importing.trial import findings_of, trial_warnings
from goalprog.importing.week.own_plan import holds_own_plan, own_plan_in
from goalprog.importing.week.own_plan_rules import OWN_PLAN, is_called_own, mentions_own_plan
from goalprog.project import Project
from goalprog.reading.layout import Layout
from goalprog.reading.opening import MOST_MB, code_page_note, layouts_of, named_sheet, open_content
from goalprog.reading.sheet import Sheet, few_of
from goalprog.reading.table_set import NamedSheet, TableSet, find_tables, has_working_hours, named_sheets
from goalprog.tables.columns import HOURS
from goalprog.tables.draft import Draft, shortened
from models.errors import InputError

MOST_FILES = 20
WHOLE_PIECES = "?whole"
File = tuple[str, bytes]


class _Outcome(NamedTuple):
    """What one reading of the files comes to."""

    plant: Plant
    ledger: Ledger
    # Empty if the plant is documented or stated, and so does not come from surveyed tables.
    tables: list[Table]
    own_plan: OwnPlan | None


@dataclass(frozen=True, eq=False)
class Intake:
    """Files that have been opened, and the plant that they come to with the choices so far."""

    name: str
    files: Sequence[File]
    sources: Sequence[Source]
    # The sheets that hold a shop table with the documented headings.
    documented: Sequence[Layout]
    # Empty unless it had to be guessed or was chosen.
    code_page: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)
    # The documented tables beside the shop table, such as orders.
    table_set: TableSet = field(default_factory=TableSet)
    # The start, hours and days off that the user has given.
    calendar: Calendar | None = None
    # The keys of the choices that come from an earlier plant, each with the name of what was chosen.
    remembered: Mapping[str, str] = field(default_factory=dict)

    def with_calendar(self, calendar: Calendar | None) -> "Intake":
        """Return the intake with the calendar that its dates and its project are to have."""
        return replace(self, calendar=calendar)

    def choosing(self, choices: Mapping[str, str]) -> "Intake":
        """Return the intake with these choices too. An empty one takes a choice back."""
        return replace(self, choices={**self.choices, **choices})

    def remembering(self, project: Project) -> "Intake":
        """Return the intake with the choices that were made for an earlier plant. Its own go first."""
        memory = memory_of(project)
        names = {
            key: memory.names.get(key, key.lstrip("~?")) for key in memory.choices if key != WHOLE_PIECES
        }
        return replace(self, choices={**memory.choices, **self.choices}, remembered=names)

    def as_before(self, projects: Sequence[Project]) -> "Intake":
        """Return the intake with the choices for the latest of these plants that came from such files."""
        projects = [project for project in projects if project.import_choices]
        if self.documented or not projects:
            return self
        headings = headings_in(self.sources)
        for project in reversed(projects):
            memory = memory_of(project)
            if memory.is_about(headings):
                return self.remembering(project)
            if not memory.headings and set(project.draft.products) & set(self.draft.products):
                return self.remembering(project)
        return self

    def in_code_page(self, code_page: str) -> "Intake":
        """Return the intake with its text files decoded another way."""
        again = take_in_all(self.name, self.files, code_page)
        assert isinstance(again, Intake)
        return replace(
            again,
            code_page=code_page,
            choices=self.choices,
            calendar=self.calendar,
            remembered=self.remembered,
        )

    @property
    def plant(self) -> Plant:
        """The draft with its units, and where its columns came from."""
        return self._outcome.plant

    @property
    def ledger(self) -> Ledger:
        """All that was asked, assumed, left out or found faulty."""
        return self._outcome.ledger

    @cached_property
    def tables(self) -> list[Table]:
        """The tables on the sheets, each with the meanings of its columns."""
        if self._is_as_documented:
            return self._surveyed(Ledger(self.choices))
        return self._outcome.tables

    @cached_property
    def ranges(self) -> list[Range]:
        """How each part of each sheet was read. Later ranges lie on top of earlier ones."""
        ranges = (found for table in self.tables for found in ranges_of(table))
        return list(self.plant.ranges) or as_used(ranges, self.ledger.left_out)

    @property
    def draft(self) -> Draft:
        """The plant's tables, faults included."""
        return self.plant.draft

    @property
    def summary(self) -> str:
        """The plant's size and the formula of its income."""
        return summary_of(self.draft, self.plant.formula)

    @property
    def is_counted(self) -> bool:
        """Whether the products seem to come in whole pieces."""
        return is_counted(self.draft)

    @property
    def is_whole(self) -> bool:
        """Whether only whole pieces are to be made, as the user or a remark in the files says."""
        is_wanted = bool(self._remark_on_whole_pieces)
        if self.choices.get(WHOLE_PIECES):
            is_wanted = self.choices[WHOLE_PIECES] == "yes"
        return is_wanted and self.is_counted

    @property
    def project(self) -> Project:
        """The plant as a project, which keeps the choices that were followed."""
        kept = {}
        if not self.documented:
            kept = dict(self.ledger.kept)
            if WHOLE_PIECES in self.choices:
                kept[WHOLE_PIECES] = self.choices[WHOLE_PIECES]
        shop_type = self.draft.default_shop_type
        if self.draft.has_routes:
            shop_type = "job"
        choices = to_keep(kept, self.ledger, self.sources)
        project = Project(self.name, self.draft, self.plant.units, shop_type, self.is_whole)
        return replace(
            project,
            import_choices=choices,
            own_plan=self._outcome.own_plan,
            import_notes=kept_notes(self.ledger, self.assumptions),
        )

    @property
    def open_questions(self) -> list[Question]:
        """The questions that wait for an answer, the most far-reaching first."""
        waiting = (question for question in self.ledger.questions.values() if question.answer is None)
        return sorted(waiting, key=lambda question: question.reach)

    @property
    def lapsed_choices(self) -> list[str]:
        """A sentence for each remembered choice that these files have no place for."""
        return [
            f"The earlier choice '{self.choices[key]}' for '{name}' no longer applies."
            for key, name in self.remembered.items()
            if self.choices[key] and key not in self.ledger.heeded and key not in self.ledger.kept
        ]

    @property
    def assumptions(self) -> list[str]:
        """What was guessed."""
        assumptions = list(self.ledger.guesses)
        if self.code_page:
            assumptions.insert(0, code_page_note(self.code_page))
        if self.is_whole and WHOLE_PIECES not in self.choices:
            remark = shortened(self._remark_on_whole_pieces)
            assumptions.append(f"Only whole pieces are made, since the file says '{remark}'.")
        return assumptions

    @property
    def notes(self) -> list[str]:
        """All that was found doubtful, confirmed, guessed or left out."""
        left_out = (f"Left out: {line}" for line in self.ledger.left_out)
        return list(
            dict.fromkeys([*self.ledger.warnings, *self.ledger.confirmations, *self.assumptions, *left_out])
        )

    @property
    def is_clear(self) -> bool:
        """Whether nothing needs the user's eye."""
        return len(self.documented) == 1 and not (
            self.open_questions or self.ledger.faults or self.ledger.obstacles
        )

    @property
    def has_further_tables(self) -> bool:
        """Whether the files are a set of documented tables. Those are read as they are, without guesses."""
        return bool(self.documented and self.table_set.further)

    @cached_property
    def _remark_on_whole_pieces(self) -> str:
        if self.documented:
            return ""
        return remark_on_whole_pieces(self.sources)

    @property
    def _is_as_documented(self) -> bool:
        if self.has_further_tables:
            return True
        return bool(self.documented) and not any(
            option and _is_correction(key) for key, option in self.choices.items()
        )

    @cached_property
    def _outcome(self) -> _Outcome:
        with _without_garbage_collection():
            return self._read()

    def _read(self) -> _Outcome:
        ledger = Ledger(self.choices)
        if hidden := [name for source in self.sources for name in source.sheet.hidden_sheets]:
            names = few_of([f"'{shortened(name)}'" for name in dict.fromkeys(hidden)])
            ledger.left_out.append(f"Hidden sheets: {names}. Unhide one in the workbook to have it read.")
        if self._is_as_documented:
            plant = documented_plant(self.documented, self.table_set, self.sources, ledger)
            if self.calendar:
                plant = replace(plant, units=replace(plant.units, calendar=self.calendar))
            return self._with_own_plan_beside(plant, ledger)
        for stated_plant in registry.STATED_PLANTS:
            if stated := stated_plant(self.sources, ledger):
                plant = self._on_calendar(stated, ledger)
                self._check(plant, ledger, [])
                return self._with_own_plan_beside(plant, ledger)
        tables = self._surveyed(ledger)
        note_left_out(tables, ledger)
        plant = assembled(tables, ledger, self.calendar, self.sources)
        self._check(plant, ledger, tables)
        return _Outcome(plant, ledger, tables, own_plan_in(tables, plant.draft, ledger))

    def _with_own_plan_beside(self, plant: Plant, ledger: Ledger) -> _Outcome:
        """Return the outcome for a documented or stated plant, with any plan that is called the user's."""
        if ledger.obstacles or not any(map(mentions_own_plan, self.sources)):
            return _Outcome(plant, ledger, [], None)
        tables = [
            table
            for table in self._surveyed(Ledger(self.choices), is_all_wanted=True)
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
        return _Outcome(plant, ledger, [], own_plan)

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
        # A cell that could not be read has been named by its place in the file already.
        are_named = bool(ledger.faults)
        ledger.faults = list(dict.fromkeys(ledger.faults))
        for fault in plant.draft.faults:
            if not ledger.obstacles and not (
                are_named and isinstance(plant.draft[fault.key][fault.row], str)
            ):
                ledger.faults.append(plant.draft.describe(fault))
        findings = findings_of(plant.draft, plant.units)
        ledger.warnings += trial_warnings(findings, plant.origins)
        if tables:
            ask_about_doubts(plant, findings, tables, ledger)
        for check in registry.CHECKS:
            check(plant, self.sources, tables, ledger)

    def _surveyed(self, ledger: Ledger, is_all_wanted: bool = False) -> list[Table]:
        unwanted = []
        if self.documented and not is_all_wanted:
            wanted = chosen_layout(self.documented, ledger).sheet.name
            unwanted = [source.name for source in self.sources if source.sheet.name != wanted]
        blocks = [block for source in self.sources for block in source.blocks(ledger)]
        if any(source.sheet.read_whole for source in self.sources):
            # A long sheet is read to its end only if it is of use.
            glance = surveyed(blocks, Ledger(self.choices), unwanted)
            used = {table.source for table in glance if table.kind != "skip"}
            blocks = [
                block for source in self.sources for block in source.blocks(ledger, source.name in used)
            ]
        tables = without_rivals(surveyed(blocks, ledger, unwanted), ledger)
        tables = without_struck_rows(without_hidden_cells(tables, ledger), ledger)
        return without_retired_rows(tables, ledger)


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
    if key.startswith("--"):
        return key.startswith("--column")
    return "?" not in key


def take_in(name: str, content: bytes, encoding: str | None = None) -> Project | Intake:
    """Return the project that a project file holds, or the intake of any other file."""
    return take_in_all(name, [(name, content)], encoding)


def take_in_all(
    name: str, files: Sequence[File], encoding: str | None = None, sheet: str | None = None
) -> Project | Intake:
    """Return the intake of several files, of which only one `sheet` is read if that is given."""
    is_alone = len(files) == 1
    size = sum(len(content) for _, content in files)
    if len(files) > MOST_FILES or (not is_alone and size > 2 * MOST_MB * 2**20):
        raise InputError(f"goalprog takes at most {MOST_FILES} files and {2 * MOST_MB} MB at a time.")
    sources, code_page = [], ""
    named: list[NamedSheet] = []
    for file, content in files:
        opened, guessed = _opened(file, content, encoding, is_alone)
        if isinstance(opened, Project):
            return opened
        code_page = code_page or guessed
        named += named_sheets(file, opened, is_alone=is_alone)
        wanted = opened
        if sheet is not None and opened[0].name:
            wanted = [named_sheet(opened, sheet)]
        sources += [_source(file, own, is_alone, has_other_sheets=len(opened) > 1) for own in wanted]

    table_set = find_tables(named)
    candidates = [source.sheet for source in sources]
    if _is_set_of_tables(table_set, is_one_file=is_alone):
        candidates = [
            own for own in table_set.shop_sheets if sheet is None or own in candidates
        ] or candidates
    elif not is_alone:
        candidates = []
    documented = [layout for layout in layouts_of(candidates, table_set.needs_times) if layout.is_documented]
    return Intake(name, files, with_scopes(sources), documented, code_page, table_set=table_set)


def _opened(
    file: str, content: bytes, encoding: str | None, is_alone: bool
) -> tuple[Project | Sequence[Sheet], str]:
    """Return what a file holds, and its code page if that was guessed."""
    if is_alone:
        return open_content(content, encoding)
    try:
        opened, code_page = open_content(content, encoding)
    except InputError as error:
        raise InputError(f"{shortened(file)}: {error}") from None
    if isinstance(opened, Project):
        raise InputError(f"{shortened(file)}: This is a whole project. Open it by itself.")
    return opened, code_page


def _source(file: str, sheet: Sheet, is_alone: bool, has_other_sheets: bool) -> Source:
    title, name = sheet.name, ""
    if not is_alone:
        title, name = sheet.name or PurePath(file).stem, shortened(file)
    if has_other_sheets and is_alone:
        name = f"Sheet '{shortened(sheet.name)}'"
    elif has_other_sheets:
        name += f", sheet '{shortened(sheet.name)}'"
    return Source(title, name, sheet, file=file * (not is_alone))


def _is_set_of_tables(table_set: TableSet, is_one_file: bool) -> bool:
    """Return whether the files may be a plant's documented tables, if their shop table is documented too.

    A list of machines among several files may hold shifts or efficiencies, which only the import reads.
    """
    if not table_set.further or not table_set.other_sheets:
        return False
    if is_one_file or set(table_set.further) != {"machines"}:
        return True
    machines = table_set.further["machines"]
    if len(table_set.other_sheets) > 1:
        return False
    return has_working_hours(machines) or not machines.columns("skip", HOURS.kind)
