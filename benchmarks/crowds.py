"""Benchmarks of many users at once, on loopback."""

import asyncio
import itertools
import random
import statistics
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field

from benchmarks.pages import opened
from benchmarks.rows import Row, Tables, seconds
from goalprog.project import Project
from goalprog.reading.opening import read_project
from goalprog.saving.autosave import Autosave
from goalprog.saving.database import Database
from goalprog.saving.work import Work
from goalprog.workshop.host import Host, open_room
from goalprog.workshop.seat import join
from tests.reference.driving import Server

PHONES = 50
PLANNERS = 20
SECONDS_BETWEEN_ACTIONS = 5
ACTIONS = 12
BURSTS = 3
SECONDS_BEFORE_JOINING = 10


@dataclass
class Visit:
    """The time that each action took, and the last income target that was acknowledged."""

    staggered: list[float] = field(default_factory=list)
    at_once: list[float] = field(default_factory=list)
    acknowledged: float | None = None


async def _user(port: int, query: str, actions: tuple[str, ...], seed: int, crowd: asyncio.Barrier) -> Visit:
    """Play one user: bursts in step with the crowd, then actions at intervals. Return the times."""
    rng = random.Random(seed)
    visit = Visit()
    async with opened(port, query) as page:
        for _ in range(BURSTS):
            await crowd.wait()
            visit.at_once.append(await page.slide(actions[0], rng))
        # Each takes its place in the interval only now, or a slow start would leave them all in step.
        await crowd.wait()
        await asyncio.sleep(rng.uniform(0, SECONDS_BETWEEN_ACTIONS))
        for name in itertools.islice(itertools.cycle(actions), ACTIONS):
            if name == "submit":
                elapsed = await page.act(press=name)
                is_submitted = page.widgets[name].label == "Submitted"
                visit.acknowledged = page.board["targets"]["income"] if is_submitted else None
            else:
                elapsed = await page.slide(name, rng)
            visit.staggered.append(elapsed)
            await asyncio.sleep(max(0, SECONDS_BETWEEN_ACTIONS - elapsed))
    return visit


async def _crowd(port: int, queries: list[str], actions: tuple[str, ...]) -> list[Visit]:
    """Play one user for each URL query at the same time, and return their visits."""
    crowd = asyncio.Barrier(len(queries))
    users = [_user(port, query, actions, seed, crowd) for seed, query in enumerate(queries)]
    return await asyncio.gather(*users)


def _saved(database: Database, project: Project) -> str:
    """Save the project as a piece of work, and return its id."""
    autosave = Autosave(database, Work((project,)))
    autosave.change(lambda work: work)
    return autosave.id


def _spread(times: list[float]) -> tuple[str, float]:
    """Return a summary of the times in words, and their 95th percentile."""
    percentile_95 = statistics.quantiles(times, n=20)[-1]
    return f"median {seconds(statistics.median(times))}, 95% in {seconds(percentile_95)}", percentile_95


def _at_once(who: str, visits: list[Visit], target_seconds: float | None = None) -> Row:
    """Return the row for the bursts, in which all users moved a slider together."""
    words, percentile_95 = _spread([elapsed for visit in visits for elapsed in visit.at_once])
    work = f"The same {who}, all moving a slider at once"
    if target_seconds is None:
        return Row(work, "none", words, None)
    return Row(work, f"95% in {target_seconds:g} s", words, percentile_95 <= target_seconds)


async def _room(port: int, host_key: str, keys: list[str]) -> list[Visit]:
    """Open the facilitator's page, play a participant for each key, and return their visits."""
    async with opened(port, f"room={host_key}", "workshop") as projector:
        assert not projector.board, "This is not the facilitator's page."
        # The facilitator opens the room before anyone joins, which is when its frontier is refined.
        await asyncio.sleep(SECONDS_BEFORE_JOINING)
        queries = [f"join={key}" for key in keys]
        return await _crowd(port, queries, ("income", "makespan", "submit"))


def full_room(tables: Tables) -> Iterator[Row]:
    """Yield the response times in a full workshop, and how many submissions a killed server lost."""
    project, _ = read_project(tables(20))
    with Server() as server, closing(Database(server.data)) as database:
        host = Host(database, open_room(database, _saved(database, project), project))
        host.switch("is_revealed", True)
        keys = [join(database, host.view().join_key, f"{number:02}") for number in range(PHONES)]
        visits = asyncio.run(_room(server.port, host.key, keys))
        server.kill()
        stored = {person.name: person.income for person in host.view().now.people}
    acknowledged = {f"{number:02}": visit.acknowledged for number, visit in enumerate(visits)}
    lost = [name for name, sent in acknowledged.items() if sent is None or stored.get(name) != sent]
    words, percentile_95 = _spread([elapsed for visit in visits for elapsed in visit.staggered])
    yield Row(
        f"Workshop, {PHONES} participants, 20 products",
        "none lost; 95% of answers in 1 s",
        f"{len(lost)} lost; {words}",
        not lost and percentile_95 < 1,
    )
    yield _at_once("participants", visits, target_seconds=0.6)


def busy_office(tables: Tables) -> Iterator[Row]:
    """Yield the response times of many planners, while one of them works on a hard plant."""
    hard, _ = read_project(tables(100, 10))
    with Server() as server, closing(Database(server.data)) as database:
        queries = [f"work={_saved(database, hard)}", *[""] * (PLANNERS - 1)]
        slowest, *others = asyncio.run(_crowd(server.port, queries, ("income", "makespan")))
    words, percentile_95 = _spread([elapsed for visit in others for elapsed in visit.staggered])
    yield Row(
        f"{PLANNERS} planners, one with 100 products on 10 machines",
        "95% of the others' answers in 1 s",
        f"{words}; the one: median {seconds(statistics.median(slowest.staggered))}",
        percentile_95 < 1,
    )
    yield _at_once("planners", others)
