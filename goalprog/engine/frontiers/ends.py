"""The frontier's two ends: the quickest plan and the richest one."""

import math

from goalprog.engine.frontiers.bound_sets import Ends
from goalprog.engine.search.deadline import Deadline
from goalprog.engine.search.diagnosis import richest_optimum
from goalprog.engine.search.program import Program, RuleProgram
from goalprog.engine.search.strategies import ExactStrategy
from goalprog.engine.search.tree import minimised
from models.checks import broken_limit
from models.constructive import quick_plan
from models.plan import Candidate, candidate_of

# One of a frontier's many searches may take this share of the time that is left.
SHARE_PER_SEARCH = 0.1
# A heuristic search stops sooner, so that the first frontier comes at once. The ends are polished later.
SECONDS_PER_HEURISTIC_SEARCH = 0.1
# Where a rule gives the sequences, the shortest plan that keeps the required totals is worth more time.
SHARE_FOR_REQUIRED_TOTALS = 0.2


def brief_deadline(program: Program) -> Deadline:
    """Return the time for one of the many searches that a frontier takes."""
    seconds = SHARE_PER_SEARCH * program.deadline.remaining
    if isinstance(program.strategy, ExactStrategy):
        return Deadline(seconds)
    return Deadline(min(seconds, SECONDS_PER_HEURISTIC_SEARCH))


def find_ends(program: Program) -> Ends:
    """Return both ends. Each is the best in its own criterion first, and then in the other."""
    richest, most_income = _find_richest(program)
    quickest, least_makespan = _find_quickest(program, richest)
    return Ends(quickest, richest, min(least_makespan, quickest.makespan), max(most_income, richest.income))


def _find_richest(program: Program) -> tuple[Candidate, float]:
    model = program.model
    sizes = program.sizes
    relaxed = richest_optimum(program)
    most_income = relaxed.income
    if program.domain.is_discrete:
        start = None
        if not isinstance(program.strategy, ExactStrategy):
            start = quick_plan(program.shop_type, program.domain, math.inf)
        richest, lowest_cost = minimised(program, -model.income, sizes.income, start, brief_deadline(program))
        most_income = min(most_income, -lowest_cost)
    else:
        richest = candidate_of(program.shop_type, relaxed.amounts)

    program.require_income(richest.income)
    richest, _ = minimised(program, model.makespan, sizes.makespan, richest, brief_deadline(program))
    program.require_income()
    return richest, most_income


def _find_quickest(program: Program, richest: Candidate) -> tuple[Candidate, float]:
    model = program.model
    sizes = program.sizes
    quickest = candidate_of(program.shop_type, program.box.lower)
    bound = program.least_makespan
    if broken_limit(program.shop, quickest.amounts):
        # The firm orders alone miss a required total.
        deadline = brief_deadline(program)
        if isinstance(program, RuleProgram):
            deadline = program.deadline.share(SHARE_FOR_REQUIRED_TOTALS)
        quickest, bound = minimised(program, model.makespan, sizes.makespan, richest, deadline)
    elif quickest.makespan > bound:
        quickest, bound = minimised(
            program, model.makespan, sizes.makespan, quickest, brief_deadline(program)
        )

    all_lots_take_time = program.workload.lot_times.per_unit.all()
    if quickest.makespan > 0 or not all_lots_take_time:
        # More may fit into the same time.
        program.limit_makespan(longest=quickest.makespan)
        quickest, _ = minimised(program, -model.income, sizes.income, quickest, brief_deadline(program))
        program.limit_makespan()
    return quickest, max(program.least_makespan, bound)
