"""The example plants that come with goalprog, and the templates for a plant of one's own."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from goalprog.dates.calendar import Calendar
from goalprog.engine.goals.targets import Targets
from goalprog.project import Project
from goalprog.reading.opening import read_project
from goalprog.tables.draft import Draft
from goalprog.tables.units import Units


@dataclass(frozen=True)
class Example:
    """An example plant: the CSV file or the folder of its tables, and the settings that those cannot hold."""

    file: str
    units: Units
    # The targets that it opens with.
    income: float
    makespan: float
    shop_type: str = "flow"

    @property
    def path(self) -> Path:
        """Where the file or the folder is."""
        return Path(__file__).with_name(self.file)


_PUMP_WORKS_HOURS = Calendar.typed("2027-01-11 07:00", "Mon-Fri 07:00-15:00", ())

# The app opens on the first.
EXAMPLES = {
    "Oak furniture (made up)": Example("furniture.csv", Units("€", "hour"), income=6_000, makespan=40),
    "Joinery (made up)": Example("joinery.csv", Units("€", "hour"), income=26_000, makespan=170),
    "Coffee roastery (made up)": Example("roastery.csv", Units("$", "minute"), income=14_000, makespan=2_000),
    "Printers (made up)": Example("printers.csv", Units("£", "minute"), income=10_000, makespan=2_400),
    "Metalworks (made up)": Example(
        "metalworks.csv", Units("€", "hour"), income=11_000, makespan=90, shop_type="job"
    ),
    "Pump works (made up)": Example(
        "pumps", Units("€", "minute", _PUMP_WORKS_HOURS), income=19_000, makespan=2_400, shop_type="job"
    ),
    "Sauce kitchen (made up)": Example(
        "sauces", Units("€", "minute"), income=16_500, makespan=1_680, shop_type="job"
    ),
    "Kuchta's 2007 example": Example("kuchta.csv", Units(), income=220_000, makespan=100_000),
}


def template() -> Draft:
    """Return the small table that users can download and fill in with their own plant."""
    return _draft_in(Path(__file__).with_name("template.csv"))


def full_template() -> Draft:
    """Return the template that has every table. Its times are in minutes."""
    return _draft_in(Path(__file__).with_name("full_template"))


@cache
def example_project(name: str) -> Project:
    """Return the project for one of the names in EXAMPLES."""
    example = EXAMPLES[name]
    targets = Targets(example.income, example.makespan)
    return Project(name, _draft_in(example.path), example.units, example.shop_type, targets=targets)


def _draft_in(path: Path) -> Draft:
    project, _ = read_project(path)
    return project.draft
