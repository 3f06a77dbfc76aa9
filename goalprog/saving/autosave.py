"""Saving the work of one open page to the store as it changes, and loading it again."""

import json
import secrets
import sqlite3
import threading
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from goalprog.project import Project
from goalprog.saving.database import Database, StoreError
from goalprog.saving.from_document import project_from
from goalprog.saving.stored_plans import stored_answers, stored_frontier, with_plans
from goalprog.saving.stored_studies import document_of_study, study_from
from goalprog.saving.stored_updates import stored_update
from goalprog.saving.to_document import document_of, release_of, settings_of, table_of
from goalprog.saving.work import Work
from models.errors import InputError

NOT_FOUND = "Nothing is saved under that address. It may have been deleted, or saved on another computer."
OVERTAKEN = (
    "This work was changed or deleted in another tab. So that neither overwrites the other, "
    "this tab now saves a copy under a new address."
)

_ID_BYTES = 16
# The studies belong to the whole work, but are stored as a part of the project with this index.
_PROJECT_WITH_STUDIES = 0


class Autosave:
    """The work of one open page, which is saved at every change.

    Work gets an id at its first change, so a look at the examples stores nothing.
    """

    def __init__(self, database: Database, fresh: Work) -> None:
        self._database = database
        # Two runs of one page can overlap.
        self._lock = threading.Lock()
        self.work = fresh
        # The id under which the work is saved, or "" until it is.
        self.id = ""
        # An id that is known to lead nowhere.
        self.gone = ""
        # The revision that this page last loaded or saved, and the work as it was then.
        self._revision = 0
        self._saved: Work | None = None
        # Why the work is not being saved, or "" if it is.
        self.trouble = ""
        # Something that has happened to the work, and that the user should be told.
        self.notice = ""

    def load(self, work_id: str) -> bool:
        """Take up the work that is saved under an id, and return whether that succeeded.

        If it did not, the present work stays and `notice` says why.
        """
        try:
            with self._database.transaction(writes=False) as sql:
                row = sql.execute("SELECT revision, current FROM work WHERE id = ?", [work_id]).fetchone()
                parts_query = "SELECT project, name, json FROM part WHERE work = ?"
                parts = sql.execute(parts_query, [work_id]).fetchall()
            if row is None:
                self.notice = NOT_FOUND
                self.gone = work_id
                return False
            revision, current = row
            self.work = _work_from(parts, current)
        except (StoreError, InputError, ValueError) as error:
            self.notice = f"The work under that address cannot be opened, and was left as it is. {error}"
            return False
        self._note_saved(work_id, revision)
        return True

    def change(self, changing: Callable[[Work], Work]) -> None:
        """Replace the work with what `changing` makes of it, and save that.

        If the store cannot be written, the change holds all the same and `trouble` says why.
        """
        with self._lock:
            self.work = changing(self.work)
            try:
                with self._database.transaction() as sql:
                    work_id, revision = self._save(sql)
            except StoreError as error:
                self.trouble = str(error)
                return
            if self.id and work_id != self.id:
                self.notice = OVERTAKEN
            if self._saved and set(self._saved.names) - set(self.work.names):
                # A plant is gone, and closing clears its text out of the write-ahead log.
                self._database.close()
            self._note_saved(work_id, revision)
            self.trouble = ""

    def keep_plans(self, keeping: Callable[[Work], Work]) -> None:
        """Replace the work with one that differs only in its kept plans, and save those if that is harmless.

        Finding a plan is no change by the user. So it gives unsaved work no id, makes no copy of work that
        another tab has changed, and does not count as a change for that other tab.
        """
        with self._lock:
            before = self.work
            self.work = keeping(before)
            if self.work is before or self._saved is not before:
                return
            with suppress(StoreError):
                with self._database.transaction() as sql:
                    stored = sql.execute("SELECT revision FROM work WHERE id = ?", [self.id]).fetchone()
                    if stored != (self._revision,):
                        return
                    _write_parts(sql, self.id, self.work, self._saved)
                self._saved = self.work

    def delete(self, fresh: Work) -> None:
        """Delete the saved work and go on with `fresh`. Raises StoreError if the work is still there."""
        with self._lock:
            if self.id:
                with self._database.transaction() as sql:
                    sql.execute("DELETE FROM work WHERE id = ?", [self.id])
                # Closing clears the deleted text out of the write-ahead log.
                self._database.close()
            self.work = fresh
            self.gone = self.id
            self.id = ""
            self._saved = None

    def _note_saved(self, work_id: str, revision: int) -> None:
        """Remember that the store has the present work under this id and revision."""
        self.id = work_id
        self._revision = revision
        self._saved = self.work

    def _save(self, sql: sqlite3.Connection) -> tuple[str, int]:
        """Write the work, and return the id and the revision that it now has."""
        next_revision = self._revision + 1
        update = sql.execute(
            "UPDATE work SET revision = ?, current = ?, saved_at = datetime() WHERE id = ? AND revision = ?",
            [next_revision, self.work.current, self.id, self._revision],
        )
        if update.rowcount == 0:
            # The work was never saved, or another tab has changed or deleted it since.
            return self._save_under_new_id(sql)
        _write_parts(sql, self.id, self.work, self._saved)
        return self.id, next_revision

    def _save_under_new_id(self, sql: sqlite3.Connection) -> tuple[str, int]:
        work_id = secrets.token_hex(_ID_BYTES)
        revision = 1
        sql.execute("INSERT INTO work VALUES (?, ?, ?, datetime())", [work_id, revision, self.work.current])
        # A copy lists the same workshop rooms as its original.
        sql.execute(
            "INSERT INTO room_link SELECT :new, id FROM room WHERE work = :old "
            "UNION SELECT :new, room FROM room_link WHERE work = :old",
            {"new": work_id, "old": self.id},
        )
        _write_parts(sql, work_id, self.work, saved=None)
        return work_id, revision


def _write_parts(sql: sqlite3.Connection, work_id: str, work: Work, saved: Work | None) -> None:
    """Write the parts in which `work` differs from `saved`, which is what the store has under that id."""
    saved_projects = saved.projects if saved else ()
    saved_studies = saved.studies if saved else ()
    sql.execute("DELETE FROM part WHERE work = ? AND project >= ?", [work_id, len(work.projects)])
    for index, project in enumerate(work.projects):
        saved_project = saved_projects[index] if index < len(saved_projects) else None
        parts = _changed_parts(project, saved_project)
        if index == _PROJECT_WITH_STUDIES and work.studies is not saved_studies:
            parts["studies"] = [document_of_study(study) for study in work.studies]
        for name, part in parts.items():
            sql.execute("REPLACE INTO part VALUES (?, ?, ?, ?)", [work_id, index, name, json.dumps(part)])


def _changed_parts(project: Project, saved: Project | None) -> dict[str, Any]:
    """Return the parts of a project that have to be written, by name.

    Projects and their pieces are never changed in place, so the same object still has the same content.
    """
    parts: dict[str, Any] = {}
    if project is not saved:
        parts["settings"] = settings_of(project)
    if saved is None or project.draft is not saved.draft:
        parts["shop"] = table_of(project.draft)
    if saved is None or project.imported is not saved.imported:
        parts["imported"] = project.imported and table_of(project.imported)
    if saved is None or project.update is not saved.update:
        parts["update"] = project.update and stored_update(project.update)
    if saved is None or project.released is not saved.released:
        parts["released"] = project.released and release_of(project.released)
    if saved is None or project.scenarios is not saved.scenarios:
        parts["scenarios"] = [document_of(scenario) for scenario in project.scenarios]
        parts["scenario answers"] = [stored_answers(scenario) for scenario in project.scenarios]
    if saved is None or project.kept_answers is not saved.kept_answers:
        parts["answers"] = stored_answers(project)
    if saved is None or project.kept_frontier is not saved.kept_frontier:
        parts["frontier"] = stored_frontier(project)
    return parts


def _work_from(rows: list[tuple[int, str, str]], current: int) -> Work:
    """Return the work that these rows of the table `part` make up."""
    documents: dict[int, dict[str, Any]] = defaultdict(dict)
    for index, name, text in rows:
        if name == "settings":
            documents[index].update(json.loads(text))
        else:
            documents[index][name] = json.loads(text)
    stored_studies = documents[_PROJECT_WITH_STUDIES].pop("studies", ())
    studies = tuple(study_from(document) for document in stored_studies)
    projects = tuple(with_plans(project_from(parts), parts) for _, parts in sorted(documents.items()))
    return Work(projects, current, studies)
