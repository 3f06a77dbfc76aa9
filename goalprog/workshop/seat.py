"""What a participant can see and do. Nothing here reads anyone else's answers."""

import json
from dataclasses import astuple, dataclass

from goalprog.frontiers.result import Point
from goalprog.goals.participants import MOST_PARTICIPANTS, Participant
from goalprog.saving.database import Database
from goalprog.table.draft import tidy_name
from goalprog.workshop.access import new_key, note_change, present_round, room_for, round_of
from goalprog.workshop.records import LONGEST_NAME, Refused, Round


@dataclass(frozen=True)
class Door:
    """What the join link shows."""

    room_name: str
    is_open: bool


@dataclass(frozen=True)
class SeatView:
    room_name: str
    join_key: str
    name: str
    stage: int
    round: Round
    # The targets as last set, sent or not, in any round.
    wish: Participant | None
    submitted: Participant | None
    vote: int | None


def door(database: Database, join_key: str) -> Door:
    with database.transaction(writes=False) as sql:
        room = room_for(sql, "newcomer", join_key)
        return Door(room["name"], bool(room["is_open"]))


def join(database: Database, join_key: str, name: str) -> str:
    """The new participant's own key."""
    name, key = tidy_name(name), new_key()
    with database.transaction() as sql:
        room = room_for(sql, "newcomer", join_key)
        taken = [
            row[0].casefold() for row in sql.execute("SELECT name FROM person WHERE room = ?", [room["id"]])
        ]
        if not room["is_open"]:
            raise Refused("The room is closed to newcomers. Ask the facilitator to open it.")
        if len(taken) >= MOST_PARTICIPANTS:
            raise Refused(f"The room is full. It holds {MOST_PARTICIPANTS} people.")
        if not 0 < len(name) <= LONGEST_NAME:
            raise Refused(f"Type a name of 1 to {LONGEST_NAME} characters.")
        if name.casefold() in taken:
            raise Refused("Someone in the room has that name. Add an initial or your department.")
        sql.execute("INSERT INTO person VALUES (?, ?, ?, NULL)", [key, room["id"], name])
        note_change(sql, room)
    return key


@dataclass(frozen=True)
class Seat:
    database: Database
    key: str

    def stage(self) -> int:
        with self.database.transaction(writes=False) as sql:
            return room_for(sql, "participant", self.key)["stage"]

    def view(self) -> SeatView:
        with self.database.transaction(writes=False) as sql:
            room = room_for(sql, "participant", self.key)
            mine = [self.key, room["round"]]
            name, unsent = sql.execute("SELECT name, unsent FROM person WHERE key = ?", [self.key]).fetchone()
            entry = sql.execute(
                "SELECT income, makespan, income_weight, makespan_weight FROM entry "
                "WHERE person = ? AND round = ?",
                mine,
            ).fetchone()
            vote = sql.execute("SELECT choice FROM vote WHERE person = ? AND round = ?", mine).fetchone()
            return SeatView(
                room["name"],
                room["join_key"],
                name,
                room["stage"],
                round_of(sql, room, room["round"]),
                unsent and Participant(name, *json.loads(unsent)),
                entry and Participant(name, *entry),
                vote and vote[0],
            )

    def consider(self, wish: Participant) -> None:
        """Keep targets that are not submitted yet, for a phone that falls asleep."""
        with self.database.transaction() as sql:
            room_for(sql, "participant", self.key)
            sql.execute(
                "UPDATE person SET unsent = ? WHERE key = ?", [json.dumps(astuple(wish)[1:5]), self.key]
            )

    def submit(self, number: int, wish: Participant, own_plan: Point) -> None:
        numbers = astuple(wish)[1:5]
        with self.database.transaction() as sql:
            room = room_for(sql, "participant", self.key)
            if not present_round(sql, room, number).takes_answers:
                raise Refused("This round no longer takes targets, so yours were not recorded.")
            sql.execute(
                "REPLACE INTO entry VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                [self.key, number, *numbers, own_plan.income, own_plan.makespan],
            )
            sql.execute("UPDATE person SET unsent = ? WHERE key = ?", [json.dumps(numbers), self.key])
            note_change(sql, room)

    def vote(self, stage: int, choice: int) -> None:
        """`stage` is that of the view which showed the shortlist."""
        with self.database.transaction() as sql:
            room = room_for(sql, "participant", self.key)
            now = round_of(sql, room, room["round"])
            if stage != room["stage"] or not now.takes_votes or choice not in range(len(now.shortlist)):
                raise Refused("That vote has ended, so your choice was not recorded.")
            sql.execute("REPLACE INTO vote VALUES (?, ?, ?)", [self.key, now.number, choice])
            note_change(sql, room)
