"""The Vega libraries as one script, so that charts are drawn without fetching anything from the internet.

Run as a program, this writes the script to the path that it is given.
"""

import re
import subprocess
import sys
import tempfile
import threading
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
            folder.mkdir(parents=True, exist_ok=True)
            # The bundler holds the interpreter lock and keeps much memory, so it gets a process of its own.
            subprocess.run([sys.executable, "-P", __file__, folder / FILE_NAME], check=True)
        return folder


@cache
def _folder() -> Path:
    from models.caches import cache_named

    name = f"vega-{version('vl-convert-python')}-{EDITION}"
    return cache_named(name) or Path(tempfile.mkdtemp(prefix=name))


def _write_bundle(path: Path) -> None:
    import vl_convert

    script = CLIP_NAME.sub(r"\1own-clip", vl_convert.javascript_bundle(SNIPPET))
    # Another server may be reading the path, so it gets the whole script or none.
    with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as unfinished:
        unfinished.write(script.encode())
    Path(unfinished.name).replace(path)


if __name__ == "__main__":
    _write_bundle(Path(sys.argv[1]))
