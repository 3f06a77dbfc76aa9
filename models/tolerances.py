"""Every numerical tolerance, with the reason for its size.

Each is a share of some magnitude, such as a makespan or an income, and never an absolute amount. That is why
cents or millions, and seconds or days, give the same plan.
"""

# What is promised to users.

# A result whose proven gap is at most this is called optimal.
OPTIMAL_GAP = 1e-4
# The least gap of a plan that lacks some part of its proof, so that it is not called optimal.
UNSETTLED_GAP = 10 * OPTIMAL_GAP
# Stands for a gap that nothing bounds, since JSON has no infinity.
WIDEST_GAP = 1e6
# The check of a finished plan lets a limit be passed, or two lots overlap, by this much.
CHECK_TOLERANCE = 1e-7

# Floating-point arithmetic.

# The error that a long sum can gather.
FLOAT_ERROR = 1e-12
# How far an amount divided by a decimal step may lie from a whole number.
STEP_ERROR = 1e-13

# The linear programs.

# The precision to which GLPK is asked to solve.
ROUNDING_ERROR = 1e-9
# A difference must be this large before it is taken for more than the solver's rounding.
CLEAR_OF_ROUNDING = 10 * ROUNDING_ERROR
# An amount, or a yes-or-no variable, that is this close to a value is taken to have it.
SNAPPING_DISTANCE = 2 * ROUNDING_ERROR
# A lot that is started but has no minimum is at least this share of its usual size, too little for the solver
# to see.
CRUMB = 1e-11
# A row that ties an amount to the start of its lot is loaded only once it is broken by this much.
LINK_TOLERANCE = 1e-6
# A bound this many times its variable's usual size would drown the other digits in its row.
FAR = 1e4
# A figure below this share of its usual size may be rounding error, so it says nothing of the true size.
LEGIBLE = 1e-6
# Tolerances shrink with a figure only until it is this share of its usual size.
SMALLEST_SCALE = 1e-3

# Searches.

# How closely a small shop with set-ups or minimum lots is solved. Its frontier's jumps leave slivers that
# would each take a search to close to rounding error.
EXACT_WITH_CHOICES = 1e-6
# A search takes two operations that overlap by less as clear of each other, and a limit passed by less as
# kept.
OVERLAP_TOLERANCE = 1e-11
# A figure must move by this share of itself before one plan counts as better than another.
NOTICEABLE = 2e-7

# Frontiers.

# Two makespans this close count as one. It exceeds the solver's precision.
SAME_MAKESPAN = 1e-7
# A frontier whose gap is below this has no plan that it does not show.
EXACT_FRONTIER = 1e-7
# How far a frontier's first plan may lie beyond the proven least makespan, or a plan beyond a band's end.
END_TOLERANCE = 1e-6
# A gain counts as real only at this many times the noise in the incomes, so that it is never rounding.
NOISES_IN_A_REAL_GAIN = 1e3

# GLPK. These apply to a problem that has been scaled to numbers near 1.

# Its own, looser precision, which is the last resort for a problem that stalls or is singular.
FALLBACK_SIMPLEX_TOLERANCE = 1e-7
# A narrower range is fixed at one value, since GLPK may abort if its own shifting closes the range.
NARROWEST_BOUND_RANGE = 1e-13
# A row whose terms lie further apart than this ratio can make a warm start miss the only solutions.
BADLY_SCALED_ROW_RATIO = 1e-6

# What-ifs.

# Even between proven plans, a difference of at most this share of the income is rounding.
LEAST_CLEAR_DIFFERENCE = 1e-6
# A corner has one shadow price on each side, so a limit is raised by this share to get the upper side's.
SHADOW_PRICE_PERTURBATION = 1e-5
# A price's range that ends within this share of the limit, a tenth of that step, ends at the limit.
PRICE_RANGE_TOLERANCE = 1e-6
# A price keeps this many significant digits, since further ones are the solver's rounding.
PRICE_DIGITS = 10
# A search for a price counts as proven within this many times the noise in the incomes.
NOISES_IN_A_PROOF = 10


def beyond_rounding(difference: float, size: float) -> float:
    """Return a positive difference between figures of this size, or 0 if it may be only rounding."""
    return difference if difference > CLEAR_OF_ROUNDING * size else 0.0
