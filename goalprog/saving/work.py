"""All that one visitor has made."""

from dataclasses import dataclass, replace

from goalprog.project import Project
from goalprog.table.draft import free_name
from models.errors import InputError

MOST_PROJECTS = 100


@dataclass(frozen=True)
class Work:
    projects: tuple[Project, ...]
    current: int = 0

    @property
    def project(self) -> Project:
        return self.projects[self.current]

    @property
    def names(self) -> list[str]:
        return [project.name for project in self.projects]

    def changed(self, project: Project) -> "Work":
        before, after = self.projects[: self.current], self.projects[self.current + 1 :]
        name = free_name(project.name, [other.name for other in before + after])
        return replace(self, projects=(*before, replace(project, name=name), *after))

    def adding(self, project: Project) -> "Work":
        """Never in place of a project of the same name."""
        if len(self.projects) >= MOST_PROJECTS:
            raise InputError(f"One address holds at most {MOST_PROJECTS} plants. Delete one to make room.")
        return Work((*self.projects, project), len(self.projects)).changed(project)

    def without_current(self, fallback: Project) -> "Work":
        left = self.projects[: self.current] + self.projects[self.current + 1 :]
        return Work(left or (fallback,), max(0, self.current - 1))
