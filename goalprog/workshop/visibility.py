"""What each role may see of a room. The facilitator's view and the phones' views both ask here.

The facilitator's page is projected and its link can be handed on, so it gets no secret either.
"""

import secrets
import sqlite3
from dataclasses import replace

from goalprog.engine.frontiers.pricing import Pricing
from goalprog.project import Project
from goalprog.workshop.records import Round

# Numbers are drawn from many more than a room has people, so that none tells who came first or last.
ANONYMOUS_NUMBERS = range(100, 1000)


def plant_of(project: Project) -> Project:
    """Return what a room may know of a project: the plant, without its owner's trials, costs and notes.

    The costs of changes would also tell which changes the owner has been weighing.
    """
    return replace(project.bare, what_if=(), change_costs=(), pricing=Pricing(), assumptions=())


def shows_answers(room: sqlite3.Row, this_round: Round) -> bool:
    """Return whether a round's answers may be shown. A round that was left hidden stays hidden."""
    if this_round.number == room["round"]:
        return bool(room["is_revealed"])
    return not this_round.was_left_hidden


def shows_tally(this_round: Round) -> bool:
    """Return whether a round's votes may be counted in public."""
    return not this_round.takes_votes


def round_for_facilitator(room: sqlite3.Row, this_round: Round) -> Round:
    """Return a round without its compromises while the answers that they come from are hidden."""
    if shows_answers(room, this_round):
        return this_round
    return replace(this_round, compromises=())


def round_for_participant(this_round: Round) -> Round:
    """Return a round without its list of compromises, and without a note that is still being written."""
    return replace(this_round, compromises=(), note=this_round.note if this_round.decision else "")


def label_of(room: sqlite3.Row, person: sqlite3.Row) -> str:
    """Return what a person's answers are called: their name, or their number if names are off."""
    return person["name"] if room["shows_names"] else f"Participant {person['number']}"


def labels_of(room: sqlite3.Row, people: list[sqlite3.Row]) -> dict[str, str]:
    """Return everyone's label by their key. `people` are in alphabetical order, which numbers do not keep."""
    if not room["shows_names"]:
        people = sorted(people, key=lambda person: person["number"])
    return {person["key"]: label_of(room, person) for person in people}


def attendance_of(room: sqlite3.Row, people: list[sqlite3.Row], responded: set[str]) -> dict[str, bool]:
    """Return by name who has responded. Without names it is empty, as each tick would name a new answer."""
    if not room["shows_names"]:
        return {}
    return {person["name"]: person["key"] in responded for person in people}


def new_number(people: list[sqlite3.Row]) -> int:
    """Return the number that a newcomer keeps for as long as they are in the room."""
    taken = {person["number"] for person in people}
    return secrets.choice([number for number in ANONYMOUS_NUMBERS if number not in taken])
