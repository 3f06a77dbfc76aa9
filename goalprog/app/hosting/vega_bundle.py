"""The Vega libraries as one script, so that charts are drawn without fetching anything from the internet.

Run as a program, this writes the script to the path that it is given.
"""

import re
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

FILE_NAME = "vega.js"
SNIPPET = "window.vegaEmbed = vegaEmbed;"
# Vega numbers its clip paths from "clip1", and so does Streamlit's own copy of it. On a page with a chart of
# each, one would be cut to the other's size.
CLIP_NAME = re.compile(r"""(clip_id\s*=\s*["'])clip""")
# Raise this whenever the script is made in another way, so that one in the cache is not taken for it.
EDITION = 2

_lock = threading.Lock()


def bundle_folder() -> Path:
    """Return the folder that holds the script. The first call on a computer takes a second or two."""
    with _lock:
        folder = _folder()
        if not (folder / FILE_NAME).exists():
            # Somebody has cleared the cache since the last call.
            _folder.cache_clear()
            folder = _folder()
        return folder


@cache
def _folder() -> Path:
    """Return a folder with the script: in the cache, or among the temporary files if the cache is full."""
    from models.caches import cache_named
    from models.errors import GoalprogError

    name = f"vega-{version('vl-convert-python')}-{EDITION}"
    cached = cache_named(name)
    if cached and _provide_script(cached):
        return cached
    with suppress(OSError):
        temporary = Path(tempfile.mkdtemp(prefix=name))
        if _provide_script(temporary):
            return temporary
        temporary.rmdir()
    raise GoalprogError(
        "The script that draws the charts could not be written. Free some disk space or memory, "
        "and load the page again."
    )


def _provide_script(folder: Path) -> bool:
    """Write the script unless the folder has it, and return whether it is there now."""
    path = folder / FILE_NAME
    if not path.exists():
        # The bundler holds the interpreter lock and keeps much memory, so it gets a process of its own.
        subprocess.run([sys.executable, "-P", __file__, path], check=False)
    return path.exists()


def _write_bundle(path: Path) -> None:
    import vl_convert

    script = CLIP_NAME.sub(r"\1own-clip", vl_convert.javascript_bundle(SNIPPET))
    # Another server may be reading the path, so it gets the whole script or none.
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        unfinished = Path(folder, path.name)
        unfinished.write_bytes(script.encode())
        unfinished.replace(path)


if __name__ == "__main__":
    try:
        _write_bundle(Path(sys.argv[1]))
    except OSError as error:
        sys.exit(f"Cannot write {sys.argv[1]}: {error.strerror}.")
