"""Files on their way to becoming a plant, with the choices made about them so far."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePath

from goalprog.dates.calendar import Calendar
from goalprog.importing import registry
from goalprog.importing.checks import is_counted, summary_of
from goalprog.importing.description import Range, ranges_of
from goalprog.importing.ledger import Ledger, Question
from goalprog.importing.plant.assembly import assembled
from goalprog.importing.plant.cells import MARKS
from goalprog.importing.plant.parts import Plant
from goalprog.importing.plant.units import TIME_UNITS
from goalprog.importing.sources import Source, with_scopes
from goalprog.importing.survey.leftovers import note_left_out, without_hidden_cells, without_rivals
from goalprog.importing.survey.sorting import surveyed
from goalprog.importing.survey.tables import Table
from goalprog.importing.trial import trial_warnings
from goalprog.project import Project
from goalprog.reading.further_layouts import FURTHER_TABLES
from goalprog.reading.hidden import HIDDEN, hidden_notes, without_hidden
from goalprog.reading.layout import Layout
from goalprog.reading.opening import MOST_MB, code_page_note, in_full, layouts_of, named_sheet, open_content
from goalprog.reading.plant import read_tables
from goalprog.reading.sheet import few_of
from goalprog.reading.table_set import NamedSheet, TableSet, find_tables, has_working_hours, named_sheets
from goalprog.tables.columns import FURTHER_GROUPS, HOURS
from goalprog.tables.draft import Draft, shortened
from models.errors import InputError, listed

MOST_FILES = 20
WHOLE_PIECES, LAYOUT = "?whole", "?layout"
File = tuple[str, bytes]


@dataclass(frozen=True, eq=False)
class Intake:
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

    def with_calendar(self, calendar: Calendar | None) -> "Intake":
        """Return the intake with the calendar that its dates and its project are to have."""
        return replace(self, calendar=calendar)

    def remembering(self, project: Project) -> "Intake":
        """Return the intake with the choices that were made for an earlier plant. Its own go first."""
        remembered = {key: option for key, option in project.import_choices if key != LAYOUT}
        return replace(self, choices={**remembered, **self.choices})

    @property
    def lapsed_choices(self) -> list[str]:
        """A sentence for each remembered choice that these files have no place for."""
        lapsed = [key for key in self.choices if key not in self.ledger.heeded and key.startswith("table ")]
        return [f"The earlier choice '{self.choices[key]}' for {key} no longer applies." for key in lapsed]

    @property
    def plant(self) -> Plant:
        """The draft with its units, and where its columns came from."""
        return self._outcome[0]

    @cached_property
    def ranges(self) -> list[Range]:
        """How each part of each sheet was read. Later ranges lie on top of earlier ones."""
        return list(self.plant.ranges) or [found for table in self.tables for found in ranges_of(table)]

    def choosing(self, choices: Mapping[str, str]) -> "Intake":
        return replace(self, choices={**self.choices, **choices})

    @cached_property
    def layout(self) -> str:
        """The same for next week's files."""
        tables = surveyed([block for it in self.sources for block in it.blocks(Ledger({}))], Ledger({}))
        return " ".join(sorted({it.key for table in tables for it in table.columns}))

    def as_before(self, projects: Sequence[Project]) -> "Intake":
        """With the choices that were made for the latest of these plants that came in this layout."""
        earlier = (
            dict(it.import_choices) for it in reversed(projects) if it.import_choices and not self.documented
        )
        return self.choosing(next((it for it in earlier if it.get(LAYOUT) == self.layout), {}))

    def in_code_page(self, code_page: str) -> "Intake":
        again = take_in_all(self.name, self.files, code_page)
        assert isinstance(again, Intake)
        return replace(again, code_page=code_page, choices=self.choices, calendar=self.calendar)

    @property
    def ledger(self) -> Ledger:
        return self._outcome[1]

    @property
    def draft(self) -> Draft:
        return self._outcome[0].draft

    @property
    def summary(self) -> str:
        return summary_of(self.draft, self._outcome[0].formula)

    @property
    def is_counted(self) -> bool:
        return is_counted(self.draft)

    @property
    def project(self) -> Project:
        draft, is_whole = self.draft, self.choices.get(WHOLE_PIECES) == "yes" and self.is_counted
        heeded = self.ledger.heeded | {WHOLE_PIECES}
        kept = {key: it for key, it in self.choices.items() if key in heeded and not key.startswith("--")}
        return Project(
            self.name,
            draft,
            self._outcome[0].units,
            "job" if draft.has_routes else draft.default_shop_type,
            is_whole,
            import_choices=(*kept.items(), (LAYOUT, self.layout)) if kept and not self.documented else (),
        )

    @property
    def open_questions(self) -> list[Question]:
        return sorted(
            (it for it in self.ledger.questions.values() if it.answer is None), key=lambda it: it.reach
        )

    @property
    def assumptions(self) -> list[str]:
        return ([code_page_note(self.code_page)] if self.code_page else []) + self.ledger.guesses

    @property
    def notes(self) -> list[str]:
        """All that was found doubtful, guessed or left out."""
        left_out = (f"Left out: {it}" for it in self.ledger.left_out)
        return [
            *dict.fromkeys([*self.ledger.warnings, *self.ledger.confirmations, *self.assumptions, *left_out])
        ]

    @property
    def is_clear(self) -> bool:
        """Whether nothing needs the user's eye."""
        return len(self.documented) == 1 and not (
            self.open_questions or self.ledger.faults or self.ledger.obstacles
        )

    @cached_property
    def tables(self) -> list[Table]:
        return self._surveyed(Ledger(self.choices)) if self._is_as_documented else self._outcome[2]

    @property
    def has_further_tables(self) -> bool:
        """Whether the files are a set of documented tables. Those are read as they are, without guesses."""
        return bool(self.documented and self.table_set.further)

    @property
    def _is_as_documented(self) -> bool:
        if self.has_further_tables:
            return True
        return bool(self.documented) and all(
            "?" in key or (key.startswith("--") and not key.startswith("--column")) for key in self.choices
        )

    @cached_property
    def _outcome(self) -> tuple[Plant, Ledger, list[Table]]:
        ledger = Ledger(self.choices)
        if hidden := [name for it in self.sources for name in it.sheet.hidden_sheets]:
            names = few_of([f"'{shortened(it)}'" for it in dict.fromkeys(hidden)])
            ledger.left_out.append(f"Hidden sheets: {names}. Unhide one in the workbook to have it read.")
        if self._is_as_documented:
            plant = self._read_as_documented(ledger)
            if self.calendar:
                plant = replace(plant, units=replace(plant.units, calendar=self.calendar))
            return plant, ledger, []
        for stated_plant in registry.STATED_PLANTS:
            if stated := stated_plant(self.sources, ledger):
                return self._checked(self._on_calendar(stated, ledger), ledger, [])
        tables = self._surveyed(ledger)
        note_left_out(tables, ledger)
        ledger.warnings += [
            f"{layout.title} is read only in part, since the products do not have the documented headings. "
            "With those, the plan would follow all that it says."
            for group, layout in self.table_set.further.items()
            if group in FURTHER_GROUPS or has_working_hours(layout)
        ]
        return self._checked(assembled(tables, ledger, self.calendar, self.sources), ledger, tables)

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

    def _checked(
        self, plant: Plant, ledger: Ledger, tables: list[Table]
    ) -> tuple[Plant, Ledger, list[Table]]:
        # A cell that could not be read has been named by its place in the file.
        placed = bool(ledger.faults)
        ledger.faults = [*dict.fromkeys(ledger.faults)] + [
            plant.draft.describe(it)
            for it in plant.draft.faults
            if not (placed and isinstance(plant.draft[it.key][it.row], str)) and not ledger.obstacles
        ]
        ledger.warnings += trial_warnings(plant.draft, plant.units, plant.origins)
        for check in registry.CHECKS:
            check(plant, self.sources, tables, ledger)
        return plant, ledger, tables

    def _chosen_layout(self, ledger: Ledger) -> Layout:
        layouts = {it.sheet.name: it for it in self.documented}
        if len(layouts) == 1:
            return self.documented[0]
        text = "Several sheets hold a shop table. Which one is the plant?"
        return layouts[ledger.ask("", "sheet", text, {it: it for it in layouts})]

    def _surveyed(self, ledger: Ledger) -> list[Table]:
        wanted = self._chosen_layout(ledger).sheet.name if self.documented else None
        unwanted = [it.name for it in self.sources if wanted not in (None, it.sheet.name)]
        found = [block for it in self.sources for block in it.blocks(ledger)]
        if any(it.sheet.read_whole for it in self.sources):
            # A long sheet is read to its end only if it is of use.
            used = {it.source for it in surveyed(found, Ledger(self.choices), unwanted) if it.kind != "skip"}
            found = [block for it in self.sources for block in it.blocks(ledger, it.name in used)]
        return without_hidden_cells(without_rivals(surveyed(found, ledger, unwanted), ledger), ledger)

    def _unread(self, shop: Layout) -> list[str]:
        """Return a line for each sheet or file that is neither the shop table nor a further table."""
        if not self.table_set.further:
            others = (it for it in self.sources if it.sheet.name != shop.sheet.name)
            return [f"{it.name}: the shop table is on another sheet." for it in others]
        return [
            f"{named.title}: a plant's tables are {listed(['products', *FURTHER_TABLES])}."
            for named in self.table_set.other_sheets
            if named.title != shop.title and named.table in ("", "products")
        ]

    def _read_as_documented(self, ledger: Ledger) -> Plant:
        """Just as the other commands read it."""
        layout = in_full(self.table_set.titled(self._chosen_layout(ledger)))
        if (visible := without_hidden(layout)) and ledger.ask(
            "", "hidden", hidden_notes(layout)[0], HIDDEN, "read"
        ) != "read":
            layout = visible
        answers = {"decimal": MARKS, "time_unit": TIME_UNITS}
        given = {
            name: ledger.chosen(f"?{name.replace('_', '')}", name, [*options])
            for name, options in answers.items()
        }
        reading = read_tables(layout, self.table_set)
        for name, doubt in reading.questions.items():
            ledger.ask("", name.replace("_", " "), f"{doubt} Which is it?", answers[name])
        reading = read_tables(layout, self.table_set, **given) if any(given.values()) else reading  # type: ignore[arg-type]
        ledger.obstacles += [*self.table_set.faults, *reading.file_faults]
        ledger.faults = [fault for fault in reading.faults if fault not in ledger.obstacles]
        ledger.guesses = reading.notes
        if self.documented[1:] or not _is_own_workbook(self.sources):
            ledger.left_out += self._unread(layout)
        costs = [key.kind for key in reading.draft.keys("products") if key.kind in ("cost", "setup cost")]
        return Plant(
            reading.draft,
            reading.units,
            " \u2212 ".join([reading.draft.income_key.kind, *costs]) if costs else "",
        )


def _is_own_workbook(sources: Sequence[Source]) -> bool:
    """The results workbook's other sheets follow from its inputs."""
    return {"Answer", "Plan", "Schedule"} <= {it.sheet.name for it in sources}


def take_in(name: str, content: bytes, encoding: str | None = None) -> Project | Intake:
    return take_in_all(name, [(name, content)], encoding)


def take_in_all(
    name: str, files: Sequence[File], encoding: str | None = None, sheet: str | None = None
) -> Project | Intake:
    if len(files) > MOST_FILES or (
        files[1:] and sum(len(content) for _, content in files) > 2 * MOST_MB * 2**20
    ):
        raise InputError(f"goalprog takes at most {MOST_FILES} files and {2 * MOST_MB} MB at a time.")
    sources, code_page = [], ""
    named: list[NamedSheet] = []
    for file, content in files:
        try:
            opened, guessed = open_content(content, encoding)
            if isinstance(opened, Project) and files[1:]:
                raise InputError("This is a whole project. Open it by itself.")
        except InputError as error:
            raise InputError(f"{shortened(file)}: {error}" if files[1:] else str(error)) from None
        if isinstance(opened, Project):
            return opened
        code_page = code_page or guessed
        named += named_sheets(file, opened, is_alone=not files[1:])
        for it in opened if sheet is None or not opened[0].name else [named_sheet(opened, sheet)]:
            if files[1:]:
                where = f"{shortened(file)}, sheet '{shortened(it.name)}'" if opened[1:] else shortened(file)
                sources.append(Source(it.name or PurePath(file).stem, where, it, file=file))
            else:
                sources.append(Source(it.name, f"Sheet '{shortened(it.name)}'" if opened[1:] else "", it))
    table_set = find_tables(named)
    candidates = [it.sheet for it in sources]
    if _is_set_of_tables(table_set, is_one_file=not files[1:]):
        candidates = [it for it in table_set.shop_sheets if sheet is None or it in candidates] or candidates
    elif files[1:]:
        candidates = []
    layouts = layouts_of(candidates, table_set.needs_times)
    documented = [it for it in layouts if it.is_documented]
    return Intake(name, files, with_scopes(sources), documented, code_page, table_set=table_set)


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
