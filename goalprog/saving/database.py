"""The SQLite file of the store: where it lies, how it is opened, and transactions on it."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import platformdirs

from goalprog.saving import schema
from models.errors import GoalprogError

FILE_NAME = "goalprog.sqlite"

# The store holds the keys to everyone's work, so only its owner may read it.
_FOLDER_MODE = 0o700
_FILE_MODE = 0o600
_SECONDS_TO_WAIT_FOR_LOCK = 2
_PRAGMAS = (
    # With these two, a commit survives a killed server without waiting for the disk.
    "journal_mode = WAL",
    "synchronous = NORMAL",
    # Deleted work is overwritten, and takes its parts and rooms with it.
    "secure_delete = ON",
    "foreign_keys = ON",
)


class StoreError(GoalprogError):
    """The data folder cannot be used. The message says why."""


def data_folder() -> Path:
    """Return the folder that GOALPROG_DATA names, or else the system's usual one for a user's data."""
    folder = os.environ.get("GOALPROG_DATA") or platformdirs.user_data_dir("goalprog", appauthor=False)
    return Path(folder).expanduser()


class Database:
    """The store in one folder, with one connection that all threads share.

    The file is opened at the first use. After a failure, the next use opens it again.
    """

    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        self._lock = threading.RLock()
        self._connection: sqlite3.Connection | None = None
        # Whether the write-ahead log may still hold text that has been deleted.
        self._is_log_due = False

    @contextmanager
    def transaction(self, writes: bool = True) -> Iterator[sqlite3.Connection]:
        """Yield the connection inside a transaction, which is committed unless the block raises.

        Any failure of SQLite or of the file system is raised as StoreError.
        """
        with self._lock:
            try:
                connection = self._connected()
                with connection:
                    connection.execute("BEGIN IMMEDIATE" if writes else "BEGIN")
                    yield connection
                if writes and self._is_log_due:
                    self._empty_log()
            except (sqlite3.Error, OSError) as error:
                self._disconnect()
                cause = getattr(error, "strerror", None) or str(error)
                raise StoreError(f"{self.path} cannot be used: {cause.lower()}.") from None

    def close(self) -> None:
        """Close the connection until its next use.

        This also empties the write-ahead log, where deleted text would linger.
        """
        with self._lock:
            self._empty_log()
            self._disconnect()

    def _empty_log(self) -> None:
        """Empty the write-ahead log, or else note that the next write has to.

        SQLite does so by itself only when the last connection closes, and another server may have one open.
        """
        if self._connection is None:
            return
        self._is_log_due = True
        with suppress(sqlite3.Error):
            is_in_use, *_ = self._connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
            self._is_log_due = bool(is_in_use)

    def _disconnect(self) -> None:
        if self._connection:
            self._connection.close()
        self._connection = None

    def _connected(self) -> sqlite3.Connection:
        if not self.path.exists():
            # Writes to a deleted file would seem to succeed.
            self._disconnect()
        if self._connection is None:
            self._connection = self._open()
        return self._connection

    def _open(self) -> sqlite3.Connection:
        """Return a new connection, after creating the file or bringing it up to date."""
        if not self.path.exists():
            self.path.parent.mkdir(_FOLDER_MODE, parents=True, exist_ok=True)
            self.path.touch(_FILE_MODE)
        connection = sqlite3.connect(
            self.path, timeout=_SECONDS_TO_WAIT_FOR_LOCK, isolation_level=None, check_same_thread=False
        )
        try:
            # This comes before anything is written, so that a newer file is left untouched.
            if schema.version_of(connection) > schema.VERSION:
                raise StoreError(f"{self.path} was written by a newer goalprog. Update goalprog to use it.")
            for pragma in _PRAGMAS:
                connection.execute(f"PRAGMA {pragma}")
            schema.upgrade(connection)
        except BaseException:
            connection.close()
            raise
        return connection
