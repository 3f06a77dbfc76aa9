"""Kernels without the wait: another process compiles them into a cache, and until then they are left out."""

import getpass
import hashlib
import importlib
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np
from platformdirs import user_cache_path

from models.kernels.interfaces import Aim, Kernel, Room
from models.plant.configuration import Configuration
from models.plant.operations import Operations
from models.plant.shop import Limit, Product, Shop

ANNEALING, ITERATED_GREEDY, TABU_SEARCH = "annealing", "iterated_greedy", "tabu_search"
SOURCES = Path(__file__).resolve().parent


def compiled(name: str, may_wait: bool = False) -> Callable[..., Kernel] | None:
    """One of the three searches, if it is ready. The first call for one that is not starts its compiler."""
    if not (folder := _folder()):
        return None
    if not (folder / name).exists() and (compiler := _compiler(name, folder)) and may_wait:
        compiler.wait()
    return _imported(name, folder) if (folder / name).exists() else None


def is_loaded(name: str) -> bool:
    """The first load takes most of a second."""
    return f"{__package__}.{name}" in sys.modules


@cache
def _folder() -> Path | None:
    """numba notices a change only to a kernel's own file, so each state of them all has its own folder."""
    from importlib.metadata import version

    files = [(str(it), it.stat().st_mtime, it.stat().st_size) for it in sorted(SOURCES.glob("*.py"))]
    key = hashlib.sha256(repr((files, version("numba"), sys.version)).encode()).hexdigest()[:16]
    for place in (lambda: user_cache_path("goalprog", appauthor=False), _own_temporary_folder):
        with suppress(OSError, KeyError):
            (folder := place() / f"kernels-{key}").mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def _own_temporary_folder() -> Path:
    user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
    (folder := Path(tempfile.gettempdir(), f"goalprog-{user}")).mkdir(0o700, exist_ok=True)
    # What is in it gets run, so nobody else may have put it there.
    if isinstance(user, int) and (folder.lstat().st_uid != user or folder.lstat().st_mode & 0o022):
        raise PermissionError(folder)
    return folder


@cache
def _compiler(name: str, folder: Path) -> "subprocess.Popen[bytes] | None":
    """It may outlive a short command, so that the next one finds its work."""
    quiet, command = subprocess.DEVNULL, [sys.executable, "-m", __name__, name, str(folder)]
    with suppress(OSError):
        return subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet, cwd=SOURCES.parents[1])
    return None


@cache
def _imported(name: str, folder: Path) -> Callable[..., Kernel]:
    import numba

    # The setting is read as a kernel is defined. It is put back for the user's own use of numba.
    config = vars(numba.config)
    before, config["CACHE_DIR"] = config["CACHE_DIR"], str(folder)
    try:
        module = importlib.import_module(f"{__package__}.{name}")
    finally:
        config["CACHE_DIR"] = before
    kernel = getattr(module, name.title().replace("_", ""))
    _run_once(name, kernel)
    return kernel


def _run_once(name: str, kernel: Callable[..., Kernel]) -> None:
    """With no work to do. It compiles the kernel, or reads it from the cache."""
    shop = Shop((Product("A", 1.0, (1.0,)),), (Limit("M"),))
    one, start = np.ones(1), Configuration(np.arange(1))
    more = (Room(one, one, one, one, one), False, Aim(1, 0), 1) if name == ANNEALING else ()
    kernel(Operations(shop), one, start, 0, *more).run()


def _compile(name: str, folder: Path) -> None:
    from filelock import FileLock

    with FileLock(folder / f"{name}.lock"):
        if not (folder / name).exists():
            _imported(name, folder)
            (folder / name).touch()


if __name__ == "__main__":
    _compile(sys.argv[1], Path(sys.argv[2]))
