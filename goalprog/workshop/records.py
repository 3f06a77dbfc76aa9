"""What a room holds, and how it is written in the store."""

import json
from dataclasses import asdict, dataclass
from functools import lru_cache
from typing import Any

from goalprog.frontiers.result import Point
from goalprog.goals.participants import Participant
from goalprog.goals.proven import ProvenPlan
from goalprog.project import Project
from goalprog.saving.project_file import project_from_json
from models.errors import GoalprogError
from models.plan import Operation

MOST_ROOMS = 20
MOST_ROUNDS = 20
MOST_OPTIONS = 6
OWN_PLAN = "A participant's own plan"
LONGEST_NAME = 40
LONGEST_NOTE = 2_000


class Refused(GoalprogError):
    """The room does not allow this now."""


class NoAccess(Refused):
    """The same for a key that never existed, one that was withdrawn, and one for another role."""

    def __init__(self) -> None:
        super().__init__("This link does not lead to a room. Check it, or ask the facilitator for a new one.")


@dataclass(frozen=True)
class Entry:
    """One person's submitted targets, and the closest plan that they saw for them."""

    person: Participant
    own_plan: Point
    # The same plan in full, as the store has it. An answer from before version 3 has none.
    stored_plan: str = ""

    @property
    def option(self) -> "Option | None":
        return next(iter(options_from(self.stored_plan)), None)


@dataclass(frozen=True)
class Option:
    """A plan to vote on or decide for. It is kept whole, since a later solve might find another."""

    title: str
    plan: ProvenPlan


@dataclass(frozen=True)
class Round:
    number: int
    project: Project
    shortlist: tuple[Option, ...]
    decision: Option | None
    note: str
    # Whether the vote has ended and its tally shows.
    is_closed: bool = False
    # Those that the room was shown, the present one first. Each one's title is the question that it answers.
    compromises: tuple[Option, ...] = ()

    @property
    def decision_letter(self) -> str:
        places = (k for k, it in enumerate(self.shortlist) if self.decision and it.plan == self.decision.plan)
        return next(map(letter, places), "")

    @property
    def takes_answers(self) -> bool:
        return not self.shortlist and not self.decision

    @property
    def takes_votes(self) -> bool:
        return bool(self.shortlist) and not (self.decision or self.is_closed)


def letter(place: int) -> str:
    return f"Plan {chr(ord('A') + place)}"


def options_json(options: list[Option]) -> str:
    fields = ProvenPlan.__dataclass_fields__.keys() - {"finishes_at", "_view"}
    return json.dumps(
        [{"title": it.title} | {k: v for k, v in asdict(it.plan).items() if k in fields} for it in options]
    )


def options_from(text: str | None) -> tuple[Option, ...]:
    return tuple(map(_option, json.loads(text or "[]")))


@lru_cache(maxsize=32)
def round_from(
    number: int,
    project: str,
    shortlist: str | None,
    decision: str | None,
    note: str,
    is_closed: int,
    shown: str,
) -> Round:
    """From a row of the table. Every open page asks for the same few."""
    decided = next(iter(options_from(decision)), None)
    return Round(
        number,
        _project(project),
        options_from(shortlist),
        decided,
        note,
        bool(is_closed),
        options_from(shown),
    )


_project = lru_cache(maxsize=8)(project_from_json)


def _option(document: dict[str, Any]) -> Option:
    title, lots = document.pop("title"), document.pop("schedule")
    return Option(title, ProvenPlan(**document, schedule=tuple(Operation(**lot) for lot in lots)))
