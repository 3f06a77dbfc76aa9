"""Which plan a paper is of: its revision, whether it is released, and the time that it goes on from."""

from dataclasses import replace
from datetime import datetime

from goalprog.dates.typed import moment_name
from goalprog.engine.plan import Plan
from goalprog.project import Project
from goalprog.replanning.release import Release
from goalprog.replanning.update import Moment, moment_words


def released_project_and_plan(release: Release) -> tuple[Project, Plan]:
    """Return the project and the plan of which a release's papers are made."""
    return replace(release.project, released=release), release.plan


def release_of(project: Project, plan: Plan) -> Release | None:
    """Return the project's release if this is the released plan, with the tables that it was made from."""
    release = project.released
    if release is None:
        return None
    frozen = release.project
    # On release, the project's update becomes one that goes on from the released plan, at the same time.
    if (frozen.draft, frozen.units, _now_of(frozen)) != (project.draft, project.units, _now_of(project)):
        return None
    if plan is release.plan or plan.dated(project.shop, project.units).schedule == release.plan.schedule:
        return release
    return None


def _now_of(project: Project) -> Moment | None:
    if project.update is None:
        return None
    return project.update.now


def on_paper(project: Project, plan: Plan) -> tuple[Project, Plan]:
    """Return what a plan's papers are made of. The released plan's are its release's, wherever asked for."""
    if release := release_of(project, plan):
        return released_project_and_plan(release)
    return project, plan


def revision_of(project: Project, plan: Plan) -> int | None:
    """Return a plan's revision. It has none unless it is released, or updated where nothing is released."""
    if release := release_of(project, plan):
        return release.revision
    if project.update and not project.released:
        return project.update.revision + 1
    return None


def edition_words(project: Project, plan: Plan) -> str:
    """Return words such as "Revision 2, as of Wed 7 Oct 10:00", or "" for a plan that is the only one."""
    words = []
    if revision := revision_of(project, plan):
        words.append(f"Revision {revision}")
    elif project.released:
        words.append("Not released")
    if project.update:
        words.append(f"as of {moment_words(project.update.now, project.units)}")
    return ", ".join(words)


def issue_words(project: Project, plan: Plan) -> str:
    """Return when a plan was released, or else that it is printed now."""
    if release := release_of(project, plan):
        return f"released {moment_name(release.released_at)}"
    return f"printed {datetime.now():%Y-%m-%d %H:%M}"
