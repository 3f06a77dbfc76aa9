"""All that one visitor has made."""

from dataclasses import dataclass, replace

from goalprog.project import Project
from goalprog.table.draft import free_name
from goalprog.whatif.studies import MOST_STUDIES, Study
from models.errors import InputError

MOST_PROJECTS = 100


@dataclass(frozen=True)
class Work:
    projects: tuple[Project, ...]
    current: int = 0
    # The newest last.
    studies: tuple[Study, ...] = ()

    @property
    def project(self) -> Project:
        return self.projects[self.current]

    @property
    def names(self) -> list[str]:
        return [project.name for project in self.projects]

    def changed(self, project: Project) -> "Work":
        before, after = self.projects[: self.current], self.projects[self.current + 1 :]
        name = free_name(project.name, [other.name for other in before + after])
        studies, old = self.studies, self.project.name
        if name != old and old not in (other.name for other in before + after):
            studies = tuple(replace(it, plant=name) if it.plant == old else it for it in studies)
        return Work((*before, replace(project, name=name), *after), self.current, studies)

    def keeping(self, study: Study) -> "Work":
        """In place of its plant's earlier ranking, or earlier sweep of that input."""
        others = [it for it in self.studies if (it.plant, it.lever) != (study.plant, study.lever)]
        return replace(self, studies=(*others, study)[-MOST_STUDIES:])

    def adding(self, project: Project) -> "Work":
        """Never in place of a project of the same name."""
        if len(self.projects) >= MOST_PROJECTS:
            raise InputError(f"One address holds at most {MOST_PROJECTS} plants. Delete one to make room.")
        return Work((*self.projects, project), len(self.projects), self.studies).changed(project)

    def without_current(self, fallback: Project) -> "Work":
        left = self.projects[: self.current] + self.projects[self.current + 1 :]
        studies = tuple(it for it in self.studies if it.plant != self.project.name)
        return Work(left or (fallback,), max(0, self.current - 1), studies)
