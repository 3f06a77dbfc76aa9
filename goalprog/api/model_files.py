"""Write a Pyomo model as an LP or MPS file that other solvers can read."""

import re
import tempfile
import unicodedata
from pathlib import Path
from typing import Any

import pyomo.core as pyo
from pyomo.core.base.label import ShortNameLabeler

# GLPK reads no name that is longer than 255 characters.
LONGEST_NAME = 200

# The options of Pyomo's writer for each file suffix.
MODEL_FORMATS: dict[str, dict[str, bool]] = {
    ".lp": {},
    # GLPK reads no OBJSENSE section.
    ".mps": {"skip_objective_sense": True},
}


def model_file(model: pyo.ConcreteModel, suffix: str) -> bytes:
    """Return the content of the model's file, in the format that a suffix in MODEL_FORMATS names."""
    labeler = ShortNameLabeler(LONGEST_NAME, "_", labeler=_ascii_label, caseInsensitive=True)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"model{suffix}"
        model.write(str(path), io_options={"labeler": labeler, **MODEL_FORMATS[suffix]})
        return path.read_bytes()


def _ascii_label(component: Any) -> str:
    """Return a name for a variable or a constraint that both formats allow, such as `amount(Cafe_table)`."""
    name = component.parent_component().name
    index = component.index()
    if index is None:
        return name

    index_parts = index if isinstance(index, tuple) else (index,)
    index_text = ",".join(str(part) for part in index_parts)
    ascii_index = re.sub("[^A-Za-z0-9,]+", "_", _without_accents(index_text))
    return f"{name}({ascii_index})"


def _without_accents(text: str) -> str:
    decomposed = unicodedata.normalize("NFKD", text)
    return "".join(character for character in decomposed if not unicodedata.combining(character))
