import pytest

from goalprog.reading.opening import read_project
from models.errors import InputError


@pytest.fixture
def read(tmp_path):
    """The project in a file with this content. `read.notes` has the notes of the last call."""

    def read(content, **options):
        (tmp_path / "shop").write_bytes(content.encode() if isinstance(content, str) else content)
        project, notes = read_project(tmp_path / "shop", **options)
        read.notes = "\n".join(notes)
        return project

    return read


@pytest.fixture
def refusal(read):
    def refusal(content, **options):
        with pytest.raises(InputError) as caught:
            read(content, **options).shop  # noqa: B018
        return str(caught.value)

    return refusal
