"""The SQLite file. Its format version is SQLite's user_version."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import platformdirs

from models.errors import GoalprogError

VERSION = 3
FILE_NAME = "goalprog.sqlite"
TABLES = (
    """CREATE TABLE work (
        id TEXT PRIMARY KEY, revision INTEGER NOT NULL, current INTEGER NOT NULL, saved_at TEXT NOT NULL)""",
    # The table of a shop is large and seldom changes, so it is not in the row that a slider rewrites.
    """CREATE TABLE part (
        work TEXT NOT NULL REFERENCES work ON DELETE CASCADE, project INTEGER NOT NULL,
        name TEXT NOT NULL, json TEXT NOT NULL, PRIMARY KEY (work, project, name))""",
    # `revision` counts all that the facilitator sees change, `stage` only what participants do.
    """CREATE TABLE room (
        id INTEGER PRIMARY KEY, work TEXT NOT NULL REFERENCES work ON DELETE CASCADE, name TEXT NOT NULL,
        join_key TEXT NOT NULL UNIQUE, host_key TEXT NOT NULL UNIQUE, opened_at TEXT NOT NULL,
        round INTEGER NOT NULL DEFAULT 1, rule TEXT NOT NULL DEFAULT 'minmax',
        is_open INTEGER NOT NULL DEFAULT 1, is_revealed INTEGER NOT NULL DEFAULT 0,
        shows_names INTEGER NOT NULL DEFAULT 1,
        revision INTEGER NOT NULL DEFAULT 0, stage INTEGER NOT NULL DEFAULT 0)""",
    """CREATE TABLE round (
        room INTEGER NOT NULL REFERENCES room ON DELETE CASCADE, number INTEGER NOT NULL,
        project TEXT NOT NULL, shortlist TEXT, decision TEXT, note TEXT NOT NULL DEFAULT '',
        PRIMARY KEY (room, number))""",
    """CREATE TABLE person (
        key TEXT PRIMARY KEY, room INTEGER NOT NULL REFERENCES room ON DELETE CASCADE,
        name TEXT NOT NULL, unsent TEXT)""",
    """CREATE TABLE entry (
        person TEXT NOT NULL REFERENCES person ON DELETE CASCADE, round INTEGER NOT NULL,
        income REAL NOT NULL, makespan REAL NOT NULL, income_weight REAL NOT NULL,
        makespan_weight REAL NOT NULL, plan_income REAL NOT NULL, plan_makespan REAL NOT NULL,
        PRIMARY KEY (person, round))""",
    """CREATE TABLE vote (
        person TEXT NOT NULL REFERENCES person ON DELETE CASCADE, round INTEGER NOT NULL,
        choice INTEGER NOT NULL, PRIMARY KEY (person, round))""",
)

# What each version adds to the tables above. Version 2 has only newer JSON in them.
MIGRATIONS = {
    3: (
        # `news` counts what participants should see, but which leaves a vote as it is.
        "ALTER TABLE room ADD COLUMN news INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE room ADD COLUMN reported_scenarios TEXT NOT NULL DEFAULT '[]'",
        "ALTER TABLE round ADD COLUMN is_closed INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE round ADD COLUMN compromises TEXT NOT NULL DEFAULT '[]'",
        "ALTER TABLE person ADD COLUMN sent_back INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE entry ADD COLUMN plan TEXT",
        "ALTER TABLE entry ADD COLUMN is_left_out INTEGER NOT NULL DEFAULT 0",
        # Other work that leads to a room, such as a copy of the work that opened it.
        """CREATE TABLE room_link (
            work TEXT NOT NULL REFERENCES work ON DELETE CASCADE,
            room INTEGER NOT NULL REFERENCES room ON DELETE CASCADE, PRIMARY KEY (work, room))""",
    ),
}


class StoreError(GoalprogError):
    """The data folder cannot be used. The message says why."""


def data_folder() -> Path:
    return Path(os.environ.get("GOALPROG_DATA") or platformdirs.user_data_dir("goalprog", False)).expanduser()


class Database:
    """One connection for all threads. After a failure the next use opens it again."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        self._lock = threading.RLock()
        self._connection: sqlite3.Connection | None = None

    @contextmanager
    def transaction(self, writes: bool = True) -> Iterator[sqlite3.Connection]:
        with self._lock:
            try:
                if not self.path.exists():
                    # Writes to a deleted file would seem to succeed.
                    self.close()
                self._connection = connection = self._connection or self._open()
                with connection:
                    connection.execute("BEGIN IMMEDIATE" if writes else "BEGIN")
                    yield connection
            except (sqlite3.Error, OSError) as error:
                self.close()
                cause = getattr(error, "strerror", None) or str(error)
                raise StoreError(f"{self.path} cannot be used: {cause.lower()}.") from None

    def close(self) -> None:
        """This also empties the write-ahead log, where deleted text would linger."""
        with self._lock:
            if self._connection:
                self._connection.close()
            self._connection = None

    def _open(self) -> sqlite3.Connection:
        if not self.path.exists():
            self.path.parent.mkdir(0o700, parents=True, exist_ok=True)
            self.path.touch(0o600)
        connection = sqlite3.connect(self.path, timeout=2, isolation_level=None, check_same_thread=False)
        try:
            if _version(connection) > VERSION:
                raise StoreError(f"{self.path} was written by a newer goalprog. Update goalprog to use it.")
            # A commit then survives a killed server without waiting for the disk.
            for setting in (
                "journal_mode = WAL",
                "synchronous = NORMAL",
                "secure_delete = ON",
                "foreign_keys = ON",
            ):
                connection.execute(f"PRAGMA {setting}")
            with connection:
                connection.execute("BEGIN IMMEDIATE")
                if _version(connection) == 0:
                    for statement in TABLES:
                        connection.execute(statement)
                for version in range(_version(connection) + 1, VERSION + 1):
                    for statement in (*MIGRATIONS.get(version, ()), f"PRAGMA user_version = {version}"):
                        connection.execute(statement)
        except BaseException:
            connection.close()
            raise
        return connection


def _version(connection: sqlite3.Connection) -> int:
    return connection.execute("PRAGMA user_version").fetchone()[0]
