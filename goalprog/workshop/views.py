"""The facilitator's view. It is projected, so hidden answers and an open vote's tally are not in it."""

import hashlib
import json
import sqlite3
from collections import Counter
from dataclasses import dataclass

from goalprog.frontiers.result import Point
from goalprog.goals.compromise import Rule
from goalprog.goals.participants import Participant
from goalprog.goals.proven import ProvenPlan
from goalprog.project import Project
from goalprog.workshop.access import round_of
from goalprog.workshop.records import Entry, Round


@dataclass(frozen=True)
class Result:
    round: Round
    # Empty while they are hidden.
    entries: tuple[Entry, ...]
    # For each option of the shortlist. Empty while the vote is open.
    votes: tuple[int, ...]
    # Answers that do not count.
    left_out: tuple[Entry, ...] = ()

    @property
    def people(self) -> list[Participant]:
        return [entry.person for entry in self.entries]


@dataclass(frozen=True)
class HostView:
    name: str
    join_key: str
    revision: int
    rule: Rule
    is_open: bool
    is_revealed: bool
    shows_names: bool
    # Everyone's name, and whether they have done what the room is waiting for.
    attendance: dict[str, bool]
    results: tuple[Result, ...]
    reported_scenarios: tuple[str, ...]
    # In the present round, hidden or not.
    answer_count: int
    vote_count: int

    @property
    def now(self) -> Result:
        return self.results[-1]

    @property
    def scenarios(self) -> list[Project]:
        return [it for it in self.now.round.project.scenarios if it.name in self.reported_scenarios]

    @property
    def question(self) -> str:
        """The same for the same answers under the same rule, whatever their names and order."""
        wishes = sorted((it.income, it.makespan, it.targets.income_weight) for it in self.now.people)
        return hashlib.sha256(repr((self.rule, wishes)).encode()).hexdigest()[:16]

    @property
    def compromise(self) -> ProvenPlan | None:
        """If the room has been shown one for this question."""
        question = self.question
        return next((it.plan for it in self.now.round.compromises if it.title == question), None)


def view_of(sql: sqlite3.Connection, room: sqlite3.Row) -> HostView:
    names, labels = _names(sql, room), labels_in(sql, room)
    results = tuple(_result(sql, room, number + 1, labels) for number in range(room["round"]))
    entries, votes = (_rows(sql, table, room, room["round"]) for table in ("entry", "vote"))
    done = votes if results[-1].round.shortlist else entries
    return HostView(
        room["name"],
        room["join_key"],
        room["revision"],
        room["rule"],
        bool(room["is_open"]),
        bool(room["is_revealed"]),
        bool(room["shows_names"]),
        attendance={name: key in done for key, name in names.items()},
        results=results,
        reported_scenarios=tuple(json.loads(room["reported_scenarios"])),
        answer_count=len(entries),
        vote_count=len(votes),
    )


def _names(sql: sqlite3.Connection, room: sqlite3.Row) -> dict[str, str]:
    return dict(
        sql.execute("SELECT key, name FROM person WHERE room = ? ORDER BY name COLLATE NOCASE", [room["id"]])
    )


def labels_in(sql: sqlite3.Connection, room: sqlite3.Row) -> dict[str, str]:
    """By key. Numbers are in an order that says nothing of who joined or answered first."""
    if room["shows_names"]:
        return _names(sql, room)
    shuffled = sorted(_names(sql, room), key=lambda key: hashlib.sha256(key.encode()).digest())
    return {key: f"Participant {number}" for number, key in enumerate(shuffled, 1)}


def _rows(sql: sqlite3.Connection, table: str, room: sqlite3.Row, number: int) -> dict[str, list]:
    query = f"SELECT {table}.* FROM {table} JOIN person ON person = key WHERE room = ? AND round = ?"
    return {key: rest for key, _, *rest in sql.execute(query, [room["id"], number])}


def _result(sql: sqlite3.Connection, room: sqlite3.Row, number: int, labels: dict[str, str]) -> Result:
    one, is_past = round_of(sql, room, number), number < room["round"]
    rows = _rows(sql, "entry", room, number) if room["is_revealed"] or is_past else {}
    entries: tuple[list[Entry], list[Entry]] = [], []
    for key, label in labels.items():
        if key in rows:
            *wish, income, makespan, plan, is_left_out = rows[key]
            entries[is_left_out].append(Entry(Participant(label, *wish), Point(income, makespan), plan or ""))
    votes = Counter(choice for (choice,) in _rows(sql, "vote", room, number).values())
    tally = tuple(votes[place] for place in range(len(one.shortlist)))
    return Result(one, tuple(entries[0]), () if one.takes_votes and not is_past else tally, tuple(entries[1]))
