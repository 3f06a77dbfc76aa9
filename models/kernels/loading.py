"""Runs the compiled searches. Another process compiles each into a cache, and until then it is left out."""

import ctypes
import hashlib
import importlib.util
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from models.caches import cache_named
from models.kernels.compiled_search import KernelRun

SOURCES = Path(__file__).resolve().parent
# The other files of `models` whose numbers are compiled into the kernels.
CONSTANTS = ("tolerances.py", "detailed/figures.py", "plant/lot_values.py")
# The one function of an object file. As numba's functions do, it takes an address for its result and one for
# an error, and returns a status. Its own argument is the address of a description of the search's arrays.
ENTRY_NAME = "run_search"


class _MachineCode(NamedTuple):
    entry: Callable[..., int]
    # It owns the memory that the code lies in.
    engine: Any


_loaded: dict[type[KernelRun], _MachineCode] = {}
_compilers: "list[subprocess.Popen[bytes]]" = []


@cache
def has_compiler() -> bool:
    """Return whether numba is installed. Without it no search is ever ready, and Python does the work."""
    return all(importlib.util.find_spec(package) for package in ("numba", "llvmlite"))


def is_ready(search: type[KernelRun], may_wait: bool = False) -> bool:
    """Return whether a search can be run. The first call for one that is not compiled starts its compiler."""
    if search in _loaded:
        return True
    folder = cache_folder()
    if folder is None:
        return False
    path = folder / f"{search.__name__}.o"
    if not path.exists():
        compiler = _start_compiler(search, path)
        if compiler is not None and may_wait:
            compiler.wait()
        if not path.exists():
            return False
    _load(search, path)
    return True


def is_compiling() -> bool:
    """Return whether a compiler that this process has started is still at work."""
    return any(compiler.poll() is None for compiler in _compilers)


def is_loaded(search: type[KernelRun]) -> bool:
    """Return whether a search can be run without the short wait for loading it."""
    return search in _loaded


def run(search: KernelRun) -> None:
    """Run a search that is ready. Other threads go on meanwhile."""
    # The state is a view of an array of one record, which is its base.
    words = np.array(list(_as_numba_holds_them((search.arrays, search.state.base))), dtype=np.uintp)
    result, error = ctypes.c_void_p(), ctypes.c_void_p()
    _loaded[type(search)].entry(ctypes.byref(result), ctypes.byref(error), words.ctypes.data)
    if error:
        raise RuntimeError(f"{type(search).__name__} failed in its compiled code.")


def _as_numba_holds_them(arrays: tuple) -> Iterator[int]:
    """Yield the machine words by which compiled code knows a tuple of arrays, one array after another."""
    for field in arrays:
        if isinstance(field, tuple):
            yield from _as_numba_holds_them(field)
            continue
        # The code was compiled for arrays without gaps, and takes that on trust.
        assert field.flags.c_contiguous
        # The first two words would name the array's owners, which only code that allocates needs.
        yield from (0, 0, field.size, field.itemsize, field.ctypes.data, *field.shape, *field.strides)


def target_machine() -> Any:
    """Return LLVM's description of this computer's processor."""
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    cpu, features = _processor()
    # Code that is loaded while the program runs must not count on where it lies.
    reloc = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(cpu, features, opt=3, reloc=reloc, codemodel="jitdefault", jit=True)


def _processor() -> tuple[str, str]:
    import llvmlite.binding as llvm

    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:
        features = ""
    return llvm.get_host_cpu_name(), features


def _load(search: type[KernelRun], path: Path) -> None:
    import llvmlite.binding as llvm

    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(path.read_bytes()))
    engine.finalize_object()
    # ctypes lets go of the interpreter lock during a call.
    signature = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_void_p)
    _loaded.setdefault(search, _MachineCode(signature(engine.get_function_address(ENTRY_NAME)), engine))


@cache
def cache_folder() -> Path | None:
    """Return the folder for these very kernels on this very processor, if there can be one."""
    if not has_compiler():
        return None
    import llvmlite

    constants = [SOURCES.parent / name for name in CONSTANTS]
    sources = [path.read_bytes() for path in [*sorted(SOURCES.rglob("*.py")), *constants]]
    key = hashlib.sha256(repr((sources, llvmlite.__version__, _processor())).encode()).hexdigest()[:16]
    return cache_named(f"kernels-{key}")


@cache
def _start_compiler(search: type[KernelRun], path: Path) -> "subprocess.Popen[bytes] | None":
    """Start it only once. It may outlive a short command, so that the next one finds its work."""
    command = [sys.executable, "-m", "models.kernels.compiler", search.__module__, search.__name__, str(path)]
    quiet = subprocess.DEVNULL
    try:
        compiler = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet, cwd=SOURCES.parents[1])
    except OSError:
        return None
    _compilers.append(compiler)
    return compiler


def _try_out(module_name: str, class_name: str, path: str) -> None:
    """Load a new object file and run it on its example.

    The compiler has this done before it trusts the file.
    """
    search = getattr(importlib.import_module(module_name), class_name)
    _load(search, Path(path))
    run(search.example())


if __name__ == "__main__":
    _try_out(*sys.argv[1:])
