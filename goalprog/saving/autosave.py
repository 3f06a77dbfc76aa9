"""One open page's work, saved as it changes."""

import json
import secrets
import sqlite3
import threading
from collections import defaultdict
from collections.abc import Callable
from typing import Any

from goalprog.saving.database import Database, StoreError
from goalprog.saving.project_file import document_of, project_from, settings_of, table_of
from goalprog.saving.stored_studies import document_of_study, study_from
from goalprog.saving.work import Work
from models.errors import InputError

NOT_FOUND = "Nothing is saved under that address. It may have been deleted, or saved on another computer."
OVERTAKEN = (
    "This work was changed or deleted in another tab. So that neither overwrites the other, "
    "this tab now saves a copy under a new address."
)


class Autosave:
    """Work gets an id at its first change, so a look at the examples stores nothing."""

    def __init__(self, database: Database, fresh: Work) -> None:
        self._database = database
        # Two runs of one page can overlap.
        self._lock = threading.Lock()
        self.work = fresh
        self.id = ""
        # An id that is known to lead nowhere.
        self.gone = ""
        self._revision = 0
        self._saved: Work | None = None
        # Why the work is not being saved.
        self.trouble = ""
        self.notice = ""

    def load(self, work_id: str) -> bool:
        try:
            with self._database.transaction(writes=False) as sql:
                found = sql.execute("SELECT revision, current FROM work WHERE id = ?", [work_id]).fetchone()
                parts = sql.execute(
                    "SELECT project, name, json FROM part WHERE work = ?", [work_id]
                ).fetchall()
            if not found:
                self.notice, self.gone = NOT_FOUND, work_id
                return False
            documents: dict[int, dict[str, Any]] = defaultdict(dict)
            for project, name, text in parts:
                documents[project] |= json.loads(text) if name == "settings" else {name: json.loads(text)}
            studies = tuple(map(study_from, documents[0].pop("studies", ())))
            projects = tuple(project_from(documents[p]) for p in sorted(documents))
            self.work = self._saved = Work(projects, found[1], studies)
        except (StoreError, InputError, ValueError) as error:
            self.notice = f"The work under that address cannot be opened, and was left as it is. {error}"
            return False
        self.id, self._revision = work_id, found[0]
        return True

    def change(self, changing: Callable[[Work], Work]) -> None:
        with self._lock:
            self.work = changing(self.work)
            try:
                with self._database.transaction() as sql:
                    work_id, revision = self._write(sql)
            except StoreError as error:
                self.trouble = str(error)
                return
            if self.id and work_id != self.id:
                self.notice = OVERTAKEN
            self.id, self._revision, self._saved, self.trouble = work_id, revision, self.work, ""

    def delete(self, fresh: Work) -> None:
        """Raises StoreError if the saved work is still there."""
        with self._lock:
            if self.id:
                with self._database.transaction() as sql:
                    sql.execute("DELETE FROM work WHERE id = ?", [self.id])
                self._database.close()
            self.work, self.gone, self.id, self._saved = fresh, self.id, "", None

    def _write(self, sql: sqlite3.Connection) -> tuple[str, int]:
        work, work_id, revision = self.work, self.id, self._revision + 1
        saved = self._saved.projects if self._saved else ()
        is_latest = sql.execute(
            "UPDATE work SET revision = ?, current = ?, saved_at = datetime() WHERE id = ? AND revision = ?",
            [revision, work.current, work_id, self._revision],
        ).rowcount
        if not is_latest:
            work_id, revision, saved = secrets.token_hex(16), 1, ()
            sql.execute("INSERT INTO work VALUES (?, ?, ?, datetime())", [work_id, revision, work.current])
            sql.execute(
                "INSERT INTO room_link SELECT :new, id FROM room WHERE work = :old "
                "UNION SELECT :new, room FROM room_link WHERE work = :old",
                {"new": work_id, "old": self.id},
            )
        sql.execute("DELETE FROM part WHERE work = ? AND project >= ?", [work_id, len(work.projects)])
        for index, project in enumerate(work.projects):
            old = saved[index] if index < len(saved) else None
            parts: dict[str, Any] = {} if old is project else {"settings": settings_of(project)}
            if not old or old.draft is not project.draft:
                parts["shop"] = table_of(project.draft)
            if not old or old.scenarios is not project.scenarios:
                parts["scenarios"] = [*map(document_of, project.scenarios)]
            if not index and work.studies is not (self._saved.studies if self._saved and saved else ()):
                parts["studies"] = [*map(document_of_study, work.studies)]
            for name, part in parts.items():
                sql.execute("REPLACE INTO part VALUES (?, ?, ?, ?)", [work_id, index, name, json.dumps(part)])
        return work_id, revision
