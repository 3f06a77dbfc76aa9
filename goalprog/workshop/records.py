"""What a room holds, and how that is written in the store."""

import json
import sqlite3
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Literal

from goalprog.engine.frontiers.result import Point
from goalprog.engine.goals.participants import Participant
from goalprog.engine.goals.wishes import Wish
from goalprog.engine.plan import Plan
from goalprog.project import Project
from goalprog.saving.project_file import project_from_json
from goalprog.saving.stored_schedules import orders_from, schedule_from, stored_orders, stored_schedule
from models.errors import GoalprogError

MOST_ROOMS = 20
MOST_ROUNDS = 20
MOST_OPTIONS = 6
LONGEST_NAME = 40
LONGEST_NOTE = 2_000
# The title of the plan that a participant's phone showed for their targets.
OWN_PLAN = "A participant's own plan"
# The title of the plan that the plant's planner made without the solver.
PLANTS_PLAN = "The plant's own plan"

# What a round is at: taking answers, an open vote, a closed one, or its decision.
Phase = Literal["answers", "vote", "tally", "decided"]

# The store keeps these fields of a plan as they are, beside its schedule and its orders. A subclass's
# further fields are left out.
_STORED_PLAN_FIELDS = ("income", "makespan", "quantities", "gap")


class Refused(GoalprogError):
    """The room does not allow this now."""


class NoAccess(Refused):
    """A key opens no room.

    The error is the same for a key that never existed, one that was withdrawn, and one for another role.
    """

    def __init__(self) -> None:
        super().__init__("This link does not lead to a room. Check it, or ask the facilitator for a new one.")


@dataclass(frozen=True)
class Option:
    """A plan to vote on or decide for. It is kept whole, since a later solve might find another."""

    title: str
    plan: Plan


@dataclass(frozen=True)
class Entry:
    """One person's answer: their targets and wishes, and the closest plan that they saw for them."""

    person: Participant
    own_plan: Point
    # The same plan in full, as the store's JSON. An answer from before version 3 of the store has none.
    stored_plan: str = ""

    @property
    def option(self) -> Option | None:
        """The person's own plan in full, or None if it was not stored."""
        return option_from(self.stored_plan)


@dataclass(frozen=True)
class Round:
    """One round of a room. It takes answers first, then perhaps votes, and may end in a decision."""

    number: int
    project: Project
    # The plans that were put to the vote. It is empty until there is a vote.
    shortlist: tuple[Option, ...]
    decision: Option | None
    # The facilitator's note on the decision. Until there is a decision, it is a draft.
    note: str
    # Whether the vote has ended and its tally shows.
    is_closed: bool = False
    # Those that the room was shown, the present one first. Each one's title is the question that it answers.
    compromises: tuple[Option, ...] = ()
    # Whether its answers were hidden when the next round began.
    was_left_hidden: bool = False
    # Whether people may add wishes to their targets.
    takes_wishes: bool = True

    @property
    def phase(self) -> Phase:
        """How far the round has got."""
        if self.decision:
            return "decided"
        if not self.shortlist:
            return "answers"
        return "tally" if self.is_closed else "vote"

    @property
    def decision_letter(self) -> str:
        """The decided plan's name in the vote, such as "Plan B", or "" if it was not in one."""
        if not self.decision:
            return ""
        for place, option in enumerate(self.shortlist):
            if option.plan == self.decision.plan:
                return letter(place)
        return ""

    @property
    def takes_answers(self) -> bool:
        """Whether people can still submit targets."""
        return self.phase == "answers"

    @property
    def takes_votes(self) -> bool:
        """Whether a vote is open."""
        return self.phase == "vote"


def letter(place: int) -> str:
    """Return the name of the plan at an index of the shortlist: "Plan A" for 0, and so on."""
    return f"Plan {chr(ord('A') + place)}"


def participant_from(name: str, entry: sqlite3.Row, this_round: Round) -> Participant:
    """Return the answer in a row of the table `entry` under this name, with the wishes that count."""
    targets = entry["income"], entry["makespan"], entry["income_weight"], entry["makespan_weight"]
    wishes = wishes_from(json.loads(entry["wishes"])) if this_round.takes_wishes else []
    return Participant(name, *targets, wishes=wishes)


def stored_wishes(wishes: Sequence[Wish]) -> list[list[Any]]:
    """Return wishes as the store's JSON holds them."""
    return [[wish.kind, wish.name, wish.amount] for wish in wishes]


def wishes_from(stored: Sequence[Sequence[Any]]) -> list[Wish]:
    """Return the wishes that `stored_wishes` gave."""
    return [Wish(*fields) for fields in stored]


def options_json(options: list[Option]) -> str:
    """Return options as the JSON that the store keeps."""
    return json.dumps([_stored_option(option) for option in options])


def _stored_option(option: Option) -> dict[str, Any]:
    plan = option.plan
    fields = {name: getattr(plan, name) for name in _STORED_PLAN_FIELDS}
    return {"title": option.title, **fields, "schedule": stored_schedule(plan), **stored_orders(plan)}


def options_from(text: str | None) -> tuple[Option, ...]:
    """Return the options that `options_json` wrote. An empty column of the store has none."""
    if not text:
        return ()
    return tuple(_read_option(stored) for stored in json.loads(text))


def option_from(text: str | None) -> Option | None:
    """Return the option in a column that holds at most one, or None if it is empty."""
    options = options_from(text)
    return options[0] if options else None


def _read_option(stored: dict[str, Any]) -> Option:
    fields = {name: stored[name] for name in _STORED_PLAN_FIELDS}
    schedule = schedule_from(stored["schedule"], stored["quantities"])
    return Option(stored["title"], Plan(**fields, schedule=schedule, **orders_from(stored)))


@lru_cache(maxsize=32)
def round_from(
    number: int,
    project: str,
    shortlist: str | None,
    decision: str | None,
    note: str,
    is_closed: int,
    compromises: str,
    was_left_hidden: int,
    takes_wishes: int,
) -> Round:
    """Return the round in a row of the table `round`. It is cached, as all open pages want the same few."""
    return Round(
        number=number,
        project=_cached_project(project),
        shortlist=options_from(shortlist),
        decision=option_from(decision),
        note=note,
        is_closed=bool(is_closed),
        compromises=options_from(compromises),
        was_left_hidden=bool(was_left_hidden),
        takes_wishes=bool(takes_wishes),
    )


@lru_cache(maxsize=8)
def _cached_project(text: str) -> Project:
    """Return a round's project. It has a cache of its own, since it stays while the round's row changes."""
    # Before version 7 of the store, a round held all of its owner's scenarios and what-if.
    return replace(project_from_json(text), scenarios=(), what_if=())


@lru_cache(maxsize=8)
def scenarios_from(text: str) -> tuple[Project, ...]:
    """Return the scenarios in a JSON list of projects."""
    return tuple(project_from_json(json.dumps(document)) for document in json.loads(text))
