"""Compiles one search to an object file, in a process of its own: `python -m models.kernels.compiler`.

numba's own cache would do, but reading it means importing numba, which takes most of a second in every
process. An object file needs only llvmlite to load, and that takes a tenth as long.
"""

import importlib
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba
from filelock import FileLock
from numba import types
from numba.extending import register_jitable

from models.kernels.compiled_search import KernelRun
from models.kernels.kernel import INLINING, KERNELS
from models.kernels.loading import ENTRY_NAME, target_machine

# Kernels allocate nothing, so they do without numba's reference counts. Nor do they raise on a division by 0.
OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}


def object_code(search: type[KernelRun]) -> bytes:
    """Return the machine code of a search, with one function that C can call."""
    # The whole is optimised once, below. Optimising each kernel as well would double the time.
    os.environ["NUMBA_OPT"] = "0"
    numba.core.config.reload_config()
    for function in KERNELS:
        register_jitable(no_cfunc_wrapper=True, **OPTIONS)(function)
    example = search.example()
    main = search.main
    arguments_type = numba.typeof((example.arrays, example.state.base))

    @numba.cfunc(types.void(types.CPointer(arguments_type)), **OPTIONS)
    def entry(arguments: Any) -> None:
        arrays, states = arguments[0]
        main(arrays, states[0])

    module = llvm.parse_assembly(entry.inspect_llvm())
    # The wrapper for C would report errors through Python, so the function inside it is kept instead. All
    # else is made private, which lets LLVM inline the kernels and drop the rest.
    for function in module.functions:
        if function.name == entry.native_name.removeprefix("cfunc."):
            function.name = ENTRY_NAME
        elif not function.is_declaration:
            function.linkage = "internal"
            for kernel, attributes in INLINING.items():
                for attribute in attributes if _mangled_name(kernel) in function.name else ():
                    function.add_function_attribute(attribute)
    machine = target_machine()
    passes = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=3))
    passes.getModulePassManager().run(module, passes)
    return machine.emit_object(module)


def _mangled_name(function: Callable[..., Any]) -> str:
    """Return the part of a compiled function's name that says which kernel it is."""
    parts = [*function.__module__.split("."), function.__name__]
    return "".join(f"{len(part)}{part}" for part in parts)


def compile_to(search: type[KernelRun], path: Path) -> None:
    """Write the object file, unless another process has done so. It appears only once it is known to work."""
    with FileLock(path.with_suffix(".lock")):
        if path.exists():
            return
        untried = path.with_suffix(".untried")
        untried.write_bytes(object_code(search))
        # LLVM ends the process if it cannot link the code, so it is tried in one that does not matter.
        trial = [
            sys.executable,
            "-m",
            "models.kernels.loading",
            search.__module__,
            search.__name__,
            str(untried),
        ]
        subprocess.run(trial, check=True)
        untried.replace(path)


if __name__ == "__main__":
    module_name, class_name, target = sys.argv[1:]
    compile_to(getattr(importlib.import_module(module_name), class_name), Path(target))
