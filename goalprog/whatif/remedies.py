"""The smallest changes to a plant with which both targets are met."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

from goalprog.figures import plain
from goalprog.frontiers.dichotomic import Candidate
from goalprog.frontiers.ends import candidate_for
from goalprog.frontiers.seeds import Seed, Seedbed, seed_of
from goalprog.goals.closest import closest_plan
from goalprog.goals.further import terms_of
from goalprog.project import Change, Project
from goalprog.search.deadline import Deadline, OutOfTime
from goalprog.search.linear import ROUNDING_ERROR
from goalprog.search.program import Program
from goalprog.search.tree import Search
from goalprog.whatif.changes import OPEN_SHOP, change_to
from goalprog.whatif.levers import Lever, levers_of
from models.errors import InputError, NoPlanError, listed
from models.plant.magnitudes import magnitudes_of, shortest_lot
from models.shop_types import ShopType

# A change is looked for between each two of these shares in turn. Beyond the last it is no remedy.
REACHES = (1e-5, 0.1, 1.0, 10.0)
SECONDS_PER_TRY, SHARE_PER_CHANGE = 0.25, 0.2
# In percent.
DEEPEST_SETUP_CUT = 90


@dataclass(frozen=True)
class Remedy:
    sentence: str
    # A few words, to name a scenario.
    name: str
    settings: tuple[tuple[Lever, float], ...] = ()
    shop_type: str = ""
    # Whether it is proven that one less in the third digit is not enough.
    is_smallest: bool = True

    def changes(self, project: Project) -> list[Change]:
        steps = [change_to(lever, value, lever.value(project)) for lever, value in self.settings]
        return [*steps, OPEN_SHOP] if self.shop_type else steps

    def applied_to(self, project: Project) -> Project:
        for lever, value in self.settings:
            project = lever.set(project, value)
        return replace(project, shop_type=self.shop_type or project.shop_type)


@dataclass(frozen=True)
class Remedies:
    single: tuple[Remedy, ...]
    combined: Remedy | None
    # False if the time ran out first.
    is_complete: bool
    # The plans that meet the targets with them.
    seeds: tuple[Seed, ...] = ()


def remedies_for(project: Project, seconds: float, seeds: Sequence[Seed] = ()) -> Remedies:
    """Further goals are left aside."""
    assert project.targets
    finder = _Finder(replace(project, targets=replace(project.targets, goals=())), Deadline(seconds), seeds)
    single: list[Remedy] = []
    combined = None
    with suppress(OutOfTime):
        single.extend(finder.singles())
        combined = finder.combined()
        return Remedies(tuple(single), combined, not finder.was_hurried, tuple(finder.found))
    return Remedies(tuple(single), combined, False, tuple(finder.found))


def _round_numbers(low: float, high: float) -> list[float]:
    """Those of three digits, from `low` to just past `high`."""
    powers = range(math.floor(math.log10(low)) - 2, math.ceil(math.log10(high)))
    numbers = [float(f"{digits}e{power}") for power in powers for digits in range(100, 1000)]
    return numbers[bisect_left(numbers, low) : bisect_left(numbers, high) + 1]


class _Finder:
    def __init__(self, project: Project, deadline: Deadline, seeds: Sequence[Seed]) -> None:
        assert project.targets
        self._project, self._targets, self._deadline = project, project.targets, deadline
        self._seeds, self._turn, self.was_hurried = seeds, deadline, False
        self.found: list[Seed] = []
        shop = project.shop
        self._verdicts: dict[Remedy, bool | None] = {}
        # A faster machine needs more work to fill its required time, so there more of a change can hurt.
        self._required = {Lever("speed", it.name): it.required for it in shop.machines if it.required > 0}
        self._setups = [it for it in levers_of(project) if it.kind == "setups" and it.name]
        self._stations = [it for it in levers_of(project) if it.kind == "machines"]
        self._rates = [*(Lever("speed", machine.name) for machine in shop.machines), Lever("incomes")]
        self._supplies = [
            Lever(kind, limit.name)
            for kind, limits in (("use", shop.resources), ("time", shop.machines))
            for limit in limits
            # No machine can work for longer than the makespan.
            if limit.available < (limit.count * self._targets.makespan if kind == "time" else math.inf)
        ]

    def singles(self) -> Iterator[Remedy]:
        opened = Remedy(
            "Run it as an open shop, where a lot may visit the machines in any order.",
            "Open shop",
            (),
            "open",
        )
        # Higher incomes need no new plan, and a whole step needs one try, so they come first.
        yield from self._smallest(partial(self._single, Lever("incomes")), 100)
        whole = [self._single(lever, 1) for lever in self._stations]
        for remedy in whole if self._project.shop_type == "open" else [opened, *whole]:
            self._take_turn()
            if self._meets(remedy) and self._is_verified(remedy):
                yield remedy
        self._take_turn()
        for lever in [*self._helpful(self._supplies)]:
            yield from self._smallest(partial(self._single, lever), self._size(lever))
        for lever in self._rates[:-1]:
            yield from self._smallest(partial(self._single, lever), 100)
        for lever in self._setups:
            yield from self._smallest(partial(self._single, lever), DEEPEST_SETUP_CUT, REACHES[:-1])

    def _take_turn(self) -> None:
        """No one change may use up the time of the others. After its turn, only known plans are tried."""
        self._turn = self._deadline.share(SHARE_PER_CHANGE)

    def combined(self) -> Remedy | None:
        """The smallest share by which everything may change, and then only what must."""
        everything = self._rates + self._supplies
        groups = {tuple(everything), tuple(it for it in everything if it not in self._required)}
        found = [remedy for group in groups for remedy in self._smallest(partial(self._together, group), 100)]
        for remedy in sorted(found, key=lambda it: (it.settings[0][1], len(it.settings)))[:1]:
            percent = float(f"{remedy.settings[0][1] - 100:.3g}")
            levers = self._needed([], [lever for lever, _ in remedy.settings], percent)
            lean = replace(self._together(levers, percent), is_smallest=remedy.is_smallest)
            if len(levers) > 1:
                return lean if self._is_verified(lean) else remedy
        return None

    def _size(self, lever: Lever) -> float:
        """What a share is a share of. A limit of 0 takes its size from what the products use."""
        if size := abs(lever.value(self._project)):
            return size
        program = self._program(self._project)
        return program.size_of(terms_of(program.operations, str(lever)))

    def _single(self, lever: Lever, rise: float) -> Remedy:
        old, by, name = lever.value(self._project), plain(rise, 3), lever.name
        if lever.kind == "speed":
            words = f"Make {name} {by}% faster.", f"{name} {by}% faster"
        elif lever.kind == "setups":
            words, rise = (f"Make the set-ups on {name} {by}% shorter.", f"{name} set-ups -{by}%"), -rise
        elif lever.kind == "machines":
            words = f"Get one more machine at {name}: {old + 1:.0f} instead of {old:.0f}.", f"One more {name}"
        elif lever.kind == "incomes":
            words = f"Raise all incomes by {by}%.", f"Incomes +{by}%"
        else:
            what = name if lever.kind == "use" else f"{self._project.units.times} on {name}"
            words = (
                f"Get {by} more {what}: {plain(old + rise, 6)} instead of {plain(old, 6)}.",
                f"+{by} {what}",
            )
        return Remedy(*words, ((lever, old + rise),))

    def _together(self, levers: Sequence[Lever], percent: float) -> Remedy:
        olds = [lever.value(self._project) for lever in levers]
        parts = {
            "speed": "the speed of {}",
            "incomes": "all incomes",
            "use": "{}",
            "time": "the available time on {}",
        }
        names = [parts[lever.kind].format(lever.name) for lever in levers]
        return Remedy(
            f"Raise {listed(names, len(names))} by {plain(percent, 3)}% each.",
            f"Several +{plain(percent, 3)}%",
            tuple((lever, old + abs(old) * percent / 100) for lever, old in zip(levers, olds, strict=True)),
        )

    def _helpful(self, levers: list[Lever]) -> Iterator[Lever]:
        """Where plenty of a whole group is not enough, none of it is, so most need no try of their own."""
        plenty = tuple((one, one.value(self._project) + REACHES[-1] * self._size(one)) for one in levers)
        if levers and self._meets(Remedy("", "", plenty)):
            if len(levers) == 1:
                yield levers[0]
            else:
                yield from self._helpful(levers[: len(levers) // 2])
                yield from self._helpful(levers[len(levers) // 2 :])

    def _needed(self, others: list[Lever], levers: list[Lever], percent: float) -> list[Lever]:
        """Those of `levers` that the targets still need, beside the others."""
        if self._meets(self._together(others, percent)):
            return []
        if len(levers) == 1:
            return levers
        first, second = levers[: len(levers) // 2], levers[len(levers) // 2 :]
        first = self._needed(others + second, first, percent)
        return first + self._needed(others + first, second, percent)

    def _smallest(
        self, remedy_of: Callable[[float], Remedy], size: float, reaches: Sequence[float] = REACHES
    ) -> Iterator[Remedy]:
        refusals = []
        self._take_turn()

        def first_that_meets(rises: list[float]) -> float | None:
            if not (verdict := self._meets(self._at_best(remedy_of(rises[0]), remedy_of(rises[-1])))):
                refusals.append(verdict)
                return None
            if len(rises) == 1:
                return rises[0]
            half = len(rises) // 2
            return first_that_meets(rises[:half]) or first_that_meets(rises[half:])

        ranges = (_round_numbers(low * size, high * size) for low, high in pairwise(reaches))
        if (rise := next(filter(None, map(first_that_meets, ranges)), None)) is None:
            return
        # A large shop's goal solve may need a little more room to find the plan.
        for room in (1, 1.02, 1.1):
            remedy = remedy_of(float(f"{rise * room:.3g}"))
            if self._is_verified(remedy):
                is_proven = bool(refusals) and None not in refusals
                yield replace(remedy, is_smallest=room == 1 and is_proven)
                return

    def _at_best(self, least: Remedy, most: Remedy) -> Remedy:
        """Allows every plan that any change between these two does."""
        eased = tuple(
            (Lever("required", lever.name), self._required[lever] * slow / fast)
            for (lever, slow), (_, fast) in zip(least.settings, most.settings, strict=True)
            if lever in self._required
        )
        for (lever, longer), (_, shorter) in zip(least.settings, most.settings, strict=True):
            if lever.kind == "setups" and (required := self._required.get(Lever("speed", lever.name))):
                setups = self._project.shop.setups[self._project.draft.machines.index(lever.name)].sum()
                eased += (
                    (Lever("required", lever.name), max(0, required - setups * (longer - shorter) / 100)),
                )
        return replace(most, settings=most.settings + eased)

    def _program(self, project: Project) -> Program:
        sizes = magnitudes_of(project.shop, self._targets.makespan or shortest_lot(project.shop))
        return Program(project.run, self._deadline, sizes)

    def _meets(self, remedy: Remedy) -> bool | None:
        """None if neither a plan nor a proof was found in time."""
        if remedy not in self._verdicts:
            self._verdicts[remedy] = self._verdict(remedy)
        return self._verdicts[remedy]

    def _verdict(self, remedy: Remedy) -> bool | None:
        self._deadline.check()
        try:
            project = remedy.applied_to(self._project)
            if self._known_plan(project.run):
                return True
            if self._turn.passed:
                self.was_hurried = True
                return None
            program = self._program(project)
        except InputError:
            # A number has left the range that a table allows.
            return None
        if program.least_makespan > self._targets.makespan * (1 + ROUNDING_ERROR):
            return False
        program.limit_makespan(longest=self._targets.makespan)
        program.charge_for_time(0)
        search = Search(
            program, lambda _: 0, cutoff=ROUNDING_ERROR * program.sizes.income - self._targets.income
        )
        wanted_by = Deadline(SECONDS_PER_TRY * (4 if program.tuning.is_small else 1))
        while not (search.best or search.finished or wanted_by.passed):
            search.step()
        if search.best:
            self.found.append(seed_of(program.shop_type, candidate_for(program, search.best)))
        return True if search.best else False if search.finished else None

    def _known_plan(self, run: ShopType) -> Candidate | None:
        """One that meets both targets."""
        none = Candidate(self._targets.makespan, self._targets.income, run.shop.minimums)

        def meets(plan: Candidate, best: Candidate) -> bool:
            return best is none and plan.makespan <= none.makespan and plan.income >= none.income

        plan = Seedbed(run, [*self.found, *self._seeds]).best(meets, none)
        return None if plan is none else plan

    def _is_verified(self, remedy: Remedy) -> bool:
        run, seeds = remedy.applied_to(self._project).run, [*self.found, *self._seeds]
        patience = 0 if self._known_plan(run) else SECONDS_PER_TRY
        try:
            answer = closest_plan(run, self._targets, self._deadline.remaining, None, patience, seeds)
        except NoPlanError:
            return False
        self.found.append(seed_of(run, answer.candidate))
        return not (answer.income_shortfall or answer.makespan_overrun)
