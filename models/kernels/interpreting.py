"""Runs kernels as plain Python, for a single plan and for as long as there is no machine code.

Python reads lists and attributes far quicker than NumPy's records, so the kernels get copies made of those.
"""

from types import SimpleNamespace
from typing import Any

import numpy as np

from models.kernels.compiled_search import KernelRun


def as_lists(arrays: Any) -> Any:
    """Return a copy of an array, or of a named tuple of them, that a kernel can use in Python."""
    if isinstance(arrays, tuple):
        return type(arrays)(*map(as_lists, arrays))
    names = arrays.dtype.names
    if names is None:
        return arrays.tolist()
    return [SimpleNamespace(**dict(zip(names, row, strict=True))) for row in arrays.tolist()]


def _write_back(lists: Any, arrays: Any) -> None:
    if isinstance(arrays, tuple):
        for part, array in zip(lists, arrays, strict=True):
            _write_back(part, array)
    else:
        rows = lists if arrays.dtype.names is None else [tuple(vars(row).values()) for row in lists]
        arrays[:] = np.array(rows, dtype=arrays.dtype)


def run(search: KernelRun) -> None:
    """Run a search as its machine code would, with the same result."""
    states = search.state.base
    lists = as_lists(search.arrays)
    plain_states = as_lists(states)
    type(search).main(lists, plain_states[0])
    _write_back(lists, search.arrays)
    _write_back(plain_states, states)
