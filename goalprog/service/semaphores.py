"""Keeps a worker process from leaving a semaphore behind when it is killed.

Importing Pyomo makes a lock for processes. Unless Python's way of starting processes is "fork", which it is
not on macOS or from Python 3.14 on, that lock has a name that outlives the worker, and Python warns of a
"leaked semaphore". A worker starts no processes by that setting, so it is free to choose "fork".

It has to do so before it imports goalprog, and so before any function of goalprog can run in it. The choice
therefore travels in the pickle that starts the worker, ahead of the first such function.
"""

import importlib
import multiprocessing
import operator
from collections.abc import Callable
from typing import Any


class _CallWhenUnpickled:
    """Stands for the result of a call, which is made by the process that unpickles it."""

    def __init__(self, function: Callable[..., Any], *arguments: object) -> None:
        self._function = function
        self._arguments = arguments

    def __call__(self, *arguments: object) -> None:
        """Never run. loky accepts only an initializer that looks as if it could be called."""
        raise NotImplementedError

    def __reduce__(self) -> tuple[Callable[..., Any], tuple[object, ...]]:
        return self._function, self._arguments


def leaving_no_semaphores(initializer: Callable[..., None]) -> Callable[..., None]:
    """Return what arrives in a new worker as this initializer, after the worker has chosen "fork"."""
    if "fork" not in multiprocessing.get_all_start_methods():
        # This is Windows, which removes a process's semaphores by itself.
        return initializer
    # `set_start_method` itself would arrive bound to a copy of the settings, so the worker looks it up.
    module = _CallWhenUnpickled(importlib.import_module, "multiprocessing")
    choosing_fork = _CallWhenUnpickled(operator.methodcaller("set_start_method", "fork", force=True), module)
    return _CallWhenUnpickled(operator.getitem, (choosing_fork, initializer), 1)
