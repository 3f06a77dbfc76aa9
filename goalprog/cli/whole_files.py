"""Write files whole or not at all, so that a full disk neither destroys a file nor leaves half of one."""

import errno
import os
import secrets
import stat
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from io import RawIOBase
from pathlib import Path

from models.errors import InputError

_STANDARD_OUTPUT = 1
_STANDARD_ERROR = 2


def write_whole(files: Mapping[str, bytes]) -> None:
    """Write the files, which are given by their paths. Raise InputError if one cannot be written.

    Each is first written under another name. Only when all are complete do they take the old files' places.
    """
    finished: dict[str, Path] = {}
    try:
        for path, content in files.items():
            with naming_faults(path):
                if _can_be_replaced(path):
                    finished[path] = _real(path).with_name(f".goalprog-{secrets.token_hex(8)}.tmp")
                    _write_beside(path, finished[path], content)
        for path, content in files.items():
            if path not in finished:
                with naming_faults(path):
                    _write_in_place(path, content)
        for path, temporary in finished.items():
            with naming_faults(path):
                temporary.replace(_real(path))
    finally:
        for temporary in finished.values():
            with suppress(OSError):
                temporary.unlink()


@contextmanager
def naming_faults(path: str | Path) -> Iterator[None]:
    """Turn the system's refusal inside the block into an InputError that names this path."""
    try:
        yield
    except BrokenPipeError:
        # The reader of a pipe has seen enough, which is no fault.
        raise
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def _real(path: str) -> Path:
    """Return the file that a path leads to. A symbolic link stays, and its target gets the content."""
    return Path(os.path.realpath(path))


def _can_be_replaced(path: str) -> bool:
    """Return whether a new file can take this one's place, with nothing but its content changed."""
    try:
        old = Path(path).stat()
    except FileNotFoundError:
        return True
    if _own_stream(old) or not stat.S_ISREG(old.st_mode):
        return False
    # Renaming would get past the protection of a read-only file.
    if not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    is_owned = not hasattr(os, "geteuid") or old.st_uid == os.geteuid()
    return is_owned and old.st_nlink == 1 and os.access(_real(path).parent, os.W_OK)


def _own_stream(file: os.stat_result) -> int | None:
    """Return the descriptor of standard output or error, if that is this file, as with /dev/stdout."""
    for descriptor in (_STANDARD_OUTPUT, _STANDARD_ERROR):
        with suppress(OSError):
            if os.path.samestat(file, os.fstat(descriptor)):
                return descriptor
    return None


def _write_beside(path: str, temporary: Path, content: bytes) -> None:
    """Write the content to a new file, which gets the group and the permissions of any file at `path`."""
    with temporary.open("xb", buffering=0) as file:
        if Path(path).exists():
            old = Path(path).stat()
            # Some file systems, such as a memory stick's, have neither.
            if sys.platform != "win32":
                with suppress(OSError):
                    os.chown(temporary, -1, old.st_gid)
            with suppress(OSError):
                temporary.chmod(stat.S_IMODE(old.st_mode))
        _write_all(file, content)
        # A network drive may only now report that it is full.
        os.fsync(file.fileno())


def _write_in_place(path: str, content: bytes) -> None:
    """Write to a device or a pipe, or over a file that cannot be replaced."""
    old = Path(path).stat()
    if descriptor := _own_stream(old):
        # Opening it anew would empty a file that the shell is appending to.
        with open(descriptor, "wb", buffering=0, closefd=False) as stream:
            _write_all(stream, content)
    elif stat.S_ISREG(old.st_mode):
        _write_over(path, content)
    else:
        with Path(path).open("wb", buffering=0) as device:
            _write_all(device, content)


def _write_over(path: str, content: bytes) -> None:
    """Write over a file, and put its old content back if that fails. The room for that is never given up."""
    with Path(path).open("r+b", buffering=0) as file:
        old_content = file.readall()
        file.seek(0)
        try:
            _write_all(file, content)
        except BaseException:
            overwritten = file.tell()
            file.seek(0)
            _write_all(file, old_content[:overwritten])
            file.truncate(len(old_content))
            raise
        file.truncate()


def _write_all(file: RawIOBase, content: bytes) -> None:
    """Write all the content. One call to the system may take only a part of it."""
    rest = memoryview(content)
    while rest:
        rest = rest[file.write(rest) :]
