"""Seeded random walks through a room's life. A plain model of the room says what each role may see."""

import random
from collections import Counter
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field, replace
from itertools import count

from goalprog.workshop.host import Host, open_room
from goalprog.workshop.records import Option, Refused
from goalprog.workshop.seat import Seat
from tests.conftest import seeds
from tests.workshop.rooms import OPTIONS, PLAN, PROJECT, seated, wish

OWNERS_PROJECT = replace(PROJECT, scenarios=(replace(PROJECT, name="Secret layoffs"),))
MOVES_IN_A_WALK = 90
WISHES = [(), (), ("at least 5 P1",), ("at most 2.5 P1", "at least 7 P2")]


@dataclass
class ModelRound:
    """People are known by their place in `Walk.seats`."""

    phase: str = "answers"
    is_revealed: bool = False
    incomes: dict = field(default_factory=dict)
    wishes: dict = field(default_factory=dict)
    takes_wishes: bool = True
    left_out: set = field(default_factory=set)
    votes: dict = field(default_factory=dict)
    has_vote: bool = False

    def counted_wishes(self, place):
        return self.wishes[place] if self.takes_wishes and place in self.incomes else ()


def texts_of(person):
    return tuple(map(str, person.wishes)) if person else ()


class Walk:
    def __init__(self, host, dice):
        self.host, self.dice = host, dice
        self.seats, self.numbers = {}, {}
        self.rounds, self.shows_names = [ModelRound()], True
        # For each step: the model, and what each phone started from, before it.
        self.before_steps = []
        self.serial = count(1)

    @property
    def now(self):
        return self.rounds[-1]

    @property
    def number(self):
        return len(self.rounds)

    def everything_seen(self):
        phones = {place: replace(seat.view(), stage=0, news=0) for place, seat in self.seats.items()}
        return replace(self.host.view(), revision=0), phones

    def someone(self):
        if not self.seats:
            self.join()
        return self.dice.choice(list(self.seats.items()))

    # What happens between steps

    def join(self):
        place = next(self.serial)
        self.seats[place] = seated(self.host, f"Name {place}")

    def submit(self):
        place, seat = self.someone()
        income = self.dice.choice([self.now.incomes.get(place), None]) or 1000 + next(self.serial)
        wishes = self.dice.choice([self.now.counted_wishes(place), self.dice.choice(WISHES)])
        with suppress(Refused):
            seat.submit(self.number, replace(wish(income), wishes=wishes), PLAN)
        if self.now.phase == "answers" and (self.now.takes_wishes or not wishes):
            if (income, wishes) != (self.now.incomes.get(place), self.now.counted_wishes(place)):
                self.now.left_out.discard(place)
            self.now.incomes[place], self.now.wishes[place] = income, wishes

    def consider(self):
        self.someone()[1].consider(replace(wish(1000 + next(self.serial)), wishes=self.dice.choice(WISHES)))

    def allow_wishes(self):
        with suppress(Refused):
            self.host.allow_wishes(self.number, not self.now.takes_wishes)
        self.now.takes_wishes ^= self.now.phase == "answers"

    def vote(self):
        (place, seat), choice = self.someone(), self.dice.randrange(len(OPTIONS))
        with suppress(Refused):
            seat.vote(seat.view().stage, choice)
        if self.now.phase == "vote":
            self.now.votes[place] = choice

    def reveal(self):
        self.now.is_revealed = not self.now.is_revealed
        self.host.switch("is_revealed", self.now.is_revealed)
        if self.now.is_revealed and self.now.phase == "answers":
            self.host.show_compromise(self.number, Option(self.host.view().question, PLAN))

    def names(self):
        self.shows_names = not self.shows_names
        self.host.switch("shows_names", self.shows_names)

    def correct(self):
        place, seat = self.someone()
        if self.now.phase != "answers" or place not in self.now.incomes:
            self.host.draft_note(self.number, "A private draft")
        elif self.dice.random() < 0.5:
            self.host.leave_out(self.number, seat.view().label, True)
            self.now.left_out.add(place)
        else:
            self.host.send_back(self.number, seat.view().label)
            self.now.left_out.discard(place)
            del self.now.incomes[place]

    def replace_or_remove(self):
        place, _ = self.someone()
        if self.dice.random() < 0.7:
            self.seats[place] = Seat(self.host.database, self.host.new_link(f"Name {place}"))
        else:
            self.host.remove(f"Name {place}")
            del self.seats[place]

    # Steps

    def possible_steps(self):
        host, number = self.host, self.number
        plant = self.dice.choice([None, replace(OWNERS_PROJECT, name=f"Plant {number}")])
        steps = {"answers": lambda: host.next_round(number, plant)}
        if self.now.phase == "answers":
            steps["vote"] = lambda: host.put_to_vote(number, OPTIONS)
        if self.now.phase == "vote":
            steps["tally"] = lambda: host.close_vote(number)
        if self.now.phase != "decided":
            steps["decided"] = lambda: host.decide(number, OPTIONS[0], host.view().now.round.note)
        return steps

    def step(self):
        steps = self.possible_steps()
        seen = self.everything_seen()
        for phase, step in steps.items():
            step()
            self.host.back(self.host.view().now.round.number, phase)
            assert self.everything_seen() == seen

        phase = self.dice.choice(list(steps))
        starts = {place: (view.unsent, view.is_sent_back) for place, view in seen[1].items()}
        self.before_steps.append((deepcopy(self.rounds), self.shows_names, starts))
        steps[phase]()
        if phase == "answers":
            self.rounds.append(ModelRound(takes_wishes=self.now.takes_wishes))
        self.now.phase = phase
        self.now.has_vote |= phase == "vote"

    def back(self):
        if not self.before_steps:
            return
        self.host.back(self.number, self.now.phase)
        rounds, showed_names, starts = self.before_steps.pop()
        if len(rounds) == self.number:
            rounds[-1].is_revealed &= self.now.is_revealed
        self.rounds, self.shows_names = rounds, showed_names and self.shows_names
        for place in starts.keys() & self.seats.keys():
            view = self.seats[place].view()
            assert (view.unsent, view.is_sent_back) == starts[place]

    # What each role sees

    def check(self):
        view, phones = self.everything_seen()
        for place, phone in phones.items():
            self.check_phone(place, phone)
        assert (view.is_revealed, view.shows_names) == (self.now.is_revealed, self.shows_names)
        assert len(view.attendance) == len(self.seats) * self.shows_names
        for result, model in zip(view.results, self.rounds, strict=True):
            shown = model.incomes.keys() & phones.keys() if model.is_revealed else set()
            for entries, places in (
                (result.entries, shown - model.left_out),
                (result.left_out, shown & model.left_out),
            ):
                answers = {one.person.name: (one.person.income, texts_of(one.person)) for one in entries}
                assert answers == {
                    phones[place].label: (model.incomes[place], model.counted_wishes(place))
                    for place in places
                }
            tally = Counter(choice for place, choice in model.votes.items() if place in phones)
            is_counted = model.has_vote and model.phase != "vote"
            assert result.votes == ((tally[0], tally[1], tally[2]) if is_counted else ())
            assert result.round.phase == model.phase and not result.round.project.scenarios
            assert model.is_revealed or not result.round.compromises

    def check_phone(self, place, phone):
        if self.shows_names:
            assert phone.label == f"Name {place}"
        else:
            assert phone.label == self.numbers.setdefault(place, phone.label) and "Name" not in phone.label
        assert (phone.submitted and phone.submitted.income) == self.now.incomes.get(place)
        assert texts_of(phone.submitted) == self.now.counted_wishes(place)
        assert self.now.takes_wishes or not texts_of(phone.unsent)
        assert (phone.vote, phone.is_left_out) == (self.now.votes.get(place), place in self.now.left_out)
        assert self.now.is_revealed or not phone.compromise
        assert self.now.phase == "decided" or not phone.round.note
        assert not phone.round.compromises and not phone.round.project.scenarios


@seeds(6)
def test_back_restores_the_room_and_nobody_sees_too_much(database, autosave, seed):
    dice = random.Random(seed)
    walk = Walk(Host(database, open_room(database, autosave.id, OWNERS_PROJECT)), dice)
    weights = {
        **{walk.submit: 5, walk.step: 3, walk.back: 2, walk.vote: 3, walk.reveal: 2, walk.correct: 2},
        **dict.fromkeys([walk.join, walk.consider, walk.names, walk.allow_wishes, walk.replace_or_remove], 1),
    }
    for move in dice.choices(list(weights), list(weights.values()), k=MOVES_IN_A_WALK):
        move()
        walk.check()
    while walk.before_steps:
        walk.back()
        walk.check()
    assert (walk.number, walk.now.phase) == (1, "answers")
