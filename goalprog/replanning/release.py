"""The plan that the floor is running."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING

from goalprog.engine.goals.closest import Answer
from goalprog.replanning.events import CalendarEvent
from goalprog.replanning.update import Moment, Progress, Update, update_of

if TYPE_CHECKING:
    from goalprog.project import Project


@dataclass(frozen=True)
class Release:
    """A plan together with all that it was made from, so that later edits leave it as it is.

    `Project.releasing` makes one.
    """

    # Without scenarios, kept plans or a release of its own. It keeps the update that the plan went on from.
    project: "Project"
    # As the search gave it. `plan` adds its dates.
    answer: Answer = field(hash=False)
    # The first release is revision 1.
    revision: int
    released_at: datetime
    # What its calendar file holds. It has none without a calendar.
    events: tuple[CalendarEvent, ...] = ()

    @cached_property
    def plan(self) -> Answer:
        """The answer with its dates, its revision, and how it differs from the plan that it went on from."""
        return replace(self.project.stated(self.answer), revision=self.revision)

    def update(self, now: Moment, progress: Iterable[Progress] = ()) -> Update:
        """Return the update that goes on from this plan."""
        return replace(update_of(self.plan, now, progress), events=self.events)
