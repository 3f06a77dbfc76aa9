"""The least lateness and makespan that an own plan can come to, once some of its operations are timed."""

from collections import defaultdict
from collections.abc import Collection
from itertools import pairwise, permutations

from goalprog.engine.baseline.instructions import Instructions
from models.detailed.lengths import lengths_of
from models.detailed.plant import Option
from models.kernels.detailed.scoring import lateness_of
from models.kernels.detailed.timing import Floor

# Up to this many operations on a machine, every order is tried for the least changeover time.
MOST_OPERATIONS_ORDERED = 6


class Bounds:
    """Bounds each lot by its own route, and each machine by the work that no other may take."""

    def __init__(self, instructions: Instructions) -> None:
        self._plant = plant = instructions.plant
        self._options = [[plant.options[number] for number in allowed] for allowed in instructions.options]
        self._tails = [times.tail for times in lengths_of(plant).operations]
        users: dict[int, dict[Option, int]] = defaultdict(lambda: defaultdict(int))
        for options in self._options:
            for option in options:
                users[option.machine][option] += 1
        # The least changeover before each option, after any other operation that its machine may do.
        self._changeovers = {
            option: min(
                (plant.changeover(other, option) for other in counts if other != option or count > 1),
                default=0.0,
            )
            for counts in users.values()
            for option, count in counts.items()
        }
        # The machines that some operation may or may not take.
        self._optional = {
            option.machine for options in self._options if len(options) > 1 for option in options
        }
        self._chains: dict[tuple[Option, ...], float] = {}

    def after(self, floor: Floor, waiting: Collection[int]) -> tuple[float, float]:
        """Return the least lateness and the least makespan, given the operations that are not timed yet."""
        plant = self._plant
        arrivals = [lot.ready for lot in floor.lots]
        ready = [time * plant.takes_time(lot) for lot, time in enumerate(arrivals)]
        # By machine: each operation that it must do, with when that can start.
        queues = defaultdict(list)
        for operation in sorted(waiting):
            lot, options = plant.operations[operation].lot, self._options[operation]
            # A lot's first batch can be worked on before the lot is ready.
            arrival = 0.0 if plant.transfer_of(lot) else arrivals[lot]
            starts = [max(arrival, floor.machines[option.machine].free) for option in options]
            through = min(self._through(lot, *pair) for pair in zip(options, starts, strict=True))
            ready[lot] = max(ready[lot], through)
            if not plant.is_open:
                arrivals[lot] = through
            if len(options) == 1:
                queues[options[0].machine].append((operation, starts[0]))

        makespan = max([0.0, *ready, *map(self._end_of_queue, queues.values())])
        orders = zip(plant.shop.orders, ready, strict=True)
        return sum(lateness_of(time, order.due) for order, time in orders if order.is_promise), makespan

    def _work(self, lot: int, option: Option) -> float:
        """A lot that shares its product with another may be spared its set-up."""
        is_alone = len(self._plant.lots_by_product[option.product]) == 1
        return option.mode.setup * is_alone + option.mode.time_per_unit * self._plant.lots[lot].least

    def _through(self, lot: int, option: Option, arrival: float) -> float:
        """Return when a lot can have had a step and its wait."""
        hours, timetable = self._plant.hours_of(option), self._plant.shop.timetable
        if timetable is None:
            return arrival + self._work(lot, option) + option.mode.wait
        start = hours.opening(arrival)
        end = hours.after(start, self._work(lot, option))
        return timetable.plant.worked_by(timetable.rested(start, end, option.mode.wait))

    def _end_of_queue(self, queue: list[tuple[int, float]]) -> float:
        """Return when the last of a machine's lots can be ready, whichever lots come first."""
        plant = self._plant
        hours = plant.hours_of(self._options[queue[0][0]][0])
        latest = work = longest_changeover = 0.0
        tail = float("inf")
        # Those that arrive from some time on must all be done after it. The first needs no changeover then.
        for operation, start in sorted(queue, key=lambda entry: -entry[1]):
            [option] = self._options[operation]
            work += self._work(plant.operations[operation].lot, option) + self._changeovers[option]
            longest_changeover = max(longest_changeover, self._changeovers[option])
            tail = min(tail, self._tails[operation])
            latest = max(latest, hours.after(start, work - longest_changeover) + tail)
        return max(latest, hours.after(start, self._least_time_for_all(queue)) + tail)

    def _least_time_for_all(self, queue: list[tuple[int, float]]) -> float:
        """Return the work of a short queue with the changeovers of its best order, or else 0."""
        plant = self._plant
        options = tuple(self._options[operation][0] for operation, _ in queue)
        if len(queue) > MOST_OPERATIONS_ORDERED or options[0].machine in self._optional:
            return 0.0
        if options not in self._chains:
            self._chains[options] = min(
                sum(plant.changeover(*pair) for pair in pairwise(order)) for order in permutations(options)
            )
        lots = [plant.operations[operation].lot for operation, _ in queue]
        return sum(map(self._work, lots, options)) + self._chains[options]
