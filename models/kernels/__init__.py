"""The inner loops of the searches, which numba compiles to machine code.

`annealing`, `iterated_greedy` and `tabu_search` search a plant with one lot of each product, and `detailed`
holds the searches for all others. `compiler`, `loading` and `interpreting` make them run.
"""
