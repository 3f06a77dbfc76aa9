"""What a participant can see and do. Nothing here reads anyone else's answers."""

import json
from dataclasses import astuple, dataclass, replace

from goalprog.goals.participants import MOST_PARTICIPANTS, Participant
from goalprog.goals.proven import ProvenPlan
from goalprog.saving.database import Database
from goalprog.workshop.access import checked_name, new_key, note_change, present_round, room_for, round_of
from goalprog.workshop.records import OWN_PLAN, Option, Refused, Round, options_from, options_json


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
    news: int
    # The plan that was shown for the submitted targets.
    own_plan: ProvenPlan | None
    # Once it is revealed.
    compromise: ProvenPlan | None
    is_sent_back: bool
    is_left_out: bool


def door(database: Database, join_key: str) -> Door:
    with database.transaction(writes=False) as sql:
        room = room_for(sql, "newcomer", join_key)
        return Door(room["name"], bool(room["is_open"]))


def join(database: Database, join_key: str, name: str) -> str:
    """The new participant's own key."""
    key = new_key()
    with database.transaction() as sql:
        room = room_for(sql, "newcomer", join_key)
        if not room["is_open"]:
            raise Refused("The room is closed to newcomers. Ask the facilitator to open it.")
        if (
            sql.execute("SELECT count(*) FROM person WHERE room = ?", [room["id"]]).fetchone()[0]
            >= MOST_PARTICIPANTS
        ):
            raise Refused(f"The room is full. It holds {MOST_PARTICIPANTS} people.")
        name = checked_name(sql, room, name)
        sql.execute("INSERT INTO person (key, room, name) VALUES (?, ?, ?)", [key, room["id"], name])
        note_change(sql, room)
    return key


@dataclass(frozen=True)
class Seat:
    database: Database
    key: str

    def news(self) -> int:
        with self.database.transaction(writes=False) as sql:
            return room_for(sql, "participant", self.key)["news"]

    def view(self) -> SeatView:
        with self.database.transaction(writes=False) as sql:
            room = room_for(sql, "participant", self.key)
            mine = [self.key, room["round"]]
            query = "SELECT name, unsent, sent_back FROM person WHERE key = ?"
            name, unsent, sent_back = sql.execute(query, [self.key]).fetchone()
            now = round_of(sql, room, room["round"])
            entry = sql.execute(
                "SELECT income, makespan, income_weight, makespan_weight, plan, is_left_out FROM entry "
                "WHERE person = ? AND round = ?",
                mine,
            ).fetchone()
            vote = sql.execute("SELECT choice FROM vote WHERE person = ? AND round = ?", mine).fetchone()
            return SeatView(
                room["name"],
                room["join_key"],
                name,
                room["stage"],
                replace(now, compromises=()),
                unsent and Participant(name, *json.loads(unsent)),
                entry and Participant(name, *entry[:4]),
                vote and vote[0],
                room["news"],
                next((it.plan for it in options_from(entry and entry[4])), None),
                next((it.plan for it in now.compromises if room["is_revealed"]), None),
                sent_back == now.number and not entry,
                bool(entry and entry[5]),
            )

    def consider(self, wish: Participant) -> None:
        """Keep targets that are not submitted yet, for a phone that falls asleep."""
        with self.database.transaction() as sql:
            room_for(sql, "participant", self.key)
            sql.execute(
                "UPDATE person SET unsent = ? WHERE key = ?", [json.dumps(astuple(wish)[1:5]), self.key]
            )

    def submit(self, number: int, wish: Participant, own_plan: ProvenPlan) -> None:
        whole = options_json([Option(OWN_PLAN, own_plan)])
        numbers = astuple(wish)[1:5]
        with self.database.transaction() as sql:
            room = room_for(sql, "participant", self.key)
            if not present_round(sql, room, number).takes_answers:
                raise Refused("This round no longer takes targets, so yours were not recorded.")
            sql.execute(
                "REPLACE INTO entry VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, 0)",
                [self.key, number, *numbers, own_plan.income, own_plan.makespan, whole],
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
