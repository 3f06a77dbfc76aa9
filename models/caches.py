"""Folders for what is made once on each computer, and can be made again if it is lost."""

import getpass
import os
import tempfile
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path


def cache_named(name: str) -> Path | None:
    """Return a folder of this name in the user's own cache, or None if none can be written to."""
    for find_parent in (_user_cache_folder, _own_temporary_folder):
        with suppress(OSError, KeyError):
            folder = find_parent() / name
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def _user_cache_folder() -> Path:
    return user_cache_path("goalprog", appauthor=False)


def _own_temporary_folder() -> Path:
    user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
    folder = Path(tempfile.gettempdir(), f"goalprog-{user}")
    folder.mkdir(0o700, exist_ok=True)
    # What is in it gets run, so nobody else may have put it there.
    if isinstance(user, int):
        status = folder.lstat()
        others_may_write = status.st_mode & 0o022
        if status.st_uid != user or others_may_write:
            raise PermissionError(folder)
    return folder
