"""Shops in which all machines take the lots in one order. A sequence lists the lots."""

import numpy as np

from models.plant.configuration import Configuration
from models.plant.shop import Indices, Vector
from models.scheduling.campbell_dudek_smith import campbell_dudek_smith
from models.scheduling.neh import Insertion
from models.scheduling.scheduler import NetworkScheduler

# Inserting a lot times every operation twice. So that one step stays short however large the shop is, these
# limit the number of insertions times the number of operations: to build a sequence, and to improve one.
WORK_TO_BUILD = 60_000
WORK_TO_IMPROVE = 10_000
MOST_LOTS_MOVED = 30

# How `nearby` changes a sequence: by one random move, or by taking a few lots out and inserting them again.
CHANCE_OF_A_RANDOM_MOVE = 0.3
MOST_LOTS_TAKEN_OUT = 4
# A lot whose amount is disturbed by more than this factor is among those taken out.
LARGE_CHANGE = 1.5


class Permutations(NetworkScheduler):
    """Schedules flow shops, and job shops that keep one sequence."""

    def first_guess(self, amounts: Vector) -> Configuration:
        """Return the best of Campbell, Dudek and Smith's sequences."""
        return self._shortest(campbell_dudek_smith(self.workload, amounts), amounts)

    def best(self, amounts: Vector, start: Configuration | None = None) -> Configuration:
        """Build a sequence by insertion unless one is given, and move some lots to their best places."""
        insertion = Insertion(self.workload, amounts)
        work = self.workload.station_durations(amounts).sum(axis=0)
        longest_first = np.argsort(-work, kind="stable")[: np.count_nonzero(work)]
        if start is None:
            sequences = campbell_dudek_smith(self.workload, amounts)
            if len(longest_first) * self._operations_made(amounts) <= WORK_TO_BUILD:
                built, _ = insertion.inserted(longest_first.tolist(), [])
                sequences.append(_with_unmade_lots(built, guide=sequences[0]))
            start = self._shortest(sequences, amounts)

        moved = self._lots_to_move(amounts)
        improved = insertion.improved(start.sequence.tolist(), self.makespan(amounts, start), moved)
        # Insertion leaves out the lots that are not made, which may still hold a place in the sequence.
        return self._shortest([start.sequence, np.array(improved)], amounts)

    def nearby(self, amounts: Vector, configuration: Configuration | None) -> Configuration:
        """Move one lot at random, or make one step of Ruiz and Stützle's iterated greedy."""
        assert configuration is not None
        random = self.random
        sequence = configuration.sequence.tolist()
        disturbed = self._disturbed(amounts)
        made = np.flatnonzero(disturbed)
        if len(made) == 0 or random.random() < CHANCE_OF_A_RANDOM_MOVE:
            lot = sequence.pop(random.integers(len(sequence)))
            sequence.insert(random.integers(len(sequence) + 1), lot)
            return self.fitted(Configuration(np.array(sequence)), amounts)

        has_changed = (disturbed > LARGE_CHANGE * amounts) | (disturbed < amounts / LARGE_CHANGE)
        changed = np.flatnonzero(has_changed)[:MOST_LOTS_TAKEN_OUT]
        drawn = random.choice(made, random.integers(1, MOST_LOTS_TAKEN_OUT + 1))
        taken_out = random.permutation(np.union1d(changed, drawn)).tolist()
        insertion = Insertion(self.workload, disturbed)
        sequence, makespan = insertion.inserted(taken_out, [lot for lot in sequence if lot not in taken_out])
        if random.random() < 0.5:
            sequence = insertion.improved(sequence, makespan, self._lots_to_move(disturbed))
        return self.fitted(Configuration(np.array(sequence)), disturbed)

    def _shortest(self, sequences: list[Indices], amounts: Vector) -> Configuration:
        choices = self.workload.layout.choices(amounts)
        configurations = [Configuration(sequence, choices) for sequence in sequences]
        return min(configurations, key=lambda configuration: self.makespan(amounts, configuration))

    def _lots_to_move(self, amounts: Vector) -> list[int]:
        count = min(MOST_LOTS_MOVED, WORK_TO_IMPROVE // max(1, self._operations_made(amounts)))
        return self.random.permutation(np.flatnonzero(amounts))[:count].tolist()

    def _operations_made(self, amounts: Vector) -> int:
        return int(np.count_nonzero(amounts[self.workload.lot_of]))


def _with_unmade_lots(made: list[int], guide: Indices) -> Indices:
    """Put each lot that is not made at the end that the guide suggests, where a small lot fits best."""
    placed = set(made)
    guide_lots = guide.tolist()
    first_made = next((place for place, lot in enumerate(guide_lots) if lot in placed), 0)
    back = [lot for lot in guide_lots[first_made:] if lot not in placed]
    return np.array([*guide_lots[:first_made], *made, *back])
