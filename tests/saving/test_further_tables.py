"""Orders, operations and changeovers survive in project files and in the store, faulty or not."""

import json
import random
from dataclasses import replace

import pytest

from goalprog.saving.project_file import project_from_json, project_json
from goalprog.tables.columns import FAMILY, MOST_ROWS
from goalprog.tables.draft import Draft
from goalprog.whatif.scenarios import pinning
from models.errors import InputError
from tests.conftest import ROOT, seeds
from tests.saving.plants import PAINT_PLANT, random_plant

SAMPLES = ROOT / "tests/samples"


def with_slips(project, seed):
    dice = random.Random(seed)

    def slipped(key, cell):
        slips = [None, "5o", "30 Feb"] if key.unit == "text" else [None, "5o", "30 Feb", -3.0]
        return dice.choice(slips) if dice.random() < 0.2 else cell

    columns = {key: [slipped(key, cell) for cell in cells] for key, cells in project.draft.columns.items()}
    return replace(project, draft=Draft(columns))


@seeds(40)
def test_a_project_file_keeps_every_cell(seed):
    sound = random_plant(seed)
    project = pinning(with_slips(sound, seed), "Sound", sound)
    opened = project_from_json(project_json(project))
    assert opened == project and opened.faults == project.faults
    assert opened.scenarios[0].shop == sound.shop


def test_an_earlier_version_passes_over_the_keys_that_it_did_not_know():
    text = (SAMPLES / "project-3.json").read_text("utf-8")
    document = json.loads(text)
    document["shop"]["orders"] = "ask the office"
    document["shop"]["products"][0]["family"] = "Tables"
    project = project_from_json(json.dumps(document))
    assert project == project_from_json(text) and FAMILY not in project.draft.columns


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"orders": {}}, "'orders' in shop must be a list"),
        ({"operations": [5]}, "'product' in operation 1 must be text"),
        ({"orders": [{"order": "A", "product": "Soot", "firm": False}]}, "'firm' in order 1 must be text"),
        ({"orders": [{}] * (MOST_ROWS["orders"] + 1)}, "The orders table has 2,001 rows"),
    ],
)
def test_a_damaged_table_is_named(tables, message):
    document = json.loads(project_json(PAINT_PLANT))
    document["shop"] |= tables
    with pytest.raises(InputError, match=message):
        project_from_json(json.dumps(document))
