"""The numerical tolerances of the GLPK interface, the what-ifs and the benchmarks."""

# --- The simplex method. These apply to a problem that has been scaled to numbers near 1. ---

# GLPK's primal and dual feasibility tolerance. Scaling makes it a relative one.
SIMPLEX_TOLERANCE = 1e-9
# GLPK's own, looser default, which is the last resort for a problem that stalls or is singular.
FALLBACK_SIMPLEX_TOLERANCE = 1e-7
# A narrower range is fixed at one value, since GLPK may abort if its own shifting closes the range.
NARROWEST_BOUND_RANGE = 1e-13
# A row whose terms lie further apart than this ratio can make a warm start miss the only solutions.
BADLY_SCALED_ROW_RATIO = 1e-6

# --- Reading a plan ---

# Amounts, incomes and makespans that differ by less than this share differ only by rounding.
RELATIVE_ROUNDING = 1e-9
# A limit binds if less than this share of it is left, since a solver rarely lands on it exactly.
BINDING_RELATIVE_TOLERANCE = 1e-7
# The same for a limit of 0, of which any share is nothing.
BINDING_ABSOLUTE_TOLERANCE = 1e-12
# A pause between two operations of at most this share of the makespan is rounding, not waiting.
IDLE_TIME_TOLERANCE = 1e-7
# A plan with a smaller gap is optimal, so no other plan can improve on it.
CLOSED_GAP = 1e-9
# Even between proven plans, a difference of at most this share of the income is rounding.
LEAST_CLEAR_DIFFERENCE = 1e-6

# --- Shadow prices ---

# A corner has one price on each side, so a limit is raised by this share to get the upper side's.
SHADOW_PRICE_PERTURBATION = 1e-5
# A price's range that ends within this share of the limit (a tenth of the perturbation) ends at the limit.
PRICE_RANGE_TOLERANCE = 1e-6
# A price keeps this many significant digits, since further ones are the solver's rounding.
PRICE_DIGITS = 10
# Incomes from separate solves can disagree by this many of the linear program's rounding errors.
INCOME_NOISE_IN_ROUNDING_ERRORS = 10
# A search counts as proven within this many times that noise, since its bound is noisy too.
PROOF_NOISE_FACTOR = 10
# A product counts as held back only by a gain of this many times that noise, so that it is never rounding.
REAL_GAIN_NOISE_FACTOR = 1e3

# --- Benchmarks ---

# The relative gap to which other solvers are run, and so the share by which their incomes may differ.
PEER_GAP = 1e-4
# A frontier with a smaller gap counts as exact, since only rounding is left.
EXACT_FRONTIER_GAP = 1e-7
