"""Hold answers against those that were saved with a project, so that a plan changes only for a better one."""

from dataclasses import replace

from goalprog.engine.frontiers.segments import Segment
from goalprog.engine.frontiers.warm_starts import segments_in
from goalprog.engine.goals.closest import Answer, with_risk
from goalprog.engine.goals.goal_set import goal_set_of
from goalprog.engine.goals.kept import KeptAnswer, KeptFrontier, SavedFigures
from goalprog.engine.goals.replies import Reply, better_of
from goalprog.project import Project
from goalprog.service.plan_pool import PlanPools
from goalprog.service.progress import Progress
from goalprog.service.running_plan import with_released_schedule
from goalprog.whatif.studies import basis_of

# A project keeps as many of a frontier's plans as have about this many operations in all.
MOST_FRONTIER_OPERATIONS = 30_000


def kept_for(project: Project) -> KeptAnswer | None:
    """Return the answer that was kept for the project's present question, if there is one."""
    question = basis_of(project) if project.kept_answers else ""
    return next((kept for kept in project.kept_answers if kept.question == question), None)


def offer_kept(pools: PlanPools, project: Project) -> None:
    """Put the project's kept plans in its pool, where every search finds them."""
    kept = kept_for(project)
    if kept:
        pools.of(project.shop).add(kept.warm_starts)
    frontier = project.kept_frontier
    if frontier and frontier.shop == project.shop.fingerprint:
        pool = pools.of(project.shop)
        if not pool.along(frontier.shop):
            pool.add_frontier(frontier.shop, frontier.warm_starts, seen=0)


def as_kept(project: Project, reply: Reply) -> Reply:
    """Return the reply with the kept or released plan in place of its own, unless its own is closer."""
    reply = _with_kept_answer(project, reply)
    answer = with_released_schedule(project, reply.answer)
    if answer is reply.answer:
        return reply
    return replace(reply, answer=answer)


def _with_kept_answer(project: Project, reply: Reply) -> Reply:
    kept = kept_for(project)
    if not kept or kept.answer is reply.answer:
        return reply
    targets = project.solvable.targets
    assert targets
    run, answer = project.run, kept.answer
    if kept.as_opened and answer._configuration is None:
        # The store has the configuration only in the form that passes between versions of a plant.
        for segment in segments_in(run, kept.warm_starts[0]):
            answer = replace(answer, _configuration=segment.right.configuration, _detail=segment.right.detail)
        if run.detailed and answer._configuration is None:
            return reply
    if targets.safety:
        answer = with_risk(run.shop, run.name, answer, targets, targets.safety)
    if answer._spans != reply.answer._spans:
        # The ends of an unproven frontier move a little, so both plans are judged by the present ones.
        goal_set = goal_set_of(run, targets, reply.answer._spans)
        if goal_set.is_closer(answer.judged, reply.answer.judged):
            return replace(
                reply, answer=replace(answer, gap=reply.answer.gap, _ordinary=reply.answer._ordinary)
            )
    return replace(reply, answer=better_of(run, targets, reply.answer, answer))


def bettered_plan(project: Project, answer: Answer) -> SavedFigures | None:
    """Return the figures of the plan that the work was opened with, if this answer has replaced it."""
    kept = kept_for(project)
    if not kept or kept.as_opened == SavedFigures.of(answer):
        return None
    return kept.as_opened


def keeping_answer(holder: Project, asked: Project, reply: Reply) -> Project:
    """Return `holder` with the reply kept. `asked` is the project itself, or its what-if carried out.

    The reply must have been through `as_kept`. If it brings nothing new, the result is `holder` itself.
    """
    question = basis_of(asked)
    old = next((kept for kept in holder.kept_answers if kept.question == question), None)
    warm_starts = reply.warm_starts
    # After an update, a plan with the same figures may be better, since it moves less.
    if old and _is_same_plan(old.answer, reply.answer):
        # The reply's own first plan may be one that the kept answer has displaced.
        warm_starts = (old.warm_starts[0], *warm_starts[1:])
        if old.answer.gap == reply.answer.gap and _keys(old.warm_starts) == _keys(warm_starts):
            return holder
    kept = KeptAnswer(question, reply.answer, warm_starts, old.as_opened if old else None)
    others = [other for other in holder.kept_answers if other is not old]
    # The page of a what-if shows two answers: its own, and that of the plant as it is.
    return replace(holder, kept_answers=(kept, *others[:1]) if holder.what_if else (kept,))


def _is_same_plan(answer: Answer, other: Answer) -> bool:
    return SavedFigures.of(answer) == SavedFigures.of(other) and answer.schedule == other.schedule


def keeping_frontier(pools: PlanPools, project: Project, progress: Progress) -> Project:
    """Return the project with the plans along its frontier kept, once that is as good as it will get."""
    if not progress.finished or progress.is_proven:
        return project
    found = pools.of(project.shop).along(progress.request.key)
    stride = 1 + len(found) * project.shop.size // MOST_FRONTIER_OPERATIONS
    warm_starts = tuple(found[::stride])
    old = project.kept_frontier
    if not warm_starts or (old and _keys(old.warm_starts) == _keys(warm_starts)):
        return project
    return replace(project, kept_frontier=KeptFrontier(project.shop.fingerprint, warm_starts))


def _keys(warm_starts: tuple[Segment, ...]) -> list[bytes]:
    return [warm_start.key for warm_start in warm_starts]
