"""Write a command's notes to standard error, and its result to the file that --output names."""

import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from goalprog.cli.whole_files import naming_faults, write_whole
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
    input_paths = [Path(os.path.realpath(input_path)) for input_path in inputs if input_path]
    # Unlike Path.resolve, this raises nothing for links that lead in a circle.
    output = Path(os.path.realpath(path))
    is_table_of_folder = output.parent in input_paths and table_named(output.stem)
    if output in input_paths or (is_table_of_folder and output.suffix.lower() == ".csv"):
        raise InputError(f"--output {path} would overwrite an input. Choose another name.")


def write_output(path: str, content: bytes) -> None:
    """Write the file and say so on standard error. Raise InputError if it cannot be written whole."""
    _write_and_report({path: content})


def write_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write all of a plant's files into a folder, or none of them.

    A folder that has another table is refused, since that table would become a part of the plant.
    """
    with naming_faults(folder):
        is_new = not folder.exists()
        folder.mkdir(exist_ok=True)
        others = [path for path in folder.iterdir() if table_named(path.stem) and path.name not in files]
    if others:
        raise InputError(f"{others[0]} would be read as a part of this plant. Choose another folder.")
    try:
        _write_and_report({str(folder / name): content for name, content in files.items()})
    except BaseException:
        if is_new:
            with suppress(OSError):
                folder.rmdir()
        raise


def _write_and_report(files: Mapping[str, bytes]) -> None:
    write_whole(files)
    for path in files:
        print(f"Wrote {path}.", file=sys.stderr)
