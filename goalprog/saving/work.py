"""All that one visitor has made, which is saved under one address."""

from dataclasses import dataclass, replace

from goalprog.project import Project
from goalprog.tables.text import free_name
from goalprog.whatif.studies import MOST_STUDIES, Study
from models.errors import InputError

MOST_PROJECTS = 100


@dataclass(frozen=True)
class Work:
    """A visitor's projects, one of which is open, and their finished sweeps and rankings."""

    projects: tuple[Project, ...]
    # The index of the open project.
    current: int = 0
    # The newest comes last. A study refers to its project by name.
    studies: tuple[Study, ...] = ()

    @property
    def project(self) -> Project:
        """The open project."""
        return self.projects[self.current]

    @property
    def names(self) -> list[str]:
        """The names of all the projects, in order."""
        return [project.name for project in self.projects]

    def changed(self, project: Project) -> "Work":
        """Return the work with `project` in place of the open one.

        Its name gets a number if another project has it. If it is renamed, its studies follow.
        """
        before = self.projects[: self.current]
        after = self.projects[self.current + 1 :]
        other_names = [other.name for other in before + after]
        old_name = self.project.name
        new_name = free_name(project.name, other_names)

        studies = self.studies
        # A project that is just being added may have another's name. The studies are then the other's.
        if new_name != old_name and old_name not in other_names:
            studies = tuple(_following_rename(study, old_name, new_name) for study in studies)
        projects = (*before, replace(project, name=new_name), *after)
        return Work(projects, self.current, studies)

    def keeping(self, study: Study) -> "Work":
        """Return the work with one more study. If that makes too many, the oldest goes.

        The study replaces its plant's earlier ranking, or its plant's earlier sweep of the same input.
        """
        others = [other for other in self.studies if (other.plant, other.lever) != (study.plant, study.lever)]
        studies = (*others, study)
        return replace(self, studies=studies[-MOST_STUDIES:])

    def adding(self, project: Project) -> "Work":
        """Return the work with one more project, which is open. It never replaces one of the same name."""
        if len(self.projects) >= MOST_PROJECTS:
            raise InputError(f"One address holds at most {MOST_PROJECTS} plants. Delete one to make room.")
        extended = Work((*self.projects, project), current=len(self.projects), studies=self.studies)
        # This gives the project a name of its own.
        return extended.changed(project)

    def without_current(self, fallback: Project) -> "Work":
        """Return the work without the open project and its studies. If none is left, `fallback` opens."""
        remaining = self.projects[: self.current] + self.projects[self.current + 1 :]
        if not remaining:
            remaining = (fallback,)
        studies = tuple(study for study in self.studies if study.plant != self.project.name)
        return Work(remaining, max(0, self.current - 1), studies)


def _following_rename(study: Study, old_name: str, new_name: str) -> Study:
    if study.plant == old_name:
        return replace(study, plant=new_name)
    return study
