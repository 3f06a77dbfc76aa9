"""Every export of a plant with further tables reads back to the same plant."""

from dataclasses import replace

from goalprog.importing.intake import take_in
from goalprog.presentation.exports import csv_archive, csv_files, table_workbook
from goalprog.reading.opening import read_project
from tests.conftest import seeds
from tests.saving.plants import random_plant


@seeds(40)
def test_the_workbook_and_the_csv_files_read_back(seed, tmp_path):
    plant = random_plant(seed)
    draft, unit = plant.draft, plant.units.time
    (tmp_path / "folder").mkdir()
    for name, content in csv_files(draft, unit).items():
        (tmp_path / "folder" / name).write_bytes(content)
    (tmp_path / "plant.xlsx").write_bytes(table_workbook(draft, unit))
    (tmp_path / "plant.zip").write_bytes(csv_archive(draft, unit))

    projects = [read_project(path)[0] for path in tmp_path.iterdir()]
    projects += [take_in(path.name, path.read_bytes()).project for path in tmp_path.glob("plant.*")]
    for project in projects:
        # Tables have no place for a calendar.
        assert replace(project, units=plant.units).shop == plant.shop
        assert project.draft.tables == draft.tables
