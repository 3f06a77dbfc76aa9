"""Files on their way to becoming a plant, with the choices made about them so far."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from goalprog.dates.calendar import Calendar
from goalprog.importing.description import Range, as_used, ranges_of
from goalprog.importing.kept_notes import kept_notes
from goalprog.importing.ledger import Ledger, Question
from goalprog.importing.memory import headings_in, memory_of, to_keep
from goalprog.importing.opening import File, open_files
from goalprog.importing.plant.parts import Plant
from goalprog.importing.plant.picks import DISMISSED, for_other_files
from goalprog.importing.plant.remarks import remark_on_whole_pieces
from goalprog.importing.reader import Outcome, Reader
from goalprog.importing.sources import Source
from goalprog.importing.summary import is_counted, summary_of
from goalprog.importing.survey.tables import Table
from goalprog.project import Project
from goalprog.reading.layout import Layout
from goalprog.reading.opening import code_page_note
from goalprog.reading.table_set import TableSet
from goalprog.tables.draft import Draft, shortened

WHOLE_PIECES = "?whole"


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
        choices = for_other_files(memory.choices)
        names = {
            key: memory.names.get(key, key.lstrip("~?"))
            for key in choices
            if key != WHOLE_PIECES and not key.startswith(DISMISSED)
        }
        return replace(self, choices={**choices, **self.choices}, remembered=names)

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
        if self._reader.is_as_documented:
            return self._reader.survey(Ledger(self.choices))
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
        return remark_on_whole_pieces(self.sources, self.draft.names("resources"))

    @cached_property
    def _reader(self) -> Reader:
        return Reader(self.sources, self.documented, self.table_set, self.choices, self.calendar)

    @cached_property
    def _outcome(self) -> Outcome:
        return self._reader.outcome()


def take_in(name: str, content: bytes, encoding: str | None = None) -> Project | Intake:
    """Return the project that a project file holds, or the intake of any other file."""
    return take_in_all(name, [(name, content)], encoding)


def take_in_all(
    name: str, files: Sequence[File], encoding: str | None = None, sheet: str | None = None
) -> Project | Intake:
    """Return the intake of several files, of which only one `sheet` is read if that is given."""
    opened = open_files(files, encoding, sheet)
    if isinstance(opened, Project):
        return opened
    return Intake(
        name, files, opened.sources, opened.documented, opened.code_page, table_set=opened.table_set
    )
