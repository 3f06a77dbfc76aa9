"""Write a command's notes to standard error, and its result to the file that --output names."""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from goalprog.reading.table_set import table_named
from models.errors import InputError, listing


def print_notes(notes: Sequence[str]) -> None:
    """Print any notes to standard error, which keeps them out of a result that is piped."""
    if notes:
        print(listing(list(notes)), file=sys.stderr)


def check_output(path: str | None, inputs: Iterable[str | None]) -> None:
    """Raise InputError if writing to `path` would overwrite an input. None stands for a file not given."""
    if not path:
        return
    input_paths = [Path(input_path).resolve() for input_path in inputs if input_path]
    output = Path(path).resolve()
    is_table_of_folder = output.parent in input_paths and table_named(output.stem)
    if output in input_paths or (is_table_of_folder and output.suffix.lower() == ".csv"):
        raise InputError(f"--output {path} would overwrite an input. Choose another name.")


def write_output(path: str, content: bytes) -> None:
    """Write the file and say so on standard error. Raise InputError if it cannot be written."""
    try:
        Path(path).write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    print(f"Wrote {path}.", file=sys.stderr)
