"""Small random changes of an arrangement, aimed at the operations that most often decide the finish."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from goalprog.engine.goals.safe.amounts import usual_amounts
from goalprog.engine.goals.safe.trials import Judge, Trial
from models.detailed.arranging import arranged
from models.detailed.plant import Arrangement

# An operation that never decides the finish is still picked, as if it did in this share of the runs.
LEAST_SHARE = 0.05
# An operation passes one other on its machine with this chance, two with this share of the rest, and so on.
CHANCE_OF_STOPPING = 0.6
# A lot that is added has between these shares of the usual amount.
NEW_LOT_SHARES = (0.1, 0.8)


class Moves:
    """The neighbours of one plan."""

    def __init__(self, judge: Judge, trial: Trial, random: np.random.Generator) -> None:
        self._judge = judge
        self._plant = plant = judge.plant
        self._trial = trial
        self._random = random
        self._amounts, sequence, self._options = trial.arrangement
        self._sequence = sorted(sequence.tolist(), key=trial.plan.starts.item)
        self._lot_of = [operation.lot for operation in plant.operations]
        made = np.flatnonzero(self._amounts).tolist()
        self._droppable = [lot for lot in made if not plant.lots[lot].is_required]
        self._addable = np.flatnonzero(self._amounts == 0).tolist()
        self._stepped = [lot for lot in made if plant.lots[lot].step > 0]

    def reordered(self) -> Arrangement | None:
        """Return the same lots in another order or on other machines, or None if the move changes nothing."""
        if not self._sequence:
            return None
        operation = self._sequence[self._random.choice(len(self._sequence), p=self._chances)]
        moves: list[Callable[[int], Arrangement | None]] = [self._lot_moved]
        if not self._plant.keeps_one_sequence:
            moves += [self._overtaking] * 3
        if len(self._plant.operations[operation].options) > 1:
            moves += [self._on_another_machine] * 2
        return moves[self._random.integers(len(moves))](operation)

    def with_other_lots(self) -> Arrangement | None:
        """Return the plan with a lot added, dropped or exchanged for another, or with a step more or less."""
        random = self._random
        amounts = self._amounts.copy()
        sequence = self._sequence
        kind = random.choice(["add", "drop", "exchange", "step"])
        if kind == "step" and self._stepped:
            for number, direction in zip(random.choice(self._stepped, 2), (1, -1), strict=True):
                lot = self._plant.lots[number]
                amounts[number] = lot.allowed_near(
                    amounts[number] + direction * lot.step * random.integers(3)
                )
        dropped = None
        if kind in ("drop", "exchange") and self._droppable:
            dropped = int(random.choice(self._droppable))
            amounts[dropped] = 0.0
        if kind in ("add", "exchange") and self._addable:
            added = int(random.choice(self._addable))
            usual = usual_amounts(self._plant, self._trial.plan, [added]).item()
            amounts[added] = self._plant.lots[added].allowed_near(usual * random.uniform(*NEW_LOT_SHARES))
            sequence = self._with_lot(added, dropped)
        if np.array_equal(amounts, self._amounts):
            return None
        return arranged(self._plant, amounts, sequence, self._options)

    @cached_property
    def _chances(self) -> np.ndarray:
        """The chance of picking each operation of the sequence."""
        trial = self._trial
        steps = [(step.operation.lot, step.operation.step) for step in trial.steps]
        shares = dict(zip(steps, trial.replay.deciding_shares().tolist(), strict=True))
        names = self._judge.names_of(trial)
        operations = [self._plant.operations[number] for number in self._sequence]
        chances = LEAST_SHARE + np.array([shares[names[lot], step + 1] for lot, step, _ in operations])
        return chances / chances.sum()

    def _machine_of(self, operation: int) -> int:
        return self._plant.options[self._options[operation]].machine

    def _overtaking(self, operation: int) -> Arrangement | None:
        """Move an operation past some of its neighbours on its machine, or in an open shop in its lot."""
        goes_back = self._random.random() < 0.5
        sequence = self._sequence[::-1] if goes_back else self._sequence
        place = sequence.index(operation)
        lot, machine = self._lot_of[operation], self._machine_of(operation)
        is_open = self._plant.is_open
        neighbours = [
            other
            for other in range(place)
            if self._machine_of(sequence[other]) == machine
            or (is_open and self._lot_of[sequence[other]] == lot)
        ]
        passed = self._random.geometric(CHANCE_OF_STOPPING)
        if passed > len(neighbours):
            return None
        first = neighbours[-passed]
        stretch = sequence[first : place + 1]
        # The steps that it must follow go with it.
        moved = [operation] if is_open else [other for other in stretch if self._lot_of[other] == lot]
        others = [other for other in stretch if other not in moved]
        sequence = [*sequence[:first], *moved, *others, *sequence[place + 1 :]]
        return arranged(self._plant, self._amounts, sequence[::-1] if goes_back else sequence, self._options)

    def _on_another_machine(self, operation: int) -> Arrangement | None:
        """Give an operation another of its machines. Half of the time one from there takes its place."""
        plant, random = self._plant, self._random
        options = self._options.copy()
        options[operation] = random.choice(
            [n for n in plant.operations[operation].options if n != options[operation]]
        )
        old, new = self._machine_of(operation), plant.options[options[operation]].machine
        partners = [
            (other, option)
            for other in self._sequence
            if self._machine_of(other) == new
            for option in plant.operations[other].options
            if plant.options[option].machine == old
        ]
        if partners and random.random() < 0.5:
            other, option = partners[random.integers(len(partners))]
            options[other] = option
        return arranged(plant, self._amounts, self._sequence, options)

    def _lot_moved(self, operation: int) -> Arrangement | None:
        return arranged(self._plant, self._amounts, self._with_lot(self._lot_of[operation]), self._options)

    def _with_lot(self, lot: int, in_place_of: int | None = None) -> list[int]:
        """Return the sequence with a lot's operations spread over a random stretch, or over another lot's."""
        others = [number for number in self._sequence if self._lot_of[number] != lot]
        own = [number for number in self._sequence if self._lot_of[number] == lot]
        own = own or list(self._plant.operations_of(lot))
        taken = [place for place, number in enumerate(others) if self._lot_of[number] == in_place_of]
        first, last = (taken[0], taken[-1]) if taken else sorted(self._random.uniform(-2, len(others) + 1, 2))
        places = [*enumerate(others), *zip(np.linspace(first, last, len(own)).tolist(), own, strict=True)]
        return [number for _, number in sorted(places, key=lambda entry: entry[0])]
