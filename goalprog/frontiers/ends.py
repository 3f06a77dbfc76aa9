"""The frontier's two ends: the quickest plan and the richest one."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from goalprog.frontiers.dichotomic import Candidate
from goalprog.search.deadline import Deadline
from goalprog.search.diagnosis import nothing_found, richest_solution
from goalprog.search.linear import Lots
from goalprog.search.program import Program
from goalprog.search.tree import Search
from models.plan import broken_limit
from models.plant.configuration import Configuration
from models.plant.shop import Vector
from models.shop_types import ShopType

# A large shop's ends are polished later, along with the rest, so that the first frontier comes at once.
SECONDS_FOR_A_LARGE_SHOP = 0.1


@dataclass(frozen=True)
class Ends:
    quickest: Candidate
    richest: Candidate
    least_makespan: float
    most_income: float


def candidate_of(program: Program, amounts: Vector, configuration: Configuration | None = None) -> Candidate:
    return candidate_in(program.shop_type, amounts, configuration)


def candidate_in(run: ShopType, amounts: Vector, configuration: Configuration | None = None) -> Candidate:
    configuration = run.scheduler.fitted(configuration, amounts)
    makespan, income = run.scheduler.makespan(amounts, configuration), run.shop.income_of(amounts)
    return Candidate(makespan, income, amounts, None if run.tuning.is_exact else configuration)


def candidate_for(program: Program, lots: Lots) -> Candidate:
    return candidate_of(program, lots.amounts, lots.configuration)


def brief(program: Program) -> Deadline:
    """The time for one of the many searches that a frontier takes."""
    share = program.deadline.remaining / 10
    return Deadline(share if program.tuning.is_small else min(share, SECONDS_FOR_A_LARGE_SHOP))


def minimised(
    program: Program, objective: Any, size: float, start: Lots | None, wanted_by: Deadline
) -> tuple[Candidate, float]:
    """The best plan found for one objective, and the proven bound on it."""
    program.minimise(objective)
    search = Search(program, program.worthwhile(size))
    if start is not None:
        search.try_lots(start)
    search.run(wanted_by, has_fallback=start is not None)
    if not (lots := search.best or start):
        raise nothing_found(program)
    return candidate_for(program, lots), search.bound


def find_ends(program: Program) -> Ends:
    model, sizes, best = program.model, program.sizes, partial(minimised, program)
    top = richest_solution(program)
    if program.domain.is_discrete:
        richest, lowest_cost = best(-model.income, sizes.income, None, brief(program))
        most_income = min(top.income, -lowest_cost)
    else:
        richest, most_income = candidate_of(program, top.amounts), top.income
    program.require_income(richest.income)
    richest, _ = best(model.makespan, sizes.makespan, richest, brief(program))
    program.require_income()

    quickest, least_makespan = candidate_of(program, program.box[0]), program.least_makespan
    if broken_limit(program.shop, quickest.amounts):
        quickest, lowest = best(
            model.makespan,
            sizes.makespan,
            richest,
            program.deadline.share(0.2) if program.tuning.is_exact else brief(program),
        )
        least_makespan = max(least_makespan, lowest)
    elif quickest.makespan > least_makespan:
        quickest, lowest = best(model.makespan, sizes.makespan, quickest, brief(program))
        least_makespan = max(least_makespan, lowest)
    if quickest.makespan > 0 or not program.operations.per_unit.any(axis=0).all():
        program.limit_makespan(longest=quickest.makespan)
        quickest, _ = best(-model.income, sizes.income, quickest, brief(program))
        program.limit_makespan()
    return Ends(quickest, richest, min(least_makespan, quickest.makespan), max(most_income, richest.income))
