import os
import signal
from pathlib import Path

import pytest

import goalprog
from goalprog.engine.search import strategies
from goalprog.engine.search.deadline import counting_effort
from models.scheduling.scheduler import RuleScheduler
from tests import steady_clock

ROOT = Path(__file__).parent.parent
KUCHTA = ROOT / "goalprog" / "examples" / "kuchta.csv"


# GOALPROG_SOAK=20 runs twenty times as many random cases.
SOAK = int(os.environ.get("GOALPROG_SOAK", "1"))
SEQUENCED = [("flow", 3), ("flow", 4), ("open", 3), ("job", 2), ("job", 3), ("job-common", 3)]


# The quick run leaves out all seeds but the first, and these, which start processes or search for long.
SLOW = """
    tests/app/ tests/service/ test_kernels test_timing annealed five_thousand test_sweeps test_soak
    test_docs test_notebook test_remedies
    test_many_machines test_placeholder_limits test_whole_model test_opening_example goals/test_against_brute
    a_paused_search ctrl_c bounded_memory pipes_get
""".split()  # noqa: SIM905
LONGEST = ("tests/app/test_workshop", "tests/app/test_what_if", "tests/app/test_own_plant")


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="only what takes under a minute in all")


def pytest_collection_modifyitems(config, items):
    def is_quick(item):
        seed = item.callspec.params.get("seed", 0) if hasattr(item, "callspec") else 0
        return not seed and not any(part in item.nodeid for part in SLOW)

    if config.getoption("--quick"):
        items[:] = filter(is_quick, items)
    # A long test that came last would keep one core busy while the other has nothing left to do.
    items.sort(key=lambda item: not item.nodeid.startswith(LONGEST))


def pytest_configure():
    # A shell's background job ignores Ctrl-C, and so would the commands that the tests interrupt.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    steady_clock.install()


def seeds(count):
    return pytest.mark.parametrize("seed", range(count * SOAK))


def every_kind(count):
    """That many seeds for each two-machine fast path, and a fifth as many for each other kind of shop."""
    counts = {("flow", 2): count, ("open", 2): count, ("job", 1): 2} | dict.fromkeys(SEQUENCED, count // 5)
    cases = [(*kind, seed) for kind, number in counts.items() for seed in range(number * SOAK)]
    return pytest.mark.parametrize(("shop_type", "machines", "seed"), cases)


both_types = pytest.mark.parametrize("shop_type", ["flow", "open"])


@pytest.fixture(scope="session")
def kuchta():
    return goalprog.read_shop(KUCHTA)


@pytest.fixture
def by_effort():
    """Has each second of a time limit stand for a fixed amount of work, which is the same on any computer."""
    with counting_effort():
        yield


@pytest.fixture
def as_large(monkeypatch):
    """Has every shop searched the way a large one is, so that brute force can check that too."""

    def is_small(shop_type):
        return False

    def local_search_share(shop_type):
        return usual_share(shop_type) if isinstance(shop_type.scheduler, RuleScheduler) else 0.5

    usual_share = strategies._local_search_share
    monkeypatch.setattr(strategies, "_is_small", is_small)
    monkeypatch.setattr(strategies, "_local_search_share", local_search_share)


@pytest.fixture
def as_huge(monkeypatch, as_large):
    """The same for a shop whose plans come from the compiled searches."""
    monkeypatch.setattr(strategies, "HOPELESS_FOR_A_TREE", 0)
