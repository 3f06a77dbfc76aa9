"""The plants that come with goalprog."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from goalprog.goals.targets import Targets
from goalprog.project import Project
from goalprog.reading.opening import read_project
from goalprog.table.draft import Draft
from goalprog.table.units import Units


@dataclass(frozen=True)
class Example:
    file: str
    units: Units
    income: float
    makespan: float
    shop_type: str = "flow"

    @property
    def path(self) -> Path:
        return Path(__file__).with_name(self.file)


# The app opens on the first.
EXAMPLES = {
    "Oak furniture (made up)": Example("furniture.csv", Units("€", "hour"), 6_000, 40),
    "Joinery (made up)": Example("joinery.csv", Units("€", "hour"), 26_000, 170),
    "Coffee roastery (made up)": Example("roastery.csv", Units("$", "minute"), 14_000, 2_000),
    "Printers (made up)": Example("printers.csv", Units("£", "minute"), 10_000, 2_400),
    "Metalworks (made up)": Example("metalworks.csv", Units("€", "hour"), 11_000, 90, "job"),
    "Kuchta's 2007 example": Example("kuchta.csv", Units(), 220_000, 100_000),
}


def template() -> Draft:
    return read_project(Path(__file__).with_name("template.csv"))[0].draft


@cache
def example_project(name: str) -> Project:
    example = EXAMPLES[name]
    draft = read_project(example.path)[0].draft
    return Project(
        name, draft, example.units, example.shop_type, targets=Targets(example.income, example.makespan)
    )
