"""The inner loops of the search, compiled by numba. They are reached through `loading`."""
