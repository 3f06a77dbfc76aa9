"""Set up standard output and standard error, so that a write to them either works or raises an error."""

import io
import os
import sys


def prepare_streams() -> None:
    """Make both streams fit for any name, and make sure that no part of a result is lost in silence."""
    if sys.stdout is None:
        # It was closed. A descriptor that is only open for reading refuses the first write.
        sys.stdout = os.fdopen(os.open(os.devnull, os.O_RDONLY), "w")
    if sys.stderr is None:
        sys.stderr = os.fdopen(os.open(os.devnull, os.O_WRONLY), "w")
    original = sys.__stdout__
    if original and original is sys.stdout and isinstance(original.buffer, io.FileIO):
        # With PYTHONUNBUFFERED, Python does not notice when the disk takes only a part of a write.
        sys.stdout = os.fdopen(original.fileno(), "w", 1, original.encoding, closefd=False)
    _set_encodings()


def drop_unwritable_output() -> None:
    """Discard what a full or broken stream still holds. Python would complain about it as it exits."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _set_encodings() -> None:
    """Give pipes and files UTF-8, because a Windows code page cannot spell every name.

    A terminal keeps its own encoding, and shows a replacement for each character that it lacks.
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="replace")
