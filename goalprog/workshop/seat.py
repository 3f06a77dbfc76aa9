"""What a participant can see and do. Nothing here reads anyone else's answers."""

import json
import sqlite3
from dataclasses import dataclass, replace

from goalprog.engine.goals.participants import MOST_PARTICIPANTS, Participant
from goalprog.engine.goals.wishes import Wish
from goalprog.engine.plan import Plan
from goalprog.project import Project
from goalprog.saving.database import Database
from goalprog.workshop import visibility
from goalprog.workshop.access import (
    checked_name,
    new_key,
    note_change,
    people_in,
    present_round,
    room_for,
    round_of,
    select,
)
from goalprog.workshop.records import (
    OWN_PLAN,
    Option,
    Refused,
    Round,
    option_from,
    options_json,
    participant_from,
    stored_wishes,
    wishes_from,
)


@dataclass(frozen=True)
class Door:
    """What the join link shows to someone who has not joined."""

    room_name: str
    is_open: bool


@dataclass(frozen=True)
class SeatView:
    """All that one participant may see of the room."""

    room_name: str
    join_key: str
    name: str
    # What the projector calls their answers: their name, or their number while names are off.
    label: str
    # It goes back with a vote, to show which shortlist the vote is about.
    stage: int
    round: Round
    # The plant of the round before, if there was one.
    earlier_project: Project | None
    # The targets and wishes as last set, sent or not, in any round.
    unsent: Participant | None
    # Wishes from an earlier round that this round's plant has no product or order for. `unsent` lacks them.
    lapsed: tuple[Wish, ...]
    # The targets that were submitted in this round.
    submitted: Participant | None
    # The index in the shortlist of the plan that they voted for.
    vote: int | None
    # What `Seat.news` returned when this view was taken.
    news: int
    # The plan that was shown for the submitted targets.
    own_plan: Plan | None
    # The room's compromise, once it is revealed.
    compromise: Plan | None
    # Whether the facilitator is waiting for them to submit again.
    is_sent_back: bool
    # Whether the facilitator has stopped their answer from counting.
    is_left_out: bool


def door(database: Database, join_key: str) -> Door:
    """Return the name of the room that a join link leads to, and whether it takes newcomers."""
    with database.transaction(writes=False) as sql:
        room = room_for(sql, "newcomer", join_key)
        return Door(room["name"], bool(room["is_open"]))


def join(database: Database, join_key: str, name: str) -> str:
    """Add a participant to the room, and return their own key."""
    key = new_key()
    with database.transaction() as sql:
        room = room_for(sql, "newcomer", join_key)
        if not room["is_open"]:
            raise Refused("The room is closed to newcomers. Ask the facilitator to open it.")
        people = people_in(sql, room)
        if len(people) >= MOST_PARTICIPANTS:
            raise Refused(f"The room is full. It holds {MOST_PARTICIPANTS} people.")
        name = checked_name(sql, room, name)
        sql.execute(
            "INSERT INTO person (key, room, name, number) VALUES (?, ?, ?, ?)",
            [key, room["id"], name, visibility.new_number(people)],
        )
        note_change(sql, room)
    return key


@dataclass(frozen=True)
class Seat:
    """One participant of a room. Every method raises NoAccess unless `key` is a participant's key."""

    database: Database
    key: str

    def news(self) -> int:
        """Return a number that grows at each change that phones should show."""
        with self.database.transaction(writes=False) as sql:
            return room_for(sql, "participant", self.key)["news"]

    def view(self) -> SeatView:
        """Return all that this participant may see of the room."""
        with self.database.transaction(writes=False) as sql:
            room = room_for(sql, "participant", self.key)
            person = select(sql, "SELECT * FROM person WHERE key = ?", [self.key]).fetchone()
            this_round = round_of(sql, room, room["round"])
            person_and_round = [self.key, this_round.number]
            entry = select(sql, "SELECT * FROM entry WHERE person = ? AND round = ?", person_and_round)
            vote = select(sql, "SELECT * FROM vote WHERE person = ? AND round = ?", person_and_round)
            earlier = round_of(sql, room, this_round.number - 1).project if this_round.number > 1 else None
            return _seat_view(room, this_round, earlier, person, entry.fetchone(), vote.fetchone())

    def consider(self, person: Participant) -> None:
        """Keep targets and wishes that are not submitted yet, for a phone that falls asleep."""
        with self.database.transaction() as sql:
            room = room_for(sql, "participant", self.key)
            self._keep_unsent(sql, round_of(sql, room, room["round"]), person)

    def submit(self, number: int, person: Participant, own_plan: Plan) -> None:
        """Submit targets and wishes, with the plan that the phone showed, in place of any earlier answer.

        `number` is the round that the phone shows. An answer that was left out counts again only if
        it has changed.
        """
        stored_plan = options_json([Option(OWN_PLAN, own_plan)])
        with self.database.transaction() as sql:
            room = room_for(sql, "participant", self.key)
            this_round = present_round(sql, room, number)
            if not this_round.takes_answers:
                raise Refused("This round no longer takes targets, so yours were not recorded.")
            if person.wishes and not this_round.takes_wishes:
                raise Refused("Wishes have just been switched off. Look at your plan, and submit again.")
            person = person.in_plant(this_round.project.shop)
            query = "SELECT * FROM entry WHERE person = ? AND round = ? AND is_left_out"
            left_out = select(sql, query, [self.key, number]).fetchone()
            stays_out = left_out is not None and participant_from(person.name, left_out, this_round) == person
            answer = [*_stored_targets(person), json.dumps(stored_wishes(person.wishes))]
            shown = [own_plan.income, own_plan.makespan, stored_plan]
            sql.execute(
                "REPLACE INTO entry (person, round, income, makespan, income_weight, makespan_weight, "
                "wishes, plan_income, plan_makespan, plan, is_left_out) "
                "VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
                [self.key, number, *answer, *shown, stays_out],
            )
            self._keep_unsent(sql, this_round, person)
            note_change(sql, room)

    def vote(self, stage: int, choice: int) -> None:
        """Vote for the plan at an index of the shortlist. `stage` is that of the view which showed it."""
        with self.database.transaction() as sql:
            room = room_for(sql, "participant", self.key)
            this_round = round_of(sql, room, room["round"])
            is_same_vote = stage == room["stage"]
            is_on_shortlist = choice in range(len(this_round.shortlist))
            if not (is_same_vote and this_round.takes_votes and is_on_shortlist):
                raise Refused("That vote has ended, so your choice was not recorded.")
            sql.execute("REPLACE INTO vote VALUES (?, ?, ?)", [self.key, this_round.number, choice])
            note_change(sql, room)

    def _keep_unsent(self, sql: sqlite3.Connection, this_round: Round, person: Participant) -> None:
        if not this_round.takes_wishes:
            # The phone does not show the person's wishes, which return if they are switched on again.
            (earlier,) = sql.execute("SELECT unsent FROM person WHERE key = ?", [self.key]).fetchone()
            if earlier:
                person = replace(person, wishes=_unsent_from(person.name, earlier).wishes)
        unsent = json.dumps([*_stored_targets(person), *stored_wishes(person.wishes)])
        sql.execute("UPDATE person SET unsent = ? WHERE key = ?", [unsent, self.key])


def _stored_targets(person: Participant) -> list[float]:
    """Return a person's targets and weights in the order of the store, which is also Participant's."""
    return [person.income, person.makespan, person.income_weight, person.makespan_weight]


def _unsent_from(name: str, text: str) -> Participant:
    income, makespan, income_weight, makespan_weight, *wishes = json.loads(text)
    return Participant(name, income, makespan, income_weight, makespan_weight, wishes=wishes_from(wishes))


def _seat_view(
    room: sqlite3.Row,
    this_round: Round,
    earlier_project: Project | None,
    person: sqlite3.Row,
    entry: sqlite3.Row | None,
    vote: sqlite3.Row | None,
) -> SeatView:
    """Return a participant's view, from the room and their own rows of the store."""
    name = person["name"]
    unsent = None
    lapsed: tuple[Wish, ...] = ()
    if person["unsent"]:
        unsent = _unsent_from(name, person["unsent"])
        wishes = unsent.wishes if this_round.takes_wishes else ()
        lapsed = tuple(wish for wish in wishes if not wish.fits(this_round.project.shop))
        unsent = replace(unsent, wishes=[wish for wish in wishes if wish not in lapsed])

    submitted = None
    own_option = None
    is_left_out = False
    if entry is not None:
        submitted = participant_from(name, entry, this_round)
        own_option = option_from(entry["plan"])
        is_left_out = bool(entry["is_left_out"])

    compromise = None
    if visibility.shows_answers(room, this_round) and this_round.compromises:
        compromise = this_round.compromises[0].plan

    return SeatView(
        room_name=room["name"],
        join_key=room["join_key"],
        name=name,
        label=visibility.label_of(room, person),
        stage=room["stage"],
        round=visibility.round_for_participant(this_round),
        earlier_project=earlier_project,
        unsent=unsent,
        lapsed=lapsed,
        submitted=submitted,
        vote=None if vote is None else vote["choice"],
        news=room["news"],
        own_plan=own_option.plan if own_option else None,
        compromise=compromise,
        is_sent_back=entry is None and person["sent_back"] == this_round.number,
        is_left_out=is_left_out,
    )
