"""A folder of CSV files that was packed as a zip file, as the app offers a plant's tables for download."""

from collections.abc import Callable
from pathlib import PurePosixPath

from goalprog.reading.workbooks.archive import Archive

_MOST_FILES = 20


def zipped_csv_files(content: bytes, is_wanted: Callable[[str], object]) -> dict[str, bytes]:
    """Return the wanted CSV files in a zip file, by their names without ".csv". Other content has none."""
    try:
        archive = Archive(content)
        paths = [PurePosixPath(name) for name in sorted(archive.names)]
        wanted = [path for path in paths if path.suffix.lower() == ".csv" and is_wanted(path.stem)]
        if len({path.parent for path in wanted}) > 1 or len(wanted) > _MOST_FILES:
            return {}
        return {path.stem: archive.read(str(path)) for path in wanted}
    # A damaged file causes every kind of exception, and is then reported as a damaged workbook.
    except Exception:
        return {}
