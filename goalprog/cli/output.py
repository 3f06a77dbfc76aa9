"""Writing the file that --output names."""

import sys
from collections.abc import Iterable
from pathlib import Path

from models.errors import InputError


def check_output(path: str | None, inputs: Iterable[str | None]) -> None:
    if path and Path(path).resolve() in [Path(it).resolve() for it in inputs if it]:
        raise InputError(f"--output {path} would overwrite an input. Choose another name.")


def write_output(path: str, content: bytes) -> None:
    try:
        Path(path).write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    print(f"Wrote {path}.", file=sys.stderr)
