"""The inner loops of the heuristic search, which numba compiles to machine code.

`annealing`, `iterated_greedy` and `tabu_search` are the three searches. `compiler` and `loading` make them
run.
"""
