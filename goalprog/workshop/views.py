"""What the facilitator sees of a room.

`visibility` decides what is in the view. What it holds back cannot reach the projector or the report.
"""

import hashlib
import json
import sqlite3
from collections import Counter
from dataclasses import dataclass, replace
from typing import Literal

from goalprog.engine.frontiers.result import Point
from goalprog.engine.goals.compromise import Rule
from goalprog.engine.goals.participants import Participant
from goalprog.engine.plan import Plan
from goalprog.project import Project
from goalprog.whatif.clock import Rescaling
from goalprog.workshop import visibility
from goalprog.workshop.access import people_in, round_of, select
from goalprog.workshop.records import Entry, Round, participant_from, scenarios_from

_QUESTION_DIGITS = 16


@dataclass(frozen=True)
class Result:
    """One round, with its answers and votes as far as they may be shown."""

    round: Round
    # The answers that count. It is empty while they are hidden.
    entries: tuple[Entry, ...]
    # The number of votes for each option of the shortlist. It is empty while the vote is open.
    votes: tuple[int, ...]
    # The answers that do not count.
    left_out: tuple[Entry, ...] = ()

    @property
    def people(self) -> list[Participant]:
        """The targets of everyone whose answer counts."""
        return [entry.person for entry in self.entries]

    def people_for(self, later: "Result") -> list[Participant]:
        """Return those targets in the working time of a later round, whose plant may have other hours."""
        rescaling = rescaling_between(self.round.project, later.round.project)
        return [replace(person, makespan=rescaling.time(person.makespan)) for person in self.people]


def rescaling_between(old: Project, new: Project) -> Rescaling:
    """Return what carries a finish target into the next round.

    As for a plant's own deadline, other hours keep its date, and another start moves it along.
    """
    old_calendar, new_calendar = old.units.calendar, new.units.calendar
    if old_calendar and new_calendar and old_calendar.start == new_calendar.start:
        return Rescaling(old.units, new.units)
    return Rescaling(new.units, new.units)


@dataclass(frozen=True)
class HostView:
    """All that the facilitator may see of a room at one moment."""

    name: str
    join_key: str
    revision: int
    rule: Rule
    is_open: bool
    is_revealed: bool
    shows_names: bool
    # Everyone's name, in alphabetical order.
    names: tuple[str, ...]
    # By name, who has done what the room is waiting for. It is empty while names are off.
    attendance: dict[str, bool]
    # One for each round so far, in order.
    results: tuple[Result, ...]
    # Those that were shared with the room, for its report.
    scenarios: tuple[Project, ...]
    # These two count the present round, whether it is hidden or not.
    answer_count: int
    vote_count: int
    # Whether any wish counts in the present round, hidden or not. A plan may then lie below the frontier.
    has_wishes: bool

    @property
    def now(self) -> Result:
        """The present round, with its answers and votes."""
        return self.results[-1]

    @property
    def question(self) -> str:
        """A fingerprint of what the compromise depends on: the rule and the answers that count.

        It is the same for the same answers under the same rule, whatever their names and order. The store
        keeps it as the title of a compromise, so the way it is computed must not change.
        """
        targets = sorted(
            (person.income, person.makespan, person.targets.income_weight, *sorted(map(str, person.wishes)))
            for person in self.now.people
        )
        return hashlib.sha256(repr((self.rule, targets)).encode()).hexdigest()[:_QUESTION_DIGITS]

    @property
    def compromise(self) -> Plan | None:
        """The compromise that the room has been shown for the present question, if there is one."""
        question = self.question
        for option in self.now.round.compromises:
            if option.title == question:
                return option.plan
        return None


def view_of(sql: sqlite3.Connection, room: sqlite3.Row) -> HostView:
    """Return the facilitator's view of a room."""
    present_number = room["round"]
    people = people_in(sql, room)
    labels = visibility.labels_of(room, people)
    results = tuple(_result(sql, room, number, labels) for number in range(1, present_number + 1))

    entries = _rows_by_person(sql, "entry", room, present_number)
    votes = _rows_by_person(sql, "vote", room, present_number)
    now = results[-1].round
    responded = votes if now.shortlist else entries
    counted = [row for row in entries.values() if not row["is_left_out"]]

    return HostView(
        name=room["name"],
        join_key=room["join_key"],
        revision=room["revision"],
        rule=room["rule"],
        is_open=bool(room["is_open"]),
        is_revealed=bool(room["is_revealed"]),
        shows_names=bool(room["shows_names"]),
        names=tuple(person["name"] for person in people),
        attendance=visibility.attendance_of(room, people, set(responded)),
        results=results,
        scenarios=_shared_scenarios(sql, room),
        answer_count=len(entries),
        vote_count=len(votes),
        has_wishes=any(participant_from("Anyone", row, now).wishes for row in counted),
    )


def _shared_scenarios(sql: sqlite3.Connection, room: sqlite3.Row) -> tuple[Project, ...]:
    if room["shared_scenarios"] is not None:
        return scenarios_from(room["shared_scenarios"])
    # Before version 7 of the store, a room named them among all those of its project.
    names = json.loads(room["reported_scenarios"])
    if not names:
        return ()
    query = "SELECT project FROM round WHERE room = ? AND number = ?"
    (project,) = sql.execute(query, [room["id"], room["round"]]).fetchone()
    documents = [document for document in json.loads(project)["scenarios"] if document["name"] in names]
    return scenarios_from(json.dumps(documents))


def _rows_by_person(
    sql: sqlite3.Connection, table: Literal["entry", "vote"], room: sqlite3.Row, number: int
) -> dict[str, sqlite3.Row]:
    """Return the answers, or the votes, of one round, by the key of the person who gave them."""
    query = f"SELECT {table}.* FROM {table} JOIN person ON person = key WHERE room = ? AND round = ?"
    return {row["person"]: row for row in select(sql, query, [room["id"], number])}


def _result(sql: sqlite3.Connection, room: sqlite3.Row, number: int, labels: dict[str, str]) -> Result:
    """Return one round with as much as may be shown."""
    this_round = round_of(sql, room, number)

    entries: tuple[Entry, ...] = ()
    left_out: tuple[Entry, ...] = ()
    if visibility.shows_answers(room, this_round):
        entries, left_out = _answers(sql, room, this_round, labels)

    votes: tuple[int, ...] = ()
    if visibility.shows_tally(this_round):
        votes = _tally(sql, room, this_round)
    return Result(visibility.round_for_facilitator(room, this_round), entries, votes, left_out)


def _answers(
    sql: sqlite3.Connection, room: sqlite3.Row, this_round: Round, labels: dict[str, str]
) -> tuple[tuple[Entry, ...], tuple[Entry, ...]]:
    """Return a round's answers that count, and those that are left out, each in the order of the labels."""
    rows = _rows_by_person(sql, "entry", room, this_round.number)
    counted = []
    left_out = []
    for key, label in labels.items():
        if key not in rows:
            continue
        row = rows[key]
        own_plan = Point(row["plan_income"], row["plan_makespan"])
        entry = Entry(participant_from(label, row, this_round), own_plan, row["plan"] or "")
        if row["is_left_out"]:
            left_out.append(entry)
        else:
            counted.append(entry)
    return tuple(counted), tuple(left_out)


def _tally(sql: sqlite3.Connection, room: sqlite3.Row, this_round: Round) -> tuple[int, ...]:
    """Return the number of votes for each option of a round's shortlist."""
    votes = _rows_by_person(sql, "vote", room, this_round.number)
    counts = Counter(vote["choice"] for vote in votes.values())
    return tuple(counts[place] for place in range(len(this_round.shortlist)))
